"""What an editor offers when its entries have other letters, delays or rounding noise."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError
from ...core.algebra.polynomial import fraction, number
from ...interchange.delays import has_delay, without_delays
from ...interchange.grammar import parse_entry
from ...interchange.noise import describe_noise, find_noise
from ...interchange.parameters import find_parameters, with_parameters
from ...interchange.printer import Printer
from ...interchange.raw_plant import RawPlant
from ...views import markup
from ...views.notation import unicode
from .boxes import make, row, set_class, set_visible, small_print, stack, styled
from .controls import Control, field, menu
from .guard import Guard

_MOST_PARAMETERS = 12
_NOTCHES = 50
_ORDERS = {"None": None, "Order 0: no delay": 0} | {f"Order {n}": n for n in range(1, 7)}
_ABOUT_DELAYS = (
    "A delay has no finite model, but a fraction can imitate it up to some frequency. Order n adds "
    "n stable poles and n right-half-plane zeros to each delayed entry."
)


class ParameterSlider(Control):
    """A slider in exact steps through zero, and a box for any other value, such as 1/3."""

    def __init__(self, guard: Guard, name: str) -> None:
        super().__init__(guard, "ml-slider")
        self.name, self._step = name, Fraction(1, 10)
        self.slider = w.IntSlider(min=-_NOTCHES, max=_NOTCHES, description=name, readout=False)
        self.box = field(f"{unicode(name)} =", width=7)
        guard.watch(styled(self.slider, "ml-unlabelled"), self._slid)
        self.entered_by(self.box)
        self.children = [self.box, self.slider]

    @property
    def value(self) -> str:
        """The number, as it is written in the box."""
        return str(self.box.value)

    @value.setter
    def value(self, text: object) -> None:
        self.box.value = str(text)
        with suppress(InputError, TypeError, OverflowError):  # The reading will say what is wrong.
            size = abs(float(scalar := parse_entry(self.value)))
            if size and not self._step <= size <= self._step * _NOTCHES:
                self._step = Fraction(10) ** math.ceil(math.log10(size) - math.log10(_NOTCHES))
            self.slider.value = round(fraction(scalar.num[0]) / self._step)

    def mark(self, error: InputError | None) -> None:
        """Frame the box if it holds no number."""
        set_class(self.box, "ml-wrong", error and error.name == self.name and error.row is None)

    def _slid(self) -> None:
        self.box.value = Printer(decimals=True).number(number(self.slider.value * self._step))
        self.changed()


def _refuse_delay(entry: object) -> object:
    if has_delay(entry):
        raise InputError(
            "a delay is not a rational function. Choose the order of a Padé approximation to "
            "stand in for it; in Python, use ml.read_plant(…, pade=2)"
        )
    return entry


class Adjustments(Control):
    """Sliders and offers, each on show only while the entries call for it.

    The value holds "parameters" and "pade", each only when it is in use.
    """

    def __init__(self, guard: Guard, round_entries: Callable[[], None]) -> None:
        super().__init__(guard, "ml-adjustments")
        self.sliders: dict[str, ParameterSlider] = {}
        self.pade = guard.watch(menu("Padé approximation", _ORDERS), self.changed)
        self.round = guard.button("Round the noise", round_entries)
        self._values: dict[str, str] = {}  # A letter that is deleted keeps its value.
        self._letters, self._noise_note = make(w.Box, "ml-poles"), small_print()
        self._delays = row(self.pade, small_print(_ABOUT_DELAYS))
        self._noise = row(self.round, self._noise_note)
        self.children = [stack(self._letters, self._delays, self._noise)]
        self.withdraw()

    @property
    def value(self) -> dict[str, Any]:
        """The choices that have been made."""
        made: dict[str, Any] = {"pade": self.pade.value, "parameters": dict(self._values) or None}
        return {name: choice for name, choice in made.items() if choice is not None}

    @value.setter
    def value(self, made: Mapping[str, Any]) -> None:
        self._values = {str(name): str(text) for name, text in made.get("parameters", {}).items()}
        if made.get("pade") not in _ORDERS.values():
            raise InputError("a lab offers the orders 0 to 6", name="pade")
        self.pade.index = list(_ORDERS.values()).index(made.get("pade"))

    def applied(self, raw: RawPlant) -> RawPlant:
        """Offer what a raw plant calls for, and give the raw plant with the choices made so far."""
        names, delayed = find_parameters(raw), any(map(has_delay, raw.entries()))
        if len(names) > _MOST_PARAMETERS:
            raise InputError(f"there are sliders for at most {_MOST_PARAMETERS} letters")
        self._offer(names, delayed, find_noise(raw))
        if names:
            raw = with_parameters(raw, {name: self._values[name] for name in names})
        if delayed and self.pade.value is None:
            raw.mapped(_refuse_delay)
        return without_delays(raw, self.pade.value) if delayed else raw

    def withdraw(self) -> None:
        """Offer nothing."""
        self._offer([], False, {})

    def withdraw_noise(self) -> None:
        """Leave the rounding noise to another part of the lab, until the entries are next read."""
        set_visible(self._noise, False)
        parts = self.children[0].children
        set_visible(self, any("ml-hidden" not in part._dom_classes for part in parts))

    def mark(self, error: InputError | None) -> None:
        """Frame a value that is no number."""
        for slider in self.sliders.values():
            slider.mark(error)

    def _offer(self, names: list[str], delayed: bool, noise: Mapping[str, str]) -> None:
        for k, name in enumerate(names):
            if name not in self.sliders:
                self.sliders[name] = ParameterSlider(self.guard, name)
                self.sliders[name].on_change = partial(self._moved, name)
            # Starting from 2, 3, 4, … keeps (s + a)/(s + 1) and (s + a)/(s + b) from cancelling.
            self.sliders[name].value = self._values.setdefault(name, str(2 + k % 4))
        self._letters.children = [self.sliders[name] for name in names]
        self._noise_note.value = markup.text(describe_noise(noise)) if noise else ""
        wanted = {self._letters: names, self._delays: delayed, self._noise: noise}
        for part, shown in {**wanted, self: any(wanted.values())}.items():
            set_visible(part, shown)

    def _moved(self, name: str) -> None:
        self._values[name] = self.sliders[name].value
        self.changed()
