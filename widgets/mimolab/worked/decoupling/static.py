"""Decoupling in the steady state, after Antsaklis (1980)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix
from ...core.design.decoupling import invert_at_rest
from ...core.design.placement import Plant
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.row_spaces import relation_among
from ...core.systems.state_space import StateSpace, matrix_at_rest
from ...interchange.poles import PolesLike, read_poles
from ..derivation import Check, Step, check, step
from ..designs import StateLaw, includes
from ..feedback.state_feedback import PolePlacement, place
from ..identities import provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import RIGHT
from ..systems.realization import SystemLike, as_system, matrices


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StaticDecoupling(StateLaw):
    """A stable loop u = Fx + Gv in which a step on one new input ends up on one output alone.

    `placement` is the design that found F, if poles had to be placed. When the rank test fails,
    `witness` is a row that annihilates the system matrix at rest.
    """

    witness: Matrix | None = None
    placement: PolePlacement | None = None
    _steady_gain: Matrix | None = None

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"F": self.F, "G": self.G, f"T({self.system.variable})": self.closed_loop}
        return {} if self.witness is None else {"w": self.witness}

    def _achievement(self) -> Phrase:
        return Phrase(
            "The plant can be decoupled in the steady state: $T({point}) = I$. "
            "The closed-loop poles are {poles}.",
            point=int(self.system.discrete),
            poles=self.poles,
        )

    def _gain_report(self) -> list[Phrase]:
        return [] if self.F is None or self.F.is_zero else super()._gain_report()

    def _refusal(self) -> Phrase:
        if self.placement is not None:
            return self.placement.verdict
        if self.witness is None:
            template = "The plant has no steady state under any feedback: {cause}."
        else:
            template = (
                "The plant cannot be decoupled in the steady state: {cause}. The combination of "
                "outputs that $w$ ends with comes to rest at zero, whatever the feedback and the "
                "steps."
            )
        return Phrase(template, cause=self._cause())

    def _cause(self) -> Phrase:
        """What stands in the way, as a clause."""
        system, (outputs, inputs) = self.system, self.system.shape
        if self.witness is None:
            stuck = self.fixed_poles.unstable or self.fixed_poles
            return Phrase("no input reaches {stuck}", stuck=stuck)
        if outputs > inputs:
            return Phrase("it has {m} for {p} outputs", m=counted(inputs, "input"), p=outputs)
        if (rank := system.transfer_matrix().rank()) < outputs:
            rows = counted(outputs, "row")
            return Phrase("its transfer matrix has rank {rank} and {rows}", rank=rank, rows=rows)
        return Phrase("it has a zero at ${s} = {at}$", s=system.variable, at=int(system.discrete))

    def in_brief(self) -> Phrase:
        """Why the method works or fails, in a line."""
        if self.solvable:
            return Phrase("The outputs interact on the way, and part only once they have settled.")
        return Phrase("The outputs cannot each be held at will: {cause}.", cause=self._cause())

    def _steps(self) -> Iterator[Step]:
        why = "The aim is a stable loop in which each output settles at its own command."
        yield step("The plant", why, matrices(self.system))
        yield _rank_step(self.system)
        if not self.solvable:
            return
        if self.placement is None:
            why = "The plant is stable already."
            yield step("Keep the poles", why, {"F": self.F})
        else:
            why = "Only a stable loop settles. This $F$ puts the poles at {p}."
            yield step("Place the poles", why, {"F": self.F}, self.placement.steps, p=self.poles)
        why = (
            "With $F$ alone, steps $v$ settle at $y = K v$. The rank test says that $K$ has a "
            "right inverse, and that is $G$."
        )
        yield step("Invert the steady-state gain", why, {"K": self._steady_gain, "G": self.G})

    def _checks(self) -> Iterator[Check]:
        system, w, point = self.system, self.witness, int(self.system.discrete)
        stuck = uncontrollable_modes(system)
        claim = "The fixed poles are the modes that no input reaches"
        yield check_equal(self.fixed_poles.polynomial, stuck.polynomial, claim)
        if (T := self.closed_loop) is not None:
            yield from self._loop_checks()
            unit = Matrix.identity(system.shape[0])
            settles = check_equal(T(point), unit, "The loop settles, with $T({at}) = I$", at=point)
            yield provided(settles, self.internally_stable)
            if self.placement is not None:
                yield self._request_check(self.placement.requested)
        elif w is not None:
            yield provided(rest_check(system, w), not self.solvable)
        elif self.placement is not None:
            holds = not self.solvable and not includes(self.placement.requested, stuck)
            yield check(holds, "The request lacks one of them")
        else:
            yield check(not self.solvable and stuck.unstable, "An unstable mode is uncontrollable")


def rest_check(system: StateSpace, w: Matrix) -> Check:
    """That a witness rules out holding every output at will."""
    holds = not w.is_zero and (w @ matrix_at_rest(system)).is_zero
    return check(holds, "$w$ is not zero, and $w·M = 0$ for the system matrix $M$ at rest")


def _rank_step(system: StateSpace) -> Step:
    M = matrix_at_rest(system)
    return step(
        "Test the rank at ${s} = {point}$",
        "At rest, {rest} and $Cx + Du = y$. Every $y$ can be held exactly when the matrix $M$ of "
        "these equations has independent rows, and feedback does not change its rank. "
        "It has {rows} and rank {rank}.",
        {"M": M},
        s=system.variable,
        point=int(system.discrete),
        rest=Phrase("$(A − I)x + Bu = 0$" if system.discrete else "$Ax + Bu = 0$"),
        rows=counted(M.shape[0], "row"),
        rank=M.rank(),
    )


def decouple_statically(X: SystemLike, poles: PolesLike = None) -> StaticDecoupling:
    """Find u = Fx + Gv that makes the loop stable, with the identity as its steady-state gain.

    It can be done exactly when the plant is stabilisable and [A, B; C, D] has independent rows,
    with A - I for A in discrete time. `poles` are as for `place_poles`, and must be stable. With
    None, a stable plant keeps its own.

    >>> design = decouple_statically("1/(s+1), 2/(s+2); 0, 1/(s+2)")
    >>> design.G, design.closed_loop(0)
    (Matrix("1, -2; 0, 2"), Matrix("1, 0; 0, 1"))
    """
    system = as_system(X)
    if poles is not None and (bad := read_poles(poles, system.variable).unstable):
        raise InputError(f"a loop with a pole at {bad} has no steady state", name="poles")
    plant = Plant(system)
    result = partial(StaticDecoupling, system=system, fixed_poles=plant.fixed_poles)
    if not plant.fixed_poles.is_stable:
        return result(solvable=False)
    if (witness := relation_among(matrix_at_rest(system))) is not None:
        return result(solvable=False, witness=witness)
    modes, F, placement = system.eigenvalues, Matrix.zeros(*system.B.T.shape), None
    if poles is not None or not modes.is_stable:
        placement = place(plant, poles, RIGHT)
        if placement.F is None or placement.poles is None:
            return result(solvable=False, placement=placement)
        modes, F = placement.poles, placement.F
    gain, G = invert_at_rest(system.with_feedback(F))
    return result(F=F, G=G, poles=modes, placement=placement, _steady_gain=gain)
