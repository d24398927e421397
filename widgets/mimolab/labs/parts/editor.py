"""Where the learner types a matrix or a plant, with the typeset reading beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...core.systems.realization import as_system
from ...core.systems.state_space import StateSpace
from ...views import markup
from .boxes import columns, maths, row, set_visible, stack, styled
from .controls import Control, Counter, choice, switch
from .grid import MOST_CELLS_A_SIDE, Grid
from .guard import Guard

_SIDES = {
    "A": ("states", "states"),
    "B": ("states", "inputs"),
    "C": ("outputs", "states"),
    "D": ("outputs", "inputs"),
}


class Editor(Control):
    """An editor for the matrix called `name`. With `models`, it takes A, B, C and D as well.

    Its value is that of a `Grid`, or a dict of four of those and "discrete". It can also be set
    to anything that mimolab reads as a matrix, or to a `StateSpace`.
    """

    def __init__(self, guard: Guard, name: str, *, models: bool = False) -> None:
        super().__init__(guard)
        self.name, self._models, self._factor = name, models, models
        self.grid = self._own(Grid(guard, name))
        self.grids: dict[str, Grid] = {}
        self.form = choice("Given as", {"Transfer matrix": "matrix", "State space": "model"})
        self.as_text, self.discrete = switch("Type or paste as text"), switch("Discrete time")
        guard.watch(styled(self.form, "ml-unlabelled"), self._convert)
        guard.watch(self.as_text, self._switch_text)
        guard.watch(self.discrete, self._edited)
        nouns = ("states", "outputs", "inputs") if models else ("rows", "columns")
        self.counters = {noun: Counter(guard, noun, most=MOST_CELLS_A_SIDE) for noun in nouns}
        for counter in self.counters.values():
            counter.on_change = self._resize
        self._shown, self.reading = row(self.grid), styled(maths(), "ml-reading")
        tools = [self.form] * models + [*self.counters.values(), self.discrete, self.as_text]
        self.children = [stack(row(*tools), columns(self._shown, self.reading))]
        self._given: StateSpace | None = None
        self._converted = False  # Whether both forms hold the same plant.
        styled(self, "ml-editor")

    @property
    def _is_model(self) -> bool:
        return bool(self.form.value == "model")

    @property
    def _active(self) -> list[Grid]:
        return list(self.grids.values()) if self._is_model else [self.grid]

    @property
    def value(self) -> Any:
        """What has been typed."""
        if not self._is_model:
            return self.grid.value
        typed = {name: grid.value for name, grid in self.grids.items()}
        return {**typed, "discrete": self.discrete.value}

    @value.setter
    def value(self, source: Any) -> None:
        self._converted = False
        if isinstance(source, Mapping) and (not self._models or {*"ABCD"} - {*source}):
            source = StateSpace(**source)
        if isinstance(source, StateSpace) and not self._models:
            source = source.transfer_matrix()
        if isinstance(source, StateSpace | Mapping):
            self._fill_model(source)
        else:
            self.grid.value = source
        self.form.value = "model" if isinstance(source, StateSpace | Mapping) else "matrix"
        self._arrange()

    def read(self) -> Any:
        """The `Matrix` or the `StateSpace`, which the reading then shows."""
        value = self._read(self._is_model)
        named = isinstance(value, Matrix) and not value.is_constant
        label = f"{self.name}({value.variable})" if named else self.name
        self.reading.value = markup.values({label: value}, self._factor)
        return value

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        for grid in (self.grid, *self.grids.values()):
            grid.mark(error)

    def _read(self, model: bool) -> Matrix | StateSpace:
        if not model:
            return self.grid.read()
        A, B, C, D = (grid.read() for grid in self.grids.values())
        return self._given or StateSpace(A, B, C, D, self.discrete.value)

    def _own(self, grid: Grid) -> Grid:
        grid.on_change = self._edited
        return grid

    def _fill_model(self, source: StateSpace | Mapping[str, Any]) -> None:
        self.grids = self.grids or {name: self._own(Grid(self.guard, name)) for name in _SIDES}
        self._given = source if isinstance(source, StateSpace) else None
        for name, grid in self.grids.items():
            grid.value = source[name] if isinstance(source, Mapping) else getattr(source, name)
        flag = source.get("discrete", False) if isinstance(source, Mapping) else source.discrete
        self.discrete.value = bool(flag)

    def _arrange(self) -> None:
        """Show the grids of the present form, and the tools that apply to them."""
        self._shown.children = self._active
        self.as_text.value = any(grid.as_text for grid in self._active)
        sizes = dict(zip([*self.counters][-2:], self.grid.shape, strict=True))
        if self._is_model:
            sizes = {
                noun: size
                for name, grid in self.grids.items()
                for noun, size in zip(_SIDES[name], grid.shape, strict=True)
            }
        for noun, counter in self.counters.items():
            counter.value = sizes.get(noun, 1)
            set_visible(counter, noun in sizes and not self.as_text.value)
        set_visible(self.discrete, self._is_model)

    def _edited(self) -> None:
        self._given, self._converted = None, False
        self.changed()

    def _resize(self) -> None:
        for grid in self._active:
            nouns = _SIDES[grid.name] if self._is_model else [*self.counters][-2:]
            grid.resize(*(self.counters[noun].value for noun in nouns))
        self._edited()

    def _switch_text(self) -> None:
        for grid in self._active:
            grid.show_as_text(self.as_text.value)
        self._arrange()

    def _convert(self) -> None:
        """Show the same plant in the other form. Going straight back restores what was typed."""
        if not self._converted:
            if not self.grids:
                self._fill_model(StateSpace(-1, 1))
            with suppress(InputError):  # Then the other form keeps what it last held.
                plant = self._read(not self._is_model)
                if isinstance(plant, StateSpace):
                    self.grid.value = plant.transfer_matrix()
                else:
                    self._fill_model(as_system(plant))
        self._converted = True
        self._arrange()
        self.changed()
