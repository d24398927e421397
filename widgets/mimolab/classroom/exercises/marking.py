"""How each part of an answer is marked: its blank, a right value, and a judge."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ...core.algebra import polynomial
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...worked.phrase import Phrase
from .answers import (
    YES_OR_NO,
    Blank,
    agrees,
    first_entry,
    matrix_blank,
    option_blank,
    place,
    read_counts,
    read_reals,
    read_roots,
    span_blank,
)

Remark = Phrase | str | None
"""What is wrong, or None. Text is the template of a phrase."""

Real = Fraction | float


class AnswerKey(NamedTuple):
    """A blank, a right `value`, and a `judge`. With none, the parts are judged jointly."""

    blank: Blank
    value: Any
    judge: Callable[[Any], Remark] | None = None


def tidied(value: Any) -> Real:
    """A number as a fraction, if it is a simple one.

    >>> tidied(0.1 + 0.2), round(tidied(2**0.5), 3)
    (Fraction(3, 10), 1.414)
    """
    simple = Fraction(float(value)).limit_denominator(2000)
    return simple if abs(simple - float(value)) < 1e-12 else float(value)


def of_reals(rows: Sequence[Sequence[Any]]) -> Matrix:
    """A matrix of numbers, which is marked as rounded unless all are simple fractions."""
    entries = [tidied(x) for row in rows for x in row]
    exact = not any(isinstance(x, float) for x in entries)
    return Matrix.of_numbers(len(rows), len(rows[0]), map(polynomial.number, entries), exact)


def number(value: Any, advice: str) -> AnswerKey:
    """One real number."""
    right = float(value)

    def judge(given: float) -> Remark:
        if agrees(given, right):
            return None
        if agrees(-given, right):
            return f"Its sign is wrong. {advice}"
        if math.isclose(given, right, rel_tol=0.02):
            return "That is close. Give it exactly, or to three significant figures."
        return advice

    blank = Blank(lambda source: read_reals(source, 1)[0], sample="a number")
    return AnswerKey(blank, tidied(value), judge)


def count(value: int, advice: str) -> AnswerKey:
    """A whole number, for which nothing is close."""
    blank = Blank(lambda source: read_reals(source, 1)[0], sample="a whole number")
    return AnswerKey(blank, value, lambda given: None if given == value else advice)


def counts(values: Sequence[int], advice: str) -> AnswerKey:
    """Whole numbers in a given order."""

    def judge(given: tuple[int, ...]) -> Remark:
        if len(given) != len(values):
            return f"There must be {len(values)} numbers here, in the order of the question."
        wrong = [i for i, value in enumerate(values) if given[i] != value]
        return f"Number {wrong[0] + 1} is not right. {advice}" if wrong else None

    return AnswerKey(
        Blank(read_counts, sample=f"{len(values)} whole numbers"), tuple(values), judge
    )


def option(options: tuple[str, ...], right: int, advice: str) -> AnswerKey:
    """One of several statements."""
    value = options[right]
    return AnswerKey(option_blank(options), value, lambda given: None if given == value else advice)


def yes_or_no(truth: object, advice: str) -> AnswerKey:
    """The answer to a closed question."""
    return option(YES_OR_NO, 0 if truth else 1, advice)


def roots(value: Roots, advice: str) -> AnswerKey:
    """A list of roots, in any order and with their repeats."""

    def judge(given: Roots) -> Remark:
        left = list(value)
        for z in given:
            same = [w for w in left if agrees(z.real, w.real) and agrees(z.imag, w.imag)]
            if not same:
                stray = z if z.imag else tidied(z.real)
                text = "${z}$ does not belong in the list, or not so often. " + advice
                return Phrase(text, z=stray)
            left.remove(same[0])
        return f"The list is not complete. {advice}" if left else None

    read = partial(read_roots, variable=value.variable)
    return AnswerKey(Blank(read, sample="such as -7, 8, or none"), value, judge)


def _agreements(given: Matrix, right: Matrix) -> list[bool]:
    """Whether each number of a matrix agrees with the right one."""
    pairs = zip(given.numbers, right.numbers, strict=True)
    return [agrees(float(a), float(b)) for a, b in pairs]


def numbers(value: Matrix, advice: str) -> AnswerKey:
    """The only matrix of numbers that is right."""

    def judge(given: Matrix) -> Remark:
        if all(found := _agreements(given, value)):
            return None
        if all(_agreements(-given, value)):
            return f"Its sign is wrong. {advice}"
        return f"Entry {place(divmod(found.index(False), value.shape[1]))} is not right. {advice}"

    return AnswerKey(matrix_blank(value.shape, numeric=True), value, judge)


def functions(value: Matrix, advice: str) -> AnswerKey:
    """The only matrix of polynomials or rational functions that is right."""

    def judge(given: Matrix) -> Remark:
        cell = first_entry(given - value)
        return cell and f"Entry {place(cell)} is not right. " * (value.shape != (1, 1)) + advice

    return any_functions(value, judge, value.variable)


def any_numbers(value: Matrix, judge: Callable[[Matrix], Remark] | None = None) -> AnswerKey:
    """A matrix of numbers that is judged by what it does. `value` may be given in decimals."""

    def lenient(given: Matrix) -> Remark:
        return None if judge is None or all(_agreements(given, value)) else judge(given)

    return AnswerKey(matrix_blank(value.shape, numeric=True), value, lenient)


def any_functions(
    value: Matrix, judge: Callable[[Matrix], Remark] | None = None, variable: str = "s"
) -> AnswerKey:
    """A matrix of polynomials or rational functions that is judged by what it does."""
    return AnswerKey(matrix_blank(value.shape, variable=variable), value, judge)


def vector(value: Matrix, judge: Callable[[tuple[float, ...]], Remark] | None = None) -> AnswerKey:
    """A column of two numbers, typed on one line."""
    return AnswerKey(Blank(partial(read_reals, count=2), sample="two numbers"), value, judge)


def direction(value: Matrix, advice: str) -> AnswerKey:
    """A vector of two numbers, of any length and either sign."""
    x, y = map(float, value.numbers)

    def judge(given: tuple[float, ...]) -> Remark:
        if not (scale := max(map(abs, given))):
            return "The zero vector has no direction."
        a, b = (entry / scale for entry in given)
        return None if abs(a * y - b * x) < 0.01 * math.hypot(a, b) * math.hypot(x, y) else advice

    return vector(value, judge)


def span(basis: Matrix, room: int, advice: str) -> AnswerKey:
    """Any columns that span a subspace. The blank has `room` columns."""

    def judge(given: Matrix) -> Remark:
        for j in range(given.shape[1]):
            if given[:, j] not in Subspace(basis):
                return f"Column {j + 1} is not in the subspace. {advice}"
        return None if given.rank() == basis.rank() else "A direction of the subspace is missing."

    return AnswerKey(span_blank(basis.shape[0], room), basis, judge)
