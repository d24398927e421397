"""Relative gains (Bristol, 1966), and the pairing of inputs with outputs that they suggest."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Parts, as_array, is_discrete
from ..core.algebra.rational import RationalFunction, variable
from .arrays import Complexes, Floats
from .frequency import real_form

Pairing: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs (output, input), by rising output."""

MOST_TRIED = 720
SINGULAR = 1e13  # Relative gains so large come from the rounding of the frequency.


def pseudo_inverse(M: Matrix) -> Matrix | None:
    """The inverse, or for a matrix that is not square Moore and Penrose's; None if rank is lost.

    A rational matrix is conjugated as it would be on the axis or the unit circle.
    """
    outputs, inputs = M.shape
    if M.rank() < min(outputs, inputs):
        return None
    if outputs == inputs:
        return M.inv()
    adjoint = M.T if M.is_constant else M.T("1/z" if is_discrete(M.letter) else f"-{M.variable}")
    return (adjoint @ M).solve(adjoint) if outputs > inputs else (M @ adjoint).solve_left(adjoint)


def entry_by_entry(G: Matrix, inverse: Matrix) -> Matrix:
    """Λ = G ∘ (G⁺)ᵀ."""
    rows = zip(G.tolist(), inverse.T.tolist(), strict=True)
    return Matrix.of_entries([[g * h for g, h in zip(*r, strict=True)] for r in rows], G.shape[1])


def at_rest(G: Matrix, variable: str) -> Matrix | None:
    """The value at s = 0 or z = 1, unless that is a pole."""
    rest = int(is_discrete(variable))
    return G(rest) if Matrix(G.denominator)(rest)[0, 0] else None


def value_at_rest(g: RationalFunction, variable: str) -> RationalFunction | None:
    """The same for a scalar."""
    value = at_rest(Matrix.of_entries([[g]], 1), variable)
    return None if value is None else value[0, 0]


def complex_inverse(entries: list[Parts], shape: tuple[int, int]) -> Complexes | None:
    """The pseudo-inverse of a complex matrix, found exactly through its real form."""
    inverse = pseudo_inverse(real_form(entries, shape))
    if inverse is None:
        return None
    p, m = shape
    return as_array(zip(inverse[:m, :p].numbers, inverse[m:, :p].numbers, strict=True), (m, p))


def _niederlinski_index(G: Matrix, pairing: Pairing, variable: str) -> RationalFunction | None:
    """The determinant of the paired plant over that of its diagonal, at rest; None if infinite.

    With a negative index, integral action in all the loops of a stable plant is unstable, if each
    loop is stable alone (Niederlinski, 1971).
    """
    paired = G[[i for i, _ in pairing], [j for _, j in pairing]]
    index = paired.det()
    for k in range(len(pairing)):
        index /= paired[k, k]
    return value_at_rest(index, variable)


def _by_rising_cost(costs: Floats) -> Iterator[Pairing]:
    """Every pairing of finite cost, cheapest first (Murty, 1968)."""
    from scipy.optimize import linear_sum_assignment

    waiting: list[tuple[float, Pairing, Floats]] = []

    def offer(table: Floats) -> None:
        checkpoint()
        try:
            rows, columns = linear_sum_assignment(table)
        except ValueError:  # Every pairing has an infinite cost.
            return
        pairing = tuple(zip(rows.tolist(), columns.tolist(), strict=True))
        heapq.heappush(waiting, (round(table[rows, columns].sum(), 9), pairing, table))

    wide = costs.shape[0] <= costs.shape[1]
    offer(costs.copy() if wide else costs.T.copy())
    while waiting:
        _, pairing, table = heapq.heappop(waiting)
        yield pairing if wide else tuple(sorted((i, j) for j, i in pairing))
        for i, j in pairing:  # The others agree with it up to some pair, and then differ.
            without, cost = table.copy(), table[i, j]
            without[i, j] = table[i] = table[:, j] = np.inf
            table[i, j] = cost
            offer(without)


class ChosenPairing(NamedTuple):
    """The `pairing` chosen, if any, with its index; and better ones that the index `refused`."""

    pairing: Pairing | None
    niederlinski: RationalFunction | None
    refused: tuple[tuple[Pairing, RationalFunction], ...]
    runner_up: Pairing | None = None


def choose_pairing(gains: Complexes, plant: Matrix | None, variable: str) -> ChosenPairing:
    """Of the pairings on positive relative gains, the one whose gains are nearest to 1.

    With a `plant`, which means at rest, its Niederlinski index must be positive too.
    """
    refused: list[tuple[Pairing, RationalFunction]] = []
    candidates = _by_rising_cost(np.where(gains.real > 0, abs(gains - 1), np.inf))
    for pairing in islice(candidates, MOST_TRIED):
        index = None if plant is None else _niederlinski_index(plant, pairing, variable)
        if index is None or index.num[0] > 0:
            return ChosenPairing(pairing, index, tuple(refused), next(candidates, None))
        refused.append((pairing, index))
    return ChosenPairing(None, None, tuple(refused))


def wiring(G: Matrix, pairing: Pairing) -> Matrix:
    """The H of u = -kHy that closes the paired loops, each with the sign of negative feedback.

    That is the sign with which slow integral action could leave the loop stable: the sign of the
    numerator just above rest, over a monic denominator.
    """
    outputs, inputs = G.shape
    signs = [[0] * outputs for _ in range(inputs)]
    for i, j in pairing:
        shifted = G[[i], [j]](variable(G.variable) + int(is_discrete(G.letter)))[0, 0]
        lowest = next(c for c in shifted.num.coeffs() if c)
        signs[j][i] = 1 if lowest > 0 else -1
    return Matrix.of_numbers(inputs, outputs, (sign for row in signs for sign in row))
