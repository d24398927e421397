"""A drawing in a lab."""

from __future__ import annotations

from typing import Generic, TypeVar

import ipywidgets as w
from traitlets import Unicode

from ...views.drawing import Drawing
from .boxes import styled
from .guard import Guard

AnyDrawing = TypeVar("AnyDrawing", bound=Drawing)


class Plot(w.Image, Generic[AnyDrawing]):
    """One image, which never flickers since only its bytes are replaced."""

    # The browser reads this before it sets the tooltip, which is the image's text equivalent.
    description = Unicode().tag(sync=True)

    def __init__(self, guard: Guard, drawing: AnyDrawing) -> None:
        super().__init__(format="png")
        self._guard, self.drawing = guard, drawing
        styled(self, "ml-plot")

    def refresh(self) -> None:
        """Send the drawing's present frame, once the callback has done all its drawing."""
        self._guard.later(self._paint)

    def _paint(self) -> None:
        width = round(self.drawing.figure.get_figwidth() * 96)
        self.layout.flex, self.layout.max_width = (
            f"1 1 {width * 0.72:.0f}px",
            f"{width * 1.15:.0f}px",
        )
        with self.hold_sync():
            self.value, self.tooltip = self.drawing.png(), self.drawing.description
