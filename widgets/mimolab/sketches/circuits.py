"""The circuit diagram of a network. Wires of the same name are joined."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from ..core.algebra.errors import InputError, counted
from ..interchange.circuits import Component
from ..views.palette import BLUE, INK, ORANGE, tint
from ..worked.modal.network import Network
from .sheet import INPUT, OUTPUT, Point, Sheet

_MOST_AMPLIFIERS = 24
_WIDTH, _PITCH = 2.75, 0.42
_PREFIXES = dict(zip(range(-12, 10, 3), [*"pnµm", "", *"kMG"], strict=True))


def _value(component: Component) -> str:
    """Such as 4.7 kΩ."""
    rounded = float(f"{component.value:.3g}")
    power = min(max(3 * math.floor(math.log10(rounded) / 3), -12), 9)
    return f"{rounded / 10**power:.3g} {_PREFIXES[power]}{'Ω' if component.kind == 'R' else 'F'}"


def _name(node: str) -> str:
    """The name that a node has in the netlist. An inverted copy has a minus sign."""
    return re.sub(r"(.*)_neg", r"−\1", node)


class _Board:
    """A sheet on which schemdraw places the parts."""

    def __init__(self, network: Network) -> None:
        import schemdraw  # It imports pyplot, which no other sketch needs.

        self.network, self.sheet, self.parts = network, Sheet(), schemdraw.elements
        self.drawing = schemdraw.Drawing(canvas=self.sheet.axes, show=False, color=INK, lw=1.3)

    def _add(self, element: Any, at: Point, scale: float) -> Any:
        return self.drawing.add(element.at(at).scale(scale))

    def _passive(self, component: Component, left: float, right: float, y: float) -> None:
        middle, is_resistor = (left + right) / 2, component.kind == "R"
        half = 0.2 if is_resistor else 0.035
        part = self.parts.Resistor() if is_resistor else self.parts.Capacitor(color=BLUE)
        self._add(part.right().length(0), (middle - half, y), 0.4 if is_resistor else 0.39)
        self.sheet.line((left, y), (middle - half, y))
        self.sheet.line((middle + half, y), (right, y))
        self.sheet.text((middle, y + 0.05), _value(component), "above", size=10)

    def _terminal(self, node: str, at: Point, side: str) -> None:
        network = self.network
        colour = INPUT if node in network.inputs else OUTPUT if node in network.outputs else INK
        self.sheet.disc(at, 0.03, edge=colour)
        self.sheet.text(at, _name(node), side, colour, 11)

    def stage(self, amplifier: Component, x: float, y: float, previous: str | None) -> None:
        """An amplifier with its inputs and its feedback. `previous` ends at (x, y)."""
        sheet, junction = self.sheet, x + 1.35
        feeds, returns = _around(self.network.components, amplifier)
        feeds.sort(key=lambda c: c.start != previous)
        for i, feed in enumerate(feeds):
            self._passive(feed, x + 0.55, junction, y - _PITCH * i)
            if feed.start == previous:
                sheet.line((x - 0.1, y), (x + 0.55, y))
            else:
                self._terminal(feed.start, (x + 0.55, y - _PITCH * i), "left")
        symbol = self.parts.Opamp(sign=False).right().anchor("in1").fill(tint(ORANGE, 0.18))
        placed = self._add(symbol, (junction + 0.28, y), 0.24)
        (plus_x, plus_y), (out_x, out_y) = placed.in2, placed.out
        for sign, height in (("−", y - 0.02), ("+", plus_y + 0.02)):
            sheet.text((plus_x + 0.09, height), sign, size=10).set_zorder(5)
        sheet.line((plus_x, plus_y), (plus_x - 0.12, plus_y))
        self._add(self.parts.Ground().right(), (plus_x - 0.12, plus_y), 0.28)
        right, top = out_x + 0.1, y + _PITCH * len(returns)
        for i, part in enumerate(returns, 1):
            self._passive(part, junction, right, y + _PITCH * i)
        sheet.line((junction, top), (junction, y - _PITCH * max(len(feeds) - 1, 0)))
        sheet.line((junction, y), (plus_x, y))
        sheet.line((out_x, out_y), (right, out_y), (right, top))
        sheet.line((right, y), (x + _WIDTH - 0.1, y))
        for at in ((junction, y), (right, y)):
            sheet.disc(at, 0.02, INK)
        self._terminal(amplifier.end, (x + _WIDTH - 0.1, y), "above")


def _around(
    components: Sequence[Component], amplifier: Component
) -> tuple[list[Component], list[Component]]:
    """The parts that bring other voltages to an amplifier, and those that bring back its own."""
    near = [c for c in components if c.kind != "E" and amplifier.start in (c.start, c.end)]
    returns = [c for c in near if amplifier.end in (c.start, c.end)]
    return [c for c in near if c not in returns], returns


def circuit(network: Network) -> Figure:
    """The circuit of a result of `ml.netlist`. Wires of the same name are joined.

    >>> import mimolab as ml
    >>> circuit(ml.netlist("-2/(s + 1)"))
    <Sketch: a circuit of 3 amplifiers>
    """
    if not isinstance(network, Network):
        raise InputError("give a result of ml.netlist")
    amplifiers = [c for c in network.components if c.kind == "E"]
    if len(amplifiers) > _MOST_AMPLIFIERS:
        raise InputError(f"{len(amplifiers)} amplifiers will not fit on a page: read its `text`")
    board, y = _Board(network), 0.0
    for first in range(0, len(amplifiers), 3):
        row = amplifiers[first : first + 3]
        feeds, returns = zip(*(_around(network.components, a) for a in row), strict=True)
        y -= _PITCH * max(map(len, returns))
        for i, amplifier in enumerate(row):
            board.stage(amplifier, _WIDTH * i, y, row[i - 1].end if i else None)
        y -= max(_PITCH * (max(map(len, feeds)) - 1), 0.5) + 0.5
    board.drawing.draw(show=False)
    board.sheet.axes.set(xlim=(0, 1), ylim=(0, 1), aspect="auto")
    return board.sheet.finished(f"a circuit of {counted(len(amplifiers), 'amplifier')}")
