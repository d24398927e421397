"""Compensators, negative gains and the rules of sketching, against hand work and python-control."""

import math

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mimolab as ml
from mimolab.core.algebra.bivariate import GainPolynomial
from mimolab.core.algebra.polynomial import number
from mimolab.core.systems.locus import Rules, moving_factors
from tests.support.corruption import forged
from tests.support.reference import mismatch
from tests.support.strategies import matrices, numbers, systems

inf = math.inf


def flat(records):
    return [x for record in records for x in record]


def random_model(rng, n, outputs, inputs, discrete=False):
    shapes = (n, n), (n, inputs), (outputs, n), (outputs, inputs)
    return ml.StateSpace(*(rng.integers(-4, 5, shape) / 4 for shape in shapes), discrete=discrete)


@pytest.mark.parametrize("seed", range(12))
def test_a_dynamic_loop_agrees_with_python_control(seed):
    rng = np.random.default_rng(seed)
    (p, m), sign = rng.integers(1, 4, 2), (-1) ** (seed // 2)
    G, H = random_model(rng, 3, p, m, seed % 2 == 1), random_model(rng, 2, m, p, seed % 2 == 1)
    locus = ml.root_locus(G, H, negative=sign < 0)
    assert locus.checks and all(step.reason for step in locus.steps)

    def closed(k):
        return control.feedback(G.to_control(), k * H.to_control())

    for k, row in zip(locus.gains[5::60], locus.branches[5::60], strict=True):
        if abs(k) < 1e3 and np.abs(row).max() < 1e3:
            assert mismatch(closed(k).poles(), row) < 1e-4 * (1 + np.abs(row).max())
    assert np.allclose(locus.closed_loop_system("0.3").to_control()(2j), closed(0.3)(2j))
    for point, k, _ in locus.crossings:
        assert np.abs(closed(k).poles() - point).min() < 1e-5 * (1 + abs(point))
    for k in np.outer([-1, 1], np.geomspace(0.011, 97, 9)).ravel():
        poles = closed(k).poles()
        ranges = (*locus.negative_stable_gains, *locus.stable_gains)
        stable = (np.abs(poles) - 1 if G.discrete else poles.real).max() < 0
        assert stable == any(low < k < high for low, high in ranges)


@pytest.mark.parametrize("seed", range(8))
def test_the_crossings_of_one_loop_are_python_controls_gain_margins(seed):
    rng = np.random.default_rng(seed)
    num, den = (np.poly(-rng.integers(1, 9, n)) for n in (seed % 2 + 1, 6))
    locus = ml.root_locus(G := control.tf(num, den))
    margins, _, _, frequencies, _, _ = control.stability_margins(G, returnall=True)
    found = [(c.gain, c.frequency) for c in locus.crossings]
    assert flat(found) == pytest.approx(flat(sorted(zip(margins, frequencies, strict=True))))


@settings(max_examples=25)
@given(systems(), st.data(), st.booleans())
def test_the_real_segments_count_the_gains_that_visit_them(X, data, negative):
    locus = ml.root_locus(X, data.draw(matrices(numbers, *X.shape[::-1])), negative=negative)
    assert locus.checks
    phi = locus.polynomial.mirrored if negative else locus.polynomial
    segments = Rules(phi, moving_factors(phi)).segments
    moving = GainPolynomial.of([p // phi.swapped.fixed for p in phi.by_power]).swapped
    for x in np.linspace(-7.123, 6.789, 9):
        gains = ml.Roots(moving.swapped.at(number(x)))
        visits = sum(k.imag == 0 and k.real > 0 for k in gains)
        assert visits == sum(s.visits for s in segments if s.low < x < s.high)


@pytest.mark.parametrize(
    ("G", "found"),
    [
        ("(s+3)/(s(s+1))", [(-3 + 6**0.5, 5 - 24**0.5), (-3 - 6**0.5, 5 + 24**0.5)]),
        ("1/(s(s+4)(s^2+4s+20))", [(-2, 64), (-2 + 6**0.5 * 1j, 100), (-2 - 6**0.5 * 1j, 100)]),
        ("1/(s(s^2+3s+3))", [(-1, 1)]),
        ("1/(s+1)^2", []),
        ("10/(s+1), 0; 0, 1/(s+2)", []),
        ("1/(s(s+2)), 0; 0, 1/(s(s+2))", [(-1, 1)]),
        ("1/(z(z-1))", [(0.5, 0.25)]),
        ("1e40/(s(s+2))", [(-1, 1e-40)]),
    ],
)
def test_breakaways_found_by_hand(G, found):
    locus = ml.root_locus(G)
    assert flat(locus.breakaways) == pytest.approx(flat(found)) and locus.checks


@pytest.mark.parametrize(
    ("G", "leaving", "arriving"),
    [
        ("1/(s(s^2+2s+2))", [(-1 + 1j, -45), (-1 - 1j, 45), (0, 180)], []),
        ("1/s^3", [(0, 180), (0, 60), (0, -60)], []),
        ("(s^2+1)/(s(s+1))", [(-1, 0), (0, 180)], [(1j, -135), (-1j, 135)]),
        ("(s+1)^2/s^2", [(0, 90), (0, -90)], [(-1, 90), (-1, -90)]),
        ("1/s, 1/s; -1/s, 1/s", [(0, 135), (0, -135)], []),
        ("1/s, 0; 0, 1/s^2", [(0, 180), (0, 90), (0, -90)], []),
    ],
)
def test_angles_found_by_hand(G, leaving, arriving):
    locus = ml.root_locus(G)
    assert flat(locus.departure_angles) == pytest.approx(flat(leaving))
    assert flat(locus.arrival_angles) == pytest.approx(flat(arriving)) and locus.checks


@pytest.mark.parametrize(
    ("G", "found"),
    [
        ("1/(s(s+1)(s+2))", [(2**0.5 * 1j, 6, 2**0.5)]),
        ("1/(s-1)", [(0, 1, 0)]),
        ("1/s^2", []),
        ("1/(z-2)", [(1, 1, 0), (-1, 3, math.pi)]),
        ("1/(z(z-1))", [(0.5 + 0.75**0.5 * 1j, 1, math.pi / 3)]),
        ("1/((s^2+1)(s^2+4))", []),
    ],
)
def test_crossings_found_by_hand(G, found):
    locus = ml.root_locus(G)
    assert flat(locus.crossings) == pytest.approx(flat(found)) and locus.checks


def test_a_negative_locus_is_that_of_the_opposite_feedback():
    G = "(s+3)/((s+1)(s+2))"
    down, opposite = ml.root_locus(G, negative=True), ml.root_locus(G, -1)
    assert (down.gains == -opposite.gains).all() and (down.branches == opposite.branches).all()
    assert down.stable_gains == ((0, inf),) and down.polynomial == ml.root_locus(G).polynomial
    assert down.negative_stable_gains == ml.root_locus(G).negative_stable_gains == ((-2 / 3, 0),)
    assert down.crossings[0].gain == -2 / 3 and "and 0" in down.reason


def test_a_cancellation_between_plant_and_compensator_stays_as_a_fixed_mode():
    locus = ml.root_locus("1/(s-1)", "(s-1)/(s+1)")
    assert locus.fixed_poles == [1] and not locus.stable_gains + locus.negative_stable_gains
    hiding = ml.StateSpace("-1, 0; 0, 3", "1; 0", "1, 1")
    assert ml.root_locus("1/s", hiding).fixed_poles == [3]


def test_a_constant_plant_takes_the_time_base_of_its_compensator():
    locus = ml.root_locus("2", "1/(z-1)")
    assert locus.stable_gains == ((0, 1),) and locus.checks


def test_the_steps_say_which_rules_of_a_single_loop_are_broken():
    def broken(G):
        return [str(step.move) for step in ml.root_locus(G).steps if "cannot do" in step.reason]

    assert broken("(s+3)/(s(s+1)(s^2+2s+5))") == []
    assert broken(ml.examples.turning_branch) == ["The real axis", "Asymptotes"]
    assert "turns back at ≈ 0.04167" in repr(ml.root_locus(ml.examples.turning_branch).steps)


@pytest.mark.parametrize("field", ["breakaways", "crossings", "departure_angles"])
def test_a_missing_record_fails_a_check(field):
    locus = ml.root_locus("1/(s(s+1)(s+2))")
    assert not forged(locus, **{field: ()}).checks


@pytest.mark.parametrize(
    "plant",
    [
        "1/(s(s+4)(s^2+4s+20))",
        "1/((s^2+2s+5)^3 - 1)",
        "1/(s^2+1), 1/(s^2+2); -1/(s^2+3), 1/(s^2+1)",
    ],
)
def test_an_omitted_pair_of_complex_breakaways_is_noticed(plant):
    locus = ml.root_locus(plant)
    real = tuple(found for found in locus.breakaways if not found.point.imag)
    assert locus.checks
    assert not forged(locus, breakaways=real).checks


@pytest.mark.parametrize("field", ["breakaways", "crossings", "stable_gains"])
def test_an_item_listed_twice_is_noticed(field):
    locus = ml.root_locus("1/(s(s+1)(s+2))")
    assert not forged(locus, **{field: getattr(locus, field) * 2}).checks


def test_a_compensator_beyond_floats_is_refused():
    with pytest.raises(ml.InputError, match="too large"):
        ml.root_locus("1/s", 10**400)
