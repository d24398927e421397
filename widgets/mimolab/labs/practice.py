"""The practice lab."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import ipywidgets as w

from ..classroom.document import Block, Equations, Heading
from ..classroom.exercises import KINDS, exercise
from ..classroom.exercises.base import HINTS, LEVELS, Exercise, Feedback, WorkedSolution, read_seed
from ..classroom.saved_work import Work
from ..views import markup
from .parts.boxes import card, maths, row, set_class, set_outcome, set_visible, stack, styled
from .parts.controls import choice, field, switch
from .parts.page import Page
from .practice_answers import AnswerSheet
from .practice_topics import ProgressRecord, TopicMenu

_PROBLEM = ("kind", "level", "seed")
_PROGRESS = ("answer", "checked", "hints", "solution")


class Practice(Page[WorkedSolution]):
    """Work an exercise on paper, have the answer checked, and ask for hints or the solution.

    `exercise` is the problem on show, `feedback` the remark on the answer, and `result` the
    solution. Settings: `kind`, `level`, `seed`, `answer`, `checked`, `hints`, `solution` and
    `record`, from which the topics that are `mastered` follow.
    """

    title = "Practice"
    question = "Can you do it by hand? Work on paper, and type what you find."

    def __init__(self, kind: str = "row_reduction", level: int = 1, seed: int | str = 0) -> None:
        super().__init__()
        self.feedback: Feedback | None = None
        self._put_aside: dict[tuple[object, ...], dict[str, Any]] = {}
        with self.guard.quiet():
            self._assemble()
            self._apply({"kind": kind, "level": level, "seed": seed})

    def _assemble(self) -> None:
        self.kind = self.control("kind", TopicMenu(self.guard), self._turn)
        self.level = self.control("level", choice("Level", {str(n): n for n in LEVELS}), self._turn)
        self.seed = self.control("seed", field("Seed", "0", 14, "your ID, say"), self._turn)
        self.answer = self.control("answer", AnswerSheet(self.guard), self._withdraw)
        # These three are never displayed: they hold what the buttons have done.
        self._checked = self.control("checked", switch("Checked"))
        self._hints = self.control("hints", w.BoundedIntText(0, min=0, max=HINTS))
        self._revealed = self.control("solution", switch("Solution"))
        self._record = self.control("record", ProgressRecord(self.guard))
        actions = {
            "Check": self.check,
            "Hint": self.hint,
            "Show the solution": self.reveal,
            "Clear": self.clear,
        }
        self.buttons = self.guard.buttons(actions)
        styled(self.buttons["Check"], "ml-primary")
        another = self.guard.button("Another problem", self.another)
        self.options.children = [self.level, self.seed, another]
        self._statement, self._advice, self._solution = maths(), maths(), stack()
        self._remark = styled(maths(), "ml-verdict")
        self.inputs.children = [self.kind, self.options, self._statement]
        bar = styled(row(*self.buttons.values()), "ml-bar")
        sheet = card(self.answer, bar, self._remark, self._advice, heading="Your answer")
        self._lay_out(row(), [sheet, self._solution, self._record])
        for label in ("Notebook", "Figures"):
            set_visible(self.share.buttons[label], False)

    @property
    def exercise(self) -> Exercise:
        """The problem on show."""
        return self.result.exercise

    @property
    def mastered(self) -> list[str]:
        """The topics with a problem solved at each level, before its solution was seen."""
        return self._record.mastered

    @property
    def work(self) -> Work:
        """All that it takes to bring this lab back. An empty record is left out."""
        work = super().work
        settings = {name: x for name, x in work.settings.items() if x or name != "record"}
        return work._replace(settings=settings)

    def check(self) -> Feedback:
        """Judge what has been typed."""
        feedback = self.exercise.check(**self.answer.read())
        self._advance(checked=True)
        return feedback

    def hint(self) -> None:
        """Show one more hint."""
        self._advance(hints=self._hints.value + 1)

    def reveal(self) -> None:
        """Show the worked solution, or put it away again."""
        self._advance(solution=not self._revealed.value)

    def clear(self) -> None:
        """Empty the blanks."""
        with self.guard.quiet():
            self._assign({"answer": {}, "checked": False})
            self.draw()

    def another(self) -> None:
        """Go on to the next seed: from 7 to 8, and from "ab12" to "ab12 2"."""
        seed = self.exercise.seed
        found = re.fullmatch(r"(.* )?([0-9]+)", seed)
        with self.guard.quiet():
            self.seed.value = f"{found[1] or ''}{int(found[2]) + 1}" if found else f"{seed} 2"
            self._turn()

    def _advance(self, **progress: object) -> None:
        with self.guard.quiet():
            self._keep_record()
            self._assign(progress)
            self._draw_progress()
            self._keep_record()

    def _keep_record(self) -> None:
        if self._revealed.value or (self._checked.value and self.feedback):
            self._record.note(self.exercise, "seen" if self._revealed.value else "solved")

    def _withdraw(self) -> None:
        self._advance(checked=False)

    def _turn(self) -> None:
        """Change the problem. The work on the last one comes back if the learner returns to it."""
        old, settings = self.exercise, self.settings
        if not self._failure:
            work = {name: settings[name] for name in _PROGRESS}
            self._put_aside[_key(old.kind, old.level, old.seed)] = work
        fresh = {name: self._defaults[name] for name in _PROGRESS}
        self._assign(self._put_aside.get(_key(*(settings[name] for name in _PROBLEM)), fresh))
        self.recompute()

    def set(self, **settings: object) -> None:
        """Change controls as a learner would. A mistake shows in the lab, and in `error`."""

        def change() -> None:
            self._assign({name: settings.pop(name) for name in _PROBLEM if name in settings})
            self._turn()
            self._assign({"checked": False, **settings} if "answer" in settings else settings)
            self.draw()
            self._keep_record()

        self.guard.run(change)

    def _assign(self, settings: Mapping[str, object]) -> None:
        seed = settings.get("seed", "")
        text = {} if isinstance(seed, str) else {"seed": read_seed(seed)}
        super()._assign({**settings, **text})

    def _find_result(self) -> WorkedSolution:
        return exercise(self.kind.value, self.level.value, self.seed.value).solution

    def recompute(self) -> None:
        self.stepper.factor = KINDS[self.kind.value].factor
        super().recompute()

    def draw(self) -> None:
        problem = self.exercise
        self._lead_to(problem.lesson)
        question = f"<p>{markup.sentence(problem.question)}</p>"
        self._statement.value = question + markup.values(problem.given, problem.factor)
        self.answer.fit(problem.blanks)
        self._draw_progress()

    def _draw_progress(self) -> None:
        hints = enumerate(self.exercise.hints[: self._hints.value], 1)
        self._advice.value = "".join(
            f"<p><b>Hint {n} of {HINTS}.</b> {markup.sentence(hint)}</p>" for n, hint in hints
        )
        set_class(self.buttons["Hint"], "ml-spent", self._hints.value == HINTS)
        revealed = self._revealed.value
        self._solution.children = [self.stepper, self.report.verdict, self.report] * revealed
        set_visible(self._solution, revealed)
        verb = "Hide" if revealed else "Show"
        self.buttons["Show the solution"].description = f"{verb} the solution"
        self.feedback, self._remark.value = None, ""
        if self._checked.value:
            self.feedback = self.exercise.check(**self.answer.read())
            remark = f'<p role="status">{self.feedback._repr_markdown_()}</p>'
            set_outcome(self._remark, remark, bool(self.feedback))

    @property
    def python(self) -> str:
        problem = self.exercise
        call = f"ml.exercise({problem.kind!r}, level={problem.level}, seed={problem.seed!r})"
        return f"import mimolab as ml\n\nproblem = {call}\nresult = problem.solution"

    @property
    def caption(self) -> str:
        return f"{self.exercise.title}, level {self.exercise.level}, seed {self.exercise.seed}"

    def document(self) -> list[Block]:
        """The problem, and its solution only if that is on show."""
        problem = self.exercise
        blocks: list[Block] = [Heading(self.caption, 1), *problem.statement()]
        if self._revealed.value:
            blocks += [Heading("Solution"), *problem.working()]
            blocks += [Heading("Answer"), Equations(problem.solution.answer)]
        return blocks

    def summary(self) -> dict[str, str]:
        """The problem without its solution."""
        return {"text/plain": repr(self), "text/markdown": self.exercise._repr_markdown_()}

    def __repr__(self) -> str:
        return f"Practice lab\n{self.exercise!r}"


def _key(kind: str, level: int, seed: str) -> tuple[object, ...]:
    return kind, level, *seed.casefold().split()
