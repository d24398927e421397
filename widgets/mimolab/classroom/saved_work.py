"""A lab's work as a small JSON file, and as the query of a link."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qs, quote, urlencode

from ..core.algebra.errors import InputError
from .links import plant_in_link

FORMAT, VERSION = "mimolab work", 1
MAX_BYTES = 2_000_000
_MAX_DEPTH = 8


class DamagedWork(InputError):
    """Saved work that mimolab cannot have written."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"this saved work is damaged ({fault}), so nothing has been changed")


def _is_plain(value: object, depth: int = 0) -> bool:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return depth < _MAX_DEPTH and all(_is_plain(item, depth + 1) for item in items)
    if isinstance(value, str):
        return not any("\ud800" <= char <= "\udfff" for char in value)
    return not isinstance(value, int | float) or abs(value) < 1e300


def _read_json(data: str | bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise InputError(f"this is over {MAX_BYTES // 10**6} MB, so it is not a lab's saved work")
    try:
        return json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
    except json.JSONDecodeError as error:
        raise DamagedWork(f"it is not JSON at line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        raise DamagedWork("it is not JSON") from None


class Work(NamedTuple):
    """The class name of a `lab`, the `settings` of all its controls, and the `step` on show."""

    lab: str
    settings: Mapping[str, Any]
    step: int = 0

    def to_json(self) -> str:
        """The text of the file, with a setting a line."""

        def lines(fields: Mapping[str, object], indent: str) -> str:
            pairs = (json.dumps({k: v}, ensure_ascii=False)[1:-1] for k, v in fields.items())
            return ",\n".join(indent + pair for pair in pairs)

        head = {"format": FORMAT, "version": VERSION, "lab": self.lab, "step": self.step}
        return f'{{\n{lines(head, " ")},\n "settings": {{\n{lines(self.settings, "  ")}\n }}\n}}\n'

    @staticmethod
    def from_json(data: str | bytes) -> Work:
        """Read a file, in any of the encodings that JSON allows."""
        content = _read_json(data)
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise InputError("this file is not work saved by a mimolab lab")
        version = content.get("version")
        if type(version) is not int or version < 1:
            raise DamagedWork("it has no version number")
        if version > VERSION:
            raise InputError(
                f"this work was saved by a newer mimolab, in format {version}, and this one reads "
                f"format {VERSION}. Upgrade mimolab to open it"
            )
        return Work._checked(content.get("lab"), content.get("settings"), content.get("step", 0))

    @staticmethod
    def _checked(lab: object, settings: object, step: object) -> Work:
        if not isinstance(lab, str) or not _is_plain(lab):
            raise DamagedWork("it names no lab")
        if not isinstance(settings, dict) or not _is_plain([settings, [*settings]]):
            raise DamagedWork("its settings are not a table of plain values")
        if type(step) is not int or not 0 <= step < 10**9:
            raise DamagedWork("its step is not a whole number")
        return Work(lab, settings, step)

    def to_query(self) -> str:
        """What follows the question mark in a link."""
        settings = json.dumps(self.settings, separators=(",", ":"), ensure_ascii=False)
        return urlencode(
            {"lab": self.lab, "settings": settings, "step": self.step}, quote_via=quote
        )

    @staticmethod
    def from_query(query: str) -> Work | None:
        """Read a link; None if it names no lab. `plant` is a short way to give the source.

        >>> Work.from_query("lab=RootLocus&plant=1/(s+1)")
        Work(lab='RootLocus', settings={'source': '1/(s+1)'}, step=0)
        """
        if len(query) > MAX_BYTES:
            raise InputError(f"this link is over {MAX_BYTES // 10**6} MB long")
        fields = {name: found[-1] for name, found in parse_qs(query).items()}
        if "lab" not in fields:
            return None
        settings = _read_json(fields.get("settings", "{}"))
        if isinstance(settings, dict) and (plant := plant_in_link(query)):
            settings["source"] = plant
        step = fields.get("step", "0")
        return Work._checked(fields["lab"], settings, int(step[:9]) if step.isdecimal() else None)
