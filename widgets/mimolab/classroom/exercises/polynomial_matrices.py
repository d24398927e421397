"""Exercises on reduced and canonical forms, common divisors and minimal bases."""

from __future__ import annotations

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import gcd
from ...worked.forms import reduction
from ...worked.forms.bases import is_minimal_basis, kernel_basis
from ...worked.forms.divisors import gcld, gcrd
from ...worked.forms.goals import REDUCED
from ...worked.forms.moves import Move
from ...worked.forms.reduction import (
    column_degrees,
    is_column_reduced,
    is_row_reduced,
    leading_coefficients,
    popov_form,
    row_degrees,
    row_reduce,
)
from ...worked.phrase import Phrase
from ...worked.sides import LEFT, RIGHT
from .answers import not_polynomial
from .builder import Builder, Chapter
from .diagonal_forms import (
    disguised,
    fault_of_entries,
    fault_of_form,
    has_whole_pivot,
    minors,
    padded_diagonal,
    second_divisor,
    smith_steps,
)
from .dice import is_tidy, require, with_roots
from .marking import Remark, any_functions

CHAPTER = Chapter("Polynomial matrices")

# The number of columns, the row degrees of the answer, and how many degrees the disguise adds.
_REDUCTIONS: dict[int, list[tuple[int, tuple[int, ...], int]]] = {
    1: [(2, (1, 1), 1), (2, (0, 1), 1), (2, (1, 0), 1)],
    2: [(2, (1, 1), 3), (3, (1, 1), 3), (3, (0, 1), 3), (2, (1, 0), 3)],
    3: [(3, (1, 1, 1), 3), (3, (1, 0, 1), 3), (3, (1, 1, -1), 3)],
}


def _nonzero_rows(matrix: Matrix) -> Matrix:
    return matrix[[i for i, row in enumerate(matrix.nums) if any(row)]]


@CHAPTER.topic("Row reduction", "01-row-reduction", factor=False)
def row_reduction(p: Builder) -> None:
    """A row-reduced matrix, multiplied by a unimodular one."""
    columns, degrees, excess = p.dice.pick(_REDUCTIONS[p.level])
    reduced = p.dice.polynomials(columns, degrees, (0, 0, 1, 1, -1, 2, -2, 3)).T
    rank = sum(degree >= 0 for degree in degrees)
    require(row_degrees(reduced[:rank]) == degrees[:rank] and is_row_reduced(reduced))
    P = p.dice.unimodular(len(degrees), [(1,), (1, 1), (1, 0, 1, 0)][p.level - 1]) @ reduced
    require(is_tidy(P, 6, zeros=p.level - 1) and P.degree <= 3 and P.rank() == rank)
    require(excess <= sum(row_degrees(P)) - sum(degrees[:rank]) <= excess + 1)
    result, basis = row_reduce(P), reduced[:rank]

    def judge(R: Matrix) -> Remark:
        if fault := not_polynomial("R", R):
            return fault
        for i in range(R.shape[0]):
            spanned = Matrix.vstack(basis, R[i]).rank() == rank
            if not spanned or not basis.solve_left(R[i]).is_polynomial:
                return (
                    f"Row {i + 1} of $R$ is not a combination of the rows of $P$ with polynomial "
                    "weights. Look for a slip in the move that made it, or for a division."
                )
        if R.rank() < rank:
            return f"$R$ has rank {R.rank()} and $P$ has rank {rank}, but no move changes the rank."
        if obstacle := REDUCED["row"].obstacle(R):
            return Phrase("$R$ is not row reduced yet. {why}", why=obstacle.why)
        if (det := basis.solve_left(_nonzero_rows(R)).det()).degree:
            return Phrase(
                "$R$ is row reduced, but no unimodular $U$ gives it: the factor {det} has crept "
                "in. A row may be multiplied only by a number.",
                det=det / det.num.leading_coefficient(),
            )
        return None

    p.ask("Find a row-reduced matrix $R = U·P$, where $U$ is unimodular.", {"P": P})
    p.hint(
        "Find the degree of each row, and collect the coefficients of that power in the matrix "
        "$L$. A dependence among the rows of $L$ lets you lower a degree."
    )
    text = "The row degrees are {k}, and $L = {L}$."
    p.hint(text, k=in_words(row_degrees(P)), L=leading_coefficients(P))
    text = "Begin with {move}. At the end, the degrees of the nonzero rows add up to {total}."
    first = result.steps[0].move
    assert isinstance(first, Move)
    p.hint(text, move=first.phrase, total=sum(degrees[:rank]))
    p.working, p.unique = lambda: result.steps, False
    p.answer(R=any_functions(result.form, judge))


@CHAPTER.topic("Hermite and Popov forms", "02-hermite-and-popov-forms", factor=False)
def hermite_form(p: Builder) -> None:
    """A triangle, mixed by row moves. Level 3 asks for the Popov form."""
    dice, popov = p.dice, p.level == 3
    first = with_roots(dice.sample(range(-3, 3), dice.pick((0, 1)) if p.level == 1 else 1))
    last = with_roots(dice.sample(range(-3, 3), min(p.level, 2)))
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
    p.hint(f"Add polynomial multiples of one row to the other, to lower degrees. {rule}")
    p.hint("The pivots' degrees add up to that of $det P = {d}$.", d=P.det())
    if popov:
        p.hint("The rows of $R$ have the degrees {k}.", k=row_degrees(R))
    else:
        p.hint("The monic gcd of the first column is {g}.", g=R[0, 0])
    p.working = lambda: result.steps
    p.answer(R=any_functions(R, judge))


