"""A plant, within the precision of another's data, that has a simpler structure exactly.

The first try is to shorten each number, which finds 1/3 in 0.3333. Failing that, the structure is
imposed. Hidden modes and indices are patterns of zeros in a basis that suits both staircases, and
the structure at infinity is a linear condition on each row of [D C]. Every try is then examined in
exact arithmetic.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number, Poly, X, is_discrete, number
from ..core.algebra.rational import RationalFunction
from ..core.systems.poles_zeros import zeros_of
from ..core.systems.state_space import StateSpace
from .arrays import Array, Source
from .fragility import Survey, eliminate, spanned, structure_of
from .precision import ROUNDOFF, Data, data_of, model_of, simplest
from .staircase import Entries, Staircase, numerical_rank, spread

_SHRINKS = (1.0, 0.1, 0.01, 0.001)
_CLOSE = 10  # The response may change by so many times its own uncertainty.
_UNSEEN = 1e-10  # A smaller change in it is not worth longer numbers.


class Nearby(NamedTuple):
    """The `plant` that was found, and whether it is a model in `new_coordinates`.

    Unless the search `succeeded`, the plant lacks the structure or a close response.
    """

    plant: Source
    new_coordinates: bool = False
    succeeded: bool = True


def _responses(data: Data, points: Array) -> Array:
    if not isinstance(data.plant, StateSpace):
        return Entries(data).at(points)
    n = data.plant.order
    S = data.copies().reshape(-1, 1, n + data.plant.shape[0], n + data.plant.shape[1])
    states = np.linalg.solve(points[:, None, None] * np.eye(n) - S[..., :n, :n], S[..., :n, n:])
    return np.asarray(S[..., n:, :n] @ states + S[..., n:, n:])


def _frequencies(data: Data, survey: Survey, count: int, beyond: float) -> Array:
    """Points just outside the stable region, from the slowest pole to `beyond` the fastest."""
    n, discrete = survey.order, is_discrete(data.plant.variable)
    rates = abs(np.linalg.eigvals(survey.models[0, :n, :n]) - discrete)
    rates = rates[rates > 1e-5 * rates.max()] if (rates > 1e-7).any() else np.ones(1)
    sizes = np.geomspace(rates.min() / 2, rates.max() * beyond, count)
    return np.asarray(sizes * np.exp(1.4j) + discrete)


def _refitted(data: Data, survey: Survey) -> Array:
    """The model of a transfer matrix, with C fitted to the response by least squares.

    Crowded poles have large residues whose errors cancel, until some of them are dropped.
    """
    n, S = survey.order, survey.models[0].copy()
    points = _frequencies(data, survey, 4 * n, 20)
    states = np.linalg.solve(points[:, None, None] * np.eye(n) - S[:n, :n], S[None, :n, n:])
    response = _responses(data, points)[0]
    for i in range(len(S) - n):
        size = abs(response[:, i]).max(axis=1, keepdims=True)
        if size.all():
            misfit = ((response[:, i] - S[n + i, n:] - S[n + i, :n] @ states) / size).ravel()
            terms = (states / size[:, None]).swapaxes(1, 2).reshape(-1, n)
            terms = np.vstack([terms.real, terms.imag])
            units = np.linalg.norm(terms, axis=0) + np.finfo(float).tiny
            fit = np.linalg.lstsq(terms / units, np.hstack([misfit.real, misfit.imag]), 1e-12)[0]
            S[n + i, :n] += fit / units
    return np.stack([S, S])


class Gap(NamedTuple):
    """The relative `size` of a change in the response, and the `blur` that the data leave in it."""

    size: float
    blur: float

    @property
    def is_small(self) -> bool:
        """Whether the other plant counts as nearby."""
        return self.size <= max(min(_CLOSE * self.blur, 0.2), 0.01)


def response_gap(data: Data, survey: Survey, other: Source) -> Gap:
    """The largest change in an output's response, at frequencies around the poles."""
    points = _frequencies(data, survey, 9, 2)
    own, theirs = _responses(data, points), _responses(data_of(other, ROUNDOFF), points)
    size, blur = abs(own[0]).max(axis=2), spread(own).max(axis=2)
    change = abs(theirs[0] - own[0]).max(axis=2)
    known = size > _CLOSE * blur  # Elsewhere the response is all error, and may change by as much.
    stray = (change[~known] > _CLOSE**2 * blur[~known]).any()
    return Gap(
        float((change[known] / size[known]).max(initial=stray)),
        float((blur[known] / size[known]).max(initial=data.tolerance)),
    )


