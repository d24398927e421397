"""Spectral projectors, the sign function and block forms, against their identities and SciPy."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given

from mimolab import Matrix, Region, Roots
from mimolab.core.algebra import spectrum
from mimolab.core.algebra.spectrum import split_spectrum
from tests.support.awkward import every_model, some_matrix
from tests.support.reference import pencil
from tests.support.strategies import systems

(RIGHT_HALF,) = Region.right_of(0).bounds


@every_model
def test_the_theorems_of_cayley_and_bezout(X):
    A, unit = X.A, Matrix.identity(X.order)
    assert spectrum.applied(X.eigenvalues.polynomial, A, unit).is_zero
    Q = some_matrix(X.order, 2) * "s^3 + 1" + some_matrix(X.order, 2, seed=1) * "s"
    assert pencil(A).solve(Q - spectrum.evaluated_on_left(A, Q)).is_polynomial


@every_model
def test_the_sign_is_a_square_root_of_one_that_the_iteration_reaches(X):
    A, strip = X.A, Region.strip("-7/5", "1/3")
    edges = [spectrum.iterate(A, bound, 3, 1e-12) for bound in strip.bounds]
    assert all(edge.errors[-1] < 1e-12 for edge in edges)
    S = spectrum.sign_of(A, strip)
    assert Matrix.identity(X.order) == S @ S and S @ A == A @ S
    joined = spectrum.joined_signs([edge.iterates[-1] for edge in edges])
    assert np.allclose(joined.to_numpy(), S.to_numpy())


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_order_of_convergence(order):
    *_, before, last = spectrum.iterate(Matrix("1, 2; 3, -5"), RIGHT_HALF, order, 1e-15).errors
    assert np.log(last) / np.log(before) == pytest.approx(order, rel=0.1)


@every_model
@pytest.mark.parametrize("diagonal", [True, False])
def test_block_columns_make_a_block_form(X, diagonal):
    groups = X.eigenvalues.split(Region.left_of("-1/3"))
    first, second = (block.columns for block in spectrum.block_columns(X.A, groups, diagonal))
    T, k = Matrix.hstack(first, second), len(groups[0])
    form = T.solve(X.A @ T)
    assert form[k:, :k].is_zero and (form[:k, k:] if diagonal else first.T @ second).is_zero
    assert Roots(form[:k, :k].charpoly()).values == pytest.approx(groups[0].values)


def test_an_invariant_graph_solves_a_riccati_equation():
    H = Matrix("0, 1, 0, 0; 0, 0, 0, -1; -1, 0, 0, 0; 0, -1, -1, 0")
    stable = Roots(H.charpoly()).inside(Region.left_of(0))
    P = spectrum.invariant_graph(H, stable, Matrix("1, 0, -1, 0; 0, 1, 0, -1"))
    assert not P.exact and np.allclose(P.to_numpy(), [[3**0.5, 1], [1, 3**0.5]])


@given(systems())
def test_a_split_block_diagonalises(system):
    A, region = system.A, Region.stable(system.discrete)
    split = split_spectrum(A, region)
    T = Matrix.hstack(split.basis, split.opposite.basis)
    assert T @ Matrix.diagonal(split.block, split.opposite.block) == A @ T
    assert T.inv() == Matrix.vstack(split.coordinates, split.opposite.coordinates)
    assert np.allclose(Roots(split.block.charpoly()).values, split.chosen.values)
    assert split.exact == split.chosen.exact


def test_a_stiff_plant_agrees_with_the_schur_form():
    A = np.random.default_rng(1).integers(-9, 9, (12, 12)) * np.logspace(-2, 4, 12).round(2)
    split = split_spectrum(Matrix(A.round(2)), Region.left_of(0))
    _, Z, k = scipy.linalg.schur(A, sort="lhp")
    assert split.basis.shape == (12, k)
    assert scipy.linalg.subspace_angles(split.basis.to_numpy(), Z[:, :k]).max() < 1e-7
    again = split_spectrum(split.block, [split.chosen.values[0]])
    assert again.A @ again.basis == again.basis @ again.block  # To more than 100 digits.


def test_roots_closer_than_floats_are_still_told_apart():
    A = Matrix([[1, 1], ["2/10^60", 1]])
    assert float(split_spectrum(A, Region.left_of(1)).block[0, 0] - 1) < 0
    assert float(split_spectrum(A, Region.right_of(1)).block[0, 0] - 1) > 0
