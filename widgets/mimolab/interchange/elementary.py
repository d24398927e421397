"""π, square roots, trigonometry and logarithms of numbers: exact if rational, else to the double.

A rounded value is the shortest decimal of the nearest double, and is exact from there on. So
sqrt(2) is the same number in every entry, and common factors still cancel.
"""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from flint import arb, ctx

from ..core.algebra.errors import InputError, counted, in_words
from ..core.algebra.polynomial import Number, fraction, number

_PI = Number(3141592653589793, 10**15)
_BITS = 256
_LARGEST_ANGLE = 10**12
_OWN_FRAMES = ("mimolab.", "contextlib")
_WAVES: dict[str, Callable[[arb], arb]] = {"sin": arb.sin, "cos": arb.cos, "tan": arb.tan}
_OTHERS: dict[str, Callable[..., arb]] = {
    "pi": arb.pi,
    "abs": abs,
    "sqrt": arb.sqrt,
    "pow": pow,
    "exp": arb.exp,
    "ln": arb.log,
    "log": arb.log,
    "log2": lambda x: x.log() / arb(2).log(),
    "log10": lambda x: x.log() / arb(10).log(),
    "asin": arb.asin,
    "acos": arb.acos,
    "atan": arb.atan,
    "arcsin": arb.asin,
    "arccos": arb.acos,
    "arctan": arb.atan,
    "atan2": arb.atan2,
    "sinh": arb.sinh,
    "cosh": arb.cosh,
    "tanh": arb.tanh,
}

ARGUMENTS = dict.fromkeys([*_WAVES, "sind", "cosd", "tand", *_OTHERS], 1)
ARGUMENTS |= {"pi": 0, "pow": 2, "atan2": 2}
"""The names that `evaluate` knows, and how many arguments each takes."""

_collected: ContextVar[dict[str, float] | None] = ContextVar("collected", default=None)


class RoundedConstantWarning(UserWarning):
    """An irrational number, such as sqrt(2) or pi, was read as the nearest double."""


def warn_user(warning: Warning) -> None:
    """Give a warning at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OWN_FRAMES):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def announce(found: Mapping[str, float]) -> None:
    """Warn of rounded numbers, or pass them to the `roundings` block that is open."""
    collected = _collected.get()
    if collected is not None:
        collected.update(found)
    elif found:
        names = [*found][:3] + [f"{len(found) - 3} more"] * (len(found) > 3)
        message = (
            f"{in_words(names)} {'are' if len(found) > 1 else 'is'} read to double precision, "
            "about 16 digits. A rank or a cancellation that needs the exact value may be missed."
        )
        warn_user(RoundedConstantWarning(message))


@contextmanager
def roundings() -> Iterator[dict[str, float]]:
    """Collect what is rounded meanwhile, with no warning. `announce` then gives one for all.

    >>> with roundings() as found:
    ...     root = evaluate("sqrt", Number(2))
    >>> found
    {'sqrt(2)': 1.4142135623730951}
    """
    found: dict[str, float] = {}
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


@contextmanager
def announced() -> Iterator[None]:
    """Give one warning for all that is rounded meanwhile, unless the work fails."""
    with roundings() as found:
        yield
    announce(found)


def _half_turns(angle: Number) -> Number | None:
    """angle/π, if that is a whole number of degrees to within the precision of a double."""
    degrees = fraction(angle * 180 / _PI)
    whole = round(degrees)
    return Number(whole, 180) if abs(degrees - whole) * 10**15 <= abs(whole) else None


def _wave(name: str, angle: Number) -> arb:
    """At a multiple of π the multiple is used, so that sin(pi) is 0 and cos(pi/3) is 1/2."""
    if abs(angle) > _LARGEST_ANGLE:
        raise InputError(f"the angle in {name} is too large")
    turns = angle / 180 if name.endswith("d") else _half_turns(angle)
    if turns is None:
        return _WAVES[name](arb(angle))
    sine, cosine = arb.sin_cos_pi_fmpq(turns)
    if name.startswith("tan") and turns.q == 4:
        return arb(1 if sine * cosine > 0 else -1)
    return {"sin": sine, "cos": cosine, "tan": sine / cosine}[name[:3]]


def _rational_power(base: Number, exponent: Number) -> Number | None:
    if base < 0 or exponent.q > 64 or abs(exponent.p) > 64 or (not base and exponent <= 0):
        return None
    root = Number(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
    return root ** int(exponent.p) if root ** int(exponent.q) == base else None


def _rational_value(name: str, arguments: tuple[Number, ...], ball: arb) -> Number | None:
    """The value, if it is rational."""
    if name == "abs":
        return abs(arguments[0])
    if name in ("sqrt", "pow"):
        return _rational_power(arguments[0], arguments[1] if name == "pow" else Number(1, 2))
    if name in ("log2", "log10") and (whole := ball.unique_fmpz()) is not None:
        return Number(whole) if Number(int(name[3:])) ** int(whole) == arguments[0] else None
    halves = (2 * ball).unique_fmpz() if ball.is_exact() and abs(ball) <= 1 else None
    return None if halves is None else Number(halves, 2)


def _written(name: str, arguments: tuple[Number, ...]) -> str:
    texts = [str(x) if x.height_bits() < 14 else arb(x).str(4, radius=False) for x in arguments]
    return f"{name}({', '.join(texts)})" if texts else name


def evaluate(name: str, *arguments: Number) -> Number:
    """One of the `ARGUMENTS` at real numbers. A rounded value is announced.

    >>> evaluate("sqrt", Number(4, 9)), evaluate("cosd", Number(60))
    (2/3, 1/2)
    """
    if len(arguments) != ARGUMENTS[name]:
        raise InputError(f"{name} takes {counted(ARGUMENTS[name], 'argument')}")
    written = _written(name, arguments)
    with ctx.workprec(_BITS + sum(x.height_bits() for x in arguments)):
        ball = _OTHERS[name](*map(arb, arguments)) if name in _OTHERS else _wave(name, *arguments)
        if not ball.is_finite():
            raise InputError(f"{written} is not a finite real number")
        if (exact := _rational_value(name, arguments, ball)) is not None:
            return exact
    value = float(ball)
    if not value or not math.isfinite(value):
        raise InputError(f"{written} is too large or too small for floating point")
    announce({written: value})
    return number(Fraction(repr(value)))
