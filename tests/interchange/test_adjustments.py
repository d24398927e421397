"""Rounding noise, delays and parameters."""

import warnings

import control
import numpy as np
import pytest
import sympy as sp

import mimolab as ml
from mimolab.interchange.parameters import find_parameters
from mimolab.interchange.reading import raw_plant

s, a = sp.symbols("s a")


@pytest.mark.parametrize(
    ("noisy", "meant"),
    [
        (np.array([[1, 3], [0.1, 0.1 * 3]]), "1, 3; 0.1, 0.3"),
        (np.array([[1 / 3, 1], [1, 3]]), "1/3, 1; 1, 3"),
        ("[[1.e+00 -1.e-17]]", "1, 0"),
        ("1/0.3333333333333333, 0.9999999999999998s", "3, s"),
        (control.tf([4.4e-16, 1], [1, 2.0000000000000004]), "1/(s+2)"),
        (sp.Matrix([s + (0.1 + 0.2)]), "s + 0.3"),
    ],
    ids=range(6),
)
def test_noise_is_named_and_rounded_only_on_request(noisy, meant):
    with pytest.warns(ml.RoundingNoiseWarning, match='noise="round"') as caught:
        as_given = ml.Matrix(noisy)
    assert caught[0].filename == __file__
    assert as_given == ml.read_plant(noisy, noise="keep") != meant
    assert ml.read_plant(noisy, noise="round") == meant


def test_noise_in_a_model_is_judged_against_all_four_matrices():
    assert ml.read_plant(control.ss(-1, 1, 1, 1e-17), noise="round").D.is_zero


@pytest.mark.parametrize(
    "honest", ["1e-17, 2e-17", "1e-9, 1", "3.141592653589793", "1e15, 1", "1000000000000001"]
)
def test_small_or_long_numbers_are_not_always_noise(honest):
    with warnings.catch_warnings(action="error"):
        assert ml.read_plant(honest, noise="round") == ml.Matrix(honest)


@pytest.mark.parametrize(
    "delayed",
    [
        "12.8exp(-3s)/(16.7s+1)",
        "12.8 * EXP(-3*S) / (16.7*S + 1)",
        "12.8e^(-3s)/(16.7s+1)",
        "12.8e^-3s/(16.7s+1)",
        r"\frac{12.8 e^{-3s}}{16.7s+1}",
        "s = tf('s'); G = 12.8*exp(-3*s)/(16.7*s+1)",
        "tf(12.8, [16.7 1], 'InputDelay', 3)",
        sp.exp(-3 * s) * 12.8 / (16.7 * s + 1),
    ],
    ids=range(8),
)
def test_a_delay_is_explained_and_approximated_on_request(delayed):
    with pytest.raises(ml.InputError, match=r"delay.*pade=2"):
        ml.poles(delayed)
    assert ml.read_plant(delayed, pade=1) == "12.8(2-3s)/((16.7s+1)(2+3s))"


@pytest.mark.parametrize("order", range(6))
def test_pade_approximations_agree_with_python_control(order):
    ours = ml.read_plant("exp(-0.7s)", pade=order)
    assert float(ours(2)[0, 0]) == pytest.approx(control.tf(*control.pade(0.7, order))(2))
    assert ml.mcmillan_degree(ours) == order


def test_each_channel_gets_its_own_delay():
    G = ml.read_plant("tf({1 1; 1 1}, 1, 'OutputDelay', [0 2])", pade=1)
    assert G == "1, 1; (1-s)/(1+s), (1-s)/(1+s)"


@pytest.mark.parametrize(
    ("text", "values", "matrix"),
    [
        ("(s+a)/(s+1)", {"a": 1}, "1"),
        ("[a^2 -a; 2a 1/a]", {"a": "-1/3"}, "1/9, 1/3; -2/3, -3"),
        ("K/(Ts+1), as^2", {"K": 0.1, "T": 2, "a": 3}, "0.1/(2s+1), 3s^2"),
        ("ω^2/(s^2+2ζωs+omega^2)", {"omega": 2, "ζ": 0.5}, "4/(s^2+2s+4)"),
        ("k1, k_2s, k1(s+1)", {"k_1": 1, "k2": 2}, "1, 2s, s+1"),
        ("λ/(s+x)", {"λ": 1, "x": 2}, "1/(s+2)"),
        ("Ke^(-θs), 1e2a", {"K": 2, "θ": 0, "a": 1}, "2, 100"),
        (r"\frac{\alpha s}{\tau_1 s + 1}", {"α": 2, "τ_1": 3}, "2s/(3s+1)"),
        ("G = tf([1 a], [1 b 1])", {"a": 2, "b": -1}, "(s+2)/(s^2-s+1)"),
        (sp.Matrix([1 / (s + a)]), {a: 2}, "1/(s+2)"),
    ],
    ids=range(10),
)
def test_parameters_take_exact_values(text, values, matrix):
    assert len(find_parameters(raw_plant(text))) == len(values)
    assert ml.read_plant(text, parameters=values, pade=1) == ml.Matrix(matrix)


@pytest.mark.parametrize("text", ["sin(s)", "1+2j", "s2", "ab", "λ+1", "x^2", "1e-3", "NaN", "pi"])
def test_slips_and_variables_are_no_parameters(text):
    assert not find_parameters(raw_plant(text))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("s+a", {}, "parameters="),
        ("s+a", {"parameters": {"b": 1}}, "no entry has a parameter “b”"),
        ("s+a", {"parameters": {"a": "s"}}, "not a number"),
        ("1/2a", {"parameters": {"a": 3}}, "two ways"),
        ("1/Ts", {"parameters": {"T": 3}}, "two ways"),
        ("1, exp(3s)", {"pade": 1}, "column 2.*not that of a delay"),
        ("exp(-s^2)", {"pade": 1}, "not that of a delay"),
        ("exp(-z)", {"pade": 1}, "not that of a delay"),
        ("exp(-s)", {"pade": 10**9}, "pade: the order"),
        ("1", {"noise": "no"}, "noise"),
    ],
)
def test_misuse_is_explained(text, options, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.read_plant(text, **options)
