"""The State feedback lab."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.roots import Roots
from ..core.forms.smith import smith_diagonal
from ..examples import feedback, physical, plants
from ..numerics.arrays import Source
from ..numerics.responses import Model, horizon
from ..views import loops
from ..views.feedback import RosenbrockDiagrams
from ..views.markers import OBSERVER_POLE
from ..worked.feedback.rosenbrock import InvariantAssignment, assign_invariant_polynomials
from ..worked.feedback.state_feedback import (
    DenominatorAssignment,
    FractionFeedback,
    PolePlacement,
    assign_denominator,
    place_poles,
)
from ..worked.regulators.integral import IntegralAction, integral_action
from ..worked.regulators.observer import StateObserver, state_observer
from ..worked.systems.realization import SystemLike
from .invariant_factors import Columns, by_height, with_box_moved, written
from .parts.boxes import Widget, columns, set_visible
from .parts.controls import choice, field, sides
from .parts.design_lab import DesignLab
from .parts.gestures import Drag, Handle
from .parts.grid import Grid
from .parts.pole_handles import Fixed, Movable
from .parts.pole_lab import SIZE
from .parts.pole_lists import Pole, as_text, poles_of
from .parts.report import literal

Outcome = (
    PolePlacement | InvariantAssignment | DenominatorAssignment | StateObserver | IntegralAction
)
_AIMS = {
    "Poles": "poles",
    "Invariant polynomials": "polynomials",
    "Denominator": "denominator",
    "Observer": "observer",
    "Integral action": "integral",
}
_UNREACHED = "No gain moves it: no input reaches this mode."
_UNSEEN = "No gain moves it: no output sees this mode."
_OF_DENOMINATOR = "It is a latent root of the denominator. To drag poles, choose “Poles”."


def _free(design: PolePlacement | StateObserver | IntegralAction) -> Roots:
    """The poles of a request that are the designer's to choose. It may list the fixed ones too."""
    placed = design.observer_poles if isinstance(design, StateObserver) else design.poles
    return design.requested if placed is None else placed.without(design.fixed_poles)


