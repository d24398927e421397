"""Responses with the blocks of a decoupled loop outlined, and the signals behind them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox

from ..core.algebra.errors import InputError
from ..core.systems.row_spaces import spans
from ..numerics.responses import Floats
from .decoupled_responses import AnyDecoupling, StepSignals, settling_time, step_signals
from .palette import DASHES, INK, SERIES
from .responses import MOST_PANELS, Curves, ResponseGrid, in_rows
from .signal_labels import names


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
