"""The scalars: rational functions of one variable with rational coefficients."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import rounding
from .checkpoints import checkpoint
from .errors import InputError, quoted
from .notation import Displayable, notation
from .polynomial import ONE, Number, Poly, X, common_variable, dot, fraction, is_discrete, number

_Terms = tuple[Poly, ...]


def _operator(
    apply: Callable[[RationalFunction, RationalFunction], tuple[_Terms, _Terms, Poly, Poly]],
) -> Callable[[RationalFunction, object], RationalFunction]:
    """`apply` gives two lists whose dot product is the numerator, and two factors below."""

    def method(self: RationalFunction, other: object) -> RationalFunction:
        value = from_number(other)
        if value is None:
            return NotImplemented  # type: ignore[no-any-return]
        left, right, p, q = apply(self, value)
        exact, letter = self.exact and value.exact, common_variable(self.letter, value.letter)
        if exact:
            return RationalFunction(dot(left, right), p * q, letter)
        return RationalFunction(rounding.dot(left, right), rounding.dot([p], [q]), letter, False)

    return method


class RationalFunction(Displayable):
    """An entry of a `Matrix`: a number, a polynomial or a ratio of polynomials, in lowest terms.

    It has the usual arithmetic, and equals the same value given as a number, as text or in SymPy.
    `exact` is False when its coefficients are rounded.
    """

    __slots__ = ("den", "exact", "letter", "num")
    num: Poly
    den: Poly
    letter: str | None
    exact: bool

    def __init__(
        self, num: Poly, den: Poly = ONE, letter: str | None = None, exact: bool = True
    ) -> None:
        exact = exact and type(num) is Poly
        if not den.is_one():
            checkpoint()
            if not den:
                raise InputError("division by zero")
            if exact:
                common = num.gcd(den) * den.leading_coefficient()
                num, den = num // common, den // common
            else:
                (num,), den = rounding.lowest_terms([num], den)
        self.num, self.den, self.letter, self.exact = num, den, letter, exact

    @property
    def variable(self) -> str:
        """The letter that it is written in."""
        return self.letter or "s"

    @property
    def numerator(self) -> RationalFunction:
        """The numerator, when the denominator is monic."""
        return RationalFunction(self.num, ONE, self.letter, self.exact)

    @property
    def denominator(self) -> RationalFunction:
        """The monic denominator."""
        return RationalFunction(self.den, ONE, self.letter, self.exact)

    @property
    def is_polynomial(self) -> bool:
        """Whether the denominator is 1."""
        return self.den.is_one()

    @property
    def is_constant(self) -> bool:
        """Whether it is a number."""
        return self.den.is_one() and self.num.degree() <= 0

    @property
    def degree(self) -> int | float:
        """The numerator's degree less the denominator's; minus infinity for zero."""
        return self.num.degree() - self.den.degree() if self.num else -math.inf

    __add__ = __radd__ = _operator(lambda a, b: ((a.num, b.num), (b.den, a.den), a.den, b.den))
    __sub__ = _operator(lambda a, b: ((a.num, -b.num), (b.den, a.den), a.den, b.den))
    __rsub__ = _operator(lambda a, b: ((-a.num, b.num), (b.den, a.den), a.den, b.den))
    __mul__ = __rmul__ = _operator(lambda a, b: ((a.num,), (b.num,), a.den, b.den))
    __truediv__ = _operator(lambda a, b: ((a.num,), (b.den,), a.den, b.num))
    __rtruediv__ = _operator(lambda a, b: ((b.num,), (a.den,), b.den, a.num))

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.num, self.den, self.letter, self.exact)

    def __pow__(self, exponent: int) -> RationalFunction:
        top, bottom = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        return RationalFunction(
            top ** abs(exponent), bottom ** abs(exponent), self.letter, self.exact
        )

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        try:
            value = notation.scalar(other)
        except InputError:
            return NotImplemented
        same_time = self.is_constant or is_discrete(self.letter) == is_discrete(value.letter)
        if not (self.exact and value.exact):
            return same_time and not rounding.dot((self.num, -value.num), (value.den, self.den))
        return self.num == value.num and self.den == value.den and same_time

    def __hash__(self) -> int:
        if self.is_constant:
            return hash(fraction(self.num[0]))
        return hash((tuple(self.num.coeffs()), tuple(self.den.coeffs())))

    def __float__(self) -> float:
        if not self.is_constant:
            raise TypeError(f"{self} is not a number")
        return float(self.num[0])

    def __reduce__(self) -> tuple[Any, ...]:
        lists = [[fraction(c) for c in p.coeffs()] for p in (self.num, self.den)]
        return _from_coefficients, (*lists, self.letter, self.exact)

    def __repr__(self) -> str:
        return notation.write(self)

    def to_sympy(self) -> Any:
        """The same value as a SymPy expression in a plain symbol; floats if it is rounded."""
        import sympy

        def expression(p: Poly) -> Any:
            symbol = sympy.Symbol(self.variable)
            terms = enumerate(map(fraction, p.coeffs()))
            return sympy.Add(*(sympy.Rational(c) * symbol**i for i, c in terms if c))

        value = expression(self.num) / expression(self.den)
        return value if self.exact else sympy.nfloat(value, 30)

    _sympy_ = to_sympy


def variable(letter: str) -> RationalFunction:
    """The variable itself, such as s."""
    return RationalFunction(X, ONE, letter)


def _from_coefficients(
    num: list[Fraction], den: list[Fraction], letter: str | None, exact: bool
) -> RationalFunction:
    return RationalFunction(Poly([*map(number, num)]), Poly([*map(number, den)]), letter, exact)


def from_number(value: object) -> RationalFunction | None:
    """The scalar for a Python, NumPy or FLINT value; None for any other type."""
    if isinstance(value, RationalFunction):
        return value
    if isinstance(value, Poly):
        return RationalFunction(value)
    if isinstance(value, int | Number):
        return RationalFunction(Poly([value]))
    if isinstance(value, numbers.Rational):
        return RationalFunction(Poly([Number(int(value.numerator), int(value.denominator))]))
    if isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise InputError(f"{quoted(value)} is not a finite number")
        # str gives the shortest decimal at the value's own precision, float32 included.
        return RationalFunction(Poly([number(Fraction(str(value)))]))
    if isinstance(value, numbers.Complex):
        if value.imag:
            raise InputError(f"{quoted(value)} is complex, and coefficients must be real")
        return from_number(value.real)
    return None


def read_number(value: object) -> Number:
    """Read one entry that must be a number."""
    scalar = notation.scalar(value)
    if not scalar.is_constant:
        raise InputError(f"{quoted(scalar)} is not a number")
    return scalar.num[0]
