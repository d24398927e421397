"""The functions of NumPy, SciPy, SymPy and python-control that are understood, by package."""

from __future__ import annotations

import re
from collections.abc import Callable, ItemsView
from dataclasses import replace
from functools import partial

import numpy as np

from ...core.algebra.errors import InputError
from ..layout import split_matrix
from . import arrays, conversions, models, scalars, symbolic, systems
from .arrays import Array, reshaped
from .budget import spend
from .python_operations import as_float, as_numpy, dot, like, unwrapped, with_type
from .scalars import ONE, ZERO, Scalar, applied
from .systems import System
from .values import (
    Call,
    Function,
    PythonMatrix,
    Value,
    as_array,
    as_matrix,
    as_scalar,
    as_system,
    as_vector,
    taking,
    unfit,
)


def _from_text(text: str) -> Array:
    return arrays.of_typed(split_matrix(text))


def _array(call: Call) -> Value:
    entries = as_array([call.take(1, 2)[0]])[0, ...]
    return unwrapped(with_type(entries, call.optional(1, "dtype")))


def _numpy_matrix(call: Call) -> PythonMatrix:
    given = call.take(1, 2)[0]
    entries = _from_text(given) if isinstance(given, str) else as_matrix(given)
    return PythonMatrix(with_type(entries, call.optional(1, "dtype")))


def _sympy_matrix(call: Call) -> PythonMatrix:
    """A flat list is a column. mimolab's own `Matrix` takes typed text."""
    if len(call.take(1, 3)) == 3:
        shape = [as_scalar(x).whole for x in call.arguments[:2]]
        return PythonMatrix(reshaped(as_array(call.arguments[2]), shape), True)
    if isinstance(given := call.arguments[0], str):
        return PythonMatrix(_from_text(given), True)
    entries = as_array(given)
    return PythonMatrix(entries.reshape(-1, 1) if entries.ndim == 1 else as_matrix(entries), True)


def _filled(entry: Scalar, call: Call) -> Value:
    shape = [x.whole for x in as_vector(call.take(1, 2)[0])]
    kind = call.optional(1, "dtype", default="float")
    return unwrapped(with_type(arrays.filled(shape, entry), kind))


def _eye(call: Call) -> Array:
    sizes = [as_scalar(x).whole for x in call.take(1, 2, 3)[:2]]
    offset = as_scalar(call.optional(2, "k", default=ZERO)).whole
    entries = arrays.filled((sizes[0], sizes[-1]))
    arrays.require_shape(abs(offset))
    entries[np.eye(sizes[0], sizes[-1], offset, dtype=bool)] = ONE
    return with_type(entries, call.options.pop("dtype", "float"))


def _sympy_filled(build: Callable[[int, int], Array], call: Call) -> PythonMatrix:
    sizes = [as_scalar(x).whole for x in call.take(1, 2)]
    return PythonMatrix(build(sizes[0], sizes[-1]), True)


def _diag(call: Call) -> Array:
    entries = as_array(call.take(1, 2)[0])
    offset = as_scalar(call.optional(1, "k", default=ZERO)).whole
    arrays.require_shape(abs(offset))
    if entries.ndim == 2:
        return entries.diagonal(offset)
    return arrays.diagonal(as_vector(entries), offset)


def _listed(value: Value) -> list[Value]:
    if not isinstance(value, list | tuple) or not value:
        raise unfit(value, "a list of arrays")
    return list(value)


def _stacked(join: Callable[..., Array], call: Call) -> Value:
    given = _listed(call.take(1, 2)[0] if join is np.concatenate else call.take(1)[0])
    axis = [as_scalar(call.optional(1, "axis", default=ZERO)).whole] * (join is np.concatenate)
    blocks = [*map(as_array, given)]
    spend(sum(block.size for block in blocks) * 100)
    with arrays.fitting(*blocks):
        result = join(blocks, *axis)
    arrays.require_shape(*result.shape)
    return as_numpy(result, *given)


