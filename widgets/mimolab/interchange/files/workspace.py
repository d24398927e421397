"""Saved variables as the statements that assign them.

An ss, tf or zpk object, or a packed system of μ-tools, becomes the call that builds it. Releases of
MATLAB and Octave keep the same data under much the same names, at different depths.
"""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.checkpoints import checkpoint
from ...core.algebra.errors import InputError, in_words, quoted
from ..elementary import warn_user
from ..limits import MAX_CHARACTERS, MAX_SIDE
from ..raw_plant import Table
from ..reading import read_table
from .values import (
    MODEL_CLASSES,
    Struct,
    Unread,
    Value,
    Variable,
    cell_array,
    is_cell_array,
    literal,
    too_much,
)

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_TAKEN = {*MODEL_CLASSES, "zeros", "end", "function", "case", "switch", *keyword.kwlist}
_TAKEN -= {"lambda"}
_OTHER_MODELS = re.compile(r"(?:id|gen|u)?(?:frd|ss|tf)|pid\w*|idpoly|idproc|sparss|mechss")
_NO_MATRIX = f"real matrix of at most {MAX_SIDE} rows and columns"
_CONTAINERS = ("data_", "data", "lti", "dynamicsys")
_DELAYS = {"inputdelay": "InputDelay", "td": "InputDelay", "outputdelay": "OutputDelay"}
_DELAYS |= {"iodelay": "IODelay", "iodelaymatrix": "IODelay", "internaldelay": "internal"}
_AN_ARRAY = "it is an array of models; save one of them"
_STATIC_IN_OCTAVE = -2
_INDENT = 4


def _properties(record: Struct) -> dict[str, Value]:
    """The fields of an object and of its parts, by their names in small letters."""
    found: dict[str, Value] = {}
    for name, value in record.fields.items():
        name = name.lower()
        if name not in (*_CONTAINERS, "delay"):
            found.setdefault(name, value)
        elif isinstance(value, Unread):
            raise InputError(value.cause)
        elif not isinstance(value, Struct):
            raise InputError(_AN_ARRAY)
        elif name == "delay":
            found |= {f"{kind.lower()}delay": times for kind, times in value.fields.items()}
        else:
            found = _properties(value) | found
    return found


def _numbers(value: Value, name: str) -> NDArray[Any]:
    if isinstance(value, Struct):  # Octave wraps a polynomial in an object.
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
    """The delays that are not zero, by the name of their option."""
    times = {
        kind: _numbers(found[name], "delay") for name, kind in _DELAYS.items() if name in found
    }
    if times.pop("internal", np.zeros(0)).size:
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
        if E.shape != A.shape or read_table(Table.of([*E])).rank() < len(A):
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


def _model_call(record: Struct) -> str:
    """The call that builds an object of the class ss, tf or zpk. Nothing of it is passed over."""
    found = _properties(record)
    if record.kind == "ss":
        return _state_space(found)
    if record.kind == "tf":  # In z^-1 too, the coefficients are stored as those of powers of z.
        data = [_written(_lists(found, name)) for name in ("num", "den")]
    else:
        data = [_written(_lists(found, name), real=False) for name in "zp"]
        data.append(_written(_numbers(found.get("k"), "gain")))
    data += _period(found)
    data += [f"'{option}', {_written(times)}" for option, times in _delays(found).items()]
    return _call(record.kind, data)


def _continuous(matrices: list[Value]) -> Struct:
    return Struct("ss", dict(zip("abcd", matrices, strict=True), ts=np.zeros((1, 1))))


def _unpacked(value: Value) -> Struct | None:
    """The model in a system matrix of μ-tools: [A B; C D], bordered by the order and by −Inf."""
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f" or min(value.shape) < 2:
        return None
    order, inner = value[0, -1], value[:-1, :-1]
    bordered = value[-1, -1] == -np.inf and not (value[-1, :-1].any() or value[1:-1, -1].any())
    if not bordered or order not in range(min(inner.shape)):
        return None
    n = int(order)
    return _continuous([inner[:n, :n], inner[:n, n:], inner[n:, :n], inner[n:, n:]])


def _has_matrices(record: Struct, matrices: list[Value]) -> bool:
    """Whether an object is just the continuous-time model with this A, B, C and D."""
    try:
        return _model_call(record) == _model_call(_continuous(matrices))
    except InputError:
        return False


def _is_structure(value: Value) -> bool:
    return isinstance(value, Struct) and not value.kind


def _is_usable(value: Value) -> bool:
    return (isinstance(value, Struct) and value.kind in MODEL_CLASSES) or bool(literal(value))


def _opened(variables: list[Variable]) -> list[Variable]:
    """Each structure gives way to its fields. If a name would clash, they take its own as well."""
    groups = [
        (name, [*value.fields.items()] if _is_structure(value) else [(name, value)])
        for name, value in variables
    ]
    counts = Counter(key for _, fields in groups for key, value in fields if _is_usable(value))
    opened: list[Variable] = []
    for (name, fields), (_, value) in zip(groups, variables, strict=True):
        clashes = _is_structure(value) and any(counts[key] > 1 for key, _ in fields)
        opened += [(f"{key}_{name}" if clashes else key, field) for key, field in fields]
    return opened


