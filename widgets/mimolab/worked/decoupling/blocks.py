"""The division of a plant's outputs into consecutive blocks."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import TypeAlias

from ...core.algebra.errors import InputError, counted, quoted
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence
from ...core.systems.row_spaces import spans

Blocks: TypeAlias = Sequence[int] | None
"""The number of outputs in each block. None gives each output a block of its own."""


def blocks_involved(shares: Matrix) -> list[int]:
    """The blocks whose row is not zero, counted from 1."""
    return [i for i, row in enumerate(shares.nums, 1) if any(row)]


def is_block_diagonal(matrix: Matrix, heights: Sequence[int], widths: Sequence[int]) -> bool:
    """Whether all is zero outside diagonal blocks of the given sizes."""
    places = zip(spans(heights), spans(widths), strict=True)
    return matrix == Matrix.diagonal(*(matrix[rows, columns] for rows, columns in places))


def require_exact(*matrices: Matrix) -> None:
    """Refuse rounded data, on which no rank can be decided."""
    if not all(matrix.exact for matrix in matrices):
        raise InputError("this needs exact rank decisions, and the entries are rounded")


def read_blocks(blocks: Blocks, plant: Matrix) -> tuple[int, ...]:
    """Sizes that fit the plant, and leave no block without a response."""
    require_exact(plant)
    outputs = plant.shape[0]
    sizes = [1] * outputs if blocks is None else blocks
    if not is_sequence(sizes):
        cause = f"list the number of outputs in each block, as in {[1] * outputs}"
        raise InputError(cause, name="blocks")
    for size in sizes:
        if isinstance(size, bool) or not isinstance(size, Integral) or int(size) < 1:
            cause = f"{quoted(size)} is not a number of outputs; each block has 1 or more"
            raise InputError(cause, name="blocks")
    if sum(sizes) != outputs:
        cause = f"the sizes add up to {sum(sizes)}, but the plant has {counted(outputs, 'output')}"
        raise InputError(cause, name="blocks")
    for i, span in enumerate(spans(sizes), 1):
        if plant[span].is_zero:
            cause = (
                "no input moves this output, so it cannot be a channel"
                if span.stop - span.start == 1
                else f"no input moves outputs {span.start + 1} to {span.stop}, so block {i} is "
                "zero and cannot be a channel"
            )
            raise InputError(cause, row=int(span.start))
    return tuple(map(int, sizes))
