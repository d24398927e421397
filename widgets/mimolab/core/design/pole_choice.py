"""The poles that a designer asks for, and sensible ones when there is no request."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, count, islice, repeat

import numpy as np

from ..algebra.polynomial import number
from ..algebra.roots import Roots
from ..systems.state_space import StateSpace


def natural_speed(system: StateSpace) -> Fraction:
    """The power of ten nearest to the plant's fastest pole; 1 when all its poles are 0."""
    fastest = np.abs(Roots(system.A.charpoly()).values).max(initial=0)
    # The offset keeps poles up to 5 in the decade of 1.
    return Fraction(10) ** int(np.floor(np.log10(fastest) + 0.3)) if fastest else Fraction(1)


def default_poles(system: StateSpace, how_many: int, avoid: Roots) -> list[Fraction]:
    """Distinct stable real poles on the plant's own time scale, none of which cancels `avoid`."""
    candidates: Iterator[Fraction]
    if system.discrete:
        tenths = (Fraction(k, 10) for k in (5, 4, 3, 2, 1, 6))
        candidates = chain(tenths, (Fraction(1, k) for k in count(11)))
    else:
        candidates = (-k * speed for k, speed in enumerate(repeat(natural_speed(system)), 1))
    return list(islice((pole for pole in candidates if avoid.poly(number(pole))), how_many))
