"""A root locus, over a strip that shows the stable gains or the stable values of a parameter."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..core.algebra.roots import Roots
from ..interchange.decimals import approximate
from ..numerics.arrays import Complexes, Floats
from ..numerics.branches import Refiner, TracedLocus
from ..numerics.rough_locus import RoughLocus
from ..numerics.step_measures import least_decay
from ..worked.loci.locus import Locus
from ..worked.loci.parameter import ParameterLocus
from .damping import FORBIDDEN, Requirements, damping_grid, forbidden
from .drawing import Drawing, add_arrowhead, add_line
from .light_axes import FONT
from .markers import FIXED, NEW_POLE, PART_ZEROS, POLE, ZERO, Marker
from .notation import unicode
from .palette import GREEN, GREY, INK, ORANGE, SERIES, SHADE, tint
from .plane import Limits, Plane, about_root, frame, mark
from .pointing import Readable, between
from .words import decade, in_figures, true_minus

AnyLocus: TypeAlias = Locus | ParameterLocus

_TRACK_STEP = 0.03  # Between the vertices that a handle follows, as a share of the view's radius.


class Track(NamedTuple):
    """A branch, with the size of the gain at each of its vertices."""

    gains: Floats
    path: Complexes


def value_of(locus: AnyLocus, gain: float) -> float:
    """The gain or the parameter that a traced gain, which is never negative, stands for."""
    return locus._sign * gain + 0.0 if isinstance(locus, Locus) else locus._scale.value(gain)


def letter_of(locus: AnyLocus) -> str:
    """The name of what varies."""
    return unicode(locus.polynomial.letter)


def _critical_gains(found: TracedLocus) -> list[float]:
    ends = {end for pair in found.stable for end in pair} | {*found.ill_posed}
    return sorted(ends - {0, math.inf})


def landmarks(found: TracedLocus) -> Complexes:
    """What the view should hold: starts, ends, centres, and the nearer turns and crossings."""
    centres = [pattern.centre for pattern in found.asymptotes if pattern.centre is not None]
    points = np.array([*found.branches[0], *found.ends, *centres, 0], dtype=complex)
    reach = np.abs(points).max() or 1.0
    on_axis = found.branches.imag == 0
    turns = found.branches[1:][on_axis[1:] != on_axis[:-1]]
    rows = np.searchsorted(found.gains, _critical_gains(found)).clip(0, len(found.gains) - 1)
    extra = np.concatenate([turns, found.branches[rows].ravel()])
    return np.concatenate([points, extra[np.abs(extra) < 5 * reach]])


def _whole_run(locus: ParameterLocus) -> Complexes:
    """The branches over the range, but for those near infinity at either end or on the way."""
    values, branches, (low, high) = locus.values, locus.branches, locus.between
    lead = locus.polynomial.by_power[-1]
    ends = (x for x, end in zip(locus.between, locus._request, strict=True) if not lead(end))
    infinite = np.array([*locus.ill_posed_values, *ends])
    clear = (np.abs(values[:, None] - infinite) > 0.1 * (high - low)).all(axis=1)
    return np.asarray(branches[clear].ravel())


@lru_cache(1)  # The slider and the strip both ask.
def telling_gains(locus: Locus) -> tuple[float, float]:
    """Two powers of ten between which, in size, everything worth seeing happens."""
    found = locus._sketch
    reach = np.abs(landmarks(found)).max() or 1.0
    branches, gains = found.branches, found.gains
    with np.errstate(invalid="ignore"):
        left = (np.abs(branches - branches[0]) > 0.03 * reach).any(axis=1)
        busy = (np.abs(branches - branches[-1]) > 0.06 * reach) & (np.abs(branches) < 2.5 * reach)
    telling = [*gains[left & busy.any(axis=1) & (gains > 0)]]
    telling += [k * factor for k in _critical_gains(found) for factor in (0.5, 2)]
    low = math.floor(math.log10(min(telling, default=0.1)))
    return 10.0**low, 10.0 ** max(math.ceil(math.log10(max(telling, default=10))), low + 2)


def moving_paths(found: TracedLocus) -> tuple[Floats, Complexes]:
    """The gains and the branches that move, with NaN where one passes through infinity."""
    free = found.branches[:, : len(found.starts)]
    through = np.searchsorted(found.gains, found.ill_posed)
    gap = complex(np.nan, np.nan)
    return np.insert(found.gains, through, np.nan), np.insert(free, through, gap, axis=0)


def draw_asymptotes(axes: Axes, found: TracedLocus) -> None:
    """A dashed ray for each."""
    far = 20 * float(np.abs(axes.get_xlim()).max())
    for pattern in found.asymptotes:
        if pattern.centre is not None:
            for angle in pattern.angles:
                ray = pattern.centre + np.array([0, far]) * np.exp(1j * np.radians(angle))
                add_line(axes, ray, color=GREY, lw=0.9, ls="--")


class BranchPlot(Drawing):
    """A plane with branches, which get more vertices as the view closes in on them."""

    axes: Axes
    plane: Plane

    def _draw_branches(self, locus: AnyLocus, points: Iterable[complex], margin: float) -> None:
        self.clear()
        self.plane = frame(self.axes, points, locus.polynomial.variable, margin)
        self._locus, self._fitted = locus, self.plane.home
        self._gains, self._paths = self._whole = moving_paths(locus._sketch)
        self._refiner: Refiner | None = None
        self._framed = len(self.axes.lines)
        self._lines = [
            Readable(path.real, path.imag, self._about_branch, color=SERIES[k % 5], lw=2.2)
            for k, path in enumerate(self._paths.T)
        ]
        for line in self._lines:
            self.axes.add_artist(line)

    def _about_branch(self, point: complex, place: float) -> str:
        value = in_figures(value_of(self._locus, float(between(self._gains, place))))
        return f"{letter_of(self._locus)} = {value}: {about_root(point, self.plane.variable)}"

    def _fit(self, view: Limits) -> None:
        """Suit the drawing to another view."""
        self._gains, self._paths = self._whole
        if view.reach.real < self.plane.home.reach.real:
            self._refiner = self._refiner or Refiner(self._locus._sketch.factors)
            self._gains, self._paths = self._refiner(*self._whole, view.middle, abs(view.reach))
        for line, path in zip(self._lines, self._paths.T, strict=True):
            line.set_data(path.real, path.imag)

    def png(self) -> bytes:
        if self.description and self._fitted != self.plane.limits:
            self._fit(self.plane.limits)
            self._fitted = self.plane.limits
        return super().png()


class LocusPlot(BranchPlot):
    """The branches and asymptotes, with moving marks for the poles at one gain."""

    def __init__(self) -> None:
        super().__init__(5.4, 3.8)
        self.axes = self.add_axes(0.55, 1.2, 0.2, 0.35)
        self._strip = self.add_axes(0.55, 0.52, 0.2, 3.08, bare=True)

    def show(
        self,
        locus: AnyLocus,
        *,
        own_zeros: Sequence[complex] = (),
        live: bool = False,
        grid: bool = False,
        wanted: Requirements = Requirements(),  # noqa: B008
    ) -> None:
        """Draw afresh, with no gain chosen. If it is `live`, one will be.

        `own_zeros` are those of the compensator's entries.
        """
        found, letter = locus._sketch, letter_of(locus)
        if isinstance(locus, Locus):
            # The view also holds some of the part that the settling time allows.
            settling = None if locus.system.discrete else wanted.settling
            rate = least_decay(settling) if settling else 0
            self._draw_branches(locus, [*landmarks(found), *own_zeros, rate * (1.3j - 1.3)], 0.45)
            self.caption("Root locus" + ", k < 0" * locus.negative)
            draw_asymptotes(self.axes, found)
            first, last, now = "k = 0", f"k → {'−' * locus.negative}∞", "at this gain"
        else:
            self._draw_branches(locus, _whole_run(locus), 0.25)
            self.caption(f"Root locus against {letter}")
            first, last = (f"{letter} = {true_minus(f'{float(x):g}')}" for x in locus._scale)
            now = f"at this {letter}"
        for k, path in enumerate(self._paths.T):
            self._draw_arrow(path, SERIES[k % 5])
        sets: list[tuple[str, Any, Marker]] = [
            (first, np.round(found.starts.values, 12), POLE),
            (last, found.ends.values, ZERO),
            ("fixed", found.fixed.values, FIXED),
            ("zeros in H", [z for z in own_zeros if not _is_among(z, found)], PART_ZEROS[0]),
        ]
        marks = [mark(self.axes, z, label, style) for label, z, style in sets if len(z)]
        self._poles = self.moving(mark(self.axes, [], now, NEW_POLE))
        if wanted != Requirements():
            swatch = Line2D([], [], color=FORBIDDEN, lw=9, solid_capstyle="butt", label="ruled out")
            marks.append(swatch)
        self.key(*marks, *[self._poles] * live)
        self._bent: list[Line2D] = []
        self._grid, self._wanted, self._guides = grid, wanted, list[Artist]()
        self._draw_guides()
        self._draw_strip(locus)
        self._summary = f"Root locus with {len(found.starts)} branches. {locus.verdict}"
        self.description = self._summary

    def bend(self, rough: RoughLocus, poles: Complexes) -> None:
        """Put branches in floats in the place of the exact ones, until the next `show`."""
        if len(self._bent) != rough.paths.shape[1] + 3:
            self._lay_out_rough(rough.paths.shape[1])
        *branches, starts, ends, stable = self._bent
        marked = (*rough.paths.T, rough.paths[0], rough.ends, poles)
        for line, z in zip((*branches, starts, ends, self._poles), marked, strict=True):
            line.set_data(z.real, z.imag)
        places = np.log10(abs(rough.stable[1:]))
        stable.set_data(places, np.full(len(places), 0.5))

    def _lay_out_rough(self, count: int) -> None:
        """Take away all that depends on H, and make lines that move."""
        axes, strip, kept = self.axes, self._strip, {*self._guides, self._poles, self._cursor}
        for artist in {*axes.lines[self._framed :], *strip.lines, *strip.patches[1:]} - kept:
            artist.remove()
        for text in [text for text in strip.texts if text.get_position()[1] > 0]:
            text.set_visible(text.get_horizontalalignment() == "right")
        branches = [add_line(axes, [], color=SERIES[k % 5], lw=2.2) for k in range(count)]
        stable = add_line(strip, [], color=tint(GREEN, 0.35), lw=13, solid_capstyle="butt")
        self._bent = [*branches, mark(axes, [], "", POLE), mark(axes, [], "", ZERO), stable]
        self._moving.clear()
        for line in (*self._bent, self._poles, self._cursor):
            self.moving(line)
        self.invalidate()

    def _fit(self, view: Limits) -> None:
        super()._fit(view)
        self._draw_guides()

    def _draw_guides(self) -> None:
        for artist in self._guides:
            artist.remove()
        guides = [*forbidden(self.plane, self._wanted)]
        guides += damping_grid(self.plane) if self._grid else ()
        self._guides = [self.axes.add_artist(artist) for artist in guides]
        self._tracks: list[Track] = []

    @property
    def tracks(self) -> list[Track]:
        """Each branch that moves, with just the vertices that the present view can tell apart."""
        if not self._tracks:
            middle, reach = self._fitted
            for path in self._paths.T:
                scale = np.maximum(abs(reach), 8 * (abs(path[1:] - middle) - abs(reach)))
                strides = np.nan_to_num(abs(np.diff(path)) / scale / _TRACK_STEP, nan=1)
                turns = np.diff(path.imag == 0) | np.isnan(np.diff(path))
                kept = np.diff(np.cumsum(strides) // 1, prepend=0) > 0
                inner = [*np.flatnonzero(turns), *np.flatnonzero(kept | turns) + 1]
                rows = np.unique([0, *inner, len(path) - 1])
                self._tracks.append(Track(self._gains[rows], path[rows]))
        return self._tracks

    def nearest_row(self, gain: float) -> Complexes:
        """The traced poles at about this size of gain, one for each branch."""
        return np.asarray(self._paths[np.nanargmin(abs(self._gains - min(gain, self._gains[-1])))])

    def _draw_arrow(self, path: Complexes, colour: str) -> None:
        """Show the direction of a branch, two thirds along the part of it that is in view."""
        (left, right), (_, top) = self.axes.get_xlim(), self.axes.get_ylim()
        seen = (left < path.real) & (path.real < right) & (np.abs(path.imag) < top)
        strides = np.where(seen[1:] & seen[:-1], np.diff(path), 0)
        add_arrowhead(self.axes, path, strides, 2 / 3, 0.15 * top, colour)

    def _place(self, value: float) -> float:
        """Where a value lies on the strip: a gain by its logarithm, and a parameter as it is."""
        place = math.log10(abs(value) or 1e-300) if isinstance(self._locus, Locus) else value
        return float(np.clip(place, *self._strip.get_xlim()))

    def _draw_strip(self, locus: AnyLocus) -> None:
        strip, value = self._strip, partial(value_of, locus)
        if isinstance(locus, Locus):
            low, high = np.log10(telling_gains(locus))
            ticks = [value(10**x) for x in np.arange(low, high + 0.5, math.ceil((high - low) / 6))]
            stable = [(value(a), value(b)) for a, b in locus._sketch.stable]
            name, through = "gain k ", locus.ill_posed_gains
        else:
            (low, high), stable = locus.between, [*locus.stable_values]
            ticks = np.linspace(low, high, 5).round(12).tolist()
            name, through = f"{letter_of(locus)}  ", locus.ill_posed_values
        strip.set_xlim(low, high, emit=False)
        strip.add_artist(Rectangle((low, 0), high - low, 1, color=SHADE))
        write = partial(strip.text, size=FONT - 1, ha="center", va="center")
        write(low, 0.5, name, ha="right")
        for a, b in (map(self._place, pair) for pair in stable):
            strip.add_artist(Rectangle((a, 0), b - a, 1, fc=tint(GREEN, 0.35), ec=GREEN))
            if b - a > 0.12 * (high - low):
                write((a + b) / 2, 0.45, "stable")
        for x in ticks:
            write(self._place(x), -0.2, _tick(x), size=FONT - 1.5, color=GREY, va="top")
        written = -math.inf
        for x in sorted({*(end for pair in stable for end in pair), *through}, key=self._place):
            if low < (at := self._place(x)) < high:
                add_line(strip, [at, at + 1j], color=INK, linewidth=1)
                if at - written > 0.065 * (high - low):
                    label = true_minus(approximate(x, 3)) + " (ill-posed)" * (x in through)
                    write(written := at, 1.15, label, va="bottom")
        self._cursor = self.moving(add_line(strip, [], color=ORANGE, linewidth=4, clip_on=False))

    def move_to(self, value: float, poles: Roots) -> None:
        """Mark a gain, or a value of the parameter, and its closed-loop poles."""
        z = np.array(list(poles), dtype=complex)
        self._poles.set_data(z.real, z.imag)
        self._cursor.set_data([self._place(value)] * 2, [0, 1])
        listed = f"the poles are {poles}" if poles else "no poles are marked"
        what = "the gain" if isinstance(self._locus, Locus) else f"{letter_of(self._locus)} ="
        self.description = f"{self._summary} At {what} {value:g}, {listed}."


def _tick(value: float) -> str:
    """A number that is short enough for the end of the strip.

    >>> _tick(0.25), _tick(-1e5)
    ('0.25', '−10⁵')
    """
    power = math.log10(abs(value) or 1)
    if abs(power) < 4 or abs(power - round(power)) > 1e-9:
        return true_minus(f"{value:g}")
    return ("−" if value < 0 else "") + decade(power)


def _is_among(point: complex, found: TracedLocus) -> bool:
    return bool(np.isclose([*found.ends, *found.fixed], point, atol=0).any())
