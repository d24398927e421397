"""Small block diagrams of closed loops, as inline SVG in the colour of the text around it.

Each function gives HTML for `labs.parts.boxes.prose`, with a sentence for those who cannot see it.
A label is a formula such as "G_v" or "kH(s)", or a word such as "plant". With `error`, a block
I + Δ for wrong actuators stands before the plant.
"""

from __future__ import annotations

import re
from html import escape

from .palette import BLUE, GREY, RED

_SUM = "+"
_ERROR = "I + Δ"
_LINE = 20  # The height of the forward path, in pixels from the top.
_DROP = 36  # From one path to the next.
_HALF = 13  # Half a block's height.
_RADIUS = 6
_WIRE = 30


def _is_word(label: str) -> bool:
    return bool(re.fullmatch("[a-z ]{4,}", label))


def _width(label: str) -> float:
    return 2 * _RADIUS if label == _SUM else max(32, 7 * len(label.replace("_", "")) + 16)


def _lettered(label: str) -> str:
    """Letters in italics, and what follows an underscore lowered."""

    def style(found: re.Match[str]) -> str:
        if found[1]:
            return f'<tspan baseline-shift="-3" font-size="11">{found[1]}</tspan>'
        return f'<tspan font-style="italic">{found[0]}</tspan>' if found[2] else escape(found[0])

    return re.sub(r"_(\w+)|([A-Za-z]\u0302?)|.", style, label)


class _Diagram:
    """A forward path, given as signals and blocks in turn. `x` has the middle of each of them."""

    def __init__(self, *path: str, plant: str, roomy: bool = False) -> None:
        self._parts: list[str] = []
        self._bottom = _LINE + _HALF
        self.x: list[float] = []
        left = 2.0
        for k, label in enumerate(path):
            last = k == len(path) - 1
            width = _width(label) if k % 2 else _WIRE + 12 * last - 10 * (not label)
            width += 16 * (roomy and label in ("u", "y"))
            self.x.append(left + width / 2)
            if k % 2 == 0:
                self.wire((left, _LINE), (left + width, _LINE))
                self.write(left + width / 2 + (9 if last else -3), _LINE - 11, label)
            elif label == _SUM:
                self.sum(self.x[k], _LINE)
            else:
                self.block(self.x[k], _LINE, label, {plant: GREY, _ERROR: RED}.get(label, BLUE))
            left += width
        self._right = left + 2

    def write(self, x: float, y: float, label: str) -> None:
        font = "12px sans-serif" if _is_word(label) else "15px serif"
        self._parts.append(
            f'<text x="{x:g}" y="{y + 4.5:g}" style="font: {font}" fill="currentColor" '
            f'stroke="none">{escape(label) if _is_word(label) else _lettered(label)}</text>'
        )

    def sum(self, x: float, y: float) -> None:
        self._parts.append(f'<circle cx="{x:g}" cy="{y:g}" r="{_RADIUS}"/>')
        self._bottom = max(self._bottom, int(y) + _RADIUS)

    def block(self, x: float, y: float, label: str, colour: str = BLUE) -> None:
        self._parts.append(
            f'<rect x="{x - _width(label) / 2:g}" y="{y - _HALF:g}" width="{_width(label):g}" '
            f'height="{2 * _HALF}" rx="4" stroke="{colour}" fill="{colour}" fill-opacity="0.13"/>'
        )
        self.write(x, y, label)
        self._bottom = max(self._bottom, int(y) + _HALF)

    def wire(self, *points: tuple[float, float]) -> None:
        """A line through the points, with an arrowhead at the last."""
        (x0, y0), (x, y) = points[-2:]
        dx, dy = (x > x0) - (x < x0), (y > y0) - (y < y0)
        line = " ".join(f"{a:g},{b:g}" for a, b in [*points[:-1], (x - 4 * dx, y - 4 * dy)])
        head = f"M{x:g},{y:g}l{-6 * dx + 3 * dy},{-6 * dy + 3 * dx}l{-6 * dy},{-6 * dx}z"
        self._parts.append(f'<polyline points="{line}"/>')
        self._parts.append(f'<path d="{head}" fill="currentColor" stroke="none"/>')
        self._bottom = max(self._bottom, *(int(b) for _, b in points))

    def tap(self, x: float) -> tuple[float, float]:
        """Mark a branching point on the forward path."""
        self._parts.append(f'<circle cx="{x:g}" cy="{_LINE}" r="1.8" fill="currentColor"/>')
        return x, _LINE

    def back(
        self, start: tuple[float, float], end: float, y: float, label: str = "", sign: str = ""
    ) -> None:
        """A return path along the height `y`, through a block if it has a label, into a sum."""
        route = [start, (start[0], y)]
        if label:
            middle = (start[0] + end) / 2
            self.wire(*route, (middle + _width(label) / 2, y))
            self.block(middle, y, label)
            route = [(middle - _width(label) / 2, y)]
        self.wire(*route, (end, y), (end, _LINE + _RADIUS))
        self.write(end - 9, _LINE + 13, sign)

    def html(self, description: str, error: bool = False) -> str:
        description += " The actuators multiply the input by I + Δ." * error
        width, height = self._right, self._bottom + 3
        return (
            f'<svg class="ml-loop" role="img" aria-label="Block diagram. {escape(description)}" '
            f'viewBox="0 0 {width:g} {height}" width="{width:g}" fill="none" stroke="currentColor" '
            'stroke-width="1.2" text-anchor="middle" '
            f'style="display: block; max-width: 100%; margin: auto">{"".join(self._parts)}</svg>'
        )


