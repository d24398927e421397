"""The parts of a parallel, semi-cascade or cascade form give the plant back."""

from functools import reduce
from operator import matmul

import pytest

from mimolab import Matrix, Roots
from mimolab.core.algebra.roots import single_modes
from mimolab.core.design import decompositions
from mimolab.core.design.decompositions import Rest, Search, Wish
from mimolab.core.design.placement import Plant
from mimolab.core.systems.poles_zeros import zeros_of
from mimolab.core.systems.realization import minimal_model
from mimolab.core.systems.state_space import in_series
from tests.support.awkward import every_model


def whole(X):
    is_regular = X.shape[0] == X.shape[1] == X.transfer_matrix().rank()
    return Rest(X, X.eigenvalues, zeros_of(X) if is_regular else None)


def sections(rest, stages):
    return [*(stage.cut.first for stage in stages), (stages[-1].rest if stages else rest).system]


def test_a_complete_set_of_divisors_gives_projectors_even_with_a_shared_pole():
    plant = Plant(minimal_model(Matrix("1/((s+1)(s+2)), 0; 0, 1/(s+1)")))
    divisors = [Matrix("(s+1)(s+2), 0; 0, 1"), Matrix("1, 0; 0, s+1")]
    first, second = decompositions.splits_by_divisors(plant, divisors)
    assert (first.chosen, second.chosen) == ([-1, -2], [-1])
    A, P = plant.system.A, first.projector
    assert P @ P == P == Matrix.identity(3) - second.projector and P @ A == A @ P
    assert decompositions.splits_by_divisors(plant, [divisors[1]] * 3) is None


@every_model
def test_a_semi_cascade_factors_the_denominator_a_mode_at_a_time(X):
    X = minimal_model(X)
    groups = single_modes(X.eigenvalues)
    form = decompositions.semi_cascade(X, groups)
    assert reduce(matmul, form.factors, Matrix.identity(X.shape[1])) == Plant(X).D
    end = 0
    for factor, roots in zip(form.factors, groups, strict=True):
        end += len(roots)
        assert factor.is_polynomial and form.system.A[:end, end:].is_zero
        assert Roots(factor.det()).values == pytest.approx(roots.values)


@every_model
def test_the_finest_cascade_is_the_plant_with_no_more_states(X):
    rest = whole(minimal_model(X))
    joined = in_series(sections(rest, Search().finest(rest)))
    assert joined.transfer_matrix() == X.transfer_matrix() and joined.order == rest.system.order


def test_planted_sections_are_found_with_their_zeros():
    planted = ["(s+3)/(s+1), 1; 0, 1", "1, 0; 1, 1/(s^2+1)", "(s^2-2)/(s+1)^2, 0; 2, 1"]
    parts = [minimal_model(Matrix(G)) for G in planted]
    rest, wishes = whole(in_series(parts)), [Wish(X.eigenvalues, zeros_of(X)) for X in parts]
    found = sections(rest, Search().following(rest, wishes))
    assert [(X.eigenvalues, zeros_of(X)) for X in found] == wishes
    assert in_series(found).transfer_matrix() == rest.system.transfer_matrix()


def test_a_pole_and_a_zero_in_different_channels_make_no_section():
    search, rest = Search(), whole(minimal_model(Matrix("(s+3)/(s+1), 0; 0, (s+4)/(s+2)")))
    assert search.following(rest, [Wish(Roots([-1]), Roots([-4])), Wish(Roots([-2]), None)]) is None
    shared = search.failure.overlap
    assert search.exhaustive and rest.system.A @ shared == shared * -2 and not shared.is_zero
