"""Reduced matrices and the Popov form.

A polynomial matrix is row reduced if the leading coefficients of its nonzero rows are independent.
While they are not, their relation, raised by powers of s, lowers the degree of a row (Antsaklis,
1980; Algorithm 5.3 of Stoyle and Vardulakis, 1981).

The pivot of a row is its last entry of highest degree, and rows with distinct pivots are reduced.
The Popov form is the one such matrix whose pivots are monic, in order, and of higher degree than
the rest of their columns.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations

from ..algebra.matrix import Matrix, Table
from ..algebra.polynomial import Number, Poly, X
from ..algebra.rational import variable
from .tableau import Cell, Line, Reduced, Tableau, divide_into, make_monic, prepare_pivot, smallest

# Combining many rows at once can make the coefficients grow exponentially. Once the weights
# pass this size, two rows are combined at a time, which takes more steps and slows the growth.
_LARGE_BITS = 16


def line_degree(row: Sequence[Poly]) -> int:
    """The highest degree in a row of FLINT polynomials; -1 for a zero row."""
    return max((p.degree() for p in row), default=-1)


def row_degrees(M: Matrix) -> tuple[int | float, ...]:
    """The highest degree in each row of a rational matrix; minus infinity for a zero row."""
    tops = map(line_degree, M.nums)
    return tuple(top - M.den.degree() if top >= 0 else -math.inf for top in tops)


def column_degrees(M: Matrix) -> tuple[int | float, ...]:
    """The same for the columns."""
    return row_degrees(M.T)


def _leading(rows: Table, columns: int) -> Matrix:
    tops = ((row, max(line_degree(row), 0)) for row in rows)
    return Matrix.of_numbers(len(rows), columns, (p[top] for row, top in tops for p in row))


def leading_coefficients(M: Matrix, side: Line = "row") -> Matrix:
    """The coefficients of the highest power in each row (or column), as a constant matrix."""
    if side == "column":
        return leading_coefficients(M.T).T
    return _leading(M.nums, M.shape[1]).rounded(not M.exact)


def leading_cells(work: Tableau, *rows: int) -> tuple[Cell, ...]:
    """The entries that give these rows their leading coefficients."""
    tops = {i: line_degree(work.rows[i]) for i in rows}
    return tuple((i, j) for i in rows for j, p in enumerate(work.rows[i]) if p.degree() == tops[i])


def dependence(work: Tableau) -> tuple[int, dict[int, Number]] | None:
    """A row whose leading coefficients are a combination of those of rows of no higher degree.

    Of those it picks the one with the fewest terms, then the simplest numbers, then the
    highest degree. The weights come in the order of rising degree.
    """
    degrees = [line_degree(row) for row in work.rows]
    order = sorted((i for i, d in enumerate(degrees) if d >= 0), key=degrees.__getitem__)
    reduced, pivots = _leading([work.rows[i] for i in order], work.width).T.echelon()
    relations = [
        (i, {order[p]: c for p, c in zip(pivots, reduced[:, k].numbers, strict=True) if c})
        for k, i in enumerate(order)
        if k not in pivots
    ]
    return min(
        relations,
        key=lambda r: (len(r[1]), max(c.q for c in r[1].values()), -degrees[r[0]]),
        default=None,
    )


def to_reduced(work: Tableau) -> None:
    """Cancel the highest terms of a row for as long as the leading coefficients are dependent."""
    while found := dependence(work):
        target, weights = found
        if len(weights) > 1 and max(c.height_bits() for c in weights.values()) > _LARGE_BITS:
            _separate_pivots(work)
            return
        top = line_degree(work.rows[target])
        terms = {i: -c * X ** (top - line_degree(work.rows[i])) for i, c in weights.items()}
        work.add(target, terms, "cancel leading", *leading_cells(work, target, *weights))


def row_reduce(P: Matrix) -> Reduced:
    """A row-reduced form, by unimodular row moves. Dependent rows end as zero rows."""
    return Tableau(P).reach("reduced", to_reduced)


def reducing_transform(P: Matrix) -> Matrix:
    """A unimodular U for which UP is row reduced. A worksheet cannot hold a rounded P."""
    if P.exact:
        return row_reduce(P).left
    U, s = Matrix.identity(P.shape[0]), variable(P.variable)
    while True:
        degrees = row_degrees(rows := U @ P)
        live = sorted((i for i, d in enumerate(degrees) if d >= 0), key=degrees.__getitem__)
        relations = leading_coefficients(rows)[live].T.kernel()
        if not relations.shape[1]:
            return U
        weights = {i: w for i, (w,) in zip(live, relations[:, 0].tolist(), strict=True) if w}
        *others, k = weights
        raised = (U[i] * (weights[i] * s ** int(degrees[k] - degrees[i])) for i in others)
        U = Matrix.vstack(U[:k], sum(raised, U[k] * weights[k]), U[k + 1 :])


def column_reduce(P: Matrix) -> Reduced:
    """A column-reduced form, by unimodular column moves."""
    return Tableau(P, "column").reach("reduced", to_reduced)


def _pivot(row: Sequence[Poly]) -> int | None:
    """The position of the last entry of highest degree; None for a zero row."""
    top = line_degree(row)
    return None if top < 0 else max(j for j, p in enumerate(row) if p.degree() == top)


def row_pivots(work: Tableau) -> dict[int, int]:
    """The pivot column of each nonzero row."""
    return {i: j for i, row in enumerate(work.rows) if (j := _pivot(row)) is not None}


def first_clash(pivots: dict[int, int]) -> tuple[int, int] | None:
    """Two rows with their pivots in the same column."""
    return next(((i, k) for i, k in combinations(pivots, 2) if pivots[i] == pivots[k]), None)


def first_misplaced(pivots: dict[int, int]) -> tuple[int, int] | None:
    """The first position that holds the wrong row, and where the right one is."""
    order = sorted(pivots, key=pivots.__getitem__)
    return next(((at, i) for at, i in enumerate(order) if at != i), None)


def _separate_pivots(work: Tableau) -> None:
    """Divide rows into each other until no two have their pivots in one column."""
    pivots = row_pivots(work)
    while clash := first_clash(pivots):
        j = pivots[clash[0]]
        low, _ = smallest(work, ((i, j) for i in clash)) or (clash[0], j)
        high = sum(clash) - low
        prepare_pivot(work, low, j)
        quotient = work.rows[high][j] // work.rows[low][j]
        work.add(high, {low: -quotient}, "separate pivots", (low, j), (high, j))
        if (moved := _pivot(work.rows[high])) is None:
            del pivots[high]
        else:
            pivots[high] = moved


def to_popov(work: Tableau) -> None:
    """Separate the pivots, reduce each row by the pivots of the others, and sort the rows."""
    _separate_pivots(work)
    pivots = row_pivots(work)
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
    while wrong := first_misplaced(pivots := row_pivots(work)):
        at, i = wrong
        work.swap(at, i, "order pivots", (i, pivots[i]))


def popov(P: Matrix, side: Line = "row") -> Reduced:
    """The Popov form, by unimodular row (or column) moves. A matrix in that form takes none."""
    return Tableau(P, side).reach("popov", to_popov)
