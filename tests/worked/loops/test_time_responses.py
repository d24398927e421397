"""Step, impulse and initial responses, and the closed loop's transfer matrix."""

import math

import control
import numpy as np
import pytest

import mimolab as ml
from tests.support.disguises import random_model


@pytest.mark.parametrize("seed", range(8))
def test_responses_agree_with_python_control(seed):
    X = random_model(seed, discrete=seed % 2 == 1)
    other, x0 = X.to_control(), [*range(1, X.order + 1)]
    step, initial = ml.step_response(X), ml.initial_response(X, x0)
    wanted = control.step_response(other, step.times, squeeze=False).outputs
    assert np.allclose(step.values, wanted.transpose(2, 0, 1))
    wanted = control.initial_response(other, initial.times, x0, squeeze=False).outputs
    assert np.allclose(initial.values[:, :, 0], wanted.T)
    impulse = ml.impulse_response(X)
    other = other if X.discrete else control.ss(other.A, other.B, other.C, 0)
    wanted = control.impulse_response(other, impulse.times, squeeze=False).outputs
    assert np.allclose(impulse.values, wanted.transpose(2, 0, 1))
    assert step.checks and initial.checks and impulse.checks


@pytest.mark.parametrize("name", ["aircraft", "column", "wood_berry", "quadruple_tank"])
def test_real_plants(name):
    X = getattr(ml.examples, name)
    found = ml.step_response(X)
    wanted = control.step_response(ml.realize(X).system.to_control(), found.times).outputs
    assert np.allclose(found.values, wanted.transpose(2, 0, 1), atol=1e-6) and found.checks
    assert "step on" in " ".join(text.get_text() for text in ml.plot(found).texts)


def test_times_may_be_uneven_or_only_the_last():
    times = np.array([0.5, 0.6, 3])
    assert np.allclose(ml.step_response("s/(s+1)", times).values.ravel(), np.exp(-times))
    assert np.allclose(ml.step_response("1/s", [2, 3, 4]).values.ravel(), [2, 3, 4])
    assert ml.step_response("1/s", 7).times[-1] == 7
    assert ml.step_response("1/s", [7]).times.tolist() == [7]
    assert ml.impulse_response("1/(z-2)", [1, 2, 11]).values.ravel().tolist() == [1, 2, 1024]


def test_a_fast_oscillation_is_not_aliased():
    found = ml.impulse_response("100/((s+1)^2 + 10000) + 1/(s+1)")
    assert found.times[1] * 100 < 0.3 and found.checks


@pytest.mark.parametrize(
    ("respond", "plant", "final"),
    [
        (ml.step_response, "(s+6)/(s+2)", "3"),
        (ml.step_response, "1/s", None),
        (ml.step_response, "1/(z-1/2)", "2"),
        (ml.step_response, "2, 0", "2, 0"),
        (ml.step_response, "0", "0"),
        (ml.impulse_response, "1/(s(s+2)), 1/s; 1/s, 1", "1/2, 1; 1, 0"),
        (ml.impulse_response, "1/s^2", None),
        (ml.impulse_response, "1/(s^2+1)", None),
        (ml.impulse_response, "z/(z-1)", "1"),
        (ml.impulse_response, "1/(z+1)", None),
    ],
)
def test_the_final_value_is_exact(respond, plant, final):
    found = respond(plant)
    assert found.final == (final and ml.Matrix(final))
    assert found.checks and found.steps and ("not settle" in found.reason) == (final is None)


def test_rounding_does_not_wake_a_hidden_unstable_mode():
    X = ml.StateSpace("9, 0; 0, -1/10", "0; 1", "1, 1").in_basis(ml.Matrix("1, 3; 2, -1"))
    assert ml.step_response(X).values[-1] == pytest.approx(10, rel=0.01)


def test_overflow_and_feedthrough_are_told():
    assert "too large" in ml.step_response("1/(s-1)", 1000).reason
    assert "leave out the impulse" in ml.impulse_response("s/(s+1)").reason


def test_a_plant_without_inputs():
    found = ml.step_response(ml.StateSpace("-1", ml.Matrix.zeros(1, 0)))
    assert found.values.shape[1:] == (1, 0) and found.checks and ml.plot(found)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ml.step_response("s"), "improper"),
        (lambda: ml.step_response("1/s", [2, 1]), "must rise"),
        (lambda: ml.step_response("1/s", 0), "later than 0"),
        (lambda: ml.step_response("1/s", []), "times"),
        (lambda: ml.step_response("1/z", 2.5), "whole numbers"),
        (lambda: ml.initial_response("1/s", 1), "no state"),
        (lambda: ml.initial_response(ml.StateSpace("1", "1"), [1, 2]), "1 number"),
        (lambda: ml.feedback("1", "-1"), "ill-posed"),
        (lambda: ml.feedback("s/(s+1)", "-1"), "ill-posed"),
        (lambda: ml.feedback("1/s, 1/s", "1"), "must be 2×1"),
        (lambda: ml.feedback("1/s", "1/z"), "K"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ml.InputError, match=message):
        call()


@pytest.mark.parametrize("seed", range(1, 7))
def test_feedback_agrees_with_python_control(seed):
    G = random_model(seed, seed % 2 == 1)
    K = random_model(seed + 50, G.discrete, G.shape[::-1])
    wanted = control.feedback(G.to_control(), K.to_control())(7, squeeze=False)
    assert np.allclose(ml.feedback(G, K)(7).to_numpy(), wanted)


def test_a_scalar_compensator_acts_in_every_loop():
    assert ml.feedback("1, 0; 0, 2", "1/s") == ml.Matrix("s/(s+1), 0; 0, 2s/(s+2)")


def test_time_scales_far_apart_keep_their_digits():
    found = ml.step_response("1/((s + 1e-6)(s + 1e6))")
    assert np.allclose(found.values.ravel(), -np.expm1(-1e-6 * found.times), rtol=1e-9)
    assert found.checks
    assert ml.step_response("1/(s+1)", [0, 1e300]).values.ravel().tolist() == [0, 1]
    swing = ml.impulse_response("1/(s^2+1)", [0, 1e15]).values
    assert swing[1, 0, 0] == pytest.approx(math.sin(1e15))


def test_a_time_beyond_floats_is_refused():
    with pytest.raises(ml.InputError, match=r"^times: .* too large"):
        ml.step_response("1/(s+1)", 10**400)


@pytest.mark.parametrize("gain", [control.tf(2, 1), control.ss([], [], [], [[2]])])
def test_a_constant_gain_takes_the_time_base_of_the_plant(gain):
    G = control.tf(1, [1, 1.5], 0.1)
    assert ml.feedback(G, gain) == ml.feedback(G, 2)
    assert ml.sensitivities(G, gain).poles.values.tolist() == [-3.5]
