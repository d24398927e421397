"""The panel in which the learner keeps or rejects each vector of a selection."""

from __future__ import annotations

from functools import partial

from ..classroom.saved_work import DamagedWork
from ..views import markup
from ..worked.phrase import Phrase
from ..worked.systems.indices import Indices, symbol
from .parts.boxes import card, maths, row, set_class, set_outcome, set_visible, styled
from .parts.controls import Lapsing
from .parts.guard import Action, Guard

CHOICES = ("keep", "reject")


class SelectionPanel(Lapsing):
    """Its value lists what the learner chose, "keep" or "reject", for each vector so far.

    A wrong choice is explained and put right, so the next vector is always the selection's own.
    """

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.value = []
        self._result: Indices

    @property
    def done(self) -> bool:
        """Whether every vector has been judged."""
        return len(self._value) == len(self._result.examined)

    def fit(self, result: Indices) -> None:
        """Take up a problem. The choices so far stay, if it is the same problem."""
        pair = result.side.facing(result.system)
        problem = (pair.A, pair.B, result.order, result.side.is_left)
        choices = [] if self.chosen_for(problem) is None else self._value
        self._value, self._result = [], result
        fits = isinstance(choices, list) and len(choices) <= len(result.examined)
        if not fits or any(choice not in CHOICES for choice in choices):
            raise DamagedWork("its choices are not “keep” or “reject” for each vector in turn")
        self._value = choices

    def choose(self, choice: str) -> None:
        """Answer "keep" or "reject" for the vector in question."""
        if not self.done:
            self._take([*self._value, choice])

    def undo(self) -> None:
        """Take back the last choice."""
        self._take(self._value[:-1])

    def restart(self) -> None:
        """Take back all of them."""
        self._take([])

    def _build(self) -> None:
        """The panel's widgets are made when first needed, so that the lab opens sooner."""
        actions: dict[str, Action] = {c.title(): partial(self.choose, c) for c in CHOICES}
        actions |= {"Undo": self.undo, "Start again": self.restart}
        self.buttons = self.guard.buttons(actions)
        keep, reject, *others = self.buttons.values()
        self.question, self.status = maths(), styled(maths(), "ml-status")
        bar = row(keep, reject, styled(row(*others), "ml-right"))
        self.children = [card(self.question, bar, self.status)]
        styled(self, "ml-turn")

    def _take(self, choices: list[str]) -> None:
        with self.guard.quiet():
            self._value = choices
            self.changed()

    def show(self) -> None:
        """Ask about the next vector, and judge the last choice."""
        if not self.children:
            self._build()
        result, count = self._result, len(self._value)
        due = [CHOICES[label.power >= result.indices[label.input]] for label in result.examined]
        right = [given == wanted for given, wanted in zip(self._value, due, strict=False)]
        self.question.value = (
            f"<b>✓ Done.</b> You judged {sum(right)} of {count} correctly."
            if self.done
            else self._question(count)
        )
        set_visible(self.status, count)
        if count:
            step = result.steps.at(count)
            mark = "✓ Right." if right[-1] else "✗ Not so."
            told = f"{markup.sentence(step.move)}. {markup.sentence(step.why)}"
            set_outcome(self.status, f'<p role="status"><b>{mark}</b> {told}</p>', right[-1])
        for label, button in self.buttons.items():
            set_class(button, "ml-spent", self.done if label.lower() in CHOICES else not count)

    def _question(self, count: int) -> str:
        name = symbol(self._result.examined[count], self._result.side)
        question = Phrase("Keep ${name}$ if it adds a new direction, or reject it", name=name)
        state = self._result.steps.at(count + 1).state
        return f'<div class="ml-move">{markup.sentence(question)}</div>{markup.values(state)}'
