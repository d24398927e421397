"""Widgets that a script of our own draws. The scripts are plain modules, in `browser/`."""

from __future__ import annotations

import re
import uuid
from functools import cache
from importlib.resources import files
from typing import Any, ClassVar

from anywidget import AnyWidget
from traitlets import Unicode

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def _modules(name: str) -> dict[str, str]:
    """A module after all that it imports, by file name."""
    source = files(__package__).joinpath("browser", name).read_text("utf-8")
    needed = (item for other in _IMPORT.findall(source) for item in _modules(other).items())
    return {**dict(needed), name: _IMPORT.sub("", source)}


@cache
def script(name: str) -> str:
    """A module and its imports as one text, since a widget's script cannot fetch another file."""
    return re.sub(r"(?ms)^ */\*\*.*?\*/\n", "", "".join(_modules(name).values()))


class BrowserWidget(AnyWidget):
    """A widget whose view is a `module`. The view asks through channel.js, and `answer` replies."""

    module: ClassVar[str]
    _esm = Unicode().tag(sync=True)
    _own_id = Unicode().tag(sync=True)

    def __init__(self, **traits: object) -> None:
        key = uuid.uuid4().hex
        super().__init__(_esm=script(self.module), _own_id=key, model_id=key, **traits)
        self.on_msg(self._asked)

    def answer(self, gesture: dict[str, Any]) -> object:
        """Act on a gesture. What is returned goes back to the view that sent it."""
        raise NotImplementedError

    def _asked(self, _: object, message: dict[str, Any], __: object) -> None:
        answer = None
        try:
            answer = self.answer(message["gesture"])
        finally:  # The view sends nothing more until it has heard back.
            self.send({"ticket": message["ticket"], "answer": answer})


class _Names(BrowserWidget):
    module = "names.js"
    shared: ClassVar[_Names | None] = None


def forget_shared_names() -> None:
    """Give later labs another such widget."""
    _Names.shared = None


def screen_reader_names() -> BrowserWidget:
    """A hidden widget that names the parts which ipywidgets leaves nameless. All labs share one."""
    if _Names.shared is None or _Names.shared.comm is None:  # `Widget.close_all` ends it.
        _Names.shared = _Names(_dom_classes=("ml-hidden",))
    return _Names.shared
