"""Formulas drawn over several lines: SymPy's `pprint`, and printed models."""

from __future__ import annotations

import re
from itertools import groupby

from ..core.algebra.errors import InputError
from .formulas import atom, factor
from .limits import MAX_NESTING
from .printed import LOOKS_PRINTED, from_printed

LOOKS_DRAWN = re.compile(rf"[⎡⎛─]|^ *-{{3,}} *$|{LOOKS_PRINTED.pattern}", re.MULTILINE)

_TALL = dict.fromkeys("⎛⎜⎝", "(") | dict.fromkeys("⎞⎟⎠", ")")
_UNREADABLE = "this drawing cannot be read; paste what print() shows, or the lines that built it"


def _baseline(lines: list[str], columns: list[str]) -> int:
    """The line of the first sign, or of the longest bar if a fraction comes first."""
    for j, column in enumerate(columns):
        if "─" in column:
            return min(range(len(lines)), key=lambda i: len(lines[i][j:].lstrip("─")))
        if ink := column.strip(" " + "".join(_TALL)):
            return column.index(ink)
    raise InputError(_UNREADABLE)


def _linear(lines: list[str], depth: int = 0) -> str:
    """Walk along the baseline. What hangs over a gap in it is an exponent."""
    columns = ["".join(column) for column in zip(*lines, strict=True)]
    if depth > MAX_NESTING:
        raise InputError(_UNREADABLE)
    base = _baseline(lines, columns)

    def kind(column: str) -> str:
        if column[base] == "─":
            return "fraction"
        return "exponent" if column[base] == " " and column.strip() else "line"

    def part(run: list[str], rows: slice) -> str:
        return _linear(["".join(row) for row in zip(*run, strict=True)][rows], depth + 1)

    text = ""
    for found, group in groupby(columns, kind):
        run = list(group)
        if found == "fraction":
            top, bottom = part(run, slice(base)), part(run, slice(base + 1, None))
            text += f"({factor(top)}/{atom(bottom)})"
        elif found == "exponent":
            text += "^" + atom(part(run, slice(base)))
        elif any(len(c.strip()) > 1 and c[base] not in _TALL for c in run):
            raise InputError(_UNREADABLE)
        else:
            text += "".join(_TALL.get(c[base], c[base]) for c in run)
    return text.replace(" ", "").replace("⋅", "*").replace("ℯ", "e")


def _padded(lines: list[str]) -> list[str]:
    width = max(map(len, lines))
    return [line.ljust(width) for line in lines]


def _matrix(lines: list[str]) -> str:
    found = [re.fullmatch(r"\s*[⎡⎢⎣]([^⎡⎢⎣]*)[⎤⎥⎦]\s*", line) for line in lines]
    if not all(found):
        raise InputError(_UNREADABLE)
    lines = _padded([match[1] for match in found if match])
    ink = "".join("#" if "".join(column).strip() else " " for column in zip(*lines, strict=True))
    spans = [slice(*match.span()) for match in re.finditer("#+(?: #+)*", ink)]
    rows = [list(row) for filled, row in groupby(lines, lambda x: bool(x.strip())) if filled]
    cells = ([_linear([line[span] for line in row]) for span in spans] for row in rows)
    return f"[{'; '.join(map(', '.join, cells))}]"


def from_drawing(text: str) -> str:
    """A drawn matrix or formula on one line.

    >>> from_drawing("⎡  1     2⎤\\n⎢─────  s ⎥\\n⎣s + 1    ⎦")
    '[(1/(s+1)), s^2]'
    """
    lines = [line for line in text.splitlines() if line.strip()]
    if "⎡" in text:
        return _matrix(lines)
    return _linear(_padded(lines)) if re.search("[⎛─]", text) else from_printed(text)
