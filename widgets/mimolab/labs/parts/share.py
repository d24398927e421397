"""The bar for keeping and sharing a lab's work."""

from __future__ import annotations

import base64
import html
import io
import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as w

from ...classroom.document import to_latex, to_markdown
from ...classroom.handouts import notebook
from ...classroom.saved_work import Work
from ...core.algebra.errors import InputError
from ...views import markup
from .boxes import card, prose, row, styled
from .guard import Message

if TYPE_CHECKING:
    from .page import Page


def download(name: str, content: str, kind: str = "text/plain") -> str:
    """A link that holds a file, so that no server has to."""
    data = base64.b64encode(content.encode()).decode()
    address = f"data:{kind};charset=utf-8;base64,{data}"
    return f'<a download="{html.escape(name)}" href="{address}">⬇ {markup.text(name)}</a>'


class Share(w.VBox):
    """A button makes a file from the present state, and offers it until the next action."""

    def __init__(self, lab: Page[Any]) -> None:
        super().__init__()
        self._lab, self._fresh = lab, False
        self.offers, self.message = styled(prose(), "ml-offers"), Message()
        makers = {
            "Save": self._work,
            "LaTeX": lambda: self._file("tex", to_latex(lab.document())),
            "Markdown": lambda: self._file("md", to_markdown(lab.document())),
            "Notebook": lambda: self._file("ipynb", notebook(lab.python, lab.caption)),
            "Figures": self._figures,
            "Link": self._link,
        }
        self.buttons = lab.guard.buttons({x: partial(self._offer, makers[x]) for x in makers})
        styled(self.buttons["Link"], "ml-hidden")
        self.upload = w.FileUpload(description="Open saved work", accept=".json", icon="")
        lab.guard.watch(self.upload, self._uploaded)
        save, *others = self.buttons.values()
        bar = row(save, self.upload, *others, self.offers)
        self.children = [card(styled(bar, "ml-bar"), self.message, heading="Keep and share")]

    def expire(self) -> None:
        """Withdraw an offer that an action other than making it has outdated."""
        if not self._fresh:
            self.offers.value = ""
            self.message.show(None)
        self._fresh = False

    def _name(self, ending: str) -> str:
        return re.sub(r"\W+", "-", self._lab.title.lower()) + ending

    def _file(self, suffix: str, content: str) -> str:
        return download(self._name(f".{suffix}"), content)

    def _work(self) -> str:
        return download(self._name(".json"), self._lab.work.to_json(), "application/json")

    def _figures(self) -> str:
        links = []
        for number, plot in enumerate(self._lab.plots, 1):
            stream = io.StringIO()
            plot.drawing.figure.savefig(stream, format="svg")
            links.append(download(self._name(f"-{number}.svg"), stream.getvalue(), "image/svg+xml"))
        return " ".join(links) or "No figure is on show."

    def _link(self) -> str:
        address = html.escape("?" + self._lab.work.to_query())
        return f'<a href="{address}" target="_blank">This lab, as it is now</a> (copy its address)'

    def _offer(self, make: Callable[[], str]) -> None:
        self.offers.value, self._fresh = make(), True
        self.message.show(None)

    def _uploaded(self) -> None:
        files, self.upload.value = self.upload.value, ()
        for file in files:
            try:
                self._lab.on_open(Work.from_json(bytes(file.content)))
            except InputError as error:
                self.message.show(error)
                self.offers.value, self._fresh = "", True
