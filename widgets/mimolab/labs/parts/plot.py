"""A drawing in a lab, which the learner can point at, zoom, drag and click."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Concatenate, Generic, ParamSpec, Protocol, TypeVar

from matplotlib.axes import Axes
from traitlets import Bytes, Dict, Unicode

from ...views.drawing import Drawing
from ...views.plane import Limits, Plane, plane_in
from ...views.pointing import Pointed, pointed_at
from .boxes import styled
from .browser_widget import BrowserWidget
from .gestures import ClickTarget, Drag, Handle, box_of, point_at, shares
from .guard import Guard

AnyDrawing = TypeVar("AnyDrawing", bound=Drawing)
Arguments = ParamSpec("Arguments")


class _Shows(Protocol[Arguments]):
    def show(self, *values: Arguments.args, **named: Arguments.kwargs) -> object: ...


class _PlotOf(Protocol[Arguments]):
    """Lets an editor see a drawing's own arguments in `Plot.show`."""

    @property
    def drawing(self) -> _Shows[Arguments]: ...
    def refresh(self) -> None: ...


class Plot(BrowserWidget, Generic[AnyDrawing]):
    """Matplotlib's picture, over which the browser lays the `handles` and the `targets`.

    A lab sets those and calls `refresh`. Each gesture only calls a public method. Nothing that the
    browser sends is state, so there is no echo. Handles whose place depends on the view come from
    `handles_for`, which is given the plane before each frame.
    """

    module = "figure.js"
    value = Bytes().tag(sync=True)
    scene = Dict().tag(sync=True)
    tooltip = Unicode()  # The text equivalent. It goes in the scene, since a title would hide tips.

    def __init__(self, guard: Guard, drawing: AnyDrawing) -> None:
        super().__init__()
        self._guard, self.drawing = guard, drawing
        self.handles: Sequence[Handle] = ()
        self.handles_for: Callable[[Plane], Sequence[Handle]] | None = None
        self.targets: Sequence[ClickTarget] = ()
        self.least_width = 0  # In pixels. On a narrower page, the picture scrolls sideways.
        self._home: Limits | None = None  # The plane's own limits, when it was last painted.
        self._zoomed: Limits | None = None
        self._held: Limits | None = None  # The view stands still while a handle is held.
        styled(self, "ml-plot")

    @property
    def plane(self) -> Plane | None:
        """The complex plane in the drawing, if it has one."""
        return next(filter(None, map(plane_in, self.drawing.figure.axes)), None)

    def refresh(self) -> None:
        """Send the drawing's present frame, once the callback has done all its drawing."""
        self._guard.later(self._paint)

    def show(self: _PlotOf[Arguments], *values: Arguments.args, **named: Arguments.kwargs) -> None:
        """Call the drawing's `show`, and `refresh`."""
        self.drawing.show(*values, **named)
        self.refresh()

    def draw(
        self,
        show: Callable[Concatenate[AnyDrawing, Arguments], object],
        *values: Arguments.args,
        **named: Arguments.kwargs,
    ) -> None:
        """The same, with a function of `views` that takes the drawing first."""
        show(self.drawing, *values, **named)
        self.refresh()

    def handle(self, name: str) -> Handle:
        """The handle of this name."""
        return {handle.name: handle for handle in self.handles}[name]

    def drag(self, name: str, point: complex, *, done: bool = True) -> None:
        """Take a handle to a point, and let go of it unless `done` is False."""
        handle = self.handle(name)
        self._move(handle, handle.taken_to(complex(point), done))

    def nudge(self, name: str, key: complex) -> None:
        """Move a handle as an arrow key does: 1 is right, and j is up."""
        handle = self.handle(name)
        self._move(handle, handle.nudged(complex(key)))

    def click(self, name: str) -> None:
        """Click a target."""
        self._guard.run({target.name: target for target in self.targets}[name].action)

    def read(self, point: complex, axes: Axes | None = None) -> Pointed | None:
        """What lies at a point of the first axes, or of the given ones."""
        return pointed_at(axes or self.drawing.figure.axes[0], complex(point))

    def zoom(self, factor: float, shift: complex = 0) -> None:
        """Magnify the plane about its middle, and then move it by shares of its two sides."""
        if plane := self.plane:
            self._zoomed = plane.zoomed(factor, complex(shift))
            self._guard.run_unreported(self.refresh)

    def reset_view(self) -> None:
        """Show the whole plane again."""
        self._zoomed = None
        self._guard.run_unreported(self.refresh)

    def _move(self, handle: Handle, drag: Drag) -> None:
        def move() -> None:
            self.refresh()  # Even a refused move ends in a frame, which puts the handle back.
            if not handle.refusal:
                handle.action(drag)

        plane, zoomed = self.plane, self._zoomed
        self._held = plane.limits if plane and (zoomed or not drag.done) else None
        self._guard.run(move)
        self._zoomed = zoomed
        self._held = None if drag.done else self._held

    def _paint(self) -> None:
        drawing, plane = self.drawing, self.plane
        if plane:
            if plane.home != self._home and not self._held:
                self._zoomed = None  # Other roots are on show, so the old view may be empty.
            self._home = plane.home
            if plane.look_at(self._held or self._zoomed or plane.home):
                drawing.invalidate()
            if self.handles_for:
                self.handles = self.handles_for(plane)
        width = round(drawing.figure.get_figwidth() * 96)
        self.layout.flex = f"1 1 {width * 0.72:.0f}px"
        self.layout.max_width = f"{width * 1.05:.0f}px"
        self.tooltip = drawing.description
        with self.hold_sync():
            self.value = drawing.png()
            self.scene = {
                "description": drawing.description,
                "size": [width, round(drawing.figure.get_figheight() * 96)],
                "least": self.least_width,
                "plane": plane and {"box": box_of(plane.frame), "zoomed": bool(self._zoomed)},
                "handles": [handle.for_browser() for handle in self.handles],
                "targets": [target.for_browser() for target in self.targets],
            }

    def answer(self, gesture: dict[str, Any]) -> object:
        # A handle or a target may have gone since the browser sent its name.
        names = [*(h.name for h in self.handles), *(t.name for t in self.targets)]
        known = gesture.get("name") in names
        match gesture:
            case {"kind": "point", "at": [x, y]}:
                return self._tip(x, y)
            case {"kind": "zoom", "factor": factor, "shift": [x, y]}:
                self.zoom(factor, complex(x, -y))
            case {"kind": "reset"}:
                self.reset_view()
            case {"kind": "drag", "name": name, "at": [x, y], "done": done} if known:
                self.drag(name, point_at(self.handle(name).axes, x, y), done=done)
            case {"kind": "drag", "done": True}:
                self._held = None
            case {"kind": "nudge", "name": name, "key": [x, y]} if known:
                self.nudge(name, complex(x, y))
            case {"kind": "click", "name": name} if known:
                self.click(name)
        return None

    def _tip(self, x: float, y: float) -> dict[str, Any] | None:
        for axes in self.drawing.figure.axes:
            left, top, right, bottom = box_of(axes)
            inside = left <= x <= right and top <= y <= bottom
            if inside and (found := self.read(point_at(axes, x, y), axes)):
                return {"at": shares(axes, found.point)[0], "text": found.text}
        return None
