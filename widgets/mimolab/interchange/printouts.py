"""Models as MATLAB, Octave and python-control print them, and SymPy's `pprint`, as typed text."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from ..core.algebra.errors import InputError, quoted
from .formulas import atom, factor
from .grammar import NUMBER
from .limits import MAX_NESTING
from .raw_plant import Table

_CLOSING = r"(?:(?:Continuous|Discrete)-time [\w/ -]*+|Static gain)\. *$"
_BAR = re.compile(r"(?P<before>.*?)(?<![^\s])-+")
LOOKS_PRINTED = re.compile(
    r"^ *+(?:Transfer function '[^'\n]*' from input |<(?:TransferFunction|StateSpace)>"
    rf"|{_CLOSING}|Input 1 to output 1:"
    r"|From input \S+ to output|\w+\.[ae] = *\n +\w)",
    re.MULTILINE,
)
LOOKS_DRAWN = re.compile(rf"[⎡⎛─]|^ *-{{3,}} *$|{LOOKS_PRINTED.pattern}", re.MULTILINE)
_PERIOD = re.compile(r"(?m)^ *(?:Sampl\w+ time:|dt =) *(\S+)")
_SIZES = re.compile(r"(?m)^(Inputs|Outputs) \(([0-9]+)\):")
_TRIMMINGS = re.compile(
    r"(?:>>|octave:|In \[|Out\[|<\w+>|(?:Inputs|Outputs|States) \(|Sampl\w+ time:|dt =|Name:).*"
    r"|(?:Continuous|Discrete)-time .*|Static gain\.|Model Properties|Transfer function:"
)
_NEXT_INPUT = re.compile(r"(?:Transfer function '[^']*' from|From) input .* to output.*")
_PLACE = re.compile(r"Input ([0-9]{1,3}) to output ([0-9]{1,3}):")
_OUTPUT = re.compile(r"[^:]+:")
_MATRIX = re.compile(r"(?:\w+\.)?([A-Ea-e]) =(.*)")
_SIGNED = re.compile(rf"[-+]?{NUMBER}")
_FORMULA = re.compile(r"(?=.*[0-9sz])(?:exp|[-+*^().0-9ejsz ])++")
_IMPLIED_PRODUCT = re.compile(r"(?<=[0-9.sz)]) +(?=[sz(])")
_COMPLEX_FACTOR = re.compile(r"\(([sz]) ([-+]) \(?([-+.0-9e]+j)\)?\)")
_TALL = dict.fromkeys("⎛⎜⎝", "(") | dict.fromkeys("⎞⎟⎠", ")")
_BAD_DRAWING = "this drawing cannot be read; paste what print() shows, or the lines that built it"


def _unreadable(line: str) -> InputError:
    return InputError(
        f"the printed model cannot be followed at {quoted(line)}; paste one whole model, "
        "or the lines that built it"
    )


def _period(text: str) -> str | None:
    """MATLAB's Ts, or None in continuous time."""
    periods = _PERIOD.findall(text)
    if len(periods) > 1:
        raise _unreadable(periods[1])
    if not periods:
        return "-1" if "Discrete-time" in text else None
    if periods[0] in ("True", "unspecified"):
        return "-1"
    if not (_SIGNED.fullmatch(periods[0]) or periods[0] == "None"):
        raise _unreadable(periods[0])
    return None if periods[0] in ("None", "0") else periods[0]


def _labelled_rows(lines: list[str]) -> list[list[str]]:
    """A matrix with names above and beside it. A wide one comes in blocks of columns."""
    blocks: list[list[list[str]]] = []
    width = 0
    for line in lines:
        cells = re.split(r"\s{2,}|\t", line)
        cells = cells if len(cells) > 1 or not _SIGNED.fullmatch(line.split()[-1]) else line.split()
        if not any(map(_SIGNED.fullmatch, cells)):
            blocks.append([])
            width = max(len(cells), len(line.split()))
        elif blocks and len(cells) - 1 <= width and all(map(_SIGNED.fullmatch, cells[1:])):
            if _SIGNED.fullmatch(cells[0]):
                raise _unreadable(line)
            blocks[-1].append(cells[1:])
        else:
            raise _unreadable(line)
    if len({len(block) for block in blocks}) != 1 or not blocks[0]:
        raise _unreadable(lines[-1] if lines else "=")
    return [[entry for part in row for entry in part] for row in zip(*blocks, strict=True)]


def _bracketed_rows(text: str) -> list[list[str]]:
    """A matrix as NumPy prints it."""
    rows = [row.split() for row in re.findall(r"\[([^][]*)\]", text)]
    numbers = all(_SIGNED.fullmatch(entry) for row in rows for entry in row)
    if not numbers or re.sub(r"\s|\[[^][]*\]", "", text) != "[]":
        raise _unreadable(text)
    return rows


