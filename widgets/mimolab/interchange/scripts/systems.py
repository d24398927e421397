"""The systems of a script, and how they are connected.

Connecting state-space models keeps every state, so that hidden modes stay in the plant. Wherever a
transfer function takes part, the result is a transfer matrix.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.algebra.errors import InputError
from ...core.algebra.polynomial import common_variable, is_discrete
from ...core.systems.state_space import StateSpace
from ..delays import has_delay
from ..raw_plant import RawPlant
from . import arrays
from .arrays import Array, filled, identity, joined, product
from .budget import spend
from .scalars import ONE, Scalar, letter


class States(NamedTuple):
    """The four matrices of a model."""

    A: Array
    B: Array
    C: Array
    D: Array


@dataclass(frozen=True, eq=False)
class System:
    """A transfer matrix or a state-space model. A static gain has no `variable`.

    `as_given` says that the states are the script's own, where other programs choose theirs.
    `fraction` keeps the coefficients that one transfer function was given.
    """

    form: Array | States
    variable: str | None = None
    as_given: bool = False
    fraction: tuple[list[Scalar], list[Scalar]] | None = None
    delayed: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of outputs and of inputs."""
        return (self.form.D if isinstance(self.form, States) else self.form).shape

    @property
    def states(self) -> States | None:
        """The model, which for a static gain has no states."""
        if isinstance(self.form, States):
            return self.form
        if self.variable:
            return None
        rows, columns = self.shape
        return States(filled((0, 0)), filled((0, columns)), filled((rows, 0)), self.form)

    @cached_property
    def transfer(self) -> Array:
        """The transfer matrix."""
        if not isinstance(self.form, States):
            return self.form
        A, B, C, D = self.form
        a, b, c, d = map(arrays.to_matrix, self.form)
        if a is None or b is None or c is None or d is None:
            resolvent = arrays.inverse(identity(len(A), entry=letter(self.variable or "s")) - A)
            return np.asarray(product(product(C, resolvent), B) + D)
        spend(len(A) ** 2 * sum(map(arrays.weight, self.form)) // 10)
        return arrays.from_matrix(StateSpace(a, b, c, d, variable=self.variable).transfer_matrix())

    @property
    def has_delays(self) -> bool:
        """Whether an entry of the transfer matrix has one."""
        return any(has_delay(x.text) for x in self.transfer.flat)

    def raw(self) -> RawPlant:
        """The entries as text."""
        if isinstance(self.form, States):
            tables = dict(zip("ABCD", map(arrays.table, self.form), strict=True))
            return RawPlant(tables, self.variable or "s")
        sampled = is_discrete(self.variable) and any(x.is_dynamic for x in self.form.flat)
        return RawPlant({"": arrays.table(self.form)}, self.variable if sampled else None)


def of_entries(entries: Array) -> System:
    """A matrix as a system: a static gain, unless it is written with the variable."""
    dynamic = [x for x in entries.flat if x.is_dynamic]
    letters = (
        x.value.letter if x.value is not None else "z" if "z" in x.text.lower() else "s"
        for x in dynamic
    )
    return System(entries, common_variable(*letters))


def derived(form: Array | States, *parts: System) -> System:
    """A system that is made from others, and has their time base."""
    variable = common_variable(*(part.variable for part in parts))
    return System(form, variable, delayed=any(part.delayed for part in parts))


def _models(*parts: System) -> list[States]:
    """The state-space form of each part, or nothing if the result is to be a transfer matrix."""
    models = [part.states for part in parts if part.states]
    has_states = any(isinstance(part.form, States) for part in parts)
    return models if has_states and len(models) == len(parts) else []


def _appended(models: Sequence[States]) -> States:
    return States(*map(arrays.block_diagonal, zip(*models, strict=True)))


def _between(left: Array, model: States, right: Array) -> States:
    """The model with a gain at its outputs and one at its inputs."""
    A, B, C, D = model
    return States(A, product(B, right), product(left, C), product(product(left, D), right))


def append(parts: Sequence[System]) -> System:
    """Systems beside each other, with no signal in common."""
    if models := _models(*parts):
        return derived(_appended(models), *parts)
    return derived(arrays.block_diagonal([part.transfer for part in parts]), *parts)


def stacked(parts: Sequence[System], axis: int) -> System:
    """Systems with common inputs (axis 0), or with their outputs summed (axis 1)."""
    if len(parts) == 1:
        return parts[0]
    if not (models := _models(*parts)):
        return derived(joined([part.transfer for part in parts], axis), *parts)
    outputs, inputs = joined([model.D for model in models], axis).shape
    shared = joined([identity(outputs if axis else inputs)] * len(parts), axis)
    left, right = (shared, identity(inputs)) if axis else (identity(outputs), shared)
    return derived(_between(left, _appended(models), right), *parts)


def _is_gain(part: System) -> bool:
    return part.shape == (1, 1) and not part.variable and not isinstance(part.form, States)


def plus(first: System, second: System) -> System:
    """The sum. A scalar is added to every entry."""
    if first.shape != second.shape and (1, 1) not in (first.shape, second.shape):
        raise arrays.mismatch(first.shape, second.shape)
    shape = second.shape if first.shape == (1, 1) else first.shape
    parts = [System(filled(shape, x.transfer[0, 0])) if _is_gain(x) else x for x in (first, second)]
    if parts[0].shape == parts[1].shape and (models := _models(*parts)):
        left, right = joined([identity(shape[0])] * 2, 1), joined([identity(shape[1])] * 2, 0)
        return derived(_between(left, _appended(models), right), *parts)
    return derived(arrays.elementwise(operator.add, first.transfer, second.transfer), *parts)


def times(after: System, before: System) -> System:
    """The product. A scalar multiplies every entry."""
    if _is_gain(after) and isinstance(before.form, States):
        after = System(identity(before.shape[0], entry=after.transfer[0, 0]))
    elif _is_gain(before) and isinstance(after.form, States):
        before = System(identity(after.shape[1], entry=before.transfer[0, 0]))
    if after.shape[1] == before.shape[0] and (models := _models(after, before)):
        (A, B, C, D), first = models
        poles = arrays.block_diagonal([A, first.A])
        poles[: len(A), len(A) :] = product(B, first.C)
        inputs = joined([product(B, first.D), first.B], 0)
        outputs = joined([C, product(D, first.C)], 1)
        return derived(States(poles, inputs, outputs, product(D, first.D)), after, before)
    if (1, 1) in (after.shape, before.shape):
        entries = arrays.elementwise(operator.mul, after.transfer, before.transfer)
        return derived(entries, after, before)
    return derived(product(after.transfer, before.transfer), after, before)


def negated(part: System) -> System:
    """The system with the other sign."""
    if isinstance(part.form, States):
        return derived(part.form._replace(C=-part.form.C, D=-part.form.D), part)
    return derived(-part.form, part)


def inverse(part: System) -> System:
    """The inverse, as a transfer matrix."""
    return derived(arrays.inverse(part.transfer), part)


def over(top: System, bottom: System) -> System:
    """One system times the inverse of another."""
    if bottom.shape == (1, 1) and not isinstance(top.form, States):
        return derived(arrays.elementwise(operator.truediv, top.form, bottom.transfer), top, bottom)
    return times(top, inverse(bottom))


def raised(part: System, exponent: Scalar) -> System:
    """A whole power."""
    if isinstance(part.form, States) and exponent.whole > 0:
        arrays.require_shape(exponent.whole)
        result = part
        for _ in range(exponent.whole - 1):
            result = times(result, part)
        return result
    if part.shape == (1, 1):
        return derived(arrays.array([part.transfer[0, 0] ** exponent]), part)
    return derived(arrays.power(part.transfer, exponent.whole), part)


def combined(sign: str, left: System, right: System) -> System:
    """One of the operations + - * and /."""
    if sign in "+-":
        return plus(left, negated(right) if sign == "-" else right)
    return times(left, right) if sign == "*" else over(left, right)


def transposed(part: System) -> System:
    """The transpose, which for a model is its dual."""
    if isinstance(part.form, States):
        A, B, C, D = part.form
        return derived(States(A.T, C.T, B.T, D.T), part)
    return derived(part.form.T, part)


def adjoint(part: System) -> System:
    """MATLAB's G', which is the transpose of G(-s), or of G(1/z) in discrete time."""
    if isinstance(part.form, States) and not is_discrete(part.variable):
        A, B, C, D = part.form
        return derived(States(-A.T, -C.T, B.T, D.T), part)
    x = letter(part.variable or "s")
    point = ONE / x if is_discrete(part.variable) else -x
    return derived(arrays.mapped(lambda entry: entry.conjugate().at(point), part.transfer.T), part)


def picked(part: System, rows: Sequence[int], columns: Sequence[int]) -> System:
    """The system from some inputs to some outputs."""
    with arrays.fitting():
        if isinstance(part.form, States):
            A, B, C, D = part.form
            model = States(A, B[:, columns], C[rows, :], D[rows, :][:, columns])
            return replace(part, form=model)
        return derived(part.form[rows, :][:, columns], part)


def feedback(forward: System, back: System, sign: Scalar) -> System:
    """The loop y = forward·u with u = r + sign·back·y."""
    outputs, inputs = forward.shape
    if back.shape != (inputs, outputs):
        raise arrays.mismatch(forward.shape, back.shape)
    if sign.number not in (1, -1):
        raise InputError("the sign of feedback is 1 or -1")
    if not (models := _models(forward, back)):
        loop = product(forward.transfer, back.transfer)
        difference = identity(outputs) + (loop if sign.number < 0 else -loop)
        if outputs == 1:
            return derived(forward.transfer / difference, forward, back)
        return derived(product(arrays.inverse(difference), forward.transfer), forward, back)
    A, B, C, D = _appended(models)
    size = inputs + outputs
    wiring = filled((size, size))
    wiring[:inputs, outputs:] = identity(inputs, entry=sign)
    wiring[inputs:, :outputs] = identity(outputs)
    solved = arrays.inverse(identity(size) - product(D, wiring))
    C, D, fed = product(solved, C), product(solved, D), product(B, wiring)
    closed = States(A + product(fed, C), B + product(fed, D), C, D)
    return derived(_between(identity(outputs, size), closed, identity(size, inputs)), forward, back)
