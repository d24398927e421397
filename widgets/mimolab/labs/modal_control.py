"""The Modal control lab."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import fraction
from ..core.algebra.roots import Roots
from ..core.design.pole_choice import default_poles, natural_speed
from ..core.systems.state_space import StateSpace
from ..examples import modes, physical, plants
from ..interchange.poles import exact_points
from ..numerics.arrays import Source
from ..numerics.responses import Model, horizon
from ..views import loops
from ..views.movable_poles import ModeMap
from ..views.young import YoungDiagrams
from ..worked.decoupling.inputs import InputDecoupling, decouple_inputs
from ..worked.feedback.assignment import (
    StructureAssignment,
    assign_divisors,
    assign_latent_structure,
)
from ..worked.modal.modal_control import ModalFeedback, move_modes
from ..worked.systems.indices import kronecker_indices
from ..worked.systems.realization import as_system
from .parts.boxes import Widget, columns, set_visible
from .parts.controls import field, menu
from .parts.pole_handles import Fixed, Movable
from .parts.pole_lab import SIZE, PoleLab
from .parts.pole_lists import Pole, as_texts
from .parts.root_picker import RootPicker
from .parts.sliders import PoleSliders, SliderPause

Outcome = ModalFeedback | StructureAssignment | InputDecoupling
# Each method, with its name in the menu and the controls that it uses.
_METHODS = {
    "modes": ("Move chosen modes", ("modes", "poles")),
    "modes and vectors": ("Move chosen modes, with left vectors", ("modes", "roots", "vectors")),
    "left vectors": ("Assign left latent vectors", ("roots", "vectors")),
    "right vectors": ("Assign right latent vectors", ("roots", "vectors")),
    "left divisors": ("Assign left divisors", ("divisors",)),
    "right divisors": ("Assign right divisors", ("divisors",)),
    "inputs": ("Decouple the inputs", ("poles",)),
}
_TEXTS = ("roots", "vectors", "divisors")
_KEPT = "This mode is kept as it is. Tick it under “Move” to move it."
_FIXED = "No feedback moves it: no input reaches this mode."
_OF_DIVISOR = "It is a latent root of a divisor. Edit the divisors to move it."


def _plain_target(system: StateSpace, indices: tuple[int, ...]) -> dict[str, str]:
    """Text for a target that is within reach: each input gets poles of its own."""
    owners = [j for j, k in enumerate(indices) for _ in range(k)]
    unit = Matrix.identity(len(indices))
    pairs = list(zip(owners, default_poles(system, len(owners), Roots()), strict=True))
    divisors = []
    for j in dict.fromkeys(owners):
        own = Roots([pole for owner, pole in pairs if owner == j], system.variable).polynomial
        divisors.append(str(unit + unit[:, j] @ unit[j] * (own - 1)))
    return {
        "roots": ", ".join(f"{float(pole):g}" for _, pole in pairs),
        "vectors": "; ".join(str(unit[j]) for j in owners),
        "divisors": " | ".join(divisors),
    }


class ModalControl(PoleLab[Outcome]):
    """Move some modes and leave the rest, or choose how the inputs excite each mode.

    Settings: `method`, and those that it uses of `modes`, `poles`, `roots`, `vectors` and
    `divisors`. The last three are text, and an empty one is filled with a target within reach.
    """

    title = "Modal control"
    question = "Can feedback move the bad modes and leave the good ones exactly as they are?"
    examples = (
        modes.TWO_UNSTABLE_MODES,
        modes.BALANCED_POLE,
        replace(
            modes.TWO_UNSTABLE_MODES.but(
                "Each row of the vectors says which mix of the new inputs excites that mode. From "
                "Tsay, Shieh and Barnett (1988), Example 6.2.",
                method="modes and vectors",
                roots="-2, -4",
                vectors="1, -1, 0; 1, 1, 0",
            ),
            title="New modes with chosen vectors",
        ),
        plants.TWO_CHAINS.but(
            "These vectors ask for two chains of two. Make three of them parallel, and try again.",
            method="left vectors",
            roots="-1, -2, -3, -4",
            vectors="1, 0; 1, 1; 1, 2; 0, 1",
        ),
        plants.QUADRUPLE_TANK.but(
            "Each new input gets two modes of its own. Both outputs still answer to both inputs.",
            method="inputs",
        ),
        plants.UNREACHABLE_MODE.but(modes=[-4]),
        modes.SAMPLED_LAGS.but("Nothing is unstable, so speed up the slowest mode.", modes=[0.9]),
        physical.AIRCRAFT,
        physical.COLUMN,
    )

    def build(self) -> list[Widget]:
        methods = menu("Design", {label: name for name, (label, _) in _METHODS.items()})
        self.method = self.option("method", methods, self._start_afresh)
        self.modes = self.option("modes", RootPicker(self.guard, "Move"), self._start_afresh)
        self.add_figures(ModeMap)
        self.poles = self.control("poles", PoleSliders(self.guard, "Input"), self._slid)
        self.pause = SliderPause(self.guard, self.poles, self.handles.follow)
        self.options.children += (self.pause,)
        self.option("roots", field("New poles", width=24))
        self.option("vectors", field("A vector for each, with ; between", width=44))
        self.option("divisors", field("Divisors, with | between", width=80))
        self._filled: dict[str, str] = {}
        self._names: list[str] = []  # Those of the chosen modes, which a drag cannot change.
        self.map, self.diagrams = self.plane, self.plot(YoungDiagrams(*SIZE))
        return self.panels(columns(self.map, self.responses, self.diagrams), self.poles, self.loop)

    def _slid(self) -> None:
        self.handles.follow(done=not self.pause.postponed())

    def _start_afresh(self) -> None:
        for name in _TEXTS:
            self.controls[name].value = ""
        self.recompute()

    def _chosen_modes(self, system: StateSpace) -> list[str]:
        if self.handles.held:
            return self._names
        every = system.eigenvalues
        try:
            chosen = every.split(self.modes.value)[0]
        except InputError:
            slowest = max(every, key=abs if system.discrete else np.real, default=None)
            chosen = every.unstable or Roots.union(
                (mode for mode in every.modes if slowest in list(mode)), system.variable
            )
        self.modes.value = list(chosen.times(1))
        self.modes.fit(every.times(1), 0)  # Equal modes move together.
        self._names = [*self.modes.short_names]
        return self._names

    def _texts(self, system: StateSpace, indices: tuple[int, ...]) -> list[str]:
        """The typed target. What the learner has not typed follows the plant."""
        for name, text in () if self.handles.held else _plain_target(system, indices).items():
            if self.controls[name].value.strip() in ("", self._filled.get(name)):
                self.controls[name].value = self._filled[name] = text
        return [self.controls[name].value for name in _TEXTS]

    def compute(self, given: Source) -> Outcome:
        method, system, held = self.method.value, as_system(given), self.handles.held
        for name in ("modes", "poles", *_TEXTS):
            set_visible(self.controls[name], name in _METHODS[method][1])
        last = self.result if held and isinstance(self.result, ModalFeedback) else None
        if method == "modes":
            chosen = self._chosen_modes(system)
            moved = last.moved if last else system.eigenvalues.split(chosen)[0]
            return self.call(move_modes, system, chosen, *self.poles.fitting([len(moved)]) or [])
        if method == "modes and vectors":
            chosen = self._chosen_modes(system)
            known = last or move_modes(system, chosen)
            roots, vectors, _ = self._texts(system, known.indices)
            return self.call(move_modes, system, chosen, *[roots, vectors] if chosen else [])
        indices = (self.result if held else kronecker_indices(system)).indices
        if method == "inputs":
            poles = self.poles.fitting(indices)
            return self.call(decouple_inputs, system, *[poles] if poles else [])
        (roots, vectors, divisors), (side, kind) = self._texts(system, indices), method.split()
        if kind == "vectors":
            return self.call(assign_latent_structure, system, roots, vectors, side)
        listed = [text.strip() for text in divisors.split("|") if text]
        return self.call(assign_divisors, system, listed, side)

    def _movable(self) -> list[Movable]:
        design, controls = self.result, _METHODS[self.method.value][1]
        if isinstance(design, InputDecoupling):
            groups = enumerate(design.input_poles)
            return [
                Movable(f"Input {j + 1}, pole", p, partial(self.poles.put, j)) for j, p in groups
            ]
        if isinstance(design, ModalFeedback) and "poles" in controls:
            return [Movable("New pole", design.placed or Roots(), partial(self.poles.put, 0))]
        is_idle = isinstance(design, ModalFeedback) and (
            design.witness is not None or not design.moved
        )
        if "roots" not in controls or is_idle:
            return []
        text = self.controls["roots"].value
        listed = [Pole(*map(fraction, point)) for point in exact_points(text)]
        roots = Roots(as_texts(listed), design.system.variable)
        return [Movable("New pole", roots, self._put_roots, listed)]

    def _put_roots(self, poles: Sequence[Pole]) -> None:
        self.controls["roots"].value = ", ".join(as_texts(poles))

    def _unmoved(self) -> list[Fixed]:
        design = self.result
        fixed = [Fixed("Fixed pole", design.fixed_poles, _FIXED)]
        if isinstance(design, ModalFeedback):
            return [Fixed("Kept mode", design.kept.without(design.fixed_poles), _KEPT), *fixed]
        if self.method.value.endswith("divisors") and design.poles is not None:
            placed = design.poles.without(design.fixed_poles)
            return [Fixed("New pole", placed, _OF_DIVISOR), *fixed]
        return fixed

    def draw(self) -> None:
        design, system, movable = self.result, self.result.system, self._movable()
        groups = [each.roots for each in movable]
        if "poles" in _METHODS[self.method.value][1] and not self.handles.held:
            self.poles.fit(groups, float(natural_speed(system)), system.discrete)
        self.map.drawing.show_feedback(design, Roots.union(groups, system.variable))
        self.handles.show(movable, self._unmoved())
        target = None
        if not (design.solvable or isinstance(design, InputDecoupling)) and design.witness is None:
            target = design.target_indices
        self.reveal(self.diagrams, target)
        if target:
            diagrams = {"the plant has": design.indices, "the target has": target}
            self.diagrams.show(diagrams, "Kronecker indices")
        if (loop := design.closed_loop_system) is None or design.poles is None:
            self.draw_responses(None)
        else:
            self.draw_responses((Model.of(loop), horizon(design.poles.values, loop.discrete)))
        self.loop.show(loops.state_feedback("G"), "u = Fx + Gv")
