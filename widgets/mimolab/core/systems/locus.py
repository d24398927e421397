"""The root locus of a closed-loop polynomial φ(s, k), for k > 0.

Only `Loop` knows of the feedback u = -kH(s)y. All else works from φ alone.

Stability can change only where a root meets the boundary or passes through infinity. Those gains
are roots of one polynomial in k. Between two of them, Routh's test at one gain decides for all.

The asymptotes come from the Newton polygon of φ. Plot the degree of each φⱼ against j. Every
falling edge of the upper hull is a balance s^a ≈ c·k^b between the largest terms, and each c gives
a star of a directions: a Butterworth pattern. A single loop has one pattern. Several loops can
have several, of different orders.

Evans's other rules assume that φ is linear in k. `Rules` has what they become when it is not. Each
works on the irreducible factors of φ, since branches of separate factors pass through each other.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count, groupby, islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from ..algebra.bivariate import GainPolynomial, distinct_balls, value_at
from ..algebra.errors import BeyondFloats
from ..algebra.matrix import Matrix, interpolate
from ..algebra.polynomial import (
    Number,
    Poly,
    X,
    disc_to_half_plane,
    even_and_odd,
    irreducible_factors,
    is_discrete,
    product,
)
from ..algebra.region import centre, positive_roots, root_values
from .state_space import StateSpace, close_loop, direct_loop, in_series


def closed_loop_polynomial(system: StateSpace, H: Matrix) -> GainPolynomial:
    """det(sI - A)·det(I + kHG(s)), interpolated from constant matrices at a few whole gains."""
    points, n = min(system.shape) + 1, system.order
    scales = ((k, direct_loop(system, H, k).det().num) for k in count())
    samples = {
        k: scale * close_loop(system, H, k).A.charpoly()
        for k, scale in islice((pair for pair in scales if pair[1]), points)
    }
    values = (p[i] for p in samples.values() for i in range(n + 1))
    solved = interpolate([*samples], Matrix.of_numbers(points, n + 1, values))
    by_gain = [Poly(list(solved[j].numbers)) for j in range(points)]
    return GainPolynomial.of(by_gain, system.variable)


class Loop(NamedTuple):
    """A `plant` under u = -kH(s)y + v, for a `compensator` H. The plant's states are first."""

    plant: StateSpace
    compensator: StateSpace

    @property
    def static(self) -> tuple[StateSpace, Matrix]:
        """The same loop round a constant: a system whose first outputs are y, and its feedback."""
        plant, H = self
        if not H.order:
            return plant, H.D
        (p, m), stack = plant.shape, Matrix.vstack
        passing = stack(Matrix.zeros(p, H.order), H.C), stack(Matrix.identity(p), H.D)
        both = in_series([plant, H.like(H.A, H.B, *passing)])
        return both, Matrix.hstack(Matrix.zeros(m, p), Matrix.identity(m))

    def polynomial(self) -> GainPolynomial:
        """det(sI - A)·det(sI - A_H)·det(I + kH(s)G(s))."""
        return closed_loop_polynomial(*self.static)

    def closed(self, gain: Number) -> StateSpace:
        """The system from v to y."""
        loop, p = close_loop(*self.static, gain), self.plant.shape[0]
        if not self.compensator.order:
            return loop
        return loop.like(loop.A, loop.B, loop.C[:p, :], loop.D[:p, :])


# The stable gains.


def boundary_polynomial(factor: GainPolynomial) -> Poly:
    """A polynomial in k that vanishes at every gain where stability may change.

    None of its roots is a stable gain. It is zero when no gain at all is.
    """
    n, result = factor.degree, factor.by_power[-1]
    if is_discrete(factor.variable):
        factor = GainPolynomial.of([disc_to_half_plane(p, n) for p in factor.by_gain])
        # The leading coefficient is now the value at z = -1.
        result *= factor.by_power[n] if factor.degree == n else 0
    if not result or n == 1:
        return result * factor.by_power[0]
    # The even and odd parts have a common root just when some roots are s and -s.
    even, odd = zip(*map(even_and_odd, factor.by_gain), strict=True)
    return result * factor.by_power[0] * GainPolynomial.of(even).resultant(GainPolynomial.of(odd))


