"""The ways in which roots are chosen, and dealt out among the parts of a matrix or a system."""

from __future__ import annotations

from numbers import Number
from typing import Any, TypeAlias

from ..core.algebra.errors import InputError, located
from ..core.algebra.notation import is_sequence
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots, picked
from ..core.algebra.subspace import Subspace
from .poles import by_channel, read_points, split_list

Choice: TypeAlias = Any
"""Some roots: a `Region`, `Roots`, a list of numbers, or text such as "-1, -2 ± 3j"."""

Groups: TypeAlias = Any
"""One `Choice`, a list of them, or text with semicolons between them."""


def _is_group(item: object) -> bool:
    """Whether an item of a list is a choice of its own, as against one root."""
    if isinstance(item, str):
        return "," in item or len(split_list(item)) > 1
    return is_sequence(item) or isinstance(item, Region | Roots | Subspace)


def as_choices(given: Groups) -> list[Choice]:
    """One choice or several, as a list. In text, semicolons stand between the choices.

    >>> as_choices([-1, -2]), as_choices([[-1], [-2]]), as_choices("-1,-2;-3")
    ([[-1, -2]], [[-1], [-2]], [['-1', '-2'], ['-3']])
    """
    if isinstance(given, str):
        return [*map(split_list, by_channel(given))]
    return list(given) if is_sequence(given) and any(map(_is_group, given)) else [given]


def refuse_loose_group(side: object) -> None:
    """Explain the mistake of passing a second group where `side`, which follows `groups`, goes."""
    if _is_group(side) or isinstance(side, Number):
        cause = "give them all in one list, such as [[-1, -2], Region.right_of(0)]"
        raise InputError(f"{cause}; the next argument is side", name="groups")


def deal(pool: Roots, given: Groups, name: str) -> tuple[list[Roots | None], Roots]:
    """The roots for each choice in turn (None where it is left open), and those left over."""
    shares: list[Roots | None] = []
    for i, choice in enumerate(as_choices(given), 1):
        with located(f"{name} {i}"):
            shares.append(None if choice is None else picked(pool, choice))
        pool = pool.without(shares[-1] or Roots())
    return shares, pool


def share_out(roots: Roots, groups: Groups) -> list[Roots]:
    """Let each group in turn take from the roots. The rest come last; empty shares are dropped.

    Without groups, each real root and each conjugate pair is one.
    """
    if groups is None:
        return list(roots.modes)
    shares = []
    for choice in as_choices(groups):
        with located("groups"):
            chosen, roots = roots.split(choice)
        shares.append(chosen)
    return [share for share in (*shares, roots) if share]


def listed_roots(roots: Roots, choice: Choice) -> tuple[list[int], list[int]]:
    """How often a choice names each mode's root on or above the real axis, and its root below.

    Here a complex root does not bring its conjugate.

    >>> listed_roots(Roots("(s + 1)(s^2 + 4)"), "-1, -2j")
    ([1, 0], [0, 1])
    """
    if isinstance(choice, Region | Roots):
        points = list(picked(roots, choice))
    else:
        points = read_points(choice)
    above = roots.copies([z for z in points if z.imag >= 0])
    below = roots.copies([z for z in points if z.imag < 0])
    return list(above), list(below)
