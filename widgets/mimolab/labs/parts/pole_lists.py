"""Lists of exact poles: how one of them moves, and how they are written into a setting."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from ...core.algebra.polynomial import Poly, fraction
from ...core.algebra.roots import Roots

_DIGITS = 6  # For a pole that no list can hold exactly.


class Pole(NamedTuple):
    """An exact complex number."""

    real: Fraction
    imag: Fraction = Fraction(0)

    @staticmethod
    def near(point: complex, digits: int = 12) -> Pole:
        """The decimals that a float stands for."""
        return Pole(*(Fraction(f"{part:.{digits}g}") for part in (point.real, point.imag)))

    def mirrored(self) -> Pole:
        """The conjugate."""
        return Pole(self.real, -self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


def _exact(factor: Poly, root: complex) -> Pole:
    c = [fraction(x) for x in factor.coeffs()]
    if len(c) == 2:
        return Pole(-c[0] / c[1])
    if len(c) == 3 and root.imag:
        real = -c[1] / c[2] / 2
        square = c[0] / c[2] - real**2
        imag = Fraction(isqrt(square.numerator), isqrt(square.denominator))
        return Pole(real, imag if imag**2 == square else Pole.near(root, _DIGITS).imag)
    return Pole.near(root, _DIGITS)


def poles_of(roots: Roots) -> list[Pole]:
    """From right to left, the upper one of a pair first. Only irrational parts are rounded."""
    upper = [
        Pole.near(z) if group.rounded else _exact(group.factor, z)
        for group in roots.groups
        for z in group.values * group.multiplicity
        if z.imag >= 0
    ]
    pairs = ((p, p.mirrored()) if p.imag else (p,) for p in sorted(upper, reverse=True))
    return [pole for pair in pairs for pole in pair]


def exact_text(x: Fraction) -> str:
    """A decimal if there is one, and otherwise a fraction."""
    decimal = Decimal(x.numerator) / x.denominator
    return f"{decimal:f}" if decimal == x else str(x)


def _times_j(x: Fraction) -> str:
    return f"({text})j" if "/" in (text := exact_text(x)) else f"{text}j"


def as_text(poles: Roots | Sequence[Pole] | None) -> str:
    """Poles as a learner would list them.

    >>> as_text(Roots("(3s + 1)(s^2 + 0.7s + 1.1225)"))
    '-1/3, -0.35 ± 1j'
    """
    listed = poles_of(poles) if isinstance(poles, Roots) else poles or ()
    return ", ".join(exact_text(x) + f" ± {_times_j(y)}" * bool(y) for x, y in listed if y >= 0)


def _single(pole: Pole) -> str:
    x, y = pole
    return exact_text(x) + f"{'+' if y > 0 else '-'}{_times_j(abs(y))}" * bool(y)


def as_texts(poles: Sequence[Pole]) -> list[str]:
    """Each pole by itself, in the given order."""
    return [*map(_single, poles)]


def _value(pole: Pole) -> float | str:
    return float(pole.real) if Pole.near(complex(pole).real) == pole else _single(pole)


def as_values(poles: Roots | Sequence[Pole]) -> list[float | str]:
    """Poles as plain data: a number for each short real decimal, and exact text for any other.

    >>> as_values(Roots("0.35, 1/11, -1 ± 2j"))
    [0.35, '1/11', '-1+2j', '-1-2j']
    """
    return [*map(_value, poles_of(poles) if isinstance(poles, Roots) else poles)]


def partner(poles: Sequence[Pole], k: int) -> int | None:
    """The pole that leaves the real axis with the k-th: its conjugate, or the nearest real one."""
    pole, others = poles[k], [i for i in range(len(poles)) if i != k]
    if pole.imag:  # Of two equal pairs, the first pole goes with the first conjugate.
        return [i for i in others if poles[i] == pole.mirrored()][poles[:k].count(pole)]
    reals = (i for i in others if not poles[i].imag)
    return min(reals, key=lambda i: (abs(poles[i].real - pole.real), abs(i - k)), default=None)


def moved(poles: Sequence[Pole], k: int, to: Pole) -> list[Pole]:
    """The list with its k-th pole at a point, and still closed under conjugation.

    A pair that comes down on the real axis is a double pole. A real pole that leaves the axis takes
    its `partner` along, and stays on the axis if it has none.
    """
    found, other = list(poles), partner(poles, k)
    found[k] = Pole(to.real) if other is None else to
    if other is not None and (to.imag or poles[k].imag):
        found[other] = to.mirrored()
    return found