def _simple_between(low: Number, high: Number) -> Number:
    """A number with a short binary expansion strictly between two others."""
    scale = 1
    while (high - low) * scale <= 1:
        scale *= 2
    return Number((low * scale).floor() + 1, scale)


def gain_ranges(critical: Poly) -> list[tuple[float, float, Number]]:
    """Cut k > 0 at the roots of `critical`. Gives each piece's ends and a gain inside it."""
    zero = Number(0)
    cuts = [(zero, zero), *(positive_roots(critical) if critical else [])]
    ends = [float((low + high) / 2) for low, high in cuts] + [math.inf]
    inner = [_simple_between(a[1], b[0]) for a, b in pairwise(cuts)]
    inner.append(Number(cuts[-1][1].floor() + 1))
    return [(low, high, gain) for (low, high), gain in zip(pairwise(ends), inner, strict=True)]


def positive_gains(p: Poly) -> tuple[float, ...]:
    """The distinct positive roots of a polynomial in k, in rising order."""
    return tuple(low for low, _, _ in gain_ranges(p)[1:])


def passes_routh(p: Poly, discrete: bool) -> bool:
    """Routh's test of stability, as Euclid's algorithm on the even and odd parts."""
    n = p.degree()
    if discrete:
        p = disc_to_half_plane(p, n)
    upper = (p + (-1) ** n * p(-X)) / 2
    lower = p - upper
    for degree in range(n, 0, -1):
        if upper[degree] * lower[degree - 1] <= 0:
            return False
        upper, lower = lower, upper % lower
    return True


def moving_factors(phi: GainPolynomial) -> list[tuple[GainPolynomial, int]]:
    """The irreducible factors that contain both s and k, with their multiplicities."""
    return [(factor, times) for factor, times in phi.factors() if len(factor.by_gain) > 1]


def boundary_of(phi: GainPolynomial, factors: Iterable[GainPolynomial]) -> Poly:
    """The boundary polynomial of a whole loop, from its moving factors."""
    return phi.by_power[-1] * product(map(boundary_polynomial, factors))


def stable_ranges(phi: GainPolynomial, boundary: Poly) -> tuple[tuple[float, float], ...]:
    """The open intervals of k > 0 in which φ is stable."""
    ranges, discrete = gain_ranges(boundary) if boundary else [], is_discrete(phi.variable)
    return tuple((low, high) for low, high, k in ranges if passes_routh(phi.at(k), discrete))


# The asymptotes.


@dataclass(frozen=True)
class Asymptotes:
    """One pattern: a branch for each of the `angles` (in degrees), with |s| ≈ (gain·k)^(1/order).

    The rays start at `centre`. It is None when the branches take these directions but drift away
    from every straight line.
    """

    order: Fraction
    gain: float
    angles: tuple[float, ...]
    centre: complex | None


def _edges(factor: GainPolynomial) -> Iterator[tuple[int, int, Fraction]]:
    """The two ends of each falling edge, and the degree that it loses for each power of k."""
    degrees = {j: p.degree() for j, p in enumerate(factor.by_gain) if p}
    start = max(j for j, degree in degrees.items() if degree == factor.degree)
    while later := {
        j: Fraction(degrees[start] - d, j - start) for j, d in degrees.items() if j > start
    }:
        order = min(later.values())
        end = max(j for j, fall in later.items() if fall == order)
        yield start, end, order
        start = end


def _taylor(p: Poly, n: int) -> Poly:
    for i in range(1, n + 1):
        p = p.derivative() / i
    return p