def _misled(loop: Model) -> Model:
    """The loop in x and x̂, with an estimate that starts half way to where each step will end."""
    motion = loop.A - np.eye(len(loop.A)) * loop.discrete
    start = np.linalg.lstsq(motion, -loop.B, rcond=None)[0] / 2
    start[: len(start) // 2] = 0
    return loop._replace(B=loop.B + motion @ start, D=loop.D + loop.C @ start)


class StateFeedback(DesignLab[Outcome]):
    """Ask state feedback for poles, a Jordan form or a denominator; add an observer or integrators.

    Settings: `aim` with its requests: "poles" (`poles`), "polynomials" (`polynomials`),
    "denominator" (`denominator`), "observer" (`poles`, `observer_poles`) or "integral"
    (`integral_poles`); and for the first three, `side`.
    """

    title = "State feedback"
    question = "State feedback can put the poles anywhere. What else can it choose, and what not?"
    examples = (
        plants.TWO_CHAINS.but(
            "Drag or type any four poles, repeated or complex. The plant's indices never change.",
            poles="-1 ± j, -2, -2",
        ),
        feedback.FORBIDDEN_JORDAN_FORM,
        feedback.CART_AND_PENDULUM,
        plants.UNREACHABLE_MODE.but(
            "Nothing drives the third state. Which pole must the list contain?", poles="-1, -2, -3"
        ),
        feedback.WHOLE_DENOMINATOR,
        feedback.DEADBEAT,
        plants.FIVE_STATES.but(
            "The dual problem: output injection places the poles of an observer.", side="left"
        ),
        replace(
            feedback.CART_AND_PENDULUM.but(
                "The speeds are not measured, so an observer estimates them. Drag its poles: the "
                "solid curves never change, and the dashed ones catch up sooner or later.",
                aim="observer",
                poles="-1 ± j, -3, -4",
                observer_poles="-5 ± 2j, -6, -7",
            ),
            title="The pendulum, with an observer",
        ),
        plants.QUADRUPLE_TANK.but(
            "An integrator on each error brings both levels to their references, wherever you "
            "drag the poles, as long as they are stable.",
            aim="integral",
        ),
        physical.AIRCRAFT,
        physical.COLUMN,
    )

    def build(self) -> list[Widget]:
        self.result: Outcome  # Jedi loses a union on its way through `DesignLab`.
        self.aim = self.option("aim", choice("Design", _AIMS))
        self.side = self.option("side", sides("for", "A + BF (feedback)", "A + FC (injection)"))
        self.add_requests(
            poles=field("Poles", width=36),
            polynomials=field("Invariant polynomials", width=44),
            denominator=Grid(self.guard, "Denominator"),
            observer_poles=field("Poles of the observer", width=36),
            integral_poles=field("Poles, with one for each integrator", width=56),
        )
        self.diagrams = self.plot(RosenbrockDiagrams(SIZE[0], 2.45))
        self._rows = columns(), columns()
        self._placed_for = ""
        return self.panels(*self._rows)

    def why_fixed(self) -> str:
        is_dual = isinstance(self.result, StateObserver) or self._is_injection
        return _UNSEEN if is_dual else _UNREACHED

    @property
    def _is_injection(self) -> bool:
        return self.side.value == "left" and self.aim.value not in ("observer", "integral")

    def design(self, given: Source) -> Outcome:
        aim, side = self.aim.value, "left" if self._is_injection else "right"
        set_visible(self.side, aim not in ("observer", "integral"))
        if aim == "integral":
            tracking = cache(lambda: integral_action(given))
            poles = self.ask("integral_poles", lambda: as_text(tracking().requested))
            return self.design_by(integral_action, given, tracking, poles=poles)
        usual = cache(lambda: place_poles(given, side=side))
        if aim == "denominator":
            D = self.ask(aim, lambda: Matrix(usual().denominator))
            return self.design_by(assign_denominator, given, D=D, side=side)
        if aim == "polynomials":
            listed = self.ask(aim, lambda: str(Roots(usual().requested).polynomial))
            return self.design_by(
                assign_invariant_polynomials, given, polynomials=listed, side=side
            )
        poles = self.ask("poles", lambda: as_text(usual().requested))
        if aim == "observer":
            return self._observe(given, str(poles))
        return self.design_by(place_poles, given, usual, poles=poles, side=side)

    def _observe(self, given: SystemLike, poles: str) -> PolePlacement | StateObserver:
        def suggest() -> str:
            return as_text(state_observer(given, F=place_poles(given, poles).F).requested)

        own = self.ask("observer_poles", suggest)
        if not (self.handles.held and poles == self._placed_for):
            self._placement = self.design_by(place_poles, given, poles=poles)
            self._placed_for = poles
        placing = f"ml.place_poles(P, {literal(poles)})"
        if self._placement.F is None:
            self._code = f"result = {placing}"
            return self._placement
        try:
            observer = state_observer(given, own, self._placement.F)
        except InputError as error:
            error.name = "observer_poles"
            raise
        self._code = f"F = {placing}.F\nresult = ml.state_observer(P, {literal(own)}, F)"
        return observer

    def draw(self) -> None:
        design = self.result
        if isinstance(design, StateObserver):
            self._draw_observer(design)
        elif isinstance(design, IntegralAction):
            self.draw_poles([self.movable("integral_poles", _free(design))])
            self.draw_responses(self.loop_model(), "ry")
            law = "u = Fx + F<sub>I</sub>v, with v = q in the steps"
            self.loop.show(loops.state_feedback("F_I", integral=True), law)
        else:
            self._draw_feedback(design)
        if not self.handles.held:
            self._draw_test()

    def _draw_observer(self, design: StateObserver) -> None:
        placement, own = self._placement, design.observer_poles or design.requested
        movable = [
            self.movable("poles", _free(placement), "Feedback pole"),
            self.movable("observer_poles", _free(design), "Observer pole"),
        ]
        unreached = Fixed("Unreached pole", placement.fixed_poles, _UNREACHED)
        self.draw_poles(movable, [unreached], ("observer", own, OBSERVER_POLE))
        if (loop := design.closed_loop_system) is None or design.poles is None:
            self.draw_responses(None)
        else:
            right = Model.of(design.system.with_feedback(design.F))
            models = {"x̂ starts right": right, "x̂ starts wrong": _misled(Model.of(loop))}
            self.draw_responses((models, horizon(design.poles.values, loop.discrete)))
        self.loop.show(loops.state_feedback(None, observer=True), "u = Fx̂ + v")

    def _draw_feedback(self, design: FractionFeedback) -> None:
        if isinstance(design, PolePlacement):
            self.draw_poles([self.movable("poles", _free(design))])
        elif isinstance(design, InvariantAssignment):
            asked = Roots.union(map(Roots, design.polynomials), design.system.variable)
            self.draw_poles(self._shared_poles(design), asked=asked)
        else:
            moved = Roots(design.poles or ()).without(design.fixed_poles)
            self.draw_poles([], [Fixed("Closed-loop pole", moved, _OF_DENOMINATOR)])
        self.draw_responses(self.loop_model())
        gain = "G" if self.aim.value == "denominator" else None
        if self._is_injection:
            self.loop.show(loops.output_injection(), "A becomes A + FC")
        else:
            self.loop.show(loops.state_feedback(gain), f"u = Fx + {gain or ''}v")

    def _shared_poles(self, design: InvariantAssignment) -> list[Movable]:
        """A list for the poles of the first polynomial alone, one for those of the first two, …"""
        heights = by_height(design.polynomials, design.system.variable)
        self._columns = [*map(poles_of, heights)]

        def put(k: int, poles: Sequence[Pole]) -> None:
            self._write([*self._columns[:k], [*poles], *self._columns[k + 1 :]])

        names = ["Closed-loop pole", *(f"{k}-fold pole" for k in range(2, len(heights) + 1))]
        return [Movable(names[k], roots, partial(put, k)) for k, roots in enumerate(heights)]

    def _write(self, poles: Columns) -> None:
        self.choose("polynomials", written(poles, self.result.system.variable))

    def _degrees(self, design: FractionFeedback) -> Sequence[int] | None:
        """Those of the invariant polynomials that were asked for, or that the loop has."""
        if isinstance(design, InvariantAssignment):
            return design.degrees
        if design.poles is None or design.denominator is None or not design.denominator.exact:
            return None
        moved = design.poles.without(design.fixed_poles)
        if all(group.multiplicity == 1 for group in moved.groups):
            return [len(moved)]
        return [p.num.degree() for p in smith_diagonal(design.denominator)]

    def _draw_test(self) -> None:
        """Rosenbrock's test. It comes first, and its boxes move, when it is what is asked for."""
        design, drawing = self.result, self.diagrams.drawing
        is_asked = isinstance(design, InvariantAssignment)
        top, below = (self.plane, self.responses), (self.loop, self.diagrams)
        if is_asked:
            top, below = (self.plane, self.diagrams), (self.loop, self.responses)
        self._rows[0].children, self._rows[1].children = top, below
        if not isinstance(design, FractionFeedback) or (degrees := self._degrees(design)) is None:
            set_visible(self.diagrams, False)
            return
        set_visible(self.diagrams, True)
        drawing.compare(degrees, design.indices, movable=is_asked)
        self.diagrams.handles = [
            Handle(
                f"Last box of row {row + 1}",
                drawing.axes,
                end,
                f"degree {degrees[row]}",
                partial(self._box_moved, row),
            )
            for row, end in enumerate(drawing.ends if is_asked else ())
        ]
        self.diagrams.refresh()

    def _box_moved(self, row: int, drag: Drag) -> None:
        ends = self.diagrams.drawing.ends
        if drag.key:  # The nearest row that way at which the diagram changes.
            way = -int(np.sign(drag.key.real + drag.key.imag)) or 1
            targets = range(row + way, len(ends) + 1 if way > 0 else -1, way)
        else:
            target = min(max(round((drag.point - ends[0]).imag), 0), len(ends))
            targets = range(target, target + drag.done)
        tried = (with_box_moved(self._columns, row, target) for target in targets)
        if found := next((poles for poles in tried if poles is not self._columns), None):
            self._write(found)
            self.recompute()
