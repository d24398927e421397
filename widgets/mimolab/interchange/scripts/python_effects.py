"""What a Python statement could change, found without evaluating it.

Lists and arrays change in place, and so under every name that they have. Each name is therefore
given the set of objects that its value may share with others. The sets err on the large side.
"""

from __future__ import annotations

import ast
import builtins
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from .budget import spend
from .python_imports import TRUSTED, Imports, Origin, package_of
from .vocabulary import LOOKS, MAKERS, words

Code = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.Lambda
_Node = TypeVar("_Node", bound=ast.AST)

_CHANGERS = words(
    """fill_diagonal put put_along_axis putmask copyto shuffle setattr delattr setitem heapify
    nditer nan_to_num at"""
)
# Once such a method is kept under a name, any later call may be a call of it.
_CHANGING_METHODS = words(
    """append extend insert pop popitem remove clear sort reverse update setdefault fill put resize
    partition itemset __setitem__ __delitem__ __iadd__ __imul__ row_swap col_swap row_del col_del"""
)
_INPUTS = {"dot": 2, "clip": 3}  # The next argument is the array to write in.
_INTRUDERS = words("exec eval globals locals vars get_ipython __import__")
# What these return may be their argument, or a part of it.
_VIEWS = words(
    """asarray asanyarray asmatrix mat matrix ascontiguousarray asfortranarray atleast_1d
    atleast_2d atleast_3d transpose reshape ravel squeeze swapaxes moveaxis expand_dims flip
    fliplr flipud rot90 diag diagonal real imag split hsplit vsplit array_split broadcast_to
    trim_zeros require einsum ssdata tfdata StateSpace TransferFunction ZerosPolesGain lti
    dlti poly1d float64 copy DataFrame"""
)
_FRESH_METHODS = LOOKS | MAKERS - {"append"}
_FRESH_METHODS |= words(
    """dot inv det astype flatten tolist subs evalf simplify expand factor diff jacobian
    eigenvals eigenvects charpoly nullspace round format all any isctime isdtime issiso horner"""
)
_PURE_METHODS = _FRESH_METHODS | words(
    "copy transpose reshape ravel squeeze conj conjugate diagonal view get items keys values index"
)


class Sharing(NamedTuple):
    """The objects that a value may be or contain, those it may contain, and code it may run."""

    reaches: frozenset[object] = frozenset()
    contains: frozenset[object] = frozenset()
    code: frozenset[Code] = frozenset()

    def __or__(self, other: Sharing) -> Sharing:
        spend(len(self.reaches) + len(other.reaches))
        return Sharing(*(mine | theirs for mine, theirs in zip(self, other, strict=True)))  # type: ignore[arg-type]


class Effects(NamedTuple):
    """Names whose objects may change, names that may be assigned, and whether any name may be."""

    changed: set[str]
    assigned: set[str]
    anything: bool


def _among(parts: Iterable[ast.AST], kind: type[_Node]) -> list[_Node]:
    return [part for part in parts if isinstance(part, kind)]


def _stored(parts: Iterable[ast.AST]) -> list[ast.Name]:
    return [name for name in _among(parts, ast.Name) if isinstance(name.ctx, ast.Store)]


def _declared_global(code: ast.AST) -> set[str]:
    return {name for part in _among(ast.walk(code), ast.Global) for name in part.names}


def parameters_in(node: ast.AST) -> set[str]:
    """The parameters of every function in some syntax."""
    return {x.arg for x in _among(ast.walk(node), ast.arg)}


def names_in(*nodes: ast.AST) -> set[str]:
    """Every name in some syntax."""
    return {x.id for node in nodes for x in ast.walk(node) if isinstance(x, ast.Name)}


def own_names(code: ast.AST) -> set[str]:
    """The names that are local wherever they occur in a function or a class."""
    if isinstance(code, ast.ClassDef):
        return names_in(code) - {x for part in code.body for x in names_in(part) - own_names(part)}
    if not isinstance(code, ast.FunctionDef) or _declared_global(code):
        return set()
    parts = [part for statement in code.body for part in _running(statement)]
    inner = names_in(*(part.target for part in _among(parts, ast.comprehension)))
    return ({x.id for x in _stored(parts)} - inner | parameters_in(code.args)) - names_in(code.args)


