import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mimolab as ml
from mimolab import Matrix, StateSpace, Subspace
from mimolab.worked.geometry import lattice
from tests.support import known_parts as known
from tests.support.strategies import numbers, systems
from tests.support.worked import worked

pieces = st.lists(
    st.builds(
        known.Piece,
        st.integers(1, 8),
        st.lists(numbers, min_size=1, max_size=3).map(tuple),
        st.integers(0, 2),
    ),
    min_size=1,
    max_size=5,
)
EVERY_PART = [known.Piece(k, (k,), k % 2) for k in range(1, 9)]


@worked("zero_structure")
def test_worked_examples(given, expect):
    system = StateSpace(**given)
    result = ml.ninefold(system)
    assert list(result.dimensions) == expect["ninefold"]
    assert {kind: result.zeros(kind) for kind in expect["zeros"]} == expect["zeros"]
    assert list(ml.infinite_zero_orders(system).orders) == expect["infinite_zero_orders"]
    assert ml.v_star(system).subspace.dim == expect["v_star_dimension"]
    assert result.system.transfer_matrix() == system.transfer_matrix()
    assert result.checks


@settings(max_examples=20)
@given(pieces, st.integers(0, 999))
def test_known_parts_are_recovered_from_a_disguise(pieces, seed):
    system = known.scrambled(pieces, random.Random(seed))
    result = ml.ninefold(system)
    assert result.dimensions == known.dimensions(pieces)
    assert all(result.zeros(kind).polynomial == known.zeros(pieces, kind) for kind in known.KINDS)
    assert result.infinite_zero_orders == known.orders(pieces)
    assert result.kernel_indices == known.indices(pieces, 8, 7)
    assert result.corange_indices == known.indices(pieces, 6, 5)
    assert result.checks


@given(systems())
def test_kalman_and_morse_are_coarser_views_of_it(system):
    nine, kalman, morse = (
        find(system) for find in (ml.ninefold, ml.kalman_decomposition, ml.morse_decomposition)
    )
    assert all(r.checks and repr(r) and repr(r.steps) for r in (nine, kalman, morse))

    def merged(*groups):
        return tuple(sum(nine.dimensions[int(k) - 1] for k in group) for group in groups)

    assert kalman.dimensions == merged("37", "4689", "1", "25")
    assert morse.dimensions == merged("78", "1234", "9", "56")
    assert kalman.spectra[1] == ml.poles(system.transfer_matrix())
    assert morse.spectra[1] == nine.zeros()
    assert ml.ninefold(system.dual()).dimensions == merged(*"132478569")


def test_the_lattice_has_every_sum_and_intersection_under_its_right_name():
    system = known.scrambled(EVERY_PART, random.Random(0))
    nodes = ml.ninefold(system).lattice
    named = {
        "0": Subspace.zero(system.order),
        "X": Subspace.whole(system.order),
        "X_r": ml.reachable_subspace(system).subspace,
        "X_u": ml.unobservable_subspace(system).subspace,
        **{f"{x}^*": getattr(ml, f"{x.lower()}_star")(system).subspace for x in "VSRN"},
    }

    def value(formula):
        if formula in named:
            return named[formula]
        left, sign, right = formula.split(" ", 2)
        a, b = named[left], value(right.strip("()"))
        return a + b if sign == "+" else a & b

    assert all(space == value(name) for name, space in nodes.items())
    spaces = set(nodes.values())
    assert len(spaces) == 20
    assert all({a + b, a & b} <= spaces for a in spaces for b in spaces)
    assert Counter(edge.part + 1 for edge in lattice.EDGES) == dict(
        enumerate((6, 3, 3, 4, 1, 3, 1, 3, 6), 1)
    )


def test_the_checks_notice_a_wrong_basis_or_friend():
    result = ml.ninefold(known.scrambled(EVERY_PART[:4], random.Random(1)))
    assert result.checks
    assert not replace(result, basis=result.basis[:, ::-1]).checks
    assert not replace(
        result, closed_loop_system=result.system, F=result.F * 0, G=result.G * 0
    ).checks
    assert not replace(result, dimensions=result.dimensions[::-1]).checks


def test_a_rounded_model_gives_rounded_zeros():
    plant = ml.examples.four_zeros
    result = ml.ninefold(plant.like(plant.A.rounded(), plant.B, plant.C, plant.D))
    assert result.dimensions == (1, 1, 1, 1, 0, 0, 0, 0, 1) and result.checks
    assert not result.zeros().exact and list(result.zeros()) == [-4, -3, -2, -1]


def test_a_transfer_matrix_is_realised_and_keeps_its_letter():
    result = ml.ninefold("(z-2)/z^2, 0; 0, (z^2-2)/z^3")
    assert result.zeros("system").polynomial == Matrix("(z-2)(z^2-2)")[0, 0]
    assert result.system.discrete and "minimal" in str(result.verdict)
    with pytest.raises(ml.InputError, match="kind"):
        result.zeros("blocking")
    with pytest.raises(ml.InputError, match="improper"):
        ml.ninefold("s")


@pytest.mark.parametrize("letter", "sz")
def test_a_rounded_model_passes_its_checks_in_either_time(letter):
    plant = ml.minimal_realization("(s^2-s+0.3)/((s^2-s+0.1)(s-0.9))".replace("s", letter)).system
    rounded = plant.like(plant.A.rounded(), ml.Matrix.hstack(plant.B, plant.B), plant.C, 0)
    for find in (ml.ninefold, ml.morse_decomposition, ml.kernel_indices, ml.zero_direction):
        assert find(rounded).checks
    assert ml.ninefold(ml.reduce_model("1/((z^2-z+0.1)(z-0.9))").system).checks


def test_rounded_zeros_that_add_up_to_nothing_pass_their_checks():
    A = Matrix("0,2,0,0,1; 0,0,-1,1,1; -1,-1,1,1,0; 1,-1,0,0,-1; 0,0,0,-1,-1") / 3
    B = "-1, 0, 0; 0, 0, 2; 0, 1, -1; 1, 2, 2; 0, 0, -1"
    assert ml.ninefold(StateSpace(A.rounded(), B, Matrix.zeros(0, 5))).checks
