"""How many digits are shown: the reader's choice, and the more that a root's meaning may need."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import ClassVar, Literal, TypeAlias

from ..core.algebra.polynomial import Number

Numbers: TypeAlias = Literal["automatic", "exact"] | int

USUAL_DIGITS = 4
MOST_DIGITS = 15  # That can be asked for. Irrational roots are known as floats.
FLOAT_DIGITS = 17
_KEPT_BITS = 256


class NumbersChoice:
    """How numbers are shown: by `usual` choice, unless the running lab or call has its own."""

    usual: ClassVar[Numbers] = "automatic"
    own: ContextVar[Callable[[], Numbers] | None] = ContextVar("numbers", default=None)


def numbers_shown() -> Numbers:
    """The choice that is in force."""
    return own() if (own := NumbersChoice.own.get()) else NumbersChoice.usual


def shown_digits() -> int | None:
    """The significant digits of a long number; None when numbers are shown exactly."""
    choice = numbers_shown()
    return choice if isinstance(choice, int) else {"automatic": USUAL_DIGITS}.get(choice)


@contextmanager
def showing(choice: Numbers | Callable[[], Numbers]) -> Iterator[None]:
    """Put a choice in force for this thread meanwhile. A function is asked at every use."""
    token = NumbersChoice.own.set(choice if callable(choice) else lambda: choice)
    try:
        yield
    finally:
        NumbersChoice.own.reset(token)


def significant(value: Number, digits: int) -> Decimal:
    """A number to so many significant digits. Only zero gives zero.

    >>> significant(Number(2, 3), 4), significant(Number(10) ** -5000, 4)
    (Decimal('0.6667'), Decimal('1E-5000'))
    """
    wide, context = (Context(prec=n, Emax=MAX_EMAX, Emin=MIN_EMIN) for n in (70, digits))
    # Converting a long integer takes quadratic time, so only its leading bits are converted.
    above, below = (max(part.bit_length() - _KEPT_BITS, 0) for part in (value.p, value.q))
    ratio = wide.divide(int(value.p) >> above, int(value.q) >> below)
    return context.multiply(ratio, wide.power(2, above - below)).normalize(context)


def to_digits(value: Number, digits: int) -> Number:
    """The fraction that a reader takes a rounded number for."""
    return Number(*significant(value, digits).as_integer_ratio())


def approximate(value: complex, digits: int = USUAL_DIGITS) -> str:
    """A float, rounded. A nonreal value is written together with its conjugate."""

    def real(x: float) -> str:
        return f"{x + 0.0:.{digits}g}" if abs(x) < 10**digits or abs(x) >= 1e7 else f"{x:.0f}"

    if not value.imag:
        return real(value.real)
    imaginary = f"{real(abs(value.imag))}j"
    return f"{real(value.real)} ± {imaginary}" if value.real else f"±{imaginary}"


def _side(root: complex, discrete: bool) -> int:
    """-1 for a stable root, 1 for an unstable one, and 0 on the boundary, as floats tell it."""
    margin = abs(root) - 1 if discrete else root.real
    noise = 4e-16 * discrete * bool(root.imag)
    return int(margin > noise) - int(margin < -noise)


def means_the_same(shown: complex, root: complex, every: Iterable[complex], discrete: bool) -> bool:
    """Whether a rounded root is on the right side of the boundary, and nearer than any other."""
    gap = min((abs(root - other) for other in every if other != root), default=float("inf"))
    side = _side(root, discrete)
    return abs(shown - root) < gap / 2 and side in (0, _side(shown, discrete))


def is_blurred(root: complex, every: list[complex], discrete: bool) -> bool:
    """Whether floats cannot tell a root from another, or from 1 or -1 in discrete time."""
    return every.count(root) > 1 or (discrete and root in (1, -1))


def telling_digits(root: complex, every: Iterable[complex], least: int, discrete: bool) -> int:
    """The fewest digits, from `least` on, with which a root among others means the same.

    >>> telling_digits(0.999995 + 0.001j, [], 4, discrete=True)
    5
    """
    others = [*every]
    for digits in range(least, FLOAT_DIGITS):
        shown = complex(*(float(f"{part:.{digits}g}") for part in (root.real, root.imag)))
        if means_the_same(shown, root, others, discrete):
            return digits
    return FLOAT_DIGITS