def _sympy_stack(axis: int, call: Call) -> PythonMatrix:
    return PythonMatrix(arrays.joined([*map(_two_dimensions, _listed(call.arguments))], axis), True)


def _sympy_diag(call: Call) -> PythonMatrix:
    blocks = [_sympy_matrix(Call("diag", [x])).entries for x in call.arguments]
    return PythonMatrix(arrays.block_diagonal(blocks), True)


def _block(call: Call) -> Value:
    rows = _listed(call.take(1)[0])
    if not any(isinstance(row, list) for row in rows):
        return _stacked(np.hstack, call)
    blocks = [_listed(row) for row in rows]
    if any(isinstance(x, list) for row in blocks for x in row):
        raise InputError("block is understood here with rows of arrays")
    result = arrays.joined([arrays.joined([*map(as_matrix, row)], 1) for row in blocks], 0)
    return as_numpy(result, *(x for row in blocks for x in row))


def _two_dimensions(value: Value) -> Array:
    if as_array(value).ndim != 2:
        raise InputError("an array of two dimensions is needed here")
    return as_array(value)


def _inverse(matrix: Value) -> Value:
    return like(arrays.mapped(as_float, arrays.inverse(_two_dimensions(matrix))), matrix)


def _dot(left: Value, right: Value) -> Value:
    return as_numpy(as_array(dot(left, right)), left, right)


def _solve(left: Value, right: Value) -> Value:
    return dot(_inverse(as_array(left)), right)


def _matrix_power(base: Value, exponent: Value) -> Value:
    return like(arrays.power(_two_dimensions(base), as_scalar(exponent).whole), base, exponent)


def _reshape(entries: Value, shape: Value) -> Value:
    return as_numpy(reshaped(as_array(entries), [x.whole for x in as_vector(shape)]), entries)


def _poly(call: Call) -> Array:
    entries = as_array(call.take(1)[0])
    if entries.ndim == 2:
        return call.row([*map(as_float, conversions.characteristic(entries))])
    return call.row([*map(as_float, arrays.with_roots(as_vector(entries)))])


def _polymul(call: Call) -> Array:
    return call.row(arrays.convolution(*(conversions.stripped(as_vector(x)) for x in call.take(2))))


def _polyadd(call: Call) -> Array:
    sides = [*map(as_vector, call.take(2))]
    first, second = (conversions.padded(side, max(map(len, sides))) for side in sides)
    return call.row([*map(Scalar.__add__, first, second)])


def _of_entries(function: Callable[[Scalar], Scalar]) -> Function:
    return taking(1, lambda x: like(arrays.mapped(function, as_array(x)), x))


def _of_number(function: Callable[..., Scalar], count: int = 1) -> Function:
    def call_with_numbers(call: Call) -> Scalar:
        for value in call.take(count):
            if not isinstance(value, Scalar):
                raise unfit(value, "a number")
        return function(*call.arguments)

    return call_with_numbers


def _truncated(x: Scalar) -> Scalar:
    return replace(scalars.floor(x) if x.number >= 0 else -scalars.floor(-x), floating=False)


def _symbols(call: Call) -> Value:
    if not isinstance(text := call.take(1)[0], str):
        raise unfit(text, "text")
    for assumption in ("real", "positive", "complex", "nonzero", "nonnegative"):
        call.options.pop(assumption, None)
    found = tuple(scalars.declared(name) for name in re.findall(r"[^\s,]+", text.replace("\\", "")))
    return found[0] if len(found) == 1 and "," not in text else found


