"""One matrix to type: as a grid of cells, or as a piece of text."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError, located
from ...core.algebra.matrix import Matrix
from ...interchange.raw_plant import Table
from ...interchange.reading import raw_plant
from ...views import markup
from ...views.notation import unicode
from .boxes import Widget, make, set_class, set_visible, styled
from .controls import Control
from .guard import Guard
from .notices import noted
from .plant_choice import alternatives
from .sizes import within_limits

MOST_CELLS_A_SIDE = 10
_PLAIN = re.compile(r"[-−]?\d+([./]\d+)?")
_PASTED = re.compile(r"[\[=\\]|(tf|zpk)\(")


def subscripted(name: str) -> str:
    """A name with its last digit lowered: P1 is shown as P₁."""
    return re.sub(r"(?<=[A-Z])(\d)$", r"_\1", name)


def fits(table: Table) -> bool:
    """Whether a table can be shown as cells."""
    return all(0 < side <= MOST_CELLS_A_SIDE for side in (len(table.rows), table.columns))


class Grid(Control):
    """The matrix called `name`. Its value is a table of text, or the text when shown as text.

    It marks an error that bears its name. A cell that is removed keeps its text for when it
    comes back. What will not fit a grid is shown as text. A whole matrix that is pasted into a
    cell replaces this one, and a model or a choice of plants goes to `on_plant`.
    """

    def __init__(self, guard: Guard, name: str, value: Any = "0") -> None:
        super().__init__(guard, "ml-grid")
        self.name, self.shape, self.as_text = name, (0, 0), False
        self.narrow = name in "ABCDEFH"  # Whether it is expected to hold just numbers.
        self.cells: dict[tuple[int, int], Widget] = {}
        self.width = 0  # Of the cells and their name, in characters.
        self.given: Any = None  # Text cannot hold everything, so this serves until an edit.
        self.notices: list[str] = []  # What the reader said of the last paste.
        self.on_plant: Callable[[str], None] | None = None
        self.text = make(
            w.Textarea,
            "ml-unlabelled",
            "ml-hidden",
            description=f"{unicode(name)} as text",
            placeholder="1/(s+1), 2; 0, s\nor MATLAB, LaTeX, NumPy, SymPy, spreadsheet cells",
        )
        guard.watch(self.text, self._edited)
        self._table = styled(w.GridBox(), "ml-cells")
        self._label = make(
            w.HTML, "ml-name", value=f"<i>{markup.text(unicode(subscripted(name)))}</i> ="
        )
        self.children = [self._label, self._table, self.text]
        with guard.quiet():
            self.value = value

    @property
    def value(self) -> Any:
        """What has been typed."""
        if self.as_text:
            return self.text.value
        rows, columns = map(range, self.shape)
        return [[self.cells[i, j].value for j in columns] for i in rows]

    @value.setter
    def value(self, source: Any) -> None:
        try:
            with located(self.name):
                table = raw_plant(source).table
        except InputError:
            if not isinstance(source, str):
                raise
            self.show_text(source)
        else:
            self.fill(table, source if isinstance(source, Matrix) else None)

    @property
    def is_plain(self) -> bool:
        """Whether every cell holds one number, so that it reads just as it is typed."""
        return not self.as_text and all(_PLAIN.fullmatch(x) for row in self.value for x in row)

    def fill(self, table: Table, given: object = None) -> None:
        """Show some entries, as cells if they fit."""
        if not fits(table):
            self.show_text(table.written())
        else:
            for (i, j), cell in self.cells.items():
                if i >= len(table.rows) or j >= table.columns:
                    cell.value = "0"
            for i, row in enumerate(table.rows):
                for j, entry in enumerate(row):
                    self._cell(i, j).value = str(entry)
            self._show_cells(len(table.rows), table.columns)
        self.given = given

    def show_text(self, text: str, given: object = None) -> None:
        """Show text in place of the cells."""
        self.text.value, self.as_text, self.given = text, True, given
        self._fit_text()
        set_visible(self._table, False)
        set_visible(self.text, True)

    def read(self) -> Matrix:
        """The matrix. An error carries this grid's name."""
        with located(self.name):
            return within_limits(Matrix(self.value) if self.given is None else self.given)

    def resize(self, rows: int, columns: int) -> None:
        """Add or remove cells. New ones hold 0."""
        if not self.as_text and (rows, columns) != self.shape:
            self.given = None
            self._show_cells(rows, columns)

    def mark(self, error: InputError | None) -> None:
        """Frame the cell, the row or the whole matrix that an error speaks of."""
        mine = error is not None and error.name == self.name
        set_class(self.text, "ml-wrong", mine)
        for (i, j), cell in self.cells.items():
            here = error is not None and error.row in (i, None) and error.column in (j, None)
            set_class(cell, "ml-wrong", mine and here)

    def _cell(self, i: int, j: int) -> Widget:
        if (i, j) not in self.cells:
            label = f"{unicode(self.name)}, row {i + 1}, column {j + 1}"
            cell = make(
                w.Text, "ml-unlabelled", value="0", description=label, continuous_update=False
            )
            self.cells[i, j] = self.guard.watch(cell, partial(self._entered, cell))
        return self.cells[i, j]

    def _show_cells(self, rows: int, columns: int) -> None:
        self.shape, self.as_text = (rows, columns), False
        self._table.children = [self._cell(i, j) for i in range(rows) for j in range(columns)]
        self._fit_widths()
        set_visible(self._label, True)
        set_visible(self._table, True)
        set_visible(self.text, False)

    def _fit_text(self) -> None:
        self.text.rows = min(max(self.text.value.count("\n") + 1, 3), 10)
        set_visible(self._label, "=" not in self.text.value)

    def _fit_widths(self) -> None:
        table = self.value
        numeric = all(not any(map(str.isalpha, text)) for row in table for text in row)
        longest = [max(map(len, column)) for column in zip(*table, strict=True)]
        least = 4 if numeric and self.narrow else 10
        widths = [min(max(length + 2, least), 36) for length in longest]
        self.width = sum(widths) + len(widths) // 3 + 7
        self._table.layout.grid_template_columns = " ".join(f"{width}ch" for width in widths)

    def _entered(self, cell: Widget) -> None:
        text, raw, self.notices = cell.value, None, []
        if _PASTED.search(text):
            with suppress(InputError), noted(self.notices):  # A mistake is marked when it is read.
                raw = raw_plant(text)
        if (raw and raw.is_state_space) or alternatives(text)[0]:
            self.notices = []
            if self.on_plant:
                cell.value = "0"
                return self.on_plant(text)
        elif raw and len(entries := [*raw.entries()]) == 1:
            cell.value = entries[0]
        elif raw:
            self.fill(raw.table)
        return self._edited()

    def _edited(self) -> None:
        self.given = None
        (self._fit_text if self.as_text else self._fit_widths)()
        self.changed()
