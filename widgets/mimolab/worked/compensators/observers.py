"""State feedback through an observer, in polynomial form (Antsaklis, 1980).

The observer Q·w = K·u + H·y reproduces w = Fx when K·D + H·N = Q·F·S. Then u = w + v acts as the
state feedback would, and the roots of det Q are closed-loop poles that v does not excite.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.roots import Roots
from ...core.design.compensators import (
    MinimalPlant,
    SingleInput,
    default_observer,
    eliminant,
    evenly,
    is_row_reduced,
    left_model,
    single_inputs,
    solve_rows,
    target_rows,
)
from ...core.design.placement import with_determinant
from ...core.design.pole_choice import nearby_poles
from ...core.design.small_gains import largest_gain
from ...core.forms.reduced import row_degrees
from ...core.systems.state_space import StateSpace, in_loop
from ...interchange.poles import PolesLike, read_poles
from ..derivation import Check, Step
from ..feedback.output_loops import OutputLoop, side_of
from ..feedback.state_feedback import PolePlacement, place, read_square
from ..phrase import Phrase
from ..sides import read_side
from ..systems.realization import SystemLike, as_system
from .loop import single_input_step


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ObserverCompensator(OutputLoop):
    """The loop u = Q⁻¹(K·u + H·y) + v, which acts from v to y as u = Fx + v does.

    `F` acts on the state of the minimal part of the system. On the left side F is an output
    injection, and the loop is the transpose: (Q - K)·w = y and u = H·w + v, with the output Q·w.
    """

    F: Matrix
    Q: Matrix
    feedback_poles: Roots
    observer_poles: Roots
    K: Matrix | None = None
    H: Matrix | None = None
    _placement: PolePlacement | None = None
    _single: SingleInput | None = None
    _asked: Roots | None = None

    @property
    def order(self) -> int:
        """The number of states of the observer."""
        return len(self.observer_poles)

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        if not self.solvable:
            return None
        plant, turn = self.plant, self._side.turn
        return turn((plant.D - turn(self.F) @ plant.S).solve_left(plant.N))

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.K is None or self.H is None else (self.Q, self.K, self.H)

    def _gain_size(self) -> float | None:
        """That of Q⁻¹H, by which the measurements reach the inputs."""
        turn = self._side.turn
        return None if self.H is None else largest_gain(turn(self.Q).solve(turn(self.H)))

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        side = self._side
        Q, K, H = map(side.turn, gains)
        if not is_row_reduced(Q):
            return None
        observer = left_model(Q, Matrix.hstack(K, H), self.system.variable)
        loop = in_loop(side.facing(self.system), observer)
        return loop and side.facing(loop)

    @property
    def shown(self) -> Mapping[str, object]:
        return {"F": self.F, "Q": self.Q} | ({"K": self.K, "H": self.H} if self.solvable else {})

    def _achievement(self) -> Phrase:
        return self._side.say(
            "An observer with {states} stands in for the {feedback}. Poles of the feedback: "
            "{placed}. Poles of the observer, which cancel between $v$ and $y$: {own}.",
            states=counted(self.order, "state"),
            placed=self.feedback_poles,
            own=self.observer_poles,
        )

    def _refusal(self) -> Phrase:
        m, least = len(self.plant.indices), self.plant.least_degree
        return self._side.say(
            "No proper observer with this $Q$ reproduces this $F$. The largest {observability} "
            "index is {index}, so it is enough that each {row} of $Q$ has degree {least}: give "
            "{enough}.",
            index=least + 1,
            least=least,
            enough=counted(least * (1 if self._placement else m), "observer pole"),
        )

    def _steps(self) -> Iterator[Step]:
        side, plant, placement = self._side, self.plant, self._placement
        F, Q = side.turn(self.F), side.turn(self.Q)
        yield self._start()
        if self._single:
            yield single_input_step(self._single, side)
        if placement:
            why = "This $F$ would give the poles {poles}, if the state could be measured."
            move, state = "Design the {feedback}", {"F": F}
            yield side.step(move, why, state, placement.steps, poles=placement.poles)
        why = "The observer $⟨Q·w⟩ = ⟨K·u⟩ + ⟨H·y⟩$ has the roots of $det Q$ as its poles: {own}."
        state = {"Q": Q, "⟨F·S⟩": F @ plant.S}
        yield side.step("Choose $Q$", why, state, own=self.observer_poles)
        if self.K is not None and self.H is not None:
            why = (
                "$⟨K·D⟩ + ⟨H·N⟩ = ⟨Q·F·S⟩$ asks for a combination of the {row}s of the eliminant "
                "$E$. No {row} of $K$ or $H$ has a higher degree than that of $Q$, so the observer "
                "is proper."
            )
            E = eliminant(plant, int(max(row_degrees(Q), default=0)))
            state = {"E": E, "K": side.turn(self.K), "H": side.turn(self.H)}
            yield side.step("Solve with the eliminant", why, state)

    def _checks(self) -> Iterator[Check]:
        side, plant = self._side, self.plant
        F, Q = side.turn(self.F), side.turn(self.Q)
        yield from self._fraction_checks()
        placed = Roots((plant.D - F @ plant.S).det(), plant.variable)
        own, placement, asked = Roots(Q.det(), plant.variable), self._placement, self._asked
        yield side.check(
            (self.feedback_poles, self.observer_poles, self.order) == (placed, own, len(own))
            and (placement is None or placement.requested.polynomial == placed.polynomial)
            and (asked is None or asked.polynomial == own.polynomial),
            "$F$ and $Q$ have the poles that were asked for",
        )
        if self.K is None or self.H is None:
            yield side.check(
                not self.solvable and _is_beyond_eliminant(plant, Q, F),
                "A {row} of $⟨Q·F·S⟩$ raises the rank of the eliminant of its degree",
            )
            return
        K, H = side.turn(self.K), side.turn(self.H)
        yield side.equal(K @ plant.D + H @ plant.N, Q @ F @ plant.S, "$⟨K·D⟩ + ⟨H·N⟩ = ⟨Q·F·S⟩$")
        pairs = zip(row_degrees(Matrix.hstack(K, H)), row_degrees(Q), strict=True)
        proper = is_row_reduced(Q) and all(degree <= most for degree, most in pairs)
        yield side.check(proper, "$⟨Q^-1·K⟩$ and $⟨Q^-1·H⟩$ are proper")
        yield from self._loop_checks(None)

    def _denominator(self) -> Matrix:
        """(Q - K)·D - H·N, which the loop leaves below N."""
        Q, K, H = map(self._side.turn, self._gains())
        return (Q - K) @ self.plant.D - H @ self.plant.N

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        if self.closed_loop is None:
            return False
        T, Q = self._side.turn(self.closed_loop), self._side.turn(self.Q)
        return T.numerator @ Q.solve(self._denominator()) == self.plant.N * T.denominator

    def _modes(self, loop: StateSpace | None) -> Roots:
        found = self._denominator().det() * self.fixed_poles.polynomial
        return Roots(found, self.system.variable)


def _is_beyond_eliminant(plant: MinimalPlant, Q: Matrix, F: Matrix) -> bool:
    for i, degree in enumerate(map(int, row_degrees(Q))):
        E, wanted = eliminant(plant, degree), target_rows(plant, Q[i] @ F @ plant.S, degree)
        if Matrix.vstack(E, wanted).rank() > E.rank():
            return True
    return False


def _read_gain(F: MatrixLike, plant: MinimalPlant) -> Matrix:
    turn = side_of(plant).turn
    gain, needed = constant_matrix(F, "F"), turn(plant.system.B.T)
    if plant.hidden:
        cause = "the model has hidden modes, so give F for its minimal_realization"
        raise InputError(cause, name="F")
    if gain.shape != needed.shape:
        raise InputError(f"it must be {needed.size}, but it is {gain.size}", name="F")
    return turn(gain)


def _read_observer(Q: MatrixLike, plant: MinimalPlant) -> Matrix:
    side = side_of(plant)
    if not is_row_reduced(matrix := read_square(Q, plant, side, "Q")):
        row = side.cross
        raise InputError(f"it must be nonsingular and {row}-reduced; see {row}_reduce", name="Q")
    return matrix


def _single_input_for(plant: MinimalPlant, own: Roots | None, given: bool) -> SingleInput | None:
    """One input to work through, if the observer is too small to serve each on its own."""
    m = len(plant.indices)
    if m < 2 or given:
        return None
    count = plant.movable if own is None else len(own)
    return next(single_inputs(plant), None) if count < m * plant.least_degree else None


def observer_compensator(
    X: SystemLike,
    poles: PolesLike = None,
    observer_poles: PolesLike = None,
    side: str = "right",
    *,
    F: MatrixLike = None,
    Q: MatrixLike = None,
) -> ObserverCompensator:
    """Place `poles` by state feedback, and estimate Fx from u and y with an observer.

    The observer has a state for each of the `observer_poles`. It needs ν - 1 of them, where ν is
    the largest observability index, and takes m(ν - 1) for m inputs unless told, but never
    more than the plant has. `F` and `Q` may be given in place of the two lists.

    >>> design = observer_compensator("1/s^2", [-1, -1], [-5])
    >>> design.Q, design.K, design.H
    (Matrix("s + 5"), Matrix("-2"), Matrix("-11s - 5"))
    """
    side = read_side(side)
    plant = MinimalPlant(as_system(X), side.is_left)
    for name, matrix, listed in (("F", F, poles), ("Q", Q, observer_poles)):
        if matrix is not None and listed is not None:
            raise InputError("it decides its poles, so give it or them, not both", name=name)
    letter, m = plant.variable, len(plant.indices)
    own = None if observer_poles is None else read_poles(observer_poles, letter, "observer_poles")
    single = _single_input_for(plant, own, F is not None or Q is not None)
    placement = None if F is not None else place(single.plant if single else plant, poles, side)
    gain = _read_gain(F, plant) if placement is None else side.turn(Matrix(placement.F))
    gain = single.state_gain(plant.system, gain) if single else gain
    placed = Roots((plant.D - gain @ plant.S).det(), letter)
    if Q is not None:
        q = _read_observer(Q, plant)
    elif single:
        usual = nearby_poles(plant.system, plant.least_degree, placed)
        q = single.observer(plant.system, usual if own is None else own)
    elif own is None:
        q = default_observer(plant, gain, placed)
    else:
        q = with_determinant(own.poly, evenly(len(own), m), letter).T
    result = ObserverCompensator._of(
        plant,
        F=side.turn(gain),
        Q=side.turn(q),
        feedback_poles=placed,
        observer_poles=Roots(q.det(), letter),
        _asked=own,
        _placement=placement,
        _single=single,
    )
    found = solve_rows(plant, q @ gain @ plant.S, [int(d) for d in row_degrees(q)])
    if found is None:
        return replace(result, solvable=False if F is not None and Q is not None else None)
    every = Roots.union([placed, result.observer_poles, plant.hidden], letter)
    return replace(result, K=side.turn(found[0]), H=side.turn(found[1]), poles=every)
