"""Modes that are set apart can be moved or dropped, and the others do not feel it."""

from fractions import Fraction

import numpy as np
import pytest

from mimolab import Matrix, Region, Roots, StateSpace
from mimolab.core.algebra.spectrum import split_spectrum
from mimolab.core.design import modal
from mimolab.core.design.placement import Plant
from mimolab.core.systems.realization import uncontrollable_modes
from tests.support.awkward import every_model, some_matrix, some_poles


def slow_modes(X):
    return split_spectrum(X.A, Region.right_of("-3/2"), X.variable)


@every_model
def test_feedback_from_the_chosen_modes_keeps_the_other_eigenvectors(X):
    isolated = modal.Isolated.of(Plant(X), split := slow_modes(X))
    wanted = Roots(some_poles(isolated.part.movable), X.variable)
    _, F, _ = isolated.gains(isolated.part.denominator_with(wanted.poly))
    assert (F @ split.opposite.basis).is_zero
    assert isolated.stuck == uncontrollable_modes(X).inside(Region.right_of("-3/2"))
    expected = wanted.polynomial * isolated.stuck.polynomial * split.rest.polynomial
    assert X.with_feedback(F).eigenvalues.polynomial == expected


@every_model
def test_a_reduced_model_differs_by_nothing_at_rest(X):
    found = modal.residualise(X, slow_modes(X))
    kept, dropped, reduced = (
        Y.transfer_matrix() for Y in (found.kept, found.dropped, found.system)
    )
    assert kept + dropped + X.D == X.transfer_matrix()
    assert (X.transfer_matrix() - reduced)(int(X.discrete)).is_zero


def test_an_integrator_cannot_be_dropped():
    X = StateSpace("0, 0; 0, -5", "1; 1", "1, 1")
    assert modal.residualise(X, split_spectrum(X.A, [-5])).system is None


@pytest.mark.parametrize(
    ("A", "discrete", "level", "dominant"),
    [
        ("-1, 0, 0; 0, -2, 0; 0, 0, -3", False, -2, [-1, -2]),
        ("0, 1; -1, -1", False, "-1/2", "s^2 + s + 1"),
        ("0, 1; -1/2, 0", True, "0.707106", "z^2 + 1/2"),
        ("0, 0; 0, 1/2", True, 0, [0.5]),
    ],
)
def test_a_mode_on_the_threshold_is_dominant(A, discrete, level, dominant):
    X = StateSpace(A, Matrix(A), discrete=discrete)
    assert (modal.threshold(X), modal.dominant_modes(X)) == (Fraction(level), dominant)


@pytest.mark.parametrize("C", ["1, 2, 3", "1; 2", "1, 2; 2, 4; 0, 0", "0, 0"])
def test_the_matching_state_is_that_of_the_pseudoinverse(C):
    y = some_matrix((C := Matrix(C)).shape[0], 1)
    expected = np.linalg.pinv(C.to_numpy()) @ y.to_numpy()
    assert np.allclose(modal.matching_state(C, y).to_numpy(), expected)