def _shortened(numbers: Sequence[Number], radii: Array, shrink: float) -> list[Number]:
    """Each number as the simplest within part of its radius, or as 0 if all of it reaches 0."""
    pairs = zip(numbers, radii.tolist(), strict=True)
    return [Number(0) if abs(float(x)) <= r else simplest(x, r * shrink) for x, r in pairs]


class _Flag:
    """The spaces of a staircase that make its indices special, or that the `depth` calls for.

    The level of a vector is the dimension of the first of them that holds it, or else infinity.
    """

    def __init__(self, stairs: Staircase, depth: int) -> None:
        indices, self.total = stairs.indices, sum(stairs.indices)
        ends = [(j, k) for j, k in enumerate(indices) if spanned(indices, j, k) < self.total]
        self._chains = [
            (last, [spanned(indices, last, power) for power in range(end + 1)])
            for last, end in [*ends, (len(indices) - 1, depth - 1)]
        ]
        cuts = [*sorted({self.total}.union(*(chain for _, chain in self._chains))), np.inf]
        self.levels = np.array(cuts)[np.searchsorted(cuts, np.arange(len(stairs.basis)) + 1)]

    def impose(self, A: Array, B: Array, levels: Array) -> None:
        """Set to zero whatever would lead out of the spaces, in a basis with these levels."""
        A[:, (levels[:, None] > self.total) & (levels <= self.total)] = 0
        B[:, levels > self.total] = 0
        for last, chain in self._chains:
            for power, dimension in enumerate(chain):
                B[:, levels > dimension, : None if power else last + 1] = 0
            for before, after in pairwise(chain):
                A[:, (levels[:, None] > after) & (levels <= before)] = 0


def _common_basis(
    P: Array, reach: Array, Q: Array, sight: Array, small: float
) -> tuple[Array, Array, Array]:
    """One basis for two staircases, with the levels of its vectors in each: Bruhat's decomposition.

    A vector may take on multiples of those that are reached no later. So each level of outputs
    claims the earliest vectors that it sees, and the others are made invisible to it.
    """
    left = {level: P[:, reach == level] for level in np.unique(reach)}
    found: list[tuple[Array, float, float]] = []
    for depth in np.unique(sight):
        W, claimed = Q[:, sight == depth].T, P[:, :0]
        for level, vectors in left.items():
            unseen = vectors - claimed @ np.linalg.pinv(W @ claimed) @ W @ vectors
            unseen = np.linalg.qr(unseen)[0]
            _, values, Vh = np.linalg.svd(W @ unseen)
            count = min(int((values > small).sum()), len(W) - claimed.shape[1])
            new, left[level] = np.hsplit(unseen @ Vh.T, [count])
            claimed = np.hstack([claimed, new])
            found += [(vector, level, depth) for vector in new.T]
    columns, reached, seen = zip(*found, strict=True)
    return np.transpose(columns), np.array(reached), np.array(seen)


def _in_staircases(survey: Survey, tolerance: float) -> Array:
    """The models in that basis, with the zeros that the structure calls for."""
    n, (rows, columns) = survey.order, survey.scales
    degrees = survey.simpler.infinity.degrees
    inputs = _Flag(survey.reached, max(filter(None, degrees), default=1) - 1)
    outputs = _Flag(survey.seen, 0)
    small = min(tolerance**0.5, 0.05)
    T, reach, sight = _common_basis(
        survey.reached.basis, inputs.levels, survey.seen.basis, outputs.levels, small
    )
    S = survey.models.copy()
    S[:, :n] = np.linalg.solve(T, S[:, :n] * rows[:n, None])
    S[:, :, :n] = S[:, :, :n] * columns[:n] @ T
    A, B, C = S[:, :n, :n], S[:, :n, n:], S[:, n:, :n]
    for M, axis in ((A, None), (B, 0), (C, 1)):  # What the change of basis has left of a zero.
        M[:, abs(M[0]) <= ROUNDOFF * abs(M[0]).max(axis=axis, keepdims=True)] = 0
    inputs.impose(A, B, reach)
    outputs.impose(A.swapaxes(1, 2), C.swapaxes(1, 2), sight)
    for i, degree in enumerate(degrees):
        unseen = n if degree is None else max(degree - 1, 0)
        C[:, i, reach <= spanned(survey.reached.indices, -1, unseen)] = 0
    return S


