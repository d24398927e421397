"""Poles for a design that was given none.

A small plant with poles near 1 gets those of the books: -1, -2, -3, … or 0.5, 0.4, 0.3, …. Any
other gets a short decimal beside each of its own, mirrored if that is unstable. The gain grows
like the product of the distances that the poles move, so only this keeps it of a usable size.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, islice

import numpy as np

from ..algebra import rounding
from ..algebra.matrix import Matrix
from ..algebra.polynomial import (
    ONE,
    Poly,
    X,
    fraction,
    irreducible_factors,
    number,
    product,
    real_factor,
)
from ..algebra.region import Region
from ..algebra.roots import Roots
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


def _lacks(p: Poly, factor: Poly, exact: bool) -> bool:
    return bool(p % factor if exact else rounding.divided(p, factor)[1])


class _Chooser:
    """Picks distinct short decimals, each a little faster than a mode of the plant.

    A pole moves by up to half its rate in a small plant, and by less in a large one. `caution`
    divides that share.
    """

    def __init__(
        self, system: StateSpace, avoid: Roots, least: float = 0, caution: int = 1
    ) -> None:
        self.system, self.least = system, least
        self.taken, self.exact = avoid.polynomial.num, avoid.exact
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
        factor = next(factor for factor in factors if _lacks(self.taken, factor, self.exact))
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
        free = (pole for pole in points if _lacks(avoided, X - number(pole), avoid.exact))
        return list(islice(free, how_many))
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
