"""The one reader of lists of poles, and of other roots: text, numbers, SymPy or a polynomial.

Each number follows the grammar of entries, with j or i for the imaginary unit. Commas, semicolons
and line ends stand between numbers, and so does a gap, just as between the entries of a matrix.
"""

from __future__ import annotations

import cmath
import numbers
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sized
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import BeyondFloats, InputError, located, quoted
from ..core.algebra.notation import is_sequence, is_sympy
from ..core.algebra.polynomial import (
    LETTERS,
    ONE,
    SPELLINGS,
    Number,
    Poly,
    common_variable,
    real_factor,
)
from ..core.algebra.rational import RationalFunction, read_number
from ..core.algebra.roots import Roots
from .elementary import announced, roundings
from .grammar import EntryGrammar, Token, normalise, token_pattern
from .layout import GAP, bracketed_rows, masked, split_outside_brackets
from .limits import MAX_DEGREE, MAX_DIGITS
from .printer import Printer
from .scalars import read_scalar

PolesLike: TypeAlias = Any
"""A list of poles, the same as text such as "-1, -2 ± 3j", a polynomial, or `Roots`."""

_TIMES = {"twice": 2, "double": 2, "thrice": 3, "triple": 3}
_REPEATS = re.compile(
    rf"(?i)(\(\s*)?\b(?:({'|'.join(_TIMES)})|([0-9]{{1,9}}) times|multiplicity ([0-9]{{1,9}}))\b"
    r"(?(1)\s*\))|\(\s*[x*]\s*([0-9]{1,9})\s*\)"
)
_LABEL = r"(?<![\w.])[^\W\d]\w{0,30}\s*="
_CALL = re.compile(r"(?s)(?:(?:ml|np|numpy)\.)?(?:Roots|array)\((.*)\)")
_VARIABLE = re.compile(rf"(?<![^\W\d_π])(?:{'|'.join([*SPELLINGS, *LETTERS])})(?![^\W\d_π])")
_BRACKETED = r"\[_*\]|\(_*\)|\{_*\}"
_UNIT = r"(?<![^\W\d_π])[ijI](?![^\W\d_π])"
_RUN_TOGETHER = re.compile(rf"{_UNIT}.*(?:±|{_UNIT})|^-\s*[0-9.]+(?:\s*-\s*[0-9.]+)+$")
_CHANNEL_END = r";\s*|(?<![,\s])[ \t]*[\r\n]+(?!\s*[,;])"
_MAX_BITS = 40 * MAX_DIGITS
_NOISE = 100_000  # Computed floats may be off by so many of their last places.


class Point(NamedTuple):
    """An exact complex number."""

    real: Number
    imag: Number

    def conjugate(self) -> Point:
        """The mirror image in the real axis."""
        return Point(self.real, -self.imag)

    def __complex__(self) -> complex:
        try:
            return complex(float(self.real), float(self.imag))
        except OverflowError:
            raise BeyondFloats from None


class _ComplexGrammar(EntryGrammar):
    """A number, as a polynomial in the imaginary unit."""

    pattern = token_pattern(_UNIT)

    def stray(self, token: Token) -> str:
        return _not_a_number(self.text)


def _not_a_number(text: str) -> str:
    return f"{quoted(text)} is not a number such as -2, -1/2 or -1+2j"


def _number(text: str) -> list[Point]:
    """One number, or two for each ±."""
    if text.count("±") > 1 + text.startswith("±") or _RUN_TOGETHER.search(text):
        raise InputError(f"{_not_a_number(text)}; put commas between numbers")
    groups = (found[0] for found in re.finditer(r"[\[{][^][{}]*[\]}]|\([^()ijI]*\)", text))
    if any(map(GAP.search, groups)) or re.search(r"\] *\*|\* *\[", text):
        raise InputError(f"{quoted(text)} does arithmetic on a list; write out its numbers")
    return _signed(text)


def _signed(text: str) -> list[Point]:
    if "±" in text:
        return [point for sign in "+-" for point in _signed(text.replace("±", sign, 1))]
    value = _ComplexGrammar(re.sub(rf"({_UNIT})(?=[0-9.])", r"\1*", text)).read()
    if not value.is_polynomial or value.degree > 1:
        raise InputError(_not_a_number(text))
    return [Point(value.num[0], value.num[1])]


def _are_parts(real: str, imaginary: str) -> bool:
    first, second = _number(real)[0], _number(imaginary)[0]
    return not (first.imag or second.real) and bool(second.imag)


def _between_gaps(cell: str) -> list[str]:
    """A gap may also lie inside a number, as in `-1 +2j` and `2 j`, if that stands alone."""
    pieces = split_outside_brackets(cell, GAP)
    _require_few(pieces)
    for first, second in pairwise(pieces):
        signed, unit = second[0] in "+-", re.match(_UNIT, second)
        is_one = not re.search(_UNIT, first) if unit else signed and _are_parts(first, second)
        is_turned = len(pieces) == 2 and signed and _are_parts(second, first)
        if len(pieces) == 2 and (is_one or (is_turned and "±" not in first)):
            return [cell]
        is_factor = not (signed or unit or re.match("[0-9.]", second) or first.endswith(")"))
        if is_one or is_turned or is_factor:
            raise InputError(
                f"{quoted(f'{first} {second}')} can be read as one number or as two. Put commas "
                "between numbers, and no gap inside one"
            )
    return pieces


