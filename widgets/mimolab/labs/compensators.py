"""The Compensators lab."""

from __future__ import annotations

from functools import cache

from ..core.algebra.matrix import Matrix
from ..core.algebra.roots import Roots
from ..core.design.compensators import solved_alike
from ..examples import feedback, physical, plants
from ..interchange.poles import read_poles
from ..numerics.arrays import Source
from ..views import loops
from ..views.markers import OBSERVER_POLE
from ..worked.compensators.loop import Compensator
from ..worked.compensators.observers import ObserverCompensator, observer_compensator
from ..worked.compensators.stabilization import (
    _placed,
    place_poles_by_compensator,
    stabilizing_compensator,
)
from ..worked.feedback.constant_feedback import (
    OutputFeedback,
    close_output_loop,
    place_poles_by_output,
)
from ..worked.systems.realization import SystemLike, as_system, as_transfer_matrix
from .parts.boxes import Widget, columns, set_visible
from .parts.controls import field, fraction_sides, menu
from .parts.design_lab import DesignLab
from .parts.grid import Grid
from .parts.pole_handles import Fixed
from .parts.pole_lists import as_text

Outcome = Compensator | ObserverCompensator | OutputFeedback
_METHODS = {
    "Place poles": "eliminant",
    "Diophantine equation": "equation",
    "Free parameter": "parameter",
    "Observer": "observer",
    "Constant gain": "gain",
    "Place by a constant gain": "static",
}
_OBSERVERS = {"right": "u = Q⁻¹(Ku + Hy) + v", "left": "u = Hw + v, (Q − K)w = y, with output Qw"}
_FOLLOWS = {
    "equation": "It is a root of det Δ. To drag poles, choose “Place poles”.",
    "parameter": "It follows from K. To drag poles, choose “Place poles”.",
    "gain": "It follows from H. To drag poles, choose “Place by a constant gain”.",
    "static": "A constant gain has no freedom left for it: it goes where the placed poles send it.",
}


def _usual_denominator(given: SystemLike, side: str) -> Matrix:
    return Matrix(stabilizing_compensator(as_transfer_matrix(given), side=side).denominator)


class Compensators(DesignLab[Outcome]):
    """Close a loop from the outputs to the inputs, by each of six methods.

    Settings: `side`, and `method` with its requests: "eliminant" (`poles`), "equation"
    (`denominator`, `K`), "parameter" (`K`), "observer" (`feedback_poles`, `observer_poles`),
    "gain" (`H`) or "static" (`placed`).
    """

    title = "Compensators"
    question = "Only the outputs can be measured. How many states does it take to place the poles?"
    examples = (
        feedback.THREE_INTEGRATORS,
        feedback.CHOSEN_DENOMINATOR,
        feedback.FREE_PARAMETER,
        feedback.OBSERVED_INTEGRATORS,
        feedback.CROSSED_GAINS,
        feedback.POLES_LEFT_OVER,
        feedback.UNSTABLE_COMPENSATOR,
        feedback.CART_AND_PENDULUM.but(
            "Position and angle are measured, and the two speeds are not. One state is enough.",
            poles="-1 ± j, -3, -4, -10",
        ),
        plants.SAMPLED_PLANT.but(poles="0, 0, 0, 0, 0, 0"),
        physical.AIRCRAFT,
        physical.WOOD_BERRY,
    )

    def build(self) -> list[Widget]:
        self.result: Outcome  # Jedi loses a union on its way through `DesignLab`.
        self.method = self.option("method", menu("Method", _METHODS))
        self.side = self.option("side", fraction_sides())
        self.add_requests(
            poles=field("Closed-loop poles", width=36),
            denominator=Grid(self.guard, "Δ"),
            K=Grid(self.guard, "K"),
            feedback_poles=field("Poles of the feedback", width=28),
            observer_poles=field("Poles of the observer", width=28),
            H=Grid(self.guard, "H"),
            placed=field("Poles to place", width=36),
        )
        return self.panels(columns(self.plane, self.responses), self.loop)

    def design(self, given: Source) -> Outcome:
        method, side = self.method.value, self.side.value
        set_visible(self.side, method != "static")
        zero = cache(lambda: Matrix.zeros(*as_system(given).shape[::-1]))
        if method == "eliminant":
            usual = cache(lambda: place_poles_by_compensator(given, side=side))
            poles = self.ask("poles", lambda: as_text(usual().requested))
            if self.handles.held and (design := self._alike(str(poles))):
                return design
            return self.design_by(place_poles_by_compensator, given, usual, poles=poles, side=side)
        if method == "equation":
            target = self.ask("denominator", lambda: _usual_denominator(given, side))
            K = self.ask("K", zero)
            return self.design_by(
                stabilizing_compensator, given, K=K, denominator=target, side=side
            )
        if method == "parameter":
            return self.design_by(stabilizing_compensator, given, K=self.ask("K", zero), side=side)
        if method == "observer":
            observer = cache(lambda: observer_compensator(given, side=side))
            poles = self.ask("feedback_poles", lambda: as_text(observer().feedback_poles))
            own = self.ask("observer_poles", lambda: as_text(observer().observer_poles))
            return self.design_by(
                observer_compensator, given, observer, poles=poles, observer_poles=own, side=side
            )
        if method == "gain":
            return self.design_by(close_output_loop, given, H=self.ask("H", zero), side=side)
        static = cache(lambda: place_poles_by_output(given))
        poles = self.ask("placed", lambda: as_text(static().placed))
        return self.design_by(place_poles_by_output, given, static, poles=poles)

    def _alike(self, poles: str) -> Compensator | None:
        """While a pole is held, the design keeps its route. Others are compared on release."""
        plant = self.result.plant
        before = self.result._central if isinstance(self.result, Compensator) else None
        wanted = read_poles(poles, plant.variable)
        found = before and solved_alike(plant, wanted, before)
        return found and _placed(plant, wanted, found)

    def why_fixed(self) -> str:
        return "No compensator moves it: the loop does not both reach and see this mode."

    def draw(self) -> None:
        design, method, letter = self.result, self.method.value, self.result.system.variable
        if isinstance(design, ObserverCompensator):
            movable = [
                self.movable("feedback_poles", design.feedback_poles, "Feedback pole"),
                self.movable("observer_poles", design.observer_poles, "Observer pole"),
            ]
            self.draw_poles(movable, apart=("observer", design.observer_poles, OBSERVER_POLE))
        elif method == "eliminant":
            self.draw_poles([self.movable("poles", design.requested or Roots((), letter))])
        else:
            placed = Roots(design.requested or (), letter) if method == "static" else Roots()
            rest = Roots(design.poles or (), letter).without(design.fixed_poles).without(placed)
            following = Fixed("Closed-loop pole", rest, _FOLLOWS[method])
            self.draw_poles([self.movable("placed", placed, "Placed pole")], [following])
        self.draw_responses(self.loop_model())
        self.loop.show(*self._diagram())

    def _diagram(self) -> tuple[str, str]:
        method, side = self.method.value, self.side.value
        if method != "observer":
            gain = "H" if method in ("gain", "static") else "C"
            return loops.output_feedback(gain, "P"), f"u = −{gain}y + v"
        if side == "left":
            return loops.output_feedback("H(Q − K)⁻¹", "P", negative=False), _OBSERVERS[side]
        return loops.polynomial_observer("P"), _OBSERVERS[side]
