"""The lattice of a system's subspaces, with its zeros and indices on the edges.

Each of the nine parts has its own direction, so the edges that add one part are parallel, and the
picture turned upside down is that of the dual system. It stands upright on paper, and lies on its
side on a screen, which is wider than tall.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import cache
from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle, FancyBboxPatch
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from ..core.algebra.errors import counted, in_words
from ..core.algebra.roots import Roots
from ..core.systems.geometry import CORANGE, INFINITE, KERNEL, ZEROS
from ..interchange.printer import Printer
from ..interchange.writing import written_roots
from ..numerics.arrays import Floats
from ..worked.geometry.lattice import EDGES, NODES, PARTS, Edge, Node, parts_of
from ..worked.geometry.ninefold import Ninefold
from .drawing import Drawing
from .light_axes import FONT
from .notation import unicode
from .palette import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, tint

KINDS = {**ZEROS, "infinite": (INFINITE,), "kernel": (KERNEL,), "corange": (CORANGE,)}
"""What can be lit, and the parts that it lives on."""

COLOURS = (PURPLE, ORANGE, BLUE, RED, ORANGE, GREEN, BLUE, GREEN, SKY)
CENTRED_LINE: dict[str, Any] = {"ha": "center", "va": "center_baseline"}

_PILL, _CHIP = 0.29, 0.092
_KEY = "Xᵣ reachable, Xᵤ unobservable.\nDimensions are in the nodes.\nA dotted edge adds nothing."
# Four edges of the central cube cross in pairs, so their numbers stand off the middle.
_OFF_CENTRE: dict[tuple[Node, Node], float] = {
    ((3, 1, 0), (3, 1, 1)): 0.38,
    ((2, 2, 0), (3, 2, 0)): 0.62,
    ((2, 1, 1), (3, 1, 1)): 0.38,
    ((2, 2, 0), (2, 2, 1)): 0.62,
}


_CAPTIONS = (
    "unreachable and\nunobservable",
    "unreachable,\ninvariant zeros",
    "unobservable,\ninvariant zeros",
    "transmission zeros",
    "unreachable,\nnot invariant zeros",
    "co-range indices",
    "unobservable,\nnot invariant zeros",
    "kernel indices",
    "zeros at infinity",
)


class _Callout(NamedTuple):
    """The lower node of the edge that a part's caption stands by, and its offset in inches."""

    node: Node
    offset: tuple[float, float]
    room: int
    lines: int = 1
    centred: bool = False


class Layout(NamedTuple):
    """Where things lie, in inches, as x + jy. A part adds its rise `along`, and steps `across`."""

    size: tuple[float, float]
    origin: complex
    along: complex
    across: complex
    rises: tuple[float, ...]
    key: complex
    callouts: tuple[_Callout, ...]

    def place(self, node: Node) -> Floats:
        """The middle of a node."""
        at = self.origin + sum(
            self.along * self.rises[k] + self.across * (PARTS[k].row - PARTS[k].column)
            for k in parts_of(node)
        )
        return np.array([at.real, at.imag])

    def middle(self, edge: Edge) -> Floats:
        """The place for the number of an edge."""
        share = _OFF_CENTRE.get((edge.lower, edge.upper), 0.5)
        return self.place(edge.lower) * (1 - share) + self.place(edge.upper) * share


UPRIGHT = Layout(
    size=(7.2, 7.2),
    origin=3.6 + 0.42j,
    along=1j,
    across=0.86,
    rises=(0.8, 0.66, 0.66, 0.98, 0.64, 0.66, 0.64, 0.66, 0.8),
    key=0.08 + 6.88j,
    callouts=(
        _Callout((2, 0, 0), (-0.3, -0.32), 12),
        _Callout((3, 2, 2), (1.1, 0.18), 19),
        _Callout((1, 0, 0), (-0.62, -0.3), 22),
        _Callout((3, 1, 0), (-0.3, -0.02), 14, lines=2),
        _Callout((3, 3, 2), (0.62, 0.2), 22),
        _Callout((3, 3, 1), (-0.62, 0.2), 22),
        _Callout((0, 0, 0), (0.62, -0.1), 22),
        _Callout((1, 0, 0), (0.62, -0.2), 22),
        _Callout((1, 1, 0), (0.3, -0.32), 17),
    ),
)
SIDEWAYS = Layout(
    size=(11.5, 4.0),
    origin=0.42 + 1.98j,
    along=1,
    across=-0.57j,
    rises=(1.48, 0.84, 0.84, 1.8, 1.27, 0.84, 1.27, 0.84, 1.48),
    key=9.4 + 3.92j,
    callouts=(
        _Callout((2, 0, 0), (-0.45, 0.38), 22),
        _Callout((3, 2, 2), (0.12, -1.1), 19),
        _Callout((1, 0, 0), (-0.3, 0.62), 16),
        _Callout((3, 1, 0), (0, 0.56), 26, centred=True),
        _Callout((3, 3, 2), (0.3, -0.5), 14, centred=True),
        _Callout((3, 3, 1), (0.3, 0.55), 18),
        _Callout((0, 0, 0), (-0.12, -0.5), 14, centred=True),
        _Callout((1, 0, 0), (-0.1, -1.02), 18),
        _Callout((1, 1, 0), (-0.12, -0.55), 17),
    ),
)


