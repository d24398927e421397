"""A zero at work in time, and the poles that friends move and leave."""

from __future__ import annotations

from ..numerics.responses import Floats
from ..worked.disturbances.friend_poles import FriendPoles
from ..worked.geometry.directions import ZeroDirection
from ..worked.systems.poles_zeros import poles
from .markers import FIXED, NEW_POLE, POLE
from .motions import simulate
from .palette import DASHES, GREY, SERIES
from .plane import PoleZeroMap
from .responses import Curves, ResponseGrid, in_rows

_MOST_CURVES = 12


def _signal(k: int, *families: Floats) -> list[Floats | None]:
    """Signal k of each family, or None where a family has fewer."""
    return [family[:, [k]] if k < family.shape[1] else None for family in families]


def show_silence(grid: ResponseGrid, direction: ZeroDirection) -> None:
    """The input, state and output of a zero, and the output of the same input from rest."""
    run = simulate(direction)
    signals = (run.inputs, run.states, run.outputs)
    rest, label = run.outputs_from_rest, "the same input, from rest"
    curves = [
        Curves(in_rows(None, None, rest[:, [k]]), "" if k else label, GREY, ":")
        for k in range(min(rest.shape[1], _MOST_CURVES))
    ]
    curves += [
        Curves(in_rows(*_signal(k, *signals)), "", SERIES[k % 6], DASHES[k % 3])
        for k in range(min(max(family.shape[1] for family in signals), _MOST_CURVES))
    ]
    rows, discrete = ["input", "state", "output"], direction.system.discrete
    title = "The output stays at zero"
    grid.show(run.times, curves, rows, ["starting at x₀"], title=title, discrete=discrete)


def show_placement(plane: PoleZeroMap, design: FriendPoles, reach: float = 0) -> None:
    """The poles before and after. The frame takes in the real point `reach` too."""
    sets = (
        ("before", poles(design.system), POLE),
        ("moved", design.moved_poles, NEW_POLE),
        ("fixed", design.fixed_poles, FIXED),
    )
    plane.show_sets(sets, design.system.variable, "Closed-loop poles", [reach])
