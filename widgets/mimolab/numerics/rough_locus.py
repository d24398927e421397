"""A root locus in floats, quick enough to follow a root of H that is being dragged."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Complexes, Floats
from .responses import Model

_GAINS = 260
_DECADES_BEYOND = 3


def closed_at(plant: Model, H: Model, gains: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """A, B, C and D from r to y under u = kH(r - y), each stacked by gain."""
    k, n, (p, m) = gains[:, None, None], len(plant.A), plant.D.shape
    order = n + len(H.A)
    # The columns are the plant's states, those of H, and r.
    sensed = np.hstack([plant.C, np.zeros((p, len(H.A) + p))])
    commands = np.eye(p, order + p, order)
    own = np.hstack([np.zeros((m, n)), H.C, np.zeros((m, p))])
    u = np.linalg.solve(np.eye(m) + k * (H.D @ plant.D), k * (own + H.D @ (commands - sensed)))
    y = sensed + plant.D @ u
    rates = np.concatenate([plant.B @ u, H.B @ (commands - y)], axis=1)
    rates[:, :n, :n] += plant.A
    rates[:, n:, n:order] += H.A
    return rates[..., :order], rates[..., order:], y[..., :order], y[..., order:]


class RoughLocus(NamedTuple):
    """`paths` has a row for each of the `gains`, of which the first is 0 and the last is huge."""

    gains: Floats
    paths: Complexes
    ends: Complexes
    stable: Floats  # Each gain, or NaN where the loop is not stable.


def rough_locus(plant: Model, H: Model, span: tuple[float, float], sign: int) -> RoughLocus:
    """The poles for gains in and around a span of sizes, joined to their nearest successors."""
    from scipy.optimize import linear_sum_assignment

    low, high = np.log10(span)
    outside = np.linspace(0.15, _DECADES_BEYOND, 14)
    powers = np.concatenate([low - outside[::-1], np.linspace(low, high, _GAINS), high + outside])
    gains = sign * np.append(0, 10 ** (powers + 1e-3))  # Round gains are the ill-posed ones.
    paths = np.linalg.eigvals(closed_at(plant, H, gains)[0]).astype(complex)
    for i in range(1, len(paths)):
        paths[i] = paths[i, linear_sum_assignment(abs(paths[i - 1, :, None] - paths[i]) ** 2)[1]]
    stable = (abs(paths) < 1 if plant.discrete else paths.real < 0).all(axis=1)
    ends = paths[-1][abs(paths[-1] - paths[-2]) <= 0.01 * abs(paths[-1]) + 1e-9]
    is_real = paths.imag == 0
    for off in (paths[2:], paths[:-2]):  # A branch leaves the axis, or meets it, at a right angle.
        corners = is_real[1:-1] & (off.imag != 0)
        paths[1:-1][corners] = off.real[corners]
    sizes = abs(paths)
    leaps = abs(np.diff(paths, axis=0)) > 0.999 * (sizes[1:] + sizes[:-1])
    paths[1:][leaps & (sizes[1:] > 10 * sizes[0].max())] = np.nan  # It went through infinity.
    return RoughLocus(gains, paths, ends, np.where(stable, gains, np.nan))
