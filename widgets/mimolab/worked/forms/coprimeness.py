"""The equivalent tests of coprimeness, and the completion that one of them rests on.

Both are from Antsaklis (1980).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.notation import Displayable
from ...core.algebra.polynomial import Poly, irreducible_factors, product
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.forms.divisors import Divisor, is_unimodular, kernel_modulo, suspect_polynomial
from ...core.forms.smith import smith, smith_mcmillan
from ...core.forms.tableau import Reduced
from ...interchange.requirements import polynomial_matrix
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side, read_side
from .divisors import CommonDivisor, common_divisor
from .steps import bezout_sum, derivation_of, numbered, stacked


@dataclass(frozen=True, repr=False)
class RankDrop(Displayable):
    """The `points` at which a matrix has only this `rank`, and the `directions` that it kills.

    The points are the roots of one irreducible polynomial. If they are irrational or complex, the
    directions are polynomials, to be evaluated at each.
    """

    points: Roots
    rank: int
    directions: Matrix

    @staticmethod
    def at(P: Matrix, factor: Poly, side: Side) -> RankDrop:
        """Examine a matrix at the roots of an irreducible polynomial."""
        kernel = kernel_modulo(side.turn(P), factor)
        rank = kernel.shape[0] - kernel.shape[1]
        return RankDrop(Roots(factor, P.variable), rank, side.turn(kernel))

    @property
    def phrase(self) -> Phrase:
        """The same in a sentence."""
        template = "At {points} the rank is {rank}, and ${directions}$ is sent to zero."
        return Phrase(template, **vars(self))

    def __repr__(self) -> str:
        return str(self.phrase)


@dataclass(frozen=True, repr=False, eq=False)
class CoprimenessTest:
    """One test: the `claim`, and whether it `holds`."""

    claim: Phrase
    holds: bool
    _title: str
    _why: Phrase
    _state: Mapping[str, object]
    _working: Reduced | Divisor | None = None

    @cached_property
    def step(self) -> Step:
        """The evidence."""
        outcome = "passed" if self.holds else "failed"
        details = None if self._working is None else derivation_of(self._working)
        return step(f"{self._title}: {outcome}", self._why, self._state, details)

    def __iter__(self) -> Iterator[object]:
        return iter((self.claim, self.holds, self.step))

    def __repr__(self) -> str:
        return f"{'✓' if self.holds else '✗'} {self.claim}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Coprimeness(Result):
    """Five `tests` of whether some matrices are `coprime`, and the `drops` in their rank.

    If they lack full rank everywhere, `drops` is empty and `kernel` is not.
    """

    common: CommonDivisor
    tests: tuple[CoprimenessTest, ...]
    drops: tuple[RankDrop, ...]

    @property
    def coprime(self) -> bool:
        """Whether every common divisor is unimodular."""
        return self.common.coprime

    @property
    def divisor(self) -> Matrix:
        """The greatest common divisor."""
        return self.common.divisor

    @property
    def kernel(self) -> Matrix:
        """The directions that all the matrices send to zero at every point."""
        turn = self.common.side.turn
        return turn(turn(self.divisor).kernel().numerator)

    @property
    def verdict(self) -> Phrase:
        if self.coprime:
            return self.common.side.say("The matrices are {side} coprime, by all five tests.")
        opening = self.common.side.say("The matrices are not {side} coprime.")
        everywhere = Phrase("They all send ${v}$ to zero, at every point.", v=self.kernel)
        return Phrase.join([opening, *([drop.phrase for drop in self.drops] or [everywhere])])

    @property
    def shown(self) -> Mapping[str, object]:
        return {"G": self.divisor}

    def _steps(self) -> Iterator[Step]:
        why = self.common.side.say(
            "They are {side} coprime if all their common {side} divisors are unimodular. Five "
            "tests decide this, and they always agree."
        )
        yield step("The matrices as given", why, numbered("P", self.common.matrices))
        yield from (test.step for test in self.tests)

    def _checks(self) -> Iterator[Check]:
        common, side = self.common, self.common.side
        stack, size = side.stack(*common.matrices), self.divisor.shape[0]
        yield from common.checks
        outcomes = [self.coprime, *(test.holds for test in self.tests)]
        holds = outcomes == [common.coprime] * 6 and self.divisor == common.divisor
        yield check(holds, "All five tests agree")
        invariants, kernel = smith_mcmillan(common.divisor).diagonal, self.kernel
        for drop in self.drops:
            image = side.times(stack, drop.directions) / drop.points.polynomial
            rank = sum(bool(p.num % drop.points.poly) for p in invariants)
            yield check(
                image.is_polynomial and drop.rank == rank == size - drop.directions.rank(),
                "At {points}, every matrix sends ${v}$ to zero",
                points=drop.points,
                v=drop.directions,
            )
        lacking = size - len(invariants)
        factors = irreducible_factors(invariants[-1].num) if invariants and not lacking else []
        yield check(
            side.times(stack, kernel).is_zero
            and kernel.rank() == lacking
            and product(f for f, _ in factors) == product(drop.points.poly for drop in self.drops),
            "The rank is lost nowhere "
            + ("at all" if self.coprime else "else, and in no other way"),
        )


def _by_divisor(common: CommonDivisor) -> CoprimenessTest:
    G, say = common.divisor, common.side.say
    holds = is_unimodular(G)
    why = say(
        "The greatest common {side} divisor has $det G = {det}$, so it is {so}unimodular.",
        det=G.det(),
        so="" if holds else "not ",
    )
    claim = Phrase("The greatest common divisor is unimodular")
    return CoprimenessTest(claim, holds, "Divisor test", why, {"G": G}, common._working)


def _by_smith_form(common: CommonDivisor) -> CoprimenessTest:
    side, reduction = common.side, smith(common._working.reduction.matrix)
    size = common.divisor.shape[0]
    holds = reduction.form[:size, :size] == Matrix.identity(size)
    why = side.say(
        f"The invariant polynomials of ${stacked(len(common.matrices))}$ are those of $G$. "
        + ("They are all 1." if holds else "Fewer than {size} of them are 1."),
        size=size,
    )
    claim = side.say("The Smith form is $⟨[I; 0]⟩$")
    return CoprimenessTest(claim, holds, "Smith form test", why, {"S": reduction.form}, reduction)


def _by_bezout(common: CommonDivisor) -> CoprimenessTest:
    side, total = common.side, bezout_sum(len(common.matrices))
    size = common.divisor.shape[0]
    reached = sum(map(side.times, common.bezout, common.matrices), Matrix.zeros(size, size))
    holds = reached == Matrix.identity(size)
    why = side.say(
        f"These matrices give ${total} = I$, so every common {{side}} divisor divides $I$."
        if holds
        else f"These matrices give ${total} = G$. Every such sum has the {{side}} divisor $G$, so "
        "none is $I$."
    )
    claim = side.say(f"${total} = I$ has a polynomial solution")
    return CoprimenessTest(claim, holds, "Bézout test", why, numbered("X", common.bezout))


def _by_rank(common: CommonDivisor) -> tuple[CoprimenessTest, tuple[RankDrop, ...]]:
    side, P, size = common.side, common._working.reduction.matrix, common.divisor.shape[0]
    suspects = RationalFunction(suspect_polynomial(side.turn(P)), letter=P.letter)
    claim = Phrase("The rank is {size} at every complex point", size=size)
    if not suspects:
        why = Phrase("Every {n}×{n} minor is zero, so the rank is below {n} everywhere.", n=size)
        return CoprimenessTest(claim, False, "Rank test", why, {"P": P}), ()
    factors = [factor for factor, _ in irreducible_factors(suspects.num)]
    examined = [RankDrop.at(P, factor, side) for factor in factors]
    drops = tuple(drop for drop in examined if drop.rank < size)
    opening = Phrase(
        "The rank can drop only where every {n}×{n} minor is zero. "
        + ("The suspects are the roots of ${p}$: {roots}." if examined else "That is nowhere."),
        n=size,
        p=suspects,
        roots=Roots(suspects),
    )
    findings = (
        found.phrase if found in drops else Phrase("At {at} it stays {n}.", at=found.points, n=size)
        for found in examined
    )
    state = {"P": P} | {f"P({-f[0]})": P(-f[0]) for f in factors if f.degree() == 1}
    why = Phrase.join([opening, *findings])
    return CoprimenessTest(claim, not drops, "Rank test", why, state), drops


def _by_completion(common: CommonDivisor) -> CoprimenessTest:
    side, P = common.side, common._working.reduction.matrix
    U = common.transform.inv()
    holds = U[: P.shape[0], : P.shape[1]] == P
    why = side.say(
        "The inverse of the {row} operations is unimodular, and its first {column}s are the "
        + (
            "given matrices."
            if holds
            else "quotients, not the given matrices. With those in their place, $det G$ would "
            "divide the determinant."
        )
    )
    claim = side.say("Together they are the first {column}s of a unimodular matrix")
    return CoprimenessTest(claim, holds, "Completion test", why, {"U": U})


def coprimeness(*P: MatrixLike, side: str = "right") -> Coprimeness:
    """Five equivalent tests of whether polynomial matrices have only unimodular common divisors.

    >>> result = coprimeness("s(s+2), 0; 0, s+1", "(s+1)(s+2), 1; 0, s")
    >>> result.coprime, result.drops
    (False, (At -2 the rank is 1, and [1; 0] is sent to zero.,))
    >>> coprimeness("s(s+2), 0; 0, s+1", "(s+1)(s+2), 1; 0, s", side="left").coprime
    True
    """
    common = common_divisor(P, read_side(side))
    by_rank, drops = _by_rank(common)
    first = _by_divisor(common), _by_smith_form(common), _by_bezout(common)
    return Coprimeness(common=common, tests=(*first, by_rank, _by_completion(common)), drops=drops)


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
        aim = f"{side.line.title()}s are to be added so that the determinant is a nonzero constant."
        yield step("The matrix as given", aim, {"P": self.matrix})
        why = side.say(
            "Its triangular form shows $G$, the greatest common {side} divisor of the {row}s."
        )
        yield step(f"Reduce the {side.cross}s", why, {"G": self.divisor}, derivation_of(reduction))
        if self.solvable:
            why = side.say(
                "The operations turn $P$ into the first {column}s of $I$. So their inverse $U$, "
                "which is unimodular too, has $P$ as its first {column}s."
            )
            yield step("Undo the operations", why, {"U": self.unimodular})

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
