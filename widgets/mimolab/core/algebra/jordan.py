"""Jordan chains and invariant subspaces of a constant matrix.

For each irreducible factor f of det(sI - A), the kernels of f(A), f(A)², … give generators:
vectors v whose images v, Av, A²v, … span independent invariant subspaces, each annihilated by one
power of f. Those powers are the lengths of the chains at every root of f. Rounding begins only
when one root is told from the others, by a polynomial in A that removes them.

Whole roots fix the subspace. Part of a repeated root with one chain does too, since a chain can
only be cut short. With several chains there are infinitely many, in one family for each way of
sharing the number among the chains.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from random import Random
from typing import Any

from flint import arb_mat, fmpq_mat

from .matrix import Matrix, blocks
from .polynomial import ONE, Poly, X
from .rational import RationalFunction
from .roots import Roots, checked_copies, with_copies
from .rounding import certified
from .spectrum import applied, split_spectrum
from .subspace import Subspace


def orbit(A: Matrix, vector: Matrix, count: int) -> Matrix:
    """The first so many of v, Av, A²v, …, side by side. v may have several columns."""
    columns = [vector]
    for _ in range(count - 1):
        columns.append(A @ columns[-1])
    return Matrix.hstack(*columns)[:, : count * vector.shape[1]]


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


def toeplitz(first: list[Matrix]) -> Matrix:
    """The upper triangular block Toeplitz matrix with these blocks in its first row."""
    zero = first[0] * 0
    return blocks(*([zero] * k + first[: len(first) - k] for k in range(len(first))))


def jordan_block(value: Matrix, length: int) -> Matrix:
    """The real Jordan block of a mode, given its `Primary.value`."""
    return toeplitz([value, Matrix.identity(value.shape[0]), *[value * 0] * length][:length])


def primaries(A: Matrix, variable: str = "s") -> tuple[Primary, ...]:
    """One part for each irreducible factor of the characteristic polynomial.

    >>> [part.lengths for part in primaries(Matrix("2, 1, 0; 0, 2, 0; 0, 0, 2"))]
    [(2, 1)]
    """
    parts, whole = [], A.charpoly()
    for group in Roots(whole, variable).groups:
        factor = RationalFunction(group.factor, ONE, variable, not group.rounded)
        is_simple = group.multiplicity == 1 and A.exact
        found = (
            [(1, _simple_generator(A, whole // group.factor))]
            if is_simple
            else _generators(A, factor, group.multiplicity)
        )
        lengths, vectors = zip(*found, strict=True)
        parts.append(Primary(A, Roots.of_groups([group], variable), lengths, vectors))
    return tuple(parts)


def _simple_generator(A: Matrix, cofactor: Poly) -> Matrix:
    """Any vector of a simple factor's subspace generates it, and the cofactor maps onto that."""
    unit, q = Matrix.identity(A.shape[0]), RationalFunction(cofactor)
    images = (applied(q, A, unit[:, j]) for j in range(A.shape[0]))
    return next(vector for vector in images if not vector.is_zero)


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


Counts = tuple[int, ...]
"""How many copies of each mode are chosen."""

_PLAIN_TRIES = 50
# A generic member of a family is drawn with small weights, for legibility, and then with weights
# so large that the chance of a needless singularity is negligible.
_WEIGHTS = (2, 9, 2**64)


