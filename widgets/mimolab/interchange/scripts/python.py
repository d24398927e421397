"""The statements of Python: which of them run, and the file's own functions."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from contextlib import suppress
from functools import partial, reduce

from ...core.algebra.errors import InputError, quoted
from ..limits import MAX_NESTING, require_shallow
from .budget import spend
from .python_effects import Sharing, names_in, own_names, parameters_in
from .python_functions import PACKAGES
from .python_imports import TRUSTED, Imports
from .python_names import Namespace
from .python_text import syntax
from .python_values import PythonEvaluator, outline, written
from .scope import Binding, SeenNames, at_line, attempted, following, settled
from .values import Call, Function, Value

_STAR_NAMES = {"numpy": {"pi", "e"}, "math": {"pi", "e", "tau"}, "sympy": {*"EINOQS", "pi"}}


def _is_plain(function: ast.FunctionDef) -> bool:
    """Whether a call just runs the body, which assigns only to the function's own names."""
    odd = ast.Yield | ast.YieldFrom | ast.Global | ast.Nonlocal
    return not function.decorator_list and not any(isinstance(x, odd) for x in ast.walk(function))


def _arguments(function: ast.FunctionDef, call: Call) -> dict[str, Value]:
    """The value of each parameter. A default counts only if it is a constant."""
    taken = function.args
    listed = [x.arg for x in taken.posonlyargs + taken.args]
    keywords = [x.arg for x in taken.kwonlyargs]
    given = dict(zip(listed, call.arguments, strict=False))
    remaining = {*listed[len(given) :], *keywords}
    if len(call.arguments) > len(listed) or call.options.keys() - remaining:
        raise InputError(f"these arguments of {quoted(function.name)} are not understood here")
    defaults = [
        *zip(reversed(listed), reversed(taken.defaults), strict=False),
        *zip(keywords, taken.kw_defaults, strict=True),
    ]
    evaluator = PythonEvaluator(SeenNames({}), Imports({}), {})
    constants = {
        name: attempted(evaluator.value, node)
        for name, node in defaults
        if node and isinstance(getattr(node, "operand", node), ast.Constant)
    }
    return constants | given | call.options


