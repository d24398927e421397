"""The plain-text notation of phrases and names, spelled in LaTeX or in Unicode."""

from __future__ import annotations

import re
import unicodedata

_SIGNS = {
    "−": "-", "·": r"\,", "×": r"\times", "←": r"\leftarrow", "→": r"\to", "↔": r"\leftrightarrow",
    "↦": r"\mapsto", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "…": r"\ldots", "⋯": r"\cdots",
    "≈": r"\approx", "≠": r"\ne", "≤": r"\le", "≥": r"\ge", "≡": r"\equiv", "≅": r"\cong",
    "±": r"\pm", "∞": r"\infty", "∈": r"\in", "∉": r"\notin", "⊂": r"\subset", "⊃": r"\supset",
    "⊆": r"\subseteq", "⊇": r"\supseteq", "∩": r"\cap", "∪": r"\cup", "⊕": r"\oplus",
    "⊗": r"\otimes", "⊥": r"\perp", "⟨": r"\langle", "⟩": r"\rangle", "‖": r"\|", "∑": r"\sum",
    "∏": r"\prod", "∂": r"\partial", "∅": r"\emptyset", "ℓ": r"\ell", "ℝ": r"\mathbb{R}",
    "ℂ": r"\mathbb{C}", "ℚ": r"\mathbb{Q}", "°": r"^{\circ}", "′": "'", "″": "''",
    "ᵀ": r"^{\mathsf{T}}", "½": r"\tfrac12", "√": r"\surd", "✓": r"\checkmark",
    "<": r"\lt", ">": r"\gt",
    "{": r"\{", "}": r"\}", "&": r"\&", "%": r"\%", "#": r"\#", "~": r"\sim", "\\": r"\backslash",
}  # fmt: skip
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot", "\u0308": "ddot"}
_OPERATORS = "det rank ker im dim deg diag sign gcd lcm Re Im max min mod span tr adj lim exp"
_TOKEN = re.compile(
    r"(?P<script>[_^])(?:\((?P<group>[^()]*)\)|(?P<run>[-−+]?[^\W_]+|[*+−⊥∞-]))"
    rf"|(?<![A-Za-z])(?P<operator>{_OPERATORS.replace(' ', '|')})(?![A-Za-z])"
    rf"|(?P<letter>\w)(?P<accent>[{''.join(_ACCENTS)}])|."
)
_TEXT = {char: "\\" + char for char in "{}&%#$_"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
}
_RARE = "ĦħĸĿŀŉŦŧ"  # Latin letters that the T1 fonts do not have.
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def _character(char: str) -> str:
    name = unicodedata.name(char, "").replace("LAMDA", "LAMBDA").split()
    if char in _GREEK:
        word = "varphi" if char == "φ" else name[3].lower()
        return "\\" + (word.title() if name[1] == "CAPITAL" else word) + " "
    if name[:1] in (["SUBSCRIPT"], ["SUPERSCRIPT"]):
        mark = "_" if name[0] == "SUBSCRIPT" else "^"
        return f"{mark}{{{_character(unicodedata.normalize('NFKC', char))}}}"
    if name[-3:-1] == ["SCRIPT", "CAPITAL"] and len(name[-1]) == 1:
        return rf"\mathcal{{{name[-1]}}}"
    sign = _SIGNS.get(char, char)
    return sign + " " if sign[0] == "\\" and sign[-1].isalpha() else sign


def _token(match: re.Match[str]) -> str:
    if match["script"]:
        inner = match["group"] if match["run"] is None else match["run"]
        upright = inner.isascii() and inner.isalpha() and inner.islower() and len(inner) > 2
        body = rf"\mathrm{{{inner}}}" if upright else formula(inner)
        return f"{match['script']}{{{body}}}"
    if match["operator"]:
        return rf"\operatorname{{{match['operator']}}}"
    if match["accent"]:
        return rf"\{_ACCENTS[match['accent']]}{{{_character(match['letter'])}}}"
    return "\\" + match[0] if match[0] in "$_" else _character(match[0])


def formula(notation: str) -> str:
    r"""LaTeX for a formula. No command in the text survives.

    >>> print(formula("det(B^*_1)^-1 < λ_12"))
    \operatorname{det}(B^{*}_{1})^{-1} \lt  \lambda _{12}
    """
    text = "".join(
        unicodedata.normalize("NFD", char) if char not in _SIGNS else char for char in notation
    )
    return _TOKEN.sub(_token, text)


def is_words(name: str) -> bool:
    """Whether a name is prose, such as "kept before", rather than a symbol such as "det V"."""
    words = re.findall(r"(?<![\w^])[A-Za-z][a-z]{2,}", name)
    return any(word not in _OPERATORS.split() for word in words)


def _in_prose(char: str) -> str:
    if char in _TEXT or char.isspace():
        return _TEXT.get(char, " ")
    if (
        " " <= char <= "~"
        or char in "‘’“”–—…·"
        or (char.isalpha() and "À" <= char <= "ž" and char not in _RARE)
    ):
        return char
    sign = _character(char)
    return f"${{}}{sign}$" if sign != char and sign.isascii() else f"[U+{ord(char):04X}]"


def prose(text: str) -> str:
    r"""Text that pdflatex sets as it stands. A character that it lacks is shown by its code.

    >>> print(prose(r"\input{x} ≈ 5%"))
    \textbackslash{}input\{x\} ${}\approx $ 5\%
    """
    return "".join(map(_in_prose, unicodedata.normalize("NFC", text)))


def words(text: str) -> str:
    """Text inside a formula. What MathJax and LaTeX would treat differently is set as a sign."""
    runs = re.split(r"([^A-Za-z0-9 .,:;!?'()/+=-])", text)
    return "".join(
        (r"\hat{}" if run == "^" else formula(run)) if i % 2 else rf"\text{{{run}}}"
        for i, run in enumerate(runs)
        if run
    )


def unicode(notation: str) -> str:
    """A short label with real subscripts and superscripts, for figures.

    >>> unicode("A^2 b_1")
    'A²b₁'
    """
    raised = re.sub(r"\^(-?\d+) ?", lambda m: m[1].translate(_RAISED), notation)
    return re.sub(r"_(\d+)", lambda m: m[1].translate(_LOWERED), raised).replace("^*", "*")
