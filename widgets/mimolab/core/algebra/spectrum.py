"""Polynomials in a constant matrix: spectral projectors, the sign function and block forms.

Write det(sI - A) = p(s) q(s), where p has the chosen roots. On their invariant subspace p(A) is
zero and q(A) is invertible, and on the other one it is the reverse. So the projector on the first
along the second is (p(A) + q(A))⁻¹ q(A). It is rational whenever p is.

The sign S of A for a region is 1 on the modes inside and -1 on the others, so (I + S)/2 is that
projector. The theorems named here are those of Tsay, Shieh and Barnett (1988), from 4.15 on.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb, isqrt
from typing import Any, NamedTuple

from flint import arb_mat, fmpq_mat

from . import rounding
from .checkpoints import checkpoint
from .matrix import Matrix
from .polynomial import Poly
from .rational import RationalFunction
from .region import Bound, Region
from .roots import Roots
from .subspace import Subspace

MAX_ITERATIONS = 400
_EXACT_UP_TO_BITS = 16  # Longer fractions would hide the convergence from the reader.


def applied(p: RationalFunction, A: Matrix, X: Matrix) -> Matrix:
    """p(A)X, for a scalar polynomial p.

    >>> applied(Matrix("s^2 + 1")[0, 0], Matrix("0, 1; 2, 0"), Matrix("1; 0"))
    Matrix("3; 0")
    """
    value = X * 0
    for c in reversed(p.num.coeffs()):
        value = A @ value + X * RationalFunction(Poly([c]), exact=p.exact)
    return value


def evaluated_on_right(P: Matrix, X: Matrix, J: Matrix) -> Matrix:
    """ΣPₖXJᵏ, which is zero exactly when X holds right Jordan chains of P for the blocks of J."""
    value = Matrix.zeros(P.shape[0], J.shape[0])
    for power in range(int(max(P.degree, 0)), -1, -1):
        value = value @ J + P.coefficient(power) @ X
    return value


def evaluated_on_left(A: Matrix, Q: Matrix) -> Matrix:
    """ΣAᵏQₖ: the remainder of a polynomial matrix Q on left division by sI - A."""
    return evaluated_on_right(Q.T, Matrix.identity(A.shape[0]), A.T).T


@dataclass(frozen=True, eq=False)
class SpectralSplit:
    """The `chosen` eigenvalues of `A`, the `rest`, and the `projector` on the modes of the first.

    In the basis [basis, opposite.basis], A becomes diag(block, opposite.block).
    """

    A: Matrix
    chosen: Roots
    rest: Roots
    projector: Matrix

    @property
    def exact(self) -> bool:
        """False when the choice cuts an irreducible factor, or when A is rounded."""
        return self.projector.exact

    @cached_property
    def _echelon(self) -> tuple[Matrix, list[int]]:
        return self.projector.T.echelon()

    @cached_property
    def opposite(self) -> SpectralSplit:
        """The same split with the two parts exchanged."""
        other = Matrix.identity(self.A.shape[0]) - self.projector
        return SpectralSplit(self.A, self.rest, self.chosen, other)

    @property
    def basis(self) -> Matrix:
        """Columns V, in reduced echelon form, that span the chosen invariant subspace."""
        return self._echelon[0].T

    @property
    def coordinates(self) -> Matrix:
        """Rows W with W V = I and V W = projector. They span the left invariant subspace."""
        return self.projector[self._echelon[1]]

    @property
    def block(self) -> Matrix:
        """W A V, which is A on the chosen subspace."""
        return self.A[self._echelon[1]] @ self.basis


def split_spectrum(A: Matrix, choice: object, variable: str = "s") -> SpectralSplit:
    """Split by a `Region`, by `Roots` or by a list of eigenvalues; see `Roots.split`.

    >>> split_spectrum(Matrix("0, 1; -2, -3"), [-1]).basis
    Matrix("1; -1")
    >>> split_spectrum(Matrix("0, 1; 2, 0"), [-1.414]).basis
    Matrix("≈ 1; -1.414")
    """
    chosen, rest = Roots(A.charpoly(), variable).split(choice)
    n = A.shape[0]
    if not chosen or not rest:
        return SpectralSplit(A, chosen, rest, Matrix.identity(n) * int(bool(chosen)))

    def projector(p: Any, q: Any, matrix: Any, **options: bool) -> Any:
        p, q = (_times_polynomial(matrix**0, factor, matrix) for factor in (p, q))
        return (p + q).solve(q, **options)

    numbers = _solved(projector, [chosen, rest], [A])
    return SpectralSplit(A, chosen, rest, Matrix.of_numbers(n, n, numbers, chosen.exact))


def _solved(formula: Callable[..., Any], roots: list[Roots], given: list[Matrix]) -> list[Any]:
    """The entries of a formula in the polynomials of some roots, and in constant matrices.

    They are exact if the roots are, and otherwise right in every bit that is kept.
    """
    tables = [fmpq_mat(*M.shape, list(M.numbers)) for M in given]
    if roots[0].exact:
        return list(formula(*(part.poly for part in roots), *tables).entries())

    def in_balls(bits: int) -> list[Any]:
        polynomials = (part.enclosure(bits) for part in roots)
        return list(formula(*polynomials, *map(arb_mat, tables), nonstop=True).entries())

    # A matrix that is itself rounded leaves noise that no precision removes.
    return rounding.certified(in_balls, noise=0 if given[0].exact else rounding.NOISE)


def _times_polynomial(rows: Any, p: Any, matrix: Any) -> Any:
    """rows·p(matrix), in about 2√degree products (Paterson and Stockmeyer 1973)."""
    coefficients, stride, terms = p.coeffs(), matrix, [rows]
    for _ in range(isqrt(len(coefficients)).bit_length() - 1):
        checkpoint()
        terms, stride = terms + [term * stride for term in terms], stride * stride
    result = rows * 0
    for start in reversed(range(0, len(coefficients), len(terms))):
        checkpoint()
        parts = (term * c for term, c in zip(terms, coefficients[start:], strict=False))
        result = sum(parts, result * stride)
    return result


def invariant_graph(A: Matrix, roots: Roots, rows: Matrix) -> Matrix:
    """The P for which [I; P] spans the invariant subspace of some eigenvalues of A.

    The `rows` must be independent on the subspace of the other eigenvalues.

    >>> invariant_graph(Matrix("0, 1; 4, 0"), Roots([-2]), Matrix("1, 0"))
    Matrix("-2")
    """
    k, unit = len(roots), Matrix.identity(A.shape[0])

    def graph(p: Any, matrix: Any, left: Any, top: Any, bottom: Any, **options: bool) -> Any:
        equations = _times_polynomial(left, p, matrix)
        return (equations * bottom).solve(-equations * top, **options)

    numbers = _solved(graph, [roots], [A, rows, unit[:, :k], unit[:, k:]]) if k else []
    return Matrix.of_numbers(rows.shape[0], k, numbers, roots.exact)


# The sign function (Definitions 4.4 and 4.5, Theorem 4.21).


def sign_of(A: Matrix, region: Region) -> Matrix:
    """The sign, from the spectral projector. No eigenvalue may lie on the boundary."""
    return split_spectrum(A, region).projector * 2 - Matrix.identity(A.shape[0])


def joined_signs(signs: Sequence[Matrix]) -> Matrix:
    """The sign for a region from those for its edges; no root is on the wrong side of two."""
    return sum(signs[1:], signs[0]) - Matrix.identity(signs[0].shape[0]) * (len(signs) - 1)


class Iteration(NamedTuple):
    """The `iterates` for one line or circle, and their relative `errors` against the `limit`."""

    side: Region
    limit: Matrix
    iterates: tuple[Matrix, ...]
    errors: tuple[float, ...]


def _first_iterate(A: Matrix, bound: Bound) -> Matrix:
    """A shift or a bilinear transform, which takes the chosen side to the right half plane."""
    shift = Matrix.identity(A.shape[0]) * bound.level
    moved = A - shift if bound.measure == "real" else (A + shift).solve(A - shift)
    return moved * bound.side


def _next_iterate(S: Matrix, order: int) -> Matrix:
    """Newton's step (4.53), or the odd part of (I + S)^order over its even part (4.55)."""

    def step(S: Any, unit: Any) -> Any:
        if order == 2:
            return (S + S.inv()) / 2
        power, parts = unit, [S * 0, S * 0]
        for k in range(order + 1):
            parts[k % 2] += power * comb(order, k)
            power = power * S
        return parts[0].solve(parts[1])

    n = S.shape[0]
    numbers = rounding.function_of(step, n, S.numbers, S.exact)
    is_short = S.exact and all(x.height_bits() <= _EXACT_UP_TO_BITS for x in numbers)
    return Matrix.of_numbers(n, n, numbers, is_short)


