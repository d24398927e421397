"""Jordan chains and invariant subspaces, on matrices whose Jordan form is planted."""

from itertools import product

import pytest

from mimolab import Matrix, Roots
from mimolab.core.algebra.jordan import Spectrum, jordan_block, orbit, primaries
from mimolab.core.systems.structure import controller_pair
from tests.support.awkward import some_basis

# The lengths of the chains at each irreducible factor.
PLANTED = [
    {},
    {"s": (1,), "s + 3": (1,)},
    {"s - 2": (3, 1, 1)},
    {"s^2 + 2s + 5": (2, 1)},
    {"s^2 - 2": (2,), "s": (1, 1)},
    {"s^3 - 2": (1, 1)},
]


def planted(chains):
    powers = (Matrix(f"({f})^{k}") for f, lengths in chains.items() for k in lengths)
    A = Matrix.diagonal(*(controller_pair(power)[0] for power in powers))
    T = some_basis(A.shape[0])
    return T.solve(A @ T)


@pytest.mark.parametrize("chains", PLANTED, ids=str)
def test_the_chains_are_found_and_make_a_jordan_basis(chains):
    parts = primaries(A := planted(chains))
    assert {part.factor: part.lengths for part in parts} == {
        Matrix(f)[0, 0]: lengths for f, lengths in chains.items()
    }
    columns = [A[:, :0]]
    for mode in (mode for part in parts for mode in part.modes):
        for i, length in enumerate(mode.lengths):
            columns.append(M := mode.chain(i))
            assert M @ jordan_block(mode.value, length) == A @ M
    assert Matrix.hstack(*columns).rank() == A.shape[0]


@pytest.mark.parametrize("chains", PLANTED[1:], ids=str)
def test_each_choice_of_roots_has_an_invariant_subspace(chains):
    spectrum = Spectrum(A := planted(chains), "s")
    for counts in product(*({0, 1, most} for most in spectrum.multiplicities)):
        space = spectrum.subspace(counts)
        assert space.is_invariant(A)
        found = Roots(space.induced(A).charpoly()).values
        assert found == pytest.approx(spectrum.chosen(counts).values)


@pytest.mark.parametrize(("lengths", "unique"), [((3,), True), ((2, 1), False)])
def test_part_of_a_root_fixes_the_subspace_only_if_it_has_one_chain(lengths, unique):
    A = planted({"s - 2": lengths})
    spaces = {*Spectrum(A, "s").subspaces((2,))}
    assert (len(spaces) == 1) is unique
    assert all(space.dim == 2 and space.is_invariant(A) for space in spaces)


def test_an_orbit_may_be_empty_or_have_several_columns():
    A, B = Matrix("0, 1; 2, 0"), Matrix("1, 1; 0, 1")
    assert orbit(A, B, 0).shape == (2, 0) and orbit(A, B, 2) == Matrix.hstack(B, A @ B)