def _driven(plant: str, error: bool) -> list[str]:
    return ["u", *[_ERROR, ""] * error, plant, "y"]


def unity_feedback(K: str = "K", plant: str = "G", *, error: bool = False) -> str:
    """The loop u = K(r - y)."""
    loop = _Diagram("r", _SUM, "e", K, *_driven(plant, error), plant=plant)
    loop.back(loop.tap(loop.x[-1]), loop.x[1], _LINE + _DROP - 8, sign="−")
    return loop.html(f"The error e = r − y drives {K}, whose output u drives {plant}.", error)


def output_feedback(
    H: str = "H", plant: str = "G", *, negative: bool = True, error: bool = False
) -> str:
    """The loop u = v - Hy, or u = v + Hy if it is not `negative`."""
    sign = "−" if negative else "+"
    loop = _Diagram("v", _SUM, *_driven(plant, error), plant=plant)
    loop.back(loop.tap(loop.x[-1]), loop.x[1], _LINE + _DROP, H, sign)
    return loop.html(f"The output y of {plant} returns as u = v {sign} {H} y.", error)


def precompensator(K: str = "K", plant: str = "G", *, error: bool = False) -> str:
    """The series u = Kv, with no feedback."""
    loop = _Diagram("v", K, *_driven(plant, error), plant=plant)
    return loop.html(f"The input v drives {K}, whose output u drives {plant}.", error)


