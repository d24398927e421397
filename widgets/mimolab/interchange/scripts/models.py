"""The functions that build and connect systems, as MATLAB and python-control share them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from math import prod

import numpy as np

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.polynomial import is_discrete
from ...core.systems.state_space import require_lines
from . import arrays, systems
from .arrays import Array, elementwise
from .scalars import ONE, ZERO, Scalar, applied, letter, polynomial
from .systems import States, System
from .values import (
    Call,
    Cells,
    Function,
    UnknownMatrix,
    Value,
    as_array,
    as_matrix,
    as_scalar,
    as_system,
    as_vector,
)

DELAYS = {"inputdelay": (1, -1), "outputdelay": (-1, 1), "iodelay": None}


def delayed(system: System, delays: dict[str, Value]) -> System:
    """A system that has no delay yet, with those given under the names of `DELAYS`."""
    if system.delayed or system.has_delays:
        raise InputError("changing the delays of a system that has some is not understood here")
    x = letter(system.variable or "s")

    def delay(entry: Scalar, time: Scalar) -> Scalar:
        if time.is_zero:
            return entry
        return entry * (x**-time if is_discrete(system.variable) else applied("exp", -time * x))

    entries = system.transfer
    for option, value in delays.items():
        times, shape = as_matrix(value), DELAYS[option]
        entries = elementwise(delay, entries, times.reshape(shape) if shape else times)
        if entries.shape != system.shape:
            raise arrays.mismatch(system.shape, times.shape)
    if all(new is old for new, old in zip(entries.flat, system.transfer.flat, strict=True)):
        return system
    return System(entries, system.variable or "s", delayed=True)


def _with_options(call: Call, system: System) -> System:
    """MATLAB's delays, and its choice of a letter where that changes nothing else."""
    shown = call.options.get("variable")
    if isinstance(shown, str) and shown in (("z", "q") if system.variable == "z" else ("s", "p")):
        del call.options["variable"]
    delays = {option: call.options.pop(option) for option in DELAYS if option in call.options}
    return delayed(system, delays) if delays else system


def _is_nested(value: Value, depth: int) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim >= depth
    return not depth or (
        isinstance(value, list | tuple) and bool(value) and _is_nested(value[0], depth - 1)
    )


def _lists(value: Value) -> Array:
    """A list for each entry of a transfer matrix, from a cell array or from nested lists."""
    if isinstance(value, Cells):
        return arrays.mapped(as_vector, value.entries)
    if not _is_nested(value, 3):
        return arrays.array([as_vector(value)])
    if not all(_is_nested(row, 1) and len(row) == len(value[0]) for row in value):
        raise InputError("the rows of a transfer matrix must be equally long")
    return arrays.array((as_vector(x) for row in value for x in row), len(value), len(value[0]))


def _converted(call: Call) -> System | None:
    """`tf('s')` and `tf('z', Ts)` give the variable, and `tf(G)` the transfer matrix of G."""
    first, *others = call.take(1, 2, 3, 4)
    if not isinstance(first, str):
        if others:
            return None
        system = as_system(first)
        return minimal(system) if isinstance(system.form, States) else system
    call.take(1, 2)
    variable = call.time_base(1, default=first in ("z", "q"))
    if first not in (("z", "q") if is_discrete(variable) else ("s", "p")):
        raise InputError(f"the variable {quoted(first)} is not understood with this time base")
    return System(arrays.array([letter(variable)]), variable)


def minimal(system: System) -> System:
    """The system without its hidden modes, as a transfer matrix."""
    return System(system.transfer, system.variable, delayed=system.delayed)


def from_coefficients(nums: Array, dens: Array, variable: str) -> System:
    """The transfer matrix with a list of coefficients above and below each line."""

    def fraction(num: list[Scalar], den: list[Scalar]) -> Scalar:
        return polynomial(num, variable) / polynomial(den, variable)

    entries = elementwise(fraction, nums, dens)
    if entries.shape not in (nums.shape, dens.shape):
        raise arrays.mismatch(nums.shape, dens.shape)
    given = (nums[0, 0], dens[0, 0]) if entries.shape == (1, 1) else None
    is_static = variable == "s" and not any(x.is_dynamic for x in entries.flat)
    return System(entries, None if is_static else variable, fraction=given)


def tf(call: Call) -> System:
    """A transfer matrix from coefficients."""
    if converted := _converted(call):
        return _with_options(call, converted)
    nums, dens = map(_lists, call.take(2, 3)[:2])
    return _with_options(call, from_coefficients(nums, dens, call.time_base(2)))


def _filt(call: Call) -> System:
    """Coefficients of rising powers of 1/z."""
    lists = [as_vector(value) for value in call.take(2, 3)[:2]]
    num, den = (arrays.array([x + [ZERO] * (max(map(len, lists)) - len(x))]) for x in lists)
    if not is_discrete(variable := call.time_base(2, default=True)):
        raise InputError("filt needs a sampling period")
    return from_coefficients(num, den, variable)


