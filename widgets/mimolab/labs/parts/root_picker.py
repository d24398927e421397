"""Choosing among the roots of a polynomial, by tick boxes or by clicking them in a plane."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from ...core.algebra.errors import InputError
from ...core.algebra.roots import Roots, checked_copies, picked, single_modes, with_copies
from .controls import Ticks
from .gestures import ClickTarget
from .guard import Guard
from .report import literal

_SAVED_DIGITS = 10


def name_of(mode: Roots, digits: int) -> str:
    """Text that names a real root or a pair, however numbers are shown."""
    root = mode.values[-1]
    return f"{root.real:.{digits}g}" + (f" ± {root.imag:.{digits}g}j" if root.imag else "")


def _short_name(mode: Roots, roots: Roots) -> str:
    """Enough digits to name this root and no other."""
    names = (name_of(mode, digits) for digits in range(6, _SAVED_DIGITS))
    return next((x for x in names if picked(roots, x) == mode), name_of(mode, _SAVED_DIGITS))


def names_of(chosen: Roots, roots: Roots) -> list[str]:
    """Short text for each copy of a real root or a pair, which tells it from the other roots."""
    return [_short_name(mode, roots) for mode in single_modes(chosen)]


def toggled(roots: Roots, chosen: Roots, mode: Roots, by_copy: bool = True) -> Roots:
    """The choice after a click on a mode: one more of its copies, and after the last one none.

    >>> roots = Roots("(s + 1)^2 (s + 2)")
    >>> toggled(roots, Roots([-1, -2]), roots.modes[1]), toggled(roots, roots, roots.modes[1])
    (Roots(-2, -1 (twice)), Roots(-2))
    """
    counts, k = list(roots.copies(chosen)), roots.modes.index(mode)
    most = len(single_modes(mode))
    counts[k] = 0 if counts[k] >= most else counts[k] + 1 if by_copy else most
    return with_copies(roots, counts)


def root_targets(
    axes: Axes, noun: str, roots: Roots, chosen: Roots, action: Callable[[Roots], object]
) -> list[ClickTarget]:
    """A target on each root, which passes its mode to the action. Conjugates act alike."""
    targets: dict[str, ClickTarget] = {}
    taken = {*chosen}
    for mode in roots.modes:
        for z in {*mode}:
            name = f"{noun} {name_of(mode, 4).replace('±', '-' if z.imag < 0 else '+')}"
            name = name.replace("-", "−")
            name += f" (number {len(targets) + 1})" * (name in targets)
            click = partial(action, mode)
            targets[name] = ClickTarget(name, axes, z, click, pressed=z in taken, twin=z.imag < 0)
    return [*targets.values()]


class RootPicker(Ticks):
    """A tick box for each copy of a real root or of a complex pair.

    The value lists the ticked ones as text, such as "-1 ± 2j". None asks for a good start.
    """

    def __init__(self, guard: Guard, label: str) -> None:
        super().__init__(guard, label)
        self._roots = Roots()
        self._copies: list[Roots] = []

    def fit(self, roots: Roots, wanted: int) -> list[str]:
        """Offer these roots, and give the choice. One that does not suit them starts afresh."""
        try:
            counts = checked_copies(roots, self.value)
        except InputError:
            counts = _leftmost(roots, wanted)
        ticks = [
            copy < count
            for mode, count in zip(roots.modes, counts, strict=True)
            for copy in range(len(single_modes(mode)))
        ]
        self._roots, self._copies = roots, single_modes(roots)
        self.offer([(str(mode), tick) for mode, tick in zip(self._copies, ticks, strict=True)])
        self.value = self._read()
        return list(self.value)

    @property
    def short_names(self) -> list[str]:
        """The choice with few digits, for a script."""
        return [_short_name(mode, self._roots) for mode in self._ticked_modes()]

    @property
    def code(self) -> str:
        """The same as Python."""
        return literal(self.short_names)

    def _ticked_modes(self) -> list[Roots]:
        return [mode for mode, box in zip(self._copies, self.boxes, strict=True) if box.value]

    def _read(self) -> list[str]:
        return [name_of(mode, _SAVED_DIGITS) for mode in self._ticked_modes()]

    def toggle(self, roots: Roots, chosen: Roots, mode: Roots) -> None:
        """Take up a click on a mode, when some roots were chosen."""
        self.enter([name_of(m, _SAVED_DIGITS) for m in single_modes(toggled(roots, chosen, mode))])

    def ticked(self) -> None:
        self.enter(self._read())


def _leftmost(roots: Roots, wanted: int) -> tuple[int, ...]:
    counts = []
    for mode in roots.modes:
        width = len(mode.times(1))
        counts.append(min(len(mode), wanted) // width)
        wanted -= counts[-1] * width
    return tuple(counts)
