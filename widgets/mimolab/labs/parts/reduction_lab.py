"""What the two reduction labs share: watching the moves, or making them."""

from __future__ import annotations

from typing import TypeVar

from ...core.algebra.matrix import Matrix
from ...core.forms.tableau import Reduced
from ...worked.derivation import Derivation
from ...worked.forms.goals import Goal
from ...worked.forms.reduction import Reduction
from .boxes import Widget, set_visible
from .move_panel import MovePanel
from .stepped_lab import SteppedLab

Found = TypeVar("Found", bound=Reduction)


class ReductionLab(SteppedLab[Found, Matrix]):
    """In "Your turn" the result is held back, and is the learner's own once the goal is met."""

    def build_turn(self) -> Widget:
        """Add the choice of mode, and give the panel for the learner's moves."""
        self.build_mode()
        self.turn = self.control("moves", MovePanel(self.guard), self._moved)
        self.stepper.factor = False
        return self.turn

    @property
    def goal(self) -> Goal:
        """The form to reach."""
        raise NotImplementedError

    @property
    def holds_work(self) -> bool:
        return super().holds_work or bool(self.turn.value)

    def conclude(self, moves: Reduced) -> Found:
        """The result that the learner's moves end in."""
        raise NotImplementedError

    def draw_steps(self, steps: Derivation) -> None:
        """Lay out the figure for the derivation in the stepper."""

    def worked_on(self, given: Matrix) -> Matrix:
        """The matrix that the moves act on. For polynomial moves, that is the numerator."""
        return given if self.goal.over_field else given.numerator

    def draw(self) -> None:
        playing = self.mode.value == "turn"
        set_visible(self.turn, playing)
        self._reference = self.result
        if playing:
            self.turn.start(self.worked_on(self.given), self.goal)
            self._moved()
        else:
            self.solved = None
            self.draw_steps(self.result.steps)

    def _moved(self) -> None:
        moves = self.turn.moves
        self.solved, steps = not moves.obstacle, moves.steps
        self.result = self.conclude(moves.record) if self.solved else self._reference
        self.stepper.show(steps, len(steps))
        self.draw_steps(steps)
        self.report_result()
