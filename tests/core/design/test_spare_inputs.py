"""Spare inputs decouple what a square plant cannot, confirmed on the closed loop."""

import pytest

from mimolab import Matrix, Region, Roots
from mimolab.core.design.decoupling import Structure, decouple
from mimolab.core.design.spare_inputs import Plan
from mimolab.core.systems.realization import minimal_model
from tests.support.awkward import some_poles
from tests.support.decoupling import EXAMPLE_5_4, SHARED_ZERO, assert_block_diagonal, with_chains

TWICE_LATE = "1/s, 0, 0; 0, 1/s, 0; 1/s, 1/s, 1/s^2"


def plan_for(X, any_model=False):
    plant = Structure(X, X.transfer_matrix(), (1,) * X.shape[0])
    return Plan(plant, Region.stable(X.discrete), any_model)


@pytest.mark.parametrize(
    ("X", "integrators"),
    [
        (minimal_model(Matrix("1/(s-1), 1/s^2, 0; 1/(s-1), 0, 1/s^2")), [0]),
        (minimal_model(Matrix("1, s^2-2, 0; 1, 0, s^2-2") / "(s+2)^3"), [0]),
        (EXAMPLE_5_4, [1]),
        (with_chains("1/s, 0; 1/s, 1/s^3", 2), [2]),
        (with_chains(TWICE_LATE, 1, 1), [1, 1]),
        (with_chains(SHARED_ZERO, 1), [1]),
    ],
    ids=["infinity", "irrational point", "Example 5.4", "two delays", "two rounds", "a filter"],
)
def test_the_restricted_plant_is_decoupled_with_internal_stability(X, integrators):
    plan = plan_for(X)
    assert plan.solvable and plan.stably_solvable
    assert [last.integrators for last, _ in plan.restriction.rounds()] == integrators
    poles = [some_poles(sum(channel.orders)) for channel in plan.working.channels]
    spare = Roots(["-1/3"] * (X.order - sum(map(len, poles)) - len(plan.fixed_poles)))
    loop = X.with_feedback(*plan.widen(decouple(plan.working, poles).gains, spare))
    T, ones = loop.transfer_matrix(), [1] * X.shape[0]
    assert_block_diagonal(T, ones, ones)
    assert T.det() and loop.eigenvalues == Roots.union([*poles, spare, plan.fixed_poles], "s")


@pytest.mark.parametrize(
    ("X", "shortage"),
    [
        (with_chains(TWICE_LATE, 3), ("spare input", 2, 1)),
        (with_chains("1/s, 0; 1/s, 1/s^3", 1), ("controllable state", 6, 5)),
    ],
)
def test_a_count_proves_that_there_is_no_feedback(X, shortage):
    plan = plan_for(X)
    assert (plan.solvable, plan.shortage) == (False, shortage)


def test_an_idle_input_leaves_the_question_open_for_other_models():
    X = minimal_model(EXAMPLE_5_4)
    assert (plan_for(X).solvable, plan_for(X, any_model=True).solvable) == (False, None)