def substituted(call: Call) -> Value:
    """SymPy puts values in one after another, so none may have a symbol that is replaced too."""
    formulas, *given = call.take(2, 3)
    pairs = [given] if given[1:] else given[0].items() if isinstance(given[0], dict) else given[0]
    if not isinstance(pairs, list | tuple | ItemsView) or not all(
        isinstance(x, list | tuple) and len(x) == 2 for x in pairs
    ):
        raise unfit(given[0], "a dict or a list of pairs")
    values = {symbolic.name_of(old): as_scalar(new) for old, new in pairs}
    if len(values) < len(pairs) or symbolic.mentions(arrays.array(values.values()), [*values]):
        raise InputError("subs is not understood here where the order of the symbols matters")
    return like(symbolic.substituted(as_array(formulas), values), formulas)


def _diff(formulas: Value, symbol: Value) -> Value:
    return like(symbolic.derivative(as_array(formulas), symbolic.name_of(symbol)), formulas)


def _sympy_solve(call: Call) -> Value:
    equations, unknowns = call.take(2)
    found = symbolic.solution(equations, unknowns)
    if call.options.pop("dict", False) is True:
        return [found]
    return [*found.values()] if isinstance(equations, Scalar) else found


def _rational(call: Call) -> Scalar:
    given = call.take(1, 2)
    top, *bottom = (scalars.typed(x) if isinstance(x, str) else as_scalar(x) for x in given)
    return top / bottom[0] if bottom else top


def _lti(step: bool | None, call: Call) -> System:
    """SciPy tells the three forms apart by the number of arguments."""
    call.options.setdefault("dt", step)
    if len(call.take(1, 2, 3, 4)) == 1:
        return as_system(call.arguments[0])
    return [models.tf, models.zpk, models.ss][len(call.arguments) - 2](call)


def _transfer_function(call: Call) -> System:
    """SymPy's has two formulas and their variable."""
    if not call.arguments and call.options.keys() >= {"num", "den"}:
        call.arguments = [call.options.pop("num"), call.options.pop("den")]
    if len(call.arguments) == 3 and isinstance(x := call.arguments[2], Scalar) and x.text == "s":
        num, den = map(as_scalar, call.arguments[:2])
        return systems.of_entries(arrays.array([num / den]))
    return models.tf(call)


def _state_space(call: Call) -> System:
    """mimolab prints its own models with typed text, and says `discrete`."""
    call.arguments = [_from_text(x) if isinstance(x, str) else x for x in call.arguments]
    if "discrete" in call.options:
        call.options["dt"] = call.options.pop("discrete")
    return models.ss(call)


def _realised(call: Call) -> Value:
    """python-control's `tf2ss`, whose states depend on what else is installed."""
    return replace(models.tf(call), fraction=None)


def _combined(blocks: Value) -> System:
    rows = [[*map(as_system, _listed(row))] for row in _listed(blocks)]
    return models.minimal(systems.stacked([systems.stacked(row, 1) for row in rows], 0))


