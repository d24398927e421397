"""Disturbance decoupling, and the poles that friends can move.

After Wonham (1974), Stoyle and Vardulakis (1981), and Aling and Schumacher (1984), Section 4.

A friend of V makes A + BF block triangular along R ⊂ V, where R is what the inputs reach without
leaving V or showing in the output. The poles on R are free, those on V/R are the same for every
friend, and those beyond V are free as far as the inputs reach them.

A disturbance can be hidden exactly when it enters inside V*. Modulo R*, all friends of V* move it
alike, so the subspace that it sweeps out there, and the zeros on that, are the same for every
solution. That subspace is rational even when the stable part of V* is not, so the verdict on
stability is exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice
from random import Random
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.roots import Roots, single_modes
from ..algebra.subspace import Subspace
from ..systems.geometry import (
    CORANGE,
    INFINITE,
    KERNEL,
    Geometry,
    Parts,
    driven_outputs,
    friend_of,
    inputs_within,
    reachable_from,
    silent_inputs,
    spectrum_on,
    states_of,
    with_friends,
)
from ..systems.state_space import StateSpace
from ..systems.structure import coefficients_in
from .placement import Layer
from .pole_choice import factors_by_degree

_MOST_CHOICES = 200


class Confinement:
    """The two placement problems that are left once the feedback must be a friend of `V`."""

    def __init__(self, system: StateSpace, V: Subspace) -> None:
        self.system, self.V, self.friend = system, V, friend_of(system, V)
        self.loop = system.with_feedback(self.friend)
        self.silent = inputs_within(system, V).basis
        self.R = reachable_from(self.loop.A, system.B @ self.silent)

    @cached_property
    def Z(self) -> Matrix:
        """A + BF on V/R, which is the same for every friend."""
        return self.V.induced(self.loop.A, self.R)

    @cached_property
    def inside(self) -> Layer:
        """The motion on R, driven by the silent inputs."""
        return Layer.within(self.loop, self.R.basis, self.silent)

    @cached_property
    def outside(self) -> Layer:
        """The motion of the equations of V, which say how far the state is from it."""
        return Layer.beyond(self.loop, self.V.equations)

    @cached_property
    def zeros(self) -> Roots:
        """The eigenvalues of Z."""
        return Roots(self.Z.charpoly(), self.system.variable)

    @cached_property
    def fixed_poles(self) -> Roots:
        """The poles that all friends have in common."""
        unreached = self.outside.plant.fixed_poles
        return Roots(self.zeros.polynomial * unreached.polynomial, self.system.variable)

    @property
    def movable(self) -> int:
        """How many poles are free."""
        return self.R.dim + self.outside.plant.movable


def confine(geometry: Geometry, E: Matrix) -> Confinement | None:
    """R* and all that the disturbance reaches under a friend of V*; None if it enters outside."""
    if not geometry.V >= E:
        return None
    system = geometry.system
    return Confinement(system, geometry.R + reachable_from(system.A + system.B @ geometry.F, E))


class Hiding(NamedTuple):
    """The friend of `within.V` is changed by `inner_gain` on R, and by `outer_gain` beyond V."""

    within: Confinement
    inner: Roots
    outer: Roots
    inner_gain: Matrix
    outer_gain: Matrix

    @property
    def F(self) -> Matrix:
        """The feedback that hides the disturbance and has the poles."""
        return self.within.friend + self.inner_gain + self.outer_gain


def hide(within: Confinement, E: Matrix, poles: Roots) -> Hiding | None:
    """A feedback that hides E and has these free poles; None if they cannot be shared out."""
    if (inner := _some_of(poles, within.R.dim)) is not None:
        return _placed(within, inner, poles.without(inner))
    for narrower, rest in _hyperplanes(within, E, poles):
        if (inner := _some_of(rest, narrower.R.dim)) is not None:
            return _placed(narrower, inner, rest.without(inner))
    return None


def _placed(within: Confinement, inner: Roots, outer: Roots) -> Hiding:
    gains = (
        layer.gain_for(poles.polynomial.num).rounded(not poles.exact)
        for layer, poles in ((within.inside, inner), (within.outside, outer))
    )
    return Hiding(within, inner, outer, *gains)


def _some_of(poles: Roots, count: int) -> Roots | None:
    """So many poles, with conjugates together. Their polynomial is rational if it can be."""
    if poles.exact and count in (rational := factors_by_degree(poles.poly)):
        return Roots(rational[count], poles.variable)
    modes = single_modes(poles)
    pairs = [mode for mode in modes if len(mode) == 2][: count // 2]
    reals = [mode for mode in modes if len(mode) == 1]
    chosen = Roots.union([*pairs, *reals[: count - 2 * len(pairs)]], poles.variable)
    return chosen if len(chosen) == count else None


def _hyperplanes(
    within: Confinement, E: Matrix, poles: Roots
) -> Iterator[tuple[Confinement, Roots]]:
    """Subspaces of V, one dimension smaller, that hold E; each with the poles that it leaves free.

    They serve when R has odd dimension and all the poles are pairs. A hyperplane of V has a friend
    if a silent input crosses it. The new zeros that it may have must be among the poles, and it has
    the zeros of q when it holds the states that the silent inputs reach at the roots of q.
    """
    if (general := _hyperplane(within, Subspace(E))) is None:
        return
    # A general hyperplane has as few zeros as any, so only their values remain to be chosen.
    choices = combinations(single_modes(poles), (within.R.dim - 1 - general.R.dim) // 2)
    unions = (Roots.union(choice, poles.variable) for choice in islice(choices, _MOST_CHOICES))
    for zeros in sorted(dict.fromkeys(unions), key=lambda roots: not roots.exact):
        narrower = _hyperplane(within, _reached_at(within, zeros) + E) if zeros else general
        if narrower and narrower.R.dim + len(zeros) == within.R.dim - 1:
            yield narrower, poles.without(zeros)


def _reached_at(within: Confinement, roots: Roots) -> Subspace:
    """The states of R that the silent inputs reach at some points: the span of S modulo q."""
    S, q = within.inside.plant.S, roots.polynomial
    remainders = [[p % q.num for p in row] for row in S.nums]
    reduced = Matrix.of_polynomials(remainders, S.shape[1], S.letter, exact=S.exact and q.exact)
    return Subspace(within.R.basis @ coefficients_in(reduced, [len(roots)] * S.shape[1]))


def _hyperplane(within: Confinement, held: Subspace) -> Confinement | None:
    """Of a few hyperplanes of V that hold a subspace and have a friend, one with fewest zeros."""
    system, W, dice = within.system, held.equations, Random(0)
    count = W.shape[0]
    crossing = [W[i] for i in range(count) if not (W[i] @ system.B @ within.silent).is_zero]
    if not crossing:
        return None
    mixtures = (
        Matrix.of_numbers(1, count, (dice.randint(1, most) for _ in range(count))) @ W
        for most in (3, 9, 999)
    )
    rows = (w for w in (crossing[0], *mixtures) if not (w @ system.B @ within.silent).is_zero)
    options = (Confinement(system, within.V & Subspace.kernel(w)) for w in rows)
    return max(options, key=lambda option: option.R.dim)


# Propositions 2 and 3 and Theorem 3 of Aling and Schumacher.

UNOBSERVABLE, UNREACHABLE = 6, 4
"""The parts X₇ and X₅, whose hidden modes a friend can move."""


def movable_groups(injection: bool, keep_hidden: bool) -> tuple[tuple[int, ...], ...]:
    """The parts whose poles are placed together: within V*, beyond it, and by the injection."""
    inner = (KERNEL,) if keep_hidden else (UNOBSERVABLE, KERNEL)
    if not injection:
        return inner, (CORANGE, INFINITE)
    return inner, (INFINITE,), (CORANGE,) if keep_hidden else (UNREACHABLE, CORANGE)


def unmoved_poles(parts: Parts, groups: Sequence[Sequence[int]]) -> Roots:
    """The poles on the other parts."""
    staying = (k for k in range(9) if not any(k in group for group in groups))
    return spectrum_on(parts.closed_loop_system, states_of(parts.dimensions, staying))


def move_poles(
    geometry: Geometry, parts: Parts, groups: Sequence[Sequence[int]], poles: Sequence[Roots]
) -> list[tuple[Matrix, Matrix]]:
    """The friends F and G at the start, and after each group has been given its poles.

    In the nine-fold basis the loop is block triangular. A change that reads one group of parts,
    through channels that do not disturb the triangle, alters just that group's diagonal block.
    """
    T, (n, m), injection = parts.basis, parts.system.B.shape, len(groups) > 2
    F, G = parts.F, parts.G * int(injection)
    loop, stages = with_friends(parts.system, F @ T, T.solve(G)), [(F, G)]
    channels = (silent_inputs(geometry), Subspace.whole(m), driven_outputs(geometry).perp)
    for k, (group, roots) in enumerate(zip(groups, poles, strict=True)):
        rows = Matrix.identity(n)[states_of(parts.dimensions, group)]
        if roots and k < 2:
            F += T.solve_left(Layer.of(loop, rows.T, rows, channels[k].basis).gain_for(roots.poly))
        elif roots:
            G += T @ Layer.of(loop.dual(), rows.T, rows, channels[k].basis).gain_for(roots.poly).T
        stages.append((F, G))
    return stages
