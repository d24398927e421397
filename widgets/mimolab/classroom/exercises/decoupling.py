"""Exercises on decoupling: whether it can be done, why not, and how."""

from __future__ import annotations

from fractions import Fraction

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.systems.state_space import StateSpace
from ...worked.derivation import step
from ...worked.phrase import Phrase
from .answers import first_entry, place
from .builder import Builder, Chapter
from .dice import is_tidy, require, roots_at, s, with_roots, z
from .marking import Remark, any_numbers, count, counts, option, roots, yes_or_no
from .models import SMALL, draw_plant

CHAPTER = Chapter("Decoupling")

_VERDICTS = (
    "yes",
    "no: the leading coefficients are dependent, but a precompensator can do it",
    "no: the plant is singular, and no compensator can do it",
)
_FINDINGS = (
    "They are independent, so state feedback can do it.",
    "They are dependent, and state feedback cannot change that. But $det G = {det}$ is not zero, "
    "so a precompensator can do it.",
    "They are dependent. Moreover $det G = 0$: the outputs are tied, whatever drives the plant.",
)
_ADVICE = (
    "Feedback needs independent leading coefficients. A precompensator needs only $det G ≠ 0$."
)
_GAINS = (1, 1, 2, 3, -1, -2)


def _obstacle(G: Matrix, leading: Matrix) -> int:
    return 0 if leading.det() else 1 if G.det() else 2


@CHAPTER.topic("The decoupling test", "14-decoupling")
def decoupling_test(p: Builder) -> None:
    """Falb and Wolovich's test: on lags, on a model, and on three outputs with delays."""
    dice, v = p.dice, z if p.level == 3 else s
    case = p.case(0, 1) if p.level == 2 else p.case(0, 0, 1, 1, 2)
    if p.level == 2:
        A, B, C = (dice.numbers(*shape, SMALL[:-1]) for shape in ((3, 3), (3, 2), (2, 3)))
        require(B.rank() == 2, C.rank() == 2, (C @ B).rank() < 2)
        given, G = {"A": A, "B": B, "C": C}, StateSpace(A, B, C).transfer_matrix()
    else:
        n, lags = (2, range(1, 5)) if p.level == 1 else (3, range(1))
        rows = [
            [dice.pick(_GAINS) / (v + dice.pick(lags)) ** dice.pick((1, 1, 2)) for _ in range(n)]
            for _ in range(n)
        ]
        G = Matrix(rows)
        if case == 2:
            G = Matrix.vstack(G[:-1], dice.numbers(1, n - 1, (1, -1)) @ G[:-1] / (v + lags[-1] * 2))
        given = {"G": G}
    require(all(not G[i].is_zero for i in range(G.shape[0])))
    degrees = [-int(G[i].degree) for i in range(G.shape[0])]
    leading = (Matrix.diagonal(*(v**d for d in degrees)) @ G).coefficient(0)
    require(_obstacle(G, leading) == case)
    plant = "$x′ = Ax + Bu$, $y = Cx$" if p.level == 2 else "$G$"
    p.ask(
        f"Find the relative degree of each output of the plant {plant}. Can state feedback make "
        "its transfer matrix diagonal and invertible, and if not, why not? Ignore stability.",
        given,
    )
    p.hint(
        "Differentiate each output until an input shows: $c_i B$, $c_i AB$, …. The first rows that "
        "are not zero make the decoupling matrix $B^*$, which must be invertible."
        if p.level == 2
        else "The relative degree of a row is the least among its entries. The leading "
        "coefficients of that order make the decoupling matrix $B^*$, which must be invertible."
    )
    p.step("Find the relative degrees", "The relative degrees are {d}.", d=tuple(degrees))
    p.step("Collect the leading coefficients", "Take the leading row of each.", {"B^*": leading})
    p.step("Test the rows", _FINDINGS[case], det=G.det())
    p.answer(
        degrees=counts(degrees, "Count until the first of the inputs shows in that output."),
        verdict=option(_VERDICTS, case, _ADVICE),
    )


def _coupling(T: Matrix) -> tuple[int, int] | None:
    return first_entry(T - Matrix.diagonal(T[0, 0], T[1, 1]))


