"""Greatest common divisors of polynomial matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.polynomial import ZERO
from ...core.algebra.roots import Roots
from ...core.forms import divisors
from ...core.forms.divisors import Divisor, is_unimodular
from ...interchange.requirements import polynomial_matrix
from ..derivation import Check, Result, Step, check
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side
from .goals import HERMITE
from .steps import bezout_sum, numbered, steps_of


def _read_family(sources: Sequence[MatrixLike], side: Side) -> tuple[Matrix, ...]:
    """Read polynomial matrices that can have a common divisor on one side."""
    if not sources:
        raise InputError("give at least one matrix")
    advice = "only polynomial matrices have divisors"
    family = tuple(polynomial_matrix(P, advice, f"P{k}") for k, P in enumerate(sources, 1))
    widths = [side.turn(P).shape[1] for P in family]
    for k, width in enumerate(widths, 1):
        if width != widths[0]:
            raise InputError(
                f"it has {counted(width, side.line)} and P1 has {widths[0]}, but a common "
                f"{side} divisor needs the same number in each",
                name=f"P{k}",
            )
    return family


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CommonDivisor(Result):
    """A greatest common `divisor` G of some `matrices` Pₖ, in Hermite form.

    On the right, Pₖ = QₖG and ΣXₖPₖ = G, with the Qₖ in `quotients` and the Xₖ in `bezout`.
    On the left each product is reversed.
    """

    matrices: tuple[Matrix, ...]
    divisor: Matrix
    quotients: tuple[Matrix, ...]
    bezout: tuple[Matrix, ...]
    side: Side
    _working: Divisor

    @property
    def transform(self) -> Matrix:
        """The unimodular matrix that takes the stacked matrices to G and zeros."""
        return self._working.transform

    @property
    def coprime(self) -> bool:
        """Whether the divisor is unimodular."""
        return self._working.coprime

    @cached_property
    def zeros(self) -> Roots | None:
        """The roots of det G, where the stacked matrices lose rank; None if G is singular."""
        det = self.divisor.det()
        return Roots(det, self._working.reduction.matrix.variable) if det else None

    @property
    def verdict(self) -> Phrase:
        if self.coprime:
            template = "The matrices are {side} coprime: their greatest common divisor is $I$."
        elif self.zeros is None:
            template = (
                "The matrices are not {side} coprime. Together they have rank {rank} and "
                "{lines}, so their greatest common divisor is singular."
            )
        else:
            template = (
                "The matrices are not {side} coprime. Their greatest common {side} divisor has "
                "$det G = {det}$, and together they lose rank at {zeros}."
            )
        return self.side.say(
            template,
            rank=self._working.reduction.rank,
            lines=counted(self.divisor.shape[0], self.side.line),
            det=self.divisor.det(),
            zeros=self.zeros,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"G": self.divisor} | numbered("Q", self.quotients) | numbered("X", self.bezout)

    def _steps(self) -> Iterable[Step]:
        return steps_of(self._working)

    def _checks(self) -> Iterator[Check]:
        side, G = self.side, self.divisor
        for k, (P, Q) in enumerate(zip(self.matrices, self.quotients, strict=True), 1):
            holds = Q.is_polynomial and G.is_polynomial and side.times(Q, G) == P
            yield side.check(holds, f"$P_{k} = ⟨Q_{k}·G⟩$ with polynomial $Q_{k}$")
        total = sum(map(side.times, self.bezout, self.matrices), Matrix.zeros(*G.shape))
        yield side.check(
            total == G and [X.is_polynomial for X in self.bezout] == [True] * len(self.matrices),
            f"${bezout_sum(len(self.matrices))} = G$, so every common {{side}} divisor divides $G$",
        )
        U, det, zeros = self.transform, G.det(), self.zeros
        reached = side.turn(side.times(U, side.stack(*self.matrices)))
        rest = Matrix.identity(reached.shape[0], G.shape[0])
        yield side.check(
            is_unimodular(U) and reached == rest @ side.turn(G),
            "A unimodular transform takes the matrices to $G$ and zero {row}s",
        )
        yield check(
            self.coprime == (det.degree == 0)
            and (ZERO if zeros is None else zeros.poly) == det.num,
            "$det G = {det}$ has "
            + ("no roots" if self.coprime else "its roots where rank is lost"),
            det=det,
        )


def common_divisor(sources: Sequence[MatrixLike], side: Side) -> CommonDivisor:
    """The greatest common divisor on either side."""
    family = _read_family(sources, side)
    HERMITE[side.cross].read(side.stack(*family))
    found = divisors.gcld(*family) if side.is_left else divisors.gcrd(*family)
    return CommonDivisor(
        matrices=family,
        divisor=found.divisor,
        quotients=found.quotients,
        bezout=found.bezout,
        side=side,
        _working=found,
    )


def gcrd(*P: MatrixLike) -> CommonDivisor:
    """A greatest common right divisor of polynomial matrices with equally many columns.

    It is a square G with Pₖ = QₖG, and every other such matrix divides it on the right.

    >>> result = gcrd("s(s+2), 0; 0, (s+1)^2", "(s+1)(s+2), s+1; 0, s(s+1)")
    >>> result.divisor
    Matrix("s + 2, 0; 0, s + 1")
    >>> result.quotients[0]
    Matrix("s, 0; 0, s + 1")
    """
    return common_divisor(P, RIGHT)


def gcld(*P: MatrixLike) -> CommonDivisor:
    """A greatest common left divisor, Pₖ = GQₖ, of polynomial matrices with equally many rows.

    >>> gcld("s(s+2), 0; 0, (s+1)^2", "(s+1)(s+2), s+1; 0, s(s+1)").divisor
    Matrix("1, 0; 0, s + 1")
    """
    return common_divisor(P, LEFT)
