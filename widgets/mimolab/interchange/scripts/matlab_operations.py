"""What MATLAB's operators, indices and properties mean."""

from __future__ import annotations

import operator
from dataclasses import replace

import numpy as np

from ...core.algebra.errors import InputError, quoted
from . import arrays, conversions, models, scalars, symbolic, systems
from .arrays import Array, array
from .matlab_syntax import IMPLIED
from .scalars import Scalar, exact
from .systems import System
from .values import HARMLESS_PROPERTY, Value, as_matrix, as_scalar, as_system

_ENTRYWISE = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "\\": lambda a, b: b / a,
    "^": operator.pow,
}
Index = list[int] | None  # None is the colon.


def concatenated(blocks: list[Value], axis: int) -> Value:
    """Blocks on top of each other (axis 0) or side by side (axis 1). `[]` is left out."""
    blocks = [x for x in blocks if isinstance(x, System) or as_matrix(x).shape != (0, 0)]
    if any(isinstance(block, System) for block in blocks):
        return systems.stacked([*map(as_system, blocks)], axis)
    return arrays.joined([*map(as_matrix, blocks)], axis) if blocks else arrays.filled((0, 0))


def shape_of(value: Value) -> tuple[int, ...]:
    """The numbers of rows and columns."""
    return value.shape if isinstance(value, System) else as_matrix(value).shape


def transposed(value: Value, conjugated: bool = False) -> Value:
    """The two transposes, `'` and `.'`."""
    if isinstance(value, System):
        return systems.adjoint(value) if conjugated else systems.transposed(value)
    return arrays.mapped(Scalar.conjugate, as_matrix(value).T) if conjugated else as_matrix(value).T


def spanned(start: Scalar, step: Scalar, stop: Scalar) -> Array:
    """The range `start:step:stop`."""
    steps = (stop - start) / step
    count = max(steps.whole if steps.number.q == 1 else scalars.floor(steps).whole, -1) + 1
    arrays.require_shape(count)
    return array(start + exact(k) * step for k in range(count))


def _of_systems(sign: str, left: System, right: System) -> System:
    if sign == "^":
        return systems.raised(left, as_scalar(right.transfer))
    if sign == "\\":
        return systems.times(systems.inverse(left), right)
    if sign[0] != ".":
        return systems.combined(sign, left, right)
    if not left.shape == right.shape == (1, 1):
        raise InputError(f"{sign} between systems is not understood here")
    return _of_systems(sign[1], left, right)


def _is_symbolic(value: Value) -> bool:
    return isinstance(value, np.ndarray) and value.size > 0 and all(x.origin for x in value.flat)


def combined(sign: str, first: Value, second: Value) -> Value:
    """The value of an arithmetical operation."""
    if sign == IMPLIED:
        sign = "*"
    if sign == "==" and (_is_symbolic(first) or _is_symbolic(second)):
        return arrays.elementwise(symbolic.equation, as_matrix(first), as_matrix(second))
    if sign[-1] not in _ENTRYWISE:
        raise InputError(f"{quoted(sign)} is understood here only in the condition of an if")
    if isinstance(first, System) or isinstance(second, System):
        if sign == "^" and not isinstance(first, System):
            return System(array([as_scalar(first) ** as_scalar(second.transfer)]), second.variable)
        return _of_systems(sign, as_system(first), as_system(second))
    left, right = as_matrix(first), as_matrix(second)
    if sign == "*" and left.size != 1 != right.size:
        return arrays.product(left, right)
    if sign == "/" and right.size != 1:
        return arrays.product(left, arrays.inverse(right))
    if sign == "\\" and left.size != 1:
        return arrays.product(arrays.inverse(left), right)
    if sign == "^" and (left.size != 1 or right.size != 1):
        return arrays.power(left, as_scalar(right).whole)
    return arrays.elementwise(_ENTRYWISE[sign[-1]], left, right)


def all_places(index: Index, length: int) -> list[int]:
    """The places that an index picks."""
    return list(range(length)) if index is None else index


def stored(entries: Array, indices: list[Index], new: Array) -> Array:
    """A matrix with some entries replaced. It grows with zeros to hold them."""
    if len(indices) == 1:
        places, rows = all_places(indices[0], entries.size), max(len(entries), 1)
        if new.size not in (1, len(places)):
            raise arrays.mismatch((1, len(places)), new.shape)
        if entries.shape[1] == 1 < rows:
            return stored(entries, [places, [0]], new.reshape(-1, 1, order="F"))
        if rows == 1:
            return stored(entries, [[0], places], new.reshape(1, -1, order="F"))
        result = entries.copy()
        result.T.flat[places] = new.T.flatten()
        return result
    known = entries.shape if entries.shape != (0, 0) else new.shape
    rows_at, columns_at = map(all_places, indices, known)
    shape = (len(rows_at), len(columns_at))
    if new.size != 1 and [n for n in new.shape if n != 1] != [n for n in shape if n != 1]:
        raise arrays.mismatch(shape, new.shape)
    reach = [max(places, default=-1) + 1 for places in (rows_at, columns_at)]
    result = arrays.filled([*map(max, entries.shape, reach)])
    result[: len(entries), : entries.shape[1]] = entries
    result[np.ix_(rows_at, columns_at)] = new if new.size == 1 else new.reshape(shape)
    return result


def without(entries: Array, indices: list[Index]) -> Array:
    """`A(2, :) = []` deletes a row."""
    given = [(axis, index) for axis, index in enumerate(indices) if index is not None]
    if len(given) != 1 or (len(indices) == 1 and 1 not in entries.shape):
        raise InputError("deleting is understood here for whole rows or whole columns")
    axis, index = given[0]
    return np.delete(entries, index, axis if len(indices) == 2 else int(len(entries) == 1))


def property_of(system: System, name: str) -> Value:
    """One of a system's matrices, or its period."""
    if name.upper() in ("A", "B", "C", "D"):
        return conversions.matrices(system)["ABCD".index(name.upper())]
    if name.lower() == "ts":
        return conversions.period_of(system)
    raise InputError(f"the property {quoted(name)} is not understood here")


def with_property(system: System, name: str, value: Value) -> System:
    """A system with a name, a delay or one of its own matrices set."""
    if name.upper() in ("A", "B", "C", "D") and system.as_given:
        given = dict(zip("ABCD", system.form, strict=True)) | {name.upper(): value}
        return replace(system, form=models.states_of(*given.values()))
    if name.lower() in models.DELAYS:
        return models.delayed(system, {name.lower(): value})
    if not HARMLESS_PROPERTY.fullmatch(name):
        raise InputError(f"setting the property {quoted(name)} is not understood here")
    return system
