"""Sets of roots: multiplicities are exact, and half a factor is known to be rounded."""

import pickle

import numpy as np
import pytest
import sympy as sp

import mimolab as ml
from mimolab import Region, Roots
from tests.support.reference import s


def test_a_root_of_high_multiplicity_does_not_scatter():
    assert list(Roots("(s+1)^20")) == [-1] * 20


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


@pytest.mark.parametrize("choice", [[5], "7, x", [None], [float("nan")]])
def test_a_choice_must_name_roots(choice):
    with pytest.raises(ml.InputError):
        Roots("s^2-2").split(choice)


def test_sets_of_roots_are_equal_in_any_order():
    cut, whole = ml.Roots("s^2-2").unstable, ml.Roots([0])
    assert ml.Roots.union([cut, whole], "s") == ml.Roots.union([whole, cut], "s") != cut


def test_rounded_roots_are_taken_away_whatever_polynomial_they_came_from():
    def rounded(p):
        return Roots(ml.Matrix(p).rounded()[0, 0])

    every = rounded("(s + 1/3)^2*(s^2 + s + 1/7)(s^2 + 1/3)")
    for other in (rounded("(s + 1/3)(s^2 + 1/3)(s - 5/7)"), Roots("(s + 1/3)(s^2 + 1/3)")):
        assert [*every.without(other)] == pytest.approx([*Roots("(s + 1/3)(s^2 + s + 1/7)")])
    assert not Roots("s^2 + s + 1/7").without(every)
    assert len(every.without(Roots("s + 1/3 + 1/10^40"))) == 6
