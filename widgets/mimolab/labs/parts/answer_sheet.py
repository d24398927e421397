"""The blanks in which a learner answers an exercise."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...classroom.exercises.base import Blank
from ...core.algebra.errors import InputError
from .boxes import Widget, set_class, styled
from .controls import Control, field
from .grid import Grid
from .guard import Guard


def _is_typed(part: object) -> bool:
    if not isinstance(part, list):
        return isinstance(part, str)
    rows = [row for row in part if isinstance(row, list) and all(type(x) is str for x in row)]
    return rows == part and len({*map(len, rows)}) == 1


class AnswerSheet(Control):
    """A grid or a line of text for each part. Its value maps their names to what was typed."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.parts: dict[str, Widget] = {}
        self._made: dict[str, Widget] = {}
        self.value = {}
        styled(self, "ml-row")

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
            if blank.shape is None:
                self.parts[name].value = typed if isinstance(typed, str) else ""
            else:
                self.parts[name].value = typed or [["0"] * blank.shape[1]] * blank.shape[0]
        self.children = list(self.parts.values())

    def read(self) -> dict[str, Any]:
        """All the parts as they stand, for `Exercise.check`."""
        return {name: part.value for name, part in self.parts.items()}

    def mark(self, error: InputError | None) -> None:
        for name, part in self._made.items():
            if isinstance(part, Grid):
                part.mark(error)
            else:
                set_class(part, "ml-wrong", error is not None and error.name == name)

    def _part(self, name: str, blank: Blank) -> Widget:
        if name not in self._made:
            if blank.shape is None:
                line = field(name.capitalize(), width=34, placeholder=blank.sample)
                self._made[name] = self.guard.watch(line, self._edited)
            else:
                grid = self._made[name] = Grid(self.guard, name)
                grid.on_change, grid.narrow = self._edited, blank.numeric
        return self._made[name]

    def _edited(self) -> None:
        self._value = self.read()
        self.changed()
