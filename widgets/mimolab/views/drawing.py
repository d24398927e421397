"""A figure that is laid out once, and then repaints only the artists that move."""

from __future__ import annotations

import io
from functools import cache
from itertools import product
from typing import Any, TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator
from PIL import Image

from .palette import GREY, INK, RULE, SERIES, tint

DPI = 144
FONT = 10.5

_Artist = TypeVar("_Artist", bound=Artist)


class NotebookFigure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return _encoded(Image.open(stream), 9), {"width": round(self.get_figwidth() * 96)}


@cache
def _palette() -> Image.Image:
    """Every tint that antialiasing makes of the project's colours, and a coarse cube for others."""
    tints = [tint(colour, k / 20) for colour in (*SERIES, INK) for k in range(2, 21)]
    colours = [bytes.fromhex(colour[1:]) for colour in tints]
    colours += [bytes([level] * 3) for level in (255, *range(242, 0, -7))]
    colours += map(bytes, product((30, 100, 170, 225), repeat=3))
    image = Image.new("P", (1, 1))
    image.putpalette(b"".join(colours))
    return image


def _encoded(image: Image.Image, effort: int) -> bytes:
    """A PNG with a fixed palette, which encodes three times as fast as true colour."""
    stream = io.BytesIO()
    indexed = image.convert("RGB").quantize(palette=_palette(), dither=Image.Dither.NONE)
    indexed.save(stream, "PNG", compress_level=effort)
    return stream.getvalue()


class _Short(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x + 0.0:.6g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−")


def style_axes(axes: Axes, ticks: int = 5) -> None:
    """The house style: a light grid and frame, and few ticks, since each is slow to draw."""
    for spine in axes.spines.values():
        spine.set_color(RULE)
    axes.tick_params(left=False, bottom=False, labelsize=FONT - 1, labelcolor=GREY, pad=1)
    axes.grid(color=tint(INK, 0.1), linewidth=0.7)
    axes.set_axisbelow(True)
    axes.set_autoscale_on(False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_Short())
    # With their places fixed, matplotlib does not measure every tick label to find them.
    axes.xaxis.set_label_coords(0.5, -0.1)
    axes.yaxis.set_label_coords(-0.1, 0.5)
    axes.set_title("", y=1)


class Drawing:
    """A `figure`, with a `description` of what it shows for those who cannot see it.

    A subclass draws in a method of its own. It calls `clear` before drawing afresh, and passes
    whatever it will change afterwards through `moving`. Text is Unicode, since mathtext is slow.
    """

    def __init__(self, width: float = 5.0, height: float = 3.8) -> None:
        self.figure = NotebookFigure((width, height), dpi=DPI, facecolor="white")
        self.description = ""
        self._canvas = FigureCanvasAgg(self.figure)
        self._moving: list[Artist] = []
        self._background: Any = None

    def add_axes(
        self, left: float, bottom: float, right: float, top: float, *, bare: bool = False
    ) -> Axes:
        """Axes with the given margins in inches. Bare ones have no frame, grid or ticks."""
        width, height = self.figure.get_size_inches()
        box = (left, bottom, width - left - right, height - bottom - top)
        axes = self.figure.add_axes(
            (box[0] / width, box[1] / height, box[2] / width, box[3] / height)
        )
        if bare:
            axes.set_axis_off()
            axes.set_autoscale_on(False)
        else:
            style_axes(axes)
        return axes

    def clear(self) -> None:
        """Remove all that was drawn, but keep the axes, which are slow to make."""
        drawn: list[Artist] = [*self.figure.texts, *self.figure.legends]
        for axes in self.figure.axes:
            drawn += [*axes.lines, *axes.patches, *axes.texts, *axes.collections, *axes.artists]
        for artist in drawn:
            artist.remove()
        self._moving.clear()
        self.invalidate()

    def invalidate(self) -> None:
        """Say that something other than a moving artist has changed, such as a limit."""
        self._background = None

    def moving(self, artist: _Artist) -> _Artist:
        """Have an artist of some axes repainted in every frame, over all that stands still."""
        artist.set_animated(True)
        self._moving.append(artist)
        return artist

    def caption(self, text: str, y: float = 0.0) -> None:
        """A heading, `y` inches below the top edge."""
        width, height = self.figure.get_size_inches()
        at = (0.08 / width, 1 - (y + 0.08) / height)
        self.figure.text(*at, text, size=FONT + 0.5, color=INK, weight="bold", va="top")

    def key(self, *artists: Artist) -> None:
        """A legend along the bottom edge, from the artists' labels."""
        self.figure.legend(
            handles=artists,
            loc="lower center",
            ncols=min(len(artists), 4),
            frameon=False,
            fontsize=FONT - 1,
            labelcolor=INK,
            handletextpad=0.3,
            columnspacing=1.1,
            borderaxespad=0,
        )

    def png(self) -> bytes:
        """The present frame."""
        if self._background is None:
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
        else:
            self._canvas.restore_region(self._background)
        for artist in self._moving:
            self.figure.draw_artist(artist)
        size = self._canvas.get_width_height()
        return _encoded(Image.frombytes("RGB", size, self._canvas.buffer_rgba(), "raw", "RGBX"), 1)
