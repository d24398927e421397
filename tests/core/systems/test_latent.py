"""Chains, divisors and solvents of λ-matrices, against their definitions."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from mimolab import Matrix, Region, Roots
from mimolab.core.algebra.spectrum import evaluated_on_right
from mimolab.core.systems import latent
from mimolab.core.systems.latent import Solvents, divisor_on, invert, jordan_chains
from tests.support.awkward import POLYNOMIAL_MATRICES
from tests.support.lambda_matrices import EXAMPLE_3_1, EXAMPLE_3_2, disguised

NAMES = ["unimodular", "repeated", "complex", "irrational", "discrete"]
SOME = {name: POLYNOMIAL_MATRICES[name] for name in NAMES} | {"3.1": EXAMPLE_3_1}
nonsingular = pytest.mark.parametrize("P", SOME.values(), ids=SOME)


def value_at(P, R):
    return evaluated_on_right(P, Matrix.identity(R.shape[0]), R)


@nonsingular
def test_the_inverse_is_realised_with_a_state_for_each_latent_root(P):
    inverse = invert(P)
    assert inverse.system.transfer_matrix() + inverse.improper_part == P.inv()
    assert inverse.system.eigenvalues == P.det()
    U = latent.characteristic_form(P).solve(P)
    assert U.is_polynomial and U.det().degree == 0


@nonsingular
def test_the_chains_on_both_sides_annihilate_the_matrix(P):
    chains = jordan_chains(invert(P))
    assert sum(chain.block.shape[0] for chain in chains) == P.det().degree
    for chain in chains:
        assert evaluated_on_right(P, chain.right, chain.block).is_zero
        assert evaluated_on_right(P.T, chain.left.T, chain.block.T).is_zero
        assert not chain.right[:, 0].is_zero and not chain.left[-1].is_zero


@given(disguised(largest=3))
def test_lengths_are_the_multiplicities_on_the_diagonal(pair):
    diagonal, P = pair
    entries = [Roots(diagonal[i, i]).values for i in range(P.shape[0])]
    chains = jordan_chains(invert(P))
    for root in Roots(diagonal.det()).modes:
        counts = [np.isclose(values, root.values[0]).sum() for values in entries]
        found = [chain.length for chain in chains if chain.root == root.times(1)]
        assert found == sorted(filter(None, counts), reverse=True)


@nonsingular
def test_each_invariant_subspace_gives_a_divisor_and_a_factorisation(P):
    inverse = invert(P)
    spectrum = inverse.spectrum
    choices = spectrum.counts(Region.left_of("1/4")), (1,) * len(spectrum.modes)
    spaces = [(spectrum.subspace(counts), spectrum.chosen(counts)) for counts in choices]
    for space, roots in spaces + latent.irreducible_subspaces(spectrum):
        right = divisor_on(inverse, space, roots)
        assert Roots(right.divisor.det()).values == pytest.approx(roots.values)
        left, U = latent.left_factor(inverse, right)
        assert left.divisor.T @ U @ right.divisor == P and U.det().degree == 0


@pytest.mark.parametrize("P", [EXAMPLE_3_2, "s^2 + 1, 0; 0, s^2 + 1", "s^2 - 2, -1; -1, s^2 - 3"])
def test_a_complete_set_of_solvents_shares_out_the_roots(P):
    solvents = Solvents(invert(P := Matrix(P)))
    found = [
        solvents.solvent(space) for _, space in solvents.complete_set([], solvents.multiplicities)
    ]
    assert all(value_at(P, R).is_zero for R in found)
    assert all(a != b for a, b in combinations(found, 2))
    assert Roots(Matrix.diagonal(*found).charpoly()).values == pytest.approx(Roots(P.det()).values)


def test_a_nilpotent_matrix_has_no_square_root():
    assert Solvents(invert(Matrix("s^2, -1; 0, s^2"))).first((2,)) is None


def test_complex_solvents_exist_where_real_ones_do_not():
    inverse = invert(Matrix("s^2 + 1"))
    assert Solvents(inverse).complete_set([], (1,)) is None
    solvents = latent.ComplexSolvents(inverse)
    found = {solvents.solvent(space) for _, space in solvents.complete_set([], (1, 1))}
    assert found == {latent.doubled(Matrix(0), Matrix(sign)) for sign in (1, -1)}


@nonsingular
def test_a_rounded_matrix_has_the_same_canonical_form_by_another_route(P):
    assert latent.characteristic_form(P.rounded()) == invert(P).reduction.form


def test_the_block_vandermonde_matrix_takes_the_companion_matrix_to_the_solvents():
    found = [Matrix("1, 2; 0, 3"), Matrix("0, 1; -1, 0")]
    V, J = latent.block_vandermonde(found), Matrix.diagonal(*found)
    companion = V @ J @ V.inv()
    assert companion[:2] == "0, 0, 1, 0; 0, 0, 0, 1"
    P = Matrix.identity(2) * "s^2" - companion[2:, 2:] * "s" - companion[2:, :2]
    assert all(value_at(P, R).is_zero for R in found)
