"""Frames that are made in floats, or without steps, agree with the exact result that follows."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.views.frequency import _power
from mimolab.views.words import in_figures
from tests.support.monkey import assert_repeats


def by_hand(slider, value):
    slider.set_state({"value": value})


def come_to_rest(lab):
    lab.pause.answer({"kind": "pause", "moves": lab.pause.moves})


def responses(lab, k):
    return np.array([[p.lines[k].get_ydata() for p in row] for row in lab.responses.drawing.panels])


def marked(plot):
    return np.sort_complex(np.round(np.array([1, 1j]) @ plot.drawing._poles.get_data(), 7))


@pytest.mark.parametrize("view", ["outputs", "inputs", "maps"])
def test_the_error_slider(view):
    lab = ml.labs.Robustness(view=view)
    lab.gains.drawing._show = lambda w, curves: frames.append((w, curves))
    frames = []
    by_hand(lab.mismatch.off.slider, 31)
    (w, curves), quick, told = frames[0], responses(lab, -1), lab.readout.value
    real = ml.sensitivities(lab.given @ ml.Matrix("1.31, 0; 0, 0.69"), lab.result.compensator)
    for name, curve in zip(lab.gains.drawing._last[2], curves, strict=False):
        assert np.allclose(
            curve.values[:, 0], ml.singular_values(getattr(real, name), w).values[:, 0]
        )
    come_to_rest(lab)
    assert np.allclose(quick, responses(lab, -1)) and told == lab.readout.value


@pytest.mark.parametrize("plant", ["(s-1)/(s^2+s+4), 1/(s+1)", "(z+0.5)/(z-2)"])
def test_the_price_of_control(plant):
    lab = ml.labs.OptimalRegulator(plant)
    before = lab.result
    by_hand(lab.price.slider, 0.1)
    poles, quick = marked(lab.locus), responses(lab, -2)
    lab.pause.answer({"kind": "pause", "moves": lab.pause.moves - 1})  # An earlier pause.
    assert lab.result is before and lab.error is None
    come_to_rest(lab)
    assert ml.lqr(plant, 1, 1.26, weigh="outputs").poles == lab.result.poles
    assert np.allclose(poles, marked(lab.locus)) and np.allclose(quick, responses(lab, -2))


@pytest.mark.parametrize("plant", ["1/(s(s-1))", "(s+3)/(s+1)"])
def test_a_root_of_H(plant):
    lab = ml.labs.RootLocus(plant, "(s+2)/(s+8)", gain=20)
    lab.locus.drag("Pole 1 of H", -6, done=False)
    poles, quick, bent = marked(lab.locus), responses(lab, -1), lab.locus.drawing._bent
    assert (
        np.isclose(bent[-3].get_xdata(), -6).any()
        and np.isclose(bent[-2].get_xdata(), -2, 0.02).any()
    )
    duration = lab._duration
    lab.locus.drag("Pole 1 of H", -6)
    assert lab.result.H == "(s+2)/(s+6)" and np.allclose(poles, lab.result.poles_at(20).values)
    loop = ml.feedback(ml.Matrix(plant) * ml.Matrix("20(s+2)/(s+6)")[0, 0])
    assert np.isclose(quick[0, 0, -1], ml.step_response(loop, [0, duration]).values[-1, 0, 0], 1e-3)


def test_the_rules_of_a_locus_wait_for_their_steps():
    lab = ml.labs.RootLocus("1/(s(s^2+2s+2))")
    made = vars(lab.result._rules)
    assert not {"segments", "breakaways", "departures", "crossings"} & {*made}
    assert "Each crossing" not in lab.report.checks.value
    lab.stepper.last()
    assert {"segments", "breakaways", "departures", "crossings"} <= {*made}
    assert "Each crossing" in lab.report.checks.value and "ml-fail" not in lab.report.checks.value


def test_a_slider_of_modal_control():
    lab = ml.labs.ModalControl()
    script = lab.report.script.value
    by_hand(lab.poles.sliders[0], -7)
    assert (
        -7 in [handle.point for handle in lab.plane.handles] and lab.report.script.value == script
    )
    come_to_rest(lab)
    assert "-7" in lab.report.script.value and lab.stepper.steps is lab.result.steps


def test_the_frequency_slider():
    lab = ml.labs.FrequencyResponse("1/(s+1)")
    by_hand(lab.frequency.slider, 1)
    assert "0.0995" in lab.readout.value and "[10]" not in lab.report.script.value
    come_to_rest(lab)
    assert "[10]" in lab.report.script.value


def test_a_held_pole_of_a_compensator_is_placed():
    lab = ml.labs.Compensators(ml.examples.aircraft)
    name = next(h.name for h in lab.plane.handles if not h.point.imag)
    lab.plane.drag(name, -2.5, done=False)
    assert -2.5 in [*lab.result.poles] and lab.result.checks


def test_the_poles_of_static_decoupling_are_dragged_and_stay_stable():
    lab = ml.labs.Decoupling("1/(s+1), 2/(s+2); 0, 1/(s+2)", method="static")
    for place in (-5, 1):
        lab.plane.drag("Closed-loop pole 1", place)
        assert lab.error is None and -5 in [*lab.result.poles] and lab.result.checks
    assert lab.result.closed_loop(0) == ml.Matrix.identity(2)
    assert_repeats(lab)


def test_a_rounded_section_has_one_sign():
    form = ml.cascade_form(ml.examples.aircraft)
    assert "G_1 ≈ [" in repr(form) and r"= {\approx}" not in ml.latex(form)


def test_ticks_have_no_exponent_notation():
    assert [*map(_power, np.log10([1000, 2e4, 1e-5]))] == ["1000", "2×10⁴", "10⁻⁵"]
    assert in_figures(1234) == "1230"
