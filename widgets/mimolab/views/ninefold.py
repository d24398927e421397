"""The nine parts as blocks of the system matrix, and as points of the complex plane."""

from __future__ import annotations

from collections.abc import Collection
from itertools import accumulate, product
from typing import Any

from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Rectangle

from ..core.algebra.errors import in_words
from ..core.algebra.matrix import Matrix
from ..core.systems.geometry import ZEROS
from ..interchange.printer import Printer
from ..worked.geometry.ninefold import Ninefold
from ..worked.systems.poles_zeros import poles
from .drawing import Drawing, inches
from .lattice import CENTRED_LINE, COLOURS
from .light_axes import FONT
from .markers import POLE, ZERO
from .notation import unicode
from .palette import GREY, INK, RULE, tint
from .plane import Note, frame, mark

_STATES = [f"X_{k}" for k in range(1, 10)]
_ROWS, _COLUMNS = [*_STATES, "Y_1", "Y_2"], [*_STATES, "U_1", "U_2"]
_MARGIN = 0.34
_MOST_NAMED = 24


class BlockPattern(Drawing):
    """[A B; C D] in the nine-fold bases. Blocks that must be zero are unshaded."""

    def __init__(self, width: float = 4.4, height: float = 4.2) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.08, 0.3, 0.08, 0.36, bare=True)
        self.diagonal: dict[int, tuple[complex, complex]] = {}  # The corners of each part's block.

    def show(self, result: Ninefold, lit: Collection[int] = (), friends: bool = True) -> None:
        """Draw afresh, with the diagonal blocks of some parts lit."""
        self.clear()
        self.caption("The blocks" + (", with the friends" if friends else " of the model itself"))
        heights, widths = result.block_sizes
        tops, lefts = ([0, *accumulate(sizes)] for sizes in (heights, widths))
        corners = [*map(complex, lefts, tops)]
        self.diagonal = {k: (corners[k], corners[k + 1]) for k in range(9) if heights[k]}
        side = self._fit(lefts[-1], tops[-1])
        allowed, blocks = result.pattern(friends=friends), []
        for i, j in product(range(11), repeat=2):
            if heights[i] and widths[j] and allowed[i][j]:
                block = Rectangle((lefts[j], tops[i]), widths[j], heights[i], edgecolor="white")
                block.set_facecolor(tint(INK, 0.1))
                if i == j < 9:
                    block.set_facecolor(tint(COLOURS[i], 0.45 if i in lit else 0.2))
                    block.set(edgecolor=COLOURS[i], linewidth=2.6 if i in lit else 1)
                blocks.append((i == j < 9, i in lit, block))
        ordered = [block for *_, block in sorted(blocks, key=lambda entry: entry[:2])]
        patches = PatchCollection(ordered, match_original=True, clip_on=False, zorder=1.5)
        self.axes.add_collection(patches, autolim=False)
        self._rules(tops, lefts, side)
        system = result.closed_loop_system if friends else result.system
        self._entries(result.block_matrix(system), side)
        note = "An unshaded block is zero for every system."
        self.figure.text(0.5, 0.02, note, size=FONT - 1, color=GREY, ha="center")
        sizes = (
            f"{unicode(name)} of size {size}{' (lit)' * (k in lit)}"
            for k, (name, size) in enumerate(zip(_STATES, result.dimensions, strict=True))
            if size
        )
        self.description = f"The model in blocks. Those on the diagonal of A: {in_words(sizes)}."

    def _fit(self, across: int, down: int) -> float:
        """Centre a table of so many cells, and give the side of a cell in inches."""
        width, height = inches(self.axes)
        side = min(0.62, (width - _MARGIN) / max(across, 1), (height - _MARGIN) / max(down, 1))
        left, top = (width + _MARGIN - across * side) / 2, (height + _MARGIN - down * side) / 2
        self.axes.set_xlim(-left / side, (width - left) / side)
        self.axes.set_ylim((height - top) / side, -top / side)
        return float(side)

    def _rules(self, tops: list[int], lefts: list[int], side: float) -> None:
        """Lines between the blocks, heavier round A, B, C and D, and the names of the blocks."""
        for picked, colour, width in ((range(12), RULE, 0.7), ((0, 9, 11), GREY, 1.3)):
            lines = [[(0, tops[k]), (lefts[-1], tops[k])] for k in picked]
            lines += [[(lefts[k], 0), (lefts[k], tops[-1])] for k in picked]
            rules = LineCollection(lines, colors=colour, linewidths=width)
            self.axes.add_collection(rules, autolim=False).set(zorder=width + 0.5, clip_on=False)
        look: dict[str, Any] = {"size": min(FONT, max(side * 45, 7)), "color": INK, **CENTRED_LINE}
        for k in range(11):
            if tops[k + 1] > tops[k]:
                self.axes.text(-0.19 / side, (tops[k] + tops[k + 1]) / 2, unicode(_ROWS[k]), **look)
            if lefts[k + 1] > lefts[k]:
                x = (lefts[k] + lefts[k + 1]) / 2
                self.axes.text(x, -0.14 / side, unicode(_COLUMNS[k]), **look)

    def _entries(self, matrix: Matrix, side: float) -> None:
        """The nonzero entries: in figures where those fit, and otherwise as dots."""
        dots = []
        for k, value in enumerate(matrix.numbers):
            i, j = divmod(k, matrix.shape[1])
            if not value:
                continue
            text = Printer().number(value).replace("-", "−") if value.height_bits() < 20 else ""
            size = min(FONT, side * 105 / max(len(text), 2))
            if text and size >= 7:
                self.axes.text(j + 0.5, i + 0.5, text, size=size, color=INK, **CENTRED_LINE)
            else:
                dots.append((j + 0.5, i + 0.5))
        if dots:
            self.axes.plot(*zip(*dots, strict=True), ".", color=INK, markersize=min(5, side * 25))


class ZeroMap(Drawing):
    """The poles of the transfer matrix, and the system zeros in the colours of their parts."""

    def __init__(self, width: float = 4.4, height: float = 2.7) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.5, 0.55, 0.1, 0.35)

    def show(self, result: Ninefold, lit: Collection[int] = ()) -> None:
        """Draw afresh, with the zeros of some parts lit."""
        self.clear()
        self.caption("Poles and zeros")
        system, spectra = result.system, result.spectra
        visible = poles(system.transfer_matrix())
        frame(self.axes, [*visible, *result.zeros("system")], system.variable)
        marks = []
        for part in sorted(ZEROS["system"]):
            if spectra[part]:
                colour, bright = COLOURS[part], part in lit
                style = ZERO | {"color": colour, "markeredgewidth": 2.4 if bright else 1.1}
                style |= {"markerfacecolor": tint(colour, 0.35) if bright else "none", "zorder": 3}
                name = unicode(f"X_{part + 1}")
                marks.append(mark(self.axes, spectra[part], f"zero on {name}", style))
                marks[-1].set_label("zeros, by part")
                for z in dict.fromkeys(spectra[part]) if len(spectra[part]) <= _MOST_NAMED else ():
                    shared = sum(z in spectra[k].values for k in ZEROS["system"] if k < part)
                    Note(self.axes, name, z, (0, 14 + 10 * shared), color=INK, **CENTRED_LINE)
        crosses = mark(self.axes, visible, "poles of the transfer matrix", POLE)
        self.key(crosses, *marks[:1])
        self.description = f"Poles: {visible}. System zeros: {result.zeros('system')}."
