"""Layout: rows, columns and cards. All that concerns looks is in style.css."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

import ipywidgets as w

from ...views import markup

Widget: TypeAlias = Any


@cache
def _css() -> str:
    return files(__package__).joinpath("style.css").read_text("utf-8")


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


def discard(control: Widget) -> None:
    """Free a control that has left the page, in the kernel and in the browser."""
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
    return styled(w.HTML(f"<style>{_css()}</style>"), "ml-hidden")


def row(*children: Widget) -> Widget:
    """Controls in a line that wraps."""
    return styled(w.Box(children), "ml-row")


def stack(*children: Widget) -> Widget:
    """Widgets above each other."""
    return styled(w.VBox(children), "ml-stack")


def columns(*children: Widget) -> Widget:
    """Panels side by side, or above each other when the page is narrow."""
    return styled(w.Box(children), "ml-columns")


def card(*children: Widget, heading: str = "") -> Widget:
    """A framed panel."""
    top = [w.HTML(f"<h3>{markup.text(heading)}</h3>")] if heading else []
    return styled(stack(*top, *children), "ml-card")


def prose(html: str = "") -> Widget:
    """HTML without formulas, which is quick to update. Escape with `markup.text`."""
    return styled(w.HTML(html), "ml-text")


def maths(html: str = "") -> Widget:
    """HTML with formulas, as `mimolab.views.markup` makes it."""
    return styled(w.HTMLMath(html), "ml-text")
