"""Young diagrams: a row of boxes for each part of a partition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.patches import Rectangle

from ..core.algebra.errors import in_words
from ..core.systems.structure import Label
from ..worked.systems.indices import Indices, symbol
from .drawing import CENTRED, Drawing, inches
from .light_axes import FONT
from .notation import unicode
from .palette import BLUE, GREY, INK, ORANGE, RED, SERIES, tint

_CHOICE = 0.66  # Inches across a box that says "keep" or "reject".


def _corners(x: float, y: float) -> list[tuple[float, float]]:
    return [(x + 0.04, y + 0.04), (x + 0.96, y + 0.04), (x + 0.96, y + 0.96), (x + 0.04, y + 0.96)]


class BoxDiagram(Drawing):
    """Bare axes in units of one box, with y running down."""

    def __init__(self, width: float = 4.6, height: float = 3.2, top: float = 0.4) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.08, 0.05, 0.08, top, bare=True)

    def _fit(
        self,
        across: float,
        down: float,
        largest: float,
        margins: tuple[float, float],
        right: float = 0,
    ) -> float:
        """Scale to hold so many boxes in margins (in inches) at the left and below, and `right`."""
        width, height = inches(self.axes)
        left, below = margins
        wide, tall = width - left - right, height - below
        side = min(largest, wide / max(across, 1), tall / max(down, 1))
        self.axes.set_xlim(-left / side, (width - left) / side)
        self.axes.set_ylim(height / side, 0)
        return float(side)

    def _add_box(self, x: float, y: float, **look: Any) -> Rectangle:
        self.axes.add_artist(box := Rectangle((x + 0.04, y + 0.04), 0.92, 0.92, **look))
        return box


class YoungDiagrams(BoxDiagram):
    """One or more partitions side by side, each under its name, with its parts beside its rows."""

    def show(self, partitions: Mapping[str, Sequence[int]], title: str = "") -> None:
        """Draw afresh. A part of size 0 shows as a row without boxes."""
        self.clear()
        self.caption(title)
        count = max(len(partitions), 1)
        longest = max((part for parts in partitions.values() for part in parts), default=0)
        deepest = max(map(len, partitions.values()), default=0)
        side = self._fit(count * (longest + 1.2), deepest, 0.42, (0, 0.4))
        slot, top = self.axes.get_xlim()[1] / count, 0.36 / side
        for k, (name, parts) in enumerate(partitions.items()):
            left, colour = k * slot + 0.8, SERIES[k % len(SERIES)]
            self.axes.text(k * slot, top / 2, name, size=FONT, color=INK, va="center")
            cells = ((i, j) for i, part in enumerate(parts) for j in range(part))
            boxes = [_corners(left + j, top + i) for i, j in cells]
            look: dict[str, Any] = {"facecolor": tint(colour, 0.25), "edgecolor": colour}
            self.axes.add_collection(PolyCollection(boxes, linewidth=1.2, **look), autolim=False)
            size = min(FONT, side * 60)
            for i, part in enumerate(parts):
                at = (left - 0.45, top + i + 0.5)
                self.axes.text(*at, str(part), size=size, color=GREY, **CENTRED)
            if not parts:
                self.axes.text(k * slot, top + 0.5, "none", size=FONT, color=GREY, style="italic")
        listed = "; ".join(f"{name}: {in_words(parts)}" for name, parts in partitions.items())
        self.description = f"Young diagrams, by the lengths of their rows. {listed}."


class SelectionDiagram(BoxDiagram):
    """The diagram of a selection, which fills box by box as the vectors are examined."""

    def show(self, result: Indices, judged: int | None = None) -> None:
        """Lay out the whole diagram, and reveal all of it.

        Or lay out only so many `judged` vectors, and ask about the next. `choices` then has two
        corners of the box for "keep", and of that for "reject".
        """
        self.clear()
        self._result, side = result, result.side
        self.caption(f"Young diagram of the {side.word('Kronecker')} indices")
        across, down = max(result.indices, default=0) + 1, len(result.order)
        if judged is None:
            unit = self._fit(across + 0.9, down, 0.72, (0.95, 0.4))
        else:  # The scale must not tell how long the rows will grow.
            across = result.examined[judged].power + 1
            unit = self._fit(max(across, 3), down, 0.72, (0.95, 0.4), 2 * _CHOICE)
        size = min(FONT + 2.5, unit * 21)
        text = self.axes.text
        for row, channel in enumerate(result.order):
            name = f"{side.word('input')} {channel + 1}"
            text(-0.12, row + 0.5, name, size=min(FONT, unit * 50), ha="right", va="center")
        below = down + 0.2 / unit
        text(-0.12, below, "rank gain", size=FONT, color=GREY, ha="right", va="center")
        self._cells: list[list[Artist]] = []
        self._ghosts: list[Artist] = []
        for label in result.examined[:judged]:
            row = result.order.index(label.input)
            kept = label.power < result.indices[label.input]
            fill, edge, dashes = (tint(BLUE, 0.2), BLUE, "-") if kept else ("none", GREY, ":")
            box = self._add_box(label.power, row, fc=fill, ec=edge, ls=dashes, lw=1.3)
            cell: list[Artist] = [box]
            if size >= 6:
                name, at = self._name(label), (label.power + 0.5, row + 0.5)
                cell.append(text(*at, name, size=size, color=INK if kept else GREY, **CENTRED))
            if not kept:
                corner = (label.power + 0.8, row + 0.21)
                cell.append(text(*corner, "✗", size=size * 0.8, color=RED, **CENTRED))
                index = unicode(f"{'ν' if side.is_left else 'κ'}_{label.input + 1} = {label.power}")
                beside = (label.power + 1.15, row + 0.5)
                cell.append(text(*beside, index, size=max(size - 2, 6), va="center"))
            else:
                ghost = self._add_box(label.power, row, color=tint(INK, 0.05), linewidth=0)
                self._ghosts.append(self.moving(ghost))
            self._cells.append([self.moving(artist) for artist in cell])
        self._gains = [
            self.moving(text(k + 0.5, below, "", size=max(size - 1, 6), color=BLUE, **CENTRED))
            for k in range(across)
        ]
        self._cursor = Rectangle((0, 0), 1, 1, fill=False, ec=ORANGE, lw=3, clip_on=False)
        self.add_moving(self.axes, self._cursor)
        self.choices: dict[str, tuple[complex, complex]] = {}
        self._asked = "" if judged is None else self._ask(result.examined[judged], unit, size)
        self.reveal(len(self._cells))
        self._cursor.set_visible(False)

    def _name(self, label: Label) -> str:
        return unicode(str(symbol(label, self._result.side))).replace(" ", "")

    def _ask(self, label: Label, side: float, size: float) -> str:
        """Draw a vector in question, with the two answers beside it. Gives its name."""
        row, axes, name = self._result.order.index(label.input), self.axes, self._name(label)
        self._add_box(label.power, row, fc=tint(ORANGE, 0.15), ec=ORANGE, ls="--", lw=2)
        shown = f"{name}?" if size >= 8 else "?"
        axes.text(label.power + 0.5, row + 0.5, shown, size=max(size - 1, 6), **CENTRED)
        width, height = _CHOICE / side, min(0.36 / side, 0.92)
        for k, (choice, colour) in enumerate({"keep": BLUE, "reject": RED}.items()):
            x, y = label.power + 1 + (k + 0.08) * width, row + 0.5 - height / 2
            axes.add_artist(Rectangle((x, y), 0.9 * width, height, fc="white", ec=colour))
            axes.text(x + 0.45 * width, row + 0.5, choice, size=FONT, color=INK, **CENTRED)
            self.choices[choice] = complex(x, y), complex(x + 0.9 * width, y + height)
        return name

    def reveal(self, count: int, *, outlined: bool = True) -> None:
        """Show the first `count` vectors, with the latest framed and those to come `outlined`."""
        result = self._result
        for ghost in self._ghosts:
            ghost.set_visible(outlined)
        for k, cell in enumerate(self._cells):
            for artist in cell:
                artist.set_visible(k < count)
        seen = result.examined[:count]
        kept = [label for label in seen if label.power < result.indices[label.input]]
        for power, label in enumerate(self._gains):
            gain = sum(other.power == power for other in kept)
            label.set_text(f"+{gain}" if gain else "")
        self._cursor.set_visible(bool(seen) and not (self._asked and count == len(self._cells)))
        if seen:
            self._cursor.set_xy((seen[-1].power, result.order.index(seen[-1].input)))
        lengths = in_words(sum(label.input == j for label in kept) for j in result.order)
        self.description = f"Young diagram. So far its rows have {lengths} boxes."
        if self._asked:
            self.description += f" The next to be judged is {self._asked}."
