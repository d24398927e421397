"""Numbers that look like the rounding errors of floating point, on which exact ranks depend."""

from __future__ import annotations

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .elementary import warn_user
from .grammar import NUMBER
from .raw_plant import RawPlant

_LITERAL = re.compile(rf"(?<![\w.^]){NUMBER}")
_SUSPECT = re.compile(r"[0-9.]{13}|[eE]-0*[1-9][0-9]")


class RoundingNoiseWarning(UserWarning):
    """Some entries look like rounding errors, and were read exactly as they stand."""


def _text(entry: Any) -> str:
    return str(entry) if isinstance(entry, str | float | np.floating) else ""


def _meant(literal: str, largest: float) -> str | None:
    """The number that a literal was probably meant to be, if it looks like noise."""
    value = float(literal)
    if 0 < value < min(1e-12, 1e-13 * largest):
        return "0"
    if not 1e-300 < value < 1e15 or not 14 <= len(Decimal(literal).normalize().as_tuple()[1]) <= 19:
        return None
    if literal.isdigit():
        return None
    short, simple = f"{value:.8g}", Fraction(value).limit_denominator(1000)
    if abs(float(short) - value) < 1e-13 * value:
        return short
    return str(simple) if value < 1000 and abs(simple - value) < 1e-14 * value else None


def find_noise(raw: RawPlant) -> dict[str, str]:
    """Each suspect number as it is written, and the number that was probably meant.

    >>> find_noise(RawPlant.of([[0.1 + 0.2, "1e-17s + 1", 1 / 3, 0.123456]]))
    {'0.30000000000000004': '0.3', '1e-17': '0', '0.3333333333333333': '1/3'}
    """
    text = " ".join(map(_text, raw.entries()))
    if not _SUSPECT.search(text):
        return {}
    literals = dict.fromkeys(_LITERAL.findall(text))
    ones = any(not _text(x) or re.search("[a-df-zλ]", _text(x)) for x in raw.entries())
    largest = max([float(ones), *map(float, literals)])
    return {literal: meant for literal in literals if (meant := _meant(literal, largest))}


def without_noise(raw: RawPlant) -> RawPlant:
    """The raw plant with each suspect number replaced by the one that was probably meant."""
    found = find_noise(raw)

    def replacement(match: re.Match[str]) -> str:
        meant = found.get(match[0], match[0])
        return f"({meant})" if "/" in meant and match[0] != match.string.lstrip("-") else meant

    return raw.mapped(lambda x: _LITERAL.sub(replacement, _text(x)) if _text(x) else x)


def describe_noise(found: Mapping[str, str]) -> str:
    """Say what was found, and why it matters."""
    pairs = [f"{literal} (for {meant}?)" for literal, meant in found.items()]
    listed = ", ".join(pairs[:3]) + (f" and {len(pairs) - 3} more" if len(pairs) > 3 else "")
    return (
        f"{listed} {'look' if len(pairs) > 1 else 'looks'} like rounding noise. Numbers are read "
        "exactly, so ranks and cancellations depend on every digit."
    )


def warn_of_noise(raw: RawPlant) -> None:
    """Warn, at the user's own line, if any entry looks like noise."""
    if found := find_noise(raw):
        advice = 'ml.read_plant(…, noise="round") rounds, and noise="keep" reads without warning.'
        advice += " ml.fragility(…) says whether a plant's structure hangs on it."
        warn_user(RoundingNoiseWarning(f"{describe_noise(found)} {advice}"))
