"""Curves against frequency. The axes hold logarithms, so a point is log ω + j log gain."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import FixedLocator, FuncFormatter

from ..core.algebra.polynomial import is_discrete
from ..numerics.arrays import Floats
from ..worked.frequency.singular_values import SingularValues
from .drawing import CENTRED, Drawing, add_line
from .light_axes import FONT
from .palette import GREY, INK, ORANGE
from .pointing import Readable
from .responses import Curves
from .words import about_gain, decade, in_figures

_MOST_DECADES = 12


def logarithm(values: Any) -> Floats:
    """To base ten, with NaN for what a logarithmic scale cannot show."""
    x = np.asarray(values, dtype=float)
    return np.log10(np.where((x > 0) & np.isfinite(x), x, np.nan))


def _power(exponent: float, _: object = None) -> str:
    if abs(exponent) < 3.9:
        return f"{10**exponent:.4g}"
    power = math.floor(exponent + 1e-9)
    factor = f"{10 ** (exponent - power):.3g}"
    return f"{factor}×" * (factor != "1") + decade(power)


def _rule(axis: Axis, low: float, high: float) -> None:
    """Ticks at powers of ten; over a short range, at 2 and 5 times them too."""
    stride = math.ceil((high - low) / 6.5)
    ticks = np.arange(math.floor(low / stride) * stride, high + 1, stride)
    if high - low < 1.9:
        ticks = (ticks[:, None] + np.log10([1, 2, 5])).ravel()
    axis.set_major_locator(FixedLocator(ticks.tolist()))
    axis.set_major_formatter(FuncFormatter(_power))


class FrequencyAxes(Drawing):
    """Axes with frequency across, and a cursor that marks one frequency."""

    def __init__(self, width: float = 5.0, height: float = 3.4) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.62, 0.72, 0.2, 0.35)
        self._summary = ""

    def start(self, frequencies: Floats, title: str, label: str, discrete: bool) -> None:
        """Draw afresh, as far as the frame and its labels."""
        self.clear()
        self.caption(title)
        across = logarithm(frequencies[frequencies > 0] if frequencies.any() else [1])
        low, high = across.min(), across.max()
        low, high = (low - 0.5, high + 0.5) if high - low < 0.01 else (low, high)
        self.axes.set_xlim(low, high)
        _rule(self.axes.xaxis, low, high)
        width, height = self.figure.get_size_inches()
        look = {"size": FONT - 1, "color": GREY, **CENTRED}
        unit = "rad/sample" if discrete else "rad per unit of time"
        self.figure.text(0.5 + 0.21 / width, 0.4 / height, f"frequency ω ({unit})", **look)
        self.figure.text(0.1 / width, 0.5 + 0.18 / height, label, rotation=90, **look)

    def add_cursor(self) -> None:
        """Call this after the curves, over which the cursor lies."""
        upright = self.axes.get_xaxis_transform()
        self._cursor = self.moving(add_line(self.axes, [], color=INK, lw=1, transform=upright))
        self._dots = self.moving(add_line(self.axes, [], color=INK, ls="none", marker="o", ms=4))

    def place(self, frequency: float) -> float:
        """Where a frequency lies across the axes. Rest is at their left edge."""
        return float(np.clip(math.log10(frequency or 1e-300), *self.axes.get_xlim()))

    def move_to(self, frequency: float, heights: Any = (), told: str = "") -> None:
        """Put the cursor on a frequency, with dots at some heights."""
        x = self.place(frequency)
        self._cursor.set_data([x, x], [0, 1])
        self._dots.set_data([x] * len(heights), heights)
        self.description = f"{self._summary} The cursor is at ω = {frequency:g}. {told}".strip()


def _course(name: str, frequencies: Floats, values: Floats) -> str:
    if not (seen := np.isfinite(values)).any():
        return f"{name} has no finite value."
    w, x = frequencies[seen], values[seen]
    first, last, peak = (
        f"{in_figures(x[k])} at ω = {in_figures(w[k])}" for k in (0, -1, x.argmax())
    )
    rises = x.max() > 1.01 * max(x[0], x[-1])
    return f"{name} goes from {first}{f' by way of {peak}' * bool(rises)} to {last}."


class GainPlot(FrequencyAxes):
    """Gains against frequency. While the labels and ranges stay, only the curves are repainted."""

    def show(
        self,
        frequencies: Floats,
        curves: Sequence[Curves],
        *,
        title: str = "Singular values",
        label: str = "gain",
        discrete: bool = False,
        limits: tuple[float, float] | None = None,
    ) -> None:
        """Draw or update. The `limits` of the gain are fitted to the curves unless given.

        Values with several columns, largest first, get a tinted band. NaN and 0 are left out.
        """
        order = np.argsort(frequencies)
        w = frequencies[order]
        tables = [np.reshape(c.values, (len(w), -1))[order] for c in curves]
        heights = [logarithm(table) for table in tables]
        low, high = _extent(heights) if limits is None else np.log10(limits)
        looks = [(*c[1:], table.shape[1]) for c, table in zip(curves, tables, strict=True)]
        layout = (looks, title, label, discrete, w[0], w[-1], low, high)
        if layout != self._layout:
            self._layout = layout
            self.start(w, title, label, discrete)
            self._lay_out(curves, tables, low, high)
        x, told = logarithm(w), []
        for c, table, y, (band, lines) in zip(curves, tables, heights, self._drawn, strict=True):
            for line, column in zip(lines, y.T, strict=True):
                line.set(data=(x, column), marker="o" if len(w) < 12 else "", markersize=4)
            least = np.fmin.reduce(y, axis=1)
            edge = np.column_stack([[*x, *x[::-1]], [*y[:, 0], *least[::-1]]])
            band.set_xy(edge[np.isfinite(edge).all(axis=1)] if len(lines) > 1 else np.zeros((0, 2)))
            name = c.label or label.capitalize()
            ends = {f"{name}, largest,": 0, f"{name}, least,": -1} if len(lines) > 1 else {name: 0}
            told += [_course(which, w, table[:, k]) for which, k in ends.items()]
        self.description = self._summary = f"{title}. {' '.join(told)}"

    def _lay_out(
        self, curves: Sequence[Curves], tables: Sequence[Floats], low: float, high: float
    ) -> None:
        axes = self.axes
        axes.set_ylim(low, high)
        _rule(axes.yaxis, low, high)
        axes.add_artist(Line2D(axes.get_xlim(), [0, 0], color=GREY, linewidth=0.8))
        self._drawn: list[tuple[Polygon, list[Line2D]]] = []
        for c, table in zip(curves, tables, strict=True):
            band = Polygon(np.zeros((0, 2)), facecolor=c.colour, alpha=0.1, linewidth=0)
            look = {"color": c.colour, "ls": c.dashes, "label": c.label}
            tells = partial(about_gain, "{} at ω = {}", c.label)
            lines: list[Line2D] = [
                Readable([], [], tells, lw=1.3 if k else 2.1, **look) for k in range(table.shape[1])
            ]
            for artist in (band, *lines):
                self.add_moving(axes, artist)
            self._drawn.append((band, lines))
        self.add_cursor()
        if labelled := [lines[0] for _, lines in self._drawn if lines[0].get_label()]:
            self.key(*(line for line in labelled if not str(line.get_label()).startswith("_")))


def _extent(heights: Sequence[Floats]) -> tuple[float, float]:
    """A range in halves of a decade, so that it seldom changes."""
    seen = np.concatenate([y[np.isfinite(y)] for y in heights] or [np.zeros(0)])
    low, high = (seen.min(), seen.max()) if seen.size else (0, 0)
    top = math.ceil(2 * high + 0.2) / 2
    bottom = max(math.floor(2 * low) / 2, top - _MOST_DECADES)
    return bottom - 0.05 * (top - bottom), top  # No number sits in the corner, on another.


def show_singular_values(drawing: GainPlot, result: SingularValues) -> None:
    """The strongest direction, the weakest, and those between."""
    values, count = result.values, result.values.shape[1]
    curves = [Curves(values[:, 0], "strongest direction" if count > 1 else "")]
    curves += [Curves(values[:, k], "between" * (k == 1), GREY, ":") for k in range(1, count - 1)]
    curves += [Curves(values[:, -1], "weakest direction", ORANGE, "--")] * (count > 1)
    drawing.show(result.frequencies, curves, discrete=is_discrete(result.plant.variable))
