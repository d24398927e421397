"""Latent structure, divisors and solvents of a λ-matrix, after Tsay, Shieh and Barnett (1988).

Everything is read off a minimal realisation (A, B, C) of P⁻¹, whose eigenvalues are the latent
roots of P. Its Jordan chains give those of P, and its invariant subspaces are the right divisors.
The left ones are the same construction for Pᵀ and the dual system.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from ..algebra.errors import InputError
from ..algebra.jordan import Counts, Primary, Spectrum, jordan_block, primaries, toeplitz
from ..algebra.matrix import Matrix, blocks
from ..algebra.roots import Roots
from ..algebra.spectrum import evaluated_on_right
from ..algebra.subspace import Subspace
from ..forms.divisors import polynomial_part, strictly_proper_part
from ..forms.reduced import popov
from ..forms.tableau import Reduced
from .realization import minimal_model
from .state_space import StateSpace
from .structure import chain_lengths, controller_pair, power_basis, select

# The inverse and the canonical form (Lemma 3.2, Theorems 3.1 to 3.3).


@dataclass(frozen=True, eq=False)
class Inverse:
    """A minimal `system` whose transfer matrix, plus the `improper_part`, inverts a `matrix`.

    It is the controller form of the canonical λ-matrix that the `reduction` ends in. A rounded
    matrix has no reduction.
    """

    matrix: Matrix
    system: StateSpace
    improper_part: Matrix
    reduction: Reduced | None

    @cached_property
    def spectrum(self) -> Spectrum:
        """The modes to choose from."""
        return Spectrum(self.system.A, self.system.variable)

    @cached_property
    def transposed(self) -> Inverse:
        """The same for Pᵀ, whose right structure is the left structure of P."""
        return Inverse(self.matrix.T, self.system.dual(), self.improper_part.T, self.reduction)

    def pair_on(self, space: Subspace) -> tuple[Matrix, Matrix]:
        """A and C on a subspace that is known to be invariant, so no tolerance need confirm it."""
        basis = space.basis
        return self.system.A[basis.T.echelon()[1]] @ basis, self.system.C @ basis


def invert(P: Matrix) -> Inverse:
    """Realise P⁻¹ = V·D⁻¹, where D = PV is the column-reduced canonical λ-matrix."""
    inverse, reduction = P.inv(), None
    if P.exact:
        reduction = popov(P, "column")
        A, B = controller_pair(reduction.form)
        firsts = power_basis(chain_lengths(reduction.form), P.variable).coefficient(0)
        C = evaluated_on_right(reduction.right, firsts.T, A)
    else:
        model = minimal_model(strictly_proper_part(inverse))
        A, B, C = model.A, model.B, model.C
    whole = polynomial_part(inverse)
    system = StateSpace(A, B, C, whole.coefficient(0), variable=P.variable)
    return Inverse(P, system, whole - system.D, reduction)


def characteristic_form(P: Matrix) -> Matrix:
    """The column-reduced canonical λ-matrix of P, by a route that also suits a rounded P."""
    system = invert(P).system
    return select(system.A, system.B).denominator(P.variable)


# Jordan chains (Theorems 3.5 to 3.12).


class Chain(NamedTuple):
    """The chains at a real `root` or a pair that belong to one Jordan `block` of A.

    If the `eigenvectors` M are columns of a Jordan basis and W are the matching rows of its
    inverse, then `right` is CM and `left` is WB.
    """

    root: Roots
    length: int
    block: Matrix
    right: Matrix
    left: Matrix
    eigenvectors: Matrix


def _normalised(chain: Matrix, C: Matrix, width: int) -> Matrix:
    """The same chain, with a 1 in its latent vector and zeros beside that in the later links."""
    row = next(row for row in (C @ chain).tolist() if any(row[:width]))
    if width == 1:
        return chain @ toeplitz([Matrix(x) for x in row]).inv()
    pairs = zip(row[::2], row[1::2], strict=True)
    return chain @ toeplitz([Matrix([[x, y], [-y, x]]) for x, y in pairs]).inv()


def _jordan_blocks(part: Primary, C: Matrix) -> Iterator[tuple[Roots, int, Matrix, Matrix]]:
    """For each real Jordan block: its root, its length, the block, and its columns."""
    for mode in part.modes:
        root = mode.roots.times(1)
        for i, length in enumerate(mode.lengths):
            columns = _normalised(mode.chain(i), C, mode.width)
            yield root, length, jordan_block(mode.value, length), columns


def jordan_pair(A: Matrix, C: Matrix) -> tuple[Matrix, Matrix]:
    """An observable pair in a Jordan basis: the real Jordan form M⁻¹AM, and CM."""
    found = [block for part in primaries(A) for block in _jordan_blocks(part, C)]
    M = Matrix.hstack(A[:, :0], *(columns for *_, columns in found))
    return Matrix.diagonal(*(block for _, _, block, _ in found)), C @ M


def jordan_chains(inverse: Inverse) -> list[Chain]:
    """All the chains, from left to right. Rounding at one irreducible factor touches no other."""
    system, parts, chains = inverse.system, inverse.spectrum.parts, []
    inputs = Matrix.hstack(system.A[:, :0], *(part.basis for part in parts)).solve(system.B)
    for part in parts:
        own, inputs = part.basis @ inputs[: len(part.roots)], inputs[len(part.roots) :]
        found, rows = [*_jordan_blocks(part, system.C)], part.basis.T.echelon()[1]
        left = Matrix.hstack(*(M for *_, M in found))[rows].solve(own[rows])
        for root, length, block, M in found:
            chains.append(Chain(root, length, block, system.C @ M, left[: M.shape[1]], M))
            left = left[M.shape[1] :]
    return sorted(chains, key=lambda c: (c.root.values[-1].real, c.root.values[-1].imag))


# Divisors (Theorems 4.1 to 4.8).


class RightDivisor(NamedTuple):
    """P = `quotient`·`divisor`, where the divisor belongs to the pair (`A`, `C`) on a `space`."""

    space: Subspace
    roots: Roots
    A: Matrix
    C: Matrix
    divisor: Matrix
    quotient: Matrix


def divisor_on(inverse: Inverse, space: Subspace, roots: Roots) -> RightDivisor:
    """Theorem 4.5: the left characteristic λ-matrix on an invariant subspace divides P."""
    A, C = inverse.pair_on(space)
    divisor = select(A.T, C.T).denominator(inverse.system.variable).T
    quotient = polynomial_part(inverse.matrix @ divisor.inv())
    if not divisor.exact and (
        divisor.det().degree != len(roots) or quotient @ divisor != inverse.matrix
    ):
        raise InputError(
            "the latent roots differ in size by too many powers of ten for rounded values to "
            "separate them; set the tiny ones to zero"
        )
    return RightDivisor(space, roots, A, C, divisor, quotient)


def irreducible_subspaces(spectrum: Spectrum) -> list[tuple[Subspace, Roots]]:
    """Theorem 4.14: the subspaces of the real Jordan blocks give divisors that split no further."""
    modes = [mode for part in spectrum.parts for mode in part.modes]
    return [
        (Subspace(mode.head(chain, length)), mode.roots.times(length))
        for mode in sorted(modes, key=lambda mode: mode.roots.values[0].real)
        for chain, length in enumerate(mode.lengths)
    ]


# Solvents (Definition 3.3, Theorems 3.13 and 3.14).

Share = tuple[Counts, Subspace]
"""The roots of one solvent, and the invariant subspace that gives it."""


class Solvents:
    """The real right solvents of P. An invariant subspace S gives one when CS is invertible."""

    def __init__(self, inverse: Inverse) -> None:
        self.spectrum, self.size = inverse.spectrum, inverse.matrix.shape[0]
        self.A, self.C = inverse.system.A, inverse.system.C
        self.multiplicities, self.widths = self.spectrum.multiplicities, self.spectrum.widths
        self.tried: dict[Counts, Subspace | None] = {}

    def _candidates(self, group: Counts, seed: int, plain: bool) -> Iterator[Subspace]:
        return self.spectrum.subspaces(group, seed, plain)

    def _is_rational(self, group: Counts) -> bool:
        return self.spectrum.chosen(group).exact

    def spanning(self, group: Counts, seed: int = 0, plain: bool = True) -> Iterator[Subspace]:
        """Invariant subspaces with these roots, whose latent vectors are a basis."""
        spaces, size = self._candidates(group, seed, plain), self.C.shape[0]
        return (S for S in spaces if S.dim == size == (self.C @ S.basis).rank())

    def first(self, group: Counts) -> Subspace | None:
        """The plainest of them, if there is any."""
        if group not in self.tried:
            self.tried[group] = next(self.spanning(group), None)
        return self.tried[group]

    def solvent(self, space: Subspace) -> Matrix:
        """Theorem 3.13: XJX⁻¹, where X = CS and AS = SJ."""
        return (self.C @ space.basis).solve_left(self.C @ self.A @ space.basis)

    def _next_groups(self, left: Counts, regular: bool) -> Iterator[Counts]:
        """The groups that have a solvent and hold the leftmost root, the rational ones first."""
        leftmost = next(i for i, count in enumerate(left) if count)
        groups = [g for g in _groups(left, self.widths, self.size) if g[leftmost]]
        if regular:
            groups = [g for g in groups if all(map(_whole, g, self.multiplicities))]
        ordered = sorted(groups, key=lambda group: not self._is_rational(group))
        return (group for group in ordered if self.first(group) is not None)

    def sharings(self, left: Counts, regular: bool) -> Iterator[tuple[Counts, ...]]:
        """The ways to put roots in groups that have solvents. A regular one parts no repeats."""

        @cache
        def possible(left: Counts) -> bool:
            return not any(left) or any(
                possible(less(left, group)) for group in self._next_groups(left, regular)
            )

        def ways(left: Counts) -> Iterator[tuple[Counts, ...]]:
            if not any(left):
                yield ()
                return
            for group in self._next_groups(left, regular):
                if possible(rest := less(left, group)):
                    yield from ((group, *later) for later in ways(rest))

        return ways(left)

    def _picked(
        self, groups: Sequence[Counts], suits: Callable[[list[Subspace]], bool], plain: bool
    ) -> list[Share] | None:
        spaces: list[Subspace] = []
        for seed, group in enumerate(groups):
            suited = (S for S in self.spanning(group, seed, plain) if suits([*spaces, S]))
            if (space := next(suited, None)) is None:
                return None
            spaces.append(space)
        return list(zip(groups, spaces, strict=True))

    def complete_set(self, given: Sequence[Counts], left: Counts) -> list[Share] | None:
        """Different solvents for the `given` groups and for the roots that are `left`.

        The best set is regular. The next best has independent subspaces, so that no chain is used
        twice and the Vandermonde matrix of a monic P is invertible.
        """
        wishes = (_independent, True), (_independent, False), (_different, True)
        for (suits, plain), regular in product(wishes, (True, False)):
            for groups in self.sharings(left, regular):
                if (shares := self._picked([*given, *groups], suits, plain)) is not None:
                    return shares
        return None


class ComplexSolvents(Solvents):
    """The solvents that part complex pairs, with X + jY held as the real matrix [X, Y; -Y, X].

    A group has two counts for each mode: those of the `values` above and below the real axis.
    """

    def __init__(self, inverse: Inverse) -> None:
        super().__init__(inverse)
        self.A, self.C = Matrix.diagonal(self.A, self.A), Matrix.diagonal(self.C, self.C)
        pairs = zip(self.multiplicities, self.widths, strict=True)
        self.multiplicities = tuple(k for most, width in pairs for k in (most, most * (width - 1)))
        self.widths = (1,) * len(self.multiplicities)
        self.values = [complex(mode.values[k]) for mode in self.spectrum.modes for k in (-1, 0)]

    def _is_rational(self, group: Counts) -> bool:
        return self.spectrum.chosen(tuple(map(max, group[::2], group[1::2]))).exact

    def _half(self, counts: Counts, sign: int, seed: int, plain: bool) -> list[Matrix]:
        """Real invariant subspaces, less the chains at the roots on the other side of the axis."""
        unit = Matrix.identity(self.spectrum.A.shape[0])
        remover = Matrix.diagonal(unit, unit)
        for mode, count in self.spectrum.pieces(counts, together=False):
            if mode.width == 2:
                a, b = mode.value.tolist()[0]
                for _ in range(count):
                    remover @= self.A - doubled(unit * a, unit * b * -sign)
        spaces = self.spectrum.subspaces(counts, seed, plain) if any(counts) else [None]
        bases = (unit[:, :0] if S is None else S.basis for S in spaces)
        return [remover @ Matrix.diagonal(basis, basis) for basis in bases]

    def _candidates(self, group: Counts, seed: int, plain: bool) -> Iterator[Subspace]:
        above = self._half(group[::2], 1, 2 * seed, plain)
        below = self._half(group[1::2], -1, 2 * seed + 1, plain)
        return (Subspace(Matrix.hstack(*halves)) for halves in product(above, below))


def doubled(real: Matrix, imaginary: Matrix) -> Matrix:
    """The real matrix that adds and multiplies as a complex one does."""
    return blocks([real, imaginary], [-imaginary, real])


def less(left: Counts, group: Counts) -> Counts:
    """What is left when a group is taken."""
    return tuple(a - b for a, b in zip(left, group, strict=True))


def _whole(count: int, multiplicity: int) -> bool:
    return count in (0, multiplicity)


def _groups(left: Counts, widths: Sequence[int], size: int) -> Iterator[Counts]:
    """The ways to take so many roots from those left, where each counts for its width."""
    if not size or not left:
        yield from [] if size else [(0,) * len(left)]
        return
    for first in range(min(left[0], size // widths[0]), -1, -1):
        rests = _groups(left[1:], widths[1:], size - first * widths[0])
        yield from ((first, *rest) for rest in rests)


def _independent(spaces: list[Subspace]) -> bool:
    together = Matrix.hstack(*(space.basis for space in spaces))
    return together.rank() == together.shape[1]


def _different(spaces: list[Subspace]) -> bool:
    return spaces[-1] not in spaces[:-1]


def block_vandermonde(solvents: Sequence[Matrix]) -> Matrix:
    """The block columns I, R, R², … of k matrices, up to the power k - 1."""
    powers, rows = [Matrix.identity(R.shape[0]) for R in solvents], []
    for _ in solvents:
        rows.append(Matrix.hstack(*powers))
        powers = [power @ R for power, R in zip(powers, solvents, strict=True)]
    return Matrix.vstack(*rows)


# Spectral factorisation (Theorem 4.9).


def left_factor(inverse: Inverse, right: RightDivisor) -> tuple[RightDivisor, Matrix]:
    """The L and U of P = LUR. L belongs to A on the quotient by R's subspace; it is transposed."""
    dual, rest = inverse.transposed, inverse.spectrum.roots.without(right.roots)
    if len(rest.without(right.roots)) < len(rest):  # The roots alone do not fix the divisor.
        space = right.space.perp
    else:
        space = dual.spectrum.subspace(dual.spectrum.counts(rest))
    left = divisor_on(dual, space, rest)
    return left, polynomial_part(left.divisor.T.inv() @ right.quotient)
