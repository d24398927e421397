"""Polynomials and polynomial matrices with a constant matrix in place of the variable."""

from __future__ import annotations

from .matrix import Matrix
from .polynomial import Poly
from .rational import RationalFunction


def applied(p: RationalFunction, A: Matrix, X: Matrix) -> Matrix:
    """p(A)X, for a scalar polynomial p.

    >>> applied(Matrix("s^2 + 1")[0, 0], Matrix("0, 1; 2, 0"), Matrix("1; 0"))
    Matrix("3; 0")
    """
    value = X * 0
    for c in reversed(p.num.coeffs()):
        value = A @ value + X * RationalFunction(Poly([c]), exact=p.exact)
    return value


def evaluated_on_right(P: Matrix, X: Matrix, J: Matrix) -> Matrix:
    """ΣPₖXJᵏ, which is zero exactly when X holds right Jordan chains of P for the blocks of J."""
    value = Matrix.zeros(P.shape[0], J.shape[0])
    for power in range(int(max(P.degree, 0)), -1, -1):
        value = value @ J + P.coefficient(power) @ X
    return value


def evaluated_on_left(A: Matrix, Q: Matrix) -> Matrix:
    """ΣAᵏQₖ: the remainder of a polynomial matrix Q on left division by sI - A."""
    return evaluated_on_right(Q.T, Matrix.identity(A.shape[0]), A.T).T
