"""Every design's control law in one form, so that it can be tried on a plant that is wrong."""

from __future__ import annotations

from typing import NamedTuple

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import variable
from ...core.systems.state_space import StateSpace, under_law
from ...interchange.requirements import proper_matrix, written_in
from ..compensators.loop import Compensator
from ..compensators.model_matching import ModelMatch
from ..compensators.observers import ObserverCompensator
from ..derivation import Result
from ..designs import StateLaw
from ..feedback.constant_feedback import OutputFeedback
from ..feedback.state_feedback import FractionFeedback
from ..loci.locus import Locus
from ..regulators.integral import IntegralAction
from ..regulators.observer import StateObserver
from ..systems.realization import as_system
from .closing import ill_posed, model_in

LOOPS = {
    "error": "K(r − y)",
    "outputs": "Kᵣr − Ky",
    "states": "Kᵣr − Kx",
    "both": "Kᵣr − K[x; y]",
}
"""What u is, in each kind of loop."""


def sensor(plant: StateSpace, loop: str) -> StateSpace:
    """The plant, from its inputs to what a loop measures."""
    if loop in ("error", "outputs"):
        return plant
    C, D = Matrix.identity(plant.order), Matrix.zeros(plant.order, plant.shape[1])
    if loop == "both":
        C, D = Matrix.vstack(C, plant.C), Matrix.vstack(D, plant.D)
    return plant.like(plant.A, plant.B, C, D)


class ControlLaw(NamedTuple):
    """One of the `LOOPS`, with its `K` and, unless it acts on the error, its `K_r`."""

    loop: str
    K: Matrix | StateSpace
    K_r: Matrix | None = None

    @property
    def uses_states(self) -> bool:
        """Whether the law means something only in its plant's own basis."""
        return self.loop in ("states", "both")

    def model(self, plant: StateSpace) -> StateSpace:
        """From r and the measurements to u. The two paths share their states where they can."""
        s, K = plant.variable, model_in(plant.variable, self.K, "K")
        if self.K_r is None:
            return K.like(K.A, Matrix.hstack(K.B, -K.B), K.C, Matrix.hstack(K.D, -K.D))
        if self.K_r.shape[0] != plant.shape[1]:
            cause = f"it needs {counted(plant.shape[1], 'row')}, one for each input of the plant"
            raise InputError(cause, name="Kᵣ")
        forward = written_in(s, proper_matrix(self.K_r, "Kᵣ"), "Kᵣ")
        return model_in(s, Matrix.hstack(forward, -K.transfer_matrix()), "K")

    def around(self, plant: StateSpace, model: StateSpace | None = None) -> StateSpace:
        """The closed loop from r to y and u. Give the law's `model` if it is known already."""
        loop = under_law(plant, model or self.model(plant), sensor(plant, self.loop))
        if loop is None:
            raise ill_posed(plant.variable)
        return loop


def _without_feedback(forward: Matrix, plant: StateSpace) -> ControlLaw:
    return ControlLaw("outputs", Matrix.zeros(*plant.shape[::-1]), forward)


def _observing(design: ObserverCompensator) -> ControlLaw:
    assert design.K is not None and design.H is not None
    own = design.Q - design.K
    if own.rank() < own.shape[0]:
        raise InputError("this observer acts only inside its loop, because Q − K is singular")
    if design.plant.left:
        return ControlLaw(
            "outputs", -own.solve_left(design.H), Matrix.identity(design.system.shape[1])
        )
    return ControlLaw("outputs", -own.solve(design.H), own.solve(design.Q))


def law_of(design: Result) -> tuple[StateSpace, ControlLaw]:
    """The plant that a design was made for, and its law."""
    if getattr(design, "solvable", True) is not True:
        raise InputError("that design found no compensator, so there is none to try")
    if isinstance(design, ModelMatch):
        G, T = design.plant, Matrix(design.compensator)
        if G.shape[1] != T.shape[0] or design.model != G @ T:
            raise InputError("that compensator comes after the plant, so it does not drive it")
        return (plant := as_system(G)), _without_feedback(T, plant)
    plant = getattr(design, "system", None)  # type: ignore[assignment]
    unit = Matrix.identity(plant.shape[1] if plant else 0)
    match design:
        case Locus():
            raise InputError("a root locus leaves the gain open; give k * H, or the lab")
        case OutputFeedback(H=Matrix() as K) | Compensator(compensator=Matrix() as K):
            return plant, ControlLaw("outputs", K, unit)
        case ObserverCompensator():
            return plant, _observing(design)
        case StateObserver(F=Matrix() as F, observer=StateSpace() as observer):
            paths, inputs = F @ observer.transfer_matrix(), plant.shape[1]
            forward = (unit - paths[:, :inputs]).inv()
            return plant, ControlLaw("outputs", -forward @ paths[:, inputs:], forward)
        case IntegralAction(F=Matrix() as F, F_integral=Matrix() as gain):
            forward = gain / (variable(plant.variable) - int(plant.discrete))
            return plant, ControlLaw("both", Matrix.hstack(-F, forward), forward)
        case FractionFeedback() if design._side.is_left:
            raise InputError("an output injection acts on the states, and no actuator can do that")
        case StateLaw(F=Matrix() as F):
            forward = unit if design.G is None else design.G
            law = (
                _without_feedback(forward, plant)
                if F.is_zero
                else ControlLaw("states", -F, forward)
            )
            return plant, law
    raise InputError("that result holds no control law")
