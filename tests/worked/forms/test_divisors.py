"""Common divisors, the tests of coprimeness, completion and division."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import matrices, polynomials
from tests.support.worked import worked

P1, P2 = "s(s+2), 0; 0, (s+1)^2", "(s+1)(s+2), s+1; 0, s(s+1)"
COPRIME = "s, 0; 0, s+1", "s+1, 1; 0, s"
LEFT_ONLY = "s(s+2), 0; 0, s+1", "(s+1)(s+2), 1; 0, s"


@st.composite
def families(draw):
    """One to three matrices with a planted common right divisor, which may be singular."""
    m = draw(st.integers(0, 3))
    G = draw(matrices(polynomials(1), m, m))
    return G, [
        draw(matrices(polynomials(1), columns=m, largest=2)) @ G
        for _ in range(draw(st.integers(1, 3)))
    ]


@worked("gcrd")
def test_worked_divisor(given, expect):
    result = ml.gcrd(given["P1"], given["P2"])
    assert ml.is_unimodular(
        result.divisor @ ml.Matrix(expect["divisor_up_to_left_unimodular"]).inv()
    )
    assert result.checks


def test_the_divisors_in_antsaklis():
    right = ml.gcrd(P1, P2)
    assert right.quotients == COPRIME
    assert right.zeros == [-1, -2]
    assert right.transform @ ml.Matrix.vstack(P1, P2) == "s+2, 0; 0, s+1; 0, 0; 0, 0"
    for smaller in ("1, 0; 0, s+1", "s+2, 0; 0, 1"):
        assert all(ml.right_divide(P, smaller).remainder.is_zero for P in (P1, P2, right.divisor))
    assert ml.gcld(P1, P2).divisor == "1, 0; 0, s+1"
    assert ml.gcrd(*LEFT_ONLY).divisor == "s+2, 0; 0, 1"
    assert ml.gcld(*LEFT_ONLY).coprime
    assert ml.gcrd("s^2+s+1, s+1", "s^2, 0; 0, s^3").divisor == "1, 1; 0, s^2"
    assert ml.gcrd("(s+1)(s+2)", "s+2").bezout == (0, 1)


def test_coprime_matrices_may_have_the_same_determinant():
    result = ml.coprimeness(*COPRIME)
    assert ml.Matrix(COPRIME[0]).det() == ml.Matrix(COPRIME[1]).det()
    assert [test.holds for test in result.tests] == [True] * 5
    assert "At 0 it stays 2. At -1 it stays 2." in result.tests[3].step.reason
    assert result.checks


@given(families())
def test_a_planted_divisor_divides_the_greatest(planted):
    G, family = planted
    right, left = ml.gcrd(*family), ml.gcld(*(P.T for P in family))
    assert right.checks and left.checks
    assert left.divisor == right.divisor.T
    if G.det():
        assert (right.divisor @ G.inv()).is_polynomial
    assert repr(right) and repr(left.steps)


@given(families(), st.sampled_from(["left", "right"]))
def test_the_five_tests_agree_and_the_directions_are_killed(planted, side):
    turn = (lambda M: M) if side == "right" else (lambda M: M.T)
    result = ml.coprimeness(*map(turn, planted[1]), side=side)
    assert result.checks and repr(result) and repr(result.steps)
    stack = ml.Matrix.vstack(*planted[1])
    assert (stack @ turn(result.kernel)).is_zero

    def at(M, point):
        return sum(M.coefficient(k).to_numpy() * point**k for k in range(8))

    for drop in result.drops:
        for point in drop.points:
            directions = at(turn(drop.directions), point)
            assert np.allclose(at(stack, point) @ directions, 0, atol=1e-6)
            assert np.linalg.matrix_rank(directions) == stack.shape[1] - drop.rank
            assert np.linalg.matrix_rank(at(stack, point), 1e-7) == drop.rank


def test_directions_at_complex_and_repeated_roots():
    (drop,) = ml.coprimeness("s, 1; -1, s", "s^2+1, 0").drops
    assert (drop.points, drop.rank, drop.directions) == ("s^2+1", 1, "s; 1")
    (drop,) = ml.coprimeness("z^2-2, 0; 0, (z^2-2)^2").drops
    assert (drop.points.variable, drop.rank, drop.directions) == ("z", 0, "1, 0; 0, 1")


def test_a_wrong_divisor_fails_its_checks():
    assert not replace(ml.gcrd(P1, P2), divisor=ml.Matrix("s+2, 0; 0, 1")).checks


@given(matrices(polynomials()))
def test_a_completion_exists_when_the_smith_form_is_all_ones(P):
    result = ml.unimodular_completion(P)
    assert result.solvable == (ml.smith_form(P).form == ml.Matrix.identity(*P.shape))
    assert result.checks and result.reason and repr(result.steps)


def test_an_impossible_completion_names_the_point():
    assert "dependent at -1" in ml.unimodular_completion("s+1; s^2-1").reason
    assert "dependent everywhere" in ml.unimodular_completion("s, s; 1, 1; 0, 0").reason


@given(matrices(polynomials(3), columns=2), matrices(polynomials(), 2, 2))
def test_division(P, D):
    assume(D.det())
    right, left = ml.right_divide(P, D), ml.left_divide(P.T, D.T)
    assert right.quotient @ D + right.remainder == P
    assert (right.remainder @ D.inv()).degree < 0
    assert (right.quotient, right.remainder) == (left.quotient.T, left.remainder.T)
    assert right.checks and left.checks and repr(left) and repr(right.steps)


def test_division_by_a_pencil_is_evaluation():
    A, unit = ml.Matrix("1, 2; 3, 4"), ml.Matrix.identity(2)
    Q = ml.Matrix("0, 1; 5, 0")
    assert ml.right_divide(Q * "s^2", unit * "s" - A).remainder == Q @ A @ A
    assert ml.left_divide(Q * "s^2", unit * "s" - A).remainder == A @ A @ Q
    assert ml.right_divide("s^2", "s+1").quotient == "s-1"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (ml.gcrd, "at least one"),
        (lambda: ml.gcrd("s, 1", "s"), "P2: it has 1 column and P1 has 2"),
        (lambda: ml.gcld("s; 1", "s"), "P2: it has 1 row and P1 has 2"),
        (lambda: ml.gcrd("s", "1/s"), "P2, row 1, column 1"),
        (lambda: ml.gcrd("s", "z"), "cannot be mixed"),
        (lambda: ml.coprimeness("s", side="top"), "side"),
        (lambda: ml.right_divide("s, 1", "s, s; 1, 1"), "D: its determinant is zero"),
        (lambda: ml.left_divide("s, 1", "s, 0; 0, 1"), "P: it has 1 row but needs 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ml.InputError, match=message):
        call()
