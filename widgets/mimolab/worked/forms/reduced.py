"""Row and column degrees, leading coefficients, and the reduction that makes them independent."""

from __future__ import annotations

from ...core.algebra.errors import one_of
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms import reduced
from ...core.forms.tableau import LINES, Line
from ...interchange.requirements import any_matrix
from .goals import REDUCED
from .reduction import Reduction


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
