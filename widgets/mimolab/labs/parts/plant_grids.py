"""The cells of an editor: one grid or the four of a model, and the typeset reading beside them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.algebra.matrix import Matrix
from ...core.systems.state_space import StateSpace
from ...interchange.raw_plant import RawPlant
from ...views import markup
from ...worked.polynomial_system import PolynomialSystem
from .boxes import Maths, looks, row, set_class, set_visible, stack, styled
from .controls import Control, Counter, switch
from .grid import MOST_CELLS_A_SIDE, Grid, subscripted
from .guard import Guard
from .plant_forms import Plant, named_raw, typed_model

_LINE = 112  # The characters of the cells' font that fit across a lab.
_SIDES = {
    "A": ("states", "states"),
    "B": ("states", "inputs"),
    "C": ("outputs", "states"),
    "D": ("outputs", "inputs"),
}
_EQUATIONS = "One equation a line. Inputs u1, u2, …; outputs y1, y2, …; write y1'' or y1[k+2]."
_LEAST_ROOM = 12


def _width(G: Matrix) -> float:
    """About how many characters a named matrix takes, once its fractions are stacked."""
    return 8 + 0.7 * max(map(len, str(G).split(";")))


class Reading(Maths):
    """The plant called `name`. With `factor` off, polynomials stay expanded."""

    def __init__(self, name: str, *, factor: bool) -> None:
        super().__init__(**looks(Maths, "ml-text", "ml-reading"))
        self._name, self._factor = subscripted(name), factor

    def show(self, plant: Plant, room: int | None, *, equations: bool) -> None:
        """A model of plain numbers needs no echo, and has `room` for its transfer matrix."""
        hint = f'<p class="ml-note">{_EQUATIONS}</p>' * equations
        shown = self._values(plant, room)
        self.value = hint + markup.values(shown, self._factor) if shown else ""
        set_class(self, "ml-optional", room is not None)

    def _values(self, plant: Plant, room: int | None) -> Mapping[str, object]:
        if isinstance(plant, PolynomialSystem):
            return plant.matrices
        label = f"{self._name}({plant.variable})"
        if isinstance(plant, StateSpace) and room is not None:
            fits = room > _LEAST_ROOM and _width(G := plant.transfer_matrix()) < room
            return {label: G} if fits else {}
        return {self._name if isinstance(plant, Matrix) and plant.is_constant else label: plant}


class PlantGrids(Control):
    """The `grid` called `name`, or the `grids` A, B, C and D, with the tools that shape them.

    This only holds text; `Editor` reads it. A lab may put grids of its own `beside` the plant's.
    """

    def __init__(self, guard: Guard, name: str, models: bool) -> None:
        super().__init__(guard, "ml-editor")
        self.name, self.grid = name, self._own(Grid(guard, name))
        self.grids: dict[str, Grid] = {}
        self.beside: list[Grid] = []
        self.as_text = switch("Type or paste as text")
        self.discrete = guard.watch(switch("Discrete time"), self._edited)
        nouns = ("states", "outputs", "inputs") if models else ("rows", "columns")
        self.counters = {noun: Counter(guard, noun, most=MOST_CELLS_A_SIDE) for noun in nouns}
        for counter in self.counters.values():
            counter.on_change = self._resize
        self.reading = Reading(name, factor=models)
        self._shown, self._pile, self._four_grids = styled(row(), "ml-grids"), stack(), False
        self._given: StateSpace | RawPlant | None = None  # As a grid's `given`, for the four.

    @property
    def _active(self) -> list[Grid]:
        return list(self.grids.values()) if self._four_grids else [self.grid]

    @property
    def is_wide(self) -> bool:
        """Whether the grids need more than half a line."""
        return self._room < _LINE / 2 - 8

    @property
    def _room(self) -> int:
        """The characters that are left on the line of the grids."""
        return _LINE - sum(grid.width for grid in (*self._active, *self.beside))

    @property
    def _typed(self) -> Any:
        if not self._four_grids:
            return self.grid.value
        cells = {name: grid.value for name, grid in self.grids.items()}
        return {**cells, "discrete": self.discrete.value}

    @property
    def _source(self) -> Any:
        """The thing that the editor was given, or else what has been typed."""
        if self._four_grids:
            return self._given or named_raw(self._typed)
        return self.grid.value if self.grid.given is None else self.grid.given

    def _own(self, grid: Grid) -> Grid:
        grid.on_change, grid.on_plant = self._edited, self._pasted
        return grid

    def _fill_model(self, source: StateSpace | RawPlant) -> None:
        self.grids = self.grids or {name: self._own(Grid(self.guard, name)) for name in _SIDES}
        self._given = source
        raw = typed_model(source) if isinstance(source, StateSpace) else source
        for name, grid in self.grids.items():
            grid.fill(raw.tables[name])
        self.discrete.value = raw.variable == "z"

    def _arrange(self) -> None:
        """Show the grids of the present form, and the tools that apply to them."""
        self.as_text.value = any(grid.as_text for grid in self._active)
        sizes = dict(zip([*self.counters][-2:], self.grid.shape, strict=True))
        if self._four_grids:
            sizes = {
                noun: size
                for name, grid in self.grids.items()
                for noun, size in zip(_SIDES[name], grid.shape, strict=True)
            }
        for noun, counter in self.counters.items():
            counter.value = sizes.get(noun, 1)
            set_visible(counter, noun in sizes and not self.as_text.value)
        set_visible(self.discrete, self._four_grids)
        grids = self._active
        short = self._four_grids and 2 * sizes["outputs"] < sizes["states"]
        crowded = short and self._room < 30
        self._pile.children = grids[2:] if crowded else ()  # C goes above D.
        grids = [*grids[:2], self._pile] if crowded else grids
        self._shown.children = [*grids, *self.beside, self.reading]

    def _resize(self) -> None:
        for grid in self._active:
            nouns = _SIDES[grid.name] if self._four_grids else [*self.counters][-2:]
            grid.resize(*(self.counters[noun].value for noun in nouns))
        self._edited()

    def _edited(self) -> None:
        self._given = None
        self._arrange()
        self.changed()

    def _pasted(self, text: str) -> None:
        """Take up a whole plant that was pasted into one cell."""
        raise NotImplementedError
