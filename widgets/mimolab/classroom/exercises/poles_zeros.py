"""Exercises on the poles and zeros of a plant, its fractions, and what its states may hide."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import gcd, irreducible_factors, lcm
from ...core.algebra.roots import Roots
from ...core.forms.divisors import kernel_modulo
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import (
    chains,
    coefficients_in,
    column_fraction,
    conjugate_partition,
    controller_pair,
    power_basis,
)
from ...worked.derivation import Step, step
from ...worked.phrase import Phrase
from ...worked.sides import LEFT, RIGHT, Side
from ...worked.systems import indices
from .answers import Blank, first_entry, listed, not_polynomial, place, read_counts, read_roots
from .builder import Builder, Chapter
from .diagonal_forms import (
    disguised,
    fault_of_entries,
    fault_of_form,
    has_whole_pivot,
    minors,
    padded_diagonal,
    second_divisor,
    smith_mcmillan_steps,
)
from .dice import Dice, is_tidy, require, roots_at, s, with_roots, z
from .marking import AnswerKey, Remark, any_functions, any_numbers, number, roots, yes_or_no
from .models import SMALL, draw_basis, is_tidy_model

CHAPTER = Chapter("Poles, zeros and states")

# At level l there are l + 2 states. Those that the chains leave over are out of reach.
_CHAINS: dict[int, list[tuple[int, ...]]] = {
    1: [(2, 1), (2, 1), (2, 1), (2, 1), (1, 1)],
    2: [(2, 2), (3, 1), (3, 1), (2, 1)],
    3: [(3, 1, 1), (2, 2, 1), (2, 1, 1), (3, 2, 0)],
}
# The rows of N, the column degrees of D, and how many degrees the plain fraction has too many.
_FRACTIONS = {1: (2, (1, 1), 1), 2: (2, (2, 1), 2), 3: (3, (2, 1), 2)}
_HALVES = tuple(Fraction(k, 2) for k in (0, 1, -1, 2, 4, -4))


def _draw_transfer_matrix(
    dice: Dice, shape: tuple[int, int], poles: int, coincident: bool
) -> tuple[Matrix, Matrix]:
    """A proper N/d, where d has so many `poles`, and its Smith-McMillan form.

    If `coincident`, one point is both a pole and a zero.
    """
    points = dice.sample(range(-5, 1), poles)
    zero = points[0] if coincident else dice.pick([x for x in range(-5, 5) if x not in points])
    last = [zero, *points[: dice.pick(range(coincident, poles))]]
    middle = [with_roots(last[1:2])] * (min(shape) - 2)
    form, d = padded_diagonal(shape, [1, *middle, with_roots(last)]), with_roots(points)
    left, right = dice.sample([[0] * max(shape), [1] + [0] * (max(shape) - 1)], 2)
    G = disguised(dice, form, left, right) / d
    require(G.is_proper)
    tops = [entry.num.degree() for row in G.tolist() for entry in row]
    require(sum(top > 1 for top in tops) <= 1, max(tops) <= 2)
    require(has_whole_pivot(G) and is_tidy(G, 6, zeros=len(tops) // 3 - 1))
    return G, form / d


@CHAPTER.topic("Smith–McMillan form", "06-poles-and-zeros")
def smith_mcmillan_form(p: Builder) -> None:
    """A disguised Smith form over a denominator, with which some of its factors cancel."""
    shape = p.dice.pick([[(2, 2)], [(2, 3), (3, 2)], [(3, 3)]][p.level - 1])
    G, form = _draw_transfer_matrix(p.dice, shape, 2, p.level > 1 and p.dice.pick((False, True)))
    p.ask(
        "Find the Smith–McMillan form $M$ of $G$, with monic numerators and denominators.", {"G": G}
    )
    p.hint(
        "Write $G = N/d$, where $d$ is the least common denominator of the entries. Find the Smith "
        "form of $N$, divide it by $d$, and cancel."
    )
    p.hint("Here $d = {d}$ and $N = {N}$.", d=G.denominator, N=G.numerator)
    p.hints.append(second_divisor("N", G.numerator))
    p.working = lambda: smith_mcmillan_steps(G)
    p.answer(M=any_functions(form, lambda M: fault_of_form(M) or fault_of_entries(M, "G", G)))


def _fault_of_poles(given: Roots, right: Roots) -> Remark:
    if extra := given.without(right):
        point = extra.modes[0].times(1)
        if point.without(right):
            return Phrase("{x} is not a pole: every entry of $G$ is finite there.", x=point)
        text = (
            "The pole at {x} is listed too often. No minor, in lowest terms, has it so many times."
        )
        return Phrase(text, x=point)
    if missing := right.without(given):
        point = missing.modes[0].times(1)
        if point.without(given):
            return "A pole is missing: an entry of $G$ is infinite at a point that is not listed."
        text = "The pole at {x} occurs more often than that. Look at the 2×2 minors."
        return Phrase(text, x=point)
    return None


def _fault_of_zeros(given: Roots, right: Roots, poles: Roots) -> Remark:
    if extra := given.without(right):
        point = extra.modes[0].times(1)
        if not point.without(right):
            remark = "The zero at {x} is listed too often."
        elif point.without(poles):
            remark = "{x} is not a zero: $G$ keeps its rank there."
        else:
            remark = "{x} is a pole, but not also a zero."
        return Phrase("The poles are right. " + remark, x=point)
    if missing := right.without(given):
        return "The poles are right, but a zero is missing. " + (
            "A matrix can lose rank where none of its entries vanishes."
            if missing.without(poles)
            else "A matrix can have a pole and a zero at the same point."
        )
    return None


@CHAPTER.topic("Poles and zeros", "06-poles-and-zeros")
def poles_and_zeros(p: Builder) -> None:
    """A matrix of rank 2. From level 2 on, a pole and a zero may hide each other in the minors."""
    dice = p.dice
    if p.level < 3:
        G, _ = _draw_transfer_matrix(dice, (2, 2), 2, p.level == 2)
    else:
        G, _ = _draw_transfer_matrix(dice, dice.pick([(2, 3), (3, 2)]), 3, dice.pick((False, True)))
    largest = [*minors(G, 2).values()]
    bottom = lcm([G.den, *(minor.den for minor in largest)])
    tops = Matrix([largest]) * bottom
    top = gcd(tops.nums[0])
    poles, zeros = Roots(bottom), Roots(top)
    p.ask(
        "Find the finite poles and the finite transmission zeros of $G$. List each as often as it "
        "occurs.",
        {"G": G},
    )
    p.hint(
        "The pole polynomial is the least common denominator of all the minors, of every size. "
        "Write the largest minors over it: the gcd of their numerators has the zeros."
    )
    what = "determinant is" if len(largest) == 1 else "2×2 minors are"
    p.hint(f"In lowest terms, the {what} {{minors}}.", minors=listed(largest))
    p.hint("The pole polynomial is {p}.", p=bottom)
    text = "Its 1×1 minors are its entries, whose least common denominator is {d}."
    p.start = step("The matrix as given", text, p.given, d=G.den)
    text = "It has {n} of this size. Cancel common factors. The rank is 2."
    p.step(
        "Find the 2×2 minors", text, {"minors": Matrix([largest])}, n=counted(len(largest), "minor")
    )
    text = "The least common denominator of all the minors is $p = {p}$."
    p.step("Find the poles", text, {"poles": poles}, p=bottom)
    text = "Write the 2×2 minors over $p$. The monic gcd on top is {z}."
    p.step("Find the zeros", text, {"numerators": tops, "zeros": zeros}, z=top)
    p.judge = lambda x, y: _fault_of_poles(x, poles) or _fault_of_zeros(y, zeros, poles)
    p.answer(
        poles=AnswerKey(Blank(read_roots, sample="such as -7, -7, 8"), poles),
        zeros=AnswerKey(Blank(read_roots, sample="such as 9, or none"), zeros),
    )


def _draw_chains(dice: Dice, lengths: Sequence[int], n: int) -> StateSpace:
    """A model with these chains. It tries until one is tidy, so that hard patterns are not rare."""
    m, spare, (shift, ends) = len(lengths), n - sum(lengths), chains(lengths)
    B = Matrix.vstack(ends, Matrix.zeros(spare, m))
    while True:
        A = Matrix.diagonal(shift, dice.numbers(spare, spare, SMALL))
        # Adding an input's column to those of later inputs changes no index.
        entries = [dice.pick(SMALL) if i < j else int(i == j) for i in range(m) for j in range(m)]
        mixing = Matrix.of_numbers(m, m, entries)
        F, T = dice.numbers(m, n, SMALL), draw_basis(dice, n)
        system = StateSpace(T @ (A + B @ F) @ T.inv(), T @ B @ mixing)
        if is_tidy_model(system) and all(not system.B[:, j].is_zero for j in range(m)):
            return system


@CHAPTER.topic("Kronecker indices", "07-kronecker-indices")
def kronecker_indices(p: Builder) -> None:
    """Chains of integrators, under feedback and in another basis."""
    lengths = p.dice.pick(_CHAINS[p.level])
    n, m = p.level + 2, len(lengths)
    right = tuple(p.dice.sample(lengths, m))
    require(right[0])
    system = _draw_chains(p.dice, right, n)
    A, B, gains = system.A, system.B, conjugate_partition(right)

    def judge(given: tuple[int, ...]) -> Remark:
        if len(given) != m:
            return f"There are {m} inputs, and each has an index, even if it is 0."
        if (total := sum(given)) > n:
            return f"They add up to {total}, but no more than {n} vectors can be independent here."
        if given == right:
            return None
        # Up to the first vector on which the two searches differ, both have kept the same ones.
        power, j = min((min(given[j], right[j]), j) for j in range(m) if given[j] != right[j])
        vector = {0: "", 1: "A "}.get(power, f"A^{power} ") + f"b_{j + 1}"
        order = "These are the right numbers, for the wrong inputs. "
        return order * (sorted(given) == sorted(right)) + (
            f"You keep ${vector}$, but it is a combination of the vectors before it."
            if given[j] > right[j]
            else f"You leave out ${vector}$, but it is independent of the vectors before it."
        )

    p.ask(
        "Find the Kronecker index of each input. Search the columns of $B$, $AB$, $A^2 B$, … from "
        "left to right, and give the indices in the order of the inputs.",
        {"A": A, "B": B},
    )
    p.hint(
        "Keep each vector that is independent of those before it, and count how many each input "
        "keeps. Once an input has lost a vector, it loses all its later ones."
    )
    p.hint("$AB = {first}$ and $A^2 B = {second}$.", first=A @ B, second=A @ A @ B)
    text = "Block by block the rank rises by {gains}, and then no more: you keep {count}."
    p.hint(text, gains=in_words(gains), count=counted(sum(gains), "vector"))
    p.working = lambda: indices.kronecker_indices(system).steps
    blank = Blank(read_counts, sample="one for each input, with commas")
    p.answer(indices=AnswerKey(blank, right, judge))


@CHAPTER.topic("Hidden modes (PBH)", "07a-kalman-decomposition")
def hidden_modes(p: Builder) -> None:
    """A diagonal model with gaps in B and C, in another basis. Level 3 is in discrete time."""
    dice, n, v = p.dice, min(p.level + 1, 3), z if p.level == 3 else s
    modes = sorted(dice.sample(_HALVES if p.level == 3 else map(Fraction, range(-4, 3)), n))
    b, c = dice.numbers(n, 1, (0, 1, -1)), dice.numbers(1, n, (0, 1, -1))
    V = draw_basis(dice, n)
    A, B, C = V @ Matrix.diagonal(*modes) @ V.inv(), V @ b, c @ V.inv()
    require(is_tidy(A * 2, 10, zeros=n * n // 2 - 1), is_tidy(B, 2, n - 1), is_tidy(C, 2, n - 1))
    lost = roots_at([mode for i, mode in enumerate(modes) if not b[i, 0]], v)
    unseen = roots_at([mode for i, mode in enumerate(modes) if not c[0, i]], v)
    model = "x(k+1) = Ax(k) + Bu(k)" if p.level == 3 else "x′ = Ax + Bu"
    stable = "inside the unit circle" if p.level == 3 else "in the open left half plane"
    p.ask(
        f"The model ${model}$, $y = Cx$ has the modes {{modes}}. Which are uncontrollable, and "
        "which are unobservable? Is it stabilisable: can state feedback make it stable?",
        {"A": A, "B": B, "C": C},
        modes=roots_at(modes, v),
    )
    p.hint(
        "Use the PBH test. A mode is uncontrollable if its left eigenvector $w$ has $wB = 0$, and "
        "unobservable if its right eigenvector $v$ has $Cv = 0$."
    )
    p.step(
        "Find the left eigenvectors",
        "Solve $wA = λw$ for each mode in rising order, and make these the rows of $W$.",
        {"W": V.inv(), "WB": b},
    )
    p.step(
        "Find the right eigenvectors",
        "Solve $Av = λv$ for each mode in rising order, and make these the columns of $V$.",
        {"V": V, "CV": c},
    )
    p.step(
        "Read off the zeros",
        "Each 0 in $WB$ or $CV$ marks a hidden mode. Feedback moves all but the uncontrollable "
        f"modes, so the model is stabilisable just when all of those lie {stable}.",
        {"uncontrollable": lost, "unobservable": unseen},
    )
    p.answer(
        uncontrollable=roots(lost, "Test $wB$ for each left eigenvector."),
        unobservable=roots(unseen, "Test $Cv$ for each right eigenvector."),
        stabilisable=yes_or_no(lost.is_stable, f"Every uncontrollable mode must lie {stable}."),
    )


def _shared(N: Matrix, D: Matrix) -> Roots:
    """The points at which the right fraction N·D⁻¹ is not coprime."""
    return Roots(gcd(minor.num for minor in minors(Matrix.vstack(D, N), D.shape[0]).values()))


def _cancel(p: Builder, side: Side, N: Matrix, D: Matrix) -> tuple[Matrix, Matrix]:
    """Make a right fraction coprime, and add the steps as they read on this side."""
    text = "Put each {column} over its least common denominator."
    p.steps.append(side.step("Find any fraction", text, {"N": N, "D": D}))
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
        cancel = side.step(
            "Cancel {factor}",
            "At $s = {point}$ the {column}s of $⟨[D; N]⟩$ add up to zero, with the weights "
            "{weights}. So that combination is divisible by {factor}. Put the quotient in "
            "{column} {j} of both matrices, which leaves $⟨N·D^-1⟩$ as it is.",
            {"N": N, "D": D},
            point=Roots(factor),
            weights=listed(weights.T.tolist()[0]),
            factor=factor,
            j=j + 1,
        )
        p.steps.append(cancel)
    text = "The rank can fall only at a root of $det D = {det}$, and now it falls at none."
    p.steps.append(side.step("The fraction is coprime", text, {"N": N, "D": D}, det=D.det()))
    return N, D


def _fault_of_fraction(side: Side, G: Matrix, N: Matrix, D: Matrix) -> Remark:
    if fault := not_polynomial("N", N) or not_polynomial("D", D):
        return fault
    if not D.det():
        return "$D$ has no inverse, since its determinant is 0."
    found = side.times(N, D.inv())
    if cell := first_entry(found - G):
        if G.shape == D.shape and side.times(D.inv(), N) == G:
            return side.say("That is a {other} fraction, $G = ⟨D^-1·N⟩$. Find a {side} one.")
        text = "Entry {at} of $⟨N·D^-1⟩$ is {found}, where $G$ has {wanted}."
        return side.say(text, at=place(cell), found=found[cell], wanted=G[cell])
    if points := _shared(side.turn(N), side.turn(D)):
        return side.say(
            "The fraction equals $G$, but these two still share a {side} divisor, at "
            "$s = {points}$. There $⟨[D; N]⟩$ loses rank.",
            points=points.times(1),
        )
    return None


@CHAPTER.topic("Coprime fractions", "08-fractions-and-realisations")
def coprime_fraction(p: Builder) -> None:
    """A small coprime fraction, multiplied out. Level 3 is a left fraction of a 2×3 matrix."""
    dice, side = p.dice, LEFT if p.level == 3 else RIGHT
    rows, degrees, surplus = _FRACTIONS[p.level]
    factors = [with_roots(dice.pick(range(-4, 2)) for _ in range(k)) for k in degrees]
    D = dice.unimodular(2, [0] * dice.pick((1, 2))) @ Matrix.diagonal(*factors)
    N = dice.polynomials(rows, [k - 1 for k in degrees], (0, 0, 1, 1, 1, -1, 2, 3))
    G = N @ D.inv()
    require(is_tidy(G, 6, zeros=1) and not _shared(N, D))
    N, D = column_fraction(G)
    require(D.det().degree == sum(degrees) + surplus)
    text = "Write $G = ⟨N·D^-1⟩$, where $N$ and $D$ are {side} coprime polynomial matrices."
    p.question, p.given = side.say(text), {"G": side.turn(G)}
    p.hints += [
        side.say(
            "Put each {column} of $G$ over its least common denominator. That gives a fraction "
            "with a diagonal $D$. It is coprime unless $⟨[D; N]⟩$ loses rank somewhere."
        ),
        Phrase("That fraction has $N = {N}$ and $D = {D}$.", N=side.turn(N), D=D),
        side.say(
            "The rank falls at $s = {points}$. At such a point $a$, a combination of the {column}s "
            "vanishes. Divide it by $s − a$, and put it in the place of one of them.",
            points=_shared(N, D).times(1),
        ),
    ]
    p.start = Step(Phrase("The matrix as given"), p.question, p.given)
    N, D = _cancel(p, side, N, D)
    p.judge, p.unique = partial(_fault_of_fraction, side, side.turn(G)), False
    p.answer(N=any_functions(side.turn(N)), D=any_functions(side.turn(D)))


@CHAPTER.topic("From a fraction to states", "08a-structure-theorem", factor=False)
def structure_theorem(p: Builder) -> None:
    """A column-reduced denominator, whose highest coefficients are I only at level 1."""
    dice = p.dice
    degrees = dice.pick([(2, 2), (3, 1), (1, 3)] if p.level == 3 else [(2, 1), (1, 2)])
    n, S = sum(degrees), power_basis(degrees, "s")
    high = Matrix.identity(2) if p.level == 1 else dice.unimodular(2, [0])
    low, C = dice.numbers(2, n, (*SMALL, 3)), dice.numbers(min(p.level, 2), n, SMALL)
    D, N = high @ Matrix.diagonal(*(s**k for k in degrees)) + low @ S, C @ S
    require(is_tidy(D, 3, zeros=0), is_tidy(N, 2, zeros=p.level // 2))
    A, B = controller_pair(D)

    def judge(a: Matrix, b: Matrix, c: Matrix) -> Remark:
        G, right = StateSpace(a, b, c).transfer_matrix(), N @ D.inv()
        if not (cell := first_entry(G - right)):
            return None
        return Phrase(
            "Entry {at} of your transfer matrix is {found}, and that of $N·D^-1$ is {right}.",
            at=place(cell),
            found=G[cell],
            right=right[cell],
        )

    p.ask(
        "Find a model $x′ = Ax + Bu$, $y = Cx$ with {n} states, whose transfer matrix is $N·D^-1$.",
        {"N": N, "D": D},
        n=n,
    )
    p.hint(
        "Write $Dξ = u$ and $y = Nξ$. As states take each $ξ_j$ and its derivatives below the "
        "degree of column $j$ of $D$. Then solve for the highest derivatives."
    )
    p.step("Choose the states", "The column degrees are {k}. Take $x = Sξ$.", {"S": S}, k=degrees)
    p.step(
        "Split the denominator",
        "Put the highest coefficients of its columns in $D_h$. The rest is $D_l S$.",
        {"D_h": high, "D_l": low},
    )
    p.step(
        "Solve for the highest derivatives",
        "They are $D_h^-1 (u − D_l x)$, which gives the last row of each chain. In the other rows, "
        "a state's derivative is the next state.",
        {"A": A, "B": B},
    )
    p.step("Read off the output", "Write $N = CS$.", {"C": coefficients_in(N, degrees)})
    p.judge, p.unique = judge, False
    p.answer(A=any_numbers(A), B=any_numbers(B), C=any_numbers(C))


@CHAPTER.topic("Modes that cancel", "09-equivalence-and-hidden-modes", factor=False)
def decoupling_zeros(p: Builder) -> None:
    """A polynomial description with planted divisors: one equation, and then two."""
    dice = p.dice
    modes = dice.sample(range(-3, 3), 2 if p.level == 2 else 3)
    if p.level == 1:
        P = Matrix(with_roots(modes))
        Q, R = (Matrix(with_roots([dice.pick([*modes, -4, 3])])) for _ in "QR")
    else:
        U, V = dice.unimodular(2, [0, 0]), dice.unimodular(2, [0])
        P = U @ Matrix.diagonal(with_roots(modes[:1]), with_roots(modes[1:])) @ V
        weights = [0, 1, -1] if p.level == 2 else [1, s - modes[1], s - modes[2]]
        Q = U @ Matrix([[dice.pick((0, 1, 1))], [dice.pick(weights)]])
        R = Matrix([[dice.pick((0, 1, 1)), dice.pick(weights)]]) @ V
        require(is_tidy(P, 6, zeros=0), not Q.is_zero, not R.is_zero)
    left, right = (
        Matrix([[*minors(M, P.shape[0]).values()]])
        for M in (Matrix.hstack(P, Q), Matrix.vstack(P, R))
    )
    lost, unseen, G = Roots(gcd(left.nums[0])), Roots(gcd(right.nums[0])), R @ P.inv() @ Q
    require(not G.is_zero, G.is_proper)
    p.ask(
        "A plant obeys $Pξ = Qu$ and $y = Rξ$, where $s$ differentiates. Find its uncontrollable "
        "modes, its unobservable modes, and the poles of its transfer function.",
        {"P": P, "Q": Q, "R": R},
    )
    p.hint(
        "A mode is uncontrollable where $P$ and $Q$, side by side, lose rank. It is unobservable "
        "where $P$ and $R$, on top of each other, do. The poles are the modes that are neither."
    )
    p.step(
        "Put $P$ beside $Q$",
        "The modes are {modes}. Those at which all the largest minors of $[P, Q]$ vanish are "
        "uncontrollable.",
        {"minors": left},
        modes=roots_at(modes),
    )
    p.step("Put $P$ above $R$", "Do the same with $P$ above $R$.", {"minors": right})
    p.step(
        "Cancel the hidden modes",
        "They all drop out of $R·P^-1 Q$.",
        {"uncontrollable": lost, "unobservable": unseen, "G": G},
    )
    p.answer(
        uncontrollable=roots(lost, "Look for a common left divisor of $P$ and $Q$."),
        unobservable=roots(unseen, "Look for a common right divisor of $P$ and $R$."),
        poles=roots(Roots(G.den), "A pole is a mode that is hidden on neither side."),
    )


@CHAPTER.topic("Fragile structure", "09a-rounding-and-fragile-structure")
def fragile_structure(p: Builder) -> None:
    """One rounded entry lies near a value that changes a rank, a mode or a zero."""
    dice, fragile = p.dice, p.case(True, False)
    a, b, c = dice.pick((3, 6, 7, 9)), dice.pick(range(1, 8)), dice.pick((1, 2, 4, 5, -2))
    lags = dice.sample(range(1, 6), 3)
    slope, offset = [
        (Fraction(a), Fraction(b * c)),
        (Fraction(a), Fraction(b)),
        (Fraction(a, lags[0] * lags[2]), Fraction(b * c, lags[1] ** 2)),
    ][p.level - 1]
    critical = offset / slope
    t = round(critical, 1) + (0 if fragile else Fraction(dice.pick((1, -1)), 10))
    require(t != critical, abs(t - critical) != Fraction(1, 20), t.denominator > 1, abs(t) < 10)
    if p.level == 1:
        given = {"M": Matrix([[a, b], [c, t]])}
        entry, event, test = "the gain matrix $M$", "$M$ loses rank", "det M"
    elif p.level == 2:
        given = {"A": Matrix([[-a - lags[0], 0], [-b, -lags[0]]]), "B": Matrix([[1], [t]])}
        entry, event, test = "$B$", "$x′ = Ax + Bu$ loses controllability", "det[B, AB]"
    else:
        first, cross, last = (s + lag for lag in lags)
        given = {"G": Matrix([[a / first, b / cross], [c / cross, t / last]])}
        entry, event, test = "$G$", "$G$ has a zero at the origin", "det G(0)"
    p.ask(
        f"The last entry of {entry} holds a measured gain $t = {float(t)}$, rounded to one decimal "
        f"place. All else is exact. Find the critical value of $t$, at which {event}. Is the "
        "structure fragile: could that be the true value?",
        given,
    )
    p.hint(f"Keep $t$ as a letter, and find where ${test}$ vanishes.")
    p.step(
        "Keep $t$ as a letter",
        f"With $t$ as a letter, ${test} = {{a:factor}}t {'−' if offset > 0 else '+'} {{b}}$.",
        a=slope,
        b=abs(offset),
    )
    p.step(
        "Undo the rounding",
        f"The true value lies between ${float(t - Fraction(1, 20))}$ and "
        f"${float(t + Fraction(1, 20))}$.",
    )
    p.step(
        "Compare",
        f"The determinant vanishes at $t = {{t}}$, which is {'in' if fragile else 'out'}side that "
        "range.",
        t=critical,
    )
    p.answer(
        critical=number(critical, f"Solve ${test} = 0$ for $t$."),
        fragile=yes_or_no(fragile, "Rounding to one decimal place moves a number by up to 0.05."),
    )
