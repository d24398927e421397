"""Roots and regions: multiplicities and boundaries are decided exactly."""

import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab import Region, Roots
from tests.support.reference import s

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


def test_a_root_of_high_multiplicity_does_not_scatter():
    assert list(Roots("(s+1)^20")) == [-1] * 20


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


def test_half_an_irreducible_factor_is_not_passed_off_as_exact():
    half = Roots("s^2 - 2").inside(Region.left_of(0))
    assert not half.exact and "≈" in str(half)
    assert half.values == pytest.approx([-(2**0.5)])
    assert pickle.loads(pickle.dumps(half)) == half
    assert not half.inside(Region.right_of(0))


@pytest.mark.parametrize(
    "listed",
    [
        [-1 + 2j, -1 - 2j, -0.5],
        ["-1 ± 2j", "-1/2"],
        ["-1 +- 2i", "−0.5"],
        ["-1+/-2j", -0.5],
        ["-1+j2", "-1-j2", -0.5],
        [-1 + 2 * sp.I, -1 - 2 * sp.I, -sp.S.Half],
        np.array([-1 + 2j, -1 - 2j, -0.5]),
    ],
)
def test_lists_of_roots(listed):
    assert Roots(listed).to_sympy() == sp.expand((s**2 + 2 * s + 5) * (s + sp.S.Half))


def test_surds_with_their_conjugates():
    assert Roots([1 + sp.sqrt(2), 1 - sp.sqrt(2)]) == "s^2 - 2s - 1"


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: Roots([1j]), "conjugate"),
        (lambda: Roots([1j, 1j, -1j]), "conjugate"),
        (lambda: Roots([sp.sqrt(2)]), "conjugates"),
        (lambda: Roots(["s"]), "not a number"),
        (lambda: Roots(["±" * 40 + "1"]), "not a number"),
        (lambda: Roots([np.inf]), "finite"),
        (lambda: Roots("0"), "nonzero polynomial"),
        (lambda: Roots("1/s"), "nonzero polynomial"),
        (lambda: Region.strip(1, 1), "empty"),
        (lambda: Region.disc(0), "empty"),
        (lambda: Region.annulus(-1, 1), "negative"),
        (lambda: Region.left_of("s"), "numbers"),
    ],
)
def test_misuse_is_explained(action, cause):
    with pytest.raises(ml.InputError, match=cause):
        action()


def test_regions_are_open():
    assert 0.6 + 0.8j not in Region.disc(1) and 0.6 + 0.79j in Region.disc(1)
    assert -2.8 not in Region.right_of(-2.8) and -2.8 not in Region.left_of(-2.8)
