"""Where the learner types, pastes or uploads a plant, with the typeset reading beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError, located
from ...core.algebra.formats.draft import Draft
from ...core.algebra.formats.files import file_text
from ...core.algebra.formats.noise import without_noise
from ...core.algebra.matrix import Matrix
from ...core.algebra.reading import draft_of
from ...core.systems.descriptions.polynomial_system import PolynomialSystem
from ...core.systems.plants import read_plant, spells_equations
from ...core.systems.realization import as_system, as_transfer_matrix
from ...core.systems.state_space import StateSpace
from ...views import markup
from .adjustments import Adjustments
from .boxes import columns, maths, row, set_class, set_visible, stack, styled
from .controls import Control, Counter, choice, switch
from .grid import MOST_CELLS_A_SIDE, Grid, fits
from .guard import Guard

_SIDES = {
    "A": ("states", "states"),
    "B": ("states", "inputs"),
    "C": ("outputs", "states"),
    "D": ("outputs", "inputs"),
}


class Editor(Control):
    """An editor for the matrix called `name`. With `models`, it gives state-space models as well.

    Its value is that of a `Grid`, or a dict of four of those and "discrete". With parameters or a
    Padé order, that goes under "plant" beside them. It can be set to whatever mimolab reads. As
    text, it holds the whole plant, in any notation.
    """

    def __init__(self, guard: Guard, name: str, *, models: bool = False) -> None:
        super().__init__(guard)
        self.name, self._models, self._factor = name, models, models
        self.grid = self._own(Grid(guard, name))
        self.grids: dict[str, Grid] = {}
        self.form = choice("Given as", {"Transfer matrix": "matrix", "State space": "model"})
        self.as_text, self.discrete = switch("Type or paste as text"), switch("Discrete time")
        self.upload = w.FileUpload(description="Upload", icon="", tooltip="CSV, TSV, text or .mat")
        self.adjustments = Adjustments(guard, self.round_entries)
        self.adjustments.on_change = self.changed
        guard.watch(styled(self.form, "ml-unlabelled"), self._convert)
        guard.watch(self.as_text, self._switch_text)
        guard.watch(self.discrete, self._edited)
        guard.watch(self.upload, self._uploaded)
        nouns = ("states", "outputs", "inputs") if models else ("rows", "columns")
        self.counters = {noun: Counter(guard, noun, most=MOST_CELLS_A_SIDE) for noun in nouns}
        for counter in self.counters.values():
            counter.on_change = self._resize
        self._shown, self.reading = row(self.grid), styled(maths(), "ml-reading")
        tools = [self.form] * models + [*self.counters.values(), self.discrete, self.as_text]
        panels = columns(self._shown, self.reading)
        self.children = [stack(row(*tools, self.upload), panels, self.adjustments)]
        self._given: StateSpace | Draft | None = None  # As a grid's `given`, for the model.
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
        """What has been typed and chosen."""
        typed = self.grid.value
        if self._is_model:
            typed = {name: grid.value for name, grid in self.grids.items()}
            typed["discrete"] = self.discrete.value
        return {"plant": typed, **made} if (made := self.adjustments.value) else typed

    @value.setter
    def value(self, source: Any) -> None:
        made = source if isinstance(source, Mapping) and "plant" in source else {"plant": source}
        self._show(made["plant"])
        self.adjustments.value = made

    def read(self) -> Any:
        """The `Matrix` or the `StateSpace`, which the reading then shows."""
        value = self._read(self._is_model)
        named = isinstance(value, Matrix) and not value.is_constant
        label = f"{self.name}({value.variable})" if named else self.name
        self.reading.value = markup.values({label: value}, self._factor)
        return value

    def open_file(self, name: str, content: bytes) -> None:
        """Show the plant in a file. Statements that cannot be followed are shown, to be mended."""
        try:
            self.value = file_text(name, content)
        except InputError as error:
            raise error.within(name) from None
        self.changed()

    def round_entries(self) -> None:
        """Replace the numbers that look like rounding noise."""
        self._replace(without_noise(draft_of(self._source(self._is_model))))
        self.changed()

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        for part in (self.grid, *self.grids.values(), self.adjustments):
            part.mark(error)
        if error and error.name in _SIDES:
            set_class(self.grid.text, "ml-wrong", True)

    def _source(self, model: bool) -> Any:
        """What one form holds: the thing that it was given, or else what has been typed."""
        if not model:
            return self.grid.value if self.grid.given is None else self.grid.given
        typed = {name: grid.value for name, grid in self.grids.items()}
        return self._given or _draft_from(typed, self.discrete.value)

    def _read(self, model: bool) -> Matrix | StateSpace:
        with located(None if model else self.name):
            source = self._source(model)
            if isinstance(source, Matrix | StateSpace | PolynomialSystem) or spells_equations(
                source
            ):
                self.adjustments.withdraw()
            else:
                source = read_plant(self.adjustments.applied(draft_of(source)), noise="keep")
            return read_plant(source) if self._models else as_transfer_matrix(source)

    def _own(self, grid: Grid) -> Grid:
        grid.on_change, grid.on_plant = self._edited, self._pasted
        return grid

    def _show(self, source: Any) -> None:
        """Put a source in cells where it fits, and otherwise in the text."""
        if isinstance(source, Mapping):
            typed = {*source} == {*_SIDES, "discrete"}
            source = _draft_from(source, source["discrete"]) if typed else StateSpace(**source)
        if isinstance(source, PolynomialSystem):
            return self._show_text(typed_equations(source), source)
        if spells_equations(source):
            return self._show_text(source)
        try:
            draft = draft_of(source).completed()
        except InputError:
            if not isinstance(source, str):
                raise
            return self._show_text(source)
        given = source if isinstance(source, Matrix | StateSpace) else draft
        if draft.is_state_space and not self._models:
            with suppress(InputError):  # With parameters or a mistake, it stays a model as text.
                return self._show(as_transfer_matrix(read_plant(given, noise="keep")))
        if not all(map(fits, draft.tables.values())) or draft.is_state_space > self._models:
            return self._show_text(source if isinstance(source, str) else draft.written(), given)
        if draft.is_state_space:
            self._fill_model(draft)
            self._given = source if isinstance(source, StateSpace) else draft
        else:
            self.grid.fill(draft.table, given)
        return self._settle("model" if draft.is_state_space else "matrix")

    def _show_text(self, text: str, given: object = None) -> None:
        self.grid.show_text(text, given)
        self._settle("matrix")

    def _settle(self, form: str) -> None:
        self.form.value, self._converted = form, False
        self._arrange()

    def _replace(self, source: object) -> None:
        """Show another source, and keep the choices."""
        self.value = {"plant": source, **self.adjustments.value}

    def _fill_model(self, source: StateSpace | Draft) -> None:
        self.grids = self.grids or {name: self._own(Grid(self.guard, name)) for name in _SIDES}
        draft, self._given = draft_of(source), source
        for name, grid in self.grids.items():
            grid.fill(draft.tables[name])
        self.discrete.value = draft.variable == "z"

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
        if self.form.value not in ("matrix", "model"):
            self.adjustments.withdraw()
        set_visible(self.form, self.form.value != "matrix" or not self.grid.as_text)

    def _edited(self) -> None:
        self._given, self._converted = None, False
        self._arrange()
        self.changed()

    def _pasted(self, draft: Draft) -> None:
        self._replace(draft)
        self.changed()

    def _uploaded(self) -> None:
        files, self.upload.value = self.upload.value, ()
        for file in files:
            self.open_file(file["name"], bytes(file["content"]))

    def _resize(self) -> None:
        for grid in self._active:
            nouns = _SIDES[grid.name] if self._is_model else [*self.counters][-2:]
            grid.resize(*(self.counters[noun].value for noun in nouns))
        self._edited()

    def _switch_text(self) -> None:
        source = self._source(self._is_model)
        if self.as_text.value:
            self._show_text(
                draft_of(source).written(), None if isinstance(source, list) else source
            )
            return
        if spells_equations(self.grid.value):
            with suppress(InputError):
                source = self._read(False)
        self._replace(source)

    def _convert(self) -> None:
        """Show the same plant in the other form. Going straight back restores what was typed."""
        if not self._converted:
            if not self.grids:
                self._fill_model(StateSpace(-1, 1))
            with suppress(InputError):  # Then the other form keeps what it last held.
                plant = self._read(not self._is_model)
                if self._is_model:
                    self._fill_model(as_system(plant))
                else:
                    self.grid.value = as_transfer_matrix(plant)
        self._converted = True
        self._arrange()
        self.changed()


def typed_equations(system: PolynomialSystem) -> str:
    """The equations of a system, as they would be typed."""
    return "\n".join(map(str, system.equations)).replace("_", "").replace("−", "-")


def _draft_from(matrices: Mapping[str, Any], discrete: bool) -> Draft:
    tables = {}
    for name in _SIDES:
        with located(name):
            tables[name] = draft_of(matrices[name]).table
    return Draft(tables, "z" if discrete else "s")
