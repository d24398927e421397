"""Exercises on the subspaces of a model, on its zeros, and on hiding a disturbance."""

from __future__ import annotations

import math

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix, blocks
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import coefficients_in, power_basis
from ...worked.geometry import recursions
from ...worked.geometry.friends import feedback_friend
from ...worked.phrase import Phrase
from .answers import span_blank
from .builder import Builder, Chapter
from .dice import is_tidy, require, roots_at, s, with_roots
from .marking import AnswerKey, Remark, any_numbers, count, counts, option, roots, span
from .models import draw_plant, null_vector

CHAPTER = Chapter("Geometry")

# The relative degrees, and the dimension of V*.
_PLANS: dict[int, list[tuple[tuple[int, ...], int]]] = {
    1: [((2,), 1)],
    2: [((2,), 2), ((3,), 1)],
    3: [((2, 1), 2), ((1, 2), 2), ((2, 2), 1)],
}


@CHAPTER.topic("The subspace V*", "16-invariant-subspaces")
def v_star(p: Builder) -> None:
    """A plant with planted zeros, whose states span V*."""
    degrees, dimension = p.dice.pick(_PLANS[p.level])
    system = draw_plant(p.dice, degrees, p.dice.sample(range(-3, 3), dimension))
    A, B, C, result = system.A, system.B, system.C, recursions.v_star(system)
    basis = result.subspace.basis
    require(sum(map(bool, basis.numbers)) > dimension, is_tidy(basis, 3))

    def judge(V: Matrix) -> Remark:
        for j in range(V.shape[1]):
            if not (y := C @ V[:, j]).is_zero:
                text = "Column {j} shows in the output at once: it gives $y = {y}$."
                return Phrase(text, j=j + 1, y=y)
        space = Subspace(V)
        if (x := feedback_friend(system, space).witness) is not None:
            text = "Your subspace is in $ker C$, but no input keeps $Ax + Bu$ in it for $x = {x}$. "
            if space <= result.subspace:
                return Phrase(text + "It is a part of $V^*$, so a direction is missing.", x=x)
            return Phrase(text + "It holds states that are not in $V^*$.", x=x)
        if space != result.subspace:
            return (
                f"The output can be held at zero in your subspace, of dimension {space.dim}, but "
                "also in a larger one."
            )
        return None

    p.ask(
        "Find $V^*$, the set of all states from which some input holds $y = Cx$ at zero. Give a "
        "matrix $V$ whose columns span it. Spare columns may be zero.",
        {"A": A, "B": B, "C": C},
    )
    p.hint(
        "Begin with $V_1 = ker C$. Keep only those of its states for which some $u$ brings "
        "$Ax + Bu$ back into $V_1$, and call them $V_2$. Repeat until nothing more is lost."
    )
    text = "From the whole space down to $V^*$, the dimensions are {sizes}."
    p.hint(text, sizes=in_words(space.dim for space in result.chain))
    p.hint(
        "The rate $CAx + CBu$ of the output must be zero too. No input can mend that unless "
        "${row}x = 0$.",
        row=Subspace(C @ B).equations @ C @ A,
    )
    # The last step finds a friend, which is not asked for.
    p.working, p.unique = lambda: result.steps[:-1], False
    p.answer(V=AnswerKey(span_blank(system.order, system.order - len(degrees)), basis, judge))


@CHAPTER.topic("The dimensions of the subspaces", "17-nine-fold-decomposition")
def subspace_dimensions(p: Builder) -> None:
    """A sparse model, which reads as a wiring diagram. From level 2 on it has a spare input."""
    dice, n = p.dice, p.level + 2
    m, outputs = [(1, 1), (2, 1), dice.pick([(2, 1), (2, 2)])][p.level - 1]
    unit, A = Matrix.identity(n), dice.numbers(n, n, (0,) * (n + 1) + (1, 1, -1))
    B, C = unit[:, dice.sample(range(n), m)], unit[dice.sample(range(n), outputs)]
    system = StateSpace(A, B, C)
    require(is_tidy(A, 1, zeros=n * n - n), not system.transfer_matrix().is_zero)
    down, up = recursions.v_star(system), recursions.s_star(system)
    V, S = down.subspace, up.subspace
    R = V & S
    p.ask(
        "For $x′ = Ax + Bu$ and $y = Cx$, find the dimensions of $V^*$, $S^*$ and $R^* = V^* ∩ "
        "S^*$, in that order. How many invariant zeros has the model?",
        {"A": A, "B": B, "C": C},
    )
    p.hint(
        "Draw $A$ as a wiring diagram. $V^*$ shrinks from $ker C$: keep the states that an input "
        "can hold inside. $S^*$ grows from $im B$: add $Ax$ for each of its states with $Cx = 0$."
    )
    for move, name, result in (("Shrink to", "V^*", down), ("Grow to", "S^*", up)):
        p.step(
            f"{move} ${name}$",
            f"On the way to ${name}$, the dimensions are {{sizes}}.",
            {name: result.subspace},
            sizes=tuple(space.dim for space in result.chain),
        )
    text = "Feedback moves the modes in $R^*$ at will. Each other dimension of $V^*$ holds a zero."
    p.step("Intersect them", text, {"R^*": R})
    p.answer(
        dimensions=counts([V.dim, S.dim, R.dim], "Run each recursion until nothing changes."),
        zeros=count(V.dim - R.dim, "The zeros are the modes of $V^*$ that are not in $R^*$."),
    )


