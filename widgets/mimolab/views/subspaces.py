"""Subspaces of a small state space, drawn inside the unit ball, with motions that start in them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.path import Path

from ..core.algebra.subspace import Subspace
from ..numerics.arrays import Floats
from ..numerics.responses import Response, horizon
from ..worked.geometry.recursions import InvariantSubspace
from ..worked.systems.poles_zeros import poles
from .drawing import Drawing
from .lattice import CENTRED_LINE, symbol
from .light_axes import FONT
from .motions import free_motion
from .notation import unicode
from .palette import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, tint
from .pointing import Readable, as_pairs, between
from .words import in_figures

_CIRCLE = np.array([f(np.linspace(0, 2 * np.pi, 97)) for f in (np.cos, np.sin)])
_ARROWS = Path([(-2, 2), (-4, 0), (-2, -2), (-4, 0), (4, 0), (2, 2), (4, 0), (2, -2)])
_COLOURS = (BLUE, GREEN, PURPLE)

Named = tuple[str, Subspace]


def _orthonormal(space: Subspace) -> Floats:
    basis: Floats = np.linalg.qr(space.basis.to_numpy())[0]
    return basis


def _camera(turn: float, tilt: float) -> Floats:
    """Rows for rightwards, upwards and towards the viewer. The angles are in degrees."""
    (c, d), (s, t) = np.cos(np.radians([turn, tilt])), np.sin(np.radians([turn, tilt]))
    return np.array([[-s, c, 0], [-c * t, -s * t, d], [c * d, s * d, t]])


def _best_view(spaces: Sequence[Subspace]) -> tuple[int, int]:
    """Angles from which planes are seen at a slant, and no line or axis is seen end on."""
    bases = [_orthonormal(space) for space in dict.fromkeys(spaces) if 0 < space.dim < 3]

    def fault(view: tuple[int, int]) -> float:
        screen = _camera(*view)[:2]
        sizes = [np.linalg.svd(screen @ basis, compute_uv=False) for basis in bases]
        faults = [abs(size[1] - 0.5) if len(size) > 1 else 0.8 - size[0] for size in sizes]
        return max([0.1, *faults])

    turns = (30, 60, -30, 120, -60, 150, 15, 75, 105, -15, 165, 210, 240)
    return min(((turn, tilt) for tilt in (22, 35) for turn in turns), key=fault)


def _beside(result: InvariantSubspace, position: int | None) -> list[Named]:
    """The round of the recursion at a step. For R* and N*, those of V* and S* found so far."""
    if result.steps[0].details:
        return [next(iter(step.state.items())) for step in result.steps[:position][:2]]
    if position is None or position >= len(result.chain):
        return []
    return [(result.round_name(position), result.chain[position])]


def _path(A: Floats, start: Floats, duration: float, discrete: bool) -> Response:
    """A motion with a row for each moment, until it leaves the picture."""
    motion = free_motion(A, start[:, None], duration, discrete)
    states = motion.values[:, :, 0]
    lengths = np.hypot.reduce(abs(states), axis=1)  # Squares would overflow in an unstable motion.
    inside = int(np.logical_and.accumulate(lengths < 1.15).sum())
    if inside < 32 and not discrete and duration > 0:
        return _path(A, start, duration / 8, discrete)
    return Response(motion.times[: inside + discrete], states[: inside + discrete])


def state_in_words(state: Floats) -> str:
    """A state, to three decimals."""
    return f"x = ({', '.join(in_figures(round(x, 3)) for x in state)})"


def _strokes(starts: Floats, ends: Floats) -> Floats:
    """One line with gaps, from each column of `starts` to that of `ends`."""
    return np.stack([starts, ends, starts * np.nan], axis=2).reshape(len(starts), -1)


def _arrowhead(path: Floats) -> Floats:
    """The corners of a triangle half way along a path on the screen. A short path gets a speck."""
    z = path[0] + 1j * path[1]
    lengths = np.cumsum(abs(np.diff(z)))
    if not (len(lengths) and lengths[-1] > 0.05):
        return np.zeros((1, 2))
    k = int(np.searchsorted(lengths, lengths[-1] / 2))
    way = (z[k + 1] - z[k]) / abs(z[k + 1] - z[k])
    corners = z[k : k + 2].mean() + way * np.array([0.04, -0.04 + 0.035j, -0.04 - 0.035j])
    return as_pairs(corners)


class _Run(NamedTuple):
    """The motion of x' = Ax, as a `line` with an `arrow`."""

    A: Floats
    duration: float
    line: Line2D
    arrow: Polygon


