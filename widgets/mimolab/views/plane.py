"""The complex plane: its frame, its unstable part, and marks for poles and zeros."""

from __future__ import annotations

import cmath
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle
from matplotlib.text import Annotation, Text

from ..core.algebra.polynomial import (
    Poly,
    is_discrete,
    lcm,
    product,
    sampling_period,
    square_free_part,
)
from ..core.algebra.roots import Roots
from ..interchange.decimals import USUAL_DIGITS, approximate, shown_digits, telling_digits
from ..worked.forms.reduction import Reduction
from .canvas import DPI
from .drawing import Drawing, inches
from .light_axes import FONT
from .markers import FIXED, NEW_POLE, PART_ZEROS, POLE, ZERO, Marker
from .palette import GREY, SHADE
from .pointing import Readable, in_pixels
from .words import in_figures

_NEAREST, _FARTHEST = 1e5, 10  # How far a view may be zoomed in, and out.
_LABEL = (0.74, 0.3)  # The inches that a corner's label needs, clear of the axis and of marks.
_CORNERS = {"x": (7, 7), "D": (-19, 7), "s": (-21, -16)}  # Multiplicities keep apart, in points.

Marked = tuple[str, Roots, Marker]
"""A set of roots, with its label in the legend and its marker."""


class Limits(NamedTuple):
    """A view of the plane: its `middle`, and the way from there to its upper right corner."""

    middle: complex
    reach: complex


class Plane(Artist):
    """Marks some axes as a complex plane. `home` is the view that holds all that was drawn."""

    warning: Artist

    def __init__(self, frame: Axes, home: Limits, variable: str) -> None:
        super().__init__()
        self.frame, self.home, self.variable, self.limits = frame, home, variable, home
        self._set_limits()
        frame.add_artist(self)

    def _set_limits(self) -> None:
        low, high = self.limits.middle - self.limits.reach, self.limits.middle + self.limits.reach
        self.frame.set_xlim(low.real, high.real, emit=False)
        self.frame.set_ylim(low.imag, high.imag, emit=False)

    def look_at(self, limits: Limits) -> bool:
        """Change the view. Gives whether it is another one."""
        if limits == self.limits:
            return False
        self.limits, corner = limits, limits.middle + limits.reach
        self._set_limits()
        self.warning.set_visible(abs(corner) > 1 if is_discrete(self.variable) else corner.real > 0)
        return True

    def zoomed(self, factor: float, shift: complex) -> Limits:
        """The view magnified about its middle, its content then moved by shares of the sides."""
        now, whole = self.limits.reach.real, self.home.reach.real
        wanted = min(max(now / factor, whole / _NEAREST), whole * _FARTHEST)
        if wanted == now and factor != 1:
            return self.limits
        reach = self.limits.reach * (wanted / now)
        moved = 2 * complex(shift.real * reach.real, shift.imag * reach.imag)
        return Limits(self.limits.middle - moved, reach)


def plane_in(axes: Axes) -> Plane | None:
    """The plane that `frame` has made of some axes, if it has."""
    return next((artist for artist in axes.artists if isinstance(artist, Plane)), None)


def about_root(root: complex, variable: str) -> str:
    """A root with the damping and the frequency of its mode.

    >>> print(about_root(-3 + 4j, "s"))
    −3 ± 4j
    damping 0.6, frequency 5
    """
    discrete = is_discrete(variable)
    value = approximate(root, telling_digits(root, (), shown_digits() or USUAL_DIGITS, discrete))
    rate = cmath.log(root) if discrete and root else root
    if not rate:
        motion = "gone after one sample" if discrete and not root else "neither grows nor decays"
    else:
        unit = " rad/sample" if discrete else ""
        if period := sampling_period(variable):
            rate, unit = rate / period, ""
        damping, frequency = map(in_figures, (-rate.real / abs(rate), abs(rate)))
        motion = f"damping {damping}, frequency {frequency}{unit}"
    return f"{value.replace('-', '−')}\n{motion}"


