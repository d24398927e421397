"""Pasted text: which notation it is in."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import dropwhile

from ..core.algebra.errors import InputError, in_words
from .elementary import roundings, warn_user
from .grammar import normalise
from .latex import LOOKS_LIKE_LATEX, from_latex
from .layout import masked, split_matrix
from .limits import require_short
from .printouts import LOOKS_DRAWN, LOOKS_PRINTED, from_printout
from .raw_plant import RawPlant
from .scripts.budget import budgeted
from .scripts.choice import Plants, SeveralPlantsWarning, raw_of_binding
from .scripts.languages import LOOKS_LIKE_SCRIPT, STRING, SURELY_PYTHON, script_of, without_comments
from .scripts.python_text import notebook_code
from .scripts.scope import attempted
from .spreadsheet import is_label, read_cells


def _has_semicolon_columns(lines: list[str]) -> bool:
    """Whether semicolons part the cells of each line, where typed text would end rows by them."""
    data = [line.strip(" ;") for line in lines if not is_label(line)]
    counts = {masked(line).count(";") for line in data}
    if len(data) < 2 or len(counts) > 1 or counts == {0} or re.search(r",\D", "".join(data)):
        return False
    commas = {masked(cell).count(",") for line in data for cell in line.split(";")}
    if commas == {1}:
        raise InputError(
            "these lines may be cells with decimal commas, or rows ended by semicolons. Write "
            "decimals with a point, or put a space after each comma that separates entries"
        )
    return max(commas) <= 1 and not re.search(r"[\w)] +[\w(]", masked(" ; ".join(data)))


def _is_spreadsheet(text: str, lines: list[str]) -> bool:
    if not lines or masked(text).strip()[:2] in ("[_", "[]") or ("[" in text and ";" in text):
        return False
    if re.search(r"[^\s,;] *\t+ *\S", text):
        return not re.search(r";|, ", "\n".join(line for line in lines if "\t" in line))
    return text.lstrip().startswith(("sep=", '"')) or _has_semicolon_columns(lines)


def _is_title(line: str) -> bool:
    return all(map(is_label, re.split(r" *[,;] *", line.strip(" ,;"))))


def _without_titles(lines: list[str]) -> list[str]:
    return [*dropwhile(_is_title, lines[:-1]), *lines[-1:]]


def _is_latex(code: str) -> bool:
    r"""MATLAB's M\Kx is no command, since Kx is assigned to, and nor is anything in a string."""
    assigned = set(re.findall(r"\b(\w+) *=", code)) | {"eye", "diag", "zeros", "ones"}
    code = re.sub(r"\\(\w+)", lambda x: "" if x[1] in assigned else x[0], re.sub(STRING, "", code))
    return bool(LOOKS_LIKE_LATEX.search(code))


def _read(text: str, suffix: str, has_names: bool) -> Plants | RawPlant:
    """The plants of a script, or else the one raw plant of typed entries or a table."""
    text = notebook_code(text) or text
    require_short(text)
    text = re.sub(r"\r\n?", "\n", text)
    if suffix == ".py" or SURELY_PYTHON.search(text):
        return Plants(script_of(text, ".py"))
    if LOOKS_DRAWN.search(re.sub(rf"(?sm:^ *%\{{.*?%\}})|%.*|{STRING}", "", text)) or (
        LOOKS_PRINTED.search(re.sub(r"(?sm:^ *%\{.*?%\})|%.*", "", text))
    ):
        text = from_printout(text)
    text = normalise(text)
    short = re.sub(r"\n(?:[ \t]*\n)+", "\n", re.sub(" {3,}", "  ", text))
    code = without_comments(short)
    if _is_latex(code) and not (suffix == ".m" and "\\begin" not in code):
        return Plants(script_of(from_latex(code)))
    if has_names or (LOOKS_LIKE_SCRIPT.search(code) and not text.startswith("sep=")):
        return Plants(script_of(re.sub(r"(?<=\S) {3,}", "  ", text), suffix))
    lines = [line for line in code.split("\n") if line.strip(" \t,;")]
    if _is_spreadsheet(code, lines):
        return RawPlant(read_cells(short))
    return RawPlant.of(split_matrix("\n".join(_without_titles(lines))))


@budgeted()
def raw_of_text(
    text: str, name: str | None = None, *, suffix: str = "", warn: bool = False
) -> RawPlant:
    """The raw plant of text in any notation. `name` picks among the variables that it defines.

    The `suffix` of a file settles its language. With `warn`, a choice among plants is announced.
    """
    plants = _read(text, suffix, bool(name))
    if isinstance(plants, RawPlant):
        return plants
    if name:
        return raw_of_binding(plants.named(name))
    name, chosen = plants.chosen()
    raw = raw_of_binding(chosen)
    if warn and (others := plants.others(name, chosen)):
        others = others[:6] + [f"{len(others) - 6} more"] * (len(others) > 6)
        taken = "the last expression" if name == "ans" else name
        message = (
            f"Took {taken} as the plant, and not {in_words(others)}. To choose, give the name "
            "to ml.load, or end the text with a line that names it. ml.load_all reads them all."
        )
        warn_user(SeveralPlantsWarning(message))
    return raw


@budgeted()
def outcomes_of_text(text: str, suffix: str = "") -> dict[str, RawPlant | InputError]:
    """Every plant that a text defines, by name, or else why it cannot be read."""
    plants = _read(text, suffix, False)
    if isinstance(plants, RawPlant):
        return {"G": plants}
    listed = plants.listed() or dict([plants.chosen()])
    return {name: attempted(raw_of_binding, binding) for name, binding in listed.items()}


def raws_of_text(text: str) -> dict[str, RawPlant]:
    """Every plant of a text that can be read, by name.

    Each name, such as "G" or "ss(A_lo, B_lo, C_lo, D_lo)", can be given to `raw_of_text`.
    """
    return {name: x for name, x in outcomes_of_text(text).items() if isinstance(x, RawPlant)}


@budgeted()
def chosen_name(text: str) -> str | None:
    """Which of `raws_of_text` is taken when no name is given; None if a name is needed."""
    plants = _read(text, "", False)
    if isinstance(plants, RawPlant):
        return "G"
    with suppress(InputError), roundings():
        name, chosen = plants.chosen()
        raw_of_binding(chosen)
        return name
    return None
