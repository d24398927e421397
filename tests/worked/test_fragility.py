import numpy as np
import pytest

import mimolab as ml
from tests.support.disguises import rotated

pytestmark = pytest.mark.filterwarnings("ignore::mimolab.RoundingNoiseWarning")

DOUBLED = "0.3333/(s-2), 0.1429/(s-2); 0.7/(s-2), 0.3/(s-2)"
PHYSICAL = ["aircraft", "column", "wood_berry", "fractionator", "ethanol_column"]


def kinds(X, tolerance=None):
    return [finding.kind for finding in ml.fragility(X, tolerance).findings]


def response(X, s=0.3 + 0.9j):
    A, B, C, D = (
        ml.minimal_realization(X).system.to_numpy() if type(X) is ml.Matrix else X.to_numpy()
    )
    return C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D


def test_the_pole_that_rounding_doubled_can_be_stabilised():
    assert not ml.root_locus(DOUBLED).stable_gains
    found = ml.fragility(DOUBLED)
    assert found.nearby == ml.Matrix("1/3, 1/7; 0.7, 0.3") * "1/(s-2)"
    ((low, high),) = ml.root_locus(found.nearby).stable_gains
    assert (float(low), float(high)) == (pytest.approx(60 / 19), np.inf)
    assert found.findings[0][:3] == ("cancellation", (2,), (1,))
    assert 1e-5 < found.findings[0].distance < 5e-4


def test_only_the_pole_that_cancels_is_named_when_floats_cannot_tell():
    below = "((s+3)(s+4))"
    first = f"-1.7763568394002505e-15/{below}, 2/(s+3)"
    last = f"(0.9999999999999982s + 3.9999999999999947)/{below}"
    found = ml.fragility(f"{first}, {last}; 1/(s+4), 1/(s+4), 1/(s+4)")
    assert found.findings[0].modes == (-4,) and found.checks


@pytest.mark.parametrize(
    ("X", "kind"),
    [
        (ml.StateSpace("-1, 0.3333; 0, -2", "-1; 3", "1, 1"), "uncontrollable"),
        (ml.StateSpace("-1, 0; 0.3333, -2", "1; 1", "-1, 3"), "unobservable"),
        (ml.StateSpace("-1, 0; 0, -2", [[1], [2**0.5 * 1e-17]], "1, 1"), "uncontrollable"),
        ("(s+0.3333)/((3s+1)(s+2))", "cancellation"),
        ("(s+1.414)/((s^2-2)(s+5))", "cancellation"),
        ("1/(s+0.3333), 1/(3s+1)", "cancellation"),
        ("(z-0.6667)/((3z-2)(z-0.1))", "cancellation"),
        ("0.3333/(4s+1), 0.1429/(4s+1); 0.7/(4s+1), 0.3/(4s+1)", "cancellation"),
        ("(s+0.3333)/(3s+1)^2", "cancellation"),
        (ml.StateSpace("-1, 0; 0, -2", [[3**0.5], [1]], [[1 / 3**0.5, -1]]), "zero at infinity"),
        ("(2.220446049250313e-16s+1.0000000000000002)/(s^2+3s+2)", "zero at infinity"),
        ("0.3333/(s+1) - 0.5/(s+2) + 0.1667/(s+4)", "zero at infinity"),
        ("(s+0.3333)/((s+1)(s+2)), (3s+1.0001)/((s+3)(s+4))", "shared zero"),
        ("(s+1.414)/((s+1)(s+2)); (s^2-2)/((s+3)(s+4))", "shared zero"),
        ("0.3333/(s+1), 0.1429/(s+2); 0.7/(s+3), 0.3/(s+4)", "decoupling matrix"),
        (ml.StateSpace("-1", "1, 0", "1; 0", "0.3333, 1; 1, 3"), "decoupling matrix"),
        (rotated(ml.examples.two_chains), "controllability indices"),
        (rotated(ml.examples.two_chains).dual(), "observability indices"),
        (ml.StateSpace("-1, 0; 0, -2", "1; 3", "1, -0.3333; 1, 0"), "relative degrees"),
    ],
)
def test_each_kind_is_found_and_removed(X, kind):
    found = ml.fragility(X)
    assert kind in kinds(X) and found.checks
    assert not ml.fragility(found.nearby).fragile
    assert response(found.nearby) == pytest.approx(response(found.plant), rel=2e-3, abs=1e-3)


