"""The types that the modules here share, and a few operations on arrays of floats."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.algebra.matrix import Matrix
from ..core.systems.state_space import StateSpace

Source: TypeAlias = Matrix | StateSpace
Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]


def balanced(A: Floats, B: Floats, C: Floats) -> tuple[Floats, Floats, Floats]:
    """The same model, with its states scaled by powers of two that even out A."""
    from scipy.linalg import matrix_balance

    A, (scales, _) = matrix_balance(A, permute=False, separate=True)
    return A, B / scales[:, None], C * scales


def companions(stack: Array) -> Array:
    """The companion matrix of each polynomial in a stack, whose constant terms come first."""
    matrices = np.tile(np.eye(stack.shape[1] - 1, k=-1), (len(stack), 1, 1))
    matrices[:, 0] = -stack[:, -2::-1] / stack[:, -1:]
    return matrices


def matched(before: Complexes, after: Complexes, units: Floats | float = 1) -> Complexes:
    """The later points, in the order that moves the earlier ones least, in each move's units."""
    from scipy.optimize import linear_sum_assignment

    return np.asarray(after[linear_sum_assignment((abs(before[:, None] - after) / units) ** 2)[1]])


def phase_of_largest(vectors: Complexes) -> Complexes:
    """For each column, the number of modulus 1 whose removal makes its largest entry positive."""
    rows = np.round(abs(vectors), 9).argmax(axis=0)
    return np.asarray(np.exp(1j * np.angle(vectors[rows, range(vectors.shape[1])])))


def cleaned(values: Complexes) -> Complexes:
    """Numbers of about unit size, without the parts that are only rounding errors."""
    return np.asarray(np.round(values, 14) + 0j)
