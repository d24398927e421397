"""The degrees of the rows (or columns) of a matrix, and their sum, along a reduction."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ..core.algebra.errors import in_words
from ..core.forms.tableau import Line
from ..worked.derivation import Derivation
from ..worked.forms.reduction import column_degrees, row_degrees
from .drawing import Drawing, add_line
from .light_axes import FONT
from .palette import BLUE, GREEN, GREY, INK, ORANGE, tint


def _total(degrees: Sequence[float]) -> float:
    return sum(filter(math.isfinite, degrees))


class DegreeChart(Drawing):
    """A bar for each line's degree, over the outline of where it began, and the running sum."""

    def __init__(self) -> None:
        super().__init__(4.2, 3.6)
        self._top = self.add_axes(0.95, 2.1, 0.15, 0.36, bare=True)
        self._bottom = self.add_axes(0.5, 0.45, 0.15, 1.95)
        self._bottom.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        self._bottom.yaxis.set_major_locator(MaxNLocator(3, integer=True))

    def show(self, steps: Derivation, side: Line, least: float | None = None) -> None:
        """Lay out for a whole derivation. `least` is the sum that no unimodular move can beat."""
        self.clear()
        self._side, measure = side, row_degrees if side == "row" else column_degrees
        self._degrees = [measure(steps.at(k).state["matrix"]) for k in range(len(steps) + 1)]
        self.caption(f"{side.title()} degrees")
        self.caption("Their sum, step by step", 1.6)
        self._draw_bars()
        self._draw_sums(least)
        self.move_to(len(steps))

    def _draw_bars(self) -> None:
        axes, first = self._top, self._degrees[0]
        finite = [0, 1, *(d for degrees in self._degrees for d in degrees if math.isfinite(d))]
        axes.set_xlim(min(finite), max(finite) + 0.15 * (max(finite) - min(finite)))
        axes.set_ylim(max(len(first), 2), 0)
        size = min(FONT, 75 / max(len(first), 1))
        axes.add_artist(Line2D([0, 0], [0, len(first)], color=GREY, linewidth=1.5))
        self._bars = []
        for i, degree in enumerate(first):
            name, beside = f"{self._side} {i + 1}", axes.get_yaxis_transform()
            axes.text(-0.03, i + 0.5, name, size=size, ha="right", va="center", transform=beside)
            corner = (0, i + 0.16)
            axes.add_artist(Rectangle(corner, _total([degree]), 0.68, fill=False, ec=GREY, ls=":"))
            bar = Rectangle(corner, 0, 0.68, facecolor=tint(BLUE, 0.3), edgecolor=BLUE)
            label = axes.text(0, i + 0.5, "", size=size, color=INK, va="center")
            self._bars.append((self.add_moving(axes, bar), self.moving(label)))

    def _draw_sums(self, least: float | None) -> None:
        axes, sums = self._bottom, [_total(degrees) for degrees in self._degrees]
        last, levels = max(len(sums) - 1, 1), [*sums, *([] if least is None else [least])]
        room = max(max(levels) - min(levels), 2) * 0.3
        axes.set_xlim(-0.04 * last, 1.04 * last)
        axes.set_ylim(min(levels) - room * 1.2, max(levels) + room * 0.7)
        axes.text(0.5, -0.2, "step", size=FONT - 1, color=GREY, va="top", transform=axes.transAxes)
        self._floor: list[Artist] = []
        if least is not None:
            line = Line2D([-last, 2 * last], [least] * 2, color=GREEN, linestyle="--")
            note = f"least possible: {least:g}"
            label = axes.text(0, least - room * 0.2, note, size=FONT - 1, color=INK, va="top")
            self._floor = [self.add_moving(axes, line), self.moving(label)]
        dots = "o" if last <= 30 else ""
        self._sums = sums
        self._path = self.moving(add_line(axes, [], color=BLUE, marker=dots, markersize=4))
        ring = add_line(axes, [], marker="o", markersize=11, mfc="none", mew=2.5, color=ORANGE)
        self._cursor = self.moving(ring)

    def move_to(self, position: int, *, whole: bool = True) -> None:
        """Show the degrees after a step. Only the `whole` chart tells where the sum is going."""
        sums = self._sums if whole else self._sums[: position + 1]
        self._path.set_data(range(len(sums)), sums)
        for artist in self._floor:
            artist.set_visible(whole)
        degrees, total = self._degrees[position], self._sums[position]
        for (bar, label), degree in zip(self._bars, degrees, strict=True):
            bar.set_width(_total([degree]))
            label.set_x(max(degree, 0))
            label.set_text(f" {degree}" if math.isfinite(degree) else f" zero {self._side}")
        self._cursor.set_data([position], [total])
        told = in_words(degree if math.isfinite(degree) else "−∞" for degree in degrees)
        self.description = f"The {self._side} degrees are {told}, and add up to {total:g}."
