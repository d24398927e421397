"""The Root locus lab."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ..core.algebra.errors import InputError, located
from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.polynomial import Number, Poly
from ..core.algebra.rational import RationalFunction, read_number
from ..core.algebra.roots import Roots
from ..core.systems.locus import Loop
from ..core.systems.state_space import StateSpace
from ..examples import loci, physical, plants
from ..numerics.arrays import Complexes, Floats, Source
from ..numerics.responses import Model, horizon, step_response
from ..numerics.rough_locus import closed_at, rough_locus
from ..numerics.step_measures import step_measures
from ..views import markup
from ..views.locus import AnyLocus, LocusPlot, letter_of, telling_gains, value_of
from ..views.locus_sketch import LocusSketch
from ..views.loops import unity_feedback
from ..views.plane import about_root
from ..views.pointing import between
from ..views.responses import Curves, ResponseGrid
from ..views.signal_labels import names
from ..views.words import roughly
from ..worked.derivation import Checks
from ..worked.frequency.relative_gains import relative_gains
from ..worked.loci.locus import Locus, read_loop, root_locus
from ..worked.loci.parameter import ParameterLocus, parameter_locus
from ..worked.systems.realization import SystemLike, as_system
from .locus_compensator import CompensatorTools
from .locus_controls import Against, SignedGain, UpperLimit, measures_html, read_requirements
from .parts.boxes import (
    Widget,
    card,
    columns,
    prose,
    row,
    set_outcome,
    set_visible,
    small_print,
    styled,
)
from .parts.controls import switch
from .parts.gestures import Drag, Handle, fixed_handles
from .parts.grid import Grid
from .parts.lab import Lab

_GAIN = "The gain"
_GAIN_A_KEY = 1.1
_RULES_LATER = (
    '<p class="ml-note">Breakaways, angles and crossings are checked when the steps reach them.</p>'
)
_FIXED = "Nothing on this locus moves it: the loop does not both reach and see this mode."


def _good_gain(locus: Locus) -> float:
    """A short gain well inside the stable range that is nearest to 0, if there is one."""
    (low, high), stable = telling_gains(locus), locus._sketch.stable
    start, end = stable[0] if stable else (low, high)
    share = 0.4 if end >= high else 0.7  # Far up an endless range, the poles have left the view.
    start, end = max(start, low), min(end, high)
    size = math.exp((1 - share) * math.log(start) + share * math.log(end))
    return value_of(locus, float(f"{size:.3g}"))


class RootLocus(Lab[AnyLocus, Source]):
    """Shape H and move the gain of u = kH(r - y), and see the poles and the responses follow.

    Settings: `H`, `gain`, `against`, `grid`, `overshoot` and `settling`.
    """

    title = "Root locus"
    question = "Where do the poles go when one gain turns up all the loops at once?"
    takes_models = True
    examples = (
        plants.TWO_PATTERNS,
        plants.THREE_POLES,
        plants.CONDITIONALLY_STABLE,
        plants.TURNING_BRANCH,
        loci.LEAD_ON_A_LEVITATOR,
        plants.QUADRUPLE_TANK,
        plants.QUADRUPLE_TANK_NONMINIMUM_PHASE,
        loci.VALVES_OF_THE_TANKS,
        plants.DISTILLATION_COLUMN.but(H="1, 0; 0, -1"),
        plants.SPINNING_SATELLITE,
        plants.UNREACHABLE_MODE,
        plants.ILL_POSED_LOOP,
        plants.SAMPLED_PLANT,
        physical.WOOD_BERRY,
        loci.PI_ON_A_COLUMN,
        physical.FRACTIONATOR,
        physical.ETHANOL_COLUMN,
    )

    def __init__(self, X: SystemLike = None, H: MatrixLike = None, **settings: object) -> None:
        super().__init__(X, **settings, **({} if H is None else {"H": H}))

    def build(self) -> list[Widget]:
        self.H = self.control("H", Grid(self.guard, "H", "1"))
        self.editor.beside.append(self.H)
        self.compensator = CompensatorTools(self.guard, self.H, self.take_pairing)
        self.compensator.on_change, self.compensator.on_drag = self.recompute, self._shaped
        self.compensator.on_choice = self._move
        self.options.children += (self.compensator,)
        self.against = self.control("against", Against(self.guard))
        self.gain = self.control("gain", SignedGain(self.guard), self._gain_changed)
        self.negative = self.guard.watch(switch("k < 0"), self._flip)
        self.grid = self.control("grid", switch("Damping and frequency"), self._draw_locus)
        self.limits = [
            self.control(name, UpperLimit(self.guard, label, name))
            for name, label in (("overshoot", "Overshoot (%) ≤"), ("settling", "Settling time ≤"))
        ]
        self.locus, self.sketch = self.plot(LocusPlot()), self.plot(LocusSketch())
        self.responses = self.plot(ResponseGrid(5.0, 3.8))
        self.readout, self.measures = styled(prose(), "ml-status"), small_print()
        self._kept: tuple[Any, ParameterLocus] | None = None
        self._drawn: AnyLocus | None = None
        self._rules_checked: AnyLocus | None = None
        self.stepper.on_shown = self._check_rules
        law = prose("<i>u</i> = <i>kH</i>(<i>r</i> − <i>y</i>)")
        figures = card(
            row(law, self.gain, self.negative, self.against),
            columns(self.locus, self.responses),
            columns(self.readout, self.measures),
            styled(row(prose(unity_feedback("kH")), self.grid, *self.limits), "ml-tools"),
        )
        return [figures, self.report.verdict, columns(self.stepper, self.sketch)]

    def compute(self, given: Source) -> AnyLocus:
        system, letters = as_system(given), self.editor.parameters
        self.against.fit(letters)
        shape = system.shape[::-1]
        resized = self.result is not None and self._H.shape != shape
        if self.H.read().shape != shape and (resized or self.H.value == [["1"]]):
            self.H.value = Matrix.identity(*shape)
        H, wanted = self.H.read(), read_requirements(*self.limits)
        negative = self.gain.value is not None and self._read_gain() < 0
        result: AnyLocus
        if self.against.letter:
            loop, result = read_loop(system, H), self._against_letter(system, H, letters)
        else:
            result = root_locus(system, H, negative=negative)
            loop = result._loop
        self._loop: Loop = loop
        self._H: Matrix = H
        self._wanted = wanted
        self.negative.value, self.gain.sign = negative, -1 if negative else 1
        return result

    def _against_letter(self, system: StateSpace, H: Matrix, letters: dict[str, str]) -> AnyLocus:
        """The locus against a letter. It is kept while only that letter's slider moves."""
        if self.gain.value is None or self._drawn is None or self._H != H or not self._kept:
            self._fit_gain(root_locus(system, H))
            self.gain.value = self.gain.gain  # It must not follow the letter.
        name, *ends = self.against.value
        others = {letter: value for letter, value in letters.items() if letter != name}
        options = {"parameters": others or None, "pade": self.editor.adjustments.pade.value}
        options = {option: x for option, x in options.items() if x is not None}
        feedback = H * RationalFunction(Poly([self._read_gain()]))
        request = (self.editor.raw, name, tuple(ends), feedback), options
        if not self._kept or self._kept[0] != request:
            self._kept = request, parameter_locus(*request[0], **options)
        return self._kept[1]

    def _fit_gain(self, locus: Locus) -> None:
        self.gain.fit(*telling_gains(locus), _good_gain(locus))

    def draw(self) -> None:
        self.compensator.fit(self._loop.plant, self._H)
        set_visible(self.sketch, isinstance(self.result, Locus))
        if isinstance(self.result, Locus):
            self._fit_gain(self.result)
            self.sketch.drawing.show(self.result)  # `draw_step` follows, and paints it.
        if self.result is self._drawn and self._guides == (self.grid.value, self._wanted):
            self._move()
        else:
            self._drawn, self._duration = self.result, 0.0
            self._draw_locus()

    def draw_step(self, position: int) -> None:
        if isinstance(self.result, Locus) and self.sketch.drawing.shows(self.result):
            self.sketch.drawing.build_to(position)
            self.sketch.refresh()

    def _rules_wait(self) -> bool:
        """Whether the steps have yet to reach a rule that is costly to work out."""
        locus = self.result
        if not isinstance(locus, Locus) or locus is self._rules_checked:
            return False
        reached = {stage for stage, _ in locus._story[: self.stepper.position + 1]}
        return not reached & {"breakaways", "angles", "crossings"}

    def _check_rules(self) -> None:
        if self.report.checks.value.endswith(_RULES_LATER) and not self._rules_wait():
            self.report_result()

    def _show_report(self) -> None:
        if isinstance(self.result, Locus) and self._rules_wait():
            so_far = Checks(self.result._branch_checks())
            self.report.show(self.result, self.python, self.stepper.factor, so_far)
            self.report.checks.value += _RULES_LATER
        else:
            self._rules_checked = self.result
            super()._show_report()

    def _draw_locus(self) -> None:
        assert self._drawn
        self._guides = self.grid.value, self._wanted
        zeros = self.compensator.zeros if isinstance(self._drawn, Locus) else ()
        self.locus.show(
            self._drawn, own_zeros=zeros, live=True, grid=self.grid.value, wanted=self._wanted
        )
        self._move()

    def take_pairing(self) -> None:
        """Wire H as the relative gains at rest suggest. Each output keeps its compensator."""
        self.recompute()
        found = relative_gains(self.given)
        if found.H is None:
            raise InputError(found.reason.rstrip("."))
        self.gain.value = None
        self.compensator.rewire(found.H)
        self._tell(found.reason)

    def _flip(self) -> None:
        self.gain.value = _good_gain(root_locus(*self._loop, negative=self.negative.value))
        self.recompute()

    def _shaped(self, drag: Drag) -> None:
        """Follow a root of H in floats, at a steady gain. All is exact again when it is let go."""
        self.gain.value, locus = self.gain.gain, self.result
        if drag.done or self._failure or self._undrawn or not isinstance(locus, Locus):
            return self.recompute()
        H = self.H.read()
        plant, model = map(Model.of, read_loop(self._loop.plant, H))
        self.compensator.fit(self._loop.plant, H)
        with suppress(np.linalg.LinAlgError):  # At an ill-posed gain, the last frame stays.
            parts = closed_at(plant, model, np.array([float(self._read_gain())]))
            A, B, C, D = (stacked[0] for stacked in parts)
            poles = np.linalg.eigvals(A).astype(complex)
            stable = bool((abs(poles) < 1 if plant.discrete else poles.real < 0).all())
            rough = rough_locus(plant, model, telling_gains(locus), locus._sign)
            self.locus.drawing.bend(rough, poles)
            self._tell_poles(roughly(poles), stable)
            self._draw_responses(Model(A, B, C, D, plant.discrete), poles, stable)
        self.locus.handles = [*self.compensator.handles(self.locus.drawing.axes)]
        return self.locus.refresh()

    def _read_gain(self) -> Number:
        with located(_GAIN):
            return read_number(self.gain.gain)

    def _gain_changed(self) -> None:
        """Only the poles move, unless the gain has another sign, or is or was a mistake."""
        locus, quick = self._drawn, False
        if isinstance(locus, Locus) and getattr(self._failure, "name", None) != _GAIN:
            with suppress(InputError):
                quick = (self._read_gain() < 0) == locus.negative
        (self._move if quick else self.recompute)()

    def _move(self) -> None:
        gain, locus = self._read_gain(), self._drawn
        self.gain.show(float(gain))
        try:
            loop = self._loop.closed(gain)
        except InputError as error:
            set_outcome(self.readout, markup.text(error), good=False)
            poles, model = Roots(), None
        else:
            poles, model = Roots(loop.A.charpoly(), loop.variable), self._commanded(loop, gain)
            listed = re.sub("(?<=[≈±]) | (?=± )", "\u00a0", markup.text(poles).replace("-", "−"))
            self._tell_poles(listed, poles.is_stable)
        value, size = float(gain), abs(float(gain))
        if isinstance(locus, ParameterLocus):
            value = float(read_number(self.editor.adjustments.sliders[locus.parameter].value))
            size = locus._scale.gain(float(np.clip(value, *locus.between)))
        self.locus.drawing.move_to(value, poles)
        self.locus.handles = self._handles(value, size, poles)
        self.locus.refresh()
        self._draw_responses(model, poles.values, poles.is_stable)

    def _commanded(self, closed: StateSpace, gain: Number) -> Model:
        """From r to y. The command enters H's states, and by H's feedthrough the plant."""
        loop, H = Model.of(closed), Model.of(self._loop.compensator)
        through = float(gain) * H.D
        B = loop.B @ through
        B[len(B) - len(H.A) :] -= H.B  # Those states were driven by y, and are now by y - r.
        return loop._replace(B=B, D=loop.D @ through)

    def _draw_responses(self, model: Model | None, poles: Complexes, stable: bool) -> None:
        outputs, discrete = self._loop.plant.shape[0], self._loop.plant.discrete
        # The time axis stays put while it is within reason, so that the curves can be compared.
        wanted = horizon(poles, discrete)
        if not wanted / 5 < self._duration < wanted * 5:
            self._duration = wanted
        times, values = np.array([0, self._duration]), np.full((2, outputs, outputs), np.nan)
        if model:
            response = step_response(model, self._duration)
            times, values = response.times, response.values
        labels = names("y", outputs, given=self.given.names.outputs)
        self.responses.show(
            times,
            [Curves(values)],
            labels,
            names("r", outputs, "step on "),
            title="Closed-loop step responses",
            discrete=discrete,
            include=(-0.5, 1.5) if outputs > 1 else (0, 1.5),
            refit=stable,
        )
        told = "Only a stable loop has an overshoot, a settling time and a steady error."
        if model and stable:
            told = "The loop is too close to the edge of stability to be measured."
            with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
                told = measures_html(step_measures(model, poles), labels, self._wanted, discrete)
        self.measures.value = told

    def _handles(self, value: float, size: float, poles: Roots) -> list[Handle]:
        """A handle for each pole, numbered by the branch that it is on, and for the roots of H."""
        locus, drawing = self._drawn, self.locus.drawing
        assert locus
        handles, left = [], [*(poles.without(locus.fixed_poles) if locus.fixed_poles else poles)]
        branches = zip(drawing.tracks[: len(left)], drawing.nearest_row(size), strict=False)
        for number, ((gains, path), traced) in enumerate(branches, 1):
            pole = left.pop(int(np.argmin(abs(np.array(left) - traced))))
            text = f"{about_root(pole, poles.variable)}\n{letter_of(locus)} = {value:g}"
            name, action = f"Closed-loop pole {number}", partial(self._dragged, gains, value)
            handles.append(Handle(name, drawing.axes, pole, text, action, path=path))
        handles += fixed_handles(drawing.axes, locus.fixed_poles, poles.variable, _FIXED)
        if isinstance(locus, Locus):
            handles += self.compensator.handles(drawing.axes)
        return handles

    def _dragged(self, gains: Floats, value: float, drag: Drag) -> None:
        locus, plane = self._drawn, self.locus.drawing.plane
        assert locus
        if not drag.key:
            ends = gains[[math.floor(drag.place), math.ceil(drag.place)]].tolist()
            value = between([value_of(locus, gain) for gain in ends], drag.place % 1)
        elif isinstance(locus, Locus):
            value = (value or value_of(locus, telling_gains(locus)[0])) * _GAIN_A_KEY**drag.key.real
        else:
            low, high = locus.between
            value = min(max(value + drag.key.real * (high - low) / 100, low), high)
        closer = max(math.log10(plane.home.reach.real / plane.limits.reach.real), 0)
        short = f"{value:.{3 + int(closer + 0.3)}g}"
        if isinstance(locus, Locus):
            # At 0, a negative locus would give way to the positive one under the pointer.
            self.gain.value = float(short) or float(f"{min(locus.gains[1], 0):.1g}")
            self._move()
        else:
            made = self.editor.adjustments.value
            made["parameters"][locus.parameter] = short
            self.editor.adjustments.value = made
            self.recompute()

    def _tell_poles(self, listed: str, stable: bool) -> None:
        state = "✓ Stable" if stable else "✗ Not stable"
        set_outcome(self.readout, f"<b>{state}.</b> Poles: {listed}", stable)

    def code(self) -> str:
        if isinstance(self.result, Locus):
            negative = ", negative=True" * self.result.negative
            return f"result = ml.root_locus(G, H=ml.{self._H!r}{negative})\nml.plot(result)"
        assert self._kept
        (raw, name, ends, H), options = self._kept[0]
        rest = "".join(f", {option}={x!r}" for option, x in options.items())
        call = f"ml.parameter_locus(lettered, {name!r}, {ends!r}, H=ml.{H!r}{rest})"
        return f"lettered = {raw.written()!r}\nresult = {call}\nml.plot(result)"
