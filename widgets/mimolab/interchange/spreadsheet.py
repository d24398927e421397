"""Cells from a spreadsheet or a CSV file: separators, decimal commas, titles and labels."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import Counter
from itertools import pairwise

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import InputError, located, quoted
from .delays import has_delay
from .elementary import ARGUMENTS, roundings
from .grammar import NUMBER, parse_entry
from .layout import masked
from .parameters import find_parameters, is_formula_word
from .raw_plant import RawPlant, Table, require_small
from .scripts.languages import LOOKS_LIKE_SCRIPT

Rows = list[list[str]]

_FUNCTION = re.compile(
    rf"(?i)\b(?:{'|'.join(ARGUMENTS)}) ?\(|^\W*(?:nan|inf|n/?a|null|none|pi)\W*$"
    r"|^#\S+[!?]$|\^|^[0-9]+-[a-z]{3}$|^[a-z]{3}-[0-9]+$"
)
_SIGNAL = re.compile(r"(?i)[uxyv](?:_?[0-9]+|\[[0-9]+\])")
_DOUBTS = [
    (
        r"[0-9]{1,2}([/.-])[0-9]{1,2}\1[0-9]{2,4}|[0-9]{4}([/-])[0-9]{1,2}\2[0-9]{1,2}"
        r"|[0-9]{1,2}-[A-Z][a-z]{2}(-[0-9]+)?",
        "looks like a date; format the cells as text and retype it",
    ),
    (r"\([0-9.,]+\)", "may be an accountant's negative number; write it without brackets"),
    (
        r"[-+0-9.,]+( [-+]?[0-9.,]+)+",
        "has a space inside a number; remove any thousands separators",
    ),
    ("#UNCOMPUTED!", "stands for a formula with no value yet; open the workbook and save it"),
    (r"(?i)#?n/?a|null|none|#\S+[!?]", "marks a missing value, and every entry needs one"),
]
_MARKED = re.compile(r"(?<![0-9])[0-9]*+(?:[.,][0-9]+)+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totale?|totaal|sum|summe|gesamt|итого|合计|合計):?")
_HEADING = re.compile(r"(?i)(?:matrix +)?([ABCD])(?: +matrix)? *[=:]?")


class Numeral(str):
    """A cell that a workbook holds as a number, so that its point is beyond doubt."""


def _has_foreign_word(cell: str) -> bool:
    """Whether it has a word that no formula can have. One Cyrillic letter may be a slip for s."""
    signs = {sign for sign in cell if not sign.isascii()}
    letters = [sign for sign in signs if sign.isalpha() and not is_formula_word(sign)]
    return any(len(signs) > 1 or unicodedata.category(sign) == "Lo" for sign in letters)


def is_label(cell: str) -> bool:
    """Whether a cell is a title or the name of a signal, as against a formula or a slip in one."""
    checkpoint()
    if _SIGNAL.fullmatch(cell) or _has_foreign_word(cell):
        return True
    words = [word for word in re.findall(r"[^\W\d_]+", cell) if not is_formula_word(word)]
    if not words or _FUNCTION.search(cell):
        return False
    return max(map(len, words)) > 3 or (
        cell[0].isalpha() and not re.search(r"[+*/-]", masked(cell))
    )


def _cells(lines: list[str], separator: str) -> Rows:
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[" ".join(cell.split()) for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"the cells cannot be told apart: {error}") from None


def is_title(row: list[str]) -> bool:
    """Whether a row has names or units, and no data."""
    cells = [cell for cell in row if cell and not re.fullmatch(r"[(\[]?[-%][)\]]?", cell)]
    return all(is_label(cell.lstrip("[(")) or cell.startswith("# ") for cell in cells)


def _separator(lines: list[str], decimal: str | None) -> str:
    """The first of tabs, semicolons, bars and commas that the data has."""
    data = (line for line in lines if not is_title(re.split(r'\s*[\t;,|"]\s*', line.strip())))
    unquoted = re.sub(r'"[^"]*"', '"', "\n".join(data))
    if not re.search(r"[^,;\s] *\t|(?m:^\t+\S[^,;]*$)", unquoted):
        unquoted = unquoted.replace("\t", "")  # These tabs only line up the columns.
    usual = ";" if decimal == "," and '"' not in unquoted else ","
    return next((mark for mark in "\t;|" if mark in unquoted), usual)


def _trimmed(rows: Rows, header: list[str]) -> Rows:
    """Without empty rows, and without the empty columns that the header does not name."""
    rows = [row for row in rows if any(row)]
    used = {j for row in rows for j, cell in enumerate(row) if cell}
    if sum(map(bool, header)) > 1:
        used |= {j for j, name in enumerate(header) if name and j > min(used)}
    return [[row[j] for j in sorted(used) if j < len(row)] for row in rows]


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(first + k) for k in range(len(cells))] for first in (0, 1))


def _without_labels(rows: Rows) -> Rows:
    rows, header = _trimmed(rows, []), list[str]()
    while len(rows) > 1 and (is_title(rows[0]) or _is_name(rows[0], rows[-1])):
        header, *rows = rows
    rows = _trimmed(rows, header)
    first = [row[0] if row else "" for row in rows]
    if len(rows) > 2 and _TOTAL.fullmatch(first[-1]):
        raise InputError(f"the row {quoted(first[-1])} looks like a sum; delete it, or rename it")
    side = len(rows) > 1 and not first[0] and (_counts(first[1:]) or all(map(is_label, first[1:])))
    if side and (_counts(rows[0][1:]) or all(cell.isalpha() for cell in rows[0][1:])):
        return [row[1:] for row in rows[1:]]
    if all(len(row) > 1 for row in rows) and all(map(is_label, first)):
        return [row[1:] for row in rows]
    return rows


def _is_name(row: list[str], data: list[str]) -> bool:
    """Whether a row holds just a name such as G(s), above wider rows."""
    alone = sum(map(bool, row)) == 1 < sum(map(bool, data))
    return alone and bool(re.fullmatch(r"[A-RT-Y]\w*(\(\w\))? *[=:]?", "".join(row)))


def _decimal_mark(rows: Rows, separator: str) -> str:
    """The decimal mark that the numbers prove, or that is usual beside this separator."""
    texts = (cell for row in rows for cell in row if not isinstance(cell, Numeral))
    numbers = [number for cell in texts for number in _MARKED.findall(cell)]
    proven = {mark for n in numbers if not _THOUSANDS.fullmatch(n) for mark in ".," if mark in n}
    marks = Counter(mark for n in numbers for mark in ".," if mark in n)
    if len(marks) == 2:
        point, comma = (next(n for n in numbers if mark in n) for mark in ".,")
        both = quoted(point) if point == comma else f"{quoted(point)} and {quoted(comma)}"
        raise InputError(f"points and commas are mixed in {both}; remove any thousands separators")
    mark = next(iter(marks), ".")
    if marks and not proven and (mark == "," or separator == ";"):
        number = numbers[0]
        raise InputError(
            f"{quoted(number)} may be a decimal, or {number.replace(mark, '')} with a thousands "
            f"separator. Write {number}0 or {number.replace(mark, '')}, or give ml.load the "
            "option decimal='.' or decimal=','"
        )
    return mark


def _require_unmistakable(cell: str, separator: str) -> None:
    """Refuse what a spreadsheet means in one way, and a formula in another."""
    if not cell:
        raise InputError("the cell is empty; type 0 for zero")
    for pattern, doubt in _DOUBTS:
        if re.fullmatch(pattern, cell):
            raise InputError(f"{quoted(cell)} {doubt}")
    if separator == "," and re.fullmatch("0[0-9]+", cell):
        raise InputError(f"{quoted(cell)} looks like the end of a number with a decimal comma")


def _entry(cell: str, decimal: str, separator: str) -> str:
    if isinstance(cell, Numeral):
        return str(cell)
    _require_unmistakable(cell, separator)
    grouping = re.escape("." if decimal == "," else ",")
    cell = re.sub(rf"(?<=[0-9]){grouping}(?=[0-9]{{3}}(?![0-9]))", "", cell)
    cell = re.sub(r",(?=[0-9])", ".", cell) if decimal == "," else cell
    if stray := re.search(r"""[%#=,;:\\'"]""", cell):
        raise InputError(f"{quoted(stray[0])} has no meaning in the entry {quoted(cell)}")
    return cell.replace("[", "(").replace("]", ")")


def _side_by_side(rows: Rows) -> Rows:
    """Where headings such as A and B share a row, each with columns to itself, stack them."""
    stacked: Rows = []
    starts = [i for i, row in enumerate(rows) if all(map(_HEADING.fullmatch, filter(None, row)))]
    starts = [i for i in starts if any(rows[i])]
    for start, end in pairwise([0, *starts, len(rows)]):
        band = rows[start:end]
        places = [j for j, cell in enumerate(band[0]) if cell] if band and start in starts else []
        width = max(map(len, band), default=0)
        used = {j for row in band[1:] for j, cell in enumerate(row) if cell}
        if len(places) < 2 or len([j for j in used if j >= places[0]]) <= len(places):
            stacked += band  # Such headings just label the columns.
            continue
        for left, right in pairwise([0, *places[1:], width]):
            stacked += [row[left:right] for row in band]
    return stacked


def _blocks(rows: Rows) -> dict[str, Rows]:
    """The rows under the headings A, B, C and D if A and B are there, or else all under ""."""
    whole, rows = rows, _side_by_side(rows)
    headings = {
        i: found[1].upper()
        for i, row in enumerate(rows)
        if sum(map(bool, row)) == 1 and (found := _HEADING.fullmatch("".join(row)))
    }
    names = list(headings.values())
    if not {"A", "B"} <= set(names) or len(set(names)) < len(names):
        return {"": whole}
    ends = [*list(headings)[1:], len(rows)]
    return {name: rows[i + 1 : end] for (i, name), end in zip(headings.items(), ends, strict=True)}


def read_cells(text: str, decimal: str | None = None) -> dict[str, Table]:
    r"""The entries of one matrix under "", or those of a model by name.

    >>> read_cells("Gains\n;u1;u2\ny1;0,5;1/(s + 2,5)\n")[""].rows
    [['0.5', '1/(s + 2.5)']]
    """
    lines = text.splitlines()
    stated = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" ")) if lines else None
    lines = [line for line in lines[bool(stated) :] if not re.match(r"\s*(#\s|#$|%|##|```)", line)]
    separator = stated[1] if stated else _separator(lines, decimal)
    return read_rows(_cells(lines, separator), decimal, separator)


