"""Division with remainder of one polynomial matrix by another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms.divisors import divide, terms
from ...interchange.requirements import polynomial_matrix
from ..derivation import Check, Result, Step, step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side


def nonsingular_matrix(source: MatrixLike, name: str) -> Matrix:
    """Read a polynomial matrix that can stand below a fraction line."""
    matrix = polynomial_matrix(source, "multiply through by its denominator", name)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"it must be square, but it is {matrix.size}", name=name)
    if not matrix.det():
        raise InputError("its determinant is zero, so it has no inverse", name=name)
    return matrix


def read_fraction(N: MatrixLike, D: MatrixLike, side: Side, name: str) -> tuple[Matrix, Matrix]:
    """Read a numerator, which is called `name`, and a denominator that fits it."""
    top = polynomial_matrix(N, "multiply through by its denominator", name)
    bottom = nonsingular_matrix(D, "D")
    if (found := side.turn(top).shape[1]) != bottom.shape[0]:
        cause = f"it has {counted(found, side.line)} but needs {bottom.shape[0]}, as many as D"
        raise InputError(cause, name=name)
    return top, bottom


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Division(Result):
    """The `quotient` and `remainder` of a `matrix` on division by a `divisor`."""

    matrix: Matrix
    divisor: Matrix
    quotient: Matrix
    remainder: Matrix
    side: Side

    @property
    def verdict(self) -> Phrase:
        return self.side.say(
            "The remainder is zero, so $D$ is a {side} divisor of $P$."
            if self.remainder.is_zero
            else "$P = ⟨Q·D⟩ + R$ with a nonzero remainder, so $D$ is not a {side} divisor of $P$."
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"Q": self.quotient, "R": self.remainder}

    def _steps(self) -> Iterator[Step]:
        side, D = self.side, self.divisor
        why = side.say(
            "The aim is $P = ⟨Q·D⟩ + R$ with $⟨R·D^-1⟩$ strictly proper. Start from $Q = 0$ and "
            "$R = P$."
        )
        yield step("The matrices as given", why, {"P": self.matrix, "D": D})
        Q, R = Matrix.zeros(*self.matrix.shape), self.matrix
        for term in terms(self.quotient):
            Q, R = Q + term, R - side.times(term, D)
            why = side.say(
                "The highest term of $⟨R·D^-1⟩$ is $M = {term}$. Add it to $Q$, and take $⟨M·D⟩$ "
                "from $R$.",
                term=term,
            )
            yield step(f"Remove the term of degree {term.degree}", why, {"R": R, "Q": Q})

    def _checks(self) -> Iterator[Check]:
        side, D, Q, R = self.side, self.divisor, self.quotient, self.remainder
        yield side.check(side.times(Q, D) + R == self.matrix, "$P = ⟨Q·D⟩ + R$")
        yield side.check(Q.is_polynomial and R.is_polynomial, "$Q$ and $R$ are polynomial")
        yield side.check(side.times(R, D.inv()).degree < 0, "$⟨R·D^-1⟩$ is strictly proper")


def _divide(P: MatrixLike, D: MatrixLike, side: Side) -> Division:
    matrix, divisor = read_fraction(P, D, side, "P")
    Q, R = map(side.turn, divide(side.turn(matrix), side.turn(divisor)))
    return Division(matrix=matrix, divisor=divisor, quotient=Q, remainder=R, side=side)


def right_divide(P: MatrixLike, D: MatrixLike) -> Division:
    """The unique polynomial Q and R with P = QD + R and RD⁻¹ strictly proper.

    >>> result = right_divide("s^2, s", "s+1, 1; 0, s")
    >>> result.quotient, result.remainder
    (Matrix("s - 1, 0"), Matrix("1, 1"))
    """
    return _divide(P, D, RIGHT)


def left_divide(P: MatrixLike, D: MatrixLike) -> Division:
    """The unique polynomial Q and R with P = DQ + R and D⁻¹R strictly proper.

    >>> left_divide("s^2; s", "s+1, 1; 0, s").remainder
    Matrix("0; 0")
    """
    return _divide(P, D, LEFT)
