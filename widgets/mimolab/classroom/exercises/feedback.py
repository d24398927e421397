"""Exercises on feedback: by a gain, from the state, through an observer, and by compensators."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from ...core.algebra import polynomial
from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix, blocks
from ...core.algebra.polynomial import Poly, gcd
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import coefficients_in, controller_pair, power_basis
from ...worked.derivation import Step
from ...worked.feedback.state_feedback import place_poles
from ...worked.fractions.fractions import characteristic_matrix
from ...worked.phrase import Phrase
from .answers import Blank, listed, not_polynomial
from .builder import Builder, Chapter
from .coefficients import compare_coefficients, place_by_coefficients
from .dice import Dice, is_tidy, require, roots_at, s, with_roots, z
from .gain_sets import End, GainSet, read_gains
from .marking import (
    AnswerKey,
    Remark,
    any_functions,
    any_numbers,
    functions,
    number,
    option,
    roots,
    yes_or_no,
)
from .models import SMALL, draw_basis, entrywise, is_tidy_model
from .routh import between, conditions_of, cuts_of, draw_loop, loop_polynomial, stable_set

CHAPTER = Chapter("Feedback")

_CHAINS: dict[int, list[tuple[int, ...]]] = {1: [(2,)], 2: [(3,)], 3: [(2, 1), (1, 2), (2, 2)]}


def _in_k(polynomials: Mapping[str, Poly]) -> dict[str, RationalFunction]:
    return {name: RationalFunction(p, letter="k") for name, p in polynomials.items()}


@CHAPTER.topic("Stable gains", "10-root-loci")
def stable_gains(p: Builder) -> None:
    """A loop whose stability changes at whole gains or halves, up to 100."""
    G = draw_loop(p.dice, p.level)
    phi = loop_polynomial(G)
    conditions = conditions_of(phi)
    cuts = cuts_of(conditions.values())
    require(cuts, all(k.denominator <= 2 and k <= 100 for k in cuts))
    right = stable_set(conditions.values(), cuts)
    require(right.intervals)

    def judge(gains: GainSet) -> Remark:
        named = {k for pair in (*gains, *right) for k in pair if 0 < k < math.inf}
        ends: list[End] = [Fraction(0), *sorted(named), math.inf]
        # Neither set changes between two ends, so these gains speak for all.
        for gain in [*(between(*pair) for pair in pairwise(ends)), *ends[1:-1]]:
            poles = Roots(phi.at(polynomial.number(gain)))
            if poles.is_stable != (gain in gains):
                return Phrase(
                    "You leave out $k = {k}$, where the loop is stable. Its poles are {poles}."
                    if poles.is_stable
                    else "You include $k = {k}$, where it is not stable. Its poles are {poles}.",
                    k=gain,
                    poles=poles,
                )
        return None

    loop = (
        "The poles of the loop are the roots of $φ = p·det(I + kG)$, where $p$ is the pole "
        "polynomial of $G$."
        if p.level == 3
        else "With $G = n/d$, the poles of the loop are the roots of $φ = d + kn$."
    )
    test = (
        "$s^2 + a_1 s + a_0$ is stable just when $a_1$ and $a_0$ are positive."
        if phi.degree == 2
        else "By Routh's test, $s^3 + a_2 s^2 + a_1 s + a_0$ is stable just when $a_2$, $a_0$ and "
        "$a_2 a_1 − a_0$ are positive."
    )
    p.ask(
        "The plant $y = Gu$ has no hidden modes. For which gains $k > 0$ does the feedback "
        "$u = −ky$ make it stable?",
        {"G": G},
    )
    p.hint(f"{loop} {test}")
    p.hint("Here $φ = {phi}$. Collect the powers of $s$.", phi=phi)
    p.hint("All of {x} must be positive.", x=listed(_in_k(conditions).values()))
    p.start = Step(Phrase("The plant"), p.question, p.given)
    p.step("Close the loop", loop, {"φ": phi})
    coefficients = _in_k({f"a_{i}": phi.by_power[i] for i in reversed(range(phi.degree))})
    p.step("Collect the powers of $s$", "Let $a_i$ be the coefficient of $s^i$.", coefficients)
    p.step("Write down the conditions", test, _in_k(conditions))
    text = "For $k > 0$, a sign can change only at {cuts}. Try one gain in each range."
    p.step("Find where all of them hold", text, {"gains": right}, cuts=in_words(cuts))
    p.answer(gains=AnswerKey(Blank(read_gains, sample="such as 0 < k < 7 or k > 9"), right, judge))


@CHAPTER.topic("Compensators by root locus", "10a-compensators-by-root-locus")
def lead_compensator(p: Builder) -> None:
    """Bend the locus of two poles through a given pair: with PD, with a lead, and with PI."""
    dice = p.dice
    lags = dice.sample(range(1, 9) if p.level == 3 else range(5), 2)
    gain, zero = dice.pick((1, 2, 4, 5)), dice.pick(range(1, 7))
    x, y = -dice.pick(range(1, 5)), dice.pick(range(1, 5))
    G, point = gain / with_roots([-lag for lag in lags]), complex(x, y)
    needed = -(point + lags[0]) * (point + lags[1])  # gain·K(point), in whole numbers
    form = ["k(s + a)", f"k(s + {zero})/(s + b)", "k(s + a)/s"][p.level - 1]
    top, other = needed if p.level == 1 else needed * point, "b" if p.level == 2 else "a"
    second = -needed if p.level == 2 else complex(gain)
    first = gain * (point + zero if p.level == 2 else point)
    E = Matrix([[first.real, second.real], [first.imag, second.imag]])
    c = Matrix([[top.real], [top.imag]])
    require(E.det())
    k, rest = E.solve(c).T.tolist()[0]
    require(float(k) > 0, float(rest) > (zero if p.level == 2 else 0), float(rest) < 40)
    value = rest if p.level == 2 else rest / k
    K = k * (s + zero) / (s + value) if p.level == 2 else k * (s + value) / s ** (p.level // 3)
    pair, closed = (s - x) ** 2 + y * y, (1 + G * K).numerator
    require(closed.degree == min(p.level + 1, 3))
    p.ask(
        f"A motor $G$ is in a loop with $u = K(s)(r − y)$ and $K = {form}$. Find $k$ and ${other}$ "
        "that put two poles of the loop at {pair}." + " Where is the third pole?" * (p.level > 1),
        {"G": Matrix(G)},
        pair=Roots(pair.num),
    )
    p.hint(
        "A point $s_0$ is on the locus when $G(s_0)K(s_0) = −1$. That fixes the angle and the size "
        "of $K(s_0)$, which are two conditions for two unknowns."
    )
    p.step(
        "See what the compensator must supply",
        "At the upper pole $s_0$, we need $K(s_0) = −1/G(s_0)$. Its real part is {x} and its "
        f"imaginary part is {{y}}, an angle of about ${math.degrees(cmath.phase(needed)):.0f}°$.",
        x=Fraction(needed.real) / gain,
        y=Fraction(needed.imag) / gain,
    )
    p.step(
        "Take real and imaginary parts",
        "Clear the fractions. The real and imaginary parts are "
        f"$E·(k, {'b' if p.level == 2 else 'ka'})^T = c$.",
        {"E": E, "c": c},
    )
    p.step("Close the loop", "Its poles are {poles}.", {"K": K}, poles=Roots(closed.num))
    advice = "Both the real and the imaginary part of $1 + G(s_0)K(s_0)$ must vanish."
    p.answer(k=number(k, advice), **{other: number(value, advice)})
    if p.level > 1:
        third = Roots((closed / pair).num).values[0].real
        p.answer(third=number(third, "Here $k$ does not change the sum of the poles."))


def _stable_factor(dice: Dice, degree: int, real: bool) -> RationalFunction:
    if real or degree == 1 or dice.pick((False, True)):
        return with_roots(-dice.pick(range(1, 5)) for _ in range(degree))
    pair = (s + dice.pick((1, 2))) ** 2 + dice.pick((1, 4))
    return pair * with_roots(-dice.pick((1, 2, 3)) for _ in range(degree - 2))


@CHAPTER.topic("Pole placement", "11-state-feedback")
def pole_placement(p: Builder) -> None:
    """A controller form in another basis, so that whole numbers place the poles."""
    dice = p.dice
    indices = dice.pick(_CHAINS[p.level])
    n, m = sum(indices), len(indices)
    factors = [_stable_factor(dice, k, real=p.level == 1) for k in indices]
    closed, ends = controller_pair(Matrix.diagonal(*factors))
    planted, T = ends.T @ closed - dice.numbers(m, n, SMALL), draw_basis(dice, n)
    inverse = T.inv()
    A, B = T @ (closed - ends @ planted) @ inverse, T @ ends
    system = StateSpace(A, B)
    require(is_tidy_model(system) and is_tidy(planted @ inverse, 20, zeros=n * m // 3))
    wanted = closed.charpoly()
    result, fraction = place_poles(system, Roots(wanted)), characteristic_matrix(system)
    assert result.F is not None  # A controller form has no fixed pole.

    def judge(F: Matrix) -> Remark:
        found = (A + B @ F).charpoly()
        if found == wanted:
            return None
        if (A - B @ F).charpoly() == wanted:
            return "That places the eigenvalues of $A − BF$. Here $u = +Fx$: change its sign."
        if max(abs(c) for c in (found - wanted).coeffs()) * 1000 < 1:
            return "That is very close, but not exact. Use whole numbers or fractions."
        text = "This $F$ gives $det(sI − A − BF) = {found}$, with the roots {x}. It should be {d}."
        return Phrase(text, found=found, x=Roots(found), d=wanted)

    text = "Find a state feedback $u = Fx$ that gives $A + BF$ the eigenvalues {poles}."
    p.ask(text, {"A": A, "B": B}, poles=Roots(wanted))
    p.hint(
        "Write $(sI − A)^-1 B = S·D^-1$. Feedback turns $D$ into $D − F·S$, and the roots of its "
        "determinant are the poles."
        + " With one input, you can also compare coefficients in $det(sI − A − BF)$."
        * (m == 1)
    )
    p.hint("Here $S = {S}$ and $D = {D}$.", S=fraction.S, D=fraction.D)
    p.hint("Solve $F·S = {product}$ by comparing coefficients.", product=result.F @ fraction.S)
    p.working, p.judge, p.unique = lambda: result.steps, judge, m == 1
    p.answer(F=any_numbers(result.F))


@CHAPTER.topic("Observer gains", "11a-observers-and-separation")
def observer_gain(p: Builder) -> None:
    """A cart; a deadbeat observer; and three states, of which one may be out of sight."""
    dice = p.dice
    poles = [-dice.pick(range(1, 6)) for _ in range(2 + p.level // 3)]
    wanted = z**2 if p.level == 2 else with_roots(poles)
    if p.level == 1:
        A, C = Matrix([[0, 1], [-dice.pick(range(1, 7)), -dice.pick(range(4))]]), Matrix([[1, 0]])
        story = "A cart on a spring obeys $x′ = Ax + Bu$, and only its position $y = Cx$ is read."
    elif p.level == 2:
        A, C = dice.numbers(2, 2, (0, 1, 1, -1, 2, 3)), dice.numbers(1, 2, (0, 1, 1, -1))
        require(not (A @ A).is_zero, Matrix.vstack(C, C @ A).det())
        story = "A sampled plant obeys $x(k+1) = Ax(k) + Bu(k)$ and $y = Cx$."
    else:
        case, T = p.case("seen", "wanted", "stray", "stray"), draw_basis(dice, 3)
        others = [k for k in range(-4, 3) if k not in poles]
        mode = poles[0] if case == "wanted" else dice.pick(others)
        a, b, c = (dice.pick(SMALL) for _ in range(3))
        A = T @ Matrix([[a, 1, 0], [b, 0, int(case == "seen")], [c, 1, mode]]) @ T.inv()
        C = Matrix([[1, 0, 0]]) @ T.inv()
        require(is_tidy(A, 4))
        story = "A plant obeys $x′ = Ax + Bu$ and $y = Cx$."
    task = "Is there an observer gain $L$" if p.level == 3 else "Find the observer gain $L$"
    end = [".", ", so that the error is gone after two samples.", "? If so, find one."][p.level - 1]
    p.ask(
        f"{story} {task} that gives $A − LC$ the eigenvalues {{poles}}{end}",
        {"A": A, "C": C},
        poles=Roots(wanted.num, wanted.variable),
    )
    p.hint(
        "The error of the estimate moves under $A − LC$. With one output, its characteristic "
        "polynomial is linear in the entries of $L$, so compare coefficients."
    )
    place_by_coefficients(p, A.T, C.T, wanted, "L", hard=p.level == 3)


@CHAPTER.topic("Integral action", "11b-integral-action")
def integral_action(p: Builder) -> None:
    """A tank; a sampled heater; and a plant whose zero may cancel the integrator."""
    dice, rate = p.dice, "q′ = r − y"
    wanted = with_roots([-dice.pick(range(1, 6)) for _ in range(2 + p.level // 3)])
    b, c = Matrix(dice.pick((1, 2, 4, 5))), Matrix(1)
    if p.level == 1:
        a, story = Matrix(-dice.pick(range(1, 5))), "The level of a tank obeys $x′ = Ax + Bu$"
    elif p.level == 2:
        a, rate = Matrix(Fraction(dice.pick((5, 6, 8, 9)), 10)), "q(k+1) = q(k) + r − y(k)"
        wanted = with_roots([Fraction(dice.pick((0, 2, 5)), 10) for _ in range(2)], z)
        b, story = b / 10, "The temperature of an oven obeys $x(k+1) = Ax(k) + Bu(k)$"
    else:
        a = Matrix([[0, 1], [-dice.pick(range(1, 6)), -dice.pick(range(4))]])
        b, story = Matrix([[0], [1]]), "A mass on a spring obeys $x′ = Ax + Bu$"
        c = Matrix([[dice.pick((1, 2, -1)) * p.case(0, 1, 1), dice.pick((0, 1, 2))]])
        require(not c.is_zero)
    A = blocks([a, b * 0], [-c, Matrix(int(p.level == 2))])
    B, x = Matrix.vstack(b, 0), "f_1 x_1 + f_2 x_2 + f_3 q" if p.level == 3 else "f_1 x + f_2 q"
    task = "Can ${u}$ give" if p.level == 3 else "Make ${u}$ give"
    p.ask(
        f"{story}, with $y = Cx$. To remove the steady error, add a state with ${rate}$. {task} "
        f"the loop the poles {{poles}}{'? If so, list' if p.level == 3 else '. List'} the gains "
        "in a row $F$.",
        {"A": a, "B": b, "C": c},
        u=Phrase(f"u = {x}"),
        poles=Roots(wanted.num, wanted.variable),
    )
    p.hint(
        "Append $q$ to the state, and place the poles of the larger model. A zero of the plant at "
        "the pole of the integrator would make that pole uncontrollable."
    )
    p.step("Append the integrator", "Take $A$ and $B$ for the state $(x, q)$.", {"A": A, "B": B})
    place_by_coefficients(p, A, B, wanted, hard=p.level == 3)


def _fault_of_equation(
    X: Matrix, D: Matrix, Y: Matrix, N: Matrix, target: Matrix, name: str
) -> Remark:
    if fault := not_polynomial("X", X) or not_polynomial("Y", Y):
        return fault
    text, found = f"Your $XD + YN$ is {{found}}, and not ${name}$.", X @ D + Y @ N
    return None if found == target else Phrase(text, found=found)


@CHAPTER.topic("The Diophantine equation", "12-compensators-and-observers", factor=False)
def diophantine_equation(p: Builder) -> None:
    """A plant of order two; one in which a factor may cancel; and a pair of matrices."""
    dice, points = p.dice, p.dice.sample(range(-3, 3), 2)
    poles, unit = [-dice.pick(range(1, 5)) for _ in range(3)], Matrix.identity(1 + p.level // 3)
    if p.level == 3:
        D = unit * s + dice.numbers(2, 2, (0, 1, -1, 2, -2))
        N, target = dice.unimodular(2, [0, 0]), Matrix.diagonal(*(s - pole for pole in poles[:2]))
        require(is_tidy(N, 3, zeros=1))
        rows, unknowns = Matrix.vstack(D, N), "the constant matrices $X$ and $Y$, side by side"
    else:
        case = p.case("coprime", "wanted", "stray") if p.level == 2 else "constant"
        zero = dice.pick(range(-4, 4)) if case == "coprime" else points[0]
        require(case == "constant" or (case == "coprime") != (zero in points))
        require(case in ("constant", "coprime") or (case == "wanted") == (zero in poles))
        D, target = Matrix(with_roots(points)), Matrix(with_roots(poles))
        N = Matrix(dice.pick((1, 2)) if case == "constant" else s - zero)
        rows, unknowns = Matrix.vstack(D, D * s, N, N * s), "$x_0$, $x_1$, $y_0$ and $y_1$"
    task = "Are there" if p.level == 2 else "Find"
    p.ask(
        f"The plant is $N·D^-1$. {task} polynomial $X$ and $Y$ with $XD + YN = Δ$, for which the "
        f"compensator $X^-1 Y$ is proper{'? If so, find them' * (p.level == 2)}.",
        {"N": N, "D": D, "Δ": target},
    )
    p.hint(
        "Fix the degrees of $X$ and $Y$ first, and then compare coefficients. Any common factor of "
        "$N$ and $D$ divides $XD + YN$ too."
    )
    p.step(
        "Fix the degrees",
        "$Δ$ has the degrees of $D$, so constant $X$ and $Y$ will do."
        if p.level == 3
        else "$Δ$ has one degree more than $D$, so take $X = x_0 + x_1 s$ and $Y = y_0 + y_1 s$.",
    )
    Z = compare_coefficients(p, rows, target, unknowns)
    require(Z is None or is_tidy(Z, 40))
    X = Y = unit
    if Z is None:
        text = "The factor {g} divides $N$ and $D$, but not $Δ$. That mode stays in every loop."
        p.step("No solution", text, g=N[0, 0])
    else:
        powers = unit if p.level == 3 else power_basis([2], "s")
        X, Y = Z[:, :2] @ powers, Z[:, 2:] @ powers
        p.step("Solve", "These linear equations give the coefficients.", {"X": X, "Y": Y})

    def judge(*parts: Matrix) -> Remark:
        x, y = parts[-2:]
        if fault := _fault_of_equation(x, D, y, N, target, "Δ"):
            return fault
        if not (x.det() and (x.inv() @ y).is_proper):
            return "That solves the equation, but the compensator $X^-1 Y$ is not proper."
        return None

    p.judge, p.unique = judge, p.level == 3 or gcd([D[0, 0].num, N[0, 0].num]).degree() == 0
    if p.level == 2:
        p.answer(possible=yes_or_no(Z is not None, "Does the gcd of $N$ and $D$ divide $Δ$?"))
    p.if_so(X=any_functions(X), Y=any_functions(Y))


@CHAPTER.topic("Polynomial observers", "12a-polynomial-observers", factor=False)
def polynomial_observer(p: Builder) -> None:
    """Rebuild Fx from u and y through one lag. Level 3 has three states and two outputs."""
    dice, n, outputs = p.dice, 2 + p.level // 3, 1 + p.level // 3
    poles, lag = [-dice.pick(range(1, 4)) for _ in range(n)], dice.pick(range(2, 7))
    D, S = Matrix(with_roots(dice.sample(range(-2, 3), n))), power_basis([n], "s")
    N = dice.polynomials(outputs, [p.level - 1], (0, 1, 1, -1, 2))
    F, Q = coefficients_in(D - with_roots(poles), [n]), Matrix(s + lag)
    require(N.degree == p.level - 1, not F.is_zero, gcd([D[0, 0].num, *N.T.nums[0]]).degree() == 0)
    require(Matrix.vstack(*(N.coefficient(k).T for k in range(n))).rank() == outputs)
    p.ask(
        "A plant obeys $Dξ = u$ and $y = Nξ$, with the state $x = Sξ$. Find polynomial $X$ and $Y$ "
        "of degree at most 1, with $XD + YN = QFS$. Then $Q^-1 (Xu + Yy)$ estimates $Fx$. What are "
        "the poles of the loop when that is fed back to $u$?",
        {"N": N, "D": D, "S": S, "F": F, "Q": Q},
    )
    p.hint(
        "Compare coefficients, as for any Diophantine equation. By separation, the loop has the "
        "roots of $D − FS$ and those of $Q$."
    )
    target = Q @ F @ S
    p.step("Fix the degrees", "Take a constant $X$, and $Y = Y_0 + Y_1 s$.", {"QFS": target})
    Z = compare_coefficients(p, Matrix.vstack(D, N, N * s), target, "$X$, $Y_0$ and $Y_1$")
    require(Z is not None and is_tidy(Z, 60))
    assert Z is not None
    X, Y = Z[:, 0], Z[:, 1 : 1 + outputs] + Z[:, 1 + outputs :] * s
    p.step("Solve", "These linear equations give the coefficients.", {"X": X, "Y": Y})
    p.step("Close the loop", "Its polynomial is $Q(D − FS) = {d}$.", d=with_roots([*poles, -lag]))

    def judge(x: Matrix, y: Matrix, _: Roots) -> Remark:
        if fault := _fault_of_equation(x, D, y, N, target, "QFS"):
            return fault
        if max(x.degree, y.degree) > 1:
            return "That solves the equation, but a degree is above 1: the observer is improper."
        return None

    p.judge, p.unique = judge, p.level < 3
    advice = "The observer adds the root of $Q$ to those of $D − FS$."
    p.answer(X=any_functions(X), Y=any_functions(Y), poles=roots(roots_at([*poles, -lag]), advice))


def _flaws(M: Matrix) -> tuple[bool, bool]:
    """Whether it is improper, and whether it is unstable."""
    return not M.is_proper, not Roots(M.den, M.variable).is_stable


def _judge_filter(name: str, M: Matrix) -> Remark:
    improper, unstable = _flaws(M)
    if improper or unstable:
        return f"Your ${name}$ is not {'proper' if improper else 'stable'}, and it must be."
    return None


def _match(p: Builder, name: str, G: Matrix, T: Matrix, best: Matrix, case: int) -> None:
    """The end of a problem G·M = T, if no solution is more nearly stable and proper than `best`."""
    require(_flaws(best) == (case == 1, case == 2))
    poles = Roots(best.den, G.variable)
    finding = [
        "It is proper, and it has no unstable pole.",
        "It is not proper: $T$ answers sooner than the plant can.",
        "It has the unstable pole {poles}: the plant has a zero there, which $T$ lacks.",
    ][case]
    p.step("Test it", finding, {name: best}, poles=poles.unstable)

    def judge(M: Matrix) -> Remark:
        if G @ M != T:
            return Phrase(f"It gives $G{name} = {{found}}$, and not $T$.", found=G @ M)
        return _judge_filter(name, M)

    verdicts = ("yes", f"no: {name} would be improper", f"no: {name} would be unstable")
    advice = "$T$ must keep the delay, or relative degree, of the plant, and its unstable zeros."
    p.answer(verdict=option(verdicts, case, advice))
    p.if_so(**{name: any_functions(best, judge, G.variable)})


def _track_steps(p: Builder) -> None:
    dice, possible = p.dice, p.case(True, True, False)
    rest, lags = dice.numbers(2, 2, (1, 1, 2, 3, -1, -2)), dice.numbers(2, 2, (1, 2, 3))
    require(float(rest.det()) in ((1, -1, 2, -2) if possible else (0,)))
    G = entrywise(lambda gain, lag: gain * lag / (s + lag), rest, lags)
    p.ask(
        "Every stabilising compensator of the stable plant $G$ is $K = Q(I − GQ)^-1$ for a stable "
        "proper $Q$. Can the loop follow every step with no steady error? If so, find such a $Q$.",
        {"G": G},
    )
    p.hint("From the reference to the output the loop is $T = GQ$, and steps ask for $T(0) = I$.")
    p.step("Look at rest", "We need $G(0)Q(0) = I$.", {"G(0)": rest})
    p.step("Test the rank", "Its determinant is $det G(0) = {d}$.", d=rest.det())
    Q = rest.inv() if possible else rest
    if possible:
        p.step("Choose $Q$", "A constant is stable and proper, so take $G(0)^-1$.", {"Q": Q})
    else:
        p.step("No solution", "$Q(0)$ is finite for a stable $Q$, so $G(0)Q(0)$ is singular.")

    def judge(given: Matrix) -> Remark:
        if fault := _judge_filter("Q", given):
            return fault
        return None if given(0) == Q else Phrase("It gives $T(0) = {T}$.", T=rest @ given(0))

    p.unique = False
    p.answer(possible=yes_or_no(possible, "It can be done just when $G(0)$ is invertible."))
    p.if_so(Q=any_functions(Q, judge))


@CHAPTER.topic("Youla's parameter", "12b-youla-parametrisation")
def youla_parameter(p: Builder) -> None:
    """For a stable plant: K from Q; the loops that can be had; and tracking with two inputs."""
    if p.level == 3:
        return _track_steps(p)
    dice = p.dice
    a, b, c = dice.sample(range(1, 7), 3)
    if p.level == 1:
        G, Q = dice.pick(range(1, 5)) / (s + a), dice.pick(range(1, 5)) * (s + c) / (s + b)
        p.ask(
            "The plant $G$ is stable. Find the compensator $K$, in $u = K(r − y)$, whose Youla "
            "parameter is $Q = K/(1 + GK)$.",
            {"G": Matrix(G), "Q": Matrix(Q)},
        )
        p.hint("Solve the definition of $Q$ for $K$. You should find $K = Q/(1 − GQ)$.")
        p.step("Find the loop", "From $r$ to $y$ the loop is $T = GQ$.", {"T": G * Q})
        p.step("Find the sensitivity", "The sensitivity is $S = 1 − T$.", {"S": 1 - G * Q})
        p.step("Divide", "$K = Q/S$.", {"K": Q / (1 - G * Q)})
        return p.answer(K=functions(Matrix(Q / (1 - G * Q)), "It must be $Q/(1 − GQ)$."))
    zero, order = dice.pick((1, 2, 3, -7, -8)), dice.pick((0, 1, 1, 2))
    G = (s - zero) / ((s + a) * (s + b))
    T = (c / (s + c)) ** order * dice.pick((s**0, (zero - s) / (s + abs(zero))))
    require(T.degree < 0 or not T.is_constant)
    p.ask(
        "The plant $G$ is stable. Can an internally stable loop have the transfer function $T$ "
        "from $r$ to $y$? If so, find its Youla parameter $Q = K/(1 + GK)$.",
        {"G": Matrix(G), "T": Matrix(T)},
    )
    p.hint("The loops that can be had are $T = GQ$, for the stable and proper $Q$.")
    text = "The relative degree of $G$ is 1, and that of $T$ is {d}."
    p.step("Compare the relative degrees", text, d=-int(T.degree))
    p.step("Divide", f"Only $Q = T/G$ can do it. Look at what becomes of the zero at ${zero}$.")
    return _match(p, "Q", Matrix(G), Matrix(T), Matrix(T / G), p.case(0, 0, 1, 2))


@CHAPTER.topic("Model matching", "13-model-matching")
def model_matching(p: Builder) -> None:
    """Undo a sampled plant, but for a delay: one input, a square plant, and a spare input."""
    dice, case, delay = p.dice, p.case(0, 0, 1, 2), p.dice.pick((1, 2, 3))
    points = [Fraction(k, 4) for k in (2, -2, 1, 8, -8, 12)]
    a, b, gain = dice.pick(points), dice.pick(points), dice.pick((1, 2, 4))
    if p.level == 1:
        G = Matrix(gain * (z - a) / (z**2 * (z - dice.pick((0, 1, Fraction(1, 5))))))
    elif p.level == 2:
        G = dice.numbers(2, 2, (0, 1, 1, 2)) / z + dice.numbers(2, 2, (0, 0, 0, 1, -1)) / z**2
        require(G.det(), is_tidy(G, 2, zeros=1), not (G * z).is_constant)
    else:
        G = Matrix([[(z - a) / z**3, gain * (z - b) / z**3]])
    T = Matrix.identity(G.shape[0]) / z**delay
    p.ask(
        "The plant $G$ is in discrete time. Is there a stable and proper $M$ with $GM = T$? If so, "
        "find one.",
        {"G": G, "T": T},
    )
    p.hint(
        "A proper $M$ cannot shorten a delay. A stable $M$ cannot cancel a zero of $G$ on or "
        "outside the unit circle."
    )
    if p.level < 3:
        p.step("Look for zeros", "The inverse divides by $det G = {d}$.", d=G.det())
        p.step("Invert the plant", "Only $M = G^-1 T$ can do it.", {"G^-1": G.inv()})
        return _match(p, "M", G, T, G.inv() @ T, case)
    p.unique = False
    if a == b:
        p.step("Look for zeros", "Both entries vanish at {a}, so that is a zero of $G$.", a=a)
        mix = Matrix([[z / (z - a)], [0]])
    else:
        p.step("Look for zeros", "The entries have no zero in common, so $G$ has none.")
        mix = Matrix([[1, gain], [a, gain * b]]).solve(Matrix([[1], [0]]))
        require(is_tidy(mix * 4, 40))
    text = "Each input takes two samples to show. The mixture $m$ gives $Gm = z^-2$."
    p.step("Mix the inputs", text, {"m": mix})
    return _match(p, "M", G, T, mix * z**2 / z**delay, case)
