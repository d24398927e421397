"""The Invariant subspaces lab's own controls, and the two handles in its picture."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from statistics import median_high

import ipywidgets as w
import numpy as np

from ..core.algebra.matrix import constant_matrix
from ..core.design.pole_choice import natural_speed
from ..core.systems.state_space import StateSpace
from ..numerics.arrays import Floats
from ..views.subspaces import SubspacePicture, state_in_words
from .parts.boxes import set_visible
from .parts.controls import Control
from .parts.gestures import Drag, Handle
from .parts.guard import Guard
from .parts.sliders import Slider

_DEGREES_A_KEY = 5
_STRIDE = 0.05  # How far a key moves the initial state.
_EDGE_ON = 0.05  # A direction that looks shorter than this cannot be dragged along.


def turn_handle(picture: SubspacePicture, turn: int, action: Callable[[int], object]) -> Handle:
    """A point of the equator, which takes the space round with it."""
    angles = np.radians([*range(-180, 181), turn])
    *ring, point = -np.sin(angles) - 1j * np.sin(np.radians(picture.tilt)) * np.cos(angles)

    def turned(drag: Drag) -> None:
        degrees = turn - _DEGREES_A_KEY * drag.key.real if drag.key else drag.place - 180
        action((round(degrees) + 180) % 360 - 180)

    text = f"{turn}°".replace("-", "−")
    return Handle("Turn the space", picture.axes, point, text, turned, path=np.array(ring))


class InitialState(Control):
    """The initial state, as a list of numbers. One of the wrong length lapses."""

    state: Floats | None = None

    def fit(self, order: int) -> None:
        """Read the value, for a plant with so many states."""
        given = None if self.value is None else constant_matrix(self.value, "start").to_numpy()
        if given is None or given.size != order:
            self.state = self.value = None
        else:
            self.state = given.ravel()

    def handles(self, picture: SubspacePicture) -> list[Handle]:
        """The handle, if the picture has a motion."""
        if (start := picture.start) is None:
            return []
        point, action = complex(*picture.screen @ start), partial(self._dragged, picture, start)
        return [Handle("Initial state", picture.axes, point, state_in_words(start), action)]

    def _dragged(self, picture: SubspacePicture, start: Floats, drag: Drag) -> None:
        """Take the shortest way within the subspace to what lies under the pointer."""
        basis, seen = picture.basis, picture.screen @ picture.basis
        if drag.key and basis.shape[1] == 1:  # On a line, up is right.
            forwards = np.sign(seen[np.abs(seen).argmax(), 0]) or 1
            way = np.array([forwards * (drag.key.real + drag.key.imag) * _STRIDE])
        else:
            shift = drag.key * _STRIDE or drag.point - complex(*picture.screen @ start)
            U, sizes, V = np.linalg.svd(seen, full_matrices=False)
            parts = U.T @ [shift.real, shift.imag] / np.where(sizes > _EDGE_ON, sizes, np.inf)
            way = V.T @ parts
        state = start + basis @ way
        self.state = (state / max(float(np.linalg.norm(state)), 1)).round(2) + 0.0
        self.enter(self.state.tolist())


class PlaceMenu(Control):
    """One item of a list that depends on the plant. The value is its place, counted from 0."""

    def __init__(self, guard: Guard, label: str) -> None:
        super().__init__(guard)
        self.value = 0
        self.box = self.entered_by(w.Dropdown(description=label))
        self.children = [self.box]

    def fit(self, items: list[str]) -> None:
        """Offer these items. A place beyond their end becomes the first."""
        self.value = self.value if self.value in range(len(items)) else 0
        self.box.options = [(item, k) for k, item in enumerate(items)]
        self.box.value = self.value if items else None
        set_visible(self, items)


def _typical_speed(system: StateSpace) -> float:
    """The power of ten nearest to the median distance of the poles from s = 0, or from z = 1.

    A textbook plant, whose polynomial has whole numbers, goes by its fastest pole.
    """
    if system.A.charpoly().denom() == 1:
        return float(natural_speed(system))
    distances = [abs(pole - system.discrete) for pole in system.eigenvalues]
    typical = median_high([distance for distance in distances if distance] or [1.0])
    # The offset keeps poles up to 5 in the decade of 1.
    return float(10 ** math.floor(math.log10(typical) + 0.3))


class AxisPoint(Control):
    """A point of the real axis. None asks for one that suits the plant."""

    def __init__(self, guard: Guard, label: str) -> None:
        super().__init__(guard, "ml-slider")
        self.slider = Slider(guard, lambda: self.enter(self.slider.decimal))
        self.slider.description = label

    def fit(self, system: StateSpace) -> None:
        """Set a range on the plant's own time scale."""
        edge, speed = int(system.discrete), _typical_speed(system)
        scale, usual = (edge - 6 * speed, edge + speed, speed / 10), edge - 3.5 * speed
        if system.discrete and speed >= 0.1:
            scale, usual = (-1.2, 1.2, 0.05), 0.5
        if self.value is None:
            self.value = float(f"{usual:.9g}")
        point = float(constant_matrix(self.value, "pole")[0, 0])
        self.slider = self.slider.fitted(point, scale)
        self.children = [self.slider]
