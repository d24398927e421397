"""Gains are measured and kept small."""

import math

import pytest

from mimolab import Matrix, Roots
from mimolab.core.design.placement import Plant, with_determinant
from mimolab.core.design.small_gains import largest_gain, small_gain
from tests.support.awkward import MEASURED


@pytest.mark.parametrize(
    ("K", "peak"),
    [
        ("2, -5", 5),
        ("(3s + 1)/(s + 3)", 3),
        ("1/(s^2 + 0.002s + 1), 7", 500),
        ("1/(z + 0.9)", 10),
        ("1/s", math.inf),
        ("s", math.inf),
    ],
)
def test_the_largest_gain_is_the_peak_over_frequency(K, peak):
    assert largest_gain(Matrix(K)) == pytest.approx(peak, rel=1e-4)


@pytest.mark.parametrize("poles", [[-0.05, -0.4, -8, -20], ["-0.2 ± 0.1j", -8, -20]], ids=str)
def test_chosen_eigenvectors_give_the_same_poles_with_less_gain(poles):
    plant, wanted = Plant(MEASURED), Roots(poles)
    F = small_gain(plant.S, plant.D, wanted.poly)
    diagonal, _ = plant.gains(with_determinant(wanted.poly, plant.indices, "s"))
    assert MEASURED.with_feedback(F).eigenvalues == wanted
    assert largest_gain(F) < largest_gain(diagonal)


@pytest.mark.parametrize("poles", ["(s + 1)^4", "s^4 + s + 1"])
def test_jordan_chains_and_long_factors_are_left_to_the_other_route(poles):
    plant = Plant(MEASURED)
    assert small_gain(plant.S, plant.D, Roots(poles).poly) is None
