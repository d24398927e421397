"""A matrix or a model that is kept exactly in its cells, but shown in a few digits."""

from __future__ import annotations

from typing import Any

from ..core.algebra.errors import InputError, counted
from ..core.algebra.matrix import Matrix
from ..core.systems.state_space import StateSpace
from ..views import markup
from ..worked.systems.realization import as_system
from .parts.boxes import maths, row, set_visible, stack, styled
from .parts.controls import Control
from .parts.editor import Editor
from .parts.grid import Grid
from .parts.plant_forms import is_short

_MOST_STATES = 3  # With more, a compensator is described and not written.
_MOST_COLUMNS = 6


class Folded(Control):
    """An editor or a grid that is put away when it is set to long numbers, or is told to `fold`.

    The value is the editor's own, with every digit. What the learner types is never put away.
    """

    def __init__(self, inner: Editor | Grid) -> None:
        super().__init__(inner.guard)
        self.inner, inner.on_change = inner, self.changed
        self.write_out = self.guard.button("Write it out", self.unfold, "Edit it, with all digits")
        self.clear = self.guard.button("Clear", self._clear)
        self.reading, self._kind = styled(maths(), "ml-reading"), ""
        self._cover = styled(row(self.reading, self.write_out, self.clear), "ml-tools")
        self.children = [stack(inner, self._cover)]
        self.unfold()

    @property
    def value(self) -> Any:
        """What the cells hold."""
        return self.inner.value

    @value.setter
    def value(self, source: Any) -> None:
        self.inner.value, self._kind = source, ""
        held = self.inner.value
        has_sliders = isinstance(held, dict) and "parameters" in held
        self._show(folded=not (is_short(str(held)) or has_sliders))

    def fold(self, kind: str) -> None:
        """Put the cells away, and say what `kind` of thing they hold."""
        self._kind = kind
        self._show(folded=True)

    def unfold(self) -> None:
        """Show the cells."""
        self._show(folded=False)

    def read(self) -> Any:
        """The matrix or the model. Cells that cannot be read come into view."""
        try:
            found = self.inner.read()
        except InputError:
            self.unfold()
            raise
        if self.folded:
            self.reading.value = self._described(found)
        return found

    def mark(self, error: InputError | None) -> None:
        self.inner.mark(error)

    def _described(self, found: Matrix | StateSpace) -> str:
        name, kind = self.inner.name, self._kind or "kept with all its digits"
        is_proper = isinstance(found, StateSpace) or found.is_proper
        order = as_system(found).order if is_proper else 0
        if order > _MOST_STATES or found.shape[1] > _MOST_COLUMNS:
            size = "{}×{}".format(*found.shape) + f", with {counted(order, 'state')}" * bool(order)
            return f"<p><i>{markup.text(name)}</i> is {markup.text(kind)}: {size}.</p>"
        K = found if isinstance(found, Matrix) else found.transfer_matrix()
        shown = markup.values({name.replace("ᵣ", "_r"): K}, True)
        return f'<div style="zoom: 0.8">{shown}</div>' if order and K.shape[0] > 2 else shown

    def _show(self, folded: bool) -> None:
        self.folded, self.reading.value = folded, ""
        set_visible(self.inner, not folded)
        set_visible(self._cover, folded)

    def _clear(self) -> None:
        self.enter("0")
