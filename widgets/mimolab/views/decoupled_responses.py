"""Step responses of a decoupled loop, outside and inside, and the grid that outlines its blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.roots import Roots
from ..core.systems.row_spaces import spans
from ..core.systems.state_space import StateSpace
from ..numerics.arrays import Floats
from ..numerics.responses import Model, horizon, step_response
from ..worked.decoupling.by_compensator import CompensatorDecoupling
from ..worked.decoupling.by_feedback import FeedbackDecoupling
from ..worked.decoupling.static import StaticDecoupling
from .palette import DASHES, INK, SERIES
from .responses import MOST_PANELS, Curves, ResponseGrid, column_model, in_rows
from .signal_labels import names

AnyDecoupling: TypeAlias = FeedbackDecoupling | CompensatorDecoupling | StaticDecoupling


_PRIME = 33_554_393  # Sums of thousands of products of residues still fit in 64 bits.


class StepSignals(NamedTuple):
    """Signal i at `times[t]`, after a step on new input j, is at [t, i, j]."""

    times: Floats
    outputs: Floats
    controls: Floats
    hidden: Floats


def _residues(M: Matrix) -> NDArray[np.int64]:
    found = [int(x.p % _PRIME) * pow(int(x.q % _PRIME), _PRIME - 2, _PRIME) for x in M.numbers]
    return np.array(found, dtype=np.int64).reshape(M.shape) % _PRIME


def _unrevealed(A: Matrix, C: Matrix) -> list[int]:
    """The states without a pivot in the observability matrix.

    They only pick curves, so arithmetic modulo a large prime will do. It does not swell.
    """
    advance, powers, hidden = _residues(A), [_residues(C)], []
    while len(powers) < len(advance):
        powers.append(powers[-1] @ advance % _PRIME)
    rows = np.vstack(powers)
    for j in range(len(advance)):
        if rows[:, j].any():
            pivot = rows[rows[:, j].argmax()]
            rows = (rows * pivot[j] - np.outer(rows[:, j], pivot)) % _PRIME
        else:
            hidden.append(j)
    return hidden


def settling_time(design: AnyDecoupling) -> float:
    """A time in which the outputs settle, or plainly do not."""

    def span(*groups: Roots | None) -> float:
        values = [pole for roots in groups for pole in roots or ()]
        return horizon(np.array(values, dtype=complex), design.system.discrete)

    if isinstance(design, StaticDecoupling):
        return span(design.poles)
    chosen, fixed = design.poles or (), design.fixed_poles
    if isinstance(design, CompensatorDecoupling):
        return span(*chosen, fixed)
    # A hidden unstable mode is given time to show, as long as the outputs stay legible.
    growing = span(fixed.unstable) if fixed and fixed.unstable else 0.0
    return max(span(*chosen), min(growing, 3 * span(*chosen)))


def _step_sizes(model: Model, outputs: Floats) -> Floats:
    """Steps that bring the largest output to 1: in the steady state, or else at its peak."""
    peaks = outputs.reshape(-1, outputs.shape[2])
    rest = np.eye(len(model.A)) * model.discrete - model.A
    modes = np.linalg.eigvals(model.A)
    stable = (np.abs(modes) - 1 if model.discrete else modes.real).max(initial=-1) < -1e-9
    steady = model.D + model.C @ np.linalg.solve(rest, model.B) if stable else 0 * model.D
    peak, final = (M[np.abs(M).argmax(0), range(M.shape[1])] for M in (peaks, steady))
    level = np.where(np.abs(final) > np.abs(peak) / 100, final, peak)
    return 1 / np.where(np.isfinite(level) & (level != 0), level, 1)


def under_feedback(plant: StateSpace, F: Matrix) -> StateSpace:
    """The plant under u = Fx + v. A zero F fits a plant of any order."""
    return plant if F.is_zero else plant.with_feedback(F)


def step_signals(
    design: AnyDecoupling, duration: float, real: StateSpace | None = None
) -> StepSignals:
    """Simulate a solvable design. `hidden` are states that complete what the outputs reveal.

    The same law, with steps of the same sizes, may act on a `real` plant instead of its own.
    """
    loop, T, F, G = design.closed_loop_system, design.closed_loop, design.F, design.G
    assert loop is not None and T is not None and F is not None and G is not None
    outside = column_model(T, loop.variable)
    response = step_response(outside, duration)
    (inputs, n), hidden = F.shape, _unrevealed(loop.A, loop.C)
    # With large gains, a loop that is simulated in floats can grow where the exact one decays.
    plant = under_feedback(real or design.system, F)
    k = plant.order  # Without feedback, the real plant may have states of its own.
    states = Matrix.identity(k)[[j for j in hidden if j < min(n, k)]]
    C = Matrix.vstack(F if k == n else Matrix.zeros(inputs, k), states)
    D = Matrix.identity(inputs + states.shape[0], inputs)
    inner = plant.like(plant.A, plant.B, C, D).transfer_matrix() @ G
    models = [column_model(inner, loop.variable)]
    if ahead := [j - n for j in hidden if j >= n]:
        readout = Matrix.identity(loop.order - n)[ahead]
        own = StateSpace(loop.A[n:, n:], loop.B[n:], readout, variable=loop.variable)
        models.append(Model.of(own))
    sizes = _step_sizes(outside, response.values)
    inside = np.hstack([step_response(model, duration).values for model in models]) * sizes
    if real:
        response = step_response(column_model(plant.transfer_matrix() @ G, loop.variable), duration)
    outputs = response.values * sizes
    return StepSignals(response.times, outputs, inside[:, :inputs], inside[:, inputs:])


class BlockGrid(ResponseGrid):
    """A grid of responses in which the diagonal blocks have a frame."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(width, height)
        self.frames: list[Rectangle] = []
        self._outlined: object = None

    def outline(self, heights: Sequence[int], widths: Sequence[int]) -> None:
        """Frame blocks of these sizes, as far as they are in view. Call it after `show`."""
        self.description += f" The outlined blocks have {list(heights)} outputs."
        if self._outlined == (self._layout, heights, widths):
            return
        for frame in self.frames:
            if frame.axes is not None and frame in frame.axes.patches:
                frame.remove()
        self._outlined, self.frames = (self._layout, heights, widths), []
        for rows, columns in zip(spans(heights), spans(widths), strict=True):
            boxes = [panel.get_position() for row in self.panels[rows] for panel in row[columns]]
            if boxes:
                box = Bbox.union(boxes)
                frame = Rectangle((box.x0, box.y0), box.width, box.height, clip_on=False, zorder=3)
                frame.set(fill=False, edgecolor=INK, linewidth=1.3)
                frame.set_transform(self.figure.transFigure)
                self.frames.append(frame)
                self.panels[-1][-1].add_artist(frame)
        self.invalidate()


