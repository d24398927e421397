"""Splitting one section off a minimal system, by a pair of complementary subspaces.

If G = G₂G₁ with no state to spare, the states of G₂ form a subspace that A leaves invariant. Those
of G₁ form a complement that the zero dynamics leave invariant. Conversely, each such pair gives
the factors of Theorem 6.10 of Tsay, Shieh and Barnett (1988), scaled so that both are proper.

The zero dynamics are taken in a form that also covers zeros at infinity. For a point σ that is no
zero, T maps w to the x with (A - σI)x + Bu = w and Cx + Du = 0. A zero z is an eigenvalue
1/(z - σ) of T, and a zero at infinity is an eigenvalue 0.
"""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.roots import Roots
from ..algebra.subspace import Subspace
from ..systems.state_space import StateSpace
from .parts import in_basis


class Factor(NamedTuple):
    """An irreducible polynomial of some `degree`, as its `value` at a matrix, wanted `times`."""

    value: Matrix
    degree: int
    times: int


def _factors(roots: Roots, top: Matrix, bottom: Matrix) -> list[Factor]:
    """Each irreducible factor f of degree d, as bottomᵈ·f(top/bottom)."""
    factors = []
    for group in roots.groups:
        simple = Roots.of_groups([group._replace(multiplicity=1)], roots.variable)
        for piece in (simple,) if simple.exact else simple.modes:
            f, value = Matrix(piece.polynomial), Matrix.identity(top.shape[0])
            power = value
            for k in range(len(piece) - 1, -1, -1):
                power @= bottom
                value = value @ top + power * f.coefficient(k)[0, 0]
            factors.append(Factor(value, len(piece), group.multiplicity))
    return factors


class Spectrum(NamedTuple):
    """A matrix, and the `factors` of the characteristic polynomial wanted on a subspace."""

    matrix: Matrix
    factors: list[Factor]

    @staticmethod
    def of_poles(system: StateSpace, poles: Roots) -> Spectrum:
        """A, with some of its eigenvalues."""
        return Spectrum(system.A, _factors(poles, system.A, Matrix.identity(system.order)))

    @staticmethod
    def of_zeros(system: StateSpace, zeros: Roots, infinite: int) -> Spectrum:
        """The zero dynamics of a square nonsingular system, with some of its zeros."""
        n, unit = system.order, Matrix.identity(system.order)
        for point in range(n + 1):
            pencil = Matrix.vstack(
                Matrix.hstack(system.A - unit * point, system.B), Matrix.hstack(system.C, system.D)
            )
            if pencil.rank() == pencil.shape[0]:
                break
        T = pencil.inv()[:n, :n]
        return Spectrum(T, [*_factors(zeros, unit + T * point, T), Factor(T, 1, infinite)])

    def hull(self) -> Subspace:
        """The kernel of the wanted polynomial. Every subspace of the wanted kind lies in it."""
        return _kernel(self.factors, self.matrix.shape[0])

    def subspace(self, random: Random) -> tuple[Subspace, bool]:
        """An invariant subspace of the wanted kind, and whether it is the only one."""
        n, wanted = self.matrix.shape[0], sum(f.degree * f.times for f in self.factors)
        if (hull := self.hull()).dim == wanted:
            return hull, True
        space = Subspace.zero(n)
        for factor in self.factors:
            for _ in range(factor.times):
                space = self._extended(space, factor, random)
        return space, False

    def _extended(self, space: Subspace, factor: Factor, random: Random) -> Subspace:
        """Add a root. Its vector may begin a Jordan chain, or continue one of any length."""
        options, image = [space.preimage(factor.value)], Subspace.whole(space.ambient)
        for _ in range(space.ambient):
            image = image.image(factor.value)
            if space < (deeper := options[0] & (image + space)) < options[-1]:
                options.append(deeper)
        choices = random.choice(options).beyond(space)
        weights = [[random.choice((1, -1, 2, -2, 3))] for _ in range(choices.shape[1])]
        vector = choices @ weights
        for _ in range(factor.degree):
            space, vector = space + vector, self.matrix @ vector
        return space


def _kernel(factors: Iterable[Factor], n: int) -> Subspace:
    product = Matrix.identity(n)
    for factor in factors:
        for _ in range(factor.times):
            product @= factor.value
    return Subspace.kernel(product)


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
    joined, k, m = (
        in_basis(system, Matrix.hstack(early.basis, late.basis)),
        early.dim,
        system.shape[1],
    )
    A, B, C, D = joined.A, joined.B, joined.C, joined.D
    coupling = Matrix.vstack(Matrix.hstack(B[k:], A[k:, :k]), Matrix.hstack(D, C[:, :k]))
    rows, pivots = coupling.echelon()
    columns = coupling[:, pivots]
    first = system.like(A[:k, :k], B[:k], rows[:, m:], rows[:, :m])
    second = system.like(A[k:, k:], columns[: late.dim], C[:, k:], columns[late.dim :])
    return Cut(first, second, early, late, coupling)
