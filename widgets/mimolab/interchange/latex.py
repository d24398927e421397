"""LaTeX, rewritten in the notation that is typed."""

from __future__ import annotations

import re

from ..core.algebra.errors import InputError, quoted
from .formulas import atom, factor
from .limits import require_shallow
from .parameters import GREEK

LOOKS_LIKE_LATEX = re.compile(r"\\[a-zA-Z]{2}|\\\\|\A\s*(\$|\\[\[(])")

_MATRIX = r"(?:[bpB]?(?:small)?matrix\*?|array)"
_REWRITES = [
    (r"(?<=[0-9])\\,(?=[0-9]{3}(?![0-9]))", ""),
    (r"(?<!\\)\\[,;:! \[\]()]|[$~]", " "),
    (r"\\\\(\s*\[[^\]]*\])?|\\cr\b", ";"),
    (r"\\(?:begin|end)\{(?:equation|align|aligned|gather|gathered|displaymath)\*?\}", ";"),
    (r"\\(?:label|tag)\{[^{}]*\}|\\(?:displaystyle|textstyle|nonumber|hline)(?![a-z])", " "),
    (r"\\(?:left|right|[bB]igg?[lr]?)(?![a-z])\.?", ""),
    (r"\\(?:math(?:rm|bf|it|sf)|boldsymbol|bm|operatorname)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\q?quad(?![a-z])", ";"),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\(exp|sin|cos|tan|ln)(?![a-z])|\\(sqrt)(?= ?\{)", r" \1\2"),
    (r"\\pi(?![a-z])", " π "),
    (r"\\([{}])", r"\1"),
    (r"\{,\}", "."),
    (r"&\s*=", "="),
    (r"(\\begin\{array\})\s*\{[^{}]*\}|(\\begin\{[a-zB]+\*\})\s*\[[lcr]\]", r"\1\2"),
    (rf"[\[(]\s*(\\begin\{{{_MATRIX}\}})", r"\1"),
    (r"(\\end\{(?:matrix|smallmatrix|array)\})\s*[\])]", r"\1"),
    (rf"\\begin\{{{_MATRIX}\}}", "⟦"),
    (rf"\\end\{{{_MATRIX}\}}", "⟧"),
    (r"\s+", " "),
    (r"; ?⟧", "⟧"),
    (r"⟧ ?\^ ?(?:\{ ?(?:T|\\top) ?\}|T|\\top)", "⟧'"),
    (r"(?<=[\w)}⟧]) ?⟦", "*⟦"),
    (r"⟧ ?(?=[\w(\\])(?!\w+ ?(?:\(\w\))? ?=)", "⟧*"),
    (r"⟧ ?(?=\w)", "⟧;"),
    (r"(?<=[⟧'])[ .,;]+$", ""),
]
_FRACTION = re.compile(r"\\[dtc]?frac ?")
_PLAIN = str.maketrans({"⟦": "[", "⟧": "]", "&": ",", "{": "(", "}": ")"})


def _argument(text: str) -> tuple[str, str]:
    """The first argument of a command, and what follows it."""
    text, depth = text.lstrip(), 0
    for i, char in enumerate(text):
        depth += (char == "{") - (char == "}")
        if depth <= 0:
            return text[1:i].strip() if i else char, text[i + 1 :]
    raise InputError("a \\frac needs two arguments in braces")


def _without_fractions(text: str, depth: int = 0) -> str:
    require_shallow(depth, "fractions")
    done = ""
    while found := _FRACTION.search(text):
        done += text[: found.start()]
        top, text = _argument(text[found.end() :])
        bottom, text = _argument(text)
        if re.search(r"(?<![\^_])[0-9] ?$", done[-3:]) and top.isdigit() and bottom.isdigit():
            raise InputError(f"write the mixed number with {top}/{bottom} as a single fraction")
        top, bottom = (_without_fractions(x, depth + 1).translate(_PLAIN) for x in (top, bottom))
        fraction = f"{factor(top)}/{atom(bottom)}"
        alone = done.rstrip()[-1:] in "⟦&;=" and text.lstrip()[:1] in "⟧&;"
        done += fraction if alone else f"({fraction})"
    return done + text


def from_latex(text: str) -> str:
    r"""Matrices, fractions and Greek letters as they would be typed.

    >>> from_latex(r"\begin{bmatrix} \frac{1}{s+1} & 2 s^{2} \\ 0 & 1 \end{bmatrix}")
    '[1/(s+1),2s^(2);0,1]'
    """
    if found := re.search(r"(?<![0-9.])[1-9][0-9]{0,2}\{,\}[0-9]{3}(?![0-9])", text):
        raise InputError(f"the comma in {quoted(found[0])} may mark thousands or decimals")
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    text = re.sub(
        r"\\(?:var)?([a-z]+)", lambda m: f" {GREEK[m[1]]} " if m[1] in GREEK else m[0], text
    )
    text = _without_fractions(text.replace(" _", "_"))
    if unknown := re.search(r"\\(?:begin\{\w*\}|[a-zA-Z]+|.?)", text):
        raise InputError(f"the LaTeX command {quoted(unknown[0])} is not understood here")
    # A space means nothing in LaTeX, but between two names or two numbers it keeps them apart.
    text = re.sub(r"(?<=[^\W\d]) +(?=[^\W\d])", "*", text.translate(_PLAIN))
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", text).strip(";")
