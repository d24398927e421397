"""Parallel, semi-cascade and cascade forms, after Chapter 6 of Tsay, Shieh and Barnett (1988).

Each is a way to share out the states of a minimal system. In parallel, the parts are complementary
invariant subspaces of A. In a semi-cascade they are nested ones. In a cascade G = G₂G₁, A leaves
the states of G₂ invariant, and the zero dynamics leave those of G₁ invariant.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from ..algebra.jordan import Counts, Spectrum
from ..algebra.matrix import Matrix, blocks
from ..algebra.roots import Roots, single_modes
from ..algebra.spectrum import SpectralSplit
from ..algebra.subspace import Subspace
from ..systems.state_space import StateSpace, system_matrix
from ..systems.structure import select
from .placement import Plant, Target

_BUDGET = 200
"""How many choices of poles and zeros are tried in all."""

# Block partial fractions (Theorems 6.1 and 6.2).


def splits_by_divisors(plant: Plant, divisors: Sequence[Matrix]) -> list[SpectralSplit] | None:
    """The projectors for a complete set of left divisors of D, or None if they are not one.

    Such a set is the plant's pair (A, B) again, in a block diagonal basis.
    """
    system, variable = plant.system, plant.variable
    targets = [Target.of_divisor(D.T) for D in divisors]
    joined = Target.joined(targets, system.shape[1])
    selection = select(joined.J.T, joined.V.T)
    if joined.J.shape[0] != system.order or selection.denominator(variable) != plant.D:
        return None
    T = select(system.A, system.B).basis @ selection.basis.inv()
    inverse, end, splits = T.inv(), 0, []
    for J in (target.J for target in targets if target.J.shape[0]):
        start, end, own = end, end + J.shape[0], Roots(J.charpoly(), variable)
        projector = T[:, start:end] @ inverse[start:end]
        splits.append(SpectralSplit(system.A, own, system.eigenvalues.without(own), projector))
    return splits


# The semi-cascade form (Lemmas 6.1 and 6.2).


class SemiCascade(NamedTuple):
    """The `divisors` L₁, L₂, … of D, their quotients the `factors`, and a triangular `system`."""

    divisors: tuple[Matrix, ...]
    factors: tuple[Matrix, ...]
    system: StateSpace


def semi_cascade(system: StateSpace, groups: Sequence[Roots]) -> SemiCascade:
    """The first j groups evolve on their own, so their characteristic matrix Lⱼ divides Lⱼ₊₁."""
    spectrum, variable = Spectrum(system.A.T, system.variable), system.variable
    divisors, rows = [Matrix.identity(system.shape[1])], system.A[:0]
    for j in range(1, len(groups) + 1):
        W = spectrum.subspace(spectrum.counts(Roots.union(groups[:j], variable))).basis.T
        own = W @ system.A[:, W.echelon()[1]]
        divisors.append(select(own, W @ system.B).denominator(variable))
        rows = Matrix.vstack(rows, W)
        rows = rows[rows.T.echelon()[1]]
    factors = tuple(map(Matrix.solve, divisors, divisors[1:]))
    return SemiCascade(tuple(divisors[1:]), factors, system.in_basis(rows.inv()))


# One cut of a cascade (Theorem 6.10, with the factors scaled so that both are proper).


class Family(NamedTuple):
    """The invariant subspaces of a matrix that have some of its eigenvalues."""

    spectrum: Spectrum
    counts: Counts

    def members(self) -> tuple[list[Subspace], bool]:
        """Some of them, and whether there is no other. The generic ones are among them."""
        spectrum, counts = self
        if spectrum.is_whole(counts):
            return [spectrum.subspace(counts)], True
        found = list(dict.fromkeys(spectrum.subspaces(counts)))
        return found, len(found) == 1

    def hull(self) -> Subspace:
        """The invariant subspace of those eigenvalues with all their repeats."""
        pairs = zip(self.counts, self.spectrum.multiplicities, strict=True)
        return self.spectrum.subspace(tuple(most * bool(k) for k, most in pairs))


class Dynamics:
    """The invariant subspaces of a system for its poles, and for its zeros.

    For a point σ that is no zero, T maps w to the x with (A - σI)x + Bu = w and Cx + Du = 0. A zero
    z is an eigenvalue 1/(z - σ) of T, and a zero at infinity is an eigenvalue 0.
    """

    def __init__(self, system: StateSpace) -> None:
        self.system, self._poles = system, Spectrum(system.A, system.variable)

    def of_poles(self, poles: Roots) -> Family:
        """Those of A."""
        return Family(self._poles, self._poles.counts(poles))

    @cached_property
    def _zeros(self) -> tuple[int, Spectrum]:
        system, n = self.system, self.system.order
        for point in range(n + 1):
            pencil = system_matrix(system, point)
            if pencil.rank() == pencil.shape[0]:
                break
        return point, Spectrum(pencil.inv()[:n, :n], system.variable)

    def of_zeros(self, zeros: Roots, infinite: int) -> Family:
        """Those of T. The system must be square and nonsingular."""
        point, spectrum = self._zeros
        return Family(spectrum, spectrum.counts([1 / (z - point) for z in zeros] + [0] * infinite))


class Cut(NamedTuple):
    """A system cut in two, with the `coupling` matrix whose factors join the halves."""

    first: StateSpace
    second: StateSpace
    early: Subspace
    late: Subspace
    coupling: Matrix


def cut(system: StateSpace, early: Subspace, late: Subspace) -> Cut:
    """The factors whose states are two complementary subspaces; A leaves `late` invariant.

    In that basis [B₂D₁, B₂C₁; D₂D₁, D₂C₁] is known, and it is [B₂; D₂]·[D₁, C₁].
    """
    joined, k = system.in_basis(Matrix.hstack(early.basis, late.basis)), early.dim
    A, B, C, D = joined.A, joined.B, joined.C, joined.D
    m = D.shape[1]
    coupling = blocks([B[k:], A[k:, :k]], [D, C[:, :k]])
    rows, pivots = coupling.echelon()
    columns = coupling[:, pivots]
    first = system.like(A[:k, :k], B[:k], rows[:, m:], rows[:, :m])
    second = system.like(A[k:, k:], columns[: late.dim], C[:, k:], columns[late.dim :])
    return Cut(first, second, early, late, coupling)


# The search for sections, when some poles or zeros are left open (Theorems 6.11 and 6.12).


class Wish(NamedTuple):
    """The poles of a section, and its finite zeros unless they are left open."""

    poles: Roots
    zeros: Roots | None


@dataclass(frozen=True)
class Rest:
    """What is still to be factored. `zeros` is None when it is not square and nonsingular."""

    system: StateSpace
    poles: Roots
    zeros: Roots | None

    @property
    def infinite(self) -> int:
        """The number of its zeros at infinity."""
        return self.system.order - len(self.zeros or ())

    @cached_property
    def _dynamics(self) -> Dynamics:
        return Dynamics(self.system)

    def families(self, wish: Wish) -> tuple[Family, Family]:
        """The subspaces that can hold the next section, and those that can hold the others."""
        late = self._dynamics.of_poles(self.poles.without(wish.poles))
        if wish.zeros is None:
            return self._dynamics.of_poles(wish.poles), late
        return self._dynamics.of_zeros(wish.zeros, len(wish.poles) - len(wish.zeros)), late


class SplitOff(NamedTuple):
    """A section that was split off, and the `rest` after it."""

    wish: Wish
    cut: Cut
    rest: Rest


class Failure(NamedTuple):
    """A wish that could not be met, after the `stages` that were.

    `overlap` is a vector that the two subspaces share. It is None when the zeros do not add up.
    """

    stages: tuple[SplitOff, ...]
    rest: Rest
    wish: Wish
    overlap: Matrix | None = None


def _sublists(modes: Sequence[Roots], least: int, most: int) -> Iterator[list[Roots]]:
    """The different choices of between `least` and `most` roots, early modes first."""
    for i, mode in enumerate(modes):
        if len(mode) <= most and sum(map(len, modes[i:])) >= least and mode not in modes[:i]:
            for others in _sublists(modes[i + 1 :], least - len(mode), most - len(mode)):
                yield [mode, *others]
    if least <= 0:
        yield []


def zero_choices(rest: Rest, wish: Wish, reserved: Roots) -> Iterator[Roots | None]:
    """The finite zeros that a section can have, by their number. Rational and near ones lead."""
    order = len(wish.poles)

    def preference(mode: Roots) -> tuple[bool, bool, float]:
        distance = min(abs(z - pole) for z in mode for pole in wish.poles)
        return not mode.exact, len(mode) < min(order, 2), distance

    if rest.zeros is None:
        yield None
    elif wish.zeros is None:
        free = sorted(single_modes(rest.zeros.without(reserved)), key=preference)
        for modes in _sublists(free, order - rest.infinite, order):
            yield Roots.union(modes, rest.system.variable)
    elif 0 <= order - len(wish.zeros) <= rest.infinite:
        yield wish.zeros


@dataclass
class Search:
    """A depth-first search. It is `exhaustive` until it passes over a possibility."""

    exhaustive: bool = True
    failure: Failure | None = None
    budget: int = _BUDGET

    def _fail(self, failure: Failure) -> None:
        if self.failure is None or len(failure.stages) > len(self.failure.stages):
            self.failure = failure

    def _cut(self, stages: tuple[SplitOff, ...], rest: Rest, wish: Wish) -> Cut | None:
        (firsts, only), (seconds, alone) = (family.members() for family in rest.families(wish))
        exact = firsts[0].basis.exact and seconds[0].basis.exact
        self.exhaustive &= only and alone and exact
        for early, late in product(firsts, seconds):
            if not (overlap := early & late).dim:
                return cut(rest.system, early, late)
        if wish.zeros is None:  # With a wider link, any complement will do.
            return cut(rest.system, Subspace(Subspace.whole(late.ambient).beyond(late)), late)
        self._fail(Failure(stages, rest, wish, overlap.basis[:, 0].rounded(not exact)))
        return None

    def sections(
        self, stages: tuple[SplitOff, ...], rest: Rest, wish: Wish, reserved: Roots
    ) -> Iterator[SplitOff]:
        """The ways to split off the next section without touching the `reserved` zeros."""
        for zeros in zero_choices(rest, wish, reserved):
            if self.budget <= 0:
                self.exhaustive = False
                break
            self.budget -= 1
            if found := self._cut(stages, rest, met := Wish(wish.poles, zeros)):
                left = None if rest.zeros is None else rest.zeros.without(zeros or Roots())
                yield SplitOff(met, found, Rest(found.second, rest.poles.without(wish.poles), left))
        self._fail(Failure(stages, rest, wish))

    def following(
        self, rest: Rest, wishes: Sequence[Wish], stages: tuple[SplitOff, ...] = ()
    ) -> tuple[SplitOff, ...] | None:
        """Meet all the wishes. The last one is for whatever the others leave."""
        wish, *later = wishes
        if not later:
            if wish.zeros is None or len(wish.zeros) == len(rest.zeros or ()):
                return stages
            self._fail(Failure(stages, rest, wish))
            return None
        reserved = Roots.union((w.zeros for w in later if w.zeros), rest.system.variable)
        for stage in self.sections(stages, rest, wish, reserved):
            if (found := self.following(stage.rest, later, (*stages, stage))) is not None:
                return found
        return None

    def finest(self, rest: Rest) -> tuple[SplitOff, ...]:
        """Split off sections of one mode, or else of two, for as long as that succeeds."""
        modes = single_modes(rest.poles)
        tried: list[Roots] = []
        sizes = range(1, min(3, len(modes)))
        for group in (g for size in sizes for g in combinations(modes, size)):
            if (poles := Roots.union(group, rest.system.variable)) in tried:
                continue
            tried.append(poles)
            for stage in self.sections((), rest, Wish(poles, None), Roots()):
                return (stage, *self.finest(stage.rest))
        return ()
