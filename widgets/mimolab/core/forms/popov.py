"""The Popov form: the one canonical matrix among the reduced ones."""

from __future__ import annotations

from itertools import combinations

from ..algebra.matrix import MatrixLike
from ..algebra.requirements import one_of
from .division import divide_into, make_monic, smallest, tame
from .echelon import pivot_obstacle
from .moves import SIDES, Side
from .reduced import line_degree
from .reduction import Goal, Obstacle, Reduction
from .tableau import Tableau


def _pivot(work: Tableau, i: int) -> int | None:
    """The position of the last entry of highest degree in a row; None for a zero row."""
    row = work.rows[i]
    top = line_degree(row)
    return None if top < 0 else max(j for j, p in enumerate(row) if p.degree() == top)


def _pivots(work: Tableau) -> dict[int, int]:
    return {i: j for i in range(work.height) if (j := _pivot(work, i)) is not None}


def _clash(pivots: dict[int, int]) -> tuple[int, int] | None:
    """Two rows with their pivots in the same column."""
    return next(((i, k) for i, k in combinations(pivots, 2) if pivots[i] == pivots[k]), None)


def _misplaced(pivots: dict[int, int]) -> tuple[int, int] | None:
    """The first position that holds the wrong row, and where the right one is."""
    order = sorted(pivots, key=pivots.__getitem__)
    return next(((at, i) for at, i in enumerate(order) if at != i), None)


def _obstacle(work: Tableau) -> Obstacle | None:
    pivots = _pivots(work)
    if clash := _clash(pivots):
        i, k = clash
        why = work.say(
            "The pivot of a {line} is its last entry of highest degree, and {line}s {i} and {k} "
            "both have theirs in {cross} {j}.",
            i=i + 1,
            k=k + 1,
            j=pivots[i] + 1,
        )
        return Obstacle(why, ((i, pivots[i]), (k, pivots[k])))
    for i, j in pivots.items():
        if found := pivot_obstacle(work, i, j):
            return found
    if wrong := _misplaced(pivots):
        why = work.say("The {line}s are not in the order of their pivots, with zero {line}s last.")
        return Obstacle(why, ((wrong[1], pivots[wrong[1]]),))
    return None


def _separate_pivots(work: Tableau) -> None:
    pivots = _pivots(work)
    while clash := _clash(pivots):
        j = pivots[clash[0]]
        low, _ = smallest(work, ((i, j) for i in clash)) or (clash[0], j)
        high = sum(clash) - low
        tame(work, low, j)
        pivot, entry = work.rows[low][j], work.rows[high][j]
        why = work.say(
            "The pivots of {line}s {low} and {high} are both in {cross} {j}. Dividing {entry} by "
            "{pivot} lowers the degree of {line} {high}, or moves its pivot to an earlier {cross}.",
            low=low + 1,
            high=high + 1,
            j=j + 1,
            entry=entry,
            pivot=pivot,
        )
        work.add(high, {low: -(entry // pivot)}, why, (low, j), (high, j))
        if (moved := _pivot(work, high)) is None:
            del pivots[high]
        else:
            pivots[high] = moved


def _run(work: Tableau) -> None:
    _separate_pivots(work)
    pivots = _pivots(work)
    # Only rows earlier in this order can reduce a row, and they are finished by then.
    for i in sorted(pivots, key=lambda i: (line_degree(work.rows[i]), pivots[i])):
        while excess := [
            (work.rows[i][j].degree(), j, k)
            for k, j in pivots.items()
            if k != i and work.rows[i][j].degree() >= work.rows[k][j].degree()
        ]:
            _, j, k = max(excess)
            divide_into(work, k, j, [i])
        make_monic(work, i, pivots[i])
    while wrong := _misplaced(pivots := _pivots(work)):
        at, i = wrong
        why = work.say(
            "The {line}s go in the order of their pivots, so the one with its pivot in {cross} {j} "
            "becomes {line} {at}.",
            j=pivots[i] + 1,
            at=at + 1,
        )
        work.swap(at, i, why, (i, pivots[i]))


POPOV = {side: Goal(f"{side} Popov form", "Q", _run, _obstacle, (side,)) for side in SIDES}


def popov_form(P: MatrixLike, side: Side = "row") -> Reduction:
    """The Popov form of a polynomial matrix, by unimodular row (or column) operations.

    The pivot of a row is its rightmost entry of highest degree. In the row form each pivot is
    monic and has a higher degree than the rest of its column, the pivots move right from row to
    row, and zero rows come last. The column form is the transpose of that.

    >>> result = popov_form("s^2, s^3+1; 1, 2s")
    >>> result.form
    Matrix("s^2, 2; 1/2, s")
    >>> result.left @ result.matrix == result.form
    True
    """
    one_of(side, SIDES, "side")
    return Reduction.reach(P, POPOV[side])


def is_popov_form(P: MatrixLike, side: Side = "row") -> bool:
    """Whether a matrix is in Popov form."""
    one_of(side, SIDES, "side")
    return POPOV[side].is_met(P)
