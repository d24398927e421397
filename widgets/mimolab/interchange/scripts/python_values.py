"""The values of Python's expressions."""

from __future__ import annotations

import ast
from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.polynomial import is_discrete, sampling_period
from ..limits import MAX_SIDE, require_shallow
from ..raw_plant import require_small
from . import arrays, conversions, scalars, symbolic
from .arrays import reshaped
from .budget import spend
from .python_functions import PACKAGES, substituted
from .python_imports import Imports, package_of
from .python_operations import combined, is_symbolic, item, like, negated, with_type
from .scalars import IMAGINARY_UNIT, ZERO, Scalar, exact
from .scope import Outline, SeenNames, attempted
from .systems import System
from .values import (
    HARMLESS_PROPERTY,
    Call,
    Function,
    PythonMatrix,
    Value,
    as_array,
    as_scalar,
    as_vector,
    unfit,
)
from .vocabulary import MEASURES, SYMBOLIC

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.MatMult: "@"}
_SIGNS |= {ast.Pow: "**", ast.FloorDiv: "//", ast.Mod: "%"}
_ORDERS = {ast.Eq: [0], ast.NotEq: [-1, 1], ast.Lt: [-1], ast.LtE: [-1, 0], ast.Gt: [1]}
_ORDERS |= {ast.GtE: [0, 1]}
_SYSTEM_METHODS = {name: name for name in ("feedback", "minreal", "append")}
_SYSTEM_METHODS |= {"to_ss": "ss", "to_tf": "tf", "sample": "c2d", "to_discrete": "c2d"}
_METHODS = {*_SYSTEM_METHODS, "copy", "transpose", "inv", "dot", "reshape", "flatten", "astype"}
_METHODS |= {"tolist", "det", "simplify", "expand", "evalf", "subs", "jacobian", "diff"}


def outline(node: ast.AST, bound: Container[str], imports: Imports) -> Outline:
    """What an expression is made of."""
    result, waiting = Outline(), [(node, True)]
    while waiting:
        part, counts = waiting.pop()
        if isinstance(part, ast.Name):
            result.mentioned.add(part.id)
            result.operands |= {part.id} if counts else set()
        elif isinstance(part, ast.Constant) and counts and isinstance(part.value, str):
            result.has_variable |= Scalar(part.value).is_dynamic
        elif isinstance(part, ast.Call) and counts:
            origin = imports.origin(part.func, bound)
            name = origin.name if origin else last_name(part.func)
            package = package_of(origin) if origin else "sympy" * (name in _METHODS)
            is_known = package and not (package == "sympy" and name in SYMBOLIC)
            (result.functions if is_known else result.unknown).add(name)
            counts = bool(is_known) and name not in MEASURES
            if not origin:
                owner = part.func.value if isinstance(part.func, ast.Attribute) else part.func
                waiting.append((owner, counts))
            waiting += [(x, counts) for x in [*part.args, *part.keywords]]
            continue
        counts &= not isinstance(part, ast.Attribute) or part.attr in ("T", "I")
        waiting += [(child, counts) for child in ast.iter_child_nodes(part)]
    return result


def not_understood(node: ast.AST) -> InputError:
    """The error for syntax that is not followed."""
    return InputError(f"{quoted(written(node))} is not understood here")


def last_name(node: ast.expr) -> str:
    """The name `f` in `f` or in `a.b.f`. Other expressions have an empty one."""
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def written(node: ast.AST) -> str:
    """The first line of a piece of syntax."""
    try:
        return ast.unparse(node).partition("\n")[0]
    except (RecursionError, ValueError):
        return "…"


