"""What a lab leaves in a notebook, for a reader who has no kernel.

The `summary` is the same on every machine, so nbval can check it. As an IPython extension, this
module also puts every figure and step in an output's metadata, for `tools/store_outputs.py`.
"""

from __future__ import annotations

import base64
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.algebra.errors import InputError
from ...interchange.decimals import showing
from ...views import markup
from ...views.latex import tex
from ...views.steps import step_html
from ...worked.caution import HANGS, caution_for
from ...worked.derivation import Derivation
from ...worked.polynomial_system import PolynomialSystem
from .boxes import visible_parts
from .editor import Editor
from .grid import Grid, subscripted
from .plot import Plot

if TYPE_CHECKING:
    from .page import Page

_MOST_STEPS = 60
_MOST_BYTES = 250_000  # Figures that would take more, over all the steps, stand still.


def _picture(plot: Plot[Any]) -> str:
    return base64.b64encode(plot.value).decode()


def _inputs(page: Page[Any]) -> dict[str, object]:
    """The plant, and every other matrix that has cells on show."""
    given, on_page = getattr(page, "given", None), [*visible_parts(page)]
    found: dict[str, object] = {} if given is None else {getattr(page, "symbol", ""): given}
    if isinstance(given, PolynomialSystem):
        found = {**given.matrices}
    for name, part in page.controls.items():
        if name != "source" and isinstance(part, Editor | Grid) and part in on_page:
            with suppress(InputError):
                found[part.name] = part.read()
    return {subscripted(name): x for name, x in found.items()}


def summary(page: Page[Any]) -> dict[str, str]:
    """The question and the plant, with the answer folded away unless `show_answer` is set."""
    asked = bool(page.settings.get("show_answer"))
    result, caution = page.result, caution_for(getattr(page, "given", None))
    with showing(page.numbers.value):
        paragraphs = [
            f"**Lab: {markup.text(page.title)}.** {markup.text(page.question)} "
            "*This is a stored copy. Run the lesson to use the lab.*",
            " &emsp; ".join(markup.named_formulas(_inputs(page))),
            f"**{HANGS}** {markup.sentence(caution)}" if caution else "",
            f"<details{' open' * asked}><summary>What the lab finds</summary>",
            markup.sentence(result.verdict),
            " &emsp; ".join(markup.named_formulas(result.shown, page.stepper.factor)),
            "</details>",
        ]
        return {
            "text/plain": repr(page),
            "text/markdown": "\n\n".join(filter(None, paragraphs)),
            "text/latex": markup.formula(tex(result), display=True),
            **({"image/png": _picture(page.plots[0])} if page.plots else {}),
        }


def _frames(steps: Derivation, position: int = 0, factor: bool = True) -> dict[str, Any]:
    kept = min(len(steps), _MOST_STEPS)
    frames = [step_html(steps, i, factor) for i in range(kept + 1)]
    return {"steps": frames, "count": len(steps), "position": min(position, kept)} if kept else {}


def figure_of(plot: Plot[Any]) -> dict[str, Any]:
    """A picture, with its width and its text equivalent."""
    return {"png": _picture(plot), "width": plot.scene["size"][0], "alt": plot.tooltip}


def _is_blank(plot: Plot[Any]) -> bool:
    """Whether a figure is all labels so far, as a Young diagram is before its first box."""
    marks = (
        mark
        for axes in plot.drawing.figure.axes
        for mark in (*axes.lines, *axes.patches, *axes.collections, *axes.images)
    )
    return not any(mark.get_visible() for mark in marks)


def on_show(page: Page[Any]) -> dict[str, Any]:
    """The `figures` as they stand, and the `steps` if the lab is showing them.

    `changes` has, for each step, the figures that differ from those of the step before, by number.
    If a figure is blank at the start and fills at the first step, the lab is shown at that step.
    """
    plots, stepper = page.plots, page.stepper
    if stepper not in visible_parts(page) or not stepper.view.value or not stepper.steps:
        return {"figures": [*map(figure_of, plots)]}
    position, film, blanks = stepper.position, [], []
    with showing(page.numbers.value):
        shown = _frames(stepper.steps, position, stepper.factor)
        for i in range(len(shown["steps"])):
            page.guard.run(partial(stepper.go_to, i))
            film.append([*map(figure_of, plots)])
            blanks.append(sum(map(_is_blank, plots)))
        page.guard.run(partial(stepper.go_to, position))
    if position == 0 and blanks[1] < blanks[0]:
        shown["position"] = 1
    moving = [j for j in range(len(plots)) if any(now[j] != film[0][j] for now in film)]
    changes = [
        {str(j): now[j] for j in moving if i == 0 or now[j] != film[i - 1][j]}
        for i, now in enumerate(film)
    ]
    if len(str(changes)) > _MOST_BYTES:
        changes = []
    return {**shown, "figures": [dict(f) for f in film[shown["position"]]], "changes": changes}


def load_ipython_extension(shell: Any) -> None:
    """Have labs and derivations add what they show to the metadata "mimolab"."""

    def bundle(value: Any, **_: object) -> object:
        is_steps = isinstance(value, Derivation)
        shown = _frames(value) if is_steps else on_show(getattr(value, "lab", value))
        return value._repr_mimebundle_(), {"mimolab": shown}

    formatter = shell.display_formatter.mimebundle_formatter
    formatter.for_type(Derivation, bundle)
    formatter.for_type_by_name("mimolab.labs.parts.page", "Page", bundle)
    formatter.for_type_by_name("mimolab.labs.gallery", "Gallery", bundle)
