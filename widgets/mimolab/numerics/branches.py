"""A root locus in floats: the roots of φ(s, k), followed so that no two branches trade places.

Each irreducible factor is followed on its own, so repeated and crossing branches of independent
loops never meet. A gain step is divided until every root moves only a little, and much less than
its distance to its neighbours; then the nearest root is the right one.

The roots are found at many gains at once: in floats where those are accurate, else certified.
Coefficients are a poor way to hold a polynomial in floats: those of (s + 1)(s + 2)…(s + 20) fix
some roots to two digits only. So eigenvalues of companion matrices are just the first guess. The
iteration of Aberth (1973) improves it, with each φⱼ(s) held as a product over its own roots.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.algebra.bivariate import GainPolynomial
from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.polynomial import Poly, is_discrete, monic, number
from ..core.algebra.region import root_values
from ..core.algebra.roots import Roots
from ..core.systems.locus import (
    Asymptotes,
    Factors,
    asymptotes,
    boundary_of,
    gain_ranges,
    moving_factors,
    passes_routh,
    positive_gains,
)
from .arrays import Array, Complexes, Floats, companions

_Flags: TypeAlias = NDArray[np.bool_]

_BATCH = 200  # Gains at a time. Each needs a few square tables, with a row for every root.
_ACCURACY = 1e-7
_MAX_ITERATIONS = 80
_STEP = 0.05  # The longest move, as a share of the distance to the nearest pole or zero.
_MET = 2e-3  # Roots that move less than this share of a step have really met.
_MAX_GAINS = 6000
_MAX_PIECES = 6
_A_ROUND = 32  # So many gains take about as long as the rest of a round, up to order 6.
_AROUND_ILL_POSED = 1e-6
_FINE = 0.04  # The longest move within a zoomed view, as a share of its radius.
_MAX_ROUNDS = 12


def _nearest_gaps(distances: Floats) -> Floats:
    """From a stack of tables of distances between points, each point's to its nearest other."""
    return np.asarray(np.where(np.eye(distances.shape[1]), np.inf, distances).min(axis=2))


