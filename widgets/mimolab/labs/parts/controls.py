"""Small controls, each with a label and a `value` that is plain data."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as w

from ...core.algebra.errors import InputError, counted
from ...interchange.decimals import MOST_DIGITS, NumbersChoice
from .boxes import Widget, looks, make, set_visible
from .guard import Guard


class Control(w.Box):
    """A control made of other widgets. It calls `changed` when the user has changed its `value`.

    The value is what the user entered, as text, numbers, lists and dicts. Setting it must always
    work, even before the plant that it belongs to is known; `Lab.compute` fits it to the plant.
    None leaves the choice to the lab. A bare control holds a setting that a gesture makes.
    """

    value: Any = None

    def __init__(self, guard: Guard, *classes: str) -> None:
        super().__init__(**looks(w.Box, *classes))
        self.guard = guard
        self.on_change: Callable[[], object] = lambda: None

    def changed(self) -> None:
        """Tell the owner."""
        self.on_change()

    def enter(self, value: object) -> None:
        """Take up a value from the user."""
        self.value = value
        self.changed()

    def entered_by(self, widget: Widget) -> Widget:
        """Have the user's changes of a widget enter its value here."""
        return self.guard.watch(widget, lambda: self.enter(widget.value))

    def mark(self, error: InputError | None) -> None:
        """Point out the place of an error, if it lies in this control."""


class Lapsing(Control):
    """A choice that was made for a certain situation, and lapses to None when that changes."""

    _value: Any = None
    _situation: object = None

    @property
    def value(self) -> Any:
        """The choice; None leaves it to the lab."""
        return self._value

    @value.setter
    def value(self, chosen: Any) -> None:
        self._value, self._situation = chosen, None

    def chosen_for(self, situation: object) -> Any:
        """The choice, unless it was made for another situation."""
        if self._situation is not None and self._situation != situation:
            self._value = None
        self._situation = situation
        return self._value


def choice(label: str, options: Mapping[str, Any]) -> Widget:
    """A few alternatives, all in view. `options` maps what is shown to the value."""
    return make(w.ToggleButtons, options=list(options.items()), description=label)


def sides(label: str = "Side", right: str = "Right", left: str = "Left") -> Widget:
    """The choice between "right" and "left"."""
    return choice(label, {right: "right", left: "left"})


def fraction_sides() -> Widget:
    """The same, for the side of a denominator."""
    return sides("Fraction", "N D⁻¹", "D⁻¹ N")


def menu(label: str, options: Mapping[str, Any]) -> Widget:
    """Many alternatives, in a list that drops down."""
    return make(w.Dropdown, options=list(options.items()), description=label)


def number_menu() -> Widget:
    """How numbers are shown. It starts on the notebook's choice."""
    digits = {counted(n, "digit"): n for n in range(1, MOST_DIGITS + 1)}
    control = menu("Numbers", {"Automatic": "automatic", "Exact": "exact", **digits})
    control.value = NumbersChoice.usual
    return control


def switch(label: str, value: bool = False) -> Widget:
    """On or off."""
    return make(w.Checkbox, value=value, description=label, indent=False)


def field(label: str, value: str = "", width: int = 16, placeholder: str = "") -> Widget:
    """A line of text, `width` characters wide, that counts once Enter is pressed."""
    layout = w.Layout(width=f"{width + len(label) * 0.9 + 3:.0f}ch")
    texts = {"value": value, "description": label, "placeholder": placeholder}
    return make(w.Text, "ml-field", layout=layout, continuous_update=False, **texts)


class Counter(Control):
    """A number between a minus and a plus button."""

    def __init__(self, guard: Guard, noun: str, least: int = 1, most: int = 12) -> None:
        super().__init__(guard, "ml-counter")
        self._noun, self._range, self._label = noun, (least, most), make(w.Label)
        self._fewer = guard.button("−", lambda: self.enter(self.value - 1), f"Fewer {noun}")
        self._more = guard.button("+", lambda: self.enter(self.value + 1), f"More {noun}")
        self.children = [self._label, self._fewer, self._more]
        self.value = least

    @property
    def value(self) -> int:
        """The count."""
        return self._value

    @value.setter
    def value(self, count: int) -> None:
        if not isinstance(count, int) or count < 0:
            raise InputError(f"the number of {self._noun} must be a whole number from 0 up")
        self._value, self._label.value = count, f"{self._noun.capitalize()}: {count}"
        self._fewer.disabled, self._more.disabled = count <= self._range[0], count >= self._range[1]


class Ticks(Control):
    """A label and a row of tick boxes, whose number depends on the plant."""

    def __init__(self, guard: Guard, label: str) -> None:
        super().__init__(guard, "ml-row", "ml-ticks")
        self.label, self.boxes = make(w.Label, value=label), list[Widget]()
        self._made: list[Widget] = []

    def offer(self, boxes: Sequence[tuple[str, bool]]) -> None:
        """Show boxes with these labels, ticked or not."""
        while len(self._made) < len(boxes):
            self._made.append(self.guard.watch(switch(""), self.ticked))
        self.boxes = self._made[: len(boxes)]
        for box, (label, on) in zip(self.boxes, boxes, strict=True):
            box.description, box.value = label.replace("-", "−"), on
        self.children = [self.label, *self.boxes]

    def ticked(self) -> None:
        """Take up the learner's change of a box."""
        raise NotImplementedError


class Order(Control):
    """A permutation, counted from 0. Choosing an item for one place swaps it with the one there."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row")
        self.value: list[int] = []
        self._places: list[Widget] = []

    def fit(self, count: int, noun: str) -> None:
        """Offer `count` items. An order of some other number of them is dropped."""
        if len(self.value) != count:
            self.value = list(range(count))
        while len(self._places) < count:
            place = len(self._places)
            box = make(w.Dropdown, description="then" if place else "Order")
            self._places.append(self.guard.watch(box, partial(self._choose, place)))
        for box, item in zip(self._places, self.value, strict=False):
            box.options = [(f"{noun} {j + 1}", j) for j in range(count)]
            box.value = item if item in range(count) else None
        self.children = self._places[:count]
        set_visible(self, count > 1)

    def _choose(self, place: int) -> None:
        chosen, old = self._places[place].value, self.value[place]
        self.enter([{chosen: old, old: chosen}.get(item, item) for item in self.value])
