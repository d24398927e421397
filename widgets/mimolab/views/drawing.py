"""A figure that is laid out once, and then repaints only the artists that move."""

from __future__ import annotations

import io
from typing import Any, TypeVar, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, IdentityTransform
from PIL import Image

from .canvas import DPI, borrowed, encoded
from .light_axes import FONT, Key, Ruling
from .palette import INK

CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}

_Artist = TypeVar("_Artist", bound=Artist)


def inches(axes: Axes) -> tuple[float, float]:
    """The width and the height of some axes."""
    return axes.bbox.width / DPI, axes.bbox.height / DPI


def add_line(axes: Axes, points: Any, **look: Any) -> Line2D:
    """Draw a line, or marks, through points x + jy."""
    axes.add_artist(line := Line2D(np.real(points), np.imag(points), **look))
    return line


def add_arrowhead(
    axes: Axes, path: Any, strides: Any, share: float, least: float, colour: str
) -> None:
    """Show the way along a path, at a `share` of its `strides`, if they add up to the `least`."""
    lengths = np.cumsum(abs(strides))
    if len(lengths) and lengths[-1] > least:
        k = np.searchsorted(lengths, lengths[-1] * share)
        triangle = (3, 0, np.degrees(np.angle(strides[k])) - 90)
        add_line(axes, [path[k]], marker=triangle, markersize=10, color=colour)


class NotebookFigure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        image = Image.open(stream).convert("RGB")
        return encoded(image, 9), {"width": round(self.get_figwidth() * 96)}

    def _ipython_display_(self) -> None:
        # After pyplot draws, IPython prefers its own printer to `_repr_png_`, and drops the size.
        from IPython.display import display

        picture, size = self._repr_png_()
        metadata = {"image/png": {**size, "alt": self.get_label()}}
        display({"text/plain": repr(self), "image/png": picture}, raw=True, metadata=metadata)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Bbox:
        """Never less than the whole, since matplotlib cannot measure a `Ruling` or a `Key`."""
        return Bbox.union([super().get_tightbbox(*arguments, **options), self.bbox_inches])


class Drawing:
    """A `figure`, with a `description` of what it shows for those who cannot see it.

    A subclass draws in a method of its own. It calls `clear` before drawing afresh, and passes
    whatever it will change afterwards through `moving`. Text is Unicode, since mathtext is slow.
    """

    def __init__(self, width: float = 5.0, height: float = 3.8) -> None:
        self.figure = NotebookFigure((width, height), dpi=DPI, facecolor="white")
        self.description = ""
        self._moving: list[Artist] = []
        self._layout: object = None  # All that the parts which stand still depend on.
        self._background = object()  # The name under which the canvas may have saved it.

    def add_axes(
        self, left: float, bottom: float, right: float, top: float, *, bare: bool = False
    ) -> Axes:
        """Axes with the given margins in inches. Bare ones have no frame, grid or ticks."""
        width, height = self.figure.get_size_inches()
        across, up = width - left - right, height - bottom - top
        axes = self.figure.add_axes((left / width, bottom / height, across / width, up / height))
        axes.set_title("", y=1)  # With its place fixed, matplotlib does not search for one.
        # The background is the unit square, which it would work out for each artist that it clips.
        axes.patch.get_patch_transform = IdentityTransform  # type: ignore[method-assign]
        if bare:
            axes.set_axis_off()
            axes.set_autoscale_on(False)
        else:
            Ruling(axes)
        return axes

    def clear(self) -> None:
        """Remove all that was drawn, but keep the axes, which are slow to make."""
        drawn: list[Artist] = [*self.figure.texts, *self.figure.legends, *self.figure.artists]
        for axes in self.figure.axes:
            drawn += [*axes.lines, *axes.patches, *axes.texts, *axes.collections, *axes.artists]
        for artist in drawn:
            if not isinstance(artist, Ruling):
                artist.remove()
        self._moving.clear()
        self.invalidate()

    def invalidate(self) -> None:
        """Say that something other than a moving artist has changed, such as a limit."""
        self._background = object()

    def moving(self, artist: _Artist) -> _Artist:
        """Have an artist of some axes repainted in every frame, over all that stands still."""
        artist.set_animated(True)
        self._moving.append(artist)
        return artist

    def add_moving(self, axes: Axes, artist: _Artist) -> _Artist:
        """Add an artist to some axes, as one that moves."""
        axes.add_artist(artist)
        return self.moving(artist)

    def caption(self, text: str, y: float = 0.0) -> None:
        """A heading, `y` inches below the top edge."""
        width, height = self.figure.get_size_inches()
        at = (0.08 / width, 1 - (y + 0.08) / height)
        self.figure.text(*at, text, size=FONT + 0.5, color=INK, weight="bold", va="top")

    def key(self, *lines: Line2D) -> None:
        """A legend along the bottom edge, from the labels of some lines or marks."""
        self.figure.add_artist(Key(lines))

    def handed_over(self) -> Figure:
        """The figure with ordinary axes and an ordinary legend, for a user to keep and restyle."""
        for artist in self._moving:
            artist.set_animated(False)
        for light in self.figure.findobj(lambda artist: isinstance(artist, Ruling | Key)):
            cast("Ruling | Key", light).make_ordinary()
        self.figure.set_label(self.description)
        return self.figure

    def png(self) -> bytes:
        """The present frame."""
        width, height = (int(length + 1e-6) for length in self.figure.bbox.size)
        with borrowed(width, height) as canvas:
            canvas.paint(self.figure, self._background if self._moving else None)
            for artist in self._moving:
                canvas.draw(artist)
            return encoded(canvas.picture(width, height), 1)
