"""The one grammar for what people type, by recursive descent. No Python is evaluated.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed | power }     a bare power is an implied product
signed  = { "+" | "-" } power
power   = atom [ "^" { "+" | "-" } atom ]
atom    = number | symbol | "pi" | function "(" sum ")" | "√" atom | "(" sum ")"

Entries, complex numbers and equations differ only in what their symbols are.
"""

from __future__ import annotations

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import InputError, quoted
from ..core.algebra.polynomial import LETTERS, ONE, SPELLINGS, Number, Poly, X, height, number
from ..core.algebra.rational import RationalFunction
from .elementary import ARGUMENTS, announce, evaluate, roundings
from .limits import MAX_DEGREE, MAX_DIGITS, require_shallow, require_short

BRACKETS = {"(": ")", "[": "]", "{": "}"}
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_MAX_BITS = MAX_DIGITS * 10 // 3
_MAX_CALLS = 1000

_SUBSCRIPTED = re.compile(r"(?<![^\W\d])[^\W\d_]_(?:[0-9]+|[a-zA-Z])")
_DELAY = (
    "a delay such as exp(-3s) is not a rational function: no model with finitely many states has "
    "one. ml.read_plant(…, pade=2) puts a Padé approximation in its place"
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b", "")
)
_FUNCTIONS = "|".join(name for name, count in ARGUMENTS.items() if count == 1)
_LETTER = r"[^\W\d_π]"
_MANTISSA = r"(?<![\w.^])(?:[0-9]++\.[0-9]*+|\.[0-9]++)"
# No polynomial in D is written as 2.5D+01 or 2.5D3. But 2.5D+10 is one, unless it stands by those.
_FORTRAN = re.compile(
    rf"({_MANTISSA}|(?<![\w.^])[0-9]++)[Dd](?=[+-]0[0-9]{{1,2}}(?![0-9.]))"
    rf"|(?<![-+] )(?<![\w)][-+])({_MANTISSA})D(?=[0-9]{{1,3}}(?:\s*(?:[],;]|$)|\s+[-+]?[0-9.]))"
)
_FORTRAN_IN_COMPANY = re.compile(rf"({_MANTISSA})[Dd](?=[+-][0-9]{{2,3}}(?![\w.]))")
_FORTRAN_IN_DOUBT = re.compile(r"\s*([+-]?[0-9]*\.(?:[0-9]*0|[0-9]{5,}))D([+-][0-9]{2,3})\s*")


def token_pattern(symbol: str) -> re.Pattern[str]:
    """The tokens of a notation whose symbols match a pattern."""
    return re.compile(
        rf"(?P<number>{NUMBER})|(?P<symbol>{symbol})|(?P<pi>π|pi(?![\w']))"
        rf"|(?P<function>(?:{_FUNCTIONS})(?=\s*[(\[{{])|√)|(?P<word>{_LETTER}+)|(?P<sign>\*\*|\S)"
    )


def normalise(text: str) -> str:
    """Replace typographic signs by the ones on a keyboard, and Fortran's exponents by e."""
    checkpoint()
    require_short(text)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda m: f"({m[0]})", text)
    if mixed := re.search(r"[0-9]\s?\(([¼-¾⅐-⅞])\)", text):
        raise InputError(f"write the mixed number with {mixed[1]} as a single fraction")
    text = unicodedata.normalize("NFKC", text).translate(_SYMBOLS)
    if "D" not in text.upper():
        return text
    text, certain = _FORTRAN.subn(r"\1\2e", text)
    return _FORTRAN_IN_COMPANY.sub(r"\1e", text) if certain else text


def _unknown_word(word: str) -> str:
    if word.lower() in ("exp", "e"):
        return _DELAY
    if word in ("i", "j", "I"):
        return f"{quoted(word)} would make a complex coefficient, and coefficients must be real"
    if word.lower() in ("nan", "inf"):
        return f"{quoted(word)} is not a finite number"
    advice = f". To give it a value, use ml.read_plant(…, parameters={{'{word}': 1}})"
    known = f"{quoted(word)} is not known here; the variable is one of {', '.join(LETTERS)}"
    if re.search("[À-ÿ]", word):
        advice = ". If it comes from a file in another code page, give ml.load the encoding"
    return known + advice * (len(word.partition("_")[0]) == 1)


def _constant(value: Number) -> RationalFunction:
    return RationalFunction(Poly([value]))


def _literal(text: str) -> RationalFunction:
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 8 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(f"{quoted(text, 20)} has more than {MAX_DIGITS} digits")
    return _constant(number(Fraction(text)))


def bounded(value: RationalFunction, power: int = 1) -> RationalFunction:
    """Pass a value on, unless it (raised to a power) would be too large to work with."""
    checkpoint()
    if max(value.num.degree(), value.den.degree()) * power > MAX_DEGREE:
        raise InputError(f"the degree is above the limit of {MAX_DEGREE}")
    if (max(height(value.num), height(value.den)) - 2) * power > _MAX_BITS:
        raise InputError(f"a coefficient would have more than {MAX_DIGITS} digits")
    return value


