"""What the Frequency response lab keeps of a plant, and the two controls that only it has."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.matrix import Matrix
from ..numerics.arrays import Source
from ..numerics.frequency import frequency_response
from ..worked.frequency.directions import PoleZeroDirections, pole_zero_directions
from ..worked.frequency.nyquist import Nyquist, nyquist
from ..worked.frequency.relative_gains import RelativeGains, relative_gains
from ..worked.frequency.singular_values import SingularValues, singular_values
from ..worked.systems.realization import as_system
from .parts.controls import Control
from .parts.guard import Guard
from .parts.sliders import GainSlider


class Study:
    """What is known of one plant. It is kept while the frequency moves."""

    def __init__(self, plant: Source) -> None:
        self.plant = plant
        self._loop: tuple[Matrix, Nyquist] | None = None

    @cached_property
    def sweep(self) -> SingularValues:
        return singular_values(self.plant)

    @cached_property
    def at_rest(self) -> RelativeGains:
        return relative_gains(self.plant)

    @cached_property
    def directions(self) -> PoleZeroDirections:
        return pole_zero_directions(self.plant)

    @cached_property
    def middle(self) -> float:
        """A round frequency in the middle of the sweep, which is no pole."""
        w = self.sweep.frequencies
        tried = float(f"{math.sqrt(w[0] * w[-1]):.1g}") * np.array([1, 0.7, 0.41, 0.237])
        clear = np.isfinite(frequency_response(self.plant, tried)).all(axis=(1, 2))
        return float(f"{tried[clear.argmax()]:.3g}")

    @cached_property
    def is_finite_at_rest(self) -> bool:
        return bool(np.isfinite(frequency_response(self.plant, [0])).all())

    def loop(self, K: Matrix) -> Nyquist:
        """The test of GK, with every mode of the plant."""
        if self._loop is None or self._loop[0] != K:
            X = as_system(self.plant)
            self._loop = K, nyquist(X.like(X.A, X.B @ K, X.C, X.D @ K))
        return self._loop[1]


class FrequencySlider(GainSlider):
    """A frequency on a logarithmic scale, whose left end is rest if the plant has a value there."""

    reaches_rest = False

    def changed(self) -> None:
        at_left = self.value == float(f"{10**self.slider.min:.3g}")  # Typed values are text.
        self.value = 0 if at_left and self.reaches_rest else self.value
        super().changed()


class HiddenNumber(Control):
    """A setting that is changed in a figure, and so has nothing to show."""

    def __init__(self, guard: Guard, name: str, value: float) -> None:
        super().__init__(guard)
        self._name, self.value = name, value

    @property
    def value(self) -> float:
        return self._value

    @value.setter
    def value(self, number: object) -> None:
        if not isinstance(number, int | float) or not abs(number) < 1e9:
            raise InputError(f"{quoted(number)} is not a number of a usable size", name=self._name)
        self._value = number
