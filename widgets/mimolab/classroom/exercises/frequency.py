"""Exercises on gains and directions, pairing, Nyquist, sensitivity, regulators and two projects."""

from __future__ import annotations

import math
import operator
import re
from fractions import Fraction
from itertools import permutations
from typing import Any

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from .answers import Blank, read_counts, typed
from .builder import Builder, Chapter
from .coefficients import place_by_coefficients
from .dice import is_tidy, require, roots_at, s, with_roots, z
from .marking import (
    AnswerKey,
    count,
    direction,
    functions,
    number,
    numbers,
    of_reals,
    option,
    roots,
    tidied,
    yes_or_no,
)
from .models import entrywise

CHAPTER = Chapter("Frequency and design")


@CHAPTER.topic("Singular values", "24-singular-values-and-directions")
def singular_values(p: Builder) -> None:
    """A gain matrix with whole singular values; any gain matrix; and a plant at one frequency."""
    dice = p.dice
    M = dice.numbers(2, 2, (*range(-4, 0), *range(1, 7)) if p.level < 3 else (1, 1, 2, 3, -1, -2))
    if p.level < 3:
        gram, size = M.T @ M, abs(float(M.det()))
        total = float(gram[0, 0] + gram[1, 1])
        require(gram[0, 1], size, math.sqrt(total**2 - 4 * size**2).is_integer() == (p.level == 1))
        p.ask(
            "A mixing valve has the steady gain $G$. Find its largest and smallest singular "
            "values, and an input direction $v$ that gets the largest gain.",
            {"G": M},
        )
        p.step("Form the Gram matrix", "Multiply $G$ by its transpose.", {"G^T G": gram})
    else:
        w, lags = dice.pick((1, 2, 3)), dice.numbers(2, 2, (1, 2, 3))
        G = entrywise(lambda gain, lag: gain / (s + lag), M, lags)
        require(G.det())
        squares = entrywise(lambda gain, lag: gain**2 / (w * w + lag**2), M, lags)
        total, size = float(sum(squares.numbers)), abs(Matrix(G.det())(complex(0, w))[0, 0])
        p.ask(f"Find the largest and smallest singular values of $G(jω)$ at $ω = {w}$.", {"G": G})
        text = "Find the squared size of each entry at this frequency, and $det G = {det}$."
        p.step("Square the entries", text, {"squares": squares}, det=G.det())
    largest = math.sqrt((total + math.sqrt(max(total**2 - 4 * size**2, 0))) / 2)
    require(p.level > 1 or largest.is_integer())
    p.hint(
        "The squares of the singular values are the eigenvalues of $G^* G$. Their sum is that of "
        "the squared sizes of the entries, and their product is $|det G|^2$."
    )
    text = "So $σ_1^2 + σ_2^2 = {total}$ and $σ_1^2 σ_2^2 = {product}$."
    p.step("Take the trace and the determinant", text, total=tidied(total), product=tidied(size**2))
    found = {"σ_1": tidied(largest), "σ_2": tidied(size / largest)}
    p.step("Solve the quadratic", "Take the square roots of its roots.", found)
    p.answer(
        largest=number(largest, "It is the square root of the larger eigenvalue of $G^* G$."),
        smallest=number(size / largest, "The product of the two is $|det G|$."),
    )
    if p.level < 3:
        v = of_reals([[1], [(largest**2 - float(gram[0, 0])) / float(gram[0, 1])]])
        p.step("Find the direction", "It is the eigenvector of $G^T G$ for $σ_1^2$.", {"v": v})
        p.unique = False
        p.answer(v=direction(v, "It is an eigenvector of $G^T G$, for the larger eigenvalue."))


