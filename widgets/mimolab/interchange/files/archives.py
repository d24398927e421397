"""Zip archives: NumPy's arrays, which are never unpickled, and the sheets of a workbook."""

from __future__ import annotations

import io
import math
import re
import tokenize
import warnings
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.lib import format as npy

from ...core.algebra.errors import InputError, quoted
from ..elementary import warn_user
from ..grammar import normalise
from ..limits import MAX_CHARACTERS, MAX_FILE_BYTES
from ..raw_plant import Table
from ..spreadsheet import Numeral, is_title, read_rows, written_tables
from .isolation import ask_library
from .values import COST_OF_AN_ARRAY, Allowance, Unread, Value, Variable, is_small, too_much
from .workspace import assignments

_MOST_MEMBERS = 1000
_PICKLED = "it holds Python objects, and unpickling those could run any code"
_SIGNS_OF_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, tokenize.TokenError, EOFError, OSError, SyntaxError),
    *(ValueError, TypeError, LookupError, OverflowError, RuntimeError, MemoryError),
)


def _array(stream: Any, allowance: Allowance) -> Value:
    """The header is read first, since NumPy would make room for whatever size it states."""
    version = npy.read_magic(stream)
    header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, by_columns, kind = header(stream)
    if kind.hasobject:
        return Unread(_PICKLED)
    shape = (1,) * (2 - len(shape)) + shape
    if kind.kind not in "biufc" or not is_small(shape):
        return None
    allowance.spend(COST_OF_AN_ARRAY + math.prod(shape))
    numbers = np.frombuffer(stream.read(math.prod(shape) * kind.itemsize), kind)
    return numbers.reshape(shape, order="F" if by_columns else "C")


def _members(data: bytes) -> list[Variable] | None:
    """The arrays of an archive, or None if it is a workbook."""
    if data.startswith(npy.MAGIC_PREFIX):
        return [("G", _array(io.BytesIO(data), Allowance()))]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > _MOST_MEMBERS:
            raise too_much()
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise ValueError("other methods inflate without a bound")
        if "xl/workbook.xml" in archive.namelist():
            if sum(member.file_size for member in members) > 5 * MAX_FILE_BYTES:
                raise too_much()
            return None
        if not members or not all(member.filename.endswith(".npy") for member in members):
            raise InputError("it is an archive, but neither .xlsx nor .npz; save the sheet as CSV")
        allowance = Allowance()
        return [(m.filename[:-4], _array(archive.open(m), allowance)) for m in members]


def _sheet_name(title: str, number: int) -> str:
    """A variable for a sheet: its title, or just the letter if it is titled as a model's matrix."""
    if found := re.fullmatch(r"(?i)(?:matrix[ _]*)?([ABCD])(?:[ _]*matrix)?", title.strip()):
        return found[1].upper()
    name = "_".join(re.findall(r"[A-Za-z0-9]+", title))
    return name if name[:1].isalpha() and len(name) > 1 else f"Sheet{number}"


def _cell(value: object) -> str:
    if isinstance(value, str):
        return " ".join(normalise(value).split())
    return Numeral(value)


def _workbook_text(data: bytes, decimal: str | None) -> str:
    sheets = [
        (title, [[_cell(value) for value in row] for row in rows])
        for title, rows in ask_library("workbook", data)
    ]
    sheets = [(title, rows) for title, rows in sheets if not all(map(is_title, rows))]
    tables: dict[str, Table] = {}
    failures = []
    for number, (title, rows) in enumerate(sheets, 1):
        name = _sheet_name(title, number) if len(sheets) > 1 else "G"
        try:
            found = {key or name: table for key, table in read_rows(rows, decimal).items()}
        except InputError as error:
            failures.append(error.within(f"sheet {quoted(title)}"))
            if len(name) == 1:  # The only sheet, or a part of a model.
                raise
            continue
        suffix = f"_{name}{number}" if found.keys() & tables.keys() else ""
        tables |= {key + suffix: table for key, table in found.items()}
    if not tables:
        raise next(iter(failures), InputError("none of its sheets has entries"))
    for failure in failures[:3]:
        warn_user(UserWarning(f"A sheet is left out: {failure}"))
    if len(text := written_tables(tables)) > MAX_CHARACTERS:
        raise too_much()
    return text


def archive_text(data: bytes, decimal: str | None, wanted: str | None) -> str:
    """The statements that assign what an .npy, .npz or .xlsx file holds."""
    try:
        with warnings.catch_warnings(action="ignore"):
            variables = _members(data)
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE:
        raise InputError("it is damaged; save it again, or save the sheet as CSV") from None
    return _workbook_text(data, decimal) if variables is None else assignments(variables, wanted)
