"""Numbers and curves in words, for a figure's labels and its text equivalent."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from ..numerics.arrays import Floats
from .notation import unicode

_MOST_TOLD = 16
_NEGLIGIBLE = 1e-9
_SETTLED = 0.02  # Of a curve's range, over the last tenth of the time.


def true_minus(value: object) -> str:
    """A value as text, with minus signs for its hyphens."""
    return str(value).replace("-", "−")


def in_figures(number: float) -> str:
    """A number to three digits."""
    return true_minus(f"{float(f'{number + 0.0:.3g}'):g}")


def roughly(roots: Iterable[complex]) -> str:
    """The roots of a real polynomial, found in floats. A line breaks only between two of them."""
    upper = sorted((z for z in roots if z.imag >= 0), key=lambda z: z.real)
    pairs = (
        in_figures(z.real) + f"\u00a0±\u00a0{in_figures(z.imag)}j" * bool(z.imag) for z in upper
    )
    return "≈\u00a0" + ", ".join(pairs)


def decade(exponent: float, _: object = None) -> str:
    """A power of ten, as a tick is labelled."""
    return unicode(f"10^{exponent:.0f}") if exponent else "1"


def about_gain(wording: str, label: str, point: complex, _: float) -> str:
    """A gain and its frequency in some `wording`, from a point that holds their logarithms."""
    told = wording.format(in_figures(10**point.imag), in_figures(10**point.real))
    return f"{told}\n{label}".strip()


def course(values: Floats) -> str:
    """What one signal does in time.

    >>> t = np.linspace(0, 12, 200)
    >>> course(1 - np.exp(-t) * np.cos(2 * t))
    'goes from 0 by way of 1.23 to settle near 1'
    >>> course(0 * t), course(t)
    ('stays at 0', 'goes from 0 to 12 and has not settled')
    """
    if not np.isfinite(values).all():
        return "grows without bound"
    first, last, low, high = map(float, (values[0], values[-1], values.min(), values.max()))
    if high - low <= _NEGLIGIBLE * max(abs(high), 1):
        return f"stays at {in_figures(round(last, 9))}"
    margin, tail = _SETTLED * (high - low), values[-max(len(values) // 10, 2) :]
    least, most = min(first, last) - margin, max(first, last) + margin
    beyond = [x for x in (low, high) if not least < x < most]
    start = f"goes from {in_figures(first)}"
    start += f" by way of {' and '.join(map(in_figures, beyond))}" * bool(beyond)
    if tail.max() - tail.min() > margin:
        return f"{start} to {in_figures(last)} and has not settled"
    return f"{start} to settle near {in_figures(last if abs(last) > margin else 0)}"


def courses(
    families: Sequence[tuple[str, Floats]], rows: Sequence[str], columns: Sequence[str]
) -> str:
    """A sentence for each column. A family is a label, and values by time, row and column."""
    sentences, room = [], _MOST_TOLD
    for j, column in enumerate(columns):
        drawn = [
            (f"{row} ({label})" if label else row, values[:, i, j])
            for (i, row), (label, values) in product(enumerate(rows), families)
            if not np.isnan(values[0, i, j])
        ]
        if told := [f"{name} {course(curve)}" for name, curve in drawn[:room]]:
            sentences.append(f"{column[:1].upper()}{column[1:]}: {'; '.join(told)}.")
        if (room := room - len(drawn)) < 0:
            return " ".join([*sentences, "More curves follow."])
    return " ".join(sentences)
