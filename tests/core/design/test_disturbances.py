"""Friends hide a disturbance, and move every pole but the fixed ones."""

import random

import pytest

from mimolab import Matrix, Roots, StateSpace
from mimolab.core.algebra.jordan import orbit
from mimolab.core.design import disturbances
from mimolab.core.design.disturbances import confine, hide
from mimolab.core.systems.geometry import Geometry, nine_parts, states_of, with_friends
from tests.support import known_parts as known
from tests.support.awkward import every_model, some_matrix, some_poles


def assert_hidden(X, E, poles):
    within = confine(Geometry(X), E)
    loop = X.with_feedback(hide(within, E, poles).F)
    assert (loop.C @ orbit(loop.A, E, X.order)).is_zero
    assert loop.eigenvalues == poles.poly * within.fixed_poles.poly


@every_model
def test_a_disturbance_is_hidden_if_it_enters_inside_v_star(X):
    geometry = Geometry(X)
    E = geometry.V.basis @ some_matrix(geometry.V.dim, 1)
    within = confine(geometry, E)
    assert_hidden(X, E, Roots(["-1/7"] * within.movable))
    assert not within.fixed_poles.without(X.with_feedback(geometry.F).eigenvalues)
    assert (confine(geometry, Matrix.identity(X.order)) is None) == (geometry.V.dim < X.order)


def test_only_the_zeros_that_it_excites_are_fixed():
    X = StateSpace("0, 1, 0; 0, 0, 1; 0, 0, 0", "0; 0; 1", "-2, 1, 1")  # (s + 2)(s - 1)/s³
    for E, fixed in (("1; -2; 4", [-2]), ("1; 1; 1", [1]), ("2; -1; 5", [-2, 1]), ("0; 0; 0", [])):
        assert confine(Geometry(X), Matrix(E)).fixed_poles == fixed


def test_complex_pairs_are_shared_out_by_narrowing_an_odd_r_star():
    A = Matrix.diagonal(0, "0, 1, 0; 0, 0, 1; 0, 0, 0")
    X = StateSpace(A, "1, 0; 0, 0; 0, 0; 0, 1", "1, 0, 0, 0")
    assert_hidden(X, Matrix("0; 1; 0; -5"), Roots(["-1 ± j", "-2 ± j"]))
    whole = Matrix.identity(4)[:, 1:]
    assert hide(confine(Geometry(X), whole), whole, Roots(["-1 ± j", "-2 ± j"])) is None


@pytest.mark.parametrize("injection", [False, True])
@pytest.mark.parametrize("keep_hidden", [False, True])
def test_friends_place_each_group_and_stay_friends(injection, keep_hidden):
    X = known.scrambled([known.Piece(k, (k,), int(k > 6)) for k in range(1, 9)], random.Random(3))
    geometry, groups = Geometry(X), disturbances.movable_groups(injection, keep_hidden)
    parts = nine_parts(geometry)
    poles = [some_poles(len(states_of(parts.dimensions, group))) for group in groups]
    loop = with_friends(X, *disturbances.move_poles(geometry, parts, groups, poles)[-1])
    fixed = disturbances.unmoved_poles(parts, groups)
    assert loop.eigenvalues == Roots.union([*poles, fixed], "s")
    assert not Roots([-1, -2, -3, -4]).without(fixed)
    assert geometry.V.is_invariant(loop.A) and (loop.C @ geometry.V.basis).is_zero
    assert not injection or (geometry.S.is_invariant(loop.A) and loop.B in geometry.S)
