"""The Decoupling lab."""

from __future__ import annotations

import numpy as np

from ..core.algebra.matrix import Matrix
from ..core.design.decoupling import FeedbackDecoupling, decouple_by_feedback
from ..core.design.pole_choice import natural_speed
from ..core.systems.poles_zeros import poles
from ..core.systems.realization import SystemLike, part_that_is
from ..core.systems.responses import Floats, Model, horizon, step_response
from ..core.systems.state_space import StateSpace
from ..examples import plants
from ..views.palette import DASHES, GREY, SERIES
from ..views.responses import Curves, ResponseGrid, names
from .parts.boxes import Widget, card, columns, prose, set_visible, styled
from .parts.lab import Lab
from .parts.sliders import PoleSliders


def _inside(design: FeedbackDecoupling, loop: StateSpace) -> StateSpace:
    """The closed loop, with the controls and then the hidden states as its outputs."""
    m, n = loop.shape[1], loop.order
    seen = Matrix.identity(n)[[]]
    for _ in range(n):
        seen = Matrix.vstack(loop.C, seen @ loop.A).echelon()[0]
    hidden = Matrix.identity(n)[[j for j in range(n) if j not in seen.echelon()[1]]]
    C = Matrix.vstack(design.F, hidden)
    return loop.like(loop.A, loop.B, C, Matrix.vstack(design.G, Matrix.zeros(hidden.shape[0], m)))


def _in_row(values: Floats, row: int) -> Floats:
    """Responses of one signal, placed in one of two rows."""
    placed = np.full((len(values), 2, values.shape[1]), np.nan)
    placed[:, row] = values
    return placed


class Decoupling(Lab):
    """Decouple a square plant by state feedback, and look behind the perfect outputs.

    Setting: `poles`, a list for each channel.
    """

    title = "Decoupling"
    question = "Can each input be made to move one output alone, and at what price?"
    symbol = "P"
    takes_models = True
    examples = (
        plants.QUADRUPLE_TANK,
        plants.QUADRUPLE_TANK_NONMINIMUM_PHASE,
        plants.HIDDEN_ZERO.but("The outputs come out perfect. Look at the hidden state."),
        plants.ROW_ZEROS,
        plants.DISTILLATION_COLUMN,
        plants.SINGULAR_DECOUPLING_MATRIX,
        plants.SAMPLED_PLANT,
    )

    def __init__(self, X: SystemLike = None, **settings: object) -> None:
        super().__init__(X, **settings)

    def build(self) -> list[Widget]:
        self.poles = self.control("poles", PoleSliders(self.guard), self._move)
        self.after = self.plot(ResponseGrid(3.6, 3.3))
        self.before, self.inside = (
            self.plot(ResponseGrid(3.6, 3.3)),
            self.plot(ResponseGrid(3.6, 3.3)),
        )
        self._scaling = styled(
            prose("Each step on <i>v</i> is sized so that its output peaks at 1."), "ml-note"
        )
        figures = card(self.poles, columns(self.before, self.after, self.inside), self._scaling)
        return [figures, self.report.verdict, self.stepper]

    def compute(self, given: SystemLike) -> FeedbackDecoupling:
        design = decouple_by_feedback(given)
        chosen = self.poles.fitting(design.pole_counts)
        return design.with_poles(chosen) if chosen else design

    def draw(self) -> None:
        design, system = self.result, self.result.system
        self.poles.fit(design.poles or (), float(natural_speed(system)), system.discrete)
        self._duration = 0.0
        response = step_response(Model.of(system), horizon(poles(system).values, system.discrete))
        outputs, inputs = system.shape
        self.before.drawing.show(
            response.times,
            [Curves(response.values, colour=GREY)],
            names("y", outputs),
            names("u", inputs, "step on "),
            title="Before",
            discrete=system.discrete,
        )
        self.before.refresh()
        for widget in (self.after, self.inside, self._scaling):
            set_visible(widget, design.solvable)
        if design.solvable:
            self._draw_loop()

    def _move(self) -> None:
        self.result = self.result.with_poles(self.poles.value)
        self.stepper.show(self.result.steps, self.stepper.position)
        self.report_result()
        self._draw_loop()

    def _draw_loop(self) -> None:
        design = self.result
        loop = design.system.with_feedback(design.F, design.G)
        m, discrete = loop.shape[1], loop.discrete
        wanted = horizon(
            np.concatenate([[], *(roots.values for roots in design.poles)]) + 0j, discrete
        )
        if not wanted / 2 < self._duration < wanted * 5:
            self._duration = wanted
        # The outputs come from the exact observable part, so that rounding lets no hidden mode in.
        outputs = step_response(Model.of(part_that_is("observable", loop)), self._duration)
        peaks = np.take_along_axis(outputs.values, np.abs(outputs.values).argmax(0)[None], 0)[0]
        scale, steps = 1 / np.diag(peaks), names("v", m, "step on ")
        curves = [Curves(outputs.values * scale)]
        self.after.drawing.show(
            outputs.times, curves, names("y", m), steps, title="After", discrete=discrete
        )
        values = step_response(Model.of(_inside(design, loop)), self._duration).values * scale
        curves = [
            Curves(_in_row(values[:, k], int(k >= m)), label, SERIES[k % 6], DASHES[k % 4])
            for k, label in enumerate(names("u", m) + [""] * (values.shape[1] - m))
        ]
        rows = ["effort u", "hidden states"][: 1 + (values.shape[1] > m)]
        self.inside.drawing.show(
            outputs.times, curves, rows, steps, title="Behind the outputs", discrete=discrete
        )
        self.after.refresh()
        self.inside.refresh()

    def code(self) -> str:
        chosen = f", poles={self.poles.value}" if self.result.solvable else ""
        return f"result = ml.decouple_by_feedback(P{chosen})"
