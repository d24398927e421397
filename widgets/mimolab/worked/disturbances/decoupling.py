"""Disturbance decoupling by state feedback, with stability and with the steady state."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.disturbances import Confinement, Hiding, confine, hide
from ...core.design.free_choices import default_poles
from ...core.systems.geometry import Geometry, friend_of, is_friend
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace
from ...interchange.poles import PolesLike, read_poles
from ..decoupling.static import StaticDecoupling, decouple_statically
from ..derivation import Check, Step, check
from ..designs import StateLaw
from ..geometry.definitions import is_v_star
from ..geometry.recursions import found, v_star_in
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system
from . import story


def read_disturbance(E: MatrixLike, system: StateSpace) -> Matrix:
    """Read the matrix through which a disturbance enters. A flat list is its one column."""
    matrix, n = constant_matrix(E, "E"), system.order
    if is_sequence(E) and len(E) == n > 1 and matrix.shape == (1, n):
        return matrix.T
    if matrix.shape[0] != n:
        cause = f"it has {counted(matrix.shape[0], 'row')} but needs {n}, one for each state"
        raise InputError(cause + "; its transpose would fit" * (matrix.shape[1] == n), name="E")
    return matrix


def disturbed(system: StateSpace, E: Matrix) -> StateSpace:
    """The system from the disturbance to the output."""
    return system.like(system.A, E, system.C, Matrix.zeros(system.shape[0], E.shape[1]))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DisturbanceDecoupling(StateLaw):
    """A feedback u = Fx + Gv under which a disturbance that enters through `E` never shows in y.

    The disturbed state stays in `subspace`. Every such feedback has the `fixed_poles`. When there
    is none, `witness` is a row that is zero on V* but not on E, or the fixed poles that stand in
    the way, or the witness of `static`.
    """

    E: Matrix
    subspace: Subspace | None = None
    witness: Matrix | Roots | None = None
    _stable: bool
    _statically: bool
    _requested: Roots | None
    _geometry: Geometry
    _confinement: Confinement | None = None
    _hiding: Hiding | None = None
    _static: StaticDecoupling | None = None

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {"w": self.witness} if isinstance(self.witness, Matrix) else {}
        return {"F": self.F, **({"G": self.G} if self._statically else {}), "V": self.subspace}

    def _achievement(self) -> Phrase:
        return story.achievement(self.poles, self._statically)

    def _why_fixed(self) -> Phrase:
        return Phrase("every feedback that hides the disturbance has them")

    def _refusal(self) -> Phrase:
        if (free := self._confinement) is None:
            return story.escape(self._geometry.V)
        if self._static is not None:
            template = "The disturbance can be hidden, with a stable loop. {why}"
            return Phrase(template, why=self._static.verdict)
        if self._stable and not self.fixed_poles.is_stable:
            return story.unstable(free)
        return story.lacking(self.fixed_poles, free.movable)

    def _steps(self) -> Iterator[Step]:
        free = self._confinement
        yield story.start(self.system, self.E)
        yield found(v_star_in(self._geometry))
        yield story.entry(self._geometry.V, self.E, None if free else Matrix(self.witness))
        if free is not None:
            yield story.sweep(free)
            yield story.fixed(free)
            if self._hiding is not None:
                yield from story.placement(free, self._hiding)
        if self._static is not None:
            yield story.static(self._static)

    def _checks(self) -> Iterator[Check]:
        if self.subspace is None:
            yield from self._escape_checks()
            return
        system, V = self.system, self.subspace
        F = friend_of(system, V) if self.F is None else self.F
        yield check(
            V >= self.E and is_friend(system, V, F),
            "$V$ holds the columns of $E$, and a feedback keeps the state there, unseen",
        )
        unseen = disturbed(system, self.E).D
        B, D = Matrix.hstack(system.B, self.E), Matrix.hstack(system.D, unseen)
        both = system.like(system.A, B, system.C, D)
        yield check_equal(
            self.fixed_poles.polynomial * zeros(both).polynomial,
            zeros(system).polynomial * uncontrollable_modes(both).polynomial,
            "The fixed poles are the zeros that vanish when $d$ counts as an input, and the modes "
            "that neither $u$ nor $d$ reaches",
        )
        if self.solvable:
            yield from self._solution_checks()
        else:
            yield self._obstacle_check()

    def _escape_checks(self) -> Iterator[Check]:
        geometry, w = Geometry(self.system), Matrix(self.witness)
        yield check(
            not self.solvable
            and is_v_star(self.system, geometry.V, geometry.F)
            and (w @ geometry.V.basis).is_zero
            and not (w @ self.E).is_zero,
            "$w$ is zero on all the states from which the output can stay at zero, but not on $E$",
        )
        modes = zeros(self.system, "input_decoupling").polynomial
        claim = "The fixed poles are the modes that no input reaches"
        yield check_equal(self.fixed_poles.polynomial, modes, claim)

    def _solution_checks(self) -> Iterator[Check]:
        yield from self._loop_checks()
        if self.F is None:
            return
        loop, (p, m) = self.system.with_feedback(self.F, self.G), self.system.shape
        hidden = disturbed(loop, self.E).transfer_matrix().is_zero
        yield check(hidden, "$(C + DF)({s}I − A − BF)^-1 E = 0$", s=loop.variable)
        if self._requested is not None:
            yield self._request_check(self._requested)
        stable = self.internally_stable or not self._stable
        if self._statically:
            point = int(loop.discrete)
            settles = stable and loop.transfer_matrix()(point) == Matrix.identity(p)
            yield check(settles, "The loop settles, with $T({point}) = I$", point=point)
        else:
            claim = "$G = I$" + ", and the loop is stable, as demanded" * self._stable
            yield check(stable and Matrix.identity(m) == self.G, claim)

    def _obstacle_check(self) -> Check:
        system, fixed, witness = self.system, self.fixed_poles, self.witness
        if isinstance(witness, Matrix):
            A = system.A - Matrix.identity(system.order) * int(system.discrete)
            M = Matrix.vstack(Matrix.hstack(A, system.B), Matrix.hstack(system.C, system.D))
            holds = self._statically and not witness.is_zero and (witness @ M).is_zero
            return check(holds, "$w$ is not zero, and $w·M = 0$ for the system matrix $M$ at rest")
        if self._stable and fixed.unstable:
            return check(witness == fixed.unstable, "Some are unstable: {bad}", bad=witness)
        asked = self._requested
        lacks = asked is not None and not (asked.polynomial / fixed.polynomial).is_polynomial
        holds = lacks and len(asked or ()) == system.order and witness == fixed
        return check(holds, "The request lacks one of them")


def _free_poles(free: Confinement, wanted: Roots | None) -> Roots | None:
    """The poles to place. There are none when a full list lacks a fixed pole."""
    system, fixed = free.system, free.fixed_poles
    if wanted is None:
        avoid = fixed if fixed.exact else Roots()
        return Roots(default_poles(system, free.movable, avoid), system.variable)
    if len(wanted) == free.movable:
        return wanted
    if len(wanted) != system.order:
        also = f", or {system.order} with the fixed ones ({fixed})" if fixed else ""
        cause = f"this design takes {counted(free.movable, 'pole')}{also}, not {len(wanted)}"
        raise InputError(cause, name="poles")
    rest = wanted.polynomial / fixed.polynomial
    return Roots(rest, system.variable) if rest.is_polynomial else None


def _designed(analysis: DisturbanceDecoupling, free: Confinement) -> DisturbanceDecoupling:
    system, fixed = analysis.system, analysis.fixed_poles
    if analysis._stable and not fixed.is_stable:
        return replace(analysis, witness=fixed.unstable)
    if (poles := _free_poles(free, analysis._requested)) is None:
        return replace(analysis, witness=fixed)
    if (hiding := hide(free, analysis.E, poles)) is None:
        raise InputError(
            f"the part that the output cannot see takes {counted(free.R.dim, 'pole')} and the "
            f"rest takes {free.outside.plant.movable}, and no smaller part was found that holds "
            "the disturbance and keeps conjugates together; replace a pair by two real poles",
            name="poles",
        )
    F, G, static = hiding.F, Matrix.identity(system.shape[1]), None
    if analysis._statically:
        static = decouple_statically(system.with_feedback(F))
        if static.G is None:
            return replace(analysis, witness=static.witness, _hiding=hiding, _static=static)
        G = static.G
    return replace(
        analysis,
        solvable=True,
        F=F,
        G=G,
        poles=Roots(poles.polynomial * fixed.polynomial, system.variable),
        subspace=hiding.within.V,
        _hiding=hiding,
        _static=static,
    )


def decouple_disturbance(
    X: SystemLike,
    E: MatrixLike,
    stable: bool = True,
    *,
    poles: PolesLike = None,
    statically: bool = False,
) -> DisturbanceDecoupling:
    """Find u = Fx + Gv under which d, in x' = Ax + Bu + Ed, has no effect on the output.

    The plant may have any shape. With `stable`, the whole loop must be stable. `poles` lists the
    free poles, or all of them; None picks stable ones. With `statically`, the loop must be stable
    and G makes its steady-state gain the identity.

    >>> plant = StateSpace("0, 1; 0, 0", "0; 1", "2, 1")
    >>> design = decouple_disturbance(plant, "1; -2", poles=[-3])
    >>> design.F, design.fixed_poles
    (Matrix("-6, -5"), Roots(-2))
    >>> decouple_disturbance(plant, "1; 0").solvable
    False
    """
    system = as_system(X)
    entry, stable = read_disturbance(E, system), stable or statically
    wanted = None if poles is None else read_poles(poles, system.variable)
    if stable and wanted is not None and wanted.unstable:
        raise InputError(f"a stable loop cannot have a pole at {wanted.unstable}", name="poles")
    geometry = Geometry(system)
    free = confine(geometry, entry)
    analysis = DisturbanceDecoupling(
        system=system,
        E=entry,
        solvable=False,
        fixed_poles=free.fixed_poles if free else uncontrollable_modes(system),
        _stable=stable,
        _statically=statically,
        _requested=wanted,
        _geometry=geometry,
    )
    if free is None:
        rows = (geometry.V.equations[i] for i in range(system.order - geometry.V.dim))
        return replace(analysis, witness=next(w for w in rows if not (w @ entry).is_zero))
    return _designed(replace(analysis, subspace=free.V, _confinement=free), free)
