"""One typed entry to a rational function, by recursive descent. No Python is evaluated.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed | power }     a bare power is an implied product
signed  = { "+" | "-" } power
power   = atom [ "^" { "+" | "-" } atom ]
atom    = number | letter | "(" sum ")"
"""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from .checkpoints import checkpoint
from .errors import InputError, quoted
from .limits import MAX_CHARACTERS, MAX_DEGREE, MAX_DIGITS, MAX_NESTING
from .polynomial import ONE, Poly, X, height, number
from .rational import RationalFunction
from .variables import LETTERS, SPELLINGS

BRACKETS = {"(": ")", "[": "]", "{": "}"}
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_MAX_BITS = MAX_DIGITS * 10 // 3

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b", "")
)
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<word>[^\W\d_]+)|(?P<sign>\*\*|\S)")


def normalise(text: str) -> str:
    """Replace typographic signs by the ones on a keyboard."""
    checkpoint()
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the text is longer than {MAX_CHARACTERS:,} characters")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda m: f"({m[0]})", text)
    if mixed := re.search(r"[0-9]\s?\(([¼-¾⅐-⅞])\)", text):
        raise InputError(f"write the mixed number with {mixed[1]} as a single fraction")
    return unicodedata.normalize("NFKC", text).translate(_SYMBOLS)


class _Token(NamedTuple):
    kind: str  # "number", "letter", "end", or the sign itself
    text: str
    start: int


def _unknown_word(word: str) -> str:
    if word.lower() in ("exp", "e"):
        return (
            "a delay such as exp(-3s) is not a rational function: no model with finitely many "
            "states has one. ml.read_plant(…, pade=2) puts a Padé approximation in its place"
        )
    if word in ("i", "j", "I"):
        return f"{quoted(word)} would make a complex coefficient, and coefficients must be real"
    if word.lower() in ("nan", "inf"):
        return f"{quoted(word)} is not a finite number"
    advice = f". To give it a value, use ml.read_plant(…, parameters={{'{word}': 1}})"
    known = f"{quoted(word)} is not known here; the variable is one of {', '.join(LETTERS)}"
    if re.search("[À-ÿ]", word):
        advice = ". If it comes from a file in another code page, give ml.load the encoding"
    return known + advice * (len(word) == 1)


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(text):
        word, start = match[0], match.start()
        if match.lastgroup == "word":
            letter = SPELLINGS.get(word, word)
            if letter not in LETTERS:
                raise InputError(_unknown_word(word))
            tokens.append(_Token("letter", letter, start))
        elif match.lastgroup == "number":
            tokens.append(_Token("number", word, start))
        elif word in ",;":
            raise InputError(
                f"{quoted(word)} separates entries and cannot stand inside one; "
                "decimals take a point, as in 0.5"
            )
        elif word in "+-**/^()[]{}":
            tokens.append(_Token("^" if word == "**" else word, word, start))
        else:
            raise InputError(f"{quoted(word)} has no meaning in an entry")
    return [*tokens, _Token("end", "", len(text))]


def _literal(text: str) -> RationalFunction:
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 8 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(f"{quoted(text, 20)} has more than {MAX_DIGITS} digits")
    return RationalFunction(Poly([number(Fraction(text))]))


