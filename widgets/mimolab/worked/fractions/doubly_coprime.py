"""The doubly coprime identity, which ties a right and a left fraction together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.matrix import Matrix, blocks
from ...core.systems.realization import bezout
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.realization import SystemLike, as_transfer_matrix, read_system
from .fractions import MatrixFraction, left_mfd, right_mfd


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DoublyCoprime(Result):
    """Coprime fractions G = N_r D_r⁻¹ = D_l⁻¹ N_l, and the polynomial matrices that prove it.

    `left` = [X_r, Y_r; -N_l, D_l] and `right` = [D_r, -Y_l; N_r, X_l] are inverses of each other.
    """

    G: Matrix
    N_r: Matrix
    D_r: Matrix
    X_r: Matrix
    Y_r: Matrix
    N_l: Matrix
    D_l: Matrix
    X_l: Matrix
    Y_l: Matrix
    _fractions: tuple[MatrixFraction, MatrixFraction]

    @property
    def left(self) -> Matrix:
        """[X_r, Y_r; -N_l, D_l]."""
        return blocks([self.X_r, self.Y_r], [-self.N_l, self.D_l])

    @property
    def right(self) -> Matrix:
        """[D_r, -Y_l; N_r, X_l]."""
        return blocks([self.D_r, -self.Y_l], [self.N_r, self.X_l])

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "$[X_r, Y_r; −N_l, D_l]·[D_r, −Y_l; N_r, X_l] = I$. Both factors are unimodular, so "
            "both fractions are coprime, and $det D_r = det D_l = {det}$.",
            det=self.D_r.det(),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        right = {"N_r": self.N_r, "D_r": self.D_r, "X_r": self.X_r, "Y_r": self.Y_r}
        return right | {"N_l": self.N_l, "D_l": self.D_l, "X_l": self.X_l, "Y_l": self.Y_l}

    def _steps(self) -> Iterator[Step]:
        why = "It has a coprime fraction on each side, and each has a Bézout identity."
        yield step("The transfer matrix", why, {"G": self.G})
        for fraction, r, other in zip(self._fractions, "rl", "lr", strict=True):
            side, state = fraction.side, {f"N_{r}": fraction.N, f"D_{r}": fraction.D}
            yield step(f"Find the {side} fraction", fraction.verdict, state, fraction.steps)
            why = side.mirror(
                f"$⟨X_{r}·D_{r}⟩ + ⟨Y_{r}·N_{r}⟩ = I$ can be solved because the fraction is "
                f"coprime. Of all its solutions, this one has $⟨Y_{r}·D_{other}^-1⟩$ strictly "
                "proper."
            )
            solution = {name: self.shown[name] for name in (f"X_{r}", f"Y_{r}")}
            yield step(f"Solve the {side} Bézout identity", why, solution)
        yield step(
            "Put the two together",
            "The last corner of the product is $Y_r X_l − X_r Y_l = Y_r D_l^-1 − D_r^-1 Y_l$. That "
            "is both polynomial and strictly proper, so it is zero.",
            {"Y_r X_l − X_r Y_l": self.Y_r @ self.X_l - self.X_r @ self.Y_l},
        )

    def _checks(self) -> Iterator[Check]:
        left, right = self.left, self.right
        yield check(left.is_polynomial and right.is_polynomial, "All eight matrices are polynomial")
        yield check_equal(self.G @ self.D_r, self.N_r, "$G·D_r = N_r$")
        yield check_equal(self.D_l @ self.G, self.N_l, "$D_l·G = N_l$")
        claim = "$[X_r, Y_r; −N_l, D_l]·[D_r, −Y_l; N_r, X_l] = I$"
        yield check_equal(left @ right, Matrix.identity(left.shape[0]), claim)


def doubly_coprime(X: SystemLike) -> DoublyCoprime:
    """Right and left coprime fractions, embedded in two unimodular matrices that are inverses.

    >>> result = doubly_coprime("(s+1)/s^2")
    >>> result.left, result.right
    (Matrix("1, -s + 1; -s - 1, s^2"), Matrix("s^2, s - 1; s + 1, 1"))
    """
    source = read_system(X)
    right, left = right_mfd(source), left_mfd(source)
    (X_r, Y_r), (X_l, Y_l) = bezout(right._found), bezout(left._found)
    return DoublyCoprime(
        _fractions=(right, left),
        G=as_transfer_matrix(source),
        N_r=right.N,
        D_r=right.D,
        X_r=X_r,
        Y_r=Y_r,
        N_l=left.N,
        D_l=left.D,
        X_l=X_l,
        Y_l=Y_l,
    )
