"""A root locus built up rule by rule, over a faint copy of the finished one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import FancyArrowPatch

from ..core.systems.locus import Direction
from ..worked.loci.locus import Locus
from ..worked.loci.story import Stage, turning_points
from .drawing import add_line
from .locus import BranchPlot, draw_asymptotes, landmarks
from .markers import FIXED, POLE, ZERO
from .palette import BLUE, GREEN, INK, ORANGE, PURPLE, RED, RULE, SERIES
from .plane import Note, mark
from .words import in_figures

_MOST_LABELS = 4
_LABEL: dict[str, Any] = {"va": "center", "color": INK, "zorder": 6}
_LABEL |= {"bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}}
_TITLES: dict[Stage, str] = {
    "loop": "The sketch",
    "fixed": "Fixed modes",
    "starts": "Starts",
    "ends": "Finite ends",
    "axis": "The real axis",
    "asymptotes": "Asymptotes",
    "breakaways": "Breakaway points",
    "angles": "Angles of departure and arrival",
    "crossings": "Crossings",
    "all": "The whole locus",
}


class LocusSketch(BranchPlot):
    """Each step adds its marks for good, and its labels while it is on show."""

    def __init__(self) -> None:
        super().__init__(4.6, 3.2)
        self.axes = self.add_axes(0.55, 0.3, 0.15, 0.35)

    def show(self, locus: Locus) -> None:
        """Draw the faint copy. A layer is drawn when a step first needs it."""
        self._draw_branches(locus, landmarks(locus._sketch), 0.45)
        self.caption("")
        self._title = self.moving(self.figure.texts[0])
        self._stages = [stage for stage, _ in locus._story]
        self._layers: list[tuple[Stage, Artist, bool]] = []
        self._position, self._layered = -1, set[Stage]()
        self.build_to(0)

    def _add_layer(self, stage: Stage) -> None:
        axes, locus = self.axes, self._locus
        assert isinstance(locus, Locus)
        before, labels = {*axes.get_children()}, [*self._draw(stage, locus)][:_MOST_LABELS]
        added = (self.moving(a) for a in axes.get_children() if a not in before)
        self._layers += [(stage, artist, True) for artist in added]
        self._layered.add(stage)
        for k, (point, text) in enumerate(labels):
            if not point.imag:  # The real axis would strike through a label beside its point.
                offset, align = (0, (14, -14)[k % 2]), "center"
            elif point.real > self.plane.home.middle.real:
                offset, align = (-9, 0), "right"
            else:
                offset, align = (9, 0), "left"
            label = Note(axes, text, point, offset, ha=align, **_LABEL)
            self._layers.append((stage, self.moving(label), False))
        self._moving.sort(key=Artist.get_zorder)

    def _dots(self, points: list[complex], colour: str, shape: str) -> None:
        add_line(self.axes, points, ls="none", marker=shape, c=colour, mec="white", ms=9, zorder=5)

    def _arrow(self, direction: Direction, arriving: bool) -> None:
        length = 0.3 * self.plane.home.reach.imag
        out = direction.point + length * complex(np.exp(1j * np.radians(direction.angle)))
        a, b = ((z.real, z.imag) for z in (direction.point, out)[:: -1 if arriving else 1])
        arrow = FancyArrowPatch(a, b, arrowstyle="-|>", mutation_scale=12, shrinkA=0, shrinkB=0)
        self.axes.add_artist(arrow).set(color=GREEN, linewidth=1.8, zorder=5)

    def _draw(self, stage: Stage, locus: Locus) -> Iterator[tuple[complex, str]]:
        """Draw what a stage adds, and give its labels."""
        found, axes = locus._sketch, self.axes
        match stage:
            case "fixed":
                mark(axes, found.fixed.values, "fixed", FIXED)
            case "starts":
                mark(axes, np.round(found.starts.values, 12), "start", POLE)
            case "ends":
                mark(axes, found.ends.values, "end", ZERO)
            case "axis":
                far = 30 * float(np.abs(axes.get_xlim()).max())
                for low, high, visits in locus._rules.segments:
                    colour, width = (BLUE, 2.6) if visits == 1 else (ORANGE, 5)
                    ends = np.clip([low, high], -far, far)
                    add_line(axes, ends, color=colour, lw=width, solid_capstyle="butt", zorder=3)
                turns = [*map(complex, turning_points(found, locus._rules.segments))]
                self._dots(turns, ORANGE, "d")
                yield from ((z, "turns back") for z in turns)
                view = axes.get_xlim()
                for low, high, visits in (x for x in locus._rules.segments if x.visits > 1):
                    yield complex(np.clip([low, high], *view).mean()), f"{visits} visits"
            case "asymptotes":
                draw_asymptotes(axes, found)
            case "breakaways":
                self._dots([b.point for b in locus.breakaways], PURPLE, "o")
                yield from ((z, f"k = {in_figures(k)}") for z, k in locus.breakaways if z.imag >= 0)
            case "angles":
                for arriving, listed in enumerate((locus.departure_angles, locus.arrival_angles)):
                    for d in (d for d in listed if d.point.imag or d.angle % 180):
                        self._arrow(d, bool(arriving))
                        if (d.point.imag or d.angle) > 0:
                            yield d.point, f"{in_figures(d.angle)}°"
            case "crossings":
                points = [c.point for c in locus.crossings]
                self._dots([*points, *(z.conjugate() for z in points)], RED, "s")
                for z, k, w in locus.crossings:
                    yield z, f"k = {in_figures(k)}, ω = {in_figures(w)}"

    def shows(self, locus: Locus) -> bool:
        """Whether this is the locus that was last drawn."""
        return bool(self.description) and self._locus is locus

    def build_to(self, position: int) -> None:
        """Show what is known after so many steps."""
        if position == self._position:
            return
        stage, done = self._stages[position], self._stages[: position + 1]
        for missing in (x for x in done if x not in self._layered):
            self._add_layer(missing)
        self._position = position
        for own, artist, stays in self._layers:
            shown = own in done if stays else own == stage
            artist.set_visible(shown and (own, stage) != ("axis", "all"))
        for k, line in enumerate(self._lines):
            if line.get_color() != (colour := SERIES[k % 5] if stage == "all" else RULE):
                line.set_color(colour)
                self.invalidate()
        self._title.set_text(_TITLES[stage])
        known = ", ".join(_TITLES[x].lower() for x in dict.fromkeys(done) if x != "loop")
        self.description = f"A sketch of the locus, with {known or 'nothing yet'}. "
        self.description += self._locus.steps.at(position).reason
