"""The names of a Python script: how each is assigned, and which others change with it."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from ...core.algebra.errors import InputError, quoted
from . import arrays
from .budget import spend
from .python_effects import Analysis, Sharing, free_names, names_in
from .python_imports import TRUSTED, Imports
from .python_operations import in_place, is_numpy, with_item
from .python_values import PythonEvaluator, last_name, not_understood, outline, sign_of, written
from .scalars import Scalar
from .scope import Binding, Scope, SeenNames, about, at_line
from .systems import System
from .values import HARMLESS_PROPERTY, Function, Value, unfit
from .vocabulary import MAKERS


def _is_mutable(value: Value) -> bool:
    """Whether `+=` changes it under all its names."""
    return is_numpy(value) or isinstance(value, list | InputError)


def _unpacked(position: int, count: int, value: Value) -> Value:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != count:
        raise unfit(value, f"a list of {count} values")
    return value[position]


def _may_make_system(function: ast.FunctionDef) -> bool:
    parts = list(ast.walk(function))
    spend(10 * len(parts))
    makes = any(isinstance(x, ast.Call) and last_name(x.func) in MAKERS for x in parts)
    returns = any(isinstance(x, ast.Return) for x in function.body)
    return returns and (makes or "s" in free_names(function))


class Namespace(ABC):
    """The names at one statement. `first` holds the binding that each name was first given."""

    def __init__(self) -> None:
        self.scope, self.imports = Scope(), Imports({})
        self.shared: dict[str, Sharing] = {}
        self.first: dict[str, Binding] = {}
        self.functions: dict[Binding, ast.FunctionDef] = {}

    @property
    def _analysis(self) -> Analysis:
        return Analysis(self.shared, self.scope.bindings, self.imports)

    def _binding(
        self, name: str | None, node: ast.AST, compute: Callable[[PythonEvaluator], Value]
    ) -> Binding:
        imports, line = self.imports, getattr(node, "lineno", 0)
        made_of = outline(node, self.scope.bindings, imports)
        own = self._own(made_of.mentioned)
        result = self.scope.binding(
            name, line, lambda x: compute(PythonEvaluator(x, imports, own)), made_of
        )
        called = (self.functions[self.scope.bindings[x]] for x in own)
        if not self.scope.doubt and any(map(_may_make_system, called)):
            result.classify()
        return result

    @abstractmethod
    def _own(self, names: Iterable[str]) -> dict[str, Function]:
        """Those of the names that are the file's own functions, as they would run now."""

    def _cause(self, node: ast.AST) -> InputError:
        return self.scope.cause(written(node), getattr(node, "lineno", 0))

    def _head(self, part: ast.AST, statement: ast.stmt) -> None:
        """A condition, or the variable and the items of a loop."""
        self._side_effects(part)
        source = getattr(statement, "iter", getattr(statement, "subject", part))
        for target in ast.walk(part):
            name = getattr(target, "id", None) or getattr(target, "name", None)
            is_stored = isinstance(getattr(target, "ctx", None), ast.Store)
            if name and (is_stored or isinstance(target, ast.pattern)):
                self._share(name, self._analysis.sharing(source))
                self.scope.spoil([name], self._cause(statement))
            elif is_stored and isinstance(target, ast.Subscript | ast.Attribute):
                self._change(self._analysis.holders(target), statement)

    def _side_effects(self, node: ast.AST) -> None:
        changed, assigned, anything = self._analysis.effects(node)
        if anything:
            self.scope.spoil_all(self._cause(node))
        changed = {x for x in changed if self.scope.bindings.get(x) not in self.functions}
        if changed or assigned:
            self._change(changed, node)
            self.scope.spoil(sorted(assigned), self._cause(node))
            kept = self._analysis.sharing(ast.List([ast.Name(name) for name in names_in(node)]))
            for name in assigned | changed & self.shared.keys():  # As after rows.append(row).
                self.shared[name] = self.shared.get(name, Sharing()) | kept

    def _sharers(self, names: Iterable[str]) -> list[str]:
        """The names whose objects may be those of the given names."""
        objects = {x for name in names if name in self.shared for x in self.shared[name].reaches}
        spend(10 * len(self.scope.bindings) * bool(objects))
        bound = (name for name in self.scope.bindings if objects and name in self.shared)
        return [name for name in bound if objects & self.shared[name].reaches]

    def _change(self, names: Iterable[str], node: ast.AST, changed: Binding | None = None) -> None:
        """Spoil what shares an object with these names, though no number can change in place.

        With `+=`, nothing else is touched unless the `changed` value is one that changes in place.
        """
        for name in self._sharers(names):
            old, cause = self.scope.bindings[name], self._cause(node)
            if old in self.functions:
                continue

            def kept(seen: SeenNames, cause: InputError = cause, name: str = name) -> Value:
                value = seen["old"]
                in_place = not changed or _is_mutable(changed.outcome())
                if in_place and not isinstance(value, Scalar | str | bool):
                    raise about(name, cause)
                return value

            seen = SeenNames({"old": old} | ({"changed": changed} if changed else {}))
            new = replace(old, name=name, compute=kept, names=seen, same_as=None)
            self.scope.bindings[name] = new
            if self.first.get(name) is old:
                self.first[name] = new
            self.scope.last = None if self.scope.last is old else self.scope.last

    def _share(self, name: str, sharing: Sharing) -> None:
        before = self.shared.get(name, Sharing()) if self.scope.doubt else Sharing()
        self.shared[name] = before | sharing | Sharing(frozenset([object()]))

    def _assignment(self, targets: list[ast.expr], value: ast.expr) -> None:
        path = self.imports.path(value, self.scope.bindings)
        first, is_sure = targets[0], not targets[1:] and not self.scope.doubt
        is_function = path and path[0] in TRUSTED and path[-1] not in ("pi", "e", "s")
        if path and is_function and is_sure and isinstance(first, ast.Name):  # A shorter name.
            self.scope.forget([first.id])
            self.imports = self.imports.with_name(first.id, ".".join(path))
            return
        if isinstance(first, ast.Tuple) and isinstance(value, ast.Tuple) and not targets[1:]:
            starred = any(isinstance(x, ast.Starred) for x in [*first.elts, *value.elts])
            if len(first.elts) == len(value.elts) and not starred:
                sources = [self._source(x, y) for x, y in zip(first.elts, value.elts, strict=True)]
                for target, source in zip(first.elts, sources, strict=True):
                    self._store(target, *source)
                return
        binding, sharing = self._source(first, value)
        for target in targets:
            self._store(target, binding, sharing)

    def _source(self, target: ast.expr, value: ast.expr) -> tuple[Binding, Sharing]:
        binding = self._binding(getattr(target, "id", None), value, lambda x: x.value(value))
        if isinstance(value, ast.Name) and value.id in self.scope.bindings:
            binding.same_as = self.scope.bindings[value.id].identity
        return binding, self._analysis.sharing(value) | Sharing(frozenset([value]))

    def _store(self, target: ast.expr, new: Binding, sharing: Sharing) -> None:
        if isinstance(target, ast.Name):
            self.scope.bind(target.id, new)
            self.first.setdefault(target.id, new)
            self._share(target.id, sharing)
        elif isinstance(target, ast.Tuple | ast.List):
            if any(isinstance(x, ast.Starred) for x in target.elts):
                self._head(target, ast.Expr(target, lineno=target.lineno))
                for name in names_in(target):
                    self._share(name, sharing)
                return
            for position, part in enumerate(target.elts):
                unpack = partial(_unpacked, position, len(target.elts))
                self._store(part, new.then(unpack, getattr(part, "id", None)), sharing)
        else:
            self._store_part(target, new, sharing, lambda _, value: value)

    def _augmented(self, node: ast.AugAssign) -> None:
        target = node.target
        other, sharing = self._source(target, node.value)

        def merge(old: Callable[[], Value], value: Value) -> Value:
            return in_place(sign_of(node.op), old(), value)

        def compute(evaluator: PythonEvaluator) -> Value:
            return in_place(sign_of(node.op), evaluator.value(target), evaluator.value(node.value))

        if isinstance(target, ast.Name):
            self._replace(target.id, self._binding(target.id, node, compute), node, is_sure=False)
            self.shared[target.id] |= Sharing(sharing.contains, sharing.contains)
        else:
            self._store_part(target, other, Sharing(), merge)

    def _store_part(
        self, target: ast.expr, new: Binding, sharing: Sharing, merge: Callable[..., Value]
    ) -> None:
        """An assignment to an item or an attribute. `merge` gets the old item and the new value."""
        keys: list[ast.expr] = []
        root = target
        while isinstance(root, ast.Subscript):
            keys, root = [root.slice, *keys], root.value
        if path := self.imports.path(root, self.scope.bindings):
            if not keys or "default_dt" in written(target):  # It changes what a package does.
                self.scope.spoil(names_in(root), self._cause(target))
            if path[0] == "control" and "default_dt" in written(target):
                raise at_line(not_understood(target), target.lineno)
            return
        owner = root.value if isinstance(root, ast.Attribute) and not keys else root
        if not isinstance(owner, ast.Name):
            self._change(self._analysis.holders(target), target)
            return

        def compute(evaluator: PythonEvaluator) -> Value:
            subject = evaluator.value(owner)
            if isinstance(root, ast.Attribute):
                if isinstance(subject, System) and HARMLESS_PROPERTY.fullmatch(root.attr):
                    return subject
                raise InputError(f"setting {quoted(written(root))} is not understood here")
            with arrays.fitting():
                path = [*map(evaluator.key, keys)]
                value = merge(lambda: evaluator.value(target), new.value())
                return with_item(subject, path, value)

        binding = self._binding(owner.id, target, compute)
        binding.names.bindings[""] = new
        binding.is_model = new.is_model or self.scope.bindings[owner.id].is_model
        binding.given = new.given
        self._replace(owner.id, binding, target, is_sure=True)
        if self.shared[owner.id].contains or isinstance(root, ast.Attribute):
            self.shared[owner.id] |= Sharing(sharing.reaches, sharing.reaches, sharing.code)

    def _replace(self, name: str, new: Binding, node: ast.AST, is_sure: bool) -> None:
        """Change a value in place: other names for it follow, and what overlaps it is spoiled."""
        old = self.scope.bindings.get(name)
        self.shared.setdefault(name, Sharing(frozenset([object()])))
        twins = {x: self.scope.bindings[x] for x in self._sharers([name]) if x != name}
        twins = {x: twin for x, twin in twins.items() if old and twin.identity is old.identity}
        self._change([name], node, None if is_sure else old)
        self.scope.bind(name, new)

        def followed(seen: SeenNames) -> Value:
            return seen["new" if is_sure or _is_mutable(seen["old"]) else "old"]

        for other, twin in twins.items() if not self.scope.doubt else ():
            both = SeenNames({"old": twin, "new": new})
            follower = Binding(other, new.line, followed, both, twin.is_model)
            follower.same_as = new if is_sure else None
            self.scope.bindings[other] = follower
