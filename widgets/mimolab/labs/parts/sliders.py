"""Sliders whose values are short decimals, so that exact arithmetic on them stays quick."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import Int

from ...core.algebra.notation import is_sequence
from ...core.algebra.roots import Roots
from .boxes import Widget, discard, set_visible, visible_parts
from .browser_widget import BrowserWidget
from .controls import Control, field
from .guard import Action, Guard
from .pole_lists import Pole, as_values

SliderScale = tuple[float, float, float]
"""The two ends of a slider, and its step."""


def _short(value: float) -> float:
    return float(f"{value:.3g}")


def _real(pole: object) -> float | None:
    """The size of a real pole, which is a number or a fraction such as "1/11"."""
    if isinstance(pole, str) and re.fullmatch(r"-?\d{1,99}/[1-9]\d{0,99}", pole):
        return float(Fraction(pole))
    return pole if isinstance(pole, int | float) else None


def pole_scale(pole: float, speed: float, discrete: bool) -> SliderScale:
    """The usual scale for a plant of this speed, or one of its own for a pole that is not on it.

    >>> pole_scale(-2, 1, False), pole_scale(-0.015, 10, False), pole_scale(0.989, 1, True)
    ((-10, -0.1, 0.1), (-0.1, -0.001, 0.001), (0.9, 0.999, 0.001))
    """
    usual = (-0.95, 0.95, 0.05) if discrete else (-10 * speed, -speed / 10, speed / 10)
    margin = Decimal(f"{1 - abs(pole) if discrete else -pole:.10g}")
    steps = pole / usual[2]
    if margin <= 0 or (math.isclose(steps, round(steps)) and (discrete or pole <= -speed / 2)):
        return usual
    reach = Decimal(10) ** (2 * margin).adjusted() * 10
    last_place = Decimal(1).scaleb(int(margin.normalize().as_tuple().exponent))
    step = max(min(reach / 100, last_place), reach / 10**5)
    if not discrete:
        return float(-reach), float(-step), float(step)
    low = 1 - reach if pole > 0 and reach < 1 else step - 1
    return float(low), float(1 - step), float(step)


class Slider(w.FloatSlider):
    """A slider whose range never changes, and which knows its own echo from a learner's move.

    A browser snaps each value that it is sent to the step, and sends it back. When the range
    changes, it does so on the old range. A late echo of an earlier value would also pass for a
    move. So a new range or a new place gets a new slider: see `fitted`.
    """

    value: float

    def __init__(
        self, guard: Guard, action: Action, value: float = 0, scale: SliderScale = (0, 1, 0.01)
    ) -> None:
        low, high, step = scale
        super().__init__(value, min=low, max=high, step=step, readout_format=".3g")
        self._guard, self._action = guard, action
        self._placed: float | None = value
        guard.watch(self, self._moved, unless=self._is_echo)

    def fitted(self, value: float, scale: SliderScale) -> Slider:
        """This slider or its replacement, at a value, on a scale that is widened to hold it."""
        low, high, step = scale
        scale = (min(low, value), max(high, value), step)
        if scale == (self.min, self.max, self.step) and abs(value - self.value) <= 0.501 * step:
            self.value = self._placed = value
            return self
        slider = Slider(self._guard, self._action, value, scale)
        for name in ("description", "readout", "readout_format"):
            setattr(slider, name, getattr(self, name))
        discard(self)
        return slider

    @property
    def decimal(self) -> float:
        """The value without the noise that a browser's sum of steps has."""
        return 0.0 if abs(self.value) < self.step * 1e-9 else float(f"{self.value:.10g}")

    @property
    def is_in_hand(self) -> bool:
        """Whether the change that is being acted on came from a browser, and not from code."""
        return "value" in self._property_lock

    def _is_echo(self) -> bool:
        return self._placed is not None and abs(self.value - self._placed) <= 0.501 * self.step

    def _moved(self) -> None:
        self._placed = None
        self._action()


class GainSlider(Control):
    """A gain on a logarithmic scale, with a box to type any other. None asks for a good one."""

    def __init__(self, guard: Guard, label: str = "Gain k", symbol: str = "k") -> None:
        super().__init__(guard, "ml-slider")
        self.value: float | str | None = None
        self.slider = Slider(guard, self._slid)
        self.slider.description, self.slider.readout = label, False
        self.box = self.entered_by(field(f"{symbol} =", width=8))
        self.children = [self.slider, self.box]

    def fit(self, low: float, high: float, default: float) -> None:
        """Set the range, and the gain to use until one is chosen."""
        self._range, self._default = (low, high), _short(default)

    @property
    def gain(self) -> float | str:
        """The value, or the good gain while none has been chosen."""
        return self._default if self.value is None else self.value

    def show(self, gain: float) -> None:
        """Bring the slider and the box to the gain that the value stands for."""
        self.box.value = self.gain if isinstance(self.gain, str) else f"{gain:g}"
        low, high = self._range
        ends = (math.log10(low), math.log10(high))
        if ends != (self.slider.min, self.slider.max) or _short(10**self.slider.value) != gain:
            self.slider = self.slider.fitted(math.log10(min(max(gain, low), high)), (*ends, 0.01))
            self.children = [self.slider, self.box]

    def _slid(self) -> None:
        self.enter(_short(10**self.slider.value))


