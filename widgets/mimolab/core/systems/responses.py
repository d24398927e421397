"""Step responses in floating point, for plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .state_space import StateSpace

Floats: TypeAlias = NDArray[np.float64]

_SAMPLES = 256
_MAX_DISCRETE_SAMPLES = 400


class Model(NamedTuple):
    """A state-space model rounded to floats."""

    A: Floats
    B: Floats
    C: Floats
    D: Floats
    discrete: bool

    @staticmethod
    def of(system: StateSpace) -> Model:
        """Round an exact model."""
        A, B, C, D = (M.to_numpy() for M in (system.A, system.B, system.C, system.D))
        return Model(A, B, C, D, system.discrete)


@dataclass(frozen=True)
class Response:
    """`values[t, i, j]` is output i at `times[t]`, after a unit step on input j from rest."""

    times: Floats
    values: Floats


def horizon(poles: NDArray[np.complex128], discrete: bool) -> float:
    """A time in which the slowest stable mode settles, or an unstable one plainly grows."""
    rates = np.log(poles[np.abs(poles) > 1e-9]) if discrete else poles
    rates = rates[np.abs(rates) > 1e-9]
    # A mode on or near the boundary is given a few of its periods instead.
    span = 6 / np.maximum(np.abs(rates.real), np.abs(rates) / 10).min() if len(rates) else 10.0
    if (rates.real > 0).any():
        span = min(span, 6 / rates.real.max())
    if discrete:
        return float(np.clip(np.ceil(span) + len(poles), 12, _MAX_DISCRETE_SAMPLES))
    unit = 10 ** np.floor(np.log10(span))
    return float(np.ceil(span / unit * 2 - 1e-9) * unit / 2)


def step_response(model: Model, duration: float) -> Response:
    """Sample the response. A step is constant between samples, so the sampling itself is exact."""
    from scipy.linalg import expm, matrix_balance

    n, m = model.B.shape
    held = np.block([[model.A, model.B], [np.zeros((m, n)), np.eye(m) * model.discrete]])
    readout, start = np.hstack([model.C, model.D]), np.eye(n + m)[:, n:]
    times = np.arange(duration + 1) if model.discrete else np.linspace(0, duration, _SAMPLES)
    with np.errstate(all="ignore"):  # An unstable response may overflow; plots clip it.
        if n + m:
            held, (scales, _) = matrix_balance(held, permute=False, separate=True)
            readout, start = readout * scales, start / scales[:, None]
        advance = held if model.discrete or not n + m else expm(held * times[1])
        states = start[None]
        while len(states) < len(times):
            states, advance = np.concatenate([states, advance @ states]), advance @ advance
        return Response(times, readout @ states[: len(times)])
