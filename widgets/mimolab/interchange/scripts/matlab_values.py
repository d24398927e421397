"""The values of MATLAB's expressions and indexed assignments."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

import numpy as np

from ...core.algebra.errors import InputError, quoted
from ..layout import require_rectangular
from . import arrays, models, scalars, systems
from .arrays import Array, array
from .matlab_functions import FUNCTIONS
from .matlab_operations import (
    Index,
    all_places,
    combined,
    concatenated,
    property_of,
    shape_of,
    spanned,
    stored,
    transposed,
    with_property,
    without,
)
from .matlab_syntax import IMPLIED, Node
from .scalars import IMAGINARY_UNIT, ONE, ZERO, Scalar, exact
from .scope import Outline, SeenNames, attempted, required
from .systems import System
from .values import (
    HARMLESS_PROPERTY,
    Call,
    Cells,
    Function,
    Value,
    as_matrix,
    as_scalar,
    as_system,
    unfit,
)
from .vocabulary import MEASURES, SYMBOLIC

_ORDERS = {"==": [0], "~=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}
_CONSTANTS = {"i": IMAGINARY_UNIT, "j": IMAGINARY_UNIT, "e": Scalar("e")}


def outline(node: Node, bound: Container[str]) -> Outline:
    """What an expression is made of."""
    result, waiting = Outline(), [(node, True)]
    while waiting:
        (kind, detail, parts), counts = waiting.pop()
        if kind == "index" and parts[0].kind == "name" and parts[0].detail not in bound:
            name, parts = parts[0].detail, parts[1:]
            result.mentioned.add(name)
            is_known = name in FUNCTIONS and name not in SYMBOLIC
            if counts:
                (result.functions if is_known else result.unknown).add(name)
            counts = counts and is_known and name not in MEASURES
        elif kind == "name":
            result.mentioned.add(detail)
            result.operands |= {detail} if counts else set()
            if counts and detail not in bound and len(detail) < 4:  # Perhaps a product, as KG.
                letters = {*detail} if all(x in bound or x in "sz" for x in detail) else set()
                result.mentioned |= letters
                result.operands |= letters
        elif kind == "table" and counts:
            result.has_variable |= any(Scalar(" ".join(row)).is_dynamic for row in detail)
        waiting += [(part, counts and kind != "field") for part in parts]
    return result


def _prefixed(sign: str, value: Value) -> Value:
    if sign == "~":
        raise InputError("“~” is understood here only in the condition of an if")
    if sign != "-":
        return value
    return systems.negated(value) if isinstance(value, System) else -as_matrix(value)


class MatlabEvaluator:
    """Gives the values of nodes. `complex_symbols` says that `syms` has declared s or z."""

    def __init__(
        self, names: SeenNames, own: Mapping[str, Function], complex_symbols: bool = False
    ) -> None:
        self.names, self.own, self.complex_symbols = names, own, complex_symbols
        self._ends: list[int] = []

    def value(self, node: Node, outputs: int = 1) -> Value:
        """The value of an expression. For several `outputs` it is a tuple."""
        kind, detail, parts = node
        if kind == "index" and parts[0].kind == "name" and parts[0].detail not in self.names:
            result = self._called(parts[0].detail, parts[1:], outputs)
        elif kind == "name" and detail in self.own and detail not in self.names:
            result = self._called(detail, [], outputs)
        else:
            result = self._uncalled(node)
        results = result if isinstance(result, tuple) else (result,)
        if len(results) < outputs:
            raise InputError(f"{outputs} values are not to be had from this")
        return results[0] if outputs == 1 else results

    def holds(self, node: Node) -> bool:
        """The truth of a condition on single numbers."""
        kind, detail, parts = node
        if kind == "prefix" and detail in "(~":
            return self.holds(parts[0]) is not (detail == "~")
        if kind == "chain" and detail[0] in ("&&", "&", "||", "|"):
            return (all if "&" in detail[0] else any)([*map(self.holds, parts)])
        if kind == "chain" and detail[0] in _ORDERS and len(parts) == 2:
            sides = (as_scalar(self.value(x)) for x in parts)
            return scalars.compared(*sides) in _ORDERS[detail[0]]
        value = self.value(node)
        return value if isinstance(value, bool) else bool(scalars.compared(as_scalar(value), ZERO))

    def _uncalled(self, node: Node) -> Value:
        match node:
            case "number", text, _ if text[-1] in "ij":
                return array([Scalar(text[:-1]) * IMAGINARY_UNIT])
            case "number", text, _:
                return array([Scalar(text)])
            case "string", text, _:
                return text
            case "table", rows, _:
                return arrays.of_typed(rows)
            case "name", name, _:
                return self._name(name)
            case "end", _, _:
                if not self._ends:
                    raise InputError("“end” stands outside an index")
                return array([exact(self._ends[-1])])
            case "prefix", sign, [operand]:
                return _prefixed(sign, self.value(operand))
            case "postfix", sign, [operand]:
                return self._transposed(sign, self.value(operand))
            case "chain", signs, parts:
                return self._chain(signs, parts)
            case "matrix", _, rows:
                return self._matrix(rows)
            case "cells", _, rows:
                return self._cells(rows)
            case "field", name, [owner]:
                return self._field(owner, name)
            case "index", bracket, [subject, *indices]:
                return self._index(self.value(subject), bracket, indices)
        raise InputError("a colon alone is understood here only as an index")

    def _name(self, name: str) -> Value:
        if name in self.names:
            return self.names[name]
        if name in ("pi", "π"):
            return array([scalars.applied("pi")])
        if name in ("true", "false"):
            return name == "true"  # No array, since as an index it would be a mask.
        self.names.require_free(name)
        return array([_CONSTANTS.get(name) or scalars.symbol(name)])

    def _transposed(self, sign: str, value: Value) -> Value:
        symbolic = isinstance(value, np.ndarray) and any(x.is_dynamic for x in value.flat)
        if sign == "'" and symbolic and self.complex_symbols:
            raise InputError("' takes the conjugate of a symbol too; write .' to transpose")
        return transposed(value, sign == "'")

    def _chain(self, signs: list[str], parts: Sequence[Node]) -> Value:
        if signs[0] == ":" and len(parts) <= 3:
            start, *step, stop = (as_scalar(self.value(part)) for part in parts)
            return spanned(start, step[0] if step else ONE, stop)
        result = self.value(parts[0])
        for sign, before, part in zip(signs, parts, parts[1:], strict=False):
            is_free_t = part == Node("name", "T") and not ("T" in self.names or self.names.unseen)
            if sign == "^" and is_free_t and shape_of(result) != (1, 1):  # A book's transpose.
                result = transposed(result)
                continue
            if sign == IMPLIED and before.kind == "name" and part.detail == "(":
                self._require_factor(before)
            result = combined(sign, result, self.value(part))
        return result

    def _require_factor(self, name: Node) -> None:
        entries = as_system(self.value(name)).transfer
        if entries.size != 1 or (entries[0, 0].is_dynamic and len(entries[0, 0].text) > 1):
            raise InputError(
                f"{name.detail}(…) can be read in two ways; write {name.detail}*(…) for a product"
            )

    def _matrix(self, rows: Sequence[Node]) -> Value:
        blocks = [[*map(self.value, row.parts)] for row in rows]
        if all(isinstance(x, np.ndarray) and x.size == 1 for row in blocks for x in row):
            require_rectangular([*map(len, blocks)])
        return concatenated([concatenated(row, 1) for row in blocks], 0)

    def _cells(self, rows: Sequence[Node]) -> Cells:
        require_rectangular([len(row.parts) for row in rows])
        entries = [self.value(part) for row in rows for part in row.parts]
        return Cells(array(entries, len(rows), len(rows[0].parts) if rows else 0))

    def _field(self, node: Node, name: str) -> Value:
        if self._is_new(node):
            raise InputError(f"{quoted(f'{node.detail}.{name}')} is not understood here")
        if isinstance(owner := self.value(node), System):
            return property_of(owner, name)
        if not isinstance(owner, dict) or name not in owner:
            raise InputError(f"there is no field {quoted(name)}")
        return required(owner[name])

    def _is_new(self, node: Node) -> bool:
        """Whether it is a name that surely has no value."""
        if is_new := node.kind == "name" and node.detail not in self.names:
            self.names.require_free(node.detail)
        return is_new

    def _called(self, name: str, given: Sequence[Node], outputs: int) -> Value:
        if name in self.own:
            fresh = (MatlabEvaluator(self.names, self.own, self.complex_symbols) for _ in given)
            arguments = [attempted(x.value, node) for x, node in zip(fresh, given, strict=True)]
            return self.own[name](Call(name, arguments, outputs=outputs))
        if name not in FUNCTIONS and name != "struct":
            raise InputError(f"the function {quoted(name)} is not understood here")
        call = Call(name, [], outputs=outputs)
        nodes = list(given)
        while nodes:
            node = nodes.pop(0)
            if name == "struct" and node.kind == "string" and nodes:
                call.options[node.detail] = self.value(nodes.pop(0))
            elif node.kind == "string" and call.arguments and name in models.MODELS and nodes:
                value, is_harmless = nodes.pop(0), HARMLESS_PROPERTY.fullmatch(node.detail)
                call.options[node.detail.lower()] = None if is_harmless else self.value(value)
            else:
                call.arguments.append(self.value(node))
        if name != "struct":
            return call.result(FUNCTIONS[name])
        if call.arguments or any(isinstance(x, Cells) for x in call.options.values()):
            raise InputError("struct is understood here with names and plain values")
        return call.options

    def _indices(self, shape: tuple[int, ...], nodes: Sequence[Node]) -> list[Array | None]:
        if len(nodes) not in (1, 2):
            raise InputError("one or two indices are understood here")
        indices: list[Array | None] = []
        for node, end in zip(nodes, shape if nodes[1:] else [shape[0] * shape[1]], strict=True):
            self._ends.append(end)
            index = None if node.kind == "colon" else as_matrix(self.value(node))
            self._ends.pop()
            if index is not None and any(x.whole < 1 for x in index.flat):
                raise InputError("an index is a whole number that counts from 1")
            indices.append(index)
        return indices

    def _places(self, shape: tuple[int, ...], nodes: Sequence[Node]) -> list[Index]:
        indices = self._indices(shape, nodes)
        return [None if x is None else [k.whole - 1 for k in x.T.flat] for x in indices]

    def _index(self, subject: Value, bracket: str, nodes: Sequence[Node]) -> Value:
        if (bracket == "{") != isinstance(subject, Cells):
            raise unfit(subject, "a cell array" if bracket == "{" else "a matrix")
        if isinstance(subject, System):
            places = self._places(subject.shape, nodes)
            if len(places) == 1 and 1 in subject.shape:
                places.insert(subject.shape[1] == 1, [0])
            if len(places) == 1:
                raise InputError("a system is indexed by an output and an input")
            return systems.picked(subject, *map(all_places, places, subject.shape))
        entries = subject.entries if isinstance(subject, Cells) else as_matrix(subject)
        with arrays.fitting(entries):
            result = self._picked(entries, nodes)
        arrays.require_shape(*result.shape)
        if isinstance(subject, Cells) and result.size != 1:
            raise InputError("one cell at a time is understood here")
        return result[0, 0] if isinstance(subject, Cells) else result

    def _picked(self, entries: Array, nodes: Sequence[Node]) -> Array:
        if len(nodes) != 1:
            rows, columns = map(all_places, self._places(entries.shape, nodes), entries.shape)
            arrays.require_shape(len(rows), len(columns))
            return entries[rows, :][:, columns]
        (index,) = self._indices(entries.shape, nodes)
        if index is None:
            return entries.reshape(-1, 1, order="F")
        result = arrays.mapped(lambda k: entries.T.flat[k.whole - 1], index)
        if 1 in entries.shape and 1 in index.shape and entries.size != 1:
            return result.reshape((1, -1) if len(entries) == 1 else (-1, 1))
        return result

    def assigned(self, target: Node, new: Value | InputError, deletes: bool = False) -> Value:
        """The value of the variable after a part of it is set. A field may be set to an error."""
        kind, detail, parts = target
        if kind == "name":
            return required(new)
        if kind == "field" and parts[0].kind == "field" and parts[0].detail.endswith("Group"):
            kind, detail, parts = parts[0]
            if not isinstance(self._old(parts[0]), System):
                raise InputError("this kind of assignment is not understood here")
        old = self._old(parts[0])
        if kind == "field" and isinstance(old, System):
            new = new if HARMLESS_PROPERTY.fullmatch(detail) else required(new)
            return self.assigned(parts[0], with_property(old, detail, new))
        if kind == "field" and (old is None or isinstance(old, dict)):
            return self.assigned(parts[0], (old or {}) | {detail: new})
        new = required(new)
        if kind == "index" and detail == "{" and (old is None or isinstance(old, Cells)):
            return self.assigned(parts[0], self._with_cell(old, parts[1:], new))
        if kind != "index" or detail != "(":
            raise InputError("this kind of assignment is not understood here")
        old = arrays.filled((0, 0)) if old is None else old
        places = self._places(shape_of(old), parts[1:])
        with arrays.fitting():
            return self.assigned(parts[0], self._changed(old, places, new, deletes))

    def _with_cell(self, old: Cells | None, indices: Sequence[Node], new: Value) -> Cells:
        entries = old.entries if old else arrays.filled((0, 0))
        places = self._places(entries.shape, indices)
        if any(place is None or len(place) != 1 for place in places):
            raise InputError("one cell at a time is understood here")
        with arrays.fitting():
            grown = stored(entries, places, array([new]))
        return Cells(arrays.mapped(lambda x: None if x is ZERO else x, grown))

    def _changed(self, old: Value, places: list[Index], new: Value, deletes: bool) -> Value:
        if deletes:
            return without(as_matrix(old), places)
        if not isinstance(old, System) and not isinstance(new, System):
            return stored(as_matrix(old), places, as_matrix(new))
        both = [as_system(old), as_system(new)]
        return systems.derived(stored(both[0].transfer, places, both[1].transfer), *both)

    def _old(self, node: Node) -> Value:
        """What is about to be changed, or None if it is new."""
        if self._is_new(node):
            return None
        if node.kind == "field":
            owner = self._old(node.parts[0])
            if owner is None or (isinstance(owner, dict) and node.detail not in owner):
                return None
        return self.value(node)
