"""The one matrix type: numbers, polynomials or rational functions, with their linear algebra."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias, overload

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from . import rounding
from .checkpoints import checkpoint
from .elimination import eliminate
from .errors import BeyondFloats, InputError, located, quoted
from .notation import Displayable, Labelled, is_sequence, is_sympy, notation
from .polynomial import (
    ONE,
    ZERO,
    Number,
    Poly,
    as_array,
    common_variable,
    dot,
    gcd,
    is_discrete,
    lcm,
    quotients_at,
)
from .rational import RationalFunction, read_number

MatrixLike: TypeAlias = Any
"""A `Matrix`, text, nested lists, a NumPy array or a SymPy matrix."""

Table: TypeAlias = Sequence[Sequence[Poly]]
_Many: TypeAlias = slice | Sequence[int]


class Matrix(Displayable, Labelled):
    """An immutable matrix of numbers, polynomials or rational functions.

    >>> G = Matrix("1/(s+1), 2; 0, s")
    >>> G.inv()
    Matrix("s + 1, -2(s + 1)/s; 0, 1/s")
    >>> G @ G.inv() == Matrix.identity(2)
    True

    It is held as polynomials (`nums`) over their least common denominator (`den`). A constant
    matrix is also a FLINT matrix, which does its arithmetic; each form is made when first needed.
    These forms, and the methods that take or give FLINT objects, are internal and may change.

    `exact` is False when rounded values stand in for irrational ones. Whatever is computed from
    such a matrix is rounded too, and its ranks and equalities hold to the working precision.
    """

    shape: tuple[int, int]
    den: Poly
    letter: str | None
    exact: bool = True
    __array_ufunc__ = None  # So that `array @ matrix` comes here.

    def __init__(self, source: MatrixLike) -> None:
        if not isinstance(source, Matrix):
            source = notation.matrix(source)
        vars(self).update(vars(source))

    @staticmethod
    def _new(**fields: object) -> Matrix:
        checkpoint()
        matrix = object.__new__(Matrix)
        vars(matrix).update(fields)
        return matrix

    @staticmethod
    def of_polynomials(
        nums: Table, columns: int, letter: str | None, den: Poly = ONE, exact: bool = True
    ) -> Matrix:
        """Wrap a table of FLINT polynomials over a denominator. The table is not copied."""
        if not (exact or den.is_one()):
            flat, den = rounding.lowest_terms([p for row in nums for p in row], den)
            nums = [flat[i * columns : (i + 1) * columns] for i in range(len(nums))]
        elif not den.is_one():
            common = gcd([den, *(p for row in nums for p in row)]) * den.leading_coefficient()
            nums, den = [[p // common for p in row] for row in nums], den // common
        return Matrix._new(
            nums=nums, den=den, shape=(len(nums), columns), letter=letter, exact=exact
        )

    @staticmethod
    def of_entries(rows: Sequence[Sequence[RationalFunction]], columns: int) -> Matrix:
        """Gather scalars that have been read already."""
        entries = [entry for row in rows for entry in row]
        exact = all(entry.exact for entry in entries)
        den, raised = _common_denominator([entry.den for entry in entries], exact)
        nums = [[raised(entry.num, entry.den) for entry in row] for row in rows]
        letter = common_variable(*(entry.letter for entry in entries))
        shape = (len(rows), columns)
        return Matrix._new(nums=nums, den=den, shape=shape, letter=letter, exact=exact)

    @staticmethod
    def of_numbers(rows: int, columns: int, numbers: Iterable[Any], exact: bool = True) -> Matrix:
        """Gather integers or FLINT numbers, listed row by row."""
        return Matrix._of_flint(fmpq_mat(rows, columns, list(numbers)), exact)

    @staticmethod
    def _of_flint(flint: fmpq_mat, exact: bool = True) -> Matrix:
        shape = (flint.nrows(), flint.ncols())
        return Matrix._new(
            _flint=flint, is_constant=True, den=ONE, shape=shape, letter=None, exact=exact
        )

    def _signal_counts(self) -> tuple[int, int, int]:
        return self.shape[1], self.shape[0], 0

    def rounded(self, when: bool = True) -> Matrix:
        """The same numbers, marked as rounded if `when` is true."""
        return Matrix._new(**{**vars(self), "exact": False}) if when else self

    @staticmethod
    def zeros(rows: int, columns: int) -> Matrix:
        """The zero matrix. Either size may be 0."""
        return Matrix._of_flint(fmpq_mat(rows, columns))

    @staticmethod
    def identity(rows: int, columns: int | None = None) -> Matrix:
        """Ones on the diagonal; square unless `columns` is given."""
        columns = rows if columns is None else columns
        table = fmpq_mat(rows, columns)
        for i in range(min(rows, columns)):
            table[i, i] = 1
        return Matrix._of_flint(table)

    @staticmethod
    def diagonal(*blocks: MatrixLike) -> Matrix:
        """Scalars or matrices along the diagonal."""
        parts = [*map(_matrix, blocks)]
        width, left, rows = sum(part.shape[1] for part in parts), 0, []
        for part in parts:
            height, right = part.shape[0], width - left - part.shape[1]
            rows.append(
                Matrix.hstack(Matrix.zeros(height, left), part, Matrix.zeros(height, right))
            )
            left += part.shape[1]
        return Matrix.vstack(*rows)

    @staticmethod
    def vstack(*blocks: MatrixLike) -> Matrix:
        """Matrices on top of each other."""
        parts = [*map(_matrix, blocks)]
        columns = parts[0].shape[1] if parts else 0
        if any(part.shape[1] != columns for part in parts):
            raise InputError("these matrices cannot be stacked: their sizes do not match")
        exact = all(part.exact for part in parts)
        if all(part.is_constant for part in parts):
            numbers = (x for part in parts for x in part.numbers)
            return Matrix.of_numbers(sum(part.shape[0] for part in parts), columns, numbers, exact)
        den, raised = _common_denominator([part.den for part in parts], exact)
        nums = [[raised(p, part.den) for p in row] for part in parts for row in part.nums]
        return Matrix.of_polynomials(nums, columns, _letter(*parts), den, exact)

    @staticmethod
    def hstack(*blocks: MatrixLike) -> Matrix:
        """Matrices side by side."""
        parts = [*map(_matrix, blocks)]
        if len({part.shape[0] for part in parts}) != 1 or not all(x.is_constant for x in parts):
            return Matrix.vstack(*(part.T for part in parts)).T
        lines = zip(*(part._flint.table() for part in parts), strict=True)
        shape = parts[0].shape[0], sum(part.shape[1] for part in parts)
        numbers = chain.from_iterable(chain.from_iterable(lines))
        return Matrix.of_numbers(*shape, numbers, all(part.exact for part in parts))

    @cached_property
    def nums(self) -> Table:
        """The FLINT polynomials above the common denominator."""
        return [[Poly([x]) for x in row] for row in self._flint.table()]

    @cached_property
    def _flint(self) -> fmpq_mat:
        return fmpq_mat(*self.shape, [p[0] for row in self.nums for p in row])

    @cached_property
    def numbers(self) -> Sequence[Any]:
        """The FLINT numbers of a constant matrix, row by row."""
        return self._flint.entries()

    @cached_property
    def is_constant(self) -> bool:
        """Whether every entry is a number."""
        return self.is_polynomial and self.degree <= 0

    @property
    def is_polynomial(self) -> bool:
        """Whether every entry is a polynomial."""
        return self.den.is_one()

    @property
    def is_proper(self) -> bool:
        """Whether every entry stays bounded as the variable grows."""
        return self.degree <= 0

    @property
    def is_zero(self) -> bool:
        """Whether every entry is zero."""
        return not any(self.numbers if self.is_constant else map(any, self.nums))

    @property
    def degree(self) -> int | float:
        """The highest degree of an entry; minus infinity for a zero matrix."""
        top = max((p.degree() for row in self.nums for p in row), default=-1)
        return top - self.den.degree() if top >= 0 else -np.inf

    @property
    def variable(self) -> str:
        """The letter that it is written in."""
        return self.letter or "s"

    @property
    def numerator(self) -> Matrix:
        """The polynomial matrix N in N/d, where d is `denominator`."""
        return Matrix.of_polynomials(self.nums, self.shape[1], self.letter, ONE, self.exact)

    @property
    def denominator(self) -> RationalFunction:
        """The monic least common denominator of the entries."""
        return RationalFunction(self.den, ONE, self.letter, self.exact)

    @property
    def T(self) -> Matrix:
        """The transpose."""
        if self.is_constant:
            return Matrix._of_flint(self._flint.transpose(), self.exact)
        nums = list(zip(*self.nums, strict=True))
        return Matrix._new(
            nums=nums, den=self.den, shape=self.shape[::-1], letter=self.letter, exact=self.exact
        )

    def coefficient(self, power: int) -> Matrix:
        """The constant matrix that multiplies a power of the variable, in the polynomial part."""
        divide = divmod if self.exact or self.is_polynomial else rounding.divided
        numbers = (divide(p, self.den)[0][power] for row in self.nums for p in row)
        return Matrix.of_numbers(*self.shape, numbers, self.exact)

    @overload
    def __call__(self, value: float | str | Number | Fraction | RationalFunction) -> Matrix: ...
    @overload
    def __call__(self, value: object) -> Any: ...
    def __call__(self, value: object) -> Any:
        """Substitute a number, or a formula such as "1/s", for the variable.

        A matrix holds no complex numbers, so a point off the real axis gives a NumPy array.

        >>> Matrix("2/(s+1), s^2")(1j)
        array([[ 1.-1.j, -1.+0.j]])
        """
        if isinstance(value, complex | np.complexfloating) and value.imag:
            parts = read_number(value.real), read_number(value.imag)
            if (entries := quotients_at(self.nums, self.den, parts)) is None:
                raise InputError(f"{value:g} is a pole of the matrix, so it has no value there")
            return as_array(entries, self.shape)
        point = notation.scalar(value)

        def at(p: Poly) -> RationalFunction:
            result = RationalFunction(ZERO, exact=self.exact)
            for c in reversed(p.coeffs()):
                result = result * point + c
            return result

        den = at(self.den)
        if not den:
            raise InputError(f"{point} is a pole of the matrix, so it has no value there")
        return Matrix.of_entries([[at(p) / den for p in row] for row in self.nums], self.shape[1])

    @overload
    def __getitem__(self, key: tuple[int, int]) -> RationalFunction: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(
        self, key: int | _Many | tuple[_Many, int | _Many] | tuple[int, _Many]
    ) -> Matrix: ...
    def __getitem__(self, key: Any) -> Matrix | RationalFunction:
        """`M[i, j]` is an entry; with a slice or a list in either place it is a submatrix."""
        i, j = key if isinstance(key, tuple) else (key, slice(None))
        if hasattr(i, "__index__") and hasattr(j, "__index__"):
            return RationalFunction(self.nums[int(i)][int(j)], self.den, self.letter, self.exact)
        rows, columns = _indices(i, self.shape[0]), _indices(j, self.shape[1])
        if self.is_constant:
            numbers, width = self.numbers, self.shape[1]
            picked = (numbers[i * width + j] for i in rows for j in columns)
            return Matrix.of_numbers(len(rows), len(columns), picked, self.exact)
        nums = [[self.nums[i][j] for j in columns] for i in rows]
        return Matrix.of_polynomials(nums, len(columns), self.letter, self.den, self.exact)

    def tolist(self) -> list[list[RationalFunction]]:
        """The entries, as a list of rows."""
        return [
            [RationalFunction(p, self.den, self.letter, self.exact) for p in row]
            for row in self.nums
        ]

    def __add__(self, other: MatrixLike) -> Matrix:
        b = _matrix(other)
        if self.shape != b.shape:
            raise InputError(f"a {self.size} matrix and a {b.size} matrix cannot be added")
        if self.is_constant and b.is_constant:
            return self._combined(operator.add, b)
        times, dens = _dot(self, b), (b.den, self.den)
        nums = [
            [times(pair, dens) for pair in zip(mine, theirs, strict=True)]
            for mine, theirs in zip(self.nums, b.nums, strict=True)
        ]
        return self._over_both(nums, self.shape[1], b)

    def _combined(self, operation: Callable[[Any, Any], Any], b: Matrix) -> Matrix:
        if self.exact and b.exact:
            return Matrix._of_flint(operation(self._flint, b._flint))
        return Matrix._of_flint(rounding.combined(operation, self._flint, b._flint), False)

    def _over_both(self, nums: Table, columns: int, b: Matrix | RationalFunction) -> Matrix:
        den, exact = _dot(self, b)([self.den], [b.den]), self.exact and b.exact
        return Matrix.of_polynomials(nums, columns, _letter(self, b), den, exact)

    __radd__ = __add__

    def __neg__(self) -> Matrix:
        return Matrix._of_flint(-self._flint, self.exact) if self.is_constant else self * -1

    def __sub__(self, other: MatrixLike) -> Matrix:
        return self + -_matrix(other)

    def __rsub__(self, other: MatrixLike) -> Matrix:
        return -self + Matrix(other)

    def __mul__(self, scalar: object) -> Matrix:
        if isinstance(scalar, Matrix) or is_sequence(scalar) or is_sympy(scalar, "MatrixBase"):
            raise InputError("* multiplies by a scalar; use @ for the product of two matrices")
        c = notation.scalar(scalar)
        if self.is_constant and c.is_constant:
            return Matrix._of_flint(self._flint * c.num[0], self.exact and c.exact)
        times = _dot(self, c)
        nums = [[times([p], [c.num]) for p in row] for row in self.nums]
        return self._over_both(nums, self.shape[1], c)

    __rmul__ = __mul__

    def __truediv__(self, scalar: object) -> Matrix:
        return self * (1 / notation.scalar(scalar))

    def __matmul__(self, other: MatrixLike) -> Matrix:
        b = _matrix(other)
        if self.shape[1] != b.shape[0]:
            raise InputError(f"a {self.size} matrix cannot multiply a {b.size} matrix")
        if self.is_constant and b.is_constant:
            return self._combined(operator.mul, b)
        times, columns = _dot(self, b), b.T.nums
        nums = [[times(row, column) for column in columns] for row in self.nums]
        return self._over_both(nums, b.shape[1], b)

    def __rmatmul__(self, other: MatrixLike) -> Matrix:
        return Matrix(other) @ self

    def __eq__(self, other: object) -> bool:
        try:
            b = _matrix(other)
        except InputError:
            return NotImplemented
        if self.shape != b.shape or self.is_constant != b.is_constant:
            return False
        if not (self.exact and b.exact):
            return self.tolist() == b.tolist()
        if self.is_constant:
            return bool(self._flint == b._flint)
        same = self.den == b.den and [*map(list, self.nums)] == [*map(list, b.nums)]
        return same and is_discrete(self.letter) == is_discrete(b.letter)

    def __hash__(self) -> int:
        # Fractions are slow to hash, so each polynomial gives one whole number.
        return hash((self.shape, *(int(p.numer()(3)) for p in chain([self.den], *self.nums))))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Matrix is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix.of_entries, (self.tolist(), self.shape[1]), {"names": self.names}

    @property
    def size(self) -> str:
        """The shape in words, such as "2×3"."""
        return f"{self.shape[0]}×{self.shape[1]}"

    def _side(self, wanted: str) -> int:
        if self.shape[0] != self.shape[1]:
            raise InputError(f"only a square matrix has {wanted}, and this one is {self.size}")
        return self.shape[0]

    def det(self) -> RationalFunction:
        """The determinant."""
        n = self._side("a determinant")
        if self.is_constant:
            value = self._flint.det() if self.exact or self.rank() == n else 0
            return RationalFunction(Poly([value]), exact=self.exact)
        _, pivots, minor, sign = eliminate(self.nums, upwards=False, exact=self.exact)
        top = sign * minor * (len(pivots) == n)
        return RationalFunction(top, self.den**n, self.letter, self.exact)

    def rank(self) -> int:
        """The rank over the rational functions, also called the normal rank."""
        if self.is_constant:
            return int(self._flint.rank()) if self.exact else len(self.echelon()[1])
        return len(eliminate(self.nums, upwards=False, exact=self.exact).pivots)

    def echelon(self) -> tuple[Matrix, list[int]]:
        """The nonzero rows of the reduced echelon form, and their pivot columns, without steps."""
        if self.is_constant:
            flint, rank = (
                self._flint.rref() if self.exact else rounding.reduced_echelon(self._flint)
            )
            pivots = [next(j for j, x in enumerate(row) if x) for row in flint.table()[:rank]]
            return Matrix._of_flint(flint, self.exact)[:rank], pivots
        rows, pivots, minor, _ = eliminate(self.nums, upwards=True, exact=self.exact)
        rows = rows[: len(pivots)]
        return Matrix.of_polynomials(rows, self.shape[1], self.letter, minor, self.exact), pivots

    def kernel(self) -> Matrix:
        """Columns that are a basis of the solutions of M x = 0, over the rational functions."""
        reduced, pivots = self.echelon()
        unit = Matrix.identity(self.shape[1])
        free = [j for j in range(self.shape[1]) if j not in pivots]
        return unit[:, free] - unit[:, pivots] @ reduced[:, free]

    def solve(self, right: MatrixLike) -> Matrix:
        """A solution of M X = right, with the free unknowns zero."""
        n, b = self.shape[1], _matrix(right)
        if self.shape[0] == b.shape[0] == n and all(M.is_constant and M.exact for M in (self, b)):
            with suppress(ZeroDivisionError):  # A singular matrix may still have solutions.
                return Matrix._of_flint(self._flint.solve(b._flint))
        reduced, pivots = Matrix.hstack(self, b).echelon()
        if pivots and pivots[-1] >= n:
            raise InputError("the equations contradict each other, so there is no solution")
        return Matrix.identity(n)[:, pivots] @ reduced[:, n:]

    def solve_left(self, right: Matrix) -> Matrix:
        """A solution of X M = right, with the free unknowns zero."""
        return self.T.solve(right.T).T

    def inv(self) -> Matrix:
        """The inverse."""
        n = self._side("an inverse")
        try:
            return self.solve(Matrix.identity(n))
        except InputError:
            cause = f"this {self.size} matrix has rank {self.rank()}, so it has no inverse"
            raise InputError(cause) from None

    def charpoly(self) -> Poly:
        """det(sI - M) of a constant square matrix, as a FLINT polynomial."""
        if self.exact:
            return self._flint.charpoly()
        return rounding.characteristic_polynomial(self._flint)

    def __str__(self) -> str:
        return "[]" if 0 in self.shape else notation.write(self)

    def __repr__(self) -> str:
        return f"Matrix.zeros{self.shape}" if 0 in self.shape else f'Matrix("{self}")'

    def to_sympy(self) -> Any:
        """The same matrix in SymPy, with a plain symbol for the variable."""
        return notation.export(self, "sympy")

    def to_numpy(self) -> NDArray[np.float64]:
        """A constant matrix as an array of floats."""
        if not self.is_constant:
            raise InputError(f"the matrix depends on {self.variable}, so it is not an array")
        try:
            return np.array([float(x) for x in self.numbers], dtype=float).reshape(self.shape)
        except OverflowError:
            raise BeyondFloats from None

    def to_control(self) -> Any:
        """The matrix as a python-control `TransferFunction`, with its time base."""
        return notation.export(self, "control")

    def to_matlab(self, name: str = "G") -> str:
        """MATLAB or Octave statements that build the matrix.

        >>> print(Matrix("2s/(s+1), 1/3").to_matlab())
        s = tf('s');
        G = [2*s/(s + 1), 1/3];
        """
        return str(notation.export(self, "matlab", name))


def _matrix(source: MatrixLike) -> Matrix:
    return source if isinstance(source, Matrix) else Matrix(source)


def _dot(
    a: Matrix, b: Matrix | RationalFunction
) -> Callable[[Iterable[Poly], Iterable[Poly]], Poly]:
    return dot if a.exact and b.exact else rounding.dot


def _common_denominator(dens: list[Poly], exact: bool) -> tuple[Poly, Callable[[Poly, Poly], Poly]]:
    """The least common multiple, and a function that brings a numerator over it."""
    if exact or all(den.is_one() for den in dens):
        common = lcm(dens)
        return common, lambda num, den: num * (common // den)
    common = ONE
    for den in dens:
        common = rounding.dot([common], [rounding.lowest_terms([common], den)[1]])
    return common, lambda num, den: rounding.dot([num], [rounding.divided(common, den)[0]])


def _letter(*values: Matrix | RationalFunction) -> str | None:
    return common_variable(*(value.letter for value in values if not value.is_constant))


def _indices(key: Any, size: int) -> Sequence[int]:
    every = range(size)
    if isinstance(key, slice):
        return every[key]
    return [every[i] for i in key] if is_sequence(key) else [every[key]]


def blame(
    matrix: Matrix, name: str | None, fits: Callable[[RationalFunction], bool], fault: str
) -> InputError:
    """The error that names the first entry that does not fit."""
    entries = ((i, j, x) for i, row in enumerate(matrix.tolist()) for j, x in enumerate(row))
    i, j, entry = next(found for found in entries if not fits(found[2]))
    return InputError(f"{quoted(entry)} {fault}", name=name, row=i, column=j)


def constant_matrix(source: MatrixLike, name: str | None = None) -> Matrix:
    """Read a matrix of numbers."""
    if isinstance(source, Matrix) and source.is_constant:
        return source
    with located(name):
        matrix = Matrix(source)
    if not matrix.is_constant:
        raise blame(matrix, name, lambda x: x.is_constant, "must be a number")
    return matrix


def blocks(*rows: Sequence[Matrix]) -> Matrix:
    """A matrix from its rows of blocks."""
    return Matrix.vstack(*(Matrix.hstack(*row) for row in rows))


def interpolate(points: Sequence[int], values: Matrix) -> Matrix:
    """Rows Cⱼ for which ΣCⱼxʲ is row i of the values at point i."""
    size = len(points)
    return Matrix.of_numbers(size, size, (x**j for x in points for j in range(size))).solve(values)
