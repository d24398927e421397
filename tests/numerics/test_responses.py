"""Step responses, against SciPy."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy import signal

import mimolab as ml
from mimolab.numerics.responses import Model, horizon, step_response
from tests.support.strategies import systems


@given(systems(states=3))
def test_step_responses_agree_with_scipy(X):
    A, B, C, D, _ = model = Model.of(X)
    response = step_response(model, 12 if X.discrete else 2)
    for j, unit in enumerate(np.eye(X.shape[1])):
        u = np.tile(unit, (len(response.times), 1))
        if X.discrete:
            expected = signal.dlsim((A, B, C, D, 1), u)[1]
        else:
            expected = signal.lsim((A, B, C, D), u, response.times)[1].reshape(len(u), -1)
        assert np.allclose(response.values[:, :, j], expected, atol=1e-9 * np.abs(expected).max())


def test_a_static_gain_responds_at_once():
    response = step_response(Model.of(ml.minimal_realization("2, 3").system), 1)
    assert (response.values == [[2, 3]]).all()


@pytest.mark.parametrize(
    "G", ["1/(1000s+1)", "1e6/(s^2+1e3s+1e6)", "1/((s+1)(1e-6s+1))", "0.1/(z-0.9)", "1/z^3"]
)
def test_a_stable_plant_settles_within_the_horizon(G):
    X = ml.minimal_realization(G).system
    response = step_response(Model.of(X), horizon(ml.poles(X).values, X.discrete))
    assert response.values[-1, 0, 0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("times", [3000, [7, 5000, 20000]])
def test_crowded_poles_keep_their_digits(times):
    found = ml.impulse_response("z/(z - 0.999)^6", times)
    wanted = [math.comb(int(t), 5) * 0.999 ** (t - 5) for t in found.times]
    assert np.allclose(found.values.ravel(), wanted, rtol=1e-9)


def test_a_finely_sampled_plant_is_followed_until_it_settles():
    assert ml.step_response("0.005/(z - 0.995)").values[-1, 0, 0] == pytest.approx(1, abs=0.01)
