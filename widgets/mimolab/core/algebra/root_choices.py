"""The ways in which roots are chosen, and dealt out among the parts of a matrix or a system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from .errors import InputError, counted, located
from .reading import is_sequence
from .region import Region
from .roots import Roots

Choice: TypeAlias = Any
"""Some roots: a `Region`, `Roots`, a list of numbers, or text such as "-1, -2 ± 3j"."""


def single_modes(roots: Roots) -> list[Roots]:
    """Each real root and each conjugate pair from left to right, a double one twice."""
    return [mode.times(1) for mode in roots.modes for _ in range(mode.groups[0].multiplicity)]


def checked_copies(roots: Roots, choice: Choice) -> tuple[int, ...]:
    """How often each of the modes is chosen, which may be no more often than it occurs."""
    copies = roots.copies(choice)
    for count, mode in zip(copies, roots.modes, strict=True):
        if count > (multiplicity := mode.groups[0].multiplicity):
            raise InputError(
                f"{mode.times(1)} is chosen {counted(count, 'time')}, but its multiplicity is "
                f"only {multiplicity}"
            )
    return copies


def with_copies(roots: Roots, copies: Iterable[int]) -> Roots:
    """Each of the modes, so many times."""
    return Roots.union(map(Roots.times, roots.modes, copies), roots.variable)


def picked(roots: Roots, choice: Choice) -> Roots:
    """The chosen roots. A multiple root is taken only as often as it is listed.

    >>> picked(Roots("(s^2 - 2)(s + 1)^2"), [-1, 1.414])
    Roots(-1, ≈ 1.414)
    """
    if isinstance(choice, Region):
        return roots.inside(choice)
    return with_copies(roots, checked_copies(roots, choice))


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


def share_out(roots: Roots, choices: Iterable[object]) -> list[Roots]:
    """Let each choice in turn take from the roots. The rest come last; empty shares are dropped."""
    shares = []
    for choice in choices:
        chosen, roots = roots.split(choice)
        shares.append(chosen)
    return [share for share in (*shares, roots) if share]
