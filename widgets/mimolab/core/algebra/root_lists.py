"""Lists of roots as people give them: numbers, complex pairs, text such as "-1 ± 2j", SymPy."""

from __future__ import annotations

import numbers
import re
from collections import Counter
from typing import Any

from .errors import InputError, quoted
from .parser import normalise
from .polynomial import ONE, Number, Poly, X
from .printing import Printer
from .scalars import is_sympy, read_scalar
from .variables import LETTERS


def _from_text(text: str) -> list[tuple[Number, Number]]:
    text = normalise(text).replace("+-", "±").replace("+/-", "±")
    unreadable = InputError(f"{quoted(text)} is not a number such as -2, -1/2 or -1+2j")
    if text.count("±") > 2:
        raise unreadable
    if "±" in text:
        return [root for sign in "+-" for root in _from_text(text.replace("±", sign, 1))]
    # The imaginary unit is read as the variable of a polynomial of degree 1.
    spelled = re.sub(r"(?<![a-zA-Z])[ijI](?![a-zA-Z])", "(x)", text)
    value = read_scalar(re.sub(r"\(x\)(?=[0-9.])", "(x)*", spelled))
    if any(letter in text for letter in LETTERS) or not value.is_polynomial or value.degree > 1:
        raise unreadable
    return [(value.num[0], value.num[1])]


def _real(value: object) -> Number:
    scalar = read_scalar(value)
    if not scalar.is_constant:
        raise InputError(f"{quoted(scalar)} is not a number")
    return scalar.num[0]


def _from_surds(surds: list[Any]) -> Poly:
    """Irrational SymPy numbers, which must come with their conjugates."""
    import sympy

    s = sympy.Symbol("s")
    try:
        return read_scalar(sympy.expand(sympy.prod(s - root for root in surds))).num
    except InputError:
        raise InputError(
            f"no polynomial with rational coefficients has just the roots {quoted(surds)}; "
            "add their conjugates, or round them to decimals"
        ) from None


def polynomial_with_roots(roots: Any) -> Poly:
    """The monic polynomial with the listed roots. Complex ones must come in conjugate pairs."""
    points: Counter[tuple[Number, Number]] = Counter()
    surds = []
    for root in roots:
        if isinstance(root, str):
            points.update(_from_text(root))
        elif is_sympy(root, "Expr") and root.is_number:
            parts = root.as_real_imag()
            if all(part.is_Rational or part.is_Float for part in parts):
                points[_real(parts[0]), _real(parts[1])] += 1
            else:
                surds.append(root)
        elif isinstance(root, numbers.Complex):
            points[_real(root.real), _real(root.imag)] += 1
        else:
            points[_real(root), Number(0)] += 1
    result = _from_surds(surds) if surds else ONE
    for (x, y), times in points.items():
        if points[x, -y] != times:
            shown = Printer.sum([Printer().number(x), Printer().term(y, "j")])
            raise InputError(f"{shown} needs its complex conjugate, as often as it occurs itself")
        if y >= 0:
            result *= ((X - x) ** 2 + y * y if y else X - x) ** times
    return result
