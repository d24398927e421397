"""Results with one field made wrong, to see whether their checks notice."""

import copy
import dataclasses
import inspect
import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import numpy as np

import mimolab as ml

_TELLING = {"steps", "checks", "verdict", "reason", "shown", "caution"}
_PLANTS = "source", "matrix", "system", "plant", "G"


def public_fields(result):
    """The data that a user can read off a result, stored or computed."""
    names = {*dir(result)} - _TELLING
    for name in sorted(name for name in names if not name.startswith("_")):
        try:
            value = getattr(result, name)
        except ml.InputError:
            continue
        if not inspect.isroutine(value):
            yield name, value


def forged(result, **wrong):
    """A copy of a result, in which the given fields read otherwise."""
    fields = {name: property(lambda _, value=value: value) for name, value in wrong.items()}
    forgery = copy.copy(result)
    object.__setattr__(forgery, "__class__", type("Forged", (type(result),), fields))
    return forgery


def _noise(rows, columns):
    """A dense matrix of full rank, which no sample has any reason to tolerate."""
    return ml.Matrix([[Fraction(7, 3 + i + 2 * j) for j in range(columns)] for i in range(rows)])


def corruptions(value):
    """Wrong values of the same kind. There are none for text, for None and for empty matrices."""
    match value:
        case bool() | np.bool_():
            yield not value
        case float() if math.isinf(value):
            yield 77.0
        case int() | Fraction() | ml.RationalFunction():
            yield value + 1
        case float() | complex() | np.number():
            yield value + 1 + abs(value) / 2
        case np.ndarray() if value.size:
            yield value + 1 + abs(value) / 2
        case ml.Matrix() if 0 not in value.shape:
            yield value + _noise(*value.shape)
        case ml.Roots():
            yield ml.Roots([-77 - k for k in range(len(value) or 1)], value.variable)
            if value:
                yield value.without(value.modes[0].times(1))
                yield ml.Roots.union([value, ml.Roots([-77])], value.variable)
        case ml.Subspace() if value.ambient:
            other = ml.Subspace(_noise(value.ambient, value.dim or 1))
            yield other if other != value else ml.Subspace.zero(value.ambient)
        case ml.StateSpace():
            right = value.A, value.B, value.C, value.D
            wrong = [next(corruptions(M), M) for M in right]
            yield value.like(*wrong)
            for k in (k for k in range(4) if wrong[k] != right[k]):
                yield value.like(*right[:k], wrong[k], *right[k + 1 :])
        case ml.Result():
            wrong = {name: next(corruptions(x), x) for name, x in public_fields(value)}
            yield forged(value, **wrong)
        case tuple() if hasattr(value, "_fields"):
            for name, item in value._asdict().items():
                yield from (value._replace(**{name: wrong}) for wrong in corruptions(item))
        case tuple() | list() if value:
            for k in {0, len(value) - 1}:
                before, after = value[:k], value[k + 1 :]
                yield from (type(value)([*before, x, *after]) for x in corruptions(value[k]))
                yield before + after
            yield value + value[-1:]
        case Mapping() if value:
            key = next(reversed([*value]))
            yield from ({**value, key: wrong} for wrong in corruptions(value[key]))
        case _ if dataclasses.is_dataclass(value) and not isinstance(value, _WHOLE):
            for name, item in vars(value).items():
                if not name.startswith("_"):
                    yield from (forged(value, **{name: wrong}) for wrong in corruptions(item))


_WHOLE = (ml.Derivation, ml.Step, ml.Region)


def unnoticed(result):
    """The names of the fields that can be wrong while every check passes.

    The plant that was given is changed only as a whole, since a question may ignore part of it.
    """
    fields = dict(public_fields(result))
    plant = next((name for name in _PLANTS if name in fields), None)
    return {
        name
        for name, value in fields.items()
        for wrong in islice(corruptions(value), 1 if name == plant else None)
        if forged(result, **{name: wrong}).checks
    }


def _wrong_records(name, value):
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        for part, item in value._asdict().items():
            for path, wrong in _wrong_records(f"{name}.{part}", item):
                yield path, value._replace(**{part: wrong})
    elif not (isinstance(value, tuple) and all(isinstance(item, str) for item in value)):
        yield from ((name, wrong) for wrong in corruptions(value))


def unchecked_claims(result):
    """The parts of a result's private working that can change what it says, unnoticed."""
    stored = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    said, found = repr(result), set()
    for name in (name for name in stored if name.startswith("_")):
        for path, wrong in _wrong_records(name, stored[name]):
            forgery = type(result)(**stored | {name: wrong})
            with suppress(Exception):  # A record that is nonsense tells nobody anything.
                if repr(forgery) != said and forgery.checks:
                    found.add(path)
    return found
