"""The operations that FLINT's polynomials lack, against SymPy and their defining identities."""

from functools import reduce

import pytest
import sympy as sp

from mimolab import InputError
from mimolab.core.algebra import polynomial as poly
from mimolab.core.algebra.polynomial import ONE, ZERO, Number, Poly, Sampled, X
from tests.support.reference import s

SOME = [ONE * 3, 2 * X + 1, X**3 * (X**2 - 2), (X**2 + X + 1) ** 2 * (X - 1) / 4, X**4 - 1]


def symbolic(p):
    return sp.Poly([sp.Rational(int(c.p), int(c.q)) for c in p.coeffs()[::-1]], s, domain=sp.QQ)


@pytest.mark.parametrize("q", SOME, ids=str)
def test_gcd_and_lcm_agree_with_sympy(q):
    family = [p * q for p in SOME[1:]]
    assert symbolic(poly.gcd([ZERO, *family])) == reduce(sp.gcd, map(symbolic, family)).monic()
    assert symbolic(poly.lcm(family)) == reduce(sp.lcm, map(symbolic, family)).monic()


def test_nothing_gives_the_neutral_element():
    assert (poly.gcd([]), poly.lcm([]), poly.product([]), poly.monic(ZERO)) == (0, 1, 1, 0)


@pytest.mark.parametrize("p", SOME, ids=str)
def test_factors_and_parts_give_the_polynomial_back(p):
    factors = poly.irreducible_factors(p)
    assert poly.product(f**times for f, times in factors) == poly.monic(p)
    assert all(symbolic(f).is_irreducible for f, _ in factors)
    even, odd = poly.even_and_odd(p)
    assert even(X**2) + X * odd(X**2) == p


def test_the_disc_goes_to_the_left_half_plane():
    moved = poly.disc_to_half_plane(X * (2 * X - 1) * (X - 3) * (X + 1), 4)
    assert poly.monic(moved) == (X + 1) * (X + Number(1, 3)) * (X - Number(1, 2))


def test_values_at_a_complex_point_are_exact():
    point = Number(1, 2), Number(3)
    for p, (x, y) in zip(SOME, poly.quotients_at([SOME], X**2 + 2, point), strict=True):
        expected = (symbolic(p).as_expr() / (s**2 + 2)).subs(s, sp.S.Half + 3 * sp.I)
        assert sp.expand_complex(expected) == sp.Rational(str(x)) + sp.I * sp.Rational(str(y))
    assert poly.quotients_at([[Poly([1])]], poly.real_factor(*point), point) is None


def test_a_sampling_period_travels_with_the_letter():
    assert poly.sampling_period(poly.common_variable(None, "z", poly.time_base(0.1))) == 0.1
    assert [poly.time_base(step) for step in (0, None, True, -1)] == ["s", "s", "z", "z"]
    with pytest.raises(InputError, match="differ"):
        poly.common_variable(Sampled(0.1), Sampled(0.2))
