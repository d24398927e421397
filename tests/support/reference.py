"""The definitions, computed in SymPy and sharing no code with mimolab."""

from functools import reduce
from itertools import combinations, pairwise

import sympy as sp
from sympy.polys.matrices import DomainMatrix

s = sp.Symbol("s")
FIELD = sp.QQ.frac_field(s)


def over_field(matrix):
    """A mimolab matrix as a SymPy matrix over the rational functions, whatever its letter."""

    def polynomial(p):
        terms = {(i,): sp.QQ(int(c.p), int(c.q)) for i, c in enumerate(p.coeffs()) if c}
        return FIELD.field(FIELD.field.ring(terms))

    rows = [[polynomial(x.num) / polynomial(x.den) for x in row] for row in matrix.tolist()]
    return DomainMatrix(rows, matrix.shape, FIELD)


def minors(matrix, k):
    """All the k×k minors."""
    M = over_field(matrix)
    rows, columns = (list(combinations(range(n), k)) for n in M.shape)
    return [M.extract(list(i), list(j)).det() for i in rows for j in columns]


def invariant_polynomials(matrix):
    """The quotients of the monic gcds of the minors of successive sizes."""
    divisors = [FIELD.field.ring.one]
    for k in range(1, over_field(matrix).rank() + 1):
        nonzero = [minor.numer for minor in minors(matrix, k) if minor]
        divisors.append(reduce(lambda a, b: a.gcd(b), nonzero).monic())
    return [b.exquo(a).as_expr() for a, b in pairwise(divisors)]


def pole_polynomial(matrix):
    """The monic least common denominator of the minors of all sizes."""
    dens = [m.denom for k in range(1, min(matrix.shape) + 1) for m in minors(matrix, k)]
    return reduce(lambda a, b: a.lcm(b), dens, FIELD.field.ring.one).monic().as_expr()