def decoupled_grid(design: AnyDecoupling) -> BlockGrid:
    """The step responses that a design achieves."""
    if design.closed_loop is None or 0 in design.closed_loop.shape:
        raise InputError("there is no decoupled loop to draw")
    run, grid = step_signals(design, settling_time(design)), BlockGrid(4.6, 3.6)
    outputs, inputs = design.closed_loop.shape
    labels = names("y", outputs, given=design.system.names.outputs), names("v", inputs, "step on ")
    title = "Step responses, scaled to 1"
    grid.show(
        run.times, [Curves(run.outputs)], *labels, title=title, discrete=design.system.discrete
    )
    singly = [1] * outputs
    grid.outline(getattr(design, "blocks", singly), getattr(design, "input_blocks", singly))
    return grid


def each_signal(run: StepSignals) -> list[Curves]:
    """The controls in a first row, and the hidden states in a second."""
    labels = names("u", run.controls.shape[1])
    signals = [(in_rows(run.controls[:, k], None), label) for k, label in enumerate(labels)]
    count = min(run.hidden.shape[1], 2 * MOST_PANELS)
    signals += [(in_rows(None, run.hidden[:, k]), "") for k in range(count)]
    return [Curves(*signal, SERIES[k % 6], DASHES[k % 4]) for k, signal in enumerate(signals)]


def largest_signals(run: StepSignals, bounded: Sequence[StepSignals] = ()) -> Floats:
    """The size of the largest control, above that of the largest hidden state.

    A curve ends where it has outgrown those of the `bounded` designs, so that they stay legible.
    """
    sizes = in_rows(*(np.abs(v).max(axis=1, initial=0) for v in (run.controls, run.hidden)))
    usual = np.max([np.zeros(2), *(largest_signals(b).max(axis=(0, 2)) for b in bounded)], axis=0)
    ceiling = np.where(usual > 0, 3 * usual, np.inf)[:, None]
    gone = np.cumsum(sizes > ceiling, axis=0) > 1
    return np.where(gone, np.nan, np.minimum(sizes, ceiling))
