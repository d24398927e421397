"""Minimal bases, against the dimensions of the polynomial solutions of each degree."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab.core.forms import bases
from tests.support.strategies import matrices, polynomials
from tests.support.worked import worked


@st.composite
def products(draw):
    """Polynomial matrices of every shape and rank."""
    left = draw(matrices(polynomials(1), largest=2))
    return left @ draw(matrices(polynomials(), rows=left.shape[1], largest=4))


def solutions_up_to(P, degree):
    """The dimension of the space of solutions of Px = 0 with deg x ≤ degree."""
    shifted = ml.Matrix.hstack(*(P * f"s^{k}" for k in range(degree + 1)))
    return shifted.shape[1] - ml.Matrix.vstack(*map(shifted.coefficient, range(degree + 4))).rank()


@worked("kernel_basis")
def test_worked_kernel(given, expect):
    result = ml.kernel_basis(given["P"])
    assert list(result.indices) == expect["sorted_indices"]
    assert result.basis == "-1, s^2; s, 0; 0, -(s+1)"
    assert result.checks


def test_the_bases_in_antsaklis():
    assert ml.kernel_basis("s+1, s").basis == "-s; s+1"
    assert ml.image_basis("s(s+7); -(s+1)(s+7)").basis == "-s; s+1"
    assert ml.is_minimal_basis("s^2, -1; 0, s; -(s+1), 0")
    assert ml.kernel_basis("s+3, s+1; 0, 0").basis == "-s-1; s+3"
    assert ml.kernel_basis("(s+1)/s^2, (s+1)(s^2+1)/s^3, -1").indices == (1, 2)


def test_a_coprime_fraction_is_a_minimal_basis():
    G = "(s^2+s+1)/s^2, (s+1)/s^3"
    left, right = ml.left_mfd(G), ml.right_mfd(G)
    kernel = ml.kernel_basis(ml.Matrix.hstack(left.N, left.D))
    assert kernel.basis == ml.image_basis(ml.Matrix.vstack(right.D, -right.N)).basis
    assert kernel.indices == tuple(sorted(right.indices))


@given(products())
def test_the_indices_count_the_solutions_of_each_degree(P):
    result = ml.kernel_basis(P)
    assert result.checks and repr(result) and repr(result.steps)
    for degree in range(max(result.indices, default=0) + 2):
        assert solutions_up_to(P, degree) == sum(max(degree + 1 - k, 0) for k in result.indices)
    assert ml.is_unimodular(result.basis.solve(result.prime_basis))


@given(products())
def test_left_and_rational_versions(P):
    G = P / "s^2+1"
    for find in (ml.kernel_basis, ml.image_basis):
        left = find(G.T, "left")
        assert find(P).basis == left.basis.T
        assert left.checks and repr(left.steps)
        assert ml.is_minimal_basis(left.basis, "left")


@given(products())
def test_an_image_and_its_annihilator_have_the_same_order(P):
    image = ml.image_basis(P)
    assert image.checks
    assert sum(image.indices) == sum(ml.kernel_basis(P, "left").indices)
    assert image.module_basis.solve(P).is_polynomial
    assert image.module_basis == ml.hermite_form(P, "column").form[:, : P.rank()]


@pytest.mark.parametrize("K", ["s; s^2", "1, s; 0, 1; 0, 0", "1, 0; s, 0", "1/s; 1", "1, s"])
def test_what_is_not_a_minimal_basis(K):
    assert not ml.is_minimal_basis(K)


def test_a_basis_that_is_not_prime_fails_its_checks():
    result = ml.kernel_basis("s+1, s")
    assert not replace(result, basis=result.basis * "s").checks


@pytest.mark.parametrize("find", [ml.kernel_basis, ml.image_basis])
@pytest.mark.parametrize("side", ["right", "left"])
@given(P=matrices(polynomials()))
def test_equations_for_the_coefficients_give_the_basis_of_the_moves(find, side, P):
    expected = find(P, side)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bases, "compress", lambda _: None)
        found = find(P, side)
    assert found.basis == expected.basis and found.checks
    assert len(found.steps) >= 1 and not any(step.details for step in found.steps)
