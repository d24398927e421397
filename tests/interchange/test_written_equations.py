"""Differential and difference equations, as people write them and as they miswrite them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab.interchange.equations import looks_like_equations

read = ml.PolynomialSystem.from_equations


@pytest.mark.parametrize(
    ("text", "G"),
    [
        ("2y' = -y + 4u", "4/(2s+1)"),
        ("ÿ + 2ẏ + y = u", "1/(s+1)^2"),
        ("y″(t) − y′(t) = u(t)", "1/(s^2-s)"),
        ('y" + y = 2*u/4', "0.5/(s^2+1)"),
        ("s²y + sy = u", "1/(s^2+s)"),
        ("D**2 y = 1e-1 u", "0.1/s^2"),
        ("x1' = x2\nx2' = -3(x1 - u)\ny = x1", "3/(s^2+3)"),
        ("x₁' = x₂, x₂' = u", "1/s^2; 1/s"),
        ("y_10' = u2; y_2 = u1", "1, 0; 0, 1/s"),
        ("y(k) = y(k-1) + u(k-2)", "1/(z(z-1))"),
        ("x[n + 1] = u[n]; y[n] = x[n]", "1/z"),
        ("y = u'", "s"),
    ],
)
def test_ways_to_write_equations(text, G):
    assert read(text).transfer_matrix() == G
    assert ml.poles(text) == ml.poles(G)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "from 1 to"),
        ("y' + y", "Equation 1: “=” is missing"),
        ("y' = u; y2 = ", "Equation 2: something is missing"),
        ("y' = y u", "is not linear"),
        ("m y'' = u", "coefficients must be numbers"),
        ("y' = y^2 + u", "power of a signal"),
        ("y' = sin(y) + u", "“sin” is not known"),
        ("y' = u + 1", "no signal"),
        ("y' = u/y", "only a number"),
        ("y' = u/0", "division by zero"),
        ("y' = (u", "has no “\\)”"),
        ("y' = u = y", "out of place"),
        ("y' = u 2", "operator is missing"),
        ("y1' + y2 = u", "1 equation cannot determine 2 unknowns"),
        ("y1' + y2 = u; 2y1' + 2y2 = 0", "dependent"),
        ("y' = u[k]", "cannot be mixed"),
        ("y' = u; y1 = u", "number all or none"),
        ("D^99999 y = u", "limit"),
        ("(" * 99 + "y", "nested"),
        ("y = __import__('os')", "out of place"),
    ],
)
def test_mistakes_in_equations(text, message):
    with pytest.raises(ml.InputError, match=message):
        read(text)


@given(st.text("yu12'D^()+-=/ ;[k]", max_size=14))
def test_any_text_is_read_or_refused(text):
    try:
        system = read(text)
    except ml.InputError as error:
        assert str(error)
    else:
        assert system.P.det()


@pytest.mark.parametrize(
    "text", ["G = 1/(s+1)", "G(z) = [1/(z+1), z/(z+1)]", "y = 1/(x+1)", "U = [1/(z(z+1))]"]
)
def test_a_named_matrix_is_not_taken_for_equations(text):
    assert -1 in ml.poles(text)


def test_comments_and_scripts_are_told_from_equations():
    assert ml.poles("y' + y = u  % a lag\n# and a remark") == [-1]
    assert not looks_like_equations("% x' = Ax + Bu\nA = -1; B = 1;")
    assert not looks_like_equations("z = tf('z'); G = 1/z")
