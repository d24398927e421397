"""The matrix of a reduction, on which the learner picks entries and swaps lines."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from traitlets import Dict

from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction
from ...core.forms.tableau import Cell, Line
from ...views import latex, markup
from ...views.mathml import typeset
from ...worked.forms.goals import Goal
from ...worked.forms.moves import Add, Move, Swap
from ...worked.phrase import Phrase
from .boxes import set_visible
from .browser_widget import BrowserWidget
from .guard import Guard


class Board(BrowserWidget):
    """Picking a `pivot` and then an `entry` brings an `offer`. A move goes to `make`.

    The picks are no part of the work, and any move clears them.
    """

    module = "board.js"
    scene = Dict().tag(sync=True)

    def __init__(
        self, guard: Guard, offered: Callable[[Add], None], make: Callable[[Move], None]
    ) -> None:
        super().__init__(_dom_classes=("ml-board",))
        self._guard, self._offered, self._make = guard, offered, make
        self.pivot: Cell | None = None
        self.entry: Cell | None = None
        self.offer = Offer(Phrase(""))
        self._edition = 0

    def show(self, matrix: Matrix, goal: Goal) -> None:
        """Take up the matrix as it stands. One that would not fit a page is left to the form."""
        self._matrix, self._goal, self._edition = matrix, goal, self._edition + 1
        fits = 0 not in matrix.shape and not markup.is_huge(matrix)
        set_visible(self, fits)
        self._cells = [[_cell(x) for x in row] for row in matrix.tolist()] if fits else []
        self.pick_pivot(None)

    def pick(self, cell: Cell) -> None:
        """Pick the pivot, or then an entry. A second pick drops the pivot, or makes the move."""
        if self.pivot is None or cell == self.pivot:
            self.pick_pivot(None if cell == self.pivot else cell)
        elif cell == self.entry:
            self.accept()
        else:
            self.entry = cell
            self._tell(division(self._matrix, self._goal, self.pivot, cell))

    def pick_pivot(self, cell: Cell | None) -> None:
        """Start again from this pivot, or from none."""
        self.pivot, self.entry = cell if cell and self._matrix[cell] else None, None
        start = Phrase(
            "Pick a pivot, and then an entry to divide by it. To swap two {side}s, drag one onto "
            "the other, or pick their two names.",
            side="s or two ".join(self._goal.sides),
        )
        self._tell(Offer(on_pivot(self._matrix, self._goal, cell) if cell else start))

    def accept(self) -> None:
        """Make the move on offer. Where there is none, the entry becomes the pivot."""
        if self.offer.move:
            self._make(self.offer.move)
        else:
            self.pick_pivot(self.entry)

    def swap(self, first: int, second: int, side: Line = "row") -> None:
        """Exchange two rows or columns."""
        self._make(Swap(side, first, second))

    def answer(self, gesture: dict[str, Any]) -> object:
        if gesture.get("edition") != self._edition:  # It was meant for a matrix that has gone.
            return None
        match gesture:
            case {"kind": "pick", "cell": [int(i), int(j)]}:
                self._guard.run(lambda: self.pick((i, j)))
            case {"kind": "accept"}:
                self._guard.run(self.accept)
            case {"kind": "drop"}:
                self._guard.run(lambda: self.pick_pivot(None))
            case {"kind": "swap", "lines": [int(first), int(second)], "side": side}:
                self._guard.run(lambda: self.swap(first, second, side))
        return None

    def _tell(self, offer: Offer) -> None:
        self.offer, button = offer, ""
        if offer.move:
            self._offered(offer.move)
            button = f"Apply&ensp;{markup.sentence(offer.move, False)}"
        elif self.entry and self._matrix[self.entry]:
            button = "Make it the pivot"
        self.scene = {
            "edition": self._edition,
            "cells": self._cells,
            "sides": self._goal.sides,
            "pivot": self.pivot,
            "entry": self.entry,
            "told": typeset(markup.sentence(offer.why, False)),
            "button": typeset(button),
        }


def _cell(entry: object) -> dict[str, str]:
    formula = markup.formula(latex.tex(entry, factor=False), display=True)
    return {"html": typeset(formula), "text": str(Phrase("{entry}", entry=entry))}


class Offer(NamedTuple):
    """A `move` with what it would do, or else `why` there is none."""

    why: Phrase
    move: Add | None = None


def _lines(goal: Goal) -> str:
    """Where the entries lie that a pivot can reach: row moves work down a column."""
    return " or ".join("column" if side == "row" else "row" for side in goal.sides)


def on_pivot(matrix: Matrix, goal: Goal, pivot: Cell) -> Phrase:
    """What to do once an entry is picked as the pivot."""
    if not matrix[pivot]:
        return Phrase("Nothing can be divided by 0. Pick a nonzero entry as the pivot.")
    template = "The pivot is ${p}$. Pick an entry in its {lines} to divide by it."
    return Phrase(template, p=matrix[pivot], lines=_lines(goal))


def division(matrix: Matrix, goal: Goal, pivot: Cell, cell: Cell) -> Offer:
    """The move that leaves in a cell the remainder of its entry on division by the pivot."""
    p, entry = matrix[pivot], matrix[cell]
    side: Line = "row" if cell[1] == pivot[1] else "column"
    if cell[0] != pivot[0] and cell[1] != pivot[1]:
        template = (
            "No single move brings the pivot to this entry: it is not in the pivot’s {lines}."
        )
        return Offer(Phrase(template, lines=_lines(goal)))
    if side not in goal.sides:
        template = (
            "That would take a {side} operation, and the {goal} is reached by {own} operations "
            "alone. Pick an entry in the pivot’s {side}."
        )
        return Offer(Phrase(template, side=side, goal=goal.title, own=goal.sides[0]))
    if not entry:
        return Offer(Phrase("This entry is 0 already."))
    whole = RationalFunction(entry.num // p.num, letter=matrix.letter)
    quotient = entry / p if goal.over_field else whole
    if not quotient:
        template = (
            "${entry}$ has a lower degree than the pivot ${p}$, so the quotient is 0 and nothing "
            "would change. Divide the other way round."
        )
        return Offer(Phrase(template, entry=entry, p=p))
    along, rest = int(side == "column"), entry - quotient * p
    why = Phrase(
        "Dividing ${entry}$ by ${p}$ gives ${quotient}$, "
        + ("and leaves ${rest}$ in its place." if rest else "with no remainder: it is cleared."),
        entry=entry,
        p=p,
        quotient=quotient,
        rest=rest,
    )
    return Offer(why, Add(side, cell[along], ((pivot[along], -quotient),)))
