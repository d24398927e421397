"""Reading the latent roots, vectors and divisors that a designer asks for, as a real pair (V, J).

A complex chain is held as its real and imaginary parts.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, TypeAlias

from ...core.algebra.errors import InputError, counted, located, quoted
from ...core.algebra.jordan import jordan_block
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence, is_sympy
from ...core.algebra.polynomial import Number
from ...core.design.placement import Plant, Target
from ...interchange.layout import split_matrix
from ...interchange.poles import exact_points, split_list
from ..sides import RIGHT, Side
from .state_feedback import read_square

_Complex: TypeAlias = tuple[Number, Number]
_Chain: TypeAlias = tuple[_Complex, tuple[tuple[_Complex, ...], ...]]


def _vector(source: Any, length: int) -> tuple[_Complex, ...]:
    entries = split_list(source) if isinstance(source, str) else source
    if not is_sequence(entries):
        entries = [entries]
    vector = tuple(exact_points(entries))
    if len(vector) != length or len(entries) != length:
        raise InputError(f"{quoted(source)} must have one number for each input, {length} in all")
    return vector


def _rows(vectors: Any) -> Any:
    if isinstance(vectors, str):
        return split_matrix(vectors) if vectors.strip() else []
    if isinstance(vectors, Matrix) or is_sympy(vectors, "MatrixBase"):
        return vectors.tolist()
    if not is_sequence(vectors):
        raise InputError("give a list with a vector for each root")
    return vectors


def _chains(roots: Any, vectors: Any, inputs: int) -> list[_Chain]:
    with located("poles"):
        values: list[_Complex] = [*exact_points(roots)]
    with located("vectors"):
        rows, chains = _rows(vectors), []
        if len(rows) != len(values):
            found = counted(len(rows), "vector")
            raise InputError(f"{counted(len(values), 'root')} cannot have {found}; give one each")
        for i, (root, row) in enumerate(zip(values, rows, strict=True)):
            with located(row=i):
                is_chain = is_sequence(row) and len(row) and all(map(is_sequence, row))
                chain = tuple(_vector(v, inputs) for v in (row if is_chain else [row]))
                if not any(x or y for x, y in chain[0]):
                    raise InputError("a latent vector cannot be zero")
            chains.append((root, chain))
    return chains


def _conjugate(chain: _Chain) -> _Chain:
    (a, b), vectors = chain
    return (a, -b), tuple(tuple((x, -y) for x, y in vector) for vector in vectors)


def _real_form(chain: _Chain) -> Target:
    (a, b), vectors = chain
    block = Matrix([[a, b], [-b, a]] if b else [[a]])
    width = block.shape[0]
    V = Matrix([[entry[part] for entry in vector] for vector in vectors for part in range(width)]).T
    return Target(V, jordan_block(block, len(vectors)))


def read_target(roots: Any, vectors: Any, inputs: int) -> Target:
    """Read roots, each with a latent vector or with a list of them, which is a Jordan chain.

    >>> read_target("-1 ± 2j", "1, j; 1, -j", 2)
    Target(V=Matrix("1, 0; 0, 1"), J=Matrix("-1, 2; -2, -1"))
    """
    chains = _chains(roots, vectors, inputs)
    times = Counter(chains)
    for i, chain in enumerate(chains):
        mirror = _conjugate(chain)
        if times[mirror] != times[chain] or (not chain[0][1] and mirror != chain):
            cause = (
                "a real feedback needs the conjugate root too, with the conjugate vector"
                if chain[0][1]
                else "a real root needs a real vector"
            )
            raise InputError(cause, name="vectors", row=i)
    return Target.joined([_real_form(chain) for chain in chains if chain[0][1] >= 0], inputs)


def read_divisors(divisors: Any, plant: Plant, side: Side = RIGHT) -> list[Matrix]:
    """Read nonsingular polynomial matrices of the size of the plant's denominator."""
    if not is_sequence(divisors):
        raise InputError("give a list of polynomial matrices", name="divisors")
    found = []
    for i, source in enumerate(divisors, 1):
        found.append(read_square(source, plant, side, name := f"Divisor {i}"))
        if not found[-1].det():
            raise InputError("its determinant is 0, so it divides no denominator", name=name)
    return found
