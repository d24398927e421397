"""Default poles are usable."""

import pytest

from mimolab import Region, Roots
from mimolab.core.design.pole_choice import default_poles, nearby_poles
from tests.support.awkward import MEASURED, every_model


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
