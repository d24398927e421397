"""Typed text to a table of entries, each still text: where rows and columns begin and end."""

from __future__ import annotations

import re

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import InputError, counted, located, quoted
from .elementary import roundings
from .grammar import BRACKETS, NUMBER, normalise, parse_entry

_NAME = re.compile(r"\s*\w+\s*(\(\s*\w\s*\))?\s*=")
# A gap between two entries: an operand on the left; on the right an operand, or a sign that
# clings to one. So `1 -2` is two entries and `1 - 2` is one, as in MATLAB.
GAP = re.compile(r"(?<=[\w.)\]}'])\s+(?=[\w.(\[{√]|[+-][^\s])")
_ROW_END = re.compile(r";|[\r\n]")
_BRACKET = re.compile(r"[][(){}]")
_NUMBERS = re.compile(rf"[+-]?{NUMBER}(\s+[+-]?{NUMBER})+")
_SPACED_SIGN = re.compile(r"\s[+-]\s")


def masked(text: str) -> str:
    """The text with the inside of every bracket blanked, so that patterns see the top level."""
    checkpoint()
    depth = start = 0
    pieces = []
    for found in _BRACKET.finditer(text):
        if found[0] in BRACKETS:
            depth += 1
            if depth == 1:
                pieces.append(text[start : found.end()])
                start = found.end()
        elif depth:
            depth -= 1
            if depth == 0:
                pieces.append("_" * (found.start() - start))
                start = found.start()
    return text if depth else "".join(pieces) + text[start:]


def split_outside_brackets(text: str, separator: re.Pattern[str] | str) -> list[str]:
    """Cut text at the separators that no bracket encloses."""
    cuts = [0, *(i for m in re.finditer(separator, masked(text)) for i in m.span()), len(text)]
    return [text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True)]


def bracketed_rows(text: str) -> list[str]:
    """The inside of each pair of square brackets, if the text is nothing but a list of those."""
    if not re.fullmatch(r"(\[_*\][\s,;]*)+", outline := masked(text)):
        return []
    return [text[m.start() + 1 : m.end() - 1] for m in re.finditer(r"\[_*\]", outline)]


def _is_entry(text: str) -> bool:
    try:
        with roundings():
            parse_entry(text)
    except InputError:
        return False
    return True


def _has_matrix(entry: str) -> bool:
    """Whether square brackets hold several entries, as in `-[1 -2]`. A divisor cannot."""
    groups = re.findall(r"(?<!/)(?<!/ )\[([^][]*)\]", entry) if "[" in entry else []
    return any(re.search(r";|[\w.)]\s+[+-]\S", masked(inside)) for inside in groups)


def _between_commas(row: str, bracketed: bool) -> list[str]:
    """In brackets, commas and gaps may both stand between plain numbers, as in MATLAB."""
    entries = []
    for cell in split_outside_brackets(row.removesuffix(","), ","):
        several = _NUMBERS.fullmatch(cell)
        if several and not bracketed:
            raise InputError(
                f"an operator or a comma is missing in {quoted(cell)}; a comma separates entries, "
                "and decimals take a point"
            )
        entries += cell.split() if several else [cell]
    return entries


def _entries(row: str, bare: bool, bracketed: bool) -> list[str]:
    """Commas separate entries if the row has any; otherwise gaps do."""
    if "," in masked(row):
        return _between_commas(row, bracketed)
    if re.search(r"[0-9] x 10\^", row):
        raise InputError(f"the x in {quoted(row)} may mean times; write * for a product, or commas")
    entries = split_outside_brackets(row, GAP) if row else []
    # `s^2 + 3 s + 1` might be one entry. Wide gaps, or no other spaces in a table, settle it.
    loose = bare or _SPACED_SIGN.search(masked(row))
    narrow = all(gap == " " for gap in GAP.findall(masked(row)))
    if len(entries) > 1 and loose and narrow and _is_entry(row):
        raise InputError(
            f"{quoted(row)} can be read in two ways. Write {quoted(', '.join(entries))} for "
            f"{len(entries)} entries, or {quoted(row.replace(' ', ''))} for one"
        )
    return entries


def split_matrix(text: str, *, ragged: bool = False) -> list[list[str]]:
    """Cut text into rows of entries, without reading the entries. Rows of blocks are `ragged`.

    >>> split_matrix("[s+1 -2; 0 1/s]")
    [['s+1', '-2'], ['0', '1/s']]
    """
    text = normalise(text)
    text = text[name.end() :] if (name := _NAME.match(text)) else text
    text = text.strip().removesuffix(";").strip()
    if not text:
        raise InputError("there is no matrix yet; type one such as “1/(s+1), 2; 0, s”")
    outline = masked(text)
    wrapped = re.fullmatch(r"\[_*\]", outline) or (
        re.fullmatch(r"\(_*\)", outline) and re.search("[,;]", text)
    )
    if wrapped:
        text = text[1:-1].strip()
    elif text[0] == "[" and text.count("[") > text.count("]"):
        raise InputError("the “[” that opens the matrix has no “]”")
    inner = bracketed_rows(text)
    rows = inner or [row for row in split_outside_brackets(text, _ROW_END) if row]
    bare = not (wrapped or inner) and len(rows) == 1
    table = []
    for i, row in enumerate(rows):
        with located(row=i):
            table.append(_entries(row.strip(), bare, bool(wrapped)))
    if not ragged:
        for i, entries in enumerate(table):
            if found := next(filter(_has_matrix, entries), None):
                raise InputError(
                    f"{quoted(found)} seems to have a matrix inside an entry. Write a factor with "
                    "*, as in 2*[1 -2], or a sum with no gap before a sign",
                    row=i,
                )
        require_rectangular([len(row) for row in table])
    return table


def require_rectangular(lengths: list[int]) -> None:
    """Refuse rows of different lengths."""
    for i, length in enumerate(lengths):
        if length != lengths[0]:
            raise InputError(
                f"this row has {counted(length, 'entry', 'entries')}, but row 1 has {lengths[0]}",
                row=i,
            )
