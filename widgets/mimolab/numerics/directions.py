"""The directions of poles and zeros, from null vectors of a minimal model.

A pole acts along Cx, for the eigenvectors x. A zero blocks the inputs u for which some state has
(zI - A)x = Bu and Cx + Du = 0. The other side of each is found from the dual model.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb, ctx

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix, blocks
from ..core.algebra.polynomial import Poly
from ..core.algebra.region import refined
from ..core.algebra.roots import Roots
from ..core.systems.state_space import StateSpace, system_matrix
from .arrays import Complexes, cleaned, phase_of_largest

_BITS = 640
_FLOOR = 240  # Bits. Singular values whose squares are smaller than this count as zero.


class RootDirections(NamedTuple):
    """A root `value`, with orthonormal columns that span its `inputs` and its `outputs`."""

    value: complex
    multiplicity: int
    inputs: Complexes
    outputs: Complexes


def _orthonormal(columns: Complexes) -> Complexes:
    if columns.shape[0] == columns.shape[1]:
        return np.eye(len(columns), dtype=complex)
    basis = np.linalg.svd(columns, full_matrices=False)[0]
    return cleaned(basis / phase_of_largest(basis))


def _pole_pencil(system: StateSpace) -> tuple[Matrix, Matrix, Matrix]:
    return Matrix.identity(system.order), system.A, system.C


def _zero_pencil(system: StateSpace) -> tuple[Matrix, Matrix, Matrix]:
    n, (p, m) = system.order, system.shape
    F = system_matrix(system)
    return Matrix.diagonal(Matrix.identity(n), Matrix.zeros(p, m)), F, Matrix.identity(n + m)[n:]


def _rank_at(E: Matrix, F: Matrix, factor: Poly) -> int:
    """The rank of sE - F at a root of an irreducible factor, through its companion matrix."""
    d = factor.degree()
    last = Matrix.of_numbers(1, d, (-c for c in factor.coeffs()[:d]), F.exact)
    unit = Matrix.identity(d)
    root = Matrix.vstack(unit[1:], last)
    rows = zip(E.tolist(), F.tolist(), strict=True)
    table = ([root * e - unit * f for e, f in zip(*row, strict=True)] for row in rows)
    return blocks(*table).rank() // d


def _seen_kernel(
    E: Matrix, F: Matrix, readout: Matrix, factor: Poly, root: complex, rank: int
) -> Complexes:
    """Columns that span what a readout shows of the kernel of sE - F at a root of a factor.

    One step of inverse iteration finds them. A pencil can be badly scaled, hence the bits.
    """
    checkpoint()
    size, count = E.shape[1], E.shape[1] - rank
    start = np.random.default_rng(0).normal(size=size * count).tolist()
    (point,) = refined(factor, [root], _BITS)
    with ctx.workprec(_BITS):
        e, f, out = (acb_mat(*M.shape, list(M.numbers)) for M in (E, F, readout))
        M = e * point.mid() - f
        gram = M.conjugate().transpose() * M + arb(2) ** -_FLOOR
        seen = (out * gram.solve(acb_mat(size, count, start), algorithm="approx")).entries()
        largest = max(abs(x).mid() for x in seen)
        return np.array([complex(x / largest) for x in seen]).reshape(-1, count)


def root_directions(system: StateSpace, roots: Roots, *, zeros: bool) -> tuple[RootDirections, ...]:
    """The directions of the poles or the zeros of a minimal model, with each pair once."""
    pencil, found = _zero_pencil if zeros else _pole_pencil, []
    sides = pencil(system), pencil(system.dual())
    usual = system.order + (system.transfer_matrix().rank() if zeros and roots else 0)
    for factor, multiplicity, values, _ in roots.groups:
        rank = usual - 1 if multiplicity == 1 else _rank_at(*sides[0][:2], factor)
        for z in (z for z in values if z.imag >= 0):
            own, dual = (_orthonormal(_seen_kernel(*side, factor, z, rank)) for side in sides)
            inputs, outputs = (own, dual.conj() + 0) if zeros else (dual.conj() + 0, own)
            found.append(RootDirections(complex(z), multiplicity, inputs, outputs))
    return tuple(sorted(found, key=lambda root: (root.value.real, root.value.imag)))