def _state_space(lines: list[str], period: str | None) -> str:
    sections: dict[str, list[str]] = {}
    for line in lines:
        if (heading := _MATRIX.fullmatch(line)) and heading[1].upper() not in sections:
            body = sections[heading[1].upper()] = [heading[2]] * bool(heading[2].strip())
        elif sections and not heading:
            body.append(line)
        else:
            raise _unreadable(line)
    texts = {}
    for name, body in sections.items():
        bracketed = body and body[0].lstrip().startswith("[")
        rows = _bracketed_rows(" ".join(body)) if bracketed else _labelled_rows(body)
        texts[name] = f"[{Table.of(rows).written()}]"
    if texts.keys() == {"D"}:
        return f"G = {texts['D']}"
    if missing := sorted({*"ABCD"} - texts.keys()):
        raise InputError(f"the printed model has no {missing[0]}; paste all of it")
    if "E" in texts:
        texts |= {name: f"{texts['E']} \\ {texts[name]}" for name in "AB"}
    return f"sys = ss({', '.join([*(texts[name] for name in 'ABCD'), *filter(None, [period])])})"


def _formula(line: str) -> str:
    """A printed product or sum, with each pair of complex factors multiplied out."""
    text = line
    if not _FORMULA.fullmatch(text):
        raise _unreadable(line)
    roots = [complex(x) * (1 if sign == "-" else -1) for _, sign, x in _complex_factors(text)]
    if sorted((x.real, x.imag) for x in roots) != sorted((x.real, -x.imag) for x in roots):
        raise _unreadable(line)
    pairs = iter(roots)

    def real_factor(found: re.Match[str]) -> str:
        root = next(pairs)
        return f"(({found[1]} - ({root.real!r}))^2 + {root.imag!r}^2)" if root.imag > 0 else "(1)"

    return _IMPLIED_PRODUCT.sub("*", _COMPLEX_FACTOR.sub(real_factor, text))


def _complex_factors(text: str) -> list[tuple[str, str, str]]:
    factors = _COMPLEX_FACTOR.findall(text)
    if not all(re.fullmatch(rf"(?:-?{NUMBER}(?=[-+]))?[-+]?{NUMBER}j", x) for *_, x in factors):
        raise _unreadable(text)
    return factors


def _entry(lines: list[str]) -> str:
    """One line, or a fraction in three. A delay stands before the bar."""
    if len(lines) == 1:
        return f"({_formula(lines[0])})"
    bar = _BAR.fullmatch(lines[1]) if len(lines) == 3 else None
    if not bar:
        raise _unreadable(lines[-1] if lines else ":")
    delay = bar["before"].strip()
    if delay and not delay.endswith("*"):
        raise _unreadable(lines[1])
    return f"{_formula(delay) if delay else ''}({_formula(lines[0])})/({_formula(lines[2])})"


def _column(lines: list[str]) -> list[str]:
    """The entries of one input. The name of each output stands on the line of its bar."""
    labelled = [k for k, line in enumerate(lines) if _OUTPUT.match(line)]
    if not labelled:
        return [_entry(lines)]
    entries, used = [], []
    for k in labelled:
        rest = lines[k].partition(":")[2]
        is_fraction = k > 0 and _BAR.fullmatch(rest.strip())
        entries.append(
            _entry([lines[k - 1], rest, *lines[k + 1 : k + 2]] if is_fraction else [rest])
        )
        used += [k - 1, k, k + 1] if is_fraction else [k]
    if used != list(range(len(lines))):
        raise _unreadable(lines[min({*range(len(lines))} - {*used}, default=-1)])
    return entries


def _transfer_matrix(lines: list[str], period: str | None, stated: dict[str, str]) -> str:
    groups: list[tuple[str, list[str]]] = []
    for line in lines:
        if _NEXT_INPUT.fullmatch(line) or _PLACE.fullmatch(line):
            groups.append((line, []))
        elif groups:
            groups[-1][1].append(line)
        else:
            groups.append(("", [line]))
    columns: dict[str, list[str]] = {}
    for heading, body in groups:
        place = _PLACE.fullmatch(heading)
        column = columns.setdefault(place[1] if place else heading, [])
        if len(column) != (int(place[2]) - 1 if place else 0) or (not heading and groups[1:]):
            raise _unreadable(heading or body[0])
        column += _column(body)
    names = {heading.partition(" from ")[0] for heading, _ in groups if heading.startswith("T")}
    if len({len(column) for column in columns.values()}) != 1 or len(names) > 1:
        raise _unreadable(groups[-1][0] if groups else "")
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    found = {"Inputs": str(len(columns)), "Outputs": str(len(rows))}
    if found | stated != found:
        raise InputError("the printed model has fewer entries than it says; paste all of it")
    sampled = period or ("-1" if "z" in str(rows) else None)
    start = f"z = tf('z', {sampled});" if sampled else "s = tf('s');"
    return f"{start}\n{Table.of(rows).assigned('G')}"


