"""Tests of a loop's peaks and of the limits on them, by fractions rather than by a model."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...numerics.arrays import Complexes, Floats
from ...numerics.peaks import Peak, UnstableRoot, largest_gains
from ..fractions.fractions import left_mfd, right_mfd

CLOSE = 1e-6


def is_peak(M: Matrix, peak: Peak, frequencies: Floats) -> bool:
    """Whether the peak is reached at its frequency, and exceeded at none of the others."""
    if peak.frequency == math.inf:
        reached = largest_gains(M.coefficient(0), np.zeros(1))[0]
    else:
        reached = largest_gains(M, np.array([peak.frequency]))[0]
    highest = largest_gains(M, frequencies).max()
    return math.isclose(reached, peak.value, rel_tol=CLOSE) and highest <= reached * (1 + CLOSE)


def _annihilates(P: Matrix, point: complex, y: Complexes) -> bool:
    """Whether P(point)y = 0 for a unit vector y, to the rounding of the terms of each row."""
    terms = [P.coefficient(k).to_numpy() for k in range(int(max(P.degree, 0)) + 1)]
    value = sum(term * point**k for k, term in enumerate(terms)) @ y
    size = sum(abs(term) * (abs(point) or 1) ** k for k, term in enumerate(terms))
    return bool(
        math.isclose(np.linalg.norm(y), 1) and (abs(value) <= CLOSE * np.sum(size, axis=1)).all()
    )


def are_limits(limits: Sequence[UnstableRoot], G: Matrix, unstable: dict[str, Roots]) -> bool:
    """Whether they are the `unstable` roots of each kind, along null vectors of G's fractions."""
    listed = [(x.kind, x.point) for x in limits]
    wanted = {(kind, complex(z)) for kind in unstable for z in unstable[kind] if z.imag >= 0}
    if len(listed) != len(wanted) or {*listed} != wanted:
        return False
    N = right_mfd(G).N if unstable["zero"] else G
    D = left_mfd(G).D if unstable["pole"] else G
    return all(
        _annihilates(D, point, y) if kind == "pole" else _annihilates(N.T, point, y.conj())
        for kind, point, y in limits
    )


def _pick_bound(limits: list[UnstableRoot], discrete: bool) -> float:
    """The least peak that meets these conditions, one for each point, from Pick's matrices."""
    both = limits + [UnstableRoot(k, z.conjugate(), y.conj()) for k, z, y in limits if z.imag]
    z, p = (np.array([x.point for x in both if x.kind == kind]) for kind in ("zero", "pole"))
    Z, P = (np.array([x.direction for x in both if x.kind == kind]) for kind in ("zero", "pole"))
    if not (len(z) and len(p)):
        return 1.0

    def gramian(points: Complexes, Y: Complexes) -> Complexes:
        a, b = points[:, None], points.conj()
        return np.asarray(Y.conj() @ Y.T / (a * b - 1 if discrete else a + b))

    Q = Z.conj() @ P.T / (z[:, None] - p)
    product = np.linalg.solve(gramian(z, Z), Q) @ np.linalg.solve(gramian(p.conj(), P), Q.conj().T)
    return math.sqrt(1 + abs(np.linalg.eigvals(product)).max())


def are_least(
    least: dict[str, float],
    limits: Sequence[UnstableRoot],
    G: Matrix,
    unstable: dict[str, Roots],
    discrete: bool,
) -> bool:
    """Whether peaks equal Pick's bound if that has every condition, and else are no less."""
    outputs = G.shape[0]
    beyond = Region.beyond(1) if discrete else Region.right_of(0)
    strict = {kind: roots.inside(beyond) for kind, roots in unstable.items()}
    shared = {*map(complex, strict["zero"])} & {*map(complex, strict["pole"])}
    simple = [x for x in limits if x.point in {*map(complex, strict[x.kind])} - shared]
    lags, onto = G.coefficient(0).rank() < outputs, G.rank() == outputs
    bound = _pick_bound(simple, discrete) if onto else 1.0
    wanted = {"S": bound * (lags or bool(unstable["zero"])), "T": bound * bool(unstable["pole"])}
    whole = sum(1 + bool(x.point.imag) for x in simple) == sum(map(len, strict.values()))
    whole = (whole and not (discrete and lags)) or not (strict["pole"] and onto)
    return least.keys() == wanted.keys() and all(
        wanted[name] <= least[name] * (1 + CLOSE)
        and (not whole or least[name] <= wanted[name] * (1 + CLOSE))
        for name in wanted
    )
