"""The variables of a binary .mat file, in MATLAB's formats 4 to 7.3.

SciPy's reader trusts the sizes and types that a file states, so one wrong byte can crash the
interpreter. This one reads only what a plant can be made of, and is bounded in time and memory.
Objects of the present kind and format 7.3 are left to mat-io, in a process of its own.
"""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import InputError
from ..limits import MAX_FILE_BYTES
from .isolation import ask_library
from .values import (
    COST_OF_AN_ARRAY,
    DEEPEST,
    MODEL_CLASSES,
    SIGNS_OF_DAMAGE,
    Allowance,
    Struct,
    Unread,
    Value,
    Variable,
    cell_array,
    is_small,
    scattered,
    too_much,
)

_Element = tuple[int, memoryview]

_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBERS |= {12: "i8", 13: "u8"}
_NUMBERS_IN_FORMAT_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_FORMAT_73 = (b"\0\2IM", b"\2\0MI")
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCTURE, _EARLY_OBJECT, _SPARSE, _OBJECT, _DENSE = 1, 2, 3, 5, 17, range(6, 16)
_LOGICAL, _COMPLEX = 0x200, 0x800
# A missing part raises StopIteration, which a generator turns into a RuntimeError.
_SIGNS_OF_DAMAGE = (*SIGNS_OF_DAMAGE, TypeError, RuntimeError, struct.error, zlib.error)

_INSTALL = 'needs an extra: pip install "mimolab[mat]"'
_SEALED = Unread(
    f"a saved MATLAB object {_INSTALL}. Or save its matrices: [A, B, C, D] = ssdata(sys); "
    "save('plant.mat', 'A', 'B', 'C', 'D')"
)
"""An object, until the library has opened it."""


