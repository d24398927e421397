"""Every reduction, against its definition and against SymPy."""

import random
from dataclasses import replace
from functools import partial
from itertools import pairwise

import pytest
from hypothesis import given

import mimolab as ml
from mimolab.core.algebra.polynomial import height
from mimolab.worked.forms.moves import Scale, Swap
from tests.support import reference
from tests.support.strategies import (
    matrices,
    polynomial_matrices,
    rational_entries,
    unimodular_matrices,
)
from tests.support.worked import worked

FORMS = {
    "rref": (ml.rref, ml.is_rref),
    "row reduced": (ml.row_reduce, ml.is_row_reduced),
    "column reduced": (ml.column_reduce, ml.is_column_reduced),
    "smith": (ml.smith_form, ml.is_smith_form),
} | {
    f"{side} {name}": (partial(reduce, side=side), partial(test, side=side))
    for side in ("row", "column")
    for name, reduce, test in [
        ("hermite", ml.hermite_form, ml.is_hermite_form),
        ("popov", ml.popov_form, ml.is_popov_form),
    ]
}
every_form = pytest.mark.parametrize(("reduce", "is_met"), FORMS.values(), ids=FORMS)


def replayed(move, matrix):
    """The effect of a recorded move, made afresh with an elementary matrix."""
    M = matrix if move.side == "row" else matrix.T
    E = ml.Matrix.identity(M.shape[0]).tolist()
    if isinstance(move, Swap):
        E[move.target], E[move.other] = E[move.other], E[move.target]
    else:
        for k, c in [(move.target, move.factor)] if isinstance(move, Scale) else move.terms:
            E[move.target][k] = c
    return E @ M if move.side == "row" else (E @ M).T


@every_form
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (1, 1), (2, 3)], ids=str)
def test_empty_and_zero_matrices_need_no_steps(reduce, is_met, shape):
    result = reduce(ml.Matrix.zeros(*shape))
    assert result.form.shape == shape and result.rank == 0 and not result.steps
    assert result.checks and is_met(result.form)


@every_form
@given(P=polynomial_matrices)
def test_the_recorded_moves_lead_to_the_form(reduce, is_met, P):
    result, M = reduce(P), P
    for step in result.steps:
        before, M = M, replayed(step.move, M)
        assert M == step.state["matrix"] != before
        assert step.state["left"] @ P @ step.state["right"] == M
        assert step.reason.endswith(".") and "{" not in step.reason
        assert all(i < P.shape[0] and j < P.shape[1] for i, j in step.highlight)
    assert result.form == M and is_met(M) and result.checks
    assert is_met(P) == (not result.steps) and not reduce(M).steps
    assert result.rank == P.rank()


@worked("row_reduce", "core")
def test_published_row_degrees(given, expect):
    result = ml.row_reduce(given["P"])
    assert sorted(ml.row_degrees(result.form)) == expect["sorted_row_degrees"] and result.checks


@pytest.mark.parametrize(
    ("is_met", "near_miss"),
    [
        (ml.is_rref, "1, s; 0, 1"),
        (ml.is_rref, "0, 0; 1, 0"),
        (ml.is_rref, "s, 0"),
        (ml.is_row_reduced, "s, s^2; 1, s+1"),
        (ml.is_column_reduced, "s, s+1; 1, 2"),
        (ml.is_hermite_form, "1, s; 0, s+1"),
        (ml.is_hermite_form, "2s"),
        (ml.is_popov_form, "0, s; s, 0"),
        (ml.is_popov_form, "s, 0; s, s^2"),
        (ml.is_smith_form, "s, 0; 0, s+1"),
        (ml.is_smith_form, "0, 0; 0, 1"),
        (ml.is_smith_form, "-1"),
        (ml.is_smith_form, "1/s"),
        (ml.is_unimodular, "s, 0; 0, 1/s"),
        (ml.is_unimodular, "1, 0"),
        (ml.is_unimodular, "0"),
    ],
)
def test_near_misses_are_not_accepted(is_met, near_miss):
    assert not is_met(near_miss)


@worked("smith", "core")
def test_published_invariant_polynomials(given, expect):
    for route in (ml.smith_form, ml.determinantal_divisors):
        result = route(given["P"])
        assert list(result.invariant_polynomials) == expect["invariant_polynomials"]
        assert result.checks


@given(unimodular_matrices(4), unimodular_matrices(5))
def test_a_disguised_smith_form_is_recovered(U, V):
    S = ml.Matrix.diagonal(1, "s", "s^2(s^2+2)", [[0, 0]])
    result = ml.smith_form(U @ S @ V)
    assert result.form == S and result.checks


def test_a_check_fails_on_a_wrong_result():
    result = ml.smith_form("s, 0; 0, s+1")
    assert not replace(result, form=result.matrix).checks
    assert not replace(result, left=result.left * "s", right=result.right / "s").checks


@worked("smith_mcmillan", "core")
def test_published_smith_mcmillan_forms(given, expect):
    result = ml.smith_mcmillan_form(given["G"])
    assert list(result.diagonal) == expect["diagonal"] and result.checks
    assert result.poles == ml.poles(given["G"]) == expect["poles"]
    assert result.zeros == ml.zeros(given["G"]) == expect["zeros"]


@given(matrices(rational_entries))
def test_smith_mcmillan_poles_are_those_of_the_minors(G):
    result = ml.smith_mcmillan_form(G)
    assert result.left @ G @ result.right == result.form and result.checks
    assert result.poles.to_sympy() == reference.pole_polynomial(G)
    assert all((b / a).is_polynomial for a, b in pairwise(result.diagonal))
    assert result.poles == ml.poles(G) and result.zeros == ml.zeros(G)


@pytest.mark.parametrize(
    ("G", "degree"), [("s^2", 2), ("s, s; s, s", 1), ("s + 1/s", 2), ("1, s; 0, 1", 1), ("7", 0)]
)
def test_the_mcmillan_degree_counts_poles_at_infinity(G, degree):
    assert ml.mcmillan_degree(G) == degree


def test_small_matrices_get_the_moves_of_a_teacher():
    assert [str(step.move) for step in ml.smith_form("s, 0; 0, s+1").steps][:2] == [
        "R_1 ← R_1 + R_2",
        "C_2 ← C_2 − C_1",
    ]
    assert [str(step.move) for step in ml.row_reduce("z^2, z^100+1; 0, z").steps] == [
        "R_1 ← R_1 − z^99 R_2"
    ]


def test_a_monic_pivot_is_preferred():
    result = ml.smith_form("2s+4, 3s+3; s+2, s+2")
    assert "pivot s + 2" in result.steps[0].reason


def test_coefficients_stay_modest_when_many_lines_are_dependent():
    draw = random.Random(1).randint
    P = [["+".join(f"({draw(-5, 5)})s^{k}" for k in range(4)) for _ in range(8)] for _ in range(4)]
    result = ml.column_reduce(P)
    assert result.checks and max(height(p) for row in result.right.nums for p in row) < 20_000


def test_a_rational_matrix_is_sent_to_the_right_form():
    with pytest.raises(ml.InputError, match=r"Row 1, column 2.*smith_mcmillan_form"):
        ml.smith_form("1, 1/s")
    with pytest.raises(ml.InputError, match=r"side.*row, column"):
        ml.hermite_form("s", side="left")
