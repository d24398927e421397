"""Feedback design."""
