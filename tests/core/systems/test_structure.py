"""Kronecker indices, the structure theorem, and the forms of Luenberger and Brunovsky."""

from hypothesis import given

from mimolab import Matrix, StateSpace
from mimolab.core.forms.reduced import column_degrees, leading_coefficients
from mimolab.core.systems import structure
from mimolab.core.systems.structure import chains, in_chains, power_basis, select
from tests.support.awkward import every_model
from tests.support.reference import krylov_rank, pencil
from tests.support.strategies import matrices, numbers, systems, unimodular_matrices


@every_model
def test_the_indices_are_the_conjugate_of_the_growth_of_the_rank(X):
    selection, span, ranks = select(X.A, X.B), X.B[:, :0], [0]
    for height in structure.conjugate_partition(selection.indices):
        span = Matrix.hstack(X.B, X.A @ span)
        ranks.append(ranks[-1] + height)
        assert span.rank() == ranks[-1]
    assert ranks[-1] == krylov_rank(X.A, X.B)
    (A, B), V = selection.restricted(), selection.basis
    assert (X.A @ V, X.B) == (V @ A, V @ B)


@given(
    systems(4, 3),
    matrices(numbers, 3, 4),
    unimodular_matrices(3, numbers),
    unimodular_matrices(4, numbers),
)
def test_feedback_and_changes_of_basis_keep_the_diagram(X, F, G, T):
    moved = select(T @ (X.A + X.B @ F) @ T.inv(), T @ X.B @ G)
    assert sorted(moved.indices) == sorted(select(X.A, X.B).indices)


def test_a_long_chain_beside_short_ones():
    n = 30
    A = Matrix([[int(i == j + 1) for j in range(n)] for i in range(n)])
    assert select(A, Matrix.identity(n)[:, [0, n - 1, n - 2]]).indices == (n - 2, 1, 1)


@every_model
def test_the_structure_theorem_holds_in_both_directions(X):
    order = range(X.shape[1])[::-1]
    S, D = structure.state_fraction(X.A, X.B, X.variable, order)
    assert pencil(X.A, X.variable) @ S == X.B @ D and leading_coefficients(D, "column").det()
    assert column_degrees(D) == (indices := select(X.A, X.B, order).indices)
    A, B = structure.controller_pair(D)
    assert pencil(A, X.variable) @ power_basis(indices, X.variable) == B @ D
    model = structure.controller_model(X.C @ S + X.D @ D, D, X.D, X.variable)
    assert model.transfer_matrix() == X.transfer_matrix()


@every_model
def test_feedback_and_a_change_of_basis_leave_bare_chains(X):
    form = in_chains(X)
    assert form.T @ form.inverse == Matrix.identity(X.order)
    assert form.model == X.in_basis(form.inverse)
    bare = structure.brunovsky(form)
    assert bare.model == X.with_feedback(bare.F, bare.G).in_basis(bare.T.inv())
    (A, B), n = chains(sorted(form.indices, reverse=True)), sum(form.indices)
    assert (bare.model.A[:n], bare.model.B[:n]) == (A @ Matrix.identity(n, X.order), B)


@given(systems())
def test_the_two_formulas_for_the_characteristic_matrix(system):
    """Lemmas 2.1 and 2.2 of Tsay, Shieh and Barnett."""
    letter = system.variable
    system = StateSpace(*select(system.A, system.B).restricted(), variable=letter)
    D, form = select(system.A, system.B).denominator(letter), in_chains(system)
    psi, leading = power_basis(form.indices, letter), leading_coefficients(D, "column")
    idle = Matrix.identity(D.shape[0]) - psi(0).T @ psi(0)
    inverse = system.like(system.A, system.B, psi(0).T @ form.T, idle @ leading.inv())
    assert inverse.transfer_matrix() == D.inv()
    P = form.T @ pencil(system.A, letter) @ form.T.inv()
    assert leading @ (chains(form.indices)[1].T @ P @ psi + idle) == D


@every_model
def test_the_least_polynomial_is_the_denominator_of_the_resolvent(X):
    assert structure.least_polynomial(X.A) == pencil(X.A).inv().den
