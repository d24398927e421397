"""The equation X·D + Y·N = Δ in polynomial matrices, and all its solutions (Antsaklis, 1980)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.design.matching import Solutions, diophantine
from ...core.forms.divisors import Divisor, gcld, gcrd
from ...interchange.requirements import any_matrix, polynomial_matrix
from ..derivation import Check, Result, Step
from ..forms.steps import derivation_of
from ..phrase import Phrase
from ..sides import Side, read_side


def read_parameter(source: MatrixLike, shape: tuple[int, int], side: Side) -> Matrix:
    """Read the free parameter K, of a given working shape. None and 0 suit any shape."""
    K = side.turn(any_matrix(0 if source is None else source, "K"))
    if K.shape == (1, 1) and K.is_zero:
        return Matrix.zeros(*shape)
    if K.shape != shape:
        needed = side.turn(Matrix.zeros(*shape)).size
        raise InputError(f"it must be {needed}, but it is {side.turn(K).size}", name="K")
    return K


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Diophantine(Result):
    """A solution `X`, `Y` of X·D + Y·N = `target`, or on the left of D·X + N·Y = `target`.

    Every other is [X, Y] + K·`kernel` for a polynomial K, or on the left [X; Y] + `kernel`·K.
    `divisor` is the greatest common divisor of D and N, which must divide the target.
    """

    D: Matrix
    N: Matrix
    target: Matrix
    divisor: Matrix
    X: Matrix | None = None
    Y: Matrix | None = None
    kernel: Matrix | None = None
    _side: Side
    _common: Divisor
    _solutions: Solutions | None = None

    @property
    def solvable(self) -> bool:
        """Whether there is a polynomial solution."""
        return self.X is not None

    def solution(self, K: MatrixLike) -> tuple[Matrix, Matrix]:
        """The X and Y that belong to a value of the free parameter."""
        if self.X is None or self.Y is None or self.kernel is None:
            raise InputError("the equation has no solution")
        turn = self._side.turn
        X, Y, kernel = map(turn, (self.X, self.Y, self.kernel))
        change = read_parameter(K, (X.shape[0], kernel.shape[0]), self._side)
        change = polynomial_matrix(change, "polynomial solutions need a polynomial K", "K") @ kernel
        return turn(X + change[:, : X.shape[1]]), turn(Y + change[:, X.shape[1] :])

    @property
    def verdict(self) -> Phrase:
        if self.kernel is None:
            return self._side.say(
                "There is no polynomial solution. $D$ and $N$ have the common {side} divisor "
                "$G = {G}$, so it divides every $⟨X·D⟩ + ⟨Y·N⟩$, and it does not divide $Δ$.",
                G=self.divisor,
            )
        return self._side.say(
            "The equation has exactly one solution."
            if self.kernel.is_zero
            else "The equation is solvable. Its solutions are $⟨[X, Y]⟩ + ⟨K·Z⟩$, for any "
            "polynomial matrix $K$."
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"X": self.X, "Y": self.Y, "Z": self.kernel} if self.solvable else {}

    def _steps(self) -> Iterator[Step]:
        side, common, found = self._side, self._common, self._solutions
        D, N, target = map(side.turn, (self.D, self.N, self.target))
        why = "The aim is $⟨X·D⟩ + ⟨Y·N⟩ = Δ$, with polynomial $X$ and $Y$."
        yield side.step("The equation", why, {"D": D, "N": N, "Δ": target})
        yield side.step(
            "Find the Bézout identity",
            "Euclid's algorithm gives the greatest common {side} divisor as "
            "$G = ⟨X_0·D⟩ + ⟨Y_0·N⟩$.",
            {"G": common.divisor, "X_0": common.bezout[0], "Y_0": common.bezout[1]},
            derivation_of(common.T if side.is_left else common),
        )
        if found is None:
            return
        W, basis, Z, first, least = found
        cut = D.shape[0]
        yield side.step(
            "Multiply it up",
            "$Δ = ⟨W·G⟩$ with a polynomial $W$, so multiplying the identity by $W$ gives a "
            "solution.",
            {"W": W, "X": first[:, :cut], "Y": first[:, cut:]},
        )
        yield side.step(
            "Find the other solutions",
            "Two solutions differ by {row}s that annihilate $⟨[D; N]⟩$. $Z$ is a prime basis of "
            "those.",
            {"Z": Z},
            derivation_of(basis.T if side.is_left else basis),
        )
        if least != first:
            why = "Divide by $Z$, and keep the remainder. It is a solution too, with a shorter $Y$."
            yield side.step("Lower the degrees", why, {"X": least[:, :cut], "Y": least[:, cut:]})

    def _checks(self) -> Iterator[Check]:
        side = self._side
        D, N, G, target = map(side.turn, (self.D, self.N, self.divisor, self.target))
        both = Matrix.vstack(D, N)
        yield side.check(
            Matrix.hstack(*self._common.bezout) @ both == G and G.solve_left(both).is_polynomial,
            "$G$ divides $D$ and $N$ on the {side}, and is a combination of them",
        )
        if self.X is None or self.Y is None or self.kernel is None:
            yield side.check(
                not self.solvable and gcrd(G, target).divisor != G,
                "The greatest common {side} divisor of $D$ and $N$ changes when $Δ$ joins them",
            )
            return
        X, Y, Z = map(side.turn, (self.X, self.Y, self.kernel))
        holds = self.solvable and X.is_polynomial and Y.is_polynomial and target == X @ D + Y @ N
        yield side.check(holds, "$⟨X·D⟩ + ⟨Y·N⟩ = Δ$, with polynomial $X$ and $Y$")
        yield side.check((Z @ both).is_zero, "$⟨Z·[D; N]⟩ = 0$")
        yield side.check(
            Z.rank() == both.shape[0] - both.rank() and gcld(Z).coprime,
            "$Z$ is a prime basis of that kernel, so no solution is missed",
        )


def _read(side: Side, **sources: MatrixLike) -> list[Matrix]:
    advice = "the equation is one between polynomial matrices"
    found = {name: side.turn(polynomial_matrix(P, advice, name)) for name, P in sources.items()}
    for name, P in found.items():
        if P.shape[1] != (width := found["D"].shape[1]):
            lines = counted(P.shape[1], side.line)
            raise InputError(f"it has {lines} but needs {width}, as many as D", name=name)
    return list(found.values())


def solve_diophantine(
    D: MatrixLike, N: MatrixLike, target: MatrixLike, side: str = "right"
) -> Diophantine:
    """Solve X·D + Y·N = target in polynomial matrices, or with `side="left"` D·X + N·Y = target.

    There is a solution exactly when the greatest common divisor of D and N divides the target.
    For a square, nonsingular D the one returned has the Y of least degrees.

    >>> result = solve_diophantine("s^2", "s+1", "(s+2)^3")
    >>> result.X, result.Y
    (Matrix("s + 2"), Matrix("4s + 8"))
    >>> result.solution(1)
    (Matrix("1"), Matrix("s^2 + 4s + 8"))
    """
    side = read_side(side)
    d, n, wanted = _read(side, D=D, N=N, target=target)
    common, found = diophantine(d, n, wanted)
    D, N, target, G = map(side.turn, (d, n, wanted, common.divisor))
    result = Diophantine(D=D, N=N, target=target, divisor=G, _side=side, _common=common)
    if found is None:
        return result
    cut = d.shape[0]
    X, Y, Z = map(side.turn, (found.least[:, :cut], found.least[:, cut:], found.Z))
    return replace(result, X=X, Y=Y, kernel=Z, _solutions=found)
