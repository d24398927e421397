"""All the labs on one page."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as w

from ..core.algebra.derivation import Result
from ..core.algebra.requirements import one_of
from .parts.boxes import styled, stylesheet
from .parts.guard import Guard, Message
from .registry import LABS, PARTS

if TYPE_CHECKING:
    from .parts.lab import Lab


class Gallery(w.Box):
    """A menu of the labs beside the open one. A plant typed in one lab follows into the others.

    `lab` is the class name of the lab to begin with.
    """

    def __init__(self, lab: str = "RowReduction") -> None:
        super().__init__()
        self._labs: dict[str, Lab] = {}
        self._carried: object = None
        self._message, self._stage = Message(), styled(w.VBox(), "ml-stage")
        self._guard = Guard(self._message.show)
        self._menus = []
        menu = [
            styled(w.HTML("<h1>mimolab</h1><p>Multivariable control, by steps</p>"), "ml-brand")
        ]
        for part, entries in PARTS.items():
            options = [(entry.label, entry.name) for entry in entries]
            buttons = w.ToggleButtons(options=options, value=None, description=part)
            self._guard.watch(buttons, partial(self._chosen, buttons))
            self._menus.append(buttons)
        self.children = [stylesheet(), styled(w.Box(menu + self._menus), "ml-menu"), self._stage]
        styled(self, "mimolab", "ml-gallery")
        self.show(lab)

    @property
    def lab(self) -> Lab:
        """The lab that is open."""
        return self._labs[self._name]

    @property
    def result(self) -> Result:
        """The result of the lab that is open."""
        result: Result = self.lab.result
        return result

    def show(self, lab: str) -> None:
        """Open a lab by its class name, building it if this is the first time."""
        one_of(lab, tuple(LABS), "lab")
        with self._guard.quiet():
            if lab not in self._labs:
                self._labs[lab] = LABS[lab].load()()
                self._labs[lab].on_typed = self._carry
            self._name = lab
            if self._carried is not None:
                self.lab.offer(self._carried)
            for menu in self._menus:
                menu.value = lab if lab in dict(menu.options).values() else None
            self._stage.children = [self._message, self.lab]

    def _chosen(self, buttons: Any) -> None:
        self.show(buttons.value or self._name)

    def _carry(self, source: object) -> None:
        self._carried = source

    def __repr__(self) -> str:
        return f"The gallery, open at: {self.lab!r}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **self.lab.summary()}
