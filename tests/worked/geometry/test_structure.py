from dataclasses import replace

import pytest
from hypothesis import given

import mimolab as ml
from mimolab import StateSpace
from tests.support.strategies import systems


@given(systems())
def test_orders_and_indices_prove_themselves(system):
    finders = (ml.infinite_zero_orders, ml.kernel_indices, ml.corange_indices, ml.invertibility)
    infinite, right, left, _ = results = [find(system) for find in finders]
    assert all(result.checks and repr(result) and repr(result.steps) for result in results)
    G = system.transfer_matrix()
    sums = sum(infinite.orders) + sum(right.indices) + sum(left.indices)
    assert ml.mcmillan_degree(G) == len(ml.zeros(G)) + sums


def test_hidden_states_do_not_count_towards_the_indices():
    system = StateSpace("0, 1, 0; 0, 0, 0; 0, 0, -1", "0, 0; 1, 0; 0, 1", "0, 0, 1")
    assert ml.r_star(system).subspace.dim == 2
    assert ml.kernel_indices(system).indices == (0,)


@pytest.mark.parametrize(
    ("G", "left", "right", "proper", "polynomial", "words"),
    [
        ("1, 2; 3, 4", True, True, True, True, "which is constant"),
        ("1/(s+1)", True, True, False, True, "polynomial but not proper"),
        ("s/(s+1)", True, True, True, False, "proper but not polynomial"),
        ("s/(s+1)^2", True, True, False, False, "neither"),
        ("s/(s+1); 1/(s+2)", True, False, True, True, "left inverse but no right"),
        ("s/(s+1)^2, s/(s+2)^2", False, True, False, False, "right inverse but no left"),
        ("1/s, 1/s; 1, 1", False, False, False, False, "no inverse"),
    ],
)
def test_invertibility(G, left, right, proper, polynomial, words):
    result = ml.invertibility(G)
    assert (result.left, result.right) == (left, right)
    assert (result.proper, result.polynomial) == (proper, polynomial)
    assert words in str(result.verdict) and result.checks


def test_a_cancelled_zero_does_not_spoil_a_polynomial_inverse():
    system = StateSpace("0, 1; -2, -3", "0; 1", "2, 1")
    assert ml.zeros(system) == [-2] and ml.invertibility(system).polynomial


def test_the_checks_notice_wrong_lists():
    assert not replace(ml.infinite_zero_orders("1/s^2, 0; 0, 1/s^2"), orders=(3, 1)).checks
    assert not replace(ml.infinite_zero_orders("1/s^2, 0; 0, 1/s"), orders=(1,)).checks
    assert not replace(ml.kernel_indices("1/s, 1"), indices=(2,)).checks
    assert not replace(ml.invertibility("1/s"), proper=True).checks
