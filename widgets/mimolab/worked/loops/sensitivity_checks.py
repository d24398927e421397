"""Checks of a loop's sensitivities, by transfer matrices and fractions rather than by its model."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...numerics.frequency import Complexes, telling_frequencies
from ...numerics.peaks import Limit, Peak, largest_gains
from ...numerics.responses import Floats
from ..derivation import Check, check
from ..fractions.fractions import left_mfd, right_mfd
from ..systems.poles_zeros import poles, zeros
from ..systems.realization import same_modes
from .sensitivity_story import FOUR_MAPS, Loop

_CLOSE = 1e-6


def _is_peak(M: Matrix, peak: Peak, frequencies: Floats) -> bool:
    if peak.frequency == math.inf:
        reached = largest_gains(M.coefficient(0), np.zeros(1))[0]
    else:
        reached = largest_gains(M, np.array([peak.frequency]))[0]
    highest = largest_gains(M, frequencies).max()
    return math.isclose(reached, peak.value, rel_tol=_CLOSE) and highest <= reached * (1 + _CLOSE)


def _annihilates(P: Matrix, point: complex, y: Complexes) -> bool:
    """Whether P(point)y = 0 for a unit vector y, to the rounding of the terms of each row."""
    terms = [P.coefficient(k).to_numpy() for k in range(int(max(P.degree, 0)) + 1)]
    value = sum(term * point**k for k, term in enumerate(terms)) @ y
    size = sum(abs(term) * (abs(point) or 1) ** k for k, term in enumerate(terms))
    return bool(
        math.isclose(np.linalg.norm(y), 1) and (abs(value) <= _CLOSE * np.sum(size, axis=1)).all()
    )


def _are_limits(limits: tuple[Limit, ...], G: Matrix, unstable: dict[str, Roots]) -> bool:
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


def _pick_bound(limits: list[Limit], discrete: bool) -> float:
    """The least peak that meets these conditions, one for each point, from Pick's matrices."""
    both = limits + [Limit(k, z.conjugate(), y.conj()) for k, z, y in limits if z.imag]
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


def _are_least(loop: Loop, G: Matrix, unstable: dict[str, Roots]) -> bool:
    """Equal to Pick's bound where that holds every condition, and otherwise no less than it."""
    discrete, outputs, least = loop.plant.discrete, G.shape[0], loop.least_peaks
    beyond = Region.beyond(1) if discrete else Region.right_of(0)
    strict = {kind: roots.inside(beyond) for kind, roots in unstable.items()}
    shared = {*map(complex, strict["zero"])} & {*map(complex, strict["pole"])}
    simple = [x for x in loop.limits if x.point in {*map(complex, strict[x.kind])} - shared]
    lags, onto = G.coefficient(0).rank() < outputs, G.rank() == outputs
    bound = _pick_bound(simple, discrete) if onto else 1.0
    wanted = {"S": bound * (lags or bool(unstable["zero"])), "T": bound * bool(unstable["pole"])}
    whole = sum(1 + bool(x.point.imag) for x in simple) == sum(map(len, strict.values()))
    whole = (whole and not (discrete and lags)) or not (strict["pole"] and onto)
    return least.keys() == wanted.keys() and all(
        wanted[name] <= least[name] * (1 + _CLOSE)
        and (not whole or least[name] <= wanted[name] * (1 + _CLOSE))
        and (not loop.internally_stable or least[name] <= loop.peaks[name].value * (1 + _CLOSE))
        for name in wanted
    )


def sensitivity_checks(loop: Loop) -> Iterator[Check]:
    """The six maps, the modes and their stability, the peaks, and the limits."""
    plant, compensator, s = loop.plant, loop.compensator, loop.plant.variable
    G, K = plant.transfer_matrix(), compensator.transfer_matrix()
    outer, inner = map(Matrix.identity, G.shape)
    difference = outer + G @ K
    yield check(
        difference @ loop.S == outer and outer == loop.S + loop.T, "$(I + GK)S = I$ and $S + T = I$"
    )
    yield check(
        loop.KS == K @ loop.S
        and loop.SG == loop.S @ G
        and loop.T_I == loop.KS @ G
        and inner == loop.S_I + loop.T_I,
        "The other maps are $KS$, $SG$, $T_I = KSG$ and $S_I = I − T_I$",
    )
    opened = Roots.union([plant.eigenvalues, compensator.eigenvalues], s)
    exact, own = plant.exact and compensator.exact, poles(G)
    yield check(
        same_modes(loop.poles, Roots(difference.det() * opened.polynomial, s), exact=exact)
        and same_modes(opened, own, poles(K), loop.hidden_poles, exact=exact),
        "The poles are the roots of $det(I + GK)$ times the modes of both models, hidden or not",
    )
    names = (*FOUR_MAPS, "T", "T_I")
    stable = {x for x in names if Roots(getattr(loop, x).denominator, s).is_stable}
    yield check(
        loop.unstable_maps == tuple(x for x in FOUR_MAPS if x not in stable)
        and loop.internally_stable == (len(stable) == len(names) and loop.hidden_poles.is_stable),
        "The loop is internally stable just if the four maps and the hidden modes are stable",
    )
    frequencies = telling_frequencies(plant, compensator)
    yield check(
        loop.peaks.keys() == stable
        and all(_is_peak(getattr(loop, x), loop.peaks[x], frequencies) for x in stable),
        "Each peak is reached at its frequency, and no frequency of another sweep exceeds it",
    )
    unstable = {"zero": zeros(G).unstable, "pole": own.unstable}
    listed = _are_limits(loop.limits, G, unstable)
    yield check(
        listed, "The limits are the unstable zeros and poles of coprime fractions of the plant"
    )
    yield check(
        listed and _are_least(loop, G, unstable),
        "The least peaks agree with Pick's matrices for those points, and a stable loop obeys them",
    )