def bounded(value: RationalFunction, power: int = 1) -> RationalFunction:
    """Pass a value on, unless it (raised to a power) would be too large to work with."""
    checkpoint()
    if max(value.num.degree(), value.den.degree()) * power > MAX_DEGREE:
        raise InputError(f"the degree is above the limit of {MAX_DEGREE}")
    if (max(height(value.num), height(value.den)) - 2) * power > _MAX_BITS:
        raise InputError(f"a coefficient would have more than {MAX_DIGITS} digits")
    return value


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.position, self.depth = text, _tokens(text), 0, 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def since(self, start: int) -> str:
        return self.text[start : self.next.start].strip()

    def sum(self) -> RationalFunction:
        value = self.product()
        while self.next.kind in ("+", "-"):
            sign = self.take().kind
            value = bounded(value + self.product() if sign == "+" else value - self.product())
        return value

    def product(self) -> RationalFunction:
        start = self.next.start
        value = self.signed()
        while True:
            if self.next.kind == "/":
                value /= self.divisor(self.since(start))
            elif self.next.kind == "*":
                self.take()
                value *= self.signed()
            elif self.factor_follows():
                value *= self.power()
            else:
                return value
            bounded(value)

    def factor_follows(self) -> bool:
        if self.next.kind == "number":
            raise InputError(
                f"an operator or a comma is missing between {quoted(self.since(0), 30)} "
                f"and {quoted(self.next.text, 30)}"
            )
        return self.next.kind == "letter" or self.next.kind in BRACKETS

    def divisor(self, dividend: str) -> RationalFunction:
        self.take()
        start = self.next.start
        value = self.signed()
        written, rest_start = self.since(start), self.next.start
        if self.factor_follows():
            while self.factor_follows():
                self.power()
            rest = self.since(rest_start)
            raise InputError(
                f"{quoted(f'{dividend}/{self.since(start)}')} can be read in two ways. Add "
                f"brackets: {quoted(f'{dividend}/({written}{rest})')} or "
                f"{quoted(f'({dividend}/{written}){rest}')}"
            )
        if not value:
            raise InputError(f"division by zero: the denominator {quoted(written)} is zero")
        return value

    def is_negated(self) -> bool:
        negated = False
        while self.next.kind in ("+", "-"):
            negated ^= self.take().kind == "-"
        return negated

    def signed(self) -> RationalFunction:
        return -self.power() if self.is_negated() else self.power()

    def power(self) -> RationalFunction:
        base = self.atom()
        if self.next.kind != "^":
            return base
        self.take()
        start = self.next.start
        exponent = -self.atom() if self.is_negated() else self.atom()
        if not exponent.is_constant or exponent.num[0].q != 1:
            raise InputError(f"the exponent {quoted(self.since(start))} is not a whole number")
        if self.next.kind == "^":
            raise InputError("a^b^c can be read in two ways. Add brackets: (a^b)^c or a^(b^c)")
        size = int(exponent.num[0].p)
        bounded(base, abs(size))
        if abs(size) > _MAX_BITS:
            raise InputError(f"the exponent {quoted(self.since(start), 20)} is too large")
        return bounded(base**size)

    def atom(self) -> RationalFunction:
        before, token = self.tokens[self.position - 1], self.take()
        if token.kind == "number":
            return _literal(token.text)
        if token.kind == "letter":
            return RationalFunction(X, ONE, token.text)
        if token.kind not in BRACKETS:
            side, sign = ("before", token) if before.kind == "end" else ("after", before)
            raise InputError(f"something is missing {side} {quoted(sign.text)}")
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"brackets are nested more than {MAX_NESTING} deep")
        value = self.sum()
        self.depth -= 1
        if self.take().kind != BRACKETS[token.kind]:
            raise InputError(f"a {quoted(token.text)} has no {quoted(BRACKETS[token.kind])}")
        return value


def parse_entry(text: str) -> RationalFunction:
    """Read one entry.

    >>> parse_entry("(2s² + 2s)/(s + 1)^2")
    2s/(s + 1)
    """
    parser = _Parser(normalise(text))
    if parser.next.kind == "end":
        raise InputError("the entry is empty; type 0 for zero")
    letters = sorted({token.text for token in parser.tokens if token.kind == "letter"})
    if len(letters) > 1:
        raise InputError(f"the entry mixes {' and '.join(letters)}; use one variable")
    value = parser.sum()
    if parser.next.kind != "end":
        raise InputError(f"a {quoted(parser.next.text)} closes a bracket that was never opened")
    return RationalFunction(value.num, value.den, letters[0] if letters else None)
