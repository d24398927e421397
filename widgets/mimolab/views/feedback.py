"""Figures for feedback designs: where the poles went, and Rosenbrock's test."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, zip_longest

from ..core.algebra.errors import in_words
from ..core.algebra.roots import Roots
from ..worked.compensators.model_matching import ModelMatch
from ..worked.designs import Design
from ..worked.disturbances.friend_poles import FriendPoles
from ..worked.systems.poles_zeros import poles, zeros
from .light_axes import FONT
from .markers import FIXED, NEW_POLE, POLE, ZERO
from .palette import BLUE, GREEN, GREY, INK, ORANGE, RED, tint
from .plane import PoleZeroMap
from .young import YoungDiagrams


def show_design(drawing: PoleZeroMap, design: Design) -> None:
    """The closed-loop poles, beside the plant's own poles and its zeros."""
    system = design.system
    closed = Roots(design.poles or (), system.variable)
    title = "Closed-loop poles" if design.solvable else "The plant"
    transmission = zeros(system, "transmission")
    drawing.show_loop(closed, poles(system), transmission, design.fixed_poles, title)


def show_match(drawing: PoleZeroMap, match: ModelMatch) -> None:
    """The poles of the compensator, beside the zeros of the plant."""
    variable = match.plant.letter or match.model.variable
    sets = [
        ("poles of T", Roots(match.poles or (), variable), NEW_POLE),
        ("zeros", zeros(match.plant), ZERO),
        ("plant's poles", poles(match.plant), POLE),
        ("fixed", match.fixed_poles or Roots(), FIXED),
    ]
    title = "Poles of T, zeros of the plant" if match.solvable else "The plant"
    drawing.show_sets(sets, variable, title)


class RosenbrockDiagrams(YoungDiagrams):
    """Two Young diagrams, with the running totals of their rows compared between them."""

    def compare(
        self, degrees: Sequence[int], indices: Sequence[int], movable: bool = False
    ) -> None:
        """Draw afresh. Both are sorted, longest row first.

        `ends` then has the middle of the last box in each row of the degrees. If they are
        `movable`, a dotted box shows where a new row would begin.
        """
        self.clear()
        self.caption("Rosenbrock's test")
        both = [sorted(filter(None, parts), reverse=True) for parts in (degrees, indices)]
        rows = [*zip_longest(*both, fillvalue=0)]
        spare = movable and max(degrees, default=0) > 1
        depth = max(len(rows), len(both[0]) + spare)
        longest = max([1, *degrees, *indices])
        side = self._fit(2 * longest, depth, 0.4, (1.2, 1.0))
        left, right = self.axes.get_xlim()
        middle, top, gap = (left + right) / 2, 0.5 / side, 0.6 / side
        starts = left + 0.05, middle + gap
        write = partial(self.axes.text, va="center")
        headings = "degrees of the\ninvariant polynomials", "indices\nof the plant"
        for parts, x, heading, colour in zip(both, starts, headings, (BLUE, ORANGE), strict=True):
            write(x, top / 2, heading, color=INK, size=FONT - 1)
            for i, j in ((i, j) for i, part in enumerate(parts) for j in range(part)):
                self._add_box(x + j, top + i, fc=tint(colour, 0.25), ec=colour, lw=1.2)
        self.ends = [complex(starts[0] + d - 0.5, top + i + 0.5) for i, d in enumerate(both[0])]
        if spare:
            self._add_box(starts[0], top + len(both[0]), fill=False, ec=GREY, ls=":")
        totals = [*zip(*(accumulate(column) for column in zip(*rows, strict=True)), strict=True)]
        passed = True
        for k, (have, need) in enumerate(totals, 1):
            holds = have == need if k == len(rows) else have >= need
            sign = "=" if have == need else ">" if have > need else "<"
            text, passed = f"{have} {sign} {need} {'✓' if holds else '✗'}", passed and holds
            tone, size = GREEN if holds else RED, min(FONT, side * 55)
            write(middle, top + k - 0.5, text, ha="center", weight="bold", color=tone, size=size)
        note = "boxes so far: never fewer on the left, level at the end"
        note += "\ndrag the last box of a row to another row" * movable
        below = top + depth + 0.1 / side
        write(middle, below, note, va="top", ha="center", color=GREY, size=FONT - 2)
        self.description = (
            f"Young diagrams of the degrees, {in_words(both[0])}, and of the indices, "
            f"{in_words(both[1])}. The test {'passes' if passed else 'fails'}."
        )


def show_placement(plane: PoleZeroMap, design: FriendPoles, reach: float = 0) -> None:
    """The poles before and after. The frame takes in the real point `reach` too."""
    sets = (
        ("before", poles(design.system), POLE),
        ("moved", design.moved_poles, NEW_POLE),
        ("fixed", design.fixed_poles, FIXED),
    )
    plane.show_sets(sets, design.system.variable, "Closed-loop poles", [reach])
