"""Rounded values: they stay marked, leave no noise, and split any spectrum."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given

import mimolab as ml
from mimolab import Matrix, Region, Roots
from mimolab.core.algebra.spectrum import split_spectrum
from mimolab.worked.residual import check_equal, residual
from tests.support.strategies import matrices, polynomials, systems

S = Matrix("s")[0, 0]
ROOT2 = S - Roots("s^2-2").inside(Region.right_of(0)).polynomial


def test_a_rounded_value_is_accurate_and_says_what_it_is():
    assert float(ROOT2) == 2**0.5
    assert repr(ROOT2) == "≈ 1.414"
    assert ROOT2 * ROOT2 == 2 and not (ROOT2 * ROOT2).exact
    assert ROOT2 != "1.4142135623730950488016887242097"
    assert not ROOT2 * ROOT2 - 2
    assert ROOT2.to_sympy().is_Float


def test_the_mark_survives_every_operation():
    for M in (Matrix([[ROOT2, 1], [0, 1]]), Matrix([[1 / (S + ROOT2), 1], [0, S]])):
        unit = Matrix.identity(2)
        derived = [M.T, -M, M + unit, unit - M, unit @ M, M * 2, unit * ROOT2, M / "s", M.inv()]
        derived += [M[1, 0], M[1], M.det(), M(1), M.coefficient(0), M.numerator, M.denominator]
        derived += [Matrix.hstack(unit, M), Matrix.diagonal(M, 1), M[:1].kernel(), Matrix(M)]
        derived += [Matrix(M.tolist()), pickle.loads(pickle.dumps(M)), M[0, 0] ** 2]
        assert not any(value.exact for value in derived)


@given(matrices(polynomials(1)))
def test_rounding_changes_no_rank_and_no_degree(P):
    scaled = P * (ROOT2 / 3)
    assert scaled.rank() == P.rank()
    assert scaled.kernel() == P.kernel()
    assert scaled(1).echelon() == P(1).echelon()
    if P.shape[0] == P.shape[1]:
        assert scaled.det().degree == P.det().degree


def test_a_small_value_is_not_noise():
    assert Matrix([[ROOT2 / 10**200, 0], [0, 1]]).rank() == 2


@given(systems())
def test_a_rounded_change_of_basis_keeps_the_transfer_matrix(system):
    T = Matrix.identity(system.order) + Matrix.identity(system.order)[::-1] * ROOT2
    moved = system.like(T.inv() @ system.A @ T, T.inv() @ system.B, system.C @ T, system.D)
    G = moved.transfer_matrix()
    assert not G.exact and system.transfer_matrix() == G
    assert G.denominator == system.transfer_matrix().denominator
    assert np.allclose(ml.poles(moved).values, ml.poles(system).values)
    for kind in ("invariant", "system", "input_decoupling"):
        assert np.allclose(ml.zeros(moved, kind).values, ml.zeros(system, kind).values)
    assert ml.poles(moved).is_stable == ml.poles(system).is_stable


def test_roots_of_a_rounded_polynomial_keep_multiplicities_and_boundaries():
    roots = Roots((S + ROOT2) ** 2 * (S**2 + ROOT2))
    assert str(roots) == "≈ ±1.189j, ≈ -1.414 (twice)"
    assert not roots.exact and len(roots.unstable) == 2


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
    assert residual(again.A @ again.basis, again.basis @ again.block) < 1e-100


def test_roots_closer_than_floats_are_still_told_apart():
    A = Matrix([[1, 1], ["2/10^60", 1]])
    assert float(split_spectrum(A, Region.left_of(1)).block[0, 0] - 1) < 0
    assert float(split_spectrum(A, Region.right_of(1)).block[0, 0] - 1) > 0


@pytest.mark.parametrize("choice", [[5], "7, x", [None], [float("nan")]])
def test_a_choice_must_name_roots(choice):
    with pytest.raises(ml.InputError):
        Roots("s^2-2").split(choice)


def test_no_exact_reduction_is_made_of_rounded_entries():
    with pytest.raises(ml.InputError, match="rounded"):
        ml.smith_form([[S + ROOT2]])


def test_checks_can_fail():
    assert check_equal(ROOT2 * ROOT2, 2, "x")
    assert not check_equal(ROOT2, "1.41421356237309505", "x")
    assert not check_equal("1 + 1/10^40", 1, "x")
