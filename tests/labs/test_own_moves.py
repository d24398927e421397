"""The learner's own moves."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab.labs.parts.own_moves import OwnMoves
from mimolab.worked.forms.goals import HERMITE, POPOV, REDUCED, RREF, SMITH
from mimolab.worked.forms.moves import Scale, Swap
from mimolab.worked.forms.reduction import Reduction
from tests.support.strategies import matrices, polynomials

GOALS = [RREF, SMITH, *HERMITE.values(), *POPOV.values(), *REDUCED.values()]
every_goal = pytest.mark.parametrize("goal", GOALS, ids=lambda goal: goal.title)


def state(moves):
    return moves.steps.at(len(moves.steps)).state["matrix"]


def follow(moves, move):
    if isinstance(move, Swap):
        moves.swap(move.target, move.other, move.side)
    elif isinstance(move, Scale):
        moves.scale(move.target, move.factor, move.side)
    else:
        for source, factor in move.terms:
            moves.add(move.target, source, factor, move.side)


@every_goal
@given(P=matrices(polynomials(2), 2, 3), factor=st.sampled_from(["s", "-2", "s^2+1"]))
def test_hints_or_finish_reach_the_goal_after_a_detour(goal, P, factor):
    by_hints, by_finish = OwnMoves(P, goal), OwnMoves(P, goal)
    for moves in (by_hints, by_finish):
        moves.add(0, 1, factor, goal.sides[-1])
        moves.scale(1, "-1/2", goal.sides[0])
    while (hint := by_hints.hint()) and len(by_hints.steps) < 200:
        follow(by_hints, hint.move)
    by_finish.finish()
    for moves in (by_hints, by_finish):
        assert moves.obstacle is None
        assert Reduction.of(moves.record).checks


def test_any_valid_final_form_is_recognised():
    moves = OwnMoves("s, s^2; 1, s+1", REDUCED["row"])
    moves.add(0, 1, "-s")
    moves.scale(0, 7)
    moves.swap(0, 1)
    moves.add(0, 1, "1/7")
    assert state(moves) != ml.row_reduce(moves.matrix).form
    assert moves.obstacle is None and moves.hint() is None


def test_undo_and_redo():
    moves = OwnMoves("1, s; s, 1", SMITH)
    moves.undo()
    moves.add(1, 0, "-s")
    moves.swap(0, 1, "column")
    moves.undo()
    assert state(moves) == "1, s; 0, 1 - s^2" and moves.can_redo
    moves.redo()
    assert state(moves) == "s, 1; 1 - s^2, 0" and not moves.can_redo
    moves.undo()
    moves.scale(0, 2)
    moves.redo()
    assert state(moves) == "2, 2s; 0, 1 - s^2"


@pytest.mark.parametrize(
    ("diagonal", "advice"),
    [
        (("s", "s+1"), "s does not divide s + 1. No swap will mend that"),
        (("s^2", "s"), "wrong order"),
        ((0, "s"), "wrong order"),
        ((1, "2s"), "not monic"),
    ],
)
def test_the_diagonal_dead_ends_are_explained(diagonal, advice):
    assert advice in str(OwnMoves(ml.Matrix.diagonal(*diagonal), SMITH).obstacle.why)


@pytest.mark.parametrize(
    ("move", "arguments", "cause"),
    [
        ("scale", (0, "s"), "dividing by s.*loses rank"),
        ("scale", (0, "1/s"), "not a polynomial"),
        ("scale", (0, 0), "erase"),
        ("scale", (0, 1), "changes nothing"),
        ("scale", (2, 3), "no row 3"),
        ("add", (0, 1, "1/s"), "not unimodular"),
        ("add", (0, 0, "s"), "itself"),
        ("add", (0, 1, "z"), "in z, but the matrix is in s"),
        ("add", (0, 1, "s+"), "multiplier.*missing"),
        ("add", (0, 1, 1, "column"), "row operations alone"),
        ("swap", (1, 1), "two different"),
    ],
)
def test_an_illegal_move_is_explained_and_changes_nothing(move, arguments, cause):
    moves = OwnMoves("s, 1; 1, s", HERMITE["row"])
    with pytest.raises(ml.InputError, match=cause):
        getattr(moves, move)(*arguments)
    assert not moves.steps


def test_over_the_field_a_row_may_be_divided_by_s():
    moves = OwnMoves("s, 1", RREF)
    moves.scale(0, "1/s")
    assert state(moves) == "1, 1/s" and moves.obstacle is None
