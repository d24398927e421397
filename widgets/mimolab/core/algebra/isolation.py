"""Certified roots of polynomials, and exact decisions about where they lie.

FLINT encloses each root in a ball. Balls can prove that a root is off a boundary but never that
it is on one, so those roots are first counted algebraically. The balls then shrink until no more
of them touch the boundary than that count.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

from flint import arb, ctx

from .polynomial import Number, Poly, X, disc_to_half_plane, even_and_odd, number
from .region import Bound, Region

_BITS = 64


def _precisions() -> Iterator[int]:
    return (_BITS << doubling for doubling in count())


def _balls(p: Poly, bits: int = _BITS) -> list[Any]:
    with ctx.workprec(bits):
        roots: list[Any] = p.numer().complex_roots()
    return [ball for ball, times in roots for _ in range(times)]


def _value(ball: Any) -> complex:
    real, imaginary = (0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag))
    return complex(real, imaginary)


def root_values(p: Poly) -> list[complex]:
    """The roots with their multiplicities, correct to the precision of a float."""
    if p.degree() == 1:
        return [complex(float(-p[0] / p[1]))]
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


def locate(factor: Poly, region: Region) -> list[tuple[complex, bool]]:
    """Each root of a monic irreducible polynomial, and whether it lies in the region."""
    if factor.degree() == 1:
        root = -factor[0]
        sizes = {"real": root, "modulus": abs(root)}
        inside = all(b.side * (sizes[b.measure] - number(b.level)) > 0 for b in region.bounds)
        return [(complex(float(root)), inside)]
    on_boundary = [_count_on_boundary(factor, bound) for bound in region.bounds]
    for bits in _precisions():
        balls = _balls(factor, bits)
        with ctx.workprec(bits):
            margins = [
                [
                    b.side * ((z.real if b.measure == "real" else abs(z)) - arb(number(b.level)))
                    for z in balls
                ]
                for b in region.bounds
            ]
        if [sum(margin.contains(0) for margin in row) for row in margins] == on_boundary:
            break
    return [(_value(z), all(row[i] > 0 for row in margins)) for i, z in enumerate(balls)]


def _exact(point: Any) -> Number:
    mantissa, exponent = point.man_exp()
    return Number(mantissa) * Number(2) ** int(exponent)


def positive_roots(p: Poly) -> list[tuple[Number, Number]]:
    """Disjoint intervals, in rising order, that each hold one distinct positive root."""
    simple = p // p.gcd(p.derivative())
    simple = simple if simple[0] else simple // X
    real = [ball.real for ball in _balls(simple) if ball.imag.is_zero() and ball.real > 0]
    return sorted(
        (_exact(x.mid()) - _exact(x.rad()), _exact(x.mid()) + _exact(x.rad())) for x in real
    )