def zpk(call: Call) -> System:
    """A transfer matrix from zeros, poles and gains."""
    if converted := _converted(call):
        return _with_options(call, converted)
    zeros, poles, gains = call.take(3, 4)[:3]
    variable = call.time_base(3)

    def factored(gain: Scalar, roots: list[Scalar]) -> Scalar:
        pairs = [root for root in roots if root.parts and root.value is None]
        coefficients = arrays.with_roots(pairs)
        if any(x.value is None for x in coefficients):
            raise InputError("a complex root needs its conjugate, as often as it occurs itself")
        factors = (polynomial([ONE, -root], variable) for root in roots if root not in pairs)
        return prod(factors, start=gain * polynomial(coefficients, variable))

    tops = elementwise(factored, as_matrix(gains), _lists(zeros))
    bottoms = elementwise(factored, arrays.array([ONE]), _lists(poles))
    return _with_options(call, System(elementwise(Scalar.__truediv__, tops, bottoms), variable))


def states_of(A: Value, B: Value, C: Value, D: Value) -> States:
    """Four matrices that fit. An empty C is the identity, and an empty or scalar 0 fills D."""
    a, b, c, d = map(as_matrix, (A, B, C, D))
    for name, matrix in zip("ABCD", (a, b, c, d), strict=True):
        if dynamic := [x.text for x in matrix.flat if x.is_dynamic]:
            raise InputError(f"it must be constant, but it has {quoted(dynamic[0])}", name=name)
    if a.shape[0] != a.shape[1]:
        raise InputError("it must be square, but it is {}×{}".format(*a.shape), name="A")
    if not a.size and d.size:
        return States(a, arrays.filled((0, d.shape[1])), arrays.filled((len(d), 0)), d)
    b = b.T if b.shape == (1, len(a)) and len(a) > 1 else b
    c = arrays.identity(len(a)) if c.shape == (0, 0) else c
    c = c.T if len(a) == 1 == as_array(C).ndim else c
    if d.shape == (0, 0) or (d.size == 1 and d[0, 0].is_zero):
        d = arrays.filled((len(c), b.shape[1]))
    d = d.T if as_array(D).ndim == 1 and d.shape == (1, len(c)) and b.shape[1] == 1 else d
    require_lines("B", len(b), len(a), "row", "row of A")
    require_lines("C", c.shape[1], len(a), "column", "column of A")
    require_lines("D", len(d), len(c), "row", "row of C")
    require_lines("D", d.shape[1], b.shape[1], "column", "column of B")
    return States(a, b, c, d)


def ss(call: Call) -> System:
    """A model from its matrices. `ss(G)` is G, since each program chooses states of its own."""
    first, *_ = given = call.take(1, 4, 5)
    if len(given) == 1:
        return _with_options(call, replace(as_system(first), fraction=None))
    variable = call.time_base(4)
    if isinstance(first, UnknownMatrix) and variable == (first.system.variable or "s"):
        parts = [(x.system, x.role) for x in given[:4] if isinstance(x, UnknownMatrix)]
        if parts == [(first.system, role) for role in "ABCD"]:
            return _with_options(call, replace(first.system, variable=variable))
    return _with_options(call, System(states_of(*given[:4]), variable, as_given=True))


def _pid(call: Call) -> System:
    p, i, d, lag = [*map(as_scalar, call.take(1, 2, 3, 4)), ZERO, ZERO, ZERO][:4]
    s = letter("s")
    return systems.of_entries(arrays.array([p + i / s + d * s / (lag * s + ONE)]))


def _feedback(call: Call) -> System:
    forward = as_system(call.take(1, 2, 3)[0])
    back = as_system(call.optional(1, "sys2", "other", default=ONE))
    return systems.feedback(forward, back, as_scalar(call.optional(2, "sign", default=-ONE)))


def _folded(connect: Callable[[System, System], System]) -> Function:
    """Python connects any number of systems, where MATLAB's further arguments pick signals."""
    return lambda call: reduce(
        connect, map(as_system, call.take(*range(1, 9)) if call.python else call.take(2))
    )


def _minreal(call: Call) -> System:
    call.options.pop("verbose", None)
    if len(call.arguments) > 1:
        raise InputError("minreal with a tolerance is not understood here")
    return minimal(as_system(call.take(1)[0]))


MODELS: dict[str, Function] = {
    "tf": tf,
    "zpk": zpk,
    "ss": ss,
    "filt": _filt,
    "pid": _pid,
    "feedback": _feedback,
    "series": _folded(lambda first, second: systems.times(second, first)),
    "parallel": _folded(systems.plus),
    "append": lambda call: systems.append([*map(as_system, call.arguments or call.take(2))]),
    "minreal": _minreal,
}
