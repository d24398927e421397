"""Designs that are given no poles, and what every design says of its gain."""

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

import mimolab as ml
from mimolab.interchange.decimals import showing
from tests.support.corruption import unnoticed
from tests.support.strategies import systems
from tests.worked.samples.feedback import RESULTS

REAL = ["aircraft", "column", "wood_berry", "fractionator", "ethanol_column"]
DESIGNS = [
    ml.place_poles,
    ml.place_poles_by_output,
    ml.place_poles_by_compensator,
    ml.stabilizing_compensator,
    ml.observer_compensator,
]
SAMPLED = ml.StateSpace("1, 0.00995; 0, 0.99", "0.00005; 0.00995", "1, 0", discrete=True)


@pytest.mark.parametrize(
    ("plant", "poles"),
    [
        ("1/s^3", [-1, -2, -3]),
        ("1/((s-1)(s^2+2s+5))", [-1, -2, -3]),
        ("1/(z-1)^2", [0.5, 0.4]),
        ("1/((s+1)(s+30))", [-2, -40]),
        ("1/((s+0.014)(s-2.84))", [-0.02, -3]),
        ("1/(s^2+100)", ["-6 ± 10j"]),
        ("0.0001/(z-1)^2", [0.989, 0.97]),
    ],
)
def test_default_poles(plant, poles):
    assert ml.place_poles(plant).poles == poles


def test_a_sampled_plant_keeps_its_time_scale():
    design = ml.place_poles(SAMPLED)
    assert all(0.9 < pole.real < 1 for pole in design.poles)
    assert design.largest_gain < 10


@pytest.mark.parametrize("side", ["right", "left"])
def test_the_column_needs_little_gain(side):
    design = ml.place_poles(ml.examples.column, side=side)
    A, B, C, _ = design.system.to_numpy()
    F = design.F.to_numpy()
    found = np.linalg.eigvals(A + (B @ F if side == "right" else F @ C))
    assert np.sort(found) == pytest.approx([-6, -3, -1, -0.1, -0.015])
    assert design.largest_gain == abs(F).max() < 5
    assert "Choose the eigenvectors" in repr(design.steps)
    assert design.checks


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("name", REAL)
def test_a_real_plant_gets_a_stable_loop_and_a_modest_gain(name, design):
    result = design(getattr(ml.examples, name))
    assert result.internally_stable
    assert result.largest_gain < 1000
    assert result.checks


@pytest.mark.parametrize("design", [ml.place_poles_by_compensator, ml.stabilizing_compensator])
@pytest.mark.parametrize("name", REAL)
def test_a_default_compensator_survives_floats(name, design):
    result = design(getattr(ml.examples, name))
    A, B, C, _ = result.system.to_numpy()
    a, b, c, d = ml.minimal_realization(result.compensator).system.to_numpy()
    assert np.linalg.eigvals(np.block([[A - B @ d @ C, -B @ c], [b @ C, a]])).real.max() < 0
    assert "floats" not in result.reason


@for_all(systems(), st.sampled_from(DESIGNS), st.sampled_from(["1", "0.013", "70"]))
def test_a_stable_plant_stays_stable(system, design, scale):
    size = int(np.abs(system.eigenvalues.values).max(initial=0)) + 1
    shifted = (system.A - ml.Matrix.identity(system.order) * size) * scale
    A = system.A / size if system.discrete else shifted
    result = design(system.like(A, system.B, system.C, system.D))
    assert result.internally_stable
    assert result.checks


def test_no_pole_is_placed_if_each_would_cost_stability():
    design = ml.place_poles_by_output("1/((s^2+0.01s+1)(s^2+0.02s+9))")
    assert (design.H, design.placed, design.internally_stable) == ("0", [], True)
    assert "No pole is placed" in design.reason


def test_the_gain_of_a_compensator_is_its_peak():
    design = ml.place_poles_by_compensator("1/s^2", [-1, -1, -1])  # (3s + 1)/(s + 3)
    assert design.largest_gain == 3
    assert design.reason.endswith("The largest gain is 3.")
    assert design.with_parameter("6/(s + 2)").largest_gain == np.inf


def test_a_warning_when_the_digits_shown_are_too_few():
    design = ml.place_poles(ml.StateSpace("1234.4321", "1"), [-0.001])
    assert 1234.4321 + float(f"{design.F.to_numpy()[0, 0]:.4g}") > 0
    assert "Rounded to 4 digits" in design.reason
    for numbers in (8, "exact"):
        with showing(numbers):
            assert "Rounded" not in design.reason


def test_a_warning_when_floats_are_too_few():
    design = ml.place_poles(ml.StateSpace("1/3", "1"), ["-1/10^20"])
    assert design.internally_stable
    assert "rounded to floats" in design.reason


@pytest.mark.parametrize(
    "name",
    [
        "place_poles",
        "assign_denominator",
        "assign_invariant_polynomials",
        "place_poles_by_compensator",
        "solve_diophantine",
    ],
)
def test_a_solved_problem_is_checked_against_its_request(name):
    assert not unnoticed(RESULTS[name]())


def test_a_very_slow_pole_that_was_typed_is_not_taken_for_noise():
    poles = ml.place_poles("1/((s + 1e-6)(s + 1e6))").poles.values.real
    assert -2e6 < poles[0] <= -1e6 and -2e-6 < poles[1] <= -1e-6
