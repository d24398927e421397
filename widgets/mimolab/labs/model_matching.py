"""The Model matching lab."""

from __future__ import annotations

from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.algebra.polynomial import is_discrete
from ..examples import feedback, plants
from ..views import loops
from ..views.feedback import show_match
from ..views.plane import PoleZeroMap
from ..views.responses import ResponseGrid, model_of, show_steps
from ..worked.compensators.model_matching import ModelMatch, match_model, proper_inverse
from ..worked.systems.realization import SystemLike, as_transfer_matrix
from .parts.boxes import Widget, columns, set_visible, stack, visible_parts
from .parts.controls import Counter, choice, sides, switch
from .parts.editor import Editor, halves
from .parts.lab import Lab
from .parts.pole_lab import SIZE, LoopDiagram, beside_steps


class ModelMatching(Lab[ModelMatch, Matrix]):
    """Find the smallest compensator that makes a plant act as a model, or that undoes it.

    Settings: `aim` ("invert" or "match"), `side`, `stable`, and `delays` or the `model`.
    """

    title = "Model matching"
    question = "What must go in front of the plant to make it act as you wish, and is it stable?"
    symbol = "T_1"
    examples = (
        feedback.FIRST_ORDER_INVERSE,
        plants.HIDDEN_ZERO.but(
            "The model is tame, and the match is exact. Look at what the compensator does for it.",
            aim="match",
            model="1/(s+1), 0; 0, 1/(s+1)",
        ),
        feedback.KEPT_ZERO,
        feedback.SMALL_OR_STABLE,
        feedback.DELAYED_INVERSE,
        plants.QUADRUPLE_TANK.but(aim="match", model="1/(20s+1), 0; 0, 1/(20s+1)"),
    )

    def __init__(self, X: SystemLike = None, model: MatrixLike = None, **settings: object) -> None:
        matching = {} if model is None else {"aim": "match", "model": model}
        super().__init__(X, **matching | settings)

    def build(self) -> list[Widget]:
        aims = {"Invert the plant": "invert", "Match a model": "match"}
        self.aim = self.option("aim", choice("Aim", aims))
        self.side = self.option("side", sides("Put T", "Before: T₁T", "After: TT₁"))
        self.delays = self.option("delays", Counter(self.guard, "delays", least=0))
        self.stable = self.option("stable", switch("Insist on a stable T"))
        self.model = self.control("model", Editor(self.guard, "T_2"))
        note, plant, options = self.inputs.children
        self._editors, self._aside = halves(plant, self.model), stack(self.stepper)
        self.inputs.children = (note, self._editors, options)
        self.plane = self.plot(PoleZeroMap(*SIZE))
        self.effort, self.outcome = (self.plot(ResponseGrid(*SIZE)) for _ in range(2))
        self.loop = LoopDiagram()
        rows = columns(self.plane, self.effort), columns(self.loop, self.outcome)
        return [beside_steps(self._aside, *rows), self.report.verdict]

    def compute(self, given: Matrix) -> ModelMatch:
        matching, side, stable = self.aim.value == "match", self.side.value, self.stable.value
        set_visible(self.model, matching)
        set_visible(self.delays, not matching)
        self._place_model()
        if not matching:
            return proper_inverse(given, side, self.delays.value, stable)
        if self.model.value == [["0"]]:
            self.model.value = self._some_model(as_transfer_matrix(given))
        return match_model(given, self.model.read(), side, stable)

    def _place_model(self) -> None:
        """A, B, C and D need the whole width, so the model then goes above the steps."""
        is_wide = self.editor.grids.get("A") in visible_parts(self.editor)
        self._editors.children = (self.editor,) if is_wide else (self.editor, self.model)
        self._aside.children = (self.model, self.stepper) if is_wide else (self.stepper,)

    def _some_model(self, plant: Matrix) -> Matrix:
        """Equal lags on the diagonal, as quick as the plant allows."""
        inverse = proper_inverse(plant, self.side.value)
        lag = Matrix(plant.variable)[0, 0] + (not is_discrete(plant.variable))
        return inverse.model / lag ** max(inverse.least_delays or 0, 1)

    def draw(self) -> None:
        match, after = self.result, self.side.value == "left"
        self.plane.draw(show_match, match)
        variable = match.plant.letter or match.model.variable
        for plot, source, signals, title in (
            (self.effort, match.compensator, "yw" if after else "vu", "The compensator T alone"),
            (self.outcome, match.model, "uw" if after else "vy", "T and the plant together"),
        ):
            drawn = source if match.solvable and source is not None and source.is_proper else None
            set_visible(plot, drawn is not None)
            if drawn is not None:
                model, duration = model_of(drawn, variable)
                plot.draw(show_steps, {"": model}, duration, signals, title, self.given.names)
        series = loops.postcompensator if after else loops.precompensator
        self.loop.show(series("T", "T_1"), "w = TT₁u" if after else "y = T₁Tv")

    def code(self) -> str:
        options = f'side="{self.side.value}", stable={self.stable.value}'
        if self.aim.value == "match":
            return f"T_2 = ml.{self.result.model!r}\nresult = ml.match_model(T_1, T_2, {options})"
        return f"result = ml.proper_inverse(T_1, delays={self.delays.value}, {options})"
