"""The names of a script, each bound to a value that is computed only if something needs it.

A statement that is not understood binds every name that it could change to an error. So a plant
that needs such a name is refused with that line and cause, and any other plant is still read.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from ...core.algebra.errors import InputError, quoted
from ..elementary import roundings
from .budget import spend
from .systems import System
from .values import Value
from .vocabulary import BUILDERS, LOOKS, MAKERS

_DEEPEST_CALL = 8
_MOST_UNROLLED = 500
_calls = ContextVar("calls", default=0)


def about(name: str, error: InputError) -> InputError:
    """The same error, for a name that it spoils."""
    named = copy(error)
    named.name = name
    return named


def at_line(error: InputError, line: int, name: str | None = None) -> InputError:
    """The error with its line and the name that it spoils, unless it has them."""
    if hasattr(error, "line"):
        return error
    placed: Any = copy(error)
    placed.name, placed.line = error.name or name, line
    placed.cause += f" (line {line})" * bool(line)
    return placed  # type: ignore[no-any-return]


def attempted(evaluate: Callable[[Any], Value], argument: Any) -> Value | InputError:
    """The value of an argument, or its error, which matters only if the function needs it."""
    try:
        return evaluate(argument)
    except InputError as error:
        return error


def required(outcome: Value | InputError) -> Value:
    """The value that was `attempted`, now that it is needed."""
    if isinstance(outcome, InputError):
        raise copy(outcome)
    return outcome


@contextmanager
def following(function: str) -> Iterator[None]:
    """Meanwhile, a call of one of the file's own functions is followed."""
    error = InputError(f"the calls of {quoted(function)} are nested too deeply")
    if _calls.get() == _DEEPEST_CALL:
        raise error
    token = _calls.set(_calls.get() + 1)
    try:
        yield
    except RecursionError:  # Each call may have its own deep brackets.
        raise error from None
    finally:
        _calls.reset(token)


@dataclass
class SeenNames:
    """The bindings that one statement saw. `unseen` is why any other name may have a value too."""

    bindings: dict[str, Binding]
    unseen: InputError | None = None

    def __contains__(self, name: object) -> bool:
        return name in self.bindings

    def __getitem__(self, name: str) -> Value:
        return self.bindings[name].value()

    def require_free(self, name: str) -> None:
        """Refuse to take a name for a parameter if another file may have given it a value."""
        if self.unseen:
            raise about(name, self.unseen)


@dataclass(eq=False)
class Binding:
    """One assignment.

    `is_model` says that it looks like a system, whether or not it can be read. `is_opaque` says
    that it comes from a function that is not known at all. `given` is what it is built from.
    """

    name: str | None
    line: int
    compute: Callable[[SeenNames], Value]
    names: SeenNames = field(default_factory=lambda: SeenNames({}))
    is_model: bool = False
    is_opaque: bool = False
    is_used: bool = False
    is_listed: bool = True
    given: list[Binding] = field(default_factory=list)
    same_as: Binding | None = None
    rounded: dict[str, float] = field(default_factory=dict, init=False)
    _outcome: list[Value] = field(default_factory=list, init=False)

    @property
    def identity(self) -> Binding:
        """The binding that made the value, of which Python's `B = A` is just another name."""
        return self.same_as or self

    def value(self) -> Value:
        """The value. If the binding is spoiled, its error is raised."""
        return required(self.outcome())

    def outcome(self) -> Value | InputError:
        """The value or the error. What it depends on is computed first, without recursion."""
        waiting = [self]
        while waiting:
            binding = waiting[-1]
            if binding._outcome:
                waiting.pop()
            elif needed := [x for x in binding.names.bindings.values() if not x._outcome]:
                waiting += needed
            else:
                binding._settle()
        return self._outcome[0]

    def _settle(self) -> None:
        with roundings() as self.rounded:
            try:
                self._outcome.append(self.compute(self.names))
            except InputError as error:
                self._outcome.append(at_line(error, self.line, self.name))
        for source in self.names.bindings.values():
            self.rounded.update(list(source.rounded.items())[:10])

    def classify(self) -> None:
        """Tell by the value whether it is a system, where the syntax cannot."""
        outcome = self.outcome()
        values = outcome if isinstance(outcome, tuple) else [outcome]
        if any(isinstance(value, System) for value in values):
            self.is_model, self.is_opaque = True, False

    def then(self, change: Callable[[Value], Value], name: str | None = None) -> Binding:
        """A binding whose value is made from this one's."""
        names = SeenNames({"": self})
        result = Binding(name or self.name, self.line, lambda seen: change(seen[""]), names)
        result.is_model, result.is_opaque, result.given = self.is_model, self.is_opaque, self.given
        return result


@dataclass
class Outline:
    """What an expression is made of, as far as can be told without evaluating it.

    `mentioned` holds every name. `operands`, `functions` and `unknown` hold the names, the
    functions understood and the others whose values go into the result, so neither G nor `eig` for
    `size(eig(G))`.
    """

    mentioned: set[str] = field(default_factory=set)
    operands: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    unknown: set[str] = field(default_factory=set)
    has_variable: bool = False


def settled(outcome: Value | InputError) -> Callable[[Any], Value]:
    """A computation whose value or error is known already."""
    return lambda _: required(outcome)


class _Stop(Exception):
    """The script ends here."""


