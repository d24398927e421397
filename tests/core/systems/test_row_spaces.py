"""Bases of row spaces, relations among rows and the interactor, against their definitions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mimolab import Matrix, Region, Roots
from mimolab.core.systems import row_spaces
from mimolab.core.systems.row_spaces import find_interactor, independent_rows, split_zeros
from tests.support.awkward import POLYNOMIAL_MATRICES, every_model
from tests.support.reference import invariant_polynomials, over_field, rank_drops
from tests.support.strategies import matrices, numbers, systems, unimodular_matrices

NONZERO = {name: P for name, P in POLYNOMIAL_MATRICES.items() if not P.is_zero}


@pytest.mark.parametrize("P", NONZERO.values(), ids=NONZERO)
@pytest.mark.parametrize("swollen", [False, True])
def test_all_the_zeros_go_to_the_left_factor(P, swollen, monkeypatch):
    if swollen:
        monkeypatch.setattr(row_spaces, "compress", lambda _: None)
    U, V, _ = split_zeros(P)
    assert U @ V == P and invariant_polynomials(V) == [1] * over_field(P).rank()
    assert Roots(row_spaces.zero_polynomial(U)) == rank_drops(P)


@pytest.mark.parametrize("P", NONZERO.values(), ids=NONZERO)
def test_a_proper_basis_has_an_independent_limit(P):
    block, factor = P / f"{P.variable}^2 + 3", row_spaces.stable_factor(Region.disc(2), P.variable)
    basis = row_spaces.proper_basis(block, factor)
    assert basis.transform @ block == basis.rows and basis.rows.is_proper
    assert basis.rows.coefficient(0).rank() == basis.rows.shape[0] == over_field(P).rank()


@pytest.mark.parametrize("zero", ["(s - 1)^2", "s^2 + 1", "s^2 - 2"])
def test_a_relation_vanishes_at_its_point(zero):
    rows = Matrix(f"1, s, 0; s, s^2 + {zero}, 0")
    weights, point, factor = row_spaces.relation_at(rows, Roots(zero).unstable)
    assert point == Roots(zero).unstable.times(1)
    assert (weights @ rows / factor).is_polynomial and not (weights / factor).is_polynomial


def test_dependent_blocks_share_a_row():
    bases = [Matrix("1/s, 0, 1; 0, 1, 0"), Matrix("1, s^2, s")]
    shares = row_spaces.block_shares(row_spaces.rational_relation(bases, 3), bases)
    assert shares == "1, s^2, s; -1, -s^2, -s"
    assert row_spaces.rational_relation([bases[0], Matrix("0, 0, 1")], 3) is None


def interactor(X):
    G = X.transfer_matrix()
    G = G[independent_rows(G)]
    xi = find_interactor(G, X.variable)[0]
    return xi, xi @ G


@every_model
def test_the_interactor_is_triangular_and_gives_a_limit_of_full_rank(X):
    xi, raised = interactor(X)
    assert xi.is_polynomial and all(xi[i, i + 1 :].is_zero for i in range(xi.shape[0]))
    assert raised.is_proper and raised.coefficient(0).rank() == xi.shape[0]


@given(systems(), st.data())
def test_feedback_does_not_change_the_interactor(plant, data):
    n, m = plant.B.shape
    F, G = data.draw(matrices(numbers, m, n)), data.draw(unimodular_matrices(m, numbers))
    (xi, before), (again, after) = interactor(plant), interactor(plant.with_feedback(F, G))
    assert again == xi and after.coefficient(0) == before.coefficient(0) @ G
