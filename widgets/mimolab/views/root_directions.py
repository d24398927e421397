"""The directions of one pole or zero, as a bar for each signal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..core.systems.state_space import StateSpace
from ..interchange.decimals import approximate
from ..numerics.arrays import Complexes
from ..numerics.directions import RootDirections
from .drawing import Drawing
from .light_axes import FONT
from .palette import BLUE, GREY, INK, RED, tint
from .relative_gains import polar
from .signal_labels import names, one_line

_MOST_BARS = 6


def root_name(kind: str, root: RootDirections) -> str:
    """Say "Zero at −1 ± 2j"."""
    return f"{kind.capitalize()} at {approximate(root.value, 4).replace('-', '−')}"


class DirectionBars(Drawing):
    """The input direction on the left, and the output direction on the right."""

    def __init__(self, width: float = 5.0, height: float = 3.4) -> None:
        super().__init__(width, height)
        self._sides = (
            self.add_axes(0.15, 0.3, width / 2 + 0.1, 0.7, bare=True),
            self.add_axes(width / 2 + 0.1, 0.3, 0.15, 0.7, bare=True),
        )

    def show(self, system: StateSpace, kind: str, root: RootDirections | None) -> None:
        """Draw afresh, for a "pole" or a "zero"."""
        self.clear()
        self.description = root_name(kind, root) if root else "There is no pole or zero"
        self.caption(self.description)
        if root is None:
            return
        (p, m), given, colour = system.shape, system.names, RED if kind == "zero" else BLUE
        titles = ("input that is blocked", "output that is missing")
        titles = titles if kind == "zero" else ("input that excites it", "output that shows it")
        signals = names("u", m, given=given.inputs), names("y", p, given=given.outputs)
        for side in zip(self._sides, titles, signals, (root.inputs, root.outputs), strict=True):
            self.description += f". {_bars(*side, colour)}"
        self.description += "."


def _bars(axes: Axes, title: str, signals: Sequence[str], basis: Complexes, colour: str) -> str:
    """One direction by its entries; several by the share of each signal that lies in their span."""
    count = basis.shape[1]
    entries = basis[:, 0] if count == 1 else np.linalg.norm(basis, axis=1)
    rows = sorted(np.argsort(-abs(entries), kind="stable")[:_MOST_BARS])
    height = max(len(rows), 3)
    axes.set(xlim=(-1.05, 1.05), ylim=(height, 0))
    look: dict[str, Any] = {"size": FONT - 1 - (height > 4), "color": INK, "parse_math": False}
    axes.text(0, -0.04 * height, title, ha="center", va="bottom", weight="bold", **look)
    for k, i in enumerate(rows):
        length = abs(entries[i]) * (-1 if entries[i].real < 0 else 1)
        axes.add_artist(Rectangle((0, k + 0.45), length, 0.35, fc=tint(colour, 0.5), ec=colour))
        axes.add_artist(Line2D([0, 0], [k + 0.4, k + 0.85], color=GREY, linewidth=1))
        name = one_line(signals[i], 2.2, FONT - 1)
        axes.text(0, k + 0.38, name, ha="center", va="bottom", **look)
        side, gap = ("left", 0.05) if length < 0 else ("right", -0.05)
        axes.text(gap, k + 0.63, polar(entries[i]), ha=side, va="center", **look)
    notes = [f"{count} directions: each signal's share"] * (count > 1)
    notes += [f"the largest {_MOST_BARS}"] * (len(signals) > _MOST_BARS)
    axes.text(0, height, ", ".join(notes), size=FONT - 2, color=GREY, ha="center", va="top")
    told = ", ".join(f"{signals[i]} = {polar(entries[i])}" for i in rows)
    return f"The {title}: {told}" + f" ({', '.join(notes)})" * bool(notes)
