"""Problem sheets that differ from student to student, and their solutions."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..core.algebra.errors import InputError, counted, one_of, quoted
from .course_examples import text_of
from .document import Block, Equations, Heading, Line, Paragraph, Room
from .exercises import KINDS, exercise
from .exercises.base import Exercise, read_seed

Problem = tuple[str, int]
MARKS = (4, 6, 8)
"""What a problem is worth at each level."""


def read_problem(text: str, level: int) -> Problem:
    """A kind and a level, from "kind" or "kind:level".

    >>> read_problem("smith_form:2", 1), read_problem("v-star", 1)
    (('smith_form', 2), ('v_star', 1))
    """
    kind, _, given = text.replace("-", "_").partition(":")
    one_of(kind, tuple(KINDS), "kind")
    one_of(given or str(level), ("1", "2", "3"), "level")
    return kind, int(given or level)


def read_ids(path: Path) -> list[str]:
    """The IDs in a file that has one on each line."""
    ids: dict[str, str] = {}
    for number, line in enumerate(text_of(path).splitlines(), 1):
        place = f"{path.name}, line {number}"
        if not (text := line.strip().strip('"')):
            continue
        if re.search(r"[\x00-\x08\ufffd]", text):
            raise InputError("it is not plain text; save it as UTF-8", name=path.name)
        if re.search(r"[,;\t]", text):
            raise InputError(f"{quoted(text)} has several columns; keep only the ID", name=place)
        student = read_seed(text, place)
        if student.casefold() in ids:
            raise InputError(f"{quoted(student)} is there twice", name=place)
        ids[student.casefold()] = student
    if not ids:
        raise InputError("it holds no IDs", name=path.name)
    return list(ids.values())


def set_work(problems: Sequence[Problem], student: str, secret: str = "") -> list[Exercise]:
    """One student's exercises. A problem that is asked for again gets "2", "3"… after its seed."""
    times: Counter[Problem] = Counter()
    exercises = []
    for problem in problems:
        times[problem] += 1
        suffix = times[problem] if times[problem] > 1 else ""
        exercises.append(exercise(*problem, seed=f"{secret} {student} {suffix}"))
    return exercises


def _heading(number: int, problem: Exercise, marks: Sequence[int]) -> Heading:
    worth = counted(marks[problem.level - 1], "mark")
    return Heading(f"{number}. {problem.title}, level {problem.level}", aside=f"({worth})")


def problem_sheet(
    exercises: Sequence[Exercise],
    title: str,
    student: str,
    marks: Sequence[int] = MARKS,
    room: int = 6,
) -> Iterator[Block]:
    """The questions, from a new page on, each with `room` centimetres to work in."""
    total = sum(marks[problem.level - 1] for problem in exercises)
    yield Heading(f"{title} · ID {student}", 1, running=True)
    yield Line("Name", f"Marks: … … out of {total}")
    for number, problem in enumerate(exercises, 1):
        yield _heading(number, problem, marks)
        yield from problem.statement()
        yield Room(room)


def solution_sheet(
    exercises: Sequence[Exercise],
    title: str,
    student: str,
    brief: bool = False,
    marks: Sequence[int] = MARKS,
) -> Iterator[Block]:
    """Each question with an answer and, unless `brief`, with its derivation."""
    yield Heading(f"{title} · ID {student} · Solutions", 1, running=True)
    for number, problem in enumerate(exercises, 1):
        yield _heading(number, problem, marks)
        yield from problem.statement()
        if not brief:
            yield from problem.working()
        lead = "Answer" if problem.unique else "One of many answers"
        yield Paragraph(f"(seed “{problem.seed}”)", lead)
        yield Equations(problem.solution.answer)
