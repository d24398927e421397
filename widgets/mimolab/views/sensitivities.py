"""The gains of a loop's maps against frequency, with the limits that its plant imposes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.lines import Line2D

from ..core.systems.state_space import StateSpace
from ..numerics.arrays import Complexes, Floats
from ..numerics.frequency import frequency_response, gains_of, rates_of, sweep
from ..worked.loops.sensitivities import Sensitivities
from .frequency import GainPlot
from .markers import POLE, ZERO
from .palette import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from .pointing import Readable
from .responses import Curves
from .words import in_figures

VIEWS = {
    "outputs": ("Sensitivities at the outputs", ("S", "T")),
    "inputs": ("Sensitivities at the inputs", ("S_I", "T_I")),
    "maps": ("The four maps", ("S", "KS", "SG", "S_I")),
}
_LOOKS = {
    "S": ("S", BLUE, "-"),
    "T": ("T", ORANGE, "--"),
    "KS": ("KS", GREEN, "-."),
    "SG": ("SG", RED, "--"),
    "S_I": ("input S", PURPLE, "-"),
    "T_I": ("input T", ORANGE, "--"),
}
_A_DECADE = 36


def _rates(*loops: Sensitivities) -> Complexes:
    points = [*(z for loop in loops for z in loop.poles), *(x.point for x in loops[0].limits)]
    return rates_of(points, loops[0].plant.discrete)


def _band(loop: Sensitivities) -> tuple[float, float]:
    """Whole decades that hold all the poles of the loop."""
    sizes = abs(rates := _rates(loop))[rates != 0]
    low, high = np.log10([sizes.min(), sizes.max()]) if len(sizes) else (0, 0)
    if loop.plant.discrete:
        return 10.0 ** min(math.floor(low - 0.7), -2), math.pi
    return 10.0 ** math.floor(low - 1), 10.0 ** math.ceil(high + 1.3)


def _extremes(values: Complexes, count: int) -> Floats:
    """The largest singular value, and for a `count` of 2 the least too."""
    gains = gains_of(values)
    if not gains.size:
        return np.zeros((len(values), 1))
    return gains[:, [0, -1][: min(count, gains.shape[1])]]


def _gains(loop: Sensitivities, name: str, w: Floats, count: int) -> Floats:
    return _extremes(frequency_response(getattr(loop, name), w), count)


def _map_of(name: str, G: Complexes, K: Complexes) -> Complexes:
    """One of a loop's maps, from the frequency responses of its two parts."""
    L = K @ G if name.endswith("_I") else G @ K
    S = np.linalg.inv(np.eye(L.shape[1]) + L)
    return np.asarray(
        K @ S if name == "KS" else S @ G if name == "SG" else S @ L if "T" in name else S
    )


def _told(text: str, *_: object) -> str:
    return text


class SensitivityPlot(GainPlot):
    """The singular values of some maps of a loop. Its plant's unstable roots lie on the gain 1."""

    _limited: Sensitivities | None = None

    def show_loop(
        self, loop: Sensitivities, view: str = "outputs", real: Sensitivities | None = None
    ) -> None:
        """Draw one of the `VIEWS`. A `real` loop takes the foreground, over the designed one."""
        (title, names), front = VIEWS[view], real or loop
        w, curves = sweep(_rates(loop, front), *_band(loop), _A_DECADE), []
        for name in names:
            label, *look = _LOOKS[name]
            look[1] = ":" if (view, name) == ("maps", "S_I") else look[1]  # It often lies on S.
            label += "" if front.is_stable(name) else " (unstable)"
            curves.append(Curves(_gains(front, name, w, 1 if view == "maps" else 2), label, *look))
        if real and view != "maps":
            for name, label in zip(names, ("as designed", ""), strict=True):
                curves.append(Curves(_gains(loop, name, w, 1), label, GREY, (0, (1, 1.2))))
        seen = np.concatenate([curve.values[:, 0] for curve in curves])
        top = max(seen[np.isfinite(seen)].max(initial=1), *loop.least_peaks.values())
        limits = (5e-4 if view == "maps" else 5e-3), 10.0 ** math.ceil(math.log10(top) + 0.1)
        if (limited := loop if view == "outputs" else None) is not self._limited:
            self._limited, self._layout = limited, None
        label, discrete = "singular values", loop.plant.discrete
        self._show = partial(self.show, title=title, label=label, discrete=discrete, limits=limits)
        self._last = w, curves, names, frequency_response(loop.compensator, w) if real else None
        self._show(w, curves)

    def move_real(self, plant: StateSpace) -> None:
        """Redraw the real loop for another plant, in floats and in the same frame."""
        w, curves, names, K = self._last
        assert K is not None
        G = frequency_response(plant, w)
        moved = [
            curve._replace(values=_extremes(_map_of(name, G, K), curve.values.shape[1]))
            for name, curve in zip(names, curves, strict=False)
        ]
        self._show(w, [*moved, *curves[len(moved) :]])

    def key(self, *lines: Line2D) -> None:
        super().key(*lines, *(self._limits(self._limited) if self._limited else ()))

    def _limits(self, loop: Sensitivities) -> Sequence[Line2D]:
        drawn = []
        if (least := loop.least_peaks["S"]) > 1:
            tells = partial(_told, f"No compensator gets the peaks below {in_figures(least)}")
            at = self.axes.get_xlim(), [math.log10(least)] * 2
            drawn.append(Readable(*at, tells, color=RED, ls=":", label="least peak"))
        for kind, marker in (("zero", ZERO), ("pole", POLE)):
            points = [x.point for x in loop.limits if x.kind == kind]
            if x := [self.place(w) for w in abs(rates_of(points, loop.plant.discrete)) if w]:
                tells = partial(_told, f"The frequency of an unstable {kind} of the plant")
                look = {"markerfacecolor": "none", "ls": "none", "label": kind, **marker}
                drawn.append(Readable(x, [0] * len(x), tells, **look))
        for line in drawn:
            self.axes.add_artist(line)
        return drawn
