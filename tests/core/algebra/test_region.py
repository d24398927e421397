"""Regions are open, and where a root lies is decided exactly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mimolab import Region, Roots
from mimolab.core.algebra.polynomial import Number, X
from mimolab.core.algebra.region import locate, positive_roots


@pytest.mark.parametrize(
    ("factor", "region", "inside"),
    [
        (X**2 - 2, Region.right_of(0), [2**0.5]),
        (X**2 + 2 * X + 3, Region.right_of(-1), []),
        (X**2 + X + 4, Region.disc(2), []),
        (X**3 - 2, Region.strip(0, 2), [2 ** (1 / 3)]),
        (X**4 - 2, Region.left_of(0), [-(2**0.25)]),
    ],
)
def test_the_roots_of_one_factor_are_told_apart(factor, region, inside):
    located = locate(factor, region)
    assert len(located) == factor.degree()
    assert [root for root, is_inside in located if is_inside] == pytest.approx(inside)


def test_each_positive_root_gets_an_interval_of_its_own():
    p = X**2 * (X**2 - 2) ** 2 * (X - 1) * (X**2 + 1) * (10**30 * (X - 1) - 1)
    squares = [1, (1 + Number(1, 10**30)) ** 2, 2]
    held = [[low**2 <= x <= high**2 for x in squares] for low, high in positive_roots(p)]
    assert held == np.eye(3).tolist()


REGIONS = [
    Region.left_of(0),
    Region.right_of(-1),
    Region.strip(-2, 1),
    Region.disc(1),
    Region.disc(5),
    Region.annulus(0, 2),
    Region.annulus(1, 5),
]


@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(0, 4)), max_size=5))
def test_planted_roots_are_found_and_placed(pairs):
    points = [z for x, y in pairs for z in {complex(x, y), complex(x, -y)}]
    roots = Roots(points)
    assert np.allclose(roots.values, np.sort_complex(points))
    for region in REGIONS:
        inside = sum(z in region for z in points)
        assert len(roots.inside(region)) == inside
        assert len(roots.outside(region)) == len(points) - inside


@pytest.mark.parametrize(
    ("polynomial", "unstable"),
    [
        ("1", 0),
        ("s", 1),
        ("s^2 + 2", 2),
        ("s^4 + 3s^2 + 1", 4),
        ("s^4 - 2", 3),
        ("s^4 + 1", 2),
        ("s^2 + 1e-60s + 1", 0),
        ("s^2 - 1e-60s + 1", 2),
        ("s^3 + s^2 + 2s + 2 - 1e-50", 0),
        ("s^3 + s^2 + 2s + 2 + 1e-50", 2),
        ("z", 0),
        ("z + 1", 1),
        ("z^4 + z^3 + z^2 + z + 1", 4),
        ("z^4 - z^3 - z^2 - z + 1", 3),  # A Salem polynomial: two roots are on the circle.
        ("z^2 + 1 - 1e-60", 0),
    ],
)
def test_stability_on_and_near_the_boundary(polynomial, unstable):
    roots = Roots(polynomial)
    assert len(roots.unstable) == unstable and roots.is_stable == (unstable == 0)


def test_regions_are_open():
    assert 0.6 + 0.8j not in Region.disc(1) and 0.6 + 0.79j in Region.disc(1)
    assert -2.8 not in Region.right_of(-2.8) and -2.8 not in Region.left_of(-2.8)