class PoleSliders(Control):
    """A slider for each real pole, in groups. The value has a list for each group, or is None."""

    def __init__(self, guard: Guard, group: str = "Channel") -> None:
        super().__init__(guard, "ml-poles")
        self.sliders: list[Slider] = []
        self._group = group
        self._plant: tuple[float, bool] | None = None  # While it stays, a slider keeps its scale.
        self._places: list[tuple[int, int]] = []
        self._shown: Any = []  # The value can be reset while the sliders still show these.
        self._suggested: Any = None  # The value that `fit` made up, which suits only its plant.

    def fitting(self, counts: Sequence[int]) -> Any:
        """The value, if it was chosen and has these numbers of poles, and otherwise None."""
        if self.value is self._suggested or self.value == []:
            return None
        if is_sequence(self.value) and len(counts) == 1 and not any(map(is_sequence, self.value)):
            self.value = [list(self.value)]  # One group may be given as a flat list.
        fits = is_sequence(self.value) and all(map(is_sequence, self.value))
        return self.value if fits and [*map(len, self.value)] == [*counts] else None

    def fit(self, groups: Sequence[Roots], speed: float, discrete: bool) -> None:
        """Show these poles, on a scale that suits a plant of this speed. A pair has no slider."""
        if not (shown := self.fitting([*map(len, groups)])):
            # Work that was saved for a design without sliders has an empty list, which stays.
            saved_empty = self.value == [] and self.value is not self._suggested
            shown = self._suggested = [as_values(roots) for roots in groups]
            self.value = self.value if saved_empty else shown
        is_same_plant = self._plant == (speed, discrete)
        self._shown, self._plant = shown, (speed, discrete)
        self._places = [
            (i, k)
            for i, poles in enumerate(shown)
            for k, pole in enumerate(poles)
            if _real(pole) is not None
        ]
        while len(self.sliders) < len(self._places):
            self.sliders.append(Slider(self.guard, partial(self._slid, len(self.sliders))))
        for n, (i, k) in enumerate(self._places):
            pole, slider = _real(shown[i][k]) or 0.0, self.sliders[n]
            scale = (slider.min, slider.max, slider.step)
            if not (is_same_plant and math.isclose(pole, slider.value)):
                scale = pole_scale(pole, speed, discrete)
            slider = self.sliders[n] = slider.fitted(pole, scale)
            places = math.log10(max(-slider.min, slider.max) / slider.step)
            slider.readout_format = f".{max(3, math.ceil(places - 1e-9))}g"
            name = f"{self._group} {i + 1}, pole" if len(groups) > 1 else "Pole"
            slider.description = name + f" {k + 1}" * (len(shown[i]) > 1)
        self.children = self.sliders[: len(self._places)]
        set_visible(self, self._places)

    def put(self, group: int, poles: Sequence[Pole]) -> None:
        """Take up the poles of one group, which were dragged in a figure."""
        self.value = self._shown = [list(listed) for listed in self._shown]
        self.value[group] = as_values(poles)

    def _slid(self, index: int) -> None:
        i, k = self._places[index]
        self.value = self._shown = [list(poles) for poles in self._shown]
        self.value[i][k] = self.sliders[index].decimal
        self.changed()


class SliderPause(BrowserWidget):
    """Runs `settle` when the sliders in a control have come to rest. It must be on the page.

    A slider does not tell the kernel when it is let go, so this hidden widget times the pause.
    """

    module = "pause.js"
    moves = Int().tag(sync=True)

    def __init__(self, guard: Guard, control: Widget, settle: Action) -> None:
        super().__init__(_dom_classes=("ml-hidden",))
        self._guard, self._control, self._settle = guard, control, settle
        self._is_due = False

    def postponed(self) -> bool:
        """Whether a hand is moving a slider. If so, `settle` follows; code never has to wait."""
        sliders = (part for part in visible_parts(self._control) if isinstance(part, Slider))
        self._is_due = any(slider.is_in_hand for slider in sliders)
        self.moves += self._is_due
        return self._is_due

    def answer(self, gesture: dict[str, Any]) -> None:
        if self._is_due and gesture.get("moves") == self.moves:
            self._is_due = False
            self._guard.run(self._settle)
