"""Division and common divisors, against their defining identities and the minors."""

from itertools import combinations

import pytest
import sympy
from hypothesis import given

from mimolab import Matrix, Roots
from mimolab.core.forms import divisors
from mimolab.core.forms.divisors import divide, gcld, gcrd
from tests.support import reference
from tests.support.awkward import every_matrix
from tests.support.strategies import matrices, polynomials


@every_matrix
def test_a_common_divisor_that_solves_bezouts_identity_is_a_greatest_one(P):
    family = P[:1], P[1:]
    found = gcrd(*family)
    assert all(M.is_polynomial for M in (*found.quotients, *found.bezout))
    assert tuple(Q @ found.divisor for Q in found.quotients) == family
    assert Matrix.hstack(*found.bezout) @ P == found.divisor == gcld(P.T).divisor.T
    assert found.coprime == (reference.invariant_polynomials(P) == [1] * P.shape[1])


@given(matrices(polynomials(), 3, 2))
def test_the_determinant_is_the_gcd_of_the_minors(P):
    minors = [P.to_sympy()[list(rows), :].det().expand() for rows in combinations(range(3), 2)]
    expected, found = Matrix(sympy.gcd_list(minors))[0, 0], gcrd(P).divisor.det()
    assert Roots(found) == expected if expected else not found


@pytest.mark.parametrize("D", ["s, 1; -1, s", "s, s^2; 1, s + 3", "2, 0; s, 1"])
def test_the_remainder_is_strictly_proper_over_the_divisor(D):
    P, D = Matrix("s^4, 1; s, s^2 - 2; 0, 0"), Matrix(D)
    Q, R = divide(P, D)
    assert Q.is_polynomial and Q @ D + R == P and (R @ D.inv()).degree < 0


@every_matrix
def test_rank_is_lost_only_at_suspects_and_along_the_kernel_there(P):
    P, suspects = P("s"), divisors.suspect_polynomial(P)
    invariants = [Roots(p).poly for p in reference.invariant_polynomials(P)]
    assert bool(suspects) == (len(invariants) == P.shape[1])
    for factor, _ in Roots(reference.rank_drops(P)).factors:
        K = divisors.kernel_modulo(P, factor.num)
        assert not suspects % factor.num and (P @ K / factor).is_polynomial
        assert K.shape[1] == P.shape[1] - sum(bool(p % factor.num) for p in invariants)
