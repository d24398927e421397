"""Arrays of scalars, and the linear algebra that both languages do on them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.matrix import Matrix
from ..limits import MAX_SIDE
from ..raw_plant import Table, require_small
from .budget import spend
from .scalars import ONE, UNREADABLE, ZERO, Scalar, exact, typed

Array: TypeAlias = NDArray[Any]

_LARGEST_BY_COFACTORS = 4
_LARGEST_BY_FORMULAS = 200


def require_shape(*shape: int) -> None:
    """Refuse a shape beyond the limits, and count the work of filling it."""
    require_small(0, *shape)
    if min(shape, default=0) < 0:
        raise InputError("a size cannot be negative")
    if len(shape) > 3 or prod(shape) > MAX_SIDE**2:
        raise InputError(f"an array may have at most {MAX_SIDE**2:,} entries, in three dimensions")
    spend(prod(shape))


def filled(shape: Sequence[int], entry: Any = ZERO) -> Array:
    """An array with one entry everywhere."""
    require_shape(*shape)
    result = np.empty(shape, dtype=object)
    result.fill(entry)
    return result


def array(entries: Iterable[Any], *shape: int) -> Array:
    """The array with these entries, row by row. Without a shape it is one row."""
    listed = list(entries)
    result = filled(shape or (1, len(listed)))
    for place, entry in zip(np.ndindex(result.shape), listed, strict=True):
        result[place] = entry
    return result


def mapped(change: Callable[[Any], Any], entries: Array) -> Array:
    """The array with each entry changed."""
    return array(map(change, entries.flat), *entries.shape or (1,)).reshape(entries.shape)


def reshaped(entries: Array, shape: list[int], order: Literal["C", "F"] = "C") -> Array:
    """The same entries in another shape: row by row, or column by column in the order "F"."""
    with fitting(entries):
        result = entries.reshape(shape, order=order)
    require_shape(*result.shape)
    return result


def of_typed(rows: Sequence[Sequence[str]]) -> Array:
    """The matrix with entries in the grammar of typed text."""
    return array((typed(x) for row in rows for x in row), len(rows), Table.of(rows).columns)


def identity(rows: int, columns: int | None = None, entry: Scalar = ONE) -> Array:
    """One entry all along the diagonal."""
    result = filled((rows, rows if columns is None else columns))
    np.fill_diagonal(result, entry)
    return result


def table(entries: Array) -> Table:
    """The text of a matrix's entries."""
    spend(sum(len(x.text) for x in entries.flat))
    for found in filter(None, (UNREADABLE.search(x.text) for x in entries.flat)):
        if found[1] == "==":
            raise InputError("an equation cannot be an entry")
        raise InputError(f"the symbol {quoted(found[1])} has no value here")
    return Table.of([[x.text for x in row] for row in entries], entries.shape[1])


def mismatch(*shapes: Sequence[int]) -> InputError:
    """The error for sizes that do not fit."""
    sizes = " and ".join("×".join(map(str, shape)) for shape in shapes[:4])
    return InputError(f"the sizes {sizes} do not fit together")


@contextmanager
def fitting(*arrays: Array) -> Iterator[None]:
    """Turn NumPy's complaints about shapes and indices into messages."""
    try:
        yield
    except InputError:
        raise
    except (IndexError, OverflowError):
        raise InputError("an index is out of range") from None
    except ValueError:
        raise mismatch(*(x.shape for x in arrays)) from None


def elementwise(combine: Callable[[Any, Any], Any], first: Array, second: Array) -> Array:
    """Combine two arrays entry by entry, repeating a scalar, a row or a column as needed."""
    with fitting(first, second):
        shape = np.broadcast_shapes(first.shape, second.shape)
    require_shape(*shape)
    pairs = zip(*(np.broadcast_to(x, shape).flat for x in (first, second)), strict=True)
    return array((combine(a, b) for a, b in pairs), *shape or (1,)).reshape(shape)


def joined(blocks: Sequence[Array], axis: int) -> Array:
    """Matrices on top of each other (axis 0) or side by side (axis 1)."""
    require_shape(sum(block.shape[axis] for block in blocks), blocks[0].shape[1 - axis])
    with fitting(*blocks):
        return np.concatenate(blocks, axis)


def block_diagonal(blocks: Sequence[Array]) -> Array:
    """Matrices along the diagonal."""
    result = filled([sum(block.shape[axis] for block in blocks) for axis in (0, 1)])
    row = column = 0
    for block in blocks:
        result[row : row + block.shape[0], column : column + block.shape[1]] = block
        row, column = row + block.shape[0], column + block.shape[1]
    return result


def diagonal(entries: Sequence[Scalar], offset: int = 0) -> Array:
    """A square matrix with these entries on a diagonal, `offset` places above the main one."""
    result = filled([len(entries) + abs(offset)] * 2)
    for k, entry in enumerate(entries):
        result[k + max(-offset, 0), k + max(offset, 0)] = entry
    return result


