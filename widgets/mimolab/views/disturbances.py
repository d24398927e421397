"""What a step in a disturbance does, before and after feedback."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.algebra.matrix import Matrix
from ..core.systems.realization import minimal_model, part_that_is
from ..core.systems.state_space import StateSpace
from ..numerics.responses import Model, Response, horizon, step_response
from ..worked.disturbances.decoupling import disturbed
from ..worked.systems.poles_zeros import poles
from .palette import BLUE, DASHES, GREY, SERIES
from .responses import Curves, ResponseGrid, in_rows
from .signal_labels import names

_MOST_NAMED = 4
_TRIMMED_STATES = 10


def _duration(system: StateSpace) -> float:
    return horizon(poles(system).values, system.discrete)


def _simulated(
    system: StateSpace, duration: float, trim: Callable[[StateSpace], StateSpace]
) -> Response:
    """The step response of the exact part that `trim` keeps, so that rounding lets no mode in.

    In a large model that part takes seconds to find, and is needed only if some mode grows.
    """
    model = Model.of(system)
    modes = np.linalg.eigvals(model.A)
    growth = abs(modes) - 1 if system.discrete else modes.real
    calm = system.order > _TRIMMED_STATES and growth.max() * duration < 1
    return step_response(model if calm else Model.of(trim(system)), duration)


def _range(response: Response) -> tuple[float, float]:
    """Up to halfway, so that an unstable response does not flatten all that is compared with it."""
    early = response.values[: len(response.times) // 2]
    return float(early.min(initial=0)), float(early.max(initial=0))


def show_outputs(
    grid: ResponseGrid, system: StateSpace, E: Matrix, before: Response | None = None
) -> Response:
    """Each output after a step in each disturbance, on the scale of `before` if that is given."""
    response = _simulated(disturbed(system, E), _duration(system), minimal_model)
    rows = names("y", system.shape[0], given=system.names.outputs)
    columns = names("d", E.shape[1], "step on ")
    title, colour = ("After", BLUE) if before else ("Before", GREY)
    curves, times = [Curves(response.values, colour=colour)], response.times
    scale = _range(before or response)
    grid.show(times, curves, rows, columns, title=title, discrete=system.discrete, include=scale)
    return response


def show_inside(grid: ResponseGrid, loop: StateSpace, E: Matrix, F: Matrix) -> None:
    """The states above the inputs, in the same experiment."""
    n, m = loop.order, F.shape[0]
    signals = StateSpace(loop.A, E, Matrix.vstack(Matrix.identity(n), F), variable=loop.variable)
    response = _simulated(signals, _duration(loop), partial(part_that_is, "controllable"))
    labels = [name * (n + m <= 2 * _MOST_NAMED) for name in names("x", n) + names("u", m)]
    curves = []
    for k, label in enumerate(labels):
        signal = response.values[:, k]
        values = in_rows(signal, None) if k < n else in_rows(None, signal)
        curves.append(Curves(values, label, SERIES[k % len(SERIES)], DASHES[k % len(DASHES)]))
    rows, columns = ["states x", "effort u"], names("d", E.shape[1], "step on ")
    title = "Behind the outputs"
    grid.show(response.times, curves, rows, columns, title=title, discrete=loop.discrete)
