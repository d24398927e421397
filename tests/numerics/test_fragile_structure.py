"""Precision, numerical ranks and the nearby plant, on plants whose true structure is known."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.numerics.fragility import survey
from mimolab.numerics.nearby import nearby_plant
from mimolab.numerics.precision import data_of
from mimolab.numerics.staircase import Entries
from tests.support.disguises import rotated, special_model, through_floats

pytestmark = pytest.mark.filterwarnings("ignore::mimolab.RoundingNoiseWarning")


def findings(X):
    data = data_of(X)
    return [finding[:3] for finding in survey(data).findings] if data.tolerance else []


def simplified(X):
    if not findings(X):
        return X
    data = data_of(X)
    return nearby_plant(data, survey(data)).plant


def structure(X):
    """By the package's exact algorithms, which the search for a nearby plant does not use."""
    return (
        ml.kronecker_indices(X).indices,
        ml.observability_indices(X).indices,
        ml.infinite_zero_orders(X).orders,
        ml.minimal_realization(X).system.order,
    )


def response(X, s=0.3 + 0.9j):
    A, B, C, D = (
        ml.minimal_realization(X).system.to_numpy() if type(X) is ml.Matrix else X.to_numpy()
    )
    return C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D


def test_a_long_chain_of_lags_raises_no_alarm():
    A = (np.eye(40, k=-1) - np.eye(40)) * 3**0.5 + np.eye(40, k=1) / 2**0.5 / 100
    assert not findings(ml.StateSpace(A, np.eye(40, 1), np.eye(1, 40, k=39)))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("decades", [0, 4])
def test_a_model_is_recovered_from_a_rotated_basis(seed, decades):
    model = special_model(seed)
    nearby = simplified(rotated(model, seed, decades))
    assert structure(nearby) == structure(model)
    assert response(nearby) == pytest.approx(response(model), abs=1e-9)
    assert not findings(nearby)


@pytest.mark.parametrize("seed", range(30))
def test_a_transfer_matrix_is_recovered_from_floats(seed):
    model = special_model(seed)
    nearby = simplified(through_floats(rotated(model, seed)))
    assert structure(nearby) == structure(model.transfer_matrix())
    assert response(nearby) == pytest.approx(response(model), abs=1e-8)
    assert not findings(nearby)


def test_short_numbers_come_back():
    control = pytest.importorskip("control")
    aircraft = ml.examples.aircraft
    G = ml.read_plant(control.tf(control.ss(*aircraft.to_numpy())), noise="keep")
    assert simplified(G) == aircraft.transfer_matrix()


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("0.3333/(s+1) - 0.5/(s+2) + 0.1667/(s+4)", "1/((s+1)(s+2)(s+4))"),
        ("0.3333/(s+1) - 0.5/(s+2) + 0.1666/(s+4)", "1/((s+1)(s+2)(s+4))"),
        ("0.333/s - 0.5/(s+1) + 0.167/(s+3)", "1/(s(s+1)(s+3))"),
        ("0.6667/(s+1)^2 - 0.8889/(s+1) + 1/(s+2) - 0.1111/(s+4)", "2/((s+1)^2(s+2)(s+4))"),
        ("0.3333/(s+1) - 0.2/(s+2) + (-0.2 - 0.1333s)/(s^2+s+3)", "1/((s+1)(s+2)(s^2+s+3))"),
        ("0.3333/(s+1) - 0.5/(s+2) + 0.1667/(s+4), 1/(s+3)^3", "1/((s+1)(s+2)(s+4)), 1/(s+3)^3"),
    ],
)
def test_rounded_partial_fractions_lose_their_far_zeros(text, meant):
    G = ml.Matrix(text)
    assert "zero at infinity" in [kind for kind, _, _ in findings(G)]
    assert simplified(G) == ml.Matrix(meant)


@pytest.mark.parametrize(
    "text",
    [
        "2 + 0.3333/(s+1.234)^2 - 0.1429/(s+1.234) + (0.7071s + 1.732)/(s^2+s+2.236)",
        "1.234/(3s+1) - 2.345/(7s+1) + 0.5678/(11s+1)",
    ],
)
def test_partial_fractions_are_read_term_by_term(text):
    G = ml.Matrix(text)
    data, s = data_of(G), 0.3 + 0.9j
    assert data.digits == 4 and len(data.entries[0].above) > 1
    assert data.with_numbers(data.numbers) == G
    assert Entries(data).at(np.array([s]))[0, 0] == pytest.approx(response(G, s))


@pytest.mark.parametrize(
    ("text", "given", "nearby"),
    [
        ("(s+0.3333)/(s+1)^2, (3s+1.0001)/(s+2)^2", 0, 1),
        ("(z-0.6667)/(z-0.1)^2; (3z-2)/(z-0.2)^2; 0", 0, 1),
        ("(s^2+0.3333s+2)/(s+1)^3, (3s^2+s+6)/(s+2)^3", 0, 2),
        ("(s+0.3333)^2/(s+1)^3, (3s+1)^2/(s+2)^3", 0, 2),
        ("(s+0.3333)^2/(s+1)^3, (3s+1)/(s+2)^3", 0, 1),
        ("(s+1.414)(s^2+3)/(s+1)^4, (s^2-2)(s^2+3)/(s+2)^4", 2, 3),
        ("(s+1.414)/(s+1), (s^2-2)/(s+2)^2, 0; 1/(s+3), 2/(s+4), 1/(s+5)", 0, 1),
    ],
)
def test_a_zero_that_entries_nearly_share_comes_back(text, given, nearby):
    G = ml.Matrix(text)
    assert findings(G)[0] == ("shared zero", (given,), (nearby,))
    assert len(ml.zeros(simplified(G))) == nearby
    assert response(simplified(G)) == pytest.approx(response(G), rel=2e-3)


@pytest.mark.parametrize(
    "text",
    [
        "(0.0001s+1)/((s+1)(s+2)(s+4))",
        "(s+9998)/((s+1)(s+2)(s+4))",
        "(s+9998)/((2s+1)(3s+1)(s+1))",
        "(0.0001s^2+0.014s+1)/((s+2)(s+3)(s+4))",
        "(0.0001s+2.236)/((s+1)(s+2))",
        "0.3333/(s+1) - 0.5/(s+2) + 0.1677/(s+4)",
        "(s+0.3333)/(s+1)^2, (3s+1.001)/(s+2)^2",
        "(s+1.234)(s+5)/(s+1)^2, (s+1.234)(s+7)/(s+2)^2",
        "(s+1.414)/(s+1)^2, (s^2-2)/(s+2)^2, 1/(s+3)",
        "(s+1.414)/(s+1), 1/(s+3); (s^2-2)/(s+2)^2, 1/(s+4)",
        "(s+1.414)/(s+1), 1/(s+3), 1/(s+5); (s^2-2)/(s+2)^2, 1/(s+4), 1/(s+6)",
    ],
)
def test_zeros_that_do_not_hang_on_rounding_are_left_alone(text):
    assert findings(ml.Matrix(text)) == []


@pytest.mark.parametrize(
    "text",
    [
        "0.0833/(s+4) - 0.833/(s+6) + 1.67/(s+7) - 1.25/(s+8) + 0.333/(s+9)",
        "0.0208/(s+5) - 0.175/(s+7) + 0.292/(s+8) - 0.146/(s+9) + 0.00833/(s+12)",
    ],
)
def test_rounded_residues_at_crowded_poles_do_not_make_the_plant_vanish(text):
    found = ml.fragility(text)
    assert found.checks and [x.kind for x in found.findings] == ["zero at infinity"]
    assert found.nearby.degree == -5
