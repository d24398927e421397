"""Following the roots of φ(s, k) as the gain grows, so that no two branches trade places.

Each irreducible factor is followed on its own, so repeated and crossing branches of independent
loops never meet. A gain step is divided until every root moves only a little, and much less than
its distance to its neighbours; then the nearest root is the right one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.bivariate import GainPolynomial
from .responses import Floats
from .root_solver import BATCH, Points, RootSolver, nearest_gaps

_STEP = 0.05  # The longest move, as a share of the distance to the nearest pole or zero.
_MET = 2e-3  # Roots that move less than this share of a step have really met.
_MAX_GAINS = 6000
_MAX_PIECES = 6
_AROUND_ILL_POSED = 1e-6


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


def _each_step(
    judge: Callable[[Points, _Gauge], NDArray[Any]], roots: Points, gauge: _Gauge
) -> NDArray[Any]:
    """Apply a function of successive rows in batches, which bounds the memory."""
    starts = range(0, len(roots) - 1, BATCH)
    return np.concatenate([judge(roots[i : i + BATCH + 1], gauge) for i in starts])


def _excess(roots: Points, gauge: _Gauge) -> Floats:
    """For each step between successive gains, the longest move as a multiple of what is allowed."""
    apart = nearest_gaps(gauge.distances(roots, roots))
    allowed = gauge.allowance(roots)
    allowed = np.minimum(allowed, np.maximum(apart / 3, _MET * allowed))
    moves = gauge.distances(roots[:-1], roots[1:])
    excess = np.maximum(moves.min(axis=2) / allowed[:-1], moves.min(axis=1) / allowed[1:])
    return np.asarray(excess.max(axis=1))


def _between(low: Floats, high: Floats, excess: Floats) -> Floats:
    """Gains that cut each step in equal ratios, into more pieces the greater its excess."""
    pieces = np.minimum(np.ceil(excess), _MAX_PIECES)
    low = np.where(low > 0, low, high / 4**pieces)
    shares = np.arange(1, _MAX_PIECES)[:, None] / pieces
    return np.asarray((low * (high / low) ** shares)[shares < 1])


def _successors(roots: Points, gauge: _Gauge) -> NDArray[np.intp]:
    """For each step, where in the next row each root goes."""
    moves = gauge.distances(roots[:-1], roots[1:])
    successors = moves.argmin(axis=2)
    n = roots.shape[1]
    for row in np.flatnonzero((np.sort(successors, axis=1) != np.arange(n)).any(axis=1)):
        for _ in range(n):  # Roots have met here: pair off the closest first.
            i, j = divmod(int(moves[row].argmin()), n)
            successors[row, i], moves[row, i, :], moves[row, :, j] = j, np.inf, np.inf
    return np.asarray(successors)


def _linked(roots: Points, gauge: _Gauge) -> Points:
    """Reorder each row so that every column is one branch."""
    orders = [np.argsort(roots[0])]
    for successor in _each_step(_successors, roots, gauge):
        orders.append(successor[orders[-1]])
    return np.take_along_axis(roots, np.array(orders), axis=1)


def _last_gain(solvers: Sequence[RootSolver], gauge: _Gauge, beyond: float) -> float:
    """A gain by which every branch is close to its finite end, or far outside the picture."""

    def settled(solver: RootSolver, gains: Floats) -> NDArray[np.bool_]:
        roots, ends = solver.roots(gains), solver.ends
        near = np.abs(roots[..., None] - ends).min(axis=2, initial=np.inf) < 2e-3 * gauge.floor
        far = np.abs(roots) > 30 * gauge.radius
        return np.asarray((near.sum(axis=1) == len(ends)) & (near | far).all(axis=1))

    gains = max(10 * beyond, 1.0) * 10.0 ** np.arange(8)
    while not (
        enough := np.all([settled(s, gains) for s in solvers], axis=0) | (gains >= 1e100)
    ).any():
        gains *= 1e8
    return float(gains[enough][0])


def trace(
    factors: Sequence[GainPolynomial], landmarks: Points, special: Floats, ill_posed: Floats
) -> tuple[Floats, list[Points]]:
    """Rising gains from 0, and for each factor its roots, a row a gain and a column a branch.

    The `special` gains are among them. The `ill_posed` ones are approached from both sides.
    """
    if not factors:
        return np.array([0.0, 1.0]), []
    solvers, gauge = [RootSolver(factor) for factor in factors], _Gauge(landmarks)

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
        excess = np.max([_each_step(_excess, r[fresh], gauge) for r in roots], axis=0)
        split = (excess > 1) & (np.diff(fresh) == 1) & (high - low > 1e-11 * high) & (high > 1e-150)
        split &= usable(low / 2 + high / 2)
        if not split.any():
            break
        new = _between(low[split], high[split], excess[split])
        above, order = np.searchsorted(gains, new), np.argsort(np.concatenate([gains, new]))
        fresh = np.unique(np.flatnonzero(order >= len(gains))[:, None] + [-1, 0, 1])
        gains = np.concatenate([gains, new])[order]
        roots = [
            np.vstack([r, s.roots(new, r[above])])[order]
            for r, s in zip(roots, solvers, strict=True)
        ]
    return gains, [_linked(r, gauge) for r in roots]