@CHAPTER.topic("Smith form", "03-smith-form", factor=False)
def smith_form(p: Builder) -> None:
    """A chain of products of linear factors, between two unimodular matrices."""
    dice = p.dice
    a, b, c = (dice.pick(range(-3, 4)) for _ in range(3))
    if p.level == 1:
        shape, chain = (2, 2), dice.pick([[[], [a, b]], [[], [a, b]], [[a], [a, b]]])
    elif p.level == 2:
        shape = dice.pick([(2, 3), (3, 2)])
        chain = dice.pick([[[], [a, b]], [[a], [a, b]], [[], [a]]])
    else:
        shape, chain = (3, 3), dice.pick([[[], [a], [a, b]], [[], [], [a, b, c]], [[], [a, b]]])
    form = padded_diagonal(shape, [with_roots(points) for points in chain])
    moves = [0] * max(p.level - 1, 1)
    P = disguised(dice, form, [dice.pick((0, 1)), *moves], [1, *moves])
    require(P.degree <= 2 + (p.level == 3) and is_tidy(P, 9, zeros=p.level - 1))
    require(has_whole_pivot(P))
    # At level 2, division has to find the first pivot.
    require(p.level != 2 or all(entry.degree() != 0 for row in P.nums for entry in row))

    def judge(S: Matrix) -> Remark:
        return not_polynomial("S", S) or fault_of_form(S) or fault_of_entries(S, "P", P)

    p.ask("Find the Smith form $S$ of $P$, with monic invariant polynomials.", {"P": P})
    p.hint(
        "Bring an entry of least degree to the corner, and divide the rest of its row and column "
        "by it. Or use minors: the product of the first $k$ invariant polynomials is the gcd of "
        "the $k×k$ minors."
    )
    p.hint("The rank is {r}, and the gcd of all the entries is {g}.", r=len(chain), g=form[0, 0])
    p.hints.append(second_divisor("P", P))
    p.working = lambda: smith_steps(P)
    p.answer(S=any_functions(form, judge))


@CHAPTER.topic("Common divisors", "04-common-divisors", factor=False)
def common_divisor(p: Builder) -> None:
    """Two columns of a unimodular matrix, times a divisor. Level 3 works on the left."""
    dice, left = p.dice, p.level == 3
    points = dice.sample(range(-3, 3), p.case(*[(1,), (0, 1, 2), (1, 2)][p.level - 1]))
    R = Matrix.diagonal(with_roots(points[1:]), with_roots(points[:1])) @ dice.unimodular(2, [0])
    stack = dice.unimodular(3, [0, 1, 0, 1, 0][: p.level + 2])[:, :2] @ R
    D, N = stack[:2], stack[2]
    require(is_tidy(stack, 6, zeros=1), stack.degree < 3, D.det().degree > len(points))
    side, name = (LEFT, "L") if left else (RIGHT, "R")

    def judge(given: Matrix) -> Remark:
        if fault := not_polynomial(name, given):
            return fault
        if not given.det():
            return "This matrix is singular, so it cannot divide $D$, which is not."
        if not (stack @ side.turn(given).inv()).is_polynomial:
            return f"It does not divide both $D$ and $N$ on the {side}: a quotient has a fraction."
        if given.det().degree < len(points):
            return "That is a common divisor, but not a greatest one: the quotients share more."
        return None

    p.ask(
        f"Find a greatest common {side} divisor ${name}$ of $D$ and $N$. If they are coprime, any "
        "unimodular matrix will do.",
        {"D": side.turn(D), "N": side.turn(N)},
    )
    p.hint(
        f"Put $D$ and $N$ {'side by side' if left else 'on top of each other'}, and clear one "
        f"{side.cross} by unimodular {side.cross} moves. The two that remain are the divisor."
    )
    largest = Matrix([[*minors(stack, 2).values()]])
    p.hint("The moves keep the gcd of the 2×2 minors. Here minors: {x}.", x=largest)
    p.hint(f"Up to a constant, $det {name} = {{d}}$.", d=gcd(largest.nums[0]))
    result = gcld(D.T, N.T) if left else gcrd(D, N)
    p.working, p.unique = lambda: result.steps, False
    p.answer(**{name: any_functions(result.divisor, judge)})


@CHAPTER.topic("Minimal bases", "05-minimal-bases", factor=False)
def minimal_basis(p: Builder) -> None:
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
    p.hint(
        "Look for constant vectors with $Mv = 0$, then for those of degree 1, and so on, by "
        "comparing coefficients. Keep each that is independent of those you have."
    )
    lowest = min(range(K.shape[1]), key=lambda j: K[:, j].degree)
    p.hint("The columns have the degrees {k}.", k=tuple(sorted(column_degrees(K))))
    p.hint("One column can begin with {top}.", top=K[:2, lowest])
    p.working, p.unique = lambda: result.steps, False
    p.answer(K=any_functions(K, judge))
