"""The one door for matrices: any source to a `Draft`, and a draft's entries to exact values."""

from __future__ import annotations

from typing import Any

from .errors import InputError, located
from .formats.draft import Draft, Table
from .formats.noise import warn_of_noise
from .formats.objects import draft_of_object
from .formats.text import draft_of_text
from .rational import RationalFunction
from .scalars import is_sequence, is_sympy, read_scalar

__all__ = ["draft_of", "is_sequence", "is_sympy", "read_matrix", "read_scalar", "read_table"]

Entries = tuple[list[list[RationalFunction]], int]


def draft_of(source: Any) -> Draft:
    """The unread entries of text in any notation, of an array, or of another package's system."""
    if isinstance(source, Draft):
        return source
    return draft_of_text(source) if isinstance(source, str) else draft_of_object(source)


def read_table(table: Table, variable: str | None = None) -> Entries:
    """Read every entry. A `variable` is the time base that the source stated, if it did."""
    rows: list[list[RationalFunction]] = [[] for _ in table.rows]
    letter = variable
    for i, row in enumerate(table.rows):
        for j, entry in enumerate(row):
            with located(row=i, column=j):
                value = read_scalar(entry)
                letter = letter or value.letter
                if value.letter not in (None, letter):
                    raise InputError(
                        f"this entry is in {value.letter}, but an earlier one is in {letter}; "
                        "use one variable"
                    )
            if variable:
                value = RationalFunction(value.num, value.den, variable, value.exact)
            rows[i].append(value)
    return rows, table.columns


def read_matrix(source: object) -> Entries:
    """Read every entry of a matrix. Gives the rows and the number of columns."""
    draft = draft_of(source)
    entries = read_table(draft.table, draft.variable)
    warn_of_noise(draft)
    return entries
