"""Polynomials and rational functions as text that the parser reads back.

The layout decisions (factored or expanded, fraction or decimal) are made here once.
`mimolab.views.latex` overrides only the spelling.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.polynomial import Number, Poly, X, height, irreducible_factors, monic, product
from .decimals import USUAL_DIGITS, significant

# Factoring anything larger could keep the reader waiting, and would hardly shorten it.
_FACTOR_UP_TO_DEGREE = 60
_FACTOR_UP_TO_BITS = 1000
_MOST_PLACES = 60
_SHORT_BITS = 10
_LONG_NUMBER = re.compile(
    r"[1-9](\.?\d){6}"  # Seven significant digits,
    r"|(?<![\d.])0\.0000"  # a size below 0.0001,
    r"|(/\(?|\}\{)\d{4,}+(?![.a-zλD\\])"  # or four digits below the line, in text or LaTeX.
)

_Factors = list[tuple[Poly, int]]


def is_tidy(text: str) -> bool:
    """Whether all the numbers in a formula can be taken in at a glance.

    >>> is_tidy("22/7, 1.0532, 1/(1000s + 1)"), is_tidy("1/4417"), is_tidy("0.1234567")
    (True, False, False)
    """
    return not _LONG_NUMBER.search(text)


def _decimal(value: Number) -> str | None:
    """The exact decimal of a positive fraction, if it comes to an end."""
    if value.q == 1 or 10**_MOST_PLACES % value.q:
        return None
    whole, part = divmod(value.p * (10**_MOST_PLACES // value.q), 10**_MOST_PLACES)
    return f"{whole}.{int(part):0{_MOST_PLACES}d}".rstrip("0")


def _ends(p: Poly) -> bool:
    """Whether every coefficient is a decimal that comes to an end."""
    return not 10**_MOST_PLACES % p.denom()


def _decimal_digits(p: Poly) -> float:
    """How many significant digits the coefficients have as decimals; infinity if one never ends."""
    if not _ends(p):
        return math.inf
    return sum(len(str(c).strip("-0")) for c in (p * 10**_MOST_PLACES).coeffs())


def has_time_constants(factors: Iterable[Poly]) -> bool:
    """Whether monic factors were mostly typed as 16.7s + 1, and not as s + 0.35 or 3s + 2."""
    votes = 0
    for f in factors:
        if f[0] and (abs((whole := _primitive(f))[0]) == 1 or whole.numer().height_bits() > 3):
            as_lag, as_monic = _decimal_digits(f / f[0]), _decimal_digits(f)
            slow = as_lag == as_monic < math.inf and abs(f[0]) < Number(1, 10)
            votes += (as_lag < as_monic or slow) - (as_monic < as_lag)
    return votes > 0


def _suit_decimals(numbers: Iterable[Number]) -> bool:
    """Whether all have exact decimals, and one of them was plainly typed as a decimal."""
    sizes = {size: _decimal(size) for size in map(abs, numbers) if size.q != 1}
    return all(sizes.values()) and any(
        size.q % 5 == 0 and len(text or "") < len(str(size)) + (size.q > 5 or size > 1)
        for size, text in sizes.items()
    )


def _primitive(p: Poly) -> Poly:
    """The multiple of p with coprime integer coefficients and a positive leading one."""
    integer = Poly(p.numer()) / p.numer().content()
    return integer if integer.leading_coefficient() > 0 else -integer


@dataclass(frozen=True)
class Printer:
    """Writes values in one letter. With `factor` off, polynomials are always expanded.

    `decimals` chooses between 0.3 and 3/10. None leaves the choice to each polynomial.
    `lags` chooses 16.7s + 1 over 167s + 10. None leaves the choice to each rational function.
    With `exact` off, nothing is factored, and numbers are rounded: to `digits`, or else to four
    digits or to a whole number below a million.
    """

    variable: str = "s"
    factor: bool = True
    decimals: bool | None = None
    exact: bool = True
    digits: int | None = None
    lags: bool | None = None

    def settled(self, polynomials: Iterable[Poly]) -> Self:
        """A printer that writes all these polynomials in decimals, or all in fractions."""
        if self.decimals is not None or not self.exact:
            return self
        return replace(self, decimals=_suit_decimals(c for p in polynomials for c in p.coeffs()))

    def over(self, denominator: Poly) -> Self:
        """A printer that has decided on time constants for all that is over this denominator."""
        if self.lags is not None or not self.exact or denominator.denom() == 1:
            return self
        factors = [monic(f) for f, _ in self._factors(denominator, slack=math.inf)]
        in_decimals = (f for f in factors if abs(_primitive(f)[0]) > 1)  # 3s + 1 needs no help.
        lags = has_time_constants(factors) and has_time_constants(in_decimals)
        return replace(self, lags=lags and self.variable != "z")

    def _as_decimal(self, size: Number) -> str | None:
        wanted = _suit_decimals([size]) if self.decimals is None else self.decimals
        return _decimal(size) if wanted else None

    def power(self, base: str, exponent: int) -> str:
        """Spell a power."""
        return f"{base}^{exponent}"

    def bracket(self, text: str) -> str:
        """Spell a bracket."""
        return f"({text})"

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        """Spell one product over another; sums arrive bracketed."""
        below = "".join(bottom)
        return f"{''.join(top)}/{below if len(bottom) == 1 else self.bracket(below)}"

    def scaled(self, size: Number, rest: str) -> str:
        """Spell a positive fraction in front of something else."""
        return f"{size.p if size.p != 1 else ''}{rest}/{size.q}"

    def _rounded(self, size: Number, rest: str = "") -> str:
        digits = self.digits or max(USUAL_DIGITS, len(str(size.floor())) if size < 10**6 else 0)
        value = significant(size, digits)
        exponent = value.adjusted()
        if -5 < exponent < max(digits, 3):
            return rest if rest and value == 1 else f"{value:f}{rest}"
        text = f"{value:e}".partition("e")[0] + f"×{self.power('10', exponent)}"
        return self.bracket(text) + rest if rest else text

    def number(self, value: Number) -> str:
        """An integer, a short decimal or a fraction."""
        if value < 0:
            return "-" + self.number(-value)
        if not self.exact:
            return self._rounded(value)
        if value.q == 1:
            return str(value)
        return self._as_decimal(value) or self.quotient([str(value.p)], [str(value.q)])

    def term(self, coefficient: Number, rest: str) -> str:
        """A coefficient times some text, which may be empty."""
        size, sign = abs(coefficient), "-" * (coefficient < 0)
        if not rest:
            return self.number(coefficient)
        if not self.exact:
            return sign + self._rounded(size, rest)
        if size == 1:
            return sign + rest
        if size.q == 1 or self._as_decimal(size):
            return sign + self.number(size) + rest
        return sign + self.scaled(size, rest)

    def raised(self, base: str, exponent: int) -> str:
        """A power, leaving out exponents 0 and 1."""
        return self.power(base, exponent) if exponent > 1 else base * exponent

    @staticmethod
    def sum(terms: Iterable[str]) -> str:
        """Join signed terms."""
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def expanded(self, p: Poly) -> str:
        """A polynomial in falling powers."""
        checkpoint()
        printer = self if p.denom() == 1 else self.settled([p])
        terms, term = reversed(list(enumerate(p.coeffs()))), printer.term
        return self.sum(term(c, self.raised(self.variable, i)) for i, c in terms if c)

    def polynomial(self, p: Poly) -> str:
        """A polynomial, factored when that is about as short."""
        if not self.exact:
            return self.expanded(p)
        factors = self._factors(p, slack=1.25) if self.factor else [(p, 1)]
        gain = p.leading_coefficient()
        simple = all(k == 1 for _, k in factors)
        if simple and (len(factors) == 1 or gain.q != 1):
            return self.expanded(p)
        if abs(gain) != 1:
            whole = [(_primitive(f), k) for f, k in factors]
            rest = gain / product(f**k for f, k in whole).leading_coefficient()
            short = gain.q == 1 and not any(100 % f.denom() for f, _ in factors)
            if rest.q == 1 or not short:  # 2(s + 1.4) stays, and does not become 0.4(5s + 7).
                factors, gain = whole, rest
        printer = self.settled([Poly([gain]), *(f for f, _ in factors)])
        return printer.term(gain, "".join(printer._product(factors)))

    def rational(self, numerator: Poly, denominator: Poly) -> str:
        """A rational function, with whole numbers or short decimals inside the brackets."""
        if denominator.is_one():
            return self.polynomial(numerator)
        if not self.exact:
            sign = -1 if numerator.leading_coefficient() < 0 else 1
            parts = [[self._enclosed(p)] for p in (numerator * sign, denominator)]
            return "-" * (sign < 0) + self.quotient(*parts)
        gain, sides = self._layout(numerator, denominator)
        in_decimals = self.over(denominator)._in_decimals(gain, sides)
        gain, sides = in_decimals or (gain, sides)
        top, bottom = map(replace(self, decimals=True)._product, sides)
        size = abs(gain)
        decimal = _decimal(size) if in_decimals else self._as_decimal(size)
        measured = any(f.leading_coefficient() != 1 or f.denom() != 1 for f, _ in sides[1])
        if measured and self.decimals is None and not 1000 % size.q:
            decimal = _decimal(size)
        above, below = (decimal, "1") if decimal else (str(size.p), str(size.q))
        top = [above, *top] if above != "1" or not top else top
        bottom = [below, *bottom] if below != "1" else bottom
        return "-" * (gain < 0) + self.quotient(top, bottom)

    def _layout(self, numerator: Poly, denominator: Poly) -> tuple[Number, list[_Factors]]:
        """The gain, and the factors above and below the line.

        A factor could have been typed as s + 1.4 or as 5s + 7. The simpler gain tells which.
        Failing that, whole numbers are used, except in s^2 + 1.4s + 1 and its like.
        """
        found = [self._factors(p, slack=2) for p in (numerator, denominator)]
        doubtful = [f for side in found for f, _ in side if f.denom() != 1]
        damped = any(f.degree() == 2 and f[0].q == 1 and f[2] == 1 for f in doubtful)
        layouts = []
        for eager in (damped, not damped) if doubtful else (False,):
            gain = numerator.leading_coefficient() / denominator.leading_coefficient()
            sides = [[(self._tidy(f, eager), k) for f, k in s if f.degree() > 0] for s in found]
            for factors, sign in zip(sides, (1, -1), strict=True):
                for f, k in factors:
                    gain /= f.leading_coefficient() ** (sign * k)
            layouts.append((gain, sides))
        return min(layouts, key=lambda layout: abs(layout[0].p) * layout[0].q)

    def _in_decimals(
        self, gain: Number, sides: list[_Factors]
    ) -> tuple[Number, list[_Factors]] | None:
        """The layout with time constants, or with decimals in place of long whole numbers.

        There is none unless every number in it is a decimal that ends.
        """
        others = (c for side in sides for f, _ in side if abs(f[0]) != 1 for c in f.coeffs())
        if not self.lags and all(c.height_bits() <= _SHORT_BITS for c in (gain, *others)):
            return None
        scaled: list[_Factors] = [[], []]
        for side, result, sign in zip(sides, scaled, (1, -1), strict=True):
            for f, k in side:
                unit = self.unit(f)
                result.append((f / unit, k))
                gain *= unit ** (sign * k)
        above, below = scaled
        if not all(_ends(f) for f, _ in above):  # 3s + 0.7 would need thirds, so it stays whole.
            whole = product(f**k for f, k in above) * gain
            gain = Number(1 if whole.leading_coefficient() > 0 else -1)
            above = [(whole * gain, 1)]
        ends = _ends(Poly([gain])) and all(_ends(f) for f, _ in above + below)
        return (gain, [above, below]) if ends else None

    def unit(self, factor: Poly) -> Number:
        """What to divide a factor by, so that it shows its time constant or is monic."""
        lead = factor.leading_coefficient()
        return lead * abs(factor[0] / lead) if self.lags and factor[0] else lead

    def _tidy(self, factor: Poly, eager: bool) -> Poly:
        """A factor as it is usually written: 62s + 1, 3s + 2, s + 0.35 or z - 0.8.

        With `eager`, decimals are used wherever two places are enough.
        """
        whole, led_by_one = _primitive(factor), factor / factor.leading_coefficient()
        if self.variable == "z":
            return whole if 1000 % led_by_one.denom() else led_by_one
        if abs(whole[0]) == 1:  # A lag shows its time constant.
            return whole
        typed = led_by_one.denom() != 5 and _suit_decimals(led_by_one.coeffs())
        return led_by_one if typed or (eager and not 100 % led_by_one.denom()) else whole

    def _enclosed(self, p: Poly) -> str:
        text = self.expanded(p)
        return self.bracket(text) if sum(map(bool, p.coeffs())) > 1 else text

    def _product(self, factors: _Factors) -> list[str]:
        return [
            self.raised(self.variable if f == X else self.bracket(self.expanded(f)), k)
            for f, k in factors
        ]

    def _factors(self, p: Poly, slack: float) -> _Factors:
        """The factors, or p whole if they take over `slack` times the room."""
        if not 1 < p.degree() <= _FACTOR_UP_TO_DEGREE or height(p) > _FACTOR_UP_TO_BITS:
            return [(p, 1)]
        factors, room, whole = _factored(tuple(p.numer().coeffs()), p.denom())
        return [*factors] if room <= slack * whole else [(p, 1)]


@lru_cache(256)
def _factored(coefficients: tuple[int, ...], denominator: int) -> tuple[_Factors, int, int]:
    """The factors, and the room that a polynomial takes as those and whole.

    Entries share denominators, most outlast a step, and each is written as text and as LaTeX.
    """
    p, plain = Poly([*coefficients], denominator), Printer()
    factors = irreducible_factors(p)
    return factors, sum(map(len, plain._product(factors))), len(plain.expanded(p))


def repeated(multiplicity: int) -> str:
    """The words after a multiple root."""
    return {1: "", 2: " (twice)"}.get(multiplicity, f" ({multiplicity} times)")