class _RootSolver:
    """Solves one irreducible factor. Its branches run from `starts` to `ends` or to infinity."""

    def __init__(self, factor: GainPolynomial) -> None:
        self.factor, self.n = factor, factor.degree
        size = max(abs(c) for p in factor.by_gain for c in p.coeffs())
        powers = range(self.n + 1)
        self.table = np.array([[float(p[i] / size) for i in powers] for p in factor.by_gain])
        self.products = [
            (j, self.table[j, p.degree()], np.array(root_values(p), dtype=complex))
            for j, p in enumerate(factor.by_gain)
            if p
        ]
        self.starts, self.ends = self.products[0][2], self.products[-1][2]

    def roots(self, gains: Floats, nearby: Complexes | None = None) -> Complexes:
        """A row of roots for each gain, in no order. `nearby` has the roots at close gains."""
        batches = [slice(i, i + _BATCH) for i in range(0, len(gains), _BATCH)]
        with np.errstate(all="ignore"):
            found = [self._solve(gains[b], None if nearby is None else nearby[b]) for b in batches]
        return np.vstack(found)

    def _solve(self, gains: Floats, nearby: Complexes | None) -> Complexes:
        roots, accurate, _ = self._improved(self._guess(gains), gains)
        roots[gains == 0], accurate[gains == 0] = self.starts, True
        pending = np.flatnonzero(~accurate)
        # The nudge breaks the symmetry, or real guesses would stay real for ever.
        nudge = 1 + 1e-4 * np.exp(1j * np.arange(1, self.n + 1))
        roots[pending] = (roots if nearby is None else nearby)[pending] * nudge
        for _iteration in range(_MAX_ITERATIONS):
            if not len(pending):
                break
            roots[pending], done, stuck = self._improved(roots[pending], gains[pending])
            accurate[pending], pending = done, pending[~(done | stuck)]
        for row in np.flatnonzero(~accurate):
            roots[row] = root_values(self.factor.at(number(float(gains[row]))))
        return roots

    def _guess(self, gains: Floats) -> Complexes:
        companion = companions(gains[:, None] ** np.arange(len(self.table)) @ self.table)
        companion[~np.isfinite(companion)] = 0
        return np.linalg.eigvals(np.clip(companion, -1e300, 1e300)).astype(complex)

    def _evaluate(self, points: Complexes, gains: Floats) -> tuple[Complexes, Complexes, Floats]:
        """The value of φ, its derivative in s, and an estimate of the rounding in the value."""
        value, slope, noise = np.zeros_like(points), np.zeros_like(points), np.zeros(points.shape)
        for j, lead, zeros in self.products:
            offsets = points - zeros[:, None, None]
            offsets[offsets == 0] = 1e-100
            term, shares = lead * gains[:, None] ** j * offsets.prod(axis=0), 1 / offsets
            value += term
            slope += term * shares.sum(axis=0)
            noise += np.abs(term) * (self.n + np.abs(zeros[:, None, None] * shares).sum(axis=0))
        return value, slope, 2e-16 * noise

    def _improved(self, roots: Complexes, gains: Floats) -> tuple[Complexes, _Flags, _Flags]:
        """One iteration; the rows that are now accurate; and those that floats cannot improve."""
        checkpoint()
        value, slope, noise = self._evaluate(roots, gains)
        gaps = roots[:, :, None] - roots[:, None]
        repulsion = np.where(gaps == 0, 0, 1 / gaps).sum(axis=2)
        better = roots - value / (slope - value * repulsion)
        # A root lies within n Newton steps of any point, so discs that are apart hold one each.
        error = (np.abs(value) + noise) / np.abs(slope)
        apart = 2 * self.n * error < _nearest_gaps(np.abs(gaps))
        accurate = np.asarray((apart & (error < _ACCURACY * np.abs(roots))).all(axis=1))
        better.imag[accurate[:, None] & (np.abs(better.imag) < error)] = 0
        stuck = (np.abs(value) <= noise).all(axis=1) | ~np.isfinite(better).all(axis=1)
        return better, accurate, stuck


class _Gauge:
    """Distances and step lengths that suit one locus, whatever its scale."""

    def __init__(self, landmarks: Complexes) -> None:
        self.landmarks = np.unique(landmarks)
        self.radius = float(np.abs(self.landmarks).max(initial=0)) or 1.0
        gaps = np.abs(self.landmarks[:, None] - self.landmarks)
        self.floor = max(gaps[gaps > 0].min(initial=self.radius) / 2, 1e-5 * self.radius)

    def _damping(self, points: Complexes) -> Floats:
        return np.hypot(1, np.abs(points) / (10 * self.radius))

    def distances(self, first: Complexes, second: Complexes) -> Floats:
        """From each point to each, on a sphere, so that a branch can pass through infinity."""
        a, b = first[..., :, None], second[..., None, :]
        return np.abs(a - b) / self._damping(a) / self._damping(b)

    def allowance(self, points: Complexes) -> Floats:
        nearest = np.abs(points[..., None] - self.landmarks).min(axis=-1)
        step: Floats = _STEP * np.maximum(nearest, self.floor)
        return step / self._damping(points)


def _each_step(
    judge: Callable[[Complexes, _Gauge], Array], roots: Complexes, gauge: _Gauge
) -> Array:
    """Apply a function of successive rows in batches, which bounds the memory."""
    starts = range(0, len(roots) - 1, _BATCH)
    return np.concatenate([judge(roots[i : i + _BATCH + 1], gauge) for i in starts])


def _excess(roots: Complexes, gauge: _Gauge) -> Floats:
    """For each step between successive gains, the longest move as a multiple of what is allowed."""
    apart = _nearest_gaps(gauge.distances(roots, roots))
    allowed = gauge.allowance(roots)
    allowed = np.minimum(allowed, np.maximum(apart / 3, _MET * allowed))
    moves = gauge.distances(roots[:-1], roots[1:])
    excess = np.maximum(moves.min(axis=2) / allowed[:-1], moves.min(axis=1) / allowed[1:])
    return np.asarray(excess.max(axis=1))


