"""Handles by which a learner drags the poles that a design is asked for.

    self.plane = self.plot(MovablePoles())
    self.handles = PoleHandles(self.plane, self._moved)  # `_moved(done)` redesigns and draws.
    ...
    self.plane.drawing.show_loop(...)
    self.handles.show([Movable("Closed-loop pole", roots, put)], [Fixed("Fixed pole", fixed, why)])

`put` writes the poles into the lab's setting: by `as_text` for a field, or by `PoleSliders.put`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from ...core.algebra.roots import Roots
from ...views.plane import about_root
from .gestures import Drag, Handle, fixed_handles
from .plot import Plot
from .pole_lists import Pole, moved, partner, poles_of


class Movable(NamedTuple):
    """Poles whose handles are called `name` 1, 2, …. Pairs form only within one such list.

    Where each has something of its own, such as a vector, give them `in_order` too. Each then keeps
    its place in that list, and stays real or stays complex.
    """

    name: str
    roots: Roots
    put: Callable[[Sequence[Pole]], object]
    in_order: Sequence[Pole] = ()


class Fixed(NamedTuple):
    """Poles that refuse to move, and say `why`."""

    name: str
    roots: Roots
    why: str


class _Grip(NamedTuple):
    """A handle that is held, and the list that its drag starts from."""

    handle: tuple[str, int]
    start: list[Pole]


class PoleHandles:
    """The handles on a plot of `MovablePoles`. A pole keeps its number until others are typed.

    After each move, `action` is told whether the handle was let go. While it is `held`, a lab
    should bring only its figures up to date.
    """

    def __init__(self, plot: Plot[Any], action: Callable[[bool], object]) -> None:
        self._plot, self._action = plot, action
        self._lists: dict[str, list[Pole]] = {}
        self._movable: dict[str, Movable] = {}
        self._grip: _Grip | None = None

    @property
    def held(self) -> bool:
        """Whether the present action is a frame in the middle of a drag."""
        return bool(self._plot.drawing.gesture == "held")

    def show(self, movable: Sequence[Movable], fixed: Sequence[Fixed] = ()) -> None:
        """Lay handles over the drawing, and refresh the plot."""
        # Whatever a design makes of the request, the handle stays in the hand.
        if not (self.held and self._grip):
            self._grip, self._movable = None, {each.name: each for each in movable}
            self._lists = {each.name: self._numbered(each) for each in movable}
        axes, handles = self._plot.drawing.axes, []
        for name, poles in self._lists.items():
            each = self._movable[name]
            variable = each.roots.variable
            for k, point in enumerate(map(complex, poles)):
                text, action = about_root(point, variable), partial(self._dragged, name, k)
                is_bound = partner(poles, k) is None or (each.in_order and not point.imag)
                along: Any = "x" if is_bound else "root"
                handles.append(Handle(f"{name} {k + 1}", axes, point, text, action, along))
        for name, roots, why in fixed:
            handles += fixed_handles(axes, reversed([*roots]), roots.variable, why, name)
        self._plot.handles = handles
        self._plot.refresh()

    def _numbered(self, movable: Movable) -> list[Pole]:
        poles, before = poles_of(movable.roots), self._lists.get(movable.name, [])
        return [*movable.in_order] or (before if sorted(before) == sorted(poles) else poles)

    def _dragged(self, name: str, k: int, drag: Drag) -> None:
        grip, now = self._grip, self._lists[name]
        start = grip.start if grip and grip.handle == (name, k) and not drag.key else now
        to = _aim(now[k], drag)
        if self._movable[name].in_order and to.imag * now[k].imag <= 0:
            to = Pole(to.real, now[k].imag)
        poles = self._lists[name] = moved(start, k, to)
        # A pair parts where it lands. A real pole that comes back leaves its partner as it was.
        landed = start[k].imag and not poles[k].imag
        self._grip = None if drag.done else _Grip((name, k), poles if landed else start)
        self._movable[name].put(poles)
        self.follow(drag.done)

    def follow(self, done: bool = True) -> None:
        """Act on a move. A slider may call this too, so that the plane's view stays."""
        self._plot.drawing.gesture = "released" if done else "held"
        try:
            self._action(done)
        finally:
            self._plot.drawing.gesture = None


def _aim(pole: Pole, drag: Drag) -> Pole:
    """Where a drag takes a pole. A key changes only its own part, and stops at the real axis."""
    to = Pole.near(drag.point)
    if not drag.key:
        return to
    imag = to.imag if drag.key.imag else pole.imag
    return Pole(to.real if drag.key.real else pole.real, imag * (imag * pole.imag >= 0))
