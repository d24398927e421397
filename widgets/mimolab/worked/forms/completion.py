"""The completion of a polynomial matrix to a unimodular one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms.divisors import is_unimodular
from ...interchange.requirements import polynomial_matrix
from ..derivation import Check, Result, Step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT
from .divisors import CommonDivisor, common_divisor
from .steps import derivation_of


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Completion(Result):
    """A `unimodular` matrix that begins with a given `matrix`; None if there is none.

    The obstacle is then the `divisor` of its rows (or columns) that is not unimodular.
    """

    matrix: Matrix
    unimodular: Matrix | None
    _common: CommonDivisor

    @property
    def solvable(self) -> bool:
        """Whether a completion exists."""
        return self.unimodular is not None

    @property
    def divisor(self) -> Matrix:
        """The greatest common divisor of the rows if it is tall, or of the columns if wide."""
        return self._common.divisor

    @property
    def verdict(self) -> Phrase:
        zeros = self._common.zeros
        return self._common.side.say(
            "The {column}s of $P$ are independent at every point, and begin a unimodular matrix "
            "$U$."
            if self.solvable
            else "The {column}s of $P$ are dependent {where}. Whatever is added to them, the "
            "determinant is zero there, so no completion is unimodular.",
            where=Phrase("everywhere") if zeros is None else Phrase("at {zeros}", zeros=zeros),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"U": self.unimodular} if self.solvable else {"G": self.divisor}

    def _steps(self) -> Iterator[Step]:
        side, reduction = self._common.side, self._common._working.reduction
        why = Phrase(
            f"{side.line.title()}s are to be added so that the determinant is a nonzero constant."
        )
        yield Step(Phrase("The matrix as given"), why, {"P": self.matrix})
        why = side.say(
            "Its triangular form shows $G$, the greatest common {side} divisor of the {row}s."
        )
        move = side.say("Reduce the {row}s")
        yield Step(move, why, {"G": self.divisor}, details=derivation_of(reduction))
        if self.solvable:
            why = side.say(
                "The operations turn $P$ into the first {column}s of $I$. So their inverse $U$, "
                "which is unimodular too, has $P$ as its first {column}s."
            )
            yield Step(Phrase("Undo the operations"), why, {"U": self.unimodular})

    def _checks(self) -> Iterator[Check]:
        side, U, P, G = self._common.side, self.unimodular, self.matrix, self.divisor
        if U is None:
            Q = side.turn(G).solve_left(side.turn(P))
            yield side.check(G.is_polynomial and Q.is_polynomial, "$G$ is a {side} divisor of $P$")
            holds = not (self.solvable or is_unimodular(G))
            yield side.check(holds, "$det G = {det}$ has a root", det=G.det())
        else:
            holds = self.solvable and U[: P.shape[0], : P.shape[1]] == P
            yield side.check(holds, "The first {column}s of $U$ are $P$")
            holds = is_unimodular(U) and Matrix.identity(min(P.shape)) == G
            yield side.check(holds, "$U$ is unimodular: $det U = {det}$", det=U.det())


def unimodular_completion(P: MatrixLike) -> Completion:
    """Add columns to a tall polynomial matrix, or rows to a wide one, to make it unimodular.

    This is possible exactly when P has full rank at every complex point.

    >>> unimodular_completion("s, s+1").unimodular
    Matrix("s, s + 1; 1, 1")
    >>> unimodular_completion("s, s^2").solvable
    False
    """
    matrix = polynomial_matrix(P, "a unimodular matrix has no fractions", "P")
    side = RIGHT if matrix.shape[0] >= matrix.shape[1] else LEFT
    common = common_divisor([matrix], side)
    unimodular = common.transform.inv() if common.coprime else None
    return Completion(matrix=matrix, unimodular=unimodular, _common=common)
