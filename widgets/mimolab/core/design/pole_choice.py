"""The poles that a designer asks for, and sensible ones when there is no request."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, count, islice, repeat
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from ..algebra.errors import located
from ..algebra.polynomial import number
from ..algebra.reading import is_sympy
from ..algebra.roots import Roots
from ..algebra.variables import LETTERS, common_variable
from ..systems.state_space import StateSpace

PolesLike: TypeAlias = Any
"""A list of poles, the same as text with commas between, a polynomial, or `Roots`."""


def read_poles(poles: PolesLike, variable: str, name: str = "poles") -> Roots:
    """Read the poles that a designer asks for. A lone number is one pole, not a polynomial.

    >>> read_poles("-2, -1 ± j", "s"), read_poles("(s+3)^2", "s"), read_poles(-4, "s")
    (Roots(-2, -1 ± j), Roots(-3 (twice)), Roots(-4))
    """
    if isinstance(poles, str) and not any(letter in poles for letter in LETTERS):
        poles = [item for item in re.split("[,;]", poles.strip().strip("[]")) if item.strip()]
    elif isinstance(poles, Number) or (is_sympy(poles, "Expr") and poles.is_number):
        poles = [poles]
    with located(name):
        roots = Roots(poles)
        common_variable(variable, roots.variable if isinstance(poles, str) else None)
        return Roots(roots.poly, variable)


def natural_speed(system: StateSpace) -> Fraction:
    """The power of ten nearest to the plant's fastest pole; 1 when all its poles are 0."""
    fastest = np.abs(Roots(system.A.charpoly()).values).max(initial=0)
    # The offset keeps poles up to 5 in the decade of 1.
    return Fraction(10) ** int(np.floor(np.log10(fastest) + 0.3)) if fastest else Fraction(1)


def default_poles(system: StateSpace, how_many: int, avoid: Roots) -> list[Fraction]:
    """Distinct stable real poles on the plant's own time scale, none of which cancels `avoid`."""
    avoided = avoid.polynomial.num
    candidates: Iterator[Fraction]
    if system.discrete:
        tenths = (Fraction(k, 10) for k in (5, 4, 3, 2, 1, 6))
        candidates = chain(tenths, (Fraction(1, k) for k in count(11)))
    else:
        candidates = (-k * speed for k, speed in enumerate(repeat(natural_speed(system)), 1))
    return list(islice((pole for pole in candidates if avoided(number(pole))), how_many))
