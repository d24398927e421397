"""The numerators of Stoyle and Vardulakis (1981), against the recursion for V*."""

import pytest

from mimolab import Matrix, Region, Roots, StateSpace, Subspace
from mimolab.core.design import numerators
from mimolab.core.design.numerators import proper_form
from mimolab.core.design.placement import Plant
from mimolab.core.systems.geometry import Geometry, is_friend
from mimolab.core.systems.realization import minimal_model, part_that_is
from tests.support.awkward import every_model

INVERTIBLE = [
    "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)",
    "(s+1)^2(s^2+1)/s^5",
    "(s^2-2)/s^2, 1/s; 0, (s+3)/s^2",
    "(z-2)/z^2; (z-2)/z^3",
]


@every_model
def test_the_kernel_of_the_stripe_is_v_star(X):
    """Theorem 5.5, and the way back of Theorem 5.12."""
    plant = Plant(X := part_that_is("controllable", X))
    (proper, L, _), V = proper_form(plant, plant.N), Geometry(X).V
    assert proper.subspace == V and L.det().degree == 0
    again = numerators.vanishing_on(plant, V, plant.N)
    assert again.subspace == V and again.quotient_of(plant.N) @ again.form == plant.N
    assert numerators.canonical(plant, proper.multiples(1)).form == again.form


@pytest.mark.parametrize("G", INVERTIBLE)
def test_feedback_cancels_the_good_factor_and_leaves_the_bad(G):
    """Theorem 5.18 and Remark 5.19."""
    X, region = minimal_model(Matrix(G)), Region.left_of(0)
    plant, geometry = Plant(X), Geometry(X)
    bad, good, good_zeros, bad_zeros = numerators.factor_by_zeros(plant, geometry, region)
    assert bad @ good.form == plant.N and (good_zeros, bad_zeros) == geometry.zeros.split(region)
    assert Roots(good.form.det()).values == pytest.approx(good_zeros.values)
    free = Matrix.diagonal(*(f"({X.variable} + 7)^{order}" for order in good.orders))
    F, gain = good.gains(free)
    assert X.with_feedback(F, gain).transfer_matrix() == bad @ free.inv()
    assert is_friend(X, good.subspace, F)
    assert numerators.factor_by_divisor(geometry, good).bad == bad


def test_a_stranger_is_no_factor():
    plant = Plant(X := minimal_model(Matrix("(s+1)/s^2")))
    assert numerators.factor_by_divisor(Geometry(X), proper_form(plant, Matrix("s"))[0]) is None


@pytest.mark.parametrize(("G", "overlap"), list(zip(INVERTIBLE, [1, 0, 2, 0], strict=True)))
def test_a_decoupling_subspace_shows_in_one_row_alone(G, overlap):
    """Theorem 5.6."""
    plant = Plant(X := minimal_model(Matrix(G)))
    proper = proper_form(plant, plant.N)[0]
    free = Matrix.diagonal(*(f"({X.variable} + 7)^{order}" for order in proper.orders))
    found = numerators.intertwine(proper, free)
    loop = plant.with_numerator(proper.form).with_feedback(found.F, found.G)
    assert loop.transfer_matrix() == free.inv()
    assert sum(found.stems, proper.subspace) == Subspace.whole(X.order)
    for i, (R, stem) in enumerate(zip(found.subspaces, found.stems, strict=True)):
        assert R.is_invariant(loop.A) and stem <= R and stem.dim == proper.orders[i]
        assert R.image(loop.C) <= Matrix.identity(X.shape[1])[:, i]
    assert found.intertwining <= proper.subspace and found.intertwining.dim == overlap


def test_a_gentler_denominator_gives_a_friend_with_far_less_gain():
    A = "-0.31, 0.2, 0.13; 0.11, -0.72, 0.4; 1e-12, 0.17, -1.93"
    plant = Plant(X := StateSpace(A, "1, 0; 0, 1; 0, 0", "1, 0, 0; 0, 0, 1"))
    proper = numerators.vanishing_on(plant, Geometry(X).V, plant.N)  # It has the tiny pivot.
    huge, _ = proper.gains(Matrix.diagonal(*(f"(s + 7)^{order}" for order in proper.orders)))
    F, _ = proper.gains(proper.gentler(huge, Roots()))
    assert is_friend(X, proper.subspace, F) and X.with_feedback(F).eigenvalues.is_stable
    assert abs(F.to_numpy()).max() < 100 < 1e6 < abs(huge.to_numpy()).max()
