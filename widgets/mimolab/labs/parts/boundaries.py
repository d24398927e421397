"""Sliders and handles for the lines or circles that split a set of roots."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...core.algebra.errors import InputError
from ...core.algebra.notation import is_sequence
from ...core.algebra.polynomial import is_discrete
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...views.plane import Plane
from .controls import Control
from .gestures import Drag, Handle
from .guard import Guard
from .sliders import Slider, SliderScale

_CLOSE = 1e-9  # Floats cannot be trusted to tell on which side of a level so near a root lies.


def sizes_of(roots: Roots) -> list[float]:
    """The distinct real parts in rising order, or in discrete time the moduli."""
    discrete = is_discrete(roots.variable)
    return sorted({*map(float, np.abs(roots.values) if discrete else roots.values.real)})


def measure_of(variable: str) -> str:
    """What a boundary is a level of."""
    return "|z|" if is_discrete(variable) else f"Re {variable}"


def boundary_handle(
    name: str, plane: Plane, level: float, action: Callable[[Drag], object]
) -> Handle:
    """A handle on a line or a circle, in view and off the real axis. A drag's point is a level."""
    middle, reach = plane.limits
    text = f"{measure_of(plane.variable)} = {level:.8g}".replace("-", "−")
    if not is_discrete(plane.variable):
        point = complex(level, middle.imag - 0.8 * reach.imag)
        return Handle(name, plane.frame, point, text, action, "x")
    shares = np.linspace(-0.8, 0.8, 9)
    in_view = middle + shares[:, None] * reach.real + 1j * shares * reach.imag
    points = level * np.exp(1j * np.angle(in_view.ravel()))
    offsets = points - middle
    excess = np.maximum(abs(offsets.real) / reach.real, abs(offsets.imag) / reach.imag).clip(0.9)
    lowest = points[np.lexsort((-points.real, points.imag, excess))[0]]
    return Handle(name, plane.frame, complex(lowest), text, action, "radius")


class Boundaries(Control):
    """One or two levels of Re s, or of |z| in discrete time. None asks for good ones.

    One level chooses what lies below it, or with `keeps` what lies above. Levels that were left
    from other roots are replaced if they do not part the new ones. While a handle is `held`, the
    owner should bring only its figures up to date.
    """

    def __init__(self, guard: Guard, keeps: bool = False) -> None:
        super().__init__(guard, "ml-poles")
        self.held, self._keeps = False, keeps
        self._fitted: tuple[object, list[float]] = (None, [])
        self._levels: list[float] = []
        self.sliders = [Slider(guard, self._slid) for _ in range(2)]

    def fit(self, roots: Roots, count: int) -> Region:
        """Span these roots with so many sliders, and give the region that the levels choose."""
        discrete, sizes = is_discrete(roots.variable), sizes_of(roots)
        low, high = min([0, *sizes]), max([int(discrete), *sizes])
        span = (high - low) or 1.0
        digits = 2 - math.floor(math.log10(span))
        step = 10.0**-digits
        low = step if discrete else round(low - span / 4, digits)
        high = round(high + span / 4, digits)
        levels = self.value if is_sequence(self.value) else [self.value]
        is_left_over = self.value and self.value is self._fitted[0] and sizes != self._fitted[1]
        is_useless = is_left_over and not _parts(levels, sizes)
        if self.value is None or len(levels) != count or is_useless:
            levels = _gaps([low, *sizes, high], count, digits)
        if not all(isinstance(level, int | float) and math.isfinite(level) for level in levels):
            raise InputError("give one or two numbers", name="boundaries")
        self.value, self._levels = list(levels), list(levels)
        self._fitted, self._discrete = (self.value, sizes), discrete
        if not self.held:
            self._fit_sliders(measure_of(roots.variable), (low, high, step), digits)
        below = (Region.disc, Region.annulus) if discrete else (Region.left_of, Region.strip)
        above = Region.beyond if discrete else Region.right_of
        shape: Any = above if self._keeps else below[count - 1]
        self.code = f"ml.Region.{shape.__name__}({', '.join(map(repr, levels))})"
        region: Region = shape(*levels)
        return region

    def _fit_sliders(self, measure: str, scale: SliderScale, digits: int) -> None:
        signs = ">" if self._keeps else "<" if len(self.value) == 1 else "><"
        for n, (level, sign) in enumerate(zip(self.value, signs, strict=True)):
            slider = self.sliders[n] = self.sliders[n].fitted(level, scale)
            slider.description = "Keep " * self._keeps + f"{measure} {sign}"
            slider.readout_format = f".{max(digits, 0)}f"
        self.children = self.sliders[: len(signs)]

    @property
    def gaps(self) -> tuple[object, ...]:
        """Where the fitted levels lie among the roots. While this stays, so does the choice."""
        sizes = self._fitted[1]
        return tuple(
            ("at", level)
            if any(math.isclose(level, size, rel_tol=_CLOSE) for size in sizes)
            else sum(size < level for size in sizes)
            for level in self._levels
        )

    def handles(self, plane: Plane) -> list[Handle]:
        """A handle for each of the fitted levels."""
        names = ["Boundary"] if len(self._levels) == 1 else ["Lower boundary", "Upper boundary"]
        return [
            boundary_handle(names[k], plane, level, partial(self._dragged, k))
            for k, level in enumerate(self._levels)
        ]

    def _dragged(self, k: int, drag: Drag) -> None:
        """A level stops a step short of the other, and a circle short of the origin."""
        ends = [0 if self._discrete else -math.inf, *self._levels, math.inf]
        level = float(
            f"{min(max(drag.point.real, ends[k] + drag.step), ends[k + 2] - drag.step):.12g}"
        )
        self.value = list(self._levels)
        if ends[k] < level < ends[k + 2]:
            self.value[k] = level
        self.held = not drag.done
        try:
            self.changed()
        finally:
            self.held = False

    def _slid(self) -> None:
        levels = [slider.decimal for slider in self.children]
        if levels != self.value:
            self.enter(levels)


def _parts(levels: list[float], sizes: list[float]) -> bool:
    """Whether some roots are chosen and some are not."""
    low, high = [-math.inf, *levels][-2:]
    return 0 < sum(low < size < high for size in sizes) < len(sizes)


def middle_of(low: float, high: float, digits: int) -> float:
    """The middle of a gap, with so many decimals, or with as many as keep it inside."""
    middles = (round((low + high) / 2, k) + 0.0 for k in range(digits, digits + 17))
    return next((middle for middle in middles if low < middle < high), low)


def _gaps(points: list[float], count: int, digits: int) -> list[float]:
    """The middles of the widest gaps between roots; outside them only if there are too few."""
    gaps = list(pairwise(points))
    inner = sorted(gaps[1:-1], key=lambda gap: gap[0] - gap[1])
    middles = [middle_of(*gap, digits) for gap in (*inner, gaps[-1], gaps[0])]
    return sorted(middles[:count]) if len(gaps) >= count else points
