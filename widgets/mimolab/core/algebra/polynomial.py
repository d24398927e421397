"""Polynomials over the rationals, and the letters that may name their variable.

The type is FLINT's, with the few operations that it lacks. FLINT's polynomials are mutable, but
nothing in mimolab changes one, so they are shared freely. The letter gives the time base.
"""

from __future__ import annotations

import copyreg
import math
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from .checkpoints import checkpoint
from .errors import BeyondFloats, InputError

Poly: TypeAlias = fmpq_poly
Number: TypeAlias = fmpq

ZERO = Poly()
ONE = Poly([1])
X = Poly([0, 1])

copyreg.pickle(Poly, lambda p: (Poly, (p.coeffs(),)))  # Steps hold them, and results are pickled.


def number(value: int | float | Fraction) -> Number:
    """The exact number for a value. A float means its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, float) and math.isinf(value):
        raise BeyondFloats
    exact = Fraction(repr(float(value))) if isinstance(value, float) else value
    return Number(exact.numerator, exact.denominator)


def fraction(value: Number) -> Fraction:
    """The same number as a Python fraction."""
    return Fraction(int(value.p), int(value.q))


def monic(p: Poly) -> Poly:
    """Divide by the leading coefficient; zero stays zero."""
    return p / p.leading_coefficient() if p else p


def gcd(polynomials: Iterable[Poly]) -> Poly:
    """The monic greatest common divisor; zero when all are zero."""
    result = ZERO
    for p in polynomials:
        checkpoint()
        result = result.gcd(p)
        if result.is_one():
            break
    return result


def lcm(polynomials: Iterable[Poly]) -> Poly:
    """The monic least common multiple of nonzero polynomials."""
    result = ONE
    for p in polynomials:
        if p.degree() > 0:
            checkpoint()
            result *= p // result.gcd(p)
    return monic(result)


def product(polynomials: Iterable[Poly]) -> Poly:
    """The product; 1 when there are none."""
    return math.prod(polynomials, start=ONE)


def dot(left: Iterable[Poly], right: Iterable[Poly]) -> Poly:
    """A sum of products."""
    checkpoint()
    return sum(map(operator.mul, left, right), ZERO)


def height(p: Poly) -> int:
    """The size of the coefficients, in bits."""
    return int(p.numer().height_bits()) + int(p.denom().bit_length())


def digits(p: Poly) -> int:
    """About how many digits the coefficients take, if each is as long as the longest."""
    return (p.degree() + 1) * height(p) * 3 // 10


def irreducible_factors(p: Poly) -> list[tuple[Poly, int]]:
    """The monic irreducible factors and their multiplicities, simplest first."""
    checkpoint()
    factors = [(monic(factor), power) for factor, power in p.factor()[1]]
    return sorted(factors, key=lambda f: (f[0].degree(), f[0] != X, f[0].coeffs()[::-1]))


def square_free_part(p: Poly) -> Poly:
    """The divisor that has each root once."""
    return p // p.gcd(p.derivative())


def real_factor(x: Number, y: Number) -> Poly:
    """The monic polynomial of least degree with the root x + jy."""
    return (X - x) ** 2 + y * y if y else X - x


def disc_to_half_plane(p: Poly, degree: int) -> Poly:
    """(1 - w)^degree p((1 + w)/(1 - w)): roots in the unit disc move to the left half plane."""
    return sum((p[i] * (1 + X) ** i * (1 - X) ** (degree - i) for i in range(degree + 1)), ZERO)


def even_and_odd(p: Poly) -> tuple[Poly, Poly]:
    """The polynomials e and o with p(s) = e(s²) + s o(s²)."""
    coefficients = p.coeffs()
    return Poly(coefficients[::2]), Poly(coefficients[1::2])


LETTERS = ("s", "z", "λ", "D", "x")
SPELLINGS = {"S": "s", "Z": "z", "lambda": "λ", "lamda": "λ"}


class Sampled(str):
    """The letter z with a sampling period, which thus travels with every result written in it."""

    period: float

    def __new__(cls, period: float) -> Sampled:
        letter = super().__new__(cls, "z")
        letter.period = period
        return letter

    def __reduce__(self) -> tuple[type[Sampled], tuple[float]]:
        return Sampled, (self.period,)


def time_base(step: float | bool | None) -> str:
    """The variable for another program's time step: 0 or None, a period, or True or -1."""
    if not step:
        return "s"
    return "z" if step is True or step < 0 else Sampled(float(step))


def sampling_period(variable: str | None) -> float | None:
    """The period of a discrete-time variable, if one was given."""
    return variable.period if isinstance(variable, Sampled) else None


def is_discrete(variable: str | None) -> bool:
    """Only z means discrete time."""
    return variable == "z"


def common_variable(*variables: str | None) -> str | None:
    """The first letter given. None stands for a constant, which suits any letter."""
    found = [variable for variable in variables if variable]
    for other in found[1:]:
        if is_discrete(other) != is_discrete(found[0]):
            raise InputError(
                f"{found[0]} and {other} cannot be mixed: z means discrete time, "
                "and the other letters mean continuous time"
            )
    sampled = [variable for variable in found if isinstance(variable, Sampled)]
    for other in sampled[1:]:
        if other.period != sampled[0].period:
            raise InputError(f"the sampling periods {sampled[0].period} and {other.period} differ")
    return next(iter(sampled or found), None)


Parts: TypeAlias = tuple[Number, Number]


def _parts_at(p: Poly, point: Parts) -> Parts:
    """A polynomial agrees at x + jy with its remainder by the real factor of that root."""
    x, y = point
    rest = p % real_factor(x, y)
    return rest[0] + rest[1] * x, rest[1] * y


def quotients_at(nums: Iterable[Sequence[Poly]], den: Poly, point: Parts) -> list[Parts] | None:
    """The values of a table over its denominator, row by row; None if the point is a pole."""
    checkpoint()
    c, d = _parts_at(den, point)
    if not (size := c * c + d * d):
        return None
    above = (_parts_at(p, point) for row in nums for p in row)
    return [((a * c + b * d) / size, (b * c - a * d) / size) for a, b in above]


def as_array(values: Iterable[Parts], shape: tuple[int, int]) -> NDArray[np.complex128]:
    """Exact values, each part rounded once."""
    try:
        floats = [complex(float(x), float(y)) for x, y in values]
    except OverflowError:
        raise BeyondFloats from None
    return np.array(floats, dtype=complex).reshape(shape)
