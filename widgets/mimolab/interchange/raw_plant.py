"""A matrix or a model whose shape is known, but whose entries have not been read yet.

Every notation ends in a raw plant. Entries stay text, so an editor can show them as they were
written, and parameters, delays and rounding noise can be dealt with in one place for all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..core.algebra.errors import InputError, located
from ..core.algebra.polynomial import is_discrete, sampling_period
from .layout import require_rectangular
from .limits import MAX_SIDE


def require_small(*sides: int) -> None:
    """Refuse a shape beyond the limit."""
    if max(sides) > MAX_SIDE:
        raise InputError(f"a matrix may have at most {MAX_SIDE} rows and {MAX_SIDE} columns")


class Table(NamedTuple):
    """Entries by row, and the number of columns (which no rows cannot show)."""

    rows: Sequence[Sequence[Any]]
    columns: int

    @staticmethod
    def of(rows: Sequence[Sequence[Any]], columns: int = 0) -> Table:
        """Check the shape. `columns` counts only when there are no rows."""
        require_rectangular([len(row) for row in rows])
        table = Table(rows, len(rows[0]) if len(rows) else columns)
        require_small(len(rows), table.columns)
        return table

    @staticmethod
    def diagonal(rows: int, columns: int, entry: str) -> Table:
        """One entry all along the diagonal."""
        return Table(
            [[entry if i == j else "0" for j in range(columns)] for i in range(rows)], columns
        )

    def mapped(self, change: Callable[[Any], Any], name: str = "") -> Table:
        """The table with each entry changed. An error gets the name and the entry's place."""
        rows = [list(row) for row in self.rows]
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                with located(name or None, i, j):
                    row[j] = change(entry)
        return Table(rows, self.columns)

    def written(self, indent: str = "") -> str:
        """The rows, without brackets. A comma keeps a lone entry with spaces in one piece."""
        if not len(self.rows) or not self.columns:
            return f"zeros({len(self.rows)}, {self.columns})"
        lines = (", ".join(map(str, row)) for row in self.rows)
        return f";\n{indent}".join(
            line + "," * (self.columns == 1 and " " in line) for line in lines
        )

    def assigned(self, name: str) -> str:
        """The statement that gives a name to these entries."""
        text = self.written(" " * (len(name) + 4))
        return f"{name} = [{text}]" if len(self.rows) and self.columns else f"{name} = {text}"


@dataclass(frozen=True)
class RawPlant:
    """`tables` holds one matrix under "", or a model's under "A", "B" and perhaps "C" and "D".

    `variable` is the time base, if the source states one apart from its entries.
    """

    tables: Mapping[str, Table]
    variable: str | None = None

    @staticmethod
    def of(rows: Sequence[Sequence[Any]], variable: str | None = None) -> RawPlant:
        """The raw plant of one matrix."""
        return RawPlant({"": Table.of(rows)}, variable)

    @property
    def is_state_space(self) -> bool:
        """Whether it has A and B."""
        return "A" in self.tables and "B" in self.tables

    @property
    def table(self) -> Table:
        """The one matrix."""
        if self.is_state_space:
            raise InputError(
                "this is a state-space model, and one matrix is needed here; "
                "ml.read_plant(…).transfer_matrix() gives its transfer matrix"
            )
        return self.tables[""]

    def completed(self) -> RawPlant:
        """A model with all four matrices: C is the identity and D is zero unless given."""
        if not self.is_state_space:
            return self
        A, B = self.tables["A"], self.tables["B"]
        if len(B.rows) == 1 < B.columns == len(A.rows):  # NumPy prints one column as a flat list.
            B = Table([[entry] for entry in B.rows[0]], 1)
        C = self.tables.get("C", Table.diagonal(A.columns, A.columns, "1"))
        D = self.tables.get("D")
        if D is None or [[str(x).strip("0.") for x in row] for row in D.rows] == [[""]]:
            D = Table.diagonal(len(C.rows), B.columns, "0")
        return RawPlant({"A": A, "B": B, "C": C, "D": D}, self.variable)

    def written(self) -> str:
        """Text that reads back as this raw plant."""
        if not self.is_state_space:
            return self.table.written()
        lines = [table.assigned(name) for name, table in self.completed().tables.items()]
        if is_discrete(self.variable):
            lines.append(f"ss(A, B, C, D, {sampling_period(self.variable) or -1})")
        return "\n".join(lines)

    def entries(self) -> Iterator[Any]:
        """Every entry of every table."""
        return (entry for table in self.tables.values() for row in table.rows for entry in row)

    def mapped(self, change: Callable[[Any], Any]) -> RawPlant:
        """The raw plant with each entry changed. An error gets the entry's place."""
        tables = {name: table.mapped(change, name) for name, table in self.tables.items()}
        return RawPlant(tables, self.variable)