def symbol(name: str) -> str:
    """The name of a subspace, for a figure."""
    return unicode(name).replace("_r", "ᵣ").replace("_u", "ᵤ")


@cache
def _face(node: Node) -> tuple[str, FontProperties, float]:
    """A node's label, its font and its width in inches. The eight named ones are larger."""
    named = " " not in NODES[node]
    font = FontProperties(family="DejaVu Serif", style="italic", size=FONT + (3 if named else -1))
    label = symbol(NODES[node])
    return label, font, text_to_path.get_text_width_height_descent(label, font, False)[0] / 72


def _pill(x: float, y: float, width: float, height: float = _PILL) -> FancyBboxPatch:
    corner = (x - width / 2, y - height / 2)
    return FancyBboxPatch(corner, width, height, f"round,pad=0,rounding_size={height / 2}")


def _pill_width(node: Node) -> float:
    return max(_face(node)[2], 0.2) + 0.47


def _contents(result: Ninefold, part: int, callout: _Callout) -> str:
    """What lives on a part. A list that has no room is cut short, or else only counted."""
    lists = {
        CORANGE: (result.corange_indices, "index ", "indices "),
        KERNEL: (result.kernel_indices, "index ", "indices "),
        INFINITE: (result.infinite_zero_orders, "order ", "orders "),
    }
    numbers, one, many = lists.get(part, (_listed(result.spectra[part]), "", ""))
    items = [*map(str, numbers)]
    room, most = callout.room, callout.lines
    for count in range(len(items), 0, -1):
        kept = items[:count] + ["…"] * (count < len(items))
        text = (many if items[1:] else one) + ", ".join(item.replace(" ", "\xa0") for item in kept)
        lines = wrap(text, room, break_long_words=False)
        if len(lines) <= most and max(map(len, lines)) <= room:
            return "\n".join(lines)
    return counted(result.dimensions[part], "root") if items else "none"


def _listed(roots: Roots) -> list[str]:
    entries = (text + f" ×{times}" * (times > 1) for text, times in written_roots(roots, Printer()))
    return [entry.replace("-", "−").replace("≈ ", "≈").replace(" ± ", "±") for entry in entries]