def state_feedback(
    gain: str | None = "G_v",
    F: str = "F",
    *,
    observer: bool = False,
    integral: bool = False,
    error: bool = False,
) -> str:
    """The loop u = Fx + `gain` v, where a gain of None is left out.

    An `observer` estimates x from u and y. With `integral` action, v is the integral of r - y.
    """
    ahead = ["r", _SUM, "e", "∫"] * integral + ["v", *([gain, ""] if gain else [])]
    loop = _Diagram(*ahead, _SUM, *_driven("plant", error), plant="plant", roomy=observer)
    junction, u, plant, y = *loop.x[len(ahead) : len(ahead) + 2], *loop.x[-2:]
    level, state = _LINE + _DROP + 12 * observer, "x\u0302" if observer else "x"
    if observer:
        left, right = plant - _width("observer") / 2, plant + _width("observer") / 2
        between = (_LINE + _HALF + level - _HALF) / 2 - 3
        start = loop.tap(u - 3)
        loop.wire(start, (start[0], between), (plant, between), (plant, level - _HALF))
        loop.wire(loop.tap(y + 2), (y + 2, level), (right, level))
        loop.block(plant, level, "observer")
        loop.wire((left, level), (junction + _width(F) / 2, level))
        loop.block(junction, level, F)
        loop.wire((junction, level - _HALF), (junction, _LINE + _RADIUS))
        loop.write(left - 11, level + 10, state)
    else:
        loop.back((plant, _LINE + _HALF), junction, level, F)
        loop.write(plant + 9, level - 10, state)
    if integral:
        loop.back(loop.tap(y + 10 * observer), loop.x[1], level + _HALF + 8, sign="−")
    told = f"The plant's input is u = {F} {state} + {gain or ''} v."
    told += f" An observer estimates the state as {state} from u and y." * observer
    return loop.html(told + " Here v is the integral of r − y." * integral, error)


def postcompensator(K: str = "K", plant: str = "G") -> str:
    """The series w = Ky, with no feedback."""
    loop = _Diagram("u", plant, "y", K, "w", plant=plant)
    return loop.html(f"The input u drives {plant}, whose output y drives {K}.")


def output_injection() -> str:
    """The loop that adds Fy to the plant's state equation."""
    loop = _Diagram("u", "B", "", _SUM, "", "dynamics", "x", "C", "y", plant="dynamics")
    loop.back(loop.tap(loop.x[-1]), loop.x[3], _LINE + _DROP, "F", "+")
    return loop.html("The output y returns through F, and drives the state beside B u.")


def disturbed_state_feedback() -> str:
    """The loop x' = Ax + BFx + Ed, from the disturbance to the output y = (C + DF)x."""
    loop = _Diagram("d", "E", "", _SUM, "", "motion", "x", "C + DF", "y", plant="motion")
    loop.back(loop.tap(loop.x[6] - 3), loop.x[3], _LINE + _DROP, "BF")
    return loop.html("The disturbance d drives the state through E, beside B u = B F x.")


def polynomial_observer(plant: str = "G") -> str:
    """The loop u = w + v, where Qw = Ku + Hy."""
    loop = _Diagram("v", _SUM, "u", plant, "y", plant=plant, roomy=True)
    junction, u, y = loop.x[1], loop.x[2] + 12, loop.x[4]
    level, low = _LINE + _DROP, _LINE + 2 * _DROP - 6
    loop.wire(loop.tap(u), (u, level - _HALF))
    loop.wire(loop.tap(y), (y, level - _HALF))
    loop.wire((u, level + _HALF), (u, low - _RADIUS))
    loop.wire((y, level + _HALF), (y, low), (u + _RADIUS, low))
    loop.wire((u - _RADIUS, low), (junction, low), (junction, level + _HALF))
    loop.wire((junction, level - _HALF), (junction, _LINE + _RADIUS))
    loop.sum(u, low)
    for x, label in ((junction, "Q⁻¹"), (u, "K"), (y, "H")):
        loop.block(x, level, label)
    return loop.html(f"The input of {plant} is u = w + v, where Q w = K u + H y.")


def two_paths(measured: str = "y", *, error: bool = False) -> str:
    """The loop u = K_r r - K m, where m is the `measured` signal: y, or another of the plant's."""
    loop = _Diagram("r", "K_r", "", _SUM, *_driven("G", error), plant="G")
    plant, y, level = *loop.x[-2:], _LINE + _DROP - 4
    start = loop.tap(y) if measured == "y" else (plant + 8, _LINE + _HALF)
    loop.back(start, loop.x[3], level, "K", "−")
    if measured != "y":
        loop.write(plant + 14 + 4 * len(measured), level - 8, measured)
    return loop.html(f"The input of G is u = K_r r − K m, where m is {measured}.", error)
