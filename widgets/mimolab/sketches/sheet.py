"""A sheet to sketch on. Lengths are in inches, and the sheet is trimmed to what was drawn."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ..core.algebra.errors import InputError, quoted
from ..views.drawing import NotebookFigure
from ..views.palette import BLUE, GREY, INK, RED

Point: TypeAlias = tuple[float, float]

INPUT, OUTPUT, DISTURBANCE = BLUE, "#007A59", RED  # The green is darkened, for text.
_DPI, _MARGIN = 150, 0.12
_ALIGNMENTS = {
    "on": (0, 0, "center", "center"),
    "above": (0, 1, "center", "bottom"),
    "below": (0, -1, "center", "top"),
    "left": (-1, 0, "right", "center"),
    "right": (1, 0, "left", "center"),
}


class Sketch(NotebookFigure):
    """A figure whose label says what it shows."""

    def __repr__(self) -> str:
        return f"<Sketch: {self.get_label()}>"


def spoken(labels: Sequence[str]) -> str:
    r"""Labels as plain words.

    >>> spoken([r"$\hat{x}$", "two\nlines"])
    'hat x, two lines'
    """
    return ", ".join(" ".join(re.sub(r"[$\\{}]", " ", label).split()) for label in labels)


def exactly(count: int, labels: Sequence[str], name: str) -> Sequence[str]:
    """The labels, if there are so many."""
    if isinstance(labels, str) or len(labels) != count:
        raise InputError(f"give a list of {count}, and not {quoted(labels)}", name=name)
    return labels


class Sheet:
    """The few strokes that all sketches are made of. Later ones lie over earlier ones."""

    def __init__(self) -> None:
        self._figure = Sketch((1, 1), dpi=_DPI, facecolor="white")
        self._renderer = FigureCanvasAgg(self._figure).get_renderer()
        self.axes = self._figure.add_axes((0, 0, 1, 1), autoscale_on=False)
        self.axes.set_axis_off()

    def text(
        self, at: Point, label: str, side: str = "on", colour: str = INK, size: float = 13
    ) -> Text:
        """A label on a point, or to one side of it."""
        dx, dy, ha, va = _ALIGNMENTS[side]
        font: dict[str, Any] = {"family": ["STIXGeneral", "DejaVu Sans"], "math_fontfamily": "stix"}
        x, y = at[0] + 0.07 * dx, at[1] + 0.05 * dy
        return self.axes.text(
            x, y, label, ha=ha, va=va, color=colour, size=size, multialignment="center", **font
        )

    def size_of(self, label: str) -> Point:
        """The width and the height that a label would take."""
        text = self.text((0, 0), label)
        try:
            box = text.get_window_extent(self._renderer)
        except ValueError as error:
            raise InputError(f"matplotlib cannot set the formula in {quoted(label)}") from error
        text.remove()
        return box.width / _DPI, box.height / _DPI

    def line(
        self, *points: Point, colour: str = INK, width: float = 1.3, dashes: str = "-"
    ) -> None:
        """Straight strokes through the points."""
        x, y = zip(*points, strict=True)
        self.axes.plot(x, y, color=colour, lw=width, ls=dashes, zorder=1, solid_capstyle="round")

    def arrow(self, *points: Point, colour: str = INK, width: float = 1.3) -> None:
        """The same, with a head on the last point."""
        tip = complex(*points[-1])
        way = tip - complex(*points[-2])
        length = (0.075 + 0.03 * width) * way / abs(way)
        base = tip - 0.9 * length
        head = [tip, tip - length * (1 + 0.36j), tip - length * (1 - 0.36j)]
        self.line(*points[:-1], (base.real, base.imag), colour=colour, width=width)
        self.shape(points_of(head), colour, "none")

    def turn(self, centre: Point, radius: float, start: float, end: float, colour: str) -> None:
        """An arrow along a circle, between two angles in degrees."""
        back = np.sign(end - start) * 0.11 / radius
        angles = [*np.linspace(np.radians(start), np.radians(end) - back, 30), np.radians(end)]
        self.arrow(*(polar(centre, radius, np.degrees(a)) for a in angles), colour=colour)

    def shape(self, points: Sequence[Point], fill: str, edge: str = INK) -> None:
        """A filled polygon."""
        self.axes.add_patch(Polygon(points, fc=fill, ec=edge, lw=1.3, joinstyle="round"))

    def box(self, centre: Point, size: Point, fill: str, corner: float = 0.05) -> None:
        """A rectangle with round corners."""
        start = (centre[0] - size[0] / 2, centre[1] - size[1] / 2)
        style = f"round,pad=0,rounding_size={corner}"
        self.axes.add_patch(FancyBboxPatch(start, *size, style, fc=fill, ec=INK, lw=1.3))

    def disc(self, centre: Point, radius: float, fill: str = "white", edge: str = INK) -> None:
        """A filled circle."""
        self.axes.add_patch(Circle(centre, radius, fc=fill, ec=edge, lw=1.3))

    def ground(self, start: Point, end: Point) -> None:
        """A fixed surface, hatched on the right as one goes from `start` to `end`."""
        a, b = complex(*start), complex(*end)
        hatch = 0.08 * (-1 - 1j) * (b - a) / abs(b - a)
        for z in np.linspace(a, b, round(abs(b - a) / 0.11) + 1)[1:]:
            self.line(*points_of([z, z + hatch]), colour=GREY, width=0.7)
        self.line(start, end)

    def finished(self, description: str) -> Figure:
        """The figure, trimmed to its content."""
        drawn = [*self.axes.lines, *self.axes.patches, *self.axes.texts]
        for artist in drawn:
            artist.set_clip_on(False)
        extents = [artist.get_window_extent(self._renderer) for artist in drawn]
        pixels = Bbox.union([box for box in extents if np.isfinite(box.extents).all()])
        inches = pixels.transformed(self.axes.transData.inverted()).padded(_MARGIN)
        self._figure.set_size_inches(*inches.size)
        self.axes.set(xlim=inches.intervalx, ylim=inches.intervaly)
        self._figure.set_label(description)
        return self._figure


def points_of(numbers: Iterable[complex]) -> list[Point]:
    """Each x + jy as (x, y)."""
    return [(z.real, z.imag) for z in numbers]


def polar(centre: Point, radius: float, degrees: float) -> Point:
    """The point at a distance and an angle from another."""
    angle = np.radians(degrees)
    return centre[0] + radius * np.cos(angle), centre[1] + radius * np.sin(angle)
