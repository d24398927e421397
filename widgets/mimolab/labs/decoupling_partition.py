"""The choice of which neighbouring outputs form a block."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from ..views.signal_labels import names
from .parts.boxes import set_visible
from .parts.controls import Ticks
from .parts.guard import Guard


class Partition(Ticks):
    """A box to tick between each two outputs. The value lists the blocks' sizes, or is None."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "In one block")
        self.value: Any = None
        self._shown: list[int] = []

    def fitting(self, outputs: int) -> Any:
        """The value, unless it is left over from a plant of another size."""
        return None if self.value == self._shown and sum(self._shown) != outputs else self.value

    def fit(self, blocks: Sequence[int]) -> None:
        """Show a partition."""
        self._shown, labels = list(blocks), list(pairwise(names("y", sum(blocks))))
        self.value = None if self.value is None or set(blocks) <= {1} else list(blocks)
        cuts = {*accumulate(blocks)}
        self.offer([(" and ".join(pair), k not in cuts) for k, pair in enumerate(labels, 1)])
        set_visible(self, labels)

    def ticked(self) -> None:
        cuts = [k for k, joint in enumerate(self.boxes, 1) if not joint.value]
        self.value = [end - start for start, end in pairwise([0, *cuts, sum(self._shown)])]
        self.changed()
