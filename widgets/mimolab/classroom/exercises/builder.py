"""How an exercise is written: one function draws it, asks it and solves it, from top to bottom.

The function disguises a tidy answer, and calls `require` to draw again if the result does not suit
pencil and paper. That may depend on facts about the problem, such as a rank, but never on how the
core finds them: the steps of an algorithm may change, and the problems may not.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ...core.algebra.matrix import Matrix
from ...worked.derivation import Derivation, Step, step
from ...worked.phrase import Phrase
from .dice import Dice, Item, UnsuitableError
from .marking import AnswerKey, Remark


class Builder:
    """What a topic's function fills in: a question, three hints, steps, and an answer.

    It may also set the `start` of the steps, which is otherwise the method; `working`, to take the
    steps from an algorithm when they are asked for; a `judge` of all the parts of an answer
    together; and `unique`, to say that other answers are right too.
    """

    def __init__(self, dice: Dice, level: int, cases: list[Any]) -> None:
        self.dice, self.level, self._cases = dice, level, cases
        self.hints: list[Phrase] = []
        self.steps: list[Step] = []
        self.keys: dict[str, AnswerKey] = {}
        self.start: Step | None = None
        self.working: Callable[[], Derivation] | None = None
        self.judge: Callable[..., Remark] | None = None
        self.unique = True

    def case(self, *options: Item) -> Item:
        """One choice that holds when the numbers are drawn again, so that no case is rare."""
        if not self._cases:
            self._cases.append(self.dice.pick(options))
        chosen: Item = self._cases[0]
        return chosen

    def ask(self, question: str, given: Mapping[str, Matrix], /, **values: object) -> None:
        """State the question."""
        self.question, self.given = Phrase(question, **values), given

    def hint(self, text: str, /, **values: object) -> None:
        """Add a hint. The first gives the method. If it is the only one, two steps follow it."""
        self.hints.append(Phrase(text, **values))

    def step(
        self, move: str, why: str, state: Mapping[str, Any] | None = None, /, **values: Any
    ) -> None:
        """Add a step to the solution."""
        self.steps.append(step(move, why, state, **values))

    def answer(self, **keys: AnswerKey) -> None:
        """Add parts to the answer."""
        self.keys |= keys

    def if_so(self, **keys: AnswerKey) -> None:
        """Add parts that are wanted only after a "yes", if a closed question came before them.

        Where "yes" is wrong, their values only give the blanks a shape.
        """
        asked = bool(self.keys)
        for name, key in keys.items():
            self.keys[name] = key._replace(blank=key.blank._replace(conditional=asked))

    def derivation(self) -> list[Step]:
        """The start, and then the steps."""
        if self.working:
            steps = self.working()
            return [steps.start, *steps]
        return [self.start or Step(Phrase("The plan"), self.hints[0], self.given), *self.steps]


Writing = Callable[[Builder], None]


class Topic(NamedTuple):
    """A `kind` of exercise, and the function to `write` one. `factor` says how it is printed."""

    kind: str
    title: str
    lesson: str
    factor: bool
    write: Writing

    def draw(self, level: int, seed: str) -> Builder:
        """The first problem from this seed that meets all that is required."""
        dice, cases = Dice(f"{self.kind}:{level}:{seed.casefold()}"), list[Any]()
        while True:
            builder = Builder(dice, level, cases)
            with suppress(UnsuitableError):
                self.write(builder)
                return builder


class Chapter:
    """The `topics` of one file, in the order in which they stand there."""

    def __init__(self, title: str) -> None:
        self.title, self.topics = title, list[Topic]()

    def topic(self, title: str, lesson: str, factor: bool = True) -> Callable[[Writing], Writing]:
        """Add a kind of exercise, which is named as the decorated function is."""

        def add(write: Writing) -> Writing:
            self.topics.append(Topic(write.__name__, title, lesson, factor, write))
            return write

        return add
