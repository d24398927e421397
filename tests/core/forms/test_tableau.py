"""The worksheet: after every move, the transforms lead from the start to the matrix."""

import pytest

from mimolab import Matrix
from mimolab.core.algebra.polynomial import ONE, X
from mimolab.core.forms.smith import smith, to_smith
from mimolab.core.forms.tableau import Tableau
from tests.support.awkward import every_matrix
from tests.support.reference import over_field


@every_matrix
def test_every_snapshot_holds_unimodular_transforms(P):
    reduction = smith(P)
    for record, start in ((reduction, P), (reduction.T, P.T)):
        for state in (record.start, *(move.after for move in record.moves)):
            assert state["left"] @ start @ state["right"] == state["matrix"]
    for U in (reduction.left, reduction.right):
        assert U.is_polynomial and over_field(U).det() == over_field(U(0)).det() != 0


@pytest.mark.parametrize("side", ["row", "column"])
def test_the_three_moves_and_the_way_back(side):
    turn = (lambda M: M) if side == "row" else (lambda M: M.T)
    work = Tableau(turn(Matrix("1, s, 0; 2, 0, 3")), side)
    work.add(1, {0: X}, "")
    work.swap(0, 1, "")
    work.scale(1, 2 * ONE, "")
    added, _, scaled = (move.after for move in work.log)
    assert turn(scaled["matrix"]) == "s + 2, s^2, 3; 2, 2s, 0"
    work.restore(added)
    work.swap(0, 1, "")
    assert turn(work.log[-1].after["matrix"]) == "s + 2, s^2, 3; 1, s, 0"


def test_a_reduction_is_given_up_when_a_pivot_swells():
    P = Matrix("1234567s + 1, s^2; s^3, 7654321s^2 + 1")
    assert Tableau(P).reach_within(8, "smith", to_smith) is None
    assert Tableau(P).reach_within(10_000, "smith", to_smith).form == smith(P).form
