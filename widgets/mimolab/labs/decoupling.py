"""The Decoupling lab."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..core.algebra.errors import InputError, located
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from ..core.design.pole_choice import natural_speed
from ..examples import decoupling as blocked
from ..examples import physical, plants
from ..numerics.arrays import Source
from ..numerics.responses import Model, horizon, step_response
from ..views import loops, markup
from ..views.decoupled_responses import (
    AnyDecoupling,
    BlockGrid,
    StepSignals,
    each_signal,
    largest_signals,
    settling_time,
    step_signals,
    under_feedback,
)
from ..views.movable_poles import MovablePoles
from ..views.palette import GREY
from ..views.responses import Curves, ResponseGrid
from ..views.signal_labels import names
from ..worked.decoupling.problem import Problem
from ..worked.decoupling.static import StaticDecoupling, decouple_statically
from ..worked.systems.poles_zeros import poles, zeros
from ..worked.systems.realization import as_system
from .decoupling_methods import METHODS, Partition, design_all, overview, static_poles
from .parts.boxes import (
    Widget,
    card,
    columns,
    maths,
    prose,
    row,
    set_visible,
    small_print,
    stack,
    styled,
)
from .parts.controls import choice, field, switch
from .parts.lab import Lab
from .parts.mismatch import Mismatch, compared
from .parts.pole_handles import Fixed, Movable, PoleHandles
from .parts.pole_lab import LoopDiagram, beside_steps
from .parts.pole_lists import Pole, as_values
from .parts.sliders import PoleSliders, SliderPause

_SCALING = "Each step on <i>v</i> is sized so that its largest output settles, or else peaks, at 1."
_SIZE = (3.7, 2.9)
_WHY_FIXED = {
    "feedback": "Decoupling puts a pole on this zero, or no input reaches it. No choice moves it.",
    "precompensator": "It is a pole of the plant, and a precompensator feeds nothing back.",
    "combined": "It is a pole of A + BF, which the precompensator does not move.",
    "static": "No input reaches this mode.",
}


class Decoupling(Lab[AnyDecoupling, Source]):
    """Decouple a plant's outputs, singly or in blocks, and look behind the perfect responses.

    Settings: `blocks`, a list of sizes; `method`, one of "feedback", "precompensator", "combined"
    and "static"; `poles`, a list for each channel; `compare`, to draw all methods at once;
    `boundary`, the abscissa or radius that stable poles must stay within; and what is `wrong` in
    the real plant, `off` by so many per cent.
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
        blocked.UNSTABLE_AND_COUPLED.but(method="combined"),
        blocked.BLOCKS_BUT_NOT_DIAGONAL.but(blocks=[2, 1]),
        blocked.ZEROS_WITHIN_BLOCKS.but(blocks=[1, 2]),
        blocked.ZERO_BETWEEN_BLOCKS.but(blocks=[1, 2]),
        blocked.TALL_BLOCKS.but(blocks=[2, 2], method="precompensator"),
        blocked.SHARED_ROW.but(blocks=[2, 2], method="precompensator"),
        blocked.HARMFUL_INPUT,
        blocked.UNDECIDED_DECOUPLING,
        physical.AIRCRAFT,
        physical.WOOD_BERRY,
        physical.FRACTIONATOR,
    )

    def build(self) -> list[Widget]:
        self.designs: dict[str, AnyDecoupling] = {}
        self.signals: dict[str, StepSignals] = {}
        self.blocks = self.option("blocks", Partition(self.guard))
        self.boundary = self.option("boundary", field("Stable: Re s <", width=6), self._restart)
        labels = {method.label: name for name, method in METHODS.items()}
        self.method = self.control("method", choice("Method", labels), self._switch)
        self.method.value = "feedback"
        self.compare = self.control("compare", switch("Draw all that work"), self._draw_loop)
        self.poles = self.control("poles", PoleSliders(self.guard), self._slid)
        self.pause = SliderPause(self.guard, self.poles, self._rested)
        self.mismatch = Mismatch(self, self.editor, self._draw_loop)
        self.after, self.plane = self.plot(BlockGrid(*_SIZE)), self.plot(MovablePoles(*_SIZE))
        self.before, self.inside = (self.plot(ResponseGrid(*_SIZE)) for _ in range(2))
        self.handles, self.loop = PoleHandles(self.plane, self._dragged), LoopDiagram()
        self.readout = styled(prose(), "ml-status", "ml-refused")
        self.table, self._scaling = maths(), small_print(_SCALING)
        figures = beside_steps(
            stack(self.loop, self.stepper),
            row(self.method, self.compare),
            columns(self.after, self.plane),
            self.mismatch.row,
            self.readout,
            self.poles,
            columns(self.inside, self.before),
            self._scaling,
            self.pause,
        )
        return [figures, card(self.table), self.report.verdict]

    def _region(self, discrete: bool) -> Region | None:
        if not self.boundary.value.strip():
            return None
        with located("boundary"):
            return (Region.disc if discrete else Region.left_of)(self.boundary.value)

    def compute(self, given: Source) -> AnyDecoupling:
        system = as_system(given)
        blocks = self.blocks.fitting(system.shape[0])
        problem = Problem.read(given, blocks, self._region(system.discrete))
        designs = design_all(problem)
        design = designs[self.method.value]
        if chosen := self.poles.fitting([*map(len, _pole_groups(design))]):
            design = _with_poles(design, chosen)
        self._problem, self.designs = problem, {**designs, self.method.value: design}
        self.mismatch.fit(system)
        return design

    def draw(self) -> None:
        system = self.result.system
        self._own_roots = poles(system), zeros(system, "transmission")
        self.blocks.fit(self._problem.blocks)
        self.boundary.description = "Stable: |z| <" if system.discrete else "Stable: Re s <"
        self.boundary.placeholder = str(int(system.discrete))
        response = step_response(Model.of(system), horizon(poles(system).values, system.discrete))
        self.before.show(
            response.times,
            [Curves(response.values, colour=GREY)],
            names("y", system.shape[0], given=system.names.outputs),
            names("u", system.shape[1], "step on ", system.names.inputs),
            title="Before",
            discrete=system.discrete,
        )
        self.signals = {
            name: step_signals(design, settling_time(design))
            for name, design in self.designs.items()
            if design.G is not None and design.G.shape[1]
        }
        self._draw_method()

    def _restart(self) -> None:
        self.poles.value = None
        self.recompute()

    def _switch(self) -> None:
        self.poles.value = None
        self._take(self.designs[self.method.value], 0)
        self._draw_method()

    def _move(self) -> None:
        design = _with_poles(self.result, self.poles.value)
        if self.handles.held:
            self.result = self.designs[self.method.value] = design
        else:
            self._take(design, self.stepper.position)
        wanted, duration = settling_time(design), self.signals[self.method.value].times[-1]
        keep = self.handles.held or wanted / 2 < duration < wanted * 5
        self.signals[self.method.value] = step_signals(design, duration if keep else wanted)
        self._draw_plane()
        self._draw_loop()

    def _slid(self) -> None:
        if self.pause.postponed():
            self.handles.follow(done=False)
        else:
            self._move()

    def _rested(self) -> None:
        if _pole_groups(self.result) and not self._failure:
            self._move()

    def _put(self, group: int, listed: Sequence[Pole]) -> None:
        """Static decoupling needs a steady state, so its poles stop at the last stable place."""
        wanted = Roots(as_values(listed), self.result.system.variable)
        if self.method.value != "static" or wanted.is_stable:
            self.poles.put(group, listed)

    def _dragged(self, done: bool) -> None:
        self._move()
        if done:
            self._fit_sliders()

    def _take(self, design: AnyDecoupling, position: int) -> None:
        self.result = self.designs[self.method.value] = design
        shown = self.stepper.steps
        is_same_step = design.steps.at(position) is shown.at(self.stepper.position)
        if is_same_step and len(design.steps) == len(shown):
            self.stepper.steps = design.steps  # The step in view comes before the choice of poles.
        else:
            self.stepper.show(design.steps, position)
        self.report_result()

    def _draw_method(self) -> None:
        self._fit_sliders()
        self._draw_plane()
        self._draw_loop()

    def _fit_sliders(self) -> None:
        system, groups = self.result.system, _pole_groups(self.result)
        self.poles.fit(groups, float(natural_speed(system)), system.discrete)
        if getattr(self.result, "spare_poles", None):
            for slider in self.poles.children:
                slider.description = slider.description.replace(f"Channel {len(groups)},", "Spare")

    def _draw_plane(self) -> None:
        design, method, groups = self.result, self.method.value, _pole_groups(self.result)
        titles = [f"Channel {i + 1}, pole" for i in range(len(groups))]
        if getattr(design, "spare_poles", None):
            titles[-1] = "Spare pole"
        fixed = (design.fixed_poles if design.solvable else None) or Roots()
        locked = [Fixed("Fixed pole", fixed, _WHY_FIXED[method])]
        chosen = Roots.union(groups, design.system.variable)
        if method == "static":
            titles = ["Closed-loop pole"] * len(groups)
        title = "Poles" if design.solvable else "The plant"
        self.plane.drawing.show_loop(chosen, *self._own_roots, fixed, title)
        puts = (partial(self._put, i) for i in range(len(groups)))
        self.handles.show([*map(Movable, titles, groups, puts)], locked)

    def _draw_diagram(self) -> None:
        method, error = self.method.value, self.mismatch.in_actuators
        gain = "G" if method in ("feedback", "static") else f"G({self.result.system.variable})"
        if method == "precompensator":
            self.loop.show(loops.precompensator(gain, "plant", error=error), f"u = {gain}v")
        else:
            self.loop.show(loops.state_feedback(gain, error=error), f"u = Fx + {gain}v")

    def _really(self, runs: dict[str, StepSignals]) -> dict[str, StepSignals]:
        """The same steps on the real plant, if that is wrong. What goes amiss is told."""
        real, told = {}, []
        for name, run in runs.items() if self.mismatch.off.value else ():
            design, label = self.designs[name], METHODS[name].label
            assert design.F is not None  # Only a design that exists has signals.
            try:
                plant = self.mismatch.plant(same_states=not design.F.is_zero)
            except InputError as error:
                told.append(f"{label}: {error}")
                continue
            real[name] = step_signals(design, run.times[-1], plant)
            was_stable = design.internally_stable
            if was_stable and not under_feedback(plant, design.F).eigenvalues.is_stable:
                told.append(f"{label}: with this error the loop is not stable.")
        self.readout.value = markup.text(" ".join(told))
        return real

    def _compared(self) -> dict[str, StepSignals]:
        """The signals of all methods that work and differ, over the time of the chosen one."""
        runs, chosen = self.signals, self.method.value
        duration = (runs.get(chosen) or next(iter(runs.values()))).times[-1]
        if "combined" in runs and (F := self.designs["combined"].F) is not None and F.is_zero:
            twin = "precompensator" if chosen == "combined" else "combined"
            runs = {name: run for name, run in runs.items() if name != twin}
        return {
            name: run if run.times[-1] == duration else step_signals(self.designs[name], duration)
            for name, run in runs.items()
        }

    def _draw_loop(self) -> None:
        chosen = self.method.value
        if not self.handles.held:
            self.table.value = overview(self.designs, self.signals, chosen)
        self._draw_diagram()
        self.readout.value = ""
        comparing = bool(self.compare.value and self.signals)
        for widget in (self.after, self.inside, self._scaling, self.mismatch.row):
            set_visible(widget, comparing or chosen in self.signals)
        cut_short = " A curve that stops short has left the picture."
        self._scaling.value = _SCALING + cut_short * comparing
        if comparing:
            runs = self._compared()
            runs |= self._really(runs)
            bounded = [run for name, run in runs.items() if self.designs[name].internally_stable]
            outer, inner = [], []
            for name, run in runs.items():
                label, _, *look = METHODS[name]
                outer.append(Curves(run.outputs, label, *look))
                inner.append(Curves(largest_signals(run, bounded), label, *look))
            self._draw_grids(runs, outer, inner, ["largest |u|", "largest hidden"])
        elif chosen in self.signals:
            run = self.signals[chosen]
            outer = [Curves(run.outputs)]
            if real := self._really({chosen: run}):
                run, outer = real[chosen], compared(run.outputs, real[chosen].outputs)
            self._draw_grids({chosen: run}, outer, each_signal(run), ["effort u", "hidden states"])

    def _draw_grids(
        self,
        runs: dict[str, StepSignals],
        outer: list[Curves],
        inner: list[Curves],
        rows: list[str],
    ) -> None:
        name, run = next(iter(runs.items()))
        _, outputs, inputs = run.outputs.shape
        steps, discrete = names("v", inputs, "step on "), self.result.system.discrete
        after = self.after.drawing
        labels = names("y", outputs, given=self.given.names.outputs)
        after.show(run.times, outer, labels, steps, title="After", discrete=discrete)
        blocks = self._problem.blocks
        after.outline(blocks, getattr(self.designs[name], "input_blocks", blocks))
        self.after.refresh()
        rows = rows[: 1 + any(run.hidden.size for run in runs.values())]
        title = "Behind the outputs"
        self.inside.show(run.times, inner, rows, steps, title=title, discrete=discrete)

    def code(self) -> str:
        problem, arguments = self._problem, ["P"]
        if self.method.value == "static":
            if chosen := self.poles.fitting([*map(len, _pole_groups(self.result))]):
                arguments.append(f"poles={chosen[0]}")
            elif placed := static_poles(problem):
                arguments.append(f'poles="{placed}"')
        else:
            arguments += [f"blocks={list(problem.blocks)}"] * (not problem.is_diagonal)
            # A default such as 1/11 has no short decimal, and is best left to the default.
            if self.result.solvable and _pole_groups(self.result) == self.poles.value:
                arguments.append(f"poles={self.poles.value}")
            if not problem.has_usual_region:
                kind = "disc" if problem.system.discrete else "left_of"
                arguments.append(f'region=ml.Region.{kind}("{problem.region.bounds[0].level}")')
        return f"result = ml.{METHODS[self.method.value].call}({', '.join(arguments)})"


def _with_poles(design: AnyDecoupling, groups: Sequence[Any]) -> AnyDecoupling:
    if isinstance(design, StaticDecoupling):
        return decouple_statically(design.system, groups[0])
    return design.with_poles(groups)


def _pole_groups(design: AnyDecoupling) -> list[Roots]:
    """The lists of poles that have sliders: each channel's, and then the spare ones."""
    if design.poles is None:
        return []
    if isinstance(design, StaticDecoupling):
        return [*filter(None, [design.poles.without(design.fixed_poles)])]
    return [*design.poles, *filter(None, [getattr(design, "spare_poles", None)])]
