"""The choice of which neighbouring outputs form a block."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import ipywidgets as w

from ...views.responses import names
from .boxes import Widget, set_visible, styled
from .controls import Control, switch
from .guard import Guard


class Partition(Control):
    """A box to tick between each two outputs. The value lists the blocks' sizes, or is None."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.value: Any = None
        self.joints: list[Widget] = []
        self._label = w.Label("In one block:")
        self._shown: list[int] = []
        styled(self, "ml-row")

    def fitting(self, outputs: int) -> Any:
        """The value, unless it is left over from a plant of another size."""
        return None if self.value == self._shown and sum(self._shown) != outputs else self.value

    def fit(self, blocks: Sequence[int]) -> None:
        """Show a partition."""
        self._shown, labels = list(blocks), list(pairwise(names("y", sum(blocks))))
        self.value = None if self.value is None or set(blocks) <= {1} else list(blocks)
        while len(self.joints) < len(labels):
            self.joints.append(self.guard.watch(switch(""), self._ticked))
        for k, (joint, pair) in enumerate(zip(self.joints, labels, strict=False), 1):
            joint.description, joint.value = " and ".join(pair), k not in accumulate(blocks)
        self.children = [self._label, *self.joints[: len(labels)]]
        set_visible(self, labels)

    def _ticked(self) -> None:
        cuts = [k for k, joint in enumerate(self.children[1:], 1) if not joint.value]
        self.value = [end - start for start, end in pairwise([0, *cuts, sum(self._shown)])]
        self.changed()
