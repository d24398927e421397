"""Layout: rows, columns and cards. All that concerns looks is in style.css."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

import ipywidgets as w
from traitlets import Unicode

from ...views import markup
from ...views.mathml import typeset

Widget: TypeAlias = Any


@cache
def _css() -> str:
    return files(__package__).joinpath("style.css").read_text("utf-8")


_shared: dict[type, Widget] = {}


def looks(kind: Any, *classes: str) -> dict[str, Any]:
    """The arguments that give a new widget CSS classes, and the layout and style that all share.

    Each of the three would otherwise cost a message, and together they outnumber all the others
    when a lab opens. So never set the `layout` or `style` of such a widget: give it a class.
    """
    parts = {name: getattr(kind, name).klass for name in ("layout", "style") if hasattr(kind, name)}
    for part in parts.values():
        if part not in _shared or _shared[part].comm is None:  # `Widget.close_all` ends them.
            _shared[part] = part()
    return {"_dom_classes": classes, **{name: _shared[part] for name, part in parts.items()}}


def forget_shared_looks() -> None:
    """Give later widgets a layout and a style of their own to share."""
    _shared.clear()


def make(kind: Any, *classes: str, **traits: object) -> Widget:
    """A widget with the shared `looks`."""
    return kind(**looks(kind, *classes) | traits)


def styled(widget: Widget, *classes: str) -> Widget:
    """Give a widget CSS classes."""
    widget._dom_classes = (*widget._dom_classes, *classes)
    return widget


def set_class(widget: Widget, name: str, on: object) -> None:
    """Add or remove one CSS class."""
    (widget.add_class if on else widget.remove_class)(name)


def set_visible(widget: Widget, visible: object) -> None:
    """Show or hide a widget."""
    set_class(widget, "ml-hidden", not visible)


def set_outcome(panel: Widget, html: str, good: bool | None) -> None:
    """Fill a panel, and colour it as good news, bad news or neither."""
    panel.value = html
    set_class(panel, "ml-done", good is True)
    set_class(panel, "ml-refused", good is False)


def discard(control: Widget) -> None:
    """Free a control that has left the page, with the layout and style that are its own."""
    for part in (control.layout, control.style, control):
        part.close()


def visible_parts(widget: Widget) -> Iterator[Widget]:
    """A widget and all within it, except what is hidden."""
    if "ml-hidden" not in widget._dom_classes:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible_parts(child)


def stylesheet() -> Widget:
    """A widget that brings the style sheet into the page."""
    return make(w.HTML, "ml-hidden", value=f"<style>{_css()}</style>")


def row(*children: Widget) -> Widget:
    """Controls in a line that wraps."""
    return make(w.Box, "ml-row", children=children)


def stack(*children: Widget) -> Widget:
    """Widgets above each other."""
    return make(w.VBox, "ml-stack", children=children)


def columns(*children: Widget) -> Widget:
    """Panels side by side, or above each other when the page is narrow."""
    return make(w.Box, "ml-columns", children=children)


def card(*children: Widget, heading: str = "") -> Widget:
    """A framed panel."""
    top = [make(w.HTML, value=f"<h3>{markup.text(heading)}</h3>")] if heading else []
    return make(w.VBox, "ml-stack", "ml-card", children=[*top, *children])


def prose(html: str = "") -> Widget:
    """HTML without formulas, which is quick to update. Escape with `markup.text`."""
    return make(w.HTML, "ml-text", value=html)


def small_print(html: str = "") -> Widget:
    """The same, for a remark beside the main matter."""
    return make(w.HTML, "ml-text", "ml-note", value=html)


class Maths(w.HTML):
    """HTML whose formulas are LaTeX here, and MathML by the time that they reach the browser."""

    value = Unicode().tag(sync=True, to_json=lambda html, _: typeset(html))


def maths(html: str = "") -> Widget:
    """HTML with formulas, as `mimolab.views.markup` makes it."""
    return make(Maths, "ml-text", value=html)
