"""Figures for modal control."""

from __future__ import annotations

from ..core.algebra.roots import Roots
from ..worked.feedback.state_feedback import FractionFeedback
from ..worked.modal.modal_control import ModalFeedback
from ..worked.systems.poles_zeros import poles
from .markers import FIXED, KEPT, NEW_POLE, POLE
from .movable_poles import MovablePoles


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
