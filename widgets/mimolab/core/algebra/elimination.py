"""Fraction-free elimination on tables of polynomials: the engine of det, rank and inverse."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from . import rounding
from .checkpoints import checkpoint
from .polynomial import ONE, ZERO, Poly


class Eliminated(NamedTuple):
    """The rows after elimination, the pivot columns, the last pivot and the sign of the swaps."""

    rows: list[list[Poly]]
    pivots: list[int]
    minor: Poly
    sign: int


def _cross(pivot: Poly, a: Poly, factor: Poly, b: Poly, previous: Poly) -> Poly:
    return (pivot * a - factor * b) // previous


def _rounded_cross(pivot: Poly, a: Poly, factor: Poly, b: Poly, previous: Poly) -> Poly:
    return rounding.divided(rounding.dot((pivot, -factor), (a, b)), previous)[0]


def eliminate(table: Sequence[Sequence[Poly]], *, upwards: bool, exact: bool = True) -> Eliminated:
    """Bareiss's elimination, in which every division is exact and every entry is a minor.

    With `upwards` it clears above the pivots too, and `rows / minor` is the reduced echelon form.
    """
    rows = [list(row) for row in table]
    pivots: list[int] = []
    previous, sign, cross = ONE, 1, _cross if exact else _rounded_cross
    for j in range(len(rows[0]) if rows else 0):
        top = len(pivots)
        candidates = [i for i in range(top, len(rows)) if rows[i][j]]
        if not candidates:
            continue
        best = min(candidates, key=lambda i: rows[i][j].degree())
        if best != top:
            rows[top], rows[best], sign = rows[best], rows[top], -sign
        pivot = rows[top][j]
        for i in range(0 if upwards else top + 1, len(rows)):
            if i != top:
                checkpoint()
                factor = rows[i][j]
                rows[i] = [
                    cross(pivot, a, factor, b, previous) if a or b else ZERO
                    for a, b in zip(rows[i], rows[top], strict=True)
                ]
        pivots.append(j)
        previous = pivot
    return Eliminated(rows, pivots, previous, sign)
