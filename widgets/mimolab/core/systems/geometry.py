"""V*, S*, R*, N*, their friends and the decompositions, after Aling and Schumacher (1984).

V* holds the states from which some input keeps the output at zero for ever, and S* those that the
input reaches from rest before the output shows anything. Each is the limit of a recursion. A friend
of V* is a feedback u = Fx that keeps the state there, unseen. A friend of S* is the dual of that:
an injection, which adds Gy to the state equation.

Two chains of subspaces cut the state space into a grid of parts. For the nine-fold decomposition
they are Xᵤ ⊂ V* ⊂ X and S* ⊂ Xᵣ ⊂ X:

              in S*    in Xᵣ    the rest
    in Xᵤ      X₇       X₃        X₁
    in V*      X₈       X₄        X₂
    the rest   X₉       X₆        X₅

Kalman's grid has only Xᵤ and Xᵣ, and Morse's only V* and S*. With their friends applied, A leaves
both chains invariant, so it sends each part into those above and to the left of it. Six of the nine
diagonal blocks hold the zeros. The other three hold the structure at infinity and of the kernels.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..algebra.matrix import Matrix, blocks
from ..algebra.roots import Roots
from ..algebra.subspace import Subspace
from .state_space import StateSpace
from .structure import conjugate_partition, select


def holding_equations(system: StateSpace, W: Matrix) -> tuple[Matrix, Matrix]:
    """P and Q such that Px + Qu = 0 says that Cx + Du and W(Ax + Bu) are both zero."""
    return Matrix.vstack(system.C, W @ system.A), Matrix.vstack(system.D, W @ system.B)


def holding_conditions(system: StateSpace, W: Matrix) -> Matrix:
    """Rows whose kernel is the x for which some u gives Cx + Du = 0 and W(Ax + Bu) = 0."""
    P, Q = holding_equations(system, W)
    return Q.T.kernel().T @ P  # The combinations of the equations that are free of u.


def silent_step(system: StateSpace, states: Matrix) -> Matrix:
    """Columns that span the Ax + Bu for which x is spanned by `states` and Cx + Du is zero."""
    silent = Matrix.hstack(system.D, system.C @ states).kernel()
    return Matrix.hstack(system.B, system.A @ states) @ silent


def v_recursion(system: StateSpace) -> tuple[Subspace, ...]:
    """V₀ ⊃ V₁ ⊃ … ⊃ V*, where Vₖ₊₁ = {x : Ax + Bu ∈ Vₖ and Cx + Du = 0 for some u}.

    >>> v_recursion(StateSpace("0, 1; 0, 0", "0; 1", "2, 1"))
    (Subspace("1, 0; 0, 1"), Subspace("1; -2"))
    """
    chain, conditions = [Subspace.whole(system.order)], system.C[:0]
    while True:
        conditions = holding_conditions(system, conditions)
        V = Subspace.kernel(conditions)
        if V.dim == chain[-1].dim:
            return tuple(chain)
        if conditions.shape[0] > V.ambient - V.dim:
            conditions = conditions[conditions.T.echelon()[1]]  # Drop those that repeat others.
        chain.append(V)


def s_recursion(system: StateSpace) -> tuple[Subspace, ...]:
    """S₀ ⊂ S₁ ⊂ … ⊂ S*, where Sₖ₊₁ = {Ax + Bu : x ∈ Sₖ and Cx + Du = 0}."""
    chain, states = [Subspace.zero(system.order)], system.B[:, :0]
    while True:
        states = silent_step(system, states)
        S = Subspace(states)
        if S.dim == chain[-1].dim:
            return tuple(chain)
        if states.shape[1] > S.dim:
            states = states[:, states.echelon()[1]]
        chain.append(S)


def without_inputs(system: StateSpace) -> StateSpace:
    """The system whose V* is this one's unobservable subspace."""
    return system.like(system.A, system.B[:, :0], system.C, system.D[:, :0])


def without_outputs(system: StateSpace) -> StateSpace:
    """The system whose S* is this one's reachable subspace."""
    return system.like(system.A, system.B, system.C[:0], system.D[:0])


def reachable_from(A: Matrix, B: Matrix) -> Subspace:
    """The smallest A-invariant subspace that holds the columns of B."""
    return Subspace(select(A, B).basis)


