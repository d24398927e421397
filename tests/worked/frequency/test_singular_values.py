import math

import control
import numpy as np
import pytest

import mimolab as ml
from mimolab.numerics.frequency import frequency_response

REAL = ["aircraft", "column", "wood_berry", "fractionator", "ethanol_column"]


def random_model(seed, states, discrete=False):
    rng = np.random.default_rng(seed)
    p, m = rng.integers(1, 4, 2)
    shapes = (states, states), (states, m), (p, states), (p, m)
    return ml.StateSpace(*(rng.normal(size=s).round(2) for s in shapes), discrete=discrete)


def assert_agrees(X, w):
    theirs = control.singular_values_response(X.to_control(), w).frdata[:, 0].real.T
    assert ml.singular_values(X, w).values == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize("name", REAL)
def test_real_plants_agree_with_python_control(name):
    X = getattr(ml.examples, name)
    assert_agrees(X, np.logspace(-3, 2, 30))
    assert ml.singular_values(X).checks


@pytest.mark.parametrize("discrete", [False, True])
def test_random_models_and_their_transfer_matrices_agree_with_python_control(discrete):
    for seed, states in enumerate([1, 2, 3, 4, 6, 30]):
        X = random_model(seed, states, discrete)
        for form in (X, X.transfer_matrix()) if states < 10 else (X,):
            assert_agrees(form, np.geomspace(0.01, 3, 12))


def test_the_usual_frequencies_find_a_sharp_peak_and_avoid_a_pole():
    assert ml.singular_values("1/(s^2 + 0.00002s + 9)").values.max() == pytest.approx(1 / 6e-5)
    for G in ("1/(s^2+1)", "1/((z-1)(z+1)(z^2+1))"):
        assert np.isfinite(ml.singular_values(G).values).all()


def test_lost_rank_gives_exact_zeros():
    assert not ml.singular_values("1/(s+1), 2/(s+3); 3/(s+1), 6/(s+3)").values[:, 1].any()
    found = ml.singular_values("0.1/(s+1), 0.3/(s+1); 0.7/(s+1), 4.2/(s+2)", [0, 1])
    assert found.condition_numbers[0] == math.inf > found.condition_numbers[1] and found.checks


def test_a_hidden_mode_is_no_pole():
    X = ml.StateSpace("0, 0; 0, -2", "0; 1", "1, 1")
    assert ml.singular_values(X, 0).values.tolist() == [[0.5]]


def test_directions_decompose_the_response():
    for X in (ml.examples.aircraft, ml.Matrix("1/(s+1), s, 2; 3, 1/s, 1")):
        gains, V, U = ml.singular_values(X, 1).directions(0.7)
        assert np.allclose(U * gains @ V.conj().T, frequency_response(X, [0.7])[0])


@pytest.mark.parametrize(
    ("G", "w", "told"),
    [
        ("1/s", [1, 0], "0 lies on the pole s = 0"),
        ("1/(s^2+2)^2", 2**0.5, "lies on the pole s = ±1.41421j"),
        (ml.StateSpace("0.1, 0.3; -0.2, -0.6", "1; 0"), 0, "lies on the pole"),
        ("1/(z+1)", math.pi, "lies on the pole z = exp"),
        ("1/(z^2-z+1)", math.pi / 3, "lies on the pole"),
        ("1/z", 10, "radians a sample"),
        ("1/s", 2j, "not jω"),
        ("1/s", np.array([1, np.nan]), "not a finite number"),
        ("1/s", -1, "from 0 up"),
        ("1/s", [], "at least one"),
        ("1/s", "s", "must be a number"),
    ],
)
def test_a_bad_frequency_is_explained(G, w, told):
    with pytest.raises(ml.InputError, match=told):
        ml.singular_values(G, w)


@pytest.mark.parametrize("name", REAL[1:])
def test_the_directions_of_poles_and_zeros_are_those_of_the_transfer_matrix(name):
    found = ml.pole_zero_directions(getattr(ml.examples, name))
    G = found.system.transfer_matrix()
    assert found.checks and found.zeros
    for zero in found.zeros:
        value = G(zero.value + 1e-30j)
        assert abs(value @ zero.inputs).max() < 1e-8 * abs(value).max()
        assert abs(zero.outputs.conj().T @ value).max() < 1e-8 * abs(value).max()
    for pole in found.poles:
        U, _, Vh = np.linalg.svd(G(pole.value + 1e-12j))
        assert np.linalg.norm(pole.outputs.conj().T @ U[:, 0]) == pytest.approx(1)
        assert np.linalg.norm(Vh[0] @ pole.inputs) == pytest.approx(1)


def test_a_pole_and_a_zero_in_one_place_have_different_directions():
    found = ml.pole_zero_directions("(s^2+2)/(s+1)^2, 0; 0, 1/(s^2+2)")
    (zero,), pole = found.zeros, found.poles[-1]
    assert zero.value == pole.value == pytest.approx(2**0.5 * 1j)
    assert (zero.outputs.tolist(), pole.outputs.tolist()) == ([[1], [0]], [[0], [1]])


def test_a_repeated_pole_has_a_direction_for_each_chain():
    (pole,) = ml.pole_zero_directions("1/s^2, 0, 0; 0, 1/s, 0; 0, 0, 1").poles
    assert pole.multiplicity == 3
    assert np.allclose(pole.outputs @ pole.outputs.conj().T, np.diag([1, 1, 0]))


@pytest.mark.parametrize(
    "given", ["1 2", "[1, 2]", "1; 2", np.array([[1], [2]]), ml.Matrix("1, 2"), [np.array(1), 2]]
)
def test_frequencies_are_read_as_other_lists_are(given):
    assert ml.singular_values("1/s", given).frequencies.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("plant", "said"),
    [
        ("1/(s^2+4)", "no bound at ω = 2,"),
        ("1/(z+1)", "no bound at ω ≈ 3.142,"),
        ("(s-1)/(s+1)", "1 at each."),
        ("2, 0; 0, 1", "2 at each. The condition number is 2."),
    ],
)
def test_a_peak_that_the_grid_made_is_not_passed_off_as_the_plants(plant, said):
    found = ml.singular_values(plant)
    assert said in found.reason
    assert found.checks


def test_a_hidden_resonance_leaves_the_gain_bounded():
    X = ml.StateSpace("0, 1, 0; -4, 0, 0; 0, 0, -1", "0; 0; 1", "1, 0, 1")
    assert "no bound" not in ml.singular_values(X).reason