class LatticeDiagram(Drawing):
    """Subspaces at the nodes with their dimensions. Edges of empty parts are faded."""

    def __init__(self, layout: Layout = UPRIGHT, hint: str = "") -> None:
        super().__init__(*layout.size)
        self.layout, (width, height) = layout, layout.size
        self.axes = self.add_axes(0, 0, 0, 0, bare=True)
        self.axes.set(xlim=(0, width), ylim=(0, height))
        self.caption("The lattice of subspaces")
        key = layout.key
        self.axes.text(key.real, key.imag, _KEY + hint, size=FONT - 1.5, color=GREY, va="top")
        self._sizes = self._nodes()
        self._make_chips()
        self._cursor = self.add_moving(self.axes, _pill(0, 0, 1, _PILL + 0.1))
        self._cursor.set(fill=False, edgecolor=INK, linewidth=2.2)
        self._lasting = {*self.axes.get_children()}

    def show(self, result: Ninefold, lit: Collection[int] = ()) -> None:
        """Draw a result on the nodes, which stay, with the edges of some parts lit."""
        for artist in {*self.axes.get_children()} - self._lasting:
            artist.remove()
        self.invalidate()
        self.point_at(None)
        self._edges(result.dimensions, lit)
        for node, text in self._sizes.items():
            size = str(_dimension(result.dimensions, node))
            text.set(text=size, size=FONT - len(size))
        self._chips(result.dimensions, lit)
        for part, callout in enumerate(self.layout.callouts):
            values = _contents(result, part, callout)
            self._callout(part, values, result.dimensions[part], part in lit)
        named = (node for node, name in NODES.items() if " " not in name and name != "0")
        sizes = (f"{symbol(NODES[n])} {_dimension(result.dimensions, n)}" for n in named)
        self.description = f"Lattice of subspaces, with dimensions: {', '.join(sizes)}."
        if lit:
            self.description += f" Lit: {in_words(unicode(f'X_{k + 1}') for k in sorted(lit))}."

    def point_at(self, name: str | None) -> None:
        """Frame the node with this formula, or none."""
        self._cursor.set_visible(name in NODES.values())
        for node in (node for node in NODES if NODES[node] == name):
            x, y = self.layout.place(node)
            frame = _pill(x, y, _pill_width(node) + 0.1, _PILL + 0.1)
            self._cursor.set_bounds(*frame.get_bbox().bounds)

    def _lines(self, edges: list[Edge], strength: float, width: float, **look: Any) -> None:
        segments = [[*map(self.layout.place, edge[:2])] for edge in edges]
        look.setdefault("colors", [tint(COLOURS[edge.part], strength) for edge in edges])
        lines = LineCollection(segments, linewidths=width, zorder=1, capstyle="round", **look)
        self.axes.add_collection(lines, autolim=False)

    def _edges(self, dimensions: tuple[int, ...], lit: Collection[int]) -> None:
        empty = [edge for edge in EDGES if not dimensions[edge.part]]
        full = [edge for edge in EDGES if dimensions[edge.part]]
        bright = [edge for edge in full if edge.part in lit]
        self._lines([edge for edge in empty if edge.part in lit], 0.1, 9)
        self._lines(bright, 0.25, 11)
        self._lines(empty, 1, 1.1, colors=tint(INK, 0.3), linestyles=[(0, (0.1, 2.6))])
        self._lines([edge for edge in full if edge.part not in lit], 0.65 if lit else 1, 1.7)
        self._lines(bright, 1, 3.4)

    def _nodes(self) -> dict[Node, Text]:
        """Draw the nodes, and give the place in each for its dimension."""
        shapes, sizes = [], {}
        for node, name in NODES.items():
            (x, y), (label, font, _) = self.layout.place(node), _face(node)
            named, width = " " not in name, _pill_width(node)
            ink = INK if named else GREY
            pill = _pill(x, y, width, _PILL + 0.04 * named)
            pill.set(facecolor="white", edgecolor=tint(INK, 1 if named else 0.3))
            pill.set_linewidth(1.3 if named else 0.9)
            end = x + width / 2 - _PILL / 2 - 0.02 * named
            badge = Circle((end, y), 0.112 + 0.014 * named, linewidth=0)
            badge.set_facecolor(tint(INK, 1 if named else 0.1))
            shapes += [pill, badge]
            self.axes.text(x - 0.115, y - 0.055, label, font=font, color=ink, ha="center")
            look: dict[str, Any] = {"color": "white", "weight": "bold"} if named else {"color": INK}
            sizes[node] = self.axes.text(end, y, "", **look, **CENTRED_LINE)
        patches = PatchCollection(shapes, match_original=True, zorder=2)
        self.axes.add_collection(patches, autolim=False)
        return sizes

    def _make_chips(self) -> None:
        """A ring on every edge, with the number of its part."""
        middles = [self.layout.middle(edge) for edge in EDGES]
        rings = [Circle((x, y), _CHIP) for x, y in middles]
        self._rings = PatchCollection(rings, lw=1.2, zorder=2.5)
        self.axes.add_collection(self._rings, autolim=False)
        self._numbers = [
            self.axes.text(x, y, str(edge.part + 1), size=FONT - 2, color=INK, **CENTRED_LINE)
            for edge, (x, y) in zip(EDGES, middles, strict=True)
        ]

    def _chips(self, dimensions: tuple[int, ...], lit: Collection[int]) -> None:
        """Show the rings of the edges that are not empty."""
        rims = [COLOURS[k] if size else "none" for k, size in enumerate(dimensions)]
        fills = [c if c == "none" else tint(c, 0.4 * (k in lit)) for k, c in enumerate(rims)]
        self._rings.set(ec=[rims[e.part] for e in EDGES], fc=[fills[e.part] for e in EDGES])
        for edge, number in zip(EDGES, self._numbers, strict=True):
            number.set_visible(bool(dimensions[edge.part]))

    def _callout(self, part: int, values: str, dimension: int, lit: bool) -> None:
        node, offset, *_, centred = self.layout.callouts[part]
        start = self.layout.middle(next(e for e in EDGES if (e.lower, e.part) == (node, part)))
        (x, y), right = start + offset, offset[0] > 0
        ink, colour = (INK, COLOURS[part]) if dimension else (tint(INK, 0.5), tint(INK, 0.3))
        if dimension:
            end = (x - 0.06 if right else x + 0.06, y)
            if centred:
                end = (x, y - 0.3 if offset[1] > 0 else y + 0.14)
            self.axes.plot(*zip(start, end, strict=True), color=colour, linewidth=0.7, zorder=0.5)
        aligned = "center" if centred else "left" if right else "right"
        side: dict[str, Any] = {"ha": aligned, "linespacing": 1.1}
        weight = "bold" if dimension else "normal"
        text = self.axes.text(x, y - 0.055, values, size=FONT + 1, color=ink, weight=weight, **side)
        if lit:
            text.set_bbox({"boxstyle": "round,pad=0.2", "color": tint(COLOURS[part], 0.22)})
        caption = f"{unicode(f'X_{part + 1}')}: {_CAPTIONS[part]}"
        ink = GREY if dimension else ink
        self.axes.text(x, y - 0.14, caption, size=FONT - 1.5, color=ink, va="top", **side)


def _dimension(dimensions: tuple[int, ...], node: Node) -> int:
    return sum(dimensions[k] for k in parts_of(node))
