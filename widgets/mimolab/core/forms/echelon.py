"""Echelon forms: Gauss and Jordan's over the rational functions, Hermite's over the polynomials.

Both clear one column after another. Over the field one division does it. Over the polynomials it
takes Euclid's algorithm, which leaves the greatest common divisor of the column as the pivot, and
only remainders above it (Antsaklis, 1980).
"""

from __future__ import annotations

from ..algebra.matrix import Matrix
from ..algebra.polynomial import height
from ..algebra.rational import RationalFunction
from .tableau import Line, Reduced, Tableau, divide_into, make_monic, prepare_pivot, smallest


def _awkwardness(x: RationalFunction) -> tuple[int, bool]:
    """How unwelcome an entry is as a pivot: by its degrees, then by not being ±1."""
    return x.num.degree() + x.den.degree(), height(x.num) > 2


def to_rref(work: Tableau) -> None:
    """The reduced row echelon form, on a worksheet over the field."""
    top = 0
    for j in range(work.width):
        live = [i for i in range(top, work.height) if work.rows[i][j]]
        if not live:
            continue
        best = min(live, key=lambda i: _awkwardness(work.rows[i][j]))
        pivot = work.rows[best][j]
        if best != top:
            work.swap(top, best, "simplest pivot", (best, j))
        if pivot != 1:
            work.scale(top, 1 / pivot, "unit pivot", (top, j))
        for i in range(work.height):
            if i != top and (entry := work.rows[i][j]):
                work.add(i, {top: -entry}, "clear", (top, j), (i, j))
        top += 1


def to_hermite(work: Tableau) -> None:
    """An upper staircase, each pivot monic and of higher degree than the entries above it."""
    top = 0
    for j in range(work.width):
        below = range(top, work.height)
        while sum(bool(work.rows[i][j]) for i in below) > 1:
            i, _ = smallest(work, ((i, j) for i in below)) or (top, j)
            prepare_pivot(work, i, j)
            divide_into(work, i, j, below)
        survivor = next((i for i in below if work.rows[i][j]), None)
        if survivor is None:
            continue
        if survivor != top:
            work.swap(top, survivor, "lone entry", (survivor, j))
        make_monic(work, top, j)
        divide_into(work, top, j, range(top))
        top += 1


def hermite(P: Matrix, side: Line = "row") -> Reduced:
    """The Hermite form, by unimodular row (or column) moves. Zero lines come last."""
    return Tableau(P, side).reach("hermite", to_hermite)
