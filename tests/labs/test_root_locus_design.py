"""Designing in the Root locus lab: compensators, signs, parameters and requirements."""

import control
import numpy as np
import pytest

import mimolab as ml
from mimolab.labs.locus_compensator import STARTERS
from mimolab.numerics.responses import Model
from mimolab.numerics.step_measures import step_measures
from tests.support.monkey import assert_repeats

TWO = "1/(s+1), 3/(s+2); -2/(s+3), 1/(s+4)"


@pytest.fixture(scope="module")
def shared():
    return ml.labs.RootLocus()


@pytest.fixture
def opened(shared):
    def open_(source, **settings):
        shared.compensator.loop.index = 0
        shared.restore(shared.work._replace(settings={"source": source, **settings}, step=0))
        assert shared.error is None
        return shared

    return open_


def test_the_responses_are_those_of_python_controls_loop(opened):
    G, H = "(s+2)/(s+1); 1/(s+3)", "(s+1)/s, 2(s+4)/(s+5)"
    lab = opened(G, H=H, gain=0.7)
    around = 0.7 * ml.realize(G).system.to_control() * ml.realize(H).system.to_control()
    times, drawn = lab.responses.drawing.panels[1][0].lines[0].get_data()
    expected = control.step_response(control.feedback(around, np.eye(2)), times).outputs
    assert drawn == pytest.approx(expected[1, 0], abs=1e-9)


@pytest.mark.parametrize(
    "G", ["4/(s^2+s+4)", "(5s+1)/((s+1)(s+2))", "-2/(s+1)^3", "0.2/(z^2-1.5z+0.8)", "(s+2)/(s+1)"]
)
def test_the_measures_agree_with_python_control(G):
    X = ml.realize(G).system
    (found,) = step_measures(Model.of(X), X.eigenvalues.values)
    times = np.arange(200) if X.discrete else np.linspace(0, 15, 1501)
    info = control.step_info(X.to_control(), times)
    assert found.overshoot == pytest.approx(info["Overshoot"] / 100, rel=0.02, abs=1e-3)
    assert found.settling == pytest.approx(info["SettlingTime"], rel=0.02)
    assert found.error == pytest.approx(1 - info["SteadyStateValue"])


def test_a_fast_peak_is_measured_beside_a_slow_mode():
    X = ml.realize("(s+0.00101)/(s+0.001) * 10000/(s^2+100s+10000) / 1.01").system
    (found,) = step_measures(Model.of(X), X.eigenvalues.values)
    assert found.overshoot == pytest.approx(1.163 / 1.01 - 1, abs=0.004)


@pytest.mark.parametrize("G", ["1/(s(s+1))", "0.5/(z-0.8)", "2"])
def test_every_starter_is_proper_and_cancels_nothing(opened, G):
    lab = opened(G, H="-2")
    for name in STARTERS:
        lab.compensator.buttons[name].click()
        assert lab.error is None and not lab.result.fixed_poles
        assert lab.result.H.is_constant == (name == "P") and lab.result.H.coefficient(0) == -2


def test_integral_action_in_one_loop_removes_its_steady_error(opened):
    lab = opened(TWO, gain=1)
    lab.compensator.loop.label = "y₂ → u₂"
    lab.compensator.buttons["PI"].click()
    assert lab.settings["H"] == [["1", "0"], ["0", "(s+1.6)/s"]]  # Not 2, which would cancel.
    first, second = lab.measures.value.split("<br>")
    assert "error 0%" in second and "error 0%" not in first
    assert_repeats(lab)


def test_a_zero_is_dragged_through_a_pole_and_the_rest_stays_exact(opened):
    lab = opened("1/(s^2-1)", H="1/3*(s+2)/((s+6)(s^2+s+1/7))", gain=3)
    before = lab.result
    lab.locus.drag("Zero 1 of H", -6, done=False)
    assert lab.result is before and lab.locus.handle("Zero 1 of H").point == -6
    lab.locus.drag("Zero 1 of H", -7)
    assert lab.result.H == "1/3*(s+7)/((s+6)(s^2+s+1/7))" and lab.settings["gain"] == 3


def test_roots_are_added_and_removed_and_h_stays_proper(opened):
    lab = opened("1/(s+1)")
    tools = lab.compensator
    tools.buttons["+ zero pair"].click()
    assert (len(ml.zeros(lab.result.H)), len(ml.poles(lab.result.H))) == (2, 2)
    lab.locus.drag("Zero 1 of H", -2 - 1j)
    assert ml.zeros(lab.result.H) == [-2 + 1j, -2 - 1j]
    tools.removal.value = "Pole 1 of H"
    assert "Remove a zero first" in str(lab.error)
    lab.locus.drag("Zero 1 of H", -3)
    assert ml.zeros(lab.result.H) == [-3, -3]
    for name in ("Zero 1 of H", "Zero 1 of H", "Pole 2 of H", "Pole 1 of H"):
        tools.removal.value = name
    assert lab.error is None and lab.result.H == 1


