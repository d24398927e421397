"""Exercises on coprime fractions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import gcd, irreducible_factors
from ...core.algebra.roots import Roots
from ...core.forms.divisors import kernel_modulo
from ...core.systems.structure import column_fraction
from ...worked.derivation import Derivation, Step
from ...worked.phrase import Phrase
from ...worked.sides import LEFT, RIGHT, Side
from .answers import first_entry, listed, matrix_blank, not_polynomial, place
from .base import Blank, Exercise, Given, Worked
from .diagonal_forms import minors
from .dice import Dice, is_tidy, with_roots

# The rows of N, the column degrees of D, and how many degrees the plain fraction has too many.
_PLANS = {1: (2, (1, 1), 1), 2: (2, (2, 1), 2), 3: (3, (2, 1), 2)}


def _shared(N: Matrix, D: Matrix) -> Roots:
    """The points at which the right fraction N·D⁻¹ is not coprime."""
    return Roots(gcd(minor.num for minor in minors(Matrix.vstack(D, N), D.shape[0]).values()))


class CoprimeFraction(Exercise):
    """A small coprime fraction, multiplied out. Level 3 is a left fraction of a 2×3 matrix."""

    kind, title, unique = "coprime_fraction", "Coprime fractions", False
    lesson = "08-fractions-and-realisations"

    @property
    def _side(self) -> Side:
        return LEFT if self.level == 3 else RIGHT

    def _draw(self, dice: Dice) -> Given | None:
        rows, degrees, surplus = _PLANS[self.level]
        factors = [with_roots(dice.pick(range(-4, 2)) for _ in range(k)) for k in degrees]
        D = dice.unimodular(2, [0] * dice.pick((1, 2))) @ Matrix.diagonal(*factors)
        N = dice.polynomials(rows, [k - 1 for k in degrees], (0, 0, 1, 1, 1, -1, 2, 3))
        G = N @ D.inv()
        if not is_tidy(G, 6, zeros=1) or _shared(N, D):
            return None
        plain = column_fraction(G)[1].det().degree
        return {"G": self._side.turn(G)} if plain == sum(degrees) + surplus else None

    @property
    def question(self) -> Phrase:
        return self._side.say(
            "Write $G = ⟨N·D^-1⟩$, where $N$ and $D$ are {side} coprime polynomial matrices."
        )

    @property
    def blanks(self) -> Mapping[str, Blank]:
        return {"N": matrix_blank(self.given["G"].shape), "D": matrix_blank((2, 2))}

    def _fault(self, N: Matrix, D: Matrix) -> Phrase | None:
        G, side = self.given["G"], self._side
        if fault := not_polynomial("N", N) or not_polynomial("D", D):
            return fault
        if not D.det():
            return Phrase("$D$ has no inverse, since its determinant is 0.")
        found = side.times(N, D.inv())
        if cell := first_entry(found - G):
            if G.shape == D.shape and side.times(D.inv(), N) == G:
                return side.say("That is a {other} fraction, $G = ⟨D^-1·N⟩$. Find a {side} one.")
            return side.say(
                "Entry {at} of $⟨N·D^-1⟩$ is {found}, where $G$ has {wanted}.",
                at=place(cell),
                found=found[cell],
                wanted=G[cell],
            )
        if points := _shared(side.turn(N), side.turn(D)):
            return side.say(
                "The fraction equals $G$, but these two still share a {side} divisor, at "
                "$s = {points}$. There $⟨[D; N]⟩$ loses rank.",
                points=points.times(1),
            )
        return None

    def _hints(self) -> Iterator[Phrase]:
        side = self._side
        N, D = column_fraction(side.turn(self.given["G"]))
        yield side.say(
            "Put each {column} of $G$ over its least common denominator. That gives a fraction "
            "with a diagonal $D$. It is coprime unless $⟨[D; N]⟩$ loses rank somewhere."
        )
        yield Phrase("That fraction has $N = {N}$ and $D = {D}$.", N=side.turn(N), D=D)
        yield side.say(
            "The rank falls at $s = {points}$. At such a point $a$, a combination of the {column}s "
            "vanishes. Divide it by $s − a$, and put it in the place of one of them.",
            points=_shared(N, D).times(1),
        )

    def _solve(self) -> Worked:
        side = self._side
        N, D = column_fraction(side.turn(self.given["G"]))

        def state() -> Mapping[str, Matrix]:
            return {"N": side.turn(N), "D": side.turn(D)}

        why = side.say("Put each {column} over its least common denominator.")
        steps = [Step(Phrase("Find any fraction"), why, state())]
        while points := _shared(N, D):
            factor = irreducible_factors(points.poly)[0][0]
            weights = kernel_modulo(Matrix.vstack(D, N), factor)[:, 0]
            weights *= int(weights.numbers[0].q)
            # Replacing the column of highest degree keeps the degrees as low as they can be.
            j = max((j for j in range(2) if weights[j, 0]), key=lambda j: D[:, j].degree)
            move = Matrix.hstack(
                *(weights / factor if k == j else Matrix.identity(2)[:, k] for k in range(2))
            )
            N, D = N @ move, D @ move
            why = side.say(
                "At $s = {point}$ the {column}s of $⟨[D; N]⟩$ add up to zero, with the weights "
                "{weights}. So that combination is divisible by {factor}. Put the quotient in "
                "{column} {j} of both matrices, which leaves $⟨N·D^-1⟩$ as it is.",
                point=Roots(factor),
                weights=listed(weights.T.tolist()[0]),
                factor=factor,
                j=j + 1,
            )
            steps.append(Step(Phrase("Cancel {factor}", factor=factor), why, state()))
        why = side.say(
            "The rank can fall only at a root of $det D = {det}$, and now it falls at none.",
            det=D.det(),
        )
        steps.append(Step(Phrase("The fraction is coprime"), why, state()))
        start = Step(Phrase("The matrix as given"), self.question, self.given)
        return Derivation(start, tuple(steps)), state()
