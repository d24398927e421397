"""What a learner's two picks on a matrix mean: a pivot, and an entry to divide by it."""

from __future__ import annotations

from typing import NamedTuple

from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction
from ...core.forms.tableau import Cell, Line
from ...worked.forms.goals import Goal
from ...worked.forms.moves import Add
from ...worked.phrase import Phrase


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
