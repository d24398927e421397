"""The variables in Octave's text format, which its `save` writes unless told otherwise."""

from __future__ import annotations

import math
import re
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import InputError
from .values import (
    COST_OF_AN_ARRAY,
    DEEPEST,
    SIGNS_OF_DAMAGE,
    Allowance,
    Struct,
    Value,
    Variable,
    cell_array,
    is_cell_array,
    is_small,
    scattered,
)

LOOKS_SAVED_BY_OCTAVE = re.compile(r"(?m)^[#%] name: .*\n[#%] type: ")

_START = re.compile(r"(?m)^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n?")
_KEYWORD = re.compile(r"(?m)^[#%] (\w+): *(.*)")
_COMMENT = re.compile(r"(?m)^[#%].*")
_LENGTH = re.compile(r"[#%] length: ([0-9]+)\n")
_ROWS_OF_TEXT = re.compile(r"[#%] elements: ([0-9]+)\n")
_NUMERIC = re.compile(r"bool|(?:\w+ )*(?:scalar|matrix)|null_matrix|(?:double_)?range")


def _number(word: str) -> float | complex:
    if word[0] == "(":
        return complex(*map(_number, word.strip("()").split(",", 1)))
    return math.nan if word == "NA" else float(word)


def _range(body: str) -> NDArray[Any] | None:
    base, limit, step, *reversed_ = map(float, _COMMENT.sub("", body).split())
    count = (limit - base) / step * (1 + 3 * sys.float_info.epsilon) + 1 if step else limit
    if any(reversed_) or not math.isfinite(count) or not is_small((1, max(int(count), 0))):
        return None
    values = base + step * np.arange(int(count))
    return (np.clip(values, min(base, limit), max(base, limit)) if step else values)[None]


class _OctaveReader:
    def __init__(self, text: str) -> None:
        self.text, self.position, self.allowance = text, 0, Allowance()

    def variables(self) -> list[Variable]:
        found = []
        while _START.search(self.text, self.position):
            found.append(self.variable(0))
        return found

    def variable(self, depth: int) -> Variable:
        self.allowance.spend(COST_OF_AN_ARRAY)
        start = _START.search(self.text, self.position)
        if not start:
            raise ValueError("a part is missing")
        if depth > 4 * DEEPEST:  # An object takes two levels for each of its own.
            raise InputError("its cells or structures are nested too deeply")
        self.position, kind = start.end(), start[2].strip()
        if "string" in kind:
            self.skip_string()
            return start[1].strip(), None
        return start[1].strip(), self.value(kind, depth)

    def skip_string(self) -> None:
        """Text is stepped over by its length in bytes, since it may look like anything."""
        if rows := _ROWS_OF_TEXT.match(self.text, self.position):
            self.position = rows.end()
            while found := _LENGTH.match(self.text, self.position):
                self.allowance.spend(1)
                length = int(found[1])
                row = self.text[found.end() : found.end() + length].encode()[:length]
                self.position = found.end() + len(row.decode(errors="ignore")) + 1

    def value(self, kind: str, depth: int) -> Value:
        following = _START.search(self.text, self.position)
        end = following.start() if following else len(self.text)
        body, self.position = self.text[self.position : end], end
        keywords = dict(_KEYWORD.findall(body))
        if _NUMERIC.fullmatch(kind):
            return _range(body) if "range" in kind else self.matrix(kind, keywords, body)
        if kind == "lazy_index":
            return self.variable(depth + 1)[1]
        if kind == "cell":
            shape, _ = _shape_and_words(keywords, body)
            cells = [self.variable(depth + 1)[1] for _ in range(math.prod(shape))]
            return cell_array(cells, shape) if is_small(shape) else None
        fields = dict(self.variable(depth + 1) for _ in range(int(keywords.get("length", 0))))
        if kind == "scalar struct":
            return Struct("", fields)
        # Each field of an array of structures or objects is a cell array, also if there is one.
        if kind in ("struct", "class") and all(
            is_cell_array(cells) and cells.size == 1 for cells in fields.values()
        ):
            return Struct(keywords.get("classname", ""), {k: v.item() for k, v in fields.items()})
        return None

    def matrix(self, kind: str, keywords: dict[str, str], body: str) -> NDArray[Any] | None:
        shape, data = _shape_and_words(keywords, body)
        if not is_small(shape):
            return None
        self.allowance.spend(math.prod(shape))
        if len(words := data.split(maxsplit=3 * math.prod(shape))) > 3 * math.prod(shape):
            raise ValueError("too many numbers")
        numbers = np.array([_number(word) for word in words])
        if kind.startswith("float"):
            numbers = numbers.astype("c8" if "complex" in kind else "f4")
        elif "int" in kind:
            numbers = np.array(words, "u8" if "uint" in kind else "i8")
        if "sparse" in kind:
            rows, columns, values = numbers.reshape(int(keywords["nnz"]), 3).T
            return scattered(shape, rows.real.astype(int) - 1, columns.real.astype(int) - 1, values)
        if "diagonal" in kind:
            places = np.arange(min(shape))
            return scattered(shape, places, places, numbers.reshape(len(places)))
        if "permutation" in kind:
            rows = numbers.real.astype(int).reshape(shape[0]) - 1
            by_columns = scattered(shape, rows, np.arange(len(rows)), np.ones(len(rows)))
            return by_columns if keywords["orient"] == "c" else by_columns.T
        return numbers.reshape(shape, order="F" if "ndims" in keywords else "C")


def _shape_and_words(keywords: dict[str, str], body: str) -> tuple[tuple[int, ...], str]:
    data = _COMMENT.sub("", body).strip()
    if "ndims" in keywords:
        sizes, _, data = data.partition("\n")
        return tuple(map(int, sizes.split(maxsplit=32))), data
    side = keywords.get("size", 1)
    return (int(keywords.get("rows", side)), int(keywords.get("columns", side))), data


def octave_variables(text: str) -> list[Variable]:
    """Each variable with its name."""
    reader = _OctaveReader(text)
    try:
        with np.errstate(all="ignore"):
            return reader.variables()
    except InputError:
        raise
    except SIGNS_OF_DAMAGE:
        line = text.count("\n", 0, reader.position)
        raise InputError(f"it is damaged at or before line {line}") from None
