"""The one door for plants."""

from __future__ import annotations

from ..algebra.matrix import Matrix
from .state_space import StateSpace


def read_plant(source: object) -> Matrix | StateSpace:
    """A `StateSpace` if the source describes one, and otherwise a `Matrix`."""
    return source if isinstance(source, StateSpace) else Matrix(source)
