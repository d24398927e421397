"""What the Decoupling lab offers: blocks of outputs, four methods, and a table of which work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ..core.algebra.roots import Roots
from ..core.design.pole_choice import brisk_poles
from ..views import markup
from ..views.decoupled_responses import AnyDecoupling, StepSignals
from ..views.palette import BLUE, GREEN, ORANGE, PURPLE
from ..views.signal_labels import names
from ..worked.decoupling.by_compensator import CompensatorDecoupling
from ..worked.decoupling.by_feedback import FeedbackDecoupling
from ..worked.decoupling.problem import Problem
from ..worked.decoupling.static import decouple_statically
from ..worked.phrase import Phrase
from ..worked.systems.realization import controllable_part
from .parts.boxes import set_visible
from .parts.controls import Ticks
from .parts.guard import Guard


class Method(NamedTuple):
    """A method's name on screen and in Python, and the look of its curves."""

    label: str
    call: str
    colour: str
    dashes: str


METHODS = {
    "static": Method("Static", "decouple_statically", GREEN, "-."),
    "precompensator": Method("Precompensator", "decouple_by_precompensator", ORANGE, "--"),
    "combined": Method("Combined", "decouple_by_combined_compensator", PURPLE, ":"),
    "feedback": Method("Feedback", "decouple_by_feedback", BLUE, "-"),
}
_MARKS = {
    True: '<span class="ml-pass"><b>✓</b> Yes</span>',
    False: '<span class="ml-fail"><b>✗</b> No</span>',
    None: "<b>?</b> Open",
}


def static_poles(problem: Problem) -> Roots | None:
    """Poles for the static design, when its own default might not respect the region."""
    if problem.has_usual_region:
        return None
    modes = Roots(controllable_part(problem.system).system.A.charpoly(), problem.system.variable)
    poles = brisk_poles(problem.system, len(modes), modes, problem.region)
    return poles if problem.unstable(modes) and poles.is_stable else None


def design_all(problem: Problem) -> dict[str, AnyDecoupling]:
    """Each method's design, with its default poles."""
    return {
        "feedback": FeedbackDecoupling.of(problem),
        "precompensator": CompensatorDecoupling.of(problem, combined=False),
        "combined": CompensatorDecoupling.of(problem, combined=True),
        "static": decouple_statically(problem.system, static_poles(problem)),
    }


def _effort(design: AnyDecoupling, run: StepSignals | None) -> str:
    if run is None:
        return ""
    if getattr(design, "externally_stable", True) is False:
        return "unstable"
    sizes = abs(run.controls).max(axis=(1, 2), initial=0)
    half = sizes[len(sizes) // 2 :]
    growing = not design.internally_stable and half[-1] > 1.5 * half[0]
    return "grows" if growing else markup.sentence(Phrase("${peak}$", peak=float(sizes.max())))


def overview(designs: Mapping[str, Any], signals: Mapping[str, StepSignals], chosen: str) -> str:
    """An HTML table: whether each method works, why, and at what cost."""
    rows = []
    for name, (label, *_) in METHODS.items():
        design = designs[name]
        order = str(getattr(design, "order", 0)) if design.solvable else ""
        why = markup.sentence(design.in_brief())
        label = f"<b>{label}</b>" if name == chosen else label
        rows.append(
            (label, _MARKS[design.solvable], why, order, _effort(design, signals.get(name)))
        )
    design = designs["feedback"]
    costs = rows[-1][3:] if design.internally_stable else ("", "")
    why = markup.sentence(design.stability_in_brief())
    rows.append(("Feedback, internally stable", _MARKS[design.stably_solvable], why, *costs))
    tight = ' style="white-space: nowrap"'
    head = "".join(
        f"<th{tight}>{h}</th>" for h in ("Method", "Works?", "Why", "Order", "Peak effort")
    )
    body = "".join(
        f"<tr><td>{label}</td><td{tight}>{mark}</td><td>{why}</td><td>{order}</td><td>{u}</td></tr>"
        for label, mark, why, order, u in rows
    )
    return f'<table style="width: 100%"><tr>{head}</tr>{body}</table>'


class Partition(Ticks):
    """A box to tick between each two outputs. The value lists the blocks' sizes, or is None."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "In one block")
        self._shown: list[int] = []

    def fitting(self, outputs: int) -> Any:
        """The value, unless it is left over from a plant of another size."""
        return None if self.value == self._shown and sum(self._shown) != outputs else self.value

    def fit(self, blocks: Sequence[int]) -> None:
        """Show a partition."""
        self._shown, labels = list(blocks), list(pairwise(names("y", sum(blocks))))
        self.value = None if self.value is None or set(blocks) <= {1} else list(blocks)
        cuts = {*accumulate(blocks)}
        self.offer([(" and ".join(pair), k not in cuts) for k, pair in enumerate(labels, 1)])
        set_visible(self, labels)

    def ticked(self) -> None:
        cuts = [k for k, joint in enumerate(self.boxes, 1) if not joint.value]
        self.enter([end - start for start, end in pairwise([0, *cuts, sum(self._shown)])])
