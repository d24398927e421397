"""The subspaces of Aling and Schumacher (1984), against pencils, Slycot and planted parts."""

import random
from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

from mimolab import Matrix, Roots, StateSpace, Subspace
from mimolab.core.algebra.matrix import blocks
from mimolab.core.forms.bases import kernel
from mimolab.core.forms.smith import smith_diagonal
from mimolab.core.systems import geometry
from mimolab.core.systems.geometry import Geometry, v_recursion
from mimolab.core.systems.poles_zeros import zeros_of
from mimolab.core.systems.realization import minimal_model, part_that_is
from tests.support import known_parts as known
from tests.support.awkward import every_model
from tests.support.reference import pencil
from tests.support.strategies import systems


@every_model
def test_v_star_holds_the_states_from_which_n_outputs_can_be_nulled(X):
    found, (p, m), n = Geometry(X), X.shape, X.order
    state, outputs = Matrix.identity(n, n + n * m), [Matrix.zeros(0, n + n * m)]
    for k in range(n):  # The state and the outputs as functions of x₀, u₀, u₁, ….
        u = Matrix.identity(n + n * m)[n + k * m : n + (k + 1) * m]
        state, outputs = X.A @ state + X.B @ u, [*outputs, X.C @ state + X.D @ u]
    assert Subspace(Matrix.vstack(*outputs).kernel()[:n]) == found.V
    assert Geometry(X.dual()).V.perp == found.S and found.G.shape == (n, p)


@every_model
def test_the_friends_keep_both_chains_invariant(X):
    found = Geometry(X)
    loop = geometry.with_friends(X, found.F, found.G)
    assert all(space.is_invariant(loop.A) for space in (found.V, found.S, found.R, found.N))
    assert (loop.C @ found.V.basis).is_zero and loop.B in found.S
    assert (found.F @ found.unobservable.basis).is_zero and found.G in found.reachable


@given(systems(feedthrough=False))
def test_without_feedthrough_it_is_wonhams_recursion(system):
    V = Subspace.whole(system.order)
    for _ in range(system.order):
        V = Subspace.kernel(system.C) & (V + system.B).preimage(system.A)
    assert v_recursion(system)[-1] == V


@every_model
def test_each_zero_has_a_motion_that_the_output_does_not_show(X):
    found = Geometry(X)
    assert len(found.zeros) == found.V.dim - found.R.dim
    for zero in found.zeros.modes:
        generator, states, inputs = geometry.zero_motion(found, zero.times(1))
        assert X.A @ states + X.B @ inputs == states @ generator
        assert (X.C @ states + X.D @ inputs).is_zero and states.rank() == states.shape[1]
        assert Roots(generator.charpoly()).values == pytest.approx(zero.times(1).values)


def test_the_nine_parts_are_the_planted_ones_and_make_the_loop_triangular():
    pieces = [known.Piece(k, (k, 1)[: 1 + k % 2], k % 3) for k in range(1, 9)]
    parts = geometry.nine_parts(Geometry(known.scrambled(pieces, random.Random(0))))
    assert parts.dimensions == known.dimensions(pieces)
    loop, states = (
        parts.closed_loop_system,
        [geometry.states_of(parts.dimensions, [k]) for k in range(9)],
    )
    for kind, where in geometry.ZEROS.items():
        found = geometry.spectrum_on(loop, geometry.states_of(parts.dimensions, where))
        assert found == known.zeros(pieces, kind)
    for to, (row, column) in zip(states, geometry.NINE_CELLS, strict=True):
        for source, cell in zip(states, geometry.NINE_CELLS, strict=True):
            assert loop.A[to, source].is_zero or (row <= cell[0] and column <= cell[1])


@given(systems(discrete=False))
def test_orders_at_infinity_are_orders_at_the_origin_of_g_of_one_over_s(system):
    diagonal = smith_diagonal(system.transfer_matrix()("1/s"))
    at_origin = [list(Roots(entry.numerator)).count(0) for entry in diagonal]
    assert geometry.infinite_zeros(Geometry(system)).rows == tuple(k for k in at_origin[::-1] if k)


def kernel_indices(system):
    return geometry.kernel_degrees(Geometry(system)).rows


def pencil_degrees(X):
    return sorted(kernel(blocks([pencil(X.A), X.B], [-X.C, X.D])).indices)


