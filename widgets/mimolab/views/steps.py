"""One step of a derivation as HTML: the move, the reason, and the state before and after."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..core.algebra.matrix import Matrix
from ..worked.derivation import Cell, Derivation, Step
from ..worked.forms.moves import Move
from . import latex, markup
from .mathml import CAUSE, EFFECT

_NESTED_STEPS = 24


def _changed(before: Matrix, after: Matrix) -> list[Cell]:
    old, new = before.tolist(), after.tolist()
    return [(i, j) for i, row in enumerate(new) for j, x in enumerate(row) if x != old[i][j]]


def _matrix(matrix: Matrix, cells: Iterable[Cell], mark: str, factor: bool) -> str:
    tex = latex.tex(matrix, factor=factor, marks=dict.fromkeys(cells, mark))
    return markup.formula(tex, display=True)


def is_reduction(step: Step) -> bool:
    """Whether the step's state is that of a matrix under reduction, with its transforms."""
    return set(step.state) == {"matrix", "left", "right"}


def _before_and_after(previous: Step | None, step: Step, factor: bool) -> str:
    after = step.state["matrix"]
    if markup.is_huge(after):
        return markup.values({"": after})
    if previous is None or not is_reduction(previous):
        return markup.side_by_side([_matrix(after, step.highlight, CAUSE, factor)])
    before = previous.state["matrix"]
    changed = _changed(before, after) if isinstance(step.move, Move) else []
    old = _matrix(before, step.highlight, CAUSE, factor)
    new = markup.formula(r"\longrightarrow\quad") + _matrix(after, changed, EFFECT, factor)
    return markup.side_by_side([old, new])


def named_state(step: Step) -> Mapping[str, object]:
    """The values to list for a step. Of a reduction, that is just the matrix."""
    return {"": step.state["matrix"]} if is_reduction(step) else step.state


def details_html(details: Derivation, factor: bool = True) -> str:
    """The smaller derivation within a step, as a list."""
    every = (
        f"<li><b>{markup.sentence(step.move, factor)}</b>&ensp;{markup.sentence(step.why, factor)}"
        f"{markup.values(named_state(step), factor)}</li>"
        for step in details.steps[:_NESTED_STEPS]
    )
    items = [*markup.fitting(every)]
    if rest := len(details) - len(items):
        items.append(f"<li>… and {rest} more, which are in this step’s <code>details</code>.</li>")
    return f"<ol>{''.join(items)}</ol>"


def step_html(steps: Derivation, position: int, factor: bool = True) -> str:
    """The step that leads to a position; position 0 is the start."""
    step = steps.at(position)
    if is_reduction(step):
        state = _before_and_after(steps.at(position - 1) if position else None, step, factor)
    else:
        state = markup.values(step.state, factor, dict.fromkeys(step.highlight, CAUSE))
    return (
        f'<div class="ml-move">{markup.sentence(step.move, factor)}</div>'
        f'<p class="ml-why">{markup.sentence(step.why, factor)}</p>{state}'
    )
