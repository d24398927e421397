"""The Model reduction lab."""

from __future__ import annotations

from functools import partial
from numbers import Real

from ..core.algebra.errors import InputError
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from ..core.design.modal import threshold
from ..examples import modes, physical, plants
from ..numerics.arrays import Source
from ..views import markup
from ..views.reduced import ReductionGains, ReductionMap, show_overlay
from ..views.responses import ResponseGrid
from ..worked.modal.model_reduction import ReducedModel, reduce_model
from ..worked.systems.poles_zeros import poles
from ..worked.systems.realization import SystemLike, as_system
from .parts.boundaries import Boundaries
from .parts.boxes import Widget, card, columns, maths, row, small_print
from .parts.controls import Control, fraction_sides, switch
from .parts.lab import Lab
from .parts.report import literal
from .parts.root_picker import names_of, root_targets, toggled


def _completed(settings: dict[str, object]) -> dict[str, object]:
    """A level or a list that is given replaces the default threshold. A level may be bare."""
    if "level" not in settings:
        return settings if settings.get("keep") is None else {"automatic": False, **settings}
    level = settings["level"]
    listed = [level] if isinstance(level, Real) else level
    return {"automatic": False, "keep": None, **settings, "level": listed}


class ModelReduction(Lab[ReducedModel, Source]):
    """Drag a threshold through the modes, or click them, and compare the two models.

    Settings: `automatic`, for the default threshold; `level`, for another; `keep`, for a list of
    modes in place of a threshold; and `side`.
    """

    title = "Model reduction"
    question = "Which modes can go before anyone notices?"
    takes_models = True
    examples = (
        modes.SLOW_AND_FAST_MODES,
        modes.HEATED_ROD,
        plants.QUADRUPLE_TANK.but(automatic=False, level=[-0.025]),
        modes.FAINT_SLOW_MODE,
        modes.SAMPLED_LAGS,
        physical.AIRCRAFT,
        physical.COLUMN,
        physical.ETHANOL_COLUMN,
    )

    def __init__(self, X: SystemLike = None, **settings: object) -> None:
        super().__init__(X, **_completed(settings))

    def set(self, **settings: object) -> None:
        super().set(**_completed(settings))

    def build(self) -> list[Widget]:
        self.automatic = self.control("automatic", switch("At the mean of the modes", True))
        self.level = self.control("level", Boundaries(self.guard, keeps=True), self._moved)
        self.keep = self.control("keep", Control(self.guard))
        self.side = self.control("side", fraction_sides())
        self.responses = self.plot(ResponseGrid(5.2, 3.3))
        self.map = self.plot(ReductionMap(3.2, 3.3))
        self.gains = self.plot(ReductionGains(3.4, 3.3))
        self.map.handles_for = self.level.handles
        self.fraction = maths()
        self._listed: object = None
        self._drawn_for: object = None
        hint = small_print("In the plane, drag the ring or click a mode.")
        controls = row(self.level, self.automatic, hint)
        return [
            card(controls, columns(self.map, self.responses, self.gains)),
            self.report.verdict,
            card(self.side, self.fraction, heading="The reduced model as a fraction"),
            self.stepper,
        ]

    def compute(self, given: Source) -> ReducedModel:
        plant, automatic = as_system(given), self.automatic.value
        modes = poles(plant)
        if automatic:
            self.level.value, self.keep.value = [float(f"{float(threshold(plant)):.4g}")], None
        region = self.level.fit(modes, 1)
        try:
            modes.copies(self.keep.value or ())
        except InputError:
            if given == self.given or self.keep.value is not self._listed:
                raise
            self.keep.value = None  # They were modes of the plant before.
        by_level = not automatic and self.keep.value is None
        result = reduce_model(plant, region if by_level else self.keep.value, self.side.value)
        if isinstance(self.keep.value, Region | Roots):  # A setting must be plain data.
            self.keep.value = names_of(result.kept, modes)
        self._modes, self._region, self._listed = modes, region, self.keep.value
        self._found_for = self.level.gaps if by_level else None
        return result

    def _moved(self) -> None:
        """The reduced model changes only when the threshold passes a mode."""
        self.automatic.value, self.keep.value, level = False, None, self.level
        if self._failure:
            self.recompute()
            return
        self._region = level.fit(self._modes, 1)
        if not level.held and level.gaps != self._found_for:
            self.recompute()
            return
        if level.gaps != self._drawn_for:
            self._draw_figures(reduce_model(self.result.source, self._region, self.side.value))
            self._drawn_for = level.gaps
        self.map.drawing.bound(self._region)
        self.map.refresh()
        if not level.held:
            self.report.script.value = markup.script(self.python)

    def _pick(self, kept: Roots, mode: Roots) -> None:
        self.automatic.value = False
        self.keep.value = names_of(toggled(self._modes, kept, mode, by_copy=False), self._modes)
        self.recompute()

    def draw(self) -> None:
        result = self.result
        self._draw_figures(result)
        self._drawn_for = self._found_for
        self.map.drawing.bound(self._region, in_use=self.keep.value is None)
        self.fraction.value = ""
        if result.solvable:
            s = result.source.variable
            self.fraction.value = markup.values({f"N({s})": result.N, f"D({s})": result.D})

    def _draw_figures(self, result: ReducedModel) -> None:
        drawing, kept = self.map.drawing, result.kept
        drawing.show(result)
        click = partial(self._pick, kept)
        self.map.targets = root_targets(drawing.axes, "Mode", self._modes, kept, click)
        self.map.refresh()
        self.responses.draw(show_overlay, result)
        self.gains.show(result)

    def code(self) -> str:
        keep = f", keep={self.level.code}" * (not self.automatic.value)
        if self.keep.value is not None:
            keep = f", keep={literal(names_of(self.result.kept, self._modes))}"
        side = ', side="left"' * (self.side.value == "left")
        return f"result = ml.reduce_model(G{keep}{side})"
