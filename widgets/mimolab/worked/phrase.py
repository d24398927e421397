"""Sentences with mathematics in them, kept as data and written out only when shown."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from string import Formatter
from typing import NamedTuple

from ..core.algebra.errors import in_words
from ..core.algebra.notation import Displayable
from ..core.algebra.polynomial import ONE, Poly
from ..core.algebra.rational import RationalFunction
from .readable import Written, plain


class Piece(NamedTuple):
    """Text from a template (`literal`), or a value; `in_formula` if it stood between dollars."""

    content: object
    literal: bool
    in_formula: bool
    spec: str = ""


class Phrase(Displayable):
    """A template and the values for its fields.

    Formulas stand between dollars, in a notation that reads as plain text and turns into LaTeX:
    Unicode signs, `_` and `^`. `{q:factor}` is a coefficient: a sum gets brackets, and 1 is left
    out. Bare FLINT polynomials are written in the letter given as the field `s`. Templates belong
    to mimolab; what a user typed may only be a value.

    >>> from mimolab import Matrix
    >>> print(Phrase("Subtract ${q:factor}R_{i}$.", q=Matrix("s+1")[0, 0], i=2))
    Subtract (s + 1)R_2.
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template, self.values = template, values

    @staticmethod
    def join(parts: Iterable[Phrase | str], separator: str = " ") -> Phrase:
        """One phrase after another."""
        values = {f"p{i}": part for i, part in enumerate(parts)}
        return Phrase(separator.join(f"{{{name}}}" for name in values), **values)

    def pieces(self, in_formula: bool = False) -> Iterator[Piece]:
        """The text and the values in order, with nested phrases spliced in."""
        for text, name, spec, _ in Formatter().parse(self.template):
            for i, run in enumerate(text.split("$")):
                in_formula ^= i > 0
                if run:
                    yield Piece(run, True, in_formula)
            if name is not None:
                value = self.values[name]
                if isinstance(value, Phrase):
                    yield from value.pieces(in_formula)
                    continue
                if isinstance(value, Poly):
                    value = RationalFunction(value, ONE, str(self.values.get("s", "s")))
                yield Piece(value, False, in_formula, spec or "")

    def written(self, write: Callable[[object], Written]) -> list[Piece]:
        """The pieces, with each value but text and counts `Written`. A formula gets one ≈.

        It takes the place of the = before a rounded value, or else stands before the first one.

        >>> from mimolab import Matrix
        >>> long = Matrix("1.23456789")[0, 0]
        >>> print(Phrase("So $y = {a}x + {a}$, and ${a}x < {a}$.", a=long))
        So y ≈ 1.235x + 1.235, and ≈ 1.235x < 1.235.
        """
        pieces: list[Piece] = []
        equals, marked = None, False
        for piece in self.pieces():
            if not piece.in_formula:
                equals, marked = None, False
            elif piece.literal and (signs := re.findall("[=≈]", str(piece.content))):
                equals, marked = len(pieces), signs[-1] == "≈"
            if not isinstance(piece.content, str | int):
                text, rounded = write(piece.content)
                if rounded and not marked and equals is not None:
                    before, _, after = str(pieces[equals].content).rpartition("=")
                    pieces[equals], marked = (
                        pieces[equals]._replace(content=f"{before}≈{after}"),
                        True,
                    )
                piece = piece._replace(content=Written(text, rounded and not marked))
                marked = marked or rounded
            pieces.append(piece)
        return pieces

    def __str__(self) -> str:
        return "".join(_plain(piece) for piece in self.written(plain))

    __repr__ = __str__


def is_sum(text: str) -> bool:
    """Whether a value, in text or LaTeX, has a plus, a minus or an ≈ outside all brackets."""
    depth = 0
    for char in text:
        depth += (char in "({[") - (char in ")}]")
        if char in "+-≈" and not depth:
            return True
    return False


def _plain(piece: Piece) -> str:
    text = str(piece.content)
    if piece.spec != "factor":
        return text
    if is_sum(text) or "/" in text:
        return f"({text})"
    ends_in_power = re.search(r"\^\d+$", text)  # What follows must not join the exponent.
    return "" if text == "1" else text + " " * bool(ends_in_power)


def combination(terms: Iterable[tuple[RationalFunction, Phrase]]) -> Phrase:
    """A linear combination for use inside a formula, with its signs in the usual places."""
    parts: list[Phrase] = []
    for coefficient, symbol in terms:
        if coefficient:
            negative = coefficient.num.leading_coefficient() < 0
            sign = (" − " if negative else " + ") if parts else "−" * negative
            size = -coefficient if negative else coefficient
            parts.append(Phrase(sign + "{c:factor}{symbol}", c=size, symbol=symbol))
    return Phrase.join(parts, "") if parts else Phrase("0")


def series(items: Iterable[object]) -> Phrase:
    """Say "a, b and c" of phrases, or of values that are still to be rounded."""
    values = {f"x{i}": item for i, item in enumerate(items)}
    return Phrase(in_words(f"{{{name}}}" for name in values), **values)


def listed(items: Iterable[object]) -> str:
    """Say "(3, 2, 0)". A single item needs no brackets.

    >>> listed([3, 2, 0]), listed([2]), listed([])
    ('(3, 2, 0)', '2', 'none')
    """
    texts = [str(item) for item in items]
    return f"({', '.join(texts)})" if len(texts) > 1 else in_words(texts)
