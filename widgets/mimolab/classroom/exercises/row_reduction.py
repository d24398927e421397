"""Exercises in row reduction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...worked.forms.goals import REDUCED
from ...worked.forms.reduction import is_row_reduced, leading_coefficients, row_degrees, row_reduce
from ...worked.phrase import Phrase
from .answers import matrix_blank, not_polynomial
from .base import Blank, Exercise, Given, Worked
from .dice import Dice, is_tidy

# The number of columns, the row degrees of the answer, and how many degrees the disguise adds.
_PLANS: dict[int, list[tuple[int, tuple[int, ...], int]]] = {
    1: [(2, (1, 1), 1), (2, (0, 1), 1), (2, (1, 0), 1)],
    2: [(2, (1, 1), 3), (3, (1, 1), 3), (3, (0, 1), 3), (2, (1, 0), 3)],
    3: [(3, (1, 1, 1), 3), (3, (1, 0, 1), 3), (3, (1, 1, -1), 3)],
}


class RowReduction(Exercise):
    """A row-reduced matrix, multiplied by a unimodular one."""

    kind, title, unique = "row_reduction", "Row reduction", False
    lesson = "01-row-reduction"
    factor = False

    def _draw(self, dice: Dice) -> Given | None:
        columns, degrees, excess = dice.pick(_PLANS[self.level])
        R = dice.polynomials(columns, degrees, (0, 0, 1, 1, -1, 2, -2, 3)).T
        rank = sum(degree >= 0 for degree in degrees)
        if row_degrees(R[:rank]) != degrees[:rank] or not is_row_reduced(R):
            return None
        P = dice.unimodular(len(degrees), [(1,), (1, 1), (1, 0, 1, 0)][self.level - 1]) @ R
        if not is_tidy(P, 6, zeros=self.level - 1) or P.degree > 3 or P.rank() != rank:
            return None
        raised = sum(row_degrees(P)) - sum(degrees[:rank])
        return {"P": P} if excess <= raised <= excess + 1 else None

    @property
    def question(self) -> Phrase:
        return Phrase("Find a row-reduced matrix $R = U·P$, where $U$ is unimodular.")

    @property
    def blanks(self) -> Mapping[str, Blank]:
        return {"R": matrix_blank(self.given["P"].shape)}

    def _fault(self, R: Matrix) -> Phrase | None:
        if fault := not_polynomial("R", R):
            return fault
        basis = _nonzero_rows(self.solution.answer["R"])
        rank = basis.shape[0]
        for i in range(R.shape[0]):
            spanned = Matrix.vstack(basis, R[i]).rank() == rank
            if not spanned or not basis.T.solve(R[i].T).is_polynomial:
                return Phrase(
                    "Row {i} of $R$ is not a combination of the rows of $P$ with polynomial "
                    "weights. Look for a slip in the move that made it, or for a division.",
                    i=i + 1,
                )
        if R.rank() < rank:
            return Phrase(
                "$R$ has rank {found} and $P$ has rank {rank}, but no move changes the rank.",
                found=R.rank(),
                rank=rank,
            )
        if obstacle := REDUCED["row"].obstacle(R):
            return Phrase("$R$ is not row reduced yet. {why}", why=obstacle.why)
        if (det := basis.T.solve(_nonzero_rows(R).T).det()).degree:
            return Phrase(
                "$R$ is row reduced, but no unimodular $U$ gives it: the factor {det} has crept "
                "in. A row may be multiplied only by a number.",
                det=det / det.num.leading_coefficient(),
            )
        return None

    def _hints(self) -> Iterator[Phrase]:
        P, steps = self.given["P"], self.solution.steps
        yield Phrase(
            "Find the degree of each row, and collect the coefficients of that power in the "
            "matrix $L$. A dependence among the rows of $L$ lets you lower a degree."
        )
        yield Phrase(
            "The row degrees are {degrees}, and $L = {L}$.",
            degrees=in_words(row_degrees(P)),
            L=leading_coefficients(P),
        )
        ends = _nonzero_rows(self.solution.answer["R"])
        yield Phrase(
            "Begin with {move}. At the end, the degrees of the nonzero rows add up to {total}.",
            move=steps[0].move.phrase,
            total=sum(row_degrees(ends)),
        )

    def _solve(self) -> Worked:
        result = row_reduce(self.given["P"])
        return result.steps, {"R": result.form}


def _nonzero_rows(matrix: Matrix) -> Matrix:
    return matrix[[i for i, row in enumerate(matrix.nums) if any(row)]]