def _fault_of_law(plant: StateSpace, leading: Matrix, F: Matrix, G: Matrix) -> Remark:
    if not G.det():
        return "$G$ is singular, so the two outputs cannot be moved independently."
    loop = plant.with_feedback(F, G)
    T = loop.transfer_matrix()
    if cell := _coupling(T):
        if not _coupling(plant.with_feedback(-F, G).transfer_matrix()):
            advice = "It would be diagonal with $−F$: here $u = +Fx + Gv$."
        elif _coupling(leading @ G):
            advice = "Mend $G$ first: no $F$ can help unless $B^* G$ is diagonal."
        else:
            advice = "Your $G$ will do, so look at $F$."
        text = "$v_{j}$ still moves $y_{i}$: entry {at} of the closed loop is {entry}. " + advice
        return Phrase(text, i=cell[0] + 1, j=cell[1] + 1, at=place(cell), entry=T[cell])
    text = "The loop is decoupled, but not stable: the eigenvalues of $A + BF$ are {poles}."
    return None if loop.eigenvalues.is_stable else Phrase(text, poles=loop.eigenvalues)


@CHAPTER.topic("Decoupling", "14-decoupling")
def decoupling(p: Builder) -> None:
    """Two chains of integrators with their inputs mixed. Level 3 adds a stable zero."""
    degrees = (1, 1) if p.level == 1 else p.dice.pick([(1, 2), (2, 1)])
    plant = draw_plant(p.dice, degrees, [-p.dice.pick((1, 2, 3))] * (p.level == 3))
    A, B, C = plant.A, plant.B, plant.C
    last = Matrix.vstack(*(C[i] if d == 1 else C[i] @ A for i, d in enumerate(degrees)))
    leading = last @ B
    require(_coupling(leading))
    p.ask(
        "Find $u = Fx + Gv$ such that $A + BF$ is stable, and the transfer matrix from $v$ to "
        "$y = Cx$ is diagonal and invertible.",
        {"A": A, "B": B, "C": C},
    )
    p.hint(
        "Differentiate each output until the input shows. The weights of the inputs make the "
        "decoupling matrix $B^*$. Then choose a stable equation for each output."
    )
    text = "The relative degrees are {d}, and $B^* = {leading}$. Take its inverse as $G$."
    p.hint(text, d=in_words(degrees), leading=leading)
    p.hint(
        "For poles at $−1$, take $F = −G·K$. Row $i$ of $K$ is $c_i (A + I)^d$, where $c_i$ is "
        "row $i$ of $C$ and $d$ is its relative degree."
    )
    p.start = step("The plant", "Let $c_i$ be row $i$ of $C$.", p.given)
    wishes = []
    for i, d in enumerate(degrees):
        y, c, v = (f"{letter}_{i + 1}" for letter in "ycv")
        if d == 1:
            text = f"The input shows at once: ${y}′ = {c} Ax + {c} Bu$."
            state = {f"{c} A": last[i] @ A, f"{c} B": leading[i]}
        else:
            text = f"Since ${c} B = 0$, go on to ${y}″ = {c} A^2 x + {c} ABu$."
            state = {f"{c} A^2": last[i] @ A, f"{c} A B": leading[i]}
        p.step(f"Differentiate ${y}$", text, state)
        wishes.append(f"${y}′ + {y} = {v}$" if d == 1 else f"${y}″ + 2{y}′ + {y} = {v}$")
    shifted, G = A + Matrix.identity(plant.order), leading.inv()
    K = Matrix.vstack(
        *(C[i] @ (shifted if d == 1 else shifted @ shifted) for i, d in enumerate(degrees))
    )
    F = -G @ K
    p.step(
        "Choose the closed loop",
        f"Any stable poles will do. With all at $−1$ we want {in_words(wishes)}. In terms of $x$ "
        "and $u$, that is $Kx + B^* u = v$.",
        {"K": K, "B^*": leading},
    )
    text = "$B^*$ is invertible. So $G$ is its inverse, and $F = −G·K$."
    p.step("Solve for $u$", text, {"F": F, "G": G})
    loop = plant.with_feedback(F, G)
    p.step(
        "Close the loop",
        "The transfer matrix is diagonal, and the eigenvalues of $A + BF$ are {poles}."
        + " One of them was not chosen: it lies on the zero of the plant." * (p.level == 3),
        {"T(s)": loop.transfer_matrix()},
        poles=loop.eigenvalues,
    )
    p.judge, p.unique = lambda F, G: _fault_of_law(plant, leading, F, G), False
    p.answer(F=any_numbers(F), G=any_numbers(G))


