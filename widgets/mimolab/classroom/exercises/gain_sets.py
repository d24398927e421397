"""Sets of positive gains, as learners write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.notation import is_sequence
from ...core.algebra.polynomial import fraction
from ...interchange.grammar import normalise
from ...interchange.layout import masked, split_outside_brackets
from ...interchange.scalars import read_scalar
from ...worked.phrase import Phrase
from .answers import NOTHING, typed

End = Fraction | float
"""A float is infinite."""

_SPELLINGS = {"<=": "≤", ">=": "≥", "and": "&", "k∈": ""}
_SPELLINGS |= dict.fromkeys(["infinity", "inf", "oo"], "∞") | {"kin": ""}
_END = r"([^<≤>≥,k]+)"  # A number in the grammar of entries, or ∞.
_BRACKETS = re.compile(rf"([(\[]){_END},{_END}([)\]])")
_BETWEEN = r"[,;&]|(?<=[)\]])(?=[(\[])"
_RISING = re.compile(rf"(?:{_END}([<≤]))?k(?:([<≤]){_END})?")


class Interval(NamedTuple):
    """The gains between `low` and `high`, and those of the two ends that are `included`."""

    low: End
    high: End
    included: tuple[End, ...] = ()

    @property
    def phrase(self) -> Phrase:
        """An open interval as an inequality."""
        template = "$k > {low}$" if self.high == math.inf else "${low} < k < {high}$"
        return Phrase(template, low=self.low, high=self.high)


@dataclass(frozen=True, repr=False)
class GainSet:
    """A union of intervals. It unpacks as pairs, like the `stable_gains` of a root locus."""

    intervals: tuple[Interval, ...]

    def __contains__(self, gain: End) -> bool:
        return any(low < gain < high or gain in ends for low, high, ends in self.intervals)

    def __iter__(self) -> Iterator[tuple[End, End]]:
        return ((low, high) for low, high, _ in self.intervals)

    @property
    def phrase(self) -> Phrase:
        """The set as inequalities."""
        parts = [interval.phrase for interval in self.intervals]
        return Phrase.join(parts, " or ") if parts else Phrase("none")

    def __repr__(self) -> str:
        return str(self.phrase)


def _end(value: Any) -> End:
    if str(value).lstrip("+-") in ("∞", "inf", "oo"):
        return -math.inf if str(value).startswith("-") else math.inf
    if not (number := read_scalar(value)).is_constant:
        raise InputError(f"{quoted(value)} is not a number")
    return fraction(number.num[0])


def _interval(low: Any, high: Any, closed: tuple[bool, bool] = (False, False)) -> Interval:
    ends = (_end(low), _end(high))
    if ends[0] > ends[1]:
        raise InputError(f"the range from {ends[0]} to {ends[1]} has its ends the wrong way round")
    return Interval(*ends, tuple(end for end, kept in zip(ends, closed, strict=True) if kept))


def _from_text(text: str) -> Interval:
    if found := _BRACKETS.fullmatch(text):
        return _interval(found[2], found[3], (found[1] == "[", found[4] == "]"))
    # Read from right to left, "6 > k > 2" is "2 < k < 6".
    turned = "".join(re.split("([>≥])", text)[::-1]).replace(">", "<").replace("≥", "≤")
    found = _RISING.fullmatch(text) or ("<" not in text and _RISING.fullmatch(turned)) or None
    if not found or text == "k":
        raise InputError(f"{quoted(text)} is not a range such as 2 < k < 6, k > 2 or (2, inf)")
    return _interval(found[1] or "-∞", found[4] or "∞", (found[2] == "≤", found[3] == "≤"))


def _overlap(above: Interval, below: Interval) -> Interval | None:
    """What k > a and k < b have in common, if those are their forms and a < b."""
    if (below.low, above.high) != (-math.inf, math.inf):
        return None
    if not -math.inf < above.low < below.high < math.inf:
        return None
    return Interval(above.low, below.high, above.included + below.included)


def _joined(text: str) -> list[Interval]:
    """Ranges with commas or "and" between them. k > 16, k < 72 is one range, as it is meant."""
    intervals: list[Interval] = []
    for part in filter(None, split_outside_brackets(text, _BETWEEN)):
        is_enclosed = "k" in part and re.fullmatch(r"[(\[{]_*[)\]}]", masked(part))
        interval = _from_text(part[1:-1] if is_enclosed else part)
        last = intervals[-1] if intervals else interval
        if common := _overlap(last, interval) or _overlap(interval, last):
            intervals[-1] = common
        else:
            intervals.append(interval)
    return intervals


def _read_text(source: str) -> GainSet:
    text = "" if typed(source) in NOTHING else typed(normalise(source))
    if re.search(r"[0-9]\s+[0-9.]", text):
        raise InputError(f"a sign or a comma is missing between two numbers in {quoted(source)}")
    text = re.sub(r"\]([^][(),]+,[^][(),]+)\[", r"(\1)", "".join(text.split()))
    for spelling, sign in _SPELLINGS.items():
        text = text.replace(spelling, sign)
    intervals = []
    for alternative in re.split("or|∪|u", text) if text else ():
        found = _joined(alternative) or [_from_text(alternative)]
        if "&" in alternative and len(found) > 1:
            raise InputError("write one range as 2 < k < 6, and join several with “or”")
        intervals += found
    return GainSet(tuple(intervals))


def read_gains(source: Any) -> GainSet:
    """Text, a pair of ends, or a list of such pairs.

    >>> read_gains("0 < k < 1/2 or k > 4"), read_gains("(2, inf)"), read_gains([(0, 6)])
    (0 < k < 1/2 or k > 4, k > 2, 0 < k < 6)
    """
    if isinstance(source, GainSet):
        return source
    if isinstance(source, str):
        return _read_text(source)
    pairs = list(source) if is_sequence(source) else [[source]]
    if pairs and not any(map(is_sequence, pairs)):
        pairs = [pairs]
    if not all(is_sequence(pair) and len(pair) == 2 for pair in pairs):
        raise InputError("give each range as a pair of ends, such as [(0, 2), (6, math.inf)]")
    return GainSet(tuple(_interval(*pair) for pair in pairs))
