"""Reductions on one side: the reduced, echelon, Hermite and Popov forms, and their result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from ...core.algebra.errors import counted, one_of
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms import divisors, reduced
from ...core.forms.tableau import LINES, Line, Reduced
from ...interchange.requirements import any_matrix
from ..derivation import Check, Result, Step, check
from ..phrase import Phrase
from .goals import HERMITE, POPOV, REDUCED, RREF, Goal, goal_named
from .steps import steps_of


def is_unimodular(P: MatrixLike) -> bool:
    """Whether a matrix is square and polynomial, with a nonzero constant determinant.

    >>> is_unimodular("1, s^9; 0, 2"), is_unimodular("s, 0; 0, 1")
    (True, False)
    """
    return divisors.is_unimodular(any_matrix(P))


class _Transform:
    """A field that, unless it was given, is read off the moves when first asked for."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: Reduction | None, owner: type) -> Matrix:
        if result is None:
            return None  # type: ignore[return-value]  # The default that `dataclass` asks for.
        if vars(result)[self.name] is None:
            vars(result)[self.name] = result._working.end[self.name]
        matrix: Matrix = vars(result)[self.name]
        return matrix

    def __set__(self, result: Reduction, value: Matrix | None) -> None:
        vars(result)[self.name] = value


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Reduction(Result):
    """A `matrix` brought to a `form`, with `left @ matrix @ right == form`."""

    matrix: Matrix
    form: Matrix
    left: _Transform = _Transform()
    right: _Transform = _Transform()
    goal: Goal
    _moves: Reduced | None  # None if the form was found without them.

    @classmethod
    def of(cls, moves: Reduced) -> Self:
        """The result that some moves end in."""
        goal = goal_named(moves.goal, moves.side)
        return cls(matrix=moves.matrix, form=moves.form, goal=goal, _moves=moves)

    @classmethod
    def reach(cls, source: MatrixLike, goal: Goal) -> Self:
        """Read a matrix, and run a goal's algorithm on it."""
        return cls.of(goal.reach(goal.read(source)))

    @cached_property
    def _working(self) -> Reduced:
        return self._moves or self.goal.reach(self.matrix.numerator)

    @property
    def rank(self) -> int:
        """The rank over the rational functions: the number of lines that did not become zero."""
        lines = self.form if self.goal.sides[0] == "row" else self.form.T
        return sum(map(any, lines.nums))

    @property
    def _transforms(self) -> dict[str, Matrix]:
        named = {"row": ("U", self.left), "column": ("V", self.right)}
        return dict(named[side] for side in self.goal.sides)

    @property
    def shown(self) -> Mapping[str, object]:
        return {self.goal.symbol: self.form} | (self._transforms if self._moves else {})

    @property
    def verdict(self) -> Phrase:
        count = len(self._working.moves)
        return Phrase(
            "The {form} takes {steps}. The rank is {rank}."
            if count
            else "The matrix is in {form} already. The rank is {rank}.",
            form=self.goal.title,
            steps=counted(count, "step"),
            rank=self.rank,
        )

    def _steps(self) -> Iterable[Step]:
        return steps_of(self._working)

    def _transform_checks(self) -> Iterator[Check]:
        transforms, given = self._transforms, "P" if self.matrix.is_polynomial else "G"
        product = "U·" * ("U" in transforms) + given + "·V" * ("V" in transforms)
        unused = [T for name, T in (("U", self.left), ("V", self.right)) if name not in transforms]
        holds = self.left @ self.matrix @ self.right == self.form
        holds = holds and all(Matrix.identity(T.shape[0]) == T for T in unused)
        yield check(holds, f"${product} = {self.goal.symbol}$")
        for name, transform in transforms.items():
            det = transform.det()
            if self.goal.over_field:
                yield check(det, f"${name}$ is invertible: $det {name} = {{det}}$", det=det)
            else:
                holds = transform.is_polynomial and det.degree == 0
                yield check(holds, f"${name}$ is unimodular: $det {name} = {{det}}$", det=det)

    def _checks(self) -> Iterator[Check]:
        yield from self._transform_checks()
        goal = self.goal
        yield check(
            goal.is_met(self.form) and self.form.rank() == self.rank,
            f"${goal.symbol}$ meets the definition of the {goal.title}, and has rank {{rank}}",
            rank=self.rank,
        )