_ANGLES = {name: _of_entries(f) for name, f in scalars.ANGLES.items()}
_ANGLES |= {"radians": _ANGLES["deg2rad"], "degrees": _ANGLES["rad2deg"]}
_NUMBERS: dict[str, Function] = {
    **{name: _of_number(f) for name, f in scalars.ELEMENTARY.items()},
    "atan2": _of_number(partial(applied, "atan2"), 2),
}
PACKAGES: dict[str, dict[str, Function]] = {
    "builtins": {
        "float": _of_number(as_float),
        "int": _of_number(_truncated),
        "abs": _of_entries(partial(applied, "abs")),
        "pow": _of_number(Scalar.__pow__, 2),
        "complex": _of_number(lambda x, y: x + y * scalars.IMAGINARY_UNIT, 2),
    },
    "numpy": {
        **{name: _of_entries(f) for name, f in scalars.ELEMENTARY.items()},
        **_ANGLES,
        **dict.fromkeys(["array", "asarray", "copy"], _array),
        **dict.fromkeys(["matrix", "mat", "asmatrix"], _numpy_matrix),
        **dict.fromkeys(["float64", "float32"], _of_entries(as_float)),
        **dict.fromkeys(["eye", "identity"], _eye),
        **dict.fromkeys(["dot", "matmul"], taking(2, _dot)),
        "int64": _of_number(_truncated),
        "arctan2": _NUMBERS["atan2"],
        "power": _of_number(Scalar.__pow__, 2),
        "square": _of_entries(lambda x: x * x),
        "zeros": partial(_filled, ZERO),
        "ones": partial(_filled, ONE),
        "diag": _diag,
        "reshape": taking(2, _reshape),
        "column_stack": partial(_stacked, np.column_stack),
        "hstack": partial(_stacked, np.hstack),
        "vstack": partial(_stacked, np.vstack),
        "concatenate": partial(_stacked, np.concatenate),
        "block": _block,
        "transpose": taking(1, lambda x: like(as_array(x).T, x)),
        "kron": taking(2, lambda *x: as_numpy(arrays.kronecker(*map(_two_dimensions, x)), *x)),
        "inv": taking(1, _inverse),
        "solve": taking(2, _solve),
        "det": taking(1, lambda x: as_float(arrays.determinant(_two_dimensions(x)))),
        "matrix_power": taking(2, _matrix_power),
        "poly": _poly,
        "convolve": lambda call: call.row(arrays.convolution(*map(as_vector, call.take(2)))),
        "polymul": _polymul,
        "polyadd": _polyadd,
    },
    "control": {
        **{name: f for name, f in models.MODELS.items() if name not in ("filt", "pid")},
        **conversions.CONVERSIONS,
        **dict.fromkeys(["tf", "TransferFunction"], _transfer_function),
        **dict.fromkeys(["ss", "StateSpace"], _state_space),
        "tf2ss": _realised,
        "ss2tf": lambda call: models.minimal(models.ss(call)),
        "combine_tf": taking(1, _combined),
        "sample_system": conversions.CONVERSIONS["c2d"],
        "minimal_realization": models.MODELS["minreal"],
    },
    "scipy": {
        **dict.fromkeys(
            ["lti", "TransferFunction", "ZerosPolesGain", "StateSpace"], partial(_lti, None)
        ),
        "dlti": partial(_lti, True),
        "tf2ss": conversions.tf2ss,
        "ss2tf": conversions.ss2tf,
        "zpk2tf": conversions.zp2tf,
        "inv": taking(1, lambda x: as_array(_inverse(x))),
        "solve": taking(2, lambda a, b: as_array(_solve(a, b))),
        "expm": taking(1, lambda x: conversions.exponential(_two_dimensions(x))),
        "block_diag": lambda call: arrays.block_diagonal([*map(as_matrix, call.arguments)]),
    },
    "sympy": {
        **_NUMBERS,
        **dict.fromkeys(["symbols", "Symbol"], _symbols),
        **dict.fromkeys(["Matrix", "ImmutableMatrix", "ImmutableDenseMatrix"], _sympy_matrix),
        **dict.fromkeys(["Rational", "Integer", "S"], _rational),
        **dict.fromkeys(
            ["simplify", "factor", "expand", "cancel", "together"], _of_entries(lambda x: x)
        ),
        "Eq": _of_number(symbolic.equation, 2),
        "solve": _sympy_solve,
        "diff": taking(2, _diff),
        "hstack": partial(_sympy_stack, 1),
        "vstack": partial(_sympy_stack, 0),
        "eye": partial(_sympy_filled, arrays.identity),
        "zeros": partial(_sympy_filled, lambda *shape: arrays.filled(shape)),
        "ones": partial(_sympy_filled, lambda *shape: arrays.filled(shape, ONE)),
        "diag": _sympy_diag,
        "TransferFunction": _transfer_function,
        "StateSpace": _state_space,
    },
    "math": _NUMBERS | _ANGLES | {"pow": _of_number(lambda x, y: as_float(x**y), 2)},
    "fractions": {"Fraction": _rational},
    "mimolab": {"Matrix": _sympy_matrix, "StateSpace": _state_space},
}
