"""The matrix sign function, and the block forms that it gives."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab import Matrix, Region
from tests.support.lambda_matrices import EXAMPLE_4_2_A, regions
from tests.support.strategies import matrices, numbers

squares = st.integers(0, 4).flatmap(lambda n: matrices(numbers, n, n))


def test_example_4_2():
    first, second = (ml.matrix_sign(EXAMPLE_4_2_A, Region.right_of(r)).sign for r in (-3, 0))
    assert first == "1,-4,8,-20,40; 0,-1,4,-10,20; 0,0,1,0,0; 0,0,0,1,0; 0,0,0,0,1"
    # The scan has -20 for the -2 in row 2.
    assert second == "1,-4,10,-24,48; 0,-1,0,-2,4; 0,0,-1,4,-8; 0,0,0,1,-4; 0,0,0,0,-1"
    strip = ml.matrix_sign(EXAMPLE_4_2_A, Region.strip(-3, 0))
    assert strip.projector == (first - second) / 2 and strip.checks
    blocks = ml.block_diagonalize(EXAMPLE_4_2_A, [Region.left_of(-3), Region.strip(-3, 0)]).blocks
    assert [ml.Roots(block.charpoly()) for block in blocks] == ["s+4", "s^2+s+1/2", "(s-1)^2"]


def test_the_iterations_by_hand():
    assert ml.matrix_sign(3).iterations[0].iterates[:3] == (3, "5/3", "17/15")
    assert ml.matrix_sign(3, order=3).iterations[0].iterates[1] == "9/7"


@given(squares, regions, st.integers(2, 4))
def test_signs_prove_themselves(A, region, order):
    result = ml.matrix_sign(A, region, order)
    assert result.checks and repr(result) and repr(result.steps)
    assert result.solvable == (not result.boundary)


def test_against_scipy():
    A = np.random.default_rng(0).integers(-5, 6, (6, 6))
    result = ml.matrix_sign(A)
    assert not result.exact and np.allclose(result.sign.to_numpy(), scipy.linalg.signm(A))


@pytest.mark.parametrize(
    ("A", "region"),
    [("0, 1; -2, 0", None), ("0, 1; -1, 1", Region.disc()), (-2, Region.annulus(1, 2))],
)
def test_a_root_on_the_boundary_is_named_and_not_iterated_on(A, region):
    result = ml.matrix_sign(A, region)
    assert not result.solvable and not result.iterations and not result.steps
    assert str(ml.Roots(Matrix(A).charpoly())) in result.reason


def test_an_annulus_is_centred_on_the_origin():
    A = Matrix.diagonal("0, 2; -2, 0", "-5/2", "1/4", -4)
    assert ml.matrix_sign(A, Region.annulus("3/2", 3)).sign == Matrix.diagonal(1, 1, 1, -1, -1)


@given(squares, regions, regions)
def test_block_forms_multiply_back(A, first, second):
    for function in (ml.block_diagonalize, ml.block_triangularize):
        result = function(A, [first, second])
        assert result.basis @ result.form @ result.basis.inv() == A
        assert result.checks and repr(result)


@pytest.mark.parametrize("arguments", [("1, 2",), ("s",), (1, [1]), (1, None, 1), (1, None, 2.5)])
def test_bad_input(arguments):
    with pytest.raises(ml.InputError):
        ml.matrix_sign(*arguments)