def _centres(
    layers: list[Poly], balance: Poly, times: int, t: complex, order: Fraction
) -> list[complex | None]:
    """The centres of the patterns that belong to a root t of `balance`, which occurs `times` times.

    With t = k/s^order, φ is the sum of layers[l](t)/s^(l/b). Putting t + x/s for t leaves a
    polynomial in x, provided that all larger terms vanish, and then the centre is -x/(order·t).
    """
    if not t:  # It is too small for a float.
        raise BeyondFloats
    b = order.denominator
    for level, layer in enumerate(layers[: b * times]):
        if any(_taylor(layer, n) % balance for n in range(-((level - b * times) // b))):
            return [None] * times
    exact = [_taylor(layers[b * i], times - i) % balance for i in range(times + 1)]
    if balance.degree() == 1:
        shifts = root_values(Poly([p[0] for p in reversed(exact)]))
    else:
        size = max(abs(c) for p in exact for c in p.coeffs())  # Unscaled, they may pass 1e308.
        values = [sum(float(c / size) * t**i for i, c in enumerate(p.coeffs())) for p in exact]
        shifts = np.roots(values).tolist()
    return [_tidy(-x / (float(order) * t)) for x in shifts]


def _tidy(z: complex) -> complex:
    return complex(*(x if abs(x) > 1e-12 * abs(z) else 0.0 for x in (z.real, z.imag)))


def asymptotes(factor: GainPolynomial) -> Iterator[Asymptotes]:
    """The patterns of one factor of the closed-loop polynomial."""
    for start, end, order in _edges(factor):
        a, b = order.numerator, order.denominator
        top = b * factor.by_gain[start].degree() + a * start
        layers = []
        for weight in range(top, top - (end - start) - 1, -1):
            powers = (divmod(weight - a * j, b) for j in range(len(factor.by_gain)))
            terms = zip(factor.by_gain, powers, strict=True)
            layers.append(Poly([p[i] if i >= 0 and not rest else 0 for p, (i, rest) in terms]))
        # The top layer is t^start times a polynomial in t^b, whose roots are 1/c.
        for balance, times in irreducible_factors(Poly(layers[0].coeffs()[start::b])):
            for root in root_values(balance):
                turn = -math.degrees(cmath.phase(root))
                angles = sorted(round((turn + 360 * i) / a, 9) % 360 for i in range(a))
                t = root ** (1 / b)
                for origin in _centres(layers, balance(X**b), times, t, order):
                    yield Asymptotes(order, 1 / abs(t), tuple(angles), origin)


# The other rules.

Factors = Sequence[tuple[GainPolynomial, int]]


class Segment(NamedTuple):
    """A stretch of the real axis, on which each point is a pole at so many gains, its `visits`."""

    low: float
    high: float
    visits: int


class Breakaway(NamedTuple):
    """Branches meet at a `point`, which is a float if it is real, at this `gain`."""

    point: complex
    gain: float


class Direction(NamedTuple):
    """Next to a `point`, a branch lies at this `angle` from it, in degrees from -180 to 180."""

    point: complex
    angle: float


class Crossing(NamedTuple):
    """At this `gain` a pole is at `point`, on the edge of stability, with this `frequency`."""

    point: complex
    gain: float
    frequency: float


def _plain(point: complex) -> complex:
    return point if point.imag else point.real


def _turning_polynomial(factor: GainPolynomial) -> Poly:
    """It vanishes where φ(s, ·) has a double root, or loses degree."""
    return factor.swapped.resultant(factor.swapped.derivative)


def _divided_out(p: Poly, factor: Poly) -> tuple[int, Poly]:
    times = 0
    while not p % factor:
        times, p = times + 1, p // factor
    return times, p


def _angles(terms: dict[int, tuple[int, Any]]) -> Iterator[float]:
    """The directions of the small roots x of a sum of terms c·x^v·k^j, given as {j: (v, c)}."""
    start = 0
    while top := terms[start][0]:
        falls = {j: Fraction(top - v, j - start) for j, (v, _) in terms.items() if j > start}
        edge = [start, *(j for j, fall in falls.items() if fall == max(falls.values()))]
        (_, first), (bottom, last) = terms[start], terms[edge[-1]]
        size = abs(last / first) ** (1 / (top - bottom))  # In this unit, floats hold the roots.
        balance = np.zeros(top - bottom + 1, dtype=complex)
        for v, c in map(terms.__getitem__, edge):
            balance[top - v] = centre(c / first / size ** (top - v))
        for t in np.roots(balance if balance.imag.any() else balance.real):
            angle = round(math.degrees(cmath.phase(t)), 9) + 0.0
            yield 180.0 if angle == -180 else angle
        start = edge[-1]


def _crossings(factor: GainPolynomial) -> Iterator[Crossing]:
    discrete = is_discrete(factor.variable)
    for point, frequency in ((1, 0.0), (-1, math.pi)) if discrete else ((0, 0.0),):
        for k in positive_gains(factor.swapped.at(Number(point))):
            yield Crossing(float(point), k, frequency)
    parts = [disc_to_half_plane(p, factor.degree) if discrete else p for p in factor.by_gain]
    even, odd = map(GainPolynomial.of, zip(*map(even_and_odd, parts), strict=True))
    if even.by_gain and odd.by_gain:  # Otherwise the roots are mirror images at every gain.
        for square, k in even.common_roots(odd):
            if not square.imag and square.real < 0:
                w = math.sqrt(-square.real)
                upper = (1 + 1j * w) / (1 - 1j * w) if discrete else complex(0, w)
                yield Crossing(upper, k, 2 * math.atan(w) if discrete else w)


class Rules:
    """What each rule finds for one φ, worked out when it is first asked for."""

    def __init__(self, phi: GainPolynomial, factors: Factors) -> None:
        self.phi, self.factors = phi, factors

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The parts of the real axis that lie on the locus, from left to right.

        A point s is visited once for each positive root k of φ(s, k). That number changes only at
        a start, at an end, or at a root of the discriminant in k, where a branch turns back.
        """
        factors = self.factors
        cuts = product(f.by_gain[0] * _turning_polynomial(f) for f, _ in factors)
        left = [(-high or 0.0, -low or 0.0, -x) for low, high, x in gain_ranges(cuts(-X))[::-1]]

        def visits(piece: tuple[float, float, Number]) -> int:
            return sum(times * len(positive_roots(f.swapped.at(piece[2]))) for f, times in factors)

        runs = ((count, [*run]) for count, run in groupby([*left, *gain_ranges(cuts)], visits))
        return tuple(Segment(run[0][0], run[-1][1], count) for count, run in runs if count)

    @cached_property
    def breakaways(self) -> tuple[Breakaway, ...]:
        """Branches meet where φ and ∂φ/∂s both vanish. These points come by rising gain."""
        pairs = (pair for f, _ in self.factors for pair in f.common_roots(f.derivative))
        found = {(k, s.real, -s.imag) for s, k in pairs}
        return tuple(Breakaway(_plain(complex(x, -y)), k) for k, x, y in sorted(found))

    @cached_property
    def departures(self) -> tuple[Direction, ...]:
        """Near a start p, the Newton polygon of φ(p + x, k) gives x ≈ t·k^(b/a), along t."""
        return self._directions(1)

    @cached_property
    def arrivals(self) -> tuple[Direction, ...]:
        """A finite end is a start for the gain 1/k."""
        return self._directions(-1)

    def _directions(self, power: int) -> tuple[Direction, ...]:
        found = []
        for factor, times in self.factors:
            by_gain = factor.by_gain[::power]
            for q, _ in irreducible_factors(by_gain[0]):
                parts = [(j, *_divided_out(p, q)) for j, p in enumerate(by_gain) if p]
                for root in distinct_balls(q):
                    slope = value_at(q.derivative(), root)
                    terms = {j: (v, value_at(rest, root) * slope**v) for j, v, rest in parts}
                    found += [Direction(_plain(centre(root)), a) for a in _angles(terms)] * times
        return tuple(sorted(found, key=lambda d: (d.point.real, -d.point.imag, -d.angle)))

    @cached_property
    def crossings(self) -> tuple[Crossing, ...]:
        """φ(jω, k) vanishes when its even and odd parts do. A pair is given by its upper pole."""
        found = {crossing for factor, _ in self.factors for crossing in _crossings(factor)}
        return tuple(sorted(found, key=lambda crossing: crossing[1:]))
