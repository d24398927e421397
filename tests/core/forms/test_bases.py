"""A minimal basis is prime and column reduced, and depends only on the space that it spans."""

from hypothesis import given

from mimolab import Matrix
from mimolab.core.forms import bases
from mimolab.core.forms.bases import image, kernel
from mimolab.core.forms.reduced import leading_coefficients
from tests.support.awkward import every_matrix
from tests.support.reference import invariant_polynomials, over_field
from tests.support.strategies import unimodular_matrices


@every_matrix
def test_both_bases_meet_forneys_conditions(P):
    G, rank = P / f"{P.variable} + 7", over_field(P).rank()
    K, V = kernel(G).basis, image(G).basis
    assert (P @ K).is_zero and over_field(Matrix.hstack(P, V)).rank() == rank
    for basis, size in ((K, P.shape[1] - rank), (V, rank)):
        assert invariant_polynomials(basis) == [1] * size
        assert leading_coefficients(basis, "column").rank() == basis.shape[1] == size
    assert sum(image(G).indices) == sum(kernel(G.T).T.indices)


@given(unimodular_matrices(2))
def test_the_basis_depends_only_on_the_space(U):
    K = Matrix("-1, s^2; s, 0; 0, -(s+1)")
    assert image(K @ U @ "1/(s+3), s; 0, s-1").basis == image(K).basis


@every_matrix
def test_the_route_on_which_numbers_do_not_swell_gives_the_same_bases(P, monkeypatch):
    by_moves = kernel(P).basis, image(P).basis
    monkeypatch.setattr(bases, "compress", lambda _: None)
    assert (kernel(P).basis, image(P).basis) == by_moves


@every_matrix
def test_the_kernel_of_a_rounded_matrix_has_the_same_indices(P):
    rounded = (P / 3).rounded()
    assert kernel(rounded).indices == kernel(P).indices
    assert (rounded @ kernel(rounded).basis).is_zero
