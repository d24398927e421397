"""Figures for the optimal regulator: the symmetric root locus, and the return difference."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..core.algebra.errors import counted, in_words
from ..core.algebra.roots import Roots
from ..core.systems.poles_zeros import zeros_of
from ..numerics.arrays import Complexes, Floats
from ..numerics.cheap_control import SymmetricLocus
from ..worked.regulators.optimal import Regulator, locus_of
from ..worked.regulators.standing import Standing
from .drawing import Drawing, add_line
from .feedback import show_design
from .light_axes import FONT
from .markers import FIXED, NEW_POLE, PART_ZEROS, POLE, ZERO
from .palette import GREEN, GREY, INK, ORANGE, tint
from .plane import PoleZeroMap, about_root, frame, mark
from .pointing import Readable, between
from .words import about_gain, decade, in_figures

LOOKS = ((GREEN, "-"), (ORANGE, "--"))
"""The colour and the dashes of the regulator, and of the design beside it."""

TRACED_STATES = 16  # For more, it would take minutes to draw a tangle.


def _mirrored(points: Complexes, discrete: bool) -> Complexes:
    with np.errstate(all="ignore"):
        return np.where(points == 0, np.nan, 1 / points.conj()) if discrete else -points.conj()


def price_at(prices: Floats, place: float) -> float:
    """The price at a place between two vertices of a branch."""
    return float(10 ** between(np.log10(prices), place))


def _about_branch(prices: Floats, variable: str, point: complex, place: float) -> str:
    return f"ρ = {in_figures(price_at(prices, place))}: {about_root(point, variable)}"


def fate(locus: SymmetricLocus) -> str:
    """Which poles leave as control gets cheap. In discrete time none ever does."""
    orders = [pattern.order / 2 for pattern in locus.patterns]
    if not orders:
        return "However cheap control gets, every pole stays finite."
    leaving = locus.branches.shape[1] - len(locus.ends)
    patterns = "Butterworth patterns of orders" if orders[1:] else "a Butterworth pattern of order"
    leave = f"{counted(leaving, 'pole')} {'leaves' if leaving == 1 else 'leave'}"
    return f"As control gets cheap, {leave} in {patterns} {in_words(orders)}."


class SymmetricLocusPlot(PoleZeroMap):
    """The optimal poles for every price, their mirror images, and moving marks for one price."""

    def show_locus(self, regulator: Regulator, locus: SymmetricLocus) -> None:
        """Draw afresh, in a frame that holds the regulator's poles."""
        self.clear()
        self.caption("Symmetric root locus")
        axes, system = self.axes, regulator.system
        discrete, variable = system.discrete, system.variable
        self._locus, self._discrete = locus, discrete
        zeros = zeros_of(system, "transmission").values
        held = np.concatenate([locus.starts, locus.ends, regulator.fixed_poles.values])
        self._least = 1.3 * abs(held).max(initial=0)
        self._reach = max(self._least, 1.3 * abs(Roots(regulator.poles).values).max(initial=0)) or 1
        if discrete:
            outside = np.concatenate([system.eigenvalues.values, zeros])
            frame(axes, [1.2j, *outside[abs(outside) < 5]], variable)
        else:
            tallest = np.concatenate([held, Roots(regulator.poles).values]).imag.max(initial=0)
            frame(axes, [self._reach, -self._reach, 1.1j * tallest], variable, margin=0.05)
        for angle in {angle for pattern in locus.patterns for angle in pattern.angles}:
            ray = np.array([0, 50 * self._reach]) * np.exp(1j * np.radians(angle))
            add_line(axes, ray, color=GREY, linewidth=0.8, ls="--")
        tells = partial(_about_branch, locus.prices, variable)
        for start, path in zip(locus.starts, locus.branches.T, strict=True):
            image = _mirrored(np.append(start, path), discrete)
            add_line(axes, image, color=tint(INK, 0.28), linewidth=1.6)
            add_line(axes, [start, path[0]], color=GREEN, linewidth=2)
            axes.add_artist(Readable(path.real, path.imag, tells, color=GREEN, linewidth=2))
        others = [z for z in locus.ends if not np.isclose(z, zeros, rtol=1e-9, atol=0).any()]
        images = _mirrored(zeros, discrete)
        are_images = all(np.isclose(z, images, rtol=1e-9, atol=0).any() for z in others)
        sets = [
            ("open loop", [*system.eigenvalues], POLE),
            ("zeros", [*zeros], ZERO),
            ("mirrored zeros" if are_images else "ends", others, PART_ZEROS[0]),
            ("fixed", [*regulator.fixed_poles], FIXED),
        ]
        marks = [mark(axes, points, label, style) for label, points, style in sets if points]
        self._poles = self.moving(mark(axes, [], "optimal", NEW_POLE))
        self.key(self._poles, *marks)
        self.move_to(regulator)

    def suits(self, poles: Complexes) -> bool:
        """Whether the frame still holds these poles, and is not far too wide for them."""
        _, top = self.axes.get_ylim()
        size = abs(poles).max(initial=0)
        is_held = abs(poles.real).max(initial=0) <= self._reach and (poles.imag < 0.95 * top).all()
        return self._discrete or bool(is_held and self._reach <= max(self._least * 1.5, 4 * size))

    def mark_poles(self, poles: Complexes) -> None:
        """Move the marks alone."""
        self._poles.set_data(poles.real, poles.imag)

    def move_to(self, regulator: Regulator) -> None:
        """Mark the poles of the regulator for another price."""
        self.mark_poles(Roots(regulator.poles).values)
        self.description = (
            f"Symmetric root locus. {fate(self._locus)} The optimal poles are {regulator.poles}."
        )


