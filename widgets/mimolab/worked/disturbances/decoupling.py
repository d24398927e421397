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
from ...core.design.pole_choice import default_poles
from ...core.systems.geometry import Geometry, friend_of, is_friend
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace
from ...interchange.poles import PolesLike, read_poles
from ..decoupling.static import StaticDecoupling, decouple_statically, rest_check
from ..derivation import Check, Step, check, step
from ..designs import StateLaw, includes
from ..feedback.state_feedback import place_poles
from ..geometry.definitions import is_v_star
from ..geometry.recursions import found, v_star_in
from ..identities import provided
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system, matrices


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
        also = ", and the steady-state gain is the identity" * self._statically
        template = "State feedback hides the disturbance from the output{also}. "
        return Phrase(template + "The closed-loop poles are {poles}.", also=also, poles=self.poles)

    def _why_fixed(self) -> Phrase:
        return Phrase("every feedback that hides the disturbance has them")

    def _refusal(self) -> Phrase:
        if (free := self._confinement) is None:
            dim = self._geometry.V.dim
            return Phrase(
                "No state feedback hides this disturbance. It pushes the state out of $V^*$, "
                "{size}, and from there every input leaves a trace in the output.",
                size=f"which has dimension {dim}" if dim else "which is only the origin",
            )
        if self._static is not None:
            template = "The disturbance can be hidden, with a stable loop. {why}"
            return Phrase(template, why=self._static.verdict)
        if self._stable and not self.fixed_poles.is_stable:
            return _never_stable(free)
        return Phrase(
            "The disturbance can be hidden, but not with these poles. Every feedback that hides it "
            "has a pole at {fixed}. Put that in the list, or ask for only {count}.",
            fixed=self.fixed_poles,
            count=counted(free.movable, "pole"),
        )

    def _steps(self) -> Iterator[Step]:
        free, static = self._confinement, self._static
        why = (
            "An unknown $d$ adds $Ed$ to the state equation. We want $u = Fx + Gv$ such that no "
            "$d$ ever shows in the output."
        )
        yield step("The plant and the disturbance", why, matrices(self.system) | {"E": self.E})
        yield found(v_star_in(self._geometry))
        yield _entry_step(self._geometry.V, self.E, None if free else Matrix(self.witness))
        if free is not None:
            yield _sweep_step(free)
            yield _fixed_step(free)
            if self._hiding is not None:
                yield from _placement_steps(free, self._hiding)
        move = "Decouple the steady state"
        if static is not None and static.solvable:
            why = (
                "$G$ has no effect on the disturbance or on the poles, so it is free to invert the "
                "steady-state gain."
            )
            yield step(move, why, {"G": static.G}, static.steps)
        elif static is not None:
            yield Step(Phrase(move), static.verdict, static.shown, details=static.steps)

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
            return provided(rest_check(system, witness), self._statically)
        if self._stable and fixed.unstable:
            return check(witness == fixed.unstable, "Some are unstable: {bad}", bad=witness)
        asked = self._requested
        lacks = asked is not None and len(asked) == system.order and not includes(asked, fixed)
        return check(lacks and witness == fixed, "The request lacks one of them")


def _never_stable(free: Confinement) -> Phrase:
    parts = [Phrase("State feedback can hide this disturbance, but never with a stable loop.")]
    if excited := free.zeros.unstable:
        template = (
            "It excites the unstable {zeros} {bad}, and a feedback that hides it has a pole at "
            "every zero that it excites."
        )
        parts.append(Phrase(template, zeros="zeros" if len(excited) > 1 else "zero", bad=excited))
    if unreached := free.outside.plant.fixed_poles.unstable:
        parts.append(Phrase("No input reaches {bad}.", bad=unreached))
    return Phrase.join(parts)


