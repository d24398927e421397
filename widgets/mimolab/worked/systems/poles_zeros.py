"""Poles, the six kinds of zeros, the McMillan degree, and the polynomials of the poles."""

from __future__ import annotations

from ...core.algebra.errors import located, one_of
from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import ZERO_KINDS, degree_of, hidden_polynomial, zeros_of
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import least_polynomial
from ..forms.quotients import nonsingular_matrix
from ..forms.smith import smith_mcmillan_form
from ..polynomial_system import PolynomialSystem
from .realization import SystemLike, as_first_order, as_transfer_matrix, read_system


def poles(X: SystemLike) -> Roots:
    """The finite poles of a transfer matrix, or all the modes of a model or a description.

    >>> poles("1/s, 2/s; 0, -1/s")
    Roots(0 (twice))
    """
    return as_first_order(X).model.eigenvalues


def zeros(X: SystemLike, kind: str = "invariant") -> Roots:
    """The finite zeros of one kind.

    "invariant": where the system matrix [sI - A, -B; C, D] loses rank.
    "transmission": those of the transfer matrix.
    "input_decoupling", "output_decoupling", "input_output_decoupling": the modes that are
    uncontrollable, unobservable, or both.
    "system": the transmission zeros and all the hidden modes.

    A transfer matrix has no hidden modes, so its invariant, transmission and system zeros agree.

    >>> zeros("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
    Roots(1)
    """
    one_of(kind, tuple(ZERO_KINDS), "kind")
    source = read_system(X)
    system, derivatives = as_first_order(source)
    if derivatives.is_zero or "decoupling" in kind:
        return zeros_of(system, kind)
    # Derivatives of the input leave the hidden modes alone, but they move the other zeros.
    if isinstance(source, PolynomialSystem) and kind == "invariant":
        matrix = source.system_matrix()
    else:
        matrix = as_transfer_matrix(source)
    found = smith_mcmillan_form(matrix).zeros.poly
    return Roots(found * hidden_polynomial(system) if kind == "system" else found, system.variable)


def mcmillan_degree(X: SystemLike) -> int:
    """The number of poles of the transfer matrix, those at infinity included.

    For a proper plant this is the order of a minimal realisation.

    >>> mcmillan_degree("1/(s+2), 1/(s+2); 1/(s+2), 1/(s+2)")
    1
    """
    source = read_system(X)
    return degree_of(source if isinstance(source, Matrix) else as_first_order(source))


def characteristic_polynomial(X: SystemLike) -> RationalFunction:
    """The monic polynomial of the poles.

    For a transfer matrix it is the least common denominator of all the minors. For a model or a
    description it is det(sI - A) or det P, which include the hidden modes.

    >>> characteristic_polynomial("1/s, 2/s; 0, -1/s")
    s^2
    """
    system = as_first_order(X).model
    return RationalFunction(system.A.charpoly(), letter=system.variable)


def minimal_polynomial(X: SystemLike) -> RationalFunction:
    """The least common denominator of the entries of a transfer matrix, of (sI - A)⁻¹ or of P⁻¹.

    >>> minimal_polynomial("1/s, 2/s; 0, -1/s")
    s
    """
    source = read_system(X)
    if isinstance(source, Matrix):
        return source.denominator
    system = as_first_order(source).model
    return RationalFunction(least_polynomial(system.A), letter=system.variable, exact=system.exact)


def is_cyclic(A: SystemLike) -> bool:
    """Whether one input could reach every mode: each eigenvalue of A has one Jordan block.

    A polynomial matrix stands for sI - A. It is cyclic if its rank nowhere falls by more than one
    (Antsaklis, 1980). A model or a description is judged by its A or P, and a transfer matrix by
    a minimal model.

    >>> is_cyclic("1, 1; 0, 1"), is_cyclic("s, 0; 0, s^2")
    (True, False)
    """
    with located("A"):
        source = read_system(A)
    if isinstance(source, Matrix) and source.is_constant:
        source = StateSpace(source, Matrix.zeros(source.shape[0], 0))
    elif isinstance(source, Matrix) and source.is_polynomial:
        P = nonsingular_matrix(source, "A")
        return P.inv().denominator.degree == P.det().degree
    model = as_first_order(source).model
    return bool(least_polynomial(model.A).degree() == model.order)
