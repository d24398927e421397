"""Labs that were built before their kernel was forked, so that a whole class builds each once."""

from __future__ import annotations

from ..worked.derivation import Result
from .parts.boxes import Widget, forget_shared_looks
from .parts.browser_widget import forget_shared_names
from .parts.lab import Lab
from .parts.opening import held_back, open_all
from .parts.page import Page
from .registry import LABS

_READY: dict[str, tuple[Page[Result], list[Widget]]] = {}


def prepare() -> None:
    """Build every lab that opens the same for everyone, and send none of it."""
    for name, entry in LABS.items():
        if issubclass(kind := entry.load(), Lab):
            with held_back() as held:
                _READY[name] = kind(), held
    forget_shared_looks()
    forget_shared_names()


def take(name: str) -> Page[Result]:
    """A new lab of this class: the one that is ready, if it has not been taken."""
    if name not in _READY:
        return LABS[name].load()()
    lab, held = _READY.pop(name)
    open_all(held)
    return lab