@pytest.mark.parametrize(
    "X",
    [
        "(s+0.5)/((s+0.4)(s+3))",
        "(s+1.001)/(s+1)",
        "(s+100000000000000000001)/(s+100000000000000000000)",
        "(s+1/3)/(s+3333/9999+1/70001)",
        "0.125/(s+1), 0.375/(s+1); 1/(s+1), 3/(s+1)",
        "12.8/(16.7s+1), 6.4/(16.7s+1); 6.4/(16.7s+1), 3.2/(16.7s+1)",
        "1/((s+0.0001234)(s+1.234)(s+123400.5))",
        "0.1234",
        ml.StateSpace("-1.234, 0; 0, -2.345", "1; 0", "1, 1"),
        ml.StateSpace("-0.0001234, 0; 0, -123456.7", "0.000001234; 1000", "123456, 0.000321"),
        ml.StateSpace("-1.234", ml.Matrix.zeros(1, 0), "1"),
    ],
)
def test_no_false_alarm(X):
    found = ml.fragility(X)
    assert not found.fragile and found.nearby is found.plant and found.checks


def test_no_example_is_fragile():
    values = {name: example.value for name, example in ml.examples.catalogue().items()}
    plants = {name: X for name, X in values.items() if getattr(X, "is_proper", True)}
    assert [name for name, X in plants.items() if ml.fragility(X).fragile] == []


@pytest.mark.parametrize("name", PHYSICAL)
def test_a_physical_plant_is_recovered_from_python_control(name):
    control = pytest.importorskip("control")
    model = ml.minimal_realization(getattr(ml.examples, name)).system
    found = ml.fragility(control.tf(control.ss(*rotated(model).to_numpy())))
    assert found.checks and len(ml.poles(found.nearby)) == model.order
    assert len(ml.zeros(found.nearby)) == len(ml.zeros(model))
    assert response(found.nearby) == pytest.approx(response(model), rel=1e-5, abs=1e-8)


def test_a_zero_that_rounding_took_away_is_named():
    G = "(s+1.414)/((s+1)(s+2)), (s^2-2)/((s+3)(s+4))"
    caution = str(ml.smith_mcmillan_form(G).caution)
    assert "share a zero, at ≈ -1.414" in caution and "would be 1, not 0" in caution
    assert ml.zeros(ml.fragility(G).nearby).values == pytest.approx([-1.414])


def test_a_tolerance_holds_for_exact_numbers_too():
    assert kinds("(1000s+1001)/((s+1)(s+5))", 0.01) == ["cancellation"]
    assert kinds("(1000s+1001)/((s+1)(s+5))", 1e-5) == []
    assert kinds(ml.StateSpace("-1, 0; 0, -2", "1; 1/1000000", "1, 1"), 1e-4) == ["uncontrollable"]
    assert kinds(DOUBLED, 0) == []


@pytest.mark.parametrize("tolerance", [-1, 2, float("nan"), "0.01", 1j])
def test_a_wrong_tolerance_is_refused(tolerance):
    with pytest.raises(ml.InputError, match="tolerance"):
        ml.fragility(DOUBLED, tolerance)


def test_an_improper_matrix_is_refused():
    with pytest.raises(ml.InputError, match="proper"):
        ml.fragility("s + 0.3333")


