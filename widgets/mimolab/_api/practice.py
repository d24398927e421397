"""Public names of one area."""

from ..classroom.exercises import exercise

__all__ = ["exercise"]