def read_pairing(source: Any, size: int) -> tuple[int, ...]:
    """The input of each output in turn.

    >>> read_pairing("u1-y2, u2-y1", 2), read_pairing("diagonal", 3), read_pairing("u2, u1", 2)
    ((2, 1), (1, 2, 3), (2, 1))
    """
    if not isinstance(source, str):
        return read_counts(source)
    text = typed(source).replace("_", "")
    if text == "diagonal":
        return tuple(range(1, size + 1))
    if size == 2 and re.fullmatch(r"(off|anti)[- ]?diagonal|cross(ed)?", text):
        return (2, 1)
    if "y" not in text:
        return read_counts(text.replace("u", ""))
    names = re.findall(r"([uy])\s*([0-9]{1,3})", text)
    pairs = [dict(names[i : i + 2]) for i in range(0, len(names), 2)]
    found = {int(pair["y"]): int(pair["u"]) for pair in pairs if len(pair) == 2}
    if len(pairs) != size or sorted(found) != [*range(1, size + 1)]:
        raise InputError("pair each output once, as in y1-u2, y2-u1")
    return tuple(found[i] for i in sorted(found))


@CHAPTER.topic("Relative gains", "25-pairing-and-relative-gains")
def relative_gains(p: Builder) -> None:
    """A column with four lags; a sampled plant; and three loops."""
    dice, n = p.dice, 2 + p.level // 3
    G = rest = dice.numbers(n, n, (1, 2, 3, 4, -1, -2, -3) if n == 2 else (0, 1, 1, 2, -1))
    require(0 < abs(float(rest.det())) < (13 if n == 2 else 5), is_tidy(rest, 4, zeros=2))
    if n == 2:
        v, at = (s, 0) if p.level == 1 else (z, 1)
        poles = (-1, -2, -3, -4) if p.level == 1 else (0, Fraction(1, 2), Fraction(4, 5))
        drawn = Matrix([[dice.pick(poles) for _ in "12"] for _ in "12"])
        G = entrywise(lambda gain, pole: gain * (at - pole) / (v - pole), rest, drawn)
    other = rest.inv().T
    array = entrywise(operator.mul, rest, other)
    floor = 0.5 if n == 2 else 0
    good = [
        tuple(j + 1 for j in order)
        for order in permutations(range(n))
        if all(float(array[i, j]) > floor for i, j in enumerate(order))
    ]
    require(len(good) == 1, is_tidy(array * 27720, 10**6, zeros=3))
    plant = [
        "A distillation column has the model",
        "A sampled plant has the model",
        "A blender has the steady gain",
    ]
    p.ask(
        f"{plant[p.level - 1]} $G$. Find the array $R$ of its relative gains at rest. Then choose "
        "the pairing: list the input for each output in turn.",
        {"G": G},
    )
    p.hint(
        "Multiply the steady gain, entry by entry, with the transpose of its inverse. Pair on "
        "relative gains that are positive and near 1."
    )
    where = ["At rest, $s = 0$.", "At rest, $z = 1$.", "The determinant is {det}."][p.level - 1]
    p.step("Find the steady gain", where, {"G_0": rest}, det=rest.det())
    p.step("Invert it", "Transpose the inverse.", {"(G_0^-1)^T": other})
    p.step("Multiply entry by entry", "Each row and each column adds up to 1.", {"R": array})
    blank = Blank(lambda source: read_pairing(source, n), sample="such as y1-u2, y2-u1, or 2, 1")
    advice = "Use each input once, on relative gains that are positive and near 1."
    p.answer(
        R=numbers(array, "Each row and each column must add up to 1."),
        pairing=AnswerKey(blank, good[0], lambda given: None if given == good[0] else advice),
    )


