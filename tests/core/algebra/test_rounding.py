"""Rounded values: they stay marked, and leave no noise."""

import pickle

import numpy as np
from hypothesis import given

import mimolab as ml
from mimolab import Matrix, Region, Roots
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