class PythonEvaluator:
    """Gives the values of expressions. `imports` and `own` say what names of functions mean."""

    def __init__(self, names: SeenNames, imports: Imports, own: Mapping[str, Function]) -> None:
        self.names, self.imports, self.own, self.depth = names, imports, own, 0

    def value(self, node: ast.expr) -> Value:
        """The value of an expression."""
        spend(30)
        self.depth += 1
        require_shallow(self.depth, "expressions")
        try:
            return self._value(node)
        finally:
            self.depth -= 1

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value=value):
                return self._constant(value, node)
            case ast.Name() | ast.Attribute() if self.imports.path(node, self.names):
                return self._imported(node)
            case ast.Name(id=name):
                return self.names[name]
            case ast.Attribute(value=owner, attr=name):
                return self._attribute(self.value(owner), name)
            case ast.List(elts=items) | ast.Tuple(elts=items):
                values = self._items(items)
                return values if isinstance(node, ast.List) else tuple(values)
            case ast.Dict(keys=keys) if all(isinstance(x, ast.Constant | ast.Name) for x in keys):
                pairs = zip(keys, node.values, strict=True)
                return {self._dict_key(key): self.value(x) for key, x in pairs if key}
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                value = self.value(operand)
                return value if isinstance(sign, ast.UAdd) else negated(value)
            case ast.BinOp():
                return self._chain(node)
            case ast.Subscript(value=subject, slice=key):
                with arrays.fitting():
                    return item(self.value(subject), self.key(key))
            case ast.Call():
                return self._call(node)
        raise not_understood(node)

    def _dict_key(self, node: ast.expr) -> Value:
        value = self.value(node)
        return value if isinstance(node, ast.Constant) else symbolic.name_of(value)

    def holds(self, node: ast.expr) -> bool:
        """The truth of a condition on single numbers."""
        match node:
            case ast.Compare(left=ast.Name(id="__name__"), ops=[ast.Eq()]):
                return bool(self.value(node.comparators[0]) == "__main__")
            case ast.Compare(left=left, ops=[order], comparators=[right]) if type(order) in _ORDERS:
                pair = [self.value(left), self.value(right)]
                if all(isinstance(x, str) for x in pair) and isinstance(order, ast.Eq | ast.NotEq):
                    return bool(pair[0] == pair[1]) == isinstance(order, ast.Eq)
                if all(isinstance(x, Scalar) for x in pair):
                    return scalars.compared(*pair) in _ORDERS[type(order)]
            case ast.BoolOp(op=word, values=parts):
                return (all if isinstance(word, ast.And) else any)(map(self.holds, parts))
            case ast.UnaryOp(ast.Not(), ast.Name() | ast.Compare() | ast.BoolOp() as part):
                return not self.holds(part)
            case ast.Name() | ast.Constant():
                if isinstance(value := self.value(node), bool | Scalar):
                    return value if isinstance(value, bool) else bool(scalars.compared(value, ZERO))
        raise not_understood(node)

    def numbers(self, node: ast.expr) -> list[Value]:
        """What a loop goes through, if that is numbers which its body cannot change."""
        values: list[Value] = [None]
        if isinstance(node, ast.List | ast.Tuple):
            values = self._items(node.elts)
        elif isinstance(node, ast.Call) and self.imports.path(node.func, self.names) == ["range"]:
            ends = [as_scalar(x).whole for x in Call("range", self._items(node.args)).take(1, 2, 3)]
            if ends[2:] != [0] and not (steps := range(*ends))[MAX_SIDE:]:
                values = [*map(exact, steps)]
        if not all(isinstance(x, Scalar) for x in values):
            raise not_understood(node)
        return values

    def key(self, node: ast.expr | None) -> Any:
        """An index as Python's own numbers, slices and lists."""
        if isinstance(node, ast.Slice):
            ends = [x and self.key(x) for x in (node.lower, node.upper, node.step)]
            if all(isinstance(end, int | None) for end in ends):
                return slice(*ends)
            raise not_understood(node)
        if isinstance(node, ast.Tuple) and not any(isinstance(x, ast.Tuple) for x in node.elts):
            keys = tuple(map(self.key, node.elts))
            if any(isinstance(key, str) for key in keys):
                raise not_understood(node)
            return keys
        value = self.value(node) if node else None
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, Scalar) and value.origin:
            return symbolic.name_of(value)
        if isinstance(value, tuple) or as_array(value).ndim > 1:
            raise InputError("this kind of index is not understood here")
        return value.whole if isinstance(value, Scalar) else [x.whole for x in as_vector(value)]

    def _constant(self, value: object, node: ast.expr) -> Value:
        if value is None or isinstance(value, bool | str):
            return value
        if isinstance(value, int):
            return exact(value)
        if isinstance(value, float):
            return replace(scalars.double(value), drifts=False)
        if isinstance(value, complex):
            return scalars.double(value.imag) * IMAGINARY_UNIT
        raise not_understood(node)

    def _imported(self, node: ast.expr) -> Value:
        """A constant of a package, or a name that has no value."""
        path = self.imports.path(node, self.names) or []
        if path[-1] == "pi" and path[0] in (*PACKAGES, "pi", "np", "sp"):
            return scalars.applied("pi")
        if path[-1] == "e" and (path[0] in ("numpy", "math", "np") or self.imports.stars):
            return scalars.applied("exp", scalars.ONE)
        if path[-2:-1] == ["TransferFunction"] and path[-1] in ("s", "z"):
            return System(arrays.array([scalars.letter(path[-1])]), path[-1])
        if path[-1] == "newaxis":
            return None
        if path[:-1] not in ([], ["sympy", "abc"]):
            raise not_understood(node)
        if len(path) == 1:
            self.names.require_free(path[0])
        return scalars.symbol(path[-1])

    def _items(self, nodes: list[ast.expr]) -> list[Value]:
        values = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                values.append(self.value(node))
            elif isinstance(several := self.value(node.value), list | tuple):
                values += several
            else:
                raise not_understood(node)
            require_small(len(values))
        return values

    def _chain(self, node: ast.expr) -> Value:
        """A long sum is a deep tree, so it is walked in a loop."""
        steps = []
        while isinstance(node, ast.BinOp):
            steps.append((sign_of(node.op), node.right))
            node = node.left
        result = self.value(node)
        for sign, operand in reversed(steps):
            result = combined(sign, result, self.value(operand))
        return result

    def _attribute(self, owner: Value, name: str) -> Value:
        if isinstance(owner, System) and name in ("A", "B", "C", "D"):
            return conversions.matrices(owner)["ABCD".index(name)]
        if isinstance(owner, System) and name == "dt" and is_discrete(owner.variable):
            period = sampling_period(owner.variable)
            return scalars.double(period) if period else True
        if isinstance(owner, np.ndarray | PythonMatrix):
            if name == "T":
                return like(as_array(owner).T, owner)
            if name == "shape":
                return tuple(map(exact, as_array(owner).shape))
            if name == "I" and isinstance(owner, PythonMatrix):
                return PACKAGES["numpy"]["inv"](Call("I", [owner]))
        raise InputError(f"the attribute {quoted(name)} is not understood here")

    def _option(self, keyword: ast.keyword) -> Value:
        if keyword.arg == "dtype":
            return self._type(keyword.value)
        return None if HARMLESS_PROPERTY.fullmatch(str(keyword.arg)) else self.value(keyword.value)

    def _type(self, node: ast.expr) -> Value:
        path = self.imports.path(node, self.names)
        return path[-1] if path else self.value(node)

    def _call(self, node: ast.Call) -> Value:
        if isinstance(node.func, ast.Name) and node.func.id in self.own:
            if any(isinstance(x, ast.Starred) for x in node.args):
                raise not_understood(node)
            given = [attempted(self.value, x) for x in node.args]
            named = {str(x.arg): attempted(self.value, x.value) for x in node.keywords}
            return self.own[node.func.id](Call(node.func.id, given, named))
        origin = self.imports.origin(node.func, self.names)
        if isinstance(node.func, ast.Name) and not origin:
            self.value(node.func)
        package = package_of(origin) if origin else None
        name = origin.name if origin else getattr(node.func, "attr", written(node.func))
        if not package and name != "len" and (origin or name not in _METHODS):
            raise InputError(f"the function {quoted(written(node.func))} is not understood here")
        typed = {"astype": 0, "array": 1}.get(name, len(node.args))
        arguments = [*self._items(node.args[:typed]), *map(self._type, node.args[typed:])]
        options = {str(x.arg).lower(): self._option(x) for x in node.keywords}
        call = Call(name, arguments, options, python=True)
        if package:
            return call.result(PACKAGES[package][name])
        if name == "len":
            if not isinstance(sized := call.take(1)[0], list | tuple | np.ndarray):
                raise unfit(sized, "a list or an array")
            return exact(len(sized))
        if not isinstance(node.func, ast.Attribute):
            raise not_understood(node)
        owner = self.value(node.func.value)
        return call.result(lambda call: _method(owner, call))


