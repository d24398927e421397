"""The panel in which the learner makes the moves of a reduction."""

from __future__ import annotations

from collections.abc import Callable

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...core.forms.attempt import Attempt
from ...core.forms.moves import Add, Scale, Swap
from ...views import markup
from .boxes import maths, row, set_class, set_visible, styled
from .controls import choice, field
from .guard import Action, Guard, Message


class Turn(w.VBox):
    """Controls that read as a sentence: "add [2s] times [row 1] to [row 2]"."""

    def __init__(self, guard: Guard, on_move: Callable[[], None]) -> None:
        super().__init__()
        self._guard, self._on_move = guard, on_move
        self.attempt: Attempt
        self.kind = choice("Move", {"Add": "add", "Swap": "swap", "Scale": "scale"})
        self.side = choice("on", {"rows": "row", "columns": "column"})
        self.source, self.target = w.Dropdown(), w.Dropdown()
        self.multiplier = field("Add", "1", 12)
        for widget in (self.kind, self.side):
            guard.watch(widget, self._word)
        self.buttons = {
            label: guard.button(label, action)
            for label, action in (
                ("Make the move", self.move),
                ("Undo", self.undo),
                ("Redo", self.redo),
                ("Hint", self.hint),
                ("Finish from here", self.finish),
            )
        }
        make, *others = self.buttons.values()
        self._make, self._sentence = styled(make, "ml-primary"), row()
        self.status, self.message = styled(maths(), "ml-status"), Message()
        top = row(self.kind, self.side, styled(row(*others), "ml-right"))
        self.children = [top, self._sentence, self.message, self.status]
        styled(self, "ml-stack", "ml-card", "ml-turn")

    def start(self, attempt: Attempt) -> None:
        """Begin afresh."""
        self.attempt, sides = attempt, attempt.goal.sides
        self.side.value = sides[0]
        set_visible(self.side, len(sides) > 1)
        self._word()
        self._judge()

    def move(self) -> None:
        """Make the move that the controls describe."""
        attempt, side, typed = self.attempt, self.side.value, self.multiplier.value
        target, source = self.target.value or 0, self.source.value or 0
        moves = {
            "add": lambda: attempt.add(target, source, typed, side),
            "swap": lambda: attempt.swap(source, target, side),
            "scale": lambda: attempt.scale(target, typed, side),
        }
        self._act(moves[self.kind.value])

    def undo(self) -> None:
        """Take back a move."""
        self._act(self.attempt.undo)

    def redo(self) -> None:
        """Make it again."""
        self._act(self.attempt.redo)

    def finish(self) -> None:
        """Have the remaining moves made."""
        self._act(self.attempt.finish)

    def hint(self) -> None:
        """Explain a good next move, and set the controls to it."""
        if not (step := self.attempt.hint()):
            return
        with self._guard.quiet():
            move = step.move
            self.kind.value, self.side.value = type(move).__name__.lower(), move.side
            self._word()
            self.target.value = move.target
            match move:
                case Add(terms=((source, factor), *_)):
                    self.source.value, self.multiplier.value = source, str(factor)
                case Swap(other=other):
                    self.source.value = other
                case Scale(factor=factor):
                    self.multiplier.value = str(factor)
        self.message.show(None)
        several = isinstance(move, Add) and len(move.terms) > 1
        self.status.value = (
            f"<b>Hint:</b> {markup.sentence(move, False)}. {markup.sentence(step.why, False)} "
            f"The controls are set for {'the first part of ' * several}it."
        )

    def _act(self, action: Action) -> None:
        with self._guard.quiet():
            try:
                action()
            except InputError as error:
                self.message.show(error)
                return
            self._judge()
            self._on_move()

    def _judge(self) -> None:
        attempt = self.attempt
        obstacle, title = attempt.obstacle, markup.text(attempt.goal.title)
        self.status.value = (
            f"<b>Not there yet.</b> {markup.sentence(obstacle.why, False)}"
            if obstacle
            else f"<b>✓ Done.</b> This meets the definition of the {title}."
        )
        self.message.show(None)
        set_class(self.status, "ml-done", not obstacle)
        usable = {"Undo": len(attempt.steps), "Redo": attempt.can_redo}
        for label in ("Undo", "Redo", "Hint", "Finish from here"):
            set_class(self.buttons[label], "ml-spent", not usable.get(label, obstacle))

    def _word(self) -> None:
        side = self.side.value
        lines = [(f"{side} {i + 1}", i) for i in range(self.attempt.matrix.shape[side != "row"])]
        if lines != list(self.source.options):
            self.source.options = self.target.options = lines
            if lines:
                self.source.index, self.target.index = 0, min(1, len(lines) - 1)
        words = {
            "add": {"Add": self.multiplier, "times": self.source, "to": self.target},
            "swap": {"Swap": self.source, "with": self.target},
            "scale": {"Multiply": self.target, "by": self.multiplier},
        }[self.kind.value]
        for word, widget in words.items():
            widget.description = word
        self._sentence.children = [*words.values(), self._make]