def friend_of(system: StateSpace, V: Subspace) -> Matrix:
    """An F with (A + BF)V ⊂ V and (C + DF)V = 0, for a subspace that has one.

    F is zero on every state of V that needs no input, and so on the unobservable ones.
    """
    P, Q = holding_equations(system, V.equations)
    # The solution is linear in the right side, which is zero for a state that needs no input.
    return V.basis.solve_left(Q.solve(-P @ V.basis))


def injection_of(system: StateSpace, S: Subspace) -> Matrix:
    """A G with (A + GC)S ⊂ S and im(B + GD) ⊂ S, for a subspace that has one."""
    return friend_of(system.dual(), S.perp).T


def is_friend(system: StateSpace, V: Subspace, F: Matrix) -> bool:
    """Whether u = Fx keeps the state in V and the output at zero."""
    P, Q = holding_equations(system, V.equations)
    return ((P + Q @ F) @ V.basis).is_zero


def inputs_within(system: StateSpace, V: Subspace) -> Subspace:
    """The inputs that push the state along V and do not reach the output: B⁻¹V ∩ ker D."""
    return Subspace.kernel(Matrix.vstack(system.D, V.equations @ system.B))


def with_injection(system: StateSpace, G: Matrix) -> StateSpace:
    """The system (A + GC, B + GD, C, D)."""
    return system.like(system.A + G @ system.C, system.B + G @ system.D, system.C, system.D)


def with_friends(system: StateSpace, F: Matrix, G: Matrix) -> StateSpace:
    """The system (A + BF + GC + GDF, B + GD, C + DF, D)."""
    return with_injection(system.with_feedback(F), G)


class Geometry:
    """The subspaces of one `system`, each found when first asked for."""

    def __init__(self, system: StateSpace) -> None:
        self.system = system

    @cached_property
    def v_chain(self) -> tuple[Subspace, ...]:
        """The rounds of the recursion for V*."""
        return v_recursion(self.system)

    @cached_property
    def s_chain(self) -> tuple[Subspace, ...]:
        """The rounds of the recursion for S*."""
        return s_recursion(self.system)

    @cached_property
    def V(self) -> Subspace:
        """V*, the largest output-nulling subspace."""
        return self.v_chain[-1]

    @property
    def S(self) -> Subspace:
        """S*, the smallest input-containing subspace."""
        return self.s_chain[-1]

    @cached_property
    def R(self) -> Subspace:
        """R* = V* ∩ S*, within which the input can steer the state unseen."""
        return self.V & self.S

    @cached_property
    def N(self) -> Subspace:
        """N* = V* + S*, all that the output cannot tell when the input is unknown."""
        return self.V + self.S

    @cached_property
    def reachable(self) -> Subspace:
        """Xᵣ, the states that the inputs can reach from rest."""
        return reachable_from(self.system.A, self.system.B)

    @cached_property
    def unobservable(self) -> Subspace:
        """Xᵤ, the states that give no output when there is no input."""
        return reachable_from(self.system.A.T, self.system.C.T).perp

    @cached_property
    def F(self) -> Matrix:
        """A friend of V* and R* that is zero on Xᵤ."""
        return friend_of(self.system, self.V)

    @cached_property
    def G(self) -> Matrix:
        """A friend of S* and N* whose columns lie in Xᵣ."""
        return injection_of(self.system, self.S)

    @cached_property
    def Z(self) -> Matrix:
        """A + BF on V*/R*, which is the same for every friend."""
        return self.V.induced(self.system.A + self.system.B @ self.F, modulo=self.R)

    @cached_property
    def zeros(self) -> Roots:
        """The invariant zeros, which are the eigenvalues of Z (Theorem 1)."""
        return Roots(self.Z.charpoly(), self.system.variable)

    @cached_property
    def dual(self) -> Geometry:
        """The geometry of the dual system, whose subspaces are orthogonal complements of these."""
        other = Geometry(self.system.dual())
        other.s_chain, other.V = tuple(V.perp for V in self.v_chain), self.S.perp
        other.reachable, other.unobservable = self.unobservable.perp, self.reachable.perp
        return other


