"""Plain text: numbers print in the style in which they were typed."""

import pytest

import mimolab as ml
from mimolab import Matrix, Region, Roots

S = Matrix("s")[0, 0]
ROOT2 = S - Roots("s^2-2").inside(Region.right_of(0)).polynomial


def test_a_gain_over_time_constants_is_a_decimal():
    assert str(Matrix("1.5/(63s+1)")) == "1.5/(63s + 1)"
    assert str(Matrix("1.5/(s+1)")) == "3/(2(s + 1))"


@pytest.mark.parametrize(
    "typed",
    [
        "1/(s^2 + 1.4s + 1)",
        "(s^2 + 0.2s + 1)/(s^2 + 1.4s + 1)",
        "1/(s^2 + 0.6s + 0.25)",
        "1/(s(s + 1.2))",
        "(s + 1.4)/(s + 1)",
        "1/(5s + 7)",
        "1/(5s^2 + 7s + 5)",
        "(5s + 2)/(5s + 1)",
        "(2s + 3)/(2s + 5)",
    ],
)
def test_a_fraction_prints_as_it_was_typed(typed):
    assert str(Matrix(typed)) == typed


def test_a_damped_factor_looks_the_same_whatever_multiplies_it():
    for typed in ("s^2 + 1.4s + 1", "2(s + 2)(s + 5)(s^2 + 1.4s + 1)"):
        assert str(Matrix(typed)) == typed


def test_short_decimals():
    M = Matrix([[S * ROOT2 - 1, -ROOT2 / (S + ROOT2)], [S * ROOT2 / 10**9, ROOT2 * 10**4]])
    assert str(M) == "≈ 1.414s - 1, -1.414/(s + 1.414); (1.414×10^-9)s, 14142"


def test_one_list_has_one_style():
    assert str(ml.Roots([0.4, 0.3])) == "0.4, 0.3"
    assert str(ml.Roots(["1/3", 0.3])) == "1/3, 3/10"
