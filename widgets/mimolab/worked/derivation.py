"""The records that every algorithm returns: its steps, its checks and its result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from textwrap import shorten
from typing import TYPE_CHECKING, Any, overload

from ..core.algebra.errors import BeyondFloats
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import Displayable
from ..core.systems.state_space import StateSpace
from .caution import caution_for
from .phrase import Phrase
from .readable import equation

if TYPE_CHECKING:
    from .forms.moves import Move

Cell = tuple[int, int]

# The first of these fields that a result has is its plant.
_REQUESTS = "source", "matrix", "system", "plant", "G"

_LONGEST_LINE = 1500


@dataclass(frozen=True, slots=True, repr=False)
class Step(Displayable):
    """One step: the `move`, the `reason` for it and the `state` after it.

    `state` maps names to values. `highlight` lists the entries that the reason speaks of.
    `details` is the derivation of a smaller algorithm that this step called.
    """

    move: Phrase | Move
    why: Phrase
    state: Mapping[str, Any] = field(default_factory=dict)
    highlight: tuple[Cell, ...] = ()
    details: Derivation | None = None

    @property
    def reason(self) -> str:
        """Why the move is made, in plain text."""
        return str(self.why)

    def __repr__(self) -> str:
        return f"{self.move}: {self.reason}"


def step(
    move: str,
    why: str | Phrase,
    state: Mapping[str, Any] | None = None,
    details: Derivation | None = None,
    **values: object,
) -> Step:
    """A step from two templates, which share the values. The reason may be a phrase already."""
    reason = Phrase(why, **values) if isinstance(why, str) else why
    return Step(Phrase(move, **values), reason, state or {}, details=details)


@dataclass(frozen=True, repr=False)
class Derivation(Displayable, Sequence[Step]):
    """A sequence of steps. `start` describes the position before the first of them."""

    start: Step
    steps: tuple[Step, ...]

    @staticmethod
    def of(steps: Iterable[Step]) -> Derivation:
        """From the starting position, followed by the steps."""
        start, *rest = steps
        return Derivation(start, tuple(rest))

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Derivation: ...
    def __getitem__(self, index: int | slice) -> Step | Derivation:
        if isinstance(index, slice):
            return Derivation(self.at(index.indices(len(self))[0]), self.steps[index])
        return self.steps[index]

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def at(self, position: int) -> Step:
        """The step that leads to a position; position 0 is the start."""
        return self.steps[position - 1] if position else self.start

    def __repr__(self) -> str:
        return "\n".join(f"{i}. {x}" for i, x in enumerate(self, 1)) or "No steps are needed."


@dataclass(frozen=True, repr=False)
class Check:
    """A `claim` about a result, and whether it `passed`. It is true when it passed."""

    claim: Phrase
    passed: bool

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{'✓' if self else '✗'} {self.claim}"


def check(passed: object, template: str, /, **values: object) -> Check:
    """Record a claim with its outcome."""
    return Check(Phrase(template, **values), bool(passed))


class Checks(Displayable, tuple[Check, ...]):
    """A tuple of checks. It is true when all of them passed."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return all(iter(self))

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Displayable):
    """What an algorithm found, with the `steps` that led there and the `checks` that prove it."""

    @cached_property
    def steps(self) -> Derivation:
        """Each move with its reason. They are made from the working when first asked for."""
        return Derivation.of(self._steps())

    def _steps(self) -> Iterable[Step]:
        """The starting position, and then the steps."""
        raise NotImplementedError

    @property
    def checks(self) -> Checks:
        """The defining identities, recomputed on every access from the request and the fields."""
        found: list[Check] = []
        try:
            found.extend(self._checks())
        except BeyondFloats:
            raise
        except (ValueError, LookupError) as error:
            found.append(check(False, "The fields fit together: {error}", error=str(error)))
        return Checks(found)

    def _checks(self) -> Iterator[Check]:
        raise NotImplementedError

    @property
    def verdict(self) -> Phrase:
        """What the result says, in plain words."""
        raise NotImplementedError

    @property
    def caution(self) -> Phrase | None:
        """Why the answer hangs on the rounding of the plant's numbers; None if it does not."""
        kept = (getattr(self, name, None) for name in _REQUESTS)
        return caution_for(next((x for x in kept if isinstance(x, Matrix | StateSpace)), None))

    @property
    def reason(self) -> str:
        """The verdict and its grounds, in plain text."""
        return str(self.verdict)

    @property
    def shown(self) -> Mapping[str, object]:
        """The values that a display of the result shows, by their mathematical names."""
        return {}

    def __repr__(self) -> str:
        named = (equation(name, value) for name, value in self.shown.items())
        lines = (shorten(line, _LONGEST_LINE, placeholder=" …") for line in named)
        return "\n".join([shorten(str(self.verdict), _LONGEST_LINE, placeholder=" …"), *lines])
