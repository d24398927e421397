"""A matrix as text, or handed on to SymPy, NumPy, python-control or MATLAB."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .display import Displayable
from .errors import InputError, quoted
from .polynomial import Number, Poly, number
from .printing import Printer
from .rational import RationalFunction
from .variables import is_discrete, sampling_period

_WHOLE_FLOATS = 2**53


def python_control() -> Any:
    """The optional package `control`."""
    try:
        import control
    except ImportError:
        raise ImportError("to_control() needs python-control: pip install control") from None
    return control


def time_step(variable: str | None) -> float | bool:
    """python-control's `dt`: 0 in continuous time, and True for a period that is not known."""
    return (sampling_period(variable) or True) if is_discrete(variable) else 0


def matlab_period(variable: str) -> str:
    """MATLAB's `Ts`, which is -1 for a period that is not known."""
    return repr(sampling_period(variable) or -1)


def _coefficients(entry: RationalFunction) -> list[list[float]]:
    """Numerator and denominator in falling powers, scaled so that floats hold them exactly."""
    sides = [p.coeffs()[::-1] or [Number(0)] for p in (entry.num, entry.den)]
    every = sides[0] + sides[1]
    scale = math.lcm(*(int(c.q) for c in every))
    if max(map(abs, every)) * scale > _WHOLE_FLOATS or all(number(float(c)) == c for c in every):
        scale = 1
    return [[float(c * scale) for c in side] for side in sides]


@dataclass(frozen=True)
class _MatlabPrinter(Printer):
    """Writes every product with a star."""

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        below = "*".join(bottom)
        return f"{'*'.join(top)}/{below if len(bottom) == 1 else self.bracket(below)}"

    def term(self, coefficient: Number, rest: str) -> str:
        if rest and abs(coefficient) != 1:
            return f"{self.number(coefficient)}*{rest}"
        return super().term(coefficient, rest)

    def polynomial(self, p: Poly) -> str:
        return self.expanded(p)


def matlab_matrix(rows: Sequence[Sequence[RationalFunction]], columns: int, letter: str) -> str:
    """A matrix as a MATLAB expression."""
    if not rows or not columns:
        return f"zeros({len(rows)}, {columns})"
    printer = _MatlabPrinter(letter)
    lines = (", ".join(printer.rational(x.num, x.den) for x in row) for row in rows)
    return f"[{'; '.join(lines)}]"


def matlab_name(name: str) -> str:
    """Pass on a name that MATLAB accepts for a variable."""
    if not (isinstance(name, str) and name.isascii() and name.isidentifier() and name[0] != "_"):
        raise InputError(f"{quoted(name)} cannot name a MATLAB variable", name="name")
    return name


class ExportableMatrix(Displayable):
    """The text of a `Matrix`, and its conversions to other programs."""

    shape: tuple[int, int]
    letter: str | None
    exact: bool

    if TYPE_CHECKING:

        @property
        def variable(self) -> str: ...
        @property
        def is_polynomial(self) -> bool: ...
        @cached_property
        def is_constant(self) -> bool: ...
        @cached_property
        def numbers(self) -> Sequence[Any]: ...
        def tolist(self) -> list[list[RationalFunction]]: ...

    def written(self, printer: Printer) -> list[list[str]]:
        """Each entry as text, with one choice between decimals and fractions for all."""
        printer = printer if self.exact else replace(printer, exact=False, decimals=True)
        rows = self.tolist()
        if self.is_polynomial:
            printer = printer.settled(x.num for row in rows for x in row)
        table = [[printer.rational(x.num, x.den) for x in row] for row in rows]
        if printer.decimals is None and any("." in text for row in table for text in row):
            return self.written(replace(printer, decimals=True))
        return table

    def __str__(self) -> str:
        if 0 in self.shape:
            return "[]"
        text = "; ".join(map(", ".join, self.written(Printer(self.variable))))
        return text if self.exact else f"≈ {text}"

    def __repr__(self) -> str:
        return f"Matrix.zeros{self.shape}" if 0 in self.shape else f'Matrix("{self}")'

    def to_sympy(self) -> Any:
        """The same matrix in SymPy, with a plain symbol for the variable."""
        import sympy

        return sympy.Matrix(*self.shape, [x.to_sympy() for row in self.tolist() for x in row])

    def to_numpy(self) -> NDArray[np.float64]:
        """A constant matrix as an array of floats."""
        if not self.is_constant:
            raise InputError(f"the matrix depends on {self.variable}, so it is not an array")
        return np.array([float(x) for x in self.numbers], dtype=float).reshape(self.shape)

    def to_control(self) -> Any:
        """The matrix as a python-control `TransferFunction`, with its time base."""
        if 0 in self.shape:
            raise InputError("python-control has no empty transfer matrices")
        table = [[_coefficients(x) for x in row] for row in self.tolist()]
        nums, dens = ([[pair[side] for pair in row] for row in table] for side in (0, 1))
        return python_control().tf(nums, dens, time_step(self.letter) if self.letter else None)

    def to_matlab(self, name: str = "G") -> str:
        """MATLAB or Octave statements that build the matrix.

        >>> from mimolab import Matrix
        >>> print(Matrix("2s/(s+1), 1/3").to_matlab())
        s = tf('s');
        G = [2*s/(s + 1), 1/3];
        """
        rows, letter = self.tolist(), "z" if is_discrete(self.letter) else "s"
        statement = f"{matlab_name(name)} = {matlab_matrix(rows, self.shape[1], letter)};"
        if all(x.is_constant for row in rows for x in row):
            return statement
        period = f", {matlab_period(self.letter or letter)}" if letter == "z" else ""
        return f"{letter} = tf('{letter}'{period});\n{statement}"
