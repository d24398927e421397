"""A lab whose steps are the point, and which holds its answer back until they have been seen."""

from __future__ import annotations

from collections.abc import Mapping

from .boxes import Widget, row, set_visible, small_print, styled
from .controls import choice, switch
from .lab import Given, Lab
from .page import Found

_KEPT = "show_answer"


class SteppedLab(Lab[Found, Given]):
    """The verdict and the checks appear at the last step, on request, or with `show_answer`.

    In "Your turn", `solved` says whether the learner has earned them. It is None otherwise.
    """

    solved: bool | None = None
    _drawn_with: bool | None = None  # Whether the figures hold the answer, once they are drawn.

    def build_mode(self) -> None:
        """Add the choice between watching and "Your turn"."""
        self.mode = self.option("mode", choice("Mode", {"Watch": "watch", "Your turn": "turn"}))

    def build_answer(self, *held: Widget) -> Widget:
        """The bar that goes over the verdict. Panels that would give it away are `held` with it."""
        self._held = (self.report.verdict, self.report.checks_card, *held)
        self._asked = False
        self._promise = small_print("The answer appears at the last step.")
        self.ask = self.guard.button("Show the answer", self.toggle_answer)
        self._kept = self.control(_KEPT, switch("Keep the answer on show"), self._show_step)
        self._answer_bar = styled(row(self._promise, self.ask, self._kept), "ml-answer")
        self.stepper.on_shown = self._tell_answer
        return self._answer_bar

    def draw_answer(self, shown: bool) -> None:
        """Draw the figures that hold the answer, with it or without it."""

    def tells_at(self, position: int) -> bool:
        """Whether the answer is on show at a step."""
        if self.solved is not None:
            return self.solved
        return self._asked or self._comes_unasked(position)

    def toggle_answer(self) -> None:
        """Show the answer ahead of the last step, or hide it again."""
        self._asked = not self._asked
        self._show_step()

    def _comes_unasked(self, position: int) -> bool:
        refused = getattr(self.result, "solvable", True) is False
        at_end = position == len(self.stepper.steps)
        return bool(self._kept.value or at_end or refused or self._undrawn)

    def _show_step(self) -> None:
        self.stepper.go_to(self.stepper.position)

    def _tell_answer(self) -> None:
        shown = self.tells_at(self.stepper.position)
        for panel in self._held:
            set_visible(panel, shown)
        set_visible(self._answer_bar, self.solved is None)
        set_visible(self._promise, not shown)
        set_visible(self.ask, not self._comes_unasked(self.stepper.position))
        self.ask.description = "Hide the answer" if self._asked else "Show the answer"
        if shown is not self._drawn_with and not self._undrawn:
            self.draw_answer(shown)
            self._drawn_with = shown

    def _find_result(self) -> Found:
        result = super()._find_result()
        self._asked, self._drawn_with = False, None
        return result

    def _do_without_figures(self, error: Exception) -> None:
        super()._do_without_figures(error)
        if self._undrawn:  # Even if no step could be shown.
            self._tell_answer()

    def _resume(self) -> None:
        asked = self._asked
        super()._resume()
        self._asked = asked

    def _apply(self, settings: Mapping[str, object]) -> None:
        """A lecturer's choice outlasts the example."""
        super()._apply({_KEPT: self._kept.value, **settings})

    def _picked(self) -> None:
        self._own.pop(_KEPT, None)
        super()._picked()
