"""Entries as text, put together from coefficients or roots without being evaluated."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .grammar import NUMBER
from .layout import masked
from .poles import polynomial_with_roots
from .printer import Printer

_ATOM = re.compile(rf"{NUMBER}|[^\W\d]\w*|\(_*\)")
_IMAGINARY = re.compile(r"(?<![a-zA-Z_])[ij](?![a-zA-Z_])")
# A plus or minus between two operands, as against a sign or the sign of an exponent.
_PLUS_OR_MINUS = re.compile(r"(?<=[\w.)\]}'])(?<![0-9.][eE])\s*[+-]")


def atom(text: str) -> str:
    """Text that may stand anywhere in a formula: in brackets, unless it needs none."""
    return text if _ATOM.fullmatch(masked(text)) else f"({text})"


def bare(text: str) -> str:
    """Text that stands alone, without a bracket around the whole."""
    return text[1:-1] if re.fullmatch(r"\(_+\)", masked(text)) else text


def negated(text: str) -> str:
    """The same value with the other sign."""
    if text.startswith("-") and factor(text) == text:
        return text[1:]
    return text if is_zero(text) else f"-{factor(text)}"


def factor(text: str) -> str:
    """Text that may stand first in a product."""
    return f"({text})" if _PLUS_OR_MINUS.search(masked(text)) else text


def is_zero(text: str) -> bool:
    """Whether the text is a way to write 0."""
    return bool(re.fullmatch(r"[+-]?0+\.?0*", text))


def times(first: str, second: str) -> str:
    """A product, without factors of 1."""
    if is_zero(first) or is_zero(second):
        return "0"
    if first in ("1", "1.0") or second in ("1", "1.0"):
        return second if first in ("1", "1.0") else first
    return f"{factor(first)}*{atom(second) if second.startswith('-') else factor(second)}"


def total(terms: Sequence[str]) -> str:
    """A sum, without terms that are 0."""
    return Printer.sum(term for term in terms if not is_zero(term))


def polynomial(coefficients: Sequence[str], letter: str) -> str:
    """The polynomial with these coefficients, highest power first."""
    powers = (Printer().raised(letter, k) or "1" for k in reversed(range(len(coefficients))))
    return total([times(c, power) for c, power in zip(coefficients, powers, strict=True)])


def quotient(top: str, bottom: str) -> str:
    """One formula over another."""
    return top if bottom in ("1", "1.0") else f"{factor(top)}/{atom(bottom)}"


def with_roots(roots: Sequence[str], letter: str) -> str:
    """The monic polynomial with these roots. Complex ones must come in conjugate pairs."""
    pairs = [root for root in roots if _IMAGINARY.search(root)]
    result = Printer(letter).expanded(polynomial_with_roots(pairs))
    for root in roots:
        if root not in pairs:
            result = times(result, letter if is_zero(root) else total([letter, negated(root)]))
    return result
