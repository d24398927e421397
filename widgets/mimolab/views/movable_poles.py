"""Maps of poles and zeros on which a design's own poles are repainted alone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from matplotlib.text import Annotation

from ..core.algebra.roots import Roots
from ..worked.feedback.state_feedback import FractionFeedback
from ..worked.modal.modal_control import ModalFeedback
from ..worked.systems.poles_zeros import poles
from .markers import FIXED, KEPT, NEW_POLE, OBSERVER_POLE, POLE
from .plane import Marked, PoleZeroMap, marks_and_notes, plane_in

_CLEAR = 0.9  # A pole beyond this share of the way to an edge asks for a wider view.
_ROOM = 1.2  # A fresh view leaves room to make the fastest pole this much faster.


def _is_chosen(marked: Marked) -> bool:
    """Whether these are poles that a design places, or that follow from it."""
    return marked[2] in (NEW_POLE, OBSERVER_POLE)


class MovablePoles(PoleZeroMap):
    """Draws as a `PoleZeroMap` does. What it keeps depends on the `gesture` that is under way.

    For "held" the view and all but the design's poles stay. For "released" they stay unless a pole
    is near an edge. For None all is drawn afresh.
    """

    def __init__(self, width: float = 4.6, height: float = 3.6) -> None:
        super().__init__(width, height)
        self.gesture: str | None = None

    def show_sets(
        self,
        sets: Sequence[Marked],
        variable: str,
        title: str,
        including: Iterable[complex] = (),
    ) -> None:
        chosen = [marked for marked in sets if _is_chosen(marked) and marked[1]]
        points = [z for _, roots, _ in chosen for z in roots]
        still = title, [(m[0], bool(m[1]) if _is_chosen(m) else [*m[1]]) for m in sets]
        if still == self._layout and self._may_stay(points):
            for artist in self._moving:
                artist.remove()
            self._moving.clear()
            for artist in marks_and_notes(self.axes, chosen):
                self.moving(artist)
            self._describe(sets, title)
            return
        self._layout = still
        room = (z * _ROOM for z in points if abs(z) > 1 or variable != "z")
        super().show_sets(sets, variable, title, [*including, *room])
        labels, colours = {m[0] for m in chosen}, {m[2]["color"] for m in chosen}
        for line in self.axes.lines:
            if line.get_label() in labels:
                self.moving(line)
        for text in self.axes.texts:
            if isinstance(text, Annotation) and text.get_color() in colours:
                self.moving(text)

    def _may_stay(self, points: Sequence[complex]) -> bool:
        plane = plane_in(self.axes)
        if self.gesture != "released" or plane is None:
            return self.gesture == "held"
        middle, reach = plane.home.middle, plane.home.reach * _CLEAR
        return all(abs((z - middle).real) < reach.real and z.imag < reach.imag for z in points)


class ModeMap(MovablePoles):
    """The modes that stay, those that go, and those that come in their place."""

    def show_feedback(
        self, design: ModalFeedback | FractionFeedback, asked: Roots | None = None
    ) -> None:
        """The modes of the plant and of the closed loop, or those `asked` for if there is none."""
        kept = design.kept if isinstance(design, ModalFeedback) else design.fixed_poles
        moved, placed = poles(design.system).without(kept), (design.poles or kept).without(kept)
        label = "moved from" if design.solvable else "to be moved"
        stay = ("kept", kept, KEPT) if isinstance(design, ModalFeedback) else ("fixed", kept, FIXED)
        new = ("moved to", placed) if design.solvable else ("asked for", asked or Roots())
        sets = [stay, (label, moved, POLE), (*new, NEW_POLE)]
        self.show_sets(sets, design.system.variable, "Modes")
