"""The hook through which values show themselves in a notebook. `mimolab.views` fills it."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """A value with a rich display in Jupyter."""

    __slots__ = ()
    render: ClassVar[Callable[[object], dict[str, str]] | None] = None

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return Displayable.render(self) if Displayable.render else {}
