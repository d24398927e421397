"""A matrix or a model handed on to SymPy, SciPy, python-control, MATLAB or Octave."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number, Poly, is_discrete, number, sampling_period
from ..core.algebra.rational import RationalFunction
from ..core.systems.state_space import StateSpace
from .printer import Printer

_WHOLE_FLOATS = 2**53
_MATLAB_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,62}")
_RESERVED = {"break", "case", "catch", "classdef", "continue", "do", "else", "elseif", "end"}
_RESERVED |= {"for", "function", "global", "if", "otherwise", "parfor", "persistent", "return"}
_RESERVED |= {"spmd", "switch", "try", "until", "while"}


def _python_control() -> Any:
    """The optional package `control`."""
    try:
        import control
    except ImportError:
        raise ImportError("to_control() needs python-control: pip install control") from None
    return control


def _time_step(variable: str | None) -> float | bool:
    """python-control's `dt`: 0 in continuous time, and True for a period that is not known."""
    return (sampling_period(variable) or True) if is_discrete(variable) else 0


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


def _matlab_matrix(M: Matrix, letter: str = "s") -> str:
    if 0 in M.shape:
        return f"zeros{M.shape}"
    printer, lines = _MatlabPrinter(letter), []
    for row in M.tolist():
        texts = [printer.rational(x.num, x.den) for x in row]
        if all(x.is_constant for x in row) and not M.is_constant:
            texts[0] = f"tf({texts[0]})"  # Octave cannot stack a row of numbers on a system.
        lines.append(", ".join(texts))
    return f"[{'; '.join(lines)}]"


def _to_matlab(value: Matrix | StateSpace, name: str) -> str:
    if not (isinstance(name, str) and _MATLAB_NAME.fullmatch(name)) or name in _RESERVED:
        raise InputError(f"{quoted(name)} cannot name a MATLAB variable", name="name")
    discrete = is_discrete(value.variable)
    period = f", {sampling_period(value.variable) or -1}" if discrete else ""  # -1 is unknown.
    if isinstance(value, StateSpace):
        lines = [f"{symbol} = {_matlab_matrix(getattr(value, symbol))};" for symbol in "ABCD"]
        return "\n".join([*lines, f"{name} = ss(A, B, C, D{period});"])
    letter = "z" if discrete else "s"
    statement = f"{name} = {_matlab_matrix(value, letter)};"
    return statement if value.is_constant else f"{letter} = tf('{letter}'{period});\n{statement}"


def _to_control(value: Matrix | StateSpace) -> Any:
    if isinstance(value, StateSpace):
        return _python_control().ss(*value.to_numpy(), _time_step(value.variable))
    if 0 in value.shape:
        raise InputError("python-control has no empty transfer matrices")
    table = [[_coefficients(x) for x in row] for row in value.tolist()]
    nums, dens = ([[pair[side] for pair in row] for row in table] for side in (0, 1))
    return _python_control().tf(nums, dens, _time_step(value.letter) if value.letter else None)


def _to_scipy(system: StateSpace) -> Any:
    from scipy import signal

    step = _time_step(system.variable)
    return signal.StateSpace(*system.to_numpy(), **({"dt": step} if step else {}))


def _to_sympy(value: Matrix | StateSpace) -> Any:
    import sympy

    if isinstance(value, Matrix):
        return sympy.Matrix(*value.shape, [x.to_sympy() for row in value.tolist() for x in row])
    from sympy.physics import control

    if value.discrete:
        raise InputError("SymPy's StateSpace is in continuous time; convert A, B, C and D")
    return control.StateSpace(*map(_to_sympy, (value.A, value.B, value.C, value.D)))


_WRITERS: dict[str, Callable[..., Any]] = {
    "control": _to_control,
    "matlab": _to_matlab,
    "scipy": _to_scipy,
    "sympy": _to_sympy,
}


def export(value: Matrix | StateSpace, program: str, *options: object) -> Any:
    """A matrix or a model as another program wants it. This is what the `to_…` methods call."""
    return _WRITERS[program](value, *options)
