"""A control for choosing among the roots of a polynomial."""

from __future__ import annotations

from typing import Any

from ...core.algebra.errors import InputError
from ...core.algebra.roots import Roots
from ...core.systems.latent.choices import Spectrum
from .controls import Ticks
from .guard import Guard


def _name(mode: Roots) -> str:
    root = mode.values[-1]
    return f"{root.real:.10g}" + (f" ± {root.imag:.10g}j" if root.imag else "")


class RootPicker(Ticks):
    """A tick box for each copy of a real root or of a complex pair.

    The value lists the ticked ones as text, such as "-1 ± 2j". None asks for a good start.
    """

    def __init__(self, guard: Guard, label: str) -> None:
        super().__init__(guard, label)
        self.value: Any = None
        self._names: list[str] = []

    def fit(self, spectrum: Spectrum, wanted: int) -> list[str]:
        """Offer these roots, and give the choice. One that does not suit them starts afresh."""
        try:
            counts = spectrum.counts(self.value)
        except InputError:
            counts = _leftmost(spectrum, wanted)
        copies = [
            (mode.times(1), copy < count)
            for mode, most, count in zip(
                spectrum.modes, spectrum.multiplicities, counts, strict=True
            )
            for copy in range(most)
        ]
        self._names = [_name(mode) for mode, _ in copies]
        self.offer([(str(mode), ticked) for mode, ticked in copies])
        self.value = self._read()
        return list(self.value)

    def _read(self) -> list[str]:
        return [name for name, box in zip(self._names, self.boxes, strict=True) if box.value]

    def ticked(self) -> None:
        self.value = self._read()
        self.changed()


def _leftmost(spectrum: Spectrum, wanted: int) -> tuple[int, ...]:
    counts = []
    for most, width in zip(spectrum.multiplicities, spectrum.widths, strict=True):
        counts.append(min(most, wanted // width))
        wanted -= counts[-1] * width
    return tuple(counts)