def regulator_map(regulator: Regulator) -> Drawing:
    """The poles on their locus, where R is multiplied by ρ; or failing that, on their own."""
    drawing = SymmetricLocusPlot(5.4, 3.8)
    locus = locus_of(regulator) if regulator.system.order <= TRACED_STATES else None
    if locus is None:
        show_design(drawing, regulator)
    else:
        drawing.show_locus(regulator, locus)
    return drawing


class ReturnDifference(Drawing):
    """The least singular value of I + L over frequency, for one or two designs."""

    def __init__(self, width: float = 5.0, height: float = 2.9) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.55, 0.72, 0.2, 0.38)
        self.axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        self.axes.xaxis.set_major_formatter(FuncFormatter(decade))
        self.axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: in_figures(10.0**y)))

    def show(self, standings: Mapping[str, Standing], discrete: bool) -> None:
        """Draw or update. The curves leave at the top, since only their low points matter."""
        across = np.log10(next(iter(standings.values())).frequencies)
        lowest = min(np.nanmin(found.distances) for found in standings.values())
        bottom = math.floor(math.log10(np.clip(lowest, 1e-9, 0.4) * 0.8) * 2) / 2
        layout = (across[0], across[-1], bottom, discrete, [*standings])
        if layout != self._layout:
            self._layout = layout
            self._lay_out(*layout)
        for line, found in zip(self._lines, standings.values(), strict=True):
            line.set_data(across, np.log10(np.clip(found.distances, 1e-12, 1e12)))
        told = (f"{label}: {in_figures(found.least)}" for label, found in standings.items())
        self.description = f"The least singular value of I + L. Its minimum, {'; '.join(told)}."

    def _lay_out(
        self, left: float, right: float, bottom: float, discrete: bool, labels: list[str]
    ) -> None:
        self.clear()
        self.caption("Least singular value of I + L")
        axes = self.axes
        axes.set(xlim=(left, right), ylim=(bottom - 0.08, 1))
        axes.set_yticks(np.log10([0.5, 1, 2, 5, 10]) if bottom > -1 else range(int(bottom), 2))
        add_line(axes, [left, right], color=INK, linewidth=0.9)
        unit = f"radians per {'sample' if discrete else 'unit of time'}"
        height = self.figure.get_figheight()
        self.figure.text(0.53, 0.3 / height, unit, size=FONT - 1, color=GREY, ha="center")
        self._lines = []
        for label, (colour, dashes) in zip(labels, LOOKS, strict=False):
            tells = partial(about_gain, "{} at frequency {}", label)
            line = Readable([], [], tells, label=label, color=colour, ls=dashes, lw=2)
            self._lines.append(self.add_moving(axes, line))
        self.key(*self._lines)
