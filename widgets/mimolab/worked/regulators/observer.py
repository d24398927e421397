"""The full-order observer and the separation principle, after Luenberger (1971)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from ...core.algebra.matrix import Matrix, MatrixLike, blocks, constant_matrix
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.design.placement import Plant
from ...core.design.pole_choice import brisk_poles, is_textbook, nearby_poles
from ...core.design.regulators import observer_controller, observer_loop, observer_model
from ...core.systems.state_space import StateSpace
from ...interchange.poles import PolesLike
from ..derivation import Check, Step, check, step
from ..designs import Design, are_as_asked
from ..feedback.state_feedback import PolePlacement, place
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import LEFT
from ..systems.realization import SystemLike, as_system, modes_out_of_reach, same_modes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StateObserver(Design):
    """The observer x̂' = Ax̂ + Bu + `L`(y - Cx̂ - Du). Its `observer_poles` are those of A - LC.

    With an `F`, the loop is u = Fx̂ + v from v to y, and its `poles` are the `feedback_poles` of
    A + BF as well. Without one, it is the motion of the error: from an input that the observer is
    not told of, to y - ŷ. The `fixed_poles` are the modes that no output sees.
    """

    requested: Roots
    L: Matrix | None = None
    F: Matrix | None = None
    observer_poles: Roots | None = None
    feedback_poles: Roots | None = None
    _placement: PolePlacement

    @cached_property
    def observer(self) -> StateSpace | None:
        """The model from u stacked on y to x̂."""
        return None if self.L is None else observer_model(self.system, self.L)

    @cached_property
    def compensator_system(self) -> StateSpace | None:
        """The observer and F together, as a model of the K in u = -Ky."""
        if self.L is None or self.F is None:
            return None
        return observer_controller(self.system, self.L, self.F)

    @cached_property
    def compensator(self) -> Matrix | None:
        """The transfer matrix K in u = -Ky."""
        model = self.compensator_system
        return None if model is None else model.transfer_matrix()

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix of the loop. With F, it is that of u = Fx + v."""
        if self.L is None:
            return None
        loop = self._error_model(self.L) if self.F is None else self.system.with_feedback(self.F)
        return loop.transfer_matrix()

    def _gains(self) -> tuple[Matrix, ...]:
        if self.L is None:
            return ()
        return (self.L,) if self.F is None else (self.L, self.F)

    def _closed(self, *gains: Matrix) -> StateSpace:
        return observer_loop(self.system, *gains) if gains[1:] else self._error_model(gains[0])

    def _error_model(self, L: Matrix) -> StateSpace:
        return self.system.dual().with_feedback(-L.T).dual()

    @property
    def shown(self) -> Mapping[str, object]:
        return dict(zip("LF", self._gains(), strict=False))

    def _why_fixed(self) -> Phrase:
        return Phrase("no output sees them")

    def _refusal(self) -> Phrase:
        if hidden := self.fixed_poles.unstable:
            return Phrase(
                "No observer converges, because the plant is not detectable. No output sees "
                "{hidden}, so an error there does not die away, whatever $L$ is. Add a sensor "
                "that sees it.",
                hidden=hidden,
            )
        return Phrase(
            "These poles cannot be placed. No output sees {fixed}, which $A − LC$ keeps for every "
            "$L$. The list must have all the unseen modes, or leave room for them.",
            fixed=self.fixed_poles,
        )

    def _achievement(self) -> Phrase:
        own = Phrase("The error of the estimate has the poles {p}.", p=self.observer_poles)
        if not self.system.order:
            return Phrase("The plant has no state, so there is nothing to estimate.")
        if self.F is None:
            return own
        separation = Phrase(
            "The loop has these and the poles of $A + BF$, which are {p}. From $v$ to $y$ it "
            "is the same as if the state were measured.",
            p=self.feedback_poles,
        )
        return Phrase.join([own, separation])

    def _stability(self) -> list[Phrase]:
        if not self.system.order:
            return []
        *fixed, stability = super()._stability()
        if self.F is not None:
            return [*fixed, stability]
        fate = "It dies away." if self.internally_stable else "It does not die away."
        return [Phrase(fate), *fixed]

    def _steps(self) -> Iterator[Step]:
        system, L, F = self.system, self.L, self.F
        why = (
            "The observer is a copy of the plant, corrected by $L$ times the error in its output. "
            "Subtract it from the plant: $u$ cancels, and the error $e$ of the estimate moves "
            "under $A − LC$ alone."
        )
        yield step("Copy the plant", why, {"A": system.A, "C": system.C})
        if L is None:
            unseen = {"unseen states": self._placement.plant.unreached.T}
            yield Step(Phrase("Find the modes that no output sees"), self._refusal(), unseen)
            return
        yield step(
            "Place the poles of the dual",
            "$A − LC$ has the eigenvalues of its transpose $A^T − C^T L^T$, which is a state "
            "feedback for the pair $(A^T, C^T)$. So place {poles} there. $L$ is the output "
            "injection that this gives, with its sign changed.",
            {"L": L, "A − LC": system.A - L @ system.C},
            self._placement.steps,
            poles=self.observer_poles,
        )
        if F is None:
            return
        why = (
            "Feed back the estimate, which is $x − e$. In the states $x$ and $e$ the loop is block "
            "triangular, with $A + BF$ and $A − LC$ on its diagonal. So each design keeps its "
            "poles, and $v$ does not reach $e$."
        )
        state = {"A_loop": self._separated(self._closed(L, F)).A}
        yield step("Separate the two designs", why, state)
        model = observer_controller(system, L, F)
        why = "Together they are a compensator $u = −Ky$ with the order of the plant."
        state = {"A_K": model.A, "B_K": model.B, "C_K": model.C}
        yield step("Join them into a compensator", why, state)

    def _separated(self, loop: StateSpace) -> StateSpace:
        """The loop in the states x and e = x - x̂. That change of basis is its own inverse."""
        unit = Matrix.identity(self.system.order)
        T = blocks([unit, unit * 0], [unit, -unit])
        return loop.like(T @ loop.A @ T, T @ loop.B, loop.C @ T, loop.D)

    def _halves(self, loop: StateSpace | None) -> tuple[StateSpace, Matrix] | None:
        """The model of x and the matrix of e, provided that neither x nor v drives e."""
        if loop is None or self.F is None:
            return None
        n, both = self.system.order, self._separated(loop)
        if not (both.A[n:, :n].is_zero and both.B[n:].is_zero):
            return None
        return loop.like(both.A[:n, :n], both.B[:n], both.C[:, :n], both.D), both.A[n:, n:]

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        halves = self._halves(loop)
        return super()._has_transfer_matrix(halves[0] if halves else loop)

    def _modes(self, loop: StateSpace | None) -> Roots:
        if (halves := self._halves(loop)) is None:
            return super()._modes(loop)
        direct, error = halves
        return Roots.union([direct.eigenvalues, Roots(error.charpoly())], self.system.variable)

    def _checks(self) -> Iterator[Check]:
        system, L, F, own = self.system, self.L, self.F, self.observer_poles
        unseen = modes_out_of_reach(system.dual())
        holds = same_modes(unseen, self.fixed_poles, exact=system.exact)
        yield check(holds, "The fixed poles are the modes that no output sees")
        if L is None or own is None or self.observer is None:
            yield self._stuck_check(unseen, self.requested, system.order)
            return
        yield from self._loop_checks("A − LC" if F is None else None)
        asked = are_as_asked(own, self.requested, unseen)
        yield check(asked, "The observer has every pole that was asked for")
        model, m = self.observer, system.shape[1]
        from_u, from_y = model.B[:, :m], model.B[:, m:]
        yield check(
            model.A + from_y @ system.C == system.A
            and from_u + from_y @ system.D == system.B
            and Matrix.identity(system.order) == model.C
            and model.D.is_zero
            and from_y == L
            and same_modes(model.eigenvalues, own, exact=model.exact),
            "The error of the estimate moves under $A − LC$, whatever the input is",
        )
        if F is not None:
            yield from self._separation_checks(L, F)

    def _separation_checks(self, L: Matrix, F: Matrix) -> Iterator[Check]:
        system, K = self.system, self.compensator_system
        loop, direct = self._closed(L, F), system.with_feedback(F)
        yield check(
            self._halves(loop) == (direct, system.A - L @ system.C)
            and same_modes(direct.eigenvalues, Roots(self.feedback_poles), exact=direct.exact),
            "In the states $x$ and $e$ the loop is triangular, with $A + BF$ and $A − LC$ on the "
            "diagonal, and $v$ does not reach $e$",
        )
        assert K is not None
        through = Matrix.hstack(system.C, -system.D @ K.C)
        rows = Matrix.hstack(system.A, -system.B @ K.C), Matrix.hstack(K.A * 0, K.A) + K.B @ through
        claim = "The compensator, in the loop $u = −Ky$, gives the same motion"
        yield check_equal(Matrix.vstack(*rows), loop.A, claim)
        holds = K.D.is_zero and self.compensator == K.transfer_matrix()
        yield check(holds, "$K$ is the transfer matrix of that compensator")


