"""A relative gain array as a table of tinted cells, and its paired gains against frequency."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.patches import Rectangle

from ..core.algebra.polynomial import is_discrete
from ..numerics.arrays import Floats
from ..numerics.frequency import frequency_response
from ..worked.frequency.relative_gains import RelativeGains, as_floats
from .drawing import CENTRED, Drawing
from .frequency import GainPlot
from .light_axes import FONT
from .palette import BLUE, DASHES, GREEN, GREY, INK, RED, SERIES, SHADE, tint
from .responses import Curves
from .signal_labels import fitted, names
from .words import in_figures

_MOST_WRITTEN = 7
_MOST_CURVES = 4


def polar(value: complex) -> str:
    """A real number as it is, and any other by its size and angle.

    >>> polar(-2), polar(1 - 1j)
    ('−2', '1.41∠−45°')
    """
    angle = round(float(np.degrees(np.angle(value))))
    if not angle % 180 or not value:
        return in_figures(abs(value) * (-1 if angle and value else 1))
    return f"{in_figures(abs(value))}∠{in_figures(angle)}°"


def _colour(gain: complex) -> str:
    """Strongest at 1, and red where the sign is wrong."""
    if gain.real < 0:
        return tint(RED, 0.2)
    return tint(GREEN, 0.4 * min(abs(gain), 1 / (abs(gain) or 1)))


class RelativeGainTable(Drawing):
    """A row for each output and a column for each input. The suggested pairs are framed."""

    def __init__(self, width: float = 5.0, height: float = 3.4) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(1.25, 0.35, 0.15, 0.85, bare=True)

    def show(self, result: RelativeGains) -> None:
        """Draw afresh."""
        self.clear()
        axes, (p, m), given = self.axes, result.plant.shape, result.plant.names
        at = f"at ω = {result.frequency:g}" if result.frequency else "at rest"
        self.caption(f"Relative gains {at}")
        axes.set(xlim=(0, m), ylim=(p, 0))
        size = FONT - max(p, m, 2) + 2 if max(p, m) <= _MOST_WRITTEN else 0
        look: dict[str, Any] = {"size": max(min(size, FONT - 1), 6), "parse_math": False}
        for j, name in enumerate(names("u", m, given=given.inputs if size else ())):
            label = fitted(name, 3.5 / m, look["size"]) if size else str(j + 1)
            axes.text(j + 0.5, -0.02 * p, label, ha="center", va="bottom", **look)
        for i, name in enumerate(names("y", p, given=given.outputs if size else ())):
            label = fitted(name, 1.1, look["size"])
            axes.text(-0.02 * m, i + 0.5, label, ha="right", va="center", **look)
        self.description = f"Relative gains {at}. {result.verdict}"
        if result.array is None:
            axes.add_artist(Rectangle((0, 0), m, p, color=SHADE))
            axes.text(m / 2, p / 2, "none that are finite", color=GREY, **CENTRED)
            return
        gains, pairs = as_floats(result.array), result.pairing or ()
        for (i, j), gain in np.ndenumerate(gains):
            axes.add_artist(Rectangle((j, i), 1, 1, fc=_colour(gain), ec="white", lw=2))
            if size:
                text = polar(gain).replace("∠", "\n∠" if m > 3 else "∠")
                bold = "bold" if (i, j) in pairs else "normal"
                axes.text(j + 0.5, i + 0.5, text, size=size, color=INK, weight=bold, **CENTRED)
        for i, j in pairs:
            axes.add_artist(Rectangle((j + 0.03, i + 0.04), 0.94, 0.92, fill=False, ec=BLUE, lw=2))
        note = "Framed: the suggested pairs" if pairs else "No pairing passes the rules"
        axes.text(m / 2, 1.03 * p, note, size=FONT - 1, color=GREY, ha="center", va="top")
        if size:
            self.description += f" By rows: {'; '.join(', '.join(map(polar, r)) for r in gains)}."


def show_over_frequency(drawing: GainPlot, at_rest: RelativeGains, frequencies: Floats) -> None:
    """The size of the relative gains that are paired at rest, and of the largest of the others."""
    plant, (p, m) = at_rest.plant, at_rest.plant.shape
    values = np.nan_to_num(frequency_response(plant, frequencies))
    sizes = abs(values * np.linalg.pinv(values).swapaxes(1, 2)).astype(float)
    sizes[np.linalg.matrix_rank(values) < min(p, m)] = np.nan
    pairs = at_rest.pairing or tuple((k, k) for k in range(min(p, m)))
    y, u, joint = names("y", p), names("u", m), " with " if len(pairs) < _MOST_CURVES else "–"
    curves = [
        Curves(sizes[:, i, j].copy(), f"{y[i]}{joint}{u[j]}", SERIES[k], DASHES[k])
        for k, (i, j) in enumerate(pairs[:_MOST_CURVES])
    ]
    sizes[:, [i for i, _ in pairs], [j for _, j in pairs]] = 0
    curves.append(Curves(sizes.max(axis=(1, 2)), "largest other", GREY, (0, (1, 1))))
    top = max(np.nanmax(c.values, initial=2) for c in curves)
    title, span = "Relative gains against frequency", (0.03, 2 * top)
    discrete = is_discrete(plant.variable)
    drawing.show(frequencies, curves, title=title, label="size |λ|", discrete=discrete, limits=span)
