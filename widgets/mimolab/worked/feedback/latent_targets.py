"""Reading the latent roots, vectors and divisors that a designer asks for, as a real pair (V, J).

A complex chain is held as its real and imaginary parts.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from ...core.algebra.errors import InputError, counted, located, quoted
from ...core.algebra.jordan import jordan_block
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence, is_sympy
from ...core.design.placement import Plant, Target
from ...interchange.layout import split_matrix
from ...interchange.poles import Point, exact_points, split_list
from ..sides import RIGHT, Side
from .state_feedback import read_square


class _Chain(NamedTuple):
    """A latent root, and the vectors of one of its Jordan chains."""

    root: Point
    vectors: tuple[tuple[Point, ...], ...]

    def conjugate(self) -> _Chain:
        mirrored = (tuple(map(Point.conjugate, vector)) for vector in self.vectors)
        return _Chain(self.root.conjugate(), tuple(mirrored))

    def real_form(self) -> Target:
        a, b = self.root
        block = Matrix([[a, b], [-b, a]] if b else [[a]])
        parts = range(block.shape[0])
        V = Matrix([[z[part] for z in vector] for vector in self.vectors for part in parts]).T
        return Target(V, jordan_block(block, len(self.vectors)))


def _vector(source: Any, length: int) -> tuple[Point, ...]:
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
        values = exact_points(roots)
    with located("vectors"):
        rows, chains = _rows(vectors), []
        if len(rows) != len(values):
            found = counted(len(rows), "vector")
            raise InputError(f"{counted(len(values), 'root')} cannot have {found}; give one each")
        for i, (root, row) in enumerate(zip(values, rows, strict=True)):
            with located(row=i):
                is_chain = is_sequence(row) and len(row) and all(map(is_sequence, row))
                chain = tuple(_vector(v, inputs) for v in (row if is_chain else [row]))
                if not any(z.real or z.imag for z in chain[0]):
                    raise InputError("a latent vector cannot be zero")
            chains.append(_Chain(root, chain))
    return chains


def read_target(roots: Any, vectors: Any, inputs: int) -> Target:
    """Read roots, each with a latent vector or with a list of them, which is a Jordan chain.

    >>> read_target("-1 ± 2j", "1, j; 1, -j", 2)
    Target(V=Matrix("1, 0; 0, 1"), J=Matrix("-1, 2; -2, -1"))
    """
    chains = _chains(roots, vectors, inputs)
    times = Counter(chains)
    for i, chain in enumerate(chains):
        mirror = chain.conjugate()
        if times[mirror] != times[chain] or (not chain.root.imag and mirror != chain):
            cause = (
                "a real feedback needs the conjugate root too, with the conjugate vector"
                if chain.root.imag
                else "a real root needs a real vector"
            )
            raise InputError(cause, name="vectors", row=i)
    return Target.joined([chain.real_form() for chain in chains if chain.root.imag >= 0], inputs)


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
