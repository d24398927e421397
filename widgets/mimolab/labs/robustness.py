"""The Robustness lab."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..core.algebra.errors import InputError, located
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import as_given
from ..core.systems.realization import minimal_model
from ..core.systems.state_space import StateSpace
from ..examples import robustness
from ..numerics.arrays import Floats, Source
from ..numerics.responses import Model, horizon, sample_times, step_values
from ..views import loops, markup
from ..views.responses import Curves, ResponseGrid
from ..views.sensitivities import VIEWS, SensitivityPlot
from ..views.signal_labels import names
from ..views.words import in_figures
from ..worked.derivation import Result
from ..worked.designs import written_down
from ..worked.loops.closing import model_in, read_loop
from ..worked.loops.laws import LOOPS, ControlLaw, law_of, sensor
from ..worked.loops.sensitivities import Sensitivities, sensitivities
from ..worked.systems.realization import SystemLike, as_system
from .parts.boxes import Widget, card, columns, prose, row, set_outcome, set_visible, stack, styled
from .parts.controls import choice, menu
from .parts.editor import Editor, halves
from .parts.grid import Grid
from .parts.lab import Lab
from .parts.mismatch import Mismatch, compared
from .parts.page import Page
from .parts.report import script_of
from .parts.sliders import SliderPause
from .robustness_editor import Folded
from .root_locus import RootLocus
from .suggested_loop import suggestion

_BLANK = [["0"]]
_TRIMMED_STATES = 24
_DIGITS = 10
_MEASURED = {"outputs": "y", "states": "x", "both": "x, y"}


def _values(loop: StateSpace, times: Floats) -> Floats:
    """Rounding must not wake a mode that is hidden and unstable."""
    poles = loop.eigenvalues.values
    rate = (abs(poles) - 1 if loop.discrete else poles.real).max(initial=0)
    grows = rate * times[-1] > 1
    return step_values(Model.of(minimal_model(loop) if grows else loop), times)


class Robustness(Lab[Sensitivities, Source]):
    """See a loop's sensitivities, and what becomes of it when the plant is not as designed for.

    `K` is a compensator, the result of a design, or a design lab; either of the last two may stand
    alone, and brings its plant. Settings: `K`, `loop` ("error", "outputs", "states" or "both") with
    `K_r`, `view` ("outputs", "inputs" or "maps"), and what is `wrong`, `off` by so many per cent.
    """

    title = "Robustness"
    question = "The plant is never quite the model. How much of the design survives?"
    takes_models = True
    examples = (
        robustness.INVERTED_COLUMN,
        robustness.DIAGONAL_COLUMN,
        robustness.SATELLITE,
        robustness.CANCELLED_POLE,
        robustness.ZERO_NEAR_POLE,
        robustness.TANKS,
        robustness.SAMPLED,
        robustness.METHANOL,
    )

    def __init__(self, X: SystemLike = None, K: object = None, **settings: object) -> None:
        if K is None and isinstance(X, Result | Page):
            X, K = None, X
        if isinstance(K, Result | Page):
            taken = _settings_for(K)
            plant = taken.pop("source")
            X, settings = plant if X is None else X, taken | settings
        elif K is not None:
            settings["K"] = K
        super().__init__(X, **settings)

    def build(self) -> list[Widget]:
        self.K = self.control("K", Folded(Editor(self.guard, "K", models=True)), self._chosen)
        self.K_r = self.control("K_r", Folded(Grid(self.guard, "Kᵣ")), self._chosen)
        laws = {f"u = {law}": name for name, law in LOOPS.items()}
        self.loop = self.option("loop", menu("Loop", laws))
        self.sources = self.guard.watch(menu("Take from", {"a design lab…": ""}), self._take)
        self.options.children += (self.sources,)
        set_visible(self.sources, False)
        self._halves, self._sides = halves(), (stack(), row(self.K, self.K_r))
        self._sheet, self._under = stack(), row()
        self.inputs.children = (self.inputs.children[0], self._sheet)
        self._arrange()
        views = dict(zip(("S and T", "At the inputs", "Four maps"), VIEWS, strict=True))
        self.view = self.control("view", choice("Show", views), self._move)
        self.mismatch = Mismatch(self, self.editor, self._slid)
        self.pause = SliderPause(self.guard, self.mismatch.off, self._move)
        self._real_is_stable: bool | None = None  # In the last exact frame, if that had an error.
        self.responses = self.plot(ResponseGrid(5.2, 3.0))
        self.gains = self.plot(SensitivityPlot(5.4, 3.0))
        self.diagram, self.readout = prose(), styled(prose(), "ml-status")
        self._offered_law: object = None  # What an example or this lab put in, and is untouched.
        self._subheading = prose()
        figures = columns(self.responses, self.gains)
        top = card(
            row(self.mismatch.row, self.view, self.pause),
            figures,
            styled(row(self.readout, self.diagram), "ml-outcome"),
        )
        return [top, self._subheading, self.report.verdict, self.stepper]

    def _arrange(self) -> None:
        """The law goes beside the plant, or under one that needs the whole line."""
        left, right = self._sides
        if self.editor.is_wide:
            left.children, self._halves.children = (), ()
            self._sheet.children = (self.editor, self._under)
            self._under.children = (self.options, right)
        else:
            left.children, self._under.children = (self.editor, self.options), ()
            self._halves.children = (left, right)
            self._sheet.children = (self._halves,)

    def offer_designs(self, labs: Mapping[str, Callable[[], Page[Any]]]) -> None:
        """Offer to take up what these labs show. Each is called for only when it is chosen."""
        with self.guard.quiet():
            self.sources.options = [self.sources.options[0], *((label, label) for label in labs)]
            self.sources.index, self._designers = 0, labs
        set_visible(self.sources, True)

    def take(self, design: Result | Page[Any]) -> None:
        """Show a design, or what a design lab shows, with its plant."""
        settings = _settings_for(design)
        origin = f"the {design.title} lab" if isinstance(design, Page) else "a design"
        with self.guard.quiet():
            self._typed = True
            self._assign({"view": "outputs", **settings})
            self._keep_as_own()
            self._tell(f"This is the plant and the control law of {origin}.")
            self.recompute()

    def _take(self) -> None:
        label, self.sources.index = self.sources.value, 0
        if label:
            self.take(self._designers[label]())

    def _chosen(self) -> None:
        self._typed = True
        self._keep_as_own()
        self.recompute()

    def _show_example(self, example: Any, settings: Mapping[str, object]) -> None:
        super()._show_example(example, settings)
        self._offered_law = None if "K" in settings else self.K.value

    def _read_law(self, plant: StateSpace) -> ControlLaw:
        """A blank K gets a suggestion, and so does an untouched one that has stopped fitting."""
        loop = self.loop.value
        measured = sensor(plant, loop)
        set_visible(self.K_r, loop != "error")
        suggest = self.K.value == _BLANK and loop == "error"
        if not suggest:
            try:
                K = read_loop(measured, self.K.read())[1]
            except InputError:
                if self.K.value not in (_BLANK, self._offered_law):
                    raise
                suggest = True
        if suggest:
            self._suggest(measured)
            K, self._offered_law = self.K.read(), self.K.value
        assert isinstance(K, Matrix | StateSpace)
        if loop == "error":
            return ControlLaw(loop, K)
        if self.K_r.value == _BLANK:
            self.K_r.value = Matrix.identity(plant.shape[1])
        return ControlLaw(loop, K, self.K_r.read())

    def _suggest(self, plant: StateSpace) -> None:
        if (found := suggestion(plant)) is None:
            self.K.value = Matrix.identity(*plant.shape[::-1])
            return
        self.K.value = found.K
        if found.K.shape != (1, 1) or isinstance(found.K, StateSpace):
            self.K.fold(f"a suggestion, {found.kind}")

    def compute(self, given: Source) -> Sensitivities:
        self._arrange()
        plant = as_system(given)
        if isinstance(given, Matrix) and given.is_constant:  # It takes the time base of K.
            with suppress(InputError):
                plant = model_in(self.K.read().variable, given, "G")
        law = self._read_law(plant)
        result = sensitivities(sensor(plant, law.loop), law.K)
        self._plant, self._law, self._model = plant, law, law.model(plant)
        self.mismatch.fit(plant)
        return result

    def draw(self) -> None:
        aside = ", with G from u to all that is measured" * self._law.uses_states
        self._subheading.value = f"<h3>The loop as designed{aside}</h3>"
        loop = self._law.around(self._plant, self._model)
        y = slice(self._plant.shape[0])
        shown = loop.eigenvalues.without(self.result.hidden_poles)
        if loop.order <= _TRIMMED_STATES:  # A mode that cancels should not set the time axis.
            shown = minimal_model(loop.like(loop.A, loop.B, loop.C[y], loop.D[y])).eigenvalues
        self._times = sample_times(horizon(shown.values, loop.discrete), loop.discrete)
        self._designed = _values(loop, self._times)
        self._move()

    def _slid(self) -> None:
        """In floats while the slider is under way, unless the loop gains or loses its stability."""
        if self.pause.postponed() and self._real_is_stable is not None and self.mismatch.off.value:
            with suppress(InputError, np.linalg.LinAlgError):
                plant = self.mismatch.plant(same_states=self._law.uses_states)
                loop = Model.of(self._law.around(plant, self._model))
                poles = np.linalg.eigvals(loop.A)
                stable = bool((abs(poles) < 1 if loop.discrete else poles.real < 0).all())
                if stable == self._real_is_stable and self.result.internally_stable:
                    self.gains.drawing.move_real(sensor(plant, self._law.loop))
                    values = step_values(loop, self._times)
                    self._tell_loop(None if stable else "", values)
                    return self._draw_responses(values)
        return self._move()

    def _move(self) -> None:
        law, real, values = self._law, None, self._designed
        try:
            with located("The real plant"):
                plant = self.mismatch.plant(same_states=law.uses_states)
                loop = law.around(plant, self._model)
        except InputError as error:
            set_outcome(self.readout, markup.text(error), good=False)
        else:
            if self.mismatch.off.value:
                real = sensitivities(sensor(plant, law.loop), self.result.compensator)
                values = _values(loop, self._times)
            bad = loop.eigenvalues.unstable
            self._tell_loop(markup.text(bad).replace("-", "−") if bad else None, values)
        self._real_is_stable = real.internally_stable if real else None
        self.gains.drawing.show_loop(self.result, self.view.value, real)
        self._draw_responses(values if real else None)
        error_shown = self.mismatch.in_actuators
        self.diagram.value = (
            loops.unity_feedback(error=error_shown)
            if law.loop == "error"
            else loops.two_paths(_MEASURED[law.loop], error=error_shown)
        )

    def _draw_responses(self, real: Floats | None) -> None:
        outputs = self._plant.shape[0]
        designed = self._designed[:, :outputs]
        curves = [Curves(designed)] if real is None else compared(designed, real[:, :outputs])
        self.responses.show(
            self._times,
            curves,
            names("y", outputs, given=self.given.names.outputs),
            names("r", self._designed.shape[2], "step on "),
            discrete=self._plant.discrete,
        )
        self.gains.refresh()

    def _tell_loop(self, unstable: str | None, values: Floats) -> None:
        """`unstable` lists the poles to blame, if they are known. It is None for a stable loop."""
        if unstable is not None:
            told = f",</b> because of {unstable}." if unstable else ".</b>"
            return set_outcome(self.readout, f"<b>✗ Not stable{told}", good=False)
        told, outputs = "<b>✓ Stable.</b>", self._plant.shape[0]
        for signal, rows in (("output", slice(outputs)), ("control", slice(outputs, None))):
            now, before = (
                in_figures(np.abs(x[:, rows]).max(initial=0)) for x in (values, self._designed)
            )
            told += f" The largest {signal} is {now}"
            told += f", against {before} as designed." if self.mismatch.off.value else "."
        return set_outcome(self.readout, told, good=True)

    def code(self) -> str:
        lines, plant = [f"K = {script_of(self._law.K)}"], "G"
        if self._law.uses_states:
            plant = "measured"
            lines.append(f"measured = {script_of(self.result.plant)}")
        return "\n".join([*lines, f"result = ml.sensitivities({plant}, K)", "ml.plot(result)"])


def _typable(law: ControlLaw) -> ControlLaw:
    """Irrational gains as decimals, since saved work is text. Exact ones stay as they are."""
    K, K_r = law.K, law.K_r
    if not isinstance(K, Matrix) or K_r is None or (K.exact and K_r.exact):
        return law
    return ControlLaw(law.loop, written_down(K, _DIGITS), written_down(K_r, _DIGITS))


def _law(design: Any) -> tuple[StateSpace, ControlLaw]:
    result = design.result if isinstance(design, Page) else design
    if isinstance(design, RootLocus):
        if design.error:
            raise InputError("the Root locus lab shows a mistake; mend that first")
        return as_system(design.given), ControlLaw("error", design.H.read() * design.gain.gain)
    if isinstance(result, Sensitivities):
        return result.plant, ControlLaw("error", result.compensator.transfer_matrix())
    return law_of(result)


def _settings_for(design: Result | Page[Any]) -> dict[str, Any]:
    """A lab's plant comes as it was typed, with its parameters, unless the law needs its states."""
    plant, law = _law(design)
    law = _typable(law)
    needs_states = law.uses_states
    source: object = plant if needs_states else as_given(plant)
    if isinstance(design, Lab) and not design.error:
        source = source if needs_states and design.given != plant else design.editor.value
    return {
        "source": source,
        "loop": law.loop,
        "K": law.K,
        "K_r": "0" if law.K_r is None else law.K_r,
    } | ({"view": "inputs"} if needs_states else {})
