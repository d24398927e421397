"""A rounded plant, such as a reduced model, gives the exact one's answers, marked as rounded."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.core.design.pole_choice import default_poles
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


def disguised(X):
    """The same system, in an irrational basis."""
    return X.in_basis(BASIS[: X.order, : X.order])


def same(rounded, exact):
    return not rounded.exact and check_equal(rounded, exact, "x")


@pytest.mark.parametrize(
    "X",
    [
        ml.StateSpace(
            "0, -1, 0; 0, 0, 1; 1, 0, 0", "0, 0; 0, 0; 1, 0", "0, 1, 0; 3, -1, 1", discrete=True
        ),
        ml.StateSpace("-2, 0, -2; 0, 1, 0; 0, 0, -1", "1; -1; 1", "-2, 0, 0", discrete=True),
    ],
)
def test_poles_on_the_contour_are_counted_alike(X):
    exact, rounded = ml.nyquist(X), ml.nyquist(disguised(X))
    assert rounded.encirclements == exact.encirclements and rounded.checks
    assert ("count misses" in rounded.reason) == ("count misses" in exact.reason)


def test_a_coefficient_that_cancels_leaves_no_noise():
    roots = ml.Roots(ml.Matrix("z^3 + 1").rounded()[0, 0])
    assert [bool(c) for c in roots.polynomial.num.coeffs()] == [True, False, False, True]


@pytest.mark.parametrize(
    "G",
    [
        "2/(z-1), 1/(z-1/3); 1/(z+2/7), 3/(z-1/3)",
        "(z-1)/((z-1/3)(z-1/7))",
        "(1-z)/((z-1/3)(z+2/7))",
    ],
)
def test_a_pole_or_a_zero_at_rest_gives_the_same_pairing(G):
    X = ml.minimal_realization(G).system
    exact, rounded = ml.relative_gains(X), ml.relative_gains(disguised(X))
    assert rounded.H == exact.H and same(rounded.array, exact.array) and rounded.checks


def test_the_impulse_response_of_an_integrator_settles():
    X = ml.StateSpace("0, 1; 0, -2", "0; 1", "1, 0")
    found = ml.impulse_response(disguised(X))
    assert same(found.final, "1/2") and found.checks


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize("stable", [False, True])
@pytest.mark.parametrize(
    ("plant", "model"),
    [
        ("(s-1/3)/(s+1)^2, 1/(s+1/7)", "1/(s+3)^2"),
        ("(s-1/3)/(s+1)^2", "1/(s+1/3)"),
        ("(z-1/3)/(z+1/2)^2", "1/(z-2/7)"),
        ("1/(s+1/3)^2, 0; 1/(s+1/7), 1/(s+2)", "1/(s+1); 0"),
    ],
)
def test_a_model_is_matched_alike(plant, model, side, stable):
    T1, T2 = (ml.Matrix(M).T if side == "left" else ml.Matrix(M) for M in (plant, model))
    exact, rounded = (ml.match_model(T, T2, side, stable) for T in (T1, T1.rounded()))
    assert (rounded.solvable, rounded.order) == (exact.solvable, exact.order)
    assert rounded.indices == exact.indices and rounded.steps and rounded.checks
    assert [*(rounded.fixed_poles or ())] == pytest.approx([*(exact.fixed_poles or ())])


def test_default_poles_keep_clear_of_rounded_ones():
    taken = ml.Roots(ml.Matrix("(s+1)(s+2)(s+3)(s+4)(s^2+2/3)").rounded()[0, 0])
    assert default_poles(EXACT, 2, taken) == [-5, -6]


def test_an_unreached_mode_that_is_kept_does_not_stop_the_others():
    X = ml.StateSpace("1/3, 1, 1; 0, -2/7, 3; 0, 0, -5/3", "1; 2; 0")
    design = ml.move_modes(disguised(X))
    assert [*design.poles] == pytest.approx([*ml.move_modes(X).poles]) and design.checks
