"""Letters other than the variable, which stand for numbers that are given later."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import InputError, located, quoted
from .grammar import NUMBER, normalise
from .raw_plant import RawPlant
from .scalars import read_scalar

GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda lamda mu nu xi rho sigma tau "  # noqa: SIM905
        "phi psi omega".split(),
        "αβγδεζηθκλλμνξρστφψω",
        strict=True,
    )
)
_NOT_PARAMETERS = {"s", "z", "S", "Z", "e", "E", "i", "j", "I", "exp"}
_SPARE_VARIABLES = {"λ", "D", "x"}
_SUBSCRIPT = r"(?:_?[0-9]+|_\([a-zA-Z0-9]+\)|_\{[a-zA-Z0-9]+\}|_[a-zA-Z])"
_NAME = re.compile(rf"(exp|{'|'.join(GREEK)}|[a-zA-Zα-ορ-ωΑ-Ω])({_SUBSCRIPT}?)")
_WORD = re.compile(rf"{NUMBER}|(?P<word>(?:[^\W\d_π]{_SUBSCRIPT}?)+)")


def names_in(word: str) -> list[str]:
    """The names in a word such as `Ts`, `k_1` or `ζωs`. None are found in `sin` or `ab`."""
    checkpoint()
    found = list(_NAME.finditer(word))
    if sum(len(match[0]) for match in found) < len(word):
        return []
    if any(len(m[0]) == 1 and m[0].isascii() and m[0] not in "szSZe" for m in found[1:]):
        return []
    if sum(m[0] in ("s", "z", "S", "Z") for m in found) > 1 or re.fullmatch(
        "[a-zA-Z]e[szSZ]", word
    ):
        return []
    if any(m[2] and m[1] in "szSZ" for m in found):
        return []
    return [GREEK.get(m[1], m[1]) + re.sub(r"^_?[({]?(\w+)[)}]?$", r"_\1", m[2]) for m in found]


def is_formula_word(word: str) -> bool:
    """Whether a word can be read as variables, parameters and π."""
    return word == "pi" or not (rest := word.replace("π", "")) or bool(names_in(rest))


def find_parameters(raw: RawPlant) -> list[str]:
    """The parameters in order of appearance. Beside s or z, λ, D and x are parameters too.

    >>> find_parameters(RawPlant.of([["K/(tau s + 1)", "(s + a1)/(Ts + λ)"]]))
    ['K', 'τ', 'a_1', 'T', 'λ']
    """
    text = " ".join(normalise(entry) for entry in raw.entries() if isinstance(entry, str))
    names = dict.fromkeys(name for word in _WORD.findall(text) for name in names_in(word))
    spare = raw.is_state_space or names.keys() & {"s", "z", "S", "Z"}
    reserved = _NOT_PARAMETERS | (set() if spare else _SPARE_VARIABLES)
    return [name for name in names if name not in reserved]


def with_parameters(raw: RawPlant, values: Mapping[str, object]) -> RawPlant:
    """The raw plant with numbers in place of letters."""
    known, numbers = find_parameters(raw), {}
    for given, value in values.items():
        name = " ".join(names_in(normalise(str(given))))
        if name not in known:
            raise InputError(f"no entry has a parameter {quoted(given)}", name="parameters")
        with located(name):
            number = read_scalar(value)
            if not number.is_constant:
                raise InputError(f"{quoted(number)} is not a number")
        numbers[name] = f"({number.num[0]})"

    def replacement(match: re.Match[str]) -> str:
        names = names_in(match["word"] or "")
        if not numbers.keys() & names:
            return match[0]
        return " ".join(numbers.get(name, name) for name in names)

    return raw.mapped(lambda x: _WORD.sub(replacement, normalise(x)) if isinstance(x, str) else x)