def _about_mark(label: str, variable: str, counts: list[int], root: complex, place: float) -> str:
    times = counts[int(place)] if place < len(counts) else 1
    name = label[:1].upper() + label[1:] + f" (×{times})" * (times > 1)
    return f"{name.strip()}: {about_root(root, variable)}".removeprefix(": ")


class Note(Annotation):
    """A few characters beside a point, left out at any scale where they would cover an earlier one.

    Zooming in brings them back.
    """

    def __init__(self, axes: Axes, text: str, at: complex, offset: Any, **look: Any) -> None:
        look = {"textcoords": "offset points", "size": FONT - 1, **look}
        super().__init__(text, (at.real, at.imag), offset, **look)
        self._frame, self._at, self._offset = axes, at, complex(*offset)
        axes.add_artist(self).set_clip_on(False)

    @property
    def is_clear(self) -> bool:
        """Whether it has room at the present scale."""
        notes = [text for text in self._frame.texts if isinstance(text, Note)]
        notes = [*(note for note in notes[: notes.index(self)] if note.get_visible()), self]
        places = in_pixels(self._frame, [note._at for note in notes]) * 72 / DPI
        shown: list[tuple[complex, float]] = []
        for note, place in zip(notes, places, strict=True):
            at, width = place + note._offset, len(note.get_text()) * FONT * 0.7
            clear = all(
                abs((at - other).real) > max(width, wide) or abs((at - other).imag) > FONT - 1
                for other, wide in shown
            )
            shown += [(at, width)] * clear
        return clear

    def draw(self, renderer: RendererBase) -> None:
        if self.is_clear:
            super().draw(renderer)


def frame(axes: Axes, points: Iterable[complex], variable: str = "s", margin: float = 0.2) -> Plane:
    """Fit the axes to the points at equal scales, and shade the unstable part of the plane."""
    discrete = is_discrete(variable)
    z = np.array([*points, *([1, -1, 1j] if discrete else [0])], dtype=complex)
    z = z[np.isfinite(z)]
    aspect = axes.bbox.width / axes.bbox.height
    across, up = np.ptp(z.real) / 2 * (1 + margin), np.abs(z.imag).max() * aspect
    width, height = inches(axes)
    clear = 1 - 2 * _LABEL[1] / height  # The share of the height that is below the labels.
    half = max(across, up * (1 + margin), 0 if discrete else up / clear) or 1.0
    centre = (z.real.min() + z.real.max()) / 2
    room = _LABEL[0] / width
    if not discrete and centre + half < 2 * half * room:  # Leave room to label the unstable side.
        left = centre - half
        half = -left / (2 - 2 * room)
        centre = left + half
    plane = Plane(axes, Limits(complex(centre), complex(half, half / aspect)), variable)
    axes.set_facecolor(SHADE if discrete else "white")
    shade, *others, plane.warning = _scenery(axes, variable)
    if isinstance(shade, Rectangle):
        shade.set_width(1e3 * half)
    for artist in (shade, *others, plane.warning):
        axes.add_artist(artist).set_visible(True)
    return plane


@lru_cache(8)
def _scenery(axes: Axes, variable: str) -> tuple[Artist, ...]:
    """The shade, the two axes and the two labels. Making them takes as long as painting them."""
    across, up = axes.get_yaxis_transform(), axes.get_xaxis_transform()
    rule: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "zorder": 1}
    note: dict[str, Any] = {"transform": axes.transAxes, "size": FONT - 1, "color": GREY}
    note |= {"va": "top", "clip_on": False}
    return (
        Circle((0, 0), 1, facecolor="white", edgecolor=GREY, zorder=0.2)
        if is_discrete(variable)
        else Rectangle((0, 0), 1, 1, color=SHADE, zorder=0.2, transform=up),
        Line2D([0, 1], [0, 0], transform=across, **rule),
        Line2D([0, 0], [0, 1], transform=up, **rule),
        Text(0.015, 0.98, f"{variable}-plane", **note),
        Text(0.985, 0.98, "unstable", ha="right", style="italic", **note),
    )


