"""State feedback with an integrator on each error, after Davison (1976)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.design.placement import Plant
from ...core.design.regulators import integral_loop, with_integrators
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace, matrix_at_rest
from ...interchange.poles import PolesLike, read_poles
from ..derivation import Check, Step, check, step
from ..designs import Design
from ..feedback.state_feedback import PolePlacement, place
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import RIGHT
from ..systems.realization import SystemLike, as_system, matrices, modes_out_of_reach, same_modes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class IntegralAction(Design):
    """The feedback u = `F`x + `F_integral`·q, where q' = r - y, or q(k+1) = q(k) + r - y.

    The loop runs from r to y. When the plant cannot hold every reference, the rows of `witness`
    annul [A - λI, B; C, D] at rest.
    """

    requested: Roots
    F: Matrix | None = None
    F_integral: Matrix | None = None
    witness: Matrix | None = None
    _placement: PolePlacement | None = None

    @cached_property
    def augmented(self) -> StateSpace:
        """The plant with the states q after its own, for which the poles are placed."""
        return with_integrators(self.system)

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.F is None or self.F_integral is None else (self.F, self.F_integral)

    def _closed(self, *gains: Matrix) -> StateSpace:
        return integral_loop(self.system, *gains)

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"F": self.F, "F_I": self.F_integral}
        return {} if self.witness is None else {"w": self.witness}

    @property
    def _rest(self) -> Phrase:
        return Phrase("${s} = {at}$", s=self.system.variable, at=int(self.system.discrete))

    @property
    def _memory(self) -> str:
        return "summer" if self.system.discrete else "integrator"

    def _refusal(self) -> Phrase:
        if self.witness is not None:
            start = Phrase("No feedback makes the outputs follow every constant reference.")
            return Phrase.join([start, self._obstacle()])
        if stuck := self.fixed_poles.unstable:
            why = "The loop cannot be made stable, so it never comes to rest: no input reaches {p}."
            return Phrase(why, p=stuck)
        return Phrase(
            "These poles cannot be placed. No input reaches {fixed}, which the loop keeps for "
            "every feedback. The list must have all such modes, or leave room for them.",
            fixed=self.fixed_poles,
        )

    def _obstacle(self) -> Phrase:
        """Why the rows of the system matrix are dependent at rest."""
        system, (p, m) = self.system, self.system.shape
        if system.transfer_matrix().is_zero:
            return Phrase("No input has any effect on an output.")
        if m < p:
            return Phrase(
                "There are too few inputs: {m} cannot hold {p} at values of their own. Keep at "
                "most {rows} of $C$ and $D$.",
                m=counted(m, "input"),
                p=counted(p, "output"),
                rows=counted(m, "row"),
            )
        if matrix_at_rest(system)[: system.order].rank() < system.order:
            why = "No input reaches the plant's mode at {rest}, so the loop cannot be made stable."
            return Phrase(why, rest=self._rest)
        if (rank := system.transfer_matrix().rank()) < p:
            why = "The transfer matrix has rank {rank}, so its {p} cannot be moved independently."
            return Phrase(why, rank=rank, p=counted(p, "output"))
        return Phrase(
            "The plant has a zero at {rest}, which would cancel the pole of {one}. At rest, some "
            "combination of the outputs is the same for every constant input.",
            rest=self._rest,
            one="a summer" if system.discrete else "an integrator",
        )

    def _achievement(self) -> Phrase:
        if not self.internally_stable:
            return super()._achievement()
        text = "Each output settles at its constant reference, whatever constant disturbance acts."
        return Phrase.join([Phrase(text), super()._achievement()])

    def _steps(self) -> Iterator[Step]:
        system, (p, m) = self.system, self.system.shape
        sizes = counted(system.order, "state"), counted(m, "input"), counted(p, "output")
        yield step("The plant", "It has {sizes}.", matrices(system), sizes=in_words(sizes))
        yield step(
            "Add the {memory}s",
            "Each error gets its own {memory}: ${law}$. The loop can now rest only where $y = r$. "
            "The new states follow the plant's.",
            {"A_a": self.augmented.A, "B_a": self.augmented.B},
            memory=self._memory,
            law=Phrase("q(k+1) = q(k) + r − y" if system.discrete else "dq/dt = r − y"),
        )
        at_rest = matrix_at_rest(system)
        yield step(
            "Test the plant at rest",
            "The inputs reach the new states exactly when the system matrix $M$ has independent "
            "rows at {rest}. It has {rows} and rank {rank}.",
            {"M": at_rest},
            rest=self._rest,
            rows=counted(at_rest.shape[0], "row"),
            rank=at_rest.rank(),
        )
        if not self.solvable or self._placement is None:
            yield Step(Phrase("There is no design"), self._refusal(), self.shown)
            return
        yield step(
            "Place the poles",
            "Place {poles} for the pair $(A_a, B_a)$. The first {n} of that gain are $F$, and the "
            "rest are $F_I$, in $u = Fx + F_I q$.",
            self.shown,
            self._placement.steps,
            poles=self.poles,
            n=counted(system.order, "column"),
        )

    def _checks(self) -> Iterator[Check]:
        system, larger, loop = self.system, self.augmented, self.closed_loop_system
        stuck = modes_out_of_reach(larger)
        yield check(
            larger == with_integrators(system)
            and same_modes(stuck, self.fixed_poles, exact=system.exact),
            "The fixed poles are the modes of the plant and its {memory}s that no input reaches",
            memory=self._memory,
        )
        if (w := self.witness) is not None:
            holds = not w.is_zero and (w @ matrix_at_rest(system)).is_zero
            claim = "$w$ annuls the system matrix at {rest}"
            yield check(holds and self.solvable is False, claim, rest=self._rest)
            return
        if loop is None:
            yield self._stuck_check(stuck, self.requested, larger.order)
            return
        yield from self._loop_checks(None)
        yield self._request_check(self.requested)
        if self.internally_stable:
            unit = Matrix.identity(loop.order)
            settled = loop.C @ (unit * int(loop.discrete) - loop.A).inv()
            claim = "At rest $y = r$, and a constant push on any state of the plant leaves no error"
            yield check_equal(settled, unit[system.order :], claim)


def integral_action(X: SystemLike, poles: PolesLike = None) -> IntegralAction:
    """Find u = Fx + F_I q, where q integrates r - y, so that a constant reference leaves no error.

    Give one pole for each state and one for each output, or leave out the modes that no input
    reaches. None picks stable poles near the plant's own.

    >>> design = integral_action("1/(s+1)", [-2, -3])
    >>> design.F_integral, design.closed_loop
    (Matrix("6"), Matrix("6/((s + 2)(s + 3))"))
    >>> integral_action("s/(s+1)").solvable
    False
    """
    system = as_system(X)
    larger, witness = with_integrators(system), matrix_at_rest(system).T.kernel().T
    result = partial(IntegralAction, system=system)
    if witness.shape[0]:
        wanted = read_poles(() if poles is None else poles, system.variable)
        fixed = uncontrollable_modes(larger)
        return result(solvable=False, fixed_poles=fixed, requested=wanted, witness=witness)
    placed = place(Plant(larger), poles, RIGHT)
    result = partial(
        result, fixed_poles=placed.fixed_poles, requested=placed.requested, _placement=placed
    )
    if placed.F is None or placed.fixed_poles.unstable:
        return result(solvable=False)
    n = system.order
    return result(F=placed.F[:, :n], F_integral=placed.F[:, n:], poles=placed.poles)
