"""The Popov form: the one canonical matrix among the reduced ones."""

from __future__ import annotations

from ...core.algebra.errors import one_of
from ...core.algebra.matrix import MatrixLike
from ...core.forms.tableau import LINES, Line
from .goals import POPOV
from .reduction import Reduction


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
