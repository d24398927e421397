"""Decoupling by state feedback or by a precompensator, after Hautus and Heymann (1983).

Write (sI - A)⁻¹B = S D⁻¹, so that the plant is N D⁻¹. The feedback u = Fx + Gv leaves N alone and
turns D into G⁻¹(D - FS). Split each block of rows of N as U V, where U holds the block's own zeros.
If the leading coefficients B* of V D⁻¹ are independent, D can be turned into Δ V for any Δ of the
right degrees (Theorem 2.5). The closed loop is then U Δ⁻¹, and the zeros of V are the poles that
stay fixed (Theorem 6.5). `spare_inputs` tries to remove a dependence first.

The inputs of a block must lie in the kernel of all the other blocks. Polynomial columns K from
those kernels decouple the plant, and a block diagonal Δ of the same column degrees makes K Δ⁻¹
proper (Hautus and Heymann 1983, Theorems 2.1 and 2.4). In the steady state it is enough that the
system matrix has independent rows there (Antsaklis, 1980).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..algebra.jordan import orbit
from ..algebra.matrix import Matrix
from ..algebra.polynomial import gcd, product
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..forms.bases import kernel
from ..forms.echelon import hermite
from ..forms.reduced import column_degrees, leading_coefficients, row_degrees, row_reduce
from ..forms.tableau import Reduced
from ..systems.realization import steady_gain
from ..systems.row_spaces import (
    find_interactor,
    independent_rows,
    relation_among,
    split_rows,
    split_zeros,
    stack,
    zero_polynomial,
)
from ..systems.state_space import StateSpace
from ..systems.structure import controller_model
from .placement import Plant, with_determinant
from .pole_choice import brisk_poles, is_textbook, nearby_poles


class Channel(NamedTuple):
    """The rows N = U V of one block. Row j of `basis`, V D⁻¹, tends to leading[j]/s^orders[j]."""

    U: Matrix
    V: Matrix
    basis: Matrix
    orders: tuple[int, ...]
    leading: Matrix
    zeros: Roots
    splitting: Reduced | None
    reduction: Reduced

    @staticmethod
    def of(N: Matrix, P: Matrix, letter: str) -> Channel:
        """Lemmas 6.4 and 4.2: set the block's own zeros aside, and reduce what is left."""
        U, V, splitting = split_zeros(N)
        basis, zeros = U.solve(P), Roots(zero_polynomial(U), letter)
        reduction = row_reduce(basis.numerator)
        mixing = reduction.left
        U, V, basis = U @ mixing.inv(), mixing @ V, mixing @ basis
        orders = tuple(-int(degree) for degree in row_degrees(basis))
        return Channel(
            U, V, basis, orders, leading_coefficients(basis), zeros, splitting, reduction
        )


class Structure:
    """The channels of a plant. It can be decoupled if B*, `leading`, has no `dependence`."""

    def __init__(self, system: StateSpace, transfer: Matrix, blocks: tuple[int, ...]) -> None:
        self.system, self.transfer, self.blocks = system, transfer, blocks
        self.fraction, inputs = Plant(system), system.shape[1]
        rows = zip(split_rows(self.fraction.N, blocks), split_rows(transfer, blocks), strict=True)
        self.channels = [Channel.of(N, P, system.variable) for N, P in rows]
        self.ranks = tuple(len(c.orders) for c in self.channels)
        self.V = stack([c.V for c in self.channels], inputs)
        self.basis = stack([c.basis for c in self.channels], inputs)
        self.leading = stack([c.leading for c in self.channels], inputs)
        self.dependence = relation_among(self.leading)

    @cached_property
    def rationally_independent(self) -> bool:
        """Whether a precompensator could decouple the blocks."""
        return self.dependence is None or self.V.rank() == sum(self.ranks)

    @cached_property
    def shared_zeros(self) -> Roots:
        """The zeros that belong to no one channel, which decoupling has to cancel."""
        return Roots(zero_polynomial(self.V), self.system.variable)

    @cached_property
    def interactor(self) -> Matrix:
        """The interactor of the stacked bases."""
        return find_interactor(self.basis, self.system.variable)[0]

    def spare_inputs(self, any_model: bool = False) -> int:
        """The inputs beyond the rank. One that does nothing here may serve in another model."""
        entering = Matrix.vstack(self.system.B, self.system.D)
        return (entering.shape[1] if any_model else entering.rank()) - sum(self.ranks)


class Gains(NamedTuple):
    """u = Fx + Gv acts as a right inverse of M, where W = F(sI - A)⁻¹B."""

    F: Matrix
    G: Matrix
    W: Matrix


def inverting_gains(plant: Plant, M: Matrix) -> Gains:
    """Theorem 4.1: feedback inverts M if M(∞) has independent rows and M D is polynomial."""
    limit = M.coefficient(0)
    G = limit.solve(Matrix.identity(M.shape[0]))
    W = G @ (limit - M)
    return Gains(plant.readout(W @ plant.D), G, W)


