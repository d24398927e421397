"""The line under the editor that says what the inputs and the outputs are."""

from __future__ import annotations

import ipywidgets as w

from ...core.algebra.notation import Names
from ...views import markup
from .boxes import looks, prose, set_visible, styled
from .editor import Editor
from .guard import Guard


class Legend(w.Box):
    """The names in full, which a figure may have to shorten. Hidden while there are none."""

    def __init__(self, guard: Guard, editor: Editor) -> None:
        super().__init__(**looks(w.Box, "ml-row", "ml-legend", "ml-hidden"))
        self._editor, self.text = editor, styled(prose(), "ml-note")
        self.forget = guard.button("Drop the names", self.drop_names)
        self.children = [self.text, self.forget]

    def show(self) -> None:
        """Follow the editor."""
        lists = self._editor.names.given()
        self.text.value = " ".join(
            f"<b>{kind.capitalize()}:</b> {markup.text(', '.join(x or 'unnamed' for x in names))}."
            for kind, names in lists.items()
        )
        set_visible(self, lists)

    def drop_names(self) -> None:
        """Go back to u and y, as when another plant has been typed over an example."""
        self._editor.names = Names()
        self._editor.changed()
