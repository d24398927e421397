"""MATLAB's functions of numbers and matrices, and the table of all that are understood."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from ...core.algebra.errors import InputError
from . import arrays, conversions, scalars, symbolic, systems
from .arrays import Array, array
from .matlab_operations import concatenated, shape_of, transposed
from .models import MODELS
from .scalars import ONE, ZERO, Scalar, applied, exact
from .systems import System
from .values import (
    Call,
    Cells,
    Function,
    Value,
    as_matrix,
    as_scalar,
    as_system,
    as_vector,
    taking,
    unfit,
)

TWO_DIAGONALS = (
    "diag(a, k) puts a on the diagonal number k in MATLAB; write diag([a, b]) for two entries"
)


def _inverse(value: Value) -> Value:
    return systems.inverse(value) if isinstance(value, System) else arrays.inverse(as_matrix(value))


def _sizes(values: list[Value]) -> tuple[int, int]:
    sizes = [max(x.whole, 0) for value in values for x in as_vector(value)]
    if len(sizes) not in (1, 2):
        raise InputError("a size is one or two whole numbers")
    return sizes[0], sizes[-1]


def _size(call: Call) -> Value:
    sizes = [exact(side) for side in shape_of(call.take(1, 2)[0])]
    if call.arguments[1:]:
        with arrays.fitting():
            return array([[*sizes, ONE][max(as_scalar(call.arguments[1]).whole, 0) - 1]])
    return tuple(array([size]) for size in sizes) if call.outputs == 2 else array(sizes)


def _length(entries: Array) -> Array:
    return array([exact(max(entries.shape) if entries.size else 0)])


def _diag(call: Call) -> Value:
    """A textbook's diag(a, b, c) is an error in MATLAB, and so can mean only one thing."""
    dynamic = [x.size == 1 and x[0, 0].is_dynamic for x in map(as_matrix, call.arguments)]
    if dynamic[2:] or any(dynamic[1:]):
        return _blkdiag(call)
    if dynamic == [True, False]:
        raise InputError(TWO_DIAGONALS)
    entries, offset = as_matrix(call.take(1, 2)[0]), as_scalar(call.optional(1, default=ZERO)).whole
    arrays.require_shape(abs(offset))
    if min(entries.shape) > 1:
        return entries.diagonal(offset).reshape(-1, 1)
    return arrays.diagonal(list(entries.flat), offset)


def _blkdiag(call: Call) -> Value:
    if any(isinstance(block, System) for block in call.arguments):
        return systems.append([*map(as_system, call.arguments)])
    return arrays.block_diagonal([*map(as_matrix, call.arguments)])


def _conv(first: Array, second: Array) -> Array:
    columns = {x.shape[1] == 1 for x in (first, second) if x.size > 1}
    if len(columns) > 1:
        raise InputError("conv is understood here for two rows or two columns")
    result = array(arrays.convolution(as_vector(first), as_vector(second)))
    return result.T if True in columns else result


def _poly(entries: Array) -> Array:
    if min(entries.shape) > 1:
        return array(conversions.characteristic(entries))
    return array(arrays.with_roots(list(entries.flat)))


def _reshape(call: Call) -> Array:
    entries, *sizes = call.take(2, 3)
    shape = [x.whole for size in sizes for x in as_vector(size) or [-ONE]]
    if len(shape) != 2:
        raise InputError("reshape is understood here with two sizes")
    return arrays.reshaped(as_matrix(entries), shape, "F")


def _repmat(call: Call) -> Array:
    entries, (rows, columns) = as_matrix(call.take(2, 3)[0]), _sizes(call.arguments[1:])
    arrays.require_shape(rows, columns)
    arrays.require_shape(rows * len(entries), columns * entries.shape[1])
    return np.tile(entries, (rows, columns))


def _exp(value: Value) -> Value:
    if isinstance(value, System):
        return System(array([applied("exp", as_scalar(value.transfer))]), value.variable)
    return arrays.mapped(partial(applied, "exp"), as_matrix(value))


def _sym(call: Call) -> Array:
    if len(call.arguments) == 2 and isinstance(last := call.arguments[1], str) and last == "real":
        call.arguments.pop()
    if not isinstance(value := call.take(1)[0], str):
        return as_matrix(value)
    return array([scalars.declared(value) if value.isidentifier() else scalars.typed(value)])


def _same(value: Value) -> Array:
    if not isinstance(value, np.ndarray):
        raise unfit(value, "a matrix")
    return value


