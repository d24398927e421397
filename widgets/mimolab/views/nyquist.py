"""Characteristic loci, and the turns about -1 that they add up to."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from ..interchange.decimals import approximate
from ..numerics.arrays import Complexes, Floats
from ..numerics.nyquist import turns_about_minus_one
from ..worked.frequency.nyquist import Nyquist, turns_in_words
from .drawing import Drawing, add_arrowhead, add_line
from .frequency import FrequencyAxes, logarithm
from .light_axes import FONT, Ruling
from .palette import BLUE, GREEN, GREY, INK, RED, RULE, SERIES, SHADE
from .pointing import Readable, between
from .words import in_figures

_TRUE_UP_TO = 7  # Larger loci are squeezed, or nothing could be seen near -1.
_RIM = 3


def frequencies_along(result: Nyquist) -> Floats:
    """The frequency of each point of the contour."""
    if not result.system.discrete:
        return result.contour.imag
    sides = np.sign(np.arange(len(result.contour)) - len(result.contour) // 2)
    return np.asarray(abs(np.angle(result.contour)) * sides)


def squeezed(points: Any) -> Any:
    """The whole plane in a disc. Angles stay, and so does the unit circle, with -1 on it."""
    return points * _RIM / (_RIM - 1 + abs(points))


def _about_locus(frequencies: Floats, locus: Complexes, _: complex, place: float) -> str:
    value = complex(between(locus, place))
    text = approximate(value, 3).replace("±", "+" if value.imag > 0 else "-").replace("-", "−")
    return f"λ = {text} at ω = {in_figures(between(frequencies, place))}"


class NyquistPlot(Drawing):
    """The loci, dashed for negative frequencies, with moving marks at one frequency."""

    def __init__(self, width: float = 5.0, height: float = 3.4) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.5, 0.5, 0.15, 0.35)
        self._ruling = next(a for a in self.axes.artists if isinstance(a, Ruling))

    def show(self, result: Nyquist) -> None:
        """Draw afresh."""
        self.clear()
        axes, loci, size = self.axes, result.loci, in_figures(abs(result.loci).max())
        self._squeeze = bool(abs(loci).max() > _TRUE_UP_TO)
        self.caption("Characteristic loci" + ", large sizes squeezed" * self._squeeze)
        shown = self._shown(loci)
        self._frame(shown)
        w, half = frequencies_along(result), len(loci) // 2
        for k, (locus, path) in enumerate(zip(loci.T, shown.T, strict=True)):
            colour = SERIES[k % 5]
            for part, width, dashes in (slice(half + 1), 1, "--"), (slice(half, None), 2, "-"):
                tells, z = partial(_about_locus, w[part], locus[part]), path[part]
                axes.add_artist(Readable(z.real, z.imag, tells, color=colour, lw=width, ls=dashes))
                add_arrowhead(axes, z, np.diff(z), 1 / 2, 0.3 * axes.get_ylim()[1], colour)
        critical = add_line(axes, [-1], marker="+", color=RED, ms=13, mew=2.4, ls="none", zorder=5)
        critical.set_label("−1")
        self._marks = self.moving(add_line(axes, [], color=INK, ls="none", marker="o", ms=5))
        self.key(
            Line2D([], [], color=BLUE, lw=2, label="ω > 0"),
            Line2D([], [], color=BLUE, lw=1, ls="--", label="ω < 0"),
            critical,
        )
        self.description = f"Characteristic loci, as far as size {size}. {result.verdict}"

    def _shown(self, points: Complexes) -> Complexes:
        return squeezed(points) if self._squeeze else points

    def _frame(self, shown: Complexes) -> None:
        axes = self.axes
        aspect = axes.bbox.width / axes.bbox.height
        points = _RIM * np.array([1, -1, 1j]) if self._squeeze else np.append(shown, [-1.2, 0.1])
        left, right = points.real.min(), points.real.max()
        half = max((right - left) / 2, abs(points.imag).max() * aspect) * 1.08
        middle = (left + right) / 2
        axes.set(xlim=(middle - half, middle + half), ylim=(-half / aspect, half / aspect))
        axes.set_facecolor(SHADE if self._squeeze else "white")
        if self._squeeze:
            axes.set(xticks=[], yticks=[])
            axes.add_artist(Circle((0, 0), _RIM, fc="white", ec=GREY, lw=0.8, zorder=0.6))
            for size, name in ((1, "1"), (3, "3"), (10, "10"), (1e9, "∞")):
                axes.add_artist(Circle((0, 0), squeezed(size), fill=False, ec=RULE, zorder=0.7))
                at = (squeezed(size) + 0.03) * np.exp(2.3j)
                axes.text(at.real, at.imag, name, size=FONT - 2, c=GREY, ha="right", va="bottom")
        else:
            self._ruling.divide(6)
            axes.add_artist(Circle((0, 0), 1, fill=False, ec=RULE, zorder=0.7))
        for ends in np.array(axes.get_xlim()), 1j * np.array(axes.get_ylim()):
            add_line(axes, ends, color=GREY, linewidth=0.8, zorder=1)

    def move_to(self, eigenvalues: Complexes) -> None:
        """Mark the eigenvalues at one frequency."""
        z = self._shown(eigenvalues)
        self._marks.set_data(z.real, z.imag)


def _about_turns(point: complex, _: float) -> str:
    return f"{in_figures(point.imag)} turns for |ω| up to {in_figures(10**point.real)}"


class TurnCount(FrequencyAxes):
    """The turns about -1 of all the loci, from -ω to ω, which end on the count."""

    def show(self, result: Nyquist, frequencies: Floats) -> None:
        """Draw afresh, over the range of some frequencies, and on until the count is complete."""
        if not result.system.discrete:
            frequencies = np.append(frequencies, result.contour[-1].imag / 100)
        self.start(frequencies, "Turns about −1 so far", "anticlockwise", result.system.discrete)
        half, needed = len(result.loci) // 2, len(result.unstable_poles)
        self._x = logarithm(frequencies_along(result)[half + 1 :])
        self._turns = 2 * turns_about_minus_one(result.loci[half:])[1:]
        low, high = min(self._turns.min(), needed, 0), max(self._turns.max(), needed)
        self.axes.set_ylim(low - 0.6, high + 0.6)
        self.axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        goal = Line2D(self.axes.get_xlim(), [needed] * 2, color=GREEN, lw=1.5, ls="--")
        goal.set_label(f"must end on {needed}")
        curve = Readable(self._x, self._turns, _about_turns, color=INK, lw=2, label="from −ω to ω")
        for line in (goal, curve):
            self.axes.add_artist(line)
        self.add_cursor()
        self.key(curve, goal)
        count = result.encirclements
        self.description = self._summary = (
            f"The turns about −1 run between {in_figures(low)} and {in_figures(high)}. "
            + ("They have no count" if count is None else f"They come to {turns_in_words(count)}")
            + f", and stability needs {turns_in_words(needed)}."
        )

    def turns_at(self, frequency: float) -> float:
        """The height of the curve."""
        return float(np.interp(self.place(frequency), self._x, self._turns))
