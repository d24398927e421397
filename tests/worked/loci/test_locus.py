"""Root loci, against eigenvalues in floating point and the rules of sketching."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.corruption import forged
from tests.support.reference import mismatch
from tests.support.strategies import matrices, numbers, systems
from tests.support.worked import worked

inf = math.inf


def eigenvalues(locus, k):
    A, B, C, D = (getattr(locus.system, name).to_numpy() for name in "ABCD")
    H = locus.H.to_numpy()
    return np.linalg.eigvals(A - B @ np.linalg.solve(np.eye(len(H)) + k * H @ D, k * H @ C))


@worked("root_locus", "core")
def test_published_stable_gains(given, expect):
    locus = ml.root_locus(given["G"])
    ends = [inf if end is None else end for pair in expect["stable_gains"] for end in pair]
    assert np.ravel(locus.stable_gains) == pytest.approx(ends, rel=1e-6) and locus.checks


@given(systems(), st.data())
def test_branches_and_stable_gains_agree_with_eigenvalues(X, data):
    locus = ml.root_locus(X, data.draw(matrices(numbers, *X.shape[::-1])))
    assert locus.checks and all(step.reason for step in locus.steps)
    assert locus.gains[0] == 0 and (np.diff(locus.gains) > 0).all()
    assert locus.branches.shape == (len(locus.gains), X.order)
    for row in np.flatnonzero(locus.gains < 100)[::10]:
        poles = eigenvalues(locus, locus.gains[row])
        assert mismatch(poles, locus.branches[row]) < 2e-3 * (1 + np.abs(poles).max(initial=0))
    for k in np.geomspace(0.011, 97, 20):
        poles = eigenvalues(locus, k)
        margin = (np.abs(poles) - 1 if X.discrete else poles.real).max(initial=-1)
        if abs(margin) > 1e-3:
            assert (margin < 0) == any(low < k < high for low, high in locus.stable_gains)


@pytest.mark.parametrize(
    ("G", "stable"),
    [
        ("1/(s-1)", [(1, inf)]),
        ("1/s^2", []),
        ("1/(s+1)^3", [(0, 8)]),
        ("-1/(s+1)", [(0, 1)]),
        ("1/(z-1)", [(0, 2)]),
        ("1/(z(z-1))", [(0, 1)]),
        ("1/(z-2)", [(1, 3)]),
        ("z/(z-2)", [(1, inf)]),
        ("1/(z+1)", []),
        ("(1-s)/(s+2)", [(0, 1)]),
        ("-(s+1)/(s+2)", [(0, 1), (2, inf)]),
        ("3", [(0, inf)]),
        ("1/(s-1), 0; 0, 1/(s+1)^3", [(1, 8)]),
        ("1e-12/(s+1)^3", [(0, 8e12)]),
        ("1e12/(s+1)^3", [(0, 8e-12)]),
    ],
)
def test_stable_gains_found_by_hand(G, stable):
    locus = ml.root_locus(G)
    assert np.ravel(locus.stable_gains) == pytest.approx(np.ravel(stable), rel=1e-12, abs=0)
    assert locus.checks


def test_a_gain_that_only_touches_the_axis_is_left_out():
    touching = ml.root_locus(ml.StateSpace("0, 1; -1, -2", "1, 0; 0, 1"), "0, 1; -1, 0")
    s, k = sp.symbols("s k")
    assert sp.expand(touching.polynomial.to_sympy() - s**2 - 2 * s - (1 - k) ** 2) == 0
    assert touching.stable_gains == ((0, 1), (1, inf))


def test_an_ill_posed_gain_is_named_and_its_branch_passes_through_infinity():
    locus = ml.root_locus("(1-s)(s+3)/(2(s+2)(s+4))")
    assert locus.ill_posed_gains == (2,) and "ill-posed at 2" in str(locus.verdict)
    assert 2 not in locus.gains and np.isfinite(locus.branches).all()
    assert locus.branches[[0, -1]].ravel() == pytest.approx([-4, -2, 1, -3], abs=0.01)
    with pytest.raises(ml.InputError, match="ill-posed"):
        locus.closed_loop_system(2)


def test_hidden_modes_stay_fixed():
    locus = ml.root_locus(ml.StateSpace("-1, 0, 0; 0, 2, 0; 0, 0, -3", "1; 0; 1", "1, 1, 0"))
    assert locus.fixed_poles == [2, -3] and locus.stable_gains == ()
    assert (locus.branches[:, 1:] == [-3, 2]).all()
    assert locus.branches[:, 0] == pytest.approx(-1 - locus.gains)


def test_branches_end_at_the_transmission_zeros():
    G = "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)"
    locus = ml.root_locus(G)
    assert locus.finite_ends == ml.zeros(G) == [1]
    assert np.abs(locus.branches[-1] - 1).min() < 0.01


def test_the_asymptotes_of_one_loop():
    (pattern,) = ml.root_locus("(s+1)/(s(s+2)(s+3)(s+5))").asymptotes
    assert (pattern.order, pattern.angles, pattern.centre) == (3, (60, 180, 300), -3)
    assert ml.root_locus("-1/(s(s+2))").asymptotes[0].angles == (0, 180)


@pytest.mark.parametrize(
    ("G", "orders"),
    [
        ("1/(s+1), 1/(s+2)^2; 1/(s+3)^3, 1/(s+4)^2", [1, 2]),
        ("1/(s+1), 2/(s+2); -2/(s+3), 1/(s+4)", [1, 1]),
        ("0, 1/(s+1); 1/(s+2)^2, 0", [Fraction(3, 2)]),
        ("1/(s+1)^2, 0; 0, 1/(s+3)^2", [2, 2]),
        ("1/(s+1)^2, 1/s^3; 1/s^3, 1/(s+3)^2", [2, 2]),
    ],
)
def test_far_poles_lie_on_the_butterworth_patterns(G, orders):
    locus, k = ml.root_locus(G), 1e9
    assert [pattern.order for pattern in locus.asymptotes] == orders
    predicted = [
        p.centre + (p.gain * k) ** float(1 / p.order) * np.exp(1j * np.radians(angle))
        for p in locus.asymptotes
        for angle in p.angles
    ]
    assert mismatch([*predicted, *locus.finite_ends], locus.poles_at(k).values) < 0.01


@pytest.mark.parametrize(
    ("G", "H", "cause"),
    [
        ("s", None, "improper"),
        ("1/(s+1e400)", None, "too large or too small"),
        ("1/s, 1/s", None, "H: .*give a 2×1 matrix"),
        ("1/s", "1, 2", "must be 1×1"),
        ("1/s", "s", "H.*improper.*fast pole"),
        ("1/s", "1/z", "H: .*cannot be mixed"),
    ],
)
def test_misuse_is_explained(G, H, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.root_locus(G, H)


def test_many_digits_do_not_overflow_the_asymptotes():
    def centres(first, second):
        A = [[-1 + first, 1], [0, -2 + second]]
        locus = ml.root_locus(ml.StateSpace(A, "1, 1; 1, 2"))
        return [pattern.centre for pattern in locus.asymptotes]

    assert centres(Fraction(1, 3**400), Fraction(1, 7**220)) == pytest.approx(centres(0, 0))


def test_a_rounded_model_has_a_locus_that_says_so():
    model = ml.reduce_model("1/(s^3+6s^2+5s+1)", ml.Region.right_of(-2)).system
    locus = ml.root_locus(model)
    assert locus.checks and not locus.exact and "rounded" in locus.reason
    A, B, C, D = model.to_numpy()
    closed = np.linalg.eigvals(A - B @ C * 2 / (1 + 2 * D[0, 0]))
    assert np.allclose(np.sort_complex(locus.poles_at(2).values), np.sort_complex(closed))
    assert ml.root_locus("1/(s^3+6s^2+5s+1)").exact


@pytest.mark.parametrize(
    ("plant", "claim"),
    [
        ("1/(s+1)^3", ((0.0, inf),)),
        ("1/(s+1)^3", ((0.0, 8.01),)),
        ("(s+1)^2/s^3", ((0.0, inf),)),
        ("(s+4)(s+5)/((s-0.01)(s+1)^3)", ()),
        ("1/(z - 0.5)", ((0.0, inf),)),
    ],
)
def test_a_false_claim_of_stability_fails_a_check(plant, claim):
    locus = ml.root_locus(plant)
    assert locus.checks and not forged(locus, stable_gains=claim).checks


@pytest.mark.parametrize("direct", ["-1", "-1/3", "-2"])
def test_a_locus_without_moving_poles_avoids_the_ill_posed_gain(direct):
    locus = ml.root_locus(f"{direct}, 1/(s-1); 0, 0")
    assert locus.checks and locus.ill_posed_gains == (float(-1 / Fraction(direct)),)
    assert locus.gains.max() < locus.ill_posed_gains[0]