def read_rows(cells: Rows, decimal: str | None = None, separator: str = "\t") -> dict[str, Table]:
    """The same, from cells that are already apart."""
    blocks = {name: _without_labels(rows) for name, rows in _blocks(cells).items()}
    mark = decimal or _decimal_mark([row for rows in blocks.values() for row in rows], separator)
    tables = {}
    for name, rows in blocks.items():
        with located(name or None):
            if not rows:
                raise InputError("there are no entries")
            require_small(len(rows), len(rows[0]))
            tables[name] = Table.of(rows).mapped(lambda cell: _entry(cell, mark, separator))
    return tables


def _require_entry(cell: str) -> None:
    """A statement allows more than a cell does. Parameters and delays are read later."""
    if re.fullmatch(f"[+-]?{NUMBER}", cell) or has_delay(cell) or LOOKS_LIKE_SCRIPT.search(cell):
        return
    if not find_parameters(RawPlant.of([[cell, "s"]])):
        with roundings():
            parse_entry(cell)


def written_tables(tables: dict[str, Table]) -> str:
    """The statements that assign some tables. One without a name is G."""
    for name, table in tables.items():
        table.mapped(_require_entry, name if len(tables) > 1 else "")
    return "\n".join(table.assigned(name or "G") for name, table in tables.items())
