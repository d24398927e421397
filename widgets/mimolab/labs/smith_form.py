"""The Smith form lab."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb

from ..classroom.saved_work import Work
from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.polynomial import height
from ..core.forms.tableau import Reduced
from ..examples import matrices, physical, plants
from ..views import markup
from ..views.plane import PoleZeroMap, show_smith_roots
from ..views.steps import is_reduction
from ..worked.forms.goals import SMITH, Goal
from ..worked.forms.smith import (
    SmithMcMillanReduction,
    SmithReduction,
    smith_form,
    smith_form_by_minors,
    smith_mcmillan_form,
    smith_mcmillan_form_by_minors,
)
from .parts.boxes import Widget, columns, set_visible, small_print
from .parts.controls import choice
from .parts.reduction_lab import ReductionLab

Outcome = SmithReduction | SmithMcMillanReduction
_READABLE_BITS = 64
_MOST_MINORS = 1000
_SWELLS = "Moves would make the numbers of this matrix much longer. The minors need no moves."


def _calls_for_minors(G: Matrix) -> bool:
    """Whether moves would make the numbers much longer, and there are not too many minors."""
    if not G.exact or comb(sum(G.shape), G.shape[0]) > _MOST_MINORS:
        return False
    given = max((height(p) for row in G.nums for p in row), default=0)
    return SMITH.reach_within(G.numerator, max(_READABLE_BITS, 2 * given)) is None


class SmithForm(ReductionLab[Outcome]):
    """Watch or make the moves to the Smith form, or to the Smith-McMillan form of a plant.

    Settings: `mode` ("watch" or "turn"), the learner's `moves`, `route` ("moves" or "minors") and
    `show_answer`. Unless a route is given, a matrix whose numbers would swell under the moves opens
    on the minors.
    """

    title = "Smith form"
    question = "Where does a matrix lose rank, and where are a plant’s poles and zeros?"
    examples = (
        plants.HIDDEN_ZERO,
        matrices.TALL_MATRIX,
        matrices.DIAGONAL_TRAP,
        matrices.REPEATED_ROOT,
        plants.SHARED_POLE,
        plants.POLE_ON_ZERO,
        plants.QUADRUPLE_TANK,
        plants.QUADRUPLE_TANK_NONMINIMUM_PHASE,
        plants.SAMPLED_PLANT,
        physical.WOOD_BERRY,
    )

    def __init__(self, G: MatrixLike = None, **settings: object) -> None:
        # Whether the last matrix called for minors. None keeps the route that was just given.
        self._swelled: bool | None = False
        self._route_is_default = False
        super().__init__(G, **settings)

    def build(self) -> list[Widget]:
        turn = self.build_turn()
        self.stepper.factor = True
        routes = {"By moves": "moves", "By minors": "minors"}
        self.route = self.option("route", choice("Route", routes))
        self.map = self.plot(PoleZeroMap(4.2, 3.6))
        self._aside = small_print(_SWELLS)
        return [self._aside, turn, columns(self.stepper, self.map), self.build_answer()]

    @property
    def goal(self) -> Goal:
        return SMITH

    def restore(self, work: Work) -> None:
        self._route_is_default = "source" in work.settings and "route" not in work.settings
        super().restore(work)

    def _apply(self, settings: Mapping[str, object]) -> None:
        self._route_is_default = "route" not in settings
        super()._apply(settings)

    def _assign(self, settings: Mapping[str, object]) -> None:
        if "route" in settings:
            self._swelled = False if self._route_is_default else None
        self._route_is_default = False
        super()._assign(settings)

    def compute(self, given: Matrix) -> Outcome:
        swells = _calls_for_minors(given)
        if self._swelled not in (None, swells):
            with self.guard.quiet():
                self.route.value = "minors" if swells else "moves"
        self._swelled = swells
        watching = self.mode.value == "watch"
        self._by_minors = watching and self.route.value == "minors"
        if self._by_minors or (swells and not watching):
            find = smith_form_by_minors if given.is_polynomial else smith_mcmillan_form_by_minors
            return find(given)
        return smith_form(given) if given.is_polynomial else smith_mcmillan_form(given)

    def conclude(self, moves: Reduced) -> Outcome:
        if self.given.is_polynomial:
            return SmithReduction.of(moves)
        return SmithMcMillanReduction.around(self.given, moves)

    def draw(self) -> None:
        set_visible(self.route, self.mode.value == "watch")
        set_visible(self._aside, bool(self._swelled))
        super().draw()

    def draw_answer(self, shown: bool) -> None:
        self.map.draw(show_smith_roots, self.result, answer=shown)

    def draw_step(self, position: int) -> str:
        step, shown, heading = self.stepper.steps.at(position), {}, "All the moves so far"
        if is_reduction(step):
            shown = {"U": step.state["left"], "V": step.state["right"]}
        elif self._by_minors and position == self.result.rank:
            shown = {"S": self.result.form * self.given.denominator}
            heading = "The Smith form that they make"
        on_numerator = 0 < position <= self.result.rank and self._by_minors
        if not self.given.is_polynomial and (on_numerator or self.mode.value == "turn"):
            shown["d"] = self.given.denominator
            subject = "The minors are those of" if on_numerator else "This is"
            heading = f"{subject} the numerator of G, over the common denominator d"
        return f"<h3>{heading}</h3>{markup.values(shown)}" if shown else ""

    def code(self) -> str:
        return f"result = ml.smith{'' if self.given.is_polynomial else '_mcmillan'}_form(G)"
