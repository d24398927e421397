import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support import known_parts as known
from tests.support.strategies import systems

PIECES = [known.Piece(k, (k,), int(k > 6)) for k in range(1, 9)]
PLANT = known.scrambled(PIECES, random.Random(3))


@given(systems(), st.booleans(), st.booleans())
def test_the_placement_proves_itself(system, injection, keep_hidden):
    result = ml.place_with_friends(system, injection=injection, keep_hidden=keep_hidden)
    assert result.checks and repr(result) and repr(result.steps)
    assert result.moved_poles.is_stable
    assert result.G.is_zero or injection


@pytest.mark.parametrize(
    ("injection", "keep_hidden", "fixed"),
    [
        (True, False, [-1, -2, -3, -4]),
        (False, False, [-1, -2, -3, -4, -5]),
        (True, True, [-1, -2, -3, -4, -5, -7]),
        (False, True, [-1, -2, -3, -4, -5, -7]),
    ],
)
def test_the_fixed_poles_are_the_gcd_over_all_friends(injection, keep_hidden, fixed):
    first, second = (
        ml.place_with_friends(PLANT, pole, injection=injection, keep_hidden=keep_hidden)
        for pole in (-10, "-1/2")
    )
    common = first.closed_loop_system.A.charpoly().gcd(second.closed_loop_system.A.charpoly())
    assert ml.Roots(common) == first.fixed_poles == fixed
    assert first.checks and second.checks


def test_the_groups_are_placed_independently():
    wanted = [["-1 ± j"], [-6, -8], "-2 ± 3j"]
    result = ml.place_with_friends(PLANT, wanted, injection=True)
    A = result.closed_loop_system.A
    R, S, N = (find(PLANT).subspace for find in (ml.r_star, ml.s_star, ml.n_star))
    maps = (R.induced(A), S.induced(A, R), ml.Subspace.whole(PLANT.order).induced(A, N))
    assert [ml.Roots(M.charpoly()) for M in maps] == [["-1 ± j"], [-6, -8], ["-2 ± 3j"]]
    assert result.checks


def test_an_unstable_zero_cannot_be_hidden_safely():
    assert "no friend makes the loop stable" in str(ml.place_with_friends("(s-1)/s^2").verdict)


@pytest.mark.parametrize("poles", [[-1, -2, -3], "-1, -2", [[-1], [-2]]])
def test_a_wrong_number_of_poles_is_explained(poles):
    with pytest.raises(ml.InputError, match=r"poles: .*2 lists, of 2 and 3 poles"):
        ml.place_with_friends(PLANT, poles)


@pytest.mark.parametrize("poles", ["-3; -4", "s+3; s+4", "[s+3], [s+4]", ["s+3", "s+4"]])
def test_groups_are_written_as_the_channels_of_a_decoupling_are(poles):
    result = ml.place_with_friends("(s+1)/s^2, 1/s^2", poles)
    decoupled = ml.decouple_by_feedback("1/s, 0; 0, 1/s", poles=poles)
    assert result.poles == decoupled.poles == ([-3], [-4])
