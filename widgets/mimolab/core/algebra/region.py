"""Open regions of the complex plane, and exact decisions about where certified roots lie.

A region is bounded by vertical lines and circles about the origin.

FLINT encloses each root in a ball. Balls can prove that a root is off a boundary but never that
it is on one, so those roots are first counted algebraically. The balls then shrink until no more
of them touch the boundary than that count.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any, Literal

from flint import acb, acb_poly, arb, arb_poly, ctx

from . import rounding
from .checkpoints import checkpoint
from .errors import BeyondFloats, InputError, quoted
from .notation import notation
from .polynomial import (
    ONE,
    Number,
    Poly,
    X,
    disc_to_half_plane,
    even_and_odd,
    fraction,
    is_discrete,
    number,
    square_free_part,
)


@dataclass(frozen=True)
class Bound:
    """Re s (or |s|) lies below `level` when `side` is -1, and above it when `side` is 1."""

    measure: Literal["real", "modulus"]
    side: int
    level: Fraction

    @property
    def opposite(self) -> Bound:
        """The other side of the same line or circle."""
        return Bound(self.measure, -self.side, self.level)


def _level(value: object) -> Fraction:
    level = notation.scalar(value)
    if not level.is_constant:
        raise InputError(f"a region is bounded by numbers, and {quoted(level)} is not one")
    return fraction(level.num[0])


def _between(measure: Literal["real", "modulus"], low: object, high: object) -> Region:
    lower, upper = _level(low), _level(high)
    if lower >= upper:
        raise InputError(f"the region is empty, because {lower} is not less than {upper}")
    return Region((Bound(measure, 1, lower), Bound(measure, -1, upper)))


@dataclass(frozen=True, repr=False)
class Region:
    """An open region, symmetric about the real axis. Its boundary is not part of it.

    >>> Region.strip(-3, "-1/2")
    Region(Re s > -3 and Re s < -1/2)
    """

    bounds: tuple[Bound, ...]

    @staticmethod
    def left_of(abscissa: object) -> Region:
        """The half plane Re s < abscissa."""
        return Region((Bound("real", -1, _level(abscissa)),))

    @staticmethod
    def right_of(abscissa: object) -> Region:
        """The half plane Re s > abscissa."""
        return Region((Bound("real", 1, _level(abscissa)),))

    @staticmethod
    def strip(left: object, right: object) -> Region:
        """The strip left < Re s < right."""
        return _between("real", left, right)

    @staticmethod
    def disc(radius: object = 1) -> Region:
        """The disc |z| < radius."""
        return Region(_between("modulus", 0, radius).bounds[1:])

    @staticmethod
    def beyond(radius: object = 1) -> Region:
        """The outside of a disc, |z| > radius."""
        if _level(radius) < 0:
            raise InputError("a radius cannot be negative")
        return Region((Bound("modulus", 1, _level(radius)),))

    @staticmethod
    def annulus(inner: object, outer: object) -> Region:
        """The ring inner < |z| < outer."""
        if _level(inner) < 0:
            raise InputError("a radius cannot be negative")
        return _between("modulus", inner, outer)

    @staticmethod
    def stable(discrete: bool = False) -> Region:
        """The left half plane, or the unit disc in discrete time."""
        return Region.disc(1) if discrete else Region.left_of(0)

    def __contains__(self, point: complex) -> bool:
        """Decided exactly, with a float read as its shortest decimal."""
        x, y = _level(point.real), _level(point.imag)
        return all(
            bound.side * (x - bound.level) > 0
            if bound.measure == "real"
            else bound.side * (x * x + y * y - bound.level**2) > 0
            for bound in self.bounds
        )

    def __str__(self) -> str:
        return notation.write(self)

    def __repr__(self) -> str:
        return f"Region({self})"


def read_region(region: object, variable: str = "s") -> Region:
    """The given region, or for None the stable one of the variable."""
    if region is None:
        return Region.stable(is_discrete(variable))
    if not isinstance(region, Region):
        cause = f"{quoted(region)} is not a Region such as Region.left_of(-1) or Region.disc(0.9)"
        raise InputError(cause, name="region")
    return region


_BITS = 64


class Root(complex):
    """A float that remembers the ball it came from, which holds no other root of its factor."""

    ball: Any

    def __eq__(self, other: object) -> bool:
        apart = isinstance(other, Root) and not self.ball.overlaps(other.ball)
        return not apart and complex.__eq__(self, other)

    __hash__ = complex.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return complex, (self.real, self.imag)


def distance(a: complex, b: complex) -> Any:
    """How far apart two roots are, even when their floats are the same."""
    first, second = (z.ball if isinstance(z, Root) else acb(z) for z in (a, b))
    return abs(first - second).mid()


def _balls(p: Poly, bits: int = _BITS) -> list[Any]:
    checkpoint()
    with ctx.workprec(bits):
        roots: list[Any] = p.numer().complex_roots()
    return [ball for ball, times in roots for _ in range(times)]


def centre(ball: Any) -> complex:
    """A ball as a float. A part that may be 0 is 0."""
    return complex(*(0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag)))


def _value(ball: Any) -> complex:
    root = Root(centre(ball))
    root.ball = ball
    return root


def _rational_value(root: Number) -> complex:
    try:
        return complex(float(root))
    except OverflowError:
        raise BeyondFloats from None


def root_values(p: Poly) -> list[complex]:
    """The roots with their multiplicities, correct to the precision of a float."""
    if p.degree() == 1:
        return [_rational_value(-p[0] / p[1])]
    return [_value(ball) for ball in _balls(p)]


def _count_on_boundary(factor: Poly, bound: Bound) -> int:
    """How many roots of an irreducible polynomial of degree 2 or more lie on a boundary."""
    level = number(bound.level)
    if bound.measure == "real":
        moved = factor(X + level)
    elif level:
        moved = disc_to_half_plane(factor(X * level), factor.degree())
    else:
        return 0
    # An imaginary root is shared with moved(-s), so an irreducible polynomial with one is even.
    even, odd = even_and_odd(moved)
    return 0 if odd else 2 * (even.degree() - _count_off_negative_axis(even))


def _count_off_negative_axis(p: Poly) -> int:
    return sum(not (ball.imag.is_zero() and ball.real < 0) for ball in _balls(p))


def is_clearly_inside(root: complex, region: Region) -> bool | None:
    """Whether a root is in the region, if the ball that it came with can tell."""
    if not isinstance(root, Root):
        return None
    margins = [_margin(root.ball, bound) for bound in region.bounds]
    return None if any(x.contains(0) for x in margins) else all(x > 0 for x in margins)


def _margin(ball: Any, bound: Bound) -> Any:
    size = ball.real if bound.measure == "real" else abs(ball)
    return bound.side * (size - arb(number(bound.level)))


def locate(factor: Poly, region: Region) -> list[tuple[complex, bool]]:
    """Each root of a monic irreducible polynomial, and whether it lies in the region."""
    if factor.degree() == 1:
        root = -factor[0]
        sizes = {"real": root, "modulus": abs(root)}
        inside = all(b.side * (sizes[b.measure] - number(b.level)) > 0 for b in region.bounds)
        return [(_rational_value(root), inside)]
    on_boundary = [_count_on_boundary(factor, bound) for bound in region.bounds]
    for bits in (_BITS << doubling for doubling in count()):
        balls = _balls(factor, bits)
        with ctx.workprec(bits):
            margins = [[_margin(z, bound) for z in balls] for bound in region.bounds]
        if [sum(margin.contains(0) for margin in row) for row in margins] == on_boundary:
            break
    return [(_value(z), all(row[i] > 0 for row in margins)) for i, z in enumerate(balls)]


@lru_cache(maxsize=64)
def _remembered(coefficients: tuple[Number, ...], bits: int) -> list[Any]:
    return [*map(_value, _balls(Poly([*coefficients]), bits))]


def refined(factor: Poly, values: Iterable[complex], bits: int) -> list[Any]:
    """Balls of so many bits about those roots of a polynomial that the floats stand for."""
    roots, found = [*_remembered(tuple(factor.coeffs()), bits)], []
    for value in values:
        distances = [distance(root, value) for root in roots]
        found.append(roots.pop(distances.index(min(distances))).ball)
    return found


def polynomial_through(balls: list[Any], bits: int) -> Any:
    """The monic polynomial, with real balls for coefficients, that has these roots."""
    with ctx.workprec(bits):
        return arb_poly([c.real for c in acb_poly.from_roots(balls).coeffs()])


def real_factors(p: Poly) -> list[tuple[Poly, tuple[complex, ...]]]:
    """The linear and quadratic factors of a rounded polynomial with simple roots, and theirs."""
    found: list[tuple[Poly, tuple[complex, ...]]] = []
    for ball in _balls(p, rounding.BITS):
        with ctx.workprec(rounding.BITS):
            noise = abs(ball) * rounding.NOISE
            x, y = (rounding.settled(part + noise) for part in (ball.real, ball.imag))
        value = complex(float(x), float(y))
        if y > 0:
            found.append(((X - x) ** 2 + y * y, (value, value.conjugate())))
        elif not y:
            found.append((X - x, (value,)))
    return found


def nearly_inside(factor: Poly, region: Region) -> bool:
    """Whether the roots of a rounded real factor are in a region, and clear of its boundary."""
    real = -factor[0] if factor.degree() == 1 else -factor[1] / 2
    square = real**2 if factor.degree() == 1 else factor[0]

    def margin(bound: Bound) -> Number:
        level = number(bound.level)
        size, level = (real, level) if bound.measure == "real" else (square, level**2)
        return rounding.dot([Poly([size]), Poly([level])], [ONE, -ONE])[0]

    return all(bound.side * margin(bound) > 0 for bound in region.bounds)


def positive_roots(p: Poly) -> list[tuple[Number, Number]]:
    """Disjoint intervals, in rising order, that each hold one distinct positive root."""
    simple = square_free_part(p)
    simple = simple if simple[0] else simple // X
    real = [ball.real for ball in _balls(simple) if ball.imag.is_zero() and ball.real > 0]
    parts = [(rounding.dyadic(x.mid()), rounding.dyadic(x.rad())) for x in real]
    return sorted((middle - radius, middle + radius) for middle, radius in parts)
