"""Divisors, complete sets and spectral factors."""

from dataclasses import replace
from functools import reduce
from operator import matmul

import numpy as np
import pytest
from hypothesis import given, settings

import mimolab as ml
from mimolab import Matrix, Region, Subspace
from tests.support.lambda_matrices import EXAMPLE_4_1, EXAMPLE_4_2, lambda_matrices, regions, sides


def printed_jordan_basis():
    """The basis in which Example 4.1 has its printed J and Y."""
    J = Matrix.diagonal("-1,1,0; 0,-1,1; 0,0,-1", -1, 2)
    Y = "1,2,1; 0,1,1; 0,1,1; 1,1,0; 1,2,1"
    return ml.latent_structure(EXAMPLE_4_1).to_eigenvectors(Y, J, "left").inv()


def test_example_4_1_divisors_from_invariant_subspaces():
    M = printed_jordan_basis()
    first, second = Subspace(M[:, :3]), Subspace(M[:, 3:])
    assert ml.left_divisor(EXAMPLE_4_1, second).divisor == "s+1,-1,1; 0,s^2+2s+1,-1; 0,0,1"
    assert ml.left_divisor(EXAMPLE_4_1, first).divisor == "s+4,6,1; -3,s-5,-1; 0,0,1"
    assert ml.right_divisor(EXAMPLE_4_1, second).divisor == "s-2,-17,0; 0,s+1,0; 0,0,1"


def test_example_4_1_factors_that_cut_a_chain():
    result = ml.spectral_factors(EXAMPLE_4_1, Subspace(printed_jordan_basis()[:, :2]))
    assert result.left == "s^2-s-2, -2s-2, 1; 0, s+1, -1; 0, 0, 1"
    assert result.unimodular == "0, 2, 0; -1/2, s-2, 0; 0, 0, 1"
    assert result.right == "s-2, -18, 0; 1/2, s+4, 0; 0, 0, 1"
    assert result.checks


def test_example_4_2_complete_sets_by_strips():
    strips = Region.left_of(-3), Region.strip(-3, 0)
    assert ml.complete_divisors(EXAMPLE_4_2, strips, side="left").divisors == (
        "s+4, 1, 1; 0, 1, 0; 0, 0, 1",
        "s+1.5, -0.5, -1; 2.5, s-0.5, -2; 0, 0, 1",
        "s-1, 0, -1; -1, s-1, -2; 0, 0, 1",
    )
    right = ml.complete_divisors(EXAMPLE_4_2, strips).divisors
    constants = [D.coefficient(0).to_numpy()[:2, :2] for D in right]
    assert np.allclose(
        constants[0], [[4, 0], [-0.41667, 1]], atol=1e-5
    )  # Printed without the minus.
    assert np.allclose(constants[2], [[0.16667, 0.2], [-6.80556, -2.16667]], atol=1e-5)


def test_example_4_2_three_factors():
    result = ml.spectral_factors(EXAMPLE_4_2, [Region.right_of(0), Region.right_of(-3)])
    assert result.factors == (
        "s+4, 1, 1; 0, 1, 0; 0, 0, 1",
        "1, 0, 0; 0, 1, -2; 0, 0, 1",
        "s-0.5, -0.2, 0; 6.25, s+1.5, 0; 0, 0, 1",
        "s+1/6, 1/5, 0; -245/36, s-13/6, 0; 0, 0, 1",
    )
    assert result.exact and result.residual == 0 and result.checks


@given(lambda_matrices(), regions)
def test_spectral_factors_multiply_back(P, region):
    result = ml.spectral_factors(P, region)
    roots = ml.latent_structure(P).roots
    assert result.left @ result.unimodular @ result.right == P
    assert result.exact == roots.inside(region).exact
    assert result.residual <= (0 if result.exact else 1e-100)
    assert np.allclose(ml.Roots(result.right.det()).values, roots.inside(region).values)
    assert result.checks and repr(result) and repr(result.steps)


@given(lambda_matrices(), regions, regions)
def test_three_factors_multiply_back(P, first, second):
    result = ml.spectral_factors(P, [first, second])
    assert reduce(matmul, result.factors) == P and result.checks


@given(lambda_matrices())
def test_one_copy_of_every_root(P):
    once = ml.latent_structure(P).roots.times(1)
    right, left = ml.right_divisor(P, list(once)), ml.left_divisor(P, once)
    assert right.quotient @ right.divisor == P == left.divisor @ left.quotient
    assert right.exact and left.exact and right.checks and left.checks
    assert right.divisor.det() == once.polynomial == left.divisor.det()


@settings(max_examples=12)
@given(lambda_matrices(), regions, sides)
def test_complete_sets(P, region, side):
    assert ml.complete_divisors(P, region, side=side).checks
    finest = ml.irreducible_divisors(P, side)
    assert finest.checks and repr(finest)
    assert all(len(ml.latent_structure(D).chains) == 1 for D in finest.divisors)


def test_one_copy_of_a_repeated_irrational_root():
    result = ml.right_divisor("(s^2-2)^2, 1; 0, s^2-2", [1.414, 1.414])
    assert str(result.roots) == "≈ 1.414 (twice)" and not result.exact and result.checks


def test_roots_that_floats_cannot_tell_apart():
    result = ml.spectral_factors("(s-1)^2 - 2/10^60", Region.left_of(1))
    assert float(result.right(1)[0, 0]) > 0 > float(result.left(1)[0, 0]) and result.checks


def test_a_root_on_the_boundary_is_named():
    result = ml.spectral_factors("(s^2+2)(s+1)", Region.left_of(0))
    assert result.right == "s+1" and result.boundary == "s^2+2"
    assert "boundary" in str(result.verdict)


def test_wrong_factors_fail_their_checks():
    result = ml.spectral_factors("s^2-2, 1; 0, s+1", Region.left_of(0))
    assert not replace(result, left=result.left + Matrix("1/10^20, 0; 0, 0")).checks
    complete = ml.irreducible_divisors("s, 0; 0, s")
    assert not replace(complete, parts=complete.parts[:1] * 2).checks


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ([7], "not among the roots"),
        ([-1, -1], "multiplicity is only 1"),
        (Subspace("1; 0"), "into itself"),
        (Subspace("1; 0; 0"), "2 states"),
        (None, "not a number"),
    ],
)
def test_bad_choices(choice, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.right_divisor("s^2+3s+2", choice)
