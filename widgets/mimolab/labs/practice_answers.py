"""The blanks in which a learner answers an exercise."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..classroom.exercises.answers import Blank
from ..core.algebra.errors import InputError
from ..views import notation
from .parts.boxes import Widget, set_class, set_visible
from .parts.controls import Control, field, menu
from .parts.grid import Grid
from .parts.guard import Guard


def _is_typed(part: object) -> bool:
    if not isinstance(part, list):
        return isinstance(part, str)
    rows = [row for row in part if isinstance(row, list) and all(type(x) is str for x in row)]
    return rows == part and len({*map(len, rows)}) == 1


class AnswerSheet(Control):
    """A grid, a menu or a line for each part. Its value maps their names to what was typed."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row")
        self.parts: dict[str, Widget] = {}
        self._made: dict[tuple[object, ...], Widget] = {}
        self._conditional: list[Widget] = []
        self.value = {}

    @property
    def value(self) -> dict[str, Any]:
        """Text, or a table of text, for each part that has been touched."""
        return self._value

    @value.setter
    def value(self, typed: Any) -> None:
        if not isinstance(typed, dict) or not all(map(_is_typed, typed.values())):
            raise InputError("it must map the names of its parts to text", name="answer")
        self._value = typed

    def fit(self, blanks: Mapping[str, Blank]) -> None:
        """Show these blanks, filled from the value."""
        self.parts = {name: self._part(name, blank) for name, blank in blanks.items()}
        for name, blank in blanks.items():
            typed = self._value.get(name, "")
            if blank.options:
                self.parts[name].value = _chosen(blank, typed)
            elif blank.shape is None:
                self.parts[name].value = typed if isinstance(typed, str) else ""
            else:
                self.parts[name].value = typed or [["0"] * blank.shape[1]] * blank.shape[0]
        self.children = list(self.parts.values())
        self._conditional = [self.parts[name] for name in blanks if blanks[name].conditional]
        self._show_what_is_needed()

    def read(self) -> dict[str, Any]:
        """All the parts as they stand, for `Exercise.check`."""
        return {name: part.value for name, part in self.parts.items()}

    def mark(self, error: InputError | None) -> None:
        for name, part in self.parts.items():
            if isinstance(part, Grid):
                part.mark(error)
            else:
                set_class(part, "ml-wrong", error is not None and error.name == name)

    def _part(self, name: str, blank: Blank) -> Widget:
        key = (name, blank.shape is None, blank.numeric, blank.sample, blank.options)
        if key not in self._made:
            label = name.capitalize() if notation.is_words(name) else name
            if blank.options:
                part = menu(label, {"Choose…": "", **{text: text for text in blank.options}})
                part.layout = {"width": "auto", "max_width": "100%"}
            elif blank.shape is None:
                part = field(label, width=max(len(blank.sample) + 4, 14), placeholder=blank.sample)
            else:
                part = Grid(self.guard, name)
                part.on_change, part.narrow = self._edited, blank.numeric
            self._made[key] = part if blank.shape else self.guard.watch(part, self._edited)
        return self._made[key]

    def _show_what_is_needed(self) -> None:
        for part in self.children:
            set_visible(part, part not in self._conditional or self.children[0].value == "yes")

    def _edited(self) -> None:
        self._value = self.read()
        self._show_what_is_needed()
        self.changed()


def _chosen(blank: Blank, typed: object) -> str:
    """The option that a saved or scripted answer names, if any."""
    try:
        return str(blank.read(typed))
    except InputError:
        return ""
