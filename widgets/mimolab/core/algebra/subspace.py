"""Subspaces of the space of columns, and the maps that a matrix induces on their quotients."""

from __future__ import annotations

from functools import cached_property

from .errors import InputError, counted
from .matrix import Matrix, MatrixLike, constant_matrix
from .notation import Displayable


class Subspace(Displayable):
    """The span of the columns of a constant matrix. `+` is the sum and `&` the intersection.

    Equal subspaces have the same `basis`, the one in reduced column echelon form.

    >>> plane = Subspace.kernel("1, 1, 1")
    >>> plane & Subspace("1, 0; 0, 1; 0, 0")
    Subspace("1; -1; 0")
    >>> Subspace("2; -2; 0") <= plane, [1, 1, 1] in plane
    (True, False)
    """

    def __init__(self, columns: Subspace | MatrixLike) -> None:
        spanning = columns.basis if isinstance(columns, Subspace) else constant_matrix(columns)
        rows, self._pivots = spanning.T.echelon()
        self._basis = rows.T
        # Echelon entries are ratios of minors. Eliminating them again is slow, so keep the source.
        self._spanning = spanning if spanning.shape == self._basis.shape else self._basis

    @staticmethod
    def kernel(M: MatrixLike) -> Subspace:
        """The solutions of M x = 0."""
        return Subspace(constant_matrix(M).T).perp

    @staticmethod
    def zero(n: int) -> Subspace:
        """The origin of n-dimensional space."""
        return Subspace(Matrix.zeros(n, 0))

    @staticmethod
    def whole(n: int) -> Subspace:
        """All of n-dimensional space."""
        return Subspace(Matrix.identity(n))

    @property
    def basis(self) -> Matrix:
        """Independent columns that span it."""
        return self._basis

    @property
    def dim(self) -> int:
        """Its dimension."""
        return self._basis.shape[1]

    @property
    def ambient(self) -> int:
        """The dimension of the space that it lies in."""
        return self._basis.shape[0]

    @cached_property
    def equations(self) -> Matrix:
        """Independent rows whose kernel it is."""
        unit = Matrix.identity(self.ambient)
        free = [i for i in range(self.ambient) if i not in self._pivots]
        return unit[free] - self._basis[free] @ unit[self._pivots]

    @cached_property
    def perp(self) -> Subspace:
        """The orthogonal complement."""
        # With the unknowns taken from last to first, the kernel comes out in echelon form.
        basis = self._spanning.T[:, ::-1].kernel()[::-1, ::-1]
        columns = (basis[:, k].numbers for k in range(basis.shape[1]))
        other = object.__new__(Subspace)
        other._basis = other._spanning = basis
        other._pivots = [next(i for i, x in enumerate(v) if x) for v in columns]
        other.perp = self
        return other

    def image(self, M: MatrixLike) -> Subspace:
        """The vectors M x, for x in this subspace."""
        return Subspace(constant_matrix(M) @ self._basis)

    def preimage(self, M: MatrixLike) -> Subspace:
        """The vectors x for which M x is in this subspace. M need not have an inverse."""
        return Subspace.kernel(self.equations @ constant_matrix(M))

    def is_invariant(self, A: MatrixLike) -> bool:
        """Whether A maps it into itself."""
        return (self.equations @ constant_matrix(A) @ self._basis).is_zero

    def dim_modulo(self, other: Subspace) -> int:
        """How much it adds to the dimension of another subspace."""
        if not other.dim:
            return self.dim
        return (other.equations @ self._spanning).rank()

    def _added_to(self, part: Subspace) -> list[int]:
        """The basis columns whose pivots a part of this subspace lacks."""
        if not part <= self:
            raise InputError("a quotient needs the second subspace to lie inside the first")
        return [k for k, pivot in enumerate(self._pivots) if pivot not in part._pivots]

    def beyond(self, part: Subspace) -> Matrix:
        """Columns that extend a basis of `part` to a basis of this subspace."""
        return self._basis[:, self._added_to(part)]

    def induced(self, A: MatrixLike, modulo: Subspace | None = None) -> Matrix:
        """A on this subspace, or on its quotient by `modulo`, in the basis that `beyond` gives.

        >>> Subspace.whole(2).induced("1, 5; 0, 2", modulo=Subspace("1; 0"))
        Matrix("2")
        """
        part = Subspace.zero(self.ambient) if modulo is None else modulo
        if not (self.is_invariant(A) and part.is_invariant(A)):
            raise InputError("a matrix induces a map only on subspaces that it leaves invariant")
        added = self._added_to(part)
        images = constant_matrix(A) @ self._basis[:, added]
        return (images - part._basis @ images[part._pivots])[[self._pivots[k] for k in added]]

    def _peer(self, other: Subspace | MatrixLike) -> Subspace:
        peer = other if isinstance(other, Subspace) else Subspace(other)
        if peer.ambient != self.ambient:
            raise InputError(
                f"vectors with {counted(self.ambient, 'entry', 'entries')} and vectors with "
                f"{peer.ambient} lie in different spaces"
            )
        return peer

    def __add__(self, other: Subspace | MatrixLike) -> Subspace:
        peer = self._peer(other)
        small, large = sorted((self, peer), key=lambda space: space.dim)
        if small <= large:
            return large
        return Subspace(Matrix.hstack(large._spanning, small._spanning))

    def __and__(self, other: Subspace | MatrixLike) -> Subspace:
        small, large = sorted((self, self._peer(other)), key=lambda space: space.dim)
        failures = large.equations @ small._spanning
        return small if failures.is_zero else Subspace(small._spanning @ failures.kernel())

    def __le__(self, other: Subspace | MatrixLike) -> bool:
        return (self._peer(other).equations @ self._spanning).is_zero

    def __ge__(self, other: Subspace | MatrixLike) -> bool:
        return self._peer(other) <= self

    def __lt__(self, other: Subspace | MatrixLike) -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: Subspace | MatrixLike) -> bool:
        return self._peer(other) < self

    def __contains__(self, vectors: MatrixLike) -> bool:
        """Whether it holds a vector, or every column of a matrix."""
        columns = constant_matrix(vectors)
        return self >= (columns.T if columns.shape == (1, self.ambient) else columns)

    def __eq__(self, other: object) -> bool:
        return self._basis == other._basis if isinstance(other, Subspace) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._basis)

    def __str__(self) -> str:
        return f"im [{self._basis}]" if self.dim else "0"

    def __repr__(self) -> str:
        return f'Subspace("{self._basis}")' if self.dim else f"Subspace.zero({self.ambient})"
