"""Free motions of a system, and the motion of a zero, which leaves the output at rest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.responses import Model, Response, horizon, step_response
from ..worked.geometry.directions import ZeroDirection
from .palette import DASHES, GREY, SERIES
from .responses import Curves, ResponseGrid, in_rows

_MOST_CURVES = 12


def free_motion(A: Floats, starts: Floats, duration: float, discrete: bool) -> Response:
    """The states of x' = Ax from each column of `starts`."""
    # The distance from the start is a step response.
    push = A @ starts - starts * discrete
    return step_response(Model(A, push, np.eye(len(A)), starts, discrete), duration)


class ZeroMotion(NamedTuple):
    """The motion of a zero. Each array has a row for each time."""

    times: Floats
    inputs: Floats
    states: Floats
    outputs: Floats
    outputs_from_rest: Floats


def simulate(direction: ZeroDirection) -> ZeroMotion:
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
    return ZeroMotion(motion.times, u[:, :, 0], x[:, :, 0], y[:, :, 0], y[:, :, 1])


def _signal(k: int, *families: Floats) -> list[Floats | None]:
    """Signal k of each family, or None where a family has fewer."""
    return [family[:, [k]] if k < family.shape[1] else None for family in families]


def show_zero_motion(grid: ResponseGrid, direction: ZeroDirection) -> None:
    """The input, state and output of a zero, and the output of the same input from rest."""
    run = simulate(direction)
    signals = (run.inputs, run.states, run.outputs)
    rest, label = run.outputs_from_rest, "the same input, from rest"
    curves = [
        Curves(in_rows(None, None, rest[:, [k]]), "" if k else label, GREY, ":")
        for k in range(min(rest.shape[1], _MOST_CURVES))
    ]
    curves += [
        Curves(in_rows(*_signal(k, *signals)), "", SERIES[k % 6], DASHES[k % 3])
        for k in range(min(max(family.shape[1] for family in signals), _MOST_CURVES))
    ]
    rows, discrete = ["input", "state", "output"], direction.system.discrete
    title = "The output stays at zero"
    grid.show(run.times, curves, rows, ["starting at x₀"], title=title, discrete=discrete)
