"""Reading the weights of a quadratic cost."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations

from ...core.algebra.errors import InputError, counted, quoted
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.design.regulators import Cost, without_cross_term
from ...core.systems.state_space import StateSpace, require_lines

# A product such as CᵀC in floats is symmetric and semidefinite only to about this share.
_NOISE = Fraction(1, 10**12)


def _diagonal(W: Matrix) -> Matrix:
    return Matrix.diagonal(*(W[i, i] for i in range(W.shape[0])))


def is_semidefinite(W: Matrix) -> bool:
    """Whether a symmetric W has no negative eigenvalue: det(sI + W) has no negative coefficient."""
    return all(c >= 0 for c in (-W).charpoly().coeffs())


def read_weight(source: MatrixLike, name: str, size: int, signal: str) -> Matrix:
    """A square matrix; or its diagonal, as one row or column; or a multiple of the identity."""
    W = constant_matrix(source, name)
    if W.shape == (1, 1):
        return Matrix.identity(size) * W[0, 0]
    if W.shape in ((1, size), (size, 1)):
        return Matrix.diagonal(*(x for row in W.tolist() for x in row))
    if W.shape != (size, size):
        cause = (
            f"it is {W.size}, but the plant has {counted(size, signal)}. Give a {size}×{size} "
            f"matrix, its diagonal, or one number for every {signal}"
        )
        raise InputError(cause, name=name)
    table, squared = W.tolist(), _NOISE**2
    for j, i in combinations(range(size), 2):
        room = table[i][i] * table[j][j] * squared - (table[i][j] - table[j][i]) ** 2
        if table[i][j] != table[j][i] and room.num[0] < 0:
            cause = (
                f"a weight must be symmetric, but this entry is {quoted(table[i][j])} and the one "
                f"across the diagonal is {quoted(table[j][i])}"
            )
            raise InputError(cause, name=name, row=i, column=j)
    return (W + W.T) / 2


def _refusal(W: Matrix, name: str, cause: str, least: int) -> InputError:
    """The error names the first entry of the diagonal whose sign is below the `least`, if any."""
    signs = ((x > 0) - (x < 0) for x in W.numbers[:: W.shape[0] + 1])
    at = next((i for i, sign in enumerate(signs) if sign < least), None)
    return InputError(cause, name=name, row=at, column=at)


def read_cost(
    system: StateSpace, Q: MatrixLike, R: MatrixLike, N: MatrixLike, weigh: str
) -> tuple[Cost, Matrix]:
    """The cost in states and inputs, and the share of its R that can go and leave it a cost."""
    (p, m), n = system.shape, system.order
    signal = weigh.removesuffix("s")
    q = read_weight(Q, "Q", p if weigh == "outputs" else n, signal)
    r = read_weight(R, "R", m, "input")
    if not is_semidefinite(q + _diagonal(q) * _NOISE):
        cause = f"it must be positive semidefinite, but it gives some {signal}s a negative cost"
        raise _refusal(q, "Q", cause, 0)
    cost = Cost.of_outputs(system, q, r) if weigh == "outputs" else Cost(q, r, Matrix.zeros(n, m))
    if not (is_semidefinite(r) and cost.R.det()):
        fault = "cost nothing" if is_semidefinite(r) else "have a negative cost"
        cause = f"it must be positive definite, but with it some inputs {fault}"
        raise _refusal(r, "R", cause, 1)
    if N is None:
        return cost, r
    if weigh == "outputs":
        raise InputError("a cross term goes with weights on the states, not the outputs", name="N")
    cross = constant_matrix(N, "N")
    if cross.shape == (1, 1) and cross.is_zero:
        return cost, r
    require_lines("N", cross.shape[0], n, "row", "state")
    require_lines("N", cross.shape[1], m, "column", "input")
    cost = Cost(q, r, cross)
    if not is_semidefinite(without_cross_term(system, cost).C + _diagonal(q) * _NOISE):
        cause = "it is so large that the cost can be negative: Q − NR⁻¹Nᵀ must be semidefinite"
        raise InputError(cause, name="N")
    return cost, r * int(cross.is_zero)
