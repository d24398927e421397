"""The Disturbances lab, operated as a learner would."""

import numpy as np
import pytest

import mimolab as ml


@pytest.fixture(scope="module")
def opened():
    return ml.labs.Disturbances()


@pytest.fixture
def lab(opened):
    opened.picker.value = opened.examples[-1].title
    opened.picker.value = opened.examples[0].title
    return opened


def peak(plot):
    lines = [line for axes in plot.drawing.figure.axes for line in axes.lines]
    return np.nanmax([np.abs(line.get_ydata()) for line in lines])


def test_the_choice_of_zeros_decides_what_shows(lab):
    assert [box.value for box in lab.zeros.boxes[:2]] == [True, False]
    assert peak(lab.before) > 0.1
    assert peak(lab.after) == 0
    lab.zeros.boxes[0].value = False
    assert lab.result.degrees == (3, 2)
    assert peak(lab.after) > 0.01
    lab.zeros.boxes[1].value = True
    assert lab.result.fixed_poles == [1]
    assert "unstable inside" in lab.report.verdict.value


def test_a_typed_denominator_lasts_while_it_fits(lab):
    lab.denominator.grid.cells[0, 0].value = "s(s + 7)"
    assert -7 in lab.result.poles.values
    lab.entry.grid.cells[0, 0].value = "2"
    assert (-7 in lab.result.poles.values, lab.result.hides_disturbance) == (True, False)
    lab.zeros.boxes[0].value = False
    assert lab.error is None
    assert -7 not in lab.result.poles.values


def test_a_wrong_degree_is_marked_at_its_cell(lab):
    good, cell = lab.result, lab.denominator.grid.cells[1, 0]
    cell.value = "s^3"
    assert str(lab.error).startswith("Δ, row 2, column 1")
    assert (lab.result, cell.value) == (good, "s^3")
    assert "ml-wrong" in cell._dom_classes
    lab.guard.run(lab.denominator.reset)
    assert (lab.error, cell.value) == (None, "0")


def test_the_disturbance_follows_the_number_of_states(lab):
    lab.set(method="decouple", stable=False)
    lab.editor.counters["states"].children[-1].click()
    assert (lab.error, lab.result.E) == (None, "1; -2; 4; 0; 0; 0")


def test_the_published_feedback(lab):
    lab.picker.value = "Seven states, by cancelling"
    assert lab.result.F == "-7,-8,-5,-2,-1,0,0; -2,0,0,-1,-3,1,0; 0,-1,0,-1,3,-4,-5"


def test_hiding_an_unsafe_disturbance_blows_up_inside(lab):
    lab.picker.value = "A disturbance along the unsafe zero"
    assert not lab.result.solvable
    assert "ml-hidden" in lab.after._dom_classes
    lab.stable.value = False
    assert peak(lab.after) == 0
    assert peak(lab.inside) > 100


def test_irrational_zeros_can_be_switched_and_repeated_in_python(lab):
    lab.set(source="(s^2-2)(s^2-0.00000000003)/(s+1)^5", method="cancel")
    lab.zeros.boxes[0].value = False
    assert lab.error is None
    assert lab.result.fixed_poles.values == pytest.approx([-(3e-11**0.5)])
    names = {}
    exec(lab.python, names)  # noqa: S102
    assert names["result"].F == lab.result.F


def test_a_plant_of_ones_own():
    lab = ml.labs.Disturbances("(s+2)/s^2")
    assert lab.result.fixed_poles == [-2]
    lab.set(E=[1, 0])
    assert not lab.result.solvable
    lab.set(E="1; 2; 3")
    assert "E: it has 3 rows" in str(lab.error)
    for plant in ("2", "1/s, 1/s^2", "0", ml.StateSpace("1, 0; 0, 2", "1; 0")):
        lab.set(source=plant, E=None)
        assert lab.error is None
        assert lab.result.checks


def test_a_long_default_disturbance_is_shown_short_and_kept_exact():
    lab = ml.labs.Disturbances(ml.StateSpace("0, 1; 0, 0", "0; 1", "1234567, 7654321"))
    E = ml.Matrix("1; -1234567/7654321")
    assert lab.entry.grid.value == [["1"], ["-0.1613"]]
    assert lab.result.solvable and lab.result.E == E == lab.entry.value
    lab.entry.grid.cells[0, 0].value = "2"
    assert lab.result.E == "2; -0.1613" == ml.Matrix(lab.entry.value)


def test_zeros_can_be_switched_however_few_digits_are_shown():
    lab = ml.labs.Disturbances("(s^2-2)(s^2+s+3)/(s+1)^5", method="cancel", numbers=1)
    lab.zeros.boxes[1].value = False
    assert lab.error is None
    assert lab.result.fixed_poles.values == pytest.approx([-(2**0.5)])
