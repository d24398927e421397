"""Controls that make the real plant differ from the one that a design was made for."""

from __future__ import annotations

import math
from typing import Any

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.matrix import Matrix
from ...core.systems.state_space import StateSpace
from ...interchange.scalars import read_scalar
from ...numerics.arrays import Floats
from ...views.notation import unicode
from ...views.palette import GREY
from ...views.responses import Curves
from ...worked.loops.closing import model_in
from ...worked.plants import read_plant
from .boxes import row, styled
from .controls import Control, menu
from .editor import Editor
from .guard import Action, Guard
from .page import Page
from .sliders import Slider

_SCALE = (-50, 50, 1)
_NO_STATE = (
    "The states of a transfer matrix change their meaning with its parameters. To feed them back "
    "while a parameter is wrong, give the plant as A, B, C, D"
)


def compared(designed: Floats, real: Floats) -> list[Curves]:
    """The real plant's responses, over those that the design promised."""
    return [Curves(designed, "as designed", GREY, "--"), Curves(real, "really")]


class PerCent(Control):
    """A slider for an error in per cent. Its scale grows to hold a value that is set."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-slider")
        self._value: float = 0
        self.slider = Slider(guard, self._slid, 0, _SCALE)
        self.slider.description, self.slider.readout_format = "by (%)", ".0f"
        self.children = [self.slider]

    @property
    def value(self) -> float:
        """The error."""
        return self._value

    @value.setter
    def value(self, off: object) -> None:
        if isinstance(off, bool) or not isinstance(off, int | float) or not math.isfinite(off):
            raise InputError(f"{quoted(off)} is not a number of per cent, such as 20", name="off")
        self._value, self.slider = off, self.slider.fitted(off, _SCALE)
        self.slider.readout_format = ".3g" if off % 1 else ".0f"
        self.children = [self.slider]

    def _slid(self) -> None:
        self._value = self.slider.decimal
        self.changed()


class Culprit(Control):
    """A menu of what may be wrong. A value that the plant does not have stands for the first."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.value = "opposite"
        self.menu = self.entered_by(menu("Wrong", {"": "opposite"}))
        self.children = [self.menu]

    def fit(self, inputs: int, letters: list[str]) -> None:
        """Offer the actuators and the parameters of a plant."""
        options = {"The actuator": "opposite"}
        if inputs > 1:
            options = {"Actuators, in opposite ways": "opposite"}
            options |= {"All actuators alike": "alike"}
            options |= {f"Actuator {j}": f"actuator {j}" for j in range(1, inputs + 1)}
        options |= {f"Parameter {unicode(name)}": f"parameter {name}" for name in letters}
        if self.value not in [*options.values()]:
            self.value = "opposite"
        self.menu.options, self.menu.value = options.items(), self.value


class Mismatch:
    """A lab's settings `wrong` and `off`, side by side in a `row`. A change runs the action."""

    def __init__(self, lab: Page[Any], editor: Editor, action: Action) -> None:
        self.wrong = lab.control("wrong", Culprit(lab.guard), action)
        self.off = lab.control("off", PerCent(lab.guard), action)
        self.row = styled(row(self.wrong, self.off), "ml-mismatch")
        self._editor = editor

    def fit(self, system: StateSpace) -> None:
        """Take up the plant that the editor has just given."""
        self._system, self._values = system, self._editor.parameters
        self._raw = self._editor.raw if self._values else None
        self._pade = self._editor.adjustments.pade.value
        self.wrong.fit(system.shape[1], [*self._values])

    @property
    def in_actuators(self) -> bool:
        """Whether there is an error, and it lies in the actuators."""
        return bool(self.off.value) and not self.wrong.value.startswith("parameter")

    def plant(self, same_states: bool = False) -> StateSpace:
        """The real plant. A law that feeds back the state needs one with the `same_states`."""
        system, (kind, _, name) = self._system, self.wrong.value.partition(" ")
        error = read_scalar(self.off.value) / 100
        if not error:
            return system
        if kind == "parameter":
            values = {**self._values, name: read_scalar(self._values[name]) * (1 + error)}
            plant = read_plant(self._raw, parameters=values, pade=self._pade, noise="keep")
            if same_states and isinstance(plant, Matrix):
                raise InputError(_NO_STATE)
            return model_in(system.variable, plant, self._editor.name)
        signs = [
            {"opposite": (-1) ** j, "alike": 1}.get(kind, int(name == str(j + 1)))
            for j in range(system.shape[1])
        ]
        gains = Matrix.diagonal(*(1 + error * sign for sign in signs))
        return system.like(system.A, system.B @ gains, system.C, system.D @ gains)
