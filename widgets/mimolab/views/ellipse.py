"""The circle of inputs of size 1, beside the ellipse of outputs that the plant makes of it.

A direction at a frequency is complex: its two signals trace a small ellipse in each period. The
long axes of two orthogonal directions are at right angles, and they give the picture its tilt.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from ..numerics.arrays import Complexes
from ..numerics.frequency import Directions
from .drawing import Drawing, add_line
from .light_axes import FONT
from .palette import BLUE, GREEN, GREY, INK, ORANGE, RULE, SHADE
from .pointing import as_pairs
from .signal_labels import fitted, one_line
from .words import in_figures

CIRCLE = np.exp(2j * np.pi * np.arange(181) / 180)
_REACH = 1.18


def _flat(directions: Complexes) -> Complexes:
    """The strongest and the weakest direction in two coordinates: the signals, if there are two."""
    signals, count = directions.shape
    if signals == 2 and count == 2:
        return directions
    if signals == 2:
        (a,), (b,) = directions
        return np.array([[a, -b.conjugate()], [b, a.conjugate()]])
    return np.eye(2, dtype=complex)


def _long_axes(flat: Complexes) -> Complexes:
    """For each direction, its long axis as a point x + jy of the unit circle."""
    x, y = (flat * np.exp(-0.5j * np.angle(np.round((flat**2).sum(axis=0), 12) + 0j))).real
    first, second = (x + 1j * y) / np.hypot(x, y)
    return np.array([first, 1j * first * (1 if (second / first).imag >= 0 else -1)])


class _Panel:
    """One of the two planes, with the artists that move in it."""

    def __init__(self, drawing: Drawing, axes: Axes, signals: Sequence[str]) -> None:
        axes.set(xlim=(-_REACH, _REACH), ylim=(-_REACH, _REACH))
        for end in (_REACH, _REACH * 1j):
            add_line(axes, [-end, end], color=RULE, linewidth=1)
        across, up = signals if len(signals) == 2 else ("strongest mix", "weakest mix")
        across, up = (signals[0], "") if len(signals) == 1 else (across, up)
        look: dict[str, Any] = {"size": FONT - 1.5, "color": GREY, "parse_math": False}
        axes.text(0, -_REACH, fitted(across, 2, FONT - 1.5), ha="center", va="top", **look)
        label = one_line(up, 2, FONT - 1.5)
        axes.text(-_REACH, 0, label, rotation=90, ha="right", va="center", **look)

        def arm(label: str, colour: str, marker: str, **look: Any) -> Line2D:
            look |= {"label": label, "color": colour, "marker": marker, "markevery": [1]}
            return drawing.moving(add_line(axes, [], **look))

        self.shape = drawing.add_moving(axes, Polygon(np.zeros((0, 2)), fc=SHADE, ec=GREY, lw=1.2))
        self.orbits = [drawing.moving(add_line(axes, [], color=c, lw=0.8)) for c in (BLUE, ORANGE)]
        self.arms = [
            arm("strongest", BLUE, "o", lw=2.4, ms=5),
            arm("weakest", ORANGE, "s", lw=2.4, ms=5, ls=(0, (2, 1))),
        ]
        self.probe = arm("your input", GREEN, "D", lw=1.5, ms=6)
        title = axes.text(0, _REACH, "", size=FONT - 0.5, color=INK, ha="center", va="bottom")
        self.title = drawing.moving(title)

    def draw(self, directions: Complexes, sizes: Sequence[float], title: str) -> None:
        flat = _flat(directions)
        self.axes = _long_axes(flat) * sizes
        self.shape.set_xy(as_pairs(self.point(CIRCLE)))
        for k in range(2):
            self.arms[k].set_data([0, self.axes[k].real], [0, self.axes[k].imag])
            self.arms[k].set_visible(k < directions.shape[1])
            self.orbits[k].set_data(*(sizes[k] * flat[:, k, None] * CIRCLE).real)
            self.orbits[k].set_visible(k < directions.shape[1] and abs(flat.imag).max() > 1e-3)
        self.title.set_text(title)

    def point(self, mix: Any) -> Any:
        """Where cos θ times the strongest direction plus sin θ times the weakest lies."""
        return mix.real * self.axes[0] + mix.imag * self.axes[1]


class GainEllipse(Drawing):
    """Inputs on the left and outputs on the right, where the largest gain fills the panel."""

    def __init__(self) -> None:
        super().__init__(5.0, 3.4)
        self.input_axes = self.add_axes(0.27, 0.66, 2.6, 0.61, bare=True)
        self._output_axes = self.add_axes(2.77, 0.66, 0.1, 0.61, bare=True)

    def show(
        self,
        found: Directions,
        frequency: float,
        inputs: Sequence[str],
        outputs: Sequence[str],
        angle: float | None = None,
    ) -> float:
        """Draw or update. Gives the gain of the input at an `angle` in degrees, which is marked."""
        if self._layout != (layout := (inputs, outputs, angle is None)):
            self._layout = layout
            self.clear()
            self.caption("A circle of inputs becomes an ellipse")
            self._in = _Panel(self, self.input_axes, inputs)
            self._out = _Panel(self, self._output_axes, outputs)
            orbit = Line2D([], [], color=GREY, linewidth=0.8, label="path in time")
            self.key(
                *self._in.arms[: len(found.gains)],
                *[self._in.probe] * (angle is not None),
                *[orbit] * (2 in (len(inputs), len(outputs))),
            )
        ends = sorted({0, len(found.gains) - 1})
        largest, least = found.gains[0], found.gains[-1] if len(ends) > 1 else 0.0
        wide = float(len(inputs) > 1)
        self._in.draw(found.inputs[:, ends], [1, wide], f"inputs of size 1, ω = {frequency:g}")
        sizes = [float(largest > 0), least / (largest or 1)]
        span = f"{in_figures(least)} to " * bool(wide) + in_figures(largest)
        self._out.draw(found.outputs[:, ends], sizes, f"outputs of size {span}")
        self.description = f"At ω = {frequency:g}, inputs of size 1 give outputs of size {span}."
        if angle is None:
            return float(largest)
        first, second = self._in.axes
        point = np.exp(1j * np.radians(angle))
        mix = complex((point * first.conjugate()).real, (point * second.conjugate()).real)
        for panel in (self._in, self._out):
            panel.probe.set_data([0, panel.point(mix).real], [0, panel.point(mix).imag])
        return float(abs(self._out.point(mix)) * largest)
