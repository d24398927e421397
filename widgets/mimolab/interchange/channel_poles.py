"""Poles asked for a channel at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..core.algebra.errors import InputError, counted
from ..core.algebra.notation import is_sequence
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from ..core.design.pole_choice import brisk_poles
from ..core.systems.state_space import StateSpace
from .poles import PolesLike, by_channel, read_poles

PoleLists: TypeAlias = Sequence[PolesLike] | None
"""The poles of each channel. None, for a channel or for all, picks stable ones."""


class Demand(NamedTuple):
    """A list of poles to be given: its name, its length and why, and what defaults `avoid`."""

    name: str
    size: int
    because: str
    avoid: Roots


def read_demand(given: PolesLike, demand: Demand, system: StateSpace, region: Region) -> Roots:
    """One list of poles, of the right length."""
    if given is None:
        return brisk_poles(system, demand.size, demand.avoid, region)
    poles = read_poles(given, system.variable, demand.name)
    if len(poles) != demand.size:
        cause = f"it takes {counted(demand.size, 'pole')} ({demand.because}), not {len(poles)}"
        raise InputError(cause, name=demand.name)
    return poles


def read_pole_lists(
    poles: PoleLists, demands: Sequence[Demand], system: StateSpace, region: Region
) -> tuple[Roots, ...]:
    """A list of poles for each demand."""
    if poles is None:
        poles = [None] * len(demands)
    poles = by_channel(poles)
    if not is_sequence(poles) or len(poles) != len(demands):
        example = [list(range(-1, -1 - demand.size, -1)) for demand in demands]
        raise InputError(f"give one list for each channel, as in {example}", name="poles")
    return tuple(read_demand(*pair, system, region) for pair in zip(poles, demands, strict=True))
