"""Floating point on top of the exact core: curves, responses, and ranks within a tolerance."""
