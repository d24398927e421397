"""The invariant polynomials that state feedback can give: Rosenbrock's theorem (1970)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise, zip_longest
from typing import Any

from ...core.algebra.errors import InputError, counted, quoted
from ...core.algebra.notation import is_sequence
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.design.placement import Plant, Reshaping, reshape, shortfall
from ...core.forms.reduced import column_degrees
from ...core.forms.smith import smith_diagonal
from ...interchange.poles import read_poles
from ...interchange.requirements import polynomial_matrix
from ...interchange.scalars import read_scalar
from ..derivation import Check, Step, check, step
from ..phrase import Phrase, listed
from ..sides import read_side
from ..systems.realization import SystemLike, as_system
from .state_feedback import FractionFeedback


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InvariantAssignment(FractionFeedback):
    """A feedback that gives the controllable part these invariant `polynomials`, largest first."""

    polynomials: tuple[RationalFunction, ...]
    _reshaping: Reshaping | None = None

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degrees of the polynomials."""
        return tuple(p.num.degree() for p in self.polynomials)

    @property
    def shortfall(self) -> int | None:
        """The first k at which Rosenbrock's inequality fails; None when all of them hold."""
        return shortfall(self.degrees, self.indices)

    def _achievement(self) -> Phrase:
        return self._side.say(
            "The degrees {degrees} pass Rosenbrock's test against the {Kronecker} indices "
            "{indices}, and $F$ attains these invariant polynomials.",
            degrees=listed(self.degrees),
            indices=listed(sorted(self.indices, reverse=True)),
        )

    def _refusal(self) -> Phrase:
        degrees, indices = self.degrees, sorted(self.indices, reverse=True)
        if sum(degrees) != sum(indices):
            return self._side.say(
                "The degrees add up to {total}, but the {controllable} part has {states}.",
                total=sum(degrees),
                states=counted(sum(indices), "state"),
            )
        k = self.shortfall
        return self._side.say(
            "No {feedback} gives these invariant polynomials. "
            + (
                "The highest degree is {have}, but the largest {Kronecker} index is {need}. "
                if k == 1
                else "The {k} highest degrees add up to {have}, but the {k} largest {Kronecker} "
                "indices add up to {need}. "
            )
            + "Feedback can join chains of integrators, and cannot cut one.",
            k=k,
            have=sum(degrees[:k]),
            need=sum(indices[:k]),
        )

    def _approach(self) -> Iterator[Step]:
        pairs = [*zip_longest(self.degrees, sorted(self.indices, reverse=True), fillvalue=0)]
        state = {"invariant polynomials": self.polynomials}
        yield step(
            "Apply Rosenbrock's test",
            "Largest first, the running totals of the degrees are {have}, and those of the indices "
            "are {need}. The first must never fall behind, and the two must end level.",
            state,
            have=listed([*accumulate(d for d, _ in pairs)]),
            need=listed([*accumulate(k for _, k in pairs)]),
        )
        if self._reshaping is None:
            return
        side, (D, factor, moves) = self._side, self._reshaping
        why = "It has the right invariant polynomials, and its {column} degrees are {degrees}."
        yield side.step("Put them on a diagonal", why, {"Δ": D}, degrees=listed(column_degrees(D)))
        for giver, taker, D in moves:
            yield side.step(
                "Move a degree from {column} {i} to {column} {j}",
                "Add ${factor}$ times {row} {j} to {row} {i}, cancel the highest term of "
                "{column} {i} with {column} {j}, and rescale. These moves are unimodular, so the "
                "invariant polynomials stay, and the degrees are now {degrees}.",
                {"Δ": D},
                i=giver + 1,
                j=taker + 1,
                factor=factor,
                degrees=listed(column_degrees(D)),
            )

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        degrees, indices = self.degrees, sorted(self.indices, reverse=True)
        counts = range(1, len(indices) + 1)
        first = next((k for k in counts if sum(degrees[:k]) < sum(indices[:k])), None)
        yield check(
            degrees == tuple(p.degree for p in self.polynomials) and self.shortfall == first,
            "Inequality {k} of Rosenbrock's test is the first to fail"
            if first
            else "No inequality of Rosenbrock's test fails",
            k=first,
        )
        if self.denominator is not None:
            found = smith_diagonal(self.denominator)
            yield self._side.check(
                tuple(p for p in reversed(found) if p.degree) == self.polynomials,
                "The {controllable} part of $A + {BF}$ has the invariant polynomials asked for",
            )

    def _grounds(self) -> Check:
        fails = self.shortfall or sum(self.degrees) != sum(self.indices)
        return check(fails, "The degrees fall behind the indices, or do not end level with them")


def _read(source: Any, variable: str) -> tuple[RationalFunction, ...]:
    name = "polynomials"
    if not is_sequence(source):
        table = polynomial_matrix(source, "invariant polynomials have no denominator", name)
        source = [p for row in table.tolist() for p in row if p or 1 in table.shape]
    found = []
    for item in source:
        if not (is_sequence(item) or isinstance(item, Roots)):
            item = read_scalar(item)
        if roots := read_poles(item, variable, name):
            found.append(roots.polynomial)
    found.sort(key=lambda p: -p.degree)
    for larger, smaller in pairwise(found):
        if larger.num % smaller.num:
            fault = f"{quoted(smaller)} does not divide {quoted(larger)}"
            raise InputError(f"each must divide the next, but {fault}", name=name)
    return tuple(found)


def assign_invariant_polynomials(
    X: SystemLike, polynomials: Any, side: str = "right"
) -> InvariantAssignment:
    """Find u = Fx + v that gives the controllable part of A + BF these invariant polynomials.

    They fix the Jordan form. It can be done exactly when their degrees add up to the same as the
    Kronecker indices, and for every k the k highest add up to at least the k largest indices.
    Give a list in any order, or a Smith form. `side` is as for `place_poles`.

    >>> plant = "1/s^3, 0; 0, 1/s"
    >>> assign_invariant_polynomials(plant, ["(s+1)^4"]).solvable
    True
    >>> assign_invariant_polynomials(plant, ["(s+1)^2", "(s+1)^2"]).shortfall
    1
    """
    side = read_side(side)
    plant = Plant(side.facing(as_system(X)))
    wanted = _read(polynomials, plant.variable)
    degrees = [p.num.degree() for p in wanted]
    if sum(degrees) != plant.movable or shortfall(degrees, plant.indices):
        return InvariantAssignment._of(plant, side, solvable=False, polynomials=wanted)
    shaped = reshape(wanted, plant)
    target = plant.leading @ shaped.matrix
    return InvariantAssignment._reaching(plant, side, target, polynomials=wanted, _reshaping=shaped)
