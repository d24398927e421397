"""One matrix to type: as a grid of cells, or as a piece of text."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...core.algebra.layout import split_matrix
from ...core.algebra.matrix import Matrix
from ...core.algebra.requirements import any_matrix
from ...views import markup
from ...views.notation import unicode
from .boxes import Widget, set_class, set_visible, styled
from .controls import Control
from .guard import Guard

MOST_CELLS_A_SIDE = 10


def _is_table(value: object) -> bool:
    return isinstance(value, list) and all(
        isinstance(row, list) and len(row) == len(value[0]) and all(type(x) is str for x in row)
        for row in value
    )


def _as_text(table: list[list[str]]) -> str:
    return ";\n".join(", ".join(row) for row in table) or "[]"


class Grid(Control):
    """The matrix called `name`. Its value is a table of text, or the text when shown as text.

    It marks an error that bears its name. A cell that is removed keeps its text for when it
    comes back. What will not fit a grid is shown as text.
    """

    def __init__(self, guard: Guard, name: str, value: Any = "0") -> None:
        super().__init__(guard)
        self.name, self.shape, self.as_text = name, (0, 0), False
        self.cells: dict[tuple[int, int], Widget] = {}
        self.text = w.Textarea(
            description=f"{unicode(name)} as text", placeholder="1/(s+1), 2; 0, s"
        )
        guard.watch(styled(self.text, "ml-unlabelled", "ml-hidden"), self._edited)
        self._table = styled(w.GridBox(), "ml-cells")
        label = styled(w.HTML(f"<i>{markup.text(unicode(name))}</i> ="), "ml-name")
        self.children = [label, self._table, self.text]
        styled(self, "ml-grid")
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
        # Text cannot hold everything, such as an empty shape or a sampling period.
        self._given = None
        if not isinstance(source, str) and not _is_table(source):
            self._given = any_matrix(source, self.name)
            source = [[str(entry) for entry in row] for row in self._given.tolist()]
        try:
            table = split_matrix(source) if isinstance(source, str) else source
        except InputError:
            table = []
        shape = (len(table), len(table[0]) if table else 0)
        if not 0 < min(shape) <= max(shape) <= MOST_CELLS_A_SIDE:
            self._show_text(source if isinstance(source, str) else _as_text(table))
            return
        for (i, j), cell in self.cells.items():
            if i >= shape[0] or j >= shape[1]:
                cell.value = "0"
        for i, row in enumerate(table):
            for j, entry in enumerate(row):
                self._cell(i, j).value = entry
        self._show_cells(*shape)

    def read(self) -> Matrix:
        """The matrix. An error carries this grid's name."""
        return any_matrix(self.value, self.name) if self._given is None else self._given

    def resize(self, rows: int, columns: int) -> None:
        """Add or remove cells. New ones hold 0."""
        if not self.as_text and (rows, columns) != self.shape:
            self._given = None
            self._show_cells(rows, columns)

    def show_as_text(self, wanted: bool) -> None:
        """Change between cells and text. Text that is not a table stays text."""
        given = self._given
        if wanted and not self.as_text:
            self._show_text(_as_text(self.value))
        elif not wanted:
            self.value = self.value
        self._given = given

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
            cell = w.Text("0", description=label, continuous_update=False)
            self.cells[i, j] = self.guard.watch(styled(cell, "ml-unlabelled"), self._edited)
        return self.cells[i, j]

    def _show_cells(self, rows: int, columns: int) -> None:
        self.shape, self.as_text = (rows, columns), False
        self._table.children = [self._cell(i, j) for i in range(rows) for j in range(columns)]
        self._fit_widths()
        set_visible(self._table, True)
        set_visible(self.text, False)

    def _show_text(self, text: str) -> None:
        self.text.value, self.as_text = text, True
        self.text.rows = min(max(text.count("\n") + 1, 3), 10)
        set_visible(self._table, False)
        set_visible(self.text, True)

    def _fit_widths(self) -> None:
        table = self.value
        numeric = all(not any(map(str.isalpha, text)) for row in table for text in row)
        longest = [max(map(len, column)) for column in zip(*table, strict=True)]
        least = 5 if numeric and self.name in "ABCDEFH" else 10
        widths = (f"{min(max(length + 3, least), 36)}ch" for length in longest)
        self._table.layout.grid_template_columns = " ".join(widths)

    def _edited(self) -> None:
        self._given = None
        if not self.as_text:
            self._fit_widths()
        self.changed()
