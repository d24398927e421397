"""The six kinds of zeros from the polynomial definitions of Rosenbrock (1970, 1974).

No subspace enters here, so these serve to check the zeros that the geometry finds.
"""

from __future__ import annotations

from itertools import combinations

from ...algebra.matrix import Matrix
from ...algebra.polynomial import Poly, gcd, product
from ...forms.smith import smith_form
from ...forms.smith_mcmillan import smith_mcmillan_form
from ..realization import part_that_is
from ..state_space import StateSpace


def system_matrix(system: StateSpace) -> Matrix:
    """[sI - A, B; -C, D]."""
    pencil = Matrix.identity(system.order) * Matrix(system.variable)[0, 0] - system.A
    return Matrix.vstack(Matrix.hstack(pencil, system.B), Matrix.hstack(-system.C, system.D))


def _rank_drops(P: Matrix) -> Poly:
    return product(p.num for p in smith_form(P).invariant_polynomials)


def _unobservable(system: StateSpace) -> Poly:
    return _rank_drops(system_matrix(system)[:, : system.order])


def polynomial_zeros(system: StateSpace) -> dict[str, Poly]:
    """The monic polynomial of each kind of zero."""
    P, G, n = system_matrix(system), system.transfer_matrix(), system.order
    outputs, inputs = (list(combinations(range(n, side), G.rank())) for side in P.shape)
    bordered = (P[[*range(n), *i], [*range(n), *j]] for i in outputs for j in inputs)
    unobservable = _unobservable(system)
    return {
        "transmission": product(x.num for x in smith_mcmillan_form(G).diagonal),
        "invariant": _rank_drops(P),
        "system": gcd(minor.det().num for minor in bordered),
        "input_decoupling": _rank_drops(P[:n]),
        "output_decoupling": unobservable,
        "input_output_decoupling": unobservable
        // _unobservable(part_that_is("controllable", system)),
    }
