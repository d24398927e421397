"""The simplest structure that a plant takes within the precision of its data.

Structure is a set of ranks, and a small change can only raise a rank. So rounding turns a special
plant into a generic one: hidden modes appear, cancelled poles return, and zeros come in from
infinity. Each rank is found twice, exactly and by singular values, and a finding is a difference.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Poly, gcd
from ..core.systems.poles_zeros import poles_of, zeros_of
from ..core.systems.realization import uncontrollable_modes
from ..core.systems.state_space import StateSpace
from ..core.systems.structure import column_fraction, controller_model
from .arrays import Array, Source
from .precision import ROUNDOFF, Data, balancing
from .staircase import (
    Cluster,
    Entries,
    SharedZero,
    Staircase,
    adjoint,
    numerical_rank,
    spread,
    staircase,
    unreached,
)

Kind: TypeAlias = Literal[
    "cancellation",
    "uncontrollable",
    "unobservable",
    "shared zero",
    "zero at infinity",
    "relative degrees",
    "decoupling matrix",
    "controllability indices",
    "observability indices",
]
Counts: TypeAlias = tuple[int | None, ...]

_PRIME = 2**26 - 5  # Sums of two thousand products of residues fit in 64 bits.


class AtInfinity(NamedTuple):
    """The outputs' relative `degrees`, None for a zero row; the `rank` of the decoupling matrix;
    and the `orders` of the zeros at infinity, those of order 0 among them."""

    degrees: Counts
    rank: int
    orders: tuple[int, ...]


class PlantStructure(NamedTuple):
    """The Kronecker indices by which the states are `reached` and `seen`, and the rest."""

    reached: tuple[int, ...]
    seen: tuple[int, ...]
    infinity: AtInfinity


class Finding(NamedTuple):
    """One `kind` of structure, as `given` and as it is `nearby`, at a relative `distance`.

    `modes` are the poles or zeros concerned, if any are.
    """

    kind: Kind
    given: Counts
    nearby: Counts
    distance: float = 0.0
    modes: tuple[complex, ...] = ()


class Survey(NamedTuple):
    """The exact structure, the `simpler` one, and the working.

    `models` stacks [A B; C D] for the plant and its copies, with `order` states. The staircases
    are those of the models times `scales`. `markov` has their Markov parameters, scaled in time.
    The numerators of entries that nearly share zeros should have the `divisors`, by their places.
    """

    given: PlantStructure
    simpler: PlantStructure
    findings: tuple[Finding, ...]
    models: Array
    order: int
    scales: tuple[Array, Array]
    reached: Staircase
    seen: Staircase
    markov: Array
    divisors: dict[int, Poly]


def _at_infinity(system: StateSpace, n: int) -> AtInfinity:
    """By Silverman's algorithm: differentiate the outputs that no input affects at once.

    `n` is the number of states that the outputs see.
    """
    p, m = system.shape
    step = Matrix.hstack(system.B, system.A)
    degrees: list[int | None] = []
    leading = [Matrix.zeros(0, m)]
    rows = Matrix.hstack(system.D, system.C)
    for i in range(p):
        row, k = rows[i], 0
        while row[:, :m].is_zero and k < n:
            row, k = row[:, m:] @ step, k + 1
        degrees.append(None if row[:, :m].is_zero else k)
        leading.append(row[:, :m])
    orders: list[int] = []
    for k in range(n + 1):
        rows, pivots = rows.echelon()
        direct = sum(pivot < m for pivot in pivots)
        orders += [k] * (direct - len(orders))
        if direct in (m, len(pivots)):
            break
        rows = Matrix.vstack(rows[:direct], rows[direct:, m:] @ step)
    return AtInfinity(tuple(degrees), Matrix.vstack(*leading).rank(), tuple(orders))


def _residues(M: Matrix) -> Array:
    values = [
        x and int(x.p % _PRIME) * pow(int(x.q), _PRIME - 2, _PRIME) % _PRIME for x in M.numbers
    ]
    return np.array([int(x) for x in values], dtype=np.int64).reshape(M.shape)


def _exact_indices(A: Matrix, B: Matrix) -> tuple[int, ...]:
    """How many of b, Ab, A²b, … each input adds to the vectors before them.

    They are counted modulo a prime, since 16-digit entries would swell to thousands of digits. A
    count is wrong only if the prime happens to divide every minor of that size.
    """
    step, vectors = _residues(A).T, _residues(B).T
    basis, pivots, indices = vectors[:0], list[int](), [0] * len(vectors)
    queue = deque(enumerate(vectors))
    while queue:
        checkpoint()
        j, vector = queue.popleft()
        new = (vector - vector[pivots] @ basis) % _PRIME
        if new.any():
            pivots.append(int(np.flatnonzero(new)[0]))
            new = new * pow(int(new[pivots[-1]]), -1, _PRIME) % _PRIME
            basis = np.vstack([(basis - np.outer(basis[:, pivots[-1]], new)) % _PRIME, new])
            indices[j] += 1
            queue.append((j, new @ step % _PRIME))
    return tuple(indices)


def _controllable_model(G: Matrix) -> StateSpace:
    return controller_model(*column_fraction(G), G.coefficient(0), G.variable)


def structure_of(plant: Source) -> PlantStructure:
    """The exact structure of a model, or of a minimal model of a transfer matrix."""
    if isinstance(plant, StateSpace):
        system, dual = plant, plant.dual()
    else:  # What is seen of a controllable model is minimal.
        system, dual = _controllable_model(plant), _controllable_model(plant.T)
    reached, seen = (_exact_indices(X.A.T, X.C.T) for X in (dual, system))
    return PlantStructure(reached, seen, _at_infinity(system, sum(seen)))


def differences(given: PlantStructure, simpler: PlantStructure, minimal: bool) -> Iterator[Finding]:
    """How two structures differ. Those of transfer matrices are of `minimal` models."""
    sides: list[tuple[Kind, Kind, tuple[int, ...], tuple[int, ...]]] = [
        ("uncontrollable", "controllability indices", given.reached, simpler.reached),
        ("unobservable", "observability indices", given.seen, simpler.seen),
    ]
    if minimal and sum(given.seen) != sum(simpler.seen):
        yield Finding("cancellation", (sum(given.seen),), (sum(simpler.seen),))
        sides = []
    for hidden, indices, before, after in sides:
        if sum(before) != sum(after):
            yield Finding(hidden, (sum(before),), (sum(after),))
        elif before != after:
            yield Finding(indices, before, after)
    old, new = given.infinity, simpler.infinity
    singular = new.rank < old.rank
    if old.orders != new.orders and (old.degrees != new.degrees or not singular):
        yield Finding("zero at infinity", old.orders, new.orders)
    elif old.degrees != new.degrees:
        yield Finding("relative degrees", old.degrees, new.degrees)
    if singular:
        yield Finding("decoupling matrix", (old.rank,), (new.rank,))


def spanned(indices: Sequence[int], last: int, power: int) -> int:
    """The dimension that b₁, …, bₘ, Ab₁, … span, up to a `power` of A times the `last` input."""
    return sum(min(index, power + (j <= last)) for j, index in enumerate(indices))


def _is_within(indices: Sequence[int], bounds: Sequence[int]) -> bool:
    """Whether the vectors never span more with these indices than with the bounds."""
    places = product(range(len(indices)), range(max(indices)))
    return all(spanned(indices, *place) <= spanned(bounds, *place) for place in places)


def _reach(A: Array, B: Array, exact: Sequence[int], tolerance: float) -> Staircase:
    """The staircase of a pair with these `exact` indices; with none, of a controllable pair."""
    n = A.shape[1]
    if (plain := staircase(A, B, exact)).indices == exact or not (exact or plain.shares):
        return plain
    checkpoint()
    split = Staircase(np.eye(n), (n,), ())
    if exact:
        split = unreached(A, B, tolerance**0.5 * np.linalg.norm(A[0]) or np.inf)
        if sum(split.indices) > sum(exact):
            split = staircase(A, B, exact, small=0)
    kept, rest = np.hsplit(split.basis, [sum(split.indices)])
    small = max(tolerance, min(tolerance**0.5, 1e-7)) * np.linalg.norm(A[0])
    inner = staircase(kept.T @ A @ kept, kept.T @ B, exact, small)
    if sum(inner.indices) < kept.shape[1]:  # The clusters have shown that all this is reached.
        inner = staircase(kept.T @ A @ kept, kept.T @ B, exact, small=0)
    basis = np.hstack([kept @ inner.basis, rest])
    return Staircase(basis, inner.indices, split.shares + inner.shares, split.modes)


def _newly_hidden(A: Matrix, B: Matrix, modes: Sequence[complex]) -> list[complex]:
    """The modes, without those that no input reaches even in exact arithmetic."""
    rest = list(modes)
    for known in uncontrollable_modes(StateSpace(A, B)).values:
        rest.pop(int(np.argmin(abs(np.array(rest) - known))))
    return rest


def _markov(S: Array, n: int) -> Array:
    """D, CB, CAB, …, with time scaled so that they stay in range."""
    rate = abs(S[0, :n, :n]).max(initial=0) or 1.0
    terms, reach = [S[:, n:, n:]], S[:, :n, n:] / rate
    for _ in range(n):
        terms.append(S[:, n:, :n] @ reach)
        reach = S[:, :n, :n] @ reach / rate
    return np.stack(terms, axis=1)


class Elimination(NamedTuple):
    """Silverman's algorithm in floats. `ends` has the order at which each output is independent."""

    infinity: AtInfinity
    ends: dict[int, int]
    shares: list[float]
    singular_share: float


