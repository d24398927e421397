"""What state feedback assigns, confirmed on the closed loop."""

import pytest

from mimolab import Matrix, Roots, StateSpace
from mimolab.core.design import placement
from mimolab.core.design.placement import Layer, Plant, Target, with_determinant
from mimolab.core.forms.reduced import column_degrees, leading_coefficients
from mimolab.core.forms.smith import smith_diagonal
from mimolab.core.systems.structure import chains
from tests.support.awkward import MODELS, every_model, some_basis, some_matrix, some_poles
from tests.support.reference import charpoly, krylov_rank, pencil


@every_model
def test_every_controllable_mode_goes_where_it_is_sent(X):
    plant = Plant(X)
    assert plant.movable == krylov_rank(X.A, X.B)
    wanted = some_poles(plant.movable).poly
    F = plant.gain_for(wanted)
    assert Roots(charpoly(X.A + X.B @ F)).poly == wanted * plant.fixed_poles.poly


@every_model
def test_feedback_changes_the_denominator_alone_and_is_recovered_from_it(X):
    plant, (n, m) = Plant(X), X.B.shape
    F, G = some_matrix(m, n), some_basis(m) * 2
    D = G.solve(plant.D - F @ plant.S)
    assert plant.reaches(D) and plant.N @ D.inv() == X.with_feedback(F, G).transfer_matrix()
    found, again = plant.gains(D)
    assert again == G and ((found - F) @ plant.S).is_zero
    assert plant.with_numerator(plant.N).transfer_matrix() == X.transfer_matrix()


@pytest.mark.parametrize("degrees", [(4,), (1, 3), (2, 0, 2), (1, 1, 1, 1)], ids=str)
@pytest.mark.parametrize("determinant", ["s^4 - 2", "(s^2 + 1)^2", "(s + 1)(s^3 - 2)", "s^4"])
def test_any_determinant_fits_any_column_degrees(determinant, degrees):
    D = with_determinant(Roots(determinant).poly, degrees, "s")
    assert (D.det(), column_degrees(D)) == (determinant, degrees)
    assert leading_coefficients(D, "column") == Matrix.identity(len(degrees))


def integrators(count):
    return Plant(StateSpace(Matrix.zeros(count, count), Matrix.identity(count)))


def test_an_irreducible_polynomial_is_spread_over_the_inputs():
    wanted = Roots("s^3 + 2s^2 + 3s + 1")
    assert wanted == charpoly(integrators(3).gain_for(wanted.poly))


def test_equal_poles_go_to_different_inputs():
    assert integrators(2).gain_for(Roots([-1, -1]).poly) == "-1, 0; 0, -1"


@pytest.mark.parametrize(
    ("degrees", "indices", "shortfall"),
    [
        ((3,), (1, 0, 2), None),
        ((3, 2), (1, 2, 2), None),
        ((2, 2, 1), (1, 2, 2), None),
        ((2, 2), (1, 3), 1),
        ((3, 1, 1, 1), (3, 3), 2),
    ],
)
def test_rosenbrocks_theorem(degrees, indices, shortfall):
    assert placement.shortfall(degrees, indices) == shortfall
    if shortfall is None:
        plant = Plant(X := StateSpace(*chains(indices)).in_basis(some_basis(sum(indices))))
        wanted = [Matrix(f"(s + 2)^{d}")[0, 0] for d in degrees]
        F, _ = plant.gains(placement.reshape(wanted, plant).matrix)
        assert [p for p in smith_diagonal(pencil(X.A + X.B @ F))[::-1] if p.degree] == wanted


def test_a_layer_moves_its_own_poles_and_no_others():
    X = StateSpace("1, 5, 7; 0, 0, 1; 0, 2, 0", "1, 0; 0, 0; 0, 1")
    inner = Layer.within(X, Matrix("1; 0; 0"), Matrix("1; 0")).gain_for(Roots([-1]).poly)
    outer = Layer.beyond(X, Matrix("0, 1, 1; 0, 0, 1")).gain_for(Roots(["-2 ± j"]).poly)
    assert X.with_feedback(inner).eigenvalues == "(s + 1)(s^2 - 2)"
    assert X.with_feedback(inner + outer).eigenvalues == [-1, "-2 ± j"]


@pytest.mark.parametrize("J", ["-1, 1, 0; 0, -1, 0; 0, 0, -2", "-1, 2, 0; -2, -1, 0; 0, 0, -3"])
def test_a_fitted_denominator_has_the_latent_vectors(J):
    plant, target = Plant(MODELS["wide"]), Target(Matrix("1, 0, 1; 2, 1, -1"), Matrix(J))
    left, right = (
        fit(plant, target).denominator for fit in (placement.fit_left, placement.fit_right)
    )
    assert target.applied(left.T).is_zero and target.applied(right).is_zero
    assert plant.reaches(left) and plant.reaches(right)


def test_vectors_that_no_feedback_gives_are_refused():
    plant, target = integrators(2), Target(Matrix("1, 2; 1, 2"), Matrix("-1, 0; 0, -2"))
    left, right = placement.fit_left(plant, target), placement.fit_right(plant, target)
    assert left.denominator is right.denominator is None and left.indices == (2, 0)
    assert (right.eigenvectors @ right.witness).is_zero and not right.witness.is_zero
