"""Lists of roots as people give them: numbers, complex pairs, text such as "-1 ± 2j", SymPy."""

from __future__ import annotations

import cmath
import numbers
import re
from collections import Counter
from typing import Any

from .errors import InputError, quoted
from .parser import normalise
from .polynomial import ONE, Number, Poly, X
from .printing import Printer
from .scalars import is_sequence, is_sympy, read_number, read_scalar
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


def _is_surd(number: Any) -> bool:
    return not all(part.is_Rational or part.is_Float for part in number.as_real_imag())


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
        if is_sympy(root, "Expr") and root.is_number and _is_surd(root):
            surds.append(root)
        else:
            points.update(complex_parts(root))
    result = _from_surds(surds) if surds else ONE
    for (x, y), times in points.items():
        if points[x, -y] != times:
            shown = Printer.sum([Printer().number(x), Printer().term(y, "j")])
            raise InputError(f"{shown} needs its complex conjugate, as often as it occurs itself")
        if y >= 0:
            result *= ((X - x) ** 2 + y * y if y else X - x) ** times
    return result


def read_points(choice: object) -> list[complex]:
    """The numbers in a list, or in text such as "-1, -2 ± 3j"."""
    listed: Any = choice.split(",") if isinstance(choice, str) else choice
    found: list[complex] = []
    for item in listed if is_sequence(listed) else [listed]:
        if isinstance(item, str):
            found += [complex(float(x), float(y)) for x, y in _from_text(item.strip(" ≈"))]
            continue
        try:
            found.append(complex(item))
        except (TypeError, ValueError):
            raise InputError(f"{quoted(item)} is not a number") from None
        if not cmath.isfinite(found[-1]):
            raise InputError(f"{quoted(item)} is not a finite number")
    return found


def complex_parts(value: Any) -> list[tuple[Number, Number]]:
    """The real and imaginary parts of one exact number; of two, for text with ±."""
    if isinstance(value, str):
        return _from_text(value)
    if is_sympy(value, "Expr") and value.is_number:
        real, imaginary = value.as_real_imag()
        return [(read_number(real), read_number(imaginary))]
    if isinstance(value, numbers.Complex):
        return [(read_number(value.real), read_number(value.imag))]
    return [(read_number(value), Number(0))]