def gain_by_expansion(plant: Plant, W: Matrix) -> tuple[Matrix, list[Matrix]]:
    """Section VII: the same F from F Aᵏ⁻¹B = Wₖ, and those terms of W = W₁/s + W₂/s² + …."""
    depth = max((1, *plant.indices))
    shifted = [[p.left_shift(depth) // W.den for p in row] for row in W.nums]
    series = Matrix.of_polynomials(shifted, W.shape[1], W.letter)
    terms = [series.coefficient(k) for k in reversed(range(depth))]
    return orbit(plant.system.A, plant.system.B, depth).solve_left(Matrix.hstack(*terms)), terms


class Law(NamedTuple):
    """The `gains` invert M = Δ V D⁻¹, which leaves the closed loop T = U Δ⁻¹."""

    gains: Gains
    T: Matrix
    Delta: Matrix
    M: Matrix


def decouple(plant: Structure, poles: Sequence[Roots]) -> Law:
    """Theorem 2.5: the feedback that gives each channel its poles, if B* has independent rows."""
    pairs = zip(plant.channels, poles, strict=True)
    deltas = [with_determinant(p.poly, c.orders, plant.system.variable) for c, p in pairs]
    blocks = (c.U @ delta.inv() for c, delta in zip(plant.channels, deltas, strict=True))
    Delta = Matrix.diagonal(*deltas)
    M = Delta @ plant.basis
    return Law(inverting_gains(plant.fraction, M), Matrix.diagonal(*blocks), Delta, M)


class OwnInputs(NamedTuple):
    """Columns K in the kernel of the `others`, and the `response` of their own block to them."""

    others: Matrix
    K: Matrix
    response: Matrix

    @property
    def degrees(self) -> list[int]:
        """The degrees of the columns, whose sum is the number of poles that they take."""
        return [int(degree) for degree in column_degrees(self.K)]


def own_inputs(blocks: Sequence[Matrix], i: int) -> OwnInputs:
    """Polynomial inputs of least degree that move block i with full rank, and no other block."""
    others = stack([*blocks[:i], *blocks[i + 1 :]], blocks[i].shape[1])
    basis = others.kernel().numerator
    if basis.shape[1] > 1:  # One column in lowest terms is a minimal basis already.
        basis = kernel(others).basis
    responses = blocks[i] @ basis
    kept = independent_rows(responses.T)
    leading = leading_coefficients(responses[:, kept], "column").T.tolist()
    scales = Matrix.diagonal(*(1 / next(filter(None, column)) for column in leading))
    return OwnInputs(others, basis[:, kept] @ scales, responses[:, kept] @ scales)


class Precompensator(NamedTuple):
    """G = K Δ⁻¹, and the decoupled T that it makes of the plant."""

    K: Matrix
    Delta: Matrix
    G: Matrix
    T: Matrix

    def model(self, letter: str) -> StateSpace:
        """A controllable model of G, with a state for each chosen pole."""
        return controller_model(self.K, self.Delta, self.G.coefficient(0), letter)

    @property
    def order(self) -> int:
        """The McMillan degree of G: that of det Δ, less that of the gcrd of K and Δ."""
        poles, size = self.Delta.det().num, self.Delta.shape[0]
        common = gcd([poles, zero_polynomial(self.K)])
        # The determinant of the gcrd divides `common`, so only remainders on that matter.
        rows = [[p % common for p in row] for M in (self.K, self.Delta) for row in M.nums]
        rows += [[common * int(i == j) for j in range(size)] for i in range(size)]
        divisor = hermite(Matrix.of_polynomials(rows, size, self.G.letter)).form[:size]
        return poles.degree() - divisor.det().num.degree()


def precompensate(
    system: StateSpace, channels: Sequence[OwnInputs], poles: Sequence[Roots]
) -> Precompensator:
    """Theorem 2.1: divide each block's columns by a denominator with its poles."""
    pairs = zip(channels, poles, strict=True)
    deltas = [with_determinant(p.poly, c.degrees, system.variable) for c, p in pairs]
    inverses = list(zip(channels, map(Matrix.inv, deltas), strict=True))
    none = Matrix.zeros(system.shape[1], 0)
    return Precompensator(
        K=Matrix.hstack(none, *(c.K for c in channels)),
        Delta=Matrix.diagonal(*deltas),
        G=Matrix.hstack(none, *(c.K @ inverse for c, inverse in inverses)),
        T=Matrix.diagonal(*(c.response @ inverse for c, inverse in inverses)),
    )


def stabilising_poles(plant: Plant, region: Region) -> Roots | None:
    """The movable poles, with new ones for each irreducible factor that has an unstable root.

    None if there is no such factor. Moving whole factors keeps the gain rational.
    """
    system, letter = plant.system, plant.variable
    modes = Roots(plant.D.det(), letter)
    if not (unstable := modes.outside(region)):
        return None
    moved = Roots(product(factor.num**times for factor, times in unstable.factors), letter)
    staying = modes.without(moved)
    if is_textbook(system) or region != Region.stable(system.discrete):
        new = brisk_poles(system, len(moved), staying, region)
    else:
        new = nearby_poles(system, len(moved), system.eigenvalues.without(moved))
    return Roots(staying.poly * new.poly, letter)


def invert_at_rest(loop: StateSpace) -> tuple[Matrix, Matrix]:
    """The steady-state gain of a stable loop, and a right inverse of it."""
    gain = steady_gain(loop)
    assert gain is not None
    return gain, gain.solve(Matrix.identity(loop.shape[0]))