def to_matrix(entries: Array) -> Matrix | None:
    """The exact matrix, if every entry is known and real."""
    spend(100 * entries.size)
    values = [[x.value for x in row] for row in entries]
    if any(x is None for row in values for x in row):
        return None
    dens = {str(x.den) for row in values for x in row}
    spend(entries.size * sum(map(len, dens)))
    return Matrix.of_entries(values, entries.shape[1])


def from_matrix(matrix: Matrix, floating: bool = True) -> Array:
    """The entries of an exact matrix."""
    return array((exact(x, floating) for row in matrix.tolist() for x in row), *matrix.shape)


def weight(entries: Array) -> int:
    """About how many digits and terms the entries of a known matrix have, in all."""
    sides = (p for x in entries.flat for p in (x.value.num, x.value.den))
    return sum(1 + c.height_bits() // 3 for p in sides for c in p.coeffs())


def product(left: Array, right: Array) -> Array:
    """The product of two matrices."""
    if left.shape[1] != len(right):
        raise mismatch(left.shape, right.shape)
    if left.size * right.shape[1] > _LARGEST_BY_FORMULAS:
        first, second = to_matrix(left), to_matrix(right)
        if first is not None and second is not None and first.is_constant and second.is_constant:
            spend((weight(left) * right.shape[1] + weight(right) * len(left)) // 10)
            return from_matrix(first @ second, any(x.floating for x in [*left.flat, *right.flat]))
    sums = (sum(map(Scalar.__mul__, row, column), ZERO) for row in left for column in right.T)
    return array(sums, len(left), right.shape[1])


def require_square(entries: Array) -> None:
    """Refuse a matrix that is not square."""
    if entries.shape[0] != entries.shape[1]:
        raise InputError("a square matrix is needed, and this one is {}×{}".format(*entries.shape))


def for_elimination(entries: Array) -> Matrix | None:
    """The exact square matrix, with the work of inverting it counted."""
    require_square(entries)
    if (matrix := to_matrix(entries)) is not None:
        n, size = len(entries), weight(entries)
        spend(n * size * (n if matrix.is_constant else size) // 10)
    elif len(entries) > _LARGEST_BY_COFACTORS:
        raise InputError(
            "a matrix with parameters, delays or complex numbers is inverted here only up to "
            f"{_LARGEST_BY_COFACTORS} rows"
        )
    return matrix


def _cofactor(entries: Array, i: int, j: int) -> Scalar:
    minor = determinant(np.delete(np.delete(entries, i, 0), j, 1))
    return -minor if (i + j) % 2 else minor


def determinant(entries: Array) -> Scalar:
    """The determinant."""
    if entries.shape == (1, 1):
        return entries[0, 0]  # type: ignore[no-any-return]
    if (matrix := for_elimination(entries)) is not None:
        return exact(matrix.det(), True)
    return sum((x * _cofactor(entries, 0, j) for j, x in enumerate(entries[0])), ZERO)


def inverse(entries: Array) -> Array:
    """The inverse."""
    if entries.shape == (1, 1):
        return array([ONE / entries[0, 0]])
    if (matrix := for_elimination(entries)) is not None:
        return from_matrix(matrix.inv())
    whole = determinant(entries)
    places = np.ndindex(entries.shape)
    return array((_cofactor(entries, j, i) / whole for i, j in places), *entries.shape)


def power(base: Array, exponent: int) -> Array:
    """A whole power of a square matrix, by repeated squaring."""
    require_square(base)
    if exponent < 0:
        base, exponent = inverse(base), -exponent
    result = identity(len(base))
    for bit in f"{exponent:b}":
        result = product(result, result)
        result = product(result, base) if bit == "1" else result
    return result


def kronecker(first: Array, second: Array) -> Array:
    """The Kronecker product."""
    shape = (len(first) * len(second), first.shape[1] * second.shape[1])
    terms = (a * b for top in first for row in second for a in top for b in row)
    require_shape(*shape)
    return array(terms, *shape)


def convolution(first: Sequence[Scalar], second: Sequence[Scalar]) -> list[Scalar]:
    """The coefficients of the product of two polynomials."""
    if not (first and second):
        raise InputError("a polynomial needs at least one coefficient")
    require_shape(len(first) + len(second) - 1)
    result = [ZERO] * (len(first) + len(second) - 1)
    for i, j in np.ndindex(len(first), len(second)):
        result[i + j] += first[i] * second[j]
    return result


def with_roots(roots: Sequence[Scalar]) -> list[Scalar]:
    """The coefficients of a monic polynomial. Known roots go first, so that pairs turn real."""
    result = [ONE]
    for root in sorted(roots, key=lambda root: root.parts is None):
        result = convolution(result, [ONE, -root])
    return result
