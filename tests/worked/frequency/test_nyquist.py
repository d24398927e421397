import warnings

import control
import numpy as np
import pytest

import mimolab as ml
from mimolab.numerics.nyquist import turns_about_minus_one
from mimolab.views.nyquist import squeezed

ON_THE_EDGE = {
    "s": ["s", "s^2", "s^2+1", "(s^2+2)^2", "s+1", "s-2", "s^2+0.001s+4", "s+30"],
    "z": ["z-1", "(z-1)^2", "z+1", "z^2+1", "z^2-z+1", "z^3", "z-2", "z-0.999"],
}


def random_loop(rng, variable):
    n = rng.integers(1, 4)
    return ml.Matrix(
        [
            [
                f"{rng.integers(-20, 21) / 10}/({rng.choice(ON_THE_EDGE[variable])}) + "
                f"{rng.choice([0, 0, 0, 0.3, -2])}"
                for _ in range(n)
            ]
            for _ in range(n)
        ]
    )


@pytest.mark.parametrize("variable", ["s", "z"])
def test_random_loops_with_poles_on_the_edge_agree_with_python_controls_closed_loop(variable):
    rng = np.random.default_rng(3)
    for _ in range(10):
        found = ml.nyquist(random_loop(rng, variable))
        assert found.checks, found.system
        poles = control.feedback(found.system.to_control(), np.eye(found.system.shape[0])).poles()
        excess = abs(poles) - 1 if variable == "z" else poles.real
        if (abs(excess) > 1e-5).all():
            assert len(found.unstable_poles) - found.encirclements == (excess > 0).sum()
            assert found.stable == (excess < 0).all()
            drawn = turns_about_minus_one(squeezed(found.loci))[-1]
            assert drawn == pytest.approx(found.encirclements, abs=0.05)


@pytest.mark.parametrize("L", ["10/(s(s+1)(s+2))", "3(s+1)/(s(s-1))", "5/(s+1)^3", "2/(z-0.5)"])
def test_one_loop_has_python_controls_count_with_the_other_sign(L):
    with warnings.catch_warnings(action="ignore"):
        theirs = control.nyquist_response(ml.Matrix(L).to_control()).count
    assert ml.nyquist(L).encirclements == -theirs


@pytest.mark.parametrize("name", ["aircraft", "column", "wood_berry", "ethanol_column"])
def test_real_plants_agree_with_their_root_loci(name):
    X = ml.realize(getattr(ml.examples, name)).system
    ranges = ml.root_locus(X).stable_gains
    for k in (0.01, 0.3, 20):
        found = ml.nyquist(ml.StateSpace(X.A, X.B * k, X.C))
        assert found.checks and found.stable == any(a < k < b for a, b in ranges)


def test_each_column_is_one_branch():  # The two eigenvalues trade places in size.
    found = ml.nyquist("5/(s+1), 0; 0, 20/(s+10)")
    s = found.contour
    assert np.allclose(found.loci, np.column_stack([20 / (s + 10), 5 / (s + 1)]))


def test_the_count_is_exact_a_hair_from_the_limit():
    counts = [ml.nyquist(f"(6 + {d})/(s(s+1)(s+2))") for d in ("-1/10^30", "0", "1/10^30")]
    assert [found.encirclements for found in counts] == [0, None, -2]
    assert [found.stable for found in counts] == [True, False, False]
    assert all(found.checks for found in counts) and "ω ≈ 1.414" in counts[1].reason


@pytest.mark.parametrize(
    ("L", "told"),
    [
        (ml.StateSpace("1, 0; 0, -1", "0; 1", "1, 1"), "no feedback can move it: 1"),
        (ml.StateSpace("1, 0; 0, 0", "0; 0.5", "1, 1", discrete=True), "on the unit circle, at 1"),
        ("0, 1/s; 0, 0", "which the count misses"),
        ("0, 1/(s-1); 0, 0", "the closed loop has 1"),
    ],
)
def test_loci_that_look_safe_do_not_hide_an_unstable_mode(L, told):
    found = ml.nyquist(L)
    assert found.encirclements == 0 and not found.stable and told in found.reason and found.checks


@pytest.mark.parametrize("L", ["-1", "(1-s)/(s+1), 0; 1, 2"])
def test_an_ill_posed_loop_is_a_result_with_its_reason(L):
    found = ml.nyquist(L)
    assert not found.solvable and not found.stable and "ill-posed" in found.reason
    assert found.checks and found.steps and ml.plot(found).axes


def test_a_loop_must_be_square_and_proper():
    with pytest.raises(ml.InputError, match="K is 2×1"):
        ml.nyquist("1/s, 1")
    with pytest.raises(ml.InputError, match="improper"):
        ml.nyquist("s")


@pytest.mark.parametrize("loop", ["1/(s(s^2-2))", "1/((z+1)(z^2-z-1))"])
def test_an_irrational_unstable_pole_beside_one_on_the_contour(loop):
    found = ml.nyquist(loop)
    assert len(found.unstable_poles) == len(found.boundary_poles) == 1
    assert found.checks
