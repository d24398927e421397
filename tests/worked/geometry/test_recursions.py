from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab import Matrix, StateSpace, Subspace
from tests.support.strategies import matrices, systems

ALL = (ml.v_star, ml.s_star, ml.r_star, ml.n_star, ml.reachable_subspace, ml.unobservable_subspace)
PLANT = StateSpace("0, 1, 0; 0, 0, 1; 0, 0, 0", "0; 0; 1", "2, 1, 0")


@pytest.mark.parametrize("shape", [(0, 0, 0), (0, 2, 1), (2, 0, 1), (2, 1, 0), (2, 1, 1)])
def test_empty_and_zero_systems(shape):
    n, m, p = shape
    system = StateSpace(*(Matrix.zeros(*s) for s in ((n, n), (n, m), (p, n), (p, m))))
    results = [find(system) for find in ALL]
    assert [result.subspace.dim for result in results] == [n, 0, 0, n, 0, n]
    assert all(result.checks for result in results)


def test_the_recursion_is_told_round_by_round():
    result = ml.v_star(PLANT)
    assert [V.dim for V in result.chain] == [3, 2, 1]
    assert result.subspace == Subspace("1; -2; 4")
    assert "2x_1 + x_2 = 0" in result.steps[0].reason
    assert [str(step.move) for step in result.steps[2:]] == ["Stop: V_3 = V_2", "Choose a friend F"]


def test_feedthrough_lets_the_input_cancel_the_output():
    system = StateSpace(PLANT.A, PLANT.B, PLANT.C, 2)
    assert ml.v_star(system).friend == "-1, -1/2, 0"
    assert (ml.v_star(system).subspace.dim, ml.s_star(system).subspace.dim) == (3, 0)


@given(systems())
def test_the_subspaces_prove_themselves_and_nest(system):
    results = [find(system) for find in ALL]
    assert all(result.checks and repr(result.steps) and repr(result) for result in results)
    V, S, R, N, reached, unseen = (result.subspace for result in results)
    assert (V & S, V + S) == (R, N)
    assert unseen <= V and reached >= S
    assert (results[0].friend @ unseen.basis).is_zero and results[1].friend in reached
    for result in results:
        assert result.chain[-1] == result.subspace
        assert all(a < b or b < a for a, b in pairwise(result.chain))


@given(systems(), st.data())
def test_feedback_and_injection_change_no_round(system, data):
    n, (p, m) = system.order, system.shape
    F, G = data.draw(matrices(rows=m, columns=n)), data.draw(matrices(rows=p, columns=n))
    changed = system.with_feedback(F).dual().with_feedback(G).dual()
    assert all(find(changed).chain == find(system).chain for find in ALL[:4])


def test_the_checks_notice_a_wrong_subspace_or_friend():
    result = ml.v_star(PLANT)
    assert [*map(bool, replace(result, subspace=Subspace.zero(3)).checks)] == [True, False]
    assert [*map(bool, replace(result, friend=result.friend * 0).checks)] == [False, True]
    assert not replace(ml.s_star(PLANT), subspace=Subspace.whole(3)).checks
    assert not replace(ml.r_star(PLANT), subspace=result.subspace).checks


@given(systems(), st.data())
def test_a_subspace_has_a_friend_or_a_witness(system, data):
    space = Subspace(data.draw(matrices(rows=system.order)))
    V, S = ml.v_star(system).subspace, ml.s_star(system).subspace
    fed, injected = ml.feedback_friend(system, space), ml.injection_friend(system, space)
    assert fed.checks and injected.checks
    assert space <= V or not fed.solvable
    assert space >= S or not injected.solvable
    assert ml.feedback_friend(system, V).solvable and ml.injection_friend(system, S).solvable


def test_a_subspace_without_a_friend_names_a_state():
    result = ml.feedback_friend(PLANT, "1, 0; -2, 0; 0, 1")
    assert not result.solvable and "no friend" in result.reason
    assert result.witness == "0; 0; 1"
    with pytest.raises(ml.InputError, match="V: its columns have 2 entries but need 3"):
        ml.feedback_friend(PLANT, "1; 0")
