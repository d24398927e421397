"""Typed differential and difference equations to polynomial matrices. No Python is evaluated.

A signal is a letter with an optional number: u for inputs, y for outputs, and any other for an
inner variable. It is followed by primes, or by a time such as [k+1]. D and s differentiate.
Each side of an equation follows the grammar of entries, with signals among its symbols.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from ..core.algebra.errors import InputError, counted, in_words, located, quoted
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import ZERO, X
from ..core.algebra.rational import RationalFunction
from .elementary import announced
from .grammar import NUMBER, Grammar, Token, bounded, normalise, token_pattern
from .limits import MAX_SIDE
from .scripts.languages import defines_matrices

_SYMBOL = re.compile(
    r"(?P<operator>[Ds])(?![^\W\d_uyxz])"
    r"|(?P<letter>[^\W\d_])(?![^\W\d_])(?P<dots>[\u0307\u0308]?)_?(?P<index>[0-9]{0,3})"
    r"(?P<primes>'*)(?:\([ts]\)|(?P<time>[(\[]\s*[knt]\s*(?P<shift>[+-]\s*[0-9]{1,3})?\s*[)\]]))?"
)
_ARGUMENT = re.compile(rf"[(\[]\s*[+-]?{NUMBER}\s*[)\]]")
_PRIMES = str.maketrans({"′": "'", "’": "'", "‘": "'", '"': "''", "”": "''"})
_GIVEAWAY = re.compile(
    r"(?<![^\W\dDs])(u(?![^\W\d_])|[xyz]_?[0-9]*['\u0307\u0308\[]|y_?[0-9]*\s*[-+(])"
)
_SCRIPT = re.compile(r"=\s*[\[{]|\b(tf|ss|zpk|array|Matrix|TransferFunction|StateSpace)\b")
_BARE_PI = re.compile(r"π(?![0-9_'\u0307\u0308])")
_COMMENT = re.compile("[%#].*")
_ZERO, _OPERATOR = RationalFunction(ZERO), RationalFunction(X)


class Signal(NamedTuple):
    """A letter and its number, which is 0 when none is written."""

    letter: str
    number: int

    def __str__(self) -> str:
        return f"{self.letter}{self.number or ''}"


@dataclass(frozen=True)
class _Form:
    """A linear expression: the operator on each signal, and under None the part without one."""

    terms: dict[Signal | None, RationalFunction]

    @property
    def scalar(self) -> RationalFunction | None:
        return self.terms[None] if self.terms.keys() == {None} else None

    def scaled(self, factor: RationalFunction) -> _Form:
        return _Form({key: bounded(value * factor) for key, value in self.terms.items()})

    def __neg__(self) -> _Form:
        return _Form({key: -value for key, value in self.terms.items()})

    def __add__(self, other: _Form) -> _Form:
        sums = {key: bounded(self.terms.get(key, _ZERO) + x) for key, x in other.terms.items()}
        if len(terms := self.terms | sums) > 2 * MAX_SIDE + 1:
            raise InputError(f"an equation may have at most {2 * MAX_SIDE} signals")
        return _Form(terms)

    def __mul__(self, other: _Form) -> _Form:
        if other.scalar is not None:
            return self.scaled(other.scalar)
        if self.scalar is not None:
            return other.scaled(self.scalar)
        names = (next(str(key) for key in form.terms if key) for form in (self, other))
        raise InputError(f"{' times '.join(names)} is not linear; coefficients must be numbers")

    def __truediv__(self, other: _Form) -> _Form:
        if other.scalar is None or not other.scalar.is_constant:
            raise InputError("only a number can stand below the line; write y' for dy/dt")
        return self.scaled(1 / other.scalar)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFD", normalise(_COMMENT.sub("", text)))
    return text.translate(_PRIMES)


def looks_like_equations(text: str) -> bool:
    """Whether text is meant as equations in signals, as against a named matrix or a script."""
    if "=" not in text or defines_matrices(text) or _SCRIPT.search(plain := _plain(text)):
        return False
    return bool(_GIVEAWAY.search(plain))


class _SideGrammar(Grammar[_Form]):
    """One side of an equation. It adds s or z to `notations` when it meets their signs."""

    pattern = token_pattern(_SYMBOL.pattern)
    between = "an operator"

    def __init__(self, text: str, notations: set[str]) -> None:
        super().__init__(text)
        self.notations = notations

    def symbol(self, token: Token) -> _Form:
        found = _SYMBOL.match(self.text, token.start)
        assert found
        if found["operator"]:
            self.notations.add("s")
            is_applied = token.text == "D" and self.next.start == found.end()
            if is_applied and self.next.text[:1] in ("u", "x", "y", "z"):  # 1/2Dy is half of Dy.
                return self.symbol(self.take()).scaled(_OPERATOR)
            return self.lifted(_OPERATOR)
        if argument := _ARGUMENT.match(self.text, found.end()):
            raise InputError(
                f"{quoted(token.text + argument[0])} is not a signal; write y2 for the second "
                "output, y[k+2] for a later one, and 2y for a multiple"
            )
        order = len(found["primes"]) + {"": 0, "\u0307": 1, "\u0308": 2}[found["dots"]]
        self.notations.update("s" * bool(order) + "z" * bool(found["time"]))
        order += int("".join((found["shift"] or "0").split()))
        return _Form({Signal(found["letter"], int(found["index"] or 0)): bounded(_OPERATOR**order)})

    def lifted(self, scalar: RationalFunction) -> _Form:
        return _Form({None: scalar})

    def scalar(self, value: _Form) -> RationalFunction | None:
        return value.scalar

    def stray(self, token: Token) -> str:
        if token.kind == "sign":
            return f"{quoted(token.text)} is out of place"
        return (
            f"{quoted(token.text)} is not known here; signals are named like u, y2 or x1, "
            "and derivatives are written y' and y''"
        )


def _equation(line: str, notations: set[str]) -> dict[Signal | None, RationalFunction]:
    """The operator on each signal, with all of them brought to the left."""
    sides = line.split("=")
    if len(sides) > 2:
        raise InputError("a second “=” is out of place; put each equation on its own line")
    if len(sides) == 2 and not all(map(str.strip, sides)):
        raise InputError(f"something is missing {'after' if sides[0].strip() else 'before'} “=”")
    left, *right = [_SideGrammar(side, notations).read() for side in sides]
    if not right:
        raise InputError("“=” is missing")
    terms = (left + -right[0]).terms
    if terms.pop(None, None):
        raise InputError("a term has no signal in it; a constant force is an input, such as u")
    return terms


def _family(letter: str, signals: set[Signal]) -> list[Signal]:
    """The signals with one letter, in the order of their numbers."""
    family = sorted(signal for signal in signals if signal.letter == letter)
    if len(family) > 1 and not family[0].number:
        raise InputError(f"both {family[0]} and {family[1]} appear; number all or none")
    return family


def read_equations(text: str) -> tuple[Matrix, Matrix, Matrix, str]:
    """P, Q, R and the variable. The partial state is the outputs, then the inner variables.

    π is a signal like any other letter, unless the equations make sense only with the number.
    """
    text = _plain(text)
    try:
        return _system(text)
    except InputError:
        if not _BARE_PI.search(text):
            raise
    return _system(_BARE_PI.sub(" pi ", text))


@announced()
def _system(text: str) -> tuple[Matrix, Matrix, Matrix, str]:
    lines = [line for line in re.split(r"[;,\r\n]", text) if line.strip()]
    if not 0 < len(lines) <= MAX_SIDE:
        raise InputError(f"type from 1 to {MAX_SIDE} equations, such as “y'' + 2y' + y = u”")
    forms, notations = [], set[str]()
    for k, line in enumerate(lines, 1):
        with located(f"Equation {k}"):
            forms.append(_equation(line, notations))
    if len(notations) > 1:
        raise InputError("derivatives and time steps cannot be mixed")
    variable = notations.pop() if notations else "s"
    signals = {signal for form in forms for signal in form if signal}
    inputs, outputs = _family("u", signals), _family("y", signals)
    unknowns = outputs + sorted(signals - {*inputs, *outputs})
    if len(unknowns) != len(forms):
        raise InputError(
            f"{counted(len(forms), 'equation')} cannot determine "
            f"{counted(len(unknowns), 'unknown')} ({in_words(unknowns)}); there must be as many "
            "of each, and inputs are called u, or u1, u2 and so on"
        )
    # A row's denominator is a power of z. Clearing it moves the whole equation on in time.
    width, q = len(signals), len(unknowns)
    rows = (Matrix.of_entries([[f.get(v, _ZERO) for v in unknowns + inputs]], width) for f in forms)
    table = Matrix.of_polynomials([row.nums[0] for row in rows], width, variable)
    if not table[:, :q].det():
        raise InputError(f"the equations are dependent, and do not determine {in_words(unknowns)}")
    return table[:, :q], -table[:, q:], Matrix.identity(len(outputs) or q, q), variable
