"""The three elementary operations, on rows or on columns, as a step shows them."""

from __future__ import annotations

from dataclasses import dataclass

from ...core.algebra.polynomial import ONE
from ...core.algebra.rational import RationalFunction
from ...core.forms.tableau import Line
from ..phrase import Phrase, combination


@dataclass(frozen=True, slots=True)
class Move:
    """An elementary operation that changes the row or column `target`, counted from 0."""

    side: Line
    target: int

    def _line(self, index: int) -> Phrase:
        return Phrase(self.side[0].upper() + "_{i}", i=index + 1)

    def _becomes(self, *terms: tuple[int, RationalFunction]) -> Phrase:
        value = combination((factor, self._line(index)) for index, factor in terms)
        return Phrase("${line} ← {value}$", line=self._line(self.target), value=value)

    @property
    def changed(self) -> tuple[int, ...]:
        """The rows or columns that the move changes."""
        return (self.target,)

    @property
    def phrase(self) -> Phrase:
        """The move in the usual shorthand."""
        raise NotImplementedError

    def __str__(self) -> str:
        return str(self.phrase)


@dataclass(frozen=True, slots=True)
class Swap(Move):
    """Exchange `target` and `other`."""

    other: int

    @property
    def changed(self) -> tuple[int, ...]:
        return (self.target, self.other)

    @property
    def phrase(self) -> Phrase:
        first, second = map(self._line, sorted(self.changed))
        return Phrase("${first} ↔ {second}$", first=first, second=second)


@dataclass(frozen=True, slots=True)
class Scale(Move):
    """Multiply `target` by `factor`."""

    factor: RationalFunction

    @property
    def phrase(self) -> Phrase:
        return self._becomes((self.target, self.factor))


@dataclass(frozen=True, slots=True)
class Add(Move):
    """Add multiples of others to `target`. Each term is a source and its multiplier."""

    terms: tuple[tuple[int, RationalFunction], ...]

    @property
    def phrase(self) -> Phrase:
        return self._becomes((self.target, RationalFunction(ONE)), *self.terms)