def _usual_poles(dual: Plant, loop: StateSpace | None) -> Roots:
    """Poles near the plant's own. For a book's plant they are no slower than the feedback's."""
    if loop is None:
        return nearby_poles(dual.system, dual.movable, dual.fixed_poles)
    taken = Roots.union([dual.fixed_poles, loop.eigenvalues], dual.variable)
    if is_textbook(dual.system):
        return brisk_poles(loop, dual.movable, taken, Region.stable(loop.discrete))
    return nearby_poles(dual.system, dual.movable, taken)


def state_observer(X: SystemLike, poles: PolesLike = None, F: MatrixLike = None) -> StateObserver:
    """Estimate the state from u and y, with an error whose poles are these eigenvalues of A - LC.

    Give one pole for each state, or leave out the modes that no output sees. None picks stable
    ones. With `F`, the loop u = Fx̂ + v is closed, and the result has its `compensator`.

    >>> from mimolab import StateSpace
    >>> cart = StateSpace("0, 1; 0, 0", "0; 1", "1, 0")
    >>> state_observer(cart, [-3, -4]).L
    Matrix("7; 12")
    >>> state_observer(cart, [-3, -4], F="-2, -3").poles
    Roots(-1, -2, -3, -4)
    """
    system = as_system(X)
    gain = None if F is None else constant_matrix(F, "F")
    loop = None if gain is None else system.with_feedback(gain)
    dual = Plant(system.dual())
    placed = place(dual, _usual_poles(dual, loop) if poles is None else poles, LEFT)
    result = partial(
        StateObserver,
        system=system,
        fixed_poles=dual.fixed_poles,
        requested=placed.requested,
        F=gain,
        _placement=placed,
    )
    if placed.F is None or placed.poles is None or dual.fixed_poles.unstable:
        return result(solvable=False)
    own, others = placed.poles, None if loop is None else loop.eigenvalues
    every = own if others is None else Roots.union([own, others], system.variable)
    every = Roots(every.poly, system.variable) if every.exact else every  # In the usual order.
    return result(L=-placed.F, poles=every, observer_poles=own, feedback_poles=others)
