"""Smith and Smith-McMillan forms: disguising one, finding it, and judging it by the minors."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import ONE, gcd
from ...core.algebra.rational import RationalFunction
from ...worked.derivation import Derivation, step
from ...worked.forms.minors import determinantal_divisors
from ...worked.forms.smith import smith_form, smith_mcmillan_form
from ...worked.phrase import Phrase
from .answers import first_entry, place
from .dice import Dice, is_tidy

Lines = tuple[int, ...]


def padded_diagonal(shape: tuple[int, int], entries: Sequence[RationalFunction | int]) -> Matrix:
    """A matrix of this shape whose diagonal begins with these entries."""
    return Matrix.diagonal(*entries, Matrix.zeros(*(n - len(entries) for n in shape)))


def disguised(dice: Dice, form: Matrix, left: Sequence[int], right: Sequence[int]) -> Matrix:
    """The form after row moves and column moves of these degrees."""
    rows, columns = form.shape
    return dice.unimodular(rows, left) @ form @ dice.unimodular(columns, right).T


def has_whole_pivot(P: Matrix) -> bool:
    """Whether some entry of least degree divides the others without fractions."""
    return min((p.degree(), abs(p[p.degree()])) for row in P.nums for p in row if p)[1] == 1


def minors(matrix: Matrix, size: int) -> dict[tuple[Lines, Lines], RationalFunction]:
    """The minors of one size, by their rows and columns."""
    choices = product(*(combinations(range(n), size) for n in matrix.shape))
    return {(rows, columns): matrix[rows, columns].det() for rows, columns in choices}


def second_divisor(name: str, P: Matrix) -> Phrase:
    """The hint that gives the gcd of the 2×2 minors."""
    if P.shape == (2, 2):
        return Phrase(f"The only 2×2 minor is $det {name} = {{det}}$.", det=P.det())
    common = gcd(minor.num for minor in minors(P, 2).values())
    return Phrase(f"The gcd of the 2×2 minors of ${name}$ is {{common}}.", common=common)


def _stays_whole(steps: Derivation) -> bool:
    return all(is_tidy(step.state["matrix"], 30) for step in steps)


def _by_minors(P: Matrix) -> Derivation:
    result = determinantal_divisors(P)
    why = "The invariant polynomials go on the diagonal."
    last = step("Write down the Smith form", why, {"S": result.form})
    return Derivation(result.steps.start, (*result.steps, last))


def smith_steps(P: Matrix) -> Derivation:
    """The way to the Smith form: by moves, or by minors if the moves bring in fractions."""
    steps = smith_form(P).steps
    return steps if _stays_whole(steps) else _by_minors(P)


def smith_mcmillan_steps(G: Matrix) -> Derivation:
    """The same for the Smith-McMillan form."""
    result = smith_mcmillan_form(G)
    if _stays_whole(steps := result.steps):
        return steps
    why = "That is the Smith form of $N$. Divide it by $d$, and cancel."
    last = step("Divide by $d$", why, {"M": result.form})
    return Derivation(steps.start, (steps[0], *_by_minors(G.numerator), last))


def _lines(noun: str, lines: Lines) -> str:
    return f"{noun}{'s' * (len(lines) > 1)} {in_words(line + 1 for line in lines)}"


def fault_of_form(form: Matrix) -> Phrase | None:
    """Why a matrix is the Smith-McMillan form of no matrix at all."""
    entries = [form[i, i] for i in range(min(form.shape))]
    if cell := first_entry(form - padded_diagonal(form.shape, entries)):
        return Phrase("The form must be diagonal, and its entry {at} is not 0.", at=place(cell))
    for k, entry in enumerate(entries, 1):
        if entry and entry.num.leading_coefficient() != 1:
            return Phrase("Diagonal entry {k}, {entry}, is not monic. Scale it.", k=k, entry=entry)
        before = entries[max(k - 2, 0)]
        if entry and not (before and (entry / before).is_polynomial):
            return Phrase(
                "Each diagonal entry must be a polynomial multiple of the one before, and "
                "{entry} is not such a multiple of {before}.",
                entry=entry,
                before=before,
            )
    return None


def fault_of_entries(form: Matrix, name: str, given: Matrix) -> Phrase | None:
    """Compare the products of leading diagonal entries with the minors, which they divide."""
    if form.rank() != given.rank():
        return Phrase(
            f"Your form has rank {{rank}}, and ${name}$ has not. Equivalent matrices have the "
            "same rank.",
            rank=form.rank(),
        )
    for k in range(1, form.rank() + 1):
        yours = form[:k, :k].det()
        opening = Phrase(
            "Your first entry is {yours}."
            if k == 1
            else "The product of your first {k} entries is {yours}.",
            k=k,
            yours=yours,
        )
        what = "entry" if k == 1 else f"{k}×{k} minor"
        quotients = {lines: minor / yours for lines, minor in minors(given, k).items()}
        for (rows, columns), quotient in quotients.items():
            if not quotient.is_polynomial:
                return Phrase(
                    f"{{opening}} Every {what} of ${name}$ must be a polynomial multiple of "
                    "that, but the one in {rows} and {columns} is {minor}.",
                    opening=opening,
                    rows=_lines("row", rows),
                    columns=_lines("column", columns),
                    minor=quotient * yours,
                )
        if gcd(quotient.num for quotient in quotients.values()) != ONE:
            return Phrase(
                f"{{opening}} Divide every {what} of ${name}$ by that, and a common factor is "
                "still left. It belongs in entry {k}.",
                opening=opening,
                k=k,
            )
    return None