def _satisfying(row: Matrix, needed: Matrix, wished: Matrix) -> Matrix:
    """A row near the given one that annuls the columns of `needed`, and most of those of `wished`.

    Each column is solved for the entry that it changes least, and the other entries stay short.
    """
    x = list(row.numbers)
    solved: list[tuple[int, list[Number]]] = []
    for k, column in enumerate(Matrix.hstack(needed, wished).T.tolist()):
        checkpoint()
        v = [entry.num[0] * int(bool(own)) for entry, own in zip(column, x, strict=True)]
        for pivot, earlier in solved:
            v = [a - v[pivot] * b for a, b in zip(v, earlier, strict=True)]
        weights = [abs(a * b) for a, b in zip(v, x, strict=True)]
        miss = abs(sum(a * b for a, b in zip(v, x, strict=True)))
        if max(weights) > (0 if k < needed.shape[1] else 100 * miss):
            pivot = weights.index(max(weights))
            solved.append((pivot, [a / v[pivot] for a in v]))
    for pivot, v in reversed(solved):
        x[pivot] -= sum(a * b for a, b in zip(v, x, strict=True))
    return Matrix.of_numbers(1, len(x), x)


class _Outputs:
    """The `rows` of [D C], which are changed one at a time, and their Markov parameters."""

    def __init__(self, system: StateSpace) -> None:
        (p, m), n = system.shape, system.order
        self.rows = [Matrix.hstack(system.D, system.C)[i] for i in range(p)]
        self._blocks = [Matrix.identity(m + n, m), Matrix.vstack(Matrix.zeros(m, m), system.B)]
        self._step = Matrix.diagonal(Matrix.zeros(m, m), system.A)

    def block(self, order: int) -> Matrix:
        """What a row is multiplied by to give its Markov parameter of some order."""
        while len(self._blocks) <= order:
            self._blocks.append(self._step @ self._blocks[-1])
        return self._blocks[order]

    def blocks(self, count: int) -> Matrix:
        """The first of those, side by side. A row that annuls them has a relative degree."""
        return Matrix.hstack(self._blocks[0][:, :0], *map(self.block, range(count)))

    def led_like(self, others: Mapping[int, int], degree: int) -> Matrix:
        """What a row annuls if it leads with a combination of the leading terms of others."""
        leads = (self.rows[j] @ self.block(order) for j, order in others.items())
        return self.block(degree) @ Matrix.vstack(self._blocks[0][:0], *leads).kernel()

    def following(self, others: Mapping[int, int], end: int) -> Matrix:
        """What a row annuls if, before some order, it combines delayed copies of others."""
        m = self._blocks[0].shape[1]
        delayed = (
            Matrix.hstack(Matrix.zeros(1, delay * m), self.rows[j] @ self.blocks(end - delay))
            for j, order in others.items()
            for delay in range(end - order)
        )
        return self.blocks(end) @ Matrix.vstack(Matrix.zeros(0, end * m), *delayed).kernel()


