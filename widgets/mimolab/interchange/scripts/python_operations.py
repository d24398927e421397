"""What Python's operators and items mean: which kind a result is, and which numbers it holds."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.algebra.errors import InputError
from . import arrays, scalars, systems
from .arrays import Array
from .scalars import Scalar
from .systems import System
from .values import PythonMatrix, Value, as_array, as_matrix, as_scalar, as_system, unfit

_FLOATS = {"float", "float64", "double", "complex", "complex128", "object"}
_ENTRYWISE: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "//": lambda a, b: scalars.quotient_and_rest(a, b)[0],
    "%": lambda a, b: scalars.quotient_and_rest(a, b)[1],
}


def unwrapped(entries: Array | Scalar) -> Value:
    """An array with no dimensions is a number."""
    return entries.item() if isinstance(entries, np.ndarray) and not entries.ndim else entries


def is_symbolic(value: Value) -> bool:
    """Whether it is SymPy's matrix."""
    return isinstance(value, PythonMatrix) and value.symbolic


def is_numpy(value: Value) -> bool:
    """Whether it is NumPy's array or matrix."""
    return isinstance(value, np.ndarray | PythonMatrix) and not is_symbolic(value)


def like(entries: Array, *given: Value) -> Value:
    """The entries as the kind of matrix that one of the given values is, or else as an array."""
    kinds = [x.symbolic for x in given if isinstance(x, PythonMatrix)]
    return PythonMatrix(as_matrix(entries), any(kinds)) if kinds else unwrapped(entries)


def as_numpy(entries: Array, *given: Value) -> Value:
    """What a function of NumPy returns: it takes SymPy's matrices for plain arrays."""
    return like(entries, *(x for x in given if not is_symbolic(x)))


def as_float(x: Scalar) -> Scalar:
    """The same number, as Python's float."""
    return x if x.floating else replace(x, floating=True)


def _holds_integers(entries: Array) -> bool:
    """Whether NumPy may have made an array of integers, which cuts off what is stored in it."""
    return not any(x.floating or x.value is None or x.is_dynamic for x in entries.flat)


def with_type(entries: Array, kind: Value) -> Array:
    """An array under a `dtype` that leaves its values as they are."""
    if kind is None:
        return entries
    if isinstance(kind, str) and kind in ("int", "int64") and _holds_integers(entries):
        return entries
    is_written = kind == "float32" and not any(x.computed and x.drifts for x in entries.flat)
    if not isinstance(kind, str) or not (kind in _FLOATS or is_written):
        raise InputError("this dtype may change the numbers, and is not understood here")
    return arrays.mapped(as_float, entries)


def dot(first: Value, second: Value) -> Value:
    """The matrix product, in which a flat array is a row on the left and a column on the right."""
    left, right = as_array(first), as_array(second)
    if not {left.ndim, right.ndim} <= {1, 2}:
        raise InputError("a matrix product needs two matrices or flat arrays")
    result = arrays.product(np.atleast_2d(left), np.atleast_2d(right.T).T)
    return like(result.reshape(left.shape[:-1] + right.shape[1:]), first, second)


def _of_lists(sign: str, left: Value, right: Value) -> Value:
    """Lists are joined by + and repeated by *."""
    if sign == "+" and type(left) is type(right):
        arrays.require_shape(len(left) + len(right))
        return left + right
    items, count = (left, right) if isinstance(left, list | tuple) else (right, left)
    if sign != "*" or not isinstance(count, Scalar) or count.floating:
        raise InputError(f"Python has no such {sign} of a list; make it an array")
    arrays.require_shape(max(count.whole, 0))
    arrays.require_shape(len(items) * max(count.whole, 0))
    return items * count.whole


def _of_systems(sign: str, left: Value, right: Value) -> System:
    is_flat = any(isinstance(x, np.ndarray) and x.ndim != 2 for x in (left, right))
    if is_flat or sign in ("//", "%", "@"):
        raise InputError(f"this {sign} with a system is not understood here")
    if sign == "**":
        return systems.raised(as_system(left), as_scalar(right))
    return systems.combined(sign, as_system(left), as_system(right))


def negated(value: Value) -> Value:
    """`-value`."""
    if isinstance(value, list | tuple):
        return _of_lists("-", value, None)
    if isinstance(value, System):
        return systems.negated(value)
    return like(arrays.mapped(operator.neg, as_array(value)), value)


def combined(sign: str, left: Value, right: Value) -> Value:
    """The value of an arithmetical operation."""
    if isinstance(left, System) or isinstance(right, System):
        return _of_systems(sign, left, right)
    kinds = {type(left), type(right)}
    if kinds & {list, tuple} and not kinds & {np.ndarray, PythonMatrix}:
        return _of_lists(sign, left, right)
    first, second = as_array(left), as_array(right)
    if sign == "@" or (sign == "*" and PythonMatrix in kinds and Scalar not in kinds):
        if PythonMatrix in kinds and 1 in (first.ndim, second.ndim):
            raise InputError("a product of a matrix and a flat array is not understood here")
        return _fits_integers(dot(left, right))
    if sign == "**" and isinstance(left, PythonMatrix):
        return like(arrays.power(first, as_scalar(right).whole), left)
    broadcasts = first.shape != second.shape if sign in "+-" else sign != "*" and second.ndim
    if broadcasts and (is_symbolic(left) or is_symbolic(right)):
        raise arrays.mismatch(first.shape, second.shape)
    return _fits_integers(like(arrays.elementwise(_ENTRYWISE[sign], first, second), left, right))


