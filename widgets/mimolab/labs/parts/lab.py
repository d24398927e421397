"""The anatomy of a lab that works on a matrix or a plant."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar, cast

import ipywidgets as w

from ...classroom.saved_work import Work
from ...core.algebra.errors import InputError
from ...core.algebra.notation import Displayable
from ...examples.example import Example
from ...interchange.names import names_of
from ...views import markup
from ...worked.systems.realization import SystemLike
from .boxes import Widget, set_class, small_print
from .budget import OutOfTime
from .caution import Caution
from .editor import Editor, Legend
from .opening import opened_together
from .page import Found, Page
from .report import arguments_of, script_of

Given = TypeVar("Given")
AnyResult = TypeVar("AnyResult")
_OWN = "Your own"
_HINT = (
    "Type in a cell and press Enter. Entries look like 2s^2 + 3, 1/(s(s+1)) or 0.5/(z - 1). "
    "Any other letter becomes a slider."
)


class Lab(Page[Found], Generic[Found, Given]):
    """A title, an example picker, an editor, a stepper, figures, a verdict, checks and Python.

    A lab names its `examples`, and fills in `build`, `compute`, `draw`, `draw_step` and `code`.
    The two type arguments are those of its `result` and of what is `given` in its editor.
    """

    examples: Sequence[Example]
    symbol: ClassVar[str] = "G"
    takes_models: ClassVar[bool] = False

    def __init__(self, X: SystemLike = None, **settings: object) -> None:
        with opened_together():
            self._set_up(X, settings)

    def _set_up(self, X: object, settings: Mapping[str, object]) -> None:
        super().__init__()
        self.given: Given = cast(Any, None)  # Read with the first result.
        self.on_typed: Callable[[object], None] = lambda source: None
        self._own: dict[str, Any] = {}
        self._offered: object = None
        self._python = ""
        self._typed = self._showing_own = False
        with self.guard.quiet():
            self._assemble()
            if example := self._example_for(X):
                self.picker.value = example.title
                self._show_example(example, settings)
            else:
                self._apply({**settings, "source": X})
                self._keep_as_own()

    def build(self) -> Sequence[Widget]:
        """Make the controls and plots, and give the panels that go under the editor."""
        raise NotImplementedError

    def compute(self, given: Given) -> Found:
        """The result for what the editor holds. Change nothing that shows a result."""
        raise NotImplementedError

    def code(self) -> str:
        """Python that sets `result`, given `ml` and a variable named by `symbol`."""
        return self._code

    def call(
        self, function: Callable[..., AnyResult], given: object, *values: object, **named: object
    ) -> AnyResult:
        """Run a public function in `compute`. That very call is then the lab's `code`."""
        result = function(given, *values, **named)
        listed = ", ".join([self.symbol, *arguments_of(*values, **named)])
        self._code: str = f"result = ml.{function.__name__}({listed})"
        return result

    def follow(self, done: bool, plant: Given | None = None) -> None:
        """Bring the figures along with a move. The steps and the checks wait until it is `done`.

        A `plant` that is quicker to work on stands in for the given one until then.
        """
        if not (done or self._failure or self._undrawn):
            with suppress(InputError):  # It is raised again below, where it is told.
                self.result = self.compute(self.given if plant is None else plant)
                return self.draw()
        return self._resume()

    @property
    def example(self) -> Example | None:
        """The example on show; None for the learner's own work."""
        return None if self._showing_own else self.examples[self.picker.index]

    @property
    def holds_work(self) -> bool:
        """Whether the learner has put in more than a choice of example."""
        return self._typed

    @property
    def python(self) -> str:
        """A script that repeats the result."""
        if not self._failure:  # Otherwise the controls are ahead of the result.
            given = f"{self.symbol} = {script_of(self.given)}"
            self._python = f"import mimolab as ml\n\n{given}\n{self.code()}"
        return self._python

    @property
    def caption(self) -> str:
        return self.title if self.example is None else f"{self.title}: {self.example.title}"

    def set(self, **settings: object) -> None:
        """Change controls as a learner would. A mistake shows in the lab, and in `error`."""

        def change() -> None:
            self._assign(settings)
            (self._edited if "source" in settings else self.recompute)()

        self.guard.run(change)

    def restore(self, work: Work) -> None:
        if "source" not in work.settings:  # A link that names no plant means the one on show.
            super().restore(work._replace(settings={**self.settings, **work.settings}))
        else:
            super().restore(work)
            self._typed = True
            with self.guard.quiet():
                self._keep_as_own()

    def add_examples(self, examples: Sequence[Example]) -> None:
        """Put more examples at the top of the picker, and open the first that suits this lab."""
        suited: list[Example] = []
        with self.guard.quiet():
            for example in examples:
                self.guard.run(partial(self._show_example, example, {}))
                suited += [] if self._refusal else [example]
            self.examples = (*suited, *self.examples)
            self.picker.options = [example.title for example in self.examples]
            self.picker.index = 0
            self.guard.run(partial(self._show_example, self.examples[0], {}))

    def offer(self, source: object) -> None:
        """Take up a plant typed in another lab, unless that would undo the learner's work here."""
        if self.holds_work or source == self._offered:
            return
        self._offered, before = source, self.settings
        self.guard.run(lambda: self._apply({"source": source}))
        if refusal := self._refusal:
            self.guard.run(lambda: self._apply(before))
            self._tell(f"Your plant does not suit this lab, so it is not shown. {refusal}")
        else:
            self.guard.run(self._keep_as_own)
            self._tell("This is what you typed in another lab.")

    @property
    def _refusal(self) -> Exception | None:
        """What is wrong with the settings. Being slow is not wrong."""
        return None if isinstance(self.error, OutOfTime) else self.error

    def _assemble(self) -> None:
        titles = [example.title for example in self.examples]
        self.picker = w.Dropdown(options=titles, description="Example")
        self.guard.watch(self.picker, self._picked)
        self.editor = Editor(self.guard, self.symbol, models=self.takes_models)
        self.control("source", self.editor, self._edited)
        self._note = small_print()
        self.inputs.children = [self._note, self.editor, self.options]
        panels = list(self.build())
        if self.report.verdict not in panels:
            panels.append(self.report.verdict)
        self.legend = Legend(self.guard, self.editor)
        self.inputs.children = [*self.inputs.children[:2], self.legend, *self.inputs.children[2:]]
        self.caution = Caution(self.guard, self.editor)
        panels.insert(panels.index(self.report.verdict) + 1, self.caution)
        self._lay_out(self.picker, [*panels, self.report])

    def _read_given(self) -> Given:
        return cast(Given, self.editor.read())

    def _find_result(self) -> Found:
        given = self._read_given()
        result, self.given = self.compute(given), given
        return result

    def _fill_report(self) -> None:
        super()._fill_report()
        self.legend.show()
        self.caution.show(self.given)

    def _example_for(self, X: object) -> Example | None:
        """The example to open on: the first, or the one whose plant was passed in."""
        if X is None:
            return self.examples[0]
        plain = (e for e in self.examples if not e.settings and isinstance(X, Displayable))
        same = (e for e in plain if repr(e.value) == repr(X))
        return next((e for e in same if names_of(X).given() in ({}, e.names)), None)

    def _tell(self, note: str) -> None:
        self._note.value = markup.text(note)

    def _show_example(self, example: Example, settings: Mapping[str, object]) -> None:
        self._tell(example.note)
        named = {"plant": example.source, "names": example.names}
        self._apply(
            {"source": named if example.names else example.source, **example.settings, **settings}
        )

    def _picked(self) -> None:
        self.budget.reset()
        if self._showing_own:
            self._own = {name: x for name, x in self.settings.items() if name != "numbers"}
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
        self.budget.reset()
        self._keep_as_own()
        self.recompute()
        self.on_typed(self.editor.value)

    def _report(self, error: Exception | None) -> None:
        found = error or self._failure
        if isinstance(found, InputError) and found.name is None and found.row is not None:
            found.name = self.symbol
        super()._report(error)
        set_class(self.editor, "ml-stale", self._failure)
        if self._failure:
            self.caution.show(None)

    def __repr__(self) -> str:
        return f"{self.title} lab\n{self.symbol} = {self.given!r}\n{self.result!r}"