def _with_infinity(system: StateSpace, survey: Survey, by_entries: bool) -> StateSpace:
    """The model with C and D changed so that it has the simpler structure at infinity.

    The outputs of high relative degree have the least freedom, so in a first round the others
    yield to them. The second follows Silverman's algorithm. With `by_entries`, each entry of the
    transfer matrix also keeps its own relative degree.
    """
    (p, m), n, markov = system.shape, system.order, survey.markov
    ends = eliminate(markov, survey.given.infinity).ends
    last = max(ends.values()) if len(ends) == m else n + 1
    degrees = [n + 1 if k is None else k for k in survey.simpler.infinity.degrees]
    vanishing = np.logical_and.accumulate(abs(markov[0]) <= spread(markov))
    outputs = _Outputs(system)
    rounds = sorted(range(p), key=lambda i: -degrees[i]), [*dict.fromkeys([*ends, *range(p)])]
    for second, order in enumerate(rounds):
        leading: dict[int, int] = {}  # The independent rows of the decoupling matrix.
        for i in order:
            degree, end = degrees[i], ends.get(i, last)
            needed = [outputs.blocks(degree)]
            if degree <= n:
                leads = markov[:, [*leading.values(), degree], [*leading, i]]
                if numerical_rank(leads).rank > len(leading):
                    leading[i] = degree
                else:
                    needed.append(outputs.led_like(leading, degree))
            if second and end > degree:
                needed.append(outputs.following(ends, end))
            zeros = np.flatnonzero(vanishing[:, i] & ~vanishing[-1, i] & by_entries).tolist()
            wished = outputs.blocks(max(zeros, default=-1) // m + 1)[:, zeros]
            outputs.rows[i] = _satisfying(outputs.rows[i], Matrix.hstack(*needed), wished)
    DC = Matrix.vstack(*outputs.rows)
    return system.like(system.A, system.B, DC[:, m:], DC[:, :m])


def _imposed(data: Data, survey: Survey, models: Array, shrink: float) -> Source:
    numbers = _shortened([number(x) for x in models[0].flat], spread(models).ravel(), shrink)
    S = Matrix.of_numbers(models.shape[1], models.shape[2], numbers)
    is_matrix = isinstance(data.plant, Matrix)
    system = _with_infinity(model_of(S, survey.order, data.plant.variable), survey, is_matrix)
    return system.transfer_matrix() if is_matrix else system


def _with_divisors(G: Matrix, divisors: Mapping[int, Poly]) -> Matrix:
    """The matrix with the numerators at some places made into multiples of polynomials."""
    rows, m = G.tolist(), G.shape[1]
    for k, divisor in divisors.items():
        entry, count = rows[k // m][k % m], divisor.degree()
        size = len(entry.num)
        remainders = [(X**i % divisor)[j] for i in range(size) for j in range(count)]
        needed = Matrix.of_numbers(size, count, remainders)
        top = _satisfying(Matrix.of_numbers(1, size, entry.num.coeffs()), needed, needed[:, :0])
        rows[k // m][k % m] = RationalFunction(Poly(list(top.numbers)), entry.den, G.variable)
    return Matrix.of_entries(rows, m)


def _tries(data: Data, survey: Survey) -> Iterator[Nearby]:
    """Plants that may do, those that look most like the given one first."""
    numbers = (_shortened(data.numbers, data.radii, k) for k in (*_SHRINKS, 10))
    shortened = [*map(data.with_numbers, numbers)]
    for k, plant in enumerate(shortened):
        if plant not in (data.plant, *shortened[:k]):
            yield Nearby(plant)
    if isinstance(shortened[0], StateSpace):
        if survey.given.infinity != survey.simpler.infinity:
            yield Nearby(_with_infinity(shortened[0], survey, by_entries=False))
    elif survey.divisors and isinstance(data.plant, Matrix):
        yield Nearby(_with_divisors(data.plant, survey.divisors))
    else:
        yield from (Nearby(_imposed(data, survey, survey.models, k)) for k in _SHRINKS)
    if not survey.order:
        return
    if isinstance(data.plant, Matrix):
        yield Nearby(_imposed(data, survey, _refitted(data, survey), 1))
    try:
        models = _in_staircases(survey, data.tolerance)
    except np.linalg.LinAlgError:  # The staircases are too blurred to share a basis.
        return
    for shrink in _SHRINKS:
        plant = _imposed(data, survey, models, shrink)
        yield Nearby(plant, isinstance(plant, StateSpace))


def nearby_plant(data: Data, survey: Survey) -> Nearby:
    """The first try that has the simpler structure, and a response about as close as any."""
    good: list[tuple[float, Nearby]] = []
    poor = [(True, np.inf, Nearby(data.plant))]
    for found in _tries(data, survey):
        wrong = structure_of(found.plant) != survey.simpler
        if survey.divisors and not wrong:
            wrong = (len(zeros_of(found.plant)),) != survey.findings[0].nearby
        gap = response_gap(data, survey, found.plant)
        if wrong or not gap.is_small:
            poor.append((wrong, gap.size, found))
        elif gap.size <= max(_CLOSE * data.tolerance, _UNSEEN):
            return found
        else:
            good.append((gap.size, found))
    if not good:
        return min(poor, key=lambda item: item[:2])[2]._replace(succeeded=False)
    least = min(size for size, _ in good)
    return next(found for size, found in good if size <= 3 * least)
