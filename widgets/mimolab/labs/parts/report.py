"""The foot of a lab: the verdict, the checks, and the Python that repeats the result."""

from __future__ import annotations

import json

import ipywidgets as w

from ...core.algebra.matrix import Matrix
from ...views import markup
from ...worked.derivation import Checks, Result
from .boxes import card, looks, maths, prose, set_class, styled


def literal(value: object) -> str:
    """An argument as Python, on one line.

    >>> print(literal([["-1 ± j", 0.5], None]))
    [["-1 ± j", 0.5], None]
    """
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return f"ml.{value!r}" if isinstance(value, Matrix) else repr(value)


def arguments_of(*values: object, **named: object) -> list[str]:
    """The arguments of a call, as Python."""
    return [*map(literal, values), *(f"{name}={literal(x)}" for name, x in named.items())]


def script_of(value: object) -> str:
    """Python that makes a matrix or a model, with an argument a line when it is long."""
    text = f"ml.{value!r}".replace(" Matrix.", " ml.Matrix.").replace("(Matrix.", "(ml.Matrix.")
    if len(text) < 60 or '", "' not in text:
        return text
    return text.replace("(", "(\n    ", 1).replace('", ', '",\n    ')[:-1] + ",\n)"


class Report(w.Box):
    """The checks beside the script. A lab places the `verdict` where it likes."""

    def __init__(self) -> None:
        super().__init__(**looks(w.Box, "ml-columns"))
        self.verdict = styled(maths(), "ml-verdict")
        self.checks, self.script = maths(), prose()
        self.checks_card = card(self.checks, heading="Checks, recomputed from the result")
        self.children = [self.checks_card, card(self.script, heading="The same in Python")]

    def show(self, result: Result, python: str, factor: bool, checks: Checks | None = None) -> None:
        """Fill all three. `checks` stand in for the result's own."""
        self.verdict.value = (
            f'<p role="status">{markup.sentence(result.verdict)}</p>'
            + markup.values(result.shown, factor)
        )
        refused = any(
            getattr(result, name, True) is False for name in ("solvable", "internally_stable")
        )
        set_class(self.verdict, "ml-refused", refused)
        self.checks.value = markup.checks(result.checks if checks is None else checks)
        self.script.value = markup.script(python)