class Motion(NamedTuple):
    """With w' = Λw for the `generator` Λ, the state `states`·w and input `inputs`·w give y = 0."""

    generator: Matrix
    states: Matrix
    inputs: Matrix


def zero_motion(geometry: Geometry, zero: Roots) -> Motion:
    """The motion of a real invariant zero or a conjugate pair: a mode of Z, taken back to V*."""
    Z, size = geometry.Z, len(zero)
    unit, coefficients = Matrix.identity(Z.shape[0]), zero.polynomial.num.coeffs()[:size]
    last = Matrix.of_numbers(size, 1, (-c for c in coefficients), zero.exact)
    generator = Matrix.hstack(Matrix.identity(size)[:, 1:], last)
    # Z W = W Λ, where W is an eigenvector, or a vector of the pair's plane beside its image.
    if size == 1:
        W = (Z - unit * last[0, 0]).kernel()[:, 0]
    else:
        w = (Z @ Z - Z * last[1, 0] - unit * last[0, 0]).kernel()[:, 0]
        W = Matrix.hstack(w, Z @ w)
    return _completed(geometry, geometry.V.beyond(geometry.R) @ W, generator)


def _completed(geometry: Geometry, states: Matrix, generator: Matrix) -> Motion:
    """Add the inputs, and a motion in R*, that turn a motion of V*/R* into one of the system."""
    system, R, times = geometry.system, geometry.R.basis, range(generator.shape[0])
    (p, m), n = system.shape, system.order
    dynamics, held = Matrix.vstack(system.A, system.C), Matrix.identity(n + p, n)
    acting = Matrix.hstack(Matrix.vstack(system.B, system.D), dynamics @ R)
    moving = Matrix.hstack(Matrix.zeros(n + p, m), held @ R)
    # Column i of [A; C]X + [B; D]U = [XΛ; 0], with the columns of unknowns on top of each other.
    equations = blocks(
        *([acting * int(i == j) - moving * generator[j, i] for j in times] for i in times)
    )
    miss = held @ states @ generator - dynamics @ states
    solution, size = equations.solve(Matrix.vstack(*(miss[:, i] for i in times))), m + R.shape[1]
    unknowns = Matrix.hstack(*(solution[i * size : (i + 1) * size] for i in times))
    return Motion(generator, states + R @ unknowns[m:], unknowns[:m])


KALMAN_CELLS = ((0, 0), (1, 0), (0, 1), (1, 1))
MORSE_CELLS = ((0, 0), (0, 1), (1, 0), (1, 1))
NINE_CELLS = ((0, 2), (1, 2), (0, 1), (1, 1), (2, 2), (2, 1), (0, 0), (1, 0), (2, 0))
"""The row and the column of each part, in the order of the new basis."""

ZEROS: dict[str, tuple[int, ...]] = {
    "transmission": (3,),
    "invariant": (0, 1, 2, 3),
    "system": (0, 1, 2, 3, 4, 6),
    "input_decoupling": (0, 1, 4),
    "output_decoupling": (0, 2, 6),
    "input_output_decoupling": (0,),
}
"""Theorem 2: the parts, counted from 0, on which each kind of zero lives."""

CORANGE, KERNEL, INFINITE = 5, 7, 8
"""The parts that hold indices instead."""


def states_of(dimensions: Sequence[int], parts: Iterable[int]) -> list[int]:
    """The new coordinates that belong to some parts, all counted from 0."""
    edges = [0, *accumulate(dimensions)]
    return [i for part in parts for i in range(edges[part], edges[part + 1])]


def spectrum_on(system: StateSpace, states: Sequence[int]) -> Roots:
    """The eigenvalues of a diagonal block of A."""
    return Roots(system.A[states, states].charpoly(), system.variable)


class Parts(NamedTuple):
    """A `basis` T made of parts, and the `system` in it, also with the friends `F` and `G`."""

    basis: Matrix
    dimensions: tuple[int, ...]
    system: StateSpace
    F: Matrix
    G: Matrix
    closed_loop_system: StateSpace


