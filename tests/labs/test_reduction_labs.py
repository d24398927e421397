import numpy as np
import pytest

import mimolab as ml
from mimolab.classroom.saved_work import Work


def move(lab, kind, side="row", source=0, target=1, multiplier="1"):
    turn = lab.turn
    turn.kind.value, turn.side.value = kind, side
    turn.source.value, turn.target.value, turn.multiplier.value = source, target, multiplier
    turn.buttons["Make the move"].click()
    assert lab.error is None


def current(lab):
    return lab.stepper.steps.at(lab.stepper.position).state["matrix"]


@pytest.mark.parametrize(
    ("goal", "is_met"),
    [
        ("row_reduced", ml.is_row_reduced),
        ("column_reduced", ml.is_column_reduced),
        ("hermite", ml.is_hermite_form),
        ("column_hermite", lambda P: ml.is_hermite_form(P, "column")),
        ("popov", ml.is_popov_form),
        ("column_popov", lambda P: ml.is_popov_form(P, "column")),
        ("rref", ml.is_rref),
    ],
)
def test_following_the_hints_reaches_each_goal(goal, is_met):
    lab = ml.labs.RowReduction("s, s^2+1, 1; s^2, s^3, 2; s+1, s^2, s", goal=goal, mode="turn")
    for _ in range(40):
        if lab.turn.moves.obstacle:
            lab.turn.buttons["Hint"].click()
            lab.turn.buttons["Make the move"].click()
    assert is_met(current(lab))
    assert lab.result.form == current(lab)
    assert lab.result.checks


def test_any_valid_form_is_recognised_and_becomes_the_result():
    lab = ml.labs.RowReduction("s, 1; s^2, 1", mode="turn")
    assert "ml-hidden" in lab.report.verdict._dom_classes
    move(lab, "scale", target=0, multiplier="3")
    move(lab, "add", multiplier="-s/3")
    assert "Done" in lab.turn.status.value
    assert lab.result.form == "3s, 3; 0, 1-s" != ml.row_reduce(lab.given).form
    assert "ml-hidden" not in lab.report.verdict._dom_classes
    lab.turn.buttons["Undo"].click()
    assert current(lab) == "3s, 3; s^2, 1"
    lab.turn.buttons["Redo"].click()
    assert "Done" in lab.turn.status.value


def test_an_illegal_move_and_the_diagonal_dead_end_are_explained():
    lab = ml.labs.SmithForm("s, 0; 0, s+1", mode="turn")
    assert "must divide the next" in lab.turn.status.value
    move(lab, "scale", multiplier="s")
    assert "undoing it would mean dividing by s" in lab.turn.message.value
    assert not lab.stepper.steps
    move(lab, "add", side="column")
    lab.turn.buttons["Finish from here"].click()
    assert lab.result.form == "1, 0; 0, s(s+1)"
    assert lab.result.steps[0].move.side == "column"


def test_the_learners_moves_give_a_smith_mcmillan_form_too():
    lab = ml.labs.SmithForm(ml.examples.hidden_zero, mode="turn")
    move(lab, "swap")
    lab.turn.buttons["Finish from here"].click()
    assert lab.result.zeros == [1]
    assert lab.result.checks


def test_the_minors_are_a_second_route():
    lab = ml.labs.SmithForm(ml.examples.tall_matrix, route="minors")
    lab.stepper.last()
    assert "2×2 minors" in lab.stepper.view.value
    assert "(s + 1)(s + 2)" in lab.stepper.view.value


def test_the_map_sets_the_entries_zeros_beside_the_matrix_zeros():
    lab = ml.labs.SmithForm("(s-1)/(s+1), (s-2)/(s+1)", show_answer=True)
    assert lab.map.tooltip == "Poles and zeros. poles: -1; zeros of single entries: 2, 1."


def test_degrees_and_leading_coefficients_follow_the_step():
    lab = ml.labs.RowReduction()
    seen = []
    for _ in range(3):
        told = lab.chart.tooltip.removeprefix("The row degrees are ")
        seen.append((told, "rank 3" in lab.stepper.view.value, lab.chart.value))
        lab.stepper.next()
    assert [s[:2] for s in seen] == [
        ("1, 2 and 1, and add up to 4.", False),
        ("1, 1 and 1, and add up to 3.", False),
        ("1, 1 and 0, and add up to 2.", True),
    ]
    assert len({s[2] for s in seen}) == 3


def test_a_pivot_that_leaves_a_remainder_is_preferred_to_a_detour():
    steps = ml.smith_form(ml.examples.hidden_zero.numerator).steps
    assert not any("divisibility fails" in step.reason for step in steps)


SWELLING = [[f"{3 * i + j}.37/({i + 4 * j + 1}.123s + 1)" for j in range(3)] for i in range(3)]


def test_the_smith_lab_opens_on_the_minors_where_moves_would_swell():
    lab = ml.labs.SmithForm(SWELLING)
    assert lab.route.value == "minors" and lab.result.checks
    assert lab.result.form == ml.smith_mcmillan_form(SWELLING).form
    assert str(lab.result.steps[0].move) == "The 1×1 minors"
    lab.set(source="s, 1; 0, s")
    assert lab.route.value == "moves"
    lab.set(source=SWELLING)
    assert lab.route.value == "minors"


def test_a_link_that_names_no_route_opens_on_the_minors_too():
    lab = ml.labs.SmithForm()
    lab.restore(Work("SmithForm", {"source": SWELLING}))
    assert lab.route.value == "minors"


def test_a_route_that_was_chosen_or_saved_stays():
    lab = ml.labs.SmithForm(SWELLING)
    lab.route.value = "moves"
    lab.set(source=[*SWELLING[1:], SWELLING[0]])
    assert lab.route.value == "moves" and "left" in lab.result.steps[2].state
    other = ml.labs.SmithForm()
    other.restore(lab.work)
    assert other.route.value == ml.labs.SmithForm(SWELLING, route="moves").route.value == "moves"


@pytest.mark.parametrize("name", ["SmithForm", "RowReduction", "MinimalBases"])
def test_the_labs_take_a_model_in_full_precision(name):
    chance = np.random.default_rng(1)
    X = ml.StateSpace(*(chance.normal(size=size) for size in [(14, 14), (14, 3), (3, 14)]))
    lab = getattr(ml.labs, name)(X)
    assert lab.error is None and lab.result.checks
