"""The Optimal regulator lab."""

from __future__ import annotations

import math
import warnings

import numpy as np

from ..core.algebra.errors import InputError, located, quoted
from ..core.algebra.matrix import Matrix
from ..core.algebra.rational import RationalFunction
from ..core.algebra.roots import Roots
from ..examples import feedback, physical, plants, regulators
from ..interchange.decimals import approximate
from ..interchange.scalars import read_scalar
from ..numerics.arrays import Complexes, Floats, Source
from ..numerics.cheap_control import SymmetricLocus
from ..numerics.responses import Model, free_motion, horizon, sample_times
from ..views import loops, markup
from ..views.feedback import show_design
from ..views.plane import about_root
from ..views.regulator import (
    LOOKS,
    TRACED_STATES,
    ReturnDifference,
    SymmetricLocusPlot,
    fate,
    price_at,
)
from ..views.responses import Curves, ResponseGrid
from ..views.signal_labels import names
from ..views.words import roughly
from ..worked.designs import StateLaw
from ..worked.feedback.state_feedback import place_poles
from ..worked.regulators.optimal import Regulator, locus_of, lqr
from ..worked.regulators.standing import Standing, band, short_poles, standing
from ..worked.regulators.weights import read_weight
from ..worked.systems.realization import as_system
from .parts.boxes import Widget, card, columns, prose, row, set_visible, stack
from .parts.controls import choice, field
from .parts.gestures import Drag, Handle, fixed_handles
from .parts.lab import Lab
from .parts.report import literal
from .parts.sliders import GainSlider, SliderPause

_PRICE_A_KEY = 1.25
_FIXED = "No price moves it: no input reaches this mode."
_OPTIMAL, _PLACED = "optimal", "pole placement"


def _figures(number: float) -> str:
    return "∞" if math.isinf(number) else approximate(number, 3)


def _column(design: StateLaw, found: Standing) -> dict[str, str]:
    low, high = map(_figures, found.gain_margins)
    margins = {
        "Least singular value of I + L": _figures(found.least),
        "Each input's gain may be scaled by": f"{low} to {high}",
        "or its phase turned by": f"±{_figures(found.phase_margin)}°",
    }
    return {
        "Cost of the kicks": _figures(found.cost),
        "Largest gain": _figures(design.largest_gain or 0),
        **(margins if design.internally_stable else dict.fromkeys(margins, "unstable")),
    }


def _table(designs: dict[str, dict[str, str]]) -> str:
    head = "".join(f'<th scope="col">{name.capitalize()}</th>' for name in designs)
    lines = (
        f'<tr><th scope="row">{markup.text(measure)}</th>'
        f"{''.join(f'<td>{cells[measure]}</td>' for cells in designs.values())}</tr>"
        for measure in designs[_OPTIMAL]
    )
    return f"<table><tr><td></td>{head}</tr>{''.join(lines)}</table>"


def _rough_gain(regulator: Regulator, added: Floats) -> Floats | None:
    """The optimal F in floats when this is added to R, if SciPy finds it."""
    from scipy.linalg import solve_continuous_are, solve_discrete_are

    A, B, *_, discrete = Model.of(regulator.system)
    Q, R, N = regulator.Q.to_numpy(), regulator.R.to_numpy() + added, regulator.N.to_numpy()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            P = (solve_discrete_are if discrete else solve_continuous_are)(A, B, Q, R, s=N)
            R, N = (R + B.T @ P @ B, N + A.T @ P @ B) if discrete else (R, N + P @ B)
            return -np.linalg.solve(R, N.T)
    except (ValueError, Warning):
        return None