def _require_few(listed: Sized) -> None:
    if len(listed) > MAX_DEGREE:
        raise InputError(f"a list may have at most {MAX_DEGREE} numbers")


def _unwrapped(text: str) -> str:
    """Without a name in front, and without the brackets or the call around the whole."""
    if re.search(rf"=\s*{_LABEL}", text):
        raise InputError("list a repeated root each time, or write it as in “-4 (twice)”")
    text = re.sub(rf"^{_LABEL}", "", text.strip()).strip().removesuffix(";").strip()
    text = re.sub(r"(?<=\])\.?'$", "", text)
    if call := _CALL.fullmatch(text):
        text = call[1].strip()
    return text[1:-1] if re.fullmatch(_BRACKETED, masked(text)) else text


def _cells(text: str) -> Iterator[str]:
    """The pieces between commas and the like. A count of repeats is a piece that starts with #."""

    def count(found: re.Match[str]) -> str:
        return f",#{found[3] or found[4] or found[5] or _TIMES[found[2].lower()]},"

    text = _REPEATS.sub(count, _unwrapped(text))
    text = re.sub(rf"{_LABEL}|\b(?:and|or)\b|≈", ",", text)
    text = re.sub(r"\+/?-|∓", "±", text)
    if re.search(r"[0-9]\. *[-+]|[0-9]\.j", text):  # NumPy pads inside a complex number.
        text = re.sub(r"(?<=[0-9.]) +(?=[-+][0-9]+\.[0-9]*(?:e[-+][0-9]+)?j)", "", text)
    for cell in split_outside_brackets(text, r"[,;\r\n]"):
        if not (rows := bracketed_rows(cell)):
            yield cell
        for row in rows:  # Those of a column of numbers.
            yield from split_outside_brackets(row, ",")


def split_list(text: str) -> list[str]:
    """The numbers of a list, each still text, with repeats written out.

    >>> split_list("-1 -2 ± j (twice)")
    ['-1', '-2 ± j', '-2 ± j']
    """
    text = normalise(text)
    if "#" in text:
        raise InputError(_not_a_number(text))
    if _unwrapped(text).lower() in ("none", "∅"):
        return []
    listed: list[str] = []
    pieces: list[str] = []
    has_gaps = False
    for cell in filter(None, _cells(text)):
        if not cell.startswith("#"):
            with roundings():
                pieces = _between_gaps(cell)
            listed += pieces
            has_gaps |= len(pieces) > 1
        elif pieces and 0 < int(cell[1:]) <= MAX_DEGREE:
            listed += pieces[-1:] * (int(cell[1:]) - 1)
            pieces = []
        else:
            raise InputError(f"a count of repeats, from 1 to {MAX_DEGREE}, follows its number")
        _require_few(listed)
    if re.search(r"[0-9],[0-9]" if has_gaps else r"-0,0*[1-9]", text):
        raise InputError("a comma separates numbers, and decimals take a point, as in -0.5")
    return listed


@announced()
def _from_text(text: str) -> list[Point]:
    return [point for piece in split_list(text) for point in _number(piece)]


def exact_points(source: Any) -> list[Point]:
    """The numbers in a text or a list, in their order. Conjugates are neither added nor needed.

    >>> [complex(point) for point in exact_points("[-4 -1 ± j]")]
    [(-4+0j), (-1+1j), (-1-1j)]
    """
    if isinstance(source, str):
        return _from_text(source)
    items = source if is_sequence(source) else [source]
    return [point for item in items for point in _points(item)]


def _points(item: Any) -> list[Point]:
    if isinstance(item, str):
        if not item.strip():
            raise InputError("the entry is empty; type 0 for zero")
        return _from_text(item)
    if is_sympy(item, "Expr") and item.is_number:
        return [Point(*map(read_number, item.as_real_imag()))]
    if isinstance(item, numbers.Complex):
        return [Point(read_number(item.real), read_number(item.imag))]
    return [Point(read_number(item), Number(0))]


def read_points(choice: Any) -> list[complex]:
    """The numbers in a text or a list, as floats. This is how `Roots` reads a choice."""
    found: list[complex] = []
    for item in choice if is_sequence(choice) else [choice]:
        if isinstance(item, str):
            with roundings():  # A root is named by its first few digits.
                found += map(complex, _points(item))
            continue
        try:
            found.append(complex(item))
        except (TypeError, ValueError):
            raise InputError(f"{quoted(item)} is not a number") from None
        if not cmath.isfinite(found[-1]):
            raise InputError(f"{quoted(item)} is not a finite number")
    return found


