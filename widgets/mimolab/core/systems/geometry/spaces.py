"""The subspaces of a system and their friends, each computed once and without steps.

One recursion gives them all. V* is the orthogonal complement of the dual system's S*, and the
reachable subspace is S* of the system without its outputs.
"""

from __future__ import annotations

from functools import cached_property

from ...algebra.matrix import Matrix
from ...algebra.subspace import Subspace
from ..selection import select
from ..state_space import StateSpace


def silent_step(system: StateSpace, states: Matrix) -> Matrix:
    """Columns that span the Ax + Bu for which x is spanned by `states` and Cx + Du is zero."""
    silent = Matrix.hstack(system.D, system.C @ states).kernel()
    return Matrix.hstack(system.B, system.A @ states) @ silent


def holding_equations(system: StateSpace, V: Subspace) -> tuple[Matrix, Matrix]:
    """P and Q such that Px + Qu = 0 says that Ax + Bu is in V and Cx + Du is zero."""
    return (
        Matrix.vstack(V.equations @ system.A, system.C),
        Matrix.vstack(V.equations @ system.B, system.D),
    )


def friend_of(system: StateSpace, V: Subspace) -> Matrix:
    """An F with (A + BF)V ⊂ V and (C + DF)V = 0, for a subspace that has one.

    F is zero on every state of V that needs no input, and so on the unobservable ones.
    """
    P, Q = holding_equations(system, V)
    # The solution is linear in the right side, which is zero for a state that needs no input.
    inputs = Q.solve(-P @ V.basis)
    return V.basis.T.solve(inputs.T).T


def inputs_within(system: StateSpace, V: Subspace) -> Subspace:
    """The inputs that push the state along V and do not reach the output: B⁻¹V ∩ ker D."""
    return Subspace.kernel(holding_equations(system, V)[1])


def is_friend(system: StateSpace, V: Subspace, F: Matrix) -> bool:
    """Whether u = Fx keeps the state in V and the output at zero."""
    P, Q = holding_equations(system, V)
    return ((P + Q @ F) @ V.basis).is_zero


def reachable_from(A: Matrix, B: Matrix) -> Subspace:
    """The smallest A-invariant subspace that holds the columns of B."""
    return Subspace(select(A, B).basis)


def with_friends(system: StateSpace, F: Matrix, G: Matrix) -> StateSpace:
    """The system (A + BF + GC + GDF, B + GD, C + DF, D)."""
    return system.with_feedback(F).dual().with_feedback(G.T).dual()


class Geometry:
    """The subspaces of one `system`, found when first asked for."""

    def __init__(self, system: StateSpace) -> None:
        self.system = system
        self.zero, self.whole = Subspace.zero(system.order), Subspace.whole(system.order)

    @cached_property
    def dual(self) -> Geometry:
        """The geometry of the dual system, which shares the work."""
        other = Geometry(self.system.dual())
        other.dual = self
        return other

    @cached_property
    def s_chain(self) -> tuple[Subspace, ...]:
        """S₀ ⊂ S₁ ⊂ … ⊂ S*, where Sₖ is what k silent steps reach from rest."""
        chain, states = [self.zero], self.zero.basis
        while True:
            states = silent_step(self.system, states)
            space = Subspace(states)
            if space.dim == chain[-1].dim:
                return tuple(chain)
            if space.dim < states.shape[1]:
                states = states[:, states.echelon()[1]]
            chain.append(space)

    @property
    def S(self) -> Subspace:
        """S*, the smallest input-containing subspace."""
        return self.s_chain[-1]

    @property
    def V(self) -> Subspace:
        """V*, the largest output-nulling subspace."""
        return self.dual.S.perp

    @cached_property
    def R(self) -> Subspace:
        """R* = V* ∩ S*."""
        return self.V & self.S

    @cached_property
    def N(self) -> Subspace:
        """N* = V* + S*."""
        return self.V + self.S

    @cached_property
    def reachable(self) -> Subspace:
        """The states that the inputs can reach from rest."""
        return reachable_from(self.system.A, self.system.B)

    @property
    def unobservable(self) -> Subspace:
        """The states that give no output when there is no input."""
        return self.dual.reachable.perp

    @cached_property
    def F(self) -> Matrix:
        """A friend of V* and R* that is zero on the unobservable subspace."""
        return friend_of(self.system, self.V)

    @property
    def G(self) -> Matrix:
        """A friend of S* and N* whose columns are reachable."""
        return self.dual.F.T
