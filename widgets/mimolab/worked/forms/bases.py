"""Prime, minimal and degree-ordered bases of kernels and images (Antsaklis, 1980)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Self

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.polynomial import ONE, ZERO, product
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.forms.bases import Basis, image, kernel
from ...core.forms.divisors import is_unimodular
from ...core.forms.echelon import hermite
from ...core.forms.reduced import leading_coefficients
from ...core.forms.smith import smith_mcmillan
from ...interchange.requirements import any_matrix, polynomial_matrix
from ..derivation import Check, Checks, Result, Step, check
from ..phrase import Phrase, listed
from ..sides import Side, read_side
from .goals import HERMITE
from .steps import steps_of, vector_degrees


def _gcd_of_largest_minors(K: Matrix) -> RationalFunction:
    """The polynomial whose roots are where the columns are dependent; zero if they always are."""
    invariants = [x.num for x in smith_mcmillan(K).diagonal]
    found = product(invariants) if len(invariants) == K.shape[1] else ZERO
    return RationalFunction(found, ONE, K.letter)


def _grades(K: Matrix, side: Side) -> Iterator[Check]:
    """Whether vectors are prime, reduced and in order, with the fault if they are not."""
    size, degrees = side.turn(K).shape[1], vector_degrees(K, side)
    det = _gcd_of_largest_minors(side.turn(K))
    prime = det == 1
    yield side.check(
        prime,
        "$K$ is prime: its {column}s are independent at every point"
        + " (here they are dependent at {points})" * bool(det and not prime),
        points=det and Roots(det),
    )
    reduced = leading_coefficients(K, side.line).rank() == size
    yield side.check(reduced, "$K$ is {column} reduced: its leading coefficients are independent")
    rising = sorted(degrees) == [*degrees] and -1 not in degrees
    yield side.check(rising, "Its degrees are in rising order")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MinimalBasis(Result):
    """A degree-ordered minimal `basis` of the kernel or the image of a `matrix`.

    The vectors are columns on the right and rows on the left. `prime_basis` is the basis that
    was found first: it loses rank nowhere, but its degrees may be higher than necessary.
    """

    matrix: Matrix
    basis: Matrix
    prime_basis: Matrix
    side: Side
    _working: Basis

    @classmethod
    def _find(cls, space: Callable[[Matrix], Basis], M: MatrixLike, side: str) -> Self:
        side, matrix = read_side(side), any_matrix(M)
        HERMITE[side.line].read(matrix.numerator)
        found = space(matrix.T).T if side.is_left else space(matrix)
        prime = found.lowering.matrix
        return cls(matrix=matrix, basis=found.basis, prime_basis=prime, side=side, _working=found)

    @property
    def indices(self) -> tuple[int, ...]:
        """The degrees of the vectors, in rising order. Every minimal basis has the same."""
        return vector_degrees(self.basis, self.side)

    @property
    def prime_degrees(self) -> tuple[int, ...]:
        """The degrees of the vectors of `prime_basis`."""
        return vector_degrees(self.prime_basis, self.side)

    @property
    def verdict(self) -> Phrase:
        return self.side.say(
            "The {side} {space} has dimension {count}, and its minimal indices are {indices}. No "
            "polynomial basis has degrees that add up to less than {total}."
            if len(self.indices) > 1
            else "The {side} {space} has dimension 1, and its minimal index is {total}. No nonzero "
            "polynomial vector in it has a lower degree."
            if self.indices
            else "The {side} {space} holds only the zero vector, so its basis is empty.",
            space=self._working.space,
            count=len(self.indices),
            indices=listed(self.indices),
            total=sum(self.indices),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"K": self.basis}

    def judge(self, K: MatrixLike) -> Checks:
        """How far other vectors are a degree-ordered minimal basis of the same space."""
        side, basis = self.side, polynomial_matrix(K, "multiply the vector by its denominator", "K")
        found, wanted = (side.turn(M).shape[0] for M in (basis, self.basis))
        if found != wanted:
            cause = f"it has {counted(found, side.cross)}, but these vectors have {wanted} entries"
            raise InputError(cause, name="K")
        return Checks((*self._spanning(basis), *_grades(basis, side)))

    def _spanning(self, K: Matrix) -> Iterator[Check]:
        raise NotImplementedError

    def _steps(self) -> Iterable[Step]:
        return steps_of(self._working)

    def _checks(self) -> Iterator[Check]:
        side, K, prime = self.side, self.basis, self.prime_basis
        yield from self.judge(K)
        degrees = vector_degrees(K, side), vector_degrees(prime, side)
        yield check(
            (self.indices, self.prime_degrees) == degrees
            and is_unimodular(side.turn(K).solve(side.turn(prime))),
            "The indices are its degrees, and the first prime basis differs by a unimodular factor",
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class KernelBasis(MinimalBasis):
    """A minimal basis of a kernel."""

    def _spanning(self, K: Matrix) -> Iterator[Check]:
        side, M = self.side, self.matrix
        dimension = side.turn(M).shape[1] - M.rank()
        yield side.check(side.times(M, K).is_zero, "$⟨M·K⟩ = 0$")
        yield side.check(
            K.rank() == side.turn(K).shape[1] == dimension,
            "$K$ has {count}: as many as $M$ has {column}s, less its rank",
            count=counted(dimension, f"independent {side.line}"),
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ImageBasis(MinimalBasis):
    """A minimal basis of an image."""

    @cached_property
    def module_basis(self) -> Matrix:
        """A basis of the combinations of the given vectors with polynomial weights."""
        side, M = self.side, self.matrix
        reduction = self._working.reduction or hermite(M.numerator, side.line)
        return side.turn(side.turn(reduction.form)[:, : reduction.rank]) / M.denominator

    @property
    def coordinates(self) -> Matrix:
        """The given vectors in terms of the basis: the C in M = KC, or on the left in M = CK."""
        turn = self.side.turn
        return turn(turn(self.basis).solve(turn(self.matrix)))

    def _spanning(self, K: Matrix) -> Iterator[Check]:
        side, rank = self.side, self.matrix.rank()
        inside = Matrix.hstack(side.turn(self.matrix), side.turn(K)).rank() == rank
        yield side.check(inside, "The {column}s of $K$ are combinations of those of $M$")
        yield side.check(
            K.rank() == side.turn(K).shape[1] == rank,
            "$K$ has {count}, which is the rank of $M$",
            count=counted(rank, f"independent {side.line}"),
        )

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        side, M = self.side, self.matrix
        holds = side.times(self.basis, self.coordinates) == M
        yield side.check(holds, "$M = ⟨K·C⟩$, for its coordinates $C$")
        if self._working.reduction or "module_basis" in vars(self):
            weights = side.turn(self.module_basis).solve(side.turn(M))
            yield side.check(
                weights.is_polynomial and _gcd_of_largest_minors(weights.T) == 1,
                "With polynomial weights, the module basis spans what $M$ spans",
            )


def kernel_basis(M: MatrixLike, side: str = "right") -> KernelBasis:
    """A polynomial basis of least degrees for the solutions of Mx = 0, or on the left of xM = 0.

    M may be rational. Every polynomial solution is a polynomial combination of the basis.

    >>> result = kernel_basis("s(s+1), s+1, s^3")
    >>> result.basis, result.indices
    (Matrix("-1, s^2; s, 0; 0, -s - 1"), (1, 2))
    """
    return KernelBasis._find(kernel, M, side)


def image_basis(M: MatrixLike, side: str = "right") -> ImageBasis:
    """A polynomial basis of least degrees for the vectors Mx, or on the left xM, with rational x.

    >>> result = image_basis("s, s^2; s^2, s^3")
    >>> result.basis, result.module_basis
    (Matrix("1; s"), Matrix("s; s^2"))
    """
    return ImageBasis._find(image, M, side)


def is_minimal_basis(K: MatrixLike, side: str = "right") -> bool:
    """Whether the columns (or on the left the rows) are a minimal basis: prime and reduced.

    >>> is_minimal_basis("s; -(s+1)"), is_minimal_basis("s^2; -s(s+1)")
    (True, False)
    """
    side, basis = read_side(side), any_matrix(K)
    return basis.is_polynomial and all(islice(_grades(basis, side), 2))
