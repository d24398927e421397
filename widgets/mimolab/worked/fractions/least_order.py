"""A description of least order, found by cancelling common divisors (Antsaklis, 1980)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import NamedTuple

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.forms.divisors import Divisor, gcld, gcrd
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import column_fraction
from ..derivation import Check, Result, Step, check, step
from ..forms.steps import derivation_of
from ..phrase import Phrase
from ..polynomial_system import PolynomialSystem
from ..sides import Side, read_side
from ..systems.poles_zeros import poles, zeros
from ..systems.realization import (
    System,
    SystemLike,
    as_transfer_matrix,
    description_step,
    modes_out_of_reach,
    read_system,
    same_modes,
)


class _Cancellation(NamedTuple):
    """The `system` that is left by the `common` divisor on one side; None if it is unimodular."""

    side: Side
    common: Divisor | None
    system: PolynomialSystem


def _cancel(system: PolynomialSystem, side: Side) -> _Cancellation:
    """Remove the unobservable modes on the right, or the uncontrollable ones on the left."""
    if not uncontrollable_modes(side.other.facing(system.first_order.model)):
        return _Cancellation(side, None, system)
    P, Q, R, W = system.matrices.values()
    if not (Q.exact and R.exact):
        raise InputError("common divisors need exact entries, and these are rounded")
    if side.is_left:
        common = gcld(P, Q)
        P, Q = common.quotients
    else:
        common = gcrd(P, R)
        P, R = common.quotients
    return _Cancellation(side, common, PolynomialSystem(P, Q, R, W, variable=system.variable))


def _cancellation_step(side: Side, common: Divisor | None, system: PolynomialSystem) -> Step:
    name = "Q" if side.is_left else "R"
    if common is None:
        why = side.say(f"$P$ and ${name}$ are {{side}} coprime, so no mode is un{{observable}}.")
        return step(f"Look for a {side} divisor", why, system.matrices)
    why = side.say(
        f"$P$ and ${name}$ have the greatest common {{side}} divisor ${{G}}$, which cancels in "
        "$R P^-1 Q$. The roots of its determinant are un{observable} modes: {modes}.",
        G=common.divisor,
        modes=Roots(common.divisor.det(), system.variable),
    )
    return step(f"Cancel the {side} divisor", why, system.matrices, derivation_of(common))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LeastOrder(Result):
    """A description `system` with the transfer matrix of the `source`, and no hidden modes."""

    source: PolynomialSystem
    system: PolynomialSystem
    _given: System
    _cancellations: tuple[_Cancellation, ...]

    @property
    def uncontrollable_modes(self) -> Roots:
        """The modes of the source that no input reaches."""
        return zeros(self.source, "input_decoupling")

    @property
    def unobservable_modes(self) -> Roots:
        """The modes of the source that no output shows."""
        return zeros(self.source, "output_decoupling")

    @property
    def removed(self) -> Roots:
        """The modes that were cancelled. One that is hidden on both sides counts once."""
        return Roots(self.source.P.det() / self.system.P.det(), self.system.variable)

    @property
    def verdict(self) -> Phrase:
        before, after = self.source.order, self.system.order
        if before == after:
            return Phrase("No mode is hidden, so the order {n} is the least possible.", n=after)
        return Phrase(
            "The order falls from {before} to {after}. Uncontrollable modes: {first}. "
            "Unobservable modes: {second}."
            + " A cancelled mode is unstable, and the transfer matrix does not show it."
            * (not self.removed.is_stable),
            before=before,
            after=after,
            first=self.uncontrollable_modes,
            second=self.unobservable_modes,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return self.system.matrices

    def _steps(self) -> Iterator[Step]:
        if isinstance(self._given, Matrix):
            aim = "It is to be written as $R P^-1 Q + W$, with $deg det P$ as low as possible."
            yield step("The transfer matrix as given", aim, {"G": self._given})
            why = self._cancellations[0].side.say(
                "The least common denominators of the {column}s make a diagonal $P$. That gives a "
                "description of order {n}.",
                n=self.source.order,
            )
            yield step("Take out the denominators", why, self.source.matrices)
        else:
            yield description_step(self.source)
        yield from starmap(_cancellation_step, self._cancellations)

    def _checks(self) -> Iterator[Check]:
        G, order = as_transfer_matrix(self._given), self.system.order
        yield check(
            self.system.transfer_matrix() == G == self.source.transfer_matrix(),
            "$R P^-1 Q + W$ has not changed",
        )
        kept, model = poles(G), self.source.first_order.model
        claim = "$deg det P = {n}$, the number of poles of that matrix"
        yield check(order == len(kept), claim, n=order)
        yield check(
            same_modes(model.eigenvalues, kept, self.removed, exact=model.exact)
            and self.uncontrollable_modes == modes_out_of_reach(model)
            and self.unobservable_modes == modes_out_of_reach(model.dual()),
            "The hidden modes are those of a state-space model of the description",
        )


def _over_denominators(G: Matrix, side: Side) -> PolynomialSystem:
    N, D = column_fraction(side.turn(G))
    return side.facing(PolynomialSystem(D, Matrix.identity(D.shape[0]), N, variable=G.variable))


def least_order(X: SystemLike, side: str = "right") -> LeastOrder:
    """A polynomial matrix description without hidden modes, cancelling on the given side first.

    A transfer matrix starts with each column (on the left, each row) over its own denominator.

    >>> result = least_order("y'' - y' - 2y = u' - 2u")
    >>> result.system, result.uncontrollable_modes
    (PolynomialSystem("s + 1", "1", "1", "0"), Roots(2))
    """
    side, given = read_side(side), read_system(X)
    if isinstance(given, Matrix):
        source = _over_denominators(given, side)
    elif isinstance(given, StateSpace):
        source = PolynomialSystem.from_state_space(given)
    else:
        source = given
    first = _cancel(source, side)
    second = _cancel(first.system, side.other)
    return LeastOrder(
        source=source, system=second.system, _given=given, _cancellations=(first, second)
    )
