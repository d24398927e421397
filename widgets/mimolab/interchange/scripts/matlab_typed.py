"""What people type and programs print between statements: rows with no brackets, and `2s`.

Such text is not MATLAB, so it is read by the grammar of typed matrices.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ...core.algebra.errors import InputError, quoted
from ..elementary import ARGUMENTS
from ..grammar import NUMBER
from ..layout import GAP, masked, split_matrix
from ..parameters import is_formula_word, names_in
from ..raw_plant import require_small
from .matlab_functions import TWO_DIAGONALS
from .matlab_syntax import TOKEN, KnownNames, Node, names, parse
from .matlab_text import Statement

ASSIGNMENT = re.compile(r"(?P<target>[^=<>~!\"]*?[^=<>~!\s])\s*(?P<sign>\.?[-+*/^])?=(?!=)")
_NUMBERS = re.compile(rf"\[(?:[\s,;]++|(?<=[\s,;\[])[+-]?(?>{NUMBER})(?=[\s,;\]]))*+\]")
_SCALED = re.compile(rf"({NUMBER}) \*\s*\n(.*)", re.DOTALL)
_LISTS = re.compile(r"\[\s*\[[^;]*\]\s*\]")
_CALL = re.compile(r"\b([^\W\d]\w*)\(")


def _is_typed_word(word: str) -> bool:
    return is_formula_word(word) or word in ARGUMENTS or word.lower() in ("nan", "inf")


def _is_row(text: str, bound: Collection[str]) -> bool:
    """Whether text could be entries of a typed or printed matrix."""
    if re.match(r"Columns? [0-9]", text):
        return True
    if re.search(r"[\[\"=:]", text) or any(word in bound for word in _CALL.findall(text)):
        return False
    first = TOKEN.match(text)
    words = _CALL.findall(text) + ([first["name"]] if first and first["name"] else [])
    return all(word in bound or _is_typed_word(word) for word in words)


def with_rows(statements: list[Statement]) -> Iterator[Statement]:
    """The statements, each with the further rows and entries that commas and semicolons cut off."""
    bound: set[str] = set()
    group: list[Statement] = []
    own: set[str] = set()
    is_open = takes_rows = has_rows = False
    for statement in statements:
        found = ASSIGNMENT.match(masked(statement.text))
        joins = is_open and not found and not statement.keyword
        if takes_rows and not joins and not statement.keyword and _is_row(statement.text, bound):
            used = names(statement.text) & bound
            before = group[-1].ending
            is_listed = "," in (before, statement.ending) or (has_rows and before == ";")
            is_shown = statement.text in bound and group[-1].text in bound
            joins = not used or (is_listed and not used & own and not (is_shown and not own))
            has_rows |= joins
        if not joins:
            yield from _joined(group)
            group, own = [], names(found["target"].partition("(")[0]) if found else set()
            bound |= own | (names(statement.text) if statement.text.startswith("syms ") else set())
        if not group or is_open:
            value = statement.text[found.end() :].strip() if found else statement.text
            is_open, takes_rows = not value, not statement.keyword and _is_row(value, bound)
        group.append(statement)
    yield from _joined(group)


def _joined(group: list[Statement]) -> Iterator[Statement]:
    if group:
        text = "".join(statement.text + statement.ending for statement in group)[:-1]
        yield Statement(text, group[0].line, group[-1].ending)


class _Tables:
    """Takes the typed parts out of an expression. `nodes` holds what the marks stand for."""

    def __init__(self, known: KnownNames) -> None:
        self.known = known
        self.nodes: list[Node] = []

    def is_closed(self, text: str) -> bool:
        """Whether an entry needs nothing from the script."""
        if re.search(r"[^\w\s.+\-*/^(){}√]|\.[*/^]|\.[^\W\deE]", text):
            return False
        words = names(text)
        letters = words | {letter for word in words for letter in names_in(word)}
        if any(letter in self.known.bound for letter in letters) or words & {"i", "j"}:
            return False
        has_variable = bool(letters & {*"szSZλxD"})
        is_code = re.search(r"[^\W\d](?<!exp)\d*\(\s*\w+\s*\)|\d[ij]\b", text)
        return has_variable and all(map(_is_typed_word, words)) and not is_code

    def mark(self, rows: list[list[str]]) -> str:
        require_small(len(rows), *map(len, rows))
        self.nodes.append(Node("table", rows))
        return f"\0{len(self.nodes) - 1}\0"

    def matrix(self, text: str) -> str:
        """Typed rows, with every entry set apart."""
        rows = split_matrix(text, ragged=True)
        if all(self.is_closed(x) or re.fullmatch(f"[+-]?{NUMBER}", x) for row in rows for x in row):
            return self.mark(rows)
        lines = ([self.mark([[x]]) if self.is_closed(x) else f"({x})" for x in row] for row in rows)
        return f"[{'; '.join(map(', '.join, lines))}]"

    def numbers(self, found: re.Match[str]) -> str:
        """Plain numbers need no grammar, and files hold many."""
        if re.search(r"[,\[;]\s*,", found[0]):
            return found[0]
        rows = (re.findall(r"[^\s,]+", row) for row in re.split("[;\n]", found[0][1:-1]))
        return self.mark([row for row in rows if row])


def expression(text: str, known: KnownNames, is_matlab: bool) -> Node:
    """The tree of a value. In text that `is_matlab`, lists within a list stand side by side."""
    if column := re.search(r"Columns? [0-9].*", text):
        raise InputError(f"{quoted(column[0])} is not understood here; paste the rows unbroken")
    if (excess := text.count("(") - text.count(")")) > 0:
        raise InputError("a “(” has no “)”")
    if excess:
        raise InputError("a “)” closes a bracket that was never opened")
    if not is_matlab and re.search(rf"\bdiag *\( *[-+]?{NUMBER} *, *[-+]?{NUMBER} *\)", text):
        raise InputError(TWO_DIAGONALS)
    if re.search(r"(?<![\w.])0[xXbB][0-9]", text):
        raise InputError("hexadecimal and binary numbers are not understood here")
    if scaled := _SCALED.fullmatch(text):
        text = f"{scaled[1]}*[{scaled[2]}]"
    if re.match(r"[xu]1\b.*\n *[xy]1 ", text):  # MATLAB labels the rows and columns of a model.
        text = re.sub(r"\b[xuy][0-9]+\b", "", text).strip()
    tables, outline, words = _Tables(known), masked(text), names(text)
    free = {word for word in words if word not in known.bound and word != "pi"}
    has_gaps = GAP.search(outline) and not words & set(known.bound) and not _is_spaced_code(text)
    if re.search(r"[,;\n\t]", outline) or has_gaps or text.count("[") > text.count("]"):
        text = tables.matrix(text)
    elif tables.is_closed(text):
        text = tables.mark([[text]])
    else:
        is_typed = bool(free & {*"szλ"}) or (not is_matlab and any(map(is_formula_word, free)))
        for found in reversed(list(re.finditer(r"\[_+\]", outline))):
            literal = text[found.start() : found.end()]
            if (is_typed or (not is_matlab and _LISTS.fullmatch(literal))) and "…" not in literal:
                if is_matlab and "[" in literal[1:]:
                    continue
                text = text[: found.start()] + tables.matrix(literal) + text[found.end() :]
    if not is_matlab:
        text = re.sub(r"\[\s*(?:\[[^][;]+\][\s,]*){2,}\]", lambda x: tables.matrix(x[0]), text)
    return parse(_NUMBERS.sub(tables.numbers, text), known, tables.nodes)


def _is_spaced_code(text: str) -> bool:
    """`tf (1, 2)` and `[1 2] -1` have gaps, and yet are no rows."""
    return bool(re.search(r"[\[\"]", text)) or not all(map(_is_typed_word, names(text)))
