"""The Invariant subspaces lab."""

from __future__ import annotations

import ipywidgets as w

from ..core.systems.geometry import Geometry, nine_parts
from ..examples import geometry, physical, plants
from ..numerics.arrays import Source
from ..views import markup
from ..views.markers import FIXED, NEW_POLE, POLE
from ..views.motions import show_zero_motion
from ..views.plane import about_root
from ..views.responses import ResponseGrid
from ..views.split_map import SplitMap
from ..views.subspaces import SubspacePicture
from ..worked.derivation import Result
from ..worked.disturbances.friend_poles import place_on
from ..worked.geometry import recursions
from ..worked.geometry.directions import direction_in
from ..worked.systems.poles_zeros import poles
from .parts.boxes import Widget, card, columns, maths, row, set_visible, stack
from .parts.controls import choice, switch
from .parts.gestures import Drag, Handle, fixed_handles
from .parts.stepped_lab import SteppedLab
from .subspace_controls import AxisPoint, InitialState, PlaceMenu, turn_handle

_SUBSPACES = {
    "V*": "v_star",
    "S*": "s_star",
    "R*": "r_star",
    "N*": "n_star",
    "Reachable": "reachable_subspace",
    "Unobservable": "unobservable_subspace",
}
_FIXED = "No friend of this kind moves it."
_SWITCHES = {"injection": "Use an output injection too", "keep_hidden": "Leave hidden modes alone"}


def _told(result: Result) -> str:
    return f"<p>{markup.sentence(result.verdict)}</p>{markup.values(result.shown)}"


class InvariantSubspaces(SteppedLab[recursions.InvariantSubspace, Source]):
    """Watch a recursion close in on a subspace, run a zero, and try to move poles with a friend.

    Settings: `subspace` (the name of its function, such as "s_star"), `turn` (degrees), `zero`
    (which one, from the right and from 0), `pole` (where the friend is asked to put every pole),
    `start` (the state that the picture's motions begin at), `injection` and `keep_hidden`, as in
    `ml.place_with_friends`, and `show_answer`.
    """

    title = "Invariant subspaces"
    question = "From which states can the input keep the output at zero, and what happens inside?"
    takes_models = True
    examples = (
        geometry.SILENT_SPIRAL,
        geometry.SILENT_LINE,
        geometry.SILENT_RUNAWAY,
        geometry.SPARE_INPUT,
        geometry.CANCELLED_ZERO.but("One of its two zeros needs no input at all. Which?"),
        plants.HIDDEN_ZERO,
        geometry.NINE_PARTS.but("Try both switches under the poles, and count what stays."),
        physical.COLUMN,
    )

    def build(self) -> list[Widget]:
        self.subspace = self.option("subspace", choice("Find", _SUBSPACES))
        turn = w.IntSlider(0, min=-180, max=180, description="Turn", readout=False)
        self.turn = self.control("turn", turn, self._draw_picture)
        self.start = self.control("start", InitialState(self.guard), self._draw_picture)
        self.zero = self.control("zero", PlaceMenu(self.guard, "Zero at"), self._draw_zero)
        point = AxisPoint(self.guard, "Send every pole to")
        self.pole = self.control("pole", point, self._draw_poles)
        self.injection, self.keep_hidden = (
            self.control(name, switch(label), self._draw_poles) for name, label in _SWITCHES.items()
        )
        self.picture = self.plot(SubspacePicture(4.6, 4.1, grip=True))
        self.response = self.plot(ResponseGrid(5.2, 3.8))
        self.plane = self.plot(SplitMap(5.2, 3.2))
        self._motion_told, self._friend_told = maths(), maths()
        zero = self.zero, self.response, self._motion_told
        friend = self.pole, row(self.injection, self.keep_hidden), self.plane, self._friend_told
        return [
            columns(self.stepper, stack(self.picture, row(self.turn))),
            self.build_answer(),
            self.report.verdict,
            columns(
                card(*zero, heading="A zero made visible"),
                card(*friend, heading="Move the poles with a friend of V*"),
            ),
        ]

    def compute(self, given: Source) -> recursions.InvariantSubspace:
        result: recursions.InvariantSubspace = getattr(recursions, self.subspace.value)(given)
        self.start.fit(result.system.order)
        return result

    def draw(self) -> None:
        system = self.result.system
        self._geometry = Geometry(system)
        self._parts = nine_parts(self._geometry)
        self._zeros = self._geometry.zeros.modes[::-1]
        self.zero.fit([str(zero).replace("-", "−") for zero in self._zeros])
        self.pole.fit(system)
        set_visible(self.turn, system.order == 3)
        self._draw_zero()
        self._draw_poles()

    def draw_step(self, position: int) -> None:
        drawing = self.picture.drawing
        drawing.show(self.result, position, self.turn.value, self.start.state)
        self.picture.handles = self.start.handles(drawing)
        if self.result.system.order == 3:
            self.picture.handles += [turn_handle(drawing, self.turn.value, self._turned)]
        self.picture.refresh()

    def _draw_picture(self) -> None:
        self.draw_step(self.stepper.position)

    def _turned(self, degrees: int) -> None:
        self.turn.value = degrees
        self._draw_picture()

    def _draw_zero(self) -> None:
        zero = self._zeros[self.zero.value] if self._zeros else None
        self.direction = direction = direction_in(self._geometry, zero)
        self._motion_told.value = _told(direction)
        set_visible(self.response, direction.solvable)
        if direction.solvable:
            self.response.draw(show_zero_motion, direction)
        self.report_result()

    def _draw_poles(self) -> None:
        options = self.injection.value, self.keep_hidden.value
        self.placement = design = place_on(self._geometry, self._parts, self.pole.value, *options)
        system, drawing = design.system, self.plane.drawing
        still = [("before", poles(system), POLE), ("fixed", design.fixed_poles, FIXED)]
        reach = [self.pole.slider.min, self.pole.slider.max]
        drawing.lay_out("Closed-loop poles", system.variable, still, [("moved", NEW_POLE)], reach)
        listed = [f"{label}: {roots}" for label, roots, _ in still if roots]
        listed += [f"moved: {design.moved_poles}"] * bool(design.moved_poles)
        drawing.description = f"Closed-loop poles. {'; '.join(listed) or 'There are none'}."
        self._mark_poles([*design.moved_poles])
        self.report_result()
        self._friend_told.value = _told(design)

    def _mark_poles(self, moved: list[complex]) -> None:
        axes, variable = self.plane.drawing.axes, self.result.system.variable
        self.plane.drawing.put(moved)
        handles = [
            Handle("Moved poles", axes, z, about_root(z, variable), self._pole_dragged, "x")
            for z in moved[:1]
        ]
        fixed = dict.fromkeys(self.placement.fixed_poles)
        self.plane.handles = handles + fixed_handles(axes, fixed, variable, _FIXED)
        self.plane.refresh()

    def _pole_dragged(self, drag: Drag) -> None:
        self.pole.value = drag.point.real
        if drag.done:
            self.pole.fit(self.result.system)
            self._draw_poles()
        else:
            self._mark_poles([drag.point] * len(self.placement.moved_poles))

    def code(self) -> str:
        zero = f"{self.direction.zero.values[-1]:.6g}".removesuffix("+0j") if self._zeros else None
        options = "".join(f", {name}=True" for name in _SWITCHES if self.controls[name].value)
        return (
            f"motion = ml.zero_direction(G, {zero})\n"
            f"friends = ml.place_with_friends(G, {self.pole.value!r}{options})\n"
            f"result = ml.{self.subspace.value}(G)"
        )
