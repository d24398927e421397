"""The peaks of the maps of the loop u = K(r - y) round a plant G, and the limits on them.

If the loop is internally stable, an unstable zero z of G with yᴴG(z) = 0 forces yᴴS(z) = yᴴ, and an
unstable pole p with the output direction y forces S(p)y = 0. The least peak of a stable S that
meets all these conditions is an interpolation problem, which the Gramians of the two sets solve.
"""

from __future__ import annotations

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import is_discrete
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from ..core.algebra.spectrum import split_spectrum
from ..core.systems.geometry import friend_of, v_recursion
from ..core.systems.poles_zeros import zeros_of
from ..core.systems.realization import minimal_model
from ..core.systems.state_space import StateSpace
from .arrays import Complexes, Floats, balanced, cleaned, phase_of_largest
from .frequency import frequency_response, gains_of, rates_of, sweep

_SUMMITS, _ZOOMS, _POINTS = 4, 4, 21


class Peak(NamedTuple):
    """The largest singular value over all frequencies, and a `frequency` where it is reached."""

    value: float
    frequency: float


def largest_gains(M: Matrix, frequencies: Floats) -> Floats:
    """The largest singular value at each frequency."""
    return np.asarray(gains_of(frequency_response(M, frequencies)).max(axis=1, initial=0))


def peak_of(M: Matrix, poles: Roots) -> Peak:
    """The H∞ norm of a stable matrix with these poles: a sweep, refined at its highest summits."""
    discrete = is_discrete(poles.variable)
    rates = rates_of(poles.values, discrete)
    low = abs(rates).min(initial=1) / 1e3
    high = math.pi if discrete else abs(rates).max(initial=1) * 1e3
    w = np.concatenate([[0], sweep(rates, low, high, 24)])
    gains = largest_gains(M, w)
    edged = np.pad(gains, 1)
    summits = np.flatnonzero((gains >= edged[:-2]) & (gains >= edged[2:]))
    summits = summits[np.argsort(-gains[summits])[:_SUMMITS]]
    left, right = w[np.maximum(summits - 1, 0)], w[np.minimum(summits + 1, len(w) - 1)]
    for _ in range(_ZOOMS):
        near = np.linspace(left, right, _POINTS, axis=1)
        heights = largest_gains(M, near.ravel()).reshape(near.shape)
        best, step = near[range(len(near)), heights.argmax(axis=1)], (right - left) / (_POINTS - 1)
        left, right = np.maximum(best - step, left), np.minimum(best + step, right)
    far = gains[-1] if discrete else np.linalg.svd(M.coefficient(0).to_numpy())[1].max(initial=0)
    ends = [Peak(float(gains[0]), 0.0), Peak(float(far), math.pi if discrete else math.inf)]
    inner = Peak(float(heights.max()), float(near.flat[heights.argmax()]))
    return next(x for x in (*ends, inner) if x.value >= max(inner.value, far) * (1 - 1e-12))


class UnstableRoot(NamedTuple):
    """An unstable "zero" or "pole" of a plant at a `point`, with its unit output `direction`."""

    kind: str
    point: complex
    direction: Complexes


def limits_of(least: StateSpace) -> tuple[UnstableRoot, ...]:
    """The distinct unstable zeros and poles of a minimal model; of a pair, the upper one.

    One direction for each is enough here, so floats serve, and are quicker than `root_directions`.
    """
    (A, B, C, D), n, found = least.to_numpy(), least.order, []
    if n:
        A, B, C = balanced(A, B, C)
    for kind, roots in (("zero", zeros_of(least)), ("pole", least.eigenvalues)):
        for point in dict.fromkeys(complex(z) for z in roots.unstable if z.imag >= 0):
            shifted = A - point * np.eye(n)
            if kind == "pole":
                y = C @ np.linalg.svd(shifted)[2][-1].conj()
            else:
                y = np.linalg.svd(np.block([[shifted, B], [C, D]]))[0][n:, -1]
            y = y / np.linalg.norm(y)
            found.append(UnstableRoot(kind, point, cleaned(y / phase_of_largest(y[:, None]))))
    return tuple(found)


def _without_delay(least: StateSpace) -> StateSpace:
    """A discrete plant of full row rank, after a map of the disc that makes its delays zeros."""
    if least.D.rank() == least.shape[0]:
        return least
    G, z = least.transfer_matrix(), Matrix(least.variable)[0, 0]
    a = next(a for a in count(2) if Matrix(G.denominator)(a)[0, 0] and G(a).rank() == G.shape[0])
    return minimal_model(G((z * a + 1) / (z + a)))


def _gramian(A: Floats, B: Floats, discrete: bool) -> Floats:
    """The Gramian of an antistable pair, whose time runs backwards."""
    from scipy.linalg import solve_continuous_lyapunov, solve_discrete_lyapunov

    if discrete:
        return np.asarray(solve_discrete_lyapunov(A, -B @ B.T))
    return np.asarray(solve_continuous_lyapunov(A, B @ B.T))


def least_peaks(least: StateSpace) -> tuple[float, float]:
    """Bounds below the peaks of S and of T, for every compensator that stabilises a minimal model.

    With unstable zeros and poles, both are √(1 + ρ(Q_z⁻¹ Q Q_p⁻¹ Qᵀ)), where Q_z and Q_p are their
    Gramians and Q joins the two (Chen, 2000). That needs a plant of full row rank.
    """
    outputs, discrete, variable = least.shape[0], least.discrete, least.variable
    if least.eigenvalues.unstable and least.transfer_matrix().rank() < outputs:
        return 1.0, 1.0
    forced = least.D.rank() < outputs or bool(zeros_of(least).unstable)
    if not least.eigenvalues.unstable:
        return float(forced), 0.0
    model = _without_delay(least) if discrete else least
    beyond = Region.beyond(1) if discrete else Region.right_of(0)
    if not (model.eigenvalues.inside(beyond) and zeros_of(model).inside(beyond)):
        return float(forced), 1.0
    dual = model.dual()
    V = v_recursion(dual)[-1]
    F = friend_of(dual, V)
    zeros = split_spectrum(V.basis.solve((dual.A + dual.B @ F) @ V.basis), beyond, variable)
    poles, W = split_spectrum(model.A, beyond, variable), V.basis @ zeros.basis
    Qz = _gramian(zeros.block.T.to_numpy(), (F @ W).T.to_numpy(), discrete)
    Qp = _gramian(poles.block.T.to_numpy(), (model.C @ poles.basis).T.to_numpy(), discrete)
    Q = (W.T @ poles.basis).to_numpy()
    radius = abs(np.linalg.eigvals(np.linalg.solve(Qz, Q) @ np.linalg.solve(Qp, Q.T))).max()
    return (math.sqrt(1 + radius),) * 2
