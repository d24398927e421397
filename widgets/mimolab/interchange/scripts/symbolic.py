"""Linearising by symbols: `subs`, `jacobian`, and `solve` for equations that are linear.

A formula remembers the operation that made it. To substitute is to repeat those operations on
other values, and to differentiate is to apply the chain rule to them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from ...core.algebra.errors import InputError, quoted
from . import arrays
from .arrays import Array
from .budget import spend
from .scalars import ONE, ZERO, Scalar, applied, exact, unreadable
from .values import Cells, Value, as_matrix, as_vector

_Rule = Callable[[Scalar, Sequence[Scalar]], Scalar]


def equation(left: Scalar, right: Scalar = ZERO) -> Scalar:
    """`left == right`, which only `solve` can use."""
    return Scalar(unreadable("=="), origin=("==", (left - right,)))


def _divided(top: Scalar, bottom: Scalar) -> Scalar:
    if bottom.is_zero:
        raise InputError("a formula divides by zero at these values")
    return top / bottom


_OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "-": operator.neg,
    "+": operator.add,
    "*": operator.mul,
    "/": _divided,
    "^": operator.pow,
    "==": equation,
}
_SLOPES: dict[str, Callable[[Scalar], Scalar]] = {
    "-": lambda _: -ONE,
    "sin": lambda x: applied("cos", x),
    "cos": lambda x: -applied("sin", x),
    "tan": lambda x: ONE / applied("cos", x) ** exact(2),
    "tanh": lambda x: ONE - applied("tanh", x) ** exact(2),
    "atan": lambda x: ONE / (ONE + x * x),
    "exp": lambda x: applied("exp", x),
    "log": lambda x: ONE / x,
    "sqrt": lambda x: ONE / (exact(2) * applied("sqrt", x)),
}


def _is_symbol(x: Value) -> bool:
    return isinstance(x, Scalar) and x.origin is not None and not x.origin[1]


def name_of(symbol: Value) -> str:
    """The name of a symbol, for which the name itself may stand."""
    if _is_symbol(symbol):
        return str(symbol.origin[0])
    if isinstance(symbol, str) and symbol.isidentifier() and symbol not in {*"szSZ"}:
        return symbol
    raise InputError("a symbol other than s and z is needed here")


def listed(value: Value) -> list[Value]:
    """The items of a cell array, a list or a matrix. Anything else is the one item."""
    if isinstance(value, Cells):
        return list(value.entries.T.flat)
    return [value] if isinstance(value, str) else list(as_matrix(value).T.flat)


def _folded(entries: Array, rule: _Rule) -> Array:
    """Apply a rule to each part of the formulas, given what it made of that part's operands."""

    @cache
    def made(x: Scalar) -> Scalar:
        spend(50)
        if not x.origin and not x.parts:
            raise InputError(f"{quoted(x.text)} is not understood here as a formula in symbols")
        return rule(x, [*map(made, x.origin[1])] if x.origin else [])

    try:
        return arrays.mapped(made, entries)
    except RecursionError:
        raise InputError("this formula has too many terms to be followed") from None


def substituted(entries: Array, values: Mapping[str, Scalar]) -> Array:
    """The formulas with all the values put in at once."""

    def rule(x: Scalar, operands: Sequence[Scalar]) -> Scalar:
        if not x.origin or not operands:
            return values.get(x.origin[0], x) if x.origin else x
        sign, before = x.origin
        if all(map(operator.is_, operands, before)):
            return x
        return _OPERATIONS[sign](*operands) if sign in _OPERATIONS else applied(sign, *operands)

    return _folded(entries, rule)


def mentions(entries: Array, names: Sequence[str]) -> bool:
    """Whether a formula has one of these symbols."""

    def rule(x: Scalar, found: Sequence[Scalar]) -> Scalar:
        return ONE if ONE in found or (_is_symbol(x) and name_of(x) in names) else ZERO

    return any(x is ONE for x in _folded(entries, rule).flat)


def derivative(entries: Array, name: str) -> Array:
    """The derivative of each formula by a symbol."""

    def rule(x: Scalar, slopes: Sequence[Scalar]) -> Scalar:
        if not x.origin or all(slope.is_zero for slope in slopes):
            return ONE if _is_symbol(x) and name_of(x) == name else ZERO
        sign, (a, *rest) = x.origin
        if sign == "+":
            return slopes[0] + slopes[1]
        if sign == "*":
            return slopes[0] * rest[0] + a * slopes[1]
        if sign == "/":
            return (slopes[0] - x * slopes[1]) / rest[0]
        if sign == "^" and slopes[1].is_zero:
            return rest[0] * a ** (rest[0] - ONE) * slopes[0]
        if sign not in _SLOPES:
            raise InputError(f"the derivative of this {quoted(sign)} is not understood here")
        return _SLOPES[sign](a) * slopes[0]

    return _folded(entries, rule)


def jacobian(formulas: Value, symbols: Value) -> Array:
    """A row for each formula, and a column for each symbol."""
    column = arrays.array(as_vector(formulas)).T
    if not (names := [*map(name_of, listed(symbols))]):
        raise InputError("a Jacobian needs at least one symbol")
    return arrays.joined([derivative(column, name) for name in names], 1)


def solution(equations: Value, unknowns: Value) -> dict[str, Scalar]:
    """Each unknown by name. A formula that is no equation is taken to equal zero."""
    given = as_vector(equations)
    sides = (x.origin[1][0] if x.origin and x.origin[0] == "==" else x for x in given)
    column, names = arrays.array(sides).T, [*map(name_of, listed(unknowns))]
    slopes = jacobian(column, unknowns)
    if len(column) != len(names) or mentions(slopes, names):
        raise InputError("solve is understood here for linear equations, one for each unknown")
    rest = substituted(column, dict.fromkeys(names, ZERO))
    return dict(zip(names, arrays.product(arrays.inverse(slopes), -rest).flat, strict=True))