def _error(S: Matrix, limit: Matrix) -> float:
    size = max(map(abs, (*S.numbers, *limit.numbers)), default=1)
    gaps = (abs(x - y) for x, y in zip(S.numbers, limit.numbers, strict=True))
    return float(max(gaps, default=0) / size)


def iterate(A: Matrix, bound: Bound, order: int, tolerance: float) -> Iteration:
    """Approach the sign for one edge, until the relative error is below the tolerance."""
    side = Region((bound,))
    limit, iterates = sign_of(A, side), [_first_iterate(A, bound)]
    errors = [_error(iterates[0], limit)]
    while errors[-1] >= tolerance and len(iterates) <= MAX_ITERATIONS:
        iterates.append(_next_iterate(iterates[-1], order))
        errors.append(_error(iterates[-1], limit))
    return Iteration(side, limit, tuple(iterates), tuple(errors))


# Block diagonal and block triangular forms (Theorems 4.16 to 4.20).


class BlockColumns(NamedTuple):
    """The `columns` for one block, taken from the image of the `projector` on some `roots`."""

    roots: Roots
    projector: Matrix
    columns: Matrix


def block_columns(A: Matrix, spectra: Sequence[Roots], diagonal: bool) -> list[BlockColumns]:
    """A basis of each group's subspace; or of what it adds to those before, at right angles."""
    blocks, basis = [], A[:, :0]
    for k, share in enumerate(spectra, 1):
        roots = share if diagonal else Roots.union(spectra[:k], "s")
        split = split_spectrum(A, roots)
        columns = split.basis if diagonal else (Subspace(split.basis) & Subspace(basis).perp).basis
        basis = Matrix.hstack(basis, columns)
        blocks.append(BlockColumns(roots, split.projector, columns))
    return blocks
