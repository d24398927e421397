"""What all exercises share: a question, a checker, hints and a worked solution."""

from __future__ import annotations

import numbers
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...core.algebra.errors import InputError, in_words, located, quoted
from ...views import markup
from ...views.notation import is_words
from ...worked.derivation import Check, Result, Step, check
from ...worked.phrase import Phrase
from ..document import Block, Equations, Paragraph, step_blocks, to_markdown
from .answers import LETTERS, YES_OR_NO, Blank
from .builder import Topic

LEVELS, HINTS = (1, 2, 3), 3
_LONGEST_SEED = 200


@dataclass(frozen=True, repr=False)
class Feedback:
    """Whether an answer is `correct`, and a `message` that says why not. It is true if correct."""

    correct: bool
    phrase: Phrase

    @property
    def message(self) -> str:
        """The remark on the answer, in plain text."""
        return str(self.phrase)

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{'✓' if self else '✗'} {self.message}"

    def _repr_markdown_(self) -> str:
        return f"{'✓' if self else '✗'} {markup.sentence(self.phrase)}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WorkedSolution(Result):
    """An `answer` to an `exercise`, by the names of its parts, and the `steps` that lead to it."""

    exercise: Exercise
    answer: Mapping[str, Any]

    def _steps(self) -> list[Step]:
        return self.exercise._built.derivation()

    @property
    def verdict(self) -> Phrase:
        if self.exercise.unique:
            return Phrase("This is the answer.")
        return Phrase("This is one answer. Others are just as right.")

    @property
    def shown(self) -> Mapping[str, object]:
        return self.answer

    def _checks(self) -> Iterator[Check]:
        yield check(self.exercise.check(**self.answer), "It meets every condition of the question")


def read_seed(seed: object, name: str = "seed") -> str:
    """A seed as text, so that 7 and "7" are the same seed."""
    if isinstance(seed, bool) or not isinstance(seed, str | numbers.Integral):
        raise InputError(f"{quoted(seed)} is neither text nor a whole number", name=name)
    text = unicodedata.normalize("NFC", " ".join(str(seed).split()))
    if not 0 < len(text) <= _LONGEST_SEED:
        raise InputError(f"it must have from 1 to {_LONGEST_SEED} characters", name=name)
    if any(unicodedata.category(char) == "Cs" for char in text):
        raise InputError("it holds a character that the console could not decode", name=name)
    return text


def _as_hint(step: Step) -> Phrase:
    found = [
        Phrase(f"{name}: {{x}}" if is_words(name) else f"${name} = {{x}}$", x=value)
        for name, value in step.state.items()
    ]
    here = [Phrase("Here {found}.", found=Phrase.join(found, ", "))] if found else []
    return Phrase.join([step.why, *here])


def _as_phrase(remark: Phrase | str) -> Phrase:
    return Phrase(remark) if isinstance(remark, str) else remark