def eliminate(markov: Array, exact: AtInfinity) -> Elimination:
    """The structure at infinity, from Markov parameters with errors."""
    _, count, _, m = markov.shape
    degrees: list[int | None] = []
    shares, series = [], markov.copy()
    for i, least in enumerate(exact.degrees):
        k = count if least is None else least
        while k < count and not (found := numerical_rank(markov[:, k, i : i + 1])).rank:
            shares.append(found.share)
            k += 1
        degrees.append(k if k < count else None)
        series[:, :k, i] = 0
    alive = {i: k for i, k in enumerate(degrees) if k is not None}
    decoupling = numerical_rank(markov[:, [*alive.values()], [*alive]])
    ends: dict[int, int] = {}
    for k in range(count):
        for i in alive:
            if i in ends or k < alive[i] or len(ends) == min(m, len(exact.orders)):
                continue
            leads = series[:, [*ends.values()], [*ends]]
            found = numerical_rank(np.concatenate([leads, series[:, k, i : i + 1]], axis=1))
            if found.rank > len(ends) and exact.orders[len(ends)] <= k:
                ends[i] = k
                continue
            shares.append(found.share)
            weights = series[:, k, i : i + 1] @ np.linalg.pinv(leads)
            for weight, (j, order) in zip(weights[:, 0].T, ends.items(), strict=True):
                series[:, k:, i] -= weight[:, None, None] * series[:, order : order + count - k, j]
    rank = min(decoupling.rank, exact.rank if tuple(degrees) == exact.degrees else m)
    infinity = AtInfinity(tuple(degrees), rank, tuple(ends.values()))
    return Elimination(infinity, ends, shares, decoupling.share)


