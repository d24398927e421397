"""The rules of the locus, against determinants and against roots at particular gains."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mimolab import Matrix, Roots
from mimolab.core.algebra.bivariate import GainPolynomial
from mimolab.core.algebra.polynomial import Number, Poly, number
from mimolab.core.systems import locus
from mimolab.core.systems.locus import Loop, Rules, moving_factors, passes_routh
from mimolab.core.systems.realization import minimal_model
from tests.support.awkward import every_model, some_matrix

PLANTS = [
    "1/(s(s+4)(s^2+4s+20))",
    "(s^2+1)/(s-1)^3",
    "(1-s)/(s+2)",
    "1/(s+1), 2/(s+2); -2/(s+3), 1/(s+4)",
    "0, 1/(s+1); 1/(s+2)^2, 0",
    "1/(s^2-2), 0; 0, 1/(s^2-2)",
    "1/(z(z-1)), 1/z; 0, 1/(z-2)",
]


@pytest.fixture(params=PLANTS)
def phi(request):
    X = minimal_model(Matrix(request.param))
    return locus.closed_loop_polynomial(X, Matrix.identity(X.shape[0]))


def poles(phi, gain):
    return Roots(phi.at(number(gain)), phi.variable)


@every_model
def test_the_polynomial_is_the_return_difference_times_the_open_loop_modes(X):
    p, m = X.shape
    H = X.like(Matrix(-3), some_matrix(1, p), some_matrix(m, 1, 1), some_matrix(m, p, 2))
    difference = (Matrix.identity(m) + H.transfer_matrix() @ X.transfer_matrix() / 7).det()
    modes = X.eigenvalues.polynomial * H.eigenvalues.polynomial
    assert Loop(X, H).polynomial()("1/7") == difference * modes
    assert Loop(X, H).closed(Number(1, 7)).eigenvalues == difference * modes


def test_stability_changes_only_at_the_ends_of_the_ranges(phi):
    boundary = locus.boundary_of(phi, (factor for factor, _ in moving_factors(phi)))
    ranges = locus.stable_ranges(phi, boundary)
    ends = [end * nudge for pair in ranges for end in pair for nudge in (0.9999, 1.0001)]
    for k in [0.011, 0.37, 1.3, 4.1, 77.0, 1e4, *(end for end in ends if 0 < end < math.inf)]:
        assert poles(phi, k).is_stable == any(low < k < high for low, high in ranges)


def test_far_poles_follow_the_asymptotes(phi):
    k, factors = 1e8, moving_factors(phi)
    found = poles(phi, k).values
    predicted = [
        pattern.centre + (pattern.gain * k) ** (1 / pattern.order) * np.exp(1j * np.radians(angle))
        for factor, times in factors
        for pattern in [*locus.asymptotes(factor)] * times
        for angle in pattern.angles
    ]
    assert len(predicted) == (abs(found) > 50).sum()
    assert all(abs(found - point).min() < 0.05 for point in predicted)


def test_the_rules_say_where_the_poles_are(phi):
    rules = Rules(phi, moving_factors(phi))
    for point, k in rules.breakaways:
        assert np.sort(abs(poles(phi, k).values - point))[1] < 1e-4
    for point, k, _ in rules.crossings:
        assert abs(poles(phi, k).values - point).min() < 1e-6
    assert len(rules.departures) == phi.by_gain[0].degree()
    for directions, k in ((rules.departures, 1e-6), (rules.arrivals, 1e6)):
        for point, angle in directions:
            near = [z - point for z in poles(phi, k) if abs(z - point) < 0.05]
            assert min(abs(z / abs(z) - np.exp(1j * np.radians(angle))) for z in near) < 0.05
    for x in (z.real for k in (0.3, 7.0) for z in poles(phi, k) if not z.imag):
        assert any(low <= x <= high for low, high, _ in rules.segments)


@given(st.lists(st.integers(-1, 6), min_size=1, max_size=6), st.sampled_from("sz"))
def test_rouths_test_agrees_with_certified_roots(lower, letter):
    phi = GainPolynomial.of([Poly([*lower, 4])], letter)
    assert (
        passes_routh(phi.at(Number(1)), phi.variable == "z")
        == Roots(phi(1), phi.variable).is_stable
    )
