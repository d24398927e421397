"""Overshoot, settling time and steady error of a stable loop, and what they ask of its poles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Complexes, Floats
from .responses import Model, step_values

BAND = 0.02  # A response has settled once it stays this close to its final value.
_SAMPLES = 256
_FINER = 16
_MOST_GRIDS = 8


class Measures(NamedTuple):
    """Of one output after a unit step on its own command. Shares are of the final value.

    An output that ends at 0 has no `overshoot` and no `settling` time, and those are NaN.
    """

    overshoot: float
    settling: float
    error: float


def _grids(poles: Complexes, discrete: bool) -> Iterator[Floats]:
    """Even times until the slowest mode has gone, and finer ones until the fastest is resolved."""
    rates = np.log(poles[np.abs(poles) > 1e-9]) if discrete else poles
    slowest, fastest = np.abs(rates.real).min(initial=np.inf), np.abs(rates).max(initial=0)
    stride = ((8 + len(poles)) / max(slowest, 1e-15 * fastest) or 1) / _SAMPLES
    for _ in range(_MOST_GRIDS):
        stride = math.ceil(stride) if discrete else stride
        yield np.arange(_SAMPLES + 1.0) * stride
        if stride * fastest < 0.3 or (discrete and stride == 1):
            return
        stride /= _FINER


def step_measures(model: Model, poles: Complexes) -> list[Measures]:
    """For each output of a stable model with as many commands, and these poles."""
    A, B, C, D, discrete = model
    finals = np.diag(C @ np.linalg.solve(np.eye(len(A)) * discrete - A, B) + D)
    grids = [*_grids(poles, discrete)]
    times, order = np.unique(np.concatenate(grids), return_index=True)
    values = np.concatenate([step_values(model, grid) for grid in grids])[order]
    found = []
    for i, final in enumerate(finals):
        error = round(float(1 - final), 9) + 0.0
        if abs(final) <= 1e-9 * np.abs(values[:, i, i]).max():
            found.append(Measures(math.nan, math.nan, error))
            continue
        excess = values[:, i, i] / final - 1
        outside = np.flatnonzero(np.abs(excess[:-1]) > BAND)
        settling = times[outside[-1] + 1] if len(outside) else 0.0
        if len(outside) and not discrete:
            last = slice(outside[-1], outside[-1] + 2)
            inward = -excess[last] * np.sign(excess[outside[-1]])
            settling = np.interp(-BAND, inward, times[last])
        found.append(Measures(max(round(float(excess.max()), 9), 0.0), float(settling), error))
    return found


def least_damping(overshoot: float) -> float:
    """The damping at which a lone pair of poles overshoots by this share.

    >>> round(least_damping(0.163), 2)
    0.5
    """
    return 1 / math.hypot(1, math.pi / math.log(overshoot)) if overshoot else 1.0


def least_decay(settling: float) -> float:
    """The rate at which a mode must decay, to be within the band by this time."""
    return -math.log(BAND) / settling
