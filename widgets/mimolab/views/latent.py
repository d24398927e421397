"""Figures for λ-matrices: chain lengths, a root map with a boundary, and the sign iteration."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from ..core.algebra.errors import in_words
from ..core.algebra.roots import Roots
from ..worked.latent.chains import LatentStructure
from ..worked.latent.factors import SpectralFactors
from ..worked.latent.sign import MatrixSign
from ..worked.residual import DIGITS
from .drawing import CENTRED, Drawing
from .light_axes import FONT
from .markers import CHOSEN, ON_BOUNDARY, POLE
from .notation import unicode
from .palette import BLUE, GREY, INK, ORANGE, tint
from .pointing import Readable
from .split_map import SplitMap
from .words import decade, in_figures, true_minus
from .young import BoxDiagram


class ChainDiagrams(BoxDiagram):
    """A Young diagram for each root, one under another, with a row of boxes for each chain."""

    def __init__(self, width: float = 4.4, height: float = 3.3) -> None:
        super().__init__(width, height, top=0.42)

    def show(self, structure: LatentStructure, symbol: str = "q") -> None:
        """Draw afresh. The first box of a row is a latent vector, and the rest are generalised."""
        self.clear()
        self.caption("Young diagrams of the chain lengths")
        lengths = structure.lengths
        longest = max((sizes[0] for _, sizes in lengths), default=1)
        deep = len(structure.chains) + 0.4 * len(lengths)
        left = 0.2 + 0.085 * max((len(str(root)) for root, _ in lengths), default=0)
        side = self._fit(longest, deep, 0.55, (left, 0))
        top, size = 0.1, min(FONT + 1, side * 50)
        for root, sizes in lengths:
            at = (-0.1 / side, top + 0.5)
            self.axes.text(*at, true_minus(root), size=size, color=INK, ha="right", va="center")
            for i, length in enumerate(sizes):
                for k in range(length):
                    self._link(symbol, k, top + i, min(size, side * 28))
            top += len(sizes) + 0.4
        listed = "; ".join(f"{root}: {in_words(sizes)}" for root, sizes in lengths)
        self.description = f"Young diagrams of the chain lengths. {listed or 'There are none'}."

    def _link(self, symbol: str, k: int, y: float, size: float) -> None:
        self._add_box(k, y, fc=tint(BLUE, 0.1 if k else 0.3), ec=BLUE, lw=1.2)
        if size >= 6:
            name = unicode(f"{symbol}_{k}")
            self.axes.text(k + 0.5, y + 0.5, name, size=size, color=INK, **CENTRED)


class RootMap(SplitMap):
    """Latent roots as crosses, with rings round the chosen ones and a region that can move."""

    def show(self, roots: Roots, chosen: str | None = None) -> None:
        """Lay out the roots, unless they are there already. `chosen` labels the rings."""
        rings = [(chosen or "", CHOSEN), ("", ON_BOUNDARY)]
        self.lay_out("Latent roots", roots.variable, [("latent roots", roots, POLE)], rings)
        self.description = self._listed = f"Latent roots: {roots}."

    def choose(self, chosen: Roots, edge: Roots | None = None) -> None:
        """Ring some roots, and star those on the `edge` of the region that chose them."""
        self.put({*chosen}, {*(edge or ())})
        self.description = f"{self._listed} Chosen: {chosen}."
        self.description += f" On the boundary: {edge}." * bool(edge)


class Convergence(Drawing):
    """The error of the sign iteration at each step, for up to two orders."""

    def __init__(self, width: float = 4.8, height: float = 3.5) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.7, 0.8, 0.15, 0.35)
        self.axes.set_ylim(-DIGITS - 2, 5)
        self.axes.yaxis.set_major_locator(FixedLocator(range(-DIGITS, 1, 5)))
        self.axes.yaxis.set_major_formatter(FuncFormatter(decade))
        self.axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        self.axes.set_xlabel("step", size=FONT - 1, color=GREY)

    def _lay_out(self, orders: Sequence[int], steps: int) -> None:
        self.clear()
        self.caption("Relative error of the sign iteration")
        self.axes.set_xlim(-steps / 40, steps)
        self._lines = []
        for order, colour, marker in zip(orders, (BLUE, ORANGE), "os", strict=False):
            label = "Newton (order 2)" if order == 2 else f"order {order}"
            tells = partial(_about_step, label)
            line = Readable([], [], tells, color=colour, marker=marker, markersize=5, label=label)
            line.between_samples = False
            self._lines.append(self.add_moving(self.axes, line))
        middle = {"transform": self.axes.transAxes, **CENTRED}
        self._note = self.moving(self.axes.text(0.5, 0.5, "", size=FONT, color=INK, **middle))
        self.key(*self._lines)

    def show(self, result: MatrixSign) -> None:
        """Draw the slower edge of a result."""
        if result.solvable:
            self.show_errors({result.order: max((r.errors for r in result.iterations), key=len)})
        else:
            self.show_errors({}, on_the_edge(result.boundary))

    def show_errors(self, runs: Mapping[int, Sequence[float]], note: str = "") -> None:
        """Draw the errors for each order, or say why there are none."""
        longest = max(map(len, runs.values()), default=0)
        layout = ([*runs] or [2], 16 * max(-(-longest // 16), 1))
        if layout != self._layout:
            self._layout = layout
            self._lay_out(*layout)
        for line, errors in zip(self._lines, runs.values() or [()], strict=True):
            line.set_data(range(len(errors)), np.log10(np.maximum(errors, 10.0 ** -(DIGITS + 1))))
        self._note.set_text(note)
        told = (f"order {order} takes {len(errors) - 1} steps" for order, errors in runs.items())
        self.description = note or f"Errors of the sign iteration: {in_words(told)}."


def on_the_edge(roots: Roots) -> str:
    """Why there are no errors to draw."""
    return f"Nothing to iterate. On the boundary:\n{true_minus(roots)}"


def _about_step(label: str, point: complex, _: float) -> str:
    error = f"below {decade(-DIGITS)}" if point.imag < -DIGITS else in_figures(10**point.imag)
    return f"Step {point.real:.0f}: error {error}\n{label}"


def factor_map(result: SpectralFactors) -> Drawing:
    """The latent roots, with rings round those of the right factor."""
    drawing, parts = RootMap(), [result.left_roots, result.right_roots]
    drawing.show(Roots.union(parts, result.matrix.variable), "in the right factor")
    drawing.choose(result.right_roots)
    return drawing
