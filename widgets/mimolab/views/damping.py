"""Lines of equal damping and frequency in a plane, and the part that requirements rule out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from ..core.algebra.polynomial import is_discrete
from ..numerics.arrays import Complexes
from ..numerics.step_measures import least_damping, least_decay
from .drawing import CENTRED
from .light_axes import FONT
from .palette import GREY, RED, tint
from .plane import Plane
from .pointing import as_pairs
from .words import in_figures

_DAMPINGS = (0.5, 0.7, 0.9, 0.3)
_SHARES = np.linspace(0, 1, 181)
FORBIDDEN = tint(RED, 0.15)


class Requirements(NamedTuple):
    """The most `overshoot`, as a share, and the longest `settling` time. None asks for nothing."""

    overshoot: float | None = None
    settling: float | None = None


def _spiral(damping: float) -> Complexes:
    """The upper half of a line of equal damping in the z-plane."""
    slope = damping / math.sqrt(max(1 - damping**2, 1e-6))
    return np.asarray(np.exp(np.pi * _SHARES * complex(-slope, 1)))


def _ray(damping: float) -> complex:
    return complex(-damping, math.sqrt(1 - damping**2))


def _lines(plane: Plane) -> Iterator[tuple[str, Complexes, float]]:
    """Each line's label, its upper half, and how far along its visible part the label goes."""
    if is_discrete(plane.variable):
        yield from ((f"ζ {z:g}", _spiral(z), 0.55) for z in _DAMPINGS)
        for n in (1, 2, 3):
            yield f"{n / 4:g}π", np.exp(n * np.pi / 4 * 1j ** (1 + _SHARES)), -0.04
        return
    middle, reach = plane.limits
    near, far = max(abs(middle) - abs(reach), 0), abs(middle) + abs(reach)
    for z in _DAMPINGS:
        yield f"ζ {z:g}", np.asarray((near + (far - near) * _SHARES) * _ray(z), dtype=complex), 0.84
    for w in MaxNLocator(5).tick_values(near, far):
        if w > 0:
            yield f"ω {in_figures(w)}", w * 1j ** (1 + _SHARES), -0.6


def damping_grid(plane: Plane) -> Iterator[Artist]:
    """Dotted lines for the present view. A label is left out where there is no room for it."""
    (middle, reach), taken = plane.limits, list[complex]()
    for label, upper, share in _lines(plane):
        both = np.concatenate([upper, [np.nan], upper.conj()])
        yield Line2D(both.real, both.imag, color=tint(GREY, 0.7), lw=0.8, ls=":", zorder=0.9)
        half = upper if share > 0 else upper.conj()
        offsets = half - middle
        inner = 0.92 * reach
        seen = half[(abs(offsets.real) < inner.real) & (abs(offsets.imag) < inner.imag)]
        if len(seen) < 6:
            continue
        at = seen[int(abs(share) * len(seen))]
        apart = (
            abs((at - z).real) > 0.2 * reach.real or abs((at - z).imag) > 0.14 * reach.imag
            for z in taken
        )
        if all(apart):
            taken.append(at)
            yield Text(at.real, at.imag, label, size=FONT - 2.5, color=GREY, zorder=1.5, **CENTRED)


def forbidden(plane: Plane, wanted: Requirements) -> Iterator[Artist]:
    """The stable places at which a lone pair of poles would miss a requirement."""
    discrete, outlines = is_discrete(plane.variable), []
    far, circle = 2 * sum(map(abs, plane.limits)), np.exp(1j * np.pi * _SHARES[::-1])
    if wanted.overshoot is not None:
        damping = least_damping(wanted.overshoot)
        wedge = far * np.array([0, _ray(damping), 1.5 * _ray(damping / 2), 1j])
        outlines.append(np.concatenate([_spiral(damping), circle]) if discrete else wedge)
    if wanted.settling is not None:
        rate = least_decay(wanted.settling)
        ring = np.concatenate([math.exp(-rate) * circle[::-1], circle])
        edge = -min(rate, far)
        outlines.append(ring if discrete else np.array([0, edge, edge + far * 1j, far * 1j]))
    for upper in outlines:
        for half in (upper, upper.conj()):
            yield Polygon(as_pairs(half), color=FORBIDDEN, lw=0.4, zorder=0.3)
