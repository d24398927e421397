"""The functions that take a system to another form: its data, its samples, its approximations."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace

import numpy as np

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.polynomial import is_discrete, sampling_period, time_base
from ..delays import approximated, pade
from ..elementary import announce
from ..limits import MAX_PADE_ORDER
from . import arrays, models
from .arrays import Array, joined
from .budget import spend
from .scalars import ONE, ZERO, Scalar, coefficients, double, exact, letter, to_double, typed
from .systems import States, System
from .values import (
    Call,
    Cells,
    Function,
    UnknownMatrix,
    Value,
    as_matrix,
    as_scalar,
    as_system,
    as_vector,
    taking,
)


def matrices(system: System) -> tuple[Value, ...]:
    """A, B, C and D, or stand-ins for them if the script did not give them itself."""
    if system.as_given:
        return tuple(system.form)
    if system.delayed or (not system.states and system.has_delays):
        raise InputError("the matrices of a system with delays are not understood here")
    return tuple(UnknownMatrix(system, role) for role in "ABCD")


def period_of(system: System) -> Array:
    """MATLAB's Ts, which is 0 in continuous time and -1 if it is not known."""
    return arrays.array([double(sampling_period(system.variable) or -is_discrete(system.variable))])


def _ssdata(call: Call) -> tuple[Value, ...]:
    system = as_system(call.take(1)[0])
    return (*matrices(system), *[period_of(system)] * (call.outputs == 5))


def stripped(entries: list[Scalar]) -> list[Scalar]:
    """Coefficients without leading zeros."""
    while len(entries) > 1 and entries[0].is_zero:
        entries = entries[1:]
    return entries


def padded(entries: list[Scalar], length: int) -> list[Scalar]:
    """Coefficients with leading zeros up to a length."""
    return [ZERO] * (length - len(entries)) + entries


def _tfdata(call: Call) -> tuple[Value, ...]:
    """Only coefficients that the script gave are known: programs scale and cancel differently."""
    system = as_system(call.take(1, 2)[0])
    if not system.fraction:
        raise InputError("tfdata is understood here only for what tf(num, den) has just built")
    sides = [stripped(side) for side in system.fraction]
    if call.python:
        return tuple([[call.row(side)]] for side in sides)
    rows = [call.row(padded(side, max(map(len, sides)))) for side in sides]
    return tuple(rows if call.arguments[1:] else (Cells(arrays.array([row])) for row in rows))


def _companion(nums: list[list[Scalar]], den: list[Scalar]) -> States:
    """The controller form that MATLAB and SciPy document, with the coefficients in the top row."""
    lead, *rest = den = stripped(den) or [ZERO]
    nums = [padded(stripped(num), len(den)) for num in nums]
    if not rest or not nums or any(len(num) > len(den) for num in nums):
        raise InputError("only a proper transfer function with a pole has a companion form")
    top = arrays.array(-x / lead for x in rest)
    scaled = arrays.array((x / lead for num in nums for x in num), len(nums), len(den))
    A = joined([top, arrays.identity(len(rest) - 1, len(rest))], 0)
    D = scaled[:, :1]
    return States(A, arrays.identity(len(rest), 1), scaled[:, 1:] + arrays.product(D, top), D)


def tf2ss(call: Call) -> tuple[Value, ...]:
    """The four matrices for coefficients, with a row of the numerator for each output."""
    num, den = call.take(2)
    return tuple(_companion([list(row) for row in as_matrix(num)], as_vector(den)))


def characteristic(A: Array) -> list[Scalar]:
    """The coefficients of det(sI - A)."""
    if (matrix := arrays.for_elimination(A)) is None or not matrix.is_constant:
        raise InputError("a characteristic polynomial is found here only for real numbers")
    return coefficients(matrix.charpoly())


def ss2tf(call: Call) -> tuple[Value, ...]:
    """A numerator for each output over det(sI - A), with nothing cancelled."""
    A, B, C, D = models.states_of(*call.take(4, 5)[:4])
    chosen = call.optional(4, "input")
    column = 0 if chosen is None else as_scalar(chosen).whole - (not call.python)
    if not 0 <= column < B.shape[1] or (chosen is None and B.shape[1] > 1 and not call.python):
        raise InputError("ss2tf needs the number of an input")
    den, nums = characteristic(A), []
    for i in range(len(C)):
        closed = characteristic(A - arrays.product(B[:, [column]], C[[i]]))
        nums += [c + (D[i, column] - ONE) * d for c, d in zip(closed, den, strict=True)]
    return arrays.array(nums, len(C), len(den)), call.row(den)


def zp2tf(call: Call) -> tuple[Value, ...]:
    """Coefficients for zeros, poles and a gain."""
    zeros, poles, gain = call.take(3)
    if not call.python and as_matrix(zeros).shape[1] > 1:
        raise InputError("zp2tf is understood here with one column of zeros")
    num = [as_scalar(gain) * x for x in arrays.with_roots(as_vector(zeros))]
    den = arrays.with_roots(as_vector(poles))
    return call.row(num if call.python else padded(num, len(den))), call.row(den)


