"""Echelon forms, against SymPy and against their uniqueness."""

import pytest
from hypothesis import given

from mimolab.core.forms.echelon import hermite, to_rref
from mimolab.core.forms.tableau import Tableau
from tests.support.awkward import every_matrix
from tests.support.reference import over_field
from tests.support.strategies import matrices, rational_entries, thin_products, unimodular_matrices


@given(matrices(rational_entries) | thin_products)
def test_rref_agrees_with_sympy(M):
    form = Tableau(M, over_field=True).reach("rref", to_rref).form
    assert over_field(form).to_list() == over_field(M).rref()[0].to_list()


@every_matrix
def test_the_hermite_form_is_a_staircase_whose_pivots_outgrow_what_is_above(P):
    reduction, (reduced, pivots) = hermite(P), over_field(P).rref()
    H = reduction.form
    assert reduction.left @ P == H and reduction.left.det().degree == 0
    assert reduction.rank == reduced.rank() and H[reduction.rank :].is_zero
    for i, j in enumerate(pivots):
        assert H[i, :j].is_zero and H[i, j].num.leading_coefficient() == 1
        assert H[:i, j].degree < H[i, j].degree


@pytest.mark.parametrize(
    "form", ["s+1, 3, s^4; 0, s^2, 1; 0, 0, 0", "0, 1, 0, s; 0, 0, s, 2; 0, 0, 0, s^2+1"]
)
@given(U=unimodular_matrices(3))
def test_a_disguised_hermite_form_is_recovered(form, U):
    assert hermite(U @ form).form == form
    assert form == hermite((U @ form).T, "column").form.T