class _MatReader:
    def __init__(self, data: bytes) -> None:
        self.data, self.order = memoryview(data), "<"
        self.spend, self.bytes_left = Allowance().spend, 5 * MAX_FILE_BYTES

    def format_4(self) -> Iterator[Variable]:
        data = self.data
        self.order = "<" if int.from_bytes(data[:4], "little") < 1000 else ">"
        while data:
            self.spend(COST_OF_AN_ARRAY)
            code, rows, columns, complex_, length = struct.unpack_from(self.order + "5I", data)
            kind = np.dtype(self.order + _NUMBERS_IN_FORMAT_4[code % 1000 // 10])
            parts = np.frombuffer(data, kind, rows * columns * (2 if complex_ else 1), 20 + length)
            name, data = _name(data[20 : 20 + length]), data[20 + length + parts.nbytes :]
            real, imaginary = np.split(parts, [rows * columns])
            value = real.reshape(columns, rows).T
            yield name, None if imaginary.any() else self.stored_as(code % 10, value)

    def stored_as(self, storage: int, value: NDArray[Any]) -> NDArray[Any] | None:
        """Format 4 lists a sparse matrix as rows of (row, column, value), and then its size."""
        sparse = storage == 2 and value.shape[1] == 3
        shape = tuple(map(int, value[-1, :2])) if sparse else value.shape
        if (storage and not sparse) or not is_small(shape):
            return None
        self.spend(math.prod(shape))
        if not sparse:
            return value
        rows, columns = value[:-1, :2].T.astype(int) - 1
        return scattered(shape, rows, columns, value[:-1, 2])

    def format_5(self) -> Iterator[Variable]:
        self.order = {b"IM": "<", b"MI": ">"}[bytes(self.data[126:128])]
        for kind, body in self.elements(self.data[128:]):
            yield self.array(self.inflated(body) if kind == _COMPRESSED else (kind, body))

    def inflated(self, body: memoryview) -> _Element:
        inflater = zlib.decompressobj()
        data = inflater.decompress(body, self.bytes_left)
        self.bytes_left -= len(data)
        if self.bytes_left <= 0:
            raise too_much()
        if not inflater.eof:
            raise ValueError("the checksum is missing")
        return next(self.elements(memoryview(data)))

    def elements(self, data: memoryview) -> Iterator[_Element]:
        """Each has its type and size in front, in half the room if it is very short."""
        while data:
            kind, size = struct.unpack_from(self.order + "II", data)
            start, end = 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:
                kind, size, start, end = kind & 0xFFFF, kind >> 16, 4, 8
            if start + size > min(end, len(data)):
                raise ValueError("an element is cut short")
            yield kind, data[start : start + size]
            data = data[end:]

    def numbers(self, element: _Element) -> NDArray[Any]:
        return np.frombuffer(element[1], self.order + _NUMBERS[element[0]])

    def array(self, element: _Element, depth: int = 0) -> Variable:
        """The name and the value."""
        self.spend(COST_OF_AN_ARRAY)
        if element[0] != _MATRIX:
            raise ValueError("not an array")
        if not element[1]:
            return "", np.zeros((0, 0))
        parts = self.elements(element[1])
        flags = int(self.numbers(next(parts))[0])
        kind = flags & 0xFF
        if kind == _OBJECT:
            name, _, class_name = (_name(next(parts)[1]) for _ in range(3))
            is_model = class_name in MODEL_CLASSES or class_name.startswith("ltipack.")
            return name, _SEALED if is_model else Struct(class_name, {})
        shape, name = tuple(map(int, self.numbers(next(parts))[:3])), _name(next(parts)[1])
        if not is_small(shape) or depth > DEEPEST:
            return name, None
        self.spend(math.prod(shape))
        if kind in (_STRUCTURE, _EARLY_OBJECT) and shape == (1, 1):
            class_name = _name(next(parts)[1]) if kind == _EARLY_OBJECT else ""
            return name, Struct(class_name, self.fields(parts, depth))
        if kind == _CELL:
            cells = [self.array(next(parts), depth + 1)[1] for _ in range(math.prod(shape))]
            return name, cell_array(cells, shape)
        if kind != _SPARSE and kind not in _DENSE:
            return name, None
        places = [*map(self.numbers, islice(parts, 2 if kind == _SPARSE else 0))]
        # MATLAB states the wrong type for the ones of a sparse logical matrix.
        ones = places and flags & _LOGICAL
        values = np.ones(len(places[0]), int) if ones else self.numbers(next(parts))
        if flags & _COMPLEX:
            values = values + 1j * self.numbers(next(parts))
        if kind != _SPARSE:
            return name, values.reshape(shape, order="F")
        rows, starts = places
        count = min(int(starts[-1]), len(rows))
        columns = np.searchsorted(starts, np.arange(count), "right") - 1
        return name, scattered(shape, rows[:count], columns, values[:count])

    def fields(self, parts: Iterator[_Element], depth: int) -> dict[str, Value]:
        width, names = int(self.numbers(next(parts))[0]), next(parts)[1]
        return {
            _name(names[i : i + width]): self.array(next(parts), depth + 1)[1]
            for i in range(0, len(names), width or 1)
        }


def _name(data: memoryview) -> str:
    return bytes(data[:100]).partition(b"\0")[0].decode("latin-1")


def _has_library() -> bool:
    return find_spec("matio") is not None


def _from_library(plain: Any) -> Value:
    if plain is None:
        return None
    if "unread" in plain:
        return Unread("it is damaged, or of a kind that only MATLAB knows")
    if "class" in plain:
        return Struct(
            plain["class"], {name: _from_library(x) for name, x in plain["fields"].items()}
        )
    if "cells" in plain:
        return cell_array([_from_library(cell) for cell in plain["cells"]], plain["shape"])
    numbers = np.frombuffer(bytes.fromhex(plain["bytes"]), plain["type"])
    return numbers.reshape(plain["shape"], order="F")


def _is_sealed(value: Value) -> bool:
    if isinstance(value, Struct):
        return any(map(_is_sealed, value.fields.values()))
    return value is _SEALED


def _with_objects_opened(data: bytes, variables: list[Variable]) -> list[Variable]:
    """The variables with their objects. If the library fails, the others stay as they are."""
    names = [name for name, value in variables if _is_sealed(value)]
    if not names or not _has_library():
        return variables
    try:
        opened = {name: _from_library(plain) for name, plain in ask_library("matlab", data, *names)}
    except InputError as error:
        opened = dict.fromkeys(names, Unread(error.cause))
    return [(name, _better(value, opened.get(name, value))) for name, value in variables]


def _better(sealed: Value, opened: Value) -> Value:
    """A structure that the library could not read keeps its plain fields."""
    if isinstance(opened, Unread) and isinstance(sealed, Struct) and not sealed.kind:
        return Struct("", {name: _better(x, opened) for name, x in sealed.fields.items()})
    return opened if _is_sealed(sealed) else sealed


def _variables_in_format_73(data: bytes) -> list[Variable]:
    """Each variable with its name."""
    if not _has_library():
        raise InputError(f"MATLAB's format 7.3 {_INSTALL}. Or save it again with save(…, '-v7')")
    try:
        return [(name, _from_library(plain)) for name, plain in ask_library("matlab", data)]
    except InputError as error:
        raise InputError(f"{error.cause}. Format 7.3 can be avoided with save(…, '-v7')") from None


def mat_variables(data: bytes) -> list[Variable]:
    """Each variable with its name."""
    if data.startswith(b"MATLAB 7.3") or data[124:128] in _FORMAT_73:
        return _variables_in_format_73(data)
    reader = _MatReader(data)
    try:
        with np.errstate(all="ignore"):
            variables = [*(reader.format_4() if 0 in data[:4] else reader.format_5())]
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE:
        raise InputError("it is damaged, or it is not a .mat file") from None
    return _with_objects_opened(data, variables)
