"""The three routes to the Smith form, against the minors, SymPy and each other."""

from itertools import pairwise

import pytest
import sympy as sp
from hypothesis import given
from sympy.polys.matrices.normalforms import invariant_factors

from mimolab import Matrix
from mimolab.core.algebra.polynomial import ONE
from mimolab.core.algebra.rational import RationalFunction
from mimolab.core.forms.smith import minor_gcds, smith, smith_diagonal, smith_mcmillan
from tests.support import reference
from tests.support.awkward import every_matrix
from tests.support.reference import over_field, s
from tests.support.strategies import factored, matrices, polynomial_matrices, polynomials


def by_moves(G):
    reduction = smith(G.numerator)
    return tuple(reduction.form[i, i] / G.denominator for i in range(reduction.rank))


def by_minors(P):
    divisors = [ONE, *(minors.gcd for minors in minor_gcds(P))]
    return tuple(RationalFunction(b, a) for a, b in pairwise(divisors))


@given(polynomial_matrices)
def test_both_routes_to_the_smith_form_agree_with_the_minors(P):
    assert list(by_moves(P)) == list(by_minors(P)) == reference.invariant_polynomials(P)


@given(matrices(factored, 3, 3))
def test_the_smith_form_agrees_with_sympys(P):
    factors = invariant_factors(over_field(P).convert_to(sp.QQ[s]))
    assert list(by_moves(P)) == [p.monic().as_expr() for p in factors if p]


@every_matrix
def test_the_smith_mcmillan_form_is_the_smith_form_over_the_denominator(P):
    P, d = P("s"), s * (s + 1) * (s**2 - 2)
    expected = [sp.cancel(p / d) for p in reference.invariant_polynomials(P)]
    assert list(smith_mcmillan(P / d).diagonal) == list(smith_diagonal(P / d)) == expected


def test_long_numbers_give_the_form_without_the_moves():
    G = Matrix([[f"{3 * i + j}.37/({i + 4 * j + 1}.123s + 1)" for j in range(3)] for i in range(3)])
    diagonal, reduction = smith_mcmillan(G)
    assert reduction is None and diagonal == by_moves(G)


@given(matrices(polynomials()), polynomials())
def test_elimination_finds_the_diagonal_of_the_moves(P, d):
    G = P / (Matrix(d)[0, 0] or 1)
    assert smith_diagonal(G) == by_moves(G)


@pytest.mark.parametrize(
    "source",
    [
        "s, 0, 0; 0, s+1, 0; 0, 0, s(s+1)^2",
        "1/s^2, 0, 0; 0, s, 0; 0, 0, (s^2+1)/s",
        "0, 1/(z-1); (z-1)^2, 0; 0, 0",
        "s, 1, 0; 0, s, 1; 0, 0, s",
        "1/(s+1), 1/(s+2); 2/(s+1), 2/(s+2)",
        "0, 0",
    ],
)
def test_elimination_where_no_single_entry_is_a_pivot_of_least_order(source):
    G = Matrix(source)
    assert smith_diagonal(G) == by_moves(G)
