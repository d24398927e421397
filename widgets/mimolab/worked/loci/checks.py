"""Tests of the parts of a root locus, each by another route than the one that found it."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.bivariate import GainPolynomial, distinct_balls, value_at
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import (
    Number,
    Poly,
    X,
    gcd,
    is_discrete,
    monic,
    number,
    square_free_part,
)
from ...core.algebra.rational import RationalFunction
from ...core.algebra.region import centre, refined, root_values
from ...core.algebra.roots import Roots
from ...core.systems.locus import Asymptotes, Breakaway, Crossing, Direction, Loop, passes_routh
from ...core.systems.state_space import StateSpace, direct_loop
from ...numerics.arrays import Complexes, Floats

Ranges = Sequence[tuple[float, float]]

_CLEAR = 1e-5  # A relative distance that the errors of the branches cannot explain.
_HUGE = (32, 128, 512, 2048)  # Bits. How far out the asymptotes take over depends on the plant.


def closed_loop_determinants(loop: Loop, gains: Iterable[int]) -> Iterator[RationalFunction]:
    """det(sI - A)·det(sI - A_H)·det(I + kHG) at each gain, with G and H as transfer matrices."""
    system, H = loop
    around, unit = H.transfer_matrix() @ system.transfer_matrix(), Matrix.identity(system.shape[1])
    open_loop = RationalFunction(system.A.charpoly() * H.A.charpoly(), letter=system.variable)
    return (open_loop * (unit + around * k).det() for k in gains)


def is_closed_loop(phi: GainPolynomial, loop: Loop) -> bool:
    """Whether φ is that determinant. Two polynomials in k that agree at so many gains are equal."""
    gains = range(-1, -2 - max(len(phi.by_gain), loop.plant.shape[1]), -1)
    return [*map(phi, gains)] == [*closed_loop_determinants(loop, gains)]


def are_roots(phi: GainPolynomial, gains: Floats, branches: Complexes, start: float = 0) -> bool:
    """Whether the gains rise from the start, and five rows of the branches hold the roots of φ."""
    rising = gains[0] == start and (np.diff(gains) > 0).all()
    if not rising or branches.shape != (len(gains), phi.degree):
        return False
    for row in np.linspace(0, len(gains) - 1, 5 if phi.degree else 0).astype(int):
        exact = np.array(root_values(phi.at(number(float(gains[row])))))
        misses = np.abs(exact[:, None] - branches[row])
        worst = max(misses.min(axis=0).max(), misses.min(axis=1).max())
        if not worst <= 1e-6 * (1 + np.abs(exact).max()):
            return False
    return True


def are_fixed(fixed: Roots, phi: GainPolynomial) -> bool:
    """Whether these are the roots that φ has at every gain."""
    return bool(fixed.poly == gcd(phi.at(Number(k)) for k in range(len(phi.by_gain))))


def stay_finite(phi: GainPolynomial, fixed: Roots, ends: Roots) -> bool:
    """Whether the `ends` are the roots of φ/kᵐ at k = ∞, but for those that are `fixed`."""
    return are_fixed(fixed, phi) and fixed.poly * ends.poly == monic(phi.by_gain[-1])


def go_to_infinity(phi: GainPolynomial, patterns: Sequence[Asymptotes]) -> bool:
    """Whether there is a ray for each root that has no finite end, and a root along each ray."""
    if sum(len(pattern.angles) for pattern in patterns) != phi.degree - phi.by_gain[-1].degree():
        return False
    orders = [[*alike] for _, alike in groupby(patterns, key=lambda pattern: pattern.order)]
    return all(any(_are_followed(phi, alike, bits) for bits in _HUGE) for alike in orders)


def _are_followed(phi: GainPolynomial, patterns: list[Asymptotes], bits: int) -> bool:
    """For patterns of one order a/b: at k = uᵃ with u huge, the roots are s ≈ centre + uᵇ·ray."""
    order = patterns[0].order
    a, b = order.numerator, order.denominator
    rays = [
        pattern.gain ** (1 / order) * np.exp(1j * np.radians(angle))
        for pattern in patterns
        for angle in pattern.angles
    ]

    def scaled_roots(u: Number) -> list[Any]:
        return refined((phi.at(u**a) // phi.fixed)(X * u**b), rays, b * bits + 64)

    u = Number(2) ** bits
    near = scaled_roots(u)
    if not np.allclose([complex(w) for w in near], rays, rtol=_CLEAR, atol=0):
        return False
    centres = [p.centre for p in patterns for _ in p.angles if p.centre is not None]
    if len(centres) < len(rays):
        return True
    # Doubling u stretches each root by 2ᵇ from its centre, which shows where that lies.
    stretch = (2 * u) ** b / (2**b - 1)
    found = [complex((w - v) * stretch) for w, v in zip(near, scaled_roots(2 * u), strict=True)]
    return abs(sum(found) - sum(centres)) <= _CLEAR * (1 + sum(map(abs, found)))


def _ends(stable: Ranges) -> list[float]:
    return sorted({0.0, *(end for pair in stable for end in pair)} - {math.inf})


def are_in_order(ranges: Ranges, least: float, most: float) -> bool:
    """Whether ranges lie between two bounds, one after another."""
    ends = [least, *(end for pair in ranges for end in pair), most]
    return ends == sorted(ends) and all(low < high for low, high in ranges)


def _sides(branches: Complexes, variable: str) -> NDArray[np.int_]:
    """1 for a pole that is clearly unstable, -1 for one that is clearly stable, and otherwise 0."""
    discrete = is_discrete(variable)
    excess = np.abs(branches) - 1 if discrete else branches.real
    doubt = _CLEAR * (1 if discrete else np.abs(branches))
    return np.asarray(np.sign(excess) * (np.abs(excess) > doubt), dtype=int)


def agree_with_branches(stable: Ranges, gains: Floats, branches: Complexes, variable: str) -> bool:
    """Whether the ranges hold each gain that is clearly stable, and none that is clearly not."""
    sides, claimed = _sides(branches, variable), np.zeros(len(gains), dtype=bool)
    for low, high in stable:
        claimed |= (low < gains) & (gains < high)
    wrong = np.where(claimed, (sides > 0).any(axis=1), (sides < 0).all(axis=1))
    at_an_end = np.isclose(gains[:, None], _ends(stable), rtol=1e-9, atol=0).any(axis=1)
    return not (wrong & ~at_an_end).any()


def agree_with_eigenvalues(
    stable: Ranges, system: StateSpace, H: Matrix, probes: Sequence[float] = ()
) -> bool:
    """Whether the exact closed loop is stable just inside each end, and not just outside it."""
    if not are_in_order(stable, 0, math.inf):
        return False
    ends, HC = _ends(stable), H @ system.C
    trials = [end * (1 + side * _CLEAR) for end in ends[1:] for side in (-1, 1)]
    for k in [*trials, *(probes or [2 * ends[-1] + 1])]:
        if (direct := direct_loop(system, H, gain := number(k))).det():
            A = system.A + system.B @ direct.solve(HC * -gain)
            claimed = any(low < k < high for low, high in stable)
            if passes_routh(A.charpoly(), system.discrete) != claimed:
                return False
    return True


def real_roots(p: Poly) -> list[float]:
    """The distinct real roots, in rising order."""
    return sorted(z.real for z in Roots(square_free_part(p)) if not z.imag)


def are_ill_posed(gains: Sequence[float], HD: Matrix) -> bool:
    """Whether these are the k > 0 for which -1/k is an eigenvalue of HD."""
    found = [-1 / x for x in real_roots(HD.charpoly()) if x < 0]
    return len(found) == len(gains) and np.allclose(found, gains, rtol=1e-9, atol=0)


def _vanishes(phi: GainPolynomial, point: Any, gain: Any, precision: float = 1e-12) -> bool:
    """Whether the terms of φ cancel, to the precision of floats unless a finer one is given."""
    sizes = GainPolynomial(tuple(Poly([abs(c) for c in p.coeffs()]) for p in phi.by_gain))
    value = value_at(phi.at(number(gain)), point)
    size = value_at(sizes.at(number(gain)), abs(point))
    return gain > 0 and bool(abs(value).mid() <= (precision * abs(size)).mid())


def _are_explained(states: NDArray[Any], gains: Floats, events: Sequence[float]) -> bool:
    """Whether there is an event wherever the state changes from one gain to the next."""
    changes = np.flatnonzero(np.diff(states))
    low, high = gains[changes, None] * (1 - 1e-9), gains[changes + 1, None] * (1 + 1e-9)
    return bool(((low <= events) & (events <= high)).any(axis=1).all())


def _multiple_meetings(phi: GainPolynomial) -> Iterator[Breakaway]:
    """A pair of meetings at one gain, as complex ones are, makes a double root of the discriminant.

    At each such gain, they are the roots of ∂φ/∂s at which φ vanishes too.
    """
    for factor in (factor for factor, _ in phi.factors() if factor.degree >= 4):
        discriminant = factor.resultant(factor.derivative)
        for ball in distinct_balls(discriminant.gcd(discriminant.derivative())):
            if ball.imag.is_zero() and ball.real > 0:
                mantissa, exponent = ball.real.mid().man_exp()
                gain = mantissa * Number(2) ** int(exponent)
                for point in distinct_balls(factor.at(gain).derivative()):
                    if _vanishes(factor, point.mid(), gain, 1e-45):
                        yield Breakaway(centre(point), float(gain))


def are_breakaways(
    found: Sequence[Breakaway],
    phi: GainPolynomial,
    gains: Floats,
    branches: Complexes,
    ill_posed: Sequence[float],
) -> bool:
    """Whether each is a multiple root, and none is missing, on the real axis or off it."""
    double = all(_vanishes(f, *meeting) for meeting in found for f in (phi, phi.derivative))
    mirrored = {(point.conjugate(), gain) for point, gain in found} == {*found}
    distinct = len({*found}) == len(found)
    events = [*(gain for point, gain in found if not point.imag), *ill_posed]
    real = (branches[1:].imag == 0).sum(axis=1)
    complete = all(
        any(math.isclose(k, gain) and abs(s - point) <= _CLEAR * (1 + abs(s)) for s, k in found)
        for point, gain in _multiple_meetings(phi)
    )
    explained = _are_explained(real, gains[1:], events)
    return double and mirrored and distinct and complete and explained


def are_crossings(
    found: Sequence[Crossing],
    phi: GainPolynomial,
    gains: Floats,
    branches: Complexes,
    ill_posed: Sequence[float],
    meetings: Sequence[Breakaway],
) -> bool:
    """Whether each is a root on the edge, and a branch changes sides only at one of them.

    It may also do so through infinity, or by running along the edge from one meeting to another.
    """
    on_edge = (k for z, k in meetings if not _sides(np.array([z]), phi.variable))
    discrete, events = is_discrete(phi.variable), [*(c.gain for c in found), *ill_posed, *on_edge]
    moving = GainPolynomial(tuple(p // phi.fixed for p in phi.by_gain))
    for point, gain, frequency in found:
        edge = cmath.exp(1j * frequency) if discrete else 1j * frequency
        if not (cmath.isclose(point, edge) and _vanishes(moving, point, gain)):
            return False
    if len({*found}) < len(found):
        return False
    sides = _sides(branches[1:], phi.variable).T
    return all(_are_explained(side[side != 0], gains[1:][side != 0], events) for side in sides)


def are_directions(
    found: Sequence[Direction], phi: GainPolynomial, gains: Floats, *, arriving: bool
) -> bool:
    """Whether the roots lie in these directions, far below the `gains` or, if `arriving`, above."""
    home = phi.by_gain[-1 if arriving else 0] // phi.fixed
    points = [complex(point) for point, _ in found]
    roots = np.sort(root_values(home))
    if len(points) != len(roots) or not np.allclose(np.sort(points), roots, 1e-12, 0):
        return False

    def ways(bits: int) -> list[complex]:
        power = math.frexp(gains[-1 if arriving else 1])[1] + (bits if arriving else -bits)
        precision = bits * len(phi.by_gain) + 64
        moved = refined(phi.at(Number(2) ** power) // phi.fixed, points, precision)
        steps = map(operator.sub, moved, refined(home, points, precision))
        return [complex(step / abs(step)) for step in steps]

    def agree(first: list[complex], second: list[complex]) -> bool:
        left = [*zip(points, second, strict=True)]
        for point, way in zip(points, first, strict=True):
            alike = [pair for pair in left if pair[0] == point and abs(pair[1] - way) < 1e-3]
            if not alike:
                return False
            left.remove(alike[0])
        return True

    claimed, seen = [cmath.rect(1, math.radians(angle)) for _, angle in found], None
    for bits in (24, 96, 384):  # Further and further, until the directions agree or stand still.
        before, seen = seen, ways(bits) if found else []
        if agree(seen, claimed) or (before and agree(seen, before)):
            break
    return agree(seen or [], claimed)
