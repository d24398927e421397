"""Values as people read them: exact while they are tidy, and otherwise rounded.

A rounded transfer function is a gain with real factors of the first and second degree. Each
factor gets as many digits as keep its roots apart from the others, and on their side of the
boundary of stability. A `Printer` does the spelling, so text and LaTeX always agree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core.algebra.bivariate import GainPolynomial
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import (
    ONE,
    Number,
    Poly,
    X,
    height,
    irreducible_factors,
    is_discrete,
    monic,
    number,
    real_factor,
)
from ..core.algebra.rational import RationalFunction
from ..core.algebra.region import root_values
from ..core.algebra.rounding import square_free_factors
from ..core.algebra.subspace import Subspace
from ..core.systems.state_space import StateSpace
from ..interchange.decimals import (
    FLOAT_DIGITS,
    USUAL_DIGITS,
    approximate,
    is_blurred,
    means_the_same,
    numbers_shown,
    shown_digits,
    telling_digits,
    to_digits,
)
from ..interchange.printer import Printer, has_time_constants, is_tidy
from ..interchange.scalars import read_scalar
from ..interchange.writing import written_by_gain, written_entries

_TIDY_UP_TO_BITS = 400  # Beyond this nothing is tidy, and it is not written out to see.
_ROOTS_UP_TO_DEGREE = 60
_FACTOR_UP_TO_BITS = 4000
_MARGIN = 10  # Rounding a coefficient moves close roots far, so they get room to spare.
_SIZES = (Number(10) ** -100, Number(10) ** 100)  # Of coefficients whose roots floats can hold.


class Written(NamedTuple):
    """A value as text. If that has lost digits it is `rounded`, and the formula needs an ≈."""

    text: str
    rounded: bool = False

    def __str__(self) -> str:
        return "≈ " * self.rounded + self.text


class _Factor(NamedTuple):
    """A monic factor. It is not `exact` if it was put together from roots in floats."""

    poly: Poly
    power: int
    roots: tuple[complex, ...] = ()
    exact: bool = True


def _fits_floats(p: Poly) -> bool:
    return all(_SIZES[0] < abs(c) < _SIZES[1] for c in p.coeffs() if c)


@lru_cache(maxsize=512)
def _remembered_factors(coefficients: tuple[Number, ...], exact: bool) -> tuple[_Factor, ...]:
    p = Poly([*coefficients])
    if p.degree() > _ROOTS_UP_TO_DEGREE:
        return (_Factor(p, 1),)
    if not exact:
        parts = square_free_factors(p)
    elif height(p) <= _FACTOR_UP_TO_BITS:
        parts = irreducible_factors(p)
    else:
        parts = [(monic(f), power) for f, power in p.factor_squarefree()[1]]
    return tuple(
        _Factor(f, power, tuple(map(complex, root_values(f))) if _fits_floats(f) else ())
        for f, power in parts
    )


def _factors(p: Poly, exact: bool) -> list[_Factor]:
    """The factors that exact arithmetic finds, each with its roots where floats can hold them."""
    coefficients = monic(p).coeffs()
    at_origin = next(i for i, c in enumerate(coefficients) if c)
    rest = _remembered_factors(tuple(coefficients[at_origin:]), exact)
    return [_Factor(X, at_origin, (0j,))] * bool(at_origin) + [*rest]


def _roots(factors: Sequence[_Factor]) -> list[complex]:
    return [root for factor in factors for root in factor.roots]


def with_digits(p: Poly, digits: int) -> Poly:
    """A polynomial with each coefficient rounded."""
    return Poly([to_digits(c, digits) for c in p.coeffs()])


def _real_parts(factor: _Factor) -> list[_Factor]:
    """A factor split into ones of the first degree, and of the second for complex pairs."""
    parts = [
        _Factor(real_factor(number(z.real), number(z.imag)), factor.power, (z,), False)
        for z in factor.roots
        if z.imag >= 0
    ]
    return parts if len(parts) > 1 else [factor]


class _Rounder:
    """Writes the entries of one matrix in one style, and notes whether any digit was `lost`."""

    def __init__(self, printer: Printer, den: Poly, exact: bool, discrete: bool) -> None:
        self.digits = shown_digits() or USUAL_DIGITS
        self.exact, self.discrete, self.lost = exact, discrete, not exact
        self.poles = _roots(below := _factors(den, exact))
        lags = exact and not discrete and has_time_constants(f.poly for f in below)
        self.printer = replace(printer, exact=False, digits=self.digits, lags=lags)

    def entry(self, x: RationalFunction) -> str:
        """A number, a polynomial in falling powers if that keeps its roots, or a product."""
        if x.is_constant:
            return self._number(x.num[0])
        if x.is_polynomial and not self.printer.factor:
            return self._expanded(x.num, self.digits)
        above, below = _factors(x.num, self.exact), _factors(x.den, self.exact)
        if self.exact and self._needs_every_digit(above + below):
            return replace(self.printer, exact=True).rational(x.num, x.den)
        every = _roots(above) + self.poles
        if x.is_polynomial and all(f.power == 1 or f.poly == X for f in above):
            whole = _Factor(x.num, 1, tuple(_roots(above)))
            if self._keeps_roots(whole, self.digits, every):
                return self._expanded(x.num, self.digits)
        (top, up), (bottom, down) = (self._product(side, every) for side in (above, below))
        gain = x.num.leading_coefficient() * up / down
        size = self._expanded(Poly([abs(gain)]), self.digits)
        if size != "1" or not top:
            top.insert(0, self.printer.bracket(size) if "×" in size and top else size)
        return "-" * (gain < 0) + (self.printer.quotient(top, bottom) if bottom else "".join(top))

    def _needs_every_digit(self, factors: list[_Factor]) -> bool:
        """Whether a rational root is too near to another, or to z = 1, for floats to tell."""
        every = _roots(factors)
        return any(
            is_blurred(root, every, self.discrete) and with_digits(f.poly, self.digits) != f.poly
            for f in factors
            if f.poly.degree() == 1 and height(f.poly) <= _TIDY_UP_TO_BITS
            for root in f.roots
        )

    def _number(self, value: Number) -> str:
        digits = self.digits
        if self.discrete and _fits_floats(Poly([value])):  # It may be a pole, and must not read 1.
            digits = self._digits_for(_Factor(X - value, 1, (complex(float(value)),)), ())
        return self._expanded(Poly([value]), digits)

    def _expanded(self, p: Poly, digits: int) -> str:
        self.lost = self.lost or with_digits(p, digits) != p
        return replace(self.printer, digits=digits).expanded(p)

    def _digits_for(self, factor: _Factor, every: Sequence[complex]) -> int:
        enough = range(self.digits, FLOAT_DIGITS)
        return next((n for n in enough if self._keeps_roots(factor, n, every)), FLOAT_DIGITS)

    def _keeps_roots(self, factor: _Factor, digits: int, every: Sequence[complex]) -> bool:
        shown = with_digits(factor.poly, digits)
        if shown == factor.poly or not factor.roots or not _fits_floats(shown):
            return True
        found = np.roots([float(c) for c in reversed(shown.coeffs())])
        errors = (complex(found[abs(found - root).argmin()]) - root for root in factor.roots)
        asked = isinstance(numbers_shown(), int)  # Then digits are added only where they must be.
        margin = _MARGIN if shown.degree() > 1 and not asked else 1
        return all(
            means_the_same(root + margin * error, root, every, self.discrete)
            for error, root in zip(errors, factor.roots, strict=True)
        )

    def _completed_square(self, factor: _Factor, every: Sequence[complex]) -> str:
        """A pair as (z - x)² + y², which tells close roots apart with half the digits."""
        root, printer = max(factor.roots, key=lambda z: z.imag), self.printer
        digits = telling_digits(root, every, self.digits, self.discrete)
        x, y = (number(float(f"{part:.{digits}g}")) for part in (root.real, root.imag))
        self.lost = self.lost or real_factor(x, y) != factor.poly
        shifted, size = (self._expanded(p, digits) for p in (X - x, Poly([y])))
        bases = printer.bracket(shifted), printer.bracket(size) if "×" in size else size
        return " + ".join(printer.power(base, 2) for base in bases)

    def _product(self, factors: list[_Factor], every: list[complex]) -> tuple[list[str], Number]:
        """The texts of the factors, and what scaling them has added to the gain."""
        parts, texts, gain = [], [], Number(1)
        for factor in factors:
            short = with_digits(factor.poly, self.digits) == factor.poly
            parts += [factor] if short else _real_parts(factor)
        for part in sorted(parts, key=lambda f: (f.poly.degree(), *map(abs, f.roots[:1]))):
            unit = self.printer.unit(part.poly)
            scaled = part._replace(poly=part.poly / unit)
            digits = self._digits_for(scaled, every)
            if digits > self.digits + 1 and part.poly.degree() == 2 and part.roots[0].imag:
                text = self._completed_square(part, every)
            else:
                text, gain = self._expanded(scaled.poly, digits), gain * unit**part.power
            self.lost = self.lost or not part.exact
            base = text if part.poly == X else self.printer.bracket(text)
            texts.append(self.printer.raised(base, part.power))
        return texts, gain


def _may_stay_exact(polynomials: Sequence[Poly]) -> bool:
    choice = numbers_shown()
    return choice == "exact" or (
        choice == "automatic" and all(height(p) <= _TIDY_UP_TO_BITS for p in polynomials)
    )


def _stays_exact(text: str) -> bool:
    return numbers_shown() == "exact" or is_tidy(text)


def entries(matrix: Matrix, printer: Printer) -> tuple[list[list[str]], bool]:
    """Each entry as text, all in one style, and whether any of them was rounded."""
    if matrix.exact and _may_stay_exact([matrix.den, *(p for row in matrix.nums for p in row)]):
        table = written_entries(matrix, printer)
        if _stays_exact(", ".join(text for row in table for text in row)):
            return table, False
    rounder = _Rounder(printer, matrix.den, matrix.exact, is_discrete(matrix.letter))
    return [[rounder.entry(x) for x in row] for row in matrix.tolist()], rounder.lost


def scalar(value: RationalFunction | Fraction | Number, printer: Printer) -> Written:
    """One number, polynomial or rational function."""
    ((text,),), rounded = entries(Matrix.of_entries([[read_scalar(value)]], 1), printer)
    return Written(text, rounded)


def gain_polynomial(value: GainPolynomial, printer: Printer) -> Written:
    """A polynomial in the variable and a gain."""
    if _may_stay_exact(value.by_gain) and _stays_exact(text := written_by_gain(value, printer)):
        return Written(text)
    digits = shown_digits() or USUAL_DIGITS
    text = written_by_gain(value, replace(printer, exact=False, digits=digits))
    return Written(text, any(with_digits(p, digits) != p for p in value.by_gain))


def floating(value: complex) -> Written:
    """A float. Like the roots in a list, it is marked unless its digits are all there are.

    >>> print(floating(2.5), floating(2**0.5), floating(1 - 2j), floating(float("inf")))
    2.5 ≈ 1.414 1 - 2j ∞
    """
    if np.isinf(value.real):
        return Written("-" * bool(value.real < 0) + "∞")
    digits = shown_digits() or USUAL_DIGITS
    text = approximate(value, digits).replace("±", "+" if value.imag > 0 else "-").lstrip("+")
    return Written(text, complex(text.replace(" ", "")) != value)


def model_matrices(system: StateSpace) -> dict[str, Matrix]:
    """A, B, C and D by name. A carries the time base, since its entries may be poles."""
    A = system.A
    in_time = Matrix.of_polynomials(A.nums, system.order, system.variable, ONE, A.exact)
    return {"A": in_time, "B": system.B, "C": system.C, "D": system.D}


def plain(value: object) -> Written:
    """Any value that a result or a step may hold, as plain text.

    >>> print(plain(Matrix("1/3, 22/7")), plain(Matrix("1/3, 1.23456789")))
    [1/3, 22/7] ≈ [0.3333, 1.235]
    """
    match value:
        case Matrix():
            table, rounded = entries(value, Printer(value.variable))
            return Written(f"[{'; '.join(map(', '.join, table))}]", rounded)
        case RationalFunction():
            return scalar(value, Printer(value.variable))
        case Fraction() | Number():
            return scalar(value, Printer())
        case GainPolynomial():
            return gain_polynomial(value, Printer(value.variable))
        case Subspace() if value.dim:
            basis = plain(value.basis)
            return basis._replace(text=f"im {basis.text}")
        case StateSpace():
            named = (equation(name, M) for name, M in model_matrices(value).items())
            return Written(", ".join(named))
        case float() | complex() | np.inexact():
            return floating(complex(value))
        case np.ndarray():
            table = [[floating(complex(x)).text for x in row] for row in np.atleast_2d(value)]
            return Written(f"[{'; '.join(map(', '.join, table))}]", True)
        case tuple() | list() if type(value) in (tuple, list):
            listed = ", ".join(str(plain(item)) for item in value)
            return Written(f"({listed})" if len(value) > 1 else listed or "none")
    return Written(str(getattr(value, "phrase", value)))


def equation(name: str, value: object) -> str:
    """A named value, as plain text."""
    text, rounded = plain(value)
    if text.startswith("≈ ["):  # A formula that begins with a rounded matrix.
        text, rounded = text[2:], True
    return f"{name} {'≈' if rounded else '='} {text}"
