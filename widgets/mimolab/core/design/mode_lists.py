"""Roots as lists of modes, so that they can be dealt out among the parts of a system.

A mode here is one real root or one conjugate pair. A double root is listed twice.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from ..algebra.errors import InputError, counted, located
from ..algebra.reading import is_sequence
from ..algebra.region import Region
from ..algebra.roots import Group, Roots, points

Choice: TypeAlias = Any
"""Some roots: a `Region`, `Roots`, a list of numbers, or text such as "-1, -2 ± 3j"."""

Mode: TypeAlias = Group


def modes_of(roots: Roots) -> list[Mode]:
    """The modes, from left to right."""
    groups = (mode.groups[0] for mode in roots.modes)
    return [g._replace(multiplicity=1) for g in groups for _ in range(g.multiplicity)]


def count(modes: Iterable[Mode]) -> int:
    """The number of roots."""
    return sum(len(mode.values) for mode in modes)


def without(modes: Sequence[Mode], taken: Iterable[Mode]) -> list[Mode]:
    """The modes that are left."""
    left = list(modes)
    for mode in taken:
        left.remove(mode)
    return left


def gathered(modes: Sequence[Mode], variable: str) -> Roots:
    """The roots of some modes. They are exact again if they make up whole factors.

    >>> gathered(modes_of(Roots("(s^2 - 2)(s + 1)^2"))[:2], "s")
    Roots(≈ -1.414, -1)
    """
    groups: dict[tuple[str, int], Group] = {}
    for i, mode in enumerate(modes):
        if mode not in modes[:i]:
            key = (str(mode.factor), modes.count(mode))
            values = groups[key].values if key in groups else ()
            groups[key] = mode._replace(multiplicity=key[1], values=values + mode.values)
    return Roots.of_groups(groups.values(), variable)


def picked(modes: Sequence[Mode], choice: Choice, variable: str) -> list[Mode]:
    """The chosen modes. A multiple root is taken only as often as it is listed."""
    roots = gathered(modes, variable)
    if isinstance(choice, Region):
        inside = set(roots.inside(choice))
        return [mode for mode in modes if mode.values[0] in inside]
    named, found = [roots.nearest(z) for z in points(choice)], []
    for i, mode in enumerate(modes):
        times, held = max(map(named.count, mode.values)), modes.count(mode)
        if times > held:
            root = gathered([mode], variable)
            raise InputError(f"{root} is listed {times} times, but occurs {counted(held, 'time')}")
        if modes[:i].count(mode) < times:
            found.append(mode)
    return found


def as_choices(given: Choice | Sequence[Choice]) -> list[Choice]:
    """One choice or several, as a list. In text, semicolons stand between the choices.

    >>> as_choices([-1, -2]), as_choices([[-1], [-2]]), as_choices("-1, -2; -3")
    ([[-1, -2]], [[-1], [-2]], [['-1', ' -2'], [' -3']])
    """
    if isinstance(given, str):
        return [[item for item in part.split(",") if item.strip()] for part in given.split(";")]
    several = is_sequence(given) and any(
        is_sequence(item) or isinstance(item, Region | Roots) for item in given
    )
    return list(given) if several else [given]


def grouped(roots: Roots, groups: Choice | Sequence[Choice] | None) -> list[Roots]:
    """The roots in groups that share none. What is left over is a last group; none is empty."""
    if groups is None:
        return list(roots.modes)
    found = []
    with located("groups"):
        for choice in as_choices(groups):
            chosen, roots = roots.split(choice)
            found.append(chosen)
    return [group for group in (*found, roots) if group]
