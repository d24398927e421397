"""Poles, the six kinds of zeros, and the McMillan degree.

A proper plant goes through constant matrices only, which is far quicker than a Smith form.
"""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.matrix import Matrix
from ..algebra.polynomial import ONE, Poly
from ..algebra.requirements import any_matrix, one_of
from ..algebra.roots import Roots
from ..forms.smith_mcmillan import SmithMcMillanReduction, smith_mcmillan_form
from .realization import SystemLike, as_system, minimal_realization, part_that_is
from .realization import uncontrollable_modes as _input_decoupling
from .state_space import StateSpace


def _deflated(system: StateSpace) -> StateSpace:
    """A system with the same invariant zeros whose D has independent rows.

    An output without feedthrough can stay at zero only if the state stays in its kernel. So the
    state is confined to that kernel, and the output is replaced by its derivative.
    """
    while True:
        A, B, C, D = system.A, system.B, system.C, system.D
        rows, pivots = Matrix.hstack(D, C).echelon()
        inputs = D.shape[1]
        direct = sum(pivot < inputs for pivot in pivots)
        D, C, constraint = rows[:direct, :inputs], rows[:direct, inputs:], rows[direct:, inputs:]
        if constraint.is_zero:
            return system.like(A, B, C, D)
        kernel = constraint.kernel()
        free = [j for j in range(system.order) if j + inputs not in pivots]
        system = system.like(
            (A @ kernel)[free],
            B[free],
            Matrix.vstack(C, constraint @ A) @ kernel,
            Matrix.vstack(D, constraint @ B),
        )


def _invariant(system: StateSpace) -> Poly:
    core = _deflated(_deflated(system).dual())
    return (core.A - core.B @ core.D.solve(core.C)).charpoly()


def _transmission(system: StateSpace) -> Poly:
    return _invariant(minimal_realization(system).system)


def _output_decoupling(system: StateSpace) -> Poly:
    return _input_decoupling(system.dual())


def _controllable_but_unobservable(system: StateSpace) -> Poly:
    return _output_decoupling(part_that_is("controllable", system))


_KINDS: dict[str, Callable[[StateSpace], Poly]] = {
    "invariant": _invariant,
    "transmission": _transmission,
    "system": lambda X: _transmission(X) * _input_decoupling(X) * _controllable_but_unobservable(X),
    "input_decoupling": _input_decoupling,
    "output_decoupling": _output_decoupling,
    "input_output_decoupling": lambda X: _output_decoupling(X) // _controllable_but_unobservable(X),
}


def _improper(X: SystemLike) -> SmithMcMillanReduction | None:
    """The Smith-McMillan form of a matrix that has no state-space model."""
    if isinstance(X, StateSpace) or any_matrix(X).is_proper:
        return None
    return smith_mcmillan_form(X)


def poles(X: SystemLike) -> Roots:
    """The finite poles of a transfer matrix, or all the eigenvalues of a `StateSpace`.

    >>> poles("1/s, 2/s; 0, -1/s")
    Roots(0 (twice))
    """
    if form := _improper(X):
        return form.poles
    system = as_system(X)
    return Roots(system.A.charpoly(), system.variable)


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
    one_of(kind, tuple(_KINDS), "kind")
    if form := _improper(X):
        return Roots(ONE, form.matrix.variable) if "decoupling" in kind else form.zeros
    system = as_system(X)
    return Roots(_KINDS[kind](system), system.variable)


def mcmillan_degree(X: SystemLike) -> int:
    """The number of poles of the transfer matrix, those at infinity included.

    For a proper plant this is the order of a minimal realisation.

    >>> mcmillan_degree("1/(s+2), 1/(s+2); 1/(s+2), 1/(s+2)")
    1
    """
    form = _improper(X)
    return form.mcmillan_degree if form else minimal_realization(X).system.order