def _subs(formulas: Value, old: Value, new: Value) -> Array:
    names, values = [*map(symbolic.name_of, _scalars(old))], _scalars(new)
    if len(names) != len(values) or len({*names}) < len(names):
        raise InputError("subs is understood here with one value for each symbol")
    pairs = zip(names, map(as_scalar, values), strict=True)
    return symbolic.substituted(as_matrix(formulas), dict(pairs))


def _diff(formulas: Value, symbol: Value) -> Array:
    return symbolic.derivative(as_matrix(formulas), symbolic.name_of(as_scalar(symbol)))


def _scalars(value: Value) -> list[Value]:
    return [x if isinstance(x, str) else as_scalar(x) for x in symbolic.listed(value)]


def _solve(call: Call) -> Value:
    """Several unknowns come in a structure, unless each has an output."""
    equations, unknowns, *options = call.arguments if call.arguments[1:] else call.take(2)
    if options and not isinstance(options[0], str):
        half = len(call.arguments) // 2
        equations = array(map(as_scalar, call.arguments[:half]))
        unknowns, options = array(map(as_scalar, call.arguments[half:])), []
    asks_conditions = len(options) == 2 and options[0] == "ReturnConditions" and options[1] is True
    if options and not asks_conditions:
        raise InputError("these options of solve are not understood here")
    found = {k: array([x]) for k, x in symbolic.solution(equations, unknowns).items()}
    return found if call.outputs == 1 and (options or len(found) > 1) else tuple(found.values())


def _total(combine: Callable[[Scalar, Scalar], Scalar], start: Scalar, entries: Array) -> Array:
    columns = entries if len(entries) == 1 else entries.T
    if not entries.size:
        raise InputError("a matrix with entries is needed here")
    return array(reduce(combine, column, start) for column in columns)


def _of_matrices(function: Callable[..., Array], count: int = 1) -> Function:
    return lambda call: function(*map(as_matrix, call.take(count)))


def _of_entries(function: Callable[[Scalar], Scalar]) -> Function:
    return _of_matrices(partial(arrays.mapped, function))


def _of_pairs(function: Callable[[Scalar, Scalar], Scalar]) -> Function:
    return _of_matrices(partial(arrays.elementwise, function), 2)


FUNCTIONS: dict[str, Function] = {
    **{name: _of_entries(f) for name, f in (scalars.ELEMENTARY | scalars.ANGLES).items()},
    **MODELS,
    **conversions.CONVERSIONS,
    **dict.fromkeys(["double", "full", "simplify", "expand", "array"], taking(1, _same)),
    "acker": conversions.CONVERSIONS["place"],
    "tf2ss": conversions.tf2ss,
    "ss2tf": conversions.ss2tf,
    "zp2tf": conversions.zp2tf,
    "exp": taking(1, _exp),
    "atan2": _of_pairs(partial(applied, "atan2")),
    "power": _of_pairs(Scalar.__pow__),
    "mod": _of_pairs(lambda a, b: scalars.quotient_and_rest(a, b)[1]),
    "floor": _of_entries(scalars.floor),
    "ceil": _of_entries(lambda x: -scalars.floor(-x)),
    "conj": _of_entries(Scalar.conjugate),
    "sum": _of_matrices(partial(_total, Scalar.__add__, ZERO)),
    "prod": _of_matrices(partial(_total, Scalar.__mul__, ONE)),
    "sym": _sym,
    "subs": taking(3, _subs),
    "jacobian": taking(2, symbolic.jacobian),
    "diff": taking(2, _diff),
    "solve": _solve,
    "cell": lambda call: Cells(arrays.filled(_sizes(call.take(1, 2)), None)),
    "eye": lambda call: arrays.identity(*_sizes(call.take(1, 2))),
    "zeros": lambda call: arrays.filled(_sizes(call.take(1, 2))),
    "ones": lambda call: arrays.filled(_sizes(call.take(1, 2)), ONE),
    "size": _size,
    "length": _of_matrices(_length),
    "numel": _of_matrices(lambda entries: array([exact(entries.size)])),
    "diag": _diag,
    "blkdiag": _blkdiag,
    "horzcat": lambda call: concatenated(call.arguments, 1),
    "vertcat": lambda call: concatenated(call.arguments, 0),
    "reshape": _reshape,
    "repmat": _repmat,
    "fliplr": _of_matrices(np.fliplr),
    "flipud": _of_matrices(np.flipud),
    "transpose": taking(1, transposed),
    "kron": _of_matrices(arrays.kronecker, 2),
    "inv": taking(1, _inverse),
    "det": _of_matrices(lambda entries: array([arrays.determinant(entries)])),
    "expm": _of_matrices(conversions.exponential),
    "conv": _of_matrices(_conv, 2),
    "poly": _of_matrices(_poly),
}
