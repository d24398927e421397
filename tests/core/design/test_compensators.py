"""Compensators from the eliminant, confirmed on loops that are closed in state space."""

from random import Random

import pytest

from mimolab import Matrix, Roots
from mimolab.core.design import compensators
from mimolab.core.design.compensators import MinimalPlant, eliminant, solve_rows
from mimolab.core.forms.reduced import row_degrees
from mimolab.core.systems.realization import minimal_model
from mimolab.core.systems.state_space import closed_loop
from tests.support.awkward import MODELS, every_model, some_matrix, some_poles

LOOPS = {name: X for name, X in MODELS.items() if 0 not in X.shape}
every_loop = pytest.mark.parametrize("X", LOOPS.values(), ids=LOOPS)


def loop_poles(plant, found):
    return closed_loop(plant.system, minimal_model(found.X.solve(found.Y))).eigenvalues


@every_model
def test_the_eliminant_has_independent_columns_from_the_least_degree_on(X):
    plant = MinimalPlant(X)
    for degree in range(plant.least_degree + 2):
        E = eliminant(plant, degree)
        assert (E.rank() == E.shape[1]) == (degree >= plant.least_degree)


@every_model
@pytest.mark.parametrize("draw", [None, 0], ids=["plain", "drawn"])
def test_the_rows_solve_the_equation_within_their_degrees(X, draw):
    plant, degrees = MinimalPlant(X), [0, 2]
    rise = Matrix.diagonal(1, f"{X.variable}^2 + 1")
    target = rise @ some_matrix(2, sum(X.shape)) @ Matrix.vstack(plant.D, plant.N)
    x, y = solve_rows(plant, target, degrees, None if draw is None else Random(draw))
    assert x @ plant.D + y @ plant.N == target
    assert all(a <= b for a, b in zip(row_degrees(Matrix.hstack(x, y)), degrees, strict=True))


@every_loop
@pytest.mark.parametrize("left", [False, True])
def test_enough_states_place_any_poles(X, left):
    plant = MinimalPlant(X, left)
    wanted = Roots(some_poles(plant.movable + plant.least_degree + 1), X.variable)
    assert loop_poles(plant, compensators.place_with_compensator(plant, wanted)) == wanted


def test_too_few_states_do_not():
    plant = MinimalPlant(minimal_model(Matrix("1/s^3")))
    assert compensators.place_with_compensator(plant, Roots([-1] * 4)) is None


@every_loop
def test_a_stable_parameter_adds_only_its_own_poles(X):
    plant = MinimalPlant(X)
    wanted, central = compensators.central_compensator(plant)
    assert wanted.is_stable and not loop_poles(plant, central).without(wanted)
    K = some_matrix(*X.shape[::-1]) / f"({X.variable} + 1/7)^{X.order + 1}"
    moved = compensators.close_with(plant, central, K)
    poles = loop_poles(plant, moved)
    assert poles == moved.denominator.det() and {*poles.without(wanted)} <= {-1 / 7}


@every_loop
def test_the_default_observer_reproduces_a_state_feedback(X):
    plant = MinimalPlant(X)
    F = some_matrix(X.shape[1], plant.movable)
    Q = compensators.default_observer(plant, F, Roots())
    assert Roots(Q.det(), X.variable).is_stable and Q.det().degree <= plant.movable
    K, H = solve_rows(plant, Q @ F @ plant.S, row_degrees(Q))
    model = compensators.left_model(Q, Matrix.hstack(K, H), X.variable)
    assert model.transfer_matrix() @ Matrix.vstack(plant.D, plant.N) == F @ plant.S


def test_a_plant_that_is_not_cyclic_is_stirred_until_one_input_controls_it():
    plant = MinimalPlant(X := minimal_model(Matrix("1/s^2, 0; 0, 1/s^2")))
    single, wanted = next(compensators.single_inputs(plant)), some_poles(4)
    F = single.state_gain(X, single.plant.gain_for(wanted.poly))
    assert not single.H.is_zero and X.with_feedback(F).eigenvalues == wanted
    wanted, found = compensators.default_compensator(plant)
    assert len(wanted) == 5 and wanted.is_stable and loop_poles(plant, found) == wanted
    again = compensators.solved_alike(plant, some_poles(5), found)
    assert loop_poles(plant, again) == some_poles(5)
