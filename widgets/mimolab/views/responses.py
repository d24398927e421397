"""A grid of time responses, which repaints only its curves while their ranges still fit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import Names
from ..core.algebra.roots import Roots
from ..core.systems.structure import column_fraction, controller_model
from ..numerics.arrays import Floats
from ..numerics.responses import Model, horizon, sample_times, step_values
from ..worked.loops.responses import TimeResponse
from .drawing import CENTRED, Drawing
from .light_axes import FONT, Ruling
from .palette import BLUE, GREY, INK, ORANGE
from .pointing import Readable
from .signal_labels import fitted, names
from .words import courses, in_figures

MOST_PANELS = 4
_HUGE = 1e12
_SHORT_LABEL = 14  # Characters. With a longer one, all are set smaller.
_LINE = 0.125  # Inches.


class Curves(NamedTuple):
    """Curves with one look. NaN is left out, and a label adds a legend."""

    values: Floats
    label: str = ""
    colour: str = BLUE
    dashes: Any = "-"


def in_rows(*rows: Floats | None) -> Floats:
    """Responses of single signals, one above the other. None leaves a row empty."""
    shape = next(row.shape for row in rows if row is not None)
    return np.stack([np.full(shape, np.nan) if row is None else row for row in rows], axis=1)


def _extent(values: Floats) -> tuple[float, float]:
    seen = np.clip(values[np.isfinite(values)], -_HUGE, _HUGE)
    low, high = float(seen.min(initial=0)), float(seen.max(initial=0))
    return (low, high) if high - low > 1e-12 else (-1.0, 1.0)


def _about_sample(signal: str, label: str, clock: str, point: complex, _: float) -> str:
    told = f"{signal} = {in_figures(point.imag)} at {clock} {in_figures(point.real)}"
    return f"{told}\n{label}".strip()


class ResponseGrid(Drawing):
    """A row for each signal i and a column for each experiment j, from `values[t, i, j]`."""

    def __init__(self, width: float = 4.6, height: float = 3.6) -> None:
        super().__init__(width, height)
        self.panels: list[list[Axes]] = []
        self._spare: list[Axes] = []
        self._end = 0.0
        self._lines: dict[tuple[int, int, int], Line2D] = {}

    def show(
        self,
        times: Floats,
        curves: Sequence[Curves],
        rows: Sequence[str],
        columns: Sequence[str],
        *,
        title: str = "Step responses",
        discrete: bool = False,
        include: tuple[float, float] | None = None,
        refit: bool = True,
    ) -> None:
        """Draw or update. Each range covers `include`; without `refit`, curves may leave it."""
        if max(len(rows), len(columns)) > MOST_PANELS:
            title += f" (the first {MOST_PANELS})"
        rows, columns = list(rows[:MOST_PANELS]), list(columns[:MOST_PANELS])
        layout = (rows, columns, title, discrete, [c[1:] for c in curves])
        fresh = (layout, times[-1]) != (self._layout, self._end)
        if layout != self._layout:
            self._lay_out(curves, rows, columns, title, discrete)
        if fresh:
            self._layout, self._end = layout, times[-1]
            for panels in self.panels:
                for panel in panels:  # Only the last has room for a number at its right edge.
                    panel.set_xlim(0, (self._end or 1) * (1 if panel is panels[-1] else 0.999))
        for (k, i, j), line in self._lines.items():
            line.set_data(times, np.clip(curves[k].values[:, i, j], -_HUGE, _HUGE))
        for i, panels in enumerate(self.panels):
            seen = [c.values[:, i, : len(columns)].ravel() for c in curves if refit or not include]
            if fresh or refit:
                self._fit(panels, *_extent(np.concatenate([*seen, include or []])), fresh)
        families = [(c.label, c.values) for c in curves]
        self.description = f"{title}. {courses(families, rows, columns)}"

    def _fit(self, panels: list[Axes], low: float, high: float, fresh: bool) -> None:
        """Change a row's range only when the curves leave it or fill less than a third of it."""
        bottom, top = panels[0].get_ylim()
        if fresh or low < bottom or high > top or 3 * (high - low) < top - bottom:
            room = (high - low) * (0.12 if fresh else 0.4)
            for panel in panels:
                panel.set_ylim(low - (room if low < 0 else room / 3), high + room)
            self.invalidate()

    def _make_panels(self, rows: int, columns: int) -> None:
        """Axes are slow to make, so those that a smaller grid leaves over are kept."""
        while len(self.figure.axes) > rows * columns:
            self._spare.append(self.figure.axes[-1])
            self.figure.delaxes(self._spare[-1])
        while len(self.figure.axes) < rows * columns:
            self.figure.add_axes(self._spare.pop()) if self._spare else self.add_axes(0, 0, 0, 0)
        used = self.figure.axes
        self.panels = [used[i * columns : (i + 1) * columns] for i in range(rows) if columns]
        for k, panel in enumerate(used):
            ruling = next(artist for artist in panel.artists if isinstance(artist, Ruling))
            ruling.divide(5 if len(used) == 1 else 3)
            ruling.left, ruling.below = k % columns == 0, k // columns == rows - 1

    def _lay_out(
        self,
        curves: Sequence[Curves],
        rows: list[str],
        columns: list[str],
        title: str,
        discrete: bool,
    ) -> None:
        self.clear()
        self._make_panels(len(rows), len(columns))
        self._lines.clear()
        self.caption(title)
        width, height = self.figure.get_size_inches()
        labelled = [k for k, c in enumerate(curves) if c.label]
        clock = "sample" if discrete else "time"
        left, top, gap = 0.72, 0.58, 0.14
        bottom = 0.45 + 0.2 * -(-len(labelled) // 4)
        size = FONT - 2 * (max(map(len, [*rows, *columns]), default=0) > _SHORT_LABEL)
        columns = [fitted(x, (width - left - 0.3) / len(columns) - 0.04, size) for x in columns]
        above = _LINE * max((x.count("\n") for x in columns), default=0)
        tall = height - top - above - bottom + gap
        rows = [fitted(x, max(tall / len(rows) - 0.1, 0.5), size) for x in rows]
        beside = _LINE * max((x.count("\n") for x in rows), default=0)
        left, top = left + beside, top + above
        across = (width - left - 0.02) / max(len(columns), 1)
        down = (height - top - bottom + gap) / max(len(rows), 1)

        def write(x: float, y: float, text: str, **options: Any) -> None:
            look = {"size": size, "color": INK, "linespacing": 1.05, **CENTRED, **options}
            self.figure.text(x / width, y / height, text, parse_math=False, **look)

        for i, panels in enumerate(self.panels):
            y = height - top - (i + 1) * down + gap
            turn = 90 if len(rows[i]) > 2 else 0
            write(0.12 + beside / 2, y + (down - gap) / 2, rows[i], rotation=turn)
            for j, panel in enumerate(panels):
                x = left + j * across
                box = (x / width, y / height, (across - gap) / width, (down - gap) / height)
                panel.set_position(box)
                if i == 0:
                    write(x + (across - gap) / 2, height - top + 0.12 + above / 2, columns[j])
                for k, c in enumerate(curves):
                    tells = partial(_about_sample, rows[i], c.label, clock)
                    line = Readable([], [], tells, color=c.colour, ls=c.dashes, label=c.label)
                    line.set(linewidth=1.9, drawstyle="steps-post" if discrete else "default")
                    self._lines[k, i, j] = self.add_moving(panel, line)
        write((left + width - gap) / 2, bottom - 0.32, clock, color=GREY, size=FONT - 1)
        if labelled and self.panels:
            self.key(*(self._lines[k, 0, 0] for k in labelled))


def show_response(grid: ResponseGrid, found: TimeResponse) -> None:
    """A step, impulse or initial response, under the plant's own names for its signals."""
    (outputs, inputs), given = found.system.shape, found.system.names
    columns = names("u", inputs, f"{found.kind} on ", given.inputs)
    grid.show(
        found.times,
        [Curves(found.values)],
        names("y", outputs, given=given.outputs),
        ["from x₀"] if found.kind == "initial" else columns,
        title=f"{found.kind.capitalize()} response",
        discrete=found.system.discrete,
    )


def column_model(G: Matrix, variable: str) -> Model:
    """A model in floats of a proper G, with no other poles that rounding could let in."""
    # A block for each column hides no mode, and costs far less than a minimal model.
    return Model.of(controller_model(*column_fraction(G), G.coefficient(0), variable))


def model_of(G: Matrix, variable: str) -> tuple[Model, float]:
    """The same, and a time in which its responses settle."""
    model = column_model(G, variable)
    return model, horizon(Roots(G.denominator).values, model.discrete)


def show_steps(
    drawing: ResponseGrid,
    models: Mapping[str, Model],
    duration: float,
    signals: str,
    title: str,
    called: Names,
    refit: bool = True,
) -> None:
    """Step responses of one or two models, by label. The second is dashed.

    `signals` has a letter for inputs and one for outputs. The plant's u and y are `called` by their
    names.
    """
    given = {"u": called.inputs, "y": called.outputs}
    first = next(iter(models.values()))
    times, (outputs, inputs) = sample_times(duration, first.discrete), first.D.shape
    rows = names(signals[1], outputs, "", given.get(signals[1], ()))
    columns = names(signals[0], inputs, "step on ", given.get(signals[0], ()))
    looks = zip(models.items(), ((BLUE, "-"), (ORANGE, "--")), strict=False)
    curves = [Curves(step_values(model, times), label, *look) for (label, model), look in looks]
    drawing.show(times, curves, rows, columns, title=title, discrete=first.discrete, refit=refit)