@CHAPTER.topic("Decoupling in blocks", "15-block-decoupling")
def block_decoupling(p: Builder) -> None:
    """Blocks of two outputs and of one. From level 2 on, the first block may hide its basis."""
    dice, case = p.dice, p.case(0, 1) if p.level == 1 else p.case(0, 1, 2)
    R = dice.numbers(3, 3, (0, 0, 1, 1, -1, 2)) + dice.numbers(3, 3, (0, 0, 0, 1)) / z
    if case == 2:
        R = Matrix.vstack(R[:2], dice.numbers(1, 2, (1, -1)) @ R[:2])
    leading = R.coefficient(0)
    require(leading[:2].rank() == 2, not leading[2].is_zero, _obstacle(R, leading) == case)
    shift, times = dice.pick((1, 2)), dice.pick((1, -1, 2))
    hidden = p.level == 3 or (p.level == 2 and dice.pick((True, False)))
    second = R[0] * times + R[1] / z ** (p.level - 1) if hidden else R[1]
    G = Matrix.vstack(R[0] / z, second / z, R[2] / z**shift)
    require(is_tidy(G, 4, zeros=3))
    p.ask(
        "Outputs 1 and 2 of the sampled plant $G$ form one block, and output 3 another. Give each "
        "block a basis of rows with independent leading coefficients. What is the rank of all "
        "three leading rows? Can state feedback decouple the blocks? Ignore stability.",
        {"G": G},
    )
    p.hint(
        "Within a block you may combine rows, and multiply them by $z$. Do so until its leading "
        "coefficients are independent. Only then compare the blocks."
    )
    p.step(
        "Find a basis for each block",
        "Rows 1 and 2 have parallel leading coefficients, so take $g_2 {sign} {t:factor}g_1$ for "
        "$g_2$. Then multiply each row by a power of $z$, to give it a finite limit that is not 0."
        if hidden
        else "Multiply each row by a power of $z$, to give it a finite limit that is not 0.",
        {"R": R},
        sign="−" if times > 0 else "+",
        t=Fraction(abs(times)),
    )
    p.step("Collect the leading coefficients", "Let $z$ go to infinity.", {"R(∞)": leading})
    p.step("Test the rows", _FINDINGS[case], det=G.det())
    p.answer(
        rank=count(leading.rank(), "First make the two leading rows of block 1 independent."),
        verdict=option(_VERDICTS, case, _ADVICE),
    )


@CHAPTER.topic("Decoupling with stability", "15a-decoupling-with-stability")
def stable_decoupling(p: Builder) -> None:
    """A zero that one row owns may stay, and one that the rows share becomes a fixed pole."""
    dice, v, half = p.dice, z if p.level == 3 else s, Fraction(1, 2)
    points = (half, -half, 2, -2, 3) if p.level == 3 else (-5, -4, 1, 2, 3)
    zero, *own = dice.sample(points, min(p.level, 2))
    poles = (0, Fraction(1, 5)) if p.level == 3 else dice.sample((-1, -2, -3), 2)
    mix, tie = dice.numbers(2, 2, (0, 1, 1, -1, 2)), dice.pick((1, -1, 2)) * p.case(0, 1, 1, 1)
    require(mix.det())
    bare = Matrix.vstack(mix[0], mix[1] * (v - zero) + mix[0] * tie)
    N = Matrix.diagonal(with_roots(own, v), 1) @ bare
    G = Matrix.diagonal((v - poles[0]) ** (1 + len(own)), (v - poles[1]) ** 2).inv() @ N
    require(all(entry for row in G.tolist() for entry in row))
    zeros, fixed = roots_at([zero, *own], v), roots_at([zero] * bool(tie), v)
    p.ask(
        f"State feedback can make the {'sampled ' * (p.level == 3)}plant $G$ diagonal. Find its "
        "zeros, and the fixed poles that every such loop has. Can that loop be internally stable?",
        {"G": G},
    )
    p.hint(
        "A zero at which a whole row vanishes belongs to that output, and may stay. Any other zero "
        "must be cancelled by a pole of the loop."
    )
    p.step(
        "Find the zeros",
        "Put each row over its denominator. The zeros are the roots of $det N = {det}$.",
        {"N": N},
        det=N.det(),
    )
    owned = roots_at([*own, *[zero] * (not tie)], v)
    p.step("See which the rows own", "The zeros at which a whole row vanishes: {x}.", x=owned)
    region = "inside the unit circle" if p.level == 3 else "in the open left half plane"
    text = f"The other zeros are the fixed poles. For stability, any such must lie {region}."
    p.step("Cancel the rest", text, {"fixed": fixed})
    p.answer(
        zeros=roots(zeros, "They are the roots of the determinant of the numerators."),
        fixed=roots(fixed, "A zero is a fixed pole unless a whole row vanishes there."),
        stable=yes_or_no(fixed.is_stable, f"Only the fixed poles matter. They must lie {region}."),
    )
