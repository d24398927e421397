"""The three elementary operations, and the reason for each one that a worksheet logged."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...core.algebra.polynomial import ONE, Number, Poly
from ...core.algebra.rational import RationalFunction
from ...core.forms.reduced import line_degree
from ...core.forms.tableau import Cell, Line, Logged, Snapshot, Tableau, other_line
from ..derivation import Step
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


OWN_MOVE = "own"


def say(work: Tableau | Snapshot, template: str, /, **values: object) -> Phrase:
    """A phrase that may also use {line} and {cross}, which are "row" and "column" in turn."""
    letter = work.letter or "s"
    return Phrase(template, line=work.side, cross=other_line(work.side), s=letter, **values)


def place(side: Line, i: int, j: int) -> str:
    """Where a working position lies in the learner's matrix, as the learner counts."""
    return f"({i + 1}, {j + 1})" if side == "row" else f"({j + 1}, {i + 1})"


def relation(work: Tableau | Snapshot, target: int, weights: Mapping[int, Number]) -> Phrase:
    """How the leading coefficients of one line depend on those of others."""
    terms = [(RationalFunction(Poly([c])), Phrase("L_{i}", i=i + 1)) for i, c in weights.items()]
    return say(
        work,
        "The {line}s of the leading-coefficient matrix $L$ are dependent: $L_{i} = {rest}$.",
        i=target + 1,
        rest=combination(terms),
    )


def _entry(before: Snapshot, move: Logged, cell: Cell) -> Any:
    """What stood in one of a move's cells before it."""
    i, j = cell
    return before.rows[i][j] if before.side == move.after.side else before.rows[j][i]


def _monic(before: Snapshot, move: Logged) -> Phrase:
    pivot = _entry(before, move, move.cells[0])
    effect = "makes the pivot {pivot} monic." if pivot.degree() else "makes the pivot 1."
    if move.rule == "monic early":
        effect += " Its numbers are long, so this is not left to the end."
    lead = Poly([pivot.leading_coefficient()])
    template = "Dividing {line} {i} by {lead} " + effect
    return say(move.after, template, i=move.target + 1, lead=lead, pivot=pivot)


def _divide(before: Snapshot, move: Logged) -> Phrase:
    (i, j), (k, _) = move.cells
    remainder = move.after.rows[k][j]
    return Phrase(
        "Divide {entry} by the pivot {pivot}: the quotient is {quotient}, and only the "
        "remainder {remainder}, of lower degree, stays at {place}."
        if remainder
        else "The pivot {pivot} divides {entry}, with quotient {quotient}, so the entry at "
        "{place} becomes 0.",
        entry=_entry(before, move, (k, j)),
        pivot=_entry(before, move, (i, j)),
        quotient=-move.operand[i],
        remainder=remainder,
        place=place(move.after.side, k, j),
        s=before.letter or "s",
    )


def _cancel_leading(before: Snapshot, move: Logged) -> Phrase:
    weights = {i: -p.leading_coefficient() for i, p in move.operand.items()}
    effect = say(
        move.after,
        "Raised to degree {top}, that combination cancels the highest terms of {line} {i}, "
        "so its degree falls."
        if line_degree([*move.operand.values()])
        else "The same combination cancels the terms of degree {top} in {line} {i}.",
        top=_entry(before, move, move.cells[0]).degree(),
        i=move.target + 1,
    )
    return Phrase.join([relation(move.after, move.target, weights), effect])


def _simplest_pivot(before: Snapshot, move: Logged) -> Phrase:
    top, j = move.target, move.cells[0][1]
    old = _entry(before, move, (top, j))
    return Phrase(
        "Bring {pivot} up: it is a simpler pivot to divide by than {old}."
        if old
        else "The pivot position {place} holds 0, so bring up {pivot}.",
        pivot=_entry(before, move, move.cells[0]),
        old=old,
        place=place(move.after.side, top, j),
    )


def _clear(before: Snapshot, move: Logged) -> Phrase:
    (top, j), (i, _) = move.cells
    return Phrase(
        "The pivot of column {j} clears the {entry} {where} it.",
        j=j + 1,
        entry=_entry(before, move, (i, j)),
        where="above" if i < top else "below",
    )


_WRITERS: dict[str, Callable[[Snapshot, Logged], Phrase]] = {
    "monic": _monic,
    "monic early": _monic,
    "divide": _divide,
    "cancel leading": _cancel_leading,
    "simplest pivot": _simplest_pivot,
    "clear": _clear,
    OWN_MOVE: lambda before, move: Phrase("Your move."),
}

# The `pivot` stands at (i, j), in the move's first cell, and the `entry` in line k, in its last.
_TEMPLATES = {
    "separate pivots": "The pivots of {line}s {i} and {k} are both in {cross} {j}. Dividing "
    "{entry} by {pivot} lowers the degree of {line} {k}, or moves its pivot to an earlier {cross}.",
    "order pivots": "The {line}s go in the order of their pivots, so the one with its pivot in "
    "{cross} {j} becomes {line} {target}.",
    "unit pivot": "Dividing row {i} by {pivot} makes the pivot 1.",
    "lone entry": "From {line} {target} on, {pivot} is the only nonzero entry of {cross} {j}, so "
    "it belongs in the pivot position {place}.",
    "bring alongside": "The pivot {pivot} is alone in its row and column, but divisibility fails: "
    "it does not divide {entry}, as it must in a Smith form. Adding {line} {k} to {line} {i} puts "
    "the two side by side, where a division will lead to their greatest common divisor.",
    "to corner": "The entry {pivot} divides every entry that is left, so it is the next pivot and "
    "belongs at ({target}, {target}).",
}


def _reason(before: Snapshot, move: Logged) -> Phrase:
    if writer := _WRITERS.get(move.rule):
        return writer(before, move)
    first, last = move.cells[0], move.cells[-1]
    return say(
        move.after,
        _TEMPLATES[move.rule],
        pivot=_entry(before, move, first),
        entry=_entry(before, move, last),
        i=first[0] + 1,
        j=first[1] + 1,
        k=last[0] + 1,
        target=move.target + 1,
        place=place(move.after.side, move.target, first[1]),
    )


def _shown(move: Logged) -> Move:
    kind, target, operand, _, _, after = move
    if kind == "swap":
        return Swap(after.side, target, operand)

    def scalar(x: Any) -> RationalFunction:
        return x if after.over_field else RationalFunction(x, ONE, after.letter)

    if kind == "scale":
        return Scale(after.side, target, scalar(operand))
    return Add(after.side, target, tuple([(k, scalar(operand[k])) for k in sorted(operand)]))


def told(before: Snapshot, moves: Iterable[Logged]) -> Iterator[Step]:
    """The steps for some moves, which began in the state `before`."""
    for move in moves:
        cells = move.cells if move.after.side == "row" else tuple([(j, i) for i, j in move.cells])
        yield Step(_shown(move), _reason(before, move), move.after, cells)
        before = move.after
