"""The definitions, computed in SymPy and SciPy. Only the values that go in are mimolab's."""

from functools import reduce
from itertools import combinations, pairwise

import numpy as np
import sympy as sp
from scipy.optimize import linear_sum_assignment
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.normalforms import invariant_factors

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


def rank_drops(matrix):
    """The monic polynomial whose roots are where a polynomial matrix loses rank."""
    factors = invariant_factors(over_field(matrix).convert_to(sp.QQ[s]))
    return sp.expand(sp.prod(p.monic().as_expr() for p in factors if p))


def pencil(A, variable="s"):
    """sI - A."""
    return A.identity(A.shape[0]) * variable - A


def krylov_rank(A, B):
    """The rank of [B, AB, A²B, …]."""
    A, blocks = (A.to_sympy().to_DM(sp.QQ), [B.to_sympy().to_DM(sp.QQ)])
    for _ in range(A.shape[0]):
        blocks.append(A * blocks[-1])
    return blocks[0].hstack(*blocks[1:]).rank()


def charpoly(A):
    """det(sI - A)."""
    return sp.Poly(A.to_sympy().to_DM(sp.QQ).charpoly(), s).as_expr()


def mismatch(first, second):
    """The largest distance between two sets of points, when they are paired as well as can be."""
    distances = np.abs(np.subtract.outer(first, second))
    return distances[linear_sum_assignment(distances)].max(initial=0)
