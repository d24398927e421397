"""The one door for scalars and matrices: text, numbers, nested lists, NumPy and SymPy."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .errors import InputError, located, quoted
from .layout import require_rectangular, split_matrix
from .limits import MAX_DEGREE, MAX_SIDE
from .parser import bounded, parse_entry
from .polynomial import ONE, ZERO, X
from .rational import RationalFunction, from_number
from .variables import LETTERS


def is_sympy(value: object, kind: str = "Basic") -> bool:
    """Whether a value is of a SymPy class. SymPy is not loaded just to find out."""
    return "sympy" in sys.modules and isinstance(value, getattr(sys.modules["sympy"], kind))


def _from_sympy(value: Any) -> RationalFunction:
    if value.is_Poly:
        return _from_sympy(value.as_expr())
    if value.is_Rational:
        return read_scalar(value.p) / int(value.q)
    if value.is_Float:
        return read_scalar(float(value))
    if value.is_Symbol:
        letter = "λ" if value.name in ("lambda", "lamda") else value.name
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
    scalar = from_number(int(value) if isinstance(value, np.bool_) else value)
    if scalar is None:
        raise InputError(f"expected a number or a formula, not a {type(value).__name__}")
    return scalar


def is_sequence(value: object) -> bool:
    """Whether a value is a list, a tuple, an array or the like, as against text or a scalar."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _table(source: Any) -> tuple[Sequence[Sequence[object]], int]:
    """Unread entries by row, and the number of columns (which no rows cannot show)."""
    if is_sympy(source, "MatrixBase"):
        return source.tolist(), source.cols
    if isinstance(source, np.ndarray):
        if source.ndim > 2:
            raise InputError(f"the array has {source.ndim} dimensions, and a matrix has 2")
        array = np.atleast_2d(np.asarray(source))
        return list(array), array.shape[1]
    if isinstance(source, str):
        source = split_matrix(source)
    if not is_sequence(source):
        return [[source]], 1
    if source and not any(map(is_sequence, source)):
        source = [source]
    require_rectangular([len(row) if is_sequence(row) else 1 for row in source])
    rows = [row if is_sequence(row) else [row] for row in source]
    return rows, len(rows[0]) if rows else 0


def read_matrix(source: object) -> tuple[list[list[RationalFunction]], int]:
    """Read every entry of a matrix. Gives the rows and the number of columns."""
    table, columns = _table(source)
    if max(len(table), columns) > MAX_SIDE:
        raise InputError(f"a matrix may have at most {MAX_SIDE} rows and {MAX_SIDE} columns")
    rows: list[list[RationalFunction]] = [[] for _ in table]
    letter = None
    for i, row in enumerate(table):
        for j, entry in enumerate(row):
            with located(row=i, column=j):
                value = read_scalar(entry)
                letter = letter or value.letter
                if value.letter not in (None, letter):
                    raise InputError(
                        f"this entry is in {value.letter}, but an earlier one is in {letter}; "
                        "use one variable"
                    )
            rows[i].append(value)
    return rows, columns
