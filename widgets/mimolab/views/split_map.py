"""A plane whose roots stand still, while a boundary and the marks of a choice move over them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import Polygon

from ..core.algebra.region import Region
from .drawing import Drawing, add_line
from .markers import Marker
from .palette import GREEN, GREY
from .plane import Marked, frame, mark, marks_and_notes
from .pointing import as_pairs

_FAR = 30  # Widths of the frame, which no zooming out reaches.
_IN_KEY = 13  # The largest marker that the legend has room for.
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 361))


class SplitMap(Drawing):
    """Call `lay_out`, and then `put` and `bound` as often as the choice changes."""

    def __init__(self, width: float = 4.8, height: float = 3.5) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.55, 0.6, 0.1, 0.35)

    def lay_out(
        self,
        title: str,
        variable: str,
        still: Sequence[Marked],
        moving: Sequence[tuple[str, Marker]],
        including: Iterable[complex] = (),
    ) -> None:
        """Draw what stays, unless it is there. The frame holds it, and the points `including`.

        The marks that will be `moving` are in the legend if they have a label.
        """
        points = [*(z for _, roots, _ in still for z in roots), *including]
        layout = title, variable, points, [(m[0], len(m[1])) for m in still], [*moving]
        if layout == self._layout:
            return
        self._layout, self._kinds = None, moving
        self._marks: list[Artist] = []
        self.clear()
        self.caption(title)
        frame(self.axes, points, variable, margin=0.3)
        self._far = _FAR * float(np.ptp(self.axes.get_xlim()))
        self._area = self.add_moving(self.axes, Polygon([(0, 0)], fc=GREEN, alpha=0.13, lw=0))
        self._edge = self.moving(add_line(self.axes, [], color=GREEN, linewidth=2))
        listed = [mark(self.axes, roots, label, style) for label, roots, style in still if roots]
        for label, style in moving:
            small = style | {"markersize": min(style["markersize"], _IN_KEY)}
            listed += [mark(self.axes, [], label, small)] if label else []
        self.key(*listed)
        self._layout = layout

    def put(self, *points: Collection[complex]) -> None:
        """Give each kind of moving mark its points."""
        for artist in self._marks:
            artist.remove()
            self._moving.remove(artist)
        pairs = zip(points, self._kinds, strict=True)
        sets = [(label, where, style) for where, (label, style) in pairs if where]
        self._marks = [*map(self.moving, marks_and_notes(self.axes, sets))]

    def bound(self, region: Region | None, in_use: bool = True) -> None:
        """Shade a region. Of one that is not `in_use`, only the edge shows, in grey."""
        curves = [] if region is None else self._curves(region)
        area = np.concatenate([curves[0], curves[1][::-1]]) if curves and in_use else np.zeros(1)
        self._area.set_xy(as_pairs(area))
        edges = curves[: len(region.bounds)] if region else []
        outline = np.array([z for curve in edges for z in (*curve, np.nan)], dtype=complex)
        self._edge.set_data(outline.real, outline.imag)
        self._edge.set_color(GREEN if in_use else GREY)
        self._edge.set_linestyle("--" if in_use else ":")

    def _curves(self, region: Region) -> list[Any]:
        """The edges of a region, and one out of sight where it has no second."""
        first = region.bounds[0]
        levels = [*(float(bound.level) for bound in region.bounds), first.side * self._far][:2]
        if first.measure == "real":
            return [level + self._far * np.array([-1j, 1j]) for level in levels]
        return [max(level, 0) * _CIRCLE for level in levels]
