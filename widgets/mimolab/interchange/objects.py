"""Arrays, nested lists, and the systems of python-control, SciPy and SymPy.

Systems are known by their attributes, so none of those packages is imported to look at one.
"""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ..core.algebra.errors import InputError, located
from ..core.algebra.notation import is_sequence, is_sympy
from ..core.algebra.polynomial import LETTERS, SPELLINGS, time_base
from . import formulas
from .raw_plant import RawPlant, Table, require_small

_SYMPY_MATRICES = ("state_matrix", "input_matrix", "output_matrix", "feedforward_matrix")


def _sympy_entry(value: Any) -> Any:
    """An expression with floats, delays or parameters becomes text, where those are handled."""
    import sympy

    names = {str(symbol) for symbol in value.free_symbols}
    if names <= {*LETTERS, *SPELLINGS} and not value.has(sympy.Float, sympy.exp):
        return value

    class ShortestDecimals(sympy.StrPrinter):
        def _print_Float(self, number: Any) -> str:
            return repr(float(number))

    return ShortestDecimals().doprint(value.as_expr())


def _table(source: Any) -> Table:
    if is_sympy(source, "MatrixBase"):
        require_small(*source.shape)
    elif hasattr(source, "toarray"):
        require_small(*source.shape)
        source = source.toarray()
    elif hasattr(source, "__array__") and not is_sympy(source):
        source = np.asarray(source)
    if isinstance(source, np.ndarray):
        if source.ndim > 2:
            raise InputError(f"the array has {source.ndim} dimensions, and a matrix has 2")
        source = np.atleast_2d(source)
        if source.dtype != object:
            return Table.of(list(source), source.shape[1])
    columns = source.shape[1] if len(getattr(source, "shape", ())) == 2 else 0
    source = source.tolist() if hasattr(source, "tolist") else source
    if not is_sequence(source):
        source = [[source]]
    elif source and not any(map(is_sequence, source)):
        source = [source]
    rows = [row if is_sequence(row) else [row] for row in source]
    return Table.of([[_sympy_entry(x) if is_sympy(x) else x for x in row] for row in rows], columns)


def _model(matrices: list[Any], variable: str) -> RawPlant:
    tables = {}
    for name, matrix in zip("ABCD", matrices, strict=True):
        with located(name):
            tables[name] = raw_of_object(matrix).table
    return RawPlant(tables, variable)


def _texts(numbers: Any) -> list[str]:
    return [str(x if x.imag else x.real).strip("()") for x in np.ravel(numbers)]


def _fraction(num: Any, den: Any, letter: str) -> str:
    return formulas.quotient(*(formulas.polynomial(_texts(p), letter) for p in (num, den)))


def _numerical_system(system: Any) -> RawPlant:
    """A system of python-control or SciPy."""
    letter = time_base(system.dt)
    if hasattr(system, "A"):
        return _model([system.A, system.B, system.C, system.D], letter)
    if hasattr(system, "gain"):
        top, bottom = (formulas.with_roots(_texts(r), letter) for r in (system.zeros, system.poles))
        rows = [[formulas.quotient(formulas.times(_texts(system.gain)[0], top), bottom)]]
    elif not hasattr(system, "den"):
        raise InputError(f"a {type(system).__name__} is not a linear model with rational entries")
    elif isinstance(system.den, np.ndarray) and system.den.dtype != object:
        rows = [[_fraction(num, system.den, letter)] for num in np.atleast_2d(system.num)]
    else:
        rows = [
            [_fraction(num, den, letter) for num, den in zip(nums, dens, strict=True)]
            for nums, dens in zip(system.num, system.den, strict=True)
        ]
    return RawPlant.of(rows, letter)


def _sympy_system(system: Any) -> RawPlant:
    import sympy

    system = system if hasattr(system, "state_matrix") else system.doit()
    sampled = getattr(system, "sampling_time", 0)
    step = float(sampled) if sympy.S(sampled).is_number else True
    if hasattr(system, "state_matrix"):
        matrices = [sympy.Matrix(getattr(system, name)) for name in _SYMPY_MATRICES]
        return _model(matrices, time_base(step))
    name = SPELLINGS.get(str(system.var), str(system.var))
    letter = name if name in LETTERS and not step else time_base(step)
    blocks = system.args[0] if hasattr(system, "shape") else [[system]]
    renamed = {system.var: sympy.Symbol(str(letter))}
    rows = [[(x.doit().num / x.doit().den).xreplace(renamed) for x in row] for row in blocks]
    return RawPlant({"": _table(rows)}, letter)


def raw_of_object(source: Any) -> RawPlant:
    """The raw plant of anything but text."""
    if isinstance(source, os.PathLike):
        raise InputError("this is the path of a file; ml.load(path) reads it")
    if any(base.__module__.startswith("sympy.physics.control") for base in type(source).__mro__):
        return _sympy_system(source)
    if hasattr(source, "dt"):
        return _numerical_system(source)
    if hasattr(source, "nums"):  # A Matrix, which is built on this module.
        return RawPlant({"": Table(source.tolist(), source.shape[1])})
    if hasattr(source, "transfer_matrix") and hasattr(source, "A"):
        return _model([source.A, source.B, source.C, source.D], source.variable)
    return RawPlant({"": _table(source)})
