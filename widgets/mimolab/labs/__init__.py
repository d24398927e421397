"""The labs: widgets for Jupyter and Voila. With no argument, each opens on a good example."""

from __future__ import annotations

from typing import Any

from .gallery import Gallery
from .registry import LABS

__all__ = ["Gallery"]
__all__ += LABS


def __getattr__(name: str) -> Any:
    if name in LABS:
        return LABS[name].load()
    raise AttributeError(f"there is no lab named {name!r}; there are {', '.join(__all__)}")


def __dir__() -> list[str]:
    return __all__
