"""A minimal basis is prime and column reduced, and depends only on the space that it spans."""

import pytest
from hypothesis import given

import mimolab as ml
from mimolab.core.forms import bases
from mimolab.core.forms.bases import image, kernel
from mimolab.core.forms.reduced import leading_coefficients
from tests.support.awkward import every_matrix
from tests.support.reference import invariant_polynomials, over_field
from tests.support.strategies import matrices, polynomials, unimodular_matrices


@every_matrix
def test_both_bases_meet_forneys_conditions(P):
    G, rank = P / f"{P.variable} + 7", over_field(P).rank()
    K, V = kernel(G).basis, image(G).basis
    assert (P @ K).is_zero and over_field(ml.Matrix.hstack(P, V)).rank() == rank
    for basis, size in ((K, P.shape[1] - rank), (V, rank)):
        assert invariant_polynomials(basis) == [1] * size
        assert leading_coefficients(basis, "column").rank() == basis.shape[1] == size
    assert sum(image(G).indices) == sum(kernel(G.T).T.indices)


@given(unimodular_matrices(2))
def test_the_basis_depends_only_on_the_space(U):
    K = ml.Matrix("-1, s^2; s, 0; 0, -(s+1)")
    assert image(K @ U @ "1/(s+3), s; 0, s-1").basis == image(K).basis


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
