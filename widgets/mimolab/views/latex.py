"""Values as LaTeX formulas."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import groupby

import numpy as np

from ..core.algebra.bivariate import GainPolynomial
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Number
from ..core.algebra.rational import RationalFunction
from ..core.algebra.roots import Roots
from ..core.algebra.subspace import Subspace
from ..core.systems.state_space import StateSpace
from ..interchange.decimals import numbers_shown
from ..interchange.printer import Printer, repeated
from ..interchange.writing import written_roots
from ..worked import readable
from ..worked.derivation import Cell, Result
from ..worked.phrase import Phrase, Piece, is_sum
from ..worked.readable import Written
from . import notation


@dataclass(frozen=True)
class _TexPrinter(Printer):
    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)" if "frac" in text else f"({text})"

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        above, below = (
            re.sub(r"^\((.*)\)$", r"\1", side[0]) if len(side) == 1 else "".join(side)
            for side in (top, bottom)
        )
        command = "tfrac" if (above + below).isdigit() else "frac"
        return rf"\{command}{{{above}}}{{{below}}}"

    def scaled(self, size: Number, rest: str) -> str:
        return self.number(size) + rest


def _signs(text: str) -> str:
    """Spell what the printer leaves as text. A power of ten, once raised, needs no bracket."""
    text = re.sub(r"\(([\d.]+×10\^\{-?\d+\})\)(?!\^)", r"\1\\,", text)
    text = re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", r"×10^{\1\2}", text).replace("×", r"{\times}")
    text = text.replace("λ", r"\lambda ").replace("∞", r"\infty")
    return text.replace("±", r"\pm ").replace("≈ ", r"\mathop{\approx}")


def entries(matrix: Matrix, factor: bool = True) -> tuple[list[list[str]], bool]:
    """Each entry of a matrix, and whether any of them is rounded."""
    table, rounded = readable.entries(matrix, _TexPrinter(matrix.variable, factor))
    return [[_signs(text).replace(r"\frac", r"\dfrac") for text in row] for row in table], rounded


@lru_cache(64)
def _recent(matrix: Matrix, factor: bool, style: object) -> tuple[list[list[str]], bool]:
    """A lab shows a matrix in several places. Equal ones in one `style` look alike."""
    return entries(matrix, factor)


def bracketed(table: Sequence[Sequence[str]], marks: Mapping[Cell, str] | None = None) -> str:
    """A table of formulas in square brackets. `marks` gives a command to wrap round a cell."""
    marks = marks or {}
    rows = [
        " & ".join(
            f"{marks[i, j]}{{{text}}}" if (i, j) in marks else text for j, text in enumerate(row)
        )
        for i, row in enumerate(table)
    ]
    whole = "".join(rows)
    gap = r" \\[1.6ex] " if "dfrac" in whole else r" \\[0.5ex] " if "tfrac" in whole else r" \\ "
    return rf"\begin{{bmatrix}} {gap.join(rows)} \end{{bmatrix}}"


def _matrix(matrix: Matrix, factor: bool, marks: Mapping[Cell, str] | None) -> Written:
    if 0 in matrix.shape:
        return Written(rf"[\;]_{{{matrix.shape[0]} \times {matrix.shape[1]}}}")
    style = matrix.letter, numbers_shown()
    table, rounded = _recent(matrix, factor, style) if matrix.exact else entries(matrix, factor)
    return Written(bracketed(table, marks), rounded)


def _roots(roots: Roots) -> str:
    listed = [
        _signs(text) + (rf"\text{{{repeated(times)}}}" if times > 1 else "")
        for text, times in written_roots(roots, _TexPrinter())
    ]
    return r",\; ".join(listed) or r"\text{none}"


def _piece(part: Piece) -> str:
    """One written piece of a phrase, as a part of a formula."""
    if not isinstance(part.content, Written):
        return notation.formula(str(part.content))
    text, rounded = part.content
    marked = rf"{{\approx}}\,{{{text}}}" if rounded else text
    if part.spec != "factor":
        return marked
    if rounded or is_sum(text):
        return rf"\left({marked}\right)"
    return "" if text == "1" else text + r"\,"


def runs(phrase: Phrase, factor: bool = True) -> list[tuple[bool, str]]:
    """A phrase cut into formulas (True, LaTeX) and prose (False, unescaped text)."""
    found, pieces = [], phrase.written(partial(_written, factor=factor))
    for in_formula, group in groupby(pieces, key=lambda part: part.in_formula):
        if not in_formula:
            found += [
                (True, _piece(part))
                if isinstance(part.content, Written)
                else (False, str(part.content))
                for part in group
            ]
            continue
        # Counts and names join the notation around them, so that "R_" and 12 make one symbol.
        parts: list[str] = []
        for is_value, same in groupby(group, key=lambda part: isinstance(part.content, Written)):
            if is_value:
                parts += map(_piece, same)
            else:
                parts.append(notation.formula("".join(str(part.content) for part in same)))
        found.append((True, "".join(parts)))
    return found


def name(label: str) -> str:
    """The name of a value: a symbol, or words. Words may hold formulas between dollars."""
    if "$" in label:
        spell = (notation.words, notation.formula)
        return "".join(spell[i % 2](run) for i, run in enumerate(label.split("$")))
    return notation.words(label) if notation.is_words(label) else notation.formula(label)


def equations(values: Mapping[str, object], factor: bool = True) -> list[str]:
    """An equation for each value."""
    return [equation(label, value, factor=factor) for label, value in values.items()]


def equation(
    label: str, value: object, *, factor: bool = True, marks: Mapping[Cell, str] | None = None
) -> str:
    """A named value. A rounded one gets ≈, and a list or a model gets a colon."""
    text = tex(value, factor=factor, marks=marks)
    if not label:
        return text
    if isinstance(value, Roots | StateSpace | Phrase | str) or notation.is_words(label):
        text = f"{{{text}}}" if text.startswith("-") else text  # Or it is set as a difference.
        return rf"{name(label)}\text{{: }}\; {text}"
    if text.startswith(own := r"{\approx}\,"):  # A formula that begins with a rounded value.
        text = r"\approx " + text.removeprefix(own)
    return f"{name(label)} {text}" if text.startswith(r"\approx") else f"{name(label)} = {text}"


def tex(value: object, *, factor: bool = True, marks: Mapping[Cell, str] | None = None) -> str:
    """Any value that a result or a step may hold, without dollars round it."""
    text, rounded = _written(value, factor, marks)
    return r"\approx " * rounded + text


def _written(value: object, factor: bool, marks: Mapping[Cell, str] | None = None) -> Written:
    match value:
        case Matrix():
            return _matrix(value, factor, marks)
        case Subspace():
            return Written("0") if not value.dim else _image(value.basis)
        case np.ndarray():
            table = [[_written(x, factor).text for x in row] for row in np.atleast_2d(value)]
            return Written(bracketed(table), True)
        case RationalFunction():
            text, rounded = readable.scalar(value, _TexPrinter(value.variable, factor))
        case Fraction() | Number():
            text, rounded = readable.scalar(value, _TexPrinter())
        case GainPolynomial():
            if value.letter != "k":
                value = replace(value, letter=f"{{{notation.formula(value.letter)}}}")
            text, rounded = readable.gain_polynomial(value, _TexPrinter(value.variable))
        case float() | complex() | np.inexact():
            text, rounded = readable.floating(complex(value))
        case _:
            return Written(_compound(value, factor))
    return Written(_signs(text), rounded)


def _image(basis: Matrix) -> Written:
    text, rounded = _matrix(basis, True, None)
    return Written(rf"\operatorname{{im}} {text}", rounded)


def _compound(value: object, factor: bool) -> str:
    """A value whose parts carry their own marks of rounding, or need none."""
    match value:
        case Roots():
            return _roots(value)
        case StateSpace():
            return r",\quad ".join(equations(readable.model_matrices(value)))
        case Result():
            lines = [tex(value.verdict), *equations(value.shown, factor)]
            return r"\begin{array}{l} " + r" \\[1ex] ".join(lines) + r" \end{array}"
        case Phrase():
            return "".join(
                text if is_formula else notation.words(text)
                for is_formula, text in runs(value, factor)
            )
        case bool() | None:
            return notation.words({True: "yes", False: "no", None: "none"}[value])
        case int() | np.integer():
            return str(value)
        case tuple() | list() if not hasattr(value, "phrase"):
            listed = r",\; ".join(tex(item, factor=factor) for item in value)
            return rf"\left({listed}\right)" if len(value) > 1 else listed or r"\text{none}"
    phrase = getattr(value, "phrase", None)
    return tex(phrase, factor=factor) if phrase else notation.words(str(value))
