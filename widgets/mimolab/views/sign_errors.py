"""The errors of the sign iteration in long floats, which is quick enough to follow a pointer.

Doubles would not do: the errors fall far below their precision, and a controller form of high
order is badly conditioned.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.region import Bound, Region
from ..core.algebra.spectrum import MAX_ITERATIONS, sign_of
from ..numerics.long_floats import largest, long_floats, precision, quotient
from ..worked.residual import DIGITS


class SignErrors:
    """For one matrix. Each limit is found exactly, and kept while its edge passes no eigenvalue."""

    def __init__(self, A: Matrix) -> None:
        self._A = A
        self._limits: dict[object, Any] = {}

    def slowest(self, region: Region, gaps: Sequence[object], order: int) -> list[float]:
        """The errors for the slower edge. `gaps` name the places of the edges among the roots."""
        with precision():
            edges = zip(region.bounds, gaps, strict=True)
            return max((self._errors(bound, gap, order) for bound, gap in edges), key=len)

    def _errors(self, bound: Bound, gap: object, order: int) -> list[float]:
        if not self._A.shape[0]:
            return [0.0]
        if (gap, bound.side) not in self._limits:
            self._limits[gap, bound.side] = long_floats(sign_of(self._A, Region((bound,))))
        limit, A = self._limits[gap, bound.side], long_floats(self._A)
        unit, size = A**0, largest(limit)
        shift = unit * bound.level.numerator / bound.level.denominator
        S = (A - shift if bound.measure == "real" else quotient(A - shift, A + shift)) * bound.side
        errors: list[float] = []
        while True:
            checkpoint()
            gap_size = largest(S - limit)
            errors.append(gap_size / (size if gap_size < size * 1e-4 else max(size, largest(S))))
            if errors[-1] < 10.0 ** -(DIGITS + 1) or len(errors) > MAX_ITERATIONS:
                return errors
            if order == 2:
                S = (S + quotient(unit, S)) / 2
            else:
                plus, minus = (unit + S) ** order, (unit - S) ** order
                S = quotient(plus - minus, plus + minus)
