"""One expression of MATLAB to a tree, through tree-sitter's grammar.

The grammar is given plain tokens: Octave's spellings become MATLAB's, and a product that is only
implied, as in `2a(s+1)`, gets its sign. A tree with any error in it is never used. The grammar
takes -2^2 for 4, so the operators are put in order here.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from ...core.algebra.errors import InputError, quoted
from ..limits import MAX_NESTING, require_shallow
from ..parameters import is_formula_word, names_in
from .budget import spend
from .matlab_text import NAME

if TYPE_CHECKING:
    import tree_sitter

IMPLIED = "·"
_NUMBER = r"(?:[0-9]+(?:\.(?![*/\\^'])[0-9]*)?|\.[0-9]+)(?:(?:[eEd]|D(?![+-]))[+-]?[0-9]+)?"
TOKEN = re.compile(
    rf"(?P<string>\"[^\"]*\")|(?P<ready>\0[0-9]+\0)|(?P<number>{_NUMBER}(?:[ij](?!\w))?)"
    rf"|(?P<field>\.{NAME})|(?P<name>{NAME})"
    r"|(?P<sign>\.?\*\*|\.[*/\\^']|[=~!<>]=|&&|\|\||\S|\n)"
)
_SPELLINGS = {"**": "^", ".**": ".^", "!=": "~=", "!": "~"}
_LEVELS = ["||", "&&", "|", "&", "== ~= < <= > >=", ":", "+ -", f"* / \\ .* ./ .\\ {IMPLIED}"]
_LEVEL = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_SIGNS = {*_LEVEL, *"^'~()[]{},;=\n", ".^", ".'"} - {IMPLIED}
_OPERATIONS = {"binary", "unary", "postfix", "comparison", "boolean", "not", "range"}


class Node(NamedTuple):
    """A part of an expression. The `detail` depends on the `kind`.

    number, name, string: the text.   table: rows of typed entries.   end, colon: nothing.
    chain: the signs between its parts, to be applied from the left.   prefix, postfix: the sign.
    matrix, cells: nothing, and its parts are rows.   field: the name.
    index: the bracket, and its parts are the subject and the indices.
    """

    kind: str
    detail: Any = None
    parts: Sequence[Node] = ()


class KnownNames(NamedTuple):
    """The names that have a value, those that are the variable, and those like G in G(s)."""

    bound: Collection[str]
    variables: Collection[str]
    formulas: Mapping[str, str]


def names(text: str) -> set[str]:
    """The names in a text, leaving out fields and what is in strings."""
    return {found["name"] for found in TOKEN.finditer(text) if found["name"]}


@cache
def _language() -> tree_sitter.Language:
    import tree_sitter
    import tree_sitter_matlab

    return tree_sitter.Language(tree_sitter_matlab.language())


class _Source:
    """The text for the grammar, in which each operand is a number in the list of `leaves`."""

    def __init__(self, text: str, known: KnownNames, ready: Sequence[Node]) -> None:
        self.known, self.ready, self.original = known, ready, text
        self.text = "x = "
        self.leaves: list[Node] = []
        self.implied: set[int] = set()
        self.brackets: list[str] = []
        self.last = ""  # "operand", "factor" if a bracket after it is a product, or a sign
        tokens = deque(TOKEN.finditer(text))
        spend(100 * len(tokens))
        while tokens:
            token = tokens.popleft()
            gap = text[token.start() - 1 : token.start()].isspace()
            self.text += " " * gap
            if token["sign"]:
                self._sign(_SPELLINGS.get(token[0], token[0]), gap, tokens)
            elif token["field"]:
                self.leaves.append(Node("name", token[0][1:]))
                self.text, self.last = f"{self.text}.v{len(self.leaves) - 1}", "operand"
            else:
                self._operand(token, gap, tokens)

    def _imply(self, gap: bool, multiplies: bool = True) -> None:
        """A gap parts entries in a matrix. Anywhere else, two operands in a row are a product."""
        parts_entries = gap and self.brackets[-1:] in (["["], ["{"])
        if self.last in ("operand", "factor") and not parts_entries:
            if not multiplies:
                raise InputError(f"an operator or a comma is missing in {quoted(self.original)}")
            self.text = self.text.rstrip()
            self.implied.add(len(self.text))
            self.text += "*"

    def _leaf(self, node: Node, gap: bool, last: str) -> None:
        self._imply(gap, node.kind in ("name", "table"))
        self.leaves.append(node)
        self.text, self.last = f"{self.text}v{len(self.leaves) - 1}", last

    def _operand(self, token: re.Match[str], gap: bool, rest: deque[re.Match[str]]) -> None:
        word, ahead = token[0], [x[0] for x in islice(rest, 3)]
        if token["ready"]:
            self._leaf(self.ready[int(word[1:-1])], gap, "factor")
        elif token["number"]:
            self._leaf(Node("number", re.sub("[dD]", "e", word)), gap, "factor")
        elif token["string"]:
            self._leaf(Node("string", word[1:-1]), gap, "operand")
        elif word == "end" and self.brackets:
            self._leaf(Node("end"), gap, "operand")
        elif ahead[:1] == ["="] and self.brackets[-1:] == ["("]:
            self._leaf(Node("string", word), gap, "operand")
        elif ahead == ["(", self.known.formulas.get(word), ")"]:
            self._leaf(Node("name", word), gap, "factor")
            for _ in ahead:
                rest.popleft()
        elif word in self.known.formulas and ahead[:1] == ["("]:
            raise InputError(
                f"{word} is understood here only as {word}({self.known.formulas[word]})"
            )
        else:
            has_bracket = ahead[:1] == ["("]
            last = "factor" if has_bracket and self._multiplies(word, rest) else "operand"
            letters = names_in(word) if word not in self.known.bound else []
            is_call = has_bracket and last != "factor"
            for name in letters if len(letters) > 1 and "s" in letters and not is_call else [word]:
                self._leaf(Node("name", name), gap, last)
                gap = False

    def _multiplies(self, word: str, rest: deque[re.Match[str]]) -> bool:
        """Whether a name and its bracket are a product such as K(s+1), not a call or an index."""
        inside, depth = [], 0
        for token in rest:
            depth += (token[0] == "(") - (token[0] == ")")
            if not depth:
                break
            inside.append(token[0])
        spend(len(inside))
        if word == "exp" or not is_formula_word(word) or {",", ":"} & {*inside}:
            return False
        variables = {*self.known.variables, *(x for x in "szSZλ" if x not in self.known.bound)}
        return word in variables or (len(inside) > 2 and bool(variables & {*inside}))

    def _sign(self, sign: str, gap: bool, rest: deque[re.Match[str]]) -> None:
        if sign == "…":
            raise InputError("“...” stands for entries that were left out in printing")
        if sign not in _SIGNS:
            raise InputError(f"{quoted(sign)} is not understood here")
        if sign == "{" and self.last in ("^", "/", "*"):  # Braces around a formula are brackets.
            sign, self.brackets = "(", [*self.brackets, "}"]
        elif sign in "([{":
            if sign == "[" or self.last == "factor":
                self._imply(gap)
            self.brackets.append(sign)
        elif sign in ")]}" and self.brackets and self.brackets.pop() == sign == "}":
            sign = ")"
        elif sign == "\n" and self.brackets[-1:] not in (["["], ["{"]):
            return
        require_shallow(len(self.brackets), "brackets")
        is_doubled = len(rest) > 1 and rest[0][0] == sign == self.original[rest[0].start() - 1]
        if sign in "+-" and is_doubled and not rest[1]["number"]:
            raise InputError(f"{quoted(2 * sign)} means different things in MATLAB and Octave")
        if sign in ("'", ".'"):
            self.text = self.text.rstrip()
        self.text += {"=": ",", "\n": ";"}.get(sign, sign) if sign != "=" or self.brackets else "?"
        self.text = re.sub(r"([;\[{]) ?;$", r"\1", self.text) if sign in ";\n" else self.text
        follows_call = sign == ")" and rest and rest[0][0] == "(" and self._ends_call()
        closes = sign in (")", "]", "}", "'", ".'")
        self.last = ("operand" if follows_call or sign == "}" else "factor") if closes else sign

    def _ends_call(self) -> bool:
        """Octave indexes the result of a call, as in size(A)(1), which is no product."""
        depth = 0
        for position in reversed(range(len(self.text))):
            depth += (self.text[position] == ")") - (self.text[position] == "(")
            if not depth:
                spend(len(self.text) - position)
                return self.text[position - 1].isdigit()
        return False


class _Tree:
    def __init__(self, source: _Source) -> None:
        self.source = source

    def node(self, found: tree_sitter.Node) -> Node:
        line = deque(self._in_line(found))
        return self._chain(line, 0) if len(line) > 1 else self._operand(found)

    def _in_line(self, found: tree_sitter.Node) -> Iterator[Any]:
        """The operands and the signs between them, as they were written."""
        waiting = [found]
        while waiting:
            part = waiting.pop()
            if part.type.removesuffix("_operator") in _OPERATIONS:
                waiting += reversed(part.children)
            elif part.is_named:
                yield part
            else:
                yield IMPLIED if part.start_byte in self.source.implied else part.type

    def _chain(self, line: deque[Any], level: int) -> Node:
        first = self._signed(line, whole=True)
        while line and (own := _LEVEL[line[0]]) >= level:
            parts, signs = [first], []
            while line and _LEVEL[line[0]] == own:
                signs.append(line.popleft())
                parts.append(self._chain(line, own + 1))
            if ("/", IMPLIED) in pairwise(signs):
                raise InputError(
                    f"a product with no sign after a / can be read in two ways, in "
                    f"{quoted(self.source.original)}. Add brackets"
                )
            first = Node("chain", signs, parts)
        return first

    def _signed(self, line: deque[Any], whole: bool) -> Node:
        """Signs bind less tightly than powers and transposes, except in an exponent."""
        signs = []
        while isinstance(line[0], str):
            signs.append(line.popleft())
        result, count = self._operand(line.popleft()), len(signs)
        while whole and line and line[0] in ("^", ".^", "'", ".'"):
            sign, count = line.popleft(), count + 1
            if "'" in sign:
                result = Node("postfix", sign, [result])
                continue
            exponent = self._signed(line, whole=False)
            if exponent.kind == "prefix" and line and line[0] in ("^", ".^"):
                raise InputError("a^-b^c can be read in two ways. Add brackets")
            result = Node("chain", [sign], [result, exponent])
        if count > 4:
            raise InputError("signs and powers are nested too deeply; add brackets")
        for sign in reversed(signs):
            result = Node("prefix", sign, [result])
        return result

    def _leaf(self, found: tree_sitter.Node) -> Node:
        return self.source.leaves[int(self.source.text[found.start_byte + 1 : found.end_byte])]

    def _operand(self, found: tree_sitter.Node) -> Node:
        inside = found.named_children
        match found.type:
            case "identifier":
                return self._leaf(found)
            case "spread_operator":
                return Node("colon")
            case "parenthesis":
                return Node("prefix", "(", [self.node(inside[0])])
            case "matrix" | "cell":
                rows = [Node("row", None, [*map(self.node, row.named_children)]) for row in inside]
                return Node("matrix" if found.type == "matrix" else "cells", None, rows)
            case "function_call":
                return self._indexed(self._operand(inside[0]), found)
            case "field_expression" if len(inside) < MAX_NESTING:
                result = self._operand(inside[0])
                for part in inside[1:]:
                    name = part.named_children[0] if part.type == "function_call" else part
                    if name.type != "identifier":
                        break
                    result = Node("field", self._leaf(name).detail, [result])
                    result = result if name == part else self._indexed(result, part)
                else:
                    return result
        raise InputError(f"{quoted(self.source.original)} is not understood here")

    def _indexed(self, subject: Node, call: tree_sitter.Node) -> Node:
        arguments = [x for listed in call.named_children[1:] for x in listed.named_children]
        return Node("index", call.children[1].type, [subject, *map(self.node, arguments)])


def parse(text: str, known: KnownNames, ready: Sequence[Node] = ()) -> Node:
    """The tree of an expression. A number between two NUL characters stands for a `ready` node."""
    from tree_sitter import Parser

    source = _Source(text, known, ready)
    if source.text == "x = v0":
        return source.leaves[0]
    source.original = re.sub("\0[0-9]+\0", "[…]", text)
    root = Parser(_language()).parse(f"{source.text}\n".encode()).root_node
    value = root.named_children[0].child_by_field_name("right") if root.named_children else None
    if root.has_error or len(root.named_children) != 1 or not value or root.child_count > 2:
        raise InputError(f"{quoted(source.original)} is not understood here: its syntax is faulty")
    return _Tree(source).node(value)
