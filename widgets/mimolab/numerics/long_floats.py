"""Matrices of long floats, for figures that need more than doubles but no proof."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from flint import arb, arb_mat, ctx

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number, number

_BITS = 320


def precision() -> Any:
    """The context in which to make long floats and to compute with them."""
    return ctx.workprec(_BITS)


def long_floats(M: Matrix) -> Any:
    """A constant matrix, as FLINT's balls without a radius."""
    return arb_mat(*M.shape, list(M.numbers)).mid()


def largest(M: Any) -> float:
    """The greatest size of an entry."""
    return max((abs(float(x)) for x in M.entries()), default=0.0)


def quotient(top: Any, bottom: Any) -> Any:
    """bottom⁻¹·top, with no bound on its error."""
    return bottom.solve(top, algorithm="approx")


def _power(M: Any, exponent: int) -> Any:
    found = M**0
    for bit in f"{exponent:b}":
        checkpoint()
        found = (found * found * M if bit == "1" else found * found).mid()
    return found


def long_motion(
    A: Matrix, B: Matrix, C: Matrix, times: Iterable[float], discrete: bool
) -> list[list[float]]:
    """The entries of Ce^(At)B, or of CA^tB, at each of some rising times, rounded only then."""
    times = [*times]
    size = A.shape[0] * max(map(abs, A.numbers), default=Number(0))
    reach = int(size.ceil()).bit_length() + int(times[-1]).bit_length()
    gaps = [time - before for before, time in pairwise(map(Fraction, [0, *times]))]
    # Each squaring costs a bit, and a cluster of modes swells before it decays.
    with ctx.workprec(192 + 2 * reach + 4 * A.shape[0]):
        a, state, c = map(long_floats, (A, B, C))

        @cache
        def leap(gap: Fraction) -> Any:
            if discrete:
                return _power(a, int(gap))
            if 0 < abs(gap - gaps[-1]) < gap / 2**32:  # Even times differ in their last bits.
                return (leap(gaps[-1]) * leap(gap - gaps[-1])).mid()
            parts = 2 ** int((size * number(abs(gap))).ceil()).bit_length()
            return _power((a * arb(number(gap / parts))).exp().mid(), parts)

        found = []
        for gap in gaps:
            checkpoint()
            state = (leap(gap) * state).mid()
            found.append([float(x) for x in (c * state).entries()])
    return found
