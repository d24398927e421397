"""Following the roots of φ(s, k) as the gain grows, so that no two branches trade places.

Each irreducible factor is followed on its own, so repeated and crossing branches of independent
loops never meet. A gain step is halved until every root moves only a little, and much less than
its distance to its neighbours; then the nearest root is the right one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.bivariate import GainPolynomial
from ..algebra.isolation import root_values
from ..algebra.polynomial import number
from .responses import Floats

Points: TypeAlias = NDArray[np.complex128]

_STEP = 0.05  # The longest move, as a share of the distance to the nearest pole or zero.
_MET = 2e-3  # Roots that move less than this share of a step have really met.
_ACCURACY = 1e-7
_MAX_GAINS = 6000
_AROUND_ILL_POSED = 1e-6


def _polished(
    roots: Points, coefficients: Floats, sizes: Floats
) -> tuple[Points, NDArray[np.bool_]]:
    """The roots after Newton steps, and the rows in which all are accurate and none has strayed.

    `sizes` bounds the terms that made each coefficient, and so the rounding in it.
    """
    start = roots
    for _ in range(2):
        value, slope, noise = np.zeros_like(roots), np.zeros_like(roots), np.zeros(roots.shape)
        for c, size in zip(coefficients.T[::-1, :, None], sizes.T[::-1, :, None], strict=True):
            value, slope = value * roots + c, slope * roots + value
            noise = noise * np.abs(roots) + size
        error = (np.abs(value) + 2e-16 * noise) / np.abs(slope)
        roots = roots - value / slope
    itself = np.diag(np.full(roots.shape[1], np.inf))
    apart = (np.abs(roots[:, :, None] - roots[:, None]) + itself).min(axis=2)
    good = (error < _ACCURACY * np.abs(roots)) & (np.abs(roots - start) + error < apart / 4)
    return roots, np.asarray(good.all(axis=1))


class _Factor:
    """One factor's roots at any gains: in floats where those are accurate, certified elsewhere."""

    def __init__(self, factor: GainPolynomial) -> None:
        self.factor, self.n = factor, factor.degree
        size = max(abs(c) for p in factor.by_gain for c in p.coeffs())
        self.table = np.array(
            [[float(p[i] / size) for i in range(self.n + 1)] for p in factor.by_gain]
        )

    def roots(self, gains: Floats) -> Points:
        n = self.n
        with np.errstate(all="ignore"):
            powers = gains[:, None] ** np.arange(len(self.table))
            coefficients, sizes = powers @ self.table, powers @ np.abs(self.table)
            companion = np.tile(np.eye(n, k=-1), (len(gains), 1, 1))
            companion[:, 0] = np.nan_to_num(-coefficients[:, -2::-1] / coefficients[:, -1:])
            roots = np.linalg.eigvals(np.clip(companion, -1e300, 1e300)).astype(complex)
            roots, accurate = _polished(roots, coefficients, sizes)
        for row in np.flatnonzero(~accurate):
            roots[row] = root_values(self.factor.at(number(float(gains[row]))))
        return roots


class _Gauge:
    """Distances and step lengths that suit one locus, whatever its scale."""

    def __init__(self, landmarks: Points) -> None:
        self.landmarks = np.unique(landmarks)
        self.radius = float(np.abs(self.landmarks).max(initial=0)) or 1.0
        gaps = np.abs(self.landmarks[:, None] - self.landmarks)
        self.floor = max(gaps[gaps > 0].min(initial=self.radius) / 2, 1e-5 * self.radius)

    def _damping(self, points: Points) -> Floats:
        return np.hypot(1, np.abs(points) / (10 * self.radius))

    def distances(self, first: Points, second: Points) -> Floats:
        """From each point to each, on a sphere, so that a branch can pass through infinity."""
        a, b = first[..., :, None], second[..., None, :]
        return np.abs(a - b) / self._damping(a) / self._damping(b)

    def allowance(self, points: Points) -> Floats:
        nearest = np.abs(points[..., None] - self.landmarks).min(axis=-1)
        step: Floats = _STEP * np.maximum(nearest, self.floor)
        return step / self._damping(points)


