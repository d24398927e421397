"""Labels for signals: their symbols, or the names that users gave them, made to fit."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from functools import cache

from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font

from .notation import unicode

_UNIT = re.compile(r"(.+) ([(\[][^()\[\]]{1,12}[)\]])")
_PREFIX = "step on "
_MOST_LINES = 3


@cache
def _font() -> FT2Font:
    return FT2Font(findfont(FontProperties()))


@cache
def _width(character: str) -> float:
    """In ems."""
    _font().set_size(72, 72)
    return _font().load_char(ord(character)).linearHoriAdvance / 2**16 / 72


def names(symbol: str, count: int, before: str = "", given: Sequence[str] = ()) -> list[str]:
    """Labels such as y₁ and y₂; a single signal gets no subscript.

    A name that is `given` takes the symbol's place, if the font has all its characters.
    """
    labels = [unicode(f"{symbol}_{i + 1}" if count > 1 else symbol) for i in range(count)]
    for i, name in enumerate(given if len(given) == count else ()):
        if name and all(_font().get_char_index(ord(character)) for character in name):
            labels[i] = name
    return [before + label for label in labels]


def fitted(label: str, room: float, size: float) -> str:
    """A label on up to three lines of `room` inches. If it is cut short, it keeps its unit.

    >>> fitted("the temperature of the water in the upper tank (K)", 0.9, 9).splitlines()[-1]
    '(K)'
    """

    def fits(lines: list[str]) -> bool:
        return all(sum(map(_width, line)) * size / 72 <= room for line in lines)

    letters = len(label)
    while letters > 2 and not fits(textwrap.wrap(label, letters)):
        letters = min(letters - 1, int(room * 72 / size * 3))
    if len(lines := textwrap.wrap(label, max(letters, 2))) <= _MOST_LINES:
        return "\n".join(lines)
    if label.startswith(_PREFIX):  # The name says more than these words do.
        return fitted(label.removeprefix(_PREFIX), room, size)
    unit = [found[2]] if (found := _UNIT.fullmatch(label)) and fits([found[2]]) else []
    *first, last = lines[: _MOST_LINES - len(unit)]
    while last and not fits([last + "…"]):
        last = last[:-1]
    return "\n".join([*first, last + "…", *unit])


def one_line(label: str, room: float, size: float) -> str:
    """As much of a label as fits in `room` inches."""
    first, _, rest = fitted(label, room, size).partition("\n")
    return first + "…" * bool(rest)
