"""Pole placement and denominator assignment, confirmed on the closed loop."""

import numpy as np
import pytest
import sympy
from hypothesis import given as for_all
from hypothesis import strategies as st

import mimolab as ml
from mimolab.core.design.placement import Plant
from tests.support.strategies import matrices, systems
from tests.support.worked import worked

DOUBLE_INTEGRATOR = ml.StateSpace("0, 1; 0, 0", "0; 1", "1, 0")
STUCK = ml.StateSpace("0, 1, 0; 0, 0, 1; 0, 0, 3", "0; 1; 0")


def plant(given):
    return ml.StateSpace(*(given[name] for name in "ABCD"))


def eigenvalues(A):
    """The characteristic polynomial, by SymPy."""
    return ml.Roots(A.to_sympy().charpoly(sympy.Symbol("s")).as_expr() if A.shape[0] else [])


@worked("place_poles")
def test_a_pole_repeated_more_often_than_there_are_inputs(given, expect):
    system = plant(given)
    design = ml.place_poles(system, given["poles"])
    assert eigenvalues(system.A + system.B @ design.F) == expect["characteristic_polynomial"]
    assert design.G == "1, 0; 0, 1"
    assert design.checks


@worked("assign_denominator")
def test_published_denominators(given, expect):
    design = ml.assign_denominator(plant(given), given["denominator"])
    assert (expect["F"], expect["G"]) == (design.F, design.G)
    assert design.closed_loop == plant(given).with_feedback(design.F, design.G).transfer_matrix()
    assert design.checks
    dual = ml.assign_denominator(plant(given).dual(), ml.Matrix(given["denominator"]).T, "left")
    assert (expect["F"], expect["G"]) == (dual.F.T, dual.G.T)
    assert dual.closed_loop == design.closed_loop.T
    assert dual.checks


def test_the_state_feedback_of_antsaklis():
    system = ml.StateSpace("0, 1, 0; 0, 0, 0; 0, 0, 0", "0, 0; 1, 0; 0, 1", "1, 1, 0; 0, 0, 1")
    assert ml.assign_denominator(system, "D^2+2D+2, 0; 0, D+1").F == "-2, -2, 0; 0, 0, -1"
    assert ml.place_poles(system, "-1 ± j, -1").F == "-2, -2, 0; 0, 0, -1"


@for_all(systems(), st.sampled_from(["right", "left"]), st.integers(0, 2), st.booleans())
def test_any_poles_on_any_system(system, side, pairs, with_fixed):
    kind = "input_decoupling" if side == "right" else "output_decoupling"
    fixed = ml.zeros(system, kind)
    free = system.order - len(fixed)
    pairs = min(pairs, free // 2)
    chosen = ml.Roots(["-1 ± 2j"] * pairs + [-2] * (free - 2 * pairs))
    every = ml.Roots(chosen.poly * fixed.poly)
    design = ml.place_poles(system, every if with_fixed else chosen, side)
    change = system.B @ design.F if side == "right" else design.F @ system.C
    assert eigenvalues(system.A + change) == every == design.poles
    assert design.fixed_poles == fixed
    assert design.checks
    assert all(step.reason for step in design.steps)


@for_all(systems(), st.data())
def test_the_denominator_of_any_feedback_gives_back_its_closed_loop(system, data):
    m = system.shape[1]
    F, G = data.draw(matrices(rows=m, columns=system.order)), ml.Matrix.identity(m)[::-1] * 2
    fraction = Plant(system)
    design = ml.assign_denominator(system, G.inv() @ (fraction.D - F @ fraction.S))
    assert design.G == G
    assert design.closed_loop == system.with_feedback(F, G).transfer_matrix()
    assert design.checks


@pytest.mark.parametrize(
    "poles",
    ["-1 ± j", "[-1+j, -1-j]", np.array([-1 + 1j, -1 - 1j]), "s^2+2s+2", ml.Roots(["-1±j"])],
)
def test_ways_to_give_poles(poles):
    assert ml.place_poles(DOUBLE_INTEGRATOR, poles).F == "-2, -2"


def test_default_poles_are_stable_in_either_time_base():
    assert ml.place_poles("1/(s-1)^3").internally_stable
    assert ml.place_poles("1/(z-1)^3").internally_stable


def test_a_fixed_mode_cannot_be_asked_to_move():
    design = ml.place_poles(STUCK, [-1, -2, -3])
    assert design.solvable is False
    assert (design.F, design.closed_loop, design.internally_stable) == (None, None, None)
    assert design.witness == "0, 0, 1"
    assert "No input reaches the mode 3" in design.reason
    assert design.checks
    assert "No output shows" in ml.place_poles(STUCK.dual(), [-1, -2, -3], "left").reason


def test_an_unstable_fixed_mode_is_named():
    design = ml.place_poles(STUCK, [-1, -2])
    assert design.solvable
    assert not design.internally_stable
    assert "No feedback can stabilise the loop, because of 3" in design.reason


@pytest.mark.parametrize(
    ("D", "words"),
    [("s^2, 0; 0, 1", "differ in columns 1 and 2"), ("s, s; s, s+1", "not column-reduced")],
)
def test_denominators_out_of_reach(D, words):
    design = ml.assign_denominator("1/s, 0; 0, 1/s", D)
    assert design.solvable is False
    assert words in design.reason
    assert design.checks


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ml.place_poles(STUCK, [-1]), r"takes 2 poles, or 3 with its fixed modes \(3\)"),
        (lambda: ml.place_poles(DOUBLE_INTEGRATOR, [-1, 1j]), "conjugate"),
        (lambda: ml.place_poles(DOUBLE_INTEGRATOR, "z^2"), "cannot be mixed"),
        (lambda: ml.place_poles(DOUBLE_INTEGRATOR, side="up"), "right, left"),
        (lambda: ml.assign_denominator(DOUBLE_INTEGRATOR, "s, 1"), "must be 1×1"),
        (lambda: ml.assign_denominator(DOUBLE_INTEGRATOR, "1/s"), "not a polynomial"),
        (lambda: ml.assign_denominator(DOUBLE_INTEGRATOR, "z^2"), "cannot be mixed"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ml.InputError, match=words):
        call()
