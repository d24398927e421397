"""The one way by which a click or a keystroke reaches Python.

An exception in a widget callback is invisible under Voila, so the guard catches it and reports
it. Only the user's own changes run callbacks: while one runs, others are ignored, and code that
sets a control calls whatever else it needs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...interchange.decimals import Numbers, showing
from ...views import markup
from .boxes import Widget, looks, make, set_visible
from .budget import Budget, OutOfTime

Action = Callable[[], object]


class Guard:
    """Runs callbacks, and passes `report` the exception that each raised, or None.

    With a `budget`, a callback that takes too long is stopped. For `report` to act on, `failed` is
    the last action that raised, and `half_shown` is whether it had begun to change the display.
    `numbers` tells how to show numbers meanwhile.
    """

    def __init__(
        self, report: Callable[[Exception | None], None], budget: Budget | None = None
    ) -> None:
        self._report, self._budget, self._busy = report, budget, False
        self.failed: Action = lambda: None
        self.half_shown = False
        self.numbers: Callable[[], Numbers] | None = None
        self._pending: dict[Action, None] = {}

    @contextmanager
    def quiet(self) -> Iterator[None]:
        """Ignore callbacks meanwhile, and at the end do what was put off."""
        outermost, self._busy = not self._busy, True
        try:
            with showing(self.numbers) if self.numbers else nullcontext():
                yield
                if outermost:
                    self._catch_up()
        finally:
            self._busy = not outermost

    def run(self, action: Action) -> None:
        """Run an action, and report how it went."""
        self._report(self.run_unreported(action))

    def run_unreported(self, action: Action, seconds: float | None = None) -> Exception | None:
        """Run an action and what it puts off, within the budget. Gives what was raised."""
        mistake, self.half_shown = None, False
        try:
            with self._budget.spent(seconds) if self._budget else nullcontext(), self.quiet():
                try:
                    action()
                except InputError as error:
                    mistake = error  # What came before the mistake is still shown.
                self._catch_up()
        except Exception as error:
            self.failed = action
            self._pending.clear()
            return error
        return mistake

    @contextmanager
    def rehearsal(self, seconds: float | None = None) -> Iterator[Iterable[Action]]:
        """Work within the budget, but drop what is put off. Gives those actions as they come."""
        half_shown = self.half_shown
        with self._budget.spent(seconds) if self._budget else nullcontext(), self.quiet():
            try:
                yield self._pending
            finally:
                self._pending.clear()
                self.half_shown = half_shown

    def _catch_up(self) -> None:
        while self._pending:
            self._pending.popitem()[0]()

    def later(self, action: Action) -> None:
        """Put off costly work to the end of the callback, and do it only once."""
        with self.quiet():
            self._pending[action], self.half_shown = None, True

    def watch(self, widget: Widget, action: Action, unless: Callable[[], object] = bool) -> Widget:
        """Run an action whenever the user changes a widget's value.

        `unless` knows the changes that the browser makes by itself. They are no action at all, so
        they clear no message and withdraw no download.
        """
        widget.observe(lambda _: None if self._busy or unless() else self.run(action), "value")
        return widget

    def button(self, label: str, action: Action, tooltip: str | None = None) -> Widget:
        """A button that runs an action."""
        button = make(w.Button, description=label, tooltip=tooltip)
        button.on_click(lambda _: self.run(action))
        return button

    def buttons(self, actions: Mapping[str, Action]) -> dict[str, Widget]:
        """A button for each action, by its label."""
        return {label: self.button(label, action) for label, action in actions.items()}


class Message(w.HTML):
    """Where an error is told. It takes no room while there is none."""

    def __init__(self) -> None:
        super().__init__(**looks(w.HTML, "ml-text", "ml-error", "ml-hidden"))

    def show(self, error: Exception | None, advice: str = "") -> None:
        """Tell an error, or clear the last one."""
        told = str(error)
        if not isinstance(error, InputError | OutOfTime):
            told = (
                f"This is a fault in mimolab, not in your input ({type(error).__name__}: {told})."
            )
        text = f"<b>⚠</b> {markup.text(told)} <i>{markup.text(advice)}</i>"
        self.value = "" if error is None else f'<div role="alert">{text}</div>'
        set_visible(self, error is not None)
