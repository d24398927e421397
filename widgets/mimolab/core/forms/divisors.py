"""Division and common divisors of polynomial matrices (Antsaklis, 1980).

Unimodular row moves do not change the common right divisors of stacked matrices. So the nonzero
rows G of their Hermite form are a greatest one, and the moves that made G solve Bézout's identity.
The matrices are coprime if G is unimodular, which is when together they lose rank nowhere.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..algebra import rounding
from ..algebra.matrix import Matrix
from ..algebra.polynomial import ZERO, Poly, X, gcd
from ..algebra.rational import variable
from .echelon import hermite
from .tableau import Reduced

# A minor with a higher degree has its innocent roots sifted out by a second one.
_SUSPECTS = 6


def is_unimodular(U: Matrix) -> bool:
    """Whether a matrix is square and polynomial, with a nonzero constant determinant."""
    return U.is_polynomial and U.shape[0] == U.shape[1] and U.det().degree == 0


def polynomial_part(G: Matrix) -> Matrix:
    """What is left of a rational matrix when its strictly proper part is taken away."""
    divide = divmod if G.exact else rounding.divided
    table = [[divide(p, G.den)[0] for p in row] for row in G.nums]
    return Matrix.of_polynomials(table, G.shape[1], G.letter, exact=G.exact)


def strictly_proper_part(G: Matrix) -> Matrix:
    """A rational matrix without its polynomial part."""
    return G - polynomial_part(G)


def divide(P: Matrix, D: Matrix) -> tuple[Matrix, Matrix]:
    """The unique polynomial Q and R with P = QD + R and RD⁻¹ strictly proper."""
    Q = polynomial_part(P @ D.inv())
    return Q, P - Q @ D


def terms(P: Matrix) -> Iterator[Matrix]:
    """The nonzero terms Pₖsᵏ of a polynomial matrix, from the highest down."""
    while not P.is_zero:
        power = int(P.degree)
        term = P.coefficient(power) * variable(P.variable) ** power
        yield term
        P -= term


class Divisor(NamedTuple):
    """A greatest common `divisor` G of some `matrices` Pₖ, and the `reduction` of their stack.

    On the right, Pₖ = QₖG and ΣXₖPₖ = G, with the Qₖ in `quotients` and the Xₖ in `bezout`.
    """

    matrices: tuple[Matrix, ...]
    divisor: Matrix
    quotients: tuple[Matrix, ...]
    bezout: tuple[Matrix, ...]
    reduction: Reduced

    @property
    def coprime(self) -> bool:
        """Whether the divisor is unimodular."""
        return is_unimodular(self.divisor)

    @property
    def transform(self) -> Matrix:
        """The unimodular matrix that takes the stack to G and zeros.

        If the matrices are coprime, its inverse begins with them, and so is their completion.
        """
        return self.reduction.left if self.reduction.side == "row" else self.reduction.right

    @property
    def T(self) -> Divisor:
        """The divisor of the transposed matrices, on the other side."""
        matrices, quotients, bezout = (
            tuple(M.T for M in family) for family in (self.matrices, self.quotients, self.bezout)
        )
        return Divisor(matrices, self.divisor.T, quotients, bezout, self.reduction.T)


def gcrd(*matrices: Matrix) -> Divisor:
    """The greatest common right divisor, in Hermite form. It is square, with any zero rows last."""
    stack = Matrix.vstack(*matrices)
    reduction = hermite(stack)
    rank = reduction.rank
    rows = reduction.form[:rank]

    def padded(M: Matrix) -> Matrix:
        return Matrix.vstack(M, Matrix.zeros(stack.shape[1] - rank, M.shape[1]))

    Q = Matrix.hstack(rows.solve_left(stack), Matrix.zeros(stack.shape[0], stack.shape[1] - rank))
    U = padded(reduction.left[:rank])
    cuts = accumulate((P.shape[0] for P in matrices), initial=0)
    parts = [slice(*ends) for ends in pairwise(cuts)]
    quotients, bezout = tuple(Q[part] for part in parts), tuple(U[:, part] for part in parts)
    return Divisor(matrices, padded(rows), quotients, bezout, reduction)


def gcld(*matrices: Matrix) -> Divisor:
    """The greatest common left divisor: Pₖ = GQₖ and ΣPₖXₖ = G."""
    return gcrd(*(P.T for P in matrices)).T


def suspect_polynomial(P: Matrix) -> Poly:
    """A polynomial that vanishes wherever a tall matrix loses rank; zero if it does everywhere."""
    minors = []
    for rows in (P, P[::-1]):
        chosen = rows.T.echelon()[1]
        minors.append(rows[chosen].det().num if len(chosen) == P.shape[1] else ZERO)
    return minors[0] if minors[0].degree() <= _SUSPECTS else gcd(minors)


def kernel_modulo(P: Matrix, factor: Poly) -> Matrix:
    """Columns v(s), of lower degree than `factor`, that are a basis of ker P(λ) at each root λ.

    The roots of an irreducible polynomial are alike, so the arithmetic is that of remainders.

    >>> kernel_modulo(Matrix("s, 2; 1, s"), Poly([-2, 0, 1]))
    Matrix("-s; 1")
    """
    (rows, columns), d = P.shape, factor.degree()
    images = ([row[j] * X**k % factor for row in P.nums] for j in range(columns) for k in range(d))
    numbers = (p[k] for image in images for p in image for k in range(d))
    kernel = Matrix.of_numbers(columns * d, rows * d, numbers).T.kernel()
    # The solutions come in runs of d, which are multiples of each other at a root.
    vectors = [kernel[:, j].numbers for j in range(0, kernel.shape[1], d)]
    table = [[Poly(list(v[i * d : (i + 1) * d])) for v in vectors] for i in range(columns)]
    return Matrix.of_polynomials(table, len(vectors), P.letter)
