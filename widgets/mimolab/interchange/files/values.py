"""What a file of variables can hold, whichever program saved it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.checkpoints import checkpoint
from ...core.algebra.errors import InputError
from ..limits import MAX_CHARACTERS, MAX_SIDE

Value: TypeAlias = Any
"""An array of numbers, a cell array of values, a `Struct`, an `Unread`, text, or else None."""

Variable: TypeAlias = tuple[str, Value]

DEEPEST = 8
COST_OF_AN_ARRAY = 20  # In entries.
SIGNS_OF_DAMAGE = (ValueError, LookupError, OverflowError)
MODEL_CLASSES = ("ss", "tf", "zpk")


class Struct(NamedTuple):
    """An object of the class `kind`, or a structure if that is empty."""

    kind: str
    fields: Mapping[str, Value]


class Unread(NamedTuple):
    """What may be a plant, and the `cause` for which it is not read."""

    cause: str


class Allowance:
    """Counts the entries that a reader makes, since a few bytes can ask for very many."""

    def __init__(self) -> None:
        self.entries = MAX_CHARACTERS // 2

    def spend(self, entries: int) -> None:
        """Refuse the file once it has asked for too many."""
        checkpoint()
        self.entries -= entries
        if self.entries <= 0:
            raise too_much()


def too_much() -> InputError:
    """The error for a file that is small, but unfolds beyond the limits."""
    return InputError("it holds too much; save just the plant")


def is_small(shape: tuple[int, ...]) -> bool:
    """Whether a shape is that of a matrix within the limits."""
    if shape and min(shape) < 0:
        raise ValueError("a negative size")
    return len(shape) == 2 and max(shape) <= MAX_SIDE


def is_cell_array(value: Value) -> bool:
    """Whether it is an array of values."""
    return isinstance(value, np.ndarray) and value.dtype == object


def cell_array(values: list[Value], shape: tuple[int, ...]) -> NDArray[Any]:
    """Values in columns, as MATLAB stores them."""
    return np.fromiter(values, object, len(values)).reshape(shape, order="F")


def scattered(shape: tuple[int, ...], rows: Any, columns: Any, values: Any) -> NDArray[Any]:
    """A sparse matrix in full."""
    dense = np.zeros(shape, values.dtype)
    dense.flat[np.ravel_multi_index((rows, columns), shape)] = values
    return dense


def _number(x: Any) -> str:
    if not np.iscomplexobj(x):
        return str(x).removesuffix(".0")
    imaginary = f"{'+' * bool(x.imag > 0)}{_number(x.imag)}i" if x.imag else ""
    return _number(x.real) + imaginary


def literal(value: Value, indent: int | None = None, *, real: bool = True) -> str | None:
    """A finite matrix, or a cell array of them, in MATLAB's notation; None for anything else.

    With an `indent`, each row has a line of its own.
    """
    if not isinstance(value, np.ndarray):
        return None
    gap = "; " if indent is None else ";\n" + " " * (indent + 1)
    if is_cell_array(value):
        rows = [[literal(x, real=real) or "" for x in row if not is_cell_array(x)] for row in value]
        whole = value.size and all(all(row) and len(row) == value.shape[1] for row in rows)
        return f"{{{gap.join(map(', '.join, rows))}}}" if whole else None
    if not np.isfinite(value).all() or (real and value.imag.any()):
        return None
    if not value.size:
        return f"zeros{value.shape}" if any(value.shape) else "[]"
    value = value.astype(int) if value.dtype == bool else value
    return f"[{gap.join(', '.join(map(_number, row)) for row in value)}]"
