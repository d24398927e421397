"""The menu of the plants that a script or a file defines."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from ...core.algebra.errors import InputError, counted
from ...core.algebra.polynomial import sampling_period
from ...interchange.raw_plant import RawPlant
from ...interchange.text import chosen_name, raw_of_text, raws_of_text
from ...views import markup
from .boxes import set_visible, small_print
from .controls import Control, menu
from .guard import Guard
from .notices import noted


def _size(raw: RawPlant) -> str:
    if not raw.is_state_space:
        return f"{len(raw.table.rows)}×{raw.table.columns}"
    tables = raw.completed().tables
    counts = len(tables["A"].rows), tables["B"].columns, len(tables["C"].rows)
    return ", ".join(map(counted, counts, ("state", "input", "output")))


def _differ(first: RawPlant, second: RawPlant) -> bool:
    """One model may go by two names, as with sys = ss(A, B, C, D)."""
    periods = {sampling_period(raw.variable) for raw in (first, second)}
    return first.completed() != second.completed() or len(periods) > 1


@lru_cache(maxsize=4)
def alternatives(text: str) -> tuple[dict[str, str], str | None]:
    """The size of each plant by its name, and the usual choice. One plant is no alternative."""
    if "=" in text:
        with suppress(InputError), noted([]):  # Reading the plant will tell all that matters.
            raw_plants, usual = raws_of_text(text), chosen_name(text)
            taken = raw_plants.get(usual or "")
            if not taken or any(_differ(raw, taken) for raw in raw_plants.values()):
                return {name: _size(raw) for name, raw in raw_plants.items()}, usual
    return {}, None


class PlantChoice(Control):
    """Its value is the name that the learner has chosen, or None. It shows only with a choice."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row", "ml-plant-choice", "ml-hidden")
        self.menu, self._note = self.entered_by(menu("Plant", {})), small_print()
        self.children = [self.menu, self._note]

    def offer(self, text: str) -> str | None:
        """List the plants of a text, and give the name of the one to read."""
        sizes, usual = alternatives(text)
        words = re.findall(r"\w+", self.value or "")
        if text and not any(re.search(rf"\b{word}\b", text) for word in words[-1:]):
            self.value = None  # This is another text. A plant that is only spoiled stays chosen.
        name = self.value or usual
        options: list[tuple[str, str | None]] = [] if name in sizes else [("Choose…", None)]
        options += [(f"{key} ({size})", key) for key, size in sizes.items()]
        if sizes:
            self.menu.options = options
            self.menu.index = [*sizes].index(name) if name in sizes else 0
            self._note.value = markup.text(f"The text defines {counted(len(sizes), 'plant')}.")
        set_visible(self, sizes)
        return name

    def raw(self, text: str) -> RawPlant:
        """The chosen plant of a text."""
        return raw_of_text(text, self.offer(text))
