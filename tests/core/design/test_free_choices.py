"""Default poles are usable, and gains are measured and kept small."""

import math

import pytest

from mimolab import Matrix, Region, Roots, StateSpace
from mimolab.core.design import free_choices
from mimolab.core.design.free_choices import default_poles, largest_gain, nearby_poles
from mimolab.core.design.placement import Plant, with_determinant
from tests.support.awkward import every_model

MEASURED = StateSpace(
    "-0.31, 0.02, 0, 0.001; 0.01, -7.2, 0.04, 0; 0, 0.03, -19.3, 0.02; 0.002, 0, 0.01, -0.043",
    "1, 0.3; 0.2, 1; 0.7, 0.1; 0.4, 0.9",
)


@every_model
@pytest.mark.parametrize("scale", ["1", "1/300", "70"])
def test_default_poles_are_stable_distinct_and_clear_of_those_to_avoid(X, scale):
    X, count = X.like(X.A * scale, X.B, X.C, X.D), X.order + 2
    avoid = Roots(default_poles(X, 2, Roots()), X.variable)
    for poles in Roots(default_poles(X, count, avoid), X.variable), nearby_poles(X, count, avoid):
        assert poles.is_stable and len({*poles} - {*avoid}) == len(poles) == count


@pytest.mark.parametrize(
    "region",
    [Region.left_of(-30), Region.right_of(2), Region.strip(-2, -1), Region.annulus(1, 2)],
    ids=str,
)
def test_they_lie_in_any_region(region):
    assert len({*Roots(default_poles(MEASURED, 9, Roots(), region)).inside(region)}) == 9


def test_they_keep_the_time_scale_of_each_mode():
    ratios = nearby_poles(MEASURED, 4, Roots()).values / MEASURED.eigenvalues.values
    assert all(1 < ratio.real <= 1.5 for ratio in ratios)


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
    F = free_choices.small_gain(plant.S, plant.D, wanted.poly)
    diagonal, _ = plant.gains(with_determinant(wanted.poly, plant.indices, "s"))
    assert MEASURED.with_feedback(F).eigenvalues == wanted
    assert largest_gain(F) < largest_gain(diagonal)


@pytest.mark.parametrize("poles", ["(s + 1)^4", "s^4 + s + 1"])
def test_jordan_chains_and_long_factors_are_left_to_the_other_route(poles):
    plant = Plant(MEASURED)
    assert free_choices.small_gain(plant.S, plant.D, Roots(poles).poly) is None
