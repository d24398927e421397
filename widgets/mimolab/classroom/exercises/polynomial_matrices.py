"""Exercises on canonical forms, common divisors and minimal bases."""

from __future__ import annotations

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import gcd
from ...worked.forms import reduction
from ...worked.forms.bases import is_minimal_basis, kernel_basis
from ...worked.forms.divisors import gcld, gcrd
from ...worked.forms.reduction import column_degrees, is_column_reduced, popov_form, row_degrees
from .answers import not_polynomial
from .dice import is_tidy
from .parts import Remark, any_functions
from .script import Script, monic, require, topic


@topic("Hermite and Popov forms", "02-hermite-and-popov-forms", factor=False)
def hermite_form(p: Script) -> None:
    """A triangle, mixed by row moves. Level 3 asks for the Popov form."""
    dice, popov = p.dice, p.level == 3
    first = monic(dice.sample(range(-3, 3), dice.pick((0, 1)) if p.level == 1 else 1))
    last = monic(dice.sample(range(-3, 3), min(p.level, 2)))
    corner = dice.polynomials(1, [p.level - 1], (0, 1, -1, 2))[0, 0]
    P = dice.unimodular(2, [1, 0]) @ Matrix([[first, corner], [0, last]])
    require(is_tidy(P, 7, zeros=0), P.degree < 4)
    result = popov_form(P) if popov else reduction.hermite_form(P)
    R, name = result.form, "Popov" if popov else "Hermite"
    require(is_tidy(R, 9), R != P)
    rule = (
        "The pivot of a row is its last entry of highest degree. Pivots are monic, stand in "
        "different columns, and have a higher degree than the rest of their columns."
        if popov
        else "It is upper triangular, and each pivot is monic and of higher degree than the entry "
        "above it."
    )

    def judge(given: Matrix) -> Remark:
        U = given @ P.inv()
        if not (U.is_polynomial and U.det().degree == 0):
            return "No unimodular row moves lead from $P$ to this matrix. Compare determinants."
        if popov and given[::-1] == R:
            return "These are the right rows. Put them in the other order."
        return None if given == R else f"Your moves are sound, but this is not the form. {rule}"

    p.ask(f"Find the {name} form $R$ of $P$, by unimodular row moves.", {"P": P})
    p.method(f"Add polynomial multiples of one row to the other, to lower degrees. {rule}")
    p.step("The pivots", "The pivots' degrees add up to that of $det P = {d}$.", d=P.det())
    if popov:
        p.step("The degrees", "The rows of $R$ have the degrees {k}.", k=row_degrees(R))
    else:
        p.step("The first pivot", "The monic gcd of the first column is {g}.", g=R[0, 0])
    p.working = lambda: result.steps
    p.answer(R=any_functions(R, judge))


@topic("Common divisors", "04-common-divisors", factor=False)
def common_divisor(p: Script) -> None:
    """Two columns of a unimodular matrix, times a divisor. Level 3 works on the left."""
    dice, left = p.dice, p.level == 3
    points = dice.sample(range(-3, 3), p.case(*[(1,), (0, 1, 2), (1, 2)][p.level - 1]))
    R = Matrix.diagonal(monic(points[1:]), monic(points[:1])) @ dice.unimodular(2, [0])
    stack = dice.unimodular(3, [0, 1, 0, 1, 0][: p.level + 2])[:, :2] @ R
    D, N = stack[:2], stack[2]
    require(is_tidy(stack, 6, zeros=1), stack.degree < 3, D.det().degree > len(points))
    side, name, rows = ("left", "L", "column") if left else ("right", "R", "row")

    def turned(M: Matrix) -> Matrix:
        return M.T if left else M

    def judge(given: Matrix) -> Remark:
        if fault := not_polynomial(name, given):
            return fault
        if not given.det():
            return "This matrix is singular, so it cannot divide $D$, which is not."
        if not (stack @ turned(given).inv()).is_polynomial:
            return f"It does not divide both $D$ and $N$ on the {side}: a quotient has a fraction."
        if given.det().degree < len(points):
            return "That is a common divisor, but not a greatest one: the quotients share more."
        return None

    p.ask(
        f"Find a greatest common {side} divisor ${name}$ of $D$ and $N$. If they are coprime, any "
        "unimodular matrix will do.",
        {"D": turned(D), "N": turned(N)},
    )
    p.method(
        f"Put $D$ and $N$ {'side by side' if left else 'on top of each other'}, and clear one "
        f"{rows} by unimodular {rows} moves. The two that remain are the divisor."
    )
    minors = Matrix([[stack[pair].det() for pair in ([0, 1], [0, 2], [1, 2])]])
    p.step("The minors", "The moves keep the gcd of the 2×2 minors.", {"minors": minors})
    p.step("Their gcd", f"Up to a constant, $det {name} = {{d}}$.", d=gcd(minors.nums[0]))
    result = gcld(D.T, N.T) if left else gcrd(D, N)
    p.working, p.unique = lambda: result.steps, False
    p.answer(**{name: any_functions(result.divisor, judge)})


@topic("Minimal bases", "05-minimal-bases", factor=False)
def minimal_basis(p: Script) -> None:
    """The kernel of a wide matrix: one vector, then two."""
    rows, degrees = [(2, [1, 1, 1]), (1, [2, 1, 2]), (2, [1, 1, 1, 1])][p.level - 1]
    M = p.dice.polynomials(rows, degrees, (0, 0, 1, 1, -1, 2))
    require(M.rank() == rows, is_tidy(M, 2, zeros=rows - 1))
    result = kernel_basis(M)
    K = result.basis
    require(K.degree > 0, is_tidy(popov_form(K, "column").form, 4))

    def judge(given: Matrix) -> Remark:
        if fault := not_polynomial("K", given):
            return fault
        if not (M @ given).is_zero:
            return "$MK$ is not zero, so a column is outside the kernel."
        if given.rank() < K.shape[1]:
            return "The columns do not span the kernel: they are dependent, or zero."
        if not is_column_reduced(given):
            return "That is a basis, but it is not column reduced: a degree can be lowered."
        if not is_minimal_basis(given):
            return "That is a basis, but it loses rank at some point: a factor can be taken out."
        return None

    p.ask(
        "Find a minimal polynomial basis $K$ of the kernel of $M$: independent columns with "
        "$MK = 0$, whose degrees have the least sum.",
        {"M": M},
    )
    p.method(
        "Look for constant vectors with $Mv = 0$, then for those of degree 1, and so on, by "
        "comparing coefficients. Keep each that is independent of those you have."
    )
    lowest = min(range(K.shape[1]), key=lambda j: K[:, j].degree)
    p.step("The degrees", "The columns have the degrees {k}.", k=tuple(sorted(column_degrees(K))))
    p.step("A start", "One column can begin with {top}.", top=K[:2, lowest])
    p.working, p.unique = lambda: result.steps, False
    p.answer(K=any_functions(K, judge))
