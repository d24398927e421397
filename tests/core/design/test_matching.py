"""The Diophantine equation and model matching, on problems whose solution is planted."""

import pytest

from mimolab import Matrix, Roots
from mimolab.core.design import matching
from mimolab.core.systems.poles_zeros import degree_of, poles_of
from tests.support.awkward import every_matrix, every_model, some_matrix


@every_matrix
def test_two_solutions_differ_by_polynomial_multiples_of_the_kernel(P):
    planted = some_matrix(2, P.shape[0]) * f"{P.variable}^2" + some_matrix(2, P.shape[0], 1)
    _, found = matching.diophantine(P[:1], P[1:], planted @ P)
    for solved in (found.first, found.least):
        assert solved.is_polynomial and solved @ P == planted @ P
        assert found.Z.solve_left(planted - solved).is_polynomial


@pytest.mark.parametrize("problem", [("s(s+1)", "s+1", "s+2"), ("s, 0", "1, 0", "0, 1"), (0, 0, 1)])
def test_there_is_none_unless_the_common_divisor_divides_the_target(problem):
    assert matching.diophantine(*map(Matrix, problem))[1] is None


@every_model
def test_a_planted_compensator_is_no_smaller_than_the_least_and_has_the_fixed_poles(X):
    T1, letter = X.transfer_matrix(), X.variable
    planted = some_matrix(X.shape[1], 2) / f"{letter} - 3" + some_matrix(X.shape[1], 2, 1)
    found = matching.match(T1, T1 @ planted)
    R, P = found.least
    least, stable = R @ P.inv(), matching.stabilised(found, letter)
    assert found.is_proper and least.is_proper and stable.is_proper
    assert T1 @ least == T1 @ stable == T1 @ planted and degree_of(least) <= degree_of(planted)
    fixed = matching.fixed_poles(found, letter)
    assert not fixed.without(poles_of(planted)) and poles_of(stable).unstable == fixed.unstable


@pytest.mark.parametrize(
    ("T1", "T2", "gap"),
    [
        ("1/s^3", "1/(s+1)", 2),
        ("1/s, 1/s; 1/s, 1/s + 1/s^2", "0; 1/s", 1),
        ("1/s; 1/s", "1; 2", None),
    ],
)
def test_a_model_that_is_quicker_than_the_plant_cannot_be_matched(T1, T2, gap):
    T1, T2 = Matrix(T1), Matrix(T2)
    found, row = matching.obstacle(T1, T2)
    assert found == gap and not matching.match(T1, T2).is_proper
    assert (row @ T2).degree - (row @ T1).degree == (gap or float("inf"))
    assert matching.match(T1, T2 / f"s^{gap or 9}").is_proper == bool(gap)


def test_the_zeros_of_a_wide_plant_are_poles_of_each_inverse():
    found = matching.match(Matrix("(s^2-2)/(s+1)^2, (s^2-2)/s^3, (s^2-2)/s^2"), Matrix(1))
    assert matching.fixed_poles(found, "s") == Roots("s^2 - 2")
