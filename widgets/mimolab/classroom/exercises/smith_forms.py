"""Exercises on the Smith and Smith-McMillan forms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import ONE, Poly, gcd
from ...worked.derivation import Derivation, Step
from ...worked.forms.minors import determinantal_divisors
from ...worked.forms.smith import smith_form, smith_mcmillan_form
from ...worked.phrase import Phrase
from .answers import matrix_blank, not_polynomial
from .base import Blank, Exercise, Given, Worked
from .diagonal_forms import fault_of_entries, fault_of_form, minors
from .dice import Dice, is_tidy, with_roots


def _diagonal(shape: tuple[int, int], entries: Sequence[Poly]) -> Matrix:
    return Matrix.diagonal(*entries, Matrix.zeros(*(n - len(entries) for n in shape)))


def _disguised(dice: Dice, form: Matrix, left: Sequence[int], right: Sequence[int]) -> Matrix:
    rows, columns = form.shape
    return dice.unimodular(rows, left) @ form @ dice.unimodular(columns, right).T


def _has_whole_pivot(P: Matrix) -> bool:
    """Whether some entry of least degree divides the others without fractions."""
    return min((p.degree(), abs(p[p.degree()])) for row in P.nums for p in row if p)[1] == 1


def draw_transfer_matrix(
    dice: Dice, shape: tuple[int, int], poles: int, coincident: bool
) -> Matrix | None:
    """A proper N/d, where d has so many `poles` and N has a planted Smith form.

    If `coincident`, one point is both a pole and a zero.
    """
    points = dice.sample(range(-5, 1), poles)
    zero = points[0] if coincident else dice.pick([x for x in range(-5, 5) if x not in points])
    last = [zero, *points[: dice.pick(range(coincident, poles))]]
    middle = [with_roots(last[1:2])] * (min(shape) - 2)
    form = _diagonal(shape, [ONE, *middle, with_roots(last)])
    left, right = dice.sample([[0] * max(shape), [1] + [0] * (max(shape) - 1)], 2)
    G = _disguised(dice, form, left, right) / with_roots(points)
    tops = [entry.num.degree() for row in G.tolist() for entry in row]
    simple = G.is_proper and sum(top > 1 for top in tops) <= 1 and max(tops) <= 2
    return G if simple and _has_whole_pivot(G) and is_tidy(G, 6, zeros=len(tops) // 3 - 1) else None


class SmithForm(Exercise):
    """A chain of products of linear factors, between two unimodular matrices."""

    kind, title = "smith_form", "Smith form"
    lesson = "03-smith-form"
    factor = False
    _names: ClassVar[tuple[str, str]] = ("P", "S")

    def _draw(self, dice: Dice) -> Given | None:
        a, b, c = (dice.pick(range(-3, 4)) for _ in range(3))
        if self.level == 1:
            shape, chain = (2, 2), dice.pick([[[], [a, b]], [[], [a, b]], [[a], [a, b]]])
        elif self.level == 2:
            shape = dice.pick([(2, 3), (3, 2)])
            chain = dice.pick([[[], [a, b]], [[a], [a, b]], [[], [a]]])
        else:
            shape = (3, 3)
            chain = dice.pick([[[], [a], [a, b]], [[], [], [a, b, c]], [[], [a, b]]])
        form = _diagonal(shape, [with_roots(roots) for roots in chain])
        moves = [0] * max(self.level - 1, 1)
        P = _disguised(dice, form, [dice.pick((0, 1)), *moves], [1, *moves])
        if P.degree > 2 + (self.level == 3) or not is_tidy(P, 9, zeros=self.level - 1):
            return None
        # At level 2, division has to find the first pivot.
        plain = self.level == 2 and any(p.degree() == 0 for row in P.nums for p in row)
        return {"P": P} if _has_whole_pivot(P) and not plain else None

    @property
    def question(self) -> Phrase:
        return Phrase("Find the Smith form $S$ of $P$, with monic invariant polynomials.")

    @property
    def blanks(self) -> Mapping[str, Blank]:
        given, form = self._names
        return {form: matrix_blank(self.given[given].shape)}

    def _fault(self, S: Matrix) -> Phrase | None:
        return (
            not_polynomial("S", S) or fault_of_form(S) or fault_of_entries(S, "P", self.given["P"])
        )

    def _hints(self) -> Iterator[Phrase]:
        yield Phrase(
            "Bring an entry of least degree to the corner, and divide the rest of its row and "
            "column by it. Or use minors: the product of the first $k$ invariant polynomials is "
            "the gcd of the $k×k$ minors."
        )
        P, S = self.given["P"], self.solution.answer["S"]
        yield Phrase(
            "The rank is {rank}, and the gcd of all the entries is {first}.",
            rank=P.rank(),
            first=S[0, 0],
        )
        yield _second_divisor("P", P)

    def _solve(self) -> Worked:
        result = smith_form(self.given["P"])
        steps = result.steps if _stays_whole(result.steps) else _by_minors(result.matrix)
        return steps, {"S": result.form}


class SmithMcMillanForm(SmithForm):
    """A disguised Smith form over a denominator, with which some of its factors cancel."""

    kind, title = "smith_mcmillan_form", "Smith–McMillan form"
    lesson = "06-poles-and-zeros"
    factor, _names = True, ("G", "M")

    def _draw(self, dice: Dice) -> Given | None:
        shape = dice.pick([[(2, 2)], [(2, 3), (3, 2)], [(3, 3)]][self.level - 1])
        G = draw_transfer_matrix(dice, shape, 2, self.level > 1 and dice.pick((False, True)))
        return None if G is None else {"G": G}

    @property
    def question(self) -> Phrase:
        return Phrase(
            "Find the Smith–McMillan form $M$ of $G$, with monic numerators and denominators."
        )

    def _fault(self, M: Matrix) -> Phrase | None:
        return fault_of_form(M) or fault_of_entries(M, "G", self.given["G"])

    def _hints(self) -> Iterator[Phrase]:
        G = self.given["G"]
        yield Phrase(
            "Write $G = N/d$, where $d$ is the least common denominator of the entries. Find the "
            "Smith form of $N$, divide it by $d$, and cancel."
        )
        yield Phrase("Here $d = {d}$ and $N = {N}$.", d=G.denominator, N=G.numerator)
        yield _second_divisor("N", G.numerator)

    def _solve(self) -> Worked:
        result = smith_mcmillan_form(self.given["G"])
        steps, answer = result.steps, {"M": result.form}
        if not _stays_whole(steps):
            why = Phrase("That is the Smith form of $N$. Divide it by $d$, and cancel.")
            last = Step(Phrase("Divide by $d$"), why, answer)
            steps = Derivation(steps.start, (steps[0], *_by_minors(result.matrix.numerator), last))
        return steps, answer


def _stays_whole(steps: Derivation) -> bool:
    return all(is_tidy(step.state["matrix"], 30) for step in steps)


def _by_minors(P: Matrix) -> Derivation:
    """The route to take when the moves would bring in fractions."""
    result = determinantal_divisors(P)
    why = Phrase("The invariant polynomials go on the diagonal.")
    last = Step(Phrase("Write down the Smith form"), why, {"S": result.form})
    return Derivation(result.steps.start, (*result.steps, last))


def _second_divisor(name: str, P: Matrix) -> Phrase:
    if P.shape == (2, 2):
        return Phrase(f"The only 2×2 minor is $det {name} = {{det}}$.", det=P.det())
    common = gcd(minor.num for minor in minors(P, 2).values())
    return Phrase(f"The gcd of the 2×2 minors of ${name}$ is {{common}}.", common=common)
