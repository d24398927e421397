"""The values of the core as text. With another `Printer`, the same layouts give LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from ..core.algebra.bivariate import GainPolynomial
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number, Poly, is_discrete, number, real_factor
from ..core.algebra.rational import RationalFunction
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from .decimals import (
    USUAL_DIGITS,
    approximate,
    is_blurred,
    numbers_shown,
    showing,
    shown_digits,
    telling_digits,
    to_digits,
)
from .printer import Printer, is_tidy, repeated


def written_entries(matrix: Matrix, printer: Printer) -> list[list[str]]:
    """Each entry as text, with one choice between decimals and fractions for all."""
    printer = printer if matrix.exact else replace(printer, exact=False, decimals=True)
    printer, rows = printer.over(matrix.den), matrix.tolist()
    if matrix.is_polynomial:
        printer = printer.settled(x.num for row in rows for x in row)
    table = [[printer.rational(x.num, x.den) for x in row] for row in rows]
    if printer.decimals is None and any("." in text for row in table for text in row):
        return written_entries(matrix, replace(printer, decimals=True))
    return table


def written_by_gain(phi: GainPolynomial, printer: Printer) -> str:
    """A polynomial in rising powers of k."""
    terms = []
    for j, p in enumerate(phi.by_gain):
        gain = printer.raised(phi.letter, j)
        if j == 0:
            terms.append(printer.polynomial(p))
        elif p.degree() == 0:
            terms.append(printer.term(p[0], gain))
        elif p:
            sign = -1 if p.leading_coefficient() < 0 else 1
            rest = printer.bracket(printer.expanded(sign * p))
            terms.append(printer.term(Number(sign), gain + rest))
    return printer.sum(terms)


def _rational_parts(factor: Poly) -> tuple[Number, Number] | None:
    """The real and imaginary parts of an irreducible polynomial's roots, if rational."""
    if factor.degree() > 2:
        return None
    if factor.degree() == 1:
        return -factor[0], Number(0)
    real = -factor[1] / 2
    square = factor[0] - real**2
    return (real, square.sqrt()) if square > 0 and (square.p * square.q).is_square() else None


def _exact_roots(factors: Iterable[Poly | None], printer: Printer) -> list[str | None]:
    """The root or pair of each irreducible factor, all in decimals or all in fractions.

    There is None for roots that can only be given approximately.
    """
    parts = [None if factor is None else _rational_parts(factor) for factor in factors]
    printer = printer.settled(Poly(list(pair)) for pair in parts if pair)

    def written(real: Number, imaginary: Number) -> str:
        if not imaginary:
            return printer.number(real)
        size = printer.term(imaginary, "j")
        return f"{printer.number(real)} ± {size}" if real else f"±{size}"

    return [None if pair is None else written(*pair) for pair in parts]


def written_roots(roots: Roots, printer: Printer) -> list[tuple[str, int]]:
    """Each real root and each conjugate pair as text, with its multiplicity.

    A rounded one has the digits that keep it apart from the others, and stable or unstable.
    """
    texts = _exact_roots((None if g.rounded else g.factor for g in roots.groups), printer)
    # 10/167 passes for tidy in a formula, but a root is read for its size.
    every = " ".join(filter(None, texts))
    tidy = is_tidy(every) and not re.search(r"(/|\}\{)\d{3}", every)
    stays = numbers_shown() == "exact" or (numbers_shown() == "automatic" and tidy)
    return [
        (text if text and stays else _rounded(roots, complex(z), g.factor, text), g.multiplicity)
        for g, text in zip(roots.groups, texts, strict=True)
        for z in sorted(g.values, key=lambda z: (z.real, z.imag))
        if z.imag >= 0
    ]


def _rounded(roots: Roots, root: complex, factor: Poly, exact: str | None) -> str:
    discrete = is_discrete(roots.variable)
    every = [complex(z) for g in roots.groups for z in g.values]
    digits = telling_digits(root, every, shown_digits() or USUAL_DIGITS, discrete)
    x, y = (to_digits(number(part), digits) for part in (root.real, root.imag))
    if exact and factor == real_factor(x, y):
        return approximate(root, digits)
    if exact and is_blurred(root, every, discrete):
        return exact
    return f"≈ {approximate(root, digits)}"


def write(
    value: Matrix | RationalFunction | GainPolynomial | Roots | Region | complex,
    exactly: bool = False,
) -> str:
    """The plain text of a value. Roots follow the reader's choice of digits, unless `exactly`."""
    if exactly:
        with showing("exact"):
            return write(value)
    match value:
        case Matrix():
            text = "; ".join(map(", ".join, written_entries(value, Printer(value.variable))))
        case RationalFunction():
            text = Printer(value.variable, exact=value.exact).rational(value.num, value.den)
        case GainPolynomial():
            return written_by_gain(value, Printer(value.variable))
        case Roots():
            return ", ".join(x + repeated(k) for x, k in written_roots(value, Printer())) or "none"
        case Region():
            return " and ".join(
                f"{'Re s' if bound.measure == 'real' else '|z|'} {'<' if bound.side < 0 else '>'} "
                f"{Printer().number(number(bound.level))}"
                for bound in value.bounds
            )
        case _:
            return approximate(value)
    return text if value.exact else f"≈ {text}"
