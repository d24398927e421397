"""Models and their connections, against the algebra of transfer matrices."""

import pytest
from hypothesis import given

from mimolab import InputError, Matrix, StateSpace
from mimolab.core.algebra.matrix import blocks
from mimolab.core.systems import state_space as connect
from tests.support.awkward import every_model, some_basis, some_matrix
from tests.support.reference import over_field, pencil
from tests.support.strategies import systems


def partner(X, outputs, inputs):
    """A model with feedthrough, too small to make a loop ill-posed."""
    shapes = (2, 2), (2, inputs), (outputs, 2), (outputs, inputs)
    A, B, C, D = (some_matrix(*shape, seed) for seed, shape in enumerate(shapes))
    return X.like(A, B, C, D / 101)


@given(systems())
def test_the_transfer_matrix_is_its_definition(X):
    C, B, D = map(over_field, (X.C, X.B, X.D))
    expected = C * over_field(pencil(X.A, X.variable)).inv() * B + D if X.order else D
    assert (over_field(X.transfer_matrix()) - expected).is_zero_matrix


@every_model
def test_connections_add_multiply_and_transpose(X):
    G, beside, after = X.transfer_matrix(), partner(X, *X.shape), partner(X, 2, X.shape[0])
    assert connect.in_parallel([X, beside]).transfer_matrix() == G + beside.transfer_matrix()
    assert connect.in_series([X, after]).transfer_matrix() == after.transfer_matrix() @ G
    assert X.in_basis(some_basis(X.order)).dual().transfer_matrix() == G.T


@every_model
def test_a_loop_has_the_four_sensitivities(X):
    (p, m), compensator = X.shape, partner(X, *X.shape[::-1])
    G, K = X.transfer_matrix(), compensator.transfer_matrix()
    S, H = (Matrix.identity(p) + G @ K).inv(), compensator.D
    expected = blocks([S @ G @ K, S @ G], [K @ S, -K @ S @ G])
    assert connect.closed_loop(X, compensator).transfer_matrix() == expected
    assert connect.close_loop(X, H, 3).transfer_matrix() == (Matrix.identity(p) + G @ H * 3).solve(
        G
    )
    controller = partner(X, m, m + p)
    around = controller.transfer_matrix() @ Matrix.vstack(Matrix.identity(m), G)
    assert connect.in_loop(X, controller).transfer_matrix() @ (Matrix.identity(m) - around) == G


def test_an_ill_posed_loop_has_no_model():
    X = StateSpace(-1, 1, 1, 1)
    assert not connect.is_well_posed(X, Matrix(-1))
    assert connect.in_loop(X, StateSpace(0, "0, 0", 0, "0, 1")) is None
    with pytest.raises(InputError, match="ill-posed at k = -1"):
        connect.close_loop(X, Matrix(1), -1)
