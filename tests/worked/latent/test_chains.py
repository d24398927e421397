"""Canonical forms, realisations of the inverse, and Jordan chains."""

from math import factorial

import numpy as np
import pytest
import sympy
from hypothesis import given

import mimolab as ml
from mimolab import Matrix
from tests.support.lambda_matrices import EXAMPLE_3_1, EXAMPLE_3_2, lambda_matrices


def lengths(P):
    return [(str(root), sizes) for root, sizes in ml.latent_structure(P).lengths]


def test_example_3_1_realisation_and_lengths():
    system = ml.realize_inverse(EXAMPLE_3_1).system
    # The scan has the wrong sign on A[2, 1] and on row 3 of B.
    assert system.A == "0,1,0,0,0; 0,0,1,0,0; 2,3,0,0,0; 0,0,0,0,1; -3,-3,0,-1,-2"
    assert system.B == "0,0,0; 0,0,0; 1,0,1; 0,0,0; 0,1,2"
    assert system.C == "1,0,0,0,0; 0,0,0,1,0; 0,0,0,0,0"
    assert system.D == "0,0,0; 0,0,0; 0,0,1"
    assert lengths(EXAMPLE_3_1) == [("-1", (3, 1)), ("2", (1,))]


def test_example_3_1_maps_between_latent_vectors_and_eigenvectors():
    structure = ml.latent_structure(EXAMPLE_3_1)
    J = Matrix.diagonal("-1,1,0; 0,-1,1; 0,0,-1", -1, 2)
    X = Matrix("0,-3,-1,3,1; 9,3,-8,-3,-1; 0,0,0,0,0") / 9
    M = Matrix("0,-3,-1,3,1; 0,3,-2,-3,2; 0,-3,5,3,4; 9,3,-8,-3,-1; -9,6,11,3,-2") / 9
    Y = Matrix("1,0,1; 0,1,2; 1,0,1; 0,1,2; 1,0,1")
    assert structure.to_eigenvectors(X, J) == M
    assert structure.to_latent_vectors(M) == X
    assert structure.to_eigenvectors(Y, J, "left") == M.inv()
    assert structure.to_latent_vectors(M.inv(), "left") == Y
    with pytest.raises(ml.InputError, match="not right Jordan chains"):
        structure.to_eigenvectors("1; 0; 0", 2)


def test_example_3_2():
    result = ml.canonical_lambda_matrix(EXAMPLE_3_2)
    assert result.form == "s^3+7s^2+17s+17, -1; 6, s"
    assert result.unimodular == "s+2, s+3; s+1, s+2"
    assert result.indices == (3, 1)
    assert lengths(EXAMPLE_3_2) == [("-3", (1,)), ("-2", (1,)), ("-1", (2,))]
    found = ml.latent_structure(EXAMPLE_3_2).right[:, :3]
    printed = Matrix("-0.25, 3, -5.5; 0, -1, 3")
    assert all(Matrix.hstack(found[:, j], printed[:, j]).rank() == 1 for j in range(3))


@given(lambda_matrices())
def test_the_canonical_form_is_the_characteristic_matrix_of_the_inverse(P):
    inverse = ml.realize_inverse(P)
    column, row = (ml.canonical_lambda_matrix(P, side) for side in ("column", "row"))
    assert column.form @ column.unimodular == P == row.unimodular @ row.form
    assert column.form == ml.characteristic_matrix(inverse.system).D
    assert row.form == ml.characteristic_matrix(inverse.system, "left").D
    assert inverse.checks and column.checks and row.checks
    assert ml.canonical_lambda_matrix(P.rounded()).form == column.form


@given(lambda_matrices())
def test_chains_meet_the_definition_by_derivatives(P):
    structure = ml.latent_structure(P)
    assert structure.checks and repr(structure) and repr(structure.steps)
    s, symbolic = sympy.Symbol(P.variable), P.to_sympy()
    for chain in structure.chains:
        taylor = [
            np.array(symbolic.diff(s, k).subs(s, chain.value), complex) / factorial(k)
            for k in range(chain.length)
        ]
        for side, terms in (("right", taylor), ("left", [T.T for T in taylor])):
            q = chain.vectors(side)
            assert np.abs(q[:, 0]).max() > 1e-9
            for j in range(chain.length):
                assert np.allclose(sum(terms[k] @ q[:, j - k] for k in range(j + 1)), 0, atol=1e-6)


def test_a_rational_root_keeps_exact_chains_beside_irrational_ones():
    structure = ml.latent_structure("s^2-2, 1; 0, s^2+2s+5")
    assert not structure.exact
    assert [c.left.exact and c.right.exact for c in structure.chains] == [False, True, False]
    assert structure.chains[1].block == "-1, 2; -2, -1"


@pytest.mark.parametrize(
    ("P", "cause"),
    [("s, 1", "square"), ("s, s; 1, 1", "determinant is zero"), ("1/s", "not a polynomial")],
)
def test_bad_input(P, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.latent_structure(P)
