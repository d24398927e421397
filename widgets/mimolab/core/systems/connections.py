"""Systems joined side by side, or one after another."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from ..algebra.matrix import Matrix
from .state_space import StateSpace


def _beside(first: StateSpace, second: StateSpace) -> StateSpace:
    return first.like(
        Matrix.diagonal(first.A, second.A),
        Matrix.vstack(first.B, second.B),
        Matrix.hstack(first.C, second.C),
        first.D + second.D,
    )


def _after(first: StateSpace, second: StateSpace) -> StateSpace:
    return first.like(
        Matrix.vstack(
            Matrix.hstack(first.A, Matrix.zeros(first.order, second.order)),
            Matrix.hstack(second.B @ first.C, second.A),
        ),
        Matrix.vstack(first.B, second.B @ first.D),
        Matrix.hstack(second.D @ first.C, second.C),
        second.D @ first.D,
    )


def in_parallel(systems: Sequence[StateSpace]) -> StateSpace:
    """All take the same input, and their outputs are added."""
    return reduce(_beside, systems)


def in_series(systems: Sequence[StateSpace]) -> StateSpace:
    """The output of each is the input of the next (Tsay, Shieh and Barnett 1988, Theorem 6.12)."""
    return reduce(_after, systems)