class Exercise:
    """A `question` about the `given` matrices, made from a `kind`, a `level` and a `seed`.

    The `blanks` are the parts of an answer, by name.
    """

    def __init__(self, topic: Topic, level: int, seed: int | str) -> None:
        is_whole = isinstance(level, numbers.Integral) and not isinstance(level, bool)
        if not is_whole or level not in LEVELS:
            raise InputError(f"{quoted(repr(level))} is not 1, 2 or 3", name="level")
        self.kind, self.title, self.lesson = topic.kind, topic.title, topic.lesson
        self.level, self.seed, self.factor = int(level), read_seed(seed), topic.factor
        self._topic, self._built = topic, topic.draw(self.level, self.seed)
        self.question, self.given = self._built.question, self._built.given
        self.blanks: Mapping[str, Blank] = {name: k.blank for name, k in self._built.keys.items()}

    def __reduce__(self) -> tuple[object, ...]:
        # The judges are local functions, which cannot be pickled, so a copy is drawn afresh.
        return Exercise, (self._topic, self.level, self.seed)

    @property
    def _answer(self) -> dict[str, Any]:
        keys = self._built.keys
        first = next(iter(keys.values())).value
        solvable = isinstance(first, str) and first == "yes"
        return {name: k.value for name, k in keys.items() if solvable or not k.blank.conditional}

    @property
    def unique(self) -> bool:
        """Whether only one answer is right."""
        return self._built.unique or len(self._answer) < len(self.blanks)

    @cached_property
    def hints(self) -> tuple[Phrase, ...]:
        """Three hints, of which each gives more away than the one before."""
        method, *more = self._built.hints
        return method, *(more or map(_as_hint, self._built.steps[: HINTS - 1]))

    @cached_property
    def solution(self) -> WorkedSolution:
        """An answer, with its derivation."""
        return WorkedSolution(exercise=self, answer=self._answer)

    def _fault(self, answer: list[Any]) -> Phrase | None:
        """What is wrong with an answer whose parts have been read, if anything."""
        keys, jointly = self._built.keys, self._built.judge
        for (name, key), given in zip(keys.items(), answer, strict=False):
            if remark := key.judge and key.judge(given):
                label = name.capitalize() if is_words(name) else f"${name}$"
                return Phrase.join([Phrase(f"{label}:")] * (len(keys) > 1) + [_as_phrase(remark)])
        remark = jointly(*answer) if jointly and len(answer) == len(keys) else None
        return _as_phrase(remark) if remark else None

    def check(self, *parts: object, **named: object) -> Feedback:
        """Judge an answer. One that cannot be read raises `InputError`."""
        blanks = self.blanks
        answer = dict(zip(blanks, parts, strict=False)) | named
        needed = {name for name, blank in blanks.items() if not blank.conditional}
        if len(parts) + len(named) != len(answer) or not needed <= answer.keys() <= blanks.keys():
            names = ", ".join(blanks)
            raise InputError(f"the answer is {in_words(blanks)}, so call check({names})")
        values: list[Any] = []
        for name, blank in blanks.items():
            if blank.conditional and values[0] != "yes":
                continue
            with located(name):
                if answer.get(name) is None:
                    raise InputError("no answer has been given")
                values.append(blank.read(answer[name]))
        fault = self._fault(values)
        return Feedback(fault is None, fault or Phrase("Correct."))

    def assert_correct(self, *parts: object, **named: object) -> None:
        """Raise `AssertionError`, with the reason, unless the answer can be read and is right."""
        try:
            feedback = self.check(*parts, **named)
        except InputError as error:
            raise AssertionError(str(error)) from None
        if not feedback:
            raise AssertionError(feedback.message)

    @property
    def choices(self) -> list[str]:
        """A line for each part that is chosen from more than yes and no."""
        return [
            f"{name.capitalize()}: "
            + "; ".join(f"({a}) {text}" for a, text in zip(LETTERS, blank.options, strict=False))
            + "."
            for name, blank in self.blanks.items()
            if blank.options and blank.options != YES_OR_NO
        ]

    def statement(self) -> list[Block]:
        """The question and its matrices, for a document."""
        asked: list[Block] = [Paragraph(self.question), Equations(self.given, self.factor)]
        return [*asked, *map(Paragraph, self.choices)]

    def working(self) -> list[Block]:
        """The steps of the solution, without the start, which repeats the question."""
        return list(step_blocks(self.solution.steps, self.factor))[2:]

    def __repr__(self) -> str:
        lines = (f"{name} = [{value}]" for name, value in self.given.items())
        return "\n".join(
            [f"{self.title}, level {self.level}. {self.question}", *lines, *self.choices]
        )

    def _repr_markdown_(self) -> str:
        question = to_markdown([Paragraph(self.question, f"{self.title}, level {self.level}.")])
        given = " &emsp; ".join(markup.named_formulas(self.given, self.factor))
        return "\n\n".join([f"{question}\n{given}", *map(markup.sentence, self.choices)])
