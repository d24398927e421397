"""The values of a script besides scalars, arrays and systems, and the arguments of a call."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.polynomial import time_base
from ..layout import require_rectangular
from . import arrays
from .arrays import Array
from .scalars import Scalar
from .systems import System, of_entries

Value: TypeAlias = Any
"""A class of this file, a `Scalar`, `Array` or `System`, a string, or Python's list or tuple.

MATLAB's numbers are all arrays of two dimensions, and its structures are dicts.
"""

HARMLESS_PROPERTY = re.compile(r"(?i)\w*(name|unit|notes|labels|group)|inputs|outputs|states|tag")


@dataclass(frozen=True, eq=False)
class Cells:
    """MATLAB's cell array."""

    entries: Array


@dataclass(frozen=True, eq=False)
class PythonMatrix:
    """NumPy's `matrix` or SymPy's `Matrix`, between which `*` is the matrix product."""

    entries: Array
    symbolic: bool = False


@dataclass(frozen=True, eq=False)
class UnknownMatrix:
    """One matrix of a realisation whose states another program would choose.

    Its entries cannot be known, but all four together are the system again.
    """

    system: System
    role: str


def unfit(value: Value, wanted: str) -> InputError:
    """The error for a value of the wrong kind."""
    if isinstance(value, UnknownMatrix):
        return InputError(
            f"the matrix {value.role} of this system depends on the states that the program "
            "would choose for it"
        )
    kinds = {Cells: "a cell array", System: "a system", str: "text", dict: "a structure"}
    return InputError(f"{wanted} is needed here, not {kinds.get(type(value), 'this value')}")


def as_array(value: Value, depth: int = 0) -> Array:
    """Numbers in any number of dimensions, as `numpy.array` takes them."""
    if isinstance(value, np.ndarray):
        return value
    if isinstance(value, PythonMatrix):
        return value.entries
    if isinstance(value, System) and depth and value.shape == (1, 1):
        value = value.transfer[0, 0]
    if isinstance(value, Scalar):
        return arrays.filled((), value)
    if not isinstance(value, list | tuple) or depth > 2:
        raise unfit(value, "a matrix")
    items = [as_array(item, depth + 1) for item in value]
    if all(item.ndim == 1 for item in items):
        require_rectangular([len(item) for item in items])
    if len({item.shape for item in items}) > 1:
        raise arrays.mismatch(*dict.fromkeys(item.shape for item in items))
    shape = (len(items), *(items[0].shape if items else ()))
    arrays.require_shape(*shape)
    return arrays.array((x for item in items for x in item.flat), *shape)


def as_matrix(value: Value) -> Array:
    """Numbers in two dimensions. A flat list is a row."""
    entries = as_array(value)
    if entries.ndim > 2:
        raise InputError("a matrix is needed here, not an array of three dimensions")
    return entries.reshape(0, 0) if entries.shape == (0,) else np.atleast_2d(entries)


def as_vector(value: Value) -> list[Scalar]:
    """The entries of a row or a column."""
    entries = as_matrix(value)
    if min(entries.shape) > 1:
        raise InputError("a list is needed here, not a matrix")
    return list(entries.flat)


def as_scalar(value: Value) -> Scalar:
    """The one entry."""
    entries = as_vector(value)
    if len(entries) != 1:
        raise InputError(f"one number is needed here, not {len(entries)}")
    return entries[0]


def as_system(value: Value) -> System:
    """A system, of which a matrix is the simplest."""
    return value if isinstance(value, System) else of_entries(as_matrix(value))


@dataclass
class Call:
    """The arguments of one call. `outputs` is how many values MATLAB asks for."""

    name: str
    arguments: list[Value]
    options: dict[str, Value] = field(default_factory=dict)
    outputs: int = 1
    python: bool = False

    def result(self, function: Function) -> Value:
        """The value of the call. An option that would change it is never passed over."""
        value = function(self)
        for option in self.options:
            if not HARMLESS_PROPERTY.fullmatch(option):
                raise InputError(f"the option {quoted(option)} of {self.name} is not understood")
        return value

    def take(self, *counts: int) -> list[Value]:
        """The arguments, if there are as many as one of the counts."""
        if len(self.arguments) not in counts:
            wanted = " or ".join(map(str, counts))
            raise InputError(
                f"{self.name} is understood here with {wanted} argument{'s' * (counts != (1,))}"
            )
        return self.arguments

    def optional(self, position: int, *names: str, default: Value = None) -> Value:
        """The argument at a position, or else the option with one of the names."""
        given = self.arguments[position : position + 1]
        given += [self.options.pop(name) for name in names if name in self.options]
        if len(given) > 1:
            raise InputError(f"{self.name} is given {quoted(names[0])} twice")
        return given[0] if given else default

    def time_base(self, position: int, default: Value = None) -> str:
        """The variable that a sampling period stands for."""
        step = self.optional(position, "ts", "dt", default=default)
        if step is None or isinstance(step, bool):
            return time_base(step)
        return time_base(float(as_scalar(step)) if as_array(step).size else -1)

    def row(self, entries: list[Scalar]) -> Array:
        """A list of coefficients, as the language returns one."""
        return arrays.array(entries, len(entries)) if self.python else arrays.array(entries)


Function: TypeAlias = Callable[[Call], Value]


def taking(count: int, function: Callable[..., Value]) -> Function:
    """A function of just so many arguments."""
    return lambda call: function(*call.take(count))
