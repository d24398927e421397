"""Loci against a parameter of the plant, against hand work, SymPy and python-control."""

import control
import numpy as np
import pytest
import sympy as sp

import mimolab as ml
from tests.support.reference import mismatch

TANK = "3.7γ/(62s+1), 3.7(1-γ)/((23s+1)(62s+1)); 4.7(1-γ)/((30s+1)(90s+1)), 4.7γ/(90s+1)"
PI = "(s+0.02)/s, 0; 0, (s+0.02)/s"


def test_integral_action_on_the_tanks_fails_once_half_the_flow_goes_the_long_way():
    locus = ml.parameter_locus(TANK, "gamma", (0, 1), PI)
    assert locus.stable_values == ((0.5, 1),) and locus.checks
    for value, row in zip(locus.values[9::70], locus.branches[9::70], strict=True):
        G = ml.realize(ml.read_plant(TANK, parameters={"γ": value})).system.to_control()
        closed = control.feedback(G, ml.realize(PI).system.to_control())
        assert mismatch(closed.poles(), row) < 1e-6


def test_the_polynomial_agrees_with_sympy():
    s, m = sp.symbols("s m")
    source = "A = [0 1; -c/m -1/m]; B = [0; 1/m]; C = [1 0]"
    locus = ml.parameter_locus(source, "m", (1, 9), "2/s", parameters={"c": 3})
    ratio = sp.cancel(locus.polynomial.to_sympy() / (m * s**3 + s**2 + 3 * s + 2))
    assert ratio.is_number and locus.stable_values == ((1, 1.5),)


@pytest.mark.parametrize(
    ("G", "between", "H", "stable", "through"),
    [
        ("1/(s(as+1)(s+1))", (0, 4), 3, [(0, 0.5)], []),
        ("1/(as+1)", (-1, 1), 1, [(0, 1)], [0]),
        ("1/(z-a)", (-3, 3), 1, [(0, 2)], []),
        ("1/(s+a^2-1)", (-2, 2), 0, [(-2, -1), (1, 2)], []),
        ("(s+a)/((s-1)(s+2))", (-5, 5), 1, [(2, 5)], []),
        ("a/(s+1); 1/(s+2)", (-9, 9), "1, 0", [(-1, 9)], []),
        ("0*a + 1/(s+1)", (0, 1), 1, [(0, 1)], []),
        ("a", (-2, 2), 1, [(-2, 2)], []),
    ],
)
def test_stable_values_found_by_hand(G, between, H, stable, through):
    locus = ml.parameter_locus(G, "a", between, H)
    assert np.ravel(locus.stable_values) == pytest.approx(np.ravel(stable))
    assert locus.ill_posed_values == pytest.approx(through) and locus.checks and locus.steps


def test_a_delay_can_be_the_parameter():
    locus = ml.parameter_locus("exp(-T s)/s", "T", (0, 3), pade=3)
    assert locus.stable_values[0] == pytest.approx((0, np.pi / 2), abs=1e-3) and locus.checks


@pytest.mark.parametrize(
    ("G", "name", "between", "cause"),
    [
        ("1/(s+a)", "b", (0, 1), "no letter “b”; its letters are a"),
        ("1/(s+a)", "a", (1, 1), "range is empty"),
        ("1/(s+a)", "a", 3, "two ends"),
        ("b/(s+a)", "a", (0, 1), "“b” is not known"),
        ("1/(s+sqrt(a))", "a", (0, 1), "sums, products and quotients"),
        ("1/(s+a), 1", "a", (0, 1), "give a 2×1 matrix"),
    ],
)
def test_misuse_is_explained(G, name, between, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.parameter_locus(G, name, between)


def test_the_other_letters_come_in_a_mapping():
    with pytest.raises(ml.InputError, match=r"^parameters: give a number for each letter"):
        ml.parameter_locus("b/(s+a)", "a", (0, 1), parameters=[2])
