"""The definition of each form, as the first thing that keeps a matrix from meeting it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms.echelon import to_hermite, to_rref
from ...core.forms.reduced import (
    dependence,
    first_clash,
    first_misplaced,
    leading_cells,
    row_pivots,
    to_popov,
    to_reduced,
)
from ...core.forms.smith import to_smith
from ...core.forms.tableau import LINES, Cell, Line, Reduced, Tableau
from ...interchange.requirements import any_matrix, polynomial_matrix
from ..phrase import Phrase
from .moves import place, relation, say


class Obstacle(NamedTuple):
    """Why a matrix is not yet in a form, and the positions to look at."""

    why: Phrase
    marks: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class Goal:
    """A form: its definition (`find_obstacle`), its algorithm (`run`) and its legal moves."""

    name: str
    title: str
    symbol: str
    run: Callable[[Tableau], None]
    find_obstacle: Callable[[Tableau], Obstacle | None]
    sides: tuple[Line, ...] = ("row",)

    @property
    def over_field(self) -> bool:
        """Whether the moves may divide by polynomials."""
        return self.run is to_rref

    def read(self, source: MatrixLike) -> Matrix:
        """Read a matrix of the kind that this form applies to."""
        matrix = any_matrix(source)
        if not matrix.exact:
            raise InputError(f"the {self.title} needs exact entries, and these are rounded")
        if self.over_field:
            return matrix
        advice = "use smith_mcmillan_form, or reduce the matrix's .numerator"
        return polynomial_matrix(matrix, advice)

    def tableau(self, matrix: Matrix) -> Tableau:
        """A fresh worksheet for this form."""
        return Tableau(matrix, self.sides[0], over_field=self.over_field)

    def reach(self, matrix: Matrix) -> Reduced:
        """Make the moves."""
        return self.tableau(matrix).reach(self.name, self.run)

    def reach_within(self, matrix: Matrix, bits: int) -> Reduced | None:
        """Make the moves, unless a pivot's numbers come to take more than `bits`."""
        return self.tableau(matrix).reach_within(bits, self.name, self.run)

    def obstacle(self, matrix: Matrix) -> Obstacle | None:
        """What keeps a matrix from being in this form; None when it is."""
        found = self.find_obstacle(self.tableau(matrix))
        if found and self.sides[0] == "column":
            return Obstacle(found.why, tuple((j, i) for i, j in found.marks))
        return found

    def is_met(self, source: MatrixLike) -> bool:
        """Whether a matrix is in this form."""
        matrix = any_matrix(source)
        return (self.over_field or matrix.is_polynomial) and not self.obstacle(matrix)


def _not_reduced(work: Tableau) -> Obstacle | None:
    if found := dependence(work):
        return Obstacle(relation(work, *found), leading_cells(work, found[0], *found[1]))
    return None


def _marking(work: Tableau, cells: Sequence[Cell], template: str, **values: object) -> Obstacle:
    """An obstacle in some cells.

    The template may name the entries {first} and {last}, their places {first_at} and {last_at},
    their lines {i} and {k}, and the cross {j} of the first.
    """
    (i, j), (k, m) = cells[0], cells[-1]
    entries = {"first": work.rows[i][j], "last": work.rows[k][m]}
    places = {"first_at": place(work.side, i, j), "last_at": place(work.side, k, m)}
    why = say(work, template, i=i + 1, j=j + 1, k=k + 1, **entries, **places, **values)
    return Obstacle(why, tuple(cells))


def _not_staircase(
    work: Tableau, examine: Callable[[Tableau, int, int], Obstacle | None]
) -> Obstacle | None:
    """Walk down the staircase, and let `examine` judge each pivot and what stands over it."""
    top = 0
    for j in range(work.width):
        live = [(i, j) for i in range(top, work.height) if work.rows[i][j]]
        if live == [(top, j)]:
            if found := examine(work, top, j):
                return found
            top += 1
        elif live:
            why = (
                "In {cross} {j}, only the pivot position {pivot} may be nonzero from {line} {top} "
                "on, but {last} stands at {last_at}."
            )
            return _marking(work, live, why, top=top + 1, pivot=place(work.side, top, j))
    return None


