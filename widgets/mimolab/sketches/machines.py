"""Things that move. Inputs are blue, outputs green and disturbances red."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from matplotlib.figure import Figure

from ..core.algebra.errors import InputError, counted, quoted
from ..views.palette import GREY, INK, ORANGE, RULE, SKY, tint
from .sheet import DISTURBANCE, INPUT, OUTPUT, Point, Sheet, exactly, points_of, polar

_BODY = tint(ORANGE, 0.25)


def _spring(sheet: Sheet, left: float, right: float, y: float) -> None:
    coils = np.linspace(left + 0.18, right - 0.18, 17)
    zigzag = [(x, y + 0.08 * (-1) ** i) for i, x in enumerate(coils[1::2])]
    sheet.line((left, y), (coils[0], y), *zigzag, (coils[-1], y), (right, y))


def _damper(sheet: Sheet, left: float, right: float, y: float) -> None:
    a, b, h = (left + right) / 2 - 0.15, (left + right) / 2 + 0.15, 0.075
    sheet.shape([(a, y - h), (a + 0.17, y - h), (a + 0.17, y + h), (a, y + h)], RULE, "none")
    sheet.line((left, y), (a, y))
    sheet.line((b, y + h), (a, y + h), (a, y - h), (b, y - h))
    sheet.line((a + 0.17, y - 0.05), (a + 0.17, y + 0.05), width=2)
    sheet.line((a + 0.17, y), (right, y))


def _link(sheet: Sheet, left: float, right: float, spring: str, damper: str | None) -> None:
    y = 0.52 if damper is None else 0.68
    _spring(sheet, left, right, y)
    sheet.text(((left + right) / 2, y + 0.08), spring, "above")
    if damper is not None:
        _damper(sheet, left, right, 0.38)
        sheet.text(((left + right) / 2, 0.33), damper, "below")


def _cart(sheet: Sheet, x: float, label: str, size: Point = (0.9, 0.66)) -> None:
    sheet.box((x, 0.18 + size[1] / 2), size, _BODY)
    sheet.text((x, 0.18 + size[1] / 2), label)
    for side in (-1, 1):
        sheet.disc((x + side * (size[0] / 2 - 0.2), 0.1), 0.09)
        sheet.disc((x + side * (size[0] / 2 - 0.2), 0.1), 0.012, INK)


def _position(sheet: Sheet, x: float, label: str, colour: str = OUTPUT) -> None:
    sheet.line((x, -0.17), (x, -0.37), colour=colour)
    sheet.arrow((x, -0.27), (x + 0.45, -0.27), colour=colour)
    sheet.text((x + 0.45, -0.27), label, "right", colour)


def _push(sheet: Sheet, start: Point, end: Point, label: str, colour: str = INPUT) -> None:
    sheet.arrow(start, end, colour=colour, width=2.2)
    sheet.text(((start[0] + end[0]) / 2, start[1] + 0.03), label, "above", colour)


def masses(
    count: int = 2,
    *,
    dampers: Collection[int] = (),
    springs: Sequence[str] | None = None,
    forces: bool = True,
) -> Figure:
    """A row of masses, joined by springs to each other and to two walls.

    `springs` labels the springs from the left. `dampers` numbers those, from 0, that have a damper
    beside them.
    """
    some = counted(count, "mass", "masses")
    if count < 1 or not set(dampers) <= set(range(count + 1)):
        raise InputError(f"{some} cannot have dampers {quoted(dampers)}")
    labels = exactly(count + 1, springs or [""] * (count + 1), "springs")
    sheet, end = Sheet(), 2 * count + 1.1
    sheet.ground((0, 0), (end, 0))
    sheet.ground((0, 1.2), (0, 0))
    sheet.ground((end, 0), (end, 1.2))
    for i, label in enumerate(labels):
        _link(sheet, 2 * i, 2 * i + 1.1, label, "" if i in dampers else None)
    for i in range(count):
        x, index = 2 * i + 1.55, f"_{{{i + 1}}}" * (count > 1)
        _cart(sheet, x, f"$m{index}$")
        _position(sheet, x, f"$y{index}$")
        if forces:
            sheet.line((x, 0.84), (x, 1.05), colour=INPUT)
            _push(sheet, (x, 1.05), (x + 0.55, 1.05), f"$u{index}$")
    return sheet.finished(f"{some} on springs between two walls")


def carts(
    spring: str = "spring",
    damper: str = "damper",
    forces: Sequence[str] = ("motor $u$", "wind $d$"),
) -> Figure:
    """`ml.examples.two_carts`: a motor drives the first cart, and the wind blows on the second."""
    sheet, (motor, wind) = Sheet(), exactly(2, forces, "forces")
    sheet.ground((0, 0), (5.6, 0))
    _link(sheet, 2.15, 3.45, spring, damper)
    _cart(sheet, 1.7, "cart 1")
    _cart(sheet, 3.9, "cart 2")
    _push(sheet, (0.25, 0.5), (1.25, 0.5), motor)
    _push(sheet, (4.35, 0.5), (5.35, 0.5), wind, DISTURBANCE)
    _position(sheet, 1.7, "$y = q_1$")
    _position(sheet, 3.9, "$q_2$", GREY)
    return sheet.finished("two carts joined by a spring and a damper")


def pendulums(
    lengths: Sequence[float] = (1, 1), *, angles: Sequence[str] | None = None, position: str = ""
) -> Figure:
    """Inverted pendulums on one cart, drawn in proportion to their `lengths`.

    `angles` labels them, and `position` labels the position of the cart.
    """
    count = len(lengths)
    if not count or min(lengths) <= 0:
        raise InputError("give one or more positive lengths", name="lengths")
    usual = [f"$y_{{{i + 1}}}$" for i in range(count)] if count > 1 else [r"$\theta$"]
    sheet, width = Sheet(), 1.2 * count + 0.3
    sheet.ground((-width / 2 - 1.4, 0), (width / 2 + 1.4, 0))
    _cart(sheet, 0, "", (width, 0.42))
    for i, label in enumerate(exactly(count, angles or usual, "angles")):
        pivot, length = (1.2 * (i - (count - 1) / 2), 0.6), 1.5 * lengths[i] / max(lengths)
        sheet.line(pivot, polar(pivot, length + 0.1, 90), colour=GREY, width=0.8, dashes="--")
        sheet.line(pivot, polar(pivot, length, 68), width=2.6)
        sheet.disc(polar(pivot, length, 68), 0.11, tint(SKY, 0.6))
        sheet.disc(pivot, 0.045)
        sheet.turn(pivot, max(0.68 * length, 0.6), 90, 69, OUTPUT)
        sheet.text(polar(pivot, max(0.68 * length, 0.6), 90), label, "left", OUTPUT)
    _push(sheet, (-width / 2 - 0.9, 0.39), (-width / 2, 0.39), "$u$")
    if position:
        _position(sheet, 0, position)
    return sheet.finished(f"{counted(count, 'inverted pendulum')} on a cart")


def aircraft(
    inputs: Sequence[str] = ("spoiler $u_1$", "thrust $u_2$", "elevator $u_3$"),
    outputs: Sequence[str] = ("altitude $y_1$", "forward speed $y_2$", "pitch $y_3$"),
) -> Figure:
    """`ml.examples.aircraft`, seen from the side."""
    sheet, pitch = Sheet(), 9
    spoiler, thrust, elevator = exactly(3, inputs, "inputs")
    altitude, speed, angle = exactly(3, outputs, "outputs")

    def tilted(*points: Point) -> list[Point]:
        return points_of(complex(*p) * np.exp(1j * np.radians(pitch)) for p in points)

    t = np.linspace(0, np.pi / 2, 14)
    roof = [(1.35 + 0.65 * np.sin(a), -0.05 + 0.27 * np.cos(a) ** 1.15) for a in t]
    chin = [(1.35 + 0.65 * np.sin(a), -0.05 - 0.17 * np.cos(a)) for a in t[::-1]]
    wing = tint(ORANGE, 0.5)
    sheet.shape(tilted((-1.25, 0.2), (-1.85, 0.95), (-2.1, 0.95), (-1.9, 0.2)), wing)
    sheet.shape(tilted((-2.1, 0.22), *roof, *chin, (-0.9, -0.22), (-2.1, 0.1)), tint(ORANGE, 0.14))
    sheet.shape(tilted((1.58, 0.13), (1.75, 0.13), (1.86, 0.04), (1.58, 0.04)), SKY, "none")
    for at in tilted(*((x, 0.09) for x in np.arange(-1.05, 1.3, 0.16))):
        sheet.disc(at, 0.03, SKY, "none")
    sheet.shape(tilted((-0.3, -0.4), (0.5, -0.36), (0.5, -0.58), (-0.3, -0.54)), RULE)
    sheet.shape(tilted((0.6, -0.1), (-0.6, -0.72), (-0.9, -0.72), (-0.35, -0.1)), wing)
    sheet.shape(tilted((-0.47, -0.2), (-0.66, -0.42), (-0.48, -0.42), (-0.25, -0.2)), INPUT, "none")
    sheet.shape(tilted((-1.5, 0.13), (-2, -0.17), (-2.12, -0.17), (-1.85, 0.13)), wing)
    sheet.shape(tilted((-1.85, 0.13), (-2.12, -0.17), (-2.27, -0.17), (-2.02, 0.13)), INPUT)
    for label, start, end in [
        (spoiler, (-0.55, -0.35), (-1.3, -0.72)),
        (elevator, (-2.15, -0.1), (-2.55, -0.3)),
    ]:
        sheet.line(*tilted(start, end), colour=INPUT, width=0.8)
        sheet.text(tilted(end)[0], label, "below", INPUT)
    sheet.arrow(*tilted((0.52, -0.47), (1.3, -0.47)), colour=INPUT, width=2.2)
    sheet.text(tilted((1.33, -0.47))[0], thrust, "right", INPUT)
    sheet.line(*tilted((2.05, 0), (3.2, 0)), colour=GREY, width=0.8, dashes="--")
    sheet.line((1.6, 0), (3.2, 0), colour=GREY, width=0.8, dashes="--")
    sheet.turn((0, 0), 3, 0, pitch, OUTPUT)
    sheet.text((3.02, 0.23), angle, "right", OUTPUT)
    _push(sheet, (0, 0.72), (1.5, 0.72), speed, OUTPUT)
    sheet.ground((-3, -1.5), (3.7, -1.5))
    sheet.arrow((0.3, -1.5), (0.3, -0.6), colour=OUTPUT)
    sheet.text((0.3, -1.1), altitude, "right", OUTPUT)
    return sheet.finished("an aircraft from the side, with its three inputs and three outputs")


def satellite(axes: Sequence[str] = ("torque $u_1$", "torque $u_2$", "spin")) -> Figure:
    """`ml.examples.spinning_satellite`: it spins about one axis, with torques about the others."""
    sheet, (first, second, spin) = Sheet(), exactly(3, axes, "axes")

    def ring(y: float, start: float, end: float, radius: float = 0.7) -> list[Point]:
        angles = np.radians(np.linspace(start, end, 40))
        return [(radius * np.cos(a), y + 0.3 * radius * np.sin(a)) for a in angles]

    sheet.shape([*ring(-0.5, 180, 360), *ring(0.5, 360, 180)], tint(SKY, 0.45))
    for x, y in ring(0, 195, 345)[::6]:
        sheet.line((x, y - 0.49), (x, y + 0.49), colour="white", width=0.8)
    for height in (-0.17, 0.17):
        sheet.line(*ring(height, 186, 354), colour="white", width=0.8)
    sheet.shape(ring(0.5, 0, 360), _BODY)
    sheet.arrow((0, 0.5), (0, 1.6))
    sheet.arrow(*ring(1.15, 115, 380, 0.42)[:-3], ring(1.15, 115, 395, 0.42)[-1], colour=GREY)
    sheet.text((0.48, 1.2), spin, "right", GREY)
    for label, way, side in [(first, 205, "left"), (second, -14, "right")]:
        sheet.arrow(polar((0, 0), 0.5, way), polar((0, 0), 1.9, way))
        sheet.disc(polar((0, 0), 0.5, way), 0.03, INK)
        centre, turn = complex(*polar((0, 0), 1.35, way)), np.exp(1j * np.radians(way))
        angles = np.radians([*np.linspace(205, 470, 40), 500])
        curl = [centre + turn * complex(0.13 * np.cos(a), 0.3 * np.sin(a)) for a in angles]
        sheet.arrow(*points_of(curl), colour=INPUT, width=1.6)
        sheet.text(polar((0, 0), 1.92, way), label, side, INPUT)
    return sheet.finished("a spinning satellite, with torques about its two other axes")
