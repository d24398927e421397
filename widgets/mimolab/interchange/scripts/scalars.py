"""One number or formula of a script: its exact value if it has one, and text that reads as it.

The text is what a lab's editor shows. It is all there is of a formula with a free parameter or a
delay, since those get their values later.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.polynomial import Number, Poly, fraction
from ...core.algebra.rational import RationalFunction, variable
from .. import elementary, formulas
from ..grammar import NUMBER, bounded, parse_entry
from ..limits import MAX_CHARACTERS, MAX_DIGITS
from ..parameters import is_formula_word, names_in
from ..printer import Printer
from .budget import spend

_PLAIN_NUMBER = re.compile(rf"[+-]?{NUMBER}")
_VARIABLE = re.compile(r"(?<![^\W\d])[szSZλ]\b")
UNREADABLE = re.compile(r"\(‹([^›]*)›\)")
_LONGEST_FORMULA = 100
_NOUGHT = RationalFunction(Poly([]))
_Parts = tuple[RationalFunction, RationalFunction]


@dataclass(frozen=True, eq=False)
class Scalar:
    """`computed` holds the real and the imaginary part, unless the text is a plain number.

    `floating` says that Python has a float here, and not an int. `drifts` says that the double
    which the script's own language computes may differ from the exact value. A formula in symbols
    has an `origin`: the operation and the operands that made it, or else its name and no operands.
    """

    text: str
    computed: _Parts | None = None
    floating: bool = False
    drifts: bool = False
    origin: tuple[str, tuple[Scalar, ...]] | None = field(default=None, repr=False)

    @cached_property
    def parts(self) -> _Parts | None:
        """The real and the imaginary part, if they are known."""
        if self.computed is None and _PLAIN_NUMBER.fullmatch(self.text):
            return parse_entry(self.text), _NOUGHT
        return self.computed

    @property
    def value(self) -> RationalFunction | None:
        """The value, if it is known and real."""
        return self.parts[0] if self.parts and not self.parts[1] else None

    @property
    def is_zero(self) -> bool:
        """Whether it is known to be 0."""
        return self.parts is not None and not any(self.parts)

    @property
    def is_dynamic(self) -> bool:
        """Whether it is written with the variable."""
        return bool(_VARIABLE.search(self.text))

    @property
    def number(self) -> Number:
        """The value, which must be a real number."""
        if self.value is None or not self.value.is_constant:
            raise InputError(f"a real number is needed in place of {quoted(self.text)}")
        return self.value.num[0]

    @property
    def whole(self) -> int:
        """The value, which must be a whole number."""
        if self.number.q != 1:
            raise InputError(f"a whole number is needed in place of {quoted(self.text)}")
        return int(self.number.p)

    @property
    def is_double(self) -> bool:
        """Whether it is a real number that floating point has computed without error."""
        if self.drifts or self.value is None or not self.value.is_constant:
            return False
        return int(self.number.q).bit_count() == 1 and self.number.height_bits() <= 53

    def __float__(self) -> float:
        if abs(self.number) > 10**300:
            raise InputError(f"{quoted(self.text)} is too large for floating point")
        return float(self.number)

    def __neg__(self) -> Scalar:
        return _operated("-", formulas.negated(self.text), lambda a: (-a[0], -a[1]), self)

    def __add__(self, other: Scalar) -> Scalar:
        return _operated("+", formulas.total([self.text, other.text]), _sum, self, other)

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __mul__(self, other: Scalar) -> Scalar:
        return _operated("*", formulas.times(self.text, other.text), _product, self, other)

    def __truediv__(self, other: Scalar) -> Scalar:
        if other.is_zero:
            return Scalar(f"{formulas.factor(self.text)}/0")  # Refused later, with its place.
        text = formulas.quotient(self.text, other.text)
        return replace(_operated("/", text, _quotient, self, other), floating=True)

    def __pow__(self, other: Scalar) -> Scalar:
        if self.text == "e":
            return applied("exp", other)
        text = f"{formulas.atom(self.text)}^{formulas.atom(other.text)}"
        if not (self.parts and other.parts):
            return _operated("^", text, _product, self, other)
        if abs(other.number) > 4 * MAX_DIGITS:
            raise InputError(f"the exponent {quoted(other.text, 20)} is too large")
        if other.number.q != 1:
            bounded(self.parts[0], abs(int(other.number.floor())))
            return _rounded(text, elementary.evaluate("pow", self.number, other.number))
        power = _computed(text, lambda a, _: _power(a, other.whole), self, other)
        return replace(power, floating=power.floating or other.whole < 0)

    def conjugate(self) -> Scalar:
        """The complex conjugate of the coefficients. A parameter is real."""
        if self.computed and self.computed[1]:
            return _computed(None, lambda a: (a[0], -a[1]), self)
        return self

    def at(self, point: Scalar) -> Scalar:
        """The formula with another value in place of its variable."""
        if self.value is None:
            return Scalar(_VARIABLE.sub(f"({point.text})", self.text)) * ONE
        top, bottom = (_horner(coefficients(p), point) for p in (self.value.num, self.value.den))
        return _computed(None, _quotient, top, bottom)


ZERO, ONE = Scalar("0"), Scalar("1")
IMAGINARY_UNIT = Scalar("j", (_NOUGHT, _NOUGHT + 1), floating=True)


def _real(number: Number) -> _Parts:
    return RationalFunction(Poly([number])), _NOUGHT


def _sum(a: _Parts, b: _Parts) -> _Parts:
    return a[0] + b[0], a[1] + b[1] if b[1] else a[1]


def _product(a: _Parts, b: _Parts) -> _Parts:
    if not (a[1] or b[1]):
        return a[0] * b[0], _NOUGHT
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _quotient(a: _Parts, b: _Parts) -> _Parts:
    if not (a[1] or b[1]):
        return a[0] / b[0], _NOUGHT
    size = b[0] * b[0] + b[1] * b[1]
    return _product(a, (b[0] / size, -b[1] / size))


def _power(base: _Parts, exponent: int) -> _Parts:
    for part in base:
        bounded(part, abs(exponent))
    if not base[1]:
        return base[0] ** exponent, _NOUGHT
    result = unit = (_NOUGHT + 1, _NOUGHT)
    for _ in range(abs(exponent)):
        spend(1000)
        result = _product(result, base)
    return result if exponent >= 0 else _quotient(unit, result)


def _number_text(number: Number) -> str:
    """A decimal if there is an exact one that is not much longer than the fraction."""
    places = int(number.q).bit_length()
    if number.q == 1 or places > 200 or 10**places % number.q:
        return str(number)
    digits = str(number.p * 10**places // number.q)
    decimal = f"{Decimal(f'{digits}e-{places}'):f}".rstrip("0")
    return decimal if len(decimal) <= len(str(number)) + 2 else str(number)


def _text(parts: _Parts) -> str:
    real, imaginary = (
        _number_text(x.num[0])
        if x.is_constant
        else Printer(x.variable, factor=False).rational(x.num, x.den)
        for x in parts
    )
    return formulas.total([real, formulas.times(imaginary, "j")]) if parts[1] else real


def _operated(sign: str, text: str, operation: Callable[..., _Parts], *operands: Scalar) -> Scalar:
    """The result of an operation: a value if all the operands have one, and else a formula."""
    if all(x.parts for x in operands):
        return _computed(text, operation, *operands)
    spend(300 + len(text))
    if len(text) > MAX_CHARACTERS // 10:
        raise InputError("these statements build formulas that are too long to work with")
    return _formula(sign, text, operands, any(x.floating for x in operands))


def _computed(text: str | None, operation: Callable[..., _Parts], *operands: Scalar) -> Scalar:
    """An operation on known values. Its formula gives way to its value where that reads better."""
    spend(300 + len(text or ""))
    real, imaginary = parts = operation(*(x.parts for x in operands))
    bounded(real)
    if not real.is_constant:
        spend(sum(len(p) * p.numer().height_bits() for p in (real.num, real.den)) // 4)
    is_complex = any(x.value is None for x in operands)
    if text is None or is_complex or real.is_constant or len(text) > _LONGEST_FORMULA:
        printed = _text((real, imaginary and bounded(imaginary)))
        spend(len(printed))
        stale = text is None or is_complex or (real.is_constant and _VARIABLE.search(text))
        text = printed if stale else min(printed, str(text), key=len)
    floating = any(x.floating for x in operands)
    return Scalar(text, parts, floating, not all(x.is_double for x in operands))


def unreadable(name: str) -> str:
    """The text of a symbol that cannot be a parameter, and of any formula that has it."""
    return f"(‹{name}›)"


def _formula(sign: str, text: str, operands: tuple[Scalar, ...], floating: bool = False) -> Scalar:
    if _PLAIN_NUMBER.fullmatch(text):  # As for 0*k.
        return Scalar(text, floating=floating)
    found = UNREADABLE.search(text)
    return Scalar(found[0] if found else text, floating=floating, origin=(sign, operands))


def _rounded(text: str, number: Number) -> Scalar:
    return Scalar(min(_number_text(number), text, key=len), _real(number), True, True)


def exact(value: RationalFunction | Number | int, floating: bool = False) -> Scalar:
    """The scalar with a value that was computed elsewhere."""
    if isinstance(value, int):
        return Scalar(str(value), floating=floating)
    parts = (bounded(_NOUGHT + value), _NOUGHT)
    text = _text(parts)
    spend(200 + len(text))
    return Scalar(text, parts, floating, True)


def double(value: float) -> Scalar:
    """The shortest decimal of a float."""
    if not math.isfinite(value):
        raise InputError("a number is beyond the range of floating point")
    return Scalar(repr(float(value)).removesuffix(".0"), floating=True, drifts=True)


def typed(text: str) -> Scalar:
    """An entry in the grammar of typed text. If it has a fault, that is reported with its place."""
    if not _PLAIN_NUMBER.fullmatch(text := formulas.bare(text)):
        spend(300 + 50 * len(text))
        with suppress(InputError):
            value = parse_entry(text)
            if value.letter in (None, "s", "z"):  # Any other letter may yet prove a parameter.
                return Scalar(text, (value, _NOUGHT), drifts=True)
    return Scalar(text)


def letter(name: str) -> Scalar:
    """The variable, with its time base."""
    return Scalar(str(name), (variable(name), _NOUGHT))


def symbol(name: str) -> Scalar:
    """A name with no value: the variable, or a parameter that is given one later."""
    if name.lower() in ("nan", "inf"):
        raise InputError(f"{quoted(name)} is not a finite number")
    if not is_formula_word(name) or len(names_in(name)) != 1 or name == "exp":
        raise InputError(f"{quoted(name)} has no value here")
    return x if (x := typed(name)).parts else replace(x, origin=(name, ()))


def declared(name: str) -> Scalar:
    """A symbol of any name. Unless it can be a parameter, it must be substituted."""
    if ":" in name:
        raise InputError(f"the range of symbols {quoted(name)} is not understood here")
    with suppress(InputError):
        return symbol(name)
    return Scalar(unreadable(name), origin=(name, ()))


def applied(name: str, *arguments: Scalar) -> Scalar:
    """One of the elementary functions. The exponential of a formula is a delay."""
    spend(2000)
    text = f"{name}({', '.join(x.text for x in arguments)})" if arguments else name
    if len(arguments) == 1 and (not arguments[0].parts or arguments[0].is_dynamic):
        return _formula(name, text, arguments)
    number = elementary.evaluate(name, *(x.number for x in arguments))
    if name == "abs":
        return replace(arguments[0], text=_number_text(number), computed=_real(number))
    return _rounded(_number_text(number) if len(arguments) > 1 else text, number)


ELEMENTARY: dict[str, Callable[[Scalar], Scalar]] = {
    name: partial(applied, name) for name, count in elementary.ARGUMENTS.items() if count == 1
}
ANGLES: dict[str, Callable[[Scalar], Scalar]] = {
    "deg2rad": lambda x: x * applied("pi") / exact(180),
    "rad2deg": lambda x: x * exact(180) / applied("pi"),
}


def compared(first: Scalar, second: Scalar) -> int:
    """The sign of the difference, unless floating point might find another."""
    gap, size = first.number - second.number, abs(first.number) + abs(second.number)
    same = first is second or (first.text == second.text and not (first.drifts or second.drifts))
    if abs(gap) * 10**9 <= size and not (same or (first.is_double and second.is_double)):
        raise InputError(f"what becomes of {quoted(first.text)} here depends on rounding errors")
    return int(gap > 0) - int(gap < 0)


def floor(x: Scalar) -> Scalar:
    """The largest whole number that is not above x."""
    below = math.floor(fraction(x.number))
    for edge in (below, below + 1):
        compared(x, exact(edge))
    return exact(below, x.floating)


def quotient_and_rest(a: Scalar, b: Scalar) -> tuple[Scalar, Scalar]:
    """Python's `//` and `%`, the second of which is MATLAB's `mod`."""
    quotient = replace(floor(a / b), floating=a.floating or b.floating)
    return quotient, a - quotient * b


def coefficients(p: Poly) -> list[Scalar]:
    """The coefficients, highest power first."""
    return [exact(c) for c in p.coeffs()[::-1]] or [ZERO]


def _horner(coefficients: list[Scalar], point: Scalar) -> Scalar:
    """The value of a polynomial at a point."""
    result = ZERO
    for coefficient in coefficients:
        result = result * point + coefficient
    return result


def polynomial(coefficients: list[Scalar], name: str) -> Scalar:
    """The polynomial in a variable with these coefficients, highest power first."""
    result, x = ZERO, letter(name)
    for power, coefficient in zip(reversed(range(len(coefficients))), coefficients, strict=True):
        if coefficient.is_dynamic:
            raise InputError(
                f"a coefficient must be a number, and {quoted(coefficient.text)} is not"
            )
        result += coefficient * (x ** exact(power) if power > 1 else x if power else ONE)
    return result


def to_double(x: Scalar) -> Scalar:
    """A number with no more digits than a double has."""
    return x if Fraction(repr(float(x))) == fraction(x.number) else double(float(x))