class Scope:
    """The bindings at one point of a script. `last` is its last bare expression, if that stands."""

    def __init__(self) -> None:
        self.bindings: dict[str, Binding] = {}
        self.unseen: InputError | None = None
        self.last: Binding | None = None
        self.doubt: InputError | None = None
        self._unrolled = 0
        self._exits: list[tuple[dict[str, Binding], InputError]] = []

    def binding(
        self, name: str | None, line: int, compute: Callable[[SeenNames], Value], outline: Outline
    ) -> Binding:
        """A computation over the names as they are now."""
        spend(500)
        seen = {x: self.bindings[x] for x in sorted(outline.mentioned) if x in self.bindings}
        result = Binding(name, line, compute, SeenNames(seen, self.unseen))
        operands = [seen[x] for x in outline.operands if x in seen]
        result.is_opaque = bool(outline.unknown - LOOKS - MAKERS)
        result.is_model = bool(
            outline.has_variable
            or (outline.functions | outline.unknown) & MAKERS
            or (outline.operands - seen.keys()) & {*"szSZλ"}
            or any(operand.is_model for operand in operands)
        )
        builds = result.is_opaque or outline.unknown & MAKERS
        result.given = list(seen.values()) if builds else operands
        return result

    def bind(self, name: str, binding: Binding) -> None:
        """Assign to a name. Inside a branch or a loop that is not followed, this spoils it."""
        for source in binding.given:
            source.is_used |= not binding.is_opaque
        if self.doubt:
            self.spoil([name], self.doubt)
            self.bindings[name].is_model |= binding.is_model
            self.bindings[name].is_listed = True
        else:
            self.bindings[name], self.last = binding, None

    def enter(
        self, function: str, line: int, own: Iterable[str], given: Mapping[str, Value]
    ) -> None:
        """Begin a function, of whose `own` names only the `given` arguments have values."""
        unknown = at_line(InputError(f"it depends on how {quoted(function)} is called"), line)
        for name in own:
            spend(100)
            compute = settled(given.get(name, about(name, unknown)))
            self.bindings[name] = Binding(name, line, compute, is_listed=False)

    def cause(self, statement: str, line: int) -> InputError:
        """Why the names that a statement could change have no value."""
        error = InputError(f"{quoted(statement)} may change it, and is not understood here")
        return self.doubt or at_line(error, line)

    def spoil(self, names: Iterable[str], error: InputError) -> None:
        """Make it an error to need these names."""
        for name in list(names):
            spend(100)
            spoiled = Binding(name, 0, settled(about(name, error)))
            if old := self.bindings.get(name):
                spoiled.is_model, spoiled.is_used = old.is_model, old.is_used
                spoiled.is_listed, spoiled.given = old.is_listed, old.given
            self.bindings[name] = spoiled
            self.last = None

    def spoil_all(self, error: InputError) -> None:
        """Make it an error to need any name, defined or not, until it is assigned again."""
        self.spoil(self.bindings, error)
        self.unseen = error

    def forget(self, names: Iterable[str]) -> None:
        """Remove names."""
        known = [name for name in names if name in self.bindings]
        if self.doubt:
            self.spoil(known, self.doubt)
            return
        for name in known:
            del self.bindings[name]
            self.last = None

    def answer(self, binding: Binding) -> None:
        """Keep a bare expression as MATLAB's `ans`, which is no plant by that alone."""
        change = settled(self.doubt) if self.doubt else lambda x: x
        self.bindings["ans"] = kept = binding.then(change)
        kept.is_listed = False

    def show(self, binding: Binding, function: str | None = None) -> None:
        """Note a bare expression. A call counts only if it builds a system or a matrix."""
        builds = function is None or function in BUILDERS or function in MAKERS
        if not self.doubt and (builds or binding.is_model or self.bindings.keys() <= {"ans"}):
            self.last = binding

    @contextmanager
    def doubting(self, head: str, line: int) -> Iterator[None]:
        """Meanwhile, the statements of a block may or may not run, any number of times."""
        error = at_line(InputError(f"it may change in {quoted(head)}, which is not followed"), line)
        before, self.doubt = self.doubt, self.doubt or error
        try:
            yield
        finally:
            self.doubt = before

    def rounds(self, items: Binding, statements: int) -> list[Binding] | None:
        """The variable of a loop in each round, if they are known and few enough to follow."""
        if not isinstance(values := items.outcome(), list) or not values:
            return None
        if self._unrolled + len(values) * (statements + 1) > _MOST_UNROLLED:
            return None
        self._unrolled += len(values) * (statements + 1)
        found = [items.then(itemgetter(k)) for k in range(len(values))]
        for binding in found:
            binding.is_listed = binding.is_opaque = False
        return found

    def stop(self) -> None:
        """End the script. If that is in doubt, what is changed later has two possible values."""
        if not self.doubt:
            raise _Stop
        spend(10 * len(self.bindings))
        self._exits.append((dict(self.bindings), self.doubt))

    @contextmanager
    def running(self) -> Iterator[None]:
        """Around a whole script. It spoils the names whose value depends on where that ended."""
        with suppress(_Stop):
            yield
        for bindings, error in self._exits:
            changed = [x for x, old in bindings.items() if self.bindings.get(x, old) is not old]
            self.spoil(changed, error)