def decompose(
    system: StateSpace,
    cells: Sequence[tuple[int, int]],
    chains: tuple[Sequence[Subspace], Sequence[Subspace]],
    friends: tuple[Matrix, Matrix],
) -> Parts:
    """Each part completes those above and to the left of it to the meet of its row and column."""
    n, (F, G) = system.order, friends
    rows, columns = ([Subspace.zero(n), *chain, Subspace.whole(n)] for chain in chains)
    meet = [[row & column for column in columns] for row in rows]
    bases = [meet[a + 1][b + 1].beyond(meet[a][b + 1] + meet[a + 1][b]) for a, b in cells]
    T = Matrix.hstack(*bases)
    changed = system.in_basis(T)
    loop = with_friends(changed, F @ T, T.solve(G))
    return Parts(T, tuple(basis.shape[1] for basis in bases), changed, F, G, loop)


def kalman_parts(system: StateSpace, reachable: Subspace, unobservable: Subspace) -> Parts:
    """Only reachable; reachable and observable; neither; only observable. No friend is needed."""
    n, (p, m) = system.order, system.shape
    friends = Matrix.zeros(m, n), Matrix.zeros(n, p)
    return decompose(system, KALMAN_CELLS, ([unobservable], [reachable]), friends)


def morse_parts(geometry: Geometry) -> Parts:
    """R*, V*/R*, S*/R* and X/N*."""
    chains = [geometry.V], [geometry.S]
    return decompose(geometry.system, MORSE_CELLS, chains, (geometry.F, geometry.G))


def nine_parts(geometry: Geometry) -> Parts:
    """X₁ to X₉."""
    chains = [geometry.unobservable, geometry.V], [geometry.S, geometry.reachable]
    return decompose(geometry.system, NINE_CELLS, chains, (geometry.F, geometry.G))


def silent_inputs(geometry: Geometry) -> Subspace:
    """U₁ = B⁻¹V* ∩ ker D, the inputs that move the state within V* and never show."""
    return inputs_within(geometry.system, geometry.V)


def driven_outputs(geometry: Geometry) -> Subspace:
    """Y₂ = CS* + im D, the directions in which an input first shows in the output."""
    return geometry.S.image(geometry.system.C) + geometry.system.D


class Diagram(NamedTuple):
    """A Young diagram whose columns are the growth of a chain with these `dimensions`.

    Its rows are the orders or the indices. Those of length 0 are counted apart, as `empty_rows`.

    >>> Diagram((1, 3, 4, 5, 5)).rows
    (3, 1)
    """

    dimensions: tuple[int, ...]
    empty_rows: int = 0

    @property
    def columns(self) -> tuple[int, ...]:
        """The heights of the columns."""
        return tuple(
            after - before for before, after in pairwise(self.dimensions) if after > before
        )

    @property
    def rows(self) -> tuple[int, ...]:
        """The lengths of the rows, longest first."""
        return conjugate_partition(self.columns) + (0,) * self.empty_rows


def infinite_zeros(geometry: Geometry) -> Diagram:
    """Theorem 4: the orders of the zeros at infinity, from the growth of V* + Sₖ."""
    V = geometry.V
    return Diagram(tuple(V.dim + S.dim_modulo(V) for S in geometry.s_chain))


def kernel_degrees(geometry: Geometry) -> Diagram:
    """Theorems 5 and 6: the kernel indices, from the growth of Xᵤ + (V* ∩ Sₖ).

    An input that moves only unobservable states has index 0. The dual gives the co-range indices.
    """
    V, unseen = geometry.V, geometry.unobservable
    dimensions = (unseen.dim + S.dim_modulo(unseen) - S.dim_modulo(V) for S in geometry.s_chain)
    return Diagram(tuple(dimensions), inputs_within(geometry.system, unseen).dim)


class InverseKinds(NamedTuple):
    """Whether an inverse `exists` on one side, and can be `proper`, or else `polynomial`."""

    exists: bool
    proper: bool = False
    polynomial: bool = False


def left_inverse(geometry: Geometry) -> InverseKinds:
    """Proposition 4: the left inverses of the transfer matrix. The dual gives the right ones."""
    system = geometry.system
    if geometry.R.dim or Matrix.vstack(system.B, system.D).rank() < system.shape[1]:
        return InverseKinds(exists=False)
    no_finite_zeros = geometry.V & geometry.reachable <= geometry.unobservable
    return InverseKinds(exists=True, proper=not geometry.S.dim, polynomial=no_finite_zeros)
