"""Where the statements and blocks of MATLAB's and Octave's text begin and end.

Statements are parsed one at a time, so that a faulty one cannot change how the others are read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..limits import require_shallow
from .budget import spend
from .vocabulary import words

NAME = r"[^\W\d]\w*"
_OPENERS = words(
    "if for parfor while switch try function do unwind_protect spmd arguments classdef"
)
_BRANCHES = words("elseif else case otherwise catch unwind_protect_cleanup")
_CLOSERS = words(
    """end endif endfor endparfor endwhile endswitch endfunction end_try_catch end_unwind_protect
    until"""
)
_KEYWORDS = _OPENERS | _BRANCHES | _CLOSERS
_WITHOUT_HEAD = _CLOSERS - {"until"} | words("else otherwise try do unwind_protect")
_MARK = re.compile(
    r"(?P<comment>[%#].*)|(?P<dots>\.\.\..*\n?)|(?P<quote>['\"])|(?P<open>[(\[{])"
    r"|(?P<close>[)\]}])|(?P<end>[;,\n])"
    rf"|(?<![\w.])(?P<keyword>{'|'.join(_KEYWORDS)})\b(?! *=[^=])"
)
_STRING = re.compile(r"'(?:[^'\n]|'')*+'|\"(?:[^\"\n]|\"\")*+\"")
_ASSIGNS = re.compile(rf"[ \t]*{NAME} *=[^=]")
COMMAND = re.compile(rf"\s*({NAME})[ \t]+(?=[\w\"]|[-.*/]+[^\W\d]|$)")
_PRINTED = [
    (r"(?m)^[ \t]*(?:>>>?|octave:[0-9]+>|```.*)", ""),
    (r"(?m)^ *Sample time: *(\S+).*", r"Ts = \1"),
    (r"(?m)^(?:<StateSpace>:|(?:Inputs|Outputs|States) \([0-9]+\):).*", ""),
    (r"(?m)^ *\w+ = *(?=\n\s*[Aa] = *$)", ""),  # MATLAB's heading over a model's four matrices.
]


class Statement(NamedTuple):
    """Text up to a comma, a semicolon or a line's end, which is its `ending`."""

    text: str
    line: int
    ending: str

    @property
    def keyword(self) -> str | None:
        """The word of control flow that it starts with."""
        found = _MARK.match(self.text)
        return found["keyword"] if found else None


class ControlBlock(NamedTuple):
    """A loop, a choice or a function. The head of each branch has its keyword."""

    branches: list[tuple[Statement, Body]]


Body: TypeAlias = list[Statement | ControlBlock]


class Definition(NamedTuple):
    """A function that the file defines."""

    name: str
    line: int
    parameters: list[str]
    results: list[str]
    body: Body


def flat(body: Body) -> Iterator[Statement]:
    """Every statement, at any depth."""
    for item in body:
        if isinstance(item, Statement):
            spend(len(item.text))
            yield item
        else:
            for head, inner in item.branches:
                yield head
                yield from flat(inner)


def definitions(body: Body, nested_too: bool = False) -> list[Definition]:
    """The functions that some statements define."""
    result = []
    for head, inner in (item.branches[0] for item in body if isinstance(item, ControlBlock)):
        if found := re.match(rf"function\b([^=(]*=)?\s*({NAME})(.*)", head.text, re.DOTALL):
            results, parameters = (re.findall(rf"{NAME}|~", found[k] or "") for k in (1, 3))
            result.append(Definition(found[2], head.line, parameters, results, inner))
            result += definitions(inner, nested_too) if nested_too else []
    return result


