"""The bytes of a file, as text in a notation that can be pasted."""

from __future__ import annotations

import codecs
import re
import zlib
from pathlib import PurePath

from ...core.algebra.errors import InputError, quoted
from ..grammar import normalise
from ..limits import MAX_CHARACTERS, MAX_FILE_BYTES
from ..scripts.languages import LOOKS_LIKE_SCRIPT
from ..scripts.python_text import notebook_code
from ..spreadsheet import read_cells, written_tables
from .archives import archive_text
from .matlab import mat_variables
from .octave import LOOKS_SAVED_BY_OCTAVE, octave_variables
from .values import too_much
from .workspace import assignments

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "it is an old or a locked workbook; save the sheet as CSV or .xlsx",
    b"Octave-1-": "it is in Octave's binary format; save it with save -text or save -v7",
    b"\x89HDF": "it is in HDF5, but not from MATLAB; in Octave, use save -text or save -v7",
    b"\x80\x04\x95": "it is a pickle, which could run any code; use numpy.savez",
    b"\x80\x05\x95": "it is a pickle, which could run any code; use numpy.savez",
}
# Fortran fills a field to the brim, so that the next sign may follow an exponent at once.
_FORTRAN_FIELD = r"[-+]?[0-9]*\.[0-9]++[DdEe][-+][0-9]{2,3}+"
_FORTRAN_FIELDS = re.compile(rf"(?:\s*+{_FORTRAN_FIELD})++\s*")


def _decoded(data: bytes, encoding: str | None) -> str:
    """Without a mark, text is UTF-16 if half its bytes are 0, or UTF-8 if it can be."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if not encoding and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{quoted(encoding)} is not known", name="encoding") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"it is damaged, or it is not text in {encoding}") from None
        # In another code page, the stray letters are harmless in a title and refused in an entry.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError("it is not a text file; use text, CSV, .xlsx, .mat or .npz")
    return re.sub(r"\r+\n?", "\n", text)


def _unzipped(data: bytes) -> bytes:
    """Octave's `save -zip` writes gzip."""
    inflater = zlib.decompressobj(zlib.MAX_WBITS + 16)
    try:
        data = inflater.decompress(data, MAX_FILE_BYTES + 1)
    except zlib.error:
        raise InputError("it is damaged") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_much()
    if not inflater.eof or inflater.unused_data:
        raise InputError("it is damaged, or it is in several parts")
    return data


def _table_text(text: str, decimal: str | None) -> str:
    if not decimal and re.fullmatch(r"[^,;\n]+,[^,;\n]+(;[^,;\n]+,[^,;\n]+)+", text.strip()):
        raise InputError(
            "this line may be cells with decimal commas, or rows ended by semicolons. Give "
            "ml.load the option decimal=',', or put each row on its own line"
        )
    if re.search(r"[0-9][Dd][+-]0[0-9]", text):  # Then 3,5D+10 is a number too.
        text = re.sub(r"(,[0-9]+)[Dd](?=[+-][0-9]{2,3}\b)", r"\1e", text)
    return written_tables(read_cells(normalise(text), decimal))


def file_text(
    name: str,
    data: bytes,
    encoding: str | None = None,
    decimal: str | None = None,
    wanted: str | None = None,
) -> str:
    r"""What a file says, as text for `raw_of_text`.

    Of saved variables, it has just those that the expression `wanted` mentions, if there is one.

    >>> print(file_text("plant.csv", "u1;u2\r\n0,5;1/s\r\n2;3".encode("utf-16")))
    G = [0.5, 1/s;
         2, 3]
    """
    suffix = PurePath(name).suffix.lower()
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"it is larger than {MAX_FILE_BYTES // 10**6} MB")
    data = _unzipped(data) if data.startswith(b"\x1f\x8b") else data
    for mark, cause in _NOT_READ.items():
        if data.startswith(mark):
            raise InputError(cause)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x93NUMPY")):
        return archive_text(data, decimal, wanted)
    if re.match(rb"MATLAB [57]\.[0-9] MAT", data) or (suffix == ".mat" and 0 in data[:20]):
        return assignments(mat_variables(data), wanted)
    text = _decoded(data, encoding)
    if LOOKS_SAVED_BY_OCTAVE.search(text):
        return assignments(octave_variables(text), wanted)
    text = notebook_code(text) or text
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"it is longer than {MAX_CHARACTERS:,} characters")
    if not text.strip():
        raise InputError("it is empty")
    if _FORTRAN_FIELDS.fullmatch(text):
        rows = (re.findall(_FORTRAN_FIELD, line.upper()) for line in text.splitlines())
        return "\n".join(", ".join(row).replace("D", "E") for row in rows if row)
    if decimal or (suffix in (".csv", ".tsv") and not _is_typed(text)):
        return _table_text(text, decimal)
    return text


def _is_typed(text: str) -> bool:
    """Whether a file that is named as a table holds statements, or rows as they are typed."""
    if '"' in text or text.startswith("sep="):
        return False
    typed = re.search(r"=\s*\[|\A\s*\[[^\]]*[,; ]|, [^\n]*; |; [^\n]*, ", text)
    last = text.strip().rpartition("\n")[2]
    spaced = not re.search(r"[,;\t|]|\s[-+*/]\s", last) and re.search(r"[\w)] +-?[\w(]", last)
    return bool(typed or spaced or LOOKS_LIKE_SCRIPT.search(last))