def _too_long(roots: Points, gauge: _Gauge) -> NDArray[np.bool_]:
    """Which of the steps between successive gains need a gain in between."""
    itself = np.diag(np.full(roots.shape[1], np.inf))
    apart = (gauge.distances(roots, roots) + itself).min(axis=2)
    allowed = gauge.allowance(roots)
    allowed = np.minimum(allowed, np.maximum(apart / 3, _MET * allowed))
    moves = gauge.distances(roots[:-1], roots[1:])
    too_far = (moves.min(axis=2) > allowed[:-1]) | (moves.min(axis=1) > allowed[1:])
    return np.asarray(too_far.any(axis=1))


def _linked(roots: Points, gauge: _Gauge) -> Points:
    """Reorder each row so that every column is one branch."""
    moves = gauge.distances(roots[:-1], roots[1:])
    successors = moves.argmin(axis=2)
    n = roots.shape[1]
    for row in np.flatnonzero((np.sort(successors, axis=1) != np.arange(n)).any(axis=1)):
        for _ in range(n):  # Roots have met here: pair off the closest first.
            i, j = divmod(int(moves[row].argmin()), n)
            successors[row, i], moves[row, i, :], moves[row, :, j] = j, np.inf, np.inf
    orders = [np.argsort(roots[0])]
    for successor in successors:
        orders.append(successor[orders[-1]])
    return np.take_along_axis(roots, np.array(orders), axis=1)


def _last_gain(solvers: Sequence[_Factor], gauge: _Gauge, beyond: float) -> float:
    """A gain by which every branch is close to its finite end, or far outside the picture."""
    ends = [np.array(root_values(solver.factor.by_gain[-1]), dtype=complex) for solver in solvers]

    def settled(solver: _Factor, finite: Points, gain: float) -> bool:
        roots = solver.roots(np.array([gain]))[0]
        near = np.abs(roots[:, None] - finite).min(axis=1, initial=np.inf) < 2e-3 * gauge.floor
        far = np.abs(roots) > 30 * gauge.radius
        return bool(near.sum() == len(finite) and (near | far).all())

    gain = max(10 * beyond, 1.0)
    while gain < 1e100 and not all(settled(s, e, gain) for s, e in zip(solvers, ends, strict=True)):
        gain *= 10
    return gain


def trace(
    factors: Sequence[GainPolynomial], landmarks: Points, special: Floats, ill_posed: Floats
) -> tuple[Floats, list[Points]]:
    """Rising gains from 0, and for each factor its roots, a row a gain and a column a branch.

    The `special` gains are among them. The `ill_posed` ones are approached from both sides.
    """
    if not factors:
        return np.array([0.0, 1.0]), []
    solvers, gauge = [_Factor(factor) for factor in factors], _Gauge(landmarks)

    def usable(gains: Floats) -> NDArray[np.bool_]:
        offsets = np.abs(gains[:, None] / ill_posed - 1)
        return np.asarray((offsets > _AROUND_ILL_POSED / 2).all(axis=1))

    last = _last_gain(solvers, gauge, max([*special, *ill_posed], default=0.0))
    sides = np.outer(ill_posed, [1 - _AROUND_ILL_POSED, 1 + _AROUND_ILL_POSED]).ravel()
    first = min([*special, *ill_posed, 1.0]) / 10
    ladder = np.geomspace(first, last, 2 + round(4 * np.log10(last / first)))
    ladder = ladder[(np.abs(ladder[:, None] / special - 1) > 1e-6).all(axis=1)]
    gains = np.unique(np.concatenate([[0.0], special, sides, ladder]))
    gains = gains[usable(gains)]
    roots = [solver.roots(gains) for solver in solvers]
    fresh = np.arange(len(gains))  # The ends of the steps that have not been judged yet.
    while len(gains) < _MAX_GAINS:
        low, high = gains[fresh[:-1]], gains[fresh[1:]]
        middle = np.where(low > 0, np.sqrt(low) * np.sqrt(high), high / 4)
        split = np.any([_too_long(r[fresh], gauge) for r in roots], axis=0) & (np.diff(fresh) == 1)
        split &= (high - low > 1e-11 * high) & (high > 1e-150) & usable(middle)
        if not split.any():
            break
        at, new = fresh[1:][split], middle[split]
        fresh = np.unique((at + np.arange(len(at)))[:, None] + [-1, 0, 1])
        gains = np.insert(gains, at, new)
        roots = [
            np.insert(r, at, s.roots(new), axis=0) for r, s in zip(roots, solvers, strict=True)
        ]
    return gains, [_linked(r, gauge) for r in roots]
