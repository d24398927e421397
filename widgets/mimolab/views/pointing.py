"""What a figure says about the place that a reader points at."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

_REACH = 20  # Pixels.
_MARK_FIRST = 10  # A mark wins over a curve that is up to this many pixels nearer.


class Pointed(NamedTuple):
    """A `point` of a curve or a mark, as x + jy, and what there is to say about it."""

    point: complex
    text: str


class Readable(Line2D):
    """A curve or a set of marks that `tells` about a point, given that and its place in them."""

    between_samples = True  # Whether the line that joins two samples has a meaning.

    def __init__(self, x: Any, y: Any, tells: Callable[[complex, float], str], **look: Any) -> None:
        super().__init__(x, y, **look)
        self.tells = tells


def as_pairs(points: Any) -> NDArray[np.float64]:
    """Points x + jy as rows (x, y)."""
    return np.column_stack([points.real, points.imag])


def in_pixels(axes: Axes, points: Any) -> NDArray[np.complex128]:
    """Points x + jy of some axes, on the canvas."""
    z = np.atleast_1d(np.asarray(points, dtype=complex))
    return np.asarray(axes.transData.transform(as_pairs(z)) @ [1, 1j])


def nearest(path: NDArray[np.complex128], point: complex, joined: bool) -> tuple[float, float]:
    """How far a point is from a path, and from which place: 2.5 lies between vertices 2 and 3.

    >>> nearest(np.array([0, 2, 2 + 2j]), 3 + 1j, joined=True)
    (1.0, 1.5)
    """
    strides = np.diff(path, append=path[-1:]) if joined else np.zeros_like(path)
    with np.errstate(all="ignore"):
        strides = np.where(np.isfinite(strides), strides, 0)
        shares = np.nan_to_num(((point - path) / strides).real, posinf=0, neginf=0).clip(0, 1)
        distances = np.nan_to_num(abs(path + shares * strides - point), nan=np.inf)
    k = int(distances.argmin())
    return float(distances[k]), k + float(shares[k])


def between(values: Any, place: float) -> Any:
    """The value at a place that may lie between two samples."""
    k, share = int(place), place % 1
    return values[k] + share * (values[k + 1] - values[k]) if share else values[k]


def pointed_at(axes: Axes, point: complex) -> Pointed | None:
    """The nearest readable thing, if one is within reach. A later one lies on top."""
    (pixel,), found, least = in_pixels(axes, point), None, float(_REACH)
    for line in axes.lines:
        data = np.asarray(line.get_xydata()) @ [1, 1j]
        if not (isinstance(line, Readable) and line.get_visible() and len(data)):
            continue
        is_curve = line.get_linestyle() != "None"
        joined = is_curve and line.between_samples and line.get_drawstyle() == "default"
        distance, place = nearest(in_pixels(axes, data), pixel, joined)
        if distance < _REACH and (rank := distance - _MARK_FIRST * (not is_curve)) <= least:
            at = complex(between(data, place))
            found, least = Pointed(at, line.tells(at, place)), rank
    return found