class Token(NamedTuple):
    """A piece of the text. A sign is its own `kind`; the others are named in `token_pattern`."""

    kind: str
    text: str
    start: int


class _Value(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


V = TypeVar("V", bound=_Value)


class Grammar(ABC, Generic[V]):
    """The reader of one formula. A notation says what its symbols and its values are."""

    pattern: ClassVar[re.Pattern[str]]
    between: ClassVar[str] = "an operator or a comma"  # What may stand before a number.

    def __init__(self, text: str) -> None:
        self.text, self.position, self.depth, self.calls = text, 0, 0, 0
        self.tokens = [*self._tokens(), Token("end", "", len(text))]

    @abstractmethod
    def symbol(self, token: Token) -> V:
        """The value of a symbol."""

    @abstractmethod
    def lifted(self, scalar: RationalFunction) -> V:
        """A scalar as a value."""

    @abstractmethod
    def scalar(self, value: V) -> RationalFunction | None:
        """The value as a scalar, if it is one."""

    @abstractmethod
    def stray(self, token: Token) -> str:
        """What is wrong with a word or a sign that is not part of the notation."""

    def _tokens(self) -> Iterator[Token]:
        for match in self.pattern.finditer(self.text):
            kind, text = str(match.lastgroup), match[0]
            if kind == "sign" and text in "+-**/^()[]{}":
                kind = "^" if text == "**" else text
            token = Token(kind, text, match.start())
            if kind == "word" and ARGUMENTS.get(text) == 1 and text != "exp":
                raise InputError(f"{quoted(text)} needs a number in brackets, as in {text}(2)")
            if kind in ("word", "sign"):
                raise InputError(self.stray(token))
            yield token

    def read(self) -> V:
        """The value of the whole text."""
        value = self._sum()
        if self.next.kind != "end":
            raise InputError(f"a {quoted(self.next.text)} closes a bracket that was never opened")
        return value

    @property
    def next(self) -> Token:
        """The token that is to be read next."""
        return self.tokens[self.position]

    def take(self) -> Token:
        """Move past the next token, and give it."""
        self.position += 1
        return self.tokens[self.position - 1]

    def _since(self, start: int) -> str:
        return self.text[start : self.next.start].strip()

    def _bounded(self, value: V) -> V:
        if (scalar := self.scalar(value)) is not None:
            bounded(scalar)
        return value

    def _number(self, value: V) -> Number | None:
        scalar = self.scalar(value)
        return scalar.num[0] if scalar is not None and scalar.is_constant else None

    def _sum(self) -> V:
        value = self._product()
        while self.next.kind in ("+", "-"):
            sign, term = self.take().kind, self._product()
            value = self._bounded(value + (term if sign == "+" else -term))
        return value

    def _product(self) -> V:
        start = self.next.start
        value = self._signed()
        while True:
            if self.next.kind == "/":
                value = self._quotient(value, start)
            elif self.next.kind == "*":
                self.take()
                value *= self._signed()
            elif self._factor_follows():
                value *= self._power()
            else:
                return value
            self._bounded(value)

    def _factor_follows(self) -> bool:
        if self.next.kind == "number":
            raise InputError(
                f"{self.between} is missing between {quoted(self._since(0), 30)} "
                f"and {quoted(self.next.text, 30)}"
            )
        return self.next.kind in ("symbol", "pi", "function", *BRACKETS)

    def _quotient(self, dividend: V, start: int) -> V:
        """An implied product after the line is refused, unless it could not stand below it."""
        line = self.take().start
        divisor = self._signed()
        written, end = self._since(line + 1), self.next.start
        rest = ""
        while self._factor_follows():
            if self.scalar(factor := self._power()) is not None:
                rest = self._since(end)
            elif not rest:
                dividend *= factor
                break
        if rest:
            above = self.text[start:line].strip()
            raise InputError(
                f"{quoted(f'{above}/{self._since(line + 1)}')} can be read in two ways. Add "
                f"brackets: {quoted(f'{above}/({written}{rest})')} or "
                f"{quoted(f'({above}/{written}){rest}')}"
            )
        if self._number(divisor) == 0:
            raise InputError(f"division by zero: the denominator {quoted(written)} is zero")
        return dividend / divisor

    def _is_negated(self) -> bool:
        negated = False
        while self.next.kind in ("+", "-"):
            negated ^= self.take().kind == "-"
        return negated

    def _signed(self) -> V:
        return -self._power() if self._is_negated() else self._power()

    def _power(self) -> V:
        value = self._atom()
        if self.next.kind != "^":
            return value
        self.take()
        if (base := self.scalar(value)) is None:
            raise InputError("a power of a signal is not linear; write y'' or D^2 y")
        start = self.next.start
        exponent = self._number(-self._atom() if self._is_negated() else self._atom())
        if self.next.kind == "^":
            raise InputError("a^b^c can be read in two ways. Add brackets: (a^b)^c or a^(b^c)")
        if exponent is None or (exponent.q != 1 and not base.is_constant):
            raise InputError(f"the exponent {quoted(self._since(start))} is not a whole number")
        size = abs(int(exponent.floor()))
        bounded(base, size)
        if size > _MAX_BITS:
            raise InputError(f"the exponent {quoted(self._since(start), 20)} is too large")
        if exponent.q != 1:
            return self._evaluated("pow", base.num[0], exponent)
        power = self.lifted(bounded(base**size))
        return power if exponent >= 0 else self.lifted(RationalFunction(ONE)) / power

    def _atom(self) -> V:
        before, token = self.tokens[self.position - 1], self.take()
        if token.kind == "number":
            return self.lifted(_literal(token.text))
        if token.kind == "symbol":
            return self.symbol(token)
        if token.kind == "pi":
            return self._evaluated("pi")
        if token.kind != "function" and token.kind not in BRACKETS:
            side, sign = ("before", token) if before.kind == "end" else ("after", before)
            raise InputError(f"something is missing {side} {quoted(sign.text)}")
        self.depth += 1
        require_shallow(self.depth, "brackets")
        value = self._call(token) if token.kind == "function" else self._sum()
        self.depth -= 1
        if token.kind in BRACKETS and self.take().kind != BRACKETS[token.kind]:
            raise InputError(f"a {quoted(token.text)} has no {quoted(BRACKETS[token.kind])}")
        return value

    def _call(self, function: Token) -> V:
        name = "sqrt" if function.text == "√" else function.text
        with roundings() as inside:
            argument = self._number(self._atom())
        if argument is None:
            call = quoted(self._since(function.start))
            cause = f"{call} cannot be read: {quoted(name)} is not known for anything but numbers"
            raise InputError(_DELAY if name == "exp" else cause)
        with roundings() as own:
            value = self._evaluated(name, argument)
        if name in ("sin", "cos", "tan") and argument and not own:
            inside.pop("pi", None)  # The angle was known for a multiple of π.
        announce(inside | own)
        return value

    def _evaluated(self, name: str, *arguments: Number) -> V:
        self.calls += 1
        if self.calls > _MAX_CALLS:
            raise InputError(f"a formula may have at most {_MAX_CALLS} roots and functions")
        return self.lifted(_constant(evaluate(name, *arguments)))


class EntryGrammar(Grammar[RationalFunction]):
    """A rational function of one of the letters."""

    pattern = token_pattern(rf"(?:{'|'.join([*SPELLINGS, *LETTERS])})(?!{_LETTER})")

    def symbol(self, token: Token) -> RationalFunction:
        """The variable."""
        return RationalFunction(X)

    def lifted(self, scalar: RationalFunction) -> RationalFunction:
        """The values are scalars."""
        return scalar

    def scalar(self, value: RationalFunction) -> RationalFunction:
        """Every value is a scalar."""
        return value

    def stray(self, token: Token) -> str:
        """What is wrong with a word or a sign."""
        for found in _SUBSCRIPTED.finditer(self.text):
            if found.start() <= token.start < found.end():
                return _unknown_word(found[0])
        if token.text == "e" and not re.match(r"e *\^.*[^\W\d]", self.text[token.start :]):
            return "“e” is not known here; write exp(2) for a power of e, and 2e3 for 2000"
        if token.kind == "word":
            return _unknown_word(token.text)
        if token.text in ",;":
            return (
                f"{quoted(token.text)} separates entries and cannot stand inside one; "
                "decimals take a point, as in 0.5"
            )
        return f"{quoted(token.text)} has no meaning in an entry"


def parse_entry(text: str) -> RationalFunction:
    """Read one entry.

    >>> parse_entry("(2s² + 2s)/(s + 1)^2"), parse_entry("sqrt(9)s + cos(pi/3)")
    (2s/(s + 1), 3s + 1/2)
    """
    entry = EntryGrammar(normalise(text))
    if entry.next.kind == "end":
        raise InputError("the entry is empty; type 0 for zero")
    if found := _FORTRAN_IN_DOUBT.fullmatch(entry.text):
        mantissa, exponent = found.groups()
        raise InputError(
            f"{quoted(f'{mantissa}D{exponent}')} can be read in two ways. Write "
            f"{quoted(f'{mantissa}e{exponent}')} for a number, or "
            f"{quoted(f'{mantissa}*D{exponent}')} for a polynomial in D"
        )
    letters = sorted({SPELLINGS.get(t.text, t.text) for t in entry.tokens if t.kind == "symbol"})
    if len(letters) > 1:
        raise InputError(f"the entry mixes {' and '.join(letters)}; use one variable")
    value = entry.read()
    return RationalFunction(value.num, value.den, letters[0] if letters else None)
