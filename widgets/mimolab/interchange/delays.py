"""Delays, exp(-Ts), and the Padé approximations that can stand in for them."""

from __future__ import annotations

import re
from math import comb, perm

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.polynomial import Number, Poly, X
from .grammar import NUMBER, normalise, parse_entry
from .layout import masked
from .limits import MAX_PADE_ORDER
from .printer import Printer
from .raw_plant import RawPlant

_MOST_DELAYS = 50
_START = re.compile(
    r"(?<![^\W\d])(?!(?-i:exp)\([^()sz]*\))(?:exp\s*|e\s*(?:\^|\*\*)\s*)(?=[({\[-])", re.IGNORECASE
)
_EXPONENT = re.compile(rf"[({{\[]_*[)}}\]]|-\s*(?:{NUMBER})?\*?[sS]\b")


def has_delay(entry: object) -> bool:
    """Whether an entry has an exponential, other than that of a number."""
    return isinstance(entry, str) and bool(_START.search(normalise(entry)))


def pade(delay: Number, order: int) -> tuple[Poly, Poly]:
    """The numerator and denominator of one degree whose ratio best matches exp(-delay·s) at 0.

    >>> pade(Number(1), 2)
    (1/12*x^2 + (-1/2)*x + 1, 1/12*x^2 + 1/2*x + 1)
    """
    den = Poly([delay**k * comb(order, k) / perm(2 * order, k) for k in range(order + 1)])
    return den(-X), den


def _delay(exponent: str) -> Number:
    value = parse_entry(exponent)
    if value and not (value.letter == "s" and value == value.num[1] * X and value.num[1] < 0):
        raise InputError(f"the exponent {quoted(exponent)} is not that of a delay, -Ts with T ≥ 0")
    return -value.num[1]


def approximated(entry: str, order: int) -> str:
    """An entry with each delay replaced by its Padé approximation."""
    done, rest = "", normalise(entry)
    if len(_START.findall(rest)) > _MOST_DELAYS:
        raise InputError(f"an entry may have at most {_MOST_DELAYS} delays")
    while start := _START.search(rest):
        done, rest = done + rest[: start.start()], rest[start.end() :]
        exponent = _EXPONENT.match(masked(rest + ")" * rest.count("(")))
        if not exponent:
            raise InputError("put the exponent of a delay in brackets, as in exp(-3s)")
        top, bottom = map(Printer().expanded, pade(_delay(rest[: exponent.end()]), order))
        done, rest = f"{done}(({top})/({bottom}))", rest[exponent.end() :]
    return done + rest


def without_delays(raw: RawPlant, order: int) -> RawPlant:
    """The plant with each delay replaced by its Padé approximation. Order 0 drops the delays."""
    if type(order) is not int or not 0 <= order <= MAX_PADE_ORDER:
        raise InputError(
            f"the order must be a whole number from 0 to {MAX_PADE_ORDER}", name="pade"
        )
    return raw.mapped(lambda x: approximated(x, order) if isinstance(x, str) else x)
