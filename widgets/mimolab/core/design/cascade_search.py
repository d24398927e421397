"""The search for sections, when the designer leaves some poles or zeros open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from random import Random
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.roots import Roots
from ..algebra.subspace import Subspace
from ..systems.state_space import StateSpace
from .mode_lists import Mode, count, gathered, without
from .splitting import Cut, Spectrum, cut

_TRIES = 12
"""How many pairs of subspaces are tried for one section, when they are not unique."""
_BUDGET = 300
"""How many pairs are tried in all."""


class Rest(NamedTuple):
    """What is still to be factored. `zeros` is None when it is not square and nonsingular."""

    system: StateSpace
    poles: list[Mode]
    zeros: list[Mode] | None

    @property
    def infinite(self) -> int:
        """The number of its zeros at infinity."""
        return self.system.order - count(self.zeros or [])

    def roots(self, modes: Sequence[Mode]) -> Roots:
        """Some of its poles or zeros."""
        return gathered(modes, self.system.variable)


class Wish(NamedTuple):
    """The poles of a section, and its finite zeros unless they are left open."""

    poles: list[Mode]
    zeros: list[Mode] | None


class Stage(NamedTuple):
    """A section that was split off, and the `rest` after it."""

    wish: Wish
    cut: Cut
    rest: Rest


class Failure(NamedTuple):
    """A wish that could not be met, after the `stages` that were.

    `overlap` is a vector that the two subspaces share. It is None when the zeros do not add up.
    """

    stages: tuple[Stage, ...]
    rest: Rest
    wish: Wish
    overlap: Matrix | None = None


def spectra(rest: Rest, wish: Wish) -> tuple[Spectrum, Spectrum]:
    """What the subspaces of the next section, and of those after it, must be invariant under."""
    late = Spectrum.of_poles(rest.system, rest.roots(without(rest.poles, wish.poles)))
    if wish.zeros is None:
        return Spectrum.of_poles(rest.system, rest.roots(wish.poles)), late
    infinite = count(wish.poles) - count(wish.zeros)
    return Spectrum.of_zeros(rest.system, rest.roots(wish.zeros), infinite), late


def _sublists(modes: Sequence[Mode], least: int, most: int) -> Iterator[list[Mode]]:
    """The different choices of between `least` and `most` roots, early modes first."""
    for i, mode in enumerate(modes):
        size = len(mode.values)
        if size <= most and count(modes[i:]) >= least and mode not in modes[:i]:
            for others in _sublists(modes[i + 1 :], least - size, most - size):
                yield [mode, *others]
    if least <= 0:
        yield []


def zero_choices(rest: Rest, wish: Wish, reserved: Sequence[Mode] = ()) -> Iterator[list[Mode]]:
    """The finite zeros that a section can have, by their number. Rational and near ones lead."""
    order = count(wish.poles)
    if wish.zeros is not None:
        if 0 <= order - count(wish.zeros) <= rest.infinite:
            yield wish.zeros
        return

    def preference(mode: Mode) -> tuple[bool, bool, float]:
        distance = min(abs(z - p) for z in mode.values for pole in wish.poles for p in pole.values)
        return not rest.roots([mode]).exact, len(mode.values) < min(order, 2), distance

    free = sorted(without(rest.zeros or [], reserved), key=preference)
    yield from _sublists(free, order - rest.infinite, order)


@dataclass
class Search:
    """A depth-first search. It is `exhaustive` until it passes over a possibility."""

    exhaustive: bool = True
    failure: Failure | None = None
    budget: int = _BUDGET
    random: Random = field(default_factory=lambda: Random(0))

    def _fail(self, failure: Failure) -> None:
        if self.failure is None or len(failure.stages) > len(self.failure.stages):
            self.failure = failure

    def _cut(self, stages: tuple[Stage, ...], rest: Rest, wish: Wish) -> Cut | None:
        first, second = spectra(rest, wish)
        for _ in range(_TRIES):
            self.budget -= 1
            (early, only), (late, alone) = first.subspace(self.random), second.subspace(self.random)
            overlap, exact = early & late, early.basis.exact and late.basis.exact
            self.exhaustive &= only and alone and exact
            if overlap.dim and wish.zeros is None:  # With a wider link, any complement will do.
                return cut(rest.system, Subspace(Subspace.whole(late.ambient).beyond(late)), late)
            if not overlap.dim:
                return cut(rest.system, early, late)
            if only and alone:
                break
        self._fail(Failure(stages, rest, wish, overlap.basis[:, 0].rounded(not exact)))
        return None

    def sections(
        self, stages: tuple[Stage, ...], rest: Rest, wish: Wish, reserved: Sequence[Mode] = ()
    ) -> Iterator[Stage]:
        """The ways to split off the next section without touching the `reserved` zeros."""
        if rest.zeros is None:
            options: Iterator[list[Mode] | None] = iter([None])
        else:
            options = zero_choices(rest, wish, reserved)
        for zeros in options:
            if self.budget <= 0:
                self.exhaustive = False
                return
            met = Wish(wish.poles, zeros)
            if found := self._cut(stages, rest, met):
                left = None if zeros is None else without(rest.zeros or [], zeros)
                yield Stage(met, found, Rest(found.second, without(rest.poles, wish.poles), left))
        self._fail(Failure(stages, rest, wish))

    def following(
        self, rest: Rest, wishes: Sequence[Wish], stages: tuple[Stage, ...] = ()
    ) -> tuple[Stage, ...] | None:
        """Meet all the wishes. The last one is for whatever the others leave."""
        wish, *later = wishes
        if not later:
            if wish.zeros is None or count(wish.zeros) == count(rest.zeros or []):
                return stages
            self._fail(Failure(stages, rest, wish))
            return None
        reserved = [mode for other in later for mode in other.zeros or []]
        for stage in self.sections(stages, rest, wish, reserved):
            if (found := self.following(stage.rest, later, (*stages, stage))) is not None:
                return found
        return None

    def finest(self, rest: Rest) -> tuple[Stage, ...]:
        """Split off sections of one mode, or else of two, for as long as that succeeds."""
        sizes = range(1, min(3, len(rest.poles)))
        groups = [list(group) for size in sizes for group in combinations(rest.poles, size)]
        for i, group in enumerate(groups):
            if group not in groups[:i]:
                for stage in self.sections((), rest, Wish(group, None)):
                    return (stage, *self.finest(stage.rest))
        return ()
