"""The panel in which the learner makes the moves of a reduction."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ...classroom.saved_work import DamagedWork
from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...views import markup
from ...worked.forms.goals import Goal
from ...worked.forms.moves import Add, Move, Scale, Swap
from .board import Board
from .boxes import card, make, maths, row, set_class, set_visible, styled
from .controls import Control, choice, field
from .guard import Action, Guard, Message
from .own_moves import OwnMoves


def _calls(move: Move) -> list[list[object]]:
    match move:
        case Add(side, target, terms):
            return [["add", target, source, str(factor), side] for source, factor in terms]
        case Scale(side, target, factor):
            return [["scale", target, str(factor), side]]
    return [["swap", *move.changed, move.side]]


def _replay(moves: OwnMoves, calls: Any) -> None:
    methods: dict[str, Any] = {"add": moves.add, "swap": moves.swap, "scale": moves.scale}
    for name, *arguments in calls:
        methods[name](*arguments)


class MovePanel(Control):
    """The matrix to work on, over controls that read "add [2s] times [row 1] to [row 2]".

    Its value lists the moves made, each as the name and the arguments of a method of `OwnMoves`.
    """

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.moves: OwnMoves
        self._to_replay: Any = []

    def _build(self) -> None:
        """The panel's widgets are made when first needed, so that the lab opens sooner."""
        guard = self.guard
        self.board = Board(guard, self._set_controls, self._make_picked)
        self.kind = choice("Move", {"Add": "add", "Swap": "swap", "Scale": "scale"})
        self.side = choice("on", {"rows": "row", "columns": "column"})
        self.source, self.target = make(w.Dropdown), make(w.Dropdown)
        self.multiplier = field("Add", "1", 12)
        for widget in (self.kind, self.side):
            guard.watch(widget, self._word)
        self.buttons = guard.buttons(
            {
                "Make the move": self.move,
                "Undo": self.undo,
                "Redo": self.redo,
                "Hint": self.hint,
                "Finish from here": self.finish,
            }
        )
        first, *others = self.buttons.values()
        self._make, self._sentence = styled(first, "ml-primary"), row()
        self.status, self.message = styled(maths(), "ml-status"), Message()
        top = row(self.kind, self.side, styled(row(*others), "ml-right"))
        self.children = [card(self.board, top, self._sentence, self.message, self.status)]
        styled(self, "ml-turn")

    @property
    def value(self) -> Any:
        """The moves."""
        if self._to_replay is not None:
            return self._to_replay
        made = (step.move for step in self.moves.steps if isinstance(step.move, Move))
        return [call for move in made for call in _calls(move)]

    @value.setter
    def value(self, calls: Any) -> None:
        self._to_replay = list(calls)

    def start(self, matrix: Matrix, goal: Goal) -> None:
        """Take up a problem. The moves so far stay, if it is the same problem."""
        if not self.children:
            self._build()
        if self._to_replay is None and (self.moves.matrix, self.moves.goal) == (matrix, goal):
            return
        moves, sides = OwnMoves(matrix, goal), goal.sides
        calls, self._to_replay, self.moves = self._to_replay or [], None, moves
        try:
            _replay(moves, calls)
        except (ValueError, TypeError, KeyError):
            raise DamagedWork(f"move {len(moves.steps) + 1} cannot be made") from None
        self.side.value = sides[0]
        set_visible(self.side, len(sides) > 1)
        self._word()
        self._judge()

    def move(self) -> None:
        """Make the move that the controls describe."""
        kind, typed = self.kind.value, self.multiplier.value
        target, source = self.target.value or 0, self.source.value or 0
        given = {"add": [target, source, typed], "swap": [source, target], "scale": [target, typed]}
        self._act(lambda: _replay(self.moves, [[kind, *given[kind], self.side.value]]))

    def undo(self) -> None:
        """Take back a move."""
        self._act(self.moves.undo)

    def redo(self) -> None:
        """Make it again."""
        self._act(self.moves.redo)

    def finish(self) -> None:
        """Have the remaining moves made."""
        self._act(self.moves.finish)

    def hint(self) -> None:
        """Explain a good next move, and set the controls to it."""
        if not (step := self.moves.hint()) or not isinstance(move := step.move, Move):
            return
        self.board.pick_pivot(None)
        self._set_controls(move)
        several = isinstance(move, Add) and len(move.terms) > 1
        self.status.value = (
            f"<b>Hint:</b> {markup.sentence(move, False)}. {markup.sentence(step.why, False)} "
            f"The controls are set for {'the first part of ' * several}it."
        )

    def _set_controls(self, move: Move) -> None:
        with self.guard.quiet():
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

    def _make_picked(self, move: Move) -> None:
        self._act(lambda: _replay(self.moves, _calls(move)))

    def _act(self, action: Action) -> None:
        with self.guard.quiet():
            try:
                action()
            except InputError as error:
                self.message.show(error)
                return
            self._judge()
            self.changed()

    def _judge(self) -> None:
        moves = self.moves
        self.board.show(moves.current, moves.goal)
        obstacle, title = moves.obstacle, markup.text(moves.goal.title)
        self.status.value = (
            f"<b>Not there yet.</b> {markup.sentence(obstacle.why, False)}"
            if obstacle
            else f"<b>✓ Done.</b> This meets the definition of the {title}."
        )
        self.message.show(None)
        set_class(self.status, "ml-done", not obstacle)
        usable = {"Undo": len(moves.steps), "Redo": moves.can_redo}
        for label in ("Undo", "Redo", "Hint", "Finish from here"):
            set_class(self.buttons[label], "ml-spent", not usable.get(label, obstacle))

    def _word(self) -> None:
        side = self.side.value
        lines = [(f"{side} {i + 1}", i) for i in range(self.moves.matrix.shape[side != "row"])]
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