def _flat(variables: list[Variable]) -> dict[str, Value]:
    """Structures within structures are opened only until something turns up."""
    variables = _opened(variables)
    while any(_is_structure(value) for _, value in variables):
        if any(_is_usable(value) for _, value in variables):
            break
        variables = _opened(variables)
    flat: dict[str, Value] = {}
    for name, value in variables:
        name, value = name + "_" * (name in _TAKEN), _unpacked(value) or value
        if name in flat and _is_usable(flat[name]):
            if _is_usable(value) and (literal(value) or "") != literal(flat[name]):
                raise InputError(f"it holds more than one {quoted(name)}; save one plant to a file")
        elif _NAME.fullmatch(name):
            flat[name] = value
    return flat


def _family(name: str, names: Mapping[str, object]) -> list[str]:
    """The names that make a model together with this one, as A_lo and B_lo do with D_lo."""
    for pattern, parts in [("[ABCD]", "ABCD"), ("[abcd]", "abcd"), ("num|den", ("num", "den"))]:
        for found in re.finditer(pattern, name):
            family = [name[: found.start()] + part + name[found.end() :] for part in parts]
            if family[0] in names and family[1] in names:
                return [member for member in family if member in names]
    return []


class _Workspace:
    """`texts` has what can be assigned, and `causes` what might be a plant but cannot."""

    def __init__(self, variables: list[Variable]) -> None:
        self.values = _flat(variables)
        self.texts: dict[str, str] = {}
        self.causes: dict[str, str] = {}
        for name, value in self.values.items():
            checkpoint()
            try:
                self._take(name, value)
            except InputError as error:
                self.causes[name] = f"{name} cannot be read: {error.cause}"

    def _take(self, name: str, value: Value) -> None:
        if isinstance(value, Unread):
            raise InputError(value.cause)
        if isinstance(value, Struct) and value.kind in MODEL_CLASSES:
            self.texts[name] = _model_call(value)
        elif isinstance(value, Struct) and _OTHER_MODELS.fullmatch(value.kind):
            raise InputError(f"its class is {value.kind}, and only ss, tf and zpk are read")
        elif text := literal(value, len(name) + 3):
            self.texts[name] = text

    def only(self, wanted: str) -> dict[str, str]:
        """What an expression mentions."""
        mentioned = set(_NAME.findall(wanted)) & self.values.keys()
        if not mentioned:
            names = ", ".join(self.texts) or "none"
            raise InputError(f"there is no variable {quoted(wanted)}; the variables are: {names}")
        if missing := sorted(mentioned - self.texts.keys()):
            raise InputError(self.causes.get(missing[0], f"{missing[0]} is not a {_NO_MATRIX}"))
        return {name: text for name, text in self.texts.items() if name in mentioned}

    def everything(self) -> dict[str, str]:
        """All but the models that have an unreadable part, which would be read as other models."""
        texts, causes = dict(self.texts), list(self.causes.values())
        for name in self.values:
            family = [] if name in self.texts else _family(name, self.values)
            if texts.keys() & family:
                texts = {key: text for key, text in texts.items() if key not in family}
                cause = self.causes.get(name, f"{name} is not a {_NO_MATRIX}")
                if not any(self._is_object(key) or _family(key, texts) for key in texts):
                    raise InputError(cause)
                causes.append(f"{cause}, so {in_words(family)} are left out")
        if not texts:
            raise InputError(next(iter(causes), f"it holds no {_NO_MATRIX}"))
        for cause in causes[:3]:
            warn_user(UserWarning(f"{cause}."))
        for name in list(self._twins(texts)):
            del texts[name]
            texts[name] = "ss(A, B, C, D)"
        return texts

    def _is_object(self, name: str) -> bool:
        return isinstance(self.values[name], Struct)

    def _twins(self, texts: Mapping[str, str]) -> Iterator[str]:
        """The objects that were saved beside their own four matrices."""
        if {*"ABCD"} <= texts.keys():
            matrices = [self.values[name] for name in "ABCD"]
            for name in filter(self._is_object, texts):
                if _has_matrices(self.values[name], matrices):
                    yield name


def assignments(variables: list[Variable], wanted: str | None = None) -> str:
    """A script that assigns the variables, or just those that the expression `wanted` mentions.

    A model that cannot be read is named in a warning, or in an error if nothing else will do.
    """
    workspace = _Workspace(variables)
    texts = workspace.only(wanted) if wanted else workspace.everything()
    script = "\n".join(f"{name} = {text};" for name, text in texts.items())
    if len(script) > MAX_CHARACTERS:
        raise too_much()
    return script
