"""Saved variables as the statements that assign them."""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from ...core.algebra.checkpoints import checkpoint
from ...core.algebra.errors import InputError, in_words, quoted
from ..elementary import warn_user
from ..limits import MAX_CHARACTERS, MAX_SIDE
from .models import has_matrices, model_call, unpacked
from .values import MODEL_CLASSES, Record, Unread, Value, Variable, literal, too_much

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_TAKEN = {*MODEL_CLASSES, "zeros", "end", "function", "case", "switch", *keyword.kwlist} - {
    "lambda"
}
_OTHER_MODELS = re.compile(r"(?:id|gen|u)?(?:frd|ss|tf)|pid\w*|idpoly|idproc|sparss|mechss")
_NO_MATRIX = f"real matrix of at most {MAX_SIDE} rows and columns"


def _is_structure(value: Value) -> bool:
    return isinstance(value, Record) and not value.kind


def _is_usable(value: Value) -> bool:
    return (isinstance(value, Record) and value.kind in MODEL_CLASSES) or bool(literal(value))


def _opened(variables: list[Variable]) -> list[Variable]:
    """Each structure gives way to its fields. If a name would clash, they take its own as well."""
    groups = [
        (name, [*value.fields.items()] if _is_structure(value) else [(name, value)])
        for name, value in variables
    ]
    counts = Counter(key for _, fields in groups for key, value in fields if _is_usable(value))
    opened: list[Variable] = []
    for (name, fields), (_, value) in zip(groups, variables, strict=True):
        clashes = _is_structure(value) and any(counts[key] > 1 for key, _ in fields)
        opened += [(f"{key}_{name}" if clashes else key, field) for key, field in fields]
    return opened


def _flat(variables: list[Variable]) -> dict[str, Value]:
    """Structures within structures are opened only until something turns up."""
    variables = _opened(variables)
    while any(_is_structure(value) for _, value in variables):
        if any(_is_usable(value) for _, value in variables):
            break
        variables = _opened(variables)
    flat: dict[str, Value] = {}
    for name, value in variables:
        name, value = name + "_" * (name in _TAKEN), unpacked(value) or value
        if name in flat and _is_usable(flat[name]):
            if _is_usable(value) and (literal(value) or "") != literal(flat[name]):
                raise InputError(f"it holds more than one {quoted(name)}; save one plant to a file")
        elif _NAME.fullmatch(name):
            flat[name] = value
    return flat


def _family(name: str, names: Mapping[str, object]) -> list[str]:
    """The names that make a model together with this one, as A_lo and B_lo do with D_lo."""
    for pattern, parts in [("[ABCD]", "ABCD"), ("[abcd]", "abcd"), ("num|den", ("num", "den"))]:
        for found in re.finditer(pattern, name):
            family = [name[: found.start()] + part + name[found.end() :] for part in parts]
            if family[0] in names and family[1] in names:
                return [member for member in family if member in names]
    return []


class _Workspace:
    """`texts` has what can be assigned, and `causes` what might be a plant but cannot."""

    def __init__(self, variables: list[Variable]) -> None:
        self.values = _flat(variables)
        self.texts: dict[str, str] = {}
        self.causes: dict[str, str] = {}
        for name, value in self.values.items():
            checkpoint()
            try:
                self._take(name, value)
            except InputError as error:
                self.causes[name] = f"{name} cannot be read: {error.cause}"

    def _take(self, name: str, value: Value) -> None:
        if isinstance(value, Unread):
            raise InputError(value.cause)
        if isinstance(value, Record) and value.kind in MODEL_CLASSES:
            self.texts[name] = model_call(value)
        elif isinstance(value, Record) and _OTHER_MODELS.fullmatch(value.kind):
            raise InputError(f"its class is {value.kind}, and only ss, tf and zpk are read")
        elif text := literal(value, len(name) + 3):
            self.texts[name] = text

    def only(self, wanted: str) -> dict[str, str]:
        """What an expression mentions."""
        mentioned = set(_NAME.findall(wanted)) & self.values.keys()
        if not mentioned:
            names = ", ".join(self.texts) or "none"
            raise InputError(f"there is no variable {quoted(wanted)}; the variables are: {names}")
        if missing := sorted(mentioned - self.texts.keys()):
            raise InputError(self.causes.get(missing[0], f"{missing[0]} is not a {_NO_MATRIX}"))
        return {name: text for name, text in self.texts.items() if name in mentioned}

    def everything(self) -> dict[str, str]:
        """All but the models that have an unreadable part, which would be read as other models."""
        texts, causes = dict(self.texts), list(self.causes.values())
        for name in self.values:
            family = [] if name in self.texts else _family(name, self.values)
            if texts.keys() & family:
                texts = {key: text for key, text in texts.items() if key not in family}
                cause = self.causes.get(name, f"{name} is not a {_NO_MATRIX}")
                if not any(self._is_object(key) or _family(key, texts) for key in texts):
                    raise InputError(cause)
                causes.append(f"{cause}, so {in_words(family)} are left out")
        if not texts:
            raise InputError(next(iter(causes), f"it holds no {_NO_MATRIX}"))
        for cause in causes[:3]:
            warn_user(UserWarning(f"{cause}."))
        for name in list(self._twins(texts)):
            del texts[name]
            texts[name] = "ss(A, B, C, D)"
        return texts

    def _is_object(self, name: str) -> bool:
        return isinstance(self.values[name], Record)

    def _twins(self, texts: Mapping[str, str]) -> Iterator[str]:
        """The objects that were saved beside their own four matrices."""
        if {*"ABCD"} <= texts.keys():
            matrices = [self.values[name] for name in "ABCD"]
            for name in filter(self._is_object, texts):
                if has_matrices(self.values[name], matrices):
                    yield name


def assignments(variables: list[Variable], wanted: str | None = None) -> str:
    """A script that assigns the variables, or just those that the expression `wanted` mentions.

    A model that cannot be read is named in a warning, or in an error if nothing else will do.
    """
    workspace = _Workspace(variables)
    texts = workspace.only(wanted) if wanted else workspace.everything()
    script = "\n".join(f"{name} = {text};" for name, text in texts.items())
    if len(script) > MAX_CHARACTERS:
        raise too_much()
    return script
