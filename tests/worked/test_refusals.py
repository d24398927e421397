"""A refusal has checks, and they fail when it is applied to a problem that has a solution."""

from dataclasses import replace

import pytest

import mimolab as ml

TWO_BY_TWO = "1/s^3, 0; 0, 1/s^3"


@pytest.mark.parametrize(
    ("call", "solvable"),
    [
        (lambda: ml.place_poles_by_output("1/s^2", [-1, -2]), False),
        (lambda: ml.place_poles_by_output("(s+1)/(s^2+1)", [-1]), False),
        (lambda: ml.place_poles_by_output("1/s^3, 1/s^2", [-1, -2, -3]), False),
        (lambda: ml.place_poles_by_output("(s+2)/(s+1)", [-2]), False),
        (lambda: ml.place_poles_by_output(TWO_BY_TWO, [-1] * 6), None),
        (lambda: ml.place_poles_by_compensator("1/s^3", [-1] * 4), False),
        (lambda: ml.place_poles_by_compensator("(s+2)/(s+1)", [-2]), False),
        (lambda: ml.place_poles_by_compensator(TWO_BY_TWO, [-1] * 6), None),
        (lambda: ml.observer_compensator("1/s^2", F="-1, -2", Q=1), False),
        (lambda: ml.observer_compensator("1/s^3", None, [-1], "left"), None),
        (lambda: ml.complete_solvents("(s-1)(s-2)(s-3), 0; 0, s-4"), False),
    ],
)
def test_a_refusal_is_checked(call, solvable):
    result = call()
    assert result.solvable is solvable
    assert len(result.checks) > 1 or solvable is None
    assert len(result.checks) and result.checks


def test_the_checks_notice_a_wrong_refusal():
    output = ml.place_poles_by_output("1/s^2", [-1, -2])
    assert not replace(output, requested=ml.Roots("s^2 + 1")).checks
    compensator = ml.place_poles_by_compensator("1/s^2", [-1, -2], "right")
    assert not replace(compensator, requested=ml.Roots("s^2 + 1")).checks
    observer = ml.observer_compensator("1/s^2", F="-1, -2", Q=1)
    assert not replace(observer, Q=ml.Matrix("s + 5")).checks
