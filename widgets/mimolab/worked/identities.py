"""Results that rest on one identity, which holds exactly or to the working precision."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.polynomial import ONE
from ..core.algebra.rational import RationalFunction
from ..core.algebra.roots import Roots
from .derivation import Check, Result
from .phrase import Phrase
from .residual import check_equal, residual


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Identity(Result):
    """A result whose values are rounded when it parts the roots of an irreducible factor."""

    def _sides(self) -> tuple[MatrixLike, MatrixLike]:
        """The two sides of the defining identity, from the public fields."""
        raise NotImplementedError

    def _values(self) -> Iterable[Matrix]:
        """The matrices that may be rounded."""
        raise NotImplementedError

    @property
    def exact(self) -> bool:
        """False when the values are rounded."""
        return all(value.exact for value in self._values())

    @property
    def residual(self) -> float:
        """The relative error in the defining identity; 0 when the result is exact."""
        return residual(*self._sides())

    def _identity_check(self, claim: Phrase) -> Check:
        """That the identity holds, as closely as `exact` and `residual` say."""
        sides, exact = self._sides(), all(value.exact for value in self._values())
        found = check_equal(*sides, "{claim}", claim=claim)
        return provided(found, self.exact == exact, self.residual == residual(*sides))


def provided(found: Check, *conditions: object) -> Check:
    """The same claim, which holds only if some further conditions do."""
    return Check(found.claim, found.passed and all(conditions))


def has_roots(polynomial: MatrixLike, roots: Roots) -> bool:
    """Whether a monic polynomial has just these roots; to the working precision, if rounded."""
    return bool(check_equal(polynomial, roots.polynomial, ""))


def has_latent_roots(P: Matrix, roots: Roots) -> bool:
    """Whether the determinant of a polynomial matrix has just these roots."""
    det = P.det()
    return has_roots(det / (det.num.leading_coefficient() or 1), roots)


def characteristic(A: Matrix, variable: str) -> RationalFunction:
    """det(sI - A) for a constant matrix."""
    return RationalFunction(A.charpoly(), ONE, variable, A.exact)


def has_eigenvalues(A: Matrix, roots: Roots) -> bool:
    """Whether a constant matrix has just these eigenvalues."""
    return has_roots(characteristic(A, roots.variable), roots)
