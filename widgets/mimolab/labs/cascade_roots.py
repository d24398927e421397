"""The plane of the Cascades lab, in which a learner chooses the roots of the first block."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from ..core.algebra.errors import InputError
from ..core.algebra.polynomial import is_discrete
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from ..interchange.poles import by_channel
from ..interchange.root_choices import deal
from ..views.block_diagrams import Form
from ..views.markers import CHOSEN, POLE, ZERO
from ..views.plane import Plane
from ..views.split_map import SplitMap
from ..worked.modal.cascade import CascadeForm
from ..worked.modal.parallel import ParallelForm
from .parts.boundaries import boundary_handle, middle_of, sizes_of
from .parts.boxes import Widget
from .parts.gestures import Drag, Handle
from .parts.plot import Plot
from .parts.root_picker import names_of, root_targets, toggled


def _blocks(text: str, roots: Roots) -> list[Roots | None]:
    """The roots that a field gives to each block. None is for a block that it leaves open."""
    wanted = [[part] if part.strip(" ,") else None for part in by_channel(text)]
    try:
        return deal(roots, wanted, "")[0]
    except InputError:
        return []


def _text(blocks: Sequence[Roots | None], roots: Roots) -> str:
    texts = ("" if part is None else ", ".join(names_of(part, roots)) or "none" for part in blocks)
    return "; ".join(texts).rstrip("; ")


def _with_first(first: Roots, blocks: Sequence[Roots | None], roots: Roots) -> list[Roots | None]:
    """Later blocks keep what the first one leaves them."""
    left, found = roots.without(first), [first or None]
    for block in blocks[1:]:
        found.append(None if block is None else block.without(block.without(left)))
        left = left.without(found[-1] or Roots())
    return found


class FirstBlock:
    """Clicks on roots, and a boundary among the poles. Both write into the lab's two fields."""

    def __init__(
        self, plot: Plot[SplitMap], poles: Widget, zeros: Widget, changed: Callable[[], object]
    ) -> None:
        self._plot, self._pole_field, self._zero_field, self._changed = plot, poles, zeros, changed
        self._level = 0.0
        plot.handles_for = self._handles

    def show(self, form: Form, poles: Roots, zeros: Roots) -> None:
        """Draw the plant's roots, with rings round those that the fields give the first block."""
        self._form, self._poles, self._zeros, self._sizes = form, poles, zeros, sizes_of(poles)
        self._by_copy = not isinstance(form, ParallelForm)
        is_regular = isinstance(form, CascadeForm) and form._whole.zeros is not None
        self._pole_blocks = [block for block in _blocks(self._pole_field.value, poles) if block]
        self._zero_blocks = _blocks(self._zero_field.value, zeros) if is_regular else []
        first, its_zeros = self._first(self._pole_blocks), self._first(self._zero_blocks)
        drawing, still = self._plot.drawing, [("poles", poles, POLE), ("zeros", zeros, ZERO)]
        drawing.lay_out("Roots", poles.variable, still, [("first block", CHOSEN)])
        self._plot.targets = [
            *root_targets(drawing.axes, "Zero", zeros, its_zeros, self._pick_zero) * is_regular,
            *root_targets(drawing.axes, "Pole", poles, first, self._pick_pole),
        ]
        # The boundary is in use if the first block has just the poles below it.
        count = sum(size <= max(sizes_of(first)) for size in self._sizes) if first else 0
        if self._below(self._level) != count or not count:
            self._level = self._in_gap(count)
        in_use = bool(first) and {*poles.inside(self._region())} == {*first}
        drawing.description = f"Poles: {poles}. Zeros: {zeros}."
        drawing.description += f" Chosen for the first block: {first}." * bool(first)
        self._draw([*first, *its_zeros], in_use)

    def _first(self, blocks: Sequence[Roots | None]) -> Roots:
        return next(iter(blocks), None) or Roots(variable=self._poles.variable)

    def _below(self, level: float) -> int:
        return sum(size < level for size in self._sizes)

    def _in_gap(self, count: int) -> float:
        """A short level with so many of the sizes below it."""
        sizes = self._sizes or [1.0]
        room = (max(*sizes, 0) - min(*sizes, 0) or 1) / 4
        low = 0 if is_discrete(self._poles.variable) else sizes[0] - room
        low, high = [low, *sizes, sizes[-1] + room][count : count + 2]
        return middle_of(low, high, 1 - math.floor(math.log10(high - low or 1)))

    def _region(self) -> Region:
        if is_discrete(self._poles.variable):
            return Region.disc(max(self._level, 1e-12))
        return Region.left_of(self._level)

    def _draw(self, ringed: list[complex], in_use: bool) -> None:
        self._plot.drawing.put({*ringed})
        self._plot.drawing.bound(self._region() if self._poles else None, in_use)
        self._plot.refresh()

    def _handles(self, plane: Plane) -> list[Handle]:
        return [boundary_handle("Boundary", plane, self._level, self._dragged)] * bool(self._poles)

    def _dragged(self, drag: Drag) -> None:
        """A key takes the boundary past the next pole, since nothing changes before that."""
        count = min(max(self._below(self._level) + round(drag.key.real), 0), len(self._sizes))
        self._level = self._in_gap(count) if drag.key else drag.point.real
        if drag.done:
            first = self._poles.inside(self._region())
            if [first] * bool(first) != self._pole_blocks:
                self._write([first], [])
            else:
                self._write(self._pole_blocks, self._zero_blocks)
        else:
            discrete = is_discrete(self._poles.variable)
            below = [z for z in self._poles if (abs(z) if discrete else z.real) < self._level]
            self._draw(below, True)

    def _pick_pole(self, mode: Roots) -> None:
        first = toggled(self._poles, self._first(self._pole_blocks), mode, self._by_copy)
        blocks = [block for block in _with_first(first, self._pole_blocks, self._poles) if block]
        self._write(blocks, self._zero_blocks[: len(blocks)])

    def _pick_zero(self, mode: Roots) -> None:
        """Zeros are chosen for given poles, so those of the section on show are written down."""
        first = toggled(self._zeros, self._first(self._zero_blocks), mode)
        shown = [section.poles for section in getattr(self._form, "sections", ())[:1]]
        self._write(self._pole_blocks or shown, _with_first(first, self._zero_blocks, self._zeros))

    def _write(self, poles: Sequence[Roots], zeros: Sequence[Roots | None]) -> None:
        self._pole_field.value = _text([block for block in poles if block], self._poles)
        if isinstance(self._form, CascadeForm):
            self._zero_field.value = _text(zeros, self._zeros)
        self._changed()
