"""Where the learner types, pastes or uploads a plant, with the typeset reading beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError, located
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import Labelled, Names, with_names
from ...core.systems.state_space import StateSpace
from ...interchange.elementary import announced
from ...interchange.names import names_from, names_of
from ...interchange.noise import without_noise
from ...interchange.parameters import find_parameters
from ...interchange.raw_plant import RawPlant, Table
from ...interchange.reading import raw_plant
from ...views import markup
from ...worked.plants import read_plant, spells_equations
from ...worked.polynomial_system import PolynomialSystem, read_description
from ...worked.systems.realization import as_transfer_matrix
from .adjustments import Adjustments
from .boxes import Widget, columns, looks, row, set_class, set_visible, small_print, stack, styled
from .budget import OutOfTime
from .controls import menu
from .grid import fits
from .guard import Guard
from .notices import Notices, noted
from .plant_choice import PlantChoice, alternatives
from .plant_forms import (
    BLANKS,
    FORMS,
    Plant,
    as_typed,
    form_of,
    in_form,
    is_short,
    named_raw,
    typed_equations,
    typed_model,
)
from .plant_grids import PlantGrids
from .sizes import within_limits
from .uploads import source_of_files

_FILES = "A script, a notebook, a table, .mat or .npz; or A, B, C and D in files of those names"
_KEPT = "The lab works on {}, exactly. Written out, that would have long numbers."
_FORM_WORDS = {
    "matrix": "the transfer matrix of this plant",
    "model": "a state-space model of this plant",
    "equations": "a set of equations for this plant",
}


class Editor(PlantGrids):
    """An editor for the matrix called `name`. With `models`, it gives state-space models as well.

    Its value is that of a `Grid`, or a dict of four of those and "discrete". That goes under
    "plant" if there are choices to keep beside it: parameters, a Padé order, the "name" of one
    of several plants, or a "form" that the plant is taken in without being rewritten.

    It can be set to whatever mimolab reads. As text, it holds the whole plant, in any notation.
    Equations are read as a model, unless the editor `keeps_equations`.
    """

    def __init__(self, guard: Guard, name: str, *, models: bool = False) -> None:
        super().__init__(guard, name, models)
        self._models, self.keeps_equations = models, False
        self.form = guard.watch(styled(menu("Given as", FORMS), "ml-unlabelled"), self._convert)
        self.upload = w.FileUpload(description="Upload", icon="", tooltip=_FILES, multiple=True)
        guard.watch(self.upload, self._uploaded)
        guard.watch(self.as_text, self._switch_text)
        self.choice, self.notices = PlantChoice(guard), Notices()
        self.adjustments = Adjustments(guard, self.round_entries)
        self.choice.on_change, self.adjustments.on_change = self._edited, self.changed
        self.write_out = guard.button("Write it out", self._write_out)
        self._kept = styled(row(self.write_out, small_print()), "ml-hidden")
        tools = [self.form] * models + [*self.counters.values(), self.discrete, self.as_text]
        toolbar = styled(row(*tools, self.upload), "ml-tools")
        below = self._kept, self.notices, self.adjustments
        self.children = [stack(toolbar, self.choice, self._shown, *below)]
        self._form, self._unreadable = "matrix", False
        self._from_files: dict[str, Table] = {}  # The matrices uploaded since the last edit.
        self._versions: dict[str, Any] = {}  # The plant in each form so far, the typed one first.
        self.names = Names()
        self.kept: dict[str, Any] = {}  # The value "before" a nearby plant took its place.
        self._taken_as: str | None = None  # A form other than the one that is typed.
        self._said: list[str] = []  # What the readers said of the source, until it is edited.

    @property
    def value(self) -> Any:
        """What has been typed and chosen."""
        return {"plant": self._typed, **self._choices} if self._choices else self._typed

    @value.setter
    def value(self, source: Any) -> None:
        made = source if isinstance(source, Mapping) and "plant" in source else {"plant": source}
        name, form = made.get("name"), made.get("form")
        if not isinstance(name, str | None) or form not in (None, *FORMS.values()):
            raise InputError("the name or the form of the plant is of the wrong kind")
        self.choice.value, self._said, self._from_files = name, [], {}
        self.kept = {"before": made["before"]} if "before" in made else {}
        self.names = names_from(made["names"]) if "names" in made else names_of(made["plant"])
        try:
            with noted(self._said):
                self._show(made["plant"])
        except OutOfTime:
            if not isinstance(made["plant"], str):
                raise
            self._show_text(made["plant"])
        self.adjustments.value = made
        self._taken_as = form if self._models else None

    @property
    def _choices(self) -> dict[str, Any]:
        made = {"name": self.grid.as_text and self.choice.value, "form": self._taken_as}
        choices = {key: chosen for key, chosen in made.items() if chosen}
        return self.adjustments.value | choices | self._carried

    @property
    def _carried(self) -> dict[str, Any]:
        return {**self.kept, "names": self.names.given()} if any(self.names) else self.kept

    @property
    def raw(self) -> RawPlant:
        """The entries with their letters still in them."""
        return self._raw(self._source)

    @property
    def parameters(self) -> dict[str, str]:
        """Those letters, with their values."""
        if values := self.adjustments.value.get("parameters"):
            with suppress(InputError):  # Equations have no entries, and no letters either.
                return {name: values[name] for name in find_parameters(self.raw)}
        return {}

    def read(self) -> Any:
        """The plant, which the reading then shows."""
        self._unreadable = True
        said = [*self._said, *(notice for grid in self._active for notice in grid.notices)]
        try:
            with located(None if self._four_grids else self.name), noted(said):
                given = self._read(self._source)
                plant = value = in_form(given, self._taken_as or form_of(given))
                if not self.keeps_equations:
                    value = read_plant(plant) if self._models else as_transfer_matrix(plant)
                    within_limits(value)
                if isinstance(value, Labelled):
                    value = with_names(value, self.names)
                    self.names = value.names  # Those that do not fit are dropped.
        finally:
            self.notices.show(said)
        self._unreadable = False
        self._show_form(form_of(given))
        kept = plant is not given or (self._four_grids and not self._models)
        self._kept.children[1].value = _KEPT.format(_FORM_WORDS[self._taken_as or "matrix"]) * kept
        set_visible(self._kept, kept)
        plain = self._four_grids and not self._taken_as and all(x.is_plain for x in self._active)
        shown = given if plain else value
        self.reading.show(shown, self._room if plain else None, equations=self._form == "equations")
        return value

    def open_file(self, name: str, content: bytes) -> None:
        """Show the plant in a file. Statements that cannot be followed are shown, to be mended."""
        self.open_files({name: content})

    def open_files(self, files: Mapping[str, bytes]) -> None:
        """The same, for files by name. Several are the matrices of one model."""
        said: list[str] = []
        model = named_raw(self._typed) if self._four_grids else None
        self.value, self._from_files = source_of_files(files, self._from_files, model, said)
        self._said += said
        self.changed()

    def round_entries(self) -> None:
        """Replace the numbers that look like rounding noise."""
        self._replace(without_noise(self.raw))
        self.changed()

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        for part in (self.grid, *self.grids.values(), self.adjustments):
            part.mark(error)
        if error and self._unreadable:
            set_class(self.grid.text, "ml-wrong", True)

    def _raw(self, source: Any) -> RawPlant:
        return self.choice.raw(source) if isinstance(source, str) else raw_plant(source)

    @announced()
    def _read(self, source: Any) -> Plant:
        if isinstance(source, Plant) or spells_equations(source):
            self.adjustments.withdraw()
            self.choice.offer("")
            return within_limits(read_description(source) or read_plant(source))
        raw = self.adjustments.applied(self._raw(source))
        return within_limits(read_plant(raw, noise="keep"))

    def _show(self, source: Any) -> None:
        """Put a source in cells where it fits, and otherwise in the text."""
        if isinstance(source, Mapping):
            typed = {"A", "B"} <= {*source} <= {*"ABCD", "discrete"}
            source = named_raw(source) if typed else StateSpace(**source)
        if isinstance(source, PolynomialSystem):
            return self._show_text(typed_equations(source), source)
        if isinstance(source, str) and (spells_equations(source) or self._has_choice(source)):
            return self._show_text(source)
        try:
            raw = raw_plant(source).completed()
        except InputError:
            if not isinstance(source, str):
                raise
            return self._show_text(source)
        given = source if isinstance(source, Matrix | StateSpace) else raw
        if raw.is_state_space and not self._models:
            with suppress(InputError):  # With parameters or a mistake, it stays a model.
                model = within_limits(read_plant(given, noise="keep"))
                if is_short(G := within_limits(as_transfer_matrix(model))):
                    return self._show(G)
        if not all(map(fits, raw.tables.values())):
            return self._show_text(source if isinstance(source, str) else raw.written(), given)
        if raw.is_state_space:
            self._fill_model(source if isinstance(source, StateSpace) else raw)
        else:
            self.grid.fill(raw.table, given)
        return self._settle(four_grids=raw.is_state_space)

    def _has_choice(self, text: str) -> bool:
        return bool(self.choice.value or alternatives(text)[0])

    def _show_text(self, text: str, given: object = None) -> None:
        self.grid.show_text(text, given)
        self._settle(four_grids=False)

    def _settle(self, four_grids: bool) -> None:
        self._four_grids, self._versions = four_grids, {}
        self.choice.offer("")
        for grid in self._active:
            grid.notices = []
        if not self._active[0].as_text:
            self._show_form("model" if four_grids else "matrix")
        self._arrange()

    def _show_form(self, form: str) -> None:
        self._form, self.form.value = form, self._taken_as or form

    def _replace(self, source: object) -> None:
        """Show another source, and keep the choices."""
        said = self._said
        made = {**self.adjustments.value, **self._carried}
        self.value = {**made, "plant": source, "form": self._taken_as}
        self._said += said

    def _edited(self) -> None:
        self._versions, self._said, self._from_files = {}, [], {}
        super()._edited()

    def _pasted(self, text: str) -> None:
        self.enter({**self.adjustments.value, "plant": text})

    def _uploaded(self) -> None:
        files, self.upload.value = self.upload.value, ()
        if files:
            self.open_files({file["name"]: bytes(file["content"]) for file in files})

    def _switch_text(self) -> None:
        source = self._source
        if self.as_text.value:
            raw = typed_model(source) if isinstance(source, StateSpace) else raw_plant(source)
            self._show_text(raw.written(), None if isinstance(source, list) else source)
        elif spells_equations(self.grid.value):
            self.as_text.value = True  # Unless they can be spread over cells.
            self._replace(read_plant(source))
            self.changed()
        elif isinstance(source, str) and self._has_choice(source):
            self.as_text.value = True
            with noted(self._said):
                raw = self._raw(source)
            self._replace(raw)
            self.changed()
        else:
            self._replace(source)

    def _convert(self) -> None:
        """Show the same plant in another form. Going back restores what was typed."""
        wanted, self.form.value = self.form.value, self._taken_as or self._form
        versions = self._versions or {self._form: self._source}
        shown = wanted
        if wanted not in versions:
            try:
                with noted(self._said):
                    plant = self._read(next(iter(versions.values())))
            except InputError:
                versions[wanted] = BLANKS[wanted]
            else:
                if is_short(source := as_typed(in_form(plant, wanted))):
                    versions[wanted] = source
                else:
                    shown = next(iter(versions))
        self._show_version(versions, shown, wanted)

    def _write_out(self) -> None:
        """Put the form that the plant is taken in into the cells, with all its digits."""
        wanted, versions = self._taken_as or "matrix", {self._form: self._source}
        with noted(self._said):
            versions[wanted] = as_typed(in_form(self._read(self._source), wanted))
        self._show_version(versions, wanted, wanted)

    def _show_version(self, versions: dict[str, Any], shown: str, wanted: str) -> None:
        with noted(self._said):
            self._show(versions[shown])
        self._versions, self._taken_as = versions, None if shown == wanted else wanted
        self._show_form(shown)
        self.changed()


def halves(*editors: Widget) -> Widget:
    """Editors two to a line."""
    return styled(columns(*editors), "ml-halves")


class Legend(w.Box):
    """The names in full, which a figure may have to shorten. Hidden while there are none."""

    def __init__(self, guard: Guard, editor: Editor) -> None:
        super().__init__(**looks(w.Box, "ml-row", "ml-legend", "ml-hidden"))
        self._editor, self.text = editor, small_print()
        self.forget = guard.button("Drop the names", self.drop_names)
        self.children = [self.text, self.forget]

    def show(self) -> None:
        """Follow the editor."""
        lists = self._editor.names.given()
        self.text.value = " ".join(
            f"<b>{kind.capitalize()}:</b> {markup.text(', '.join(x or 'unnamed' for x in names))}."
            for kind, names in lists.items()
        )
        set_visible(self, lists)

    def drop_names(self) -> None:
        """Go back to u and y, as when another plant has been typed over an example."""
        self._editor.names = Names()
        self._editor.changed()
