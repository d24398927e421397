"""The two handles in the picture of the Invariant subspaces lab."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.algebra.matrix import constant_matrix
from ..numerics.responses import Floats
from ..views.subspaces import SubspacePicture, state_in_words
from .parts.dragged import Dragged
from .parts.gestures import Drag, Handle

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


class Start(Dragged):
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
        self.value = self.state.tolist()
        self.changed()
