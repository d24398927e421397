"""Figures for model reduction."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..core.systems.state_space import StateSpace
from ..numerics.responses import Model, horizon, step_response
from ..worked.modal.model_reduction import ReducedModel
from ..worked.systems.poles_zeros import poles
from .drawing import Drawing
from .light_axes import FONT
from .markers import DROPPED, KEPT
from .palette import BLUE, GREY, ORANGE
from .pointing import Readable
from .responses import Curves, ResponseGrid
from .signal_labels import names
from .split_map import SplitMap
from .words import about_gain, decade, in_figures

_CURVES = {"full": (BLUE, "-"), "reduced": (ORANGE, "--"), "error": (GREY, ":")}


class ReductionMap(SplitMap):
    """The modes that stay, and those that go."""

    def show(self, result: ReducedModel) -> None:
        """Mark them. The frame stays while the plant does."""
        kinds, plant = [("kept", KEPT), ("dropped", DROPPED)], result.source
        self.lay_out("Modes", plant.variable, [], kinds, poles(plant))
        self.put([*result.kept], [*result.dropped])
        self.description = f"Modes. Kept: {result.kept}. Dropped: {result.dropped}."


def show_overlay(grid: ResponseGrid, result: ReducedModel) -> None:
    """The step responses of the full and the reduced model."""
    plant, (outputs, inputs) = result.source, result.source.shape
    duration = horizon(poles(plant).values, plant.discrete)
    full = step_response(Model.of(plant), duration)
    curves = [Curves(full.values, f"full, order {plant.order}", BLUE)]
    if result.system is not None:
        values = step_response(Model.of(result.system), duration).values
        curves.append(Curves(values, f"reduced, order {result.system.order}", ORANGE, "--"))
    columns = names("u", inputs, "step on ", plant.names.inputs)
    rows = names("y", outputs, given=plant.names.outputs)
    grid.show(full.times, curves, rows, columns, discrete=plant.discrete)


def _at(system: StateSpace, points: Any) -> Any:
    A, B, C, D = system.to_numpy()
    return C @ np.linalg.solve(points[:, None, None] * np.eye(len(A)) - A, B) + D


def _gains(values: Any) -> Any:
    """The logarithm of the largest singular value at each frequency."""
    return np.log10(np.linalg.svd(values, compute_uv=False).max(axis=1, initial=1e-300))


class ReductionGains(Drawing):
    """The largest singular value against frequency: of both models, and of their difference."""

    def __init__(self, width: float = 4.2, height: float = 3.6) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.55, 0.8, 0.15, 0.35)
        for axis in self.axes.xaxis, self.axes.yaxis:
            axis.set_major_locator(MaxNLocator(6, integer=True))
            axis.set_major_formatter(FuncFormatter(decade))

    def _lay_out(self, plant: StateSpace) -> None:
        self.clear()
        self.caption("Largest gain")
        discrete, modes = plant.discrete, poles(plant).values
        speeds = np.log(modes[modes != 0]) if discrete else modes
        decades = np.log10([abs(z) for z in speeds if abs(z) > 1e-12] or [1])
        high = np.log10(np.pi) if discrete else decades.max() + 1.5
        self._x = x = np.linspace(min(decades.min() - 1.5, high - 2), high, 240)
        # A trace of damping keeps the points off the poles of an undamped plant.
        self._points = (np.exp if discrete else np.asarray)((1e-9 + 1j) * 10**x)
        self._full = _at(plant, self._points)
        self._full_gains, self._lines = _gains(self._full), {}
        for label, (colour, dashes) in _CURVES.items():
            tells = partial(about_gain, "gain {} at frequency {}", label)
            line = Readable([], [], tells, color=colour, linewidth=1.9, ls=dashes, label=label)
            self._lines[label] = self.add_moving(self.axes, line)
        self.axes.set_xlim(x[0], x[-1])
        unit = "sample" if discrete else "unit of time"
        self.axes.set_xlabel(f"radians per {unit}", size=FONT - 1, color=GREY)
        self.key(*self._lines.values())

    def show(self, result: ReducedModel) -> None:
        """Draw the curves. Without a reduced model there is only that of the plant."""
        if result.source is not self._layout:
            self._layout = None
            self._lay_out(result.source)
            self._layout = result.source
        x, sizes = self._x, {"full": self._full_gains}
        if result.system is not None:
            reduced = _at(result.system, self._points)
            sizes |= {"reduced": _gains(reduced), "error": _gains(self._full - reduced)}
        for label, line in self._lines.items():
            line.set_data(x, sizes.get(label, x * np.nan))
        top = np.max([*sizes.values()]) + 0.3
        limits = np.clip(np.min([*sizes.values()]), top - 5, top - 2), top
        if limits != self.axes.get_ylim():
            self.axes.set_ylim(*limits)
            self.invalidate()
        peaks = (
            f"{label}: {in_figures(10 ** size.max())} at {in_figures(10 ** x[size.argmax()])}"
            for label, size in sizes.items()
        )
        self.description = f"Largest gain against frequency, with its peaks. {'; '.join(peaks)}."
