"""What the decompositions of a transfer matrix have in common."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import Displayable
from ...core.algebra.roots import Roots
from ...core.design.placement import Plant
from ...core.systems.realization import Trimmed
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import coefficients_in
from ..derivation import Check, Step, step
from ..identities import Identity, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import Side
from ..systems.poles_zeros import zeros
from ..systems.realization import matrices, realization_steps


@dataclass(frozen=True, repr=False, eq=False)
class Subsystem(Displayable):
    """A minimal `system` with its `poles`, and its fraction: N·D⁻¹, or D⁻¹·N on the left."""

    system: StateSpace
    poles: Roots
    N: Matrix
    D: Matrix
    side: Side
    chosen_zeros: Roots | None = None

    @staticmethod
    def of(working: StateSpace, poles: Roots, side: Side, zeros: Roots | None = None) -> Subsystem:
        """A part in controller form (observer form on the left), from a minimal working model."""
        plant = Plant(working)
        T = coefficients_in(plant.S, plant.indices)
        system = side.facing(working.in_basis(T))
        return Subsystem(system, poles, side.turn(plant.N), side.turn(plant.D), side, zeros)

    @cached_property
    def zeros(self) -> Roots:
        """Its finite zeros."""
        return zeros(self.system) if self.chosen_zeros is None else self.chosen_zeros

    def transfer_matrix(self) -> Matrix:
        """The fraction, multiplied out."""
        return self._value(None)

    def _value(self, point: Fraction | None) -> Matrix:
        return self.side.times(at(self.N, point), at(self.D, point).inv())

    def _fraction_step(self, i: int, move: str, why: str) -> Step:
        """The step that writes it down as number `i`."""
        reason = self.side.say(why, i=i, poles=self.poles)
        return step(move, reason, {f"N_{i}": self.N, f"D_{i}": self.D}, i=i)

    @property
    def phrase(self) -> Phrase:
        """The fraction as a formula."""
        return self.side.say("$⟨{N}·{D}^-1⟩$", N=self.N, D=self.D)

    def __repr__(self) -> str:
        return str(self.phrase)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TransferForm(Identity):
    """Another way to build the transfer matrix of a minimal model, the `source`."""

    source: StateSpace
    side: Side
    _minimal: Trimmed

    def _value(self, point: Fraction | None) -> Matrix:
        """The transfer matrix put together from the pieces, or its value at a point."""
        raise NotImplementedError

    def rebuilt(self) -> Matrix:
        """The transfer matrix, put together again from the pieces."""
        return self._value(None)

    def _points(self) -> Sequence[Fraction | None]:
        return sample_points(self._minimal.system, all(M.exact for M in self._values()))

    def _sides(self) -> tuple[Matrix, Matrix]:
        points = self._points()
        return Matrix.vstack(*map(self._value, points)), values_at(self.source, points)

    def _model_check(self, model: StateSpace, claim: str) -> Check:
        points = self._points()
        same = check_equal(values_at(model, points), values_at(self.source, points), claim)
        return provided(same, model.order == self._minimal.system.order)

    def _start(self) -> Step:
        hidden = self._minimal.first.order - self.source.order
        details = realization_steps(self._minimal) if hidden else None
        return step(
            "The plant",
            "A minimal model has {states}. Poles: {poles}."
            + (" The transfer matrix does not show the other {hidden}." if hidden else ""),
            matrices(self.source),
            details,
            states=counted(self.source.order, "state"),
            poles=self.source.eigenvalues,
            hidden=counted(hidden, "state"),
        )


def sample_points(system: StateSpace, exact: bool) -> Sequence[Fraction | None]:
    """Where to compare with a system's transfer matrix. None stands for everywhere.

    Rounded fractions do not cancel reliably, so they are compared at a point of the size of the
    slowest, the middle and the fastest pole.
    """
    if exact:
        return [None]
    sizes = [abs(pole) for pole in system.eigenvalues if pole] or [1.0]
    return [Fraction(float(size) * math.e / 2) for size in np.quantile(sizes, [0, 0.5, 1])]


def at(M: Matrix, point: Fraction | None) -> Matrix:
    """A matrix at a point; for None, as it is."""
    return M if point is None else M(point)


def value_at(system: StateSpace, point: Fraction | None) -> Matrix:
    """The same for the transfer matrix of a system."""
    if point is None:
        return system.transfer_matrix()
    shifted = Matrix.identity(system.order) * point - system.A
    return system.C @ shifted.solve(system.B) + system.D


def values_at(system: StateSpace, points: Sequence[Fraction | None]) -> Matrix:
    """Those at several points, on top of each other."""
    return Matrix.vstack(*(value_at(system, point) for point in points))


def plant_step(system: StateSpace) -> Step:
    """The start of a derivation about all the modes of a model."""
    states = counted(system.order, "state")
    why = "It has {states}. Modes: {modes}."
    return step("The plant", why, matrices(system), states=states, modes=system.eigenvalues)


def rounding_note(exact: bool) -> list[Phrase]:
    """The sentence that a verdict ends with when the numbers are not exact."""
    note = "Irrational roots had to be parted, so the numbers are rounded."
    return [] if exact else [Phrase(note)]
