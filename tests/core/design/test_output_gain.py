"""Constant output feedback, confirmed on the closed loop."""

import pytest

from mimolab import Matrix, Roots, StateSpace
from mimolab.core.design.output_gain import capacity, default_gain, find_gain, linear_gain, solution
from mimolab.core.systems.realization import minimal_model
from tests.support.awkward import every_model, some_matrix, some_poles


def modes(X, H):
    direct = Matrix.identity(X.shape[1]) + H @ X.D
    return Roots((X.A - X.B @ direct.solve(H @ X.C)).charpoly())


@pytest.mark.parametrize("feedthrough", [0, 1])
@pytest.mark.parametrize(("m", "p"), [(1, 3), (3, 1), (2, 2), (3, 2), (2, 3)])
def test_two_stages_place_m_plus_p_minus_one_poles_exactly(m, p, feedthrough):
    shapes = (5, 5), (5, m), (p, 5), (p, m)
    A, B, C, D = (some_matrix(*shape, seed) for seed, shape in enumerate(shapes))
    X = StateSpace(A, B, C, D * feedthrough)
    assert capacity(X) == m + p - 1
    wanted = some_poles(m + p - 1)
    assert not wanted.without(modes(X, linear_gain(X, wanted.poly).H))


@every_model
def test_a_default_gain_places_stable_poles_and_spoils_no_stable_plant(X):
    X = minimal_model(X)
    wanted, gain = default_gain(X)
    found = Roots(modes(X, gain.H), X.variable)
    assert wanted.is_stable and not wanted.without(found)
    assert found.is_stable or not X.eigenvalues.is_stable


def test_newtons_method_takes_a_polynomial_that_does_not_split():
    X = StateSpace("0, 1, 0; 0, 0, 1; 0, 0, 0", "1, 0; 0, 0; 0, 1", "1, 0, 0; 0, 1, 0")
    wanted = Roots("s^3 + 2s^2 + 3s + 1")
    gain = find_gain(X, wanted)
    assert not gain.stages and modes(X, gain.H) == wanted


@pytest.mark.parametrize(("G", "poles"), [("1/s^2", [-1, -2]), ("(s+1)/(s^2+1)", [-1])])
def test_a_single_loop_has_only_the_poles_on_its_locus(G, poles):
    assert find_gain(minimal_model(Matrix(G)), Roots(poles)) is None


def test_rows_are_solved_for_only_within_the_row_space():
    M = Matrix("1, 2, 0; 2, 4, 0; 0, 1, 1")
    assert solution(M, Matrix("1/3, 1, 1/3")) == "1/3, 0, 1/3"
    assert solution(M, Matrix("0, 0, 1")) is None


def test_an_irrational_gain_is_polished_to_the_working_precision():
    A = "1, 0, 1, 0; 0, -1, 1, 1; 1, 0, 1, -1; -1, 0, 0, 0"
    X = StateSpace(A, "1, 0; 0, 0; -1, -1; -1, 0", "-1, -1, 0, 0; -1, 0, 1, 0")
    H = find_gain(X, wanted := Roots([-1, -2, -3, -4])).H
    assert not H.exact and modes(X, H).polynomial == wanted.polynomial