def _side_by_side(parts: Sequence[Cluster], D: Array) -> Array:
    """The system matrices of the sum of some parts and a feedthrough."""
    n = sum(part.A.shape[1] for part in parts)
    S, start = np.zeros((len(D), n + D.shape[1], n + D.shape[2])), 0
    for part in parts:
        own = slice(start, start := start + part.A.shape[1])
        S[:, own, own], S[:, own, n:], S[:, n:, own] = part.A, part.B, part.C
    for M in (S[:, :n, n:], S[:, n:, :n]):  # Or else balancing would make signals of mere errors.
        M[:, abs(M[0]) <= spread(M)] = 0
    S[:, n:, n:] = D
    return S


def _shared(
    G: Matrix, entries: Entries, tolerance: float
) -> tuple[list[SharedZero], dict[int, Poly]]:
    """The zeros that a row of a wide plant, or a column of a tall one, loses when it is rounded."""
    (p, m), shared, divisors = G.shape, list[SharedZero](), dict[int, Poly]()
    flat, grid = [entry.num for row in G.tolist() for entry in row], np.arange(p * m).reshape(p, m)
    for line in (grid if p < m else grid.T).tolist():
        tops = {k: flat[k] for k in line if flat[k]}
        for found in entries.shared_zeros(tops, tolerance):
            divisors |= {k: divisors.get(k, gcd(tops.values())) * found.factor for k in tops}
            shared.append(found)
    return shared, divisors


def _keep_leading(markov: Array) -> None:
    """Take an output's clearest Markov parameter for certain, if none stands out of its errors.

    At crowded poles, a change in the residues can cancel any one of them, but not all at once.
    """
    if not any(numerical_rank(row[:, None]).rank for row in markov.swapaxes(0, 1)):
        k = (abs(markov[0]).max(axis=1) / (spread(markov).max(axis=1) + ROUNDOFF)).argmax()
        markov[1:, k] = markov[0, k]


