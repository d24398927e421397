"""Limits on what is read, which keep a slip of the finger from exhausting time or memory."""

from __future__ import annotations

from ..core.algebra.errors import InputError

MAX_DEGREE = 1000
MAX_DIGITS = 2000
MAX_NESTING = 50
MAX_CHARACTERS = 1_000_000
MAX_SIDE = 200
MAX_FILE_BYTES = 20_000_000
FILE_SECONDS = 30  # For a library that reads a file in a child process.
MAX_PADE_ORDER = 20
MAX_TOTAL_DIGITS = 200_000_000  # Of a whole matrix, over its common denominator.


def require_short(text: str) -> None:
    """Refuse a text beyond the limit."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the text is longer than {MAX_CHARACTERS:,} characters")


def require_shallow(depth: int, things: str, limit: int = MAX_NESTING) -> None:
    """Refuse brackets, blocks and the like that are nested beyond the limit."""
    if depth > limit:
        raise InputError(f"{things} are nested more than {limit} deep")