class OptimalRegulator(Lab[Regulator, Source]):
    """Set the price of control, and compare the optimal feedback with plain pole placement.

    Settings: `weigh`, `Q`, `R`, the `price` that multiplies R, the `poles` to compare with, and
    which `signals` are drawn.
    """

    title = "Optimal regulator"
    question = "Name a price for control. Where do the poles go, and how safe is the loop?"
    takes_models = True
    examples = (
        regulators.MIRRORED_ZERO,
        regulators.THREE_INTEGRATORS,
        feedback.CART_AND_PENDULUM.but(
            "Even when control is dear, the rod must be caught: its pole is mirrored. Compare the "
            "margins with those of poles that look reasonable.",
            poles="-1 ± j, -1.5, -2",
        ),
        physical.AIRCRAFT.but(
            "Both designs have the same poles. With three inputs that leaves the eigenvectors "
            "free, and they decide the cost and the margins."
        ),
        plants.QUADRUPLE_TANK_NONMINIMUM_PHASE.but(
            "However cheap the pumping, one pole gets no faster than the mirror image of the "
            "zero. Time is in seconds. After Johansson (2000)."
        ),
        physical.WOOD_BERRY.but(price=30),
        plants.SPINNING_SATELLITE,
        regulators.SAMPLED_AND_UNSTABLE,
        regulators.UNWEIGHTED_POSITION,
    )

    def build(self) -> list[Widget]:
        self._traced: object = None
        self._timed: object = None
        self._drawn: SymmetricLocus | None = None
        self._duration = 0.0
        costs = {"yᵀQy + ρuᵀRu": "outputs", "xᵀQx + ρuᵀRu": "states"}
        self.weigh = self.option("weigh", choice("Cost", costs))
        self.Q, self.R = (self.option(name, field(name, "1", width=14)) for name in "QR")
        price = GainSlider(self.guard, "Price of control", "ρ")
        self.price = self.control("price", price, self._slid)
        self.pause = SliderPause(self.guard, self.price, self.recompute)
        signals = choice("Show", {"Outputs": "outputs", "Inputs": "inputs"})
        self.signals = self.control("signals", signals, self._draw_responses)
        self.poles = self.control("poles", field("Place the poles", "", 34, "the optimal ones"))
        self.locus = self.plot(SymmetricLocusPlot(5.2, 3.6))
        self.responses = self.plot(ResponseGrid(5.2, 3.6))
        self.distances = self.plot(ReturnDifference())
        self.readout, self.table = prose(), prose()
        figures = card(
            row(self.price, signals, self.pause), columns(self.locus, self.responses), self.readout
        )
        self._comparison = card(
            row(self.poles, prose(loops.state_feedback(gain=None))),
            columns(self.distances, stack(self.table)),
            heading="Beside pole placement",
        )
        return [figures, self._comparison, self.report.verdict, self.stepper]

    def _read_price(self) -> RationalFunction:
        with located("The price"):
            price = read_scalar(1 if self.price.value is None else self.price.value)
            if not price.is_constant or price.num[0] <= 0:
                raise InputError(f"{quoted(price)} is not a number above 0")
        return price

    def compute(self, given: Source) -> Regulator:
        system, price = as_system(given), self._read_price()
        R = read_weight(self.R.value, "R", system.shape[1], "input")
        result = lqr(system, self.Q.value, R * price, weigh=self.weigh.value)
        rival = None
        if result.solvable:
            rival = place_poles(system, self.poles.value.strip() or short_poles(result))
        self._price, self._R, self._rival = price, R, rival
        return result

    @property
    def _designs(self) -> dict[str, StateLaw]:
        rival = self._rival
        return {_OPTIMAL: self.result, **({_PLACED: rival} if rival and rival.solvable else {})}

    def draw(self) -> None:
        self._draw_locus()
        is_solved = self.result.solvable and all(self.result.system.shape)
        for panel in (self.responses, self._comparison, self.signals):
            set_visible(panel, is_solved)
        if is_solved:
            self._draw_responses()
            self._draw_comparison()

    def _draw_locus(self) -> None:
        result, drawing, price = self.result, self.locus.drawing, float(self._price)
        problem = (result.system, self.weigh.value, self.Q.value, self._R)
        if problem != self._traced:
            is_traced = result.system.order <= TRACED_STATES
            self._locus = locus_of(result, self._R) if is_traced else None
            self._traced, self._drawn = problem, None
        locus = self._locus
        low, high = locus.telling if locus else (0.001, 1000)
        self.price.fit(low, high, 1)
        self.price.show(price)
        if locus is None:
            show_design(drawing, result)
        elif self._drawn is locus and drawing.suits(Roots(result.poles).values):
            drawing.move_to(result)
        else:
            drawing.show_locus(result, locus)
        self._drawn = locus
        self.locus.handles = []
        if locus and result.poles is not None:
            moved = result.poles.without(result.fixed_poles)
            self.locus.handles = self._handles(moved.values, price)
        self.locus.refresh()
        if result.solvable:
            poles = markup.text(result.poles).replace("-", "−")
            self.readout.value = f"<b>Poles:</b> {poles}. {fate(locus) if locus else ''}"
        else:
            self.readout.value = markup.text(result.reason)

    def _slid(self) -> None:
        if not (self.pause.postponed() and self._follow(in_view=True)):
            self.recompute()

    def _follow(self, in_view: bool = False) -> bool:
        """Move the poles and the optimal responses in floats, if that can be done.

        The comparison, the steps and the checks wait for the exact result.
        """
        result, locus, drawing = self.result, self._locus, self.locus.drawing
        if self._failure or self._undrawn or locus is None or not all(result.system.shape):
            return False
        price = float(self._read_price())
        F = _rough_gain(result, (price - float(self._price)) * self._R.to_numpy())
        if F is None:
            return False
        A, B, C, D, discrete = Model.of(result.system)
        loop = Model(A + B @ F, B, C + D @ F, D, discrete)
        poles = moved = np.linalg.eigvals(loop.A).astype(complex)
        if in_view and not drawing.suits(poles):
            return False
        for fixed in result.fixed_poles:
            moved = np.delete(moved, abs(moved - fixed).argmin())
        self.price.show(price)
        drawing.mark_poles(poles)
        self.locus.handles = self._handles(moved, price)
        self.locus.refresh()
        self.readout.value = f"<b>Poles:</b> {roughly(poles)}. {fate(locus)}"
        self._show_responses(poles, (loop, F))
        return True

    def _handles(self, moved: Complexes, price: float) -> list[Handle]:
        """A handle for each pole, numbered by the branch that it is on."""
        axes, locus, fixed = self.locus.drawing.axes, self._locus, self.result.fixed_poles
        assert locus
        poles = locus.in_order(moved, price).tolist()
        handles = []
        for k, (pole, path) in enumerate(zip(poles, locus.branches.T, strict=True), 1):
            text = f"{about_root(pole, fixed.variable)}\nρ = {price:g}"
            handles.append(Handle(f"Optimal pole {k}", axes, pole, text, self._dragged, path=path))
        return handles + fixed_handles(axes, fixed, fixed.variable, _FIXED)

    def _dragged(self, drag: Drag) -> None:
        assert self._locus is not None
        if drag.key:
            price = float(self._price) * _PRICE_A_KEY**drag.key.real
        else:
            price = price_at(self._locus.prices, drag.place)
        self.price.value = float(f"{price:.3g}")
        if drag.done or not self._follow():
            self.recompute()

    def _draw_responses(self) -> None:
        if not self._failure and self.result.poles is not None:
            self._show_responses(self.result.poles.values)

    def _show_responses(self, poles: Complexes, rough: tuple[Model, Floats] | None = None) -> None:
        """A kick, a unit impulse on one input, leaves the state at that column of B.

        A `rough` loop and its F stand in for the optimal ones. A rival with its poles then waits.
        """
        system, called = self.result.system, self.given.names
        # The time axis stays put while it is within reason, so that the curves can be compared.
        wanted = horizon(poles, system.discrete)
        if not wanted / 1.5 < self._duration < wanted * 3 or self._timed != self._traced:
            self._duration, self._timed = wanted, self._traced
        times = sample_times(self._duration, system.discrete)
        is_input = self.signals.value == "inputs"
        curves = []
        for (label, design), look in zip(self._designs.items(), LOOKS, strict=False):
            assert design.closed_loop_system is not None and design.F is not None
            loop, F = Model.of(design.closed_loop_system), design.F.to_numpy()
            if rough and label == _OPTIMAL:
                loop, F = rough
            values = free_motion(loop._replace(C=F) if is_input else loop, times)
            is_behind = rough and label == _PLACED and not self.poles.value.strip()
            curves.append(Curves(values * np.nan if is_behind else values, label, *look))
        outputs, inputs = system.shape
        self.responses.show(
            times,
            curves,
            names("u", inputs, given=called.inputs)
            if is_input
            else names("y", outputs, given=called.outputs),
            names("u", inputs, "kick on ", called.inputs),
            title="Recovery from a kick",
            discrete=system.discrete,
        )

    def _draw_comparison(self) -> None:
        designs, rival = self._designs, self._rival
        frequencies = band(*designs.values())
        found = {name: standing(self.result, law, frequencies) for name, law in designs.items()}
        self.distances.show(found, self.result.system.discrete)
        note = (
            "The loop L is broken at the plant's inputs, each measured in units that cost the "
            "same. The margins hold in all of them at once; the true ones may be wider."
        )
        if rival and not rival.solvable:
            note = rival.reason
        table = _table({name: _column(law, found[name]) for name, law in designs.items()})
        self.table.value = f"{table}<p>{markup.text(note)}</p>"

    def code(self) -> str:
        R = self._R * self._price
        is_plain = Matrix.identity(R.shape[0]) * self._price == R
        weights = f"Q={literal(self.Q.value)}, R={literal(str(self._price) if is_plain else R)}"
        return f'result = ml.lqr(G, {weights}, weigh="{self.weigh.value}")\nml.plot(result)'
