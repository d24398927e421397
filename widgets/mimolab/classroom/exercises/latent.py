"""Exercises on latent roots, solvents and modes, and on the parallel and cascade forms."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.systems.state_space import StateSpace
from ...worked.phrase import Phrase
from .builder import Builder, Chapter
from .dice import Dice, is_tidy, require, roots_at, s, z
from .marking import (
    Remark,
    any_numbers,
    count,
    direction,
    functions,
    numbers,
    roots,
    vector,
    yes_or_no,
)
from .models import draw_basis, null_vector

CHAPTER = Chapter("Latent structure")


def _factor(dice: Dice, eigenvalues: Sequence[int]) -> Matrix:
    """sI - X, for a whole X with these eigenvalues."""
    T = dice.unimodular(2, [0] * dice.pick((1, 2)))
    return T @ Matrix.diagonal(*(s - root for root in eigenvalues)) @ T.inv()


@CHAPTER.topic("Latent roots and vectors", "19-latent-structure", factor=False)
def latent_vectors(p: Builder) -> None:
    """A pencil; a quadratic; and a quadratic with a Jordan chain."""
    dice = p.dice
    points = dice.sample(range(-3, 3), 2 if p.level == 1 else 4)
    if p.level == 3:
        points[2] = points[0] = max(points)
    left = dice.unimodular(2, [0]) if p.level == 1 else _factor(dice, points[2:])
    P, top = left @ _factor(dice, points[:2]), max(points)
    require(is_tidy(P, 8, zeros=0), P(top).rank() == 1, points.count(top) == 1 + p.level // 3)
    v, slope = null_vector(P(top)), P.coefficient(1) + P.coefficient(2) * (2 * top)
    p.ask(
        "Find the latent roots of $P$, and a right latent vector $v$ for the largest of them, $λ$."
        + " Continue its Jordan chain: find $w$ with $P(λ)w + P′(λ)v = 0$." * (p.level == 3),
        {"P": P},
    )
    p.hint(
        "The latent roots are those of $det P$, and here they are small whole numbers. A latent "
        "vector is a $v ≠ 0$ with $P(λ)v = 0$."
    )
    p.step("Expand the determinant", "The determinant is {det}.", det=P.det())
    p.step("Put in the root", f"The largest root is $λ = {top}$.", {"P(λ)": P(top)})
    p.step("Take the kernel", "Any multiple but zero would do.", {"v": v})
    p.unique = False
    p.answer(
        roots=roots(roots_at(points), "They are the roots of $det P$, with their repeats."),
        v=direction(v, "$P(λ)v$ must be zero at the largest root."),
    )
    if p.level < 3:
        return
    w = P(top).solve(-slope @ v)
    require(is_tidy(Matrix.vstack(v, P(top).echelon()[0].T) * 2, 8))
    p.step("Continue the chain", "Solve $P(λ)w = −P′(λ)v$.", {"P′(λ)": slope, "w": w})

    def judge(_: Roots, first: Sequence[float], second: Sequence[float]) -> Remark:
        terms = P(top).to_numpy() @ second, slope.to_numpy() @ first
        if abs(terms[0] + terms[1]).max() <= 0.01 * max(
            abs(terms[1]).max(), 1e-9 * max(map(abs, first))
        ):
            return None
        return "$P(λ)w + P′(λ)v$ is not zero. If you scale $v$, scale $w$ with it."

    p.judge = judge
    p.answer(w=vector(w))


@CHAPTER.topic("Solvents and factors", "20-divisors-and-spectral-factors", factor=False)
def solvent(p: Builder) -> None:
    """A solvent from two latent pairs; a pair that may have none; and a spectral factorisation."""
    dice, unit = p.dice, Matrix.identity(2)
    points = dice.sample(range(-3, 4), 4)
    if p.level == 3:
        points = [*dice.sample((-1, -2, -3), 2), *dice.sample((1, 2, 3), 2)]
    P = _factor(dice, points[2:]) @ _factor(dice, points[:2])
    require(is_tidy(P, 9, zeros=1))
    chosen = sorted(dice.sample(points, 2) if p.level == 2 else points[:2])
    V = Matrix.hstack(*(null_vector(P(root)) for root in chosen))
    possible = p.level != 2 or p.case(True, True, False)
    require(bool(V.det()) == possible)
    X = V @ Matrix.diagonal(*chosen) @ V.inv() if possible else unit
    require(is_tidy(X, 9))
    task = [
        "Find the right solvent $X$, with $X^2 + P_1 X + P_0 = 0$, whose eigenvalues are {pair}.",
        "Is there a right solvent $X$, with $X^2 + P_1 X + P_0 = 0$, whose eigenvalues are {pair}? "
        "If so, find it.",
        "Write $P$ as $(sI − Y)(sI − X)$, where $X$ has the stable roots.",
    ][p.level - 1]
    p.ask(
        "$P = Is^2 + P_1 s + P_0$ has the latent roots {all}. " + task,
        {"P": P},
        all=roots_at(points),
        pair=roots_at(chosen),
    )
    p.hint(
        "Each eigenvector of a right solvent is a latent vector of $P$. So put the latent vectors "
        "in $V$ and their roots in $Λ$, and take $X = VΛV^-1$."
    )
    at = {f"P({root})": P(root) for root in chosen}
    p.step("Put in the roots", "At each chosen root, $P$ is singular.", at)
    p.step("Take the kernels", "The latent vectors are the columns of $V$.", {"V": V})
    if possible:
        p.step("Build the solvent", "$V$ is invertible, so $X = VΛV^-1$.", {"X": X})
    else:
        p.step("No solution", "They are parallel, and distinct eigenvalues cannot share a vector.")
    if p.level == 2:
        p.answer(possible=yes_or_no(possible, "Are the two latent vectors independent?"))
    p.if_so(X=numbers(X, "Check that $Xv = λv$ for both pairs."))
    if p.level == 3:
        Y = -P.coefficient(1) - X
        p.step("Divide", "The coefficient of $s$ is $P_1 = −X − Y$.", {"Y": Y})
        p.answer(Y=numbers(Y, "The coefficient of $s$ is $P_1 = −X − Y$."))


@CHAPTER.topic("Moving one mode", "21-modal-control")
def modal_control(p: Builder) -> None:
    """One unstable mode, which the inputs may fail to reach. Level 3 has two inputs."""
    dice, n, m = p.dice, min(p.level + 1, 3), 1 + p.level // 3
    old, new, kept = dice.pick((0, 1, 2)), -dice.pick(range(1, 6)), dice.sample((-1, -2, -3), n - 1)
    V, b = draw_basis(dice, n), dice.numbers(n, m, (0, 1, 1, -1))
    A, B, w = V @ Matrix.diagonal(old, *kept) @ V.inv(), V @ b, V.inv()[0]
    possible = p.level == 1 or p.case(True, True, False)
    require(b[0].is_zero != possible, B.rank() == m, is_tidy(B, 2), is_tidy(w, 2, n - 2))
    require(is_tidy(A, 5), new not in kept)

    def judge(F: Matrix) -> Remark:
        if not (F @ V[:, 1:]).is_zero:
            return (
                "It reacts to a mode that is to stay. Each row must be a multiple of $w$, the "
                "left eigenvector of the mode that moves."
            )
        found = (w @ (A + B @ F) @ V[:, 0])[0, 0]
        return None if found == new else Phrase("It moves the mode to {x} instead.", x=found)

    task = "Find $u = Fx$ that moves" if p.level == 1 else "Can $u = Fx$ move"
    p.ask(
        f"The plant $x′ = Ax + Bu$ has the modes {{modes}}. {task} the mode at ${old}$ to ${new}$, "
        "with $Fv = 0$ for the eigenvector $v$ of every other mode"
        + ("." if p.level == 1 else "? If so, find $F$."),
        {"A": A, "B": B},
        modes=roots_at([old, *kept]),
    )
    p.hint(
        "Feed back only $wx$, where $w$ is the left eigenvector of the mode. With $F = gw$, that "
        "mode moves by $wBg$, and no other is stirred."
    )
    p.step("Find the left eigenvector", f"Solve $wA = λw$ for $λ = {old}$.", {"w": w})
    p.step("See how the inputs reach it", f"We need $wBg = {new - old}$.", {"wB": b[0]})
    g = b[0].solve(Matrix(new - old)) if possible else Matrix.zeros(m, 1)
    if possible:
        p.step("Choose the gain", "Solve for $g$, and take $F = gw$.", {"g": g, "F": g @ w})
    else:
        p.step("No solution", "Since $wB = 0$, the mode is uncontrollable, and no $F$ moves it.")
    p.unique = m == 1
    if p.level > 1:
        p.answer(possible=yes_or_no(possible, "The mode can be moved just when $wB$ is not zero."))
    p.if_so(F=any_numbers(g @ w, judge))


@CHAPTER.topic("Model reduction", "22-parallel-forms-and-model-reduction")
def model_reduction(p: Builder) -> None:
    """Keep the slow pole and freeze the fast one: one loop, two, and two in discrete time."""
    dice, n, sampled = p.dice, min(p.level, 2), p.level == 3
    slow = Fraction(dice.pick((8, 9)), 10) if sampled else Fraction(-dice.pick((1, 2)))
    fast = Fraction(dice.pick((0, 2, 5)), 10) if sampled else Fraction(-dice.pick((5, 6, 8, 10)))
    v, rest = (z, 1) if sampled else (s, 0)
    R, quick = dice.numbers(n, n, (1, 1, 2, 3, -1)), dice.numbers(n, n, (0, 1, 2, 4, -2, 5))
    require(not quick.is_zero, n == 1 or R.rank() == p.case(1, 2))
    G, J = R / (v - slow) + quick / (v - fast), quick / (rest - fast)
    p.ask(
        "Keep the slow pole $λ$ of $G$, and replace the fast part by its steady gain. This gives "
        f"$R/({v} − λ) + J$. Find $R$ and $J$." + " What is its order?" * (n > 1),
        {"G": G},
    )
    p.hint(
        f"Split $G$ into partial fractions. Leave the slow term as it is, and put ${v} = {rest}$ "
        "in the fast one, so that the steady gain is kept."
    )
    text = f"The slow pole is $λ = {{x}}$. Its residue $R$ is the value of $({v} − λ)G$ there."
    p.step("Choose the slow pole", text, x=slow)
    p.step("Split off the fast part", "Take the slow term away.", {"G_2": quick / (v - fast)})
    text = f"$J = G_2({rest})$. The slow part needs as many states as $R$ has rank."
    p.step("Freeze it", text, {"R": R, "J": J})
    p.answer(
        R=numbers(R, f"It is the value of $({v} − λ)G$ at the slow pole."),
        J=numbers(J, f"The reduced model must agree with $G$ at ${v} = {rest}$."),
    )
    if n > 1:
        p.answer(
            order=count(R.rank(), "A simple pole needs as many states as its residue has rank.")
        )


@CHAPTER.topic("Cascades", "23-cascades-and-networks")
def cascade(p: Builder) -> None:
    """Two sections of order one. At level 3, the pole and the zero may refuse to share one."""
    dice, m = p.dice, min(p.level, 2)
    first, second = dice.sample(range(-5, 0), 2)
    gains = (1, -1, 2, -2, 3, 4) if m == 1 else (0, 1, 1, -1, 2)
    A, B, C = Matrix.diagonal(first, second), dice.numbers(2, m, gains), dice.numbers(m, 2, gains)
    inverse, unit = A - B @ C, Matrix.identity(m)
    require(B.rank() == m, C.rank() == m, not (B @ C)[1, 0] == (B @ C)[0, 1] == 0)
    zeros = [k for k in range(-9, 4) if not inverse.charpoly()(k)]
    require(len(zeros) == 2, first not in zeros, second not in zeros)
    zero, possible = dice.pick(zeros), p.level < 3 or p.case(True, True, False)
    T = Matrix.hstack(null_vector(inverse - Matrix.identity(2) * zero), Matrix([[0], [1]]))
    require(bool(T.det()) == possible)
    G = StateSpace(A, B, C, unit).transfer_matrix()
    sections = [unit, unit]
    if possible:
        b, c = T.inv() @ B, C @ T
        sections = [unit + c[:, i] @ b[i] / (s - A[i, i]) for i in (0, 1)]
        require(*(is_tidy(section, 12) for section in sections))
    task = "Can you write" if p.level == 3 else "Write"
    p.ask(
        f"The plant is $G = I + C(sI − A)^-1 B$, with the zeros {{zeros}}. {task} it as $G_2 G_1$, "
        "where each section has one state and tends to $I$ at infinity, and $G_1$ has the pole "
        f"${first}$ and the zero ${zero}${'? If so, find both' * (p.level == 3)}.",
        {"A": A, "B": B, "C": C},
        zeros=roots_at(zeros),
    )
    p.hint(
        "Take the eigenvector $w$ of $A − BC$ for the zero of $G_1$, and the eigenvector $v$ of "
        "$A$ for the pole of $G_2$. If they form a basis, the model is a cascade in it."
    )
    p.step("Run the plant backwards", "The inverse has the zeros as modes.", {"A − BC": inverse})
    p.step("Find the two directions", "Put $w$ and $v$ side by side.", {"T": T})
    if possible:
        p.step(
            "Change the basis",
            "Section $i$ is $I + c_i b_i/(s − λ_i)$, for column $i$ of $CT$ and row $i$ of "
            "$T^-1 B$.",
            {"CT": c, "T^-1 B": b, "G": G},
        )
    else:
        p.step("No solution", "They are parallel, so the state cannot be split between sections.")
    if p.level == 3:
        p.answer(possible=yes_or_no(possible, "Are the two eigenvectors independent?"))
    p.if_so(
        G_1=functions(sections[0], "It is met first, and has the chosen pole and zero."),
        G_2=functions(sections[1], "It must be $G·G_1^-1$."),
    )
