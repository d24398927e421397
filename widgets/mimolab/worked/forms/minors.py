"""Determinantal divisors: the route to the Smith form that needs no moves (Antsaklis, 1980)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.polynomial import ONE, ZERO, Poly, digits, gcd
from ...core.algebra.rational import RationalFunction
from ...core.forms.smith import Minors, minor_gcds, smith_mcmillan
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from .goals import SMITH
from .steps import numbered

_MINORS_SHOWN = 9
_DIGITS_IN_A_ROW = 300  # Longer minors are listed one under another.


def diagonal_form(entries: Sequence[RationalFunction], shape: tuple[int, int]) -> Matrix:
    """The matrix of this shape whose diagonal begins with these entries."""
    zero, (rows, columns) = RationalFunction(ZERO), shape
    table = [[zero] * columns for _ in range(rows)]
    for i, entry in enumerate(entries):
        table[i][i] = entry
    return Matrix.of_entries(table, columns)


def _mixer(kept: int, count: int, apart: int, dice: Random) -> Matrix:
    """Rows that mix `count` lines down to `kept`, and leave the first `apart` as they are."""
    spare = count - kept
    weights = (dice.getrandbits(30) * (i >= apart) for i in range(kept) for _ in range(spare))
    return Matrix.hstack(Matrix.identity(kept), Matrix.of_numbers(kept, spare, weights))


def gcd_of_minors(P: Matrix, size: int, corner: int = 0) -> Poly:
    """The gcd of the minors of one size that contain the first `corner` rows and columns.

    There are too many to list, and a Smith form of a dense pencil can take minutes. But by the
    Cauchy-Binet formula, det(LPR) is a combination of those minors, and two such combinations, with
    large arbitrary L and R, have the same gcd.
    """
    (rows, columns), dice = P.shape, Random(0)
    return gcd(
        (_mixer(size, rows, corner, dice) @ P @ _mixer(size, columns, corner, dice).T).det().num
        for _ in range(1 if P.shape == (size, size) else 2)
    )


def agrees_with_minors(G: Matrix, diagonal: Sequence[RationalFunction]) -> bool:
    """Whether the first k entries multiply to the gcd of the k×k minors, for each k to the rank."""
    N, divisor = G.numerator, RationalFunction(ONE)
    for k, entry in enumerate(diagonal, 1):
        divisor *= entry * G.denominator
        if not divisor.is_polynomial or gcd_of_minors(N, k) != divisor.num:
            return False
    return len(diagonal) == min(G.shape) or N.rank() == len(diagonal)


def minor_steps(P: Matrix, found: Sequence[Minors]) -> Iterator[Step]:
    """The start, and a step for each size of minor."""
    why = "No elementary operation changes the gcd of the minors of one size. Let $D_0 = 1$."
    yield step("The matrix as given", why, {"P": P})
    previous = ONE
    for k, minors in enumerate(found, 1):
        nonzero = [minor for minor in minors.examined if minor][:_MINORS_SHOWN]
        row = Matrix.of_polynomials([nonzero], len(nonzero), P.letter)
        yield step(
            "The {k}×{k} minors",
            "The greatest common divisor of {count} is $D_{k} = {common}$"
            + ", and further minors cannot lower it" * minors.least
            + ". So invariant polynomial {k} is $D_{k}/D_{before} = {invariant}$.",
            {"minors": row if sum(map(digits, nonzero)) <= _DIGITS_IN_A_ROW else row.T},
            count=counted(len(minors.examined), "minor"),
            k=k,
            before=k - 1,
            common=minors.gcd,
            invariant=minors.gcd // previous,
            s=P.variable,
        )
        previous = minors.gcd


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DeterminantalDivisors(Result):
    """`divisors` holds D₁ to Dᵣ, where Dₖ is the monic gcd of the k×k minors of `matrix`."""

    matrix: Matrix
    divisors: tuple[RationalFunction, ...]
    _minors: tuple[Minors, ...]

    @property
    def invariant_polynomials(self) -> tuple[RationalFunction, ...]:
        """The quotients Dₖ/Dₖ₋₁, with D₀ = 1."""
        return tuple(b / a for a, b in pairwise((RationalFunction(ONE), *self.divisors)))

    @property
    def form(self) -> Matrix:
        """The Smith form that they make."""
        return diagonal_form(self.invariant_polynomials, self.matrix.shape)

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "The rank is {rank}. The quotients of successive divisors make the Smith form.",
            rank=len(self.divisors),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return numbered("D", self.divisors) | {"S": self.form}

    def _steps(self) -> Iterable[Step]:
        return minor_steps(self.matrix, self._minors)

    def _checks(self) -> Iterator[Check]:
        eliminated = smith_mcmillan(self.matrix).diagonal
        yield check(SMITH.is_met(self.form), "Each quotient is a polynomial that divides the next")
        yield check(
            self.form == diagonal_form(eliminated, self.matrix.shape),
            "Row and column operations lead to the same Smith form",
        )


def determinantal_divisors(P: MatrixLike) -> DeterminantalDivisors:
    """The monic gcd of the k×k minors of a polynomial matrix, for each k up to its rank.

    >>> determinantal_divisors("s, 0; 0, s(s+1)").divisors
    (s, s^2(s + 1))
    """
    matrix = SMITH.read(P)
    found = minor_gcds(matrix)
    divisors = tuple(RationalFunction(minors.gcd, ONE, matrix.letter) for minors in found)
    return DeterminantalDivisors(matrix=matrix, divisors=divisors, _minors=found)
