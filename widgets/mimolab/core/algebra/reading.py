"""The one door for matrices: any source to a `Draft`, and a draft's entries to exact values."""

from __future__ import annotations

from typing import Any

from .checkpoints import checkpoint
from .errors import InputError, located
from .formats.draft import Draft, Table
from .formats.noise import warn_of_noise
from .formats.objects import draft_of_object
from .formats.text import draft_of_text
from .limits import MAX_TOTAL_DIGITS
from .polynomial import ONE, Poly, height, lcm
from .rational import RationalFunction
from .scalars import is_sequence, is_sympy, read_scalar

__all__ = ["draft_of", "is_sequence", "is_sympy", "read_matrix", "read_scalar", "read_table"]

Entries = tuple[list[list[RationalFunction]], int]


def draft_of(source: Any) -> Draft:
    """The unread entries of text in any notation, of an array, or of another package's system."""
    if isinstance(source, Draft):
        return source
    return draft_of_text(source) if isinstance(source, str) else draft_of_object(source)


def digits(p: Poly) -> int:
    """About how many digits the coefficients take, if each is as long as the longest."""
    return (p.degree() + 1) * height(p) * 3 // 10


class _Tally:
    """Refuses entries that are short to type, but together would fill the memory."""

    def __init__(self, count: int) -> None:
        self.count, self.digits, self.den = count, 0, ONE

    def add(self, entry: RationalFunction) -> None:
        self.digits += digits(entry.num)
        if not entry.is_polynomial:
            self.den = lcm([self.den, entry.den])
        if self.digits + self.count * digits(self.den) > MAX_TOTAL_DIGITS:
            raise InputError(
                "over a common denominator, the entries up to here would have more than "
                f"{MAX_TOTAL_DIGITS:,} digits in all"
            )


def read_table(table: Table, variable: str | None = None) -> Entries:
    """Read every entry. A `variable` is the time base that the source stated, if it did."""
    rows: list[list[RationalFunction]] = [[] for _ in table.rows]
    letter, tally = variable, _Tally(len(table.rows) * table.columns)
    for i, row in enumerate(table.rows):
        checkpoint()
        for j, entry in enumerate(row):
            with located(row=i, column=j):
                value = read_scalar(entry)
                if isinstance(entry, str):
                    tally.add(value)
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