class PythonScript(Namespace):
    """Goes through the statements once. In a function, `result` is what is returned."""

    def __init__(self) -> None:
        super().__init__()
        self.locals: set[str] = set()
        self.defined: set[ast.FunctionDef] = set()
        self.result: Binding | None = None
        self.depth = 0

    def after(self, body: list[ast.stmt]) -> PythonScript:
        """The script after these statements."""
        with self.scope.running():
            self._run(body)
        return self

    def inner(self) -> dict[str, PythonScript]:
        """Each function after its last statement, without its arguments."""
        found = {}
        for name, binding in self.scope.bindings.items():
            if function := self.functions.get(binding):
                inside = self._seen_from(function)
                error = InputError(f"it changes, so its value in {quoted(name)} is not known")
                changing = [k for k, x in self.scope.bindings.items() if x is not self.first.get(k)]
                inside.scope.spoil(changing, error)
                found[name] = inside._entered(function, {})
        return found

    def _seen_from(self, function: ast.FunctionDef) -> PythonScript:
        """A copy of the names, as a function would find them if it were called now."""
        spend(30 * len(self.scope.bindings))
        seen = PythonScript()
        seen.scope.bindings, seen.scope.unseen = dict(self.scope.bindings), self.scope.unseen
        seen.imports, seen.shared, seen.locals = self.imports, dict(self.shared), set(self.locals)
        seen.functions = dict(self.functions)
        if function not in self.defined:
            error = InputError(f"its value in {quoted(function.name)} is not known")
            seen.scope.spoil(self.locals, error)
        return seen

    def _entered(self, function: ast.FunctionDef, given: dict[str, Value]) -> PythonScript:
        """The same names after a function's body. An argument may be any object that is there."""
        parameters = parameters_in(function.args)
        own = own_names(function) | parameters
        self.locals |= own | {x.name for x in function.body if isinstance(x, ast.FunctionDef)}
        anything = reduce(Sharing.__or__, self.shared.values(), Sharing(frozenset([function])))
        self.shared = {name: x for name, x in self.shared.items() if name not in own}
        self.shared |= dict.fromkeys(parameters, Sharing(anything.reaches, anything.reaches))
        self.scope.enter(function.name, function.lineno, own, given)
        return self.after(function.body)

    def _own(self, names: Iterable[str]) -> dict[str, Function]:
        bound = {name: self.scope.bindings[name] for name in names if name in self.scope.bindings}
        return {
            name: partial(self._seen_from(function)._returned, function)
            for name, binding in bound.items()
            if (function := self.functions.get(binding))
        }

    def _returned(self, function: ast.FunctionDef, call: Call) -> Value:
        self.defined.add(function)  # This copy has been made for it.
        with following(function.name):
            result = self._seen_from(function)._entered(function, _arguments(function, call)).result
            if not result:
                raise InputError(f"{quoted(function.name)} returns nothing")
            return result.value()

    def named(self, text: str) -> Binding:
        """The value of an expression after the last statement. `ss` and `tf` are the functions."""
        match syntax(text).body:
            case [ast.Expr(value=node)]:
                for call in ast.walk(node):
                    if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("ss", "tf"):
                        call.func = ast.Attribute(ast.Name("<control>"), written(call.func))
                imports = self.imports.with_name("<control>", "control")
                made_of = outline(node, self.scope.bindings, imports)
                own = self._own(made_of.mentioned)
                return self.scope.binding(
                    None, 0, lambda x: PythonEvaluator(x, imports, own).value(node), made_of
                )
        raise InputError(f"{quoted(text)} is neither a name nor an expression")

    def _run(self, body: Iterable[ast.stmt]) -> None:
        """Each `elif` is one block deeper."""
        for statement in body:
            require_shallow(self.depth, "blocks", 2 * MAX_NESTING)
            self.depth += 1
            self._statement(statement)
            self.depth -= 1

    def _statement(self, node: ast.stmt) -> None:
        is_block = hasattr(node, "body") or isinstance(node, ast.Match)
        if not is_block:
            self._side_effects(node)
        match node:
            case ast.Assign(targets=targets, value=value):
                self._assignment(targets, value)
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                self._assignment([target], value)
            case ast.AugAssign():
                self._augmented(node)
            case ast.Expr(value=value):
                self._bare(value)
            case ast.Import() | ast.ImportFrom():
                self._import(node)
            case ast.Delete(targets=targets):
                self.scope.forget(x.id for x in targets if isinstance(x, ast.Name))
                self._change(names_in(*targets), node)
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                self._definition(node)
            case ast.Return(value=value):
                self._return(value or ast.Constant(None))
            case ast.Raise() if not self.scope.doubt:
                self.scope.stop()
            case ast.If(test=test) if (holds := self._holds(test)) is not None:
                self._run(node.body if holds else node.orelse)
            case ast.For() if self._unrolled(node):
                pass
            case ast.With(items=items) if "suppress" not in "".join(map(written, items)):
                for part in items:
                    self._head(part, node)
                self._run(node.body)
            case _ if is_block:
                self._in_doubt(node)

    def _return(self, node: ast.expr) -> None:
        if self.scope.doubt:
            self.result = Binding(None, 0, settled(self.scope.doubt))
        self.result = self.result or self._binding(None, node, lambda x: x.value(node))
        self.scope.stop()

    def _unrolled(self, loop: ast.For) -> bool:
        """Follow a short loop over `range(…)` or listed numbers, which nothing leaves early."""
        if self.scope.doubt or not isinstance(loop.target, ast.Name):
            return False
        inside = [x for x in ast.walk(loop) if isinstance(x, ast.stmt)]
        if any(isinstance(x, ast.Break | ast.Continue) for x in inside):
            return False
        self._side_effects(loop.iter)
        items = self._binding(loop.target.id, loop.iter, lambda x: x.numbers(loop.iter))
        for number in (rounds := self.scope.rounds(items, len(inside))) or ():
            self._store(loop.target, number, Sharing())
            self._run(loop.body)
        self._run(loop.orelse if rounds else [])
        return bool(rounds)

    def _holds(self, test: ast.expr) -> bool | None:
        """Whether a branch is taken, if that can be told."""
        if not self.scope.doubt:
            self._side_effects(test)
            with suppress(InputError):
                return bool(self._binding(None, test, lambda x: x.holds(test)).value())
        return None

    def _in_doubt(self, node: ast.stmt) -> None:
        """A loop is gone through twice, since it may change what an earlier round has aliased."""
        rounds = 1 if self.scope.doubt else 2
        with self.scope.doubting("" if self.scope.doubt else written(node), node.lineno):
            for _ in range(rounds):
                self._parts(node, node)

    def _parts(self, node: ast.AST, statement: ast.stmt) -> None:
        for part in ast.iter_child_nodes(node):
            if isinstance(part, ast.stmt):
                self._run([part])
            elif isinstance(part, ast.ExceptHandler | ast.match_case):
                if caught := getattr(part, "name", None):
                    self.scope.spoil([caught], self._cause(statement))
                self._parts(part, statement)
            else:
                self._head(part, statement)

    def _definition(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) -> None:
        self._side_effects(node)
        error = InputError(f"the file's own {quoted(node.name)} is not followed")
        self.scope.spoil([node.name], at_line(error, node.lineno))
        binding = self.scope.bindings[node.name]
        binding.is_listed = False
        self.first.setdefault(node.name, binding)
        if isinstance(node, ast.FunctionDef) and not self.scope.doubt and _is_plain(node):
            self.functions[binding] = node
            self.defined.add(node)
        self._share(node.name, Sharing(code=frozenset([node])))
        if node.decorator_list or isinstance(node, ast.ClassDef):  # These run code at once.
            self._side_effects(ast.Call(ast.Name(node.name), [], [], lineno=node.lineno))

    def _import(self, node: ast.Import | ast.ImportFrom) -> None:
        paths, stars = dict(self.imports.paths), self.imports.stars
        module = "." * node.level + (node.module or "") if isinstance(node, ast.ImportFrom) else ""
        package = module.partition(".")[0].replace("pylab", "numpy")
        for alias in node.names:
            if alias.name != "*":
                name = alias.asname or alias.name.partition(".")[0]
                path = alias.name if alias.asname or module else name
                paths[name] = f"{module}.{path}" if module else path
                self.scope.forget([name])
            elif package in TRUSTED and module != "sympy.abc":
                stars += (package,)
                self.scope.forget({*PACKAGES.get(package, ()), *_STAR_NAMES.get(package, ())})
                paths = {k: x for k, x in paths.items() if k not in PACKAGES.get(package, ())}
            else:
                self.scope.spoil_all(self._cause(node))
        self.imports = Imports(paths, stars)

    def _bare(self, node: ast.expr) -> None:
        called = written(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None
        if called in ("exit", "quit"):
            self.scope.stop()
        elif isinstance(node, ast.Name) and node.id in self.scope.bindings:
            self.scope.show(self.scope.bindings[node.id])
        elif not isinstance(node, ast.Constant | ast.JoinedStr):
            binding = self._binding(None, node, lambda x: x.value(node))
            is_look = isinstance(node, ast.Attribute | ast.Tuple) and not binding.is_model
            self.scope.show(binding, "look" if is_look else called)
