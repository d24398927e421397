"""Motions of a system in floating point, for plots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.responses import Floats, Model, Response, horizon, step_response
from ..worked.geometry.directions import ZeroDirection


def free_motion(A: Floats, starts: Floats, duration: float, discrete: bool) -> Response:
    """The states of x' = Ax from each column of `starts`."""
    # The distance from the start is a step response.
    push = A @ starts - starts * discrete
    return step_response(Model(A, push, np.eye(len(A)), starts, discrete), duration)


class Experiment(NamedTuple):
    """The motion of a zero. Each array has a row for each time."""

    times: Floats
    inputs: Floats
    states: Floats
    outputs: Floats
    outputs_from_rest: Floats


def simulate(direction: ZeroDirection) -> Experiment:
    """Drive the plant itself, without feedback, with the input that belongs to a zero."""
    A, B, C, D, discrete = Model.of(direction.system)
    X, U, generator = (
        M.to_numpy() for M in (direction.states, direction.inputs, direction.generator)
    )
    n, size = X.shape
    joint = np.block([[A, B @ U], [np.zeros((size, n)), generator]])
    starts = np.zeros((n + size, 2))
    starts[:n, 0], starts[n] = X[:, 0], 1
    # An unstable pole of the plant cuts the time short, before it can magnify rounding errors.
    own, plant = direction.zero.values, np.linalg.eigvals(A) + 0j
    growing = plant[np.abs(plant) > 1 + 1e-6] if discrete else plant[plant.real > 1e-6]
    spans = [horizon(own, discrete), *(horizon(np.array([pole]), discrete) for pole in growing)]
    motion = free_motion(joint, starts, min(spans), discrete)
    x, u = motion.values[:, :n], U @ motion.values[:, n:]
    y = C @ x + D @ u
    return Experiment(motion.times, u[:, :, 0], x[:, :, 0], y[:, :, 0], y[:, :, 1])
