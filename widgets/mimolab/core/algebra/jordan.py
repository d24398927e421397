"""Jordan chains of a constant matrix, with every rank decided over the rationals.

For each irreducible factor f of det(sI - A), the kernels of f(A), f(A)², … give generators:
vectors v whose images v, Av, A²v, … span independent invariant subspaces, each annihilated by one
power of f. Those powers are the lengths of the chains at every root of f. Rounding begins only
when one root is told from the others, by a polynomial in A that removes them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb_mat, fmpq_mat

from .evaluation import applied
from .matrix import Matrix
from .polynomial import ONE, X
from .rational import RationalFunction
from .roots import Roots
from .rounding import certified
from .subspace import Subspace


def orbit(A: Matrix, vector: Matrix, count: int) -> Matrix:
    """The columns v, Av, A²v, …, so many of them."""
    columns = [vector]
    for _ in range(count - 1):
        columns.append(A @ columns[-1])
    return Matrix.hstack(*columns)[:, :count]


def _purged(roots: Roots, A: Matrix, vector: Matrix) -> Matrix:
    """p(A)v for the polynomial with these irrational roots, however much the sum cancels."""
    powers = orbit(A, vector, len(roots) + 1)
    table = fmpq_mat(*powers.shape, list(powers.numbers))

    def entries(bits: int) -> list[Any]:
        weights = arb_mat([[c] for c in roots.enclosure(bits).coeffs()])
        return list((arb_mat(table) * weights).entries())

    return Matrix.of_numbers(*vector.shape, certified(entries), exact=False)


@dataclass(frozen=True, eq=False)
class Primary:
    """The invariant subspace of `roots` that all have chains of the same `lengths`.

    The roots are those of an irreducible factor, or else one mode: a real root or a complex pair.
    There is one of the `generators` for each chain, and the longest comes first.
    """

    A: Matrix
    roots: Roots
    lengths: tuple[int, ...]
    generators: tuple[Matrix, ...]

    @cached_property
    def factor(self) -> RationalFunction:
        """The monic polynomial that has each of the roots once."""
        return self.roots.times(1).polynomial

    @property
    def width(self) -> int:
        """The number of different roots, and so of dimensions for each link of a chain."""
        return len(self.roots) // sum(self.lengths)

    def span(self, generator: Matrix, length: int) -> Matrix:
        """A basis of the invariant subspace that a generator of a chain of this length gives."""
        return orbit(self.A, generator, self.width * length)

    def head(self, chain: int, length: int) -> Matrix:
        """A basis for the first links of a chain, counted from its eigenvector."""
        cut = self.factor ** (self.lengths[chain] - length)
        return self.span(applied(cut, self.A, self.generators[chain]), length)

    @cached_property
    def basis(self) -> Matrix:
        """A basis of the whole subspace."""
        return Matrix.hstack(*map(self.span, self.generators, self.lengths))

    @cached_property
    def modes(self) -> tuple[Primary, ...]:
        """The parts for each real root and each complex pair."""
        modes = self.roots.modes
        return (self,) if len(modes) == 1 else tuple(map(self._only, modes))

    def _only(self, mode: Roots) -> Primary:
        others = self.roots.without(mode)
        pairs = zip(self.generators, self.lengths, strict=True)
        generators = tuple(_purged(others.times(length), self.A, v) for v, length in pairs)
        return Primary(self.A, mode, self.lengths, generators)

    @cached_property
    def value(self) -> Matrix:
        """The root of a mode as a 1×1 matrix, or a ± bj as [a, b; -b, a] with b > 0."""
        constant, linear = (Matrix(self.factor).coefficient(k)[0, 0] for k in (0, 1))
        if self.width == 1:
            return Matrix(-constant)
        s, a = RationalFunction(X), -linear / 2
        b = s - Roots(s**2 - (constant - a**2)).modes[1].polynomial
        return Matrix([[a, b], [-b, a]])

    def chain(self, index: int) -> Matrix:
        """The columns of a Jordan chain of a mode; real and imaginary parts if it is complex."""
        top, length = self.generators[index], self.lengths[index]
        if self.width == 2:
            top = Matrix.hstack(top, top * 0)
            for _ in range(length):  # This removes the chain of the conjugate root.
                top = self.A @ top - top @ self.value.T
        links = [top]
        for _ in range(length - 1):
            links.append(self.A @ links[-1] - links[-1] @ self.value)
        return Matrix.hstack(*links[::-1])


def toeplitz(blocks: list[Matrix]) -> Matrix:
    """The upper triangular block Toeplitz matrix with these blocks in its first row."""
    zero = blocks[0] * 0
    rows = ([zero] * k + blocks[: len(blocks) - k] for k in range(len(blocks)))
    return Matrix.vstack(*(Matrix.hstack(*row) for row in rows))


def jordan_block(value: Matrix, length: int) -> Matrix:
    """The real Jordan block of a mode, given its `Primary.value`."""
    return toeplitz([value, Matrix.identity(value.shape[0]), *[value * 0] * length][:length])


def primaries(A: Matrix, variable: str = "s") -> tuple[Primary, ...]:
    """One part for each irreducible factor of the characteristic polynomial.

    >>> [part.lengths for part in primaries(Matrix("2, 1, 0; 0, 2, 0; 0, 0, 2"))]
    [(2, 1)]
    """
    parts = []
    for group in Roots(A.charpoly(), variable).groups:
        factor = RationalFunction(group.factor, ONE, variable, not group.rounded)
        lengths, vectors = zip(*_generators(A, factor, group.multiplicity), strict=True)
        parts.append(Primary(A, Roots.of_groups([group], variable), lengths, vectors))
    return tuple(parts)


def _generators(A: Matrix, f: RationalFunction, multiplicity: int) -> Iterator[tuple[int, Matrix]]:
    n, degree = A.shape[0], f.num.degree()
    N = applied(f, A, Matrix.identity(n))
    kernels = [Subspace.zero(n)]
    while kernels[-1].dim < degree * multiplicity and len(kernels) <= multiplicity:
        kernels.append(kernels[-1].preimage(N))
    above = kernels[0]
    for length in range(len(kernels) - 1, 0, -1):
        taken, above = kernels[length - 1] + above.image(N), kernels[length]
        for j in range(above.dim):
            if taken.dim < above.dim and (vector := above.basis[:, j]) not in taken:
                yield length, vector
                taken += orbit(A, vector, degree)
