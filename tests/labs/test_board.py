"""Working on the matrix itself, in "Your turn"."""

import itertools
import re

import pytest

import mimolab as ml

P = "s+1, s^2, 0; s^2+2, 1, s; 0, 3, s^3"


def offer(lab, pivot, entry):
    board = lab.turn.board
    board.pick_pivot(pivot)
    board.pick(entry)
    return board.offer


@pytest.mark.parametrize("variable", ["s", "z"])
def test_every_division_on_offer_leaves_the_remainder(variable):
    lab = ml.labs.SmithForm(P.replace("s", variable), mode="turn")
    start, made = lab.given, 0
    for pivot, entry in itertools.permutations(itertools.product(range(3), repeat=2), 2):
        in_line = pivot[0] == entry[0] or pivot[1] == entry[1]
        if not start[pivot]:
            continue
        possible = in_line and start[entry].degree >= start[pivot].degree
        assert bool(offer(lab, pivot, entry).move) == possible
        if possible:
            lab.turn.board.accept()
            after, made = lab.turn.moves.current, made + 1
            assert after[entry].degree < start[pivot].degree and after.det() == start.det()
            assert ((after[entry] - start[entry]) / start[pivot]).is_polynomial
            lab.turn.undo()
    assert made > 10


def test_over_the_field_any_entry_is_cleared():
    lab = ml.labs.RowReduction("s^2, 1; 1/s, 2", goal="rref", mode="turn")
    offer(lab, (0, 0), (1, 0))
    lab.turn.buttons["Make the move"].click()  # The form is set to the offer.
    assert lab.turn.moves.current == "s^2, 1; 0, 2 - 1/s^3"


@pytest.mark.parametrize(
    ("goal", "pivot", "entry", "why"),
    [
        ("hermite", (0, 0), (0, 1), "column operation.* in the pivot’s column"),
        ("column_hermite", (0, 0), (1, 0), "row operation.* in the pivot’s row"),
        ("hermite", (0, 0), (1, 1), "not in the pivot’s column"),
        ("hermite", (0, 0), (2, 0), "0 already"),
        ("hermite", (1, 0), (0, 0), "lower degree"),
    ],
)
def test_a_pair_without_a_division_is_explained(goal, pivot, entry, why):
    lab = ml.labs.RowReduction(P, goal=goal, mode="turn")
    found = offer(lab, pivot, entry)
    assert found.move is None and re.search(why, str(found.why))


def test_zero_is_no_pivot_and_a_refused_entry_can_become_one():
    lab = ml.labs.RowReduction(P, mode="turn")
    board = lab.turn.board
    board.pick((0, 2))
    assert board.pivot is None and "divided by 0" in board.scene["told"]
    offer(lab, (1, 0), (0, 0))
    board.accept()
    assert board.pivot == (0, 0) and not lab.turn.value


def test_gestures_are_saved_as_moves_and_a_late_one_does_nothing():
    lab, other = ml.labs.RowReduction(P, mode="turn"), ml.labs.RowReduction()
    board = lab.turn.board
    swap = {"kind": "swap", "lines": [0, 2], "side": "row", "edition": board.scene["edition"]}
    board.answer(swap | {"side": "column"})
    assert "row operations alone" in lab.turn.message.value
    board.answer(swap)
    board.answer(swap)
    offer(lab, (2, 0), (1, 0))
    board.pick((1, 0))
    assert lab.settings["moves"] == [["swap", 0, 2, "row"], ["add", 1, 2, "-s + 1", "row"]]
    other.restore(lab.work)
    assert other.turn.moves.current == lab.turn.moves.current
