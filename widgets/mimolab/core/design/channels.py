"""The structure that decides decoupling by state feedback, after Hautus and Heymann (1983).

Write (sI - A)⁻¹B = S Q⁻¹, so that the plant is N Q⁻¹ with N = CS + DQ. The feedback u = Fx + Gv
leaves N alone and turns Q into G⁻¹(Q - FS). Split each channel's rows of N as U V, where V has
no left divisor: U holds the zeros that belong to the channel. If the leading coefficients of
V Q⁻¹ are independent, Q can be turned into Δ V for any Δ of the right degrees. The closed loop is
then U Δ⁻¹, and the roots of det V are the poles that cannot be chosen.

Only `channel` knows that a channel is a single row. Everything else handles its U and V as
matrices, so blocks of outputs need a wider `channel` and no second algorithm.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..algebra.matrix import Matrix
from ..algebra.polynomial import gcd
from ..algebra.roots import Roots
from ..forms.reduced import leading_coefficients, row_degrees
from ..systems.realization import uncontrollable_modes
from ..systems.selection import state_fraction
from ..systems.state_space import StateSpace


@dataclass(frozen=True)
class Channel:
    """The rows N = U V of one channel. Row j of V Q⁻¹ tends to leading[j]/s^orders[j]."""

    U: Matrix
    V: Matrix
    orders: tuple[int, ...]
    leading: Matrix
    zeros: Roots

    @property
    def pole_count(self) -> int:
        """How many poles the designer chooses for this channel."""
        return sum(self.orders)


def channel(numerator: Matrix, transfer: Matrix, variable: str) -> Channel:
    """Analyse one nonzero row, given in the numerator N and in the transfer matrix."""
    zeros = Roots(gcd(numerator.nums[0]), variable)
    core = transfer / zeros.polynomial
    return Channel(
        U=Matrix(zeros.polynomial),
        V=numerator / zeros.polynomial,
        orders=tuple(-int(degree) for degree in row_degrees(core)),
        leading=leading_coefficients(core),
        zeros=zeros,
    )


class Structure:
    """All that can be known about decoupling a system before any pole is chosen."""

    def __init__(self, system: StateSpace, transfer: Matrix) -> None:
        self.system, self.transfer = system, transfer
        self.S, self.Q = state_fraction(system.A, system.B, system.variable)
        self.N = system.C @ self.S + system.D @ self.Q
        self.channels = tuple(
            channel(self.N[i], transfer[i], system.variable) for i in range(system.shape[0])
        )
        self.V = Matrix.vstack(*(c.V for c in self.channels))
        self.leading = Matrix.vstack(*(c.leading for c in self.channels))
        self.dependences = self.leading.T.kernel().T

    @property
    def solvable(self) -> bool:
        """Whether the leading coefficients are independent."""
        return self.dependences.shape[0] == 0

    @cached_property
    def shared_zeros(self) -> Roots:
        """The zeros that belong to no one channel, which decoupling has to cancel."""
        return Roots(self.V.det().num, self.system.variable)

    @cached_property
    def uncontrollable(self) -> Roots:
        """The modes that no feedback moves."""
        return Roots(uncontrollable_modes(self.system), self.system.variable)

    @cached_property
    def fixed_poles(self) -> Roots:
        """The closed-loop poles that every decoupling feedback has."""
        return Roots(self.shared_zeros.poly * self.uncontrollable.poly, self.system.variable)

    def feedback(self, denominator: Matrix) -> tuple[Matrix, Matrix]:
        """F and G for a Δ whose row degrees are the orders, with identity leading coefficients."""
        G = self.leading.inv()
        powers = range(int(max(self.Q.degree, 0)) + 1)

        def coefficients(P: Matrix) -> Matrix:
            return Matrix.hstack(*map(P.coefficient, powers)).T

        return coefficients(self.S).solve(coefficients(self.Q - G @ denominator @ self.V)).T, G
