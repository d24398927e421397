"""Matrices and models for the exercises. Structure is planted, and hidden by a change of basis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ...core.algebra.matrix import Matrix
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import chains
from .dice import Dice, is_tidy, require

SMALL = (0, 0, 0, 1, 1, -1, -1, 2, -2)


def entrywise(combine: Callable[[Any, Any], Any], first: Matrix, second: Matrix) -> Matrix:
    """Two matrices of one shape, combined entry by entry."""
    rows = zip(first.tolist(), second.tolist(), strict=True)
    return Matrix([list(map(combine, *pair)) for pair in rows])


def null_vector(M: Matrix) -> Matrix:
    """The solution of Mv = 0 whose first nonzero entry is 1, where the kernel is a line."""
    v = M.kernel()
    return v / next(entry for (entry,) in v.tolist() if entry)


def draw_basis(dice: Dice, size: int) -> Matrix:
    """Whole numbers with a whole inverse, so that a whole feedback stays whole."""
    shuffle = Matrix.identity(size)[dice.sample(range(size), size)]
    return shuffle @ dice.unimodular(size, [0] * max(size - 1, 2))


def is_tidy_model(system: StateSpace) -> bool:
    """Whether the numbers are small, and the structure is not plain to see."""
    n, m = system.B.shape
    return (
        is_tidy(system.A, 4 if n < 4 else 3, zeros=n * n * 3 // 5)
        and is_tidy(system.B, 2, zeros=n * m - m - 1)
        and is_tidy(system.C, 2)
    )


def draw_plant(dice: Dice, degrees: Sequence[int], zeros: Sequence[int]) -> StateSpace:
    """A square plant with these relative degrees and zeros, which state feedback can decouple.

    Each output heads a chain of integrators. The outputs drive one more state for each zero.
    """
    shift, ends = chains(degrees)
    m, outer, inner = len(degrees), sum(degrees), len(zeros)
    C = Matrix.identity(outer + inner)[[sum(degrees[:i]) for i in range(m)]]
    A = Matrix.diagonal(shift, *zeros)
    A += Matrix.vstack(Matrix.zeros(outer, m), dice.numbers(inner, m, (1, -1))) @ C
    B = Matrix.vstack(ends, Matrix.zeros(inner, m))
    mixing = dice.unimodular(m, [0] * dice.pick((1, 2))) if m > 1 else Matrix(1)
    F, T = dice.numbers(m, outer + inner, SMALL), draw_basis(dice, outer + inner)
    inverse = T.inv()
    system = StateSpace(T @ (A + B @ F) @ inverse, T @ B @ mixing, C @ inverse)
    require(is_tidy_model(system) and is_tidy(system.C, 2, m * (outer + inner - 1) - 1))
    return system
