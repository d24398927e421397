"""The page of a lab that designs a loop: figures beside the steps, and poles that are dragged."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import ipywidgets as w

from ...numerics.arrays import Source
from ...numerics.responses import Model
from ...views.movable_poles import MovablePoles
from ...views.responses import ResponseGrid, show_steps
from ...worked.designs import Design
from .boxes import Widget, card, columns, looks, set_visible, styled
from .lab import Lab
from .pole_handles import PoleHandles

AnyDesign = TypeVar("AnyDesign", bound=Design)
SIZE = (3.8, 3.3)
"""The inches of a figure, of which two fit beside the steps on a laptop."""


def beside_steps(stepper: Widget, *figures: Widget) -> Widget:
    """A card of figures, with the steps at its right while there is room."""
    panel = card(*figures)
    panel.layout, stepper.layout = w.Layout(flex="1 1 720px"), w.Layout(flex="3 1 370px")
    return columns(panel, styled(stepper, "ml-aside"))


class LoopDiagram(w.HTML):
    """A block diagram from `views.loops`, and its law in symbols."""

    def __init__(self) -> None:
        super().__init__(**looks(w.HTML, "ml-text", "ml-note", "ml-diagram"))

    def show(self, svg: str, law: str) -> None:
        """Both are HTML."""
        self.value = f"<figure>{svg}<figcaption><i>{law}</i></figcaption></figure>"


class PoleLab(Lab[AnyDesign, Source]):
    """A lab with a `plane` whose poles have `handles`, the loop's `responses`, and its diagram.

    While a handle is held, only `compute` and `draw` run, and they may ask `handles.held` to skip
    what cannot have changed. The steps, the checks and the report follow when it is let go.
    """

    symbol = "P"
    takes_models = True

    def add_figures(self, plane: Callable[[float, float], MovablePoles]) -> None:
        """Make them. `panels` places them."""
        self.plane: Any = self.plot(plane(*SIZE))
        self.responses = self.plot(ResponseGrid(*SIZE))
        self.handles = PoleHandles(self.plane, lambda done: self.follow(done, self.result.system))
        self.loop = LoopDiagram()
        self.duration = 0.0

    def panels(self, *figures: Widget) -> list[Widget]:
        """What `build` gives, for these rows of figures."""
        return [beside_steps(self.stepper, *figures), self.report.verdict]

    def reveal(self, plot: Widget, visible: object) -> None:
        """Show or hide a figure. In a drag it keeps its room, or the plane would shift."""
        plot.layout.visibility = "hidden" if self.handles.held and not visible else None
        if not self.handles.held:
            set_visible(plot, visible)

    def draw_responses(
        self,
        loop: tuple[Model | Mapping[str, Model], float] | None,
        signals: str = "vy",
    ) -> None:
        """Draw a model, or two by label, for a time.

        As poles move, the time axis stays while it is within reason, for comparing the curves.
        """
        self.reveal(self.responses, loop)
        if loop is None:
            return
        models, held = {"": loop[0]} if isinstance(loop[0], Model) else loop[0], self.handles.held
        is_apt = self.plane.drawing.gesture and 0.7 * loop[1] < self.duration < 2 * loop[1]
        self.duration = self.duration if is_apt or (held and self.duration) else loop[1]
        refit = not held or bool(self.result.internally_stable)
        title, names = "Closed-loop step responses", self.given.names
        self.responses.draw(show_steps, models, self.duration, signals, title, names, refit)
