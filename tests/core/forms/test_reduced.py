"""Reduced matrices have the least degrees, and the Popov form is the only one of its class."""

import pytest
from hypothesis import given

from mimolab import Matrix
from mimolab.core.forms import reduced
from mimolab.core.forms.reduced import leading_coefficients, popov, row_degrees, row_reduce
from tests.support import reference
from tests.support.awkward import every_matrix
from tests.support.strategies import matrices, polynomials, unimodular_matrices


def test_degrees_and_leading_coefficients_of_a_rational_matrix():
    G = Matrix("2/s, 3/(s+1)^2; 0, 0; s, 4s + 1")
    assert row_degrees(G) == (-1, -float("inf"), 1) and reduced.column_degrees(G) == (1, 1)
    assert leading_coefficients(G) == "2, 0; 0, 0; 1, 4"


@every_matrix
def test_the_leading_coefficients_get_the_rank_of_the_matrix(P):
    rank = reference.over_field(P).rank()
    for reduction in (row_reduce(P), popov(P), reduced.column_reduce(P.T).T):
        assert reduction.left @ P == reduction.form and reduction.left.det().degree == 0
        assert leading_coefficients(reduction.form).rank() == reduction.rank == rank


@given(matrices(polynomials(1), 2, 3), unimodular_matrices(2))
def test_reduced_row_degrees_add_up_to_the_highest_degree_of_a_minor(P, U):
    result = row_reduce(U @ P)
    if result.rank == 2:
        highest = max(minor.numer.degree() for minor in reference.minors(P, 2))
        assert sum(row_degrees(result.form)) == highest
    assert sorted(row_degrees(result.form)) == sorted(row_degrees(row_reduce(P).form))


@pytest.mark.parametrize(
    "form", ["s^2, 1, 0; 3, s, 0; s, 2, s^3", "s, 1, 2; 1, s^2, s^2+1; 0, 0, 0"]
)
@given(U=unimodular_matrices(3))
def test_a_disguised_popov_form_is_recovered(form, U):
    assert popov(U @ form).form == form
    assert form == popov((U @ form).T, "column").form.T


@every_matrix
def test_a_rounded_matrix_is_reduced_to_the_same_degrees(P):
    U = reduced.reducing_transform((P / 3).rounded())
    assert sorted(row_degrees(U @ (P / 3).rounded())) == sorted(row_degrees(row_reduce(P).form))
    assert U.det().degree == 0
