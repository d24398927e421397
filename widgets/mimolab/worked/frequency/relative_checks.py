"""Tests of relative gains and pairings that invert nothing."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Number, Poly, as_array, is_discrete, quotients_at
from ...core.algebra.rational import RationalFunction
from ...numerics.arrays import Complexes
from ...numerics.frequency import exact_value
from ...numerics.interaction import SINGULAR, Pairing, at_rest, value_at_rest


def _exact_shares(G: Matrix, variable: str) -> Matrix | None:
    """det G is linear in each entry, so leaving an entry out takes away just its share.

    A matrix that is not square has det(GGᴴ) instead, in which only the first G loses the entry.
    """
    if G.shape[0] > G.shape[1]:
        found = _exact_shares(G.T, variable)
        return None if found is None else found.T
    p, m = G.shape
    mirror = "1/z" if is_discrete(variable) else f"-{variable}"
    right = Matrix.identity(m) if p == m else G.T(mirror)
    if not (whole := (G @ right).det()):
        return None
    rows, columns = Matrix.identity(p), Matrix.identity(m)
    shares = [
        [1 - ((G - rows[:, i] @ columns[j] * G[i, j]) @ right).det() / whole for j in range(m)]
        for i in range(p)
    ]
    return at_rest(Matrix.of_entries(shares, m), variable)


def _complex_shares(G: Matrix, frequency: float) -> Complexes | None:
    """The same at a frequency. Each x + jy is held as the polynomial x + sy, until s = j."""
    if G.shape[0] > G.shape[1]:
        found = _complex_shares(G.T, frequency)
        return None if found is None else found.T
    if (parts := exact_value(G, 1j * frequency)) is None:
        return None
    p, m = G.shape

    def without(k: int | None) -> Matrix:
        entries = [Poly([] if i == k else [x, y]) for i, (x, y) in enumerate(parts)]
        return Matrix.of_polynomials([entries[i * m : (i + 1) * m] for i in range(p)], m, "s")

    right = Matrix.identity(m) if p == m else without(None).T("-s")
    whole, *rest = ((without(k) @ right).det().num for k in (None, *range(p * m)))
    ratios = quotients_at([[whole - part for part in rest]], whole, (Number(0), Number(1)))
    if ratios is None:
        return None
    shares = as_array(ratios, G.shape)
    return shares if abs(shares).max() <= SINGULAR else None


def by_minors(G: Matrix, frequency: float, variable: str) -> Matrix | Complexes | None:
    """The relative gains from determinants alone; None if they are not finite."""
    if frequency:
        return _complex_shares(G, frequency)
    value = at_rest(G, variable)
    found = None if value is None else _exact_shares(value, variable)
    return _exact_shares(G, variable) if found is None else found


def is_pairing(pairing: Pairing, shape: tuple[int, int]) -> bool:
    """Whether no signal is used twice, and there are as many pairs as there can be."""
    outputs, inputs = {i for i, _ in pairing}, {j for _, j in pairing}
    return len(pairing) == len(outputs) == len(inputs) == min(shape)


def pairings(outputs: int, inputs: int) -> Iterator[Pairing]:
    """Every pairing of so many signals."""
    for chosen in permutations(range(max(outputs, inputs)), min(outputs, inputs)):
        pairs = enumerate(chosen)
        yield tuple(pairs if outputs <= inputs else sorted((i, j) for j, i in pairs))


def swapped(pairing: Pairing) -> Iterator[Pairing]:
    """The pairings in which two outputs have traded inputs."""
    for (i, j), (k, m) in combinations(pairing, 2):
        yield tuple(sorted({*pairing, (i, m), (k, j)} - {(i, j), (k, m)}))


def index(G: Matrix, pairing: Pairing, variable: str) -> RationalFunction | None:
    """The determinant at rest of the paired plant, with each row divided by its paired entry."""
    rows = [[G[i, k] / G[i, j] for _, k in pairing] for i, j in pairing]
    scaled = Matrix.of_entries(rows, len(pairing))
    value = at_rest(scaled, variable)
    return value_at_rest((scaled if value is None else value).det(), variable)


def is_wired(G: Matrix, pairing: Pairing, H: Matrix | None) -> bool:
    """Whether H has just the pairs, each with the sign of its numerator a hair above rest."""
    if H is None or H.shape != G.shape[::-1]:
        return False
    point = int(is_discrete(G.letter)) + Number(1, 2 ** (2000 if G.exact else 40))
    signs = {(i, j): 1 if G[i, j].num(point) > 0 else -1 for i, j in pairing}
    return all(H[j, i] == signs.get((i, j), 0) for i, j in np.ndindex(G.shape))
