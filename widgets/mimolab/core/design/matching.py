"""Two equations in polynomial matrices, after Antsaklis (1980).

X·D + Y·N = Δ is solvable just when the greatest common right divisor of D and N divides Δ, and two
solutions differ by rows in the left kernel of [D; N].

T₁·T = T₂ with T = R P⁻¹ says that the columns of [R; P] lie in the kernel of [T₁, -T₂]. A minimal
basis of that kernel shows whether T can be proper, its least order, and the poles it must have.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.polynomial import ONE, gcd
from ..algebra.rational import RationalFunction, variable
from ..algebra.roots import Roots
from ..forms.bases import Basis, kernel
from ..forms.divisors import Divisor, gcrd, polynomial_part
from ..forms.reduced import column_degrees, leading_coefficients, reducing_transform, row_degrees
from ..systems.poles_zeros import poles_of
from ..systems.realization import minimal_model
from .output_gain import solution
from .placement import Plant
from .pole_choice import nearby_poles


class Solutions(NamedTuple):
    """With Δ = W·G, the Bézout identity gives a `first` [X, Y], and `least` has the shortest Y.

    The rows of Z, which come from a minimal `basis`, lead to all the others.
    """

    W: Matrix
    basis: Basis
    Z: Matrix
    first: Matrix
    least: Matrix


def _last_sign(row: Matrix) -> int:
    """The sign that makes a kernel row read [-Ñ, D̃], as it does in the books."""
    return 1 if [p for p in row.nums[0] if p][-1].leading_coefficient() > 0 else -1


def diophantine(D: Matrix, N: Matrix, target: Matrix) -> tuple[Divisor, Solutions | None]:
    """The greatest common right divisor of D and N, and the solutions of X·D + Y·N = target."""
    common = gcrd(D, N)
    W = solution(common.divisor, target)
    if W is None or not W.is_polynomial:
        return common, None
    basis = kernel(Matrix.vstack(D, N).T).T
    rows = basis.basis
    Z = Matrix.vstack(rows[:0], *(rows[i] * _last_sign(rows[i]) for i in range(rows.shape[0])))
    first = W @ Matrix.hstack(*common.bezout)
    last = [Z.shape[1] - 1 - j for j in Z[:, ::-1].echelon()[1]]
    least = first - polynomial_part(first[:, last] @ Z[:, last].inv()) @ Z
    return common, Solutions(W, basis, Z, first, least)


class Match(NamedTuple):
    """A minimal `basis` [K₁; K₂] of the kernel, and the `leading` coefficients that fall in K₂.

    T is proper if those have full row rank. Then the `chosen` columns, the first with independent
    ones, are [R; P] for a T of least order.
    """

    basis: Basis
    leading: Matrix
    chosen: list[int]

    @property
    def is_proper(self) -> bool:
        """Whether there is a proper solution."""
        return len(self.chosen) == self.leading.shape[0]

    @property
    def parts(self) -> tuple[Matrix, Matrix]:
        """K₁ and K₂."""
        K = self.basis.basis
        cut = K.shape[0] - self.leading.shape[0]
        return K[:cut], K[cut:]

    @property
    def least(self) -> tuple[Matrix, Matrix]:
        """R and P."""
        top, bottom = self.parts
        return top[:, self.chosen], bottom[:, self.chosen]


def match(T1: Matrix, T2: Matrix) -> Match:
    """Decide whether T₁·T = T₂ has a proper solution."""
    basis = kernel(Matrix.hstack(T1, -T2))
    leading = leading_coefficients(basis.basis, "column")[T1.shape[1] :]
    return Match(basis, leading, leading.echelon()[1])


def fixed_poles(found: Match, letter: str) -> Roots:
    """The poles of every solution: the roots of the common left divisor of the columns of K₂.

    That divisor is what cancels in P⁻¹K₂.
    """
    P = found.least[1]
    left = Roots(poles_of(P.solve(found.parts[1])), letter)
    return Roots(P.det() / left.polynomial, letter)


def stabilised(found: Match, letter: str) -> Matrix:
    """A solution with no unstable poles but the fixed ones.

    Each column that was not chosen gets an extra input, which the plant's output never shows.
    State feedback on those inputs moves every pole that is not fixed.
    """
    (top, bottom), q = found.parts, len(found.chosen)
    degrees = column_degrees(found.basis.basis)
    powers = Matrix.diagonal(*(variable(letter) ** int(degree) for degree in degrees))
    spare = [j for j in range(len(degrees)) if j not in found.chosen]
    system = minimal_model(top @ Matrix.vstack(bottom, powers[spare]).inv())
    free = Plant(system.like(system.A, system.B[:, q:], system.C, system.D[:, q:]))
    gain = free.gain_for(nearby_poles(free.system, free.movable, free.fixed_poles).polynomial.num)
    F = Matrix.vstack(Matrix.zeros(q, system.order), gain)
    return system.with_feedback(F).transfer_matrix()[:, :q]


def obstacle(T1: Matrix, T2: Matrix) -> tuple[int | None, Matrix]:
    """How much quicker the model is than the plant, and a row that shows it. None is infinite."""
    if T2.is_zero:
        return 0, T2[:0]
    both = Matrix.hstack(T1, T2)
    scale = Matrix.diagonal(*(both[i].denominator for i in range(both.shape[0])))
    rows = reducing_transform(scale @ T1) @ scale
    pairs = zip(row_degrees(rows @ T1), row_degrees(rows @ T2), strict=True)
    gaps = [model - plant if model > plant else 0 for plant, model in pairs]
    row = rows[gaps.index(max(gaps))]
    row = row / RationalFunction(gcd(row.nums[0]), ONE, row.letter)
    return None if math.isinf(max(gaps)) else int(max(gaps)), row