class Spectrum:
    """The `modes` of a constant matrix: its real eigenvalues and complex pairs, left to right."""

    def __init__(self, A: Matrix, variable: str) -> None:
        self.A, self.roots = A, Roots(A.charpoly(), variable)
        self.modes = self.roots.modes
        self.multiplicities: Counts = tuple(mode.groups[0].multiplicity for mode in self.modes)
        self.widths = tuple(len(mode.groups[0].values) for mode in self.modes)

    @cached_property
    def parts(self) -> tuple[Primary, ...]:
        """The chains for each irreducible factor."""
        return primaries(self.A, self.roots.variable)

    def counts(self, choice: object) -> Counts:
        """Read a `Region`, or roots listed as often as they are wanted."""
        return checked_copies(self.roots, choice)

    def chosen(self, counts: Counts) -> Roots:
        """The roots that the counts stand for."""
        return with_copies(self.roots, counts)

    def is_whole(self, counts: Counts) -> bool:
        """Whether each root is chosen with all its repeats or not at all."""
        return all(k in (0, most) for k, most in zip(counts, self.multiplicities, strict=True))

    def subspace(self, counts: Counts) -> Subspace:
        """An invariant subspace with these roots, which uses the longest chains first."""
        if self.is_whole(counts):
            return Subspace(split_spectrum(self.A, self.chosen(counts)).basis)
        return next(self.subspaces(counts))

    def subspaces(self, counts: Counts, seed: int = 0, plain: bool = True) -> Iterator[Subspace]:
        """The plainest invariant subspaces with these roots, then a generic one of each family.

        The `seed` varies the generic ones. Unless `plain`, they are given alone, if there are any.
        """
        rational, real = (self.pieces(counts, together) for together in (True, False))
        for pieces in (rational, real) if len(rational) < len(real) else (real,):
            shares = [list(_shares(piece.lengths, count)) for piece, count in pieces]
            parts = [piece for piece, _ in pieces]
            is_family = any(len(p.lengths) > 1 and count < sum(p.lengths) for p, count in pieces)
            if plain or not is_family:
                for pick in islice(product(*shares), _PLAIN_TRIES):
                    yield self._sum(list(map(_plain, parts, pick)))
            if is_family:
                yield from self._generic(parts, shares, len(self.chosen(counts)), Random(seed))

    def _generic(
        self, parts: list[Primary], shares: list[list[Counts]], size: int, random: Random
    ) -> Iterator[Subspace]:
        families = [sorted({tuple(sorted(s, reverse=True)) for s in ways}) for ways in shares]
        for weight, pick in product(_WEIGHTS, product(*families)):
            pairs = zip(parts, pick, strict=True)
            space = self._sum([_mixed(part, share, random, weight) for part, share in pairs])
            if space.dim == size:
                yield space

    def _sum(self, bases: Sequence[Matrix]) -> Subspace:
        return Subspace(Matrix.hstack(self.A[:, :0], *bases))

    def pieces(self, counts: Counts, together: bool) -> list[tuple[Primary, int]]:
        """The parts to take from. A factor whose roots are chosen alike may stay `together`."""
        pieces = []
        for part in self.parts:
            wanted = [counts[self._place(mode)] for mode in part.roots.modes]
            if not any(wanted):
                continue
            if together and len(set(wanted)) == 1:
                pieces.append((part, wanted[0]))
            else:
                pieces += [pair for pair in zip(part.modes, wanted, strict=True) if pair[1]]
        return pieces

    def _place(self, mode: Roots) -> int:
        return next(i for i, known in enumerate(self.modes) if not mode.without(known))


def _shares(lengths: Counts, count: int) -> Iterator[Counts]:
    """The ways to take so many links from chains of these lengths, the greediest first."""
    if not lengths:
        yield ()
        return
    for first in range(min(count, lengths[0]), max(count - sum(lengths[1:]), 0) - 1, -1):
        yield from ((first, *rest) for rest in _shares(lengths[1:], count - first))


def _plain(part: Primary, share: Counts) -> Matrix:
    return Matrix.hstack(*(part.head(chain, length) for chain, length in enumerate(share)))


def _mixed(part: Primary, share: Counts, random: Random, weight: int) -> Matrix:
    """Chains of the given lengths, each from a random vector among those that can start one."""
    bases = []
    for length in filter(None, share):
        room = _plain(part, tuple(min(length, most) for most in part.lengths))
        size = room.shape[1]
        weights = Matrix.of_numbers(size, 1, (random.randint(-weight, weight) for _ in range(size)))
        bases.append(part.span(room @ weights, length))
    return Matrix.hstack(*bases)
