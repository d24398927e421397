"""The catalogue of examples that the labs, the lessons and the tests share.

Each one is an attribute, which gives a `Matrix` or a `StateSpace`:

>>> import mimolab as ml
>>> ml.examples.hidden_zero
Matrix("2/(s + 1), 3/(s + 2); 1/(s + 1), 1/(s + 1)")
>>> ml.examples.catalogue()["hidden_zero"].title
'A zero that no entry has'
"""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module
from types import MappingProxyType
from typing import Any

from .example import Example

__all__ = ["Example", "catalogue"]


@cache
def catalogue() -> MappingProxyType[str, Example]:
    """Every example by name. The name is that of its constant, in small letters."""
    modules = (import_module(f".{m.name}", __name__) for m in pkgutil.iter_modules(__path__))
    found = {
        name.lower(): value
        for module in modules
        for name, value in vars(module).items()
        if isinstance(value, Example) and not name.startswith("_")
    }
    return MappingProxyType(dict(sorted(found.items())))


def __getattr__(name: str) -> Any:
    # The import system asks for a submodule by name before it loads it.
    is_module = name in {m.name for m in pkgutil.iter_modules(__path__)}
    if name.startswith("_") or is_module or name not in catalogue():
        raise AttributeError(f"there is no example named {name!r}; see ml.examples.catalogue()")
    return catalogue()[name].value


def __dir__() -> list[str]:
    return [*__all__, *catalogue()]
