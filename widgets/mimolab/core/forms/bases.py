"""Minimal polynomial bases of kernels and images (Antsaklis, 1980).

A polynomial basis has the least degrees exactly when it is prime (it loses rank nowhere) and column
reduced. The column Hermite form gives a prime basis, and the Popov form of that is minimal. Where
Euclid's algorithm swells the numbers, the same basis comes from linear equations in its
coefficients, and so does the kernel of a rounded matrix. The bases here are of columns; those of
rows are `kernel(M.T).T` and `image(M.T).T`.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.polynomial import Poly
from .divisors import Divisor, gcrd
from .echelon import to_hermite
from .reduced import line_degree, popov
from .tableau import Reduced, Tableau

_SWOLLEN_BITS = 20_000


class Basis(NamedTuple):
    """A minimal `basis`, by rising degree, of the kernel or the image of a `matrix`.

    The `reduction` of the matrix without its denominators is None if it swelled. The vectors that
    it gave were made prime by dividing out a `common` divisor, if they had one, and `lowering` took
    the prime basis to Popov form.
    """

    space: Literal["kernel", "image"]
    matrix: Matrix
    basis: Matrix
    reduction: Reduced | None
    common: Divisor | None
    lowering: Reduced

    @property
    def indices(self) -> tuple[int, ...]:
        """The degrees of the vectors, which are the same for every minimal basis."""
        vectors = self.basis if self.lowering.side == "row" else self.basis.T
        return tuple(map(line_degree, vectors.nums))

    @property
    def T(self) -> Basis:
        """The basis on the other side of the transposed matrix."""
        reduction, common = self.reduction and self.reduction.T, self.common and self.common.T
        return Basis(self.space, self.matrix.T, self.basis.T, reduction, common, self.lowering.T)


def compress(P: Matrix) -> Reduced | None:
    """The moves to the column Hermite form, or None if they swell the numbers."""
    return Tableau(P, "column").reach_within(_SWOLLEN_BITS, "hermite", to_hermite)


def _minimise(prime: Matrix) -> tuple[Matrix, Reduced]:
    lowering = popov(prime, "column")
    form = lowering.form
    degrees = [line_degree(column) for column in form.T.nums]
    return form[:, sorted(range(len(degrees)), key=degrees.__getitem__)], lowering


def _kernel_up_to(P: Matrix, degree: int) -> Matrix:
    """The vectors of the Popov basis of the kernel that have at most this degree.

    The unknowns are the coefficients, by power and then by entry. The first free unknown of each
    entry is the leading coefficient of a pivot, and its solution is the vector with that pivot.
    """
    m, powers = P.shape[1], range(degree + 1)
    equations = [
        [row[j][power - k] if power >= k else 0 for k in powers for j in range(m)]
        for row in P.nums
        for power in range(line_degree(row) + degree + 1)
    ]
    size = m * len(powers)
    system = Matrix.of_numbers(len(equations), size, (x for row in equations for x in row))
    reduced, bound = system.rounded(not P.exact).echelon()
    first_free = {at % m: at for at in reversed(range(size)) if at not in bound}
    free, unit = [first_free[j] for j in sorted(first_free)], Matrix.identity(size)
    solutions = (unit[:, free] - unit[:, bound] @ reduced[:, free]).T
    vectors = [solutions[i].numbers for i in range(len(free))]
    table = [[Poly(list(vector[j::m])) for vector in vectors] for j in range(m)]
    return Matrix.of_polynomials(table, len(vectors), P.letter)


def _kernel_by_coefficients(P: Matrix) -> Matrix:
    """The Popov basis of the kernel of a polynomial matrix, without a move."""
    dimension, degree = P.shape[1] - P.rank(), 0
    while (found := _kernel_up_to(P, degree)).shape[1] < dimension:
        degree += 1 + degree // 2
    return found


def kernel(M: Matrix) -> Basis:
    """The solutions of Mx = 0. Those columns of the transform that give zero columns are prime."""
    P = M if M.is_polynomial else Matrix.vstack(*(M[i].numerator for i in range(M.shape[0])))
    reduction = compress(P) if M.exact else None
    prime = reduction.right[:, reduction.rank :] if reduction else _kernel_by_coefficients(P)
    basis, lowering = _minimise(prime)
    return Basis("kernel", M, basis.rounded(not M.exact), reduction, None, lowering)


def image(M: Matrix) -> Basis:
    """The vectors Mx, for rational x. Independent columns, less their common divisor, are prime."""
    common = None
    if reduction := compress(M.numerator):
        prime = reduction.form[:, : reduction.rank]
        if not (found := gcrd(prime)).coprime:
            prime, common = found.quotients[0], found
    else:
        prime = _kernel_by_coefficients(_kernel_by_coefficients(M.numerator.T).T)
    basis, lowering = _minimise(prime)
    return Basis("image", M, basis, reduction, common, lowering)
