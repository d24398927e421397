"""Invariant polynomials as the columns of their Young diagram, for the State feedback lab.

Each polynomial divides the one above it, so every column of the diagram has one pole: a column of
height k is a root of the first k polynomials. Any poles may be given to the columns.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from ..core.algebra.rational import RationalFunction
from ..core.algebra.roots import Roots
from .parts.pole_lists import Pole, exact_text

Columns: TypeAlias = list[list[Pole]]
"""The poles of the columns of height 1, those of height 2, and so on."""


def by_height(polynomials: Sequence[RationalFunction], variable: str) -> list[Roots]:
    """The same as exact roots, from polynomials that come largest first."""
    quotients = [larger / smaller for larger, smaller in pairwise(polynomials)]
    return [Roots(q, variable) for q in [*quotients, *polynomials[-1:]]]


def _as_factors(poles: Sequence[Pole], variable: str) -> str:
    """The monic polynomial with these roots, as a product.

    >>> _as_factors([Pole.near(z) for z in (0, -2, -2, -1 + 2j, -1 - 2j)], "s")
    's(s^2+2s+5)(s+2)^2'
    """

    def term(x: Fraction, power: str = "") -> str:
        size = "" if power and abs(x) == 1 else exact_text(abs(x))
        size = f"({size})" if power and "/" in size else size
        return f"{'-' if x < 0 else '+'}{size}{power}" * bool(x)

    def factor(x: Fraction, y: Fraction) -> str:
        rest = f"^2{term(-2 * x, variable)}{term(x * x + y * y)}" if y else term(-x)
        return f"({variable}{rest})" if rest else variable

    upper = Counter(pole for pole in sorted(poles, reverse=True) if pole.imag >= 0)
    in_turn = sorted(upper.items(), key=lambda item: any(item[0]))  # "(s+1)s" reads badly.
    return "".join(factor(*pole) + f"^{k}" * (k > 1) for pole, k in in_turn) or "1"


def written(columns: Columns, variable: str) -> str:
    """The polynomials, as a learner would type them."""
    rows = ([pole for poles in columns[k:] for pole in poles] for k in range(len(columns)))
    return ", ".join(_as_factors(row, variable) for row in rows if row)


def _take(poles: list[Pole], liked: Sequence[Pole]) -> Pole:
    """Remove a real pole, one that is `liked` if there is any. Failing all, a pair is made real."""
    pole = min(poles, key=lambda pole: (bool(pole.imag), pole not in liked))
    poles.remove(pole)
    if pole.imag:
        poles[poles.index(pole.mirrored())] = Pole(pole.real)
    return Pole(pole.real)


def with_box_moved(columns: Columns, source: int, target: int) -> Columns:
    """Move the last box of one row to the end of another, or to a new row. Rows count from 0.

    The box takes the pole of the column that it joins, so the poles stay whenever they can.
    """
    found = [[*poles] for poles in [[], *columns, []]]  # From height 0.

    def length(row: int) -> int:
        return sum(map(len, found[row + 1 :]))

    def height(column: int) -> int:
        return sum(length(row) >= column for row in range(len(found)))

    leaves, joins = length(source), length(target) + 1
    if source == target or leaves == joins:  # The rows would only change places.
        return columns
    tall = height(leaves)
    # It may join a column that is as tall as its own, and then a repeated pole serves both.
    near = found[height(joins)]
    pole = _take(found[tall], [x for x in near if near is not found[tall] or near.count(x) > 1])
    found[tall - 1].append(pole)
    short = height(joins)
    found[short + 1].append(_take(found[short], [pole]) if short else pole)
    return found[1:]