@given(systems())
def test_the_system_matrix_of_an_observable_model_has_the_same_kernel_indices(system):
    """Corollary 2."""
    indices = sorted(kernel_indices(system))
    assert indices == sorted(kernel(system.transfer_matrix()).indices)
    assert indices == pencil_degrees(part_that_is("observable", system))


def test_kernel_indices_survive_the_changes_that_keep_a_model_observable():
    """Corollary 3, and why it needs observability after the change too."""
    plant = minimal_model(Matrix("1/s^2, 1/(s+1), 2"))
    F, G = Matrix("1, 2, 0; 0, -1, 3; 2, 0, 1"), Matrix("1; -2; 5")
    T = Matrix("1, 1, 0; 0, 1, 2; 1, 0, 1")
    changed = plant.with_feedback(F, T).dual().with_feedback(G.T, 3).dual().in_basis(T)
    assert Geometry(changed).unobservable.dim == 0
    assert kernel_indices(changed) == kernel_indices(plant) == (2, 1)
    hidden = plant.with_feedback(Geometry(plant).F)
    assert kernel_indices(hidden) == (0, 0)
    assert pencil_degrees(hidden) == [1, 2]


@every_model
def test_left_inverses_need_full_rank_at_infinity_or_everywhere_else(X):
    G, m = X.transfer_matrix(), X.shape[1]
    exists, no_zeros = G.rank() == m, all(x.num == 1 for x in smith_diagonal(G))
    assert geometry.left_inverse(Geometry(X)) == (exists, X.D.rank() == m, exists and no_zeros)


@given(systems(states=3, inputs=2, outputs=2, discrete=False))
@settings(max_examples=4)
def test_invariant_zeros_are_the_gcd_of_sympys_minors(system):
    s = sympy.Symbol("s")
    A, B, C, D = (M.to_sympy() for M in (system.A, system.B, system.C, system.D))
    P = sympy.BlockMatrix([[s * sympy.eye(3) - A, B], [-C, D]]).as_explicit()
    for size in (5, 4, 3):
        subsets = list(combinations(range(5), size))
        minors = (P.extract(i, j).det("berkowitz").expand() for i in subsets for j in subsets)
        if common := sympy.gcd_list(list(minors)):
            break
    assert Geometry(system).zeros == common


@pytest.mark.parametrize("seed", range(12))
def test_invariant_zeros_agree_with_python_control_and_slycot(seed):
    control, slycot = pytest.importorskip("control"), pytest.importorskip("slycot")
    from scipy.linalg import eigvals

    draw = np.random.default_rng(seed).integers
    n, m, p = 6, 2 + seed % 2, 2 + (seed % 3 == 0)
    A, B, C, D = (draw(-5, 6, shape) for shape in ((n, n), (n, m), (p, n), (p, m)))
    D *= seed % 4 == 0
    # Hidden modes give zeros to the plants that are not square.
    if m > p:
        A[:2, 2:], B[:2] = 0, 0
    if m < p:
        A[2:, :2], C[:, :2] = 0, 0
    ours = Geometry(StateSpace(A, B, C, D)).zeros.values
    found = slycot.ab08nd(n, m, p, *(M.astype(float) for M in (A, B, C, D)), tol=1e-10)
    count = found[0]
    for theirs in (
        control.ss(A, B, C, D).zeros(),
        eigvals(found[8][:count, :count], found[9][:count, :count]),
    ):
        assert len(theirs) == len(ours) > 0
        np.testing.assert_allclose(np.poly(theirs), np.poly(ours), rtol=1e-7, atol=1e-7)


@every_model
def test_kalmans_second_part_is_minimal_and_morses_holds_the_zeros(X):
    found = Geometry(X)
    kalman = geometry.kalman_parts(X, found.reachable, found.unobservable)
    Y, at = kalman.system, geometry.states_of(kalman.dimensions, [1])
    assert Y.like(Y.A[at, at], Y.B[at], Y.C[:, at], Y.D).transfer_matrix() == X.transfer_matrix()
    assert len(at) == minimal_model(X).order
    morse = geometry.morse_parts(found)
    at = geometry.states_of(morse.dimensions, [1])
    assert geometry.spectrum_on(morse.closed_loop_system, at) == zeros_of(X)
