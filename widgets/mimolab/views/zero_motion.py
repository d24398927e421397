"""A zero at work in time, and the poles that friends move and leave."""

from __future__ import annotations

import numpy as np

from ..numerics.responses import Floats
from ..worked.disturbances.friend_poles import FriendPoles
from ..worked.geometry.directions import ZeroDirection
from ..worked.systems.poles_zeros import poles
from .drawing import Drawing
from .markers import FIXED, NEW_POLE, POLE
from .motions import simulate
from .palette import DASHES, GREY, SERIES
from .plane import PoleZeroMap
from .responses import Curves, ResponseGrid

_MOST_CURVES = 12


def _rows(k: int, *families: Floats) -> Floats:
    """Signal k of each family in a row of its own, with a gap where a family has fewer."""
    gap = np.full(len(families[0]), np.nan)
    return np.stack([f[:, k] if k < f.shape[1] else gap for f in families], 1)[:, :, None]


def show_silence(grid: ResponseGrid, direction: ZeroDirection) -> Drawing:
    """The input, state and output of a zero, and the output of the same input from rest."""
    run = simulate(direction)
    signals = (run.inputs, run.states, run.outputs)
    nothing = run.inputs[:, :0]
    curves = [
        Curves(
            _rows(k, nothing, nothing, run.outputs_from_rest),
            "" if k else "the same input, from rest",
            GREY,
            ":",
        )
        for k in range(min(run.outputs.shape[1], _MOST_CURVES))
    ]
    curves += [
        Curves(_rows(k, *signals), "", SERIES[k % 6], DASHES[k % 3])
        for k in range(min(max(family.shape[1] for family in signals), _MOST_CURVES))
    ]
    rows, discrete = ["input", "state", "output"], direction.system.discrete
    title = "The output stays at zero"
    grid.show(run.times, curves, rows, ["starting at x₀"], title=title, discrete=discrete)
    return grid


def show_placement(plane: PoleZeroMap, design: FriendPoles, reach: float = 0) -> Drawing:
    """The poles before and after. The frame takes in the real point `reach` too."""
    sets = (
        ("before", poles(design.system), POLE),
        ("moved", design.moved_poles, NEW_POLE),
        ("fixed", design.fixed_poles, FIXED),
    )
    plane.show_sets(sets, design.system.variable, "Closed-loop poles", [reach])
    return plane