@pytest.mark.parametrize(
    "call",
    [
        ml.root_locus,
        ml.kronecker_indices,
        ml.smith_mcmillan_form,
        ml.right_mfd,
        ml.minimal_realization,
        ml.place_poles,
        ml.place_poles_by_compensator,
        ml.decouple_by_feedback,
        ml.ninefold,
        ml.interactor,
        ml.doubly_coprime,
    ],
)
def test_a_result_carries_the_caution_of_the_plant_as_it_was_given(call):
    result = call(DOUBLED)
    assert "nearly cancels" in str(result.caution)
    shown = result._repr_mimebundle_()["text/markdown"]
    for text in (shown, ml.handout(result), ml.handout(result, "markdown")):
        assert text.count("hangs on rounding") == 1
    assert call(ml.examples.wood_berry).caution is None


def test_a_caution_does_not_search_for_the_nearby_plant(monkeypatch):
    monkeypatch.setattr("mimolab.worked.fragility.nearby_plant", None)
    assert ml.root_locus(DOUBLED).caution and ml.fragility(DOUBLED).reason


@pytest.mark.parametrize("seed", range(3))
def test_a_turned_chain_of_integrators_passes_its_checks(seed):
    A, B, C, _ = ml.StateSpace("0, 3, 2; 0, 0, 0; 0, 0, 0", "0; -1; -1", "0, -1, 3").to_numpy()
    Q = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    found = ml.fragility(ml.StateSpace(Q @ A @ Q.T, Q @ B, C @ Q.T))
    assert found.fragile and found.checks


@pytest.mark.parametrize(
    ("shown", "meant"),
    [
        ("(3.553e-15s^2 + 6s + 8)/(s^3 - s^2 + s - 2)", "(6s + 8)/(s^3 - s^2 + s - 2)"),
        ("(2s - 4.441e-16)/(s^2 + 3s + 1.776e-15)", "2/(s + 3)"),
        ("1/(s+1), 2.665e-15/(s+2); 0, 3/(s+1)", "1/(s+1), 0; 0, 3/(s+1)"),
        (
            "(3s + 4)/(s^3 + s + 2.5), -(3.553e-15s^2 + 6s + 8)/(s^3 + s + 2.5)",
            "(3s + 4)/(s^3 + s + 2.5), -(6s + 8)/(s^3 + s + 2.5)",
        ),
    ],
)
def test_noise_that_a_display_cut_to_four_digits_is_still_noise(shown, meant):
    found = ml.fragility(shown)
    assert found.nearby == meant and found.checks


def test_displayed_noise_in_a_model_does_not_make_a_mode_controllable():
    found = ml.fragility("A = [-1.234 1; 1.11e-16 -2]; B = [1; 2.776e-17]; C = [1 1];")
    assert found.findings[0].kind == "uncontrollable" and found.nearby.B == "1; 0" and found.checks


def test_a_far_root_of_noise_is_not_shared_with_every_other_root():
    below = "(z^3 - 2z^2 - 2)"
    G = f"(z-2)(z-1)/{below}, (z^2-z-3)/{below}, (1.332e-15z^2 + 3z - 3)/{below}"
    found = ml.fragility(G)
    assert all(finding.kind != "shared zero" for finding in found.findings) and found.checks


@pytest.mark.parametrize("G", ["(1.234e-6s + 1)/(s + 2.345)", "1.234e-15/(s^2 + 2.345s + 1)"])
def test_a_fast_zero_or_a_small_gain_is_not_noise(G):
    assert not ml.fragility(G).fragile


def test_a_pole_that_noise_alone_has_doubled_is_named_beside_the_others():
    found = ml.fragility("(2s - 4.441e-16)/(s^2 + 3s + 1.776e-15), 1/(s+3)")
    assert found.findings[0].modes == pytest.approx((0, -3)) and found.checks


@pytest.mark.parametrize("G", ["1.234e-400/(s+1)", "1/(s + 1.234e-400)"])
def test_decimals_that_floats_would_take_for_zero_are_refused(G):
    with pytest.raises(ml.InputError, match="too large or too small for floating point"):
        ml.fragility(G)
