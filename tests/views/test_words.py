"""Curves in words."""

import numpy as np

from mimolab.views.words import course, courses

T = np.linspace(0, 10, 200)


def test_the_peak_is_that_of_the_formula():
    assert course(T * np.exp(-T)) == f"goes from 0 by way of {1 / np.e:.3f} to settle near 0"


def test_an_oscillation_or_an_overflow_is_not_said_to_settle():
    assert course(np.sin(3 * T)).endswith("has not settled")
    assert course(np.array([0, 1e300, np.inf])) == "grows without bound"


def test_a_grid_is_told_by_columns_without_its_gaps_and_not_at_any_length():
    values = np.ones((200, 2, 1)) * [[2], [np.nan]]
    assert courses([("", values)], "ab", ["step"]) == "Step: a stays at 2."
    told = courses([("k", values)] * 40, "ab", ["step"])
    assert told.count("a (k) stays") == 16 and told.endswith("More curves follow.")