def sign_of(operation: ast.operator) -> str:
    """The sign of an arithmetical operation."""
    if isinstance(operation, ast.BitXor):
        raise InputError("in Python, ^ is no power; write **")
    if type(operation) not in _SIGNS:
        raise InputError("operations on bits are not understood here")
    return _SIGNS[type(operation)]


def _method(owner: Value, call: Call) -> Value:
    name, given = call.name, call.arguments
    if name in ("copy", "simplify", "expand", "evalf") and not given:
        return owner
    if isinstance(owner, Scalar) or is_symbolic(owner):
        if name in ("subs", "diff"):
            call.arguments = [owner, *given]
            return substituted(call) if name == "subs" else PACKAGES["sympy"][name](call)
        if name == "jacobian":
            return like(symbolic.jacobian(owner, call.take(1)[0]), owner)
    if isinstance(owner, System) and name in _SYSTEM_METHODS:
        return PACKAGES["control"][_SYSTEM_METHODS[name]](replace(call, arguments=[owner, *given]))
    if isinstance(owner, np.ndarray | PythonMatrix):
        entries = as_array(owner)
        if name in ("transpose", "inv", "det") or (name == "dot" and not is_symbolic(owner)):
            return PACKAGES["numpy"][name](replace(call, arguments=[owner, *given]))
        if name in ("reshape", "flatten") and bool(given) == (name == "reshape"):
            shape = [x.whole for size in given for x in as_vector(size)]
            return like(reshaped(entries, shape or [-1]), owner)
        if name == "astype":
            return like(with_type(entries, call.take(1)[0]), owner)
        if name == "tolist":
            return entries.tolist()
    raise InputError(f"the method {quoted(name)} is not understood here")
