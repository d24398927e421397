"""Phrases, values and checks as HTML with formulas in it. The same text is valid Markdown."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Mapping

from ..core.algebra.derivation import Cell, Check
from ..core.algebra.matrix import Matrix
from ..core.algebra.phrase import Phrase
from ..core.systems.state_space import StateSpace
from . import latex

# MathJax takes about a second over this much, and nobody reads such a formula.
_LONGEST_FORMULA = 6000
_MOST_ENTRIES = 400
_LONGEST_SCRIPT = 20_000


def text(words: object) -> str:
    """Text that stays text under HTML, Markdown and MathJax.

    MathJax does not match a delimiter across a tag, so each sign that could open a formula gets a
    span of its own.

    >>> text("<b>$x$")
    '&lt;b&gt;<span>&#36;</span>x<span>&#36;</span>'
    """
    safe = re.sub(r"[*_`\[\]]", lambda m: f"&#{ord(m[0])};", html.escape(str(words), quote=False))
    return re.sub(r"[$\\]", lambda m: f"<span>&#{ord(m[0])};</span>", safe)


def formula(tex: str, *, display: bool = False) -> str:
    """A formula, or a note in its place when it is too long to typeset."""
    if len(tex) > _LONGEST_FORMULA:
        return '<span class="ml-folded">(too long to typeset: it is in the result)</span>'
    return rf"$\displaystyle {tex}$" if display else f"${tex.strip()}$"


def sentence(phrase: object, factor: bool = True) -> str:
    """A phrase, or anything that has one, or plain text."""
    phrase = getattr(phrase, "phrase", phrase)
    if not isinstance(phrase, Phrase):
        return text(phrase)
    runs = latex.runs(phrase, factor)
    joined = "".join(formula(run) if is_formula else text(run) for is_formula, run in runs if run)
    return re.sub(r"(\(\d+,) ", "\\1\u00a0", joined.replace("$$", "$ $"))  # A place is never split.


def named_formulas(
    values: Mapping[str, object], factor: bool = True, marks: Mapping[Cell, str] | None = None
) -> list[str]:
    """An equation for each value, and four for a model. `marks` go on the first matrix."""
    found = []
    for label, value in values.items():
        if isinstance(value, StateSpace):
            found += named_formulas({key: getattr(value, key) for key in "ABCD"})
        elif isinstance(value, Matrix) and value.shape[0] * value.shape[1] > _MOST_ENTRIES:
            found.append(formula(latex.equation(label, f"a {value.size} matrix")))
        else:
            tex = latex.equation(label, value, factor=factor, marks=marks)
            name = f"{formula(latex.name(label))} " if len(tex) > _LONGEST_FORMULA else ""
            found.append(name + formula(tex, display=True))
        marks = None if isinstance(value, Matrix) else marks
    return found


def side_by_side(blocks: Iterable[str]) -> str:
    """Blocks in a line that wraps. One that is too wide scrolls."""
    return f'<div class="ml-values">{"".join(f"<div>{block}</div>" for block in blocks)}</div>'


def values(
    named: Mapping[str, object], factor: bool = True, marks: Mapping[Cell, str] | None = None
) -> str:
    """Named values side by side."""
    return side_by_side(named_formulas(named, factor, marks))


def script(python: str) -> str:
    """Python as preformatted text, or a note in its place when it is too long to read."""
    if len(python) > _LONGEST_SCRIPT:
        return '<span class="ml-folded">(too long to show: the Notebook button gives it)</span>'
    return f'<pre tabindex="0">{html.escape(python)}</pre>'


def checks(found: Iterable[Check]) -> str:
    """A list of claims, each with a tick or a cross."""
    items = "".join(
        f'<li class="{"ml-pass" if check else "ml-fail"}"><b>{"✓" if check else "✗ Failed:"}</b> '
        f"{sentence(check.claim)}</li>"
        for check in found
    )
    return f'<ul class="ml-checks">{items}</ul>'