def _losing(G: Matrix, parts: Sequence[Cluster], count: int) -> list[Cluster]:
    """The clusters that have fewer poles within the errors, when `count` are lost in all."""
    most = max((part.share for part in parts), default=0)
    # A rank that is short in the exact plant has next to no share.
    lost = [part for part in parts if count > 0 and part.share >= 1e-6 * most]
    if len(lost) == min(max(count, 0), len(parts)):
        return lost
    # The shares are too small for floats to tell, so count the exact poles.
    centres = np.array([complex(part.centre.real, abs(part.centre.imag)) for part in parts])
    owners = [abs(centres - complex(z.real, abs(z.imag))).argmin() for z in poles_of(G)]
    return [part for k, part in enumerate(parts) if owners.count(k) > part.A.shape[1]]


def survey(data: Data) -> Survey:
    """Compare a plant's exact structure with its numerical one."""
    plant, tolerance = data.plant, data.tolerance
    given = structure_of(plant)
    lost: list[Cluster] = []
    if isinstance(plant, StateSpace):
        n = plant.order
        models = data.copies().reshape(-1, n + plant.shape[0], n + plant.shape[1])
        markov = _markov(models, n)
    else:
        entries = Entries(data)
        parts = entries.parts()
        n = sum(part.A.shape[1] for part in parts)
        markov = entries.markov(min(n, sum(given.seen)) + 1)
        models = _side_by_side(parts, markov[:, 0])
        for i in np.flatnonzero(models[0, n:, :n].any(axis=1)):  # These outputs show a mode.
            _keep_leading(markov[:, :, i])
        lost = _losing(plant, parts, sum(given.seen) - n)
    checkpoint()
    scales = balancing(models[0], n)
    S = models * np.outer(*scales)
    A, B, C = S[:, :n, :n], S[:, :n, n:], S[:, n:, :n]
    minimal = isinstance(plant, Matrix)
    reached, seen = (
        _reach(a, b, () if minimal else exact, tolerance)
        for a, b, exact in ((A, B, given.reached), (adjoint(A), adjoint(C), given.seen))
    )
    elimination = eliminate(markov, given.infinity)
    indices = [
        stairs.indices if lost or _is_within(stairs.indices, exact) else exact
        for stairs, exact in ((reached, given.reached), (seen, given.seen))
    ]
    simpler = PlantStructure(indices[0], indices[1], elimination.infinity)
    evidence: dict[Kind, tuple[Sequence[float], Sequence[complex]]] = {
        "cancellation": ([part.share for part in lost], [part.centre for part in lost]),
        "uncontrollable": (reached.shares, reached.modes),
        "unobservable": (seen.shares, seen.modes),
        "controllability indices": (reached.shares, ()),
        "observability indices": (seen.shares, ()),
        "zero at infinity": (elimination.shares, ()),
        "relative degrees": (elimination.shares, ()),
        "decoupling matrix": ([elimination.singular_share], ()),
    }
    found, findings, divisors = list(differences(given, simpler, minimal)), [], dict[int, Poly]()
    oblong = len(given.infinity.orders) == min(plant.shape) < max(plant.shape)  # And of full rank.
    if isinstance(plant, Matrix) and oblong and all("indices" in it.kind for it in found):
        shared, divisors = _shared(plant, entries, tolerance)
        if shared:
            count, more = len(zeros_of(plant)), sum(it.factor.degree() for it in shared)
            found.insert(0, Finding("shared zero", (count,), (count + more,)))
            evidence["shared zero"] = [it.share for it in shared], [it.zero for it in shared]
    for finding in found:
        shares, modes = evidence[finding.kind]
        if modes and isinstance(plant, StateSpace) and finding.given != (n,):
            pair = plant if finding.kind == "uncontrollable" else plant.dual()
            modes = _newly_hidden(pair.A, pair.B, modes)
        distance = max(tolerance * max(shares, default=1), min(ROUNDOFF / 10, tolerance))
        upper = sorted({complex(z.real, abs(z.imag)) for z in modes}, key=lambda z: -z.real)
        findings.append(finding._replace(distance=distance, modes=tuple(upper)))
    return Survey(
        given, simpler, tuple(findings), models, n, scales, reached, seen, markov, divisors
    )
