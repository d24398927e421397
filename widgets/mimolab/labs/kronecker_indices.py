"""The Kronecker indices lab."""

from __future__ import annotations

import random
from functools import partial

from ..core.algebra.errors import in_words
from ..core.algebra.matrix import Matrix
from ..core.systems.state_space import StateSpace
from ..examples import physical, plants
from ..numerics.arrays import Source
from ..views.young import SelectionDiagram
from ..worked.systems.indices import Indices, kronecker_indices, observability_indices
from ..worked.systems.realization import as_system
from .kronecker_panel import SelectionPanel
from .parts.boxes import Widget, columns, prose, row, set_visible, stack, styled
from .parts.controls import Order, choice, switch
from .parts.gestures import ClickTarget
from .parts.grid import Grid
from .parts.stepped_lab import SteppedLab


class KroneckerIndices(SteppedLab[Indices, Source]):
    """Fill a Young diagram with the vectors Aᵏbⱼ, and see what can and cannot change it.

    Settings: `kind` ("controllability" or "observability"), `order`, `feedback` and its matrix `F`,
    `mode` ("watch" or "turn"), the learner's `choices`, and `show_answer`.
    """

    title = "Kronecker indices"
    question = "How much of the state space does each input win, and what can change that?"
    takes_models = True
    examples = (
        plants.TWO_CHAINS,
        plants.FIVE_STATES,
        plants.UNREACHABLE_MODE,
        plants.QUADRUPLE_TANK,
        plants.HIDDEN_ZERO.but("A transfer matrix is first given a minimal model."),
        physical.AIRCRAFT,
        physical.FRACTIONATOR,
    )

    def build(self) -> list[Widget]:
        kinds = {"Controllability": "controllability", "Observability": "observability"}
        self.kind = self.option("kind", choice("Indices of", kinds))
        self.build_mode()
        self.turn = self.control("choices", SelectionPanel(self.guard), self._chosen)
        self.order = self.option("order", Order(self.guard))
        feedback = switch("Apply the feedback u = Fx + v")
        self.feedback = self.option("feedback", feedback, self._retry)
        self.F = self.control("F", Grid(self.guard, "F"), self._retry)
        self._loop = row(self.F, self.guard.button("Try another F", self.shuffle))
        self.options.children += (self._loop,)
        self.diagram, self._comparison = self.plot(SelectionDiagram(4.4, 2.5)), prose()
        self._dice = random.Random(0)
        steps = styled(stack(self.turn, self.stepper), "ml-wide")
        figure = stack(self.diagram, self._comparison)
        return [columns(steps, figure), self.build_answer(self._comparison)]

    @property
    def holds_work(self) -> bool:
        return super().holds_work or bool(self.turn.value)

    def shuffle(self) -> None:
        """Apply a new feedback of small whole numbers."""
        with self.guard.quiet():
            self.F.value, self.feedback.value = self._some_feedback(self._open.system), True
            self._retry()

    def _some_feedback(self, system: StateSpace) -> Matrix:
        m, n = system.shape[1], system.order
        return Matrix.of_numbers(m, n, (self._dice.randint(-3, 3) for _ in range(m * n)))

    def _retry(self) -> None:
        """Recompute, and show the whole diagram for comparison with the last."""
        self.recompute()
        self.stepper.last()

    def compute(self, given: Source) -> Indices:
        system, dual = as_system(given), self.kind.value == "observability"
        indices = observability_indices if dual else kronecker_indices
        self.order.fit(system.shape[not dual], "output" if dual else "input")
        set_visible(self._loop, self.feedback.value)
        result = unchanged = indices(given, self.order.value)
        if self.feedback.value:
            if self.F.read().shape != (system.shape[1], system.order) or self.F.value == [["0"]]:
                self.F.value = self._some_feedback(system)
            result = indices(system.with_feedback(self.F.read()), self.order.value)
        self._open = unchanged
        return result

    def draw(self) -> None:
        playing, self.solved = self.mode.value == "turn", None
        set_visible(self.turn, playing)
        self.turn.fit(self.result)
        if playing:
            self._chosen()
        else:
            self.diagram.drawing.show(self.result)
        before, dual = self._open.indices, self.result.side.is_left
        text = (
            f"Each column counts the rank that one more power of <i>A</i> adds: "
            f"{in_words(self.result.rank_increments)}. That is the conjugate partition."
        )
        if self.result is not self._open:
            outcome = "the same" if before == self.result.indices else "they have changed"
            text += f" <b>Without the feedback the indices are {in_words(before)}: {outcome}.</b>"
            text += " Only the indices of the inputs are safe from state feedback." * dual
        self._comparison.value = text

    def _chosen(self) -> None:
        self.turn.show()
        count, self.solved = len(self.turn.value), self.turn.done
        self.stepper.show(self.result.steps[:count], count)
        self.diagram.drawing.show(self.result, None if self.solved else count)

    def draw_step(self, position: int) -> None:
        drawing = self.diagram.drawing
        drawing.reveal(position, outlined=self.tells_at(position))
        self.diagram.targets = [
            ClickTarget(f"{word.title()} it", drawing.axes, a, partial(self.turn.choose, word), b)
            for word, (a, b) in drawing.choices.items()
        ]
        self.diagram.refresh()

    def code(self) -> str:
        name = "observability" if self.result.side.is_left else "kronecker"
        plant = "G"
        if self.result is not self._open:
            is_model = isinstance(self.given, StateSpace)
            model = "G" if is_model else "ml.minimal_realization(G).system"
            plant = f"{model}.with_feedback(ml.{self.F.read()!r})"
        return f"result = ml.{name}_indices({plant}, order={list(self.result.order)})"
