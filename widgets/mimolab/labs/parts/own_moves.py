"""A reduction that the learner makes, move by move."""

from __future__ import annotations

import operator
from typing import Any

from ...core.algebra.errors import InputError, counted, located, one_of, quoted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.rational import RationalFunction
from ...core.forms.tableau import LINES, Line, Logged, Reduced, Snapshot, Tableau
from ...interchange.scalars import read_scalar
from ...worked.derivation import Derivation, Step
from ...worked.forms.goals import Goal, Obstacle
from ...worked.forms.moves import OWN_MOVE, told
from ...worked.forms.steps import derivation_of


class OwnMoves:
    """The learner's own way to a goal. An illegal move raises an InputError that explains it."""

    def __init__(self, source: MatrixLike, goal: Goal) -> None:
        self.goal, self.matrix = goal, goal.read(source)
        self._start = Snapshot(goal.tableau(self.matrix), goal.sides[0])
        self._made: list[Logged] = []
        self._undone: list[Logged] = []
        # Kept while the learner follows it: a fresh plan after each hint might go in circles.
        self._plan: list[Logged] | None = None

    @property
    def record(self) -> Reduced:
        """The moves so far."""
        return Reduced(self.goal.name, self.matrix, self._start, tuple(self._made))

    @property
    def steps(self) -> Derivation:
        """The same, with their reasons."""
        return derivation_of(self.record)

    @property
    def current(self) -> Matrix:
        """The matrix as it stands."""
        return self._state["matrix"]

    @property
    def can_redo(self) -> bool:
        """Whether a move has been undone and not replaced."""
        return bool(self._undone)

    @property
    def obstacle(self) -> Obstacle | None:
        """What still stands in the way. None for any matrix that meets the goal's definition."""
        return self.goal.obstacle(self.current)

    @property
    def _state(self) -> Snapshot:
        return self.record.end

    def _work(self, side: Line) -> Tableau:
        work = self.goal.tableau(self.matrix)
        work.restore(self._state)
        work.face(side)
        return work

    def _begin(self, side: Line, *lines: int) -> Tableau:
        one_of(side, LINES, "side")
        if side not in self.goal.sides:
            raise InputError(
                f"the {self.goal.title} is reached by {self.goal.sides[0]} operations alone. A "
                f"{side} operation would change the space that the {self.goal.sides[0]}s span"
            )
        work = self._work(side)
        for line in map(operator.index, lines):
            if not 0 <= line < work.height:
                size = counted(work.height, side)
                raise InputError(f"there is no {side} {line + 1}: the matrix has {size}")
        return work

    def _multiplier(self, typed: object) -> RationalFunction:
        with located("The multiplier"):
            value = read_scalar(typed)
            if not value.is_constant and (
                self.matrix.letter is None or value.letter != self.matrix.letter
            ):
                wanted = f"in {self.matrix.letter}" if self.matrix.letter else "constant"
                raise InputError(f"it is in {value.variable}, but the matrix is {wanted}")
        return value

    def _entry(self, value: RationalFunction) -> Any:
        return value if self.goal.over_field else value.num

    def _accept(self, move: Logged) -> None:
        followed = self._plan and self._plan[0].after["matrix"] == move.after["matrix"]
        self._plan = self._plan[1:] if self._plan and followed else None
        self._made.append(move)
        self._undone.clear()

    def swap(self, first: int, second: int, side: Line = "row") -> None:
        """Exchange two rows or columns."""
        work = self._begin(side, first, second)
        if first == second:
            raise InputError(f"choose two different {side}s to swap")
        work.swap(first, second, OWN_MOVE)
        self._accept(work.log[0])

    def scale(self, target: int, factor: object, side: Line = "row") -> None:
        """Multiply a row or column."""
        work, value = self._begin(side, target), self._multiplier(factor)
        if not value:
            raise InputError(f"multiplying by 0 would erase the {side}, and no move can undo that")
        if not value.is_constant and not self.goal.over_field:
            fault = (
                f"undoing it would mean dividing by {value}, which no polynomial move can do"
                if value.is_polynomial
                else "it is not a polynomial"
            )
            raise InputError(
                f"scaling by {quoted(value)} is not allowed: {fault}. It would multiply minors by "
                f"{value}, and so change the points where the matrix loses rank. Scale by a "
                f"nonzero number, or add a polynomial multiple of another {side}"
            )
        if value == 1:
            raise InputError("multiplying by 1 changes nothing")
        work.scale(target, self._entry(value), OWN_MOVE)
        self._accept(work.log[0])

    def add(self, target: int, source: int, factor: object = 1, side: Line = "row") -> None:
        """Add `factor` times `source` to `target`."""
        work, value = self._begin(side, target, source), self._multiplier(factor)
        if target == source:
            raise InputError(
                f"adding a multiple of a {side} to itself just scales it, by {value + 1}. "
                f"Choose a different {side} to add, or use Scale"
            )
        if not value.is_polynomial and not self.goal.over_field:
            raise InputError(
                f"{quoted(value)} is not a polynomial, so the move is not unimodular: it could "
                f"bring fractions into the matrix. Use the quotient of a polynomial division, and "
                "leave the remainder for the next move"
            )
        if not value:
            raise InputError(f"adding 0 times a {side} changes nothing")
        work.add(target, {source: self._entry(value)}, OWN_MOVE)
        self._accept(work.log[0])

    def undo(self) -> None:
        """Take back the last move, if there is one."""
        if self._made:
            self._undone.append(self._made.pop())
            self._plan = None

    def redo(self) -> None:
        """Make again the move that was taken back last, if there is one."""
        if self._undone:
            self._made.append(self._undone.pop())
            self._plan = None

    def hint(self) -> Step | None:
        """A good next move from the present state; None when the goal is reached."""
        if self._plan is None:
            work = self._work(self.goal.sides[0])
            self.goal.run(work)
            self._plan = work.log
        return next(told(self._state, self._plan)) if self._plan and self.obstacle else None

    def finish(self) -> None:
        """Make the remaining moves from the present state."""
        self._plan = None  # An old plan's transforms may not match the moves really made.
        if self.hint():
            self._made += self._plan or []
            self._undone.clear()
            self._plan = None
