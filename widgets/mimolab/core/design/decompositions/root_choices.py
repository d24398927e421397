"""The ways in which poles and zeros are dealt out among the parts of a system."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

from ...algebra.errors import InputError, counted, located
from ...algebra.reading import is_sequence
from ...algebra.region import Region
from ...algebra.roots import Roots, points

Choice: TypeAlias = Any
"""Some roots: a `Region`, `Roots`, a list of numbers, or text such as "-1, -2 ± 3j"."""


def single_modes(roots: Roots) -> list[Roots]:
    """Each real root and each conjugate pair from left to right, a double one twice."""
    return [mode.times(1) for mode in roots.modes for _ in range(mode.groups[0].multiplicity)]


def picked(roots: Roots, choice: Choice) -> Roots:
    """The chosen roots. A multiple root is taken only as often as it is listed.

    >>> picked(Roots("(s^2 - 2)(s + 1)^2"), [-1, 1.414])
    Roots(-1, ≈ 1.414)
    """
    if isinstance(choice, Region):
        return roots.inside(choice)
    named, found = Counter(map(roots.nearest, points(choice))), []
    for mode in roots.modes:
        times, held = max(named[z] for z in mode), mode.groups[0].multiplicity
        if times > held:
            cause = f"{mode.times(1)} is listed {times} times, but occurs {counted(held, 'time')}"
            raise InputError(cause)
        found.append(mode.times(times))
    return Roots.union(found, roots.variable)


def as_choices(given: Choice | Sequence[Choice]) -> list[Choice]:
    """One choice or several, as a list. In text, semicolons stand between the choices.

    >>> as_choices([-1, -2]), as_choices([[-1], [-2]]), as_choices("-1,-2;-3")
    ([[-1, -2]], [[-1], [-2]], [['-1', '-2'], ['-3']])
    """
    if isinstance(given, str):
        return [[item for item in part.split(",") if item.strip()] for part in given.split(";")]
    several = is_sequence(given) and any(
        is_sequence(item) or isinstance(item, Region | Roots) for item in given
    )
    return list(given) if several else [given]


def deal(pool: Roots, given: Choice, name: str) -> tuple[list[Roots | None], Roots]:
    """The roots for each choice in turn (None where it is left open), and those left over."""
    hands: list[Roots | None] = []
    for i, choice in enumerate(as_choices(given), 1):
        with located(f"{name} {i}"):
            hands.append(None if choice is None else picked(pool, choice))
        pool = pool.without(hands[-1] or Roots())
    return hands, pool
