"""Separation, integral action and the Riccati equation."""

import pytest

from mimolab import Matrix, StateSpace
from mimolab.core.design import regulators
from mimolab.core.design.regulators import Cost, optimum
from mimolab.core.systems.realization import part_that_is
from mimolab.core.systems.state_space import closed_loop
from tests.support.awkward import MODELS, every_model, some_matrix


@every_model
def test_the_separation_principle(X):
    n, (p, m) = X.order, X.shape
    F, L = some_matrix(m, n), some_matrix(n, p, 1)
    loop, direct = regulators.observer_loop(X, L, F), X.with_feedback(F)
    assert loop.transfer_matrix() == direct.transfer_matrix()
    assert loop.A.charpoly() == direct.A.charpoly() * (X.A - L @ X.C).charpoly()
    assert closed_loop(X, regulators.observer_controller(X, L, F)).eigenvalues == loop.eigenvalues
    signals = Matrix.vstack(Matrix.identity(m), X.transfer_matrix())
    states = StateSpace(X.A, X.B, variable=X.variable).transfer_matrix()
    assert regulators.observer_model(X, L).transfer_matrix() @ signals == states


@pytest.mark.parametrize("name", ["no states", "wide", "feedthrough", "irrational", "discrete"])
def test_integrators_leave_no_error_at_rest_whatever_the_gains(name):
    X = MODELS[name]
    p, m = X.shape
    loop = regulators.integral_loop(X, some_matrix(m, X.order), some_matrix(m, p, 1))
    assert loop.transfer_matrix()(int(X.discrete)) == Matrix.identity(p)


@every_model
def test_the_optimum_is_the_stabilising_solution_of_the_riccati_equation(X):
    X = part_that_is("controllable", X)
    (p, m), A, B = X.shape, X.A, X.B
    Q, R, N = Cost.of_outputs(X, Matrix.identity(p), Matrix.identity(m) * 2)
    Q += Matrix.identity(X.order)
    found = optimum(X, Cost(Q, R, N))
    P, F = found.P, found.F
    if X.discrete:
        assert A.T @ P @ A + Q + (A.T @ P @ B + N) @ F == P
        assert (R + B.T @ P @ B) @ F == -(B.T @ P @ A + N.T)
    else:
        assert A.T @ P + P @ A + Q == F.T @ R @ F and R @ F == -(B.T @ P + N.T)
    assert P == P.T and found.poles.is_stable
    assert X.with_feedback(F).eigenvalues.values == pytest.approx(found.poles.values)


@pytest.mark.parametrize("X", [StateSpace("0, 1; -2, 0", "0; 1"), StateSpace(-1, 1, discrete=True)])
def test_there_is_none_if_a_mode_on_the_boundary_costs_nothing(X):
    assert optimum(X, Cost(X.A * 0, Matrix(1), X.B * 0)) is None
