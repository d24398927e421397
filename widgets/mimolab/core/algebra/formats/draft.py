"""A matrix or a model whose shape is known, but whose entries have not been read yet.

Every notation ends in a draft. Entries stay text, so an editor can show them as they were
written, and parameters, delays and rounding noise can be dealt with in one place for all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import InputError, located
from ..layout import require_rectangular
from ..limits import MAX_SIDE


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


@dataclass(frozen=True)
class Draft:
    """`tables` holds one matrix under "", or a model's under "A", "B" and perhaps "C" and "D".

    `variable` is the time base, if the source states one apart from its entries.
    """

    tables: Mapping[str, Table]
    variable: str | None = None

    @staticmethod
    def of(rows: Sequence[Sequence[Any]], variable: str | None = None) -> Draft:
        """The draft of one matrix."""
        return Draft({"": Table.of(rows)}, variable)

    @property
    def is_state_space(self) -> bool:
        """Whether it has A and B."""
        return "A" in self.tables and "B" in self.tables

    def entries(self) -> Iterator[Any]:
        """Every entry of every table."""
        return (entry for table in self.tables.values() for row in table.rows for entry in row)

    def mapped(self, change: Callable[[Any], Any]) -> Draft:
        """The draft with each entry changed. An error gets the entry's place."""

        def changed(name: str, i: int, j: int, entry: Any) -> Any:
            with located(name or None, i, j):
                return change(entry)

        tables = {
            name: Table(
                [[changed(name, i, j, x) for j, x in enumerate(row)] for i, row in enumerate(rows)],
                columns,
            )
            for name, (rows, columns) in self.tables.items()
        }
        return Draft(tables, self.variable)
