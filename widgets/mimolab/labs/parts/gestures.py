"""The things in a figure that a learner can drag or click. Points are x + jy, in its own units."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ...views.plane import about_root
from ...views.pointing import between, in_pixels, nearest

_STEPS = 100  # About this many snapped values lie across a figure.
_MAGNET = 9  # Pixels within which the real axis catches a root.


class Drag(NamedTuple):
    """Where a handle has been taken to, snapped to short decimals.

    `place` counts along the handle's path. `key` is the arrow that was pressed, as ±1 or ±j, or
    ten times that; it is 0 for a pointer. `done` is False while the pointer still holds on.
    Snapped values lie a `step` apart.
    """

    point: complex
    place: float = 0.0
    key: complex = 0
    done: bool = True
    step: float = 0.0


class Handle(NamedTuple):
    """A point with a `name` that is unique in its figure, and a value in words, its `text`.

    It moves `along` "x", "y", anywhere in the "plane", as a "root" (which the real axis catches),
    or on a `path`. Along a "radius", only its distance from the origin counts, and a drag gives
    that. One with a `refusal` stays, and gives that reason.
    """

    name: str
    axes: Axes
    point: complex
    text: str
    action: Callable[[Drag], object] = lambda drag: None
    along: Literal["plane", "root", "x", "y", "radius"] = "plane"
    path: NDArray[np.complex128] | None = None
    refusal: str = ""

    def taken_to(self, point: complex, done: bool) -> Drag:
        """The drag that a pointer at this point means."""
        if self.path is not None:
            (pixel,) = in_pixels(self.axes, point)
            _, place = nearest(in_pixels(self.axes, self.path), pixel, joined=True)
            return Drag(complex(between(self.path, place)), place, done=done)
        if self.along == "radius":
            point = abs(point)
        here, axis = in_pixels(self.axes, [point, point.real])
        caught = self.along == "root" and abs(here - axis) < _MAGNET
        return Drag(
            self._snapped(point.real if caught else point), done=done, step=self._steps()[0]
        )

    def nudged(self, key: complex) -> Drag:
        """The drag that an arrow key means. On a line, up is right; on a path, the lab decides."""
        if self.path is not None or self.along in ("x", "radius"):
            key = key.real + key.imag
        elif self.along == "y":
            key = (key.real + key.imag) * 1j
        across, up = self._steps()
        start = abs(self.point) if self.along == "radius" else self.point
        moved = start + complex(key.real * across, key.imag * up)
        return Drag(self._snapped(moved), key=key, step=across)

    def _steps(self) -> tuple[float, float]:
        across = _round_step(self.axes.get_xlim())
        return across, across if self.along == "root" else _round_step(self.axes.get_ylim())

    def _snapped(self, point: complex) -> complex:
        x, y = (
            float(f"{round(part / step) * step:.12g}") + 0.0
            for part, step in zip((point.real, point.imag), self._steps(), strict=True)
        )
        if self.along == "x":
            return complex(x, self.point.imag)
        return complex(self.point.real if self.along == "y" else x, y)

    def for_browser(self) -> dict[str, Any]:
        """Where it is on the picture, and how it may move."""
        low, high = self.axes.get_ylim() if self.along == "y" else self.axes.get_xlim()
        now = self.point.imag if self.along == "y" else self.point.real
        if self.along == "radius":
            low, now, high = 0, abs(self.point), max(abs(low), abs(high))
        return {
            "name": self.name,
            "text": self.text,
            "refusal": self.refusal,
            "along": self.along,
            "at": shares(self.axes, self.point)[0],
            "box": box_of(self.axes),
            "range": [min(low, high), now, max(low, high)],
            "path": None if self.path is None else _thinned(shares(self.axes, self.path)),
        }


def fixed_handles(
    axes: Axes, poles: Iterable[complex], variable: str, why: str, name: str = "Fixed pole"
) -> list[Handle]:
    """Numbered handles on poles that refuse to move, and say `why`."""
    return [
        Handle(f"{name} {k}", axes, pole, about_root(pole, variable), refusal=why)
        for k, pole in enumerate(poles, 1)
    ]


class ClickTarget(NamedTuple):
    """Something to click: a `point`, or the box from there to a `corner`. It may be `pressed`.

    A `stroke` is the line to the corner instead. The Tab key passes over a `twin` of another.
    """

    name: str
    axes: Axes
    point: complex
    action: Callable[[], object]
    corner: complex | None = None
    pressed: bool | None = None
    stroke: bool = False
    twin: bool = False

    def for_browser(self) -> dict[str, Any]:
        """Where it is on the picture."""
        start = self.point
        at, corner = shares(self.axes, [start, start if self.corner is None else self.corner])
        shown = self.corner is not None or self.axes.viewLim.contains(start.real, start.imag)
        return {
            "name": self.name,
            "at": at,
            "corner": corner,
            "pressed": self.pressed,
            "shown": bool(shown),
            "stroke": self.stroke,
            "twin": self.twin,
        }


def _round_step(limits: tuple[float, float]) -> float:
    """The nearest of 1, 2 and 5 times a power of ten to a hundredth of a range."""
    wanted = abs(limits[1] - limits[0]) / _STEPS
    power = 10.0 ** math.floor(math.log10(wanted))
    return min((power * k for k in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / wanted)))


def shares(axes: Axes, points: Any) -> list[list[float]]:
    """Points as shares of the picture's width and height, from its top left corner.

    Those that are far outside, or not finite, come out as -9 or 9.
    """
    assert axes.figure is not None
    with np.errstate(all="ignore"):
        pixels = axes.transData.transform([(z.real, z.imag) for z in np.ravel(points).tolist()])
    found = pixels / axes.figure.bbox.max * (1, -1) + (0, 1)
    listed: list[list[float]] = np.fmax(np.fmin(found, 9), -9).round(4).tolist()
    return listed


def point_at(axes: Axes, x: float, y: float) -> complex:
    """The point of some axes that lies at these shares of the picture."""
    assert axes.figure is not None
    width, height = axes.figure.bbox.size
    return complex(*axes.transData.inverted().transform((x * width, (1 - y) * height)))


def box_of(axes: Axes) -> list[float]:
    """The left, top, right and bottom edges of some axes, as shares of the picture."""
    left, bottom, right, top = axes.get_position().extents
    return [round(float(edge), 4) for edge in (left, 1 - top, right, 1 - bottom)]


def _thinned(path: list[list[float]]) -> list[list[float]]:
    """A path without the vertices that the eye could not tell from the one before."""
    kept = path[:1]
    for vertex in path[1:]:
        if math.dist(vertex, kept[-1]) > (0.006 if max(map(abs, vertex)) < 1.2 else 0.5):
            kept.append(vertex)
    return kept + path[-1:]
