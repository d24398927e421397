"""Walking through a derivation."""

from __future__ import annotations

import base64
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from traitlets import Dict

from ...core.algebra.errors import counted
from ...views.mathml import typeset
from ...views.steps import details_html, step_html
from ...worked.derivation import Derivation
from .browser_widget import BrowserWidget
from .guard import Action, Guard
from .plot import Plot

_SECONDS_AHEAD = 0.2  # A step that takes longer is made only when it is wanted.


class Button(NamedTuple):
    """One of the browser's buttons, for a script to `click`."""

    click: Action


@dataclass
class Panel:
    """The HTML that is on show, with its formulas in LaTeX."""

    value: str = ""


class Stepper(BrowserWidget):
    """Buttons and a slider over the move, its reason and the state. Position 0 is the start.

    `on_step` brings a lab's figures to a position, and may return HTML to show under the step. It
    is also called for steps that are sent ahead, so it must change nothing but plots. `on_shown`
    is called once a step is really on show. With `factor` off, polynomials stay expanded.

    A browser at rest asks for the steps nearby, paints one at a click, and then tells the kernel.
    What it holds is good for one `edition`, which ends at any other change to steps or figures.
    """

    module = "stepper.js"
    shown = Dict().tag(sync=True)

    def __init__(self, guard: Guard, on_step: Callable[[int], str | None]) -> None:
        super().__init__(_dom_classes=("ml-card", "ml-stepper"))
        self._guard, self._on_step, self.factor = guard, on_step, True
        self.on_shown: Action = lambda: None
        self.view, self.details = Panel(), Panel()
        actions = (self.first, self.back, self.next, self.last, self.play)
        self.buttons = {act.__name__.title(): Button(partial(guard.run, act)) for act in actions}
        self._steps: Derivation
        self._position = self._edition = 0
        self._sent_ahead = self._browser_leads = False

    @property
    def position(self) -> int:
        """How many steps have been made."""
        return self._position

    @property
    def steps(self) -> Derivation:
        """The derivation. Set it only to one of the same length, with the same step in view."""
        return self._steps

    @steps.setter
    def steps(self, steps: Derivation) -> None:
        self._steps = steps
        self._outdate()

    def show(self, steps: Derivation, position: int = 0) -> None:
        """Take up another derivation."""
        self._steps = steps
        self.go_to(position)

    def go_to(self, position: int) -> None:
        """Show a position. One beyond either end means that end."""
        self._position = self._within(position)
        self._guard.later(self._render)

    def first(self) -> None:
        """Go to the start."""
        self.go_to(0)

    def back(self) -> None:
        """Go one step back."""
        self.go_to(self.position - 1)

    def next(self) -> None:
        """Go one step on."""
        self.go_to(self.position + 1)

    def last(self) -> None:
        """Go to the end."""
        self.go_to(len(self.steps))

    def play(self) -> None:
        """Have the browser start stepping on a timer, or stop. At the end, it starts again."""
        self.send({"ticket": None, "play": True})

    def clear(self) -> None:
        """Show no step, until the next move."""
        self.view.value = self.details.value = ""
        self._edition += 1
        self._publish({"html": "", "fold": ""})

    def toggle_details(self) -> None:
        """Open or close the smaller derivation within this step. It is typeset only when opened."""
        details = self.steps.at(self.position).details
        opening = not self.details.value
        self.details.value = details_html(details, self.factor) if details and opening else ""
        self.shown = self.shown | {"details": typeset(self.details.value)}

    def answer(self, gesture: dict[str, Any]) -> object:
        match gesture:
            case {"kind": "go", "to": int() | None as start, "by": int(stride)}:
                self._follow(self.position if start is None else self._within(start), stride)
            case {"kind": "ahead", "position": int(position)}:
                return self._ahead(self._within(position))
            case {"kind": "details"}:
                self._guard.run(self.toggle_details)
        return None

    def _within(self, position: int) -> int:
        return min(max(int(position), 0), len(self.steps))

    def _follow(self, start: int, stride: int) -> None:
        self._browser_leads = True
        try:
            self._guard.run(lambda: self.go_to(start + stride))
        finally:
            self._browser_leads = False

    def _html(self, position: int) -> str:
        html, extra = step_html(self.steps, position, self.factor), self._on_step(position)
        return f'{html}<div style="margin-top: 10px">{extra}</div>' if extra else html

    def _frame(self, position: int, html: str) -> dict[str, Any]:
        details = self.steps.at(position).details
        fold = f"How this was found ({counted(len(details), 'step')})" if details else ""
        return {"html": typeset(html), "fold": fold}

    def _publish(self, frame: dict[str, Any]) -> None:
        place = {"edition": self._edition, "position": self.position, "count": len(self.steps)}
        self.shown = {**place, **frame, "details": ""}

    def _render(self) -> None:
        self.view.value, self.details.value = self._html(self.position), ""
        if not self._browser_leads:
            self._edition, self._sent_ahead = self._edition + 1, False
        self._publish(self._frame(self.position, self.view.value))
        self.on_shown()

    def _outdate(self, _: object = None) -> None:
        """Have the browser forget the steps that it holds."""
        if self._sent_ahead and not self._browser_leads:
            self._edition, self._sent_ahead = self._edition + 1, False
            self.shown = self.shown | {"edition": self._edition}

    def _ahead(self, position: int) -> dict[str, Any] | None:
        """A step and the pictures that follow it, with no change to what is on show."""
        try:
            with self._guard.rehearsal(_SECONDS_AHEAD) as put_off:
                frame = self._frame(position, self._html(position))
                owners = (getattr(action, "__self__", None) for action in put_off)
                pictures = dict(self._picture(plot) for plot in owners if isinstance(plot, Plot))
        except Exception:  # It is raised again, and reported, if the learner goes to that step.
            return None
        finally:
            with self._guard.rehearsal():
                self._on_step(self.position)
        self._sent_ahead = True
        return {"edition": self._edition, **frame, "pictures": pictures}

    def _picture(self, plot: Plot[Any]) -> tuple[str, str]:
        """A CSS class by which to find a plot, and its drawing's present frame."""
        name = f"ml-plot-{id(plot)}"
        plot.add_class(name)
        plot.observe(self._outdate, "value")
        return name, base64.b64encode(plot.drawing.png()).decode()
