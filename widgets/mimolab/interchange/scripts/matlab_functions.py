"""MATLAB's functions of numbers and matrices, and the table of all that are understood."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from math import prod

import numpy as np

from ...core.algebra.errors import InputError
from ..elementary import ARGUMENTS
from . import arrays, conversions, scalars, symbolic, systems
from .arrays import Array, array
from .models import MODELS
from .scalars import ONE, ZERO, Scalar, applied, exact
from .systems import System
from .values import Call, Cells, Function, Value, as_matrix, as_scalar, as_system, as_vector, unfit

TWO_DIAGONALS = (
    "diag(a, k) puts a on the diagonal number k in MATLAB; write diag([a, b]) for two entries"
)


def concatenated(blocks: list[Value], axis: int) -> Value:
    """Blocks on top of each other (axis 0) or side by side (axis 1). `[]` is left out."""
    blocks = [x for x in blocks if isinstance(x, System) or as_matrix(x).shape != (0, 0)]
    if any(isinstance(block, System) for block in blocks):
        return systems.stacked([*map(as_system, blocks)], axis)
    return arrays.joined([*map(as_matrix, blocks)], axis) if blocks else arrays.filled((0, 0))


def shape_of(value: Value) -> tuple[int, ...]:
    """The numbers of rows and columns."""
    return value.shape if isinstance(value, System) else as_matrix(value).shape


def transposed(value: Value, conjugated: bool) -> Value:
    """The two transposes, `'` and `.'`."""
    if isinstance(value, System):
        return systems.adjoint(value) if conjugated else systems.transposed(value)
    return arrays.mapped(Scalar.conjugate, as_matrix(value).T) if conjugated else as_matrix(value).T


def inverse(value: Value) -> Value:
    """The inverse of a matrix or a system."""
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


def _conv(call: Call) -> Array:
    first, second = map(as_matrix, call.take(2))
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
    with arrays.fitting(as_matrix(entries)):
        result = as_matrix(entries).reshape(shape, order="F")
    arrays.require_shape(*result.shape)
    return result


def _repmat(call: Call) -> Array:
    entries, (rows, columns) = as_matrix(call.take(2, 3)[0]), _sizes(call.arguments[1:])
    arrays.require_shape(rows, columns)
    arrays.require_shape(rows * len(entries), columns * entries.shape[1])
    return np.tile(entries, (rows, columns))


def _exp(call: Call) -> Value:
    if not isinstance(system := call.take(1)[0], System):
        return arrays.mapped(partial(applied, "exp"), as_matrix(system))
    return System(array([applied("exp", as_scalar(system.transfer))]), system.variable)


def _sym(call: Call) -> Array:
    if len(call.arguments) == 2 and isinstance(last := call.arguments[1], str) and last == "real":
        call.arguments.pop()
    if not isinstance(value := call.take(1)[0], str):
        return as_matrix(value)
    return array([scalars.declared(value) if value.isidentifier() else scalars.typed(value)])


def _same(call: Call) -> Array:
    if not isinstance(value := call.take(1)[0], np.ndarray):
        raise unfit(value, "a matrix")
    return value


def _subs(call: Call) -> Array:
    formulas, old, new = call.take(3)
    names, values = [*map(symbolic.name_of, _scalars(old))], _scalars(new)
    if len(names) != len(values) or len({*names}) < len(names):
        raise InputError("subs is understood here with one value for each symbol")
    return symbolic.substituted(
        as_matrix(formulas), dict(zip(names, map(as_scalar, values), strict=True))
    )


def _scalars(value: Value) -> list[Value]:
    return [x if isinstance(x, str) else as_scalar(x) for x in symbolic.listed(value)]


def _solve(call: Call) -> Value:
    """Several unknowns come in a structure, unless each has an output."""
    equations, unknowns, *options = call.arguments if call.arguments[1:] else call.take(2)
    if options and not isinstance(options[0], str):
        half = len(call.arguments) // 2
        equations, unknowns = (
            array(map(as_scalar, x)) for x in (call.arguments[:half], call.arguments[half:])
        )
        options = []
    if options and not (
        len(options) == 2 and options[0] == "ReturnConditions" and options[1] is True
    ):
        raise InputError("these options of solve are not understood here")
    found = {k: array([x]) for k, x in symbolic.solution(equations, unknowns).items()}
    return found if call.outputs == 1 and (options or len(found) > 1) else tuple(found.values())


def _total(combine: Callable[[Scalar, Scalar], Scalar], start: Scalar, entries: Array) -> Array:
    columns = entries if len(entries) == 1 else entries.T
    if not entries.size:
        raise InputError("a matrix with entries is needed here")
    return array(reduce(combine, column, start) for column in columns)


def _of_matrix(function: Callable[[Array], Array]) -> Function:
    return lambda call: function(as_matrix(call.take(1)[0]))


def _of_entries(function: Callable[[Scalar], Scalar]) -> Function:
    return _of_matrix(partial(arrays.mapped, function))


def _of_pairs(function: Callable[[Scalar, Scalar], Scalar]) -> Function:
    return lambda call: arrays.elementwise(function, *map(as_matrix, call.take(2)))


FUNCTIONS: dict[str, Function] = {
    **{name: _of_entries(partial(applied, name)) for name, n in ARGUMENTS.items() if n == 1},
    **MODELS,
    **conversions.CONVERSIONS,
    **dict.fromkeys(["double", "full", "simplify", "expand", "array"], _same),
    "acker": conversions.CONVERSIONS["place"],
    "tf2ss": conversions.tf2ss,
    "ss2tf": conversions.ss2tf,
    "zp2tf": conversions.zp2tf,
    "exp": _exp,
    "atan2": _of_pairs(partial(applied, "atan2")),
    "power": _of_pairs(Scalar.__pow__),
    "mod": _of_pairs(lambda a, b: scalars.quotient_and_rest(a, b)[1]),
    "floor": _of_entries(scalars.floor),
    "ceil": _of_entries(lambda x: -scalars.floor(-x)),
    "conj": _of_entries(Scalar.conjugate),
    "deg2rad": _of_entries(lambda x: x * applied("pi") / exact(180)),
    "rad2deg": _of_entries(lambda x: x * exact(180) / applied("pi")),
    "sum": _of_matrix(partial(_total, Scalar.__add__, ZERO)),
    "prod": _of_matrix(partial(_total, Scalar.__mul__, ONE)),
    "sym": _sym,
    "subs": _subs,
    "jacobian": lambda call: symbolic.jacobian(*call.take(2)),
    "diff": lambda call: symbolic.derivative(
        as_matrix(call.take(2)[0]), symbolic.name_of(as_scalar(call.arguments[1]))
    ),
    "solve": _solve,
    "cell": lambda call: Cells(arrays.filled(_sizes(call.take(1, 2)), None)),
    "eye": lambda call: arrays.identity(*_sizes(call.take(1, 2))),
    "zeros": lambda call: arrays.filled(_sizes(call.take(1, 2))),
    "ones": lambda call: arrays.filled(_sizes(call.take(1, 2)), ONE),
    "size": _size,
    "length": _of_matrix(_length),
    "numel": _of_matrix(lambda entries: array([exact(prod(entries.shape))])),
    "diag": _diag,
    "blkdiag": _blkdiag,
    "horzcat": lambda call: concatenated(call.arguments, 1),
    "vertcat": lambda call: concatenated(call.arguments, 0),
    "reshape": _reshape,
    "repmat": _repmat,
    "fliplr": _of_matrix(np.fliplr),
    "flipud": _of_matrix(np.flipud),
    "transpose": lambda call: transposed(call.take(1)[0], False),
    "kron": lambda call: arrays.kronecker(*map(as_matrix, call.take(2))),
    "inv": lambda call: inverse(call.take(1)[0]),
    "det": _of_matrix(lambda entries: array([arrays.determinant(entries)])),
    "expm": _of_matrix(conversions.exponential),
    "conv": _conv,
    "poly": _of_matrix(_poly),
}
