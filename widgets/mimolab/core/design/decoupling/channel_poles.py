"""Poles asked for a channel at a time, and default ones for any stability region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, count, islice
from typing import NamedTuple, TypeAlias

import numpy as np

from ...algebra.errors import InputError, counted
from ...algebra.polynomial import number
from ...algebra.reading import is_sequence
from ...algebra.region import Region
from ...algebra.roots import Roots
from ...systems.state_space import StateSpace
from ..pole_choice import PolesLike, natural_speed, read_poles

PoleLists: TypeAlias = Sequence[PolesLike] | None
"""The poles of each channel. None, for a channel or for all, picks stable ones."""


class Demand(NamedTuple):
    """A list of poles to be given: its name, its length and why, and what defaults `avoid`."""

    name: str
    size: int
    because: str
    avoid: Roots


def poles_within(region: Region, system: StateSpace, how_many: int, avoid: Roots) -> Roots:
    """Distinct real poles in a region, on the plant's own time scale, apart from `avoid`."""
    lows = [bound.level for bound in region.bounds if bound.side > 0]
    highs = [bound.level for bound in region.bounds if bound.side < 0]
    if not lows and region.bounds[0].measure == "modulus":
        lows = [Fraction(0)]
    if lows and highs:
        tenths = (Fraction(k, 10) for k in (5, 4, 3, 2, 1, 6))
        shares = chain(tenths, (Fraction(1, k) for k in count(11)))
        candidates = (lows[0] + (highs[0] - lows[0]) * share for share in shares)
    else:
        speed, sizes = natural_speed(system), np.abs(Roots(system.A.charpoly()).values)
        # The first is no slower than the plant's poles are on average.
        first = max(math.ceil(sizes.sum() / max(len(sizes), 1) / float(speed) - 1e-9), 1)
        edge, pace = (lows[0], speed) if lows else (highs[0], -speed)
        candidates = (edge + k * pace for k in count(first))
    free = (pole for pole in candidates if avoid.poly(number(pole)))
    return Roots(list(islice(free, how_many)), system.variable)


def read_demand(given: PolesLike, demand: Demand, system: StateSpace, region: Region) -> Roots:
    """One list of poles, of the right length."""
    if given is None:
        return poles_within(region, system, demand.size, demand.avoid)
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
    if not is_sequence(poles) or len(poles) != len(demands):
        example = [list(range(-1, -1 - demand.size, -1)) for demand in demands]
        raise InputError(f"give one list for each channel, as in {example}", name="poles")
    return tuple(read_demand(*pair, system, region) for pair in zip(poles, demands, strict=True))