def _paired(floats: list[Any]) -> Iterator[Point]:
    """Complex floats, made real or conjugate where rounding alone keeps them from being so."""
    points = Counter(exact_points(floats))
    mirrored = points & Counter({point.conjugate(): times for point, times in points.items()})
    yield from mirrored.elements()
    precision = max(float(np.finfo(type(z)).eps) for z in floats)
    tolerance = min(_NOISE * precision, 1e-5)
    floor = 4 * precision * max(map(abs, floats))
    rest = sorted((points - mirrored).elements(), key=lambda point: point.imag)
    while rest:
        checkpoint()
        point = rest.pop()
        z = complex(point)
        near = tolerance * abs(z)
        partner = min(rest, key=lambda other: abs(complex(other) - z.conjugate()), default=point)
        if abs(z.imag) <= max(near, floor):
            yield Point(point.real, Number(0))
        elif abs(complex(partner) - z.conjugate()) <= near:
            rest.remove(partner)
            upper = Point(point.real if abs(z.real) > near else Number(0), point.imag)
            yield from (upper, upper.conjugate())
        else:
            yield point


def _is_surd(root: Any) -> bool:
    if not (is_sympy(root, "Expr") and root.is_number):
        return False
    return not all(part.is_Rational or part.is_Float for part in root.as_real_imag())


def _from_surds(surds: list[Any]) -> Poly:
    """Irrational SymPy numbers, which must come with their conjugates."""
    import sympy

    s = sympy.Symbol("s")
    try:
        return read_scalar(sympy.expand(sympy.prod(s - root for root in surds))).num
    except InputError:
        raise InputError(
            f"no polynomial with rational coefficients has just the roots {quoted(surds)}; "
            "add their conjugates, or round them to decimals"
        ) from None


def _through(listed: Iterable[Point]) -> Poly:
    points, result = Counter(listed), ONE
    for (x, y), times in points.items():
        checkpoint()
        if points[Point(x, -y)] != times:
            shown = Printer.sum([Printer().number(x), Printer().term(y, "j")])
            raise InputError(f"{shown} needs its complex conjugate, as often as it occurs itself")
        if y >= 0:
            result *= real_factor(x, y) ** times
    return result


def polynomial_with_roots(roots: Iterable[Any]) -> Poly:
    """The monic polynomial with the listed roots. Complex ones must come in conjugate pairs."""
    points, floats, surds = [], [], []
    for root in roots:
        if _is_surd(root):
            surds.append(root)
        elif isinstance(root, complex | np.complexfloating):
            floats.append(root)
        else:
            points += _points(root)
    points += _paired(floats) if floats else []
    return _through(points) * (_from_surds(surds) if surds else ONE)


def _is_polynomial(text: str) -> bool:
    return bool(_VARIABLE.search(re.sub(_LABEL, "", _REPEATS.sub("", normalise(text)))))


def _typed_roots(text: str) -> RationalFunction:
    points = _from_text(text)
    if sum(max(x.height_bits(), y.height_bits()) for x, y in points) > _MAX_BITS:
        raise InputError("the numbers in this list have too many digits in all")
    return RationalFunction(_through(points))


def read_polynomial(source: Any) -> RationalFunction:
    """A polynomial, given as such or by its roots. This is what `Roots(source)` calls.

    A lone real number is a polynomial, which has no roots.
    """
    if is_sequence(source):
        return RationalFunction(polynomial_with_roots(source))
    if not isinstance(source, str) or _is_polynomial(source) or not source.strip():
        return read_scalar(source)
    value = _typed_roots(source)
    is_lone = value.degree == 1 and not re.search(r"[^-+*/^().\s0-9eE]", normalise(source))
    return read_scalar(source) if is_lone else value


def read_poles(poles: PolesLike, variable: str, name: str = "poles") -> Roots:
    """Read the poles that a designer asks for. A lone number is one pole, not a polynomial.

    >>> read_poles("[-2 -1 ± j]", "s"), read_poles("(s+3)^2", "s"), read_poles(-4, "s")
    (Roots(-2, -1 ± j), Roots(-3 (twice)), Roots(-4))
    """
    with located(name):
        if isinstance(poles, str) and not _is_polynomial(poles):
            return Roots(_typed_roots(poles), variable)
        if isinstance(poles, numbers.Number) or (is_sympy(poles, "Expr") and poles.is_number):
            poles = [poles]
        roots = Roots(poles)
        common_variable(variable, roots.variable if isinstance(poles, str) else None)
        if isinstance(poles, Roots) and not roots.exact:  # Such as another design's poles.
            roots = Roots([*roots])
        return Roots(roots.poly, variable)


def by_channel(poles: Any) -> Any:
    """Text with a list for each channel, cut into those lists. Anything else is left as it is.

    Channels are written as the rows of a matrix are.

    >>> by_channel("-1, -2; -3"), by_channel("[[-1 -2], [-3]]")
    (['-1, -2', '-3'], ['-1 -2', '-3'])
    """
    if not isinstance(poles, str):
        return poles
    text = normalise(poles).strip()
    if re.fullmatch(r"\[_*\]", masked(text)):
        text = text[1:-1].strip()
    return bracketed_rows(text) or split_outside_brackets(text, _CHANNEL_END)
