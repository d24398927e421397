"""Kronecker and observability indices."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import systems
from tests.support.worked import worked


@worked("kronecker", "core")
def test_published_indices(given, expect):
    X = ml.StateSpace(*(given[name] for name in "ABCD"))
    result = ml.kronecker_indices(X, given.get("order"))
    assert list(result.indices) == expect["indices"] and result.checks


@given(systems(), st.data())
def test_the_selection_is_that_of_sympys_pivot_columns(X, data):
    m = X.shape[1]
    order = data.draw(st.permutations(range(m)))
    A, blocks = X.A.to_sympy(), [X.B[:, order].to_sympy()]
    for _ in range(X.order):
        blocks.append(A * blocks[-1])
    kept = [order[pivot % m] for pivot in blocks[0].hstack(*blocks).rref()[1]]
    result = ml.kronecker_indices(X, order)
    assert result.indices == tuple(map(kept.count, range(m))) and result.checks
    assert len(result.hidden_modes) == X.order - len(kept)
    assert len(result.steps) == len(kept) + m and str(result.verdict)
    dual = ml.observability_indices(X.dual(), order)
    assert dual.indices == result.indices and dual.basis == result.basis.T and dual.checks


def test_a_rejection_shows_the_relation():
    result = ml.kronecker_indices(ml.StateSpace("0, 1; -2, -3", "0, 0; 1, 2"))
    reasons = [step.reason for step in result.steps if "Reject" in str(step.move)]
    assert "b_2 = 2b_1" in reasons[0] and "A^2 b_1 = −2b_1 − 3A b_1" in reasons[1]
    assert result.rank_increments == (1, 1)


@pytest.mark.parametrize("order", [[0], [0, 0], [1, 2], "01", 1, [0.0, 1.0]])
def test_an_order_lists_each_input_once(order):
    with pytest.raises(ml.InputError, match="order: list each input once"):
        ml.kronecker_indices("1/s, 1/s^2", order)
