"""An editor that takes a system as equations too."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...core.systems.descriptions.fractions import left_mfd
from ...core.systems.descriptions.polynomial_system import PolynomialSystem
from ...core.systems.plants import spells_equations
from ...core.systems.realization import as_system, as_transfer_matrix
from ...core.systems.state_space import StateSpace
from ...views import markup
from .boxes import prose, row, set_class, set_visible, stack, styled
from .editor import Editor, typed_equations
from .guard import Guard

_HINT = "Inputs u1, u2, …; outputs y1, y2, …; write y1'' or y1[k+2]."


class EquationEditor(Editor):
    """A plant as a transfer matrix, a model, or equations that give a `PolynomialSystem`."""

    def __init__(self, guard: Guard, name: str, *, models: bool = True) -> None:
        super().__init__(guard, name, models=models)
        self.form.options = (*self.form.options, ("Equations", "equations"))
        self.lines = w.Textarea(description="Equations, one a line", continuous_update=False)
        self.lines.placeholder = "y'' + 3y' + 2y = u' - u"
        guard.watch(styled(self.lines, "ml-unlabelled"), self._edited)
        # Leaving the text is what submits it, and the button is somewhere to go.
        tools = row(guard.button("Read them", self.changed), styled(prose(_HINT), "ml-note"))
        self._box = stack(styled(w.Box([self.lines]), "ml-grid"), tools)
        self._system: PolynomialSystem | None = None  # As given, until the text is edited.
        self._current = ["matrix"]  # The forms that hold this plant, the one it was typed in first.

    @property
    def value(self) -> Any:
        """What has been typed. Equations are one piece of text."""
        return self.lines.value if self.form.value == "equations" else super().value

    @value.setter
    def value(self, source: Any) -> None:
        if isinstance(source, PolynomialSystem):
            self._write(source)
        elif spells_equations(source):
            self.lines.value, self._system = source, None
        else:
            Editor.value.fset(self, source)  # type: ignore[attr-defined]
            self._current = [self.form.value]
            return
        self.form.value, self._current = "equations", ["equations"]
        self.adjustments.value = {}
        self._arrange()

    def read(self) -> Any:
        """The system, in the form that is showing."""
        if self.form.value != "equations":
            return super().read()
        system = self._read_form("equations")
        assert isinstance(system, PolynomialSystem)
        self.reading.value = markup.values(system.matrices)
        return system

    def mark(self, error: InputError | None) -> None:
        """Frame the cell or the equations that an error speaks of."""
        super().mark(error)
        set_class(self.lines, "ml-wrong", error)

    def _read_form(self, form: str) -> Matrix | StateSpace | PolynomialSystem:
        if form == "equations":
            return self._system or PolynomialSystem.from_equations(self.lines.value)
        return self._read(form == "model")

    def _write(self, system: PolynomialSystem) -> None:
        self.lines.value, self._system = typed_equations(system), system

    def _arrange(self) -> None:
        super()._arrange()
        typing = self.form.value == "equations"
        set_visible(self.as_text, not typing)
        if typing:
            self._shown.children = [self._box]
            self.lines.rows = min(max(self.lines.value.count("\n") + 2, 3), 10)
            for counter in self.counters.values():
                set_visible(counter, False)

    def _edited(self) -> None:
        self._system, self._current = None, [self.form.value]
        super()._edited()

    def _convert(self) -> None:
        """Show the same plant in another form. Going back restores what was typed."""
        form = self.form.value
        if form == "model" and not self.grids:
            self._fill_model(StateSpace(-1, 1))
        with suppress(InputError):  # Then that form keeps what it last held.
            if form not in self._current:
                self._fill(form, self._read_form(self._current[0]))
                self._current.append(form)
        self._arrange()
        self.changed()

    def _fill(self, form: str, plant: Matrix | StateSpace | PolynomialSystem) -> None:
        if form == "matrix":
            self.grid.value = as_transfer_matrix(plant)
        elif form == "model":
            self._fill_model(as_system(plant))
        elif isinstance(plant, StateSpace):
            self._write(PolynomialSystem.from_state_space(plant))
        else:
            self._write(left_mfd(plant).description)
