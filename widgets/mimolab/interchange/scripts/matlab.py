"""The statements of MATLAB and Octave: what each one assigns, and what it could change."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import partial
from operator import itemgetter

from ...core.algebra.errors import InputError, quoted
from ..layout import masked, split_outside_brackets
from ..parameters import is_formula_word
from . import scalars
from .arrays import array
from .budget import spend
from .matlab_functions import FUNCTIONS
from .matlab_syntax import KnownNames, Node, names, parse
from .matlab_text import (
    COMMAND,
    NAME,
    Body,
    ControlBlock,
    Definition,
    Statement,
    definitions,
    flat,
    nested,
    statements,
)
from .matlab_typed import ASSIGNMENT, expression, with_rows
from .matlab_values import MatlabEvaluator, outline
from .scope import Binding, Outline, Scope, SeenNames, following, settled
from .values import Call, Function, Value, as_matrix
from .vocabulary import LOOKS, MAKERS, words

# These reach into the workspace. So does `load`, unless its result is assigned.
_INTRUDERS = words("eval evalc evalin assignin run source uiopen uiimport keyboard")
_INTRUDES_BY_NAME = re.compile(r"feval\W+(eval|assignin|load|run)")
# Any other word that stands alone may be the name of a script.
_COMMANDS = LOOKS | words(
    """clc clf cla close format grid hold axis box shg drawnow pause tic toc beep home echo warning
    who whos sgrid zgrid ngrid colorbar zoom nexttile diary more pkg help snapnow commandwindow
    break continue cvx_clear cvx_end pwd ls dir date clock rng sisotool rltool ltiview pi gcf gca"""
)
# With these, the package CVX assigns to the names that follow.
_DECLARATIONS = words("variable variables expression expressions dual")
_NAMES_VARIABLE = re.compile(r"(?:tf|zpk|sym) *\( *\"[a-z]\"[^()]*\)")
_BRACKETED = re.compile(r"^for *\( *([^()]*(?:\([^()]*\)[^()]*)*)\)$")
_LOOP = re.compile(rf"for +({NAME}) *=(.+)", re.DOTALL)
_STEP = re.compile(rf"({NAME}) *(\+\+|--)|(\+\+|--) *({NAME})")


def _targets(text: str) -> set[str]:
    """Every name that text of any syntax might assign to."""
    outside = re.sub(r'"[^"]*"', "", text)
    assigns = re.search(r"(?<![=<>~!])=(?!=)|\+\+|--", outside)
    return names(outside[: outside.rfind("=") + 1 or None]) if assigns else set()


def _root(target: Node) -> str:
    while target.kind in ("index", "field"):
        target = target.parts[0]
    if target.kind != "name":
        raise InputError("this cannot be assigned to")
    return str(target.detail)


def _columns(value: Value) -> list[Value]:
    entries = as_matrix(value)
    return [entries[:, [k]] for k in range(entries.shape[1])] if entries.size else []


class MatlabScript:
    """Goes through the statements once. `is_matlab` says that the text is not just typed notes."""

    def __init__(self, is_matlab: bool) -> None:
        self.scope, self.is_matlab = Scope(), is_matlab
        self.variables: set[str] = set()
        self.formulas: dict[str, str] = {}
        self.globals: set[str] = set()
        self.intruders = set(_INTRUDERS)
        self.complex_symbols = False
        self.functions: dict[str, Definition | None] = {}

    def after(self, text: str) -> MatlabScript:
        """The script after its statements, or else after those of its first function."""
        body = nested(list(with_rows(statements(text))))
        found = definitions(body)
        if any(names(statement.text) & {"evalin", "assignin"} for statement in flat(body)):
            self.intruders |= {x.name for x in definitions(body, nested_too=True)}
        is_script = not found or len(found) < len(body)
        for function in found[not is_script :]:
            self.functions[function.name] = None if function.name in self.functions else function
        return self._after(body) if is_script else self._entered(found[0], [])

    def inner(self) -> dict[str, MatlabScript]:
        """Each further function after its last statement, without its arguments."""
        return {name: self._fresh()._entered(x, []) for name, x in self.functions.items() if x}

    def _after(self, body: Body) -> MatlabScript:
        with self.scope.running():
            self._run([item for item in body if not definitions([item])])
        return self

    def _fresh(self) -> MatlabScript:
        """The empty workspace of another function."""
        spend(10 * len(self.functions))
        fresh = MatlabScript(is_matlab=True)
        fresh.functions, fresh.intruders = dict(self.functions), self.intruders
        fresh.complex_symbols = self.complex_symbols
        return fresh

    def _entered(self, function: Definition, arguments: list[Value]) -> MatlabScript:
        """A nested function shares the variables, and is not followed."""
        given = dict(zip(function.parameters, arguments, strict=False))
        given.pop("varargin", None)
        self.scope.enter(function.name, function.line, function.parameters, given)
        for shared in definitions(function.body, nested_too=True):
            self.functions[shared.name] = None
            self.globals.update(*(_targets(x.text) for x in flat(shared.body)))
        return self._after(function.body)

    def _returned(self, call: Call) -> Value:
        if not (function := self.functions[call.name]):
            raise InputError(f"{quoted(call.name)} is nested or defined twice, and not followed")
        with following(call.name):
            found = self._fresh()._entered(function, call.arguments).scope.bindings
            wanted = function.results[: call.outputs]
            if not wanted or "varargout" in wanted or not found.keys() >= {*wanted}:
                raise InputError(f"what {quoted(call.name)} returns is not known")
            return tuple(found[name].value() for name in wanted)

    def _own(self, mentioned: set[str]) -> dict[str, Function]:
        return dict.fromkeys(mentioned & self.functions.keys(), self._returned)

    def named(self, text: str) -> Binding:
        """The value of an expression after the last statement. `ss` and `tf` are the functions."""
        hidden = {"ss", "tf"} & set(re.findall(r"(\w+)\(", text))
        shadows = {name: self.scope.bindings.pop(name) for name in hidden & {*self.scope.bindings}}
        try:
            return self._binding(None, 0, " ".join(x.text for x in statements(text)))
        finally:
            self.scope.bindings.update(shadows)

    def _run(self, body: Body) -> None:
        for item in body:
            if isinstance(item, ControlBlock):
                self._block(item)
            else:
                self._statement(item)

    def _block(self, block: ControlBlock) -> None:
        branches = list(block.branches)
        first = branches[0][0]
        if self._unrolled(block):
            return
        while first.keyword == "if" and branches and not self.scope.doubt:
            holds = self._holds(branches[0][0])
            if holds is None:
                break
            if holds:
                self._run(branches[0][1])
                return
            del branches[0]
        with self.scope.doubting(first.text, first.line):
            for head, body in branches:
                self._intrude(head)
                caught = names(head.text) if head.keyword == "catch" else set()
                self._spoil((_targets(head.text) | caught) - {str(head.keyword)}, head)
                self._run(body)

    def _unrolled(self, block: ControlBlock) -> bool:
        """Follow a short loop over known columns, which nothing leaves early."""
        (head, body), *others = block.branches
        found = _LOOP.fullmatch(_BRACKETED.sub(r"for \1", head.text))
        if not found or others or self.scope.doubt:
            return False
        self._intrude(head)
        inside = [statement.keyword or statement.text for statement in flat(body)]
        columns = self._binding(found[1], head.line, found[2]).then(_columns)
        if {"break", "continue"} & {*inside}:
            return False
        for column in (rounds := self.scope.rounds(columns, len(inside))) or ():
            self._bind(found[1], column)
            self._run(body)
        return bool(rounds)

    def _holds(self, head: Statement) -> bool | None:
        """Whether a branch is taken, if that can be told."""
        if head.keyword == "else":
            return True
        self._intrude(head)
        with suppress(InputError):
            node = parse(head.text.removeprefix(str(head.keyword)), self._known)
            return bool(self._computed(None, head.line, node, lambda x: x.holds(node)).value())
        return None

    @property
    def _known(self) -> KnownNames:
        return KnownNames(self.scope.bindings, self.variables, self.formulas)

    def _spoil(self, changed: set[str], statement: Statement) -> None:
        self.scope.spoil(sorted(changed), self.scope.cause(statement.text, statement.line))

    def _spoil_all(self, statement: Statement) -> None:
        self.scope.spoil_all(self.scope.cause(statement.text, statement.line))

    def _intrude(self, statement: Statement) -> None:
        """Spoil what the calls in a statement can change behind its back."""
        called = names(statement.text) - self.scope.bindings.keys()
        if called & self.intruders or _INTRUDES_BY_NAME.search(statement.text):
            self._spoil_all(statement)
        elif self._own(called) or called - FUNCTIONS.keys() - _COMMANDS - _targets(statement.text):
            self._spoil(self.globals & self.scope.bindings.keys(), statement)

    def _statement(self, statement: Statement) -> None:
        text = statement.text
        if step := _STEP.fullmatch(text):
            text = f"{step[1] or step[4]} {(step[2] or step[3])[0]}= 1"
        first = re.match(NAME, text)
        word = first[0] if first and first[0] not in self.scope.bindings else ""
        found = ASSIGNMENT.match(masked(text))
        if word not in ("global", "persistent"):
            self._intrude(statement)
        if re.search(r"(\+\+|--)\s*([,;)\]]|$)", re.sub(r'"[^"]*"', "", text)):
            self._spoil(names(text) & self.scope.bindings.keys(), statement)
        if statement.keyword:  # It closes a block whose start was not seen.
            self._spoil_all(statement)
        elif found and not (word and COMMAND.match(text) and " " in found["target"]):
            target, sign, value = text[: found.end("target")], found["sign"], text[found.end() :]
            self._assignment(statement, target, f"{target} {sign} ({value})" if sign else value)
        elif not (word and self._command(word, text[len(word) :], statement)):
            self._bare(statement)

    def _command(self, word: str, rest: str, statement: Statement) -> bool:
        """Follow a statement that starts with a word which is no variable, unless it is a value."""
        given = re.findall(r"[^\s\"(),]+", rest)
        is_plain = not rest.lstrip().startswith("(") or not names(rest)
        if word == "return" or (word in ("error", "exit", "quit") and not self.scope.doubt):
            self.scope.stop()
        elif word in ("clear", "clearvars") and is_plain:
            self._clear(given, statement)
        elif word == "syms" and is_plain:
            self._declare([name for name in given if name not in ("real", "positive")], statement)
        elif word in ("global", "persistent", *_DECLARATIONS):
            self.globals |= names(rest) if word == "global" else set()
            self._spoil({*re.findall(NAME, re.sub(r"\(.*?\)", " ", rest))}, statement)
        elif word == "load" and is_plain and given[1:] and all(map(str.isidentifier, given[1:])):
            self._spoil(set(given[1:]), statement)
        elif word in ("load", "clear", "clearvars", "syms"):
            self._spoil_all(statement)
        elif word == "set":
            self._set(rest.strip()[1:-1], statement)
        elif not given and word not in _COMMANDS and word not in (*self.functions, "ans"):
            if is_formula_word(word) and not self.is_matlab:
                return False
            if self.scope.bindings or self.is_matlab:  # Otherwise it is a title.
                self._spoil_all(statement)
        else:
            is_prose = not is_formula_word(word) and re.match(r"[-:]|\s+[^\s(]|$", rest)
            if is_prose:
                self._spoil(_targets(statement.text) & self.scope.bindings.keys(), statement)
            return bool(is_prose)
        return True

    def _clear(self, given: list[str], statement: Statement) -> None:
        bound = list(self.scope.bindings)
        if any(word.startswith("-") and word != "-all" for word in given) or "global" in given:
            self._spoil(set(bound), statement)
        elif not given or given[0] in ("all", "-all", "variables", "classes"):
            self.scope.forget(bound)
            self.scope.unseen = self.scope.unseen if self.scope.doubt else None
        else:
            self.scope.forget(x for x in bound if any(fnmatchcase(x, word) for word in given))
        self.variables &= self.scope.bindings.keys()
        self.formulas = {k: x for k, x in self.formulas.items() if k in self.scope.bindings}

    def _declare(self, symbols: list[str], statement: Statement) -> None:
        for name in symbols:
            is_variable = name in ("s", "z")
            self.complex_symbols |= is_variable and "real" not in statement.text
            compute = partial(lambda name, _: array([scalars.declared(name)]), name)
            self._bind(name, Binding(name, statement.line, compute, is_model=is_variable))
            self.variables |= {name} if is_variable else set()

    def _set(self, inside: str, statement: Statement) -> None:
        """`set(G, name, value)` changes G, although it is an argument."""
        subject, *pairs = split_outside_brackets(inside, ",")
        if subject not in self.scope.bindings or len(pairs) % 2:
            self._spoil(names(subject) & self.scope.bindings.keys(), statement)
            return
        for name, value in zip(pairs[::2], pairs[1::2], strict=True):
            field = name[1:-1] if re.fullmatch(r'"\w+"', name) else "unknown"
            self._assignment(statement, f"{subject}.{field}", value)

    def _computed(
        self, name: str | None, line: int, node: Node, compute: Callable[[MatlabEvaluator], Value]
    ) -> Binding:
        made_of, symbols = outline(node, self.scope.bindings), self.complex_symbols
        own = self._own(made_of.mentioned)
        result = self.scope.binding(
            name, line, lambda x: compute(MatlabEvaluator(x, own, symbols)), made_of
        )
        bodies = (function.body for x in own if (function := self.functions[x]))
        mentioned = (names(statement.text) for body in bodies for statement in flat(body))
        if not self.scope.doubt and any(x & {*MAKERS, "s", "z"} for x in mentioned):
            result.classify()
        return result

    def _binding(self, name: str | None, line: int, text: str, outputs: int = 1) -> Binding:
        try:
            node = expression(text.strip(), self._known, self.is_matlab)
        except InputError as error:
            seen = set() if text.lstrip().startswith("@") else names(text)
            bound = self.scope.bindings.keys()
            is_formula = all(x in bound or is_formula_word(x) for x in seen)
            made_of = Outline(seen, seen if is_formula else set(), seen - bound & MAKERS)
            return self.scope.binding(name, line, settled(error), made_of)
        return self._computed(name, line, node, lambda x: x.value(node, outputs))

    def _bind(self, name: str, binding: Binding) -> None:
        self.scope.bind(name, binding)
        self.variables.discard(name)
        self.formulas.pop(name, None)

    def _bare(self, statement: Statement) -> None:
        if changed := _targets(statement.text) if "=" in masked(statement.text) else set():
            self._spoil(changed, statement)
        elif statement.text in self.scope.bindings:
            self.scope.show(self.scope.bindings[statement.text])
        else:
            binding = self._binding(None, statement.line, statement.text)
            call = re.fullmatch(r"(?:\w+\.)*(\w+) *\(_*\)", masked(statement.text))
            is_call = call and call[1] not in self.scope.bindings and not is_formula_word(call[1])
            self.scope.answer(binding)
            self.scope.show(binding, call[1] if call and is_call else None)

    def _assignment(self, statement: Statement, target: str, text: str) -> None:
        if chained := ASSIGNMENT.match(masked(text)):  # Octave's a = b = 0.
            self._spoil(_targets(f"{target} ={text[: chained.end()]}"), statement)
            return
        formula = re.fullmatch(rf"({NAME}) *\( *([^\W\d]) *\)", target)
        free = set() if self.scope.unseen else {*"szλxDp"} - self.scope.bindings.keys()
        if formula and formula[2] in self.variables | free:
            self._bind(formula[1], self._binding(formula[1], statement.line, text))
            self.formulas[formula[1]] = formula[2]
        elif re.fullmatch(NAME, target):
            self._bind(target, self._binding(target, statement.line, text))
            self.variables |= {target} if _NAMES_VARIABLE.fullmatch(text.strip()) else set()
        elif re.fullmatch(r"\[[\w\s,~]*\]", target):
            self._several(re.findall(r"\w+|~", target), statement, text)
        else:
            self._part(target, statement, text)

    def _several(self, targets: list[str], statement: Statement, text: str) -> None:
        whole = self._binding(None, statement.line, text, len(targets))
        for position, name in enumerate(targets):
            if name != "~":
                part = whole.then(itemgetter(position), name) if targets[1:] else whole
                part.is_model &= not targets[1:] or not names(text) & {"c2d", "pade"}
                self._bind(name, part)

    def _part(self, target: str, statement: Statement, text: str) -> None:
        """An assignment to some entries, a field or a property."""
        try:
            place = parse(target, KnownNames(names(target), (), {}))
            name = _root(place)
        except InputError:
            self._spoil(names(target), statement)
            return
        new = self._binding(None, statement.line, text)
        deletes = bool(re.fullmatch(r"\s*\[\s*\]\s*", text))
        own = self._own(names(target) - {name})

        def compute(seen: SeenNames) -> Value:
            return MatlabEvaluator(seen, own).assigned(place, new.outcome(), deletes)

        made_of = outline(place, {name, *self.scope.bindings})
        binding = self.scope.binding(name, statement.line, compute, made_of)
        binding.names.bindings[""] = new
        old = self.scope.bindings.get(name)
        binding.is_model = new.is_model or bool(old and old.is_model)
        binding.given = new.given if not new.is_opaque else []
        binding.name = target if place.kind == "field" else name
        self._bind(name, binding)
