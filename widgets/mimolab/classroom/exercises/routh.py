"""Plants for the exercise on stable gains, and Routh's test for their loops."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import pairwise

from ...core.algebra.bivariate import GainPolynomial
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import ZERO, Poly, X, fraction, irreducible_factors, number, product
from .dice import Dice, require, with_roots
from .gain_sets import End, GainSet, Interval


def loop_polynomial(G: Matrix) -> GainPolynomial:
    """p·det(I + kG), for one loop, or for two with a pole each."""
    p = G.den
    if G.shape == (1, 1):
        return GainPolynomial.of([p, G.nums[0][0]])
    return GainPolynomial.of([p, ((G[0, 0] + G[1, 1]) * p).num, (G.det() * p).num])


def conditions_of(phi: GainPolynomial) -> dict[str, Poly]:
    """The polynomials in k that Routh's test wants positive, for a monic quadratic or cubic."""
    a = phi.by_power
    if phi.degree == 2:
        return {"a_1": a[1], "a_0": a[0]}
    return {"a_2": a[2], "a_0": a[0], "a_2 a_1 − a_0": a[2] * a[1] - a[0]}


def cuts_of(conditions: Iterable[Poly]) -> list[Fraction]:
    """The positive gains at which a condition changes; none unless all roots are rational."""
    whole = product(conditions)
    factors = [factor for factor, _ in irreducible_factors(whole)]
    if whole == ZERO or any(factor.degree() > 1 for factor in factors):
        return []
    return sorted(-fraction(factor[0]) for factor in factors if factor[0] < 0)


def between(low: End, high: End) -> Fraction:
    """A simple gain inside a range."""
    whole = Fraction(math.floor(low) + 1)
    return whole if whole < high else Fraction(low + high) / 2


def stable_set(conditions: Collection[Poly], cuts: Iterable[Fraction]) -> GainSet:
    """The ranges between the cuts in which all the conditions are positive."""
    ends: list[End] = [Fraction(0), *cuts, math.inf]
    stable = (
        Interval(low, high)
        for low, high in pairwise(ends)
        if all(condition(number(between(low, high))) > 0 for condition in conditions)
    )
    return GainSet(tuple(stable))


def _one_loop(dice: Dice, zeros: int) -> Matrix:
    top = with_roots(dice.pick(range(-9, 4)) for _ in range(zeros))
    bottom = with_roots(dice.pick(range(-8, 3)) for _ in range(3))
    G = Matrix(top * dice.pick((1, 1, 2, 3, 4, 5, 6, 8, 10, 12))) / bottom
    require(G.den == bottom.num)
    return G


def _one_loop_with_a_gap(dice: Dice) -> Matrix:
    """Routh's product is (k - low)(k - high), so the loop is unstable between the two."""
    a, b = dice.pick(range(1, 7)), dice.pick(range(1, 9))
    low, high = sorted(dice.sample(range(1, 7), 2))
    bottom = Poly([a * b - low * high, b, a, 1])
    G = Matrix(Poly([a + b + low + high, 1, 1])) / bottom
    require(G.den == bottom, bottom[0] >= 0)
    return G


def _two_loops(dice: Dice) -> Matrix:
    lags = Matrix.diagonal(*(with_roots([pole]) for pole in dice.sample(range(-6, 3), 2)))
    gains = dice.numbers(2, 2, (1, 1, 2, 3, 4, -1, -1, -2, -3))
    require(gains.det())
    return lags.inv() @ gains


def _two_loops_with_a_gap(dice: Dice) -> Matrix:
    """The constant term of φ is a quadratic in k that is negative between two rational roots."""
    while True:
        a, b = dice.sample(range(1, 13), 2)
        p, q, r, t = (dice.pick(range(1, 6)) for _ in range(4))
        square, linear = q * r - p * t, b * p - a * t
        gap = linear**2 - 4 * square * a * b
        if p >= t and linear < 0 < min(square, gap) and math.isqrt(gap) ** 2 == gap:
            return Matrix.diagonal(X + a, X + b).inv() @ Matrix([[p, q], [-r, -t]])


def draw_loop(dice: Dice, level: int) -> Matrix:
    """Three poles, then three poles with zeros, then two loops that share one gain."""
    if level == 3:
        return _two_loops_with_a_gap(dice) if dice.pick(range(40)) == 0 else _two_loops(dice)
    if level == 2 and dice.pick(range(6)) == 0:
        return _one_loop_with_a_gap(dice)
    return _one_loop(dice, zeros=level - 1)