def _names_model(line: str, following: str) -> bool:
    """Whether a line is MATLAB's heading over a model, as against over one of its matrices."""
    if not re.fullmatch(r"\w+ =", line):
        return False
    if not _MATRIX.fullmatch(line) or _MATRIX.fullmatch(following):
        return True
    return bool(_FORMULA.fullmatch(following) or _NEXT_INPUT.fullmatch(following))


def _printed_model(text: str) -> str:
    r"""The statements that build a printed model.

    >>> print(_printed_model("<TransferFunction>: G\ndt = 0.1\n\n   2\n-------\nz - 0.5"))
    z = tf('z', 0.1);
    G = [(2)/(z - 0.5),]
    """
    if len(closings := re.findall(rf"(?m)^ *+{_CLOSING}", text)) > 1:
        raise _unreadable(closings[1])
    lines = [x.strip() for x in text.splitlines() if x.strip() and not _TRIMMINGS.match(x.strip())]
    names = [k for k, pair in enumerate(pairwise(lines)) if _names_model(*pair)]
    lines = lines[names[-1] + 1 :] if names else lines
    if lines and _MATRIX.fullmatch(lines[0]):
        return _state_space(lines, _period(text))
    return _transfer_matrix(lines, _period(text), dict(_SIZES.findall(text)))


def _baseline(lines: list[str], columns: list[str]) -> int:
    """The line of the first sign, or of the longest bar if a fraction comes first."""
    for j, column in enumerate(columns):
        if "─" in column:
            return min(range(len(lines)), key=lambda i: len(lines[i][j:].lstrip("─")))
        if ink := column.strip(" " + "".join(_TALL)):
            return column.index(ink)
    raise InputError(_BAD_DRAWING)


def _linear(lines: list[str], depth: int = 0) -> str:
    """Walk along the baseline. What hangs over a gap in it is an exponent."""
    columns = ["".join(column) for column in zip(*lines, strict=True)]
    if depth > MAX_NESTING:
        raise InputError(_BAD_DRAWING)
    base = _baseline(lines, columns)

    def kind(column: str) -> str:
        if column[base] == "─":
            return "fraction"
        return "exponent" if column[base] == " " and column.strip() else "line"

    def part(run: list[str], rows: slice) -> str:
        return _linear(["".join(row) for row in zip(*run, strict=True)][rows], depth + 1)

    text = ""
    for found, group in groupby(columns, kind):
        run = list(group)
        if found == "fraction":
            top, bottom = part(run, slice(base)), part(run, slice(base + 1, None))
            text += f"({factor(top)}/{atom(bottom)})"
        elif found == "exponent":
            text += "^" + atom(part(run, slice(base)))
        elif any(len(c.strip()) > 1 and c[base] not in _TALL for c in run):
            raise InputError(_BAD_DRAWING)
        else:
            text += "".join(_TALL.get(c[base], c[base]) for c in run)
    return text.replace(" ", "").replace("⋅", "*").replace("ℯ", "e")


def _padded(lines: list[str]) -> list[str]:
    width = max(map(len, lines))
    return [line.ljust(width) for line in lines]


def _drawn_matrix(lines: list[str]) -> str:
    found = [re.fullmatch(r"\s*[⎡⎢⎣]([^⎡⎢⎣]*)[⎤⎥⎦]\s*", line) for line in lines]
    if not all(found):
        raise InputError(_BAD_DRAWING)
    lines = _padded([match[1] for match in found if match])
    ink = "".join("#" if "".join(column).strip() else " " for column in zip(*lines, strict=True))
    spans = [slice(*match.span()) for match in re.finditer("#+(?: #+)*", ink)]
    rows = [list(row) for filled, row in groupby(lines, lambda x: bool(x.strip())) if filled]
    cells = ([_linear([line[span] for line in row]) for span in spans] for row in rows)
    return f"[{'; '.join(map(', '.join, cells))}]"


def from_printout(text: str) -> str:
    """A drawn matrix or formula on one line, or the statements that build a printed model.

    >>> from_printout("⎡  1     2⎤\\n⎢─────  s ⎥\\n⎣s + 1    ⎦")
    '[(1/(s+1)), s^2]'
    """
    lines = [line for line in text.splitlines() if line.strip()]
    if "⎡" in text:
        return _drawn_matrix(lines)
    return _linear(_padded(lines)) if re.search("[⎛─]", text) else _printed_model(text)
