"""The Row reduction lab."""

from __future__ import annotations

import math

from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.forms.tableau import Reduced
from ..examples import matrices
from ..views import markup
from ..views.degrees import DegreeChart
from ..worked.derivation import Derivation
from ..worked.forms.goals import HERMITE, POPOV, REDUCED, RREF, Goal
from ..worked.forms.reduction import Reduction, leading_coefficients, row_degrees
from ..worked.phrase import Phrase
from .parts.boxes import Widget, columns, maths, set_visible
from .parts.controls import menu
from .parts.reduction_lab import ReductionLab

_GOALS = {
    "row_reduced": (REDUCED["row"], "row_reduce({})"),
    "column_reduced": (REDUCED["column"], "column_reduce({})"),
    "hermite": (HERMITE["row"], "hermite_form({})"),
    "column_hermite": (HERMITE["column"], 'hermite_form({}, side="column")'),
    "popov": (POPOV["row"], "popov_form({})"),
    "column_popov": (POPOV["column"], 'popov_form({}, side="column")'),
    "rref": (RREF, "rref({})"),
}


class RowReduction(ReductionLab[Reduction]):
    """Watch or make the moves to a reduced, Hermite, Popov or reduced row echelon form.

    Settings: `goal`, `mode` ("watch" or "turn"), the learner's `moves`, and `show_answer`.
    """

    title = "Row reduction"
    question = "How simple can a matrix be made by moves that can all be undone?"
    symbol = "P"
    examples = (
        matrices.TWO_CYCLES,
        matrices.DEGREE_HUNDRED,
        matrices.DEPENDENT_ROWS,
        matrices.EUCLID_COLUMN.but(goal="hermite"),
        matrices.DISGUISED_IDENTITY.but(goal="popov"),
        matrices.CONSTANT_MATRIX.but(goal="rref"),
    )

    def __init__(self, P: MatrixLike = None, **settings: object) -> None:
        super().__init__(P, **settings)

    def build(self) -> list[Widget]:
        names = {goal.title[0].upper() + goal.title[1:]: key for key, (goal, _) in _GOALS.items()}
        self._goal = self.option("goal", menu("Goal", names))
        self._aside, self.chart = maths(), self.plot(DegreeChart())
        steps = columns(self.stepper, self.chart)
        return [self._aside, self.build_turn(), steps, self.build_answer()]

    @property
    def goal(self) -> Goal:
        return _GOALS[self._goal.value][0]

    def compute(self, given: Matrix) -> Reduction:
        return Reduction.reach(self.worked_on(given), self.goal)

    def conclude(self, moves: Reduced) -> Reduction:
        return Reduction.of(moves)

    def draw(self) -> None:
        aside = Phrase(
            "These moves need polynomials, so the common denominator ${d}$ is set aside, and the "
            "numerator is reduced.",
            d=self.given.denominator,
        )
        self._aside.value = markup.sentence(aside)
        set_visible(self._aside, self.result.matrix != self.given)
        super().draw()

    def draw_steps(self, steps: Derivation) -> None:
        goal, least = self.result.goal, None
        side = goal.sides[0]
        if not goal.over_field:
            reduced = REDUCED[side].reach(self.result.matrix).form
            least = sum(filter(math.isfinite, row_degrees(reduced if side == "row" else reduced.T)))
        self.chart.drawing.show(steps, side, least)

    def draw_step(self, position: int) -> str:
        self.chart.drawing.move_to(position, whole=self.tells_at(position))
        self.chart.refresh()
        state, side = self.stepper.steps.at(position).state, self.result.goal.sides[0]
        leading = leading_coefficients(state["matrix"], side)
        name, transform = ("U", state["left"]) if side == "row" else ("V", state["right"])
        L, moves = markup.named_formulas({"L": leading, name: transform}, factor=False)
        now = f"<h3>Leading coefficients now, of rank {leading.rank()}</h3>{L}"
        return markup.side_by_side([now, f"<h3>All the moves so far</h3>{moves}"])

    def code(self) -> str:
        argument = "P" if self.result.matrix == self.given else "P.numerator"
        call = next(call for goal, call in _GOALS.values() if goal is self.result.goal)
        return f"result = ml.{call.format(argument)}"
