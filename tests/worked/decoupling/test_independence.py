from dataclasses import replace

import pytest
from hypothesis import assume, given

import mimolab as ml
from tests.support.decoupling import EXAMPLE_2_6, assert_sound, partitioned_plants

TESTS = (ml.rational_independence, ml.proper_independence, ml.stable_independence)
LOWER_BLOCK = "z+4, z+2, z+6; z+1, z, z+2"


def test_example_2_3_shares_a_vector():
    plant = "1/(z-1), 0, 1/z; -1/z, 0, 1; 0, 1/(z-2), 2; 0, z/(z-1), 1/z"
    witness = ml.rational_independence(plant, [2, 2]).witness
    assert witness == "0, 0, 1; 0, 0, -1"
    for test in TESTS:
        assert not test(plant, [2, 2]).independent
        assert_sound(test(plant, [2, 2]))


def test_example_2_6_has_a_proper_basis_that_its_rows_are_not():
    result = ml.proper_independence(EXAMPLE_2_6, [2, 1])
    assert result.independent and result.bases[0].coefficient(0).echelon()[0] == "1, 0, 0; 0, 0, 1"
    assert (
        ml.proper_independence(EXAMPLE_2_6).witness.coefficient(0) == "-1, 0, 0; 1, 0, 0; 0, 0, 0"
    )


def test_example_2_10():
    good = ml.stable_independence(ml.Matrix(f"z-2, 2z-4, z-2; {LOWER_BLOCK}") / "z^2", [1, 2])
    assert good.independent and all(basis.is_constant for basis in good.bases)
    plant = ml.Matrix(f"2z-2, z-1, z+1; {LOWER_BLOCK}") / "z^2"
    bad = ml.stable_independence(plant, [1, 2])
    assert bad.point == "z - 2" and (bad.direction @ ml.Matrix.vstack(*bad.bases)(2)).is_zero
    assert ml.stable_independence(plant, [1, 2], region=ml.Region.disc(3)).independent
    assert not ml.stable_independence(plant, [1, 2], region=ml.Region.disc(2)).independent


@pytest.mark.parametrize(("zero", "count"), [("s^2-2", 1), ("s^2+1", 2), ("(s-1)^2", 1)])
def test_irrational_complex_and_repeated_points(zero, count):
    result = ml.stable_independence(f"1, s, 0; s, s^2 + {zero}, 0")
    assert len(result.point) == count
    assert_sound(result)


@pytest.mark.parametrize("test", TESTS)
def test_a_false_witness_fails_the_checks(test):
    result = test("1, 1/s; s, 1")
    assert result.checks
    assert not replace(result, direction=ml.Matrix("1, 7")).checks
    assert not replace(result, direction=None).checks


@given(partitioned_plants())
def test_each_independence_has_another_characterisation(case):
    plant, blocks = case
    P = plant.transfer_matrix()
    rows = [P[sum(blocks[:i]) : sum(blocks[: i + 1])] for i in range(len(blocks))]
    rational, proper, stable = results = [test(plant, blocks) for test in TESTS]
    assert rational.independent is (P.rank() == sum(block.rank() for block in rows))
    whole, *own = (sum(ml.infinite_zero_orders(M).orders) for M in (P, *rows))
    assert proper.independent is (rational.independent and whole == sum(own))
    whole, *own = (len(ml.zeros(M * P.denominator).unstable) for M in (P, *rows))
    assert stable.independent is (rational.independent and whole == sum(own))
    for result in results:
        assert_sound(result)


@given(partitioned_plants())
def test_the_interactor_is_block_diagonal_when_blocks_are_properly_independent(case):
    plant, blocks = case
    result = ml.interactor(plant)
    assert_sound(result)
    assume(len(result.rows) == plant.shape[0])
    ends = [sum(blocks[: i + 1]) for i in range(len(blocks))]
    separate = all(result.interactor[end:, :end].is_zero for end in ends)
    assert separate is ml.proper_independence(plant, blocks).independent


def test_an_interactor_that_needs_two_subtractions():
    result = ml.interactor("1/(s+1), 1/(s+2); 1/(s+3), 1/(s+4)")
    assert result.interactor == "s, 0; -s^3 + 2s^2, s^3"
    assert result.limit == "1, 1; 6, 8" and result.degrees == (1, 3)
