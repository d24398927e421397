"""Reading answers as learners write them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ...core.algebra.errors import InputError, counted, quoted
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...interchange.elementary import roundings
from ...interchange.grammar import normalise
from ...interchange.poles import read_points, read_poles
from ...interchange.requirements import any_matrix
from ...worked.phrase import Phrase

LETTERS, YES_OR_NO = "abcdef", ("yes", "no")
NOTHING = ("none", "∅", "[]", "{}", "()")
_NO_ROOTS = re.compile(
    r"(there (are|is) )?(none|nothing|empty|no( finite)? (zero|pole|mode|root)e?s?)"
)
_NAME = r"(?<![\w.])(?:dim\s*)?[^\W\d][\w*]{0,30}\s*="
_LARGEST = 10**30
_SAME = {"y": "yes", "true": "yes", "n": "no", "false": "no", "non": "not"}


class Blank(NamedTuple):
    """A part of an answer, and how to `read` it.

    It is a matrix of this `shape`, which may be `numeric`; or one of the `options`; or else text
    like the `sample`. One that is `conditional` is needed only if the first part is "yes".
    """

    read: Callable[[Any], Any]
    shape: tuple[int, int] | None = None
    numeric: bool = False
    sample: str = ""
    options: tuple[str, ...] = ()
    conditional: bool = False


def _read_exact(source: MatrixLike, variable: str = "s") -> Matrix:
    """An exact matrix in the variable of the question."""
    matrix = any_matrix(source)
    if not matrix.is_constant and matrix.variable != variable:
        raise InputError(f"it is written in {matrix.variable}, and the question is in {variable}")
    if not matrix.exact:
        raise InputError("it is rounded, and the answer must be exact")
    return matrix


def _read_numbers(source: MatrixLike) -> Matrix:
    """A matrix of numbers. The caller knows its size, so "1 -1" can be taken for two of them."""
    if isinstance(source, str):
        source = normalise(source).replace("≈", "")
        if "," not in source and not re.search(r"[-+*/^] | [*/^]", source):
            source = re.sub(r"(?<=[0-9]) +(?=[-+]?[0-9.])", ", ", source)
    with roundings():
        matrix = constant_matrix(any_matrix(source))
    _require_modest(matrix.numbers)
    return matrix


def _require_modest(numbers: Iterable[Any]) -> None:
    if any(abs(x) > _LARGEST for x in numbers):
        raise InputError("it holds a number that is far too large to be right")


def matrix_blank(shape: tuple[int, int], numeric: bool = False, variable: str = "s") -> Blank:
    """A matrix whose size the question fixes. A row of numbers may stand for a column."""

    def sized(source: MatrixLike) -> Matrix:
        matrix = _read_numbers(source) if numeric else _read_exact(source, variable)
        if 1 in shape and matrix.shape == shape[::-1] != shape:
            return matrix.T
        if matrix.shape != shape:
            raise InputError(f"it is {matrix.size}, and it must be {shape[0]}×{shape[1]}")
        return matrix

    return Blank(sized, shape, numeric)


def span_blank(n: int, columns: int) -> Blank:
    """Any number of columns with n entries, which stand for the subspace that they span."""

    def read(source: Any) -> Matrix:
        if isinstance(source, str):
            source = re.sub(r"(?is)^\s*(?:span|im)\s*(?:\{(.*)\}\s*$)?", r"\1", source)
        V = source.basis if isinstance(source, Subspace) else _read_numbers(source)
        V = V.T if V.shape == (1, n) else Matrix.zeros(n, 0) if V == 0 or 0 in V.shape else V
        if V.shape[0] != n:
            raise InputError(
                f"it is {V.size}, and its columns need {n} entries, one for each state"
            )
        return V

    return Blank(read, (n, columns), numeric=True)


def option_blank(options: tuple[str, ...]) -> Blank:
    """One of the options: by its letter, by its first words, or by those after its colon."""

    def words(text: str) -> list[str]:
        return [_SAME.get(word, word) for word in re.findall(r"[^\W_]+", text.lower())]

    def read(source: Any) -> str:
        said = words(typed(str(source)))
        for letter, option in zip(LETTERS, options, strict=False):
            if said in (words(option), [letter], [letter, *words(option)]):
                return option
        found = [
            option
            for option in options
            for whole in (words(option), words(option.partition(":")[2]))
            if said and said == whole[: len(said)]
        ]
        if len({*found}) != 1:
            lettered = (f"({a}) {text}" for a, text in zip(LETTERS, options, strict=False))
            raise InputError(f"choose one of {'; '.join(lettered)}")
        return found[0]

    return Blank(read, options=options)


def typed(text: str) -> str:
    """Text that is not blank, in lower case."""
    if not text.strip():
        raise InputError("no answer has been given")
    return text.strip().lower()


def read_roots(source: Any, variable: str = "s") -> Roots:
    """A list of roots or their polynomial. Text may say "-1 (twice)" or "none"."""
    if isinstance(source, str):
        source = typed(source).removesuffix(".")
        source = "none" if _NO_ROOTS.fullmatch(source) else source
    with roundings():
        return read_poles(source, variable, "")


def read_reals(source: Any, count: int) -> tuple[float, ...]:
    """So many real numbers. Text may name them, and may hold roots such as sqrt(2)."""
    if isinstance(source, str):
        source = re.sub(r"(?:\^t|ᵀ|'|rad/s(?:ec)?)$", "", typed(source))
        source = re.sub(r"^[^\W\d]\w*\s*≈", "", source).replace("%", "/100")
    elif isinstance(source, Matrix):
        source = [float(x) for x in _read_numbers(source).numbers]
    points = read_points(source)
    _require_modest(points)
    if len(points) != count or any(point.imag for point in points):
        advice = ", with a point for decimals" * (len(points) > count)
        raise InputError(f"it must be {counted(count, 'real number')}{advice}")
    return tuple(point.real for point in points)


def read_counts(source: Any) -> tuple[int, ...]:
    """Whole numbers from 0 upwards. Text may name them, in their order: "k1 = 2, k2 = 1"."""
    if isinstance(source, str):
        text = typed(source).replace(" and ", ",")
        places = [int(place) for place in re.findall(r"([0-9])\s*=", normalise(text))]
        places = places or ["vsr".index(name) for name in re.findall(r"\b([vsr])\W*=", text)]
        if places != sorted(places) or re.search(rf"=\s*{_NAME}", text):
            raise InputError("give each number by itself, in the order of the question")
        source = re.findall(r"[^\s,;()\[\]{}]+", re.sub(_NAME, ",", text))
    items = [str(item) for item in (source if is_sequence(source) else [source])]
    if stray := [item for item in items if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", item)]:
        raise InputError(f"{quoted(stray[0])} is not one of the numbers 0, 1, 2, …")
    return tuple(int(float(item)) for item in items)


def agrees(given: float, right: float) -> bool:
    """Whether a number is right. One that three figures cannot hold may be rounded.

    It must then be within 0.5%, or be right to two figures and have a decimal point.

    >>> agrees(0.33, 1 / 3), agrees(0.3, 1 / 3), agrees(16.7, 50 / 3), agrees(2.001, 2)
    (True, False, True, False)
    """
    if math.isclose(right, float(f"{right:.3g}"), rel_tol=1e-9, abs_tol=1e-12):
        return math.isclose(given, right, rel_tol=1e-9, abs_tol=1e-12)
    is_short = given == float(f"{right:.2g}") and not given.is_integer()
    return is_short or math.isclose(given, right, rel_tol=0.005)


def first_entry(matrix: Matrix, faulty: Callable[[Any], object] = bool) -> tuple[int, int] | None:
    """The place of the first faulty entry; by default, of the first that is not zero."""
    rows = enumerate(matrix.tolist())
    return next(((i, j) for i, row in rows for j, x in enumerate(row) if faulty(x)), None)


def listed(values: Iterable[object]) -> Phrase:
    """Formulas in a sentence: "a, b and c"."""
    *most, last = (Phrase("${value}$", value=value) for value in values)
    return Phrase.join([Phrase.join(most, ", "), last], " and ") if most else last


def place(cell: tuple[int, int]) -> str:
    """A position as it is shown."""
    return f"({cell[0] + 1}, {cell[1] + 1})"


def not_polynomial(name: str, matrix: Matrix) -> Phrase | None:
    """The remark on a matrix that should be polynomial, if it is not."""
    cell = first_entry(matrix, lambda entry: not entry.is_polynomial)
    return cell and Phrase(
        f"${name}$ must be polynomial, and its entry {{at}} is {{entry}}.",
        at=place(cell),
        entry=matrix[cell],
    )
