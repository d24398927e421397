"""One entry, from text, a number or a SymPy expression."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.notation import is_sympy
from ..core.algebra.polynomial import LETTERS, ONE, SPELLINGS, ZERO, X
from ..core.algebra.rational import RationalFunction, from_number
from .grammar import bounded, parse_entry
from .limits import MAX_DEGREE


def _from_sympy(value: Any) -> RationalFunction:
    if value.is_Poly:
        return _from_sympy(value.as_expr())
    if value.is_Rational:
        return read_scalar(value.p) / int(value.q)
    if value.is_Float:
        return read_scalar(float(value))
    if value.is_Symbol:
        letter = SPELLINGS.get(value.name, str(value))
        if letter not in LETTERS:
            raise InputError(f"the symbol {quoted(letter)} is not one of {', '.join(LETTERS)}")
        return RationalFunction(X, ONE, letter)
    if value.is_Add:
        return sum(map(_from_sympy, value.args), RationalFunction(ZERO))
    if value.is_Mul:
        return math.prod(map(_from_sympy, value.args), start=RationalFunction(ONE))
    if value.is_Pow and value.exp.is_Integer:
        if abs(value.exp) > MAX_DEGREE:
            raise InputError(f"the degree is above the limit of {MAX_DEGREE}")
        return bounded(_from_sympy(value.base), abs(int(value.exp))) ** int(value.exp)
    raise InputError(f"{quoted(value)} is not a rational function with rational coefficients")


def read_scalar(value: object) -> RationalFunction:
    """Read one entry."""
    if isinstance(value, str):
        return parse_entry(value)
    if is_sympy(value):
        return _from_sympy(value)
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    scalar = from_number(int(value) if isinstance(value, np.bool_) else value)
    if scalar is None:
        raise InputError(f"expected a number or a formula, not a {type(value).__name__}")
    return scalar
