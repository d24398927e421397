"""Block diagrams of the parallel, semi-cascade and cascade forms."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyBboxPatch, Polygon

from ..core.algebra.errors import InputError, counted
from ..interchange.printer import repeated
from ..worked.modal.cascade import CascadeForm
from ..worked.modal.parallel import ParallelForm
from ..worked.modal.semi_cascade import SemiCascadeForm
from ..worked.modal.subsystems import Subsystem
from ..worked.systems.poles_zeros import zeros
from .drawing import CENTRED, Drawing
from .light_axes import FONT
from .notation import unicode
from .palette import BLUE, GREY, INK, ORANGE, tint

Form = ParallelForm | SemiCascadeForm | CascadeForm

_WIDTH, _TOP, _LINE = 9.0, 0.45, 0.2  # All lengths are in inches.
_PER_ROW = 4


class _Box(NamedTuple):
    """A box with a `name` and some `notes`, and the number of signals that leave it."""

    name: str
    notes: list[str]
    outputs: int
    dynamic: bool = True

    def lines(self, characters: int) -> list[str]:
        """The notes, wrapped between roots, and cut short if they are long."""
        return [
            line.replace("\0", " ").replace("-", "−")
            for note in self.notes
            for line in textwrap.wrap(
                note.replace(" ", "\0").replace(",\0", ", ").replace(":\0", ": "),
                characters,
                max_lines=3,
                placeholder=" …",
                break_on_hyphens=False,
                break_long_words=False,
            )
        ]


def _section(i: int, part: Subsystem) -> _Box:
    notes = [f"poles: {part.poles}"]
    if part.chosen_zeros is not None:
        infinite = len(part.poles) - len(part.zeros)
        listed = [str(part.zeros)] * bool(part.zeros) + [f"∞{repeated(infinite)}"] * bool(infinite)
        notes.append(f"zeros: {', '.join(listed) or 'none'}")
    return _Box(f"G_{i}", notes, part.system.shape[0])


def _factors(form: SemiCascadeForm) -> list[_Box]:
    outputs, inputs = form.source.shape
    width = outputs if form.side.is_left else inputs
    blocks = [_Box(f"D_{i}^-1", [f"poles: {p}"], width) for i, p in enumerate(form.poles, 1)]
    blocks.append(_Box("N", [f"zeros: {zeros(form.source)}"], outputs, dynamic=False))
    return blocks[::-1] if form.side.is_left else blocks


class BlockDiagram(Drawing):
    """Boxes joined by arrows. A stroke across an arrow gives the number of signals in it."""

    def __init__(self) -> None:
        super().__init__(_WIDTH, 2)
        self.axes = self.add_axes(0, 0, 0, 0, bare=True)

    def show(self, form: Form) -> None:
        """Draw afresh. The figure grows as tall as it needs to."""
        self.clear()
        outputs, inputs = form.source.shape
        if isinstance(form, ParallelForm):
            blocks = [_section(i, part) for i, part in enumerate(form.parts, 1)]
            if not (blocks and form.feedthrough.is_zero):
                blocks.append(_Box("G(∞)", ["a constant"], outputs, dynamic=False))
            name, height = "Parallel", self._side_by_side(blocks, inputs)
        elif isinstance(form, SemiCascadeForm):
            blocks = _factors(form)
            name, height = "Semi-cascade", self._in_line(blocks, inputs)
        elif form.solvable:
            blocks = [_section(form.sections.index(p) + 1, p) for p in form.in_signal_order]
            name, height = "Cascade", self._in_line(blocks, inputs)
        else:
            raise InputError("this cascade was not found, so it has no diagram")
        self.figure.set_size_inches(_WIDTH, round(height * 8 + 1) / 8)
        self.axes.set(xlim=(0, _WIDTH), ylim=(self.figure.get_figheight(), 0))
        self.caption(f"{name} form, with {counted(form.source.order, 'state')}")
        told = (f"{unicode(block.name)} ({'; '.join(block.notes)})" for block in blocks)
        self.description = f"Block diagram of the {name.lower()} form: {', '.join(told)}."

    def _wire(self, *points: tuple[float, float], arrow: bool = True) -> None:
        """A line through the points, with an arrow to the right at its end."""
        self.axes.add_artist(Line2D(*zip(*points, strict=True), color=INK, linewidth=1.3, zorder=1))
        if arrow:
            x, y = points[-1]
            head = [(x, y), (x - 0.12, y - 0.05), (x - 0.12, y + 0.05)]
            self.axes.add_artist(Polygon(head, color=INK, linewidth=0))

    def _bus(self, x: float, y: float, signals: int) -> None:
        if signals != 1:
            self._wire((x - 0.04, y + 0.07), (x + 0.04, y - 0.07), arrow=False)
            self.axes.text(x, y - 0.18, str(signals), size=FONT - 1, color=GREY, **CENTRED)

    def _port(self, x: float, y: float, name: str) -> None:
        self.axes.text(x, y, name, size=FONT + 3, style="italic", color=INK, **CENTRED)

    def _draw_box(self, block: _Box, x: float, y: float, width: float, height: float) -> None:
        """A box whose left edge has its middle at (x, y)."""
        colour, top = BLUE if block.dynamic else ORANGE, y - height / 2
        look: dict[str, Any] = {"facecolor": tint(colour, 0.12), "edgecolor": colour}
        shape = "round,pad=0,rounding_size=0.07"
        self.axes.add_artist(FancyBboxPatch((x, top), width, height, shape, linewidth=1.5, **look))
        middle, text = x + width / 2, self.axes.text
        text(middle, top + 0.2, unicode(block.name), size=FONT + 2, style="italic", **CENTRED)
        for k, line in enumerate(block.lines(_characters(width))):
            text(middle, top + 0.45 + k * _LINE, line, size=FONT - 1, color=INK, **CENTRED)

    def _side_by_side(self, blocks: Sequence[_Box], inputs: int) -> float:
        left, width, bottom, levels = 2.5, 3.8, _TOP, []
        split, join = left - 0.6, left + width + 0.6
        for block in blocks:
            height = _height([block], width)
            levels.append(y := bottom + height / 2)
            self._draw_box(block, left, y, width, height)
            self._wire((split, y), (left, y))
            self._wire((left + width, y), (join, y), arrow=False)
            bottom += height + 0.14
        y, end = (levels[0] + levels[-1]) / 2, join + 0.55
        for x in split, join:
            self._wire((x, levels[0]), (x, levels[-1]), arrow=False)
        self._wire((0.9, y), (split, y), arrow=False)
        self._wire((join, y), (end - 0.17, y))
        self.axes.add_artist(Circle((end, y), 0.17, facecolor="white", edgecolor=INK, zorder=2))
        self.axes.text(end, y, "Σ", size=FONT + 1, **CENTRED)
        self._wire((end, y), (end + 0.9, y))
        self._bus(1.35, y, inputs)
        self._bus(end + 0.48, y, blocks[0].outputs)
        self._port(0.75, y, "u")
        self._port(end + 1.05, y, "y")
        return bottom

    def _in_line(self, blocks: Sequence[_Box], inputs: int) -> float:
        rows = -(-len(blocks) // _PER_ROW)
        across, gap = -(-len(blocks) // rows), 0.55
        width = min(2.6, (_WIDTH - 0.6 - gap) / across - gap)
        height, start = _height(blocks, width), (_WIDTH - across * (width + gap) - gap) / 2
        x, y = start, _TOP + height / 2
        self._port(x - 0.14, y, "u")
        for k, block in enumerate(blocks):
            self._bus(x + 0.2, y, blocks[k - 1].outputs if k else inputs)
            route = [(x, y)]
            if k and not k % across:
                turn, lane = x + 0.4, y + height / 2 + 0.2
                x, y = start, y + height + 0.4
                route += [(turn, lane - height / 2 - 0.2), (turn, lane), (x, lane), (x, y)]
            self._wire(*route, (x + gap, y))
            self._draw_box(block, x + gap, y, width, height)
            x += gap + width
        self._wire((x, y), (x + gap, y))
        self._bus(x + 0.2, y, blocks[-1].outputs)
        self._port(x + gap + 0.14, y, "y")
        return y + height / 2 + 0.1


def _characters(width: float) -> int:
    return int(width * 12.5)


def _height(blocks: Sequence[_Box], width: float) -> float:
    return 0.42 + _LINE * max(len(block.lines(_characters(width))) for block in blocks)
