"""Frequencies and plants as users give them, and frequencies as sentences name them."""

from __future__ import annotations

import math

import numpy as np

from ...core.algebra.errors import InputError, counted, located, quoted
from ...core.algebra.matrix import Matrix, constant_matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.polynomial import is_discrete
from ...core.algebra.rational import read_number
from ...numerics.arrays import Floats, Source
from ..phrase import Phrase
from ..polynomial_system import PolynomialSystem
from ..systems.realization import SystemLike, read_system


def read_source(X: SystemLike) -> Source:
    """A model as it is, and anything else as a transfer matrix, which may be improper."""
    source = read_system(X)
    if 0 in source.shape:
        p, m = source.shape
        has = f"{counted(m, 'input')} and {counted(p, 'output')}"
        raise InputError(f"the plant has {has}, so it has no frequency response")
    return source.transfer_matrix() if isinstance(source, PolynomialSystem) else source


def _one(value: object) -> float:
    if isinstance(value, complex | np.complexfloating) and value.imag:
        raise InputError(f"{quoted(value)} is complex; give the real frequency ω, and not jω")
    try:
        return float(read_number(value))
    except OverflowError:
        raise InputError(f"{quoted(value)} is too large for floating point") from None


def read_frequencies(given: object, variable: str, name: str = "frequencies") -> Floats:
    """One frequency, a list or an array of them, or text such as "0.1, 1, 10"."""
    with located(name):
        if isinstance(given, str | Matrix):
            given = constant_matrix(given).to_numpy()
        if isinstance(given, np.ndarray) and given.dtype.kind in "fiu":
            if sum(length > 1 for length in given.shape) > 1:
                raise InputError("give a flat list of frequencies")
            found = given.astype(float).ravel()
        else:
            found = np.array([*map(_one, given)] if is_sequence(given) else [_one(given)])  # type: ignore[call-overload]
        if not len(found):
            raise InputError("give at least one frequency")
        if (wrong := found[~(np.isfinite(found) & (found >= 0))]).size:
            raise InputError(f"{wrong[0]:g} is not a finite number from 0 up")
        if is_discrete(variable) and found.max() > math.pi * (1 + 1e-3):
            raise InputError(
                f"{found.max():g} is above π. In discrete time a frequency is in radians a "
                "sample, so multiply one in radians a second by the sampling period"
            )
    return found


def read_frequency(given: object, variable: str) -> float:
    """Just one frequency."""
    first, *more = read_frequencies(given, variable, "frequency")
    if more:
        raise InputError(f"give one frequency, not {len(more) + 1}", name="frequency")
    return float(first)


def on_a_pole(frequency: float, variable: str, name: str = "frequency") -> InputError:
    """The error for a frequency at which the response is infinite."""
    if is_discrete(variable):
        pole = f"exp(±{frequency:g}j)" if frequency else "1"
    else:
        pole = f"±{frequency:g}j" if frequency else "0"
    return InputError(
        f"{frequency:g} lies on the pole {variable} = {pole}, where the response is infinite. "
        "Choose a frequency beside it",
        name=name,
    )


def on_boundary(variable: str) -> str:
    """The point of a frequency, for a formula."""
    return "e^(jω)" if is_discrete(variable) else "jω"


def at_frequency(frequency: float) -> Phrase:
    """Say "at rest" or "at ω = 2"."""
    return Phrase("at $ω = {w}$", w=float(frequency)) if frequency else Phrase("at rest")
