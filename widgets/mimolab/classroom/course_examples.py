"""A lecturer's own examples, read from a TOML file."""

from __future__ import annotations

import codecs
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.notation import Names
from ..examples.example import Example
from ..interchange.elementary import warn_user
from ..interchange.limits import MAX_CHARACTERS

_KINDS: dict[str, Any] = {
    "title": str,
    "note": str,
    "source": str | dict,
    "labs": list,
    "settings": dict,
    "inputs": list,
    "outputs": list,
    "states": list,
}
_MODEL = {"A", "B", "C", "D", "discrete"}
# Other code pages, read as the Western one, give words of accented letters alone, or with signs.
_NOT_WESTERN = re.compile(
    r"[\0\ufffd]|Ã[\x80-¿]|[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,3}(?![A-Za-zÀ-ÿ])"
    r"|[À-ÿ][¢-©¬-±¶¸¼-¾]|[¢-©¬-¯¶¸¼-¾][À-ÿ]|[a-z][³¹£¥][a-z]|[ƒ†‡ˆ‰˜¤¦¨¯¸]|[^\0-\x7f]{6}"
)


class CourseExample(NamedTuple):
    """An example and the class names of its `labs`. With none, it is offered in every lab."""

    example: Example
    labs: tuple[str, ...]


def text_of(path: Path) -> str:
    """A file in UTF-8, in UTF-16 with a mark, or with a warning in Windows' Western code page."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_CHARACTERS + 1)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})", name=path.name) from None
    if len(data) > MAX_CHARACTERS:
        raise InputError(f"it is larger than {MAX_CHARACTERS // 10**6} MB", name=path.name)
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    with suppress(UnicodeDecodeError):
        if "\0" not in (text := data.decode("utf-16" if marked else "utf-8-sig")):
            return text
    text = data.decode("cp1252", "replace")
    if garbled := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        cause = f"it is not plain text in UTF-8, as line {line} shows; save it as UTF-8"
        raise InputError(cause, name=path.name)
    advice = "It was read as Windows-1252; if a letter comes out wrong, save it as UTF-8."
    warn_user(UserWarning(f"{path.name} is not in UTF-8. {advice}"))
    return text


def _example(entry: Mapping[str, Any], known: Collection[str]) -> CourseExample:
    for key, value in entry.items():
        if key not in _KINDS:
            raise InputError(f"{quoted(key)} is not one of {', '.join(_KINDS)}")
        if not isinstance(value, _KINDS[key]):
            raise InputError(f"the value of {key} is of the wrong kind")
    if missing := {"title", "source"} - {*entry}:
        raise InputError(f"it has no {min(missing)}")
    source, labs = entry["source"], tuple(entry.get("labs", ()))
    if isinstance(source, dict) and not {"A", "B"} <= {*source} <= _MODEL:
        raise InputError("a model needs A and B, and may have C, D and discrete")
    for lab in labs:
        if not isinstance(lab, str) or lab not in known:
            raise InputError(f"{quoted(lab)} is not one of the labs, {', '.join(known)}")
    if entry.get("settings") and not labs:
        raise InputError("settings belong to a lab, so name it under labs")
    names = {kind: entry[kind] for kind in Names._fields if kind in entry}
    note, settings = entry.get("note", ""), entry.get("settings", {})
    example = Example(entry["title"], note, source, settings, names)
    _ = example.value  # A mistake should stop the lecturer now, and not a student later.
    return CourseExample(example, labs)


def read_examples(file: str | os.PathLike[str], labs: Collection[str]) -> list[CourseExample]:
    """Read and check a file of `[[example]]` tables."""
    path = Path(file)
    text = text_of(path)
    try:
        return examples_in(text, labs)
    except InputError as error:
        raise error.within(path.name) from None


def examples_in(text: str, labs: Collection[str]) -> list[CourseExample]:
    """The same, from the text of such a file."""
    try:
        entries = tomllib.loads(text).get("example")
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}") from None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("begin each example with the line [[example]]")
    examples = []
    for number, entry in enumerate(entries, 1):
        try:
            examples.append(_example(entry, labs))
        except InputError as error:
            raise error.within(f"example {number}") from None
    return examples
