"""Polynomials in s and k, against SymPy."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from mimolab.core.algebra.bivariate import GainPolynomial, interpolated
from mimolab.core.algebra.polynomial import ONE, Number, Poly, X, monic

s, k = sp.symbols("s k")
PHI = GainPolynomial.of([X**3 + 2 * X, X**2 - 1, 3 * ONE])


def test_changes_of_variable_agree_with_sympy():
    phi = PHI.to_sympy()
    for found, expected in [
        (PHI.swapped, phi.subs({s: k, k: s}, simultaneous=True)),
        (PHI.mirrored, phi.subs(k, -k)),
        (PHI.derivative, phi.diff(s)),
        (PHI.between(Number(-1), Number(2)), phi.subs(k, (2 * k - 1) / (1 + k)) * (1 + k) ** 2),
    ]:
        assert sp.cancel(found.to_sympy() - expected) == 0


def test_factors_come_with_their_multiplicities():
    phi = GainPolynomial.of([p * (X**2 - 2) for p in (X**2, 2 * X, ONE)])
    assert {(f.to_sympy(), times) for f, times in phi.factors()} == {(s**2 - 2, 1), (s + k, 2)}
    assert phi.fixed == X**2 - 2


def test_common_roots_pair_each_point_with_its_own_gain():
    phi = GainPolynomial.of([X * (X + 1), X + 3])
    found = sorted(phi.common_roots(phi.derivative), key=lambda pair: pair[1])
    assert found[0] == pytest.approx((-3 + 6**0.5, 5 - 24**0.5))
    assert found[1:] == [pytest.approx((-3 - 6**0.5, 5 + 24**0.5))]


def test_interpolation_recovers_a_polynomial_that_is_known_only_up_to_a_factor():
    phi = GainPolynomial.of([X**2 + X, X**2 - 1, 3 * ONE])

    def sample(gain):
        return None if gain == Number(5, 13) else phi.at(gain) * (gain**3 + 7)

    assert interpolated(sample, 3) == list(phi.by_gain)
    assert interpolated(sample, 1) is None
    assert interpolated(lambda gain: monic(X + gain.floor() ** 2), 3) is None


tables = st.lists(st.lists(st.integers(-2, 2), max_size=4), min_size=1, max_size=3)


@given(tables, tables)
def test_the_resultant_agrees_with_sympy(first, second):
    f, g = (GainPolynomial.of([*map(Poly, table)]) for table in (first, second))
    expected = sp.resultant(f.to_sympy(), g.to_sympy(), sp.Symbol("s"))
    found = GainPolynomial.of([Poly([c]) for c in f.resultant(g).coeffs()]).to_sympy()
    assert sp.expand(found**2 - expected**2) == 0
