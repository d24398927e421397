"""Two models are equivalent exactly when a change of basis leads from one to the other."""

import pytest

from mimolab import StateSpace
from mimolab.core.systems.equivalence import compare
from mimolab.core.systems.realization import first_order
from tests.support.awkward import every_model, some_basis

SHIFT, SHORT_SHIFT = "0, 1, 0; 0, 0, 1; 0, 0, 0", "0, 1, 0; 0, 0, 0; 0, 0, 0"


def compared(first, second):
    return compare(first_order(first), first_order(second))


@every_model
def test_a_change_of_basis_is_found_even_where_it_is_not_unique(X):
    other = X.in_basis(some_basis(X.order))
    assert other.in_basis(compared(X, other).T) == X


@pytest.mark.parametrize(
    ("other", "invariant"),
    [
        (StateSpace("-1, 0; 0, 2", "2; 0", "1, 1"), "transfer matrices"),
        (StateSpace(-1, 1), "orders"),
        (StateSpace("-1, 0; 0, 3", "1; 0", "1, 1"), "modes"),
        (StateSpace("-1, 0; 0, 2", "1; 1", "1, 0"), "uncontrollable modes"),
        (StateSpace("-1, 0; 0, 2", "1; 0", "1, 0"), "unobservable modes"),
    ],
)
def test_the_plainest_difference_is_given(other, invariant):
    found = compared(StateSpace("-1, 0; 0, 2", "1; 0", "1, 1"), other)
    assert found.T is None and found.different[0] == invariant


def test_models_that_share_every_invariant_may_still_differ():
    found = compared(*(StateSpace(A, "0; 0; 0", "0, 0, 0") for A in (SHIFT, SHORT_SHIFT)))
    assert found.T is None and found.jordan[1:] == (2, 1)
    found = compared(*(StateSpace(SHORT_SHIFT, B, "0, 0, 0") for B in ("1; 0; 0", "0; 0; 1")))
    assert found.T is found.jordan is found.different is None
