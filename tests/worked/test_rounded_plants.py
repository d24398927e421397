"""A rounded plant, such as a reduced model, gives the exact one's answers, marked as rounded."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.worked.residual import check_equal

A = ml.Matrix("0, 1, 0, 0; 2/3, 0, 1, 0; 0, 0, 1/7, 1; 1, 0, 1/3, -1").rounded()
PLANT = ml.StateSpace(A, "0, 1; 1, 0; 1/3, 0; 0, 1", "1, 0, 1, 0; 0, 1, 0, 1/3")

# The same plant, exactly and in an irrational basis.
ROOT_2 = ml.spectral_factors("s^2 - 2", ml.Region.left_of(0)).right(0)[0, 0]
BASIS = ml.Matrix("1, 2, 0; 0, 1, 1; 1, 0, 3") + ml.Matrix("0, 1, 1; 1, 0, 0; 1, 1, 0") * ROOT_2
EXACT = ml.StateSpace("-1, 0, 0; 0, -1, 0; 0, 1, -2", "1, 0; 0, 1; 1, 1", "1, 0, 0; 0, 1, 1")
ROUNDED = EXACT.in_basis(BASIS)


@pytest.mark.parametrize(
    ("design", "gain"),
    [
        (lambda: ml.place_poles(PLANT, [-1, -1, "-2 ± j"]), "F"),
        (lambda: ml.place_poles(PLANT, side="left"), "F"),
        (lambda: ml.decouple_statically(PLANT), "G"),
        (lambda: ml.place_poles_by_compensator(PLANT), "compensator"),
        (lambda: ml.observer_compensator(PLANT), "H"),
        (lambda: ml.place_poles_by_output(PLANT), "H"),
    ],
)
def test_the_gain_is_marked_and_the_checks_hold(design, gain):
    result = design()
    assert not getattr(result, gain).exact
    assert result.checks
    assert not result.closed_loop.exact


def test_minimal_polynomial():
    found = ml.minimal_polynomial(ROUNDED)
    assert not found.exact
    assert str(found) == "≈ s^2 + 3s + 2"


def test_a_compensator_loses_what_cancels_inside_it():
    exact, rounded = map(ml.stabilizing_compensator, (EXACT, ROUNDED))
    assert rounded.order == exact.order == 1
    assert np.allclose(rounded.cancelled.values, exact.cancelled.values)
    assert np.allclose(rounded.poles.values, exact.poles.values)
    assert rounded.checks


def test_no_exact_reduction_is_made_of_rounded_entries():
    with pytest.raises(ml.InputError, match="rounded"):
        ml.smith_form(ml.Matrix("s") + ROOT_2)


def test_checks_can_fail():
    assert check_equal(ROOT_2 * ROOT_2, 2, "x")
    assert not check_equal(ROOT_2, "1.41421356237309505", "x")
    assert not check_equal("1 + 1/10^40", 1, "x")