@lru_cache(maxsize=256)
def free_names(code: Code) -> frozenset[str]:
    """The names that a function or a class takes from outside."""
    return frozenset(names_in(code) - own_names(code))


def _running(node: ast.AST) -> Iterator[ast.AST]:
    """The syntax that runs with a statement, so not the bodies of the functions it defines."""
    waiting = [node]
    while waiting:
        spend(10)
        yield (part := waiting.pop())
        is_function = isinstance(part, ast.FunctionDef | ast.AsyncFunctionDef)
        waiting += [part.args, *part.decorator_list] if is_function else ast.iter_child_nodes(part)  # type: ignore[attr-defined]


class Analysis:
    """Answers for the names as they are at one statement."""

    def __init__(
        self, shared: Mapping[str, Sharing], bound: Container[str], imports: Imports
    ) -> None:
        self.shared, self.bound, self.imports = shared, bound, imports

    def _is_trusted(self, origin: Origin) -> bool:
        if origin.package:
            return origin.package in TRUSTED
        return bool(package_of(origin)) or origin.name in LOOKS | MAKERS

    def sharing(self, node: ast.AST) -> Sharing:
        """What the value of an expression may have in common with the values of names."""
        result, waiting = Sharing(), [(node, True, False)]
        opened: set[Code] = set()
        while waiting:
            part, whole, inside = waiting.pop()
            if isinstance(part, ast.Name):
                known = self.shared.get(part.id, Sharing())
                reaches = known.reaches if whole else known.contains
                result |= Sharing(reaches, reaches if inside else known.contains, known.code)
                for code in known.code - opened:  # A function may return what it can see.
                    opened.add(code)
                    spend(100 * len(free := free_names(code)))
                    waiting += [(ast.Name(name), True, True) for name in free]
                continue
            if isinstance(part, ast.Lambda):
                result |= Sharing(code=frozenset([part]))
            if isinstance(part, ast.BinOp | ast.UnaryOp):
                whole = False  # The result is new, though a list's items are not.
            elif isinstance(part, ast.Call) and (kind := self._returns(part)) != "anything":
                if kind == "view":
                    waiting += [(x, whole, inside) for x in ast.iter_child_nodes(part)]
                continue
            elif isinstance(part, ast.Subscript):
                waiting.append((part.value, whole, inside))
                continue
            elif isinstance(part, ast.expr) and not isinstance(part, ast.Attribute | ast.Constant):
                whole = inside = True
                result |= Sharing(frozenset([part]), frozenset([part]))
            waiting += [(child, whole, inside) for child in ast.iter_child_nodes(part)]
        match node:
            case ast.Call(func=ast.Attribute(attr="copy"), args=[]):
                return result._replace(reaches=result.contains)
        return result

    def _returns(self, call: ast.Call) -> str:
        """Whether a call's result is "new", a "view" of its arguments, or may be "anything"."""
        origin = self.imports.origin(call.func, self.bound)
        may_not_copy = any(keyword.arg == "copy" for keyword in call.keywords)
        if origin is None:
            method = getattr(call.func, "attr", "")
            if any(self.shared[x].code for x in names_in(call) if x in self.shared):
                return "anything"
            if method in _FRESH_METHODS and not may_not_copy:
                return "new"
            return "view" if may_not_copy or method in _PURE_METHODS else "anything"
        if origin.package == "builtins" or not self._is_trusted(origin):
            return "new" if origin.name in ("len", "float", "int", "range", "abs") else "anything"
        is_class = origin.package == "control" and origin.name[0].isupper()
        return "view" if may_not_copy or (origin.name in _VIEWS and not is_class) else "new"

    def _changed_by(self, call: ast.Call) -> set[str]:
        origin = self.imports.origin(call.func, self.bound)
        given = names_in(*call.args, *call.keywords)
        if any(x.arg == "out" or str(x.arg).startswith("overwrite") for x in call.keywords):
            return names_in(call)
        if origin is None:
            if not isinstance(call.func, ast.Attribute):
                # The code of the script's own functions is looked at.
                is_own = self.shared.get(getattr(call.func, "id", ""), Sharing()).code
                passed = (x for x in [*call.args, *call.keywords] if self.sharing(x).reaches)
                return set() if is_own else names_in(*passed)
            if call.func.attr == "dot" and call.args[1:]:
                return given
            return set() if call.func.attr in _PURE_METHODS else self.holders(call.func.value)
        name = origin.name.rpartition(".")[2]
        function = getattr(np, name, None) if origin.package in ("numpy", "") else None
        inputs = function.nin if isinstance(function, np.ufunc) else _INPUTS.get(name, 99)
        writes = name in _CHANGERS or origin == ("numpy", "place") or len(call.args) > inputs
        match call.func:
            case ast.Attribute(value=ast.Name(id=owner)) if hasattr(builtins, owner):
                return given  # Such as list.append(x, 1).
        return given if writes or not self._is_trusted(origin) else set()

    def _with_kept_methods(self, parts: list[ast.AST]) -> set[str]:
        called = {call.func for call in _among(parts, ast.Call)}
        kept = (x for x in _among(parts, ast.Attribute) if x not in called)
        return {name for x in kept if x.attr in _CHANGING_METHODS for name in self.holders(x)}

    def holders(self, node: ast.AST) -> set[str]:
        """The names through which the object that an expression gives is reached."""
        while isinstance(node, ast.Subscript | ast.Attribute):
            node = node.value
        if isinstance(node, ast.Call) and self._returns(node) == "new":
            return set()
        return names_in(node)

    def effects(self, node: ast.AST) -> Effects:
        """What the calls in a statement may do, also through the script's own functions."""
        parts = list(_running(node))
        calls = _among(parts, ast.Call)
        assigned = {x.target.id for x in _among(parts, ast.NamedExpr)}
        changed = self._with_kept_methods(parts).union(*map(self._changed_by, calls))
        anything, mentioned = False, names_in(*calls)
        waiting: list[Code] = [*_among(parts, ast.Lambda)] if calls else []
        seen: set[Code] = set()
        while True:
            anything |= any(name in _INTRUDERS and name not in self.bound for name in mentioned)
            known = (self.shared.get(name, Sharing()).code for name in mentioned)
            if not (waiting := [x for code in [waiting, *known] for x in code if x not in seen]):
                return Effects(changed, assigned, anything)
            seen.add(code := waiting.pop())
            mentioned |= free_names(code)
            assigned |= _declared_global(code)
            changed |= self._changed_in(code, mentioned)

    def _is_alias(self, value: ast.expr) -> bool:
        return any(isinstance(x, str) for x in self.sharing(value).reaches)

    def _changed_in(self, code: Code, mentioned: set[str]) -> set[str]:
        """What a function may change. Through a parameter or an alias, that is all it is given."""
        parts = list(ast.walk(code))
        spend(50 * len(parts))
        parameters, stored = parameters_in(code), _stored(parts)
        local = parameters | {x.id for x in stored}
        nested = {x.name: x for x in _among(parts, ast.FunctionDef)}

        def runs(name: str) -> frozenset[Code]:
            if name in local:
                return frozenset()
            known = self.shared.get(name, Sharing()).code
            return frozenset([nested[name]]) if name in nested else known

        used = names_in(code)
        inside = Analysis(
            {name: Sharing(frozenset([name]), code=runs(name)) for name in used},
            local | {name for name in used if name in self.bound},
            self.imports,
        )
        changed = inside._with_kept_methods(parts)
        harmless: set[ast.AST] = set()
        for part in parts:
            match part:
                case ast.Call():
                    changed |= inside._changed_by(part)
                case ast.AugAssign(target=target):
                    changed |= inside.holders(target)
                    harmless.add(target)
                case ast.Subscript() | ast.Attribute() if not isinstance(part.ctx, ast.Load):
                    changed |= inside.holders(part)
                case ast.Assign() if not inside._is_alias(part.value):
                    harmless |= {x for target in part.targets for x in ast.walk(target)}
        aliases = parameters | {x.id for x in stored if x not in harmless}
        return set(mentioned) if changed & aliases else changed - (local - _declared_global(code))
