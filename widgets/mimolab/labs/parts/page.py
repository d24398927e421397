"""What every lab has, with or without a plant: controls, error handling, a report and saving."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from copy import deepcopy
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar, cast

import ipywidgets as w
from numpy.linalg import LinAlgError
from traitlets import TraitError

from ...classroom.document import Block, result_blocks
from ...classroom.saved_work import MAX_BYTES, DamagedWork, Work
from ...core.algebra.errors import BeyondFloats, InputError, one_of, quoted
from ...views import markup
from ...worked.derivation import Result
from ..registry import LABS
from . import stored
from .boxes import (
    Widget,
    make,
    prose,
    row,
    set_class,
    set_visible,
    stack,
    styled,
    stylesheet,
    visible_parts,
)
from .browser_widget import screen_reader_names
from .budget import Budget, OutOfTime
from .controls import Control, number_menu
from .guard import Action, Guard, Message
from .lessons import lesson_link
from .plot import AnyDrawing, Plot
from .report import Report
from .share import Share
from .stepper import Stepper

Found = TypeVar("Found", bound=Result)
AnyControl = TypeVar("AnyControl", bound=Widget)
_MORE_TIME = 4
_SECONDS_FOR_TEXT = 1.0


def _explained(error: Exception) -> Exception:
    return BeyondFloats() if isinstance(error, OverflowError | LinAlgError) else error


class Page(w.VBox, Generic[Found]):
    """Controls whose values are the `settings`, above panels that show their `result`.

    `result` is the last good result, and `error` is what went wrong since, if anything.
    """

    title: ClassVar[str]
    question: ClassVar[str]

    def __init__(self) -> None:
        super().__init__()
        self.result: Found = cast(Any, None)  # Found before the lab is handed over.
        self.error: Exception | None = None
        self.on_open: Callable[[Work], None] = self.restore
        self.budget = Budget()
        self.guard = Guard(self._report, self.budget)
        self.controls: dict[str, Widget] = {}
        self.stepper, self.report = Stepper(self.guard, self._draw_step), Report()
        styled(self.report, "ml-report")
        self.options, self._message, self.share = row(), Message(), Share(self)
        self.inputs = styled(stack(), "ml-card", "ml-inputs")
        self.go_on = make(w.Button, "ml-primary", description="Keep going")
        self.go_on.on_click(lambda _: self.keep_going())
        self._offer_of_time = styled(row(self.go_on, prose()), "ml-hidden")
        self.numbers = number_menu()
        self.guard.numbers = lambda: self.numbers.value
        self._failure: Exception | None = None  # Why `result` is not that of the settings.
        self._undrawn: Exception | None = None  # Why `result` is shown without its figures.

    def _find_result(self) -> Found:
        """The result for the present settings."""
        raise NotImplementedError

    def draw(self) -> None:
        """Bring the figures and other panels up to a new `result`."""

    def draw_step(self, position: int) -> str | None:
        """Bring them to a step. HTML that is returned goes under the step."""
        return None

    @property
    def python(self) -> str:
        """A script that repeats the result."""
        raise NotImplementedError

    @property
    def caption(self) -> str:
        """The title of a file that is made from the present state."""
        return self.title

    def document(self) -> list[Block]:
        """The content of a handout."""
        return list(result_blocks(self.result, self.caption))

    def _lay_out(self, corner: Widget, panels: Sequence[Widget]) -> None:
        """Put the page together. What the controls hold now is their default."""
        self._body = styled(stack(*panels), "ml-body")
        entry = LABS.get(type(self).__name__)
        self._heading = prose()
        self._lead_to(entry.lesson if entry else "")
        top = styled(row(self._heading, corner, self.numbers), "ml-heading")
        notices = [self.budget.sign, self._message, self._offer_of_time]
        self.children = [
            stylesheet(),
            screen_reader_names(),
            top,
            self.inputs,
            *notices,
            self._body,
            self.share,
        ]
        styled(self, "mimolab", "ml-lab", "ml-stack")
        self.control("numbers", self.numbers, self._resume)
        self._defaults = {**self.settings, "numbers": "automatic"}

    def _lead_to(self, lesson: str) -> None:
        """Write the heading, with a link to a lesson if one is named."""
        link = f'<span class="ml-lesson">{lesson_link(lesson)}</span>' if lesson else ""
        title, question = markup.text(self.title), markup.text(self.question)
        self._heading.value = f"<h2>{title}</h2> {link}<p>{question}</p>"

    def control(self, name: str, widget: AnyControl, action: Action | None = None) -> AnyControl:
        """Make a widget one of the `settings`. A change recomputes, or runs a quicker action."""
        self.controls[name] = widget

        def changed() -> None:
            if not action or self._undrawn:
                self.recompute()
                return
            self.guard.half_shown = True  # The control is ahead of the panels until this ends.
            action()

        if isinstance(widget, Control):
            widget.on_change = changed
        else:
            self.guard.watch(widget, changed)
        return widget

    def option(self, name: str, widget: AnyControl, action: Action | None = None) -> AnyControl:
        """The same, and put it in the row under the editor."""
        self.options.children += (widget,)
        return self.control(name, widget, action)

    def plot(self, drawing: AnyDrawing) -> Plot[AnyDrawing]:
        """A panel for a drawing. Those on show are the lab's pictures in a stored lesson."""
        return Plot(self.guard, drawing)

    @property
    def plots(self) -> list[Plot[Any]]:
        """The figures on show."""
        parts = () if self._undrawn else visible_parts(self)
        return [part for part in parts if isinstance(part, Plot) and part.value]

    @property
    def settings(self) -> dict[str, Any]:
        """The value of every control, as plain data. "source" is what the editor holds."""
        return {name: deepcopy(widget.value) for name, widget in self.controls.items()}

    def recompute(self) -> None:
        """Read the controls and show their result. On a mistake, the last good result stays."""
        try:
            result = self._find_result()
        except Exception as error:
            self._failure = _explained(error)
            raise self._failure from error.__cause__
        self._failure, self._undrawn, self.result = None, None, result
        self.stepper.show(result.steps)
        self.report_result()
        self.draw()

    def keep_going(self) -> None:
        """Start again on what ran out of time, with four times as much."""
        if isinstance(self.error, OutOfTime):
            self.budget.seconds *= _MORE_TIME
            self._message.show(None)
            set_visible(self._offer_of_time, False)
            unfinished = self.error in (self._failure, self._undrawn)
            self.guard.run(self._resume if unfinished else self.guard.failed)

    def _resume(self) -> None:
        position = 0 if self._failure else self.stepper.position
        self.recompute()
        self.stepper.go_to(position or self.stepper.position)

    def _draw_step(self, position: int) -> str | None:
        return None if self._undrawn else self.draw_step(position)

    def report_result(self) -> None:
        """Show the verdict, the checks and the Python of `result`."""
        self.guard.later(self._fill_report)

    def _fill_report(self) -> None:
        # The figures are on show by now, and the checks of a large design take as long again.
        with self.budget.spent() if not self._undrawn else nullcontext():
            self._show_report()

    def _show_report(self) -> None:
        self.report.show(self.result, self.python, self.stepper.factor)

    @property
    def work(self) -> Work:
        """All that it takes to bring this lab back."""
        settings = self.settings
        if settings["numbers"] == "automatic":  # That is what work without the setting means.
            del settings["numbers"]
        return Work(type(self).__name__, settings, self.stepper.position)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write the work to a JSON file."""
        Path(file).write_text(self.work.to_json(), "utf-8")

    def load(self, file: str | os.PathLike[str]) -> None:
        """Open a file of saved work. One that cannot be used raises, and changes nothing."""
        with Path(file).open("rb") as stream:
            self.restore(Work.from_json(stream.read(MAX_BYTES + 1)))

    def restore(self, work: Work) -> None:
        """Bring work back, with any mistake that had been typed in it."""
        before = self.work
        if work.lab != before.lab:
            raise InputError(f"this work belongs to the lab {quoted(work.lab)}; open it there")
        self.budget.reset()
        fault = self.guard.run_unreported(lambda: self._assign({**self._defaults, **work.settings}))
        if not fault:
            self.guard.run(lambda: self._open_at(work.step))
            kept = isinstance(self.error, InputError | OutOfTime)
            fault = None if kept and not isinstance(self.error, DamagedWork) else self.error
        if fault:
            self.guard.run_unreported(lambda: self._assign({**self._defaults, **before.settings}))
            self.guard.run(lambda: self._open_at(before.step))
            cause = (
                str(fault).rstrip(".") if isinstance(fault, InputError) else "a setting is unusable"
            )
            raise fault if isinstance(fault, DamagedWork) else DamagedWork(cause)

    def _open_at(self, step: int) -> None:
        self.recompute()
        self.stepper.go_to(step)

    def _assign(self, settings: Mapping[str, object]) -> None:
        for name, value in settings.items():
            one_of(name, tuple(self.controls), "setting")
            try:
                with self.budget.spent():  # A slow source must not keep the others from being set.
                    self.controls[name].value = deepcopy(value)
            except TraitError:
                options = getattr(self.controls[name], "options", ())
                allowed = ", ".join(str(option[1]) for option in options)
                cause = f"is not one of {allowed}" if allowed else "does not suit this control"
                raise InputError(f"{quoted(value)} {cause}", name=name) from None

    def _apply(self, settings: Mapping[str, object]) -> None:
        """Start afresh from these settings. The choice of numbers is the reader's, and stays."""
        self._assign({**self._defaults, "numbers": self.numbers.value, **settings})
        self.recompute()

    def _report(self, error: Exception | None) -> None:
        error = error and _explained(error)
        if error and self.guard.half_shown and error is not self._failure:
            self._do_without_figures(error)
        self.error = error = error or self._failure or self._undrawn
        self.share.expire()
        located = error if isinstance(error, InputError) else None
        for widget in self.controls.values():
            if isinstance(widget, Control):
                widget.mark(located)
        advice = "The result is below, without its figures." * (error is self._undrawn)
        self._message.show(error, "The last good result stays below." if self._failure else advice)
        set_class(self._body, "ml-stale", self._failure)
        set_class(self._body, "ml-undrawn", self._undrawn)
        set_visible(self._offer_of_time, isinstance(error, OutOfTime))
        if isinstance(error, OutOfTime):
            more = self.budget.seconds * _MORE_TIME
            self._offer_of_time.children[1].value = f"It starts again, with up to {more:g} s."

    def _do_without_figures(self, error: Exception) -> None:
        """After a display that broke off, show what text is quick to make, and nothing older."""
        if isinstance(error, InputError) and not isinstance(error, BeyondFloats):
            return
        self._undrawn, report = error, self.report
        self.stepper.clear()
        for panel in (report.verdict, report.checks, report.script):
            panel.value = ""
        for show in (self._fill_report, lambda: self.stepper.go_to(self.stepper.position)):
            self.guard.run_unreported(show, _SECONDS_FOR_TEXT)

    def summary(self) -> dict[str, str]:
        """The lab for a reader without a kernel: the same text on every run, and a picture."""
        return stored.summary(self)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **self.summary()}
