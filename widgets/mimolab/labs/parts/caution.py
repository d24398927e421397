"""The box that says when an answer hangs on rounding, and leads to the nearby plant and back."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...numerics.arrays import Source
from ...views import markup
from ...worked.caution import HANGS, caution_for, plant_behind
from ...worked.fragility import search_nearby
from .boxes import looks, maths, row, set_class, set_visible, styled
from .editor import Editor
from .guard import Guard

_IN_USE = "<b>You are working on a nearby plant</b>, with the simpler structure exactly. {}"
_NEW_STATES = "Its states are new combinations of yours. "


class Caution(w.VBox):
    """Hidden unless the plant is fragile, or stands in for one that was.

    The editor keeps what was typed, under "before", so the way back is saved with the work.
    """

    def __init__(self, guard: Guard, editor: Editor) -> None:
        super().__init__(**looks(w.VBox, "ml-stack", "ml-caution", "ml-hidden"))
        self._editor, self.text = editor, maths()
        self._plant: Source | None = None
        self._left: tuple[Any, Any] = (None, None)  # A plant, and the nearby one as it was left.
        self._new_states = False
        self.use = styled(guard.button("Use the nearby plant", self.use_nearby), "ml-primary")
        self.back = guard.button("Go back to my numbers", self.go_back)
        self.children = [self.text, row(self.use, self.back)]

    def show(self, given: object) -> None:
        """Examine the plant of a new result; None if there is no such result."""
        caution = caution_for(given)
        self._plant = plant_behind(given) if caution else None
        standing_in = "before" in self._editor.kept
        told = ""
        if caution:
            told = f"<b>{HANGS}</b> {markup.sentence(caution)}"
            self._editor.adjustments.withdraw_noise()  # One box for one cause.
        elif standing_in:
            told = _IN_USE.format(_NEW_STATES * self._new_states + "What you typed is kept.")
        self.text.value = told and f'<p role="status">{told}</p>'
        set_class(self, "ml-done", not caution)
        for part, shown in ((self, told), (self.use, caution), (self.back, standing_in)):
            set_visible(part, shown)

    def use_nearby(self) -> None:
        """Put the nearby plant in the editor, with any edits that it had when it was last there."""
        if self._plant is None:
            return
        editor, typed = self._editor, self._editor.value
        if typed == self._left[0]:
            editor.value = self._left[1]
        else:
            found = search_nearby(self._plant)
            if not found.succeeded:
                raise InputError("no plant with that structure and so close a response was found")
            before, self._new_states = editor.kept.get("before", typed), found.new_coordinates
            names = editor.names._replace(states=()) if found.new_coordinates else editor.names
            editor.value = {"plant": found.plant, "names": names.given(), "before": before}
        editor.changed()

    def go_back(self) -> None:
        """Put back what was typed."""
        editor = self._editor
        if "before" in editor.kept:
            nearby, editor.value = editor.value, editor.kept["before"]
            self._left = (editor.value, nearby)
            editor.changed()
