"""V*, S*, R*, N*, and the reachable and unobservable subspaces, with their recursions told."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from ...core.algebra.matrix import Matrix
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import (
    Geometry,
    inputs_within,
    is_friend,
    s_recursion,
    v_recursion,
    with_injection,
    without_inputs,
    without_outputs,
)
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system
from . import recursion_story as story
from .definitions import silent_states


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InvariantSubspace(Result):
    """A `subspace` of a `system`, the `chain` of subspaces that led to it, and a `friend`.

    The friend is a state feedback F for V*, R* and the unobservable subspace, and an output
    injection G for their duals S*, N* and the reachable subspace.
    """

    system: StateSpace
    subspace: Subspace
    chain: tuple[Subspace, ...]
    friend: Matrix
    _dual: bool
    _words: story.Wording

    @classmethod
    def _of(
        cls,
        system: StateSpace,
        chain: tuple[Subspace, ...],
        friend: Matrix,
        words: story.Wording,
        dual: bool = False,
        **working: Geometry,
    ) -> Self:
        return cls(
            system=system,
            subspace=chain[-1],
            chain=chain,
            friend=friend,
            _dual=dual,
            _words=words,
            **working,
        )

    @property
    def closed_loop_system(self) -> StateSpace:
        """The system with its friend applied, which leaves the subspace invariant."""
        if self._dual:
            return with_injection(self.system, self.friend)
        return self.system.with_feedback(self.friend)

    @property
    def name(self) -> str:
        """The symbol of the subspace, such as "V^*"."""
        return self._words.name

    @property
    def friend_name(self) -> str:
        """The symbol of the friend. It is empty when none is needed."""
        return self._words.friend

    def round_name(self, k: int) -> str:
        """The symbol of one subspace of the chain, such as "V_2"."""
        return f"{self._words.letter}_{k}"

    @property
    def verdict(self) -> Phrase:
        return story.verdict(self._words, self.subspace)

    @property
    def shown(self) -> Mapping[str, object]:
        friend = {self.friend_name: self.friend} if self.friend_name else {}
        return {self.name: self.subspace, **friend}

    def _steps(self) -> Iterator[Step]:
        yield story.start(self._words, self.system)
        yield from story.rounds(self._words, self.chain, grows=self._dual)
        friend, A = self.friend, self.closed_loop_system.A
        if self._dual:
            why = (
                "$S^*$ holds $im B$, and $A$ already maps it into itself, so $G = 0$ will do."
                if friend.is_zero
                else "The state leaves $S^*$ only when the output is not zero. So the output tells "
                "how far it strays, and adding $Gy$ to the state equation cancels that."
            )
            yield step("Choose a friend $G$", why, {"G": friend, "A + GC": A})
        else:
            why = (
                "No state of $V^*$ needs an input to stay hidden, so $F = 0$ will do."
                if friend.is_zero
                else "For each basis vector $v$ of $V^*$, solve for an input $u$ with "
                "$Av + Bu ∈ V^*$ and $Cv + Du = 0$, and set $Fv = u$. The feedback $u = Fx$ then "
                "hides all of $V^*$."
            )
            yield step("Choose a friend $F$", why, {"F": friend, "A + BF": A})

    def _checks(self) -> Iterator[Check]:
        system, loop, F = self.system, self.closed_loop_system, self.friend
        V, chain = self.subspace, list(self.chain)
        if self._dual:
            system, loop, F = system.dual(), loop.dual(), F.T
            V, chain = V.perp, [space.perp for space in chain]
        invariant = is_friend(system, V, F) and loop == system.with_feedback(F)
        yield check(invariant, self._words.invariance)
        expected = self._by_definition(system, F, len(chain))
        stops = V in chain and chain.index(V) == len(chain) - 1
        yield check(expected == [*chain, V] and stops, self._words.extremality)

    def _by_definition(self, system: StateSpace, F: Matrix, steps: int) -> list[Subspace]:
        """The chain and one more round, found without the recursion."""
        return silent_states(system, steps)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OpenLoopSubspace(InvariantSubspace):
    """The unobservable or the reachable subspace, which A leaves invariant without a friend."""

    def _steps(self) -> Iterator[Step]:
        relevant = without_outputs(self.system) if self._dual else without_inputs(self.system)
        yield story.start(self._words, relevant)
        yield from story.rounds(self._words, self.chain, grows=self._dual)

    def _by_definition(self, system: StateSpace, F: Matrix, steps: int) -> list[Subspace]:
        return silent_states(without_inputs(system), steps) if F.is_zero else []


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CombinedSubspace(InvariantSubspace):
    """R* or N*, which are made from V* and S*."""

    _geometry: Geometry

    def _steps(self) -> Iterator[Step]:
        yield story.start(self._words, self.system)
        geometry = self._geometry
        yield from found_stars(geometry)
        v, s, r, n = (each.dim for each in (geometry.V, geometry.S, geometry.R, geometry.N))
        if self._dual:
            move, space = "Add: $N^* = V^* + S^*$", geometry.N
            why = (
                "They overlap in dimension {r}, so their sum has dimension "
                "${v} + {s} − {r} = {n}$. Every friend of $S^*$ is a friend of it."
            )
        else:
            move, space = "Intersect: $R^* = V^* ∩ S^*$", geometry.R
            why = (
                "Together they span dimension {n}, so they overlap in dimension "
                "${v} + {s} − {n} = {r}$. Every friend of $V^*$ is a friend of the overlap."
            )
        yield step(move, why, {self.name: space}, v=v, s=s, r=r, n=n)

    def _by_definition(self, system: StateSpace, F: Matrix, steps: int) -> list[Subspace]:
        """Lemma 10: what the inputs that stay within V* reach under the friend, step by step."""
        A, chain = system.A + system.B @ F, [Subspace.zero(system.order)]
        pushes = system.B @ inputs_within(system, v_recursion(system)[-1]).basis
        for _ in range(steps):
            chain.append(chain[-1] + pushes)
            pushes = A @ pushes
        return chain


def v_star_in(geometry: Geometry) -> InvariantSubspace:
    """`v_star`, for a geometry that may be partly known already."""
    return InvariantSubspace._of(geometry.system, geometry.v_chain, geometry.F, story.V_STAR)


def s_star_in(geometry: Geometry) -> InvariantSubspace:
    """`s_star`, for a geometry that may be partly known already."""
    system = geometry.system
    return InvariantSubspace._of(system, geometry.s_chain, geometry.G, story.S_STAR, dual=True)


def found(part: InvariantSubspace) -> Step:
    """A whole recursion as one step of a larger derivation."""
    state = {part.name: part.subspace}
    return step(f"Find ${part.name}$", part.verdict, state, part.steps)


def found_stars(geometry: Geometry) -> list[Step]:
    """The recursions for V* and for S*, as a step each."""
    return [found(v_star_in(geometry)), found(s_star_in(geometry))]


def v_star(X: SystemLike) -> InvariantSubspace:
    """V*: the states from which some input keeps the output at zero for ever.

    It is the largest subspace V with an F such that (A + BF)V ⊂ V and (C + DF)V = 0.

    >>> result = v_star(StateSpace("0, 1; 0, 0", "0; 1", "2, 1"))
    >>> result.subspace, result.friend
    (Subspace("1; -2"), Matrix("4, 0"))
    """
    return v_star_in(Geometry(as_system(X)))


def s_star(X: SystemLike) -> InvariantSubspace:
    """S*: the states that impulses can reach from rest before the output shows anything.

    It is the smallest subspace S with a G such that (A + GC)S ⊂ S and im(B + GD) ⊂ S.

    >>> s_star(StateSpace("0, 1; 0, 0", "0; 1", "2, 1")).subspace
    Subspace("0; 1")
    """
    return s_star_in(Geometry(as_system(X)))


def r_star(X: SystemLike) -> InvariantSubspace:
    """R* = V* ∩ S*: the states between which the system can travel with its output at zero.

    >>> r_star(StateSpace("0, 0; 0, 0", "1, 0; 0, 1", "1, 1")).subspace
    Subspace("1; -1")
    """
    geometry = Geometry(as_system(X))
    chain = tuple(dict.fromkeys(geometry.V & S for S in geometry.s_chain))
    return CombinedSubspace._of(
        geometry.system, chain, geometry.F, story.R_STAR, _geometry=geometry
    )


def n_star(X: SystemLike) -> InvariantSubspace:
    """N* = V* + S*: what the output cannot tell about the state when the input is unknown.

    >>> n_star(StateSpace("0, 1; 0, 0", "0; 1")).subspace
    Subspace("0; 1")
    """
    geometry = Geometry(as_system(X))
    chain = tuple(dict.fromkeys(geometry.S + V for V in geometry.v_chain))
    return CombinedSubspace._of(
        geometry.system, chain, geometry.G, story.N_STAR, dual=True, _geometry=geometry
    )


def reachable_subspace(X: SystemLike) -> InvariantSubspace:
    """The span of B, AB, A²B, …: the states that the inputs can reach from rest.

    >>> reachable_subspace(StateSpace("1, 0; 0, 1", "1; 2")).subspace
    Subspace("1; 2")
    """
    system = as_system(X)
    chain, G = s_recursion(without_outputs(system)), Matrix.zeros(system.order, system.shape[0])
    return OpenLoopSubspace._of(system, chain, G, story.REACHABLE, dual=True)


def unobservable_subspace(X: SystemLike) -> InvariantSubspace:
    """The common kernel of C, CA, CA², …: the states that give no output without an input.

    >>> unobservable_subspace(StateSpace("1, 0; 0, 1", "1; 2", "1, 1")).subspace
    Subspace("1; -1")
    """
    system = as_system(X)
    chain, F = v_recursion(without_inputs(system)), Matrix.zeros(system.shape[1], system.order)
    return OpenLoopSubspace._of(system, chain, F, story.UNOBSERVABLE)
