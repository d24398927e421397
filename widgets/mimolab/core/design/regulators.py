"""Observers, integral action and the optimal regulator, all by feedback of the state."""

from __future__ import annotations

from typing import NamedTuple

from ..algebra.matrix import Matrix, blocks, interpolate
from ..algebra.polynomial import ONE, Poly, disc_to_half_plane
from ..algebra.rational import RationalFunction
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..algebra.spectrum import invariant_graph
from ..systems.state_space import StateSpace

# Observers (Luenberger 1971). The estimate obeys x̂' = Ax̂ + Bu + L(y - Cx̂ - Du), so its error obeys
# e' = (A - LC)e whatever u is. Under u = Fx̂ + v, the poles are those of A + BF and of A - LC.


def observer_model(system: StateSpace, L: Matrix) -> StateSpace:
    """The observer, from u stacked on y to the estimate of the state."""
    A, B = system.A - L @ system.C, Matrix.hstack(system.B - L @ system.D, L)
    return StateSpace(A, B, variable=system.variable)


def observer_controller(system: StateSpace, L: Matrix, F: Matrix) -> StateSpace:
    """The observer with u = Fx̂, as a model of the K in u = -Ky."""
    A = system.A + system.B @ F - L @ (system.C + system.D @ F)
    return StateSpace(A, L, -F, variable=system.variable)


def observer_loop(system: StateSpace, L: Matrix, F: Matrix) -> StateSpace:
    """The loop from v to y under u = Fx̂ + v. Its states are x and then x̂."""
    A, B, C, D = system.A, system.B, system.C, system.D
    dynamics = blocks([A, B @ F], [L @ C, A + B @ F - L @ C])
    return system.like(dynamics, Matrix.vstack(B, B), Matrix.hstack(C, D @ F), D)


# Integral action (Davison 1976). With q' = r - y, or q(k+1) = q(k) + r - y, a stable loop can rest
# only where y = r. The inputs reach q exactly when [A - λI, B; C, D] has independent rows at rest.


def with_integrators(system: StateSpace) -> StateSpace:
    """The plant from u to y, with the states q added after its own, for r = 0."""
    n, p = system.order, system.shape[0]
    memory = Matrix.vstack(Matrix.zeros(n, p), Matrix.identity(p) * int(system.discrete))
    A = Matrix.hstack(Matrix.vstack(system.A, -system.C), memory)
    C = Matrix.hstack(system.C, Matrix.zeros(p, p))
    return system.like(A, Matrix.vstack(system.B, -system.D), C, system.D)


def integral_loop(system: StateSpace, F: Matrix, integral: Matrix) -> StateSpace:
    """The loop from r to y under u = Fx + `integral`·q. Its states are x and then q."""
    n, p = system.order, system.shape[0]
    loop = with_integrators(system).with_feedback(Matrix.hstack(F, integral))
    return system.like(loop.A, Matrix.identity(n + p)[:, n:], loop.C, Matrix.zeros(p, p))


# The optimal regulator (Kalman 1960). Along an optimal motion, the state x and its price p obey
# M[x; p] = E[x; p]', whose eigenvalues are mirrored in the boundary of stability. The motions that
# die away are those with p = Px, and P is the stabilising solution of the Riccati equation.


class Cost(NamedTuple):
    """The integral, or the sum, of xᵀQx + 2xᵀNu + uᵀRu. R is positive definite."""

    Q: Matrix
    R: Matrix
    N: Matrix

    @staticmethod
    def of_outputs(system: StateSpace, Q: Matrix, R: Matrix) -> Cost:
        """The cost yᵀQy + uᵀRu."""
        C, D = system.C, system.D
        return Cost(C.T @ Q @ C, R + D.T @ Q @ D, C.T @ Q @ D)


def without_cross_term(system: StateSpace, cost: Cost) -> StateSpace:
    """Complete the square by u = v - R⁻¹Nᵀx. The model's C is then the weight of the state."""
    shift = cost.R.solve(cost.N.T)
    A, Q = system.A - system.B @ shift, cost.Q - cost.N @ shift
    return StateSpace(A, system.B, Q, variable=system.variable)


def optimal_pencil(system: StateSpace, cost: Cost) -> tuple[Matrix, Matrix]:
    """M and E: the Hamiltonian matrix and I, or in discrete time the symplectic pencil."""
    plain, unit = without_cross_term(system, cost), Matrix.identity(system.order)
    A, Q, reach = plain.A, plain.C, system.B @ cost.R.solve(system.B.T)
    if system.discrete:
        return blocks([A, unit * 0], [-Q, unit]), blocks([unit, reach], [unit * 0, A.T])
    return blocks([A, -reach], [-Q, -A.T]), Matrix.diagonal(unit, unit)


def _determinant(M: Matrix, E: Matrix, variable: str) -> RationalFunction:
    """det(zE - M), through its values at whole numbers. That is far quicker than elimination."""
    points = range(M.shape[0] + 1)
    found = interpolate(points, Matrix.vstack(*((E * z - M).det() for z in points)))
    return RationalFunction(Poly(list(found.numbers)), ONE, variable, found.exact)


class Optimum(NamedTuple):
    """A Hamiltonian matrix `H`, all its `roots`, the `stable` half, and the answer they give."""

    H: Matrix
    roots: Roots
    stable: Roots
    P: Matrix
    F: Matrix
    poles: Roots


def optimum(system: StateSpace, cost: Cost) -> Optimum | None:
    """The best stabilising feedback of a stabilisable plant; None with a root on the boundary.

    The pencil is taken to (M + E)⁻¹(M - E), which has the left half plane where it had the disc.
    That needs no inverse of A. The stable subspace is the kernel of φ(H), for the stable factor φ.
    The image is the growing motions, on which xᵀp ≤ 0: so x - p tells them apart, and half the
    rows are enough.
    """
    (M, E), n, unit = optimal_pencil(system, cost), system.order, Matrix.identity(system.order)
    if system.discrete:
        on_disc = _determinant(M, E, system.variable)
        every = Roots(on_disc)
        roots = Roots(RationalFunction(disc_to_half_plane(on_disc.num, 2 * n), exact=on_disc.exact))
    else:
        every = roots = Roots(M.charpoly(), system.variable)
    poles = every.inside(Region.stable(system.discrete))
    if len(poles) < n:
        return None
    H, stable = (M + E).solve(M - E) if system.discrete else M, roots.inside(Region.left_of(0))
    A, B, P = system.A, system.B, invariant_graph(H, stable, Matrix.hstack(unit, -unit))
    if system.discrete:
        F = -(cost.R + B.T @ P @ B).solve(B.T @ P @ A + cost.N.T)
    else:
        F = -cost.R.solve(B.T @ P + cost.N.T)
    return Optimum(H, roots, stable, P, F, poles)
