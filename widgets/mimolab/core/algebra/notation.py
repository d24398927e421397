"""What stands between a value and its reader: the hook to other notations, and names for signals.

The core neither parses values nor prints them. Names, and the description that a plant came from,
have no part in equality or in arithmetic.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import numpy as np

from .errors import InputError, counted, quoted

if TYPE_CHECKING:
    from .matrix import Matrix
    from .rational import RationalFunction

Plant = TypeVar("Plant", bound="Labelled")

_LONGEST = 200


class _Notation:
    """The one hook. `interchange` fills it in, but for `render`, which comes from `views`."""

    scalar: Callable[[object], RationalFunction]
    matrix: Callable[[object], Matrix]
    polynomial: Callable[[object], RationalFunction]  # It may be given by its roots.
    points: Callable[[object], list[complex]]
    write: Callable[..., str]
    export: Callable[..., Any]
    render: Callable[[object], dict[str, str]]


notation = _Notation()


class Displayable:
    """A value with a rich display in Jupyter."""

    __slots__ = ()

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return notation.render(self)


def is_sympy(value: object, kind: str = "Basic") -> bool:
    """Whether a value is of a SymPy class. SymPy is not loaded just to find out."""
    return "sympy" in sys.modules and isinstance(value, getattr(sys.modules["sympy"], kind))


def is_sequence(value: object) -> bool:
    """Whether a value is a list, a tuple, an array or the like, as against text or a scalar."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


class Names(NamedTuple):
    """Names such as "altitude (m)". Each list is complete or empty, and "" is a missing name."""

    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    states: tuple[str, ...] = ()

    def given(self) -> dict[str, list[str]]:
        """The lists that are not empty, as plain data."""
        return {kind: list(names) for kind, names in self._asdict().items() if names}


def read_names(names: object, kind: str) -> tuple[str, ...]:
    """One list of names, each on one line."""
    if isinstance(names, str):
        names = [names]
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise InputError('give a list of names in text, such as ["altitude (m)"]', name=kind)
    for name in names:
        if len(name) > _LONGEST:
            raise InputError(f"{quoted(name)} is longer than {_LONGEST} characters", name=kind)
    printable = ("".join(c if c.isprintable() else " " for c in name) for name in names)
    tidy = tuple(" ".join(name.split()) for name in printable)
    return tidy if any(tidy) else ()


class Labelled:
    """A transfer matrix or a model, with the `names` of its signals."""

    names = Names()
    _origin: Any = None

    def _signal_counts(self) -> tuple[int, int, int]:
        """The numbers of inputs, outputs and states."""
        raise NotImplementedError

    def _with(self, **labels: object) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), **labels)
        return twin

    def named(
        self,
        inputs: Sequence[str] | None = None,
        outputs: Sequence[str] | None = None,
        states: Sequence[str] | None = None,
    ) -> Self:
        """The same plant, with names for the figures. A unit goes in brackets after its name.

        >>> from mimolab import Matrix
        >>> Matrix("1/s").named(["flow (l/s)"], ["level (cm)"]).names.outputs
        ('level (cm)',)
        """
        names = self.names._asdict()
        lists = zip(names, (inputs, outputs, states), self._signal_counts(), strict=True)
        for kind, given, count in lists:
            if given is not None:
                names[kind] = read_names(given, kind)
            if len(names[kind]) not in (0, count):
                found = counted(len(names[kind]), "name")
                raise InputError(f"{found} for {counted(count, kind[:-1])}", name=kind)
        return self._with(names=Names(**names))


def with_names(plant: Plant, names: Names) -> Plant:
    """A plant with those of the lists of names that fit it."""
    if not any(names):
        return plant
    pairs = zip(names, plant._signal_counts(), strict=True)
    return plant._with(names=Names(*(own if len(own) == count else () for own, count in pairs)))


def converted(plant: Plant, source: Labelled) -> Plant:
    """A plant that was made from another description of it, whose names and data it keeps."""
    return plant._with(names=source.names._replace(states=()), _origin=as_given(source))


def as_given(plant: Labelled) -> Any:
    """The description that a plant was converted from, or else the plant itself."""
    return plant if plant._origin is None else plant._origin
