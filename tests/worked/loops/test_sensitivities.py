"""The sensitivities of a loop."""

import math

import control
import numpy as np
import pytest

import mimolab as ml
from tests.support.disguises import random_model


def tamed(X):
    A = X.A / 4 if X.discrete else X.A - 2 * ml.Matrix.identity(X.order)
    return X.like(A, X.B / 2, X.C, X.D / 2)


def assert_agrees(G, K):
    loop = ml.sensitivities(G, K)
    g, k = loop.plant.to_control(), loop.compensator.to_control()
    S = control.feedback(control.ss([], [], [], np.eye(g.noutputs), g.dt), g * k)
    assert np.allclose(loop.S(7).to_numpy(), S(7, squeeze=False))
    assert np.allclose(np.poly(loop.poles.values), np.poly(S.poles()))
    if loop.internally_stable:
        for name, other in {"S": S, "KS": k * S, "SG": control.feedback(g, k)}.items():
            assert loop.peaks[name].value == pytest.approx(control.linfnorm(other)[0], rel=1e-5)
    assert loop.checks and loop.steps
    return loop


@pytest.mark.parametrize("seed", range(1, 7))
def test_random_loops_agree_with_python_control(seed):
    G = random_model(seed, seed % 2 == 1)
    K = random_model(seed + 50, G.discrete, G.shape[::-1])
    assert_agrees(G, K)
    assert assert_agrees(tamed(G), tamed(K)).internally_stable
    G = ml.StateSpace(G.A, G.B, G.C, discrete=G.discrete)
    design = ml.place_poles_by_compensator(G)  # Its gains are too large for python-control.
    loop = ml.sensitivities(G, design.compensator)
    assert loop.poles == design.poles and loop.checks


@pytest.mark.parametrize("name", ["aircraft", "column", "wood_berry", "quadruple_tank"])
def test_real_plants_agree_with_python_control(name):
    G = getattr(ml.examples, name)
    assert assert_agrees(G, ml.place_poles_by_compensator(G).compensator).internally_stable


@pytest.mark.parametrize(
    ("G", "K", "maps"),
    [
        ("1/(s-1)", "(s-1)/(s+1)", ("SG",)),
        ("(s-1)/(s+1)^2", "1/(s-1)", ("KS",)),
        ("s/(s+1)", "1/s", ("KS",)),
        ("1/(z-2)", "(z-2)/(2z)", ("SG",)),
        ("1/(s-1)", "1/2", ("S", "KS", "SG", "S_I")),
        ("0, 1/(s-1); 0, 0", "0, 0; 0, 1", ("S", "SG")),
    ],
)
def test_each_map_can_be_the_one_that_fails(G, K, maps):
    loop = ml.sensitivities(G, K)
    assert loop.unstable_maps == maps and not loop.internally_stable and loop.checks
    assert not {*maps} & {*loop.peaks}


def test_a_hidden_mode_of_either_model_counts():
    hiding = ml.StateSpace("-1, 0; 0, 2", "1; 0", "1, 1")
    for loop in (ml.sensitivities(hiding, 1), ml.sensitivities("1/s", hiding)):
        assert loop.unstable_maps == () and loop.hidden_poles == ml.Roots([2])
        assert not loop.internally_stable and "hides" in loop.reason and loop.checks


def test_a_sharp_resonance_is_found():
    peak = ml.sensitivities("1/(s(s + 0.00002))").peaks["T"]
    assert peak == pytest.approx((50000, 1), rel=1e-6)


@pytest.mark.parametrize(
    ("G", "S", "T"),
    [
        ("1/(s+1)", 1, 0),
        ("(s+2)/(s+1)", 0, 0),
        ("(s+2)/(s-1)", 0, 1),
        ("(s-2)/(s(s+1))", 1, 1),
        ("(s-2)/((s-1)(s+1))", 3, 3),  # |z + p|/|z - p|
        ("(s-2)/(s-1)^2", 9, 9),
        ("(s-2)^2/((s-1)(s+1)^2)", 9, 9),
        ("(s^2-2s+2)/((s-1)(s+1)^2)", 5, 5),
        ("(s-2)/(s^2-2)", 3 + 8**0.5, 3 + 8**0.5),
        ("(s-2)/(s+1), 0; 0, 1/(s-1)", 1, 1),  # At right angles, they do not interfere.
        ("(s-1)/(s+1), 0; 0, 1/(s-1)", 1, 1),
        ("(s-2)/(s-1); (s-2)/(s-1)", 1, 1),
        ("(z-3)/(z-2)", 5, 5),  # |zp - 1|/|z - p|
        ("1/(z-2)", 2, 2),
        ("1/(z(z-2))", 4, 4),
    ],
)
def test_least_peaks(G, S, T):
    loop = ml.sensitivities(G, ml.Matrix(G).T * 0)
    assert loop.least_peaks == pytest.approx({"S": S, "T": T}) and loop.checks and loop.steps


def test_the_least_peak_depends_on_the_angle_between_the_directions():
    turned = ml.Matrix("3/5, -4/5; 4/5, 3/5")
    G = ml.Matrix("1/(s-3), 0; 0, 1/(s+3)") @ turned @ ml.Matrix("(s-2)/(s+1), 0; 0, 1")
    loop = ml.sensitivities(G, ml.place_poles_by_compensator(G).compensator)
    zero, pole = loop.limits
    assert (zero[:2], pole[:2]) == (("zero", 2), ("pole", 3))
    assert np.allclose(zero.direction.conj() @ loop.T(2).to_numpy(), 0)
    assert np.allclose(loop.S(3).to_numpy() @ pole.direction, 0)
    cosine = abs(zero.direction.conj() @ pole.direction)
    assert loop.least_peaks["S"] == pytest.approx(math.sqrt(1 - cosine**2 + 25 * cosine**2))


@pytest.mark.parametrize(
    ("G", "K"),
    [
        ("2", "3"),
        ("0", "0"),
        ("1/z", "1/2"),
        ("2", "1/z"),
        (ml.Matrix.zeros(0, 0), ml.Matrix.zeros(0, 0)),
    ],
)
def test_constant_and_empty_loops(G, K):
    loop = ml.sensitivities(G, K)
    assert loop.checks and loop.steps and loop.reason and ml.plot(loop).axes


@pytest.mark.parametrize(
    ("G", "K", "message"),
    [
        ("s/(s+1)", "-1", "ill-posed"),
        ("1, 0; 0, 1/s", "-1, 0; 0, 1", "ill-posed"),
        ("1/s^2", "s + 1", "K.*improper"),
        ("1/s; 1/s", None, "must be 1×2"),
        ("1/s", "1/z", "K"),
    ],
)
def test_bad_loops(G, K, message):
    with pytest.raises(ml.InputError, match=message):
        ml.sensitivities(G, K)
