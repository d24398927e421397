"""The exception that bad input raises, and the words that its messages share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that mimolab cannot use. The message gives the place and the cause.

    ``name`` is the argument at fault; ``row`` and ``column`` count from 0 here and from 1 in the
    message. Each is None when it does not apply.

    >>> print(InputError("division by zero", name="G", row=0, column=1))
    G, row 1, column 2: division by zero.
    """

    def __init__(
        self,
        cause: str,
        *,
        name: str | None = None,
        row: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.name, self.row, self.column = cause, name, row, column

    def within(self, file: str) -> InputError:
        """The same error, with the name of a file before its place."""
        self.name = ", ".join(filter(None, [file, self.name]))
        return self

    def __str__(self) -> str:
        place = [self.name] if self.name else []
        place += [] if self.row is None else [f"row {self.row + 1}"]
        place += [] if self.column is None else [f"column {self.column + 1}"]
        text = f"{', '.join(place)}: {self.cause}" if place else self.cause
        is_symbol = text[1:2] == " " and text[0] != "a"  # A variable keeps its small letter.
        return (text if self.name or is_symbol else text[:1].upper() + text[1:]) + "."


class BeyondFloats(InputError):
    """Exact numbers that floating point cannot hold."""

    def __init__(self) -> None:
        super().__init__(
            "some numbers here are too large or too small for floating point, which figures and "
            "decimal values need. Choose units that bring them nearer to 1"
        )


@contextmanager
def located(
    name: str | None = None, row: int | None = None, column: int | None = None
) -> Iterator[None]:
    """Add what the caller knows about the place to an InputError that passes through."""
    try:
        yield
    except InputError as error:
        error.name = error.name or name
        error.row = row if error.row is None else error.row
        error.column = column if error.column is None else error.column
        raise


def quoted(text: object, limit: int = 60) -> str:
    """Quote a user's text for a message, shortened when it is long."""
    shown = str(text)
    return f"“{shown if len(shown) <= limit else shown[: limit - 1] + '…'}”"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Say "1 row" or "3 rows"."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def in_words(items: Iterable[object]) -> str:
    """Say "1, 2 and 3"."""
    *most, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def one_of(value: object, choices: tuple[str, ...], name: str) -> None:
    """Refuse an option that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{quoted(value)} is not one of {', '.join(choices)}", name=name)
