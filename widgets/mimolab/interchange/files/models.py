"""A saved ss, tf or zpk object, or a packed system of μ-tools, as the call that builds it.

Releases of MATLAB and Octave keep the same data under much the same names, at different depths.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ..limits import MAX_SIDE
from ..raw_plant import Table
from ..reading import read_table
from .values import Record, Unread, Value, cell_array, is_cell_array, literal

_CONTAINERS = ("data_", "data", "lti", "dynamicsys")
_DELAYS = {"inputdelay": "input", "td": "input", "outputdelay": "output"}
_DELAYS |= {"iodelay": "io", "iodelaymatrix": "io", "internaldelay": "internal"}
_AN_ARRAY = "it is an array of models; save one of them"
_STATIC_IN_OCTAVE = -2
_INDENT = 4


def _properties(record: Record) -> dict[str, Value]:
    """The fields of an object and of its parts, by their names in small letters."""
    found: dict[str, Value] = {}
    for name, value in record.fields.items():
        name = name.lower()
        if name not in (*_CONTAINERS, "delay"):
            found.setdefault(name, value)
        elif isinstance(value, Unread):
            raise InputError(value.cause)
        elif not isinstance(value, Record):
            raise InputError(_AN_ARRAY)
        elif name == "delay":
            found |= {f"{kind.lower()}delay": times for kind, times in value.fields.items()}
        else:
            found = _properties(value) | found
    return found


def _numbers(value: Value, name: str) -> NDArray[Any]:
    if isinstance(value, Record):  # Octave wraps a polynomial in an object.
        value = value.fields.get("poly")
    if is_cell_array(value):  # Early releases wrap each matrix in a cell.
        if value.size > 1:
            raise InputError(_AN_ARRAY)
        value = value.item() if value.size else None
    if not isinstance(value, np.ndarray) or is_cell_array(value) or not np.isfinite(value).all():
        raise InputError(
            f"its {name} is not a finite matrix of at most {MAX_SIDE} rows and columns"
        )
    return value


def _written(value: Value, *, real: bool = True) -> str:
    if text := literal(value, _INDENT, real=real):
        return text
    raise InputError("its coefficients are not all real")


def _call(function: str, arguments: list[str]) -> str:
    if sum(map(len, arguments)) < 70 and not any("\n" in text for text in arguments):
        return f"{function}({', '.join(arguments)})"
    gap = " ...\n" + " " * _INDENT
    return f"{function}({gap}{f',{gap}'.join(arguments)})"


def _period(found: dict[str, Value]) -> list[str]:
    """The argument that gives the time base, which continuous time does without."""
    period = _numbers(found.get("ts", found.get("tsam")), "sampling period")
    if period.size != 1:
        raise InputError("it has no single sampling period")
    return [] if period.item() in (0, _STATIC_IN_OCTAVE) else [_written(period)[1:-1]]


def _delays(found: dict[str, Value]) -> dict[str, NDArray[Any]]:
    """The delays that are not zero, by their kind."""
    times = {
        kind: _numbers(found[name], "delay") for name, kind in _DELAYS.items() if name in found
    }
    internal = times.pop("internal", np.zeros(0))
    if internal.size:
        raise InputError("it has delays inside a loop; save pade(sys, 2) in its place")
    return {kind: values for kind, values in times.items() if values.any()}


def _state_space(found: dict[str, Value]) -> str:
    if _delays(found):
        raise InputError(
            "it is a state-space model with delays; save tf(sys) or pade(sys, 2) in its place"
        )
    A, B, C, D = (_numbers(found.get(name), name.upper()) for name in "abcd")
    if not A.size:
        return _call("tf", [_written(D)])
    texts = [_written(M) for M in (A, B, C, D)]
    E = _numbers(found["e"], "E") if "e" in found else np.zeros(0)
    if E.size and not np.array_equal(E, np.eye(len(A))):
        divisor = _written(E)
        if E.shape != A.shape or Matrix.of_entries(*read_table(Table.of([*E]))).rank() < len(A):
            raise InputError(
                "it is a descriptor model with a singular E; save tf(sys) in its place"
            )
        texts[:2] = (f"{divisor} \\ {text}" for text in texts[:2])
    return _call("ss", texts + _period(found))


def _lists(found: dict[str, Value], name: str) -> NDArray[Any]:
    """A cell array with a row of coefficients or of roots for each entry."""
    cells: Value = found.get(name)
    if not is_cell_array(cells) or not cells.size:
        raise InputError(
            f"it is empty, an array of models, or larger than {MAX_SIDE} by {MAX_SIDE}"
        )
    rows = [_numbers(cell, name).reshape(1, -1) for cell in cells.ravel("F")]
    return cell_array([row if row.size else np.zeros((0, 0)) for row in rows], cells.shape)


def _delay_options(found: dict[str, Value]) -> list[str]:
    names = {"input": "InputDelay", "output": "OutputDelay", "io": "IODelay"}
    return [f"'{names[kind]}', {_written(times)}" for kind, times in _delays(found).items()]


def model_call(record: Record) -> str:
    """The call that builds an object of the class ss, tf or zpk. Nothing of it is passed over."""
    found = _properties(record)
    if record.kind == "ss":
        return _state_space(found)
    if record.kind == "tf":  # In z^-1 too, the coefficients are stored as those of powers of z.
        data = [_written(_lists(found, name)) for name in ("num", "den")]
    else:
        data = [_written(_lists(found, name), real=False) for name in "zp"]
        data.append(_written(_numbers(found.get("k"), "gain")))
    return _call(record.kind, data + _period(found) + _delay_options(found))


def unpacked(value: Value) -> Record | None:
    """The model in a system matrix of μ-tools: [A B; C D], bordered by the order and by −Inf."""
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f" or min(value.shape) < 2:
        return None
    order, inner = value[0, -1], value[:-1, :-1]
    bordered = value[-1, -1] == -np.inf and not (value[-1, :-1].any() or value[1:-1, -1].any())
    if not bordered or order not in range(min(inner.shape)):
        return None
    n = int(order)
    blocks = {"a": inner[:n, :n], "b": inner[:n, n:], "c": inner[n:, :n], "d": inner[n:, n:]}
    return Record("ss", {**blocks, "ts": np.zeros((1, 1))})


def has_matrices(record: Record, matrices: list[Value]) -> bool:
    """Whether an object is just the continuous-time model with this A, B, C and D."""
    plain = Record("ss", {**dict(zip("abcd", matrices, strict=True)), "ts": np.zeros((1, 1))})
    try:
        return model_call(record) == model_call(plain)
    except InputError:
        return False