class SubspacePicture(Drawing):
    """A point, line, disc or ball for each subspace. Beyond three states, bars for the rounds.

    Where motions are drawn, `start` is their initial state and `basis` spans the subspace.
    `screen` takes a state to its place in the picture. A `grip` on the equator shows where to turn.
    """

    def __init__(self, width: float = 4.6, height: float = 4.3, *, grip: bool = False) -> None:
        super().__init__(width, height)
        self.axes = self.add_axes(0.05, 0.5, 0.05, 0.35, bare=True)
        self._has_grip = grip
        self.start: Floats | None = None
        self._result: InvariantSubspace | None = None
        self._position: int | None = None

    def show(
        self,
        result: InvariantSubspace,
        position: int | None = None,
        turn: float = 0,
        start: Floats | None = None,
    ) -> None:
        """Draw the subspace and motions in it, beside the subspace that one step has reached.

        They begin at the state nearest to `start` that is in the subspace and in the unit ball.
        """
        if result is not self._result or position != self._position:
            self._result = None
            self._lay_out(result, position)
            self._result, self._position = result, position
        if not 0 < (n := result.system.order) <= 3:
            return
        azimuth, self.tilt = self._view
        self.screen = _camera(azimuth + turn, self.tilt)[:2] if n == 3 else np.eye(2, n)
        if self._runs:
            wanted = self._usual if start is None else self.basis @ (self.basis.T @ start)
            self._move(wanted / max(float(np.linalg.norm(wanted)), 1), result.system.discrete)
        self._project()

    def _lay_out(self, result: InvariantSubspace, position: int | None) -> None:
        name, others = result.name, _beside(result, position)
        same = [other for other, space in others if space == result.subspace]
        spaces = [(" = ".join([name, *same]), result.subspace)]
        spaces += [(other, space) for other, space in others if other not in same]
        self.clear()
        self._points: dict[Line2D | Polygon, Floats] = {}
        self._runs: list[_Run] = []
        self._motions: dict[str, Response] = {}
        self.start, n = None, result.system.order
        listed = ", ".join(f"{symbol(name)} of dimension {space.dim}" for name, space in spaces)
        self.description = f"The state space, with {listed}."
        if not 0 < n <= 3:
            self._bars(result, spaces[-1][1])
            return
        self.caption("In the state space")
        every = [*result.chain, *(space for _, space in _beside(result, None))]
        self._view = _best_view(every) if n == 3 else (0, 0)
        self._frame(n)
        marks = [self._space(*named, _COLOURS[k]) for k, named in reversed([*enumerate(spaces)])]
        if result.subspace.dim:
            marks = self._prepare_motions(result) + marks
        self.key(*marks[::-1])
        self._moving.sort(key=Artist.get_zorder)

    def _project(self) -> None:
        for artist, points in self._points.items():
            if isinstance(artist, Polygon):
                artist.set_xy((self.screen @ points).T)
            else:
                artist.set_data(*self.screen @ points)
        for label, tip in zip(self._labels, self.screen.T, strict=True):
            label.set_position(tip * 1.1 + 0.1 * tip / max(float(np.hypot(*tip)), 0.1))
        for run in self._runs:
            run.arrow.set_xy(_arrowhead(self.screen @ self._points[run.line]))

    def _line(self, points: Floats, line: Line2D | None = None, **look: Any) -> Line2D:
        line = line or Line2D([], [])
        self.axes.add_artist(line).set(solid_capstyle="round", **look)
        self._points[line] = points
        return self.moving(line)

    def _frame(self, n: int) -> None:
        half = 1.25 * self.axes.bbox.width / self.axes.bbox.height
        self.axes.set(xlim=(-half, half), ylim=(-1.25, 1.25))
        if n == 3:
            self._line(np.eye(3, 2) @ _CIRCLE, color=tint(INK, 0.15), linewidth=0.8, zorder=0.5)
        if n == 3 and self._has_grip:
            front = _camera(self._view[0], 0)[2:].T
            self._line(front, marker=_ARROWS, ms=11, mew=1.3, mfc="none", color=INK, zorder=4.5)
        unit = np.eye(n)
        self._line(_strokes(-1.05 * unit, 1.1 * unit), color=tint(INK, 0.45), lw=0.8, zorder=1)
        names = (unicode(f"x_{i + 1}") for i in range(n))
        look = {"size": FONT, "color": GREY, **CENTRED_LINE}
        self._labels = [self.moving(self.axes.text(0, 0, name, **look)) for name in names]

    def _space(self, name: str, space: Subspace, colour: str) -> Line2D:
        basis = _orthonormal(space)
        shape = ("the origin", "a line", "a plane", "")[space.dim]
        label = f"{symbol(name)}: {'everything' if space.dim == space.ambient else shape}"
        if space.dim < 2:
            ends = basis @ [[-1.0, 1.0]] if space.dim else np.zeros((space.ambient, 1))
            look: Any = {"linewidth": 4.5} if space.dim else {"marker": "o", "linestyle": "none"}
            return self._line(ends, color=tint(colour, 0.7), label=label, zorder=2, **look)
        whole = space.dim == space.ambient
        disc = Polygon(_CIRCLE.T, facecolor=tint(colour, 0.07 if whole else 0.2))
        disc.set(edgecolor=colour, linewidth=1.2, zorder=0.2 if whole else 0.6, alpha=0.85)
        disc.set_linestyle("-" if colour == BLUE else "--")
        self.axes.add_artist(disc)
        if not whole:
            self._points[self.moving(disc)], spokes = basis @ _CIRCLE, basis @ _CIRCLE[:, :48:8]
            self._line(_strokes(-spokes, spokes), color=tint(colour, 0.35), lw=0.6, zorder=0.7)
        swatch = Line2D([], [], color=colour, label=label, linestyle="none", marker="s")
        swatch.set(markersize=10, markerfacecolor=disc.get_facecolor())
        return swatch

    def _prepare_motions(self, result: InvariantSubspace) -> list[Line2D]:
        """Lines for the motion with the friend and without it, and a start from which it fits."""
        system, discrete = result.system, result.system.discrete
        self.basis = basis = _orthonormal(result.subspace)
        loop, start = result.closed_loop_system.A, basis @ [0.9, 0.5, 0.7][: basis.shape[1]]
        inner = basis.T @ loop.to_numpy() @ basis
        rates = np.linalg.eigvals(inner) + 0j
        growing = (np.abs(rates) > 1).any() if discrete else (rates.real > 0).any()
        duration = horizon(rates, discrete)
        duration = (3 if discrete else duration / 6) if growing else duration
        reach = free_motion(inner, basis.T @ start[:, None], duration, discrete).values
        self._usual = start * 0.95 / np.linalg.norm(reach, axis=1).max()
        friend, nowhere = result.friend_name, basis[:, :0]
        runs = [(loop, duration, f"with the friend {friend}" if friend else "free motion", RED)]
        if loop != system.A:
            runs.append((system.A, horizon(poles(system).values, discrete), "without it", ORANGE))
        for layer, (A, span, label, colour) in enumerate(runs):
            line = Readable([], [], partial(self._about, label, discrete), label=label, lw=1.9)
            line.between_samples = not discrete
            look: dict[str, Any] = {"color": colour, "zorder": 4 - layer}
            self._line(nowhere, line, ls="--" if layer else "-", marker="." * discrete, **look)
            arrow = self.add_moving(self.axes, Polygon([(0, 0)], linewidth=0, **look))
            self._runs.append(_Run(A.to_numpy(), span, line, arrow))
        self._plumb = self._line(nowhere, color=ORANGE, linewidth=0.6, zorder=2.5)
        self._dot = self._line(nowhere, marker="o", color=INK, markersize=6, zorder=5)
        return [run.line for run in self._runs[::-1]]

    def _about(self, label: str, discrete: bool, _: complex, place: float) -> str:
        motion, clock = self._motions[label], "sample" if discrete else "time"
        moment = in_figures(between(motion.times, place))
        return f"{state_in_words(between(motion.values, place))} at {clock} {moment}\n{label}"

    def _move(self, start: Floats, discrete: bool) -> None:
        if self.start is not None and (start == self.start).all():
            return
        self.start, self._points[self._dot] = start, start[:, None]
        for run in self._runs:
            motion = _path(run.A, start, run.duration, discrete)
            self._motions[str(run.line.get_label())] = motion
            self._points[run.line] = motion.values.T
        for run in self._runs[1:]:  # Perpendiculars to the subspace show how far it has strayed.
            path = self._points[run.line]
            lengths = np.cumsum(np.linalg.norm(np.diff(path, prepend=path[:, :1]), axis=0))
            tops = path[:, np.searchsorted(lengths, np.arange(0.1, min(lengths[-1], 2), 0.1))]
            self._points[self._plumb] = _strokes(tops, self.basis @ self.basis.T @ tops)

    def _bars(self, result: InvariantSubspace, current: Subspace) -> None:
        self.caption("The dimension, round by round")
        n, count = max(result.system.order, 1), len(result.chain)
        spare = max(6 - count, 0) / 2 + 0.7
        self.axes.set(xlim=(-spare, count - 1 + spare), ylim=(-0.1 * n, 1.1 * n))
        sizes = [space.dim for space in result.chain]
        self.axes.bar(range(count), n, color=tint(INK, 0.06))
        colours = [tint(BLUE, 0.8 if space == current else 0.3) for space in result.chain]
        self.axes.bar(range(count), sizes, color=colours)
        look: dict[str, Any] = {"size": min(FONT, 180 / count), **CENTRED_LINE}
        for k, size in enumerate(sizes):
            self.axes.text(k, size + 0.04 * n, str(size), color=INK, **look)
            self.axes.text(k, -0.05 * n, str(k), color=GREY, **look)
        note = "With three states or fewer, the subspaces themselves are drawn."
        self.figure.text(0.5, 0.04, note, size=FONT - 1.5, color=GREY, ha="center")