def _entry_step(V: Subspace, E: Matrix, w: Matrix | None) -> Step:
    """Whether the disturbance enters inside V*. If not, the witness w shows that."""
    move = Phrase("Test where the disturbance enters")
    if w is None:
        why = Phrase(
            "Every column of $E$ lies in $V^*$. So $d$ only pushes the state to places where "
            "feedback can keep it out of sight."
        )
        return Step(move, why, {"E": E, "V^*": V})
    j = next(k for k, x in enumerate((w @ E).numbers) if x)
    why = Phrase(
        "The row $w$ is zero on all of $V^*$, but on column {j} of $E$ it gives ${value}$. So that "
        "column lies outside $V^*$.",
        j=j + 1,
        value=(w @ E)[0, j],
    )
    cells = tuple((k, j) for k in range(E.shape[0]))
    return Step(move, why, {"E": E, "w": w, "V^*": V}, cells)


def _sweep_step(free: Confinement) -> Step:
    """The subspace that the disturbed state is confined to."""
    why = "Under a friend $F$ of $V^*$, the disturbance reaches $E$, $(A + BF)E$, and so on. "
    if free.R.dim:
        why += "Friends differ only along $R^*$, so with $R^*$ added "
    else:
        why += "All friends agree on $V^*$, so "
    why += "these span the same subspace $V$ for all of them. It has dimension {dim}."
    state = {"V": free.V} | ({"R^*": free.R} if free.R.dim else {})
    return step("Follow the disturbance", why, state, dim=free.V.dim)


def _fixed_step(free: Confinement) -> Step:
    """The poles that every solution has."""
    unreached = free.outside.plant.fixed_poles
    why = (
        "On ${space}$, every friend acts as the matrix $Z$. Its eigenvalues are zeros of the "
        "plant, and they become poles: {zeros}."
        if free.zeros
        else "The disturbance excites no zero of the plant, so none has to become a pole."
    )
    why += " No input reaches {modes}." if unreached else ""
    return step(
        "Find the fixed poles",
        why + " That leaves {count} to choose.",
        ({"Z": free.Z} if free.zeros else {}) | {"fixed": free.fixed_poles},
        space=Phrase("V/R^*" if free.R.dim else "V"),
        zeros=free.zeros,
        modes=unreached,
        count=counted(free.movable, "pole"),
    )


def _placement_steps(free: Confinement, hiding: Hiding) -> Iterator[Step]:
    """A first feedback that hides the disturbance, and the changes that place its poles."""
    within = hiding.within
    if within.V != free.V:
        why = (
            "$R^*$ has odd dimension, so it would need a real pole, and all those asked for are "
            "pairs. But the disturbance fits in a smaller $V$, which leaves one direction of $R^*$ "
            "outside, to share a pair with the rest."
        )
        why += " Its own zeros are chosen among the poles." * (within.R.dim < free.R.dim - 1)
        state = {"V": within.V, "poles on V/R^*": within.zeros} if within.zeros else {"V": within.V}
        yield step("Make $V$ smaller", why, state)
    why = (
        "This $F$ gives $(A + BF)V ⊂ V$ and $(C + DF)V = 0$. The disturbance enters in $V$, so it "
        "stays there, unseen."
    )
    yield step("Trap the disturbance in $V$", why, {"F": within.friend})
    if hiding.inner:
        yield _placing(
            "Place the unseen poles",
            "Some inputs move the state along $R^*$ unseen by the output. Feedback through them "
            "keeps $F$ a friend, and puts the poles on $R^*$ at {poles}.",
            within.inside.plant.system,
            hiding.inner,
            within.friend + hiding.inner_gain,
        )
    if hiding.outer:
        yield _placing(
            "Place the other poles",
            "Feedback of the part of the state outside $V$ changes nothing on $V$, so $F$ stays a "
            "friend. It puts the remaining free poles at {poles}.",
            within.outside.plant.system,
            hiding.outer,
            hiding.F,
        )


def _placing(move: str, why: str, block: StateSpace, poles: Roots, F: Matrix) -> Step:
    details = place_poles(block, poles).steps if poles.exact else None
    why += " They are irrational, so $F$ is rounded." * (not poles.exact)
    return step(move, why, {"F": F}, details, poles=poles)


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