def row_degrees(M: MatrixLike) -> tuple[int | float, ...]:
    """The highest degree in each row; minus infinity for a zero row.

    >>> row_degrees("s^2, s^100+1; 0, 1/s")
    (100, -1)
    """
    return reduced.row_degrees(any_matrix(M))


def column_degrees(M: MatrixLike) -> tuple[int | float, ...]:
    """The highest degree in each column; minus infinity for a zero column."""
    return reduced.column_degrees(any_matrix(M))


def leading_coefficients(M: MatrixLike, side: Line = "row") -> Matrix:
    """The coefficients of the highest power in each row (or column), as a constant matrix.

    >>> leading_coefficients("s+1, 3s^2+2; s, 1")
    Matrix("0, 3; 1, 0")
    """
    one_of(side, LINES, "side")
    return reduced.leading_coefficients(any_matrix(M), side)


def row_reduce(P: MatrixLike) -> Reduction:
    """Lower the row degrees until the nonzero rows have independent leading coefficients.

    The form is not unique, but its row degrees are, up to order. Dependent rows end as zero rows.

    >>> result = row_reduce("s^2, s^100+1; 0, s")
    >>> result.form, len(result.steps)
    (Matrix("s^2, 1; 0, s"), 1)
    """
    return Reduction.reach(P, REDUCED["row"])


def column_reduce(P: MatrixLike) -> Reduction:
    """Lower the column degrees until the nonzero columns have independent leading coefficients."""
    return Reduction.reach(P, REDUCED["column"])


def is_row_reduced(P: MatrixLike) -> bool:
    """Whether the nonzero rows of a polynomial matrix have independent leading coefficients."""
    return REDUCED["row"].is_met(P)


def is_column_reduced(P: MatrixLike) -> bool:
    """Whether the nonzero columns of a polynomial matrix have independent leading coefficients."""
    return REDUCED["column"].is_met(P)


def rref(M: MatrixLike) -> Reduction:
    """The reduced row echelon form, over the rational functions.

    Rows may be divided by polynomials here, so `left` is invertible but need not be unimodular.

    >>> result = rref("s, s^2, 1; 1, s, 0")
    >>> result.form
    Matrix("1, s, 0; 0, 0, 1")
    >>> result.left @ result.matrix == result.form
    True
    """
    return Reduction.reach(M, RREF)


def hermite_form(P: MatrixLike, side: Line = "row") -> Reduction:
    """The Hermite form of a polynomial matrix, by unimodular row (or column) operations.

    By rows it is an upper staircase, with zero rows last. Each pivot is monic, and has a higher
    degree than the entries above it. The column form is the transpose of that.

    >>> result = hermite_form("s, 1; s^2, s+2")
    >>> result.form
    Matrix("s, 0; 0, 1")
    >>> result.left @ result.matrix == result.form
    True
    """
    one_of(side, LINES, "side")
    return Reduction.reach(P, HERMITE[side])


def is_rref(M: MatrixLike) -> bool:
    """Whether a matrix is in reduced row echelon form."""
    return RREF.is_met(M)


def is_hermite_form(P: MatrixLike, side: Line = "row") -> bool:
    """Whether a matrix is in Hermite form."""
    one_of(side, LINES, "side")
    return HERMITE[side].is_met(P)


def popov_form(P: MatrixLike, side: Line = "row") -> Reduction:
    """The Popov form of a polynomial matrix, by unimodular row (or column) operations.

    The pivot of a row is its rightmost entry of highest degree. In the row form each pivot is
    monic and has a higher degree than the rest of its column, the pivots move right from row to
    row, and zero rows come last. The column form is the transpose of that.

    >>> result = popov_form("s^2, s^3+1; 1, 2s")
    >>> result.form
    Matrix("s^2, 2; 1/2, s")
    >>> result.left @ result.matrix == result.form
    True
    """
    one_of(side, LINES, "side")
    return Reduction.reach(P, POPOV[side])


def is_popov_form(P: MatrixLike, side: Line = "row") -> bool:
    """Whether a matrix is in Popov form."""
    one_of(side, LINES, "side")
    return POPOV[side].is_met(P)
