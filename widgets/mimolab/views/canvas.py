"""The one pixel buffer on which every figure is painted, and its encoding as a PNG."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import product
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from PIL import Image

from .palette import INK, SERIES, tint

DPI = 144

_MARGIN = 4  # Pixels by which a glyph may stick out of its measured box.
_BACKGROUNDS = 8  # Enough for the figures of two labs.
_PAPER = Figure(dpi=DPI)


@lru_cache(2048)
def _measure(text: str, font: FontProperties) -> Any:
    """The width, height and descent of a line of text, in pixels. The font must not change."""
    return RendererAgg(1, 1, DPI).get_text_width_height_descent(text, font, False)


class _Stamp(NamedTuple):
    """The `pixels` of a line of text, and how many rows of them lie `below` its baseline."""

    pixels: Any
    below: int


@lru_cache(512)
def _stamp(text: str, font: FontProperties, colour: Any) -> _Stamp:
    width, height, descent = map(math.ceil, _measure(text, font))
    sheet = RendererAgg(width + 2 * _MARGIN, height + 2 * _MARGIN, DPI)
    pen = sheet.new_gc()
    pen.set_foreground(colour)
    sheet.draw_text(pen, _MARGIN, _MARGIN + height - descent, text, font, 0)
    return _Stamp(np.array(sheet.buffer_rgba())[::-1].copy(), descent + _MARGIN)


def _is_plain(text: Text) -> bool:
    """Whether a label is level and opaque, with no box, no clipping and no formula."""
    is_clipped = text.get_clip_on() and text.get_clip_box() is not None
    is_styled = text.get_rotation() or text.get_bbox_patch() or text.get_alpha() is not None
    return not (is_clipped or is_styled or "$" in text.get_text())


def _still_parts(whole: Figure | Axes) -> list[Artist]:
    """What does not move, from the bottom up. A white background is on the canvas already."""
    is_bare = isinstance(whole, Axes) and not whole.axison
    hidden: list[Artist] = [whole.patch]
    if isinstance(whole, Axes) and is_bare:
        hidden += [whole.xaxis, whole.yaxis, *whole.spines.values()]
    parts = (part for part in whole.get_children() if not (part in hidden or part.get_animated()))
    is_tinted = not is_bare and whole.get_facecolor() != (1, 1, 1, 1)
    return [whole.patch] * is_tinted + sorted(parts, key=Artist.get_zorder)


class Canvas(RendererAgg):
    """A renderer that sets each label once, and stamps it from then on."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height, DPI)
        self._saved: dict[object, Any] = {}

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _measure(s, prop.copy())

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath or angle or gc.get_rgb()[3] != 1 or max(abs(x), abs(y)) > 1e6:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        else:
            self._stamp(gc, x, y, _stamp(s, prop.copy(), gc.get_rgb()))

    def _stamp(self, pen: Any, x: float, y: float, stamp: _Stamp) -> None:
        self.draw_image(pen, round(x) - _MARGIN, round(self.height - y) - stamp.below, stamp.pixels)

    def _write(self, text: Text) -> None:
        x, y = text.get_transform().transform(text.get_unitless_position())
        look = text.get_color(), text.get_horizontalalignment(), text.get_verticalalignment()
        spacing = text._linespacing  # type: ignore[attr-defined]
        lines = _set_lines(text.get_text(), text.get_fontproperties().copy(), *look, spacing)
        if abs(x) + abs(y) < 1e6:
            for across, up, stamp in lines:
                self._stamp(self.new_gc(), x + across, self.height - (y + up), stamp)

    def draw(self, artist: Artist) -> None:
        """Draw an artist as it would draw itself, less the work that changes no pixel."""
        if not artist.get_visible():
            return
        if isinstance(artist, Figure | Axes):
            for child in _still_parts(artist):
                self.draw(child)
        elif type(artist) is Text and not artist.get_text():
            return
        elif type(artist) is Text and _is_plain(artist):
            self._write(artist)
        else:
            artist.draw(self)

    def paint(self, figure: Figure, name: object | None) -> None:
        """Paint what stands still in a figure. With a name, the latest few are kept for reuse."""
        saved = self._saved.pop(name, None)
        if saved is None:
            width, height = map(math.ceil, figure.bbox.size)
            np.asarray(self.buffer_rgba())[-height:, :width] = 255
            self.draw(figure)
        else:
            self.restore_region(saved)
        if name is not None:
            self._saved[name] = self.copy_from_bbox(figure.bbox) if saved is None else saved
            if len(self._saved) > _BACKGROUNDS:
                del self._saved[next(iter(self._saved))]

    def picture(self, width: int, height: int) -> Image.Image:
        """The lower left corner, which is where a smaller figure is painted."""
        rows = np.asarray(self.buffer_rgba())[-height:]
        return Image.frombytes("RGB", (width, height), rows.data, "raw", "RGBX", rows.strides[0])


class _Proof(Canvas):
    """Notes where each line of a label would go, in place of drawing it."""

    def __init__(self) -> None:
        super().__init__(1, 1)
        self.lines: list[tuple[float, float, _Stamp]] = []

    def flipy(self) -> bool:
        return False

    def _stamp(self, pen: Any, x: float, y: float, stamp: _Stamp) -> None:
        self.lines.append((x, y, stamp))


@lru_cache(512)
def _set_lines(
    text: str, font: FontProperties, colour: Any, ha: str, va: str, spacing: Any
) -> list[tuple[float, float, _Stamp]]:
    """The lines of a plain label as matplotlib lays them out, in pixels from its anchor."""
    label, proof = (
        Text(0, 0, text, color=colour, font=font, ha=ha, va=va, linespacing=spacing),
        _Proof(),
    )
    label.set_figure(_PAPER)
    label.draw(proof)
    return proof.lines


_canvas, _lock = Canvas(1, 1), Lock()


@contextmanager
def borrowed(width: int, height: int) -> Iterator[Canvas]:
    """The canvas, at least this large. Sharing it saves about 1.5 MB a figure."""
    with _lock:
        if width > _canvas.width or height > _canvas.height:
            # It grows in place, since artists keep a reference to the last renderer they met.
            Canvas.__init__(_canvas, max(width, _canvas.width), max(height, _canvas.height))
        yield _canvas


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


def encoded(image: Image.Image, effort: int) -> bytes:
    """An RGB image as a PNG with a fixed palette, which is three times as quick as true colour."""
    stream = io.BytesIO()
    indexed = image.quantize(palette=_palette(), dither=Image.Dither.NONE)
    indexed.save(stream, "PNG", compress_level=effort)
    return stream.getvalue()