def _pade(call: Call) -> Value:
    first, order = call.take(1, 2)[0], as_scalar(call.optional(1, "n", default=ONE)).whole
    if not 0 <= order <= MAX_PADE_ORDER:
        raise InputError(f"the order of pade must be from 0 to {MAX_PADE_ORDER}")
    if isinstance(first, System):
        if first.states:
            return first
        texts = [x.text for x in first.transfer.flat]
        if is_discrete(first.variable) or any(len(re.findall("exp|e\\^", x)) > 1 for x in texts):
            raise InputError("pade is understood here for one delay in each entry")
        entries = (typed(approximated(text, order)) for text in texts)
        return System(arrays.array(entries, *first.shape), first.variable)
    if as_scalar(first).number < 0 or not (call.python or call.outputs == 2):
        raise InputError("pade needs a delay that is not negative, and two outputs")
    num, den = pade(as_scalar(first).number, order)
    sides = [coefficients(p / den.leading_coefficient()) for p in (num, den)]
    return tuple(sides if call.python else map(call.row, sides))


def exponential(entries: Array) -> Array:
    """The matrix exponential, in floating point."""
    from scipy.linalg import expm

    arrays.require_square(entries)
    spend(100 * entries.size)
    with warnings.catch_warnings(action="ignore"):
        result = expm(entries.astype(float))
    announce({"a matrix exponential": float(np.max(result, initial=0))})
    return arrays.array(map(double, result.flat), *entries.shape)


def _held(model: States, period: Scalar) -> States:
    """The model behind a zero-order hold: exp([A B; 0 0]·T) is [Ad Bd; 0 I]."""
    n, m = model.B.shape
    square = joined([joined([model.A, model.B], 1), arrays.filled((m, n + m))], 0)
    result = exponential(arrays.mapped(period.__mul__, square))
    return model._replace(A=result[:n, :n], B=result[:n, n:])


def _held_entry(entry: Scalar, period: Scalar, variable: str) -> Scalar:
    if (value := entry.value) is None:
        raise InputError(f"c2d needs numbers in place of {quoted(entry.text)}")
    if value.is_constant:
        return entry
    model = _held(_companion([coefficients(value.num)], coefficients(value.den)), period)
    num, den = ss2tf(Call("c2d", list(model)))
    num, den = (arrays.array([[*map(to_double, side.flat)]]) for side in (num, den))
    return as_scalar(models.from_coefficients(num, den, variable).transfer)


def _c2d(call: Call) -> Value:
    if call.outputs == 2:
        A, B, period = call.take(3)
        return tuple(_held(models.states_of(A, B, [], []), as_scalar(period))[:2])
    system = as_system(call.take(1, 2, 3)[0])
    period = as_scalar(call.optional(1, "ts"))
    method = call.optional(2, "method", default="zoh")
    if is_discrete(system.variable) or float(period) <= 0:
        raise InputError("c2d needs a system in continuous time, and a positive period")
    if not system.states and system.has_delays:
        raise InputError("c2d of a system with delays is not understood here")
    variable = time_base(float(period))
    if not isinstance(method, str) or method.lower() not in ("zoh", "tustin", "bilinear"):
        raise InputError("c2d is understood here with the methods zoh and tustin")
    if method.lower() != "zoh":
        point = exact(2) / period * (letter(variable) - ONE) / (letter(variable) + ONE)
        return System(arrays.mapped(lambda x: x.at(point), system.transfer), variable)
    if isinstance(system.form, States):
        return replace(system, form=_held(system.form, period), variable=variable)
    return System(arrays.mapped(lambda x: _held_entry(x, period, variable), system.form), variable)


def _reached(A: Array, B: Array) -> Array:
    """[B, AB, A²B, …]."""
    arrays.require_shape(len(A) * B.shape[1])
    blocks = [B]
    for _ in range(len(A) - 1):
        blocks.append(arrays.product(A, blocks[-1]))
    return joined(blocks, 1)


def _controllability(A: Value, B: Value) -> Array:
    return _reached(*models.states_of(A, B, [], [])[:2])


def _place(call: Call) -> Array:
    """Ackermann's formula. Only with one input is the gain the same whatever the method."""
    A, B, poles = call.take(3)
    A, B, *_ = models.states_of(A, B, [], [])
    wanted = arrays.with_roots(as_vector(poles))
    if B.shape[1] != 1 or len(wanted) != len(A) + 1:
        raise InputError(
            f"{call.name} is understood here for one input, with a pole for each state"
        )
    gain = last_row = arrays.inverse(_reached(A, B))[-1:]
    for coefficient in wanted[1:]:
        gain = arrays.product(gain, A) + arrays.mapped(coefficient.__mul__, last_row)
    return gain


CONVERSIONS: dict[str, Function] = {
    "place": _place,
    "ssdata": _ssdata,
    "ctrb": taking(2, _controllability),
    "obsv": taking(2, lambda A, C: _controllability(as_matrix(A).T, as_matrix(C).T).T),
    "tfdata": _tfdata,
    "pade": _pade,
    "c2d": _c2d,
}
