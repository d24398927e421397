"""Sliders whose values are short decimals, so that exact arithmetic on them stays quick."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets as w

from ...core.algebra.reading import is_sequence
from ...core.algebra.roots import Roots
from .boxes import Widget, set_visible, styled
from .controls import Control, field
from .guard import Guard


def _short(value: float) -> float:
    return float(f"{value:.3g}")


def set_range(slider: Widget, low: float, high: float, step: float) -> None:
    """Change a slider's range in one message. Set its value within the same `hold_sync`."""
    with slider.hold_sync():
        slider.max = max(high, slider.max)
        slider.min, slider.max, slider.step = low, high, step


class GainSlider(Control):
    """A gain on a logarithmic scale, with a box to type any other. None asks for a good one."""

    def __init__(self, guard: Guard, label: str = "Gain k") -> None:
        super().__init__(guard)
        self.value: float | str | None = None
        self.slider = guard.watch(w.FloatSlider(description=label, readout=False), self._slid)
        self.box = guard.watch(field("k =", width=8), self._typed)
        self.children = [self.slider, self.box]
        styled(self, "ml-slider")

    def fit(self, low: float, high: float, default: float) -> None:
        """Set the range, and the gain to use until one is chosen."""
        set_range(self.slider, math.log10(low), math.log10(high), 0.01)
        self._default = _short(default)

    @property
    def gain(self) -> float | str:
        """The value, or the good gain while none has been chosen."""
        return self._default if self.value is None else self.value

    def show(self, gain: float) -> None:
        """Bring the slider and the box to the gain that the value stands for."""
        self.box.value = self.gain if isinstance(self.gain, str) else f"{gain:g}"
        if gain <= 0 or _short(10**self.slider.value) != gain:
            self.slider.value = math.log10(gain) if gain > 0 else self.slider.min

    def _slid(self) -> None:
        self.value = _short(10**self.slider.value)
        self.changed()

    def _typed(self) -> None:
        self.value = self.box.value
        self.changed()


class PoleSliders(Control):
    """A slider for each real pole, in groups. The value has a list for each group, or is None."""

    def __init__(self, guard: Guard, group: str = "Channel") -> None:
        super().__init__(guard)
        self.value: Any = None
        self.sliders: list[Widget] = []
        self._group = group
        self._places: list[tuple[int, int]] = []
        self._shown: Any = []  # The value can be reset while the sliders still show these.
        styled(self, "ml-poles")

    def fitting(self, counts: Sequence[int]) -> Any:
        """The value, if it has these numbers of poles, and otherwise None."""
        if is_sequence(self.value) and len(counts) == 1 and not any(map(is_sequence, self.value)):
            self.value = [list(self.value)]  # One group may be given as a flat list.
        fits = is_sequence(self.value) and all(map(is_sequence, self.value))
        return self.value if fits and [*map(len, self.value)] == [*counts] else None

    def fit(self, groups: Sequence[Roots], speed: float, discrete: bool) -> None:
        """Show these poles, on a scale that suits a plant of this speed. Complex ones stay put."""
        self.value = self.fitting([*map(len, groups)]) or [
            [str(z) if z.imag else z.real for z in reversed(list(roots))] for roots in groups
        ]
        self._shown = self.value
        self._places = [
            (i, k)
            for i, poles in enumerate(self.value)
            for k, pole in enumerate(poles)
            if isinstance(pole, int | float)
        ]
        while len(self.sliders) < len(self._places):
            slider, index = w.FloatSlider(readout_format=".3g"), len(self.sliders)
            self.sliders.append(self.guard.watch(slider, partial(self._slid, index)))
        low, high, step = (
            (-0.95, 0.95, 0.05) if discrete else (-10 * speed, -speed / 10, speed / 10)
        )
        for slider, (i, k) in zip(self.sliders, self._places, strict=False):
            pole = self.value[i][k]
            with slider.hold_sync():
                set_range(slider, min(low, pole), max(high, pole), step)
                slider.value = pole
            name = f"{self._group} {i + 1}, pole" if len(groups) > 1 else "Pole"
            slider.description = name + f" {k + 1}" * (len(self.value[i]) > 1)
        self.children = self.sliders[: len(self._places)]
        set_visible(self, self._places)

    def _slid(self, index: int) -> None:
        i, k = self._places[index]
        self.value = self._shown = [list(poles) for poles in self._shown]
        self.value[i][k] = _short(round(self.sliders[index].value, 12))
        self.changed()