def _without_blocks_of_comment(text: str) -> str:
    """Blocks nest, and their marks stand alone on a line."""
    lines, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() in ("%{", "#{")
        lines.append("" if depth else line)
        depth -= bool(depth) and line.strip() in ("%}", "#}")
    return "\n".join(lines)


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.position, self.line, self.first_line = text, 0, 1, 1
        self.parts: list[str] = []
        self.brackets: list[str] = []

    def statements(self) -> Iterator[Statement]:
        while found := _MARK.search(self.text, self.position):
            spend(20)
            self.parts.append(self.text[self.position : found.start()])
            self.position = found.end()
            yield from self._mark(str(found.lastgroup), found[0])
        self.parts.append(self.text[self.position :])
        yield from self._ended("\n")

    def _ended(self, ending: str) -> Iterator[Statement]:
        if text := "".join(self.parts).strip():
            yield Statement(text, self.first_line, ending)
        self.parts, self.brackets, self.first_line = [], [], self.line

    def _is_command(self) -> bool:
        found = COMMAND.match("".join(self.parts[:4]))
        return bool(found and found[1] not in _KEYWORDS)

    def _mark(self, kind: str, mark: str) -> Iterator[Statement]:
        self.line += mark.endswith("\n")
        if kind == "quote":
            self.parts.append(self._quoted(mark))
        elif kind == "dots":
            if re.match(r"\.\.\.,? +[-0-9.].*\]", mark):
                self.parts.append("…")
            self.parts.append(" ")
        elif kind == "end" and (not self.brackets or self._is_left_open(mark)):
            yield from self._ended(mark)
        elif kind == "keyword" and not self.brackets and not self._is_command():
            yield from self._ended("\n")
            self.parts.append(mark)
            if mark in _WITHOUT_HEAD:
                yield from self._ended("\n")
        elif kind != "comment":
            self.parts.append(mark)
            if kind == "open":
                self.brackets.append(mark)
            elif kind == "close":
                del self.brackets[-1:]

    def _is_left_open(self, mark: str) -> bool:
        """A bracket that was never closed must not swallow the statements after it."""
        return mark == "\n" and bool(self._is_command() or _ASSIGNS.match(self.text, self.position))

    def _quoted(self, mark: str) -> str:
        """A transpose, or a string in double quotes without the characters that are syntax."""
        spaced = self.brackets[-1:] in (["["], ["{"]) or self._is_command()
        before = "".join(self.parts[-2:])
        before = before if spaced else before.rstrip()
        is_transpose = mark == "'" and re.match(r"[\w)\]}.'\"]", before[-1:])
        if is_transpose and before not in _KEYWORDS:
            return mark
        if not (found := _STRING.match(self.text, self.position - 1)):
            return "'" if mark == "'" else "?"
        self.position = found.end()
        return '"' + re.sub(r"[^\w ^*/.+-]", "?", found[0][1:-1]) + '"'


def statements(text: str) -> list[Statement]:
    """The text without comments, prompts and the decorations of printing, cut at its separators."""
    text = _without_blocks_of_comment(text.replace("\0", "?"))
    for pattern, replacement in _PRINTED:
        text = re.sub(pattern, replacement, text)
    return list(_Scanner(text).statements())


def nested(statements: list[Statement]) -> Body:
    """The statements in their blocks. In a file whose functions have no end, the next ends one."""
    keywords = [statement.keyword for statement in statements]
    closers = sum(keyword in _CLOSERS for keyword in keywords)
    open_ended = closers < sum(keyword in _OPENERS for keyword in keywords)
    top: Body = []
    blocks: list[ControlBlock] = []
    for statement, keyword in zip(statements, keywords, strict=True):
        if keyword == "function" and open_ended:
            blocks = []
        body = blocks[-1].branches[-1][1] if blocks else top
        if keyword in _OPENERS:
            blocks.append(ControlBlock([(statement, [])]))
            body.append(blocks[-1])
            require_shallow(len(blocks), "blocks")
        elif keyword in _BRANCHES and blocks:
            blocks[-1].branches.append((statement, []))
        elif keyword in _CLOSERS and blocks:
            blocks.pop()
        else:
            body.append(statement)
    return top
