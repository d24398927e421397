"""The practice lab's menu of topics, and its record of those that are mastered."""

from __future__ import annotations

from typing import Any

from ..classroom.exercises import CHAPTERS, KINDS
from ..classroom.exercises.base import LEVELS, Exercise
from ..classroom.exercises.builder import Topic
from ..core.algebra.errors import InputError, one_of
from ..views import markup
from .parts.boxes import prose
from .parts.controls import Control, menu
from .parts.guard import Guard


def _label(kind: Topic) -> str:
    return f"{kind.lesson.partition('-')[0]} · {kind.title}"


class TopicMenu(Control):
    """A menu of chapters, and one of the topics in a chapter. Its value names a topic."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row")
        self.chapter = guard.watch(menu("Chapter", {x: x for x in CHAPTERS}), self._open_chapter)
        self.topic = guard.watch(menu("Topic", {}), self.changed)
        self.chapter.layout = self.topic.layout = {"width": "auto"}
        self.children = [self.chapter, self.topic]
        self.value = next(iter(KINDS))

    @property
    def value(self) -> str:
        """The kind of exercise."""
        return str(self.topic.value)

    @value.setter
    def value(self, name: str) -> None:
        one_of(name, tuple(KINDS), "kind")
        chapter = next(title for title, kinds in CHAPTERS.items() if KINDS[name] in kinds)
        with self.guard.quiet():
            self.chapter.value = chapter
            self.topic.options = tuple((_label(kind), kind.kind) for kind in CHAPTERS[chapter])
            self.topic.value = name

    def _open_chapter(self) -> None:
        self.enter(CHAPTERS[self.chapter.value][0].kind)


class ProgressRecord(Control):
    """Its value maps "kind:level:seed" to "solved", or to "seen" if the solution came first."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.children = [prose()]
        self.value = {}

    @property
    def value(self) -> dict[str, str]:
        """What became of each problem. Those of unknown kinds are kept, and not counted."""
        return self._value

    @value.setter
    def value(self, record: Any) -> None:
        if not isinstance(record, dict) or not all(
            isinstance(key, str) and fate in ("solved", "seen") for key, fate in record.items()
        ):
            raise InputError("it must map problems to “solved” or “seen”", name="record")
        self._value = record
        self._solved = {(*key.split(":")[:2],) for key in record if record[key] == "solved"}
        self.children[0].value = self._table()

    @property
    def mastered(self) -> list[str]:
        """The kinds that have been solved at every level."""
        return [kind for kind in KINDS if all(self._levels(kind))]

    def note(self, problem: Exercise, fate: str) -> None:
        """Record the first thing that happens to a problem."""
        key = f"{problem.kind}:{problem.level}:{problem.seed.casefold()}"
        if key not in self._value:
            self.value = {**self._value, key: fate}

    def _levels(self, kind: str) -> list[bool]:
        return [(kind, str(level)) in self._solved for level in LEVELS]

    def _line(self, kind: Topic) -> str:
        levels, label = self._levels(kind.kind), markup.text(_label(kind))
        dots = "".join("●" if solved else "○" for solved in levels)
        told = f"{sum(levels)} of {len(levels)} levels solved"
        label = f"<b>{label} ✓</b>" if all(levels) else label
        return f'<span role="img" aria-label="{told}">{dots}</span> {label}'

    def _table(self) -> str:
        chapters = "".join(
            f'<p style="break-inside:avoid;margin:0 0 .8em"><b>{title}</b><br>'
            f"{'<br>'.join(map(self._line, kinds))}</p>"
            for title, kinds in CHAPTERS.items()
        )
        solved = sum(sum(self._levels(kind)) for kind in KINDS)
        return (
            f"<details><summary>Your record: {len(self.mastered)} of {len(KINDS)} topics mastered, "
            f"{solved} of {len(KINDS) * len(LEVELS)} levels solved</summary><p>Solve a problem at "
            "each level before you see its solution, and the topic is mastered. Save your work "
            f'to keep this record.</p><div style="columns:23em">{chapters}</div></details>'
        )
