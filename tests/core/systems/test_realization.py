"""Kalman's theorem, coprime fractions, and the way from equations to a model."""

import pytest

from mimolab import Matrix, StateSpace
from mimolab.core.systems import realization
from mimolab.core.systems.realization import coprime_fraction, minimal_model, part_that_is
from tests.support.awkward import POLYNOMIAL_MATRICES, every_model
from tests.support.reference import krylov_rank, pencil


@every_model
def test_a_minimal_model_is_controllable_and_observable(X):
    G = X.transfer_matrix()
    assert part_that_is("controllable", X).order == krylov_rank(X.A, X.B)
    assert part_that_is("observable", X).order == krylov_rank(X.A.T, X.C.T)
    for least in map(minimal_model, (X, G)):
        assert least.transfer_matrix() == G
        assert least.order == krylov_rank(least.A, least.B) == krylov_rank(least.A.T, least.C.T)


@every_model
def test_a_canonical_fraction_keeps_the_modes_that_its_side_reaches(X):
    right, left = (realization.canonical_fraction(X, left=left) for left in (False, True))
    assert right.N @ right.D.inv() == left.D.solve(left.N) == X.transfer_matrix()
    assert left.S @ pencil(X.A, X.variable) == left.D @ X.C
    assert right.D.det().num * realization.uncontrollable_polynomial(X) == X.A.charpoly()


@every_model
@pytest.mark.parametrize("improper", [False, True])
def test_a_coprime_fraction_has_a_bezout_identity(X, improper):
    G, (p, m) = X.transfer_matrix(), X.shape
    G += Matrix.identity(p, m) * f"{X.variable}^2" * int(improper)
    right, left = (coprime_fraction(G if improper else X, left=left) for left in (False, True))
    assert right.N @ right.D.inv() == left.D.solve(left.N) == G
    (U, V), (W, Y) = map(realization.bezout, (right, left))
    assert all(M.is_polynomial for M in (U, V, W, Y))
    assert Matrix.identity(m) == U @ right.D + V @ right.N
    assert Matrix.identity(p) == left.D @ W + left.N @ Y


@pytest.mark.parametrize("name", ["unimodular", "complex", "irrational", "discrete"])
def test_a_converted_description_keeps_every_mode(name):
    P = POLYNOMIAL_MATRICES[name]
    Q, R = P[:, 0], Matrix(f"{P.variable}^5, 1")  # No mode is reached, and y has derivatives of u.
    for inputs in (Q, Matrix.identity(2)):
        G = R @ P.solve(inputs)
        model, derivatives = realization.convert(P, inputs, R, G, P.variable).first
        assert model.transfer_matrix() + derivatives == G and model.eigenvalues == P.det()


@pytest.mark.parametrize(
    ("X", "gain"),
    [
        (StateSpace(-2, 1, 6, 1), "4"),
        (StateSpace(0, 1, 6, 1, discrete=True), "7"),
        (StateSpace("0, 0; 0, -2", "0; 1", "1, 1"), "1/2"),
        (StateSpace(0, 1), None),
        (StateSpace(1, 1, discrete=True), None),
    ],
)
def test_only_a_pole_at_rest_that_shows_leaves_no_steady_gain(X, gain):
    assert realization.steady_gain(X) == gain
