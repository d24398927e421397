"""The one way by which a click or a keystroke reaches Python.

An exception in a widget callback is invisible under Voila, so the guard catches it and reports
it. Only the user's own changes run callbacks: while one runs, others are ignored, and code that
sets a control calls whatever else it needs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...views import markup
from .boxes import Widget, set_visible, styled

Action = Callable[[], object]


class Guard:
    """Runs callbacks, and passes `report` the exception that each raised, or None."""

    def __init__(self, report: Callable[[Exception | None], None]) -> None:
        self._report, self._busy = report, False
        self._pending: dict[Action, None] = {}

    @contextmanager
    def quiet(self) -> Iterator[None]:
        """Ignore callbacks meanwhile, and at the end do what was put off."""
        outermost, self._busy = not self._busy, True
        try:
            yield
            while outermost and self._pending:
                self._pending.popitem()[0]()
        finally:
            self._busy = not outermost

    def run(self, action: Action) -> None:
        """Run an action, and report how it went."""
        try:
            with self.quiet():
                action()
        except Exception as error:
            self._report(error)
        else:
            self._report(None)

    def later(self, action: Action) -> None:
        """Put off costly work to the end of the callback, and do it only once."""
        with self.quiet():
            self._pending[action] = None

    def watch(self, widget: Widget, action: Action, trait: str = "value") -> Widget:
        """Run an action whenever the user changes a widget."""
        widget.observe(lambda _: None if self._busy else self.run(action), trait)
        return widget

    def button(self, label: str, action: Action, tooltip: str | None = None) -> Widget:
        """A button that runs an action."""
        button = w.Button(description=label, tooltip=tooltip)
        button.on_click(lambda _: self.run(action))
        return button


class Message(w.HTML):
    """Where an error is told. It takes no room while there is none."""

    def __init__(self) -> None:
        super().__init__()
        styled(self, "ml-text", "ml-error", "ml-hidden")

    def show(self, error: Exception | None, advice: str = "") -> None:
        """Tell an error, or clear the last one."""
        told = str(error)
        if not isinstance(error, InputError):
            told = (
                f"This is a fault in mimolab, not in your input ({type(error).__name__}: {told})."
            )
        text = f"<b>⚠</b> {markup.text(told)} <i>{markup.text(advice)}</i>"
        self.value = "" if error is None else f'<div role="alert">{text}</div>'
        set_visible(self, error is not None)