def _fits_integers(value: Value) -> Value:
    entries = as_array(value)
    are_integers = is_numpy(value) and _holds_integers(entries)
    if are_integers and any(abs(x.number) >= 2**63 for x in entries.flat):
        raise InputError("NumPy's integers overflow here; write the numbers with a point")
    return value


def _for_storing(entries: Array, new: Value) -> Array:
    """NumPy gives stored numbers the array's own type."""
    if not _holds_integers(entries):
        return arrays.mapped(as_float, as_array(new))
    if not all(x.is_double and x.number.q == 1 for x in as_array(new).flat):
        raise InputError(
            "this array holds integers, so NumPy would cut off what is stored in it; "
            "give it dtype=float"
        )
    return arrays.mapped(lambda x: replace(x, floating=False), as_array(new))


def _keeping_two_dimensions(key: Any) -> tuple[slice, ...]:
    """The key for a matrix or a system, from which a number picks a whole row or column."""
    keys = (*key, slice(None))[: max(len(key), 2)] if isinstance(key, tuple) else (key, slice(None))
    if len(keys) != 2 or not all(isinstance(x, int | slice) for x in keys):
        raise InputError("a matrix is indexed here by two numbers or slices")
    return tuple(slice(x, x + 1 or None) if isinstance(x, int) else x for x in keys)


def item(subject: Value, key: Any) -> Value:
    """`subject[key]`."""
    if isinstance(subject, dict) and isinstance(key, str) and key in subject:
        return subject[key]
    if isinstance(subject, list | tuple) and isinstance(key, int | slice):
        return subject[key]
    if isinstance(subject, System) and isinstance(key, tuple):
        sides = zip(subject.shape, _keeping_two_dimensions(key), strict=True)
        return systems.picked(subject, *(list(range(n)[part]) for n, part in sides))
    if isinstance(subject, PythonMatrix):
        if subject.symbolic and isinstance(key, int):
            return subject.entries.flatten()[key]
        if subject.symbolic and not isinstance(key, tuple):
            raise InputError("a matrix is indexed here by two numbers or slices")
        part = subject.entries[_keeping_two_dimensions(key)]
        return subject.entries[key] if np.ndim(subject.entries[key]) == 0 else like(part, subject)
    if not isinstance(subject, np.ndarray) or isinstance(key, str):
        raise unfit(subject, "a list or an array that has this index")
    result = subject[key]
    arrays.require_shape(*np.shape(result))
    return unwrapped(result)


def with_item(subject: Value, keys: list[Any], new: Value) -> Value:
    """The subject after `subject[key][key]… = new`."""
    key, *deeper = keys
    if isinstance(subject, dict) and isinstance(key, str) and not deeper:
        return subject | {key: new}
    if isinstance(subject, list) and isinstance(key, int) and not deeper:
        result = list(subject)
        result[key] = new
        return result
    if isinstance(subject, np.ndarray) and deeper and isinstance(key, int):
        rest = deeper[0] if isinstance(deeper[0], tuple) else (deeper[0],)
        if not any(isinstance(x, list) for x in rest):
            return with_item(subject, [(key, *rest), *deeper[1:]], new)
    if deeper or not isinstance(subject, np.ndarray | PythonMatrix):
        raise InputError("this kind of assignment is not understood here")
    entries = as_array(subject).copy()
    if is_symbolic(subject):
        place = _keeping_two_dimensions(key) if isinstance(key, tuple) else None
        if not place or as_array(new).shape not in ((), entries[place].shape):
            raise InputError("this kind of assignment is not understood here")
        entries[place] = as_array(new)
    else:
        stored = unwrapped(_for_storing(entries, new))
        if np.ndim(entries[key]) == 0 and not isinstance(stored, Scalar):
            stored = as_scalar(stored)
        entries[_keeping_two_dimensions(key) if isinstance(subject, PythonMatrix) else key] = stored
    return like(entries, subject)


def in_place(sign: str, old: Value, other: Value) -> Value:
    """`old += other` and the like, which keep the kind and the type of a list or an array."""
    if isinstance(old, list) and not isinstance(other, list | Scalar):
        raise InputError(f"this {sign}= on a list is not understood here")
    new = combined(sign, old, other)
    if is_numpy(old):
        if as_array(new).shape != as_array(old).shape or type(new) is not type(old):
            raise arrays.mismatch(as_array(old).shape, as_array(new).shape)
        return like(_for_storing(as_array(old), new), old)
    return new