def test_the_suggested_pairing_keeps_each_outputs_compensator(opened):
    lab = opened(TWO, H="2(s+1)/s, 0; 0, 3")
    lab.compensator.pairing.click()
    assert lab.result.H == "0, -3; 2(s+1)/s, 0" and "✓ Stable" in lab.readout.value
    opened("1/(s+1), 1/(s+1); 1/(s+1), 1/(s+1)").compensator.pairing.click()
    assert "singular" in str(lab.error)


def test_a_negative_gain_is_typed_ticked_slid_and_dragged(opened):
    lab = opened("-1/(s-1)")
    lab.negative.value = True
    assert lab.result.negative and lab.settings["gain"] < -1 and "✓ Stable" in lab.readout.value
    lab.gain.slider.value = 0
    assert (lab.settings["gain"], lab.gain.box.value) == (-1, "-1")
    lab.locus.drag("Closed-loop pole 1", 0.5)
    assert lab.settings["gain"] == pytest.approx(-0.5, abs=0.01)
    assert_repeats(lab)
    lab.gain.box.value = "2"
    assert not lab.result.negative and not lab.negative.value


def test_the_locus_follows_a_letter_of_the_plant(opened):
    lab = opened({"plant": "b/(s+a)", "parameters": {"a": 2, "b": 1}}, gain=3)
    lab.against.menu.value = "a"
    locus = lab.result
    assert locus.between == (0, 4) and locus.poles_at(1) == [-4]
    lab.locus.drag("Closed-loop pole 1", -6)
    assert lab.settings["source"]["parameters"]["a"] == "3" and lab.result is locus
    lab.gain.box.value = "-1"
    assert lab.result.stable_values == ((1, 4),)
    assert_repeats(lab)
    lab.against.ends[1].value = "-5"
    assert "range is empty" in str(lab.error)
    lab.set(source="1/(s+1)")
    assert lab.error is None and lab.result.negative


def test_requirements_are_shaded_and_judged(opened):
    lab = opened("1/(s(s+2))", gain=4)  # The damping is 1/2, so the overshoot is 16.3%.
    plain = lab.locus.value
    lab.set(overshoot=20, settling=3, grid=True)
    assert "overshoot 16.3% <b>✓" in lab.measures.value and "in 4 <b>✗" in lab.measures.value
    assert lab.locus.value != plain

    def ruled_out(z):
        shades = [p for p in lab.locus.drawing.axes.patches if hasattr(p, "get_closed")]
        return any(p.get_path().contains_point((z.real, z.imag)) for p in shades)

    assert ruled_out(-1 + 0.1j) and ruled_out(-1.5 - 3.2j) and not ruled_out(-1.5 + 2.7j)
    lab.limits[0].box.value = "120"
    assert "below 100" in str(lab.error)


def test_the_sketch_grows_with_the_steps(opened):
    lab = opened("(s+3)/(s(s+1)(s^2+2s+5))")
    pictures = []
    for position in range(1, len(lab.stepper.steps) + 1):
        lab.stepper.go_to(position)
        pictures.append(lab.sketch.value)
    assert len({*pictures}) == len(pictures) == 9


def test_going_back_takes_the_later_marks_off_the_sketch(opened):
    lab = opened("(s+3)/(s(s+1)(s^2+2s+5))")
    lab.stepper.go_to(3)
    early = lab.sketch.value
    lab.stepper.last()
    lab.stepper.go_to(3)
    assert lab.sketch.value == early


def test_the_labels_of_close_crossings_stand_in_their_order(opened):
    lab = opened("(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))")
    lab.stepper.go_to(len(lab.stepper.steps) - 1)
    axes = lab.sketch.drawing.axes
    labels = [text for text in axes.texts if text.get_visible() and "ω" in text.get_text()]
    assert [text.get_text()[-4:] for text in labels if text.is_clear] == ["1.21", "2.15", "3.76"]
    heights = [axes.transData.transform(text.xy)[1] + 2 * text.xyann[1] for text in labels]
    assert heights == sorted(heights)


def test_a_zoomed_branch_is_smooth_and_its_pole_sets_more_digits(opened):
    lab = opened("(s+3)/(s(s+1))", gain=5)
    plane, pole = lab.locus.plane, -3 + 6**0.5 * 1j
    offset, reach = plane.home.middle - pole, plane.home.reach / 500
    lab.locus.zoom(500, complex(offset.real / reach.real, offset.imag / reach.imag) / 2)
    points = np.concatenate([line.get_xydata() @ [1, 1j] for line in lab.locus.drawing._lines])
    assert (abs(points - pole) < reach.real).sum() > 30
    lab.gain.box.value = "5.0"
    upper = next(handle.name for handle in lab.locus.handles if handle.point.imag > 0)
    lab.locus.drag(upper, pole - 0.001)
    assert lab.settings["gain"] == pytest.approx(5.002, abs=1e-4)
