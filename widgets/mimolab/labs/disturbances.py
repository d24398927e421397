"""The Disturbances lab."""

from __future__ import annotations

from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.roots import Roots
from ..core.systems.state_space import StateSpace
from ..examples import disturbances
from ..numerics.arrays import Source
from ..views.disturbances import show_inside, show_outputs
from ..views.loops import disturbed_state_feedback
from ..views.plane import PoleZeroMap
from ..views.responses import ResponseGrid
from ..worked.designs import Design
from ..worked.disturbances.decoupling import (
    DisturbanceDecoupling,
    decouple_disturbance,
    read_disturbance,
)
from ..worked.numerators.cancellation import Cancellation, cancel_zeros
from ..worked.numerators.intertwining import DecouplingSubspaces, decoupling_subspaces
from ..worked.systems.poles_zeros import poles, zeros
from ..worked.systems.realization import SystemLike, as_system
from .disturbance_controls import DisturbanceMatrix, FreeDenominator, ZeroPicker
from .parts.boxes import Widget, card, columns, prose, row, set_visible, small_print, stack
from .parts.controls import choice, field, switch
from .parts.lab import Lab
from .parts.report import script_of

Outcome = DisturbanceDecoupling | Cancellation | DecouplingSubspaces
_METHODS = {
    "Hide the disturbance": "decouple",
    "Cancel chosen zeros": "cancel",
    "Decoupling subspaces": "subspaces",
}


class Disturbances(Lab[Outcome, Source]):
    """Hide a disturbance from the output: automatically, or by cancelling zeros of your choice.

    Settings: `E`, and `method`, which is "decouple" (with `stable`, `statically` and `poles`),
    "cancel" (with `zeros` and `denominator`) or "subspaces" (with `denominator`).
    """

    title = "Disturbance decoupling"
    question = "Can feedback keep a disturbance out of the output, and which zeros must it cancel?"
    symbol = "P"
    takes_models = True
    examples = (
        disturbances.SAFE_AND_UNSAFE_ZERO,
        disturbances.UNSAFE_DISTURBANCE,
        disturbances.TWO_CARTS,
        disturbances.SEVEN_STATES,
        disturbances.SEVEN_STATES_WITH_POLES,
        disturbances.IMPROPER_NUMERATOR,
        disturbances.INTERTWINED,
        disturbances.IRRATIONAL_ZEROS,
        disturbances.SPARE_INPUT,
        disturbances.SAMPLED_DISTURBANCE,
    )

    def __init__(self, X: SystemLike = None, E: MatrixLike = None, **settings: object) -> None:
        super().__init__(X, **settings, **({} if E is None else {"E": E}))

    def build(self) -> list[Widget]:
        self.entry = self.control("E", DisturbanceMatrix(self.guard))
        self.editor.beside.append(self.entry.grid)
        self.method = self.option("method", choice("Design", _METHODS))
        self.stable = self.control("stable", switch("Demand a stable loop", True))
        self.statically = self.control("statically", switch("Decouple the steady state"))
        self.poles = self.control("poles", field("Free poles", "", 24, "such as -1, -2 ± j"))
        self.zeros = self.control("zeros", ZeroPicker(self.guard))
        self.denominator = self.control("denominator", FreeDenominator(self.guard))
        self._demands = row(self.stable, self.statically, self.poles)
        self.before, self.after, self.inside = (self.plot(ResponseGrid(3.6, 2.9)) for _ in range(3))
        self.map = self.plot(PoleZeroMap(4.0, 3.3))
        self.options.children += (self.entry, self._demands, self.zeros, self.denominator)
        self._nothing = small_print("No feedback meets the demands, so there is no “after”.")
        figures = card(columns(self.before, self.after, self.inside, self._nothing))
        loop = stack(prose(disturbed_state_feedback()), self.map)
        return [figures, self.report.verdict, columns(self.stepper, loop)]

    def compute(self, given: Source) -> Outcome:
        method, system = self.method.value, as_system(given)
        set_visible(self._demands, method == "decouple")
        set_visible(self.zeros, method == "cancel")
        set_visible(self.denominator, method != "decouple")
        E = read_disturbance(self.entry.read(system, system is not given), system)
        result = self._design(method, system, E)
        self._system, self._E, self._code = system, E, self._script(result, E)
        return result

    def _design(self, method: str, system: StateSpace, E: Matrix) -> Outcome:
        if method == "decouple":
            wanted, statically = self.poles.value.strip() or None, self.statically.value
            return decouple_disturbance(
                system, E, self.stable.value, poles=wanted, statically=statically
            )
        every = zeros(system)
        chosen = self.zeros.chosen_for(every) if method == "cancel" else every
        design = cancel_zeros(system, chosen, E=E)
        self.zeros.fit(every, design.fixed_poles)
        if (typed := self.denominator.read(design.degrees)) is not None:
            design = design.with_denominator(typed)
        self.denominator.fit(design.denominator, design.degrees)
        return design if method == "cancel" else decoupling_subspaces(system, design.denominator)

    def draw(self) -> None:
        system, E, design, F = self._system, self._E, self.result, self.result.F
        before = show_outputs(self.before.drawing, system, E)
        self.before.refresh()
        set_visible(self._nothing, F is None)
        for plot in (self.after, self.inside):
            set_visible(plot, F is not None)
        title, modes, fixed = "The plant", Roots(), Roots()
        if F is not None:
            loop = system.with_feedback(F)
            self.after.draw(show_outputs, loop, E, before)
            self.inside.draw(show_inside, loop, E, F)
            title, modes = "The closed loop", loop.eigenvalues
        elif isinstance(design, Design):
            fixed = design.fixed_poles
        self.map.drawing.show_loop(modes, poles(system), zeros(system), fixed, title)
        is_picking = self.method.value == "cancel"
        self.map.targets = self.zeros.targets(self.map.drawing.axes) if is_picking else []
        self.map.refresh()

    def _script(self, result: Outcome, E: Matrix) -> str:
        entry = f"E = {script_of(E)}\n"
        if isinstance(result, DisturbanceDecoupling):
            options = ", stable=False" * (not self.stable.value)
            options += f", poles={self.poles.value!r}" * bool(self.poles.value.strip())
            options += ", statically=True" * self.statically.value
            return f"{entry}result = ml.decouple_disturbance(P, E{options})"
        free = f"free = {script_of(result.denominator)}\n"
        if isinstance(result, DecouplingSubspaces):
            return f"{free}result = ml.decoupling_subspaces(P, free)"
        zeros = "" if self.zeros.value is None else f"zeros={self.zeros.value!r}, "
        return f"{entry}{free}result = ml.cancel_zeros(P, {zeros}denominator=free, E=E)"
