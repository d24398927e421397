"""The spectrum of a constant matrix, split in two: invariant subspaces and their projector.

Write det(sI - A) = p(s) q(s), where p has the chosen roots. On their invariant subspace p(A) is
zero and q(A) is invertible, and on the other one it is the reverse. So the projector on the first
along the second is (p(A) + q(A))⁻¹ q(A). It is rational whenever p is.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb_mat, fmpq_mat

from . import rounding
from .checkpoints import checkpoint
from .matrix import Matrix
from .roots import Roots


@dataclass(frozen=True, eq=False)
class Split:
    """The `chosen` eigenvalues of `A`, the `rest`, and the `projector` on the modes of the first.

    In the basis [basis, opposite.basis], A becomes diag(block, opposite.block).
    """

    A: Matrix
    chosen: Roots
    rest: Roots
    projector: Matrix

    @property
    def exact(self) -> bool:
        """False when the choice cuts an irreducible factor, or when A is rounded."""
        return self.projector.exact

    @cached_property
    def _echelon(self) -> tuple[Matrix, list[int]]:
        return self.projector.T.echelon()

    @cached_property
    def opposite(self) -> Split:
        """The same split with the two parts exchanged."""
        other = Matrix.identity(self.A.shape[0]) - self.projector
        return Split(self.A, self.rest, self.chosen, other)

    @property
    def basis(self) -> Matrix:
        """Columns V, in reduced echelon form, that span the chosen invariant subspace."""
        return self._echelon[0].T

    @property
    def coordinates(self) -> Matrix:
        """Rows W with W V = I and V W = projector. They span the left invariant subspace."""
        return self.projector[self._echelon[1]]

    @property
    def block(self) -> Matrix:
        """W A V, which is A on the chosen subspace."""
        return self.A[self._echelon[1]] @ self.basis


def split_spectrum(A: Matrix, choice: object, variable: str = "s") -> Split:
    """Split by a `Region`, by `Roots` or by a list of eigenvalues; see `Roots.split`.

    >>> split_spectrum(Matrix("0, 1; -2, -3"), [-1]).basis
    Matrix("1; -1")
    >>> split_spectrum(Matrix("0, 1; 2, 0"), [-1.414]).basis
    Matrix("≈ 1; -1.414")
    """
    chosen, rest = Roots(A.charpoly(), variable).split(choice)
    n = A.shape[0]
    if not chosen or not rest:
        return Split(A, chosen, rest, Matrix.identity(n) * int(bool(chosen)))
    matrix = fmpq_mat(n, n, list(A.numbers))
    if chosen.exact:
        p, q = (_evaluate(part.poly, matrix) for part in (chosen, rest))
        numbers = (p + q).solve(q).entries()
    else:
        numbers = _rounded_projector(matrix, chosen, rest, A.exact)
    return Split(A, chosen, rest, Matrix.of_numbers(n, n, numbers, chosen.exact))


def _evaluate(p: Any, matrix: Any) -> Any:
    unit, result = matrix**0, matrix * 0
    for c in reversed(p.coeffs()):
        checkpoint()
        result = result * matrix + unit * c
    return result


def _rounded_projector(matrix: fmpq_mat, chosen: Roots, rest: Roots, exact: bool) -> list[Any]:
    def entries(bits: int) -> list[Any]:
        p, q = (_evaluate(roots.enclosure(bits), arb_mat(matrix)) for roots in (chosen, rest))
        found: list[Any] = (p + q).solve(q, nonstop=True).entries()
        return found

    # A matrix that is itself rounded leaves noise that no precision removes.
    return rounding.certified(entries, noise=0 if exact else rounding.NOISE)