def mark(axes: Axes, points: Iterable[complex], label: str, style: Marker) -> Line2D:
    """Mark points, with the multiplicity beside a repeated one."""
    counts = Counter(map(complex, points))
    z = np.array(list(counts), dtype=complex)
    look = {"markerfacecolor": "none", "zorder": 4, **style}
    variable = plane.variable if (plane := plane_in(axes)) else "s"
    tells = partial(_about_mark, label, variable, [*counts.values()])
    line = Readable(z.real, z.imag, tells, linestyle="none", label=label, **look)
    axes.add_artist(line)
    offset = _CORNERS.get(look["marker"], (8, -15))
    for point, times in counts.items():
        if times > 1:
            Note(axes, f"×{times}", point, offset, color=look["color"])
    return line


def marks_and_notes(axes: Axes, sets: Iterable[tuple[str, Any, Marker]]) -> list[Artist]:
    """Mark some sets, and give all that this draws: the marks, and then the multiplicities."""
    before = len(axes.texts)
    marks = [mark(axes, points, label, style) for label, points, style in sets]
    return [*marks, *axes.texts[before:]]


class PoleZeroMap(Drawing):
    """Poles, zeros, and any other sets of roots."""

    def __init__(self, width: float = 4.6, height: float = 3.6) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.55, 0.6, 0.1, 0.35)

    def show(
        self,
        poles: Roots,
        zeros: Roots | None = None,
        others: Sequence[Marked] = (),
        title: str = "Poles and zeros",
    ) -> None:
        """Draw afresh. Empty sets stay out of the legend."""
        sets = [("poles", poles, POLE), ("zeros", zeros or Roots(), ZERO), *others]
        self.show_sets(sets, poles.variable, title)

    def show_loop(self, new: Roots, old: Roots, zeros: Roots, fixed: Roots, title: str) -> None:
        """A design's new poles, over the plant's own poles and zeros and what no design moves."""
        sets = [("open loop", old, POLE), ("zeros", zeros, ZERO), ("fixed", fixed, FIXED)]
        self.show_sets([("closed loop", new, NEW_POLE), *sets], old.variable, title)

    def show_sets(
        self,
        sets: Sequence[Marked],
        variable: str,
        title: str,
        including: Iterable[complex] = (),
    ) -> None:
        """The same for any sets, each with a label and a style. The frame holds `including` too."""
        self.clear()
        frame(self.axes, [*(z for _, roots, _ in sets for z in roots), *including], variable)
        self.caption(title)
        if marks := [mark(self.axes, roots, label, style) for label, roots, style in sets if roots]:
            self.key(*marks)
        self._describe(sets, title)

    def _describe(self, sets: Sequence[Marked], title: str) -> None:
        listed = "; ".join(f"{label}: {roots}" for label, roots, _ in sets if roots)
        self.description = f"{title}. {listed or 'There are none'}."


def distinct_roots(p: Poly, variable: str) -> Roots:
    """Each root once."""
    return Roots(square_free_part(p), variable)


def show_smith_roots(drawing: PoleZeroMap, result: Reduction, *, answer: bool = True) -> None:
    """The poles and zeros on a form's diagonal (the `answer`), and the zeros of single entries."""
    variable = result.matrix.variable
    diagonal = [result.form[i, i] for i in range(result.rank)]
    above = Roots(product(entry.num for entry in diagonal), variable)
    below = Roots(product(entry.den for entry in diagonal), variable)
    own = lcm(entry.num for row in result.matrix.tolist() for entry in row if entry)
    distinct = distinct_roots(own, variable)
    title = "Poles and zeros" if below else "Where the rank drops"
    if not answer:
        below, above = distinct_roots(result.form.denominator.num, variable), Roots()
        title = "Poles and zeros of single entries"
    drawing.show(below, above, [("zeros of single entries", distinct, PART_ZEROS[0])], title)
