"""The Frequency response lab."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.algebra.errors import InputError, located, quoted
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number
from ..core.algebra.rational import read_number
from ..core.systems.state_space import StateSpace
from ..examples import frequency, physical, plants
from ..numerics.arrays import Complexes, Source
from ..numerics.frequency import frequency_response
from ..views import markup
from ..views.ellipse import CIRCLE, GainEllipse
from ..views.frequency import FrequencyAxes, GainPlot, logarithm, show_singular_values
from ..views.markers import CHOSEN
from ..views.nyquist import NyquistPlot, TurnCount
from ..views.plane import PoleZeroMap, mark
from ..views.relative_gains import RelativeGainTable, polar, show_over_frequency
from ..views.root_directions import DirectionBars, root_name
from ..views.signal_labels import names
from ..views.words import in_figures
from ..worked.frequency.directions import PoleZeroDirections
from ..worked.frequency.frequencies import on_a_pole, read_frequency, read_source
from ..worked.frequency.nyquist import Nyquist
from ..worked.frequency.relative_gains import RelativeGains, relative_gains
from ..worked.frequency.singular_values import SingularValues, singular_values
from .frequency_study import FrequencySlider, HiddenNumber, Study
from .parts.boxes import Widget, card, columns, prose, row, set_outcome, set_visible, styled
from .parts.controls import choice, menu
from .parts.gestures import ClickTarget, Drag, Handle
from .parts.lab import Lab
from .parts.plot import Plot
from .parts.sliders import GainSlider, SliderPause

Outcome = SingularValues | PoleZeroDirections | RelativeGains | Nyquist
_VIEWS = {
    "Gains": "gains",
    "Poles and zeros": "directions",
    "Pairing": "pairing",
    "Nyquist": "nyquist",
}
_A_KEY = 1.1
_DEGREES_A_KEY = 5
_TANKS = {"inputs": ["pump 1 (V)", "pump 2 (V)"], "outputs": ["level 1 (V)", "level 2 (V)"]}
_COLUMN = {"inputs": ["reflux", "boil-up"], "outputs": ["top purity", "bottom impurity"]}


class FrequencyResponse(Lab[Outcome, Source]):
    """Singular values, the directions of poles and zeros, relative gains and the Nyquist test.

    Settings: `view`, `frequency`, `angle`, `root`, `gain` and `wiring`.
    """

    title = "Frequency response"
    question = "How much does the plant amplify, in which direction, and at which frequency?"
    takes_models = True
    examples = (
        physical.WOOD_BERRY,
        replace(plants.DISTILLATION_COLUMN, names=_COLUMN),
        physical.AIRCRAFT,
        replace(plants.QUADRUPLE_TANK_NONMINIMUM_PHASE.but(view="directions"), names=_TANKS),
        plants.POLE_ON_ZERO.but(view="directions"),
        frequency.SHOWER.but(view="pairing"),
        replace(plants.QUADRUPLE_TANK.but(view="pairing"), names=_TANKS),
        physical.FRACTIONATOR.but(view="pairing"),
        frequency.UNSTABLE_AND_INTEGRATING.but(view="nyquist", gain=2),
        plants.TURNING_BRANCH.but(
            "The loop is stable at low gains and at high ones. Between them, the loci trap −1.",
            view="nyquist",
            wiring="diagonal",
        ),
        plants.SPINNING_SATELLITE.but(view="nyquist", wiring="diagonal"),
        plants.SAMPLED_PLANT.but(view="nyquist"),
    )

    def build(self) -> list[Widget]:
        self.view = self.control("view", choice("", _VIEWS))
        slider = FrequencySlider(self.guard, "Frequency", "ω")
        self.frequency = self.control("frequency", slider, self._slid)
        self.pause = SliderPause(self.guard, self.frequency, self._resume)
        self.gain = self.control("gain", GainSlider(self.guard), self._resume)
        wirings = {"as the relative gains suggest": "suggested", "one to one": "diagonal"}
        self.wiring = self.control("wiring", menu("Pairs", wirings))
        self.angle = self.control("angle", HiddenNumber(self.guard, "angle", 30), self._resume)
        self.root = self.control("root", HiddenNumber(self.guard, "root", 0), self._resume)
        self.gains, self.ellipse = self.plot(GainPlot()), self.plot(GainEllipse())
        self.plane, self.bars = self.plot(PoleZeroMap(5.0, 3.4)), self.plot(DirectionBars())
        self.interaction, self.table = self.plot(GainPlot()), self.plot(RelativeGainTable())
        self.turns, self.loci = self.plot(TurnCount()), self.plot(NyquistPlot())
        self._panels = {
            "gains": columns(self.gains, self.ellipse),
            "directions": columns(self.plane, self.bars),
            "pairing": columns(self.interaction, self.table),
            "nyquist": columns(self.loci, self.turns),
        }
        self._loop_controls = row(self.wiring, self.gain)
        self.readout = styled(prose(), "ml-status")
        self._study: Study | None = None
        self._drawn: dict[str, object] = {}  # What the still part of each view shows.
        top = row(self.view, self.frequency, self.pause)
        figures = card(top, self._loop_controls, *self._panels.values(), self.readout)
        return [figures, self.report.verdict, self.stepper]

    def compute(self, given: Source) -> Outcome:
        plant, study, view = read_source(given), self._study, self.view.value
        if study is None or (repr(study.plant), study.plant.names) != (repr(plant), plant.names):
            study = Study(plant)
        chosen, w, K = self.frequency.value, 0.0, Matrix.zeros(0, 0)
        if view != "directions":
            w = read_frequency(_usual(study, view) if chosen is None else chosen, plant.variable)
        result: Outcome
        if view == "gains":
            if np.isnan(frequency_response(plant, [w])).any():
                raise on_a_pole(w, plant.variable)
            result = singular_values(plant, [w])
        elif view == "pairing":
            result = relative_gains(plant, w) if w else study.at_rest
        elif view == "nyquist":
            result = study.loop(K := self._wires(study) * self._read_gain())
        else:
            result = study.directions
        self._study, self._w, self._K, self._view = study, w, K, view
        return result

    def _read_gain(self) -> Number:
        with located("The gain"):
            gain = read_number(1 if self.gain.value is None else self.gain.value)
            if gain <= 0:
                raise InputError(f"{quoted(gain)} is not a number above 0")
        return gain

    def _wires(self, study: Study) -> Matrix:
        suggested = study.at_rest.H if self.wiring.value == "suggested" else None
        return Matrix.identity(*study.plant.shape[::-1]) if suggested is None else suggested

    def draw(self) -> None:
        study, view = self._study, self._view
        assert study is not None
        for name, panel in self._panels.items():
            set_visible(panel, name == view)
        set_visible(self._loop_controls, view == "nyquist")
        set_visible(self.frequency, view != "directions")
        if view != "directions":
            low, high = study.sweep.frequencies[[0, -1]]
            self.frequency.fit(float(low), float(high), _usual(study, view))
            self.frequency.reaches_rest = view == "pairing" or study.is_finite_at_rest
            self.frequency.show(self._w)
        match self.result:
            case SingularValues() as gains:
                set_outcome(self.readout, self._draw_gains(study, gains), None)
            case PoleZeroDirections() as found:
                set_outcome(self.readout, self._draw_directions(found), None)
            case RelativeGains() as pairs:
                set_outcome(self.readout, self._draw_pairing(study, pairs), None)
            case Nyquist() as loop:
                set_outcome(self.readout, self._draw_nyquist(study, loop), loop.stable)
        for plot in self._panels[view].children:
            plot.refresh()

    def _is_new(self, subject: object) -> bool:
        """Whether the still part of this view has to be drawn again."""
        return self._drawn.get(self._view) is not subject

    def _draw_gains(self, study: Study, result: SingularValues) -> str:
        if self._is_new(study):
            show_singular_values(self.gains.drawing, study.sweep)
            self._drawn["gains"] = study
        found = result.directions(self._w)
        (p, m), called = study.plant.shape, study.plant.names
        inputs, outputs = names("u", m, given=called.inputs), names("y", p, given=called.outputs)
        heights = logarithm(found.gains)
        self._hold(self.gains, heights, f"The gains are {', '.join(map(in_figures, found.gains))}.")
        angle = self.angle.value if len(inputs) > 1 else None
        gain = self.ellipse.drawing.show(found, self._w, inputs, outputs, angle)
        lines = [
            f"<b>{label} {in_figures(found.gains[k])}:</b> {_mix(found.inputs[:, k], inputs)} "
            f"→ {_mix(found.outputs[:, k], outputs)}"
            for label, k in (("Strongest, gain", 0), ("Weakest, gain", -1))[: len(found.gains)]
        ]
        self.ellipse.handles = []
        if angle is not None:
            text = f"{angle:g}°, gain {in_figures(gain)}"
            point, axes = np.exp(1j * math.radians(angle)), self.ellipse.drawing.input_axes
            self.ellipse.handles = [Handle("Input", axes, point, text, self._turned, path=CIRCLE)]
            lines.append(f"<b>Your input, gain {in_figures(gain)}.</b> Drag it round the circle.")
        return "<br>".join(lines)

    def _draw_directions(self, found: PoleZeroDirections) -> str:
        plane = self.plane.drawing
        roots = [("zero", z) for z in found.zeros[::-1]] + [("pole", p) for p in found.poles[::-1]]
        chosen = int(self.root.value) % len(roots) if roots else None
        kind, root = ("", None) if chosen is None else roots[chosen]
        plane.show(found.shown["poles"], found.shown["zeros"])  # type: ignore[arg-type]
        if root:
            mark(plane.axes, {root.value, root.value.conjugate()}, "chosen", CHOSEN)
        # Roots that coincide are set a little apart, so that each can be clicked.
        gap, places = 0.06j * np.ptp(plane.axes.get_ylim()), [z.value for _, z in roots]
        self.plane.targets = [
            ClickTarget(
                root_name(*entry),
                plane.axes,
                places[k] - gap * places[:k].count(places[k]),
                partial(self._choose, k),
                pressed=k == chosen,
            )
            for k, entry in enumerate(roots)
        ]
        self.bars.drawing.show(found.system, kind, root)
        hint = " Click another pole or zero." * (len(roots) > 1)
        return markup.text(self.bars.drawing.description + hint)

    def _draw_pairing(self, study: Study, result: RelativeGains) -> str:
        if self._is_new(study):
            show_over_frequency(self.interaction.drawing, study.at_rest, study.sweep.frequencies)
            self._drawn["pairing"] = study
        self._hold(self.interaction, [], "")
        self.table.drawing.show(result)
        if not self._w or result.pairing == study.at_rest.pairing:
            return "Drag the frequency to where the loops will work. The far left is rest."
        return "<b>At this frequency the advice differs from that at rest.</b>"

    def _draw_nyquist(self, study: Study, result: Nyquist) -> str:
        gain = float(self._read_gain())
        scale = 10.0 ** -round(math.log10(np.median(study.sweep.values[:, 0]) or 1))
        self.gain.fit(min(scale / 100, 0.1), max(scale * 100, 10), 1)
        self.gain.show(gain)
        if self._is_new(result):
            self.loci.drawing.show(result)
            self.turns.drawing.show(result, study.sweep.frequencies)
            self._drawn["nyquist"] = result
        self._hold(self.turns, np.array([self.turns.drawing.turns_at(self._w)]), "")
        (value,) = frequency_response(result.system, [self._w])
        eigenvalues = np.linalg.eigvals(value) if np.isfinite(value).all() else np.zeros(0)
        self.loci.drawing.move_to(eigenvalues.astype(complex))
        listed = ", ".join(map(polar, sorted(eigenvalues, key=abs)[::-1])) or "infinite"
        state = "✓ Stable" if result.stable else "✗ Not stable"
        unpaired = self.wiring.value == "suggested" and study.at_rest.H is None
        return (
            f"<b>{state}.</b> The loop is <i>L</i> = <i>kGH</i>, with <i>H</i> = "
            f"[{markup.text(self._wires(study)).replace('-', '−')}]"
            + ", since no pairing is suggested" * unpaired
            + f". Its eigenvalues at ω = {self._w:g} are {listed}."
        )

    def _hold(self, plot: Plot[FrequencyAxes], heights: object, told: str) -> None:
        """Put the cursor on the frequency, with a handle to drag it by."""
        drawing, axes = plot.drawing, plot.drawing.axes
        drawing.move_to(self._w, heights, told)
        low, high = axes.get_ylim()
        point = complex(drawing.place(self._w), low + 0.07 * (high - low))
        text = f"ω = {self._w:g}\n{told}".strip()
        action = partial(self._dragged, drawing)
        plot.handles = [Handle("Frequency", axes, point, text, action, "x")]

    def _dragged(self, drawing: FrequencyAxes, drag: Drag) -> None:
        low, high = drawing.axes.get_xlim()
        nudged = drawing.place(self._w) + math.log10(_A_KEY) * drag.key.real
        x = nudged if drag.key else drag.point.real
        w = float(f"{10 ** min(max(x, low), high):.3g}")
        self.frequency.value = 0 if x <= low and self.frequency.reaches_rest else w
        self.follow(drag.done)

    def _turned(self, drag: Drag) -> None:
        pointed = round(float(np.degrees(np.angle(drag.point))))
        angle = self.angle.value + _DEGREES_A_KEY * drag.key.real if drag.key else pointed
        self.angle.value = angle % 360
        self.follow(drag.done)

    def _slid(self) -> None:
        self.follow(done=not self.pause.postponed())

    def _choose(self, number: int) -> None:
        self.root.value = number
        self.draw()

    def code(self) -> str:
        assert self._study is not None
        plant, w = self._study.plant, f"{self._w!r}".removesuffix(".0")
        if self._view == "gains":
            return (
                f"result = ml.singular_values(G, [{w}])\ndirections = result.directions({w})\n"
                "ml.plot(ml.singular_values(G))"
            )
        if self._view == "pairing":
            signals = f"{[*plant.names.inputs]}, {[*plant.names.outputs]}"
            named = f"G = G.named({signals})\n" * any(plant.names[:2])
            return f"{named}result = ml.relative_gains(G, {w})\nml.plot(result)"
        if self._view == "directions":
            return "result = ml.pole_zero_directions(G)\nml.plot(result)"
        lines = [f"K = ml.{self._K!r}"]
        if isinstance(plant, Matrix) and plant.shape[0] == plant.shape[1]:
            return "\n".join([*lines, "result = ml.nyquist(G @ K)", "ml.plot(result)"])
        X = "G" if isinstance(plant, StateSpace) else "X"
        lines += ["X = ml.realize(G).system"] * (X == "X")
        time = f', variable="{plant.variable}"' * (plant.variable != "s")
        lines.append(f"L = ml.StateSpace({X}.A, {X}.B @ K, {X}.C, {X}.D @ K{time})")
        return "\n".join([*lines, "result = ml.nyquist(L)", "ml.plot(result)"])


def _usual(study: Study, view: str) -> float:
    """The frequency until one is chosen."""
    return 0.0 if view == "pairing" else study.middle


def _mix(direction: Complexes, signals: list[str]) -> str:
    """A direction in words, by its larger entries."""
    larger = sorted(np.argsort(-abs(direction), kind="stable")[:3])
    told = ", ".join(f"{markup.text(signals[i])} = {polar(direction[i])}" for i in larger)
    return told + ", …" * (len(signals) > 3)
