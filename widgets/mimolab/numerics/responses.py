"""Responses in time, in floating point. Each is the free motion of some model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.algebra.matrix import Matrix
from ..core.systems.state_space import StateSpace
from .arrays import Complexes, Floats, balanced
from .long_floats import long_motion

_SAMPLES = 256
_MAX_DISCRETE_SAMPLES = 400
_MOST_SPAN = 1e6  # Of the fastest time constant. Rounding errors grow in proportion.
_NUDGE = 1e-14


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
        A, B, C, D = system.to_numpy()
        return Model(A, B, C, D, system.discrete)


@dataclass(frozen=True)
class Response:
    """`values[t, i, j]` is output i at `times[t]`, after a unit step on input j from rest."""

    times: Floats
    values: Floats


def horizon(poles: Complexes, discrete: bool, most: int = _MAX_DISCRETE_SAMPLES) -> float:
    """A time in which the slowest stable mode settles, or an unstable one plainly grows."""
    rates = np.log(poles[np.abs(poles) > 1e-9]) if discrete else poles
    rates = rates[np.abs(rates) > 1e-9]
    # A mode on or near the boundary is given a few of its periods instead.
    span = 6 / np.maximum(np.abs(rates.real), np.abs(rates) / 10).min() if len(rates) else 10.0
    if (rates.real > 0).any():
        span = min(span, 6 / rates.real.max())
    if discrete:
        return float(np.clip(np.ceil(span) + len(poles), 12, most))
    unit = 10 ** np.floor(np.log10(span))
    return float(np.ceil(span / unit * 2 - 1e-9) * unit / 2)


def sample_times(duration: float, discrete: bool) -> Floats:
    """Every sample up to a time, or enough points for a smooth curve."""
    return np.arange(duration + 1) if discrete else np.linspace(0, duration, _SAMPLES)


def free_motion(model: Model, times: Floats) -> Floats:
    """Ce^(At)B, or CA^tB, at each of some rising times. Even ones cost one matrix exponential."""
    from scipy.linalg import expm

    A, start, readout = model.A, model.B, model.C
    if not len(A):
        return np.zeros((len(times), len(readout), start.shape[1]))

    def advance(time: float) -> Floats:
        return np.linalg.matrix_power(A, int(time)) if model.discrete else np.array(expm(A * time))

    with np.errstate(all="ignore"):  # An unstable response may overflow; plots clip it.
        A, start, readout = balanced(A, start, readout)
        gaps = np.diff(times)
        if not len(gaps) or np.ptp(gaps) > 1e-12 * gaps[0] * (not model.discrete):
            return np.array([readout @ advance(time) @ start for time in times])
        states, leap = (advance(times[0]) @ start if times[0] else start)[None], advance(gaps[0])
        while len(states) < len(times):
            states, leap = np.concatenate([states, leap @ states]), leap @ leap
        return np.asarray(readout @ states[: len(times)])


def step_values(model: Model, times: Floats) -> Floats:
    """The outputs after a unit step on each input, which is held in one more state."""
    n, m = model.B.shape
    joined = np.block([[model.A, model.B], [np.zeros((m, n)), np.eye(m) * model.discrete]])
    start, readout = np.eye(n + m)[:, n:], np.hstack([model.C, model.D])
    return free_motion(model._replace(A=joined, B=start, C=readout), times)


def sure_motion(system: StateSpace, times: Floats, mode: int | None = None) -> Floats:
    """The free motion of an exact model; or its response to the input e^(mode·t), or modeᵗ.

    Floats serve unless the time scales are far apart, or a nudge in the last digits shows in the
    values, as it does when poles crowd together. Then the work is done again in long floats.
    """
    A, B, C = system.A, system.B, system.C
    if mode is not None:
        n, m = B.shape
        unit = Matrix.identity(n + m)
        A = Matrix.vstack(Matrix.hstack(A, B), unit[n:] * mode)
        B, C = unit[:, n:], Matrix.hstack(C, system.D)
    model = Model(A.to_numpy(), B.to_numpy(), C.to_numpy(), np.zeros(system.shape), system.discrete)
    values = free_motion(model, times)
    if not (values.size and model.A.size):
        return values
    rng = np.random.default_rng(0)
    a, b, c = (M * (1 + _NUDGE * rng.normal(size=M.shape)) for M in model[:3])
    with np.errstate(all="ignore"):
        moved = abs(free_motion(model._replace(A=a, B=b, C=c), times) - values).max(axis=0)
        span = abs(np.linalg.eigvals(model.A)).max() * times[-1]
        if span < _MOST_SPAN and (moved <= 1e-7 * abs(values).max(axis=0)).all():
            return values
    return np.reshape(long_motion(A, B, C, times.tolist(), system.discrete), values.shape)


def step_response(model: Model, duration: float) -> Response:
    """The step response from time 0 to `duration`."""
    times = sample_times(duration, model.discrete)
    return Response(times, step_values(model, times))
