"""The poles that friends of V* and S* can move, after Aling and Schumacher (1984), Section 4."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.disturbances import UNREACHABLE, movable_groups, move_poles, unmoved_poles
from ...core.design.pole_choice import default_groups
from ...core.systems.geometry import Geometry, Parts, is_friend, nine_parts, states_of, with_friends
from ...core.systems.realization import uncontrollable_polynomial
from ...core.systems.state_space import StateSpace
from ...interchange.poles import PolesLike, by_channel, read_poles
from ..derivation import Check, Step, check, step
from ..designs import Design
from ..geometry.ninefold import ninefold_in
from ..geometry.recursion_story import opening
from ..phrase import Phrase
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system

_MEANS = (
    "Some inputs move the state within $V^*$ and never show in the output. Feedback through them "
    "keeps $F$ a friend",
    "Being a friend of $V^*$ says nothing about $F$ outside $V^*$, so there it is free",
    "Some outputs see neither $N^*$ nor the input. Injecting them keeps $G$ a friend",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FriendPoles(Design):
    """Friends `F` and `G`, the `poles` that they place in each group, and the `fixed_poles`.

    `closed_loop_system` is (A + BF + GC + GDF, B + GD, C + DF, D).
    """

    injection: bool
    keep_hidden: bool
    F: Matrix
    G: Matrix
    poles: tuple[Roots, ...]  # type: ignore[assignment]
    _requested: tuple[Roots, ...]
    _geometry: Geometry
    _parts: Parts
    _stages: list[tuple[Matrix, Matrix]]

    @cached_property
    def moved_poles(self) -> Roots:
        """The poles of all the groups together."""
        return Roots.union(self.poles, self.system.variable)

    def _every_pole(self) -> Roots:
        return Roots.union([self.moved_poles, self.fixed_poles], self.system.variable)

    def _gains(self) -> tuple[Matrix, ...]:
        return self.F, self.G

    def _closed(self, *gains: Matrix) -> StateSpace:
        return with_friends(self.system, *gains)

    @property
    def _culprits(self) -> str:
        if self.keep_hidden:
            return "the system zeros"
        unreached = not self.injection and self._parts.dimensions[UNREACHABLE]
        return "the invariant zeros" + " and the uncontrollable modes" * bool(unreached)

    def _stability(self) -> list[Phrase]:
        return []

    def _achievement(self) -> Phrase:
        fixed, n = self.fixed_poles, self.system.order
        if not fixed:
            return Phrase("A friend can put every pole anywhere.")
        return Phrase(
            "Friends can move {moved} of the {poles}. The fixed poles are {culprits}: {fixed}. "
            + (
                "So a friend can make the loop stable."
                if fixed.is_stable
                else f"So no {'such ' * self.keep_hidden}friend makes the loop stable."
            ),
            moved=n - len(fixed) or "none",
            poles=counted(n, "pole"),
            culprits=self._culprits,
            fixed=fixed,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"F": self.F, "G": self.G} if self.injection else {"F": self.F}

    def _steps(self) -> Iterator[Step]:
        plan = "The feedback must keep $V^*$ hidden. Which poles can it still move?"
        yield opening(self.system, plan)
        (F, G), *stages = self._stages
        why = "In its basis, friends make the loop block triangular. Begin with any of them."
        state = {"F": F, "G": G} if self.injection else {"F": F}
        details = ninefold_in(self._geometry).steps
        yield step("Decompose the state space", why, state, details)
        quotients = self._quotients(self._geometry)
        for k, (name, roots, (F, G)) in enumerate(zip(quotients, self.poles, stages, strict=True)):
            if roots:
                why = _MEANS[k] + ", and can put these poles anywhere: {at}."
                state = {"F": F} if k < 2 else {"G": G}
                yield step(f"Place the poles on ${name}$", why, state, at=roots)

    def _quotients(self, geometry: Geometry) -> dict[str, tuple[Subspace, Subspace]]:
        """The two subspaces between which each group of poles lies."""
        V, R, N, reached = geometry.V, geometry.R, geometry.N, geometry.reachable
        if self.keep_hidden:
            inner = {"R^*/(R^* ∩ X_u)": (R, R & geometry.unobservable)}
            outer = {"(N^* + X_r)/N^*": (N + reached, N)}
        else:
            inner = {"R^*": (R, Subspace.zero(V.ambient))}
            outer = {"X/N^*": (Subspace.whole(V.ambient), N)}
        if self.injection:
            return inner | {"S^*/R^*": (geometry.S, R)} | outer
        return inner | {"(V^* + X_r)/V^*": (V + reached, V)}

    def _checks(self) -> Iterator[Check]:
        system, geometry = self.system, Geometry(self.system)
        if self.injection:
            holds = is_friend(system.dual(), geometry.S.perp, self.G.T)
            claim = "$F$ is a friend of $V^*$, and $G$ of $S^*$"
        else:
            holds, claim = self.G.is_zero, "$F$ is a friend of $V^*$"
        yield check(holds and is_friend(system, geometry.V, self.F), claim)
        if self.keep_hidden:
            holds = (self.F @ geometry.unobservable.basis).is_zero and geometry.reachable >= self.G
            yield check(holds, "$F$ is zero on $X_u$" + ", and $im G ⊂ X_r$" * self.injection)
        yield from self._loop_checks("A + BF + GC + GDF" if self.injection else "A + BF")
        A, quotients = self._closed(self.F, self.G).A, self._quotients(geometry)
        found = [upper.induced(A, lower).charpoly() for upper, lower in quotients.values()]
        yield check(
            self.poles == self._requested and found == [roots.poly for roots in self.poles],
            f"The poles on {in_words(f'${name}$' for name in quotients)} are those asked for",
        )
        expected = zeros(system, "system" if self.keep_hidden else "invariant").poly
        if not (self.keep_hidden or self.injection):
            inputs = Matrix.hstack(system.B, geometry.V.basis)
            expected *= uncontrollable_polynomial(StateSpace(system.A, inputs))
        yield check(self.fixed_poles.poly == expected, f"The fixed poles are {self._culprits}")


def _read(poles: PolesLike, counts: Sequence[int], system: StateSpace, fixed: Roots) -> list[Roots]:
    """The poles of each group, from one number for all, or from a list for each."""
    variable = system.variable
    if poles is None:
        return default_groups(system, counts, fixed)
    lists = by_channel(poles)
    if is_sequence(poles) and len(poles) != len(counts):
        lists = []
    chosen = [read_poles(group, variable) for group in (lists if is_sequence(lists) else [lists])]
    if not is_sequence(poles) and len(one := Roots.union(chosen, variable)) == 1:
        return [Roots(one.poly**count, variable) for count in counts]
    if [len(roots) for roots in chosen] != list(counts):
        cause = f"give one number for all, or {len(counts)} lists, of {in_words(counts)} poles"
        raise InputError(cause, name="poles")
    return chosen


def place_on(
    geometry: Geometry, parts: Parts, poles: PolesLike, injection: bool, keep_hidden: bool
) -> FriendPoles:
    """`place_with_friends`, for a nine-fold decomposition that is known already."""
    system, groups = geometry.system, movable_groups(injection, keep_hidden)
    if not system.exact:
        raise InputError("placing poles needs an exact model, and this one is rounded")
    fixed = unmoved_poles(parts, groups)
    counts = [len(states_of(parts.dimensions, group)) for group in groups]
    chosen = tuple(_read(poles, counts, system, fixed))
    stages = move_poles(geometry, parts, groups, chosen)
    F, G = stages[-1]
    return FriendPoles(
        system=system,
        fixed_poles=fixed,
        injection=injection,
        keep_hidden=keep_hidden,
        F=F,
        G=G,
        poles=chosen,
        _requested=chosen,
        _geometry=geometry,
        _parts=parts,
        _stages=stages,
    )


def place_with_friends(
    X: SystemLike, poles: PolesLike = None, *, injection: bool = False, keep_hidden: bool = False
) -> FriendPoles:
    """Move every pole that a friend F of V* can move, and name those that stay.

    `poles` is one number for all, or a list for R* and a list for the reachable poles outside V*.
    With `injection`, a friend G of S* joins in, the lists are for R*, S*/R* and X/N*, and just the
    invariant zeros stay. With `keep_hidden`, the friends leave the unreachable and unobservable
    modes alone, and just the system zeros stay.

    >>> result = place_with_friends("(s-1)/s^3", -2)
    >>> result.moved_poles, result.fixed_poles
    (Roots(-2 (twice)), Roots(1))
    """
    geometry = Geometry(as_system(X))
    return place_on(geometry, nine_parts(geometry), poles, injection, keep_hidden)
