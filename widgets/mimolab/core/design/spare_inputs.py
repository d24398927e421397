"""Decoupling with more inputs than rank, after Section V of Hautus and Heymann (1983).

If rows of several blocks cancel at a point, they still do in the closed loop, unless each of them
vanishes there. A round spends inputs on that: it leaves them unused, or ties them to hidden states
that a spare input drives. The first kind of round has no choices. Among those of the second kind
there is only a search, since no general test is known.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from ..algebra.errors import InputError
from ..algebra.jordan import orbit
from ..algebra.matrix import Matrix
from ..algebra.polynomial import ONE, gcd
from ..algebra.rational import RationalFunction, variable
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..forms.reduced import column_degrees, column_reduce, leading_coefficients
from ..systems.row_spaces import Relation, block_shares, relation_at, spans
from ..systems.state_space import StateSpace
from .decoupling import Gains, Structure, inverting_gains
from .placement import Layer, Plant
from .pole_choice import default_poles, factors_by_degree

_EFFORT = 3000  # Divided by the square of the order, this is how many rounds a search may try.


class Round(NamedTuple):
    """The blocks' `shares` cancelled at a `point` (None is infinity), so `rows`·u is tied down.

    It is zero, or else it follows a spare input through so many `integrators`.
    """

    shares: Matrix
    point: Roots | None
    rows: Matrix
    integrators: int


class Restriction(NamedTuple):
    """The feedback u = Fx + Kw that a `last` round makes of the `previous` restriction.

    `transfer` leads from w to y, and `plant` is its structure, or None if it has lost rank.
    """

    F: Matrix
    K: Matrix
    transfer: Matrix
    plant: Structure | None
    last: Round | None = None
    previous: Restriction | None = None

    def rounds(self) -> list[tuple[Round, Restriction]]:
        """Each round that led here, with what it left."""
        if self.previous is None or self.last is None:
            return []
        return [*self.previous.rounds(), (self.last, self)]

    def then(self, last: Round, H: Matrix) -> Restriction:
        """Impose `last.rows`·w + Hx = 0 as well."""
        assert self.plant is not None
        F, K = -last.rows.solve(H), last.rows.kernel()
        system = self.plant.system.with_feedback(F, K)
        transfer, plant = system.transfer_matrix(), None
        if transfer.rank() == sum(self.plant.ranks):
            plant = Structure(system, transfer, self.plant.blocks)
        return Restriction(self.F + self.K @ F, self.K @ K, transfer, plant, last, self)


def _cancellation(plant: Structure, region: Region | None) -> Matrix | Relation | None:
    """Weights under which rows cancel at infinity, or else a relation outside the region."""
    if plant.dependence is not None or region is None:
        return plant.dependence
    unstable = plant.shared_zeros.outside(region)
    return relation_at(plant.V, unstable) if unstable else None


def _given_up(now: Restriction, plant: Structure, found: Matrix | Relation) -> Restriction:
    """Theorem 5.2: leave unused the inputs that the cancelling rows feel at the point."""
    if isinstance(found, Relation):
        shares = block_shares(found.weights, [c.basis for c in plant.channels])
        values = [[p % found.factor for p in shares[i].nums[0]] for i in range(shares.shape[0])]
        rows = [[p[k] for p in row] for row in values for k in range(found.factor.degree())]
        last = Round(shares, found.point, Matrix(rows), 0)
    else:
        shares = block_shares(found, [c.leading for c in plant.channels])
        last = Round(shares, None, shares, 0)
    return now.then(last, Matrix.zeros(last.rows.shape[0], plant.system.order))


def _hidden_integrals(plant: Structure, region: Region) -> Iterator[tuple[int, Matrix]]:
    """Rows h for which hx is a spare input, integrated so many times, while y stays at rest."""
    system, M = plant.system, plant.interactor @ plant.basis
    loop = system.with_feedback(inverting_gains(plant.fraction, M).F)
    hidden = Plant(loop.with_feedback(0 * loop.B.T, M.coefficient(0).kernel()))
    for j, index in enumerate(hidden.indices):
        # What is left of the chain becomes stable zeros, so the whole of it is tried first.
        for length in [index, *range(1, index)] if index else ():
            zeros = Roots(default_poles(system, index - length, Roots(), region), system.variable)
            h = hidden.readout(Matrix.identity(len(hidden.indices))[j] * zeros.polynomial)
            yield length, h - _early_part(h, hidden.unreached, loop, length)


def _early_part(h: Matrix, W: Matrix, loop: StateSpace, length: int) -> Matrix:
    """A combination of the rows W that feels the other inputs as early as h does, if one exists."""
    early = orbit(loop.A, loop.B, length - 1)
    try:
        return (W @ early).solve_left(h @ early) @ W
    except InputError:
        return 0 * h


def _relative_degree(plant: Plant, row: Matrix) -> int:
    """How fast a polynomial row times D⁻¹ falls off."""
    pairs = zip(plant.indices, row.nums[0], strict=True)
    return min(index - p.degree() for index, p in pairs if p)


def _delayed(
    now: Restriction, plant: Structure, found: Matrix | Relation, region: Region
) -> Iterator[Restriction]:
    """Example 5.4: make one of the cancelling rows follow a hidden integral of a spare input.

    That row then falls off faster. At a finite point, a filter gives it the zero as its own.
    """
    system, s = plant.system, variable(plant.system.variable)
    if isinstance(found, Relation):
        weights, point, factor = found
    else:
        raising = Matrix.diagonal(*(s**k for c in plant.channels for k in c.orders))
        weights, point, factor = found @ raising, None, ONE
    shares = block_shares(weights, [c.V for c in plant.channels])
    row = shares[next(i for i, share in enumerate(shares.nums) if any(share))]
    row /= RationalFunction(gcd(row.nums[0]), letter=s.letter)
    if (order := _relative_degree(plant.fraction, row)) < 0:
        return
    for length, h in _hidden_integrals(plant, region):
        integral = h @ plant.fraction.S * RationalFunction(factor, letter=s.letter)
        if _relative_degree(plant.fraction, integral) < 0:
            continue
        avoid = Roots(gcd(integral.nums[0]), system.variable)
        lags = Roots(default_poles(system, order, avoid, region), system.variable)
        tie = plant.fraction.with_numerator(row * lags.polynomial - integral)
        if not tie.D.is_zero:
            yield now.then(Round(shares, point, tie.D, length), tie.C)


class Shortage(NamedTuple):
    """Every decoupling feedback has `needed` so many of `what`, and the plant `has` fewer."""

    what: str
    needed: int
    has: int


def shortage(plant: Structure, any_model: bool = False) -> Shortage | None:
    """A proof by counting that spare inputs cannot remove a dependence at infinity.

    A decoupled loop T makes ξT proper. So each block falls off at least as fast as its columns of
    ξ grow, which takes states, and ξT(∞) has at most the rank of their leading coefficients. Spare
    inputs must make up the rest of the rank of G.
    """
    xi = plant.interactor
    columns = Matrix.hstack(*(column_reduce(xi[:, at]).form for at in spans(plant.ranks)))
    lost = sum(plant.ranks) - leading_coefficients(columns, "column").rank()
    if lost > (spare := plant.spare_inputs(any_model)):
        return Shortage("spare input", lost, spare)
    needed = int(sum(column_degrees(columns))) + len(plant.shared_zeros)
    if needed > plant.fraction.movable and not any_model:
        return Shortage("controllable state", needed, plant.fraction.movable)
    return None


def _give_up_inputs(now: Restriction, region: Region | None) -> Restriction:
    """The widest constant K that leaves no cancellation, if there is any: no round has a choice."""
    while now.plant and (found := _cancellation(now.plant, region)) is not None:
        now = _given_up(now, now.plant, found)
    return now


def _search(now: Restriction, region: Region, stably: bool) -> Iterator[Restriction | None]:
    """Try both kinds of round, depth first. Each try gives a solution or None."""
    if (plant := now.plant) is None:
        yield None
    elif (found := _cancellation(plant, region if stably else None)) is None:
        yield now
    else:
        yield None
        if plant.spare_inputs() and (plant.dependence is None or not shortage(plant)):
            unused = _given_up(now, plant, found)
            for after in chain(_delayed(now, plant, found, region), [unused]):
                yield from _search(after, region, stably)


class Plan:
    """Whether feedback decouples a `plant`, and the `restriction` that leaves a `working` one.

    With `any_model`, a refusal must hold for every realisation of the transfer matrix.
    """

    def __init__(self, plant: Structure, region: Region, any_model: bool) -> None:
        self.plant, self.region, self.any_model = plant, region, any_model
        B = plant.system.B
        self.restriction = Restriction(0 * B.T, Matrix.identity(B.shape[1]), plant.transfer, plant)
        self.has_spare = plant.rationally_independent and plant.spare_inputs(any_model) > 0
        self.shortage = None
        if self.has_spare and plant.dependence is not None:
            self.shortage = shortage(plant, any_model)
        if self.has_spare and not self.shortage:
            self.restriction = self._restrict(self.restriction)
        self.working = self.restriction.plant or plant
        self.solvable = self._decided(self.working.dependence is None)

    def _restrict(self, whole: Restriction) -> Restriction:
        """A stable loop comes first, and then one that does without integrators."""
        tries = max(_EFFORT // max(self.plant.system.order, 1) ** 2, 4)
        for stably in (True, False):
            narrowed = _give_up_inputs(whole, self.region if stably else None)
            searched = islice(_search(whole, self.region, stably), tries)
            if found := narrowed if narrowed.plant else next(filter(None, searched), None):
                return found
        return narrowed

    def _decided(self, found: bool) -> bool | None:
        return None if not found and self.has_spare and not self.shortage else found

    @cached_property
    def fixed_poles(self) -> Roots:
        """The closed-loop poles that the design cannot choose."""
        fixed = self.working.shared_zeros.poly * self.plant.fraction.fixed_poles.poly
        return Roots(fixed, self.plant.system.variable)

    @cached_property
    def stably_solvable(self) -> bool | None:
        """Whether some decoupling feedback makes the loop internally stable."""
        if self.plant.fraction.fixed_poles.outside(self.region):
            return False
        return self.solvable and self._decided(not self.fixed_poles.outside(self.region))

    def widen(self, gains: Gains, spare: Roots) -> tuple[Matrix, Matrix]:
        """F and G for all the inputs, from those of the working plant, with the `spare` poles."""
        K = self.restriction.K
        F = self.restriction.F + K @ gains.F
        if spare:
            idle = K @ self.working.leading.kernel()
            F += _spare_gain(self.plant.system.with_feedback(F), K, idle, spare)
        return F, K @ gains.G


def _spare_gain(loop: StateSpace, K: Matrix, idle: Matrix, poles: Roots) -> Matrix:
    """More feedback for a decoupled loop, which places the hidden modes and changes no response.

    The inputs `idle` move no output, so they may feed back any state. And all inputs may feed back
    the states that K does not reach, since v leaves those at rest.
    """
    unseen = Plant(StateSpace(loop.A, loop.B @ idle, variable=loop.variable))
    if (first := factors_by_degree(poles.poly).get(unseen.movable)) is None:
        raise InputError(
            f"they fall into groups of {unseen.movable} and {len(poles) - unseen.movable}, and a "
            "complex pair cannot be split between the groups",
            name="Spare poles",
        )
    F, W = idle @ unseen.gain_for(first), Plant(StateSpace(loop.A, loop.B @ K)).unreached
    return F if W.is_zero else F + Layer.beyond(loop, W).gain_for(poles.poly // first)
