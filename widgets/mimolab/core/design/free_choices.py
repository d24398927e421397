"""What the theory leaves free: poles for a design that was given none, and small gains.

A small plant with poles near 1 gets those of the books: -1, -2, -3, … or 0.5, 0.4, 0.3, …. Any
other gets a short decimal beside each of its own, mirrored if that is unstable. The gain grows
like the product of the distances that the poles move, so only this keeps it of a usable size.

Several inputs leave the eigenvectors free too. A pole λ of D - FS has a latent vector v, and F must
take the eigenvector S(λ)v to the input D(λ)v. Any vectors whose eigenvectors are independent will
do, and they decide F. They are chosen in floats, each in turn to add the least to the gain. Then
they are rounded, and F is solved for exactly. Remainders modulo the factor of λ stand for values at
λ, so that all stays rational.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, islice
from math import inf, pi
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.matrix import Matrix
from ..algebra.polynomial import (
    ONE,
    Number,
    Poly,
    X,
    fraction,
    height,
    irreducible_factors,
    is_discrete,
    number,
    product,
    real_factor,
)
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..algebra.rounding import largest_ratio
from ..systems.row_spaces import spans
from ..systems.state_space import StateSpace


def natural_speed(system: StateSpace) -> Fraction:
    """The power of ten nearest to the plant's fastest pole; 1 when all its poles are 0."""
    fastest = np.abs(system.eigenvalues.values).max(initial=0)
    # The offset keeps poles up to 5 in the decade of 1.
    return Fraction(10) ** int(np.floor(np.log10(fastest) + 0.3)) if fastest else Fraction(1)


_TEXTBOOK_ORDER = 8
_NEGLIGIBLE = 1e-9  # A mode this much slower than the fastest counts as an integrator.
_SLACK = Fraction(10**9 + 1, 10**9)  # Keeps a float just below 0.02 from passing for less.


def _paced(region: Region, speed: Fraction, first: int) -> Iterator[Fraction]:
    """Simple real numbers in a region. An unbounded one is paced out, from the `first` pace on."""
    lows = [bound.level for bound in region.bounds if bound.side > 0]
    highs = [bound.level for bound in region.bounds if bound.side < 0]
    if not lows and region.bounds[0].measure == "modulus":
        lows = [Fraction(0)]
    if lows and highs:
        tenths = (Fraction(k, 10) for k in (5, 4, 3, 2, 1, 6))
        shares = chain(tenths, (Fraction(1, k) for k in count(11)))
        return (lows[0] + (highs[0] - lows[0]) * share for share in shares)
    edge, pace = (lows[0], speed) if lows else (highs[0], -speed)
    return (edge + k * pace for k in count(first))


def _rate(mode: complex, discrete: bool) -> float:
    """How far inside the stable region a real pole lies that is as fast as a mode."""
    if not discrete:
        return abs(mode)
    if not mode:
        return 1.0
    return -math.expm1(-abs(cmath.log(mode if mode.imag else abs(mode))))


def _rates(system: StateSpace, modes: Sequence[complex]) -> list[float]:
    """The rate of each mode. Integrators have none, and get multiples of the slowest rate."""
    every = [_rate(mode, system.discrete) for mode in system.eigenvalues]
    typed = [rate for rate in every if rate and float(f"{rate:.6g}") == rate]  # No noise is short.
    least = min([*typed, *(x for x in every if x > max(every) * _NEGLIGIBLE)], default=None)
    pace = least or _crossover(system)
    borrowed = (k * pace for k in count(2 if least else 1))
    rates = (_rate(mode, system.discrete) for mode in modes)
    return [rate if rate >= pace else next(borrowed) for rate in rates]


def _crossover(system: StateSpace) -> float:
    """A rate for a plant that only integrates. In discrete time its gain tells the sampling."""
    if not system.discrete:
        return 1.0
    step, reach, rate = system.A - Matrix.identity(system.order), system.B, 0.0
    for k in range(1, system.order + 1):
        size = max(map(abs, (system.C @ reach).numbers), default=0)
        rate, reach = max(rate, float(min(size, 1)) ** (1 / k)), step @ reach
    return min(rate, 0.5) or 0.5


def is_textbook(system: StateSpace) -> bool:
    """Whether -1, -2, -3, … (or 0.5, 0.4, 0.3, …) are near the poles of a small, plain plant."""
    rates = [rate for mode in system.eigenvalues if (rate := _rate(mode, system.discrete))]
    rates = rates or [_crossover(system)]
    low, high = (0.099, 1) if system.discrete else (0.2, 5.01)
    is_plain = system.order <= _TEXTBOOK_ORDER and all(low <= rate <= high for rate in rates)
    return is_plain and (system.discrete or natural_speed(system) == 1)


