"""Echelon forms: the reduced row echelon form over the field, Hermite's over the polynomials."""

from __future__ import annotations

from ...core.algebra.errors import one_of
from ...core.algebra.matrix import MatrixLike
from ...core.forms.tableau import LINES, Line
from .goals import HERMITE, RREF
from .reduction import Reduction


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
