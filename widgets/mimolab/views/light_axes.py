"""The grid, the numbers and the legend of a figure, each as one artist.

Matplotlib makes five artists for every tick and nests boxes for a legend, and laying those out
takes longer than all the rest of a figure. A figure that goes to a user gets the ordinary ones.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import IdentityTransform

from .palette import GREY, INK, RULE, tint

FONT = 10.5

_SMALL = FontProperties(size=FONT - 1)
_DIGIT = 0.73 * (FONT - 1)  # The height of a digit, in points.
_LEGEND: dict[str, Any] = {
    "loc": "lower center",
    "prop": _SMALL,
    "labelcolor": INK,
    "frameon": False,
    "borderaxespad": 0,
    "columnspacing": 1,
    "handlelength": 1.5,
    "handletextpad": 0.4,
    "labelspacing": 0.3,
}


def _point(renderer: RendererBase) -> float:
    return cast(float, renderer.points_to_pixels(1))


def _width(renderer: RendererBase, text: str) -> float:
    return renderer.get_text_width_height_descent(text, _SMALL, False)[0]


def _write(renderer: RendererBase, x: float, y: float, text: str, colour: str) -> None:
    """Small text whose baseline starts at a point of the canvas."""
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    down = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
    renderer.draw_text(pen, x, down, text, _SMALL, 0)
    pen.restore()


def _stroke(renderer: RendererBase, segments: Sequence[Any], colour: str, width: float) -> None:
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    pen.set_linewidth(width)
    codes = [Path.MOVETO, Path.LINETO] * len(segments)
    renderer.draw_path(pen, Path(np.reshape(segments, (-1, 2)), codes), IdentityTransform())
    pen.restore()


class _Short(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x + 0.0:.6g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")


def _ticks(axis: Axis, start: float, end: float) -> list[tuple[float, str]]:
    """The place on the canvas and the label of each tick in view."""
    values = axis.get_majorticklocs()
    low, high, *shares = axis.get_transform().transform([*axis.get_view_interval(), *values])
    labels = axis.get_major_formatter().format_ticks([*values])
    return [
        (start + share * (end - start), label)
        for share, label in zip((np.array(shares) - low) / (high - low), labels, strict=True)
        if -1e-9 < share < 1 + 1e-9
    ]


class Ruling(Artist):
    """The house style of some axes: a light frame and grid, with numbers `below` and at the `left`.

    It stands in for their spines and ticks, and follows their locators, formatters and labels.
    """

    zorder = 0.5

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self.below = self.left = True
        self._ruled = axes
        axes.set_autoscale_on(False)
        for replaced in (*axes.spines.values(), axes.xaxis, axes.yaxis):
            replaced.set_visible(False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(_Short())
        self.divide(5)
        axes.xaxis.set_label_coords(0.5, -0.1)
        axes.yaxis.set_label_coords(-0.1, 0.5)
        axes.add_artist(self)

    def divide(self, most: int) -> None:
        """Have at most this many intervals each way."""
        for axis in (self._ruled.xaxis, self._ruled.yaxis):
            axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))

    def make_ordinary(self) -> None:
        """Give way to matplotlib's own spines, ticks and grid, in the same style."""
        axes = self._ruled
        for spine in axes.spines.values():
            spine.set(visible=True, edgecolor=RULE, linewidth=0.8)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_visible(True)
        axes.tick_params(length=0, pad=3, labelsize=FONT - 1, labelcolor=GREY)
        axes.tick_params(labelbottom=self.below, labelleft=self.left)
        axes.grid(color=tint(INK, 0.1), linewidth=0.7)
        axes.set_axisbelow(True)
        self.remove()

    def draw(self, renderer: RendererBase) -> None:
        axes, point = self._ruled, _point(renderer)
        x0, y0, x1, y1 = axes.bbox.extents
        across, up = _ticks(axes.xaxis, x0, x1), _ticks(axes.yaxis, y0, y1)
        grid = [(x, y0, x, y1) for x, _ in across] + [(x0, y, x1, y) for y, _ in up]
        _stroke(renderer, grid, tint(INK, 0.1), 0.7)
        frame = [(x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1)]
        _stroke(renderer, frame, RULE, 0.8)
        for x, label in across if self.below else ():
            _write(renderer, x - _width(renderer, label) / 2, y0 - 10 * point, label, GREY)
        for y, label in up if self.left else ():
            start = x0 - 3 * point - _width(renderer, label)
            _write(renderer, start, y - _DIGIT / 2 * point, label, GREY)
        axes.xaxis.label.draw(renderer)
        axes.yaxis.label.draw(renderer)


class Key(Artist):
    """A legend along the bottom edge of a figure, in as few rows as fit."""

    zorder = 5
    # In points: a sample of a line and of a marker, the gap between entries, and a row.
    _LINE, _MARKER, _GAP, _ROW = 22, 17, 13, 14

    def __init__(self, lines: Sequence[Line2D]) -> None:
        super().__init__()
        self._samples = [copy(line) for line in lines]
        for sample in self._samples:
            sample.axes = sample.stale_callback = None
            sample.set_transform(IdentityTransform())
            sample.set_clip_on(False)
            sample.set_drawstyle("default")

    def _lead(self, sample: Line2D) -> float:
        return self._MARKER if sample.get_linestyle() == "None" else self._LINE

    def _rows(self, renderer: RendererBase) -> list[list[tuple[Line2D, float]]]:
        """The entries, each with its width in points."""
        assert self.figure is not None
        point = _point(renderer)
        room = self.figure.bbox.width / point
        rows: list[list[tuple[Line2D, float]]] = [[]]
        for sample in self._samples:
            width = self._lead(sample) + _width(renderer, str(sample.get_label())) / point
            if rows[-1] and sum(taken + self._GAP for _, taken in rows[-1]) + width > room:
                rows.append([])
            rows[-1].append((sample, width))
        return rows

    def make_ordinary(self) -> None:
        """Give way to a matplotlib legend in the same place."""
        assert self.figure is not None
        rows = self._rows(RendererAgg(1, 1, self.figure.dpi))
        if self._samples:
            columns = math.ceil(len(self._samples) / len(rows))
            legend = self.figure.legend(handles=self._samples, ncols=columns, **_LEGEND)
            for label in legend.get_texts():
                label.set_parse_math(False)
        self.remove()

    def draw(self, renderer: RendererBase) -> None:
        assert self.figure is not None
        point = _point(renderer)
        room = self.figure.bbox.width / point
        for k, row in enumerate(reversed(self._rows(renderer))):
            x = (room + self._GAP - sum(width + self._GAP for _, width in row)) / 2
            y = (9 + k * self._ROW) * point
            for sample, width in row:
                start = x + self._lead(sample)
                sample.set_data(np.linspace(x, start - 4, 3) * point, [y] * 3)
                sample.set_markevery([1])
                sample.draw(renderer)
                baseline = y - _DIGIT / 2 * point
                _write(renderer, start * point, baseline, str(sample.get_label()), INK)
                x += width + self._GAP