@CHAPTER.topic("Kinds of zeros", "17a-zeros-in-the-blocks")
def zero_dynamics(p: Builder) -> None:
    """The output drives some modes, and some drive it. Level 3 changes the basis."""
    dice, k = p.dice, min(p.level + 1, 3)
    modes = sorted(dice.sample(range(-4, 4), k))
    b, c = dice.numbers(k, 1, (0, 1, 1)), dice.numbers(1, k, (0, 1, -1))
    unit = Matrix.identity(k + 1)
    T = unit if p.level == 1 else unit[dice.sample(range(k + 1), k + 1)]
    T = T @ dice.unimodular(k + 1, [0] * (p.level // 3) * 2)
    plain = blocks([Matrix.diagonal(*modes), b], [c, dice.numbers(1, 1, range(-2, 2))])
    A, B, C = T @ plain @ T.inv(), T[:, k], T.inv()[k]
    require(is_tidy(A, 5), not (b.is_zero and c.is_zero))
    lost = roots_at([mode for i, mode in enumerate(modes) if not b[i, 0]])
    unseen = roots_at([mode for i, mode in enumerate(modes) if not c[0, i]])
    passing = roots_at([mode for i, mode in enumerate(modes) if b[i, 0] and c[0, i]])
    p.ask(
        "Find the invariant zeros of $x′ = Ax + Bu$, $y = Cx$. Which of them are uncontrollable "
        "modes, which are unobservable modes, and which are transmission zeros?",
        {"A": A, "B": B, "C": C},
    )
    p.hint(
        "Choose $u$ to hold $y$ at zero. The modes of the motion that remains are the invariant "
        "zeros. Those that pass both PBH tests are the transmission zeros."
    )
    p.step(
        "Hold the output at zero",
        "$CB = 1$, so $u = −CAx$ holds $y$ at zero, and $V^* = ker C$. The columns of $V$ are the "
        "eigenvectors of $A − BCA$ in it, for the zeros in rising order.",
        {"V": T[:, :k], "zeros": roots_at(modes)},
    )
    p.step(
        "See how they are wired",
        "In the basis $[V, B]$, the last state is $y$. The last column shows which modes it "
        "drives, and the last row shows which modes drive it.",
        {"Ã": plain},
    )
    p.step(
        "Sort the zeros",
        "A mode that $y$ does not drive is uncontrollable. One that does not drive $y$ is "
        "unobservable.",
        {"uncontrollable": lost, "unobservable": unseen, "transmission": passing},
    )
    p.answer(
        invariant=roots(roots_at(modes), "They are the eigenvalues of $A − BCA$ on $ker C$."),
        uncontrollable=roots(lost, "Test the rank of $[λI − A, B]$ at each zero."),
        unobservable=roots(unseen, "Test the rank of $λI − A$ above $C$ at each zero."),
        transmission=roots(passing, "A transmission zero is hidden on neither side."),
    )


@CHAPTER.topic("Hiding a disturbance", "18-disturbance-decoupling")
def disturbance_decoupling(p: Builder) -> None:
    """A plant with one zero, whose direction is the only place where a disturbance can hide."""
    dice, case, degrees = p.dice, p.case(0, 0, 1, 2), [(1,), (2,), (1, 1)][p.level - 1]
    zero = dice.pick((1, 2, 3)) * [-1, 1, dice.pick((1, -1))][case]
    system = draw_plant(dice, degrees, [zero])
    A, B, C, n = system.A, system.B, system.C, system.order
    last = C @ A if p.level == 2 else C
    held = Matrix.vstack(C, last) if p.level == 2 else C
    V = null_vector(held)
    E = dice.numbers(n, 1, (0, 1, -1)) if case == 2 else V * dice.pick((1, -1, 2))
    require(is_tidy(E, 4), (held @ E).is_zero != (case == 2), p.level != 2 or (C @ E).is_zero)
    shifted = A + Matrix.identity(n)
    F = -(last @ B).inv() @ C @ (shifted @ shifted if p.level == 2 else shifted)

    def judge(given: Matrix) -> Remark:
        loop = StateSpace(A + B @ given, E, C)
        if not (leak := loop.transfer_matrix()).is_zero:
            return Phrase("The disturbance still reaches the output, through {G}.", G=leak)
        if not loop.eigenvalues.is_stable:
            return Phrase("It is hidden, but the loop has the poles {x}.", x=loop.eigenvalues)
        return None

    p.ask(
        "In $x′ = Ax + Bu + Ed$, the disturbance $d$ is not measured. Can $u = Fx$ keep it out of "
        "$y = Cx$, with $A + BF$ stable? If so, find such an $F$.",
        {"A": A, "B": B, "C": C, "E": E},
    )
    p.hint(
        "The disturbance can be hidden just when $im E ⊆ V^*$. The modes that it stirs there are "
        "zeros of the plant, and they become poles of the loop."
    )
    found = "$CB = 0$ and $CAB$ is not, so $V^* = ker C ∩ ker CA$."
    found = found if p.level == 2 else "$CB$ is invertible, so $V^* = ker C$."
    p.step("Find $V^*$", found, {"V^*": Subspace(V)})
    if case == 2:
        p.step("Test $E$", "$E$ is not a multiple of the vector that spans $V^*$.")
        p.step("No solution", "So $d$ drives the state out of $V^*$, and must show in the output.")
    else:
        text = f"$E$ lies in $V^*$. While $y$ is held at zero, the mode there is at ${zero}$."
        p.step("Test $E$", text)
        wish = "y″ + 2y′ + y" if p.level == 2 else "y′ + y"
        if case == 1:
            p.step("No stable solution", "Every $F$ that hides $d$ makes that zero a pole.")
        else:
            p.step("Choose the feedback", f"Solve ${wish} = 0$ for $u$.", {"F": F})
    verdicts = ("yes", "no: only an unstable loop hides it", "no: E is not in V*")
    p.unique = False
    p.answer(verdict=option(verdicts, case, "Is $E$ in $V^*$, and is the zero there stable?"))
    p.if_so(F=any_numbers(F, judge))


@CHAPTER.topic("Subspaces from numerators", "18a-numerators-and-subspaces", factor=False)
def numerator_subspace(p: Builder) -> None:
    """The kernel of a stripe matrix: for V*, for its stable part, and with two inputs."""
    dice = p.dice
    indices = (2, 2) if p.level == 3 else (dice.pick((3, 4)),)
    if p.level == 3:
        N = Matrix.vstack(dice.numbers(1, 2, (1, -1, 2)), dice.polynomials(1, [1, 1], range(-2, 3)))
        require(N.det().degree == 1, is_tidy(N, 2, zeros=0))
        kept = N
    else:
        safe = [-dice.pick(range(1, 5)) for _ in range(indices[0] - 2)]
        unsafe = [dice.pick(range(1, 5))] * (p.level == 2)
        safe[0] *= dice.pick((1, -1)) if p.level == 1 else 1
        kept, N = (
            Matrix(with_roots(safe)),
            Matrix(with_roots(safe + unsafe)) * dice.pick((1, 2, -1)),
        )
    room = [indices[0] - int(kept[i].degree) for i in range(len(indices))]
    shifted = Matrix.vstack(*(kept[i] * s**k for i, rows in enumerate(room) for k in range(rows)))
    stripes, n = coefficients_in(shifted, indices), sum(indices)
    task = (
        "the largest subspace that a stable loop can hide from $y$"
        if p.level == 2
        else "$V^*$, the largest subspace that feedback can hide from $y$"
    )
    p.ask(
        f"A plant in controller form has the state $x = Sξ$ and the output $y = Nξ$. Find {task}. "
        "Give a matrix $V$ whose columns span it. Spare columns may be zero.",
        {"S": power_basis(indices, "s"), "N": N},
    )
    p.hint(
        "Take the factor of $N$ whose zeros may be cancelled. Multiply each of its rows by 1, $s$, "
        "… while the powers are still in $S$. Each product is a condition on $x$."
    )
    zeros = Roots(kept.det().num)
    text = "The zeros to be cancelled are {x}. They belong to the factor $Γ$."
    p.step("Choose the factor", text, {"Γ": kept}, x=zeros)
    text = "Write the shifted rows of $Γ$ as $C^e S$. This $C^e$ is the stripe matrix."
    p.step("Shift its rows", text, {"C^e": stripes})
    V = stripes[:, ::-1].kernel()[::-1, ::-1]
    V *= math.lcm(*(int(entry.q) for entry in V.numbers))
    p.step("Take the kernel", "It has one dimension for each zero.", {"V": V})
    p.unique = False
    p.answer(V=span(V, n - len(indices), "It fails a row of the stripe matrix."))