@CHAPTER.topic("Counting encirclements", "26-nyquist")
def nyquist_count(p: Builder) -> None:
    """Count by crossings of the real axis: two poles, three, and two characteristic loci."""
    dice = p.dice
    poles = [dice.pick((-1, -2, -3, 1, 2)), *dice.sample(range(-5, 0), 1 + (p.level == 2))]
    den = with_roots(poles)
    a0, a1, a2 = (int(den.num[k]) for k in range(3))
    sizes = (4, 10, 20, 50, 100, 200, -10, -40) if p.level == 2 else (1, 2, 4, 6, 8, 12, -2, -4, -8)
    gains = dice.sample(sizes, 1 + p.level // 3)
    T = dice.unimodular(2, [0, 0]) if p.level == 3 else Matrix(1)
    M = T @ Matrix.diagonal(*gains) @ T.inv()
    require(a1, a0 != a1 * a2 or p.level != 2, is_tidy(M, 20, zeros=0) or p.level < 3)
    # Each crossing has its frequency squared, its place, and its anticlockwise count.
    crossings = [(0, Fraction(k, a0), 1 if k * a1 > 0 else -1) for k in gains]
    if p.level == 2 and a1 > 0:
        crossings.append((a1, Fraction(gains[0], a0 - a1 * a2), -2 if gains[0] > 0 else 2))
    require(all(point != -1 for _, point, _ in crossings))
    turns = sum(sense for _, point, sense in crossings if point < -1)
    unstable = sum(pole > 0 for pole in poles) * len(gains)
    require((unstable == turns) == p.case(True, False))
    loci = "do the characteristic loci" if p.level == 3 else "does the Nyquist curve"
    p.ask(
        f"The loop $L$ is closed by $u = −y$. How many anticlockwise turns {loci} of $L$ make "
        "about $−1$, with clockwise ones counted as negative? How many poles of the closed loop "
        "are unstable?",
        {"L": M / den},
    )
    p.hint(
        "Find where each curve crosses the real axis. Left of $−1$, a crossing downwards counts "
        "$+1$, and one upwards $−1$. The closed loop has $P − N$ unstable poles, for $P$ in the "
        "open loop and $N$ turns."
    )
    text = "$L$ is a constant matrix with the eigenvalues {k}, over {d}. Each gives a locus, and "
    text += "each pole occurs twice. "
    text = text * (p.level == 3) + f"The unstable poles of $L$ number $P = {unstable}$."
    p.step("Count the unstable poles", text, k=roots_at(gains), d=den)
    told = [
        f"At $ω{'^2' * bool(square)} = {square}$ a curve crosses at {{x{i}}}, "
        + ("downwards" if sense > 0 else "upwards")
        + (", once for each sign of $ω$." if square else ".")
        for i, (square, _, sense) in enumerate(crossings)
    ]
    places = {f"x{i}": point for i, (_, point, _) in enumerate(crossings)}
    p.step("Find the crossings", " ".join(["Set the imaginary part to zero.", *told]), **places)
    text = f"Those left of $−1$ give $N = {turns}$, so $P − N = {unstable - turns}$."
    p.step("Add them up", text)
    p.answer(
        turns=count(turns, "Follow $ω$ from $−∞$ to $∞$, and count the crossings left of $−1$."),
        unstable=count(unstable - turns, "Take the turns from the unstable poles of $L$."),
    )


def _two_sensitivities(p: Builder) -> None:
    dice, unit = p.dice, Matrix.identity(2)
    M, lag, k = dice.numbers(2, 2, (1, 1, 2, 3, -1, -2)), dice.pick((1, 2, 3)), dice.pick((1, 2, 3))
    loop = unit * (s + lag) + M * k
    stable = Roots(loop.det().num).is_stable
    require(M.det(), loop(0).det(), stable == p.case(True, True, False))
    S = loop(0).inv() * lag
    p.ask(
        "In the loop $u = K(r − y)$, the sensitivity is $S(s) = (I + GK)^-1$. Is the loop stable? "
        "If so, find the matrix $S = S(0)$, which turns a step in $r$ into the steady error.",
        {"G": M / (s + lag), "K": unit * k},
    )
    p.hint("Put $I + GK$ over its denominator. The determinant on top has the poles of the loop.")
    p.step("Form the return difference", "Add $I$ to $GK$.", {"I + GK": loop / (s + lag)})
    p.step("Find the poles", "The poles of the loop are the roots of {det}.", det=loop.det())
    if stable:
        p.step("Invert at rest", "Both are stable. Put $s = 0$, and invert.", {"S(0)": S})
    else:
        p.step("No steady state", "A root is unstable, so the error never settles.")
    p.answer(stable=yes_or_no(stable, "Look at the numerator of $det(I + GK)$."))
    p.if_so(S=numbers(S, "Invert $I + G(0)K$ as a matrix, and not entry by entry."))


@CHAPTER.topic("Sensitivity and robustness", "27-sensitivity-and-robustness")
def sensitivity(p: Builder) -> None:
    """The model error that a loop bears; a cancellation that S hides; and two loops."""
    if p.level == 3:
        return _two_sensitivities(p)
    dice = p.dice
    a, b, k = dice.pick(range(1, 6)), dice.pick((1, 2, 3, -1, -2, -3)), dice.pick(range(1, 10))
    if p.level == 1:
        G, K = abs(b) / (s + a), k / s
    else:
        G, K = 1 / ((s - b) * (s + a)), k * (s - dice.pick((b, -4))) / (s + dice.pick(range(1, 7)))
    S, T = 1 / (1 + G * K), G * K / (1 + G * K)
    closed = (G.denominator * K.denominator + G.numerator * K.numerator).num
    w, poles = dice.pick((1, 2, 3)), Roots(closed)
    task = (
        f"The true plant is $G(1 + Δ)$. What bound does the small-gain test put on $|Δ|$ at "
        f"$ω = {w}$?"
        if p.level == 1
        else "Is the loop internally stable?"
    )
    p.ask(
        f"Find the sensitivity $S$ of the loop $u = K(r − y)$. {task}",
        {"G": Matrix(G), "K": Matrix(K)},
    )
    p.hint(
        "$S = 1/(1 + GK)$ and $T = 1 − S$. "
        + ("The test asks for $|ΔT| < 1$." if p.level == 1 else "$GS$ and $KS$ must be stable too.")
    )
    p.step("Open the loop", "Multiply the two.", {"GK": G * K})
    p.step("Close it", "Before anything cancels, the loop has the polynomial {d}.", d=closed)
    p.answer(S=functions(Matrix(S), "It must be $1/(1 + GK)$."))
    if p.level == 1:
        bound = 1 / abs(Matrix(T)(complex(0, w))[0, 0])
        p.step("Bound the error", "It is $1/|T(jω)| = {x}$.", {"S": S, "T": T}, x=tidied(bound))
        return p.answer(bound=number(bound, "The bound is $1/|T(jω)|$, where $T = 1 − S$."))
    case = 0 if poles.is_stable else 2 if Roots(S.den).is_stable else 1
    require(
        case == p.case(0, 1, 2), not K.is_constant, case != 1 or closed.degree() == S.den.degree()
    )
    p.step("Compare", "Its roots are {x}. All of them count.", {"S": S, "GS": G * S}, x=poles)
    verdicts = ("yes", "no: S is unstable", "no: an unstable pole is cancelled")
    return p.answer(verdict=option(verdicts, case, "Look at the poles of $S$, and of $GS$ too."))


def _regulate_a_cart(p: Builder) -> None:
    drag, root, weight = p.dice.pick(range(4)), p.dice.pick(range(1, 6)), p.dice.pick(range(7))
    last = math.sqrt(drag**2 + 2 * root + weight) - drag
    P = of_reals([[root * (drag + last), root], [root, last]])
    A, Q = Matrix([[0, 1], [0, -drag]]), Matrix.diagonal(root**2, weight)
    p.ask(
        "A cart obeys $x′ = Ax + Bu$. Find the $u = Fx$ that minimises the integral of "
        "$x^T Qx + u^2$, and the matrix $P$ for which the least cost is $x^T Px$ at the start.",
        {"A": A, "B": Matrix([[0], [1]]), "Q": Q},
    )
    p.hint(
        "Write $A^T P + PA − PBB^T P + Q = 0$ entry by entry, for a symmetric $P$. Keep the roots "
        "that make $P$ positive definite. Then $F = −B^T P$."
    )
    p.step("Entry (1, 1)", f"Entry (1, 1) is $p_12^2 = {root**2}$, so $p_12 = {root}$.")
    damping = f" + {2 * drag}p_22" * bool(drag)
    p.step("Entry (2, 2)", f"Entry (2, 2) is $p_22^2{damping} = 2p_12 + {weight}$.")
    p.step("Entry (1, 2)", f"It gives $p_11 = p_12 (p_22 + {drag})$.", {"P": P, "F": -P[1]})
    p.answer(
        P=numbers(P, "Put it into the Riccati equation, and keep the positive roots."),
        F=numbers(-P[1], "The gain is $F = −B^T P$."),
    )


@CHAPTER.topic("The optimal regulator", "28-optimal-regulator")
def optimal_regulator(p: Builder) -> None:
    """One state; one state in discrete time; and a cart."""
    if p.level == 3:
        return _regulate_a_cart(p)
    dice, sampled = p.dice, p.level == 2
    a = dice.pick((1, 2, 3, -1, -2) if sampled else range(-3, 5))
    b, q, r = dice.pick((1, 1, 2)), dice.pick(range(1, 10)), dice.pick((1, 1, 2, 4))
    linear = r - a * a * r - q * b * b if sampled else -2 * a * r
    P = (math.sqrt(linear**2 + 4 * b * b * q * r) - linear) / (2 * b * b)
    F = -a * b * P / (r + b * b * P) if sampled else -b * P / r
    model, total, riccati, gain = (
        ("x(k+1) = ax(k) + bu(k)", "sum", "P = q + a^2 P − (abP)^2/(r + b^2 P)", "−abP/(r + b^2 P)")
        if sampled
        else ("x′ = ax + bu", "integral", "2aP − b^2 P^2/r + q = 0", "−bP/r")
    )
    p.ask(
        f"For the plant ${model}$, find the $u = Fx$ that minimises the {total} of $qx^2 + ru^2$, "
        "and the $P$ for which the least cost is $Px(0)^2$.",
        {"a": Matrix(a), "b": Matrix(b), "q": Matrix(q), "r": Matrix(r)},
    )
    p.hint(f"The Riccati equation is ${riccati}$. Its positive root gives $F = {gain}$.")
    quadratic = b * b * s**2 + linear * s - q * r
    p.step("Clear the fractions", "So $P$ is a root of {quadratic}.", quadratic=quadratic)
    p.step("Choose the root", "A cost is positive, so keep the positive root.", {"P": tidied(P)})
    pole = tidied(a + b * F)
    p.step("Find the gain", f"$F = {gain}$ puts the pole at {{x}}.", {"F": tidied(F)}, x=pole)
    p.answer(
        P=number(P, f"It is the positive root of ${riccati}$."),
        F=number(F, f"The gain is $F = {gain}$."),
    )
    return None


@CHAPTER.topic("Four tanks", "29-project-tanks")
def four_tanks(p: Builder) -> None:
    """Johansson's process (2000): its relative gain, its zeros, and the flows for two levels."""
    dice = p.dice
    first, second = (Fraction(dice.pick(range(2, 9)), 10) for _ in "12")
    a, b, c, d = (dice.pick(range(1, 5)) for _ in range(4))
    excess = first + second - 1
    require(bool(excess) == (p.level < 3 or p.case(True, True, False)))
    top = Matrix([[first, (1 - second) * c / (s + c)], [(1 - first) * d / (s + d), second]])
    G = Matrix.diagonal(s + a, s + b).inv() @ top
    zeros, rest, levels = Roots(top.det().num), G(0), dice.numbers(2, 1, (1, 2, 3))
    require(
        zeros.poly(-a),
        zeros.poly(-b),
        p.level < 3 or levels[0, 0] * a * (1 - first) != levels[1, 0] * b * first,
    )
    task = [
        "Find the relative gain of pump 1 on level 1, at rest. Is the plant minimum phase?",
        "Find the zeros of $G$. Is the plant minimum phase?",
        "Can steady flows change the levels by $y = {y}$? If so, find the changes $u$ of flow.",
    ][p.level - 1]
    p.ask(
        f"Two pumps fill four tanks. Pump 1 sends the share ${float(first)}$ of its flow to lower "
        f"tank 1, and pump 2 sends ${float(second)}$ to lower tank 2. The rest reaches the other "
        f"lower tank through an upper one. $G$ leads from the flows to the lower levels. {task}",
        {"G": G},
        y=levels,
    )
    p.hint(
        "All turns on $det G$. At rest it has the sign of the two shares' sum, less 1. Where that "
        "changes sign, a zero passes through the origin."
    )
    p.step("Look at rest", "Put $s = 0$.", {"G(0)": rest})
    p.step("Find the determinant", "The zeros are the roots of {q}.", q=zeros.polynomial)
    if p.level == 3:
        u = rest.solve(levels) if excess else levels
        if excess:
            p.step("Solve for the flows", "$G(0)$ is invertible, so $u = G(0)^-1 y$.", {"u": u})
        else:
            p.step("No solution", "$G(0)$ is singular, and $y$ is not a multiple of its columns.")
        p.answer(possible=yes_or_no(excess, "Is $y$ a combination of the columns of $G(0)$?"))
        return p.if_so(u=numbers(u, "Solve $G(0)u = y$."))
    gain = first * second / excess
    p.step(
        "Read the signs",
        "The relative gain is $g_11 g_22/det G = {gain}$ at rest. A zero is unstable just when "
        "that is negative, which is when most of the water takes the long way.",
        {"zeros": zeros},
        gain=gain,
    )
    if p.level == 1:
        p.answer(gain=number(gain, "It is $g_11 g_22/det G$, at $s = 0$."))
    else:
        p.answer(zeros=roots(zeros, "They are the roots of the numerator of $det G$."))
    verdicts = ("minimum phase", "not minimum phase")
    return p.answer(phase=option(verdicts, int(excess < 0), "Is a zero in the right half plane?"))


@CHAPTER.topic("An aircraft in pitch", "30-project-aircraft")
def pitch_control(p: Builder) -> None:
    """The short-period motion: its damping, a feedback that mends it, and a gain for commands."""
    dice = p.dice
    lift, drag, power = dice.pick((1, 2)), dice.pick((1, 2)), -dice.pick((2, 4, 5, 10))
    stiffness = dice.pick(range(3, 30)) if p.level == 1 else dice.pick((-5, -4, -3, 2, 3, 6))
    A, B = Matrix([[-lift, 1], [-stiffness, -drag]]), Matrix([[0], [power]])
    story = (
        "An aircraft obeys $x′ = Ax + Bu$. The states are its angle of attack and its pitch rate, "
        "and $u$ is the elevator. "
    )
    form = "A pair of poles with the frequency $ω$ and the damping $ζ$ has $s^2 + 2ζωs + ω^2$."
    if p.level == 1:
        w = math.sqrt(stiffness + lift * drag)
        damping = (lift + drag) / (2 * w)
        p.ask(story + "Find the natural frequency and the damping ratio.", {"A": A, "B": B})
        p.hint(f"{form} Compare that with $det(sI − A)$.")
        p.step("Expand the determinant", "$det(sI − A) = {d}$.", d=A.charpoly())
        p.step("Compare", f"So $ω^2 = {stiffness + lift * drag}$ and $2ζω = {lift + drag}$.")
        p.step("Solve", "Find $ω$ first.", {"ω": tidied(w), "ζ": tidied(damping)})
        return p.answer(
            frequency=number(w, "Its square is $det A$."),
            damping=number(damping, "The coefficient of $s$ is $2ζω$."),
        )
    speed, ratio = dice.pick((3, 4, 5)), Fraction(dice.pick((5, 6, 7, 8)), 10)
    law = "u = Fx + gv" if p.level == 3 else "u = Fx"
    p.ask(
        f"{story}Find ${law}$ that gives it the natural frequency ${speed}$ and the damping ratio "
        f"${float(ratio)}$." + " The pitch rate must settle at a constant $v$." * (p.level == 3),
        {"A": A, "B": B},
    )
    p.hint(f"{form} Compare that with $det(sI − A − BF)$.")
    wanted = s**2 + 2 * ratio * speed * s + speed**2
    place_by_coefficients(p, A, B, wanted)
    if p.level == 3:
        T, g = power * (s + lift) / wanted, Fraction(speed**2, power * lift)
        text = "From $gv$ to the pitch rate the loop is $T$, so $g = 1/T(0)$."
        p.step("Scale the command", text, {"T": T, "g": g})
        p.answer(g=number(g, "It is the inverse of the steady gain of the closed loop."))
    return None
