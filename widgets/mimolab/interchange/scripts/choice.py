"""The plants that a script defines, and which of them is meant when none is named."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.algebra.errors import InputError, in_words, quoted
from ..elementary import announce
from ..raw_plant import RawPlant
from .languages import AnyScript
from .scalars import Scalar
from .scope import Binding
from .systems import States, System
from .values import as_system

_ROUNDED = re.compile(r"[0-9.]{12}|pi|[a-z]{3}[0-9]*\(|\^\(?[0-9]*[./]|√|π")
_SAMPLED = re.compile(r"(?i)_?(d|z|k|dt|dis\w*)[0-9]*|.*_(d|z|dis\w*)")


class SeveralPlantsWarning(UserWarning):
    """A text or a file defines several plants, and one of them was taken without being named."""


def raw_of_binding(binding: Binding) -> RawPlant:
    """The value as a plant. The numbers that were rounded for it are announced."""
    raw = as_system(binding.value()).raw()
    if binding.rounded and any(map(_ROUNDED.search, raw.entries())):
        announce(binding.rounded)
    return raw


def _raw(binding: Binding) -> RawPlant | None:
    try:
        return as_system(binding.value()).raw()
    except InputError:
        return None


def _entries(binding: Binding) -> list[Scalar]:
    """The entries, if the value is a matrix or a transfer matrix."""
    with suppress(InputError):
        if not isinstance(form := as_system(binding.value()).form, States):
            return list(form.flat)
    return []


def _failed(binding: Binding) -> bool:
    return isinstance(binding.outcome(), InputError)


def _is_model(binding: Binding) -> bool:
    """Whether it has dynamics, or would have if it could be read. The variable alone has none."""
    if not binding.is_model:
        return False
    if isinstance(value := binding.outcome(), InputError):
        return True
    if isinstance(value, System) and isinstance(value.form, States):
        return True
    entries = _entries(binding)
    is_variable = len(entries) == 1 and entries[0].text in ("s", "z") and not binding.given
    return any(x.is_dynamic for x in entries) and not (is_variable and len(binding.name or "") == 1)


class _Implied(NamedTuple):
    """A model of plain matrices. It has no `names` if it is the same again with a period."""

    binding: Binding
    names: list[str]
    suffixed: bool


class Plants:
    """The systems of a script by name, with those that its plain matrices stand for."""

    def __init__(self, script: AnyScript, is_function: bool = False) -> None:
        self.is_function = is_function
        self.script, self.last = script, script.scope.last
        self.bindings = {name: x for name, x in script.scope.bindings.items() if x.is_listed}
        self.doubts: dict[str, str] = {}

    @cached_property
    def models(self) -> dict[str, Binding]:
        """The variables and the fields that are systems."""
        found = {}
        for name, binding in self.bindings.items():
            if binding.is_model and isinstance(fields := binding.outcome(), dict):
                for field in fields:
                    found[f"{name}.{field}"] = part = self.script.named(f"{name}.{field}")
                    part.is_model = isinstance(fields[field], System | np.ndarray)
            found[name] = binding
        return {name: binding for name, binding in found.items() if _is_model(binding)}

    def _has(self, *names: str) -> bool:
        return all(name in self.bindings and name not in self.models for name in names)

    def _calls(self) -> Iterator[tuple[str, list[str], bool]]:
        """The calls that usual names stand for, those names, and whether they have a suffix."""
        # Small letters are often just coefficients, so they need a c, and no other use.
        small = self._has(*"abc") and not any(self.bindings[x].is_used for x in "abc")
        if self._has("A", "B") or small:
            letters = "ABCD" if self._has("A", "B") else "abcd"
            yield "ss", [x if x in self.bindings else "[]" for x in letters], False
        if self._has("num", "den"):
            yield "tf", ["num", "den"], self._has("A", "B") or small
        for name in self.bindings:
            if re.fullmatch(r"A\w+|a_\w+", name):
                own = [x + name[1:] for x in ("ABCD" if name[0] == "A" else "abcd")]
                if self._has(*own[:2]):
                    shared = self._has("C") and own[2] not in self.bindings
                    spare = [x if shared and self._has(x) else "[]" for x in "ABCD"]
                    pairs = zip(own, spare, strict=True)
                    yield "ss", [x if x in self.bindings else y for x, y in pairs], True
            elif name != "num" and re.search("(?i)^num|num$", name):
                den = name.replace("num", "den").replace("Num", "Den").replace("NUM", "DEN")
                if self._has(name, den):
                    yield "tf", [name, den], True

    @cached_property
    def implied(self) -> dict[str, _Implied]:
        """Models that are given only by their matrices, such as "ss(A, B, C, D)"."""
        found = {}
        for function, names, suffixed in self._calls():
            parts = [self.bindings[name] for name in names if name in self.bindings]
            stated = [*self.models.values(), *filter(_is_model, [self.last] if self.last else [])]
            if any(self._is_built_from(model, parts) for model in stated):
                continue
            call = f"{function}({', '.join(names)})"
            periods = [name for name in ("Ts", "dt") if name in self.bindings]
            sampled = [f"{call[:-1]}, {period})" for period in periods]
            doubt = None
            if suffixed and function == "ss" and _SAMPLED.fullmatch(names[0][1:]):
                doubt = f"{names[0]} may be in discrete time"
                sampled = sampled or [f"{call[:-1]}, -1)"]
            elif extra := next((x for x in [*periods, "E"] if x in self.bindings), None):
                doubt = f"{extra} is defined too, and may or may not belong to the plant"
            elif suffixed and "C" in names:
                doubt = f"C may or may not belong to {names[0]}"
            if doubt:
                otherwise = f", or with {sampled[0]} for discrete time" if sampled else ""
                self.doubts[call] = f"{doubt}. End with the line {call}{otherwise}"
            for name in [call, *sampled]:
                binding = self.script.named(name)
                if not suffixed or not _failed(binding):
                    found[name] = _Implied(binding, names if name == call else [], suffixed)
        return found

    @staticmethod
    def _is_built_from(model: Binding, parts: list[Binding]) -> bool:
        """Whether a system is these very matrices, so that it says what they mean."""
        if not all(part in model.given for part in parts[:2]):
            return False
        system = model.outcome()
        if not isinstance(system, System):
            return all(x in parts or len(_entries(x)) == 1 for x in model.given)
        if isinstance(system.form, States) and not system.as_given:
            return False
        own = system.form if isinstance(system.form, States) else system.fraction or ()
        texts = [[x.text for x in np.asarray(side).flat] for side in own]
        return texts[:2] == [[x.text for x in _entries(part)] for part in parts[:2]]

    @cached_property
    def matrices(self) -> dict[str, Binding]:
        """The plain matrices, which count only where there is no system."""
        found = {name: x for name, x in self.bindings.items() if not x.is_model and _entries(x)}
        wide = {name: x for name, x in found.items() if len(_entries(x)) > 1}
        return wide or found

    @property
    def _systems(self) -> dict[str, Binding]:
        return self.models | {name: x.binding for name, x in self.implied.items()}

    @cached_property
    def functions(self) -> dict[str, Plants]:
        """The plants inside each of the file's functions."""
        inner = {} if self.is_function else self.script.inner()
        return {name: Plants(script, is_function=True) for name, script in inner.items()}

    @cached_property
    def _inner(self) -> dict[str, Binding]:
        """The readable systems of the functions, such as "setup: G", if the script has none."""
        if self.is_function or any(map(_raw, self._systems.values())):
            return {}
        return {
            f"{function}: {name}": binding
            for function, plants in self.functions.items()
            for name, binding in plants._systems.items()
            if _raw(binding)
        }

    def listed(self) -> dict[str, Binding]:
        """Everything that may be meant as the plant, whether or not it can be read."""
        found = (self._systems or dict(self.matrices)) | self._inner
        with suppress(InputError):
            found.setdefault(*self.chosen())
        return found

    def _implied_calls(self, suffixed: bool) -> list[str]:
        return [call for call, x in self.implied.items() if x.names and x.suffixed == suffixed]

    def _candidates(self) -> list[str]:
        """The models that nothing else is built from, or failing those, such matrices."""
        models = [name for name, binding in self.models.items() if not binding.is_used]
        for call in self._implied_calls(suffixed=False):
            parts = [self.bindings[x] for x in self.implied[call].names if x in self.bindings]
            if not (models and any(part.is_used for part in parts)):
                models.append(call)
        if models:
            return models
        free = {name: x for name, x in self.bindings.items() if not x.is_used}
        opaque = [name for name, x in free.items() if x.is_opaque and x.given]
        readable = [name for name in free if name not in ("s", "z") and _entries(free[name])]
        readable = [name for name in readable if name in self.matrices] or readable
        spoiled = [name for name, x in free.items() if x.given and _failed(x) and not x.is_opaque]
        if all(len(_entries(free[name])) == 1 for name in readable):
            # Single numbers are the ingredients of whatever comes last, even if that is a misprint.
            last = [name for name in [*free][-1:] if _failed(free[name]) and not free[name].given]
            if last and not free[last[0]].is_opaque:
                readable, spoiled = [], last
        if len(readable) != 1 and (suffixed := self._implied_calls(suffixed=True)):
            return suffixed
        return opaque[-1:] or readable + spoiled or [*self.models][-1:] or [*free][-1:]

    def chosen(self) -> tuple[str, Binding]:
        """The last bare expression, or else the one candidate."""
        if self.last:
            return next((k for k, x in self.bindings.items() if x is self.last), "ans"), self.last
        names = self._candidates()
        if not self._systems and self._inner:
            homes = [function for function, plants in self.functions.items() if plants._systems]
            if len(homes) == 1:
                name, binding = self.functions[homes[0]].chosen()
                return f"{homes[0]}: {name}", binding
            raise InputError(
                f"the functions {in_words(homes[:6])} have plants. Give ml.load the one that is "
                f"meant as its second argument, as in {quoted(next(iter(self._inner)), 200)}"
            )
        if not names:
            raise self.script.scope.unseen or InputError("no matrix is defined here")
        if len(names) > 1:
            raise InputError(
                f"this defines {' and '.join(names[:6])}. Keep one, or end with a line that "
                "names it. ml.load takes the name as its second argument"
            )
        if doubt := self.doubts.get(names[0]):
            raise InputError(f"{doubt}. ml.load takes that line as its second argument")
        return names[0], (self.bindings | self._systems)[names[0]]

    def others(self, name: str, chosen: Binding) -> list[str]:
        """What else might have been meant, including what an unknown function made of the plant."""
        own = {chosen, *chosen.given}
        made = [x for x, b in self.bindings.items() if b.is_opaque and own.intersection(b.given)]
        listed = self.listed()
        if not self._systems and len(chosen.given) != 1:
            listed = {x: b for x, b in listed.items() if b not in chosen.given}
        same = _raw(chosen)
        rivals = [x for x, binding in listed.items() if _raw(binding) != same]
        return [x for x in dict.fromkeys(rivals + made + self._passed_over(name)) if x != name]

    def _passed_over(self, call: str) -> list[str]:
        """Unused names such as c or C1, where a model's C or D was left to its default."""
        names = self.implied[call].names if call in self.implied else []
        missing = [letter for letter, x in zip("ABCD", names, strict=False) if x == "[]"]
        return [
            name
            for name, binding in self.bindings.items()
            for letter in missing
            if (name == letter.lower() or re.fullmatch(rf"{letter}(_\w+|\w)", name))
            and name not in names
            and not binding.is_used
            and _entries(binding)
        ]

    def named(self, name: str) -> Binding:
        """A variable, or an expression in the variables."""
        name = name.strip()
        if name in self.bindings:
            return self.bindings[name]
        if name == "ans" and self.last:
            return self.last
        function, colon, rest = name.partition(":")
        if colon and function in self.functions:
            return self.functions[function].named(rest)
        binding = self.script.named(name)
        variables = set(re.findall(r"(?<![\w.])[^\W\d]\w*+(?! *\()", name)) - {"s", "z"}
        is_here = binding.names.bindings or re.match(r"\w+\(\)$", name)
        if variables - self.script.scope.bindings.keys() and not (is_here and _raw(binding)):
            homes = [k for k, x in self.functions.items() if variables <= x.bindings.keys()]
            if len(homes) == 1 and not self.script.scope.unseen:
                return self.functions[homes[0]].named(name)
            if homes:
                raise InputError(
                    f"{quoted(name)} is defined in {in_words(homes[:6])}. Say which is meant, as "
                    f"in {quoted(f'{homes[0]}: {name}', 200)}"
                )
        if not is_here:
            binding.names.require_free(name)
            defined = in_words(self.bindings)
            raise InputError(f"there is no variable {quoted(name)}; the variables are: {defined}")
        return binding
