"""Theorems 2.1, 2.5 and 4.1 of Hautus and Heymann (1983), confirmed on the closed loop."""

import pytest

from mimolab import Matrix, Region
from mimolab.core.design import decoupling
from mimolab.core.design.decoupling import Structure
from mimolab.core.design.placement import Plant
from mimolab.core.systems.poles_zeros import degree_of
from mimolab.core.systems.realization import minimal_model
from mimolab.core.systems.row_spaces import split_rows
from tests.support.awkward import every_model, some_basis, some_matrix, some_poles
from tests.support.decoupling import EXAMPLE_2_6, SHARED_ZERO, assert_block_diagonal

# Each plant with its blocks, and the zeros that belong to no one block.
SOLVABLE = [
    (SHARED_ZERO, (1, 1), [1]),
    (SHARED_ZERO, (2,), []),
    (EXAMPLE_2_6, (2, 1), None),
    ("(s^2-2)/s^3, 0; 1/s, (s+3)/(s-1)", (1, 1), None),
    ("(s^2+1)/s^3, 0; 0, 1/s", (1, 1), []),
    ("1/(s-1), 1/(s-2), 0; 0, 1/(s-3), 1/(s-4)", (1, 1), []),
    ("1/s, 0; 1/s^2, 0; 1/s, 1/s", (2, 1), []),
    ("1, 2; 3, 4", (1, 1), []),
]
LATE, DEPENDENT = "1, 0; 1, 1/z", "1/s, 1/s; 1/(s+1), 1/(s+1)"


def structure(G, blocks):
    return Structure(minimal_model(Matrix(G)), Matrix(G), blocks)


@pytest.mark.parametrize(("G", "blocks", "shared"), SOLVABLE)
def test_feedback_decouples_and_cancels_only_the_shared_zeros(G, blocks, shared):
    plant = structure(G, blocks)
    assert plant.dependence is None and shared in (None, plant.shared_zeros)
    poles = [some_poles(sum(channel.orders)) for channel in plant.channels]
    law = decoupling.decouple(plant, poles)
    loop = plant.system.with_feedback(law.gains.F, law.gains.G)
    assert loop.transfer_matrix() == law.T and law.T.rank() == plant.transfer.rank()
    assert_block_diagonal(law.T, blocks, plant.ranks)
    left = loop.eigenvalues.poly
    for roots in (*poles, plant.shared_zeros):
        left, remainder = divmod(left, roots.poly)
        assert not remainder
    assert left == 1 or plant.spare_inputs()


@pytest.mark.parametrize(("G", "rationally"), [(LATE, True), (DEPENDENT, False)])
def test_rows_that_cancel_at_infinity_are_a_dependence(G, rationally):
    plant = structure(G, (1, 1))
    assert (plant.dependence @ plant.leading).is_zero and not plant.dependence.is_zero
    assert plant.rationally_independent is rationally


@pytest.mark.parametrize(("G", "blocks"), [case[:2] for case in SOLVABLE] + [(LATE, (1, 1))])
def test_a_proper_precompensator_decouples_independent_blocks(G, blocks):
    G = Matrix(G)
    channels = [decoupling.own_inputs(split_rows(G, blocks), i) for i in range(len(blocks))]
    poles = [some_poles(sum(channel.degrees)) for channel in channels]
    found = decoupling.precompensate(minimal_model(G), channels, poles)
    assert G @ found.G == found.T and found.T.rank() == G.rank()
    assert_block_diagonal(found.T, blocks, [channel.K.shape[1] for channel in channels])
    assert found.model(G.variable).transfer_matrix() == found.G and found.order == degree_of(
        found.G
    )


@every_model
def test_a_feedback_is_recovered_from_the_matrix_that_it_inverts(X):
    plant, (n, m) = Plant(X), X.B.shape
    F, G, states = some_matrix(m, n), some_basis(m), plant.S @ plant.D.inv()
    gains = decoupling.inverting_gains(plant, G.solve(Matrix.identity(m) - F @ states))
    by_expansion, _ = decoupling.gain_by_expansion(plant, gains.W)
    assert gains.G == G and gains.F @ states == by_expansion @ states == F @ states


@every_model
def test_stabilising_poles_leave_the_wholly_stable_factors_alone(X):
    plant, region = Plant(X), Region.stable(X.discrete)
    modes, poles = (
        X.eigenvalues.without(plant.fixed_poles),
        decoupling.stabilising_poles(plant, region),
    )
    assert (poles is None) == modes.is_stable
    if poles is not None:
        assert poles.is_stable and len(poles) == plant.movable
        assert {*modes.without(poles).factors} == {*modes.unstable.factors}
