"""All the labs on one page."""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import ipywidgets as w

from ..classroom.course_examples import read_examples
from ..classroom.saved_work import Work
from ..core.algebra.errors import one_of
from ..worked.derivation import Result
from . import ready
from .parts import visit
from .parts.boxes import Widget, set_class, set_visible, styled, stylesheet
from .parts.guard import Guard, Message
from .parts.lab import Lab
from .parts.notices import Notices, noted
from .parts.page import Page
from .registry import LABS, PARTS
from .start import start_page

_DESIGNERS = (
    "RootLocus",
    "StateFeedback",
    "Compensators",
    "ModelMatching",
    "Decoupling",
    "Disturbances",
    "OptimalRegulator",
    "ModalControl",
)


class Gallery(w.Box):
    """A menu of the labs beside the open one. A plant typed in one lab follows into the others.

    `lab` is the class name of the lab to begin with, unless a link under Voila names another.
    `examples` is a lecturer's file of examples; by default, the one in MIMOLAB_EXAMPLES.
    """

    def __init__(
        self, lab: str = "RowReduction", *, examples: str | os.PathLike[str] | None = None
    ) -> None:
        super().__init__()
        file = examples or os.environ.get("MIMOLAB_EXAMPLES")
        self._examples = read_examples(file, LABS) if file else []
        self._labs: dict[str, Page[Result]] = {}
        self._carried: object = None
        self._message, self._stage = Message(), styled(w.VBox(), "ml-stage")
        self._doubts = Notices()  # About a link, until another plant is typed or opened.
        self._guard = Guard(self._message.show)
        self._menus = []
        brand = styled(w.HTML("<h1>mimolab</h1><p>Multivariable control, by steps</p>"), "ml-brand")
        self._unfold = styled(self._guard.button("☰ Labs", self._toggle_menu), "ml-unfold")
        self._start = styled(self._guard.button("Start here", self.start), "ml-start-here")
        self._start_page: Widget | None = None
        for part, entries in PARTS.items():
            options = [(entry.label, entry.name) for entry in entries]
            buttons = w.ToggleButtons(options=options, value=None, description=part)
            self._guard.watch(buttons, partial(self._chosen, buttons))
            # A tap on the lab that is open changes no value, and is heard only as a message.
            buttons.on_msg(self._fold_menu)
            self._menus.append(buttons)
        self._menu = styled(w.Box([brand, self._start, self._unfold, *self._menus]), "ml-menu")
        self.children = [stylesheet(), self._menu, self._stage]
        styled(self, "mimolab", "ml-gallery")
        self.show(lab)
        self._guard.run(self._follow_link)

    @property
    def lab(self) -> Page[Result]:
        """The lab that is open."""
        return self._labs[self._name]

    @property
    def result(self) -> Result:
        """The result of the lab that is open."""
        return self.lab.result

    def show(self, lab: str) -> None:
        """Open a lab by its class name, building it if this is the first time."""
        one_of(lab, tuple(LABS), "lab")
        with self._guard.quiet():
            self._build(lab)
            self._name = lab
            self._put_on_stage(self.lab, lab)
            if self._carried is not None and isinstance(self.lab, Lab):
                self.lab.offer(self._carried)  # On the stage, where its progress can be seen.

    def start(self) -> None:
        """Show the page for newcomers. `lab` stays the one that was last open."""
        with self._guard.quiet():
            self._start_page = self._start_page or start_page(self._guard, self.show)
            self._put_on_stage(self._start_page, None)

    def _put_on_stage(self, page: Widget, lab: str | None) -> None:
        for menu in self._menus:
            menu.value = lab if lab in dict(menu.options).values() else None
        set_class(self._start, "ml-primary", lab is None)
        self._fold_menu()
        self._stage.children = [self._message, self._doubts, page]

    def _fold_menu(self, *_: object) -> None:
        set_class(self._menu, "ml-open", False)

    def _toggle_menu(self) -> None:
        set_class(self._menu, "ml-open", "ml-open" not in self._menu._dom_classes)

    def restore(self, work: Work) -> None:
        """Open saved work in the lab that it belongs to."""
        one_of(work.lab, tuple(LABS), "The lab")
        lab = self._build(work.lab)
        lab.restore(work)
        self.show(work.lab)
        if isinstance(lab, Lab) and "source" in work.settings and not lab.error:
            self._carry(lab.editor.value)

    def _build(self, name: str) -> Page[Result]:
        if name not in self._labs:
            lab = self._labs[name] = ready.take(name)
            lab.on_open = self.restore
            set_visible(lab.share.buttons["Link"], visit.under_voila())
            if offer_designs := getattr(lab, "offer_designs", None):
                offer_designs({LABS[x].label: partial(self._designer, x) for x in _DESIGNERS})
            if isinstance(lab, Lab):
                lab.on_typed = self._carry
                if own := [example for example, labs in self._examples if name in labs or not labs]:
                    lab.add_examples(own)
        return self._labs[name]

    def _designer(self, name: str) -> Page[Result]:
        """A design lab as it would be if it were opened now."""
        lab = self._build(name)
        if self._carried is not None and isinstance(lab, Lab):
            lab.offer(self._carried)
        return lab

    def _follow_link(self) -> None:
        doubts: list[str] = []
        with noted(doubts):
            work = Work.from_query(visit.query())
        if work:
            self.restore(work)
            self._doubts.show(doubts)

    def _chosen(self, buttons: Any) -> None:
        self.show(buttons.value or self._name)

    def _carry(self, source: object) -> None:
        self._carried = source
        self._doubts.show([])

    def __repr__(self) -> str:
        return f"The gallery, open at: {self.lab!r}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **self.lab.summary()}
