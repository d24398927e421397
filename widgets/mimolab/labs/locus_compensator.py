"""Building the compensator of the Root locus lab: starters, and poles and zeros to add and drag."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import ipywidgets as w
import numpy as np
from matplotlib.axes import Axes

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number, Poly, irreducible_factors, number, real_factor
from ..core.algebra.rational import RationalFunction
from ..core.algebra.region import root_values
from ..core.systems.state_space import StateSpace
from ..interchange.printer import Printer
from ..views.plane import about_root
from ..views.signal_labels import names
from .parts.boxes import make, row, set_visible, styled
from .parts.controls import Control, menu
from .parts.gestures import Drag, Handle
from .parts.grid import Grid
from .parts.guard import Guard

Kind: TypeAlias = Literal["zero", "pole"]
Cell: TypeAlias = tuple[int, int]

_KINDS: tuple[Kind, Kind] = ("zero", "pole")
STARTERS = {
    "P": "A plain gain",
    "PI": "An integrator, with a slow zero: no steady error",
    "PD": "A zero for damping, with a fast pole that keeps it proper",
    "Lead": "A zero, and a pole four times as fast",
}
_SPEEDS = {"PD": (1.5, 15), "Lead": (1.5, 6)}  # Of the zero and the pole, beside the plant's own.


def _factor(root: complex, digits: int = 12) -> Poly:
    return real_factor(*(number(float(f"{x:.{digits}g}")) for x in (root.real, root.imag)))


def _upper_roots(p: Poly) -> list[complex]:
    return sorted((z for z in root_values(p) if z.imag >= 0), key=lambda z: (z.real, z.imag))


class Section(NamedTuple):
    """One entry of H, as a `gain` and monic factors. A pole and a zero may coincide here."""

    gain: Number
    factors: dict[Kind, list[Poly]]

    @staticmethod
    def of(entry: RationalFunction) -> Section:
        """Factor an entry."""
        sides = zip(_KINDS, (entry.num, entry.den), strict=True)
        factors = {k: [f for f, n in irreducible_factors(p) for _ in range(n)] for k, p in sides}
        return Section(entry.num.leading_coefficient() / entry.den.leading_coefficient(), factors)

    @property
    def excess(self) -> int:
        """How many more poles than zeros it has."""
        zeros, poles = (sum(f.degree() for f in self.factors[kind]) for kind in _KINDS)
        return int(poles - zeros)

    def roots(self, kind: Kind) -> list[complex]:
        """Each real root, and the upper of each pair."""
        return [z for factor in self.factors[kind] for z in _upper_roots(factor)]

    def added(self, kind: Kind, root: complex) -> Section:
        """With one more root or pair."""
        return self._replace(factors=self.factors | {kind: [*self.factors[kind], _factor(root)]})

    def changed(self, kind: Kind, index: int, root: complex | None) -> Section:
        """With one of the `roots` moved, or for None removed. Others of its factor are rounded."""
        factors = []
        for factor in self.factors[kind]:
            own = _upper_roots(factor)
            if 0 <= index < len(own):
                parts = [_factor(z, 6) for z in own]
                parts[index : index + 1] = [] if root is None else [_factor(root)]
                factors += parts
            else:
                factors.append(factor)
            index -= len(own)
        return self._replace(factors=self.factors | {kind: factors})

    def written(self, variable: str) -> str:
        """As a learner would type it."""
        printer = Printer(variable, decimals=True)

        def bracketed(factor: Poly) -> str:
            text = printer.expanded(factor).replace(" ", "")
            return text if text == variable else f"({text})"

        top, bottom = ([*map(bracketed, self.factors[kind])] for kind in _KINDS)
        gain = printer.number(self.gain)
        gain = f"({gain})" if "/" in gain and top + bottom else gain
        above = {"1": "", "-1": "-"}.get(gain, gain) + _joined(top) if top else gain
        below = _joined(bottom) if len(bottom) == 1 else f"({_joined(bottom)})"
        return f"{above}/{below}" if bottom else above


def _joined(factors: list[str]) -> str:
    return "".join(" " * (k > 0 and len(text) == 1) + text for k, text in enumerate(factors))


def _rates(poles: list[complex], discrete: bool) -> tuple[float, float]:
    """The slowest speed of some modes and a typical one, leaving out those at rest."""
    rates = [abs(cmath.log(z)) for z in poles if z] if discrete else [*map(abs, poles)]
    rates = [min(x, 0.5) if discrete else x for x in rates if x] or [0.3 if discrete else 1]
    return min(rates), float(np.exp(np.log(rates).mean()))


class CompensatorTools(Control):
    """Tools that rewrite the grid of H. A loop is a nonzero entry; they act on one or on all."""

    def __init__(self, guard: Guard, grid: Grid, pair: Callable[[], object]) -> None:
        super().__init__(guard, "ml-row", "ml-tools")
        self._grid, self._plant = grid, StateSpace(0, 0)
        self._sections: dict[Cell, Section] = {}
        self._written: dict[str, Section] = {}  # Text that was made here keeps its order of roots.
        self.on_choice: Callable[[], object] = lambda: None
        self.on_drag: Callable[[Drag], object] = lambda drag: None
        self.loop = guard.watch(menu("Loop", {"All": ()}), self._chosen)
        self.buttons = {
            n: guard.button(n, partial(self.start, n), tip) for n, tip in STARTERS.items()
        }
        for pair_of in (False, True):
            for kind in _KINDS[::-1]:
                label = f"+ {kind}" + " pair" * pair_of
                self.buttons[label] = guard.button(label, partial(self.add, kind, pair=pair_of))
        removal = styled(menu("Remove a pole or a zero", {}), "ml-unlabelled")
        self.removal = guard.watch(removal, self._removed)
        self.pairing = guard.button("Suggested pairing", pair, "Wire H by the relative gains")
        starters, adders = ([*self.buttons.values()][part] for part in (slice(4), slice(4, 8)))
        groups = [styled(row(*group), "ml-bar") for group in (starters, adders)]
        label = make(w.Label, value="Build H")
        self.children = [label, self.loop, *groups, self.removal, self.pairing]

    def fit(self, plant: StateSpace, H: Matrix) -> None:
        """Take up the plant, and what the grid holds."""
        self._plant, (outputs, inputs), texts = plant, plant.shape, self._texts(H)
        self._sections = {
            (i, j): self._written.get(texts[i][j]) or Section.of(entry)
            for i, entries in enumerate(H.tolist())
            for j, entry in enumerate(entries)
            if entry
        }
        y, u, chosen = names("y", outputs), names("u", inputs), self.loop.value
        loops = [(f"{y[j]} → {u[i]}", (i, j)) for i, j in self._sections]
        if (options := (("All", ()), *loops)) != self.loop.options:
            self.loop.options = options
            self.loop.value = chosen if chosen in self._sections else ()
        set_visible(self.loop, len(loops) > 1)
        set_visible(self.pairing, max(plant.shape) > 1)
        self._offer_removals()

    @property
    def zeros(self) -> list[complex]:
        """The distinct zeros of all entries."""
        upper = {z for section in self._sections.values() for z in section.roots("zero")}
        return [*upper, *(z.conjugate() for z in upper if z.imag)]

    def start(self, name: str) -> None:
        """Replace the chosen loops by one of the `STARTERS`. Each keeps its gain."""
        for cell in self._chosen_cells():
            slowest, typical = self._speeds(cell)
            section = Section(self._sections[cell].gain, {"zero": [], "pole": []})
            if name != "P":
                zero, pole = (
                    (slowest / 2, 0) if name == "PI" else (typical * x for x in _SPEEDS[name])
                )
                section = section.added("zero", self._place(zero)).added("pole", self._place(pole))
            self._sections[cell] = section
        self._write()
        self.changed()

    def add(self, kind: Kind, *, pair: bool = False) -> None:
        """Give the chosen loops one more root or pair. A zero brings any poles that it needs."""
        for cell in self._chosen_cells():
            section, rate = self._sections[cell], self._speeds(cell)[1]
            rate *= (2.5 if kind == "pole" else 1.3) * 1.4 ** len(section.roots(kind))
            section = section.added(kind, self._place(rate * (0.7 - 0.7j if pair else 1)))
            while section.excess < 0:
                section = section.added("pole", self._place(rate * (3 - section.excess)))
            self._sections[cell] = section
        self._write()
        self.changed()

    def rewire(self, wiring: Matrix) -> None:
        """Take the pattern and the signs of a constant H. Each output keeps its compensator."""
        own = {j: section for (_, j), section in reversed(self._sections.items())}
        plain = Section(Number(1), {"zero": [], "pole": []})
        self._sections = {
            (i, j): own.get(j, plain)._replace(gain=abs(own.get(j, plain).gain) * sign.num[0])
            for i, signs in enumerate(wiring.tolist())
            for j, sign in enumerate(signs)
            if sign
        }
        self._grid.value = Matrix.zeros(*wiring.shape)
        self.loop.value = ()
        self._write()
        self.changed()

    def handles(self, axes: Axes) -> Iterator[Handle]:
        """One for each root of the chosen loops. Loops that share a root share its handle."""
        for name, (kind, index, root, cells) in self._roots().items():
            text = f"{name}: {about_root(root, self._plant.variable)}"
            action = partial(self._dragged, kind, index, root, cells)
            yield Handle(name, axes, root, text, action, "plane" if root.imag else "x")

    @property
    def _cells(self) -> list[Cell]:
        return [self.loop.value] if self.loop.value else [*self._sections]

    def _roots(self) -> dict[str, tuple[Kind, int, complex, list[Cell]]]:
        shared: dict[tuple[Kind, int, complex], list[Cell]] = {}
        for cell in self._cells:
            for kind in _KINDS:
                for index, root in enumerate(self._sections[cell].roots(kind)):
                    shared.setdefault((kind, index, complex(root)), []).append(cell)
        loops = {cell: f", {label}" for label, cell in self.loop.options[1:]}
        named = {}
        for (kind, index, root), cells in shared.items():
            whose = loops[cells[0]] if len(cells) < len(loops) else ""
            named[f"{kind.capitalize()} {index + 1} of H{whose}"] = kind, index, root, cells
        return named

    def _chosen_cells(self) -> list[Cell]:
        self.fit(self._plant, self._grid.read())
        if not self._sections:
            raise InputError("every entry is 0, so there is no loop to work on", name="H")
        return self._cells

    def _speeds(self, cell: Cell) -> tuple[float, float]:
        """Those of the plant's path that the loop closes, or if it has none, of the whole plant."""
        path = self._plant.transfer_matrix()[cell[1], cell[0]].den if self.loop.value else Poly([1])
        return _rates(root_values(path) or [*self._plant.eigenvalues], self._plant.discrete)

    def _place(self, rate: complex) -> complex:
        """A short number near the root of this speed, which cancels no pole of the plant."""
        discrete = self._plant.discrete
        offset = complex(1 - cmath.exp(-rate) if discrete else rate)
        x, y = (float(f"{part:.2g}") for part in (offset.real, offset.imag))
        root = complex(discrete - x, abs(y))
        taken = rate and any(cmath.isclose(root, z) for z in self._plant.eigenvalues)
        return self._place(rate * 0.8) if taken else root

    def _texts(self, H: Matrix) -> list[list[str]]:
        if self._grid.as_text:
            return [[repr(entry) for entry in entries] for entries in H.tolist()]
        return [[*texts] for texts in self._grid.value]

    def _write(self, cells: list[Cell] | None = None) -> None:
        texts = self._texts(self._grid.read())
        for i, j in cells or self._cells:
            texts[i][j] = self._sections[i, j].written(self._plant.variable)
        self._written = {texts[i][j]: section for (i, j), section in self._sections.items()}
        self._grid.value = texts

    def _dragged(
        self, kind: Kind, index: int, root: complex, cells: list[Cell], drag: Drag
    ) -> None:
        # A pair that met the axis would become two real roots, so it waits to be let go.
        height = abs(drag.point.imag) or (0 if drag.done else root.imag)
        for cell in cells:
            section = self._sections[cell].changed(kind, index, complex(drag.point.real, height))
            has_landed = root.imag and not height
            self._sections[cell] = section.added(kind, drag.point) if has_landed else section
        self._write(cells)
        self.on_drag(drag)

    def _chosen(self) -> None:
        self._offer_removals()
        self.on_choice()

    def _offer_removals(self) -> None:
        self.removal.options = (("Remove…", ""), *((name, name) for name in self._roots()))
        self.removal.index = 0
        set_visible(self.removal, len(self.removal.options) > 1)

    def _removed(self) -> None:
        name, self.removal.index = self.removal.value, 0
        self._chosen_cells()
        if name not in self._roots():
            return
        kind, index, _, cells = self._roots()[name]
        left = {cell: self._sections[cell].changed(kind, index, None) for cell in cells}
        if any(section.excess < 0 for section in left.values()):
            raise InputError("H would have more zeros than poles. Remove a zero first")
        self._sections |= left
        self._write(cells)
        self.changed()