def _decimals(low: float, high: float) -> Iterator[Fraction]:
    """The decimals above `low` and up to `high`, the shortest first."""
    start, end = (Fraction(x) * _SLACK for x in (low, high))
    for exponent in count(math.floor(math.log10(end)), -1):
        unit = Fraction(10) ** exponent
        yield from (k * unit for k in range(start // unit + 1, end // unit + 1))


class _Chooser:
    """Picks distinct short decimals, each a little faster than a mode of the plant.

    A pole moves by up to half its rate in a small plant, and by less in a large one. `caution`
    divides that share.
    """

    def __init__(
        self, system: StateSpace, avoid: Roots, least: float = 0, caution: int = 1
    ) -> None:
        self.system, self.least = system, least
        self.taken = avoid.polynomial.num
        self.reach = 1 + min(0.5, 10 / max(system.order, 1) ** 2) / caution
        is_small = system.order <= _TEXTBOOK_ORDER and not system.discrete
        self.whole = is_small and caution == 1 and system.A.charpoly().denom() == 1

    def _margins(self, rate: float) -> Iterator[Fraction]:
        """Distances from the edge of the stable region, the best first."""
        rate = max(rate, self.least)
        if self.system.discrete:
            rate = max(min(rate, 0.99 / self.reach), self.least)
            return _decimals(rate, min(rate * self.reach, 1))
        if self.whole and rate < 10:
            return map(Fraction, count(math.floor(rate * _SLACK) + 1))
        return _decimals(rate, rate * self.reach)

    def _take(self, factors: Iterable[Poly]) -> Poly:
        factor = next(factor for factor in factors if self.taken % factor)
        self.taken *= factor
        return factor

    def real(self, mode: complex, rate: float) -> Poly:
        """The factor for a real pole."""
        sign = -1 if mode.real < 0 and not mode.imag else 1
        margins = self._margins(rate)
        poles = (sign * (1 - m) if self.system.discrete else -m for m in margins)
        return self._take(X - number(pole) for pole in poles)

    def pair(self, mode: complex) -> Poly:
        """The factor for a complex pair of the same frequency, and no worse damped."""
        discrete = self.system.discrete
        exponent = cmath.log(mode) if discrete else mode
        decay = max(abs(exponent.real), abs(exponent.imag) * (self.reach - 1))
        margins = self._margins(-math.expm1(-decay) if discrete else decay)
        return self._take(self._pair_at(margin, exponent.imag) for margin in margins)

    def beside(self, modes: Sequence[complex], extra: Sequence[complex] = ()) -> Roots:
        """A pole like each of the `modes`, and a real one as fast as each `extra` mode."""
        pairs = [self.pair(mode) for mode in modes if mode.imag > 0]
        rest = [*(mode for mode in modes if not mode.imag), *extra]
        reals = map(self.real, rest, _rates(self.system, rest))
        return Roots(product([*pairs, *reals]), self.system.variable)

    def _pair_at(self, margin: Fraction, frequency: float) -> Poly:
        discrete = self.system.discrete
        pole = cmath.rect(1 - margin, frequency) if discrete else complex(-margin, frequency)
        places = next(k for k in count(-20) if round(margin, k) == margin) + discrete
        x, y = (number(round(Fraction(part), places)) for part in (pole.real, pole.imag))
        return real_factor(x, y or number(Fraction(10) ** -places))


def _own_modes(system: StateSpace, how_many: int, avoid: Roots) -> list[complex]:
    """The modes to be moved, the slowest first. If not all are, those to `avoid` are staying."""
    every = system.eigenvalues
    moving = every.without(avoid) if how_many < len(every) else every
    modes = [*(moving or every)] or [int(system.discrete)]
    return sorted(modes, key=lambda mode: _rate(mode, system.discrete))


def _spread(modes: Sequence[complex], how_many: int) -> list[complex]:
    """So many modes: all of them as often as they fit, and then some that are evenly spaced."""
    rounds, rest = divmod(how_many, len(modes))
    return [*modes] * rounds + [modes[len(modes) * (2 * k + 1) // (2 * rest)] for k in range(rest)]


def _least_rate(region: Region, discrete: bool) -> float | None:
    """The rate that a region demands, if it is the stable one with a margin."""
    bound, *others = region.bounds
    if others or bound.side > 0 or (bound.measure == "modulus") != discrete:
        return None
    return max(float(discrete - bound.level), 0.0)


def default_poles(
    system: StateSpace, how_many: int, avoid: Roots, region: Region | None = None, first: int = 1
) -> list[Fraction]:
    """Distinct real poles near the plant's own, none of which cancels `avoid`.

    They lie in the region, which is the stable one unless given. A textbook plant gets the usual
    whole numbers, from the `first` on.

    >>> default_poles(StateSpace("-0.014, 0; 0, -2.84", "1; 1"), 2, Roots())
    [Fraction(-1, 50), Fraction(-3, 1)]
    """
    region = region or Region.stable(system.discrete)
    least = _least_rate(region, system.discrete)
    if least is None or is_textbook(system):
        points, avoided = _paced(region, natural_speed(system), first), avoid.polynomial.num
        return list(islice((pole for pole in points if avoided(number(pole))), how_many))
    chooser = _Chooser(system, avoid, least)
    modes = _spread(_own_modes(system, how_many, avoid), how_many)
    pairs = zip(modes, _rates(system, modes), strict=True)
    return [fraction(-chooser.real(mode, rate)[0]) for mode, rate in pairs]


def nearby_poles(system: StateSpace, how_many: int, avoid: Roots) -> Roots:
    """Default poles for a design that takes them all in one list, so that pairs can stay pairs."""
    modes = _own_modes(system, how_many, avoid)
    if how_many < len(modes) or is_textbook(system):
        return Roots(default_poles(system, how_many, avoid), system.variable)
    return _Chooser(system, avoid).beside(modes, _spread(modes, how_many - len(modes)))


def cautious_poles(system: StateSpace, at_most: int, avoid: Roots) -> Iterator[Roots]:
    """Poles for a design that cannot place all: ever nearer to the plant's slowest modes."""
    modes: list[complex] = []
    for mode in _own_modes(system, system.order, avoid):
        together = [mode, mode.conjugate()] if mode.imag else [mode]
        if mode.imag >= 0 and len(modes) + len(together) <= at_most:
            modes += together
    for power in range(4):
        yield _Chooser(system, avoid, caution=10**power).beside(modes)


def brisk_poles(system: StateSpace, how_many: int, avoid: Roots, region: Region) -> Roots:
    """Default poles that are, on the whole, no slower than those of the plant."""
    mean = np.abs(system.eigenvalues.values).sum() / max(system.order, 1)
    first = max(math.ceil(mean / float(natural_speed(system)) - 1e-9), 1)
    return Roots(default_poles(system, how_many, avoid, region, first), system.variable)


def default_groups(system: StateSpace, sizes: Sequence[int], avoid: Roots) -> list[Roots]:
    """Default poles in groups of these sizes."""
    poles = default_poles(system, sum(sizes), avoid)
    return [Roots(poles[span], system.variable) for span in spans(sizes)]


def factors_by_degree(p: Poly) -> dict[int, Poly]:
    """A monic rational factor of each degree that has one, made of the simplest irreducibles.

    >>> sorted(factors_by_degree(Roots("(s^2 + 1)(s^3 - 2)").poly))
    [0, 2, 3, 5]
    """
    found = {0: ONE}
    for factor, times in irreducible_factors(p):
        for _ in range(times):
            found = {degree + factor.degree(): q * factor for degree, q in found.items()} | found
    return found


# Small gains.

_Floats: TypeAlias = NDArray[np.float64]
_TIDY_BITS = 24
_SWEEPS = 3
_PLACES = 3


def largest_gain(K: Matrix) -> float:
    """The size of the largest entry. For a transfer matrix it is the peak over frequency.

    >>> largest_gain(Matrix("2, -5")), largest_gain(Matrix("1/(s^2 + 0.1s + 1)")) > 10
    (5.0, True)
    """
    at_infinity = max((_size(x) for x in K.coefficient(0).numbers), default=0.0)
    if K.is_constant:
        return at_infinity
    discrete, poles = is_discrete(K.variable), Roots(K.denominator)
    if poles.on_boundary(Region.stable(discrete)) or not (K.is_proper or discrete):
        return inf
    points = _frequency_points(poles, discrete)
    peak = max(largest_ratio(p, K.den, points) for row in K.nums for p in row)
    return peak if discrete else max(peak, at_infinity)


def _size(x: Number) -> float:
    return float(abs(x)) if abs(x) < 10**300 else inf


def _frequency_points(poles: Roots, discrete: bool) -> list[complex]:
    """Points of the stability boundary: a logarithmic grid, and those nearest to the poles."""
    rates = np.log(poles.values[poles.values != 0]) if discrete else poles.values
    corners = np.append(np.abs(rates), [pi] * discrete)
    grid = np.geomspace(corners.min() / 10, pi if discrete else corners.max() * 10, 120)
    frequencies = np.concatenate([[0], grid, corners, np.abs(rates.imag)])
    return list(np.exp(1j * frequencies) if discrete else 1j * frequencies)


def is_measured(system: StateSpace) -> bool:
    """Whether a model is exact, and not in the whole numbers of a book."""
    return system.exact and any(x.q != 1 for x in system.A.numbers)


def is_worth_shrinking(K: Matrix, system: StateSpace) -> bool:
    """Whether a gain for measured data is too long to be followed by hand in any case."""
    is_long = any(height(p) > _TIDY_BITS for row in K.nums for p in row)
    return is_long and K.exact and is_measured(system)


def stays_near(system: StateSpace, determinant: Poly) -> bool:
    """Whether two thirds of the modes, mirrored if unstable, have one of these poles close by."""
    A = np.array([_size(x) * (1 if x > 0 else -1) for x in system.A.numbers])
    if not np.isfinite(A).all():
        return False
    edge, poles = int(system.discrete), Roots(determinant).values
    modes = np.linalg.eigvals(A.reshape(system.A.shape))
    if system.discrete:
        modes = modes / np.maximum(abs(modes), 1) ** 2
    else:
        modes = -abs(modes.real) + 1j * modes.imag
    rates = abs(modes - edge)
    distances = abs(modes[:, None] - poles).min(axis=1)
    is_integrator = rates < abs(poles - edge).min() / 100
    return bool(3 * ((distances <= 0.6 * rates) | is_integrator).sum() >= 2 * len(poles))


def is_much_smaller(K: Matrix, other: Matrix) -> bool:
    """Whether a gain is enough smaller than another to make up for a longer derivation."""
    return 4 * largest_gain(K) < largest_gain(other)


class _Pole(NamedTuple):
    """The pairs [input; eigenvector] that a factor allows, with a column for each of its roots.

    Each row of `basis` is one of them, written out, and `floats` holds the same as matrices.
    """

    basis: Matrix
    floats: _Floats

    @staticmethod
    def of(signals: Matrix, factor: Poly) -> _Pole:
        (rows, inputs), k = signals.shape, factor.degree()
        columns = [[p % factor for p in column] for column in signals.T.nums]
        rests = (p * X**e % factor for column in columns for e in range(k) for p in column)
        spanning = Matrix.of_numbers(inputs * k, rows * k, (p[e] for p in rests for e in range(k)))
        basis = spanning.echelon()[0]
        floats = np.array([float(x) for x in basis.numbers]).reshape(-1, rows, k)
        if k == 2:  # From the coefficients of 1 and s to real and imaginary parts.
            centre = float(-factor[1] / 2)
            floats = floats @ [[1, 0], [centre, abs(float(factor[0]) - centre**2) ** 0.5]]
        return _Pole(basis, floats)

    def pair(self, weights: _Floats) -> Matrix:
        """The exact pair that has these weights, once they are rounded."""
        short = (number(round(Fraction(x), _PLACES)) for x in weights / abs(weights).max())
        flat = Matrix.of_numbers(1, len(weights), short) @ self.basis
        _, rows, columns = self.floats.shape
        return Matrix.of_numbers(rows, columns, flat.numbers)


def _cheapest(pole: _Pole, others: Sequence[_Floats], inputs: int) -> _Floats:
    """The weights for which the input that is still needed is least, per unit of new direction."""
    known = np.hstack([np.zeros((pole.floats.shape[1], 0)), *others])
    inverse = np.linalg.pinv(known[inputs:])
    rest = pole.floats - known @ inverse @ pole.floats[:, inputs:]
    cut = inputs * rest.shape[2]
    Q, R = np.linalg.qr(rest.reshape(len(rest), -1).T)
    best = np.linalg.svd(Q[cut:], full_matrices=False)[2][0]
    weights: _Floats = np.linalg.lstsq(R, best, rcond=None)[0]
    return weights


def small_gain(S: Matrix, D: Matrix, determinant: Poly) -> Matrix | None:
    """A small F for which D - FS has these poles. None if they need Jordan chains, or are long."""
    factors = [f for f, times in irreducible_factors(determinant) for _ in range(times)]
    if any(f.degree() > 2 for f in factors):
        return None
    inputs, signals = D.shape[0], Matrix.vstack(D, S)
    weights: dict[int, _Floats] = {}
    pairs: dict[int, _Floats] = {}
    try:
        poles = [_Pole.of(signals, factor) for factor in factors]
        with np.errstate(all="raise", under="ignore"):
            for i, pole in [*enumerate(poles)] * _SWEEPS:
                weights[i] = _cheapest(pole, [x for j, x in pairs.items() if j != i], inputs)
                pair = np.tensordot(weights[i], pole.floats, 1)
                pairs[i] = pair / np.linalg.norm(pair[inputs:])
    except (ArithmeticError, np.linalg.LinAlgError):
        return None
    chosen = Matrix.hstack(*(pole.pair(weights[i]) for i, pole in enumerate(poles)))
    if chosen[inputs:].rank() < determinant.degree():
        return None
    return chosen[inputs:].solve_left(chosen[:inputs])
