"""Feedback through spare inputs, which delays or filters the others."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mimolab as ml
from tests.support.decoupling import (
    SHARED_ZERO,
    assert_feedback_decouples,
    assert_sound,
    with_chains,
)
from tests.support.strategies import matrices, numbers, unimodular_matrices


def lagging(delay):
    """A plant that can be decoupled once its first input is integrated so many times."""
    return f"1/s, 0; 1/s, 1/s^{delay + 1}"


@settings(max_examples=15)
@given(st.integers(1, 2), st.lists(st.integers(1, 2), min_size=1, max_size=2), st.data())
def test_enough_hidden_integrators_decouple_in_any_disguise(delay, lengths, data):
    plant = with_chains(lagging(delay), *lengths)
    n, m = plant.B.shape
    T, G = (data.draw(unimodular_matrices(size, numbers)) for size in (n, m))
    design = ml.decouple_by_feedback(
        plant.in_basis(T).with_feedback(data.draw(matrices(numbers, m, n)), G)
    )
    assert design.solvable is (sum(lengths) >= delay)
    if design.solvable:
        assert design.internally_stable
        assert_feedback_decouples(design)
    else:
        assert "controllable states" in design.reason
        assert_sound(design)


def test_a_block_can_be_delayed():
    plant = "1/s, 0, 0; 0, 1/s, 0; 1/s, 1/s, 1/s^2"
    assert ml.decouple_by_feedback(plant, [2, 1]).solvable is False
    assert_feedback_decouples(ml.decouple_by_feedback(with_chains(plant, 1), [2, 1]))


def test_each_delayed_direction_takes_a_spare_input():
    plant = "1/s, 0, 0; 0, 1/s, 0; 1/s, 1/s, 1/s^2"
    for short in (with_chains(plant, 3), ml.Matrix.hstack(plant, "0; 0; 0")):
        design = ml.decouple_by_feedback(short)
        assert design.solvable is False and "2 spare inputs" in design.reason
        assert_sound(design)
    assert_feedback_decouples(ml.decouple_by_feedback(with_chains(plant, 1, 1)))


@pytest.mark.parametrize(
    ("plant", "length"),
    [(SHARED_ZERO, 1), (SHARED_ZERO, 2), ("1/(s+1), 0; 1/(s+1), (s^2-s+1)/(s+1)^3", 2)],
)
def test_a_spare_input_gives_an_unstable_zero_to_each_channel(plant, length):
    bad = ml.decouple_by_feedback(plant).fixed_poles.unstable
    design = ml.decouple_by_feedback(with_chains(plant, length))
    assert bad and design.internally_stable
    assert [zeros.unstable for zeros in design.row_zeros] == [bad, bad]
    assert_feedback_decouples(design)