def _rref_pivot(work: Tableau, i: int, j: int) -> Obstacle | None:
    """A pivot over the field must be 1, and alone in its column."""
    if work.rows[i][j] != 1:
        return _marking(work, [(i, j)], "The pivot at {first_at} is {first}, not 1.")
    for k in range(i):
        if work.rows[k][j]:
            return _marking(work, [(k, j), (i, j)], "The pivot of column {j} has {first} above it.")
    return None


def _polynomial_pivot(work: Tableau, i: int, j: int) -> Obstacle | None:
    """A polynomial pivot must be monic, and of higher degree than the rest of its column."""
    pivot = work.rows[i][j]
    if pivot.leading_coefficient() != 1:
        return _marking(work, [(i, j)], "The pivot {first} at {first_at} is not monic.")
    for k, row in enumerate(work.rows):
        if k != i and row[j].degree() >= pivot.degree():
            why = (
                "The pivot {first} must have the highest degree in {cross} {j}, but {last} at "
                "{last_at} has degree {degree}."
            )
            return _marking(work, [(i, j), (k, j)], why, degree=row[j].degree())
    return None


def _not_popov(work: Tableau) -> Obstacle | None:
    pivots = row_pivots(work)
    if clash := first_clash(pivots):
        why = (
            "The pivot of a {line} is its last entry of highest degree, and {line}s {i} and {k} "
            "both have theirs in {cross} {j}."
        )
        return _marking(work, [(i, pivots[i]) for i in clash], why)
    for i, j in pivots.items():
        if found := _polynomial_pivot(work, i, j):
            return found
    if wrong := first_misplaced(pivots):
        why = "The {line}s are not in the order of their pivots, with zero {line}s last."
        return _marking(work, [(wrong[1], pivots[wrong[1]])], why)
    return None


def _not_smith(work: Tableau) -> Obstacle | None:
    rows = work.rows
    if stray := [(i, j) for i, row in enumerate(rows) for j, p in enumerate(row) if i != j and p]:
        return _marking(work, stray, "It is not diagonal yet: {first} stands at {first_at}.")
    diagonal = [rows[i][i] for i in range(min(work.height, work.width))]
    for i, (first, second) in enumerate(pairwise(diagonal)):
        if second and (not first or second % first):
            why = (
                "It is diagonal, but not a Smith form: each diagonal entry must divide the next, "
                "and {first} does not divide {last}. "
            )
            remedy = (
                "No swap will mend that. Add row {k} to row {i}, and division will bring out "
                "their greatest common divisor, {common}."
                if first % second
                else "They are in the wrong order: swap both their rows and their columns."
            )
            return _marking(work, [(i, i), (i + 1, i + 1)], why + remedy, common=first.gcd(second))
    for i, entry in enumerate(diagonal):
        if entry and entry.leading_coefficient() != 1:
            return _marking(work, [(i, i)], "Only scaling is left: {first} is not monic.")
    return None


_not_rref = partial(_not_staircase, examine=_rref_pivot)
_not_hermite = partial(_not_staircase, examine=_polynomial_pivot)

RREF = Goal("rref", "reduced row echelon form", "R", to_rref, _not_rref)
SMITH = Goal("smith", "Smith form", "S", to_smith, _not_smith, LINES)
REDUCED = {
    side: Goal("reduced", f"{side}-reduced form", "R", to_reduced, _not_reduced, (side,))
    for side in LINES
}
HERMITE = {
    side: Goal("hermite", f"{side} Hermite form", "H", to_hermite, _not_hermite, (side,))
    for side in LINES
}
POPOV = {
    side: Goal("popov", f"{side} Popov form", "Q", to_popov, _not_popov, (side,)) for side in LINES
}


def goal_named(name: str, side: Line) -> Goal:
    """The goal that a record of the core names."""
    goals = (REDUCED[side], HERMITE[side], POPOV[side], RREF, SMITH)
    return next(goal for goal in goals if goal.name == name)
