"""What the designs that feed back the outputs share: they act on the plant's minimal part."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.design.compensators import MinimalPlant
from ...core.design.output_gain import OutputGain
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Step
from ..designs import Design
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side


def side_of(plant: MinimalPlant) -> Side:
    """The side of a plant's fraction."""
    return LEFT if plant.left else RIGHT


def forces_zero(rows: Matrix, weights: Matrix) -> bool:
    """Whether x·rows = 0 leaves no x for which every entry of x·weights is nonzero."""
    rank = rows.rank()
    return any(Matrix.hstack(rows, weights[:, j]).rank() == rank for j in range(weights.shape[1]))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OutputLoop(Design):
    """A loop from the outputs to the inputs. Its `fixed_poles` are the model's hidden modes.

    `plant` is the minimal part of the system, with the fraction that the design works on.
    """

    plant: MinimalPlant

    @classmethod
    def _of(cls, plant: MinimalPlant, **fields: Any) -> Self:
        return cls(plant=plant, system=plant.given, fixed_poles=plant.hidden, **fields)

    @property
    def _side(self) -> Side:
        return side_of(self.plant)

    def _why_fixed(self) -> Phrase:
        return Phrase("the loop does not both reach and see them")

    def _start(self) -> Step:
        plant = self.plant
        why = "It is the {side} coprime fraction $⟨N·D^-1⟩$, with {poles}."
        if plant.hidden:
            why += " The loop cannot move the model's hidden modes: {hidden}."
        state, poles = {"N": plant.N, "D": plant.D}, counted(plant.movable, "pole")
        return self._side.step("The plant", why, state, poles=poles, hidden=plant.hidden)

    def _fraction_checks(self) -> Iterator[Check]:
        """That the fraction on which the equations rest is the given plant."""
        plant, side, system = self.plant, self._side, self.system
        transfer = side.turn(system.transfer_matrix())
        yield side.equal(transfer @ plant.D, plant.N, "The plant is $P = ⟨N·D^-1⟩$")
        yield side.equal(
            plant.D.det() * self.fixed_poles.polynomial / plant.leading.det(),
            system.eigenvalues.polynomial,
            "Its modes are the roots of $det D$ and the fixed poles",
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ReturnLoop(OutputLoop):
    """The loop u = -Cy + v, for one gain C. It is checked by its return difference I + CP."""

    def _own_modes(self) -> Roots:
        """The finite poles of C."""
        return Roots(variable=self.system.variable)

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        """T(I + CP) = P, which is T(D + CN) = N, with the denominators cleared."""
        if self.closed_loop is None:
            return False
        T, C = map(self._side.turn, (self.closed_loop, *self._gains()))
        D, N = self.plant.D, self.plant.N
        cleared = T.numerator @ (D * C.denominator + C.numerator @ N)
        return cleared == N * (T.denominator * C.denominator)

    def _modes(self, loop: StateSpace | None) -> Roots:
        """The roots of det(I + CP), times the open-loop pole polynomials."""
        (C,), system = self._gains(), self.system
        difference = (Matrix.identity(C.shape[0]) + C @ system.transfer_matrix()).det()
        opened = system.eigenvalues.polynomial * self._own_modes().polynomial
        return Roots(difference * opened, system.variable)


def gain_steps(found: OutputGain, variable: str, side: Side = RIGHT) -> Iterator[Step]:
    """The steps to a constant gain. On the left it is the gain of the dual system."""
    if not found.stages:
        why = (
            "Linear equations found no $H$. But each coefficient of the closed-loop polynomial is "
            "a polynomial in the entries of $H$, so Newton's method can solve for them all at "
            "once. Entries that are free get simple values."
        )
        why += "" if found.H.exact else " The others came out irrational, so $H$ is rounded."
        yield side.step("Solve by Newton's method", why, {"H": found.H})
        return

    def told(left: bool, move: str, why: str, state: dict[str, Matrix], **values: Any) -> Step:
        turned = {name: M.T if left else M for name, M in state.items()}
        return (side.other if left else side).step(move, why, turned, None, **values)

    if not found.stir.is_zero:
        why = "A first loop, chosen freely, separates modes that one {input} cannot move together."
        yield told(found.left, "Stir the poles", why, {"H": found.stir})
    for left, kept, factor, gain, H in found.stages:
        why = (
            "For a gain of rank one, $⟨g·h⟩$ with $g$ fixed, the closed-loop polynomial is linear "
            "in $h$. Asking that ${factor}$ divide it gives {equations}."
        )
        why += " This $g$ cannot move the roots of ${kept}$, so they stay." * (kept.degree() > 0)
        move, state = "Place " + counted(factor.degree(), "pole"), {"⟨g·h⟩": gain, "H": H}
        equations = counted(factor.degree(), "linear equation")
        yield told(
            left, move, why, state, factor=factor, kept=kept, s=variable, equations=equations
        )
