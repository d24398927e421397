"""The Root locus lab's own controls: a gain with a sign, a parameter to vary, and requirements."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.algebra.errors import InputError, located, quoted
from ..core.algebra.rational import read_number
from ..numerics.step_measures import Measures
from ..views import markup
from ..views.damping import Requirements
from ..views.notation import unicode
from ..views.words import in_figures
from .parts.boxes import set_visible
from .parts.controls import Control, field, menu
from .parts.guard import Guard
from .parts.sliders import GainSlider

_MOST_LINES = 4


class SignedGain(GainSlider):
    """The slider sets the size of the gain, which has the `sign` of the locus on show."""

    sign = 1

    def show(self, gain: float) -> None:
        chosen = self.value
        if gain < 0 and not isinstance(chosen, str):
            self.value = f"{gain:g}"  # The box is given text as it is, and the slider the size.
        super().show(abs(gain))
        self.value = chosen

    def changed(self) -> None:
        if isinstance(self.value, float):  # From the slider. What is typed has its own sign.
            self.value = math.copysign(self.value, self.sign)
        super().changed()


class Against(Control):
    """What the locus follows: None for the gain, or a letter with the two ends of its range."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row", "ml-tools")
        self.menu = guard.watch(menu("Against", {"the gain k": ""}), self._picked)
        self.ends = [guard.watch(field(x, width=5), self._typed) for x in ("from", "to")]
        self.children = [self.menu, *self.ends]
        self._value: list[str] | None = None
        self._letters: Mapping[str, str] = {}

    @property
    def value(self) -> Any:
        """None, or a list of the letter and the two ends."""
        return self._value

    @value.setter
    def value(self, given: object) -> None:
        if given is not None and not (isinstance(given, list | tuple) and len(given) == 3):
            raise InputError('give a letter and a range, as in ["a", 0, 1]', name="against")
        self._value = None if given is None else [*map(str, given)]

    @property
    def letter(self) -> str | None:
        """The chosen letter, if the plant has it."""
        return self._value[0] if self._value and self._value[0] in self._letters else None

    def fit(self, letters: Mapping[str, str]) -> None:
        """Offer the plant's letters, which come with their present values."""
        self._letters = letters
        self.menu.options = (("the gain k", ""), *((unicode(name), name) for name in letters))
        self.menu.value = self.letter or ""
        for box, text in zip(self.ends, (self._value or [""] * 3)[1:], strict=True):
            box.value = text
            set_visible(box, self.letter)
        set_visible(self, letters)

    def _picked(self) -> None:
        self._value = None
        if name := self.menu.value:
            with located(name):
                now = float(read_number(self._letters[name]))
            ends = sorted((0, 2 * now)) if now else (-1, 1)
            self._value = [name, *(f"{end:.3g}" for end in ends)]
        self.changed()

    def _typed(self) -> None:
        self._value = self._value and [self._value[0], *(box.value for box in self.ends)]
        self.changed()


class UpperLimit(Control):
    """An upper limit that may be left blank. It can be set to a number."""

    def __init__(self, guard: Guard, label: str, name: str) -> None:
        super().__init__(guard)
        self._name, self.box = name, guard.watch(field(label, width=4), self.changed)
        self.children = [self.box]

    @property
    def value(self) -> str:
        """What has been typed."""
        return str(self.box.value)

    @value.setter
    def value(self, given: object) -> None:
        self.box.value = "" if given is None else str(given)

    def read(self) -> float | None:
        """The limit, if there is one."""
        if not (text := self.value.strip().removesuffix("%")):
            return None
        with located(self._name):
            limit = read_number(text)
            if not 0 <= limit < 10**300:
                raise InputError(f"{quoted(text)} is not a number from 0 up")
        return float(limit)


def read_requirements(overshoot: UpperLimit, settling: UpperLimit) -> Requirements:
    """The two limits, of which the first is typed in per cent."""
    share, time = overshoot.read(), settling.read()
    if share is not None and share >= 100:
        raise InputError("it must be below 100 per cent", name="overshoot")
    if time == 0:
        raise InputError("it must be above 0", name="settling")
    return Requirements(None if share is None else share / 100, time)


def _per_cent(share: float) -> str:
    return in_figures(100 * share if abs(share) >= 0.1 else round(100 * share, 1)) + "%"


def measures_html(
    measures: Sequence[Measures], outputs: Sequence[str], wanted: Requirements, discrete: bool
) -> str:
    """A line for each output, after a step on its own command. A requirement gets ✓ or ✗."""

    def judged(text: str, value: float, limit: float | None) -> str:
        return text if limit is None else f"{text} <b>{'✓' if value <= limit else '✗'}</b>"

    lines = []
    for name, (overshoot, settling, error) in zip(outputs[:_MOST_LINES], measures, strict=False):
        time = f"{settling:.0f} samples" if discrete else f"{float(f'{settling:.2g}'):g}"
        parts = [
            judged(f"overshoot {_per_cent(overshoot)}", overshoot, wanted.overshoot),
            judged(f"settles in {time}", settling, wanted.settling),
        ] * (not math.isnan(overshoot))
        told = ", ".join([*parts, f"steady error {_per_cent(error)}"])
        lines.append(f"<b>{markup.text(name)}</b>: {told}")
    return "<br>".join(lines)
