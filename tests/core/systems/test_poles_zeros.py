"""The zeros that deflation finds are those of the pencils and of the Smith-McMillan form."""

import random

import pytest
from hypothesis import given

from mimolab import Matrix, Roots
from mimolab.core.algebra.polynomial import product
from mimolab.core.forms.smith import smith_diagonal
from mimolab.core.systems.poles_zeros import degree_of, poles_of, zeros_of
from tests.support import known_parts as known
from tests.support.reference import pencil, rank_drops
from tests.support.strategies import systems


@given(systems(states=3, inputs=1) | systems(states=2, inputs=2))
def test_zeros_are_where_the_pencils_lose_rank(X):
    top = Matrix.hstack(pencil(X.A), -X.B)
    pencils = {
        "invariant": Matrix.vstack(top, Matrix.hstack(X.C, X.D)),
        "input_decoupling": top,
        "output_decoupling": Matrix.vstack(pencil(X.A), X.C),
    }
    for kind, P in pencils.items():
        assert zeros_of(X, kind) == Roots(rank_drops(P), X.variable)


@given(systems())
def test_the_kinds_of_zeros_add_up(X):
    diagonal = smith_diagonal(X.transfer_matrix())
    zeros, poles = product(x.num for x in diagonal), product(x.den for x in diagonal)
    inputs, outputs, both = (
        zeros_of(X, f"{kind}_decoupling").polynomial for kind in ("input", "output", "input_output")
    )
    hidden = inputs * outputs / both
    assert zeros_of(X, "transmission") == zeros
    assert poles_of(X) == hidden.num * poles
    assert zeros_of(X, "system") == hidden.num * zeros


@pytest.mark.parametrize("kind", known.KINDS)
def test_planted_zeros_of_each_kind_are_found(kind):
    pieces = [known.Piece(k, (k, 1)[: 1 + k % 2], k % 2) for k in range(1, 9)]
    assert zeros_of(known.scrambled(pieces, random.Random(0)), kind) == known.zeros(pieces, kind)


def test_a_pole_and_a_zero_can_share_a_place():
    G = Matrix("(s+1)/(s+2), 0; 0, (s+2)/(s+1)")
    assert poles_of(G) == zeros_of(G) == [-1, -2]


@pytest.mark.parametrize("G", ["s^2, 1/(s+2); s, s^3", "s, s; s, s", "1/s^2, s; 0, 1", "7"])
def test_the_degree_is_kept_when_infinity_is_brought_to_a_finite_point(G):
    assert degree_of(Matrix(G)) == len(poles_of(Matrix(G)("1/s + 1")))
