"""The one door for matrices: any source to a `RawPlant`, and its entries to exact values."""

from __future__ import annotations

from typing import Any

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import InputError, located
from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.polynomial import ONE, digits, lcm
from ..core.algebra.rational import RationalFunction
from ..core.systems.state_space import StateSpace
from .elementary import announced
from .limits import MAX_TOTAL_DIGITS
from .noise import warn_of_noise
from .objects import raw_of_object
from .raw_plant import RawPlant, Table
from .scalars import read_scalar
from .text import raw_of_text


def raw_plant(source: Any, *, warn: bool = False) -> RawPlant:
    """The unread entries of text in any notation, of an array, or of another package's system.

    With `warn`, a choice among the plants of a script is announced.
    """
    if isinstance(source, RawPlant):
        return source
    return raw_of_text(source, warn=warn) if isinstance(source, str) else raw_of_object(source)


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


@announced()
def read_table(table: Table, variable: str | None = None) -> Matrix:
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
    return Matrix.of_entries(rows, table.columns)


def read_matrix(source: object) -> Matrix:
    """Read a matrix in any notation. This is what `Matrix(source)` calls."""
    raw = raw_plant(source, warn=True)
    matrix = read_table(raw.table, raw.variable)
    warn_of_noise(raw)
    return matrix


def plant_of(raw: RawPlant) -> Matrix | StateSpace:
    """The one matrix of a raw plant, or its model."""
    if not raw.is_state_space:
        return read_table(raw.table, raw.variable)
    matrices = []
    for name, table in raw.completed().tables.items():
        with located(name):
            matrices.append(read_table(table))
    A, B, C, D = matrices
    return StateSpace(A, B, C, D, variable=raw.variable)


def any_transfer_matrix(source: MatrixLike) -> Matrix:
    """Read a matrix, or the transfer matrix of a model in any form."""
    if hasattr(source, "transfer_matrix"):
        return Matrix(source.transfer_matrix())
    if isinstance(source, Matrix):
        return Matrix(source)
    raw = raw_plant(source, warn=True)
    return any_transfer_matrix(plant_of(raw)) if raw.is_state_space else read_matrix(raw)