def _between(low: Floats, high: Floats, excess: Floats, order: int) -> Floats:
    """Gains that cut each step in equal ratios, into more pieces the greater its excess.

    The last few steps close in on meetings. They are cut finer, which saves whole rounds.
    """
    cheap = _A_ROUND * 6**2 // max(order, 6) ** 2
    pieces = np.maximum(np.minimum(np.ceil(excess), _MAX_PIECES), cheap // len(excess))
    low = np.where(low > 0, low, high / 4**pieces)
    shares = np.arange(1, pieces.max())[:, None] / pieces
    return np.asarray((low * (high / low) ** shares)[shares < 1])


def _successors(roots: Complexes, gauge: _Gauge) -> NDArray[np.intp]:
    """For each step, where in the next row each root goes."""
    moves = gauge.distances(roots[:-1], roots[1:])
    successors = moves.argmin(axis=2)
    n = roots.shape[1]
    for row in np.flatnonzero((np.sort(successors, axis=1) != np.arange(n)).any(axis=1)):
        for _ in range(n):  # Roots have met here: pair off the closest first.
            i, j = divmod(int(moves[row].argmin()), n)
            successors[row, i], moves[row, i, :], moves[row, :, j] = j, np.inf, np.inf
    return np.asarray(successors)


def _linked(roots: Complexes, gauge: _Gauge) -> Complexes:
    """Reorder each row so that every column is one branch."""
    orders = [np.argsort(roots[0])]
    for successor in _each_step(_successors, roots, gauge):
        orders.append(successor[orders[-1]])
    return np.take_along_axis(roots, np.array(orders), axis=1)


def _last_gain(solvers: Sequence[_RootSolver], gauge: _Gauge, beyond: float) -> float:
    """A gain by which every branch is close to its finite end, or far outside the picture."""

    def settled(solver: _RootSolver, gains: Floats) -> _Flags:
        roots, ends = solver.roots(gains), solver.ends
        near = np.abs(roots[..., None] - ends).min(axis=2, initial=np.inf) < 2e-3 * gauge.floor
        far = np.abs(roots) > 30 * gauge.radius
        return np.asarray((near.sum(axis=1) == len(ends)) & (near | far).all(axis=1))

    gains = max(10 * beyond, 1.0) * 10.0 ** np.arange(8)
    while True:
        enough = np.all([settled(solver, gains) for solver in solvers], axis=0) | (gains >= 1e100)
        if enough.any():
            return float(gains[enough][0])
        gains *= 1e8


def _trace(
    factors: Sequence[GainPolynomial], landmarks: Complexes, special: Floats, ill_posed: Floats
) -> tuple[Floats, list[Complexes]]:
    """Rising gains from 0, and for each factor its roots, a row a gain and a column a branch.

    The `special` gains are among them. The `ill_posed` ones are approached from both sides.
    """
    if not factors:
        return np.array([0.0, ill_posed.min(initial=2.0) / 2]), []
    solvers, gauge = [_RootSolver(factor) for factor in factors], _Gauge(landmarks)

    def usable(gains: Floats) -> _Flags:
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
        new = _between(low[split], high[split], excess[split], sum(r.shape[1] for r in roots))
        above, order = np.searchsorted(gains, new), np.argsort(np.concatenate([gains, new]))
        fresh = np.unique(np.flatnonzero(order >= len(gains))[:, None] + [-1, 0, 1])
        gains = np.concatenate([gains, new])[order]
        roots = [
            np.vstack([r, s.roots(new, r[above])])[order]
            for r, s in zip(roots, solvers, strict=True)
        ]
    return gains, [_linked(r, gauge) for r in roots]


class Refiner:
    """Adds gains to traced branches, until they are smooth within a small view."""

    def __init__(self, factors: Factors) -> None:
        self._solvers = [(_RootSolver(factor), times) for factor, times in factors]
        marks = [z for solver, _ in self._solvers for z in (*solver.starts, *solver.ends)]
        self._gauge = _Gauge(np.array(marks, dtype=complex))

    def __call__(
        self, gains: Floats, paths: Complexes, middle: complex, radius: float
    ) -> tuple[Floats, Complexes]:
        """`paths` has a column for each moving root. A row of NaN is a gap, and stays one."""
        for _ in range(_MAX_ROUNDS if self._solvers else 0):
            lengths = np.abs(np.diff(paths, axis=0))
            near = np.abs(paths[1:] + paths[:-1] - 2 * middle) / 2 < radius + lengths
            excess = np.where(near, lengths, 0).max(axis=1) / (_FINE * radius)
            split = (excess > 1) & (np.diff(gains) > 1e-13 * gains[1:])
            if not split.any():
                break
            at = np.flatnonzero(split)
            pieces = np.minimum(np.ceil(excess[at]), _MAX_PIECES).astype(int)
            shares = np.concatenate([np.arange(1, n) / n for n in pieces])
            at = np.repeat(at, pieces - 1)
            new = gains[at] + shares * (gains[at + 1] - gains[at])
            guesses = paths[at] + shares[:, None] * (paths[at + 1] - paths[at])
            gains = np.insert(gains, at + 1, new)
            paths = np.insert(paths, at + 1, self._nearest(new, guesses), axis=0)
        return gains, paths

    def _nearest(self, gains: Floats, guesses: Complexes) -> Complexes:
        """The roots, in the order of the guesses."""
        columns: list[Complexes] = []
        for solver, times in self._solvers:
            start = sum(block.shape[1] for block in columns)
            own = guesses[:, start : start + solver.n]
            roots = solver.roots(gains, own)
            pairs = np.stack([own, roots], axis=1).reshape(-1, solver.n)
            order = _each_step(_successors, pairs, self._gauge)[::2]
            columns += [np.take_along_axis(roots, order, axis=1)] * times
        return np.hstack(columns)


# The whole locus.


class TracedLocus(NamedTuple):
    """The branches run from `starts` to `ends` or along `asymptotes`; the `fixed` roots stay.

    Stability changes only at roots of `boundary`. At the `ill_posed` gains, φ loses degree.
    `branches` has a row for each of the `gains` and a column for each root, the fixed ones last.
    The others are in the order of the moving `factors`.
    """

    factors: Factors
    fixed: Roots
    starts: Roots
    ends: Roots
    asymptotes: tuple[Asymptotes, ...]
    boundary: Poly
    stable: tuple[tuple[float, float], ...]
    ill_posed: tuple[float, ...]
    gains: Floats
    branches: Complexes


def patterns_of(factors: Factors) -> tuple[Asymptotes, ...]:
    """The asymptotes of all the factors, by rising order."""
    patterns = (pattern for factor, times in factors for pattern in [*asymptotes(factor)] * times)
    return tuple(sorted(patterns, key=lambda pattern: pattern.order))


def sketch(phi: GainPolynomial) -> TracedLocus:
    """The locus of φ, which must not lose degree at k = 0."""
    factors, common = moving_factors(phi), phi.fixed
    fixed = Roots(common, phi.variable)
    starts, ends = (Roots(monic(phi.by_gain[j] // common), phi.variable) for j in (0, -1))

    boundary = boundary_of(phi, (factor for factor, _ in factors))
    ranges, discrete = gain_ranges(boundary), is_discrete(phi.variable)
    stable = tuple((a, b) for a, b, k in ranges if boundary and passes_routh(phi.at(k), discrete))
    patterns, ill_posed = patterns_of(factors), positive_gains(phi.by_power[-1])

    gains, parts = _trace(
        [factor for factor, _ in factors],
        np.concatenate([starts.values, ends.values]),
        np.array([low for low, _, _ in ranges[1:]]),
        np.array(ill_posed),
    )
    columns = [np.tile(part, times) for part, (_, times) in zip(parts, factors, strict=True)]
    branches = np.hstack([*columns, np.tile(fixed.values, (len(gains), 1))])
    gains.flags.writeable = branches.flags.writeable = False
    return TracedLocus(
        factors, fixed, starts, ends, patterns, boundary, stable, ill_posed, gains, branches
    )
