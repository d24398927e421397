"""Branches in floating point, against certified roots."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.core.algebra.polynomial import number
from mimolab.core.algebra.region import root_values
from mimolab.core.systems.locus import moving_factors
from mimolab.numerics import branches
from mimolab.numerics.branches import Refiner
from tests.support.reference import mismatch


def test_branches_that_cross_or_nearly_meet_never_swap():
    crossing = ml.root_locus("10/(s+1), 0; 0, 1/(s+2)")
    for branch in crossing.branches.T:
        slope = {-1: 10, -2: 1}[branch[0].real]
        assert branch == pytest.approx(branch[0] - slope * crossing.gains)
    # A weak symmetric coupling turns the crossing into a near miss, and the order is kept.
    near = ml.root_locus(ml.StateSpace("-1, 0.01; 0.01, -2", "10, 0; 0, 1"))
    assert (near.branches[:, 0].real < near.branches[:, 1].real).all()


def test_branches_are_smooth_through_a_breakaway():
    locus = ml.root_locus("(s+3)/(s(s+1))")
    in_view = locus.branches[(np.abs(locus.branches) < 8).all(axis=1)]
    assert np.abs(np.diff(in_view, axis=0)).max() < 0.3


def test_a_stiff_locus_is_accurate_without_certified_roots(monkeypatch):
    calls = []
    monkeypatch.setattr(branches, "root_values", lambda p: calls.append(p) or root_values(p))
    locus = ml.root_locus("1/(" + "".join(f"(s+{i})" for i in range(1, 21)) + ")")
    assert len(calls) < 10
    for k, row in zip(locus.gains[::150], locus.branches[::150], strict=True):
        exact = ml.Roots(locus.polynomial.at(number(float(k)))).values
        assert mismatch(exact, row) < 1e-8 * np.abs(exact).max()


def test_refined_branches_are_smooth_and_still_roots():
    locus = ml.root_locus("(s+3)/(s(s+1))")  # Off the axis, a circle about the zero.
    middle, radius = -3 + 6**0.5 * 1j, 1e-3
    refine = Refiner(moving_factors(locus.polynomial))
    gains, paths = refine(locus.gains, locus.branches, middle, radius)
    seen = paths[np.abs(paths - middle) < radius]
    assert len(seen) > 40 and np.abs(seen + 3) == pytest.approx(6**0.5, abs=1e-9)
    assert (np.diff(gains) > 0).all()
