"""The anatomy that every lab shares."""

from __future__ import annotations

import base64
import os
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets as w
from traitlets import TraitError

from ...classroom.saved_work import DamagedWork, Work
from ...core.algebra.display import Displayable
from ...core.algebra.errors import InputError, quoted
from ...core.algebra.requirements import one_of
from ...examples.example import Example
from ...views import markup
from ...views.latex import tex
from .boxes import Widget, prose, row, set_class, stack, styled, stylesheet, visible_parts
from .controls import Control
from .editor import Editor
from .guard import Action, Guard, Message
from .plot import AnyDrawing, Plot
from .report import Report, script_of
from .share import Share
from .stepper import Stepper

_OWN = "Your own"
_HINT = "Type in a cell and press Enter. Entries look like 2s^2 + 3, 1/(s(s+1)) or 0.5/(z - 1)."


class Lab(w.VBox):
    """A title, an example picker, an editor, a stepper, figures, a verdict, checks and Python.

    A lab names its `examples`, and fills in `build`, `compute`, `draw`, `draw_step` and `code`.
    `result` is the last good result, and `error` is what went wrong since, if anything.
    """

    title: ClassVar[str]
    question: ClassVar[str]
    examples: Sequence[Example]
    symbol: ClassVar[str] = "G"
    takes_models: ClassVar[bool] = False
    editor_class: ClassVar[type[Editor]] = Editor

    def __init__(self, X: object = None, **settings: object) -> None:
        super().__init__()
        self.result: Any = None
        self.given: Any = None
        self.error: Exception | None = None
        self.on_typed: Callable[[object], None] = lambda source: None
        self.on_open: Callable[[Work], None] = self.restore
        self.guard = Guard(self._report)
        self.controls: dict[str, Widget] = {}
        self._failure: Exception | None = None
        self._own: dict[str, Any] = {}
        self._offered: object = None
        self._typed = self._showing_own = False
        with self.guard.quiet():
            self._assemble()
            self._defaults = self.settings
            if example := self._example_for(X):
                self.picker.value = example.title
                self._show_example(example, settings)
            else:
                self._apply({**settings, "source": X})
                self._keep_as_own()

    def build(self) -> Sequence[Widget]:
        """Make the controls and plots, and give the panels that go under the editor."""
        raise NotImplementedError

    def compute(self, given: Any) -> Any:
        """The result for what the editor holds. Change nothing that shows a result."""
        raise NotImplementedError

    def draw(self) -> None:
        """Bring the figures and other panels up to a new `result`."""

    def draw_step(self, position: int) -> str | None:
        """Bring them to a step. HTML that is returned goes under the step."""
        return None

    def code(self) -> str:
        """Python that sets `result`, given `ml` and a variable named by `symbol`."""
        raise NotImplementedError

    def control(self, name: str, widget: Widget, action: Action | None = None) -> Widget:
        """Make a widget one of the `settings`. A change recomputes, or runs a quicker action."""
        self.controls[name] = widget
        changed = action or self.recompute
        if isinstance(widget, Control):
            widget.on_change = changed
        else:
            self.guard.watch(widget, changed)
        return widget

    def option(self, name: str, widget: Widget) -> Widget:
        """The same, and put it in the row under the editor."""
        self.options.children += (widget,)
        return self.control(name, widget)

    def plot(self, drawing: AnyDrawing) -> Plot[AnyDrawing]:
        """A panel for a drawing. The first on show is the lab's picture in a saved notebook."""
        return Plot(self.guard, drawing)

    @property
    def plots(self) -> list[Plot[Any]]:
        """The figures on show."""
        return [part for part in visible_parts(self) if isinstance(part, Plot) and part.value]

    @property
    def example(self) -> Example | None:
        """The example on show; None for the learner's own work."""
        return None if self._showing_own else self.examples[self.picker.index]

    @property
    def settings(self) -> dict[str, Any]:
        """The value of every control, as plain data. "source" is what the editor holds."""
        return {name: deepcopy(widget.value) for name, widget in self.controls.items()}

    def set(self, **settings: object) -> None:
        """Change controls as a learner would. A mistake shows in the lab, and in `error`."""

        def change() -> None:
            self._assign(settings)
            (self._edited if "source" in settings else self.recompute)()

        self.guard.run(change)

    def recompute(self) -> None:
        """Read the controls and show their result. On a mistake, the last good result stays."""
        try:
            given = self.editor.read()
            result = self.compute(given)
        except Exception as error:
            self._failure = error
            raise
        self._failure, self.given, self.result = None, given, result
        self.stepper.show(result.steps)
        self.report_result()
        self.draw()

    def report_result(self) -> None:
        """Show the verdict, the checks and the Python of `result`."""
        self.guard.later(self._fill_report)

    def _fill_report(self) -> None:
        self.report.show(self.result, self.python, self.stepper.factor)

    @property
    def python(self) -> str:
        """A script that repeats the result."""
        return f"import mimolab as ml\n\n{self.symbol} = {script_of(self.given)}\n{self.code()}"

    @property
    def work(self) -> Work:
        """All that it takes to bring this lab back."""
        return Work(type(self).__name__, self.settings, self.stepper.position)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write the work to a JSON file."""
        Path(file).write_text(self.work.to_json(), "utf-8")

    def load(self, file: str | os.PathLike[str]) -> None:
        """Open a file of saved work. One that cannot be used raises, and changes nothing."""
        self.restore(Work.from_json(Path(file).read_bytes()))

    def restore(self, work: Work) -> None:
        """Bring work back, with any mistake that had been typed in it."""
        before = self.work
        if work.lab != before.lab:
            raise InputError(f"this work belongs to the lab {quoted(work.lab)}; open it there")
        fault: Exception | None
        with self.guard.quiet():
            try:
                self._assign({**self._defaults, **work.settings})
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                fault = error
            else:
                self.guard.run(self.recompute)
                mistake = isinstance(self.error, InputError) and not isinstance(
                    self.error, DamagedWork
                )
                fault = None if mistake else self.error
            if fault:
                self.guard.run(lambda: self._apply(before.settings))
            elif "source" in work.settings:
                self._typed = True
                self._keep_as_own()
            self.stepper.go_to((before if fault else work).step)
        if fault:
            cause = (
                str(fault).rstrip(".") if isinstance(fault, InputError) else "a setting is unusable"
            )
            raise fault if isinstance(fault, DamagedWork) else DamagedWork(cause)

    def add_examples(self, examples: Sequence[Example]) -> None:
        """Put more examples at the top of the picker, and open the first that suits this lab."""
        suited: list[Example] = []
        with self.guard.quiet():
            for example in examples:
                self.guard.run(partial(self._show_example, example, {}))
                suited += [] if self.error else [example]
            self.examples = (*suited, *self.examples)
            self.picker.options = [example.title for example in self.examples]
            self.picker.index = 0
            self.guard.run(partial(self._show_example, self.examples[0], {}))

    def offer(self, source: object) -> None:
        """Take up a plant typed in another lab, unless the learner has typed one here."""
        if self._typed or source == self._offered:
            return
        self._offered, before = source, self.settings
        self.guard.run(lambda: self._apply({"source": source}))
        if refusal := self.error:
            self.guard.run(lambda: self._apply(before))
            self._tell(f"Your plant does not suit this lab, so it is not shown. {refusal}")
        else:
            self.guard.run(self._keep_as_own)
            self._tell("This is what you typed in another lab.")

    def _assemble(self) -> None:
        titles = [example.title for example in self.examples]
        self.picker = w.Dropdown(options=titles, description="Example")
        self.guard.watch(self.picker, self._picked)
        self.editor = self.editor_class(self.guard, self.symbol, models=self.takes_models)
        self.control("source", self.editor, self._edited)
        self.stepper, self.report = Stepper(self.guard, self.draw_step), Report()
        self._note, self.options, self._message = styled(prose(), "ml-note"), row(), Message()
        self.inputs = styled(stack(self._note, self.editor, self.options), "ml-card", "ml-inputs")
        self.share = Share(self)
        panels = list(self.build())
        if self.report.verdict not in panels:
            panels.append(self.report.verdict)
        self._body = styled(stack(*panels, self.report), "ml-body")
        heading = prose(f"<h2>{markup.text(self.title)}</h2><p>{markup.text(self.question)}</p>")
        top = styled(row(heading, self.picker), "ml-heading")
        self.children = [stylesheet(), top, self.inputs, self._message, self._body, self.share]
        styled(self, "mimolab", "ml-lab", "ml-stack")

    def _example_for(self, X: object) -> Example | None:
        """The example to open on: the first, or the one whose plant was passed in."""
        if X is None:
            return self.examples[0]
        plain = (e for e in self.examples if not e.settings and isinstance(X, Displayable))
        return next((e for e in plain if repr(e.value) == repr(X)), None)

    def _assign(self, settings: Mapping[str, object]) -> None:
        for name, value in settings.items():
            one_of(name, tuple(self.controls), "setting")
            try:
                self.controls[name].value = deepcopy(value)
            except TraitError:
                options = getattr(self.controls[name], "options", ())
                allowed = ", ".join(str(option[1]) for option in options)
                cause = f"is not one of {allowed}" if allowed else "does not suit this control"
                raise InputError(f"{quoted(value)} {cause}", name=name) from None

    def _apply(self, settings: Mapping[str, object]) -> None:
        self._assign({**self._defaults, **settings})
        self.recompute()

    def _tell(self, note: str) -> None:
        self._note.value = markup.text(note)

    def _show_example(self, example: Example, settings: Mapping[str, object]) -> None:
        self._tell(example.note)
        self._apply({"source": example.source, **example.settings, **settings})

    def _picked(self) -> None:
        if self._showing_own:
            self._own = self.settings
        self._showing_own = self.picker.value == _OWN
        if self._showing_own:
            self._tell(_HINT)
            self._apply(self._own)
        else:
            self._show_example(self.examples[self.picker.index], {})

    def _keep_as_own(self) -> None:
        self._showing_own = True
        if _OWN not in self.picker.options:
            self.picker.options += (_OWN,)
        self.picker.value = _OWN
        self._tell(_HINT)

    def _edited(self) -> None:
        self._typed = True
        self._keep_as_own()
        self.recompute()
        self.on_typed(self.editor.value)

    def _report(self, error: Exception | None) -> None:
        self.error = error = error or self._failure
        self.share.expire()
        located = error if isinstance(error, InputError) else None
        if located and located.name is None and located.row is not None:
            located.name = self.symbol
        for widget in self.controls.values():
            if isinstance(widget, Control):
                widget.mark(located)
        self._message.show(error, "The last good result stays below." * bool(self._failure))
        for widget in (self._body, self.editor):
            set_class(widget, "ml-stale", self._failure)

    def summary(self) -> dict[str, str]:
        """The lab for a reader without a kernel: the same text on every run, and a picture."""
        shown = self.plots
        picture = {"image/png": base64.b64encode(shown[0].value).decode()} if shown else {}
        formula = markup.formula(tex(self.result), display=True)
        return {"text/plain": repr(self), "text/latex": formula, **picture}

    def __repr__(self) -> str:
        return f"{self.title} lab\n{self.symbol} = {self.given!r}\n{self.result!r}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **self.summary()}
