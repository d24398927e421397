"""Model reduction by dominant modes, after Section 6.1.2 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import split_spectrum
from ...core.design.modal import (
    Residualised,
    dominant_modes,
    matching_state,
    residualise,
    threshold,
)
from ...core.design.placement import Plant
from ...core.systems.realization import steady_gain
from ...core.systems.state_space import StateSpace
from ...interchange.root_choices import Choice
from ..derivation import Check, Step, check, step
from ..identities import Identity, has_eigenvalues
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import Side, read_side
from ..systems.realization import SystemLike, as_system, matrices
from .subsystems import at, plant_step, rounding_note, sample_points, value_at, values_at


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ReducedModel(Identity):
    """A `system` with the `kept` modes of the `source`, and the same steady state.

    The problem is not `solvable`, and `system` is None, when the part that holds the `dropped`
    modes has no steady state.
    """

    source: StateSpace
    system: StateSpace | None
    kept: Roots
    dropped: Roots
    side: Side
    _working: Residualised
    _by_threshold: bool

    @property
    def solvable(self) -> bool:
        """Whether a model with the kept modes can have the steady state of the plant."""
        return self.system is not None

    @cached_property
    def _fraction(self) -> Plant | None:
        return None if self.system is None else Plant(self.side.facing(self.system))

    @property
    def N(self) -> Matrix | None:
        """The numerator of the reduced model N·D⁻¹ (D⁻¹·N on the left), feedthrough included."""
        return None if self._fraction is None else self.side.turn(self._fraction.N)

    @property
    def D(self) -> Matrix | None:
        """The denominator of that fraction."""
        return None if self._fraction is None else self.side.turn(self._fraction.D)

    @property
    def dc_gain(self) -> Matrix | None:
        """The steady-state gain of both models; None when there is a pole at 0 (at 1 for z)."""
        return steady_gain(self.source)

    def _values(self) -> Iterable[Matrix]:
        return [self._working.split.projector]

    def _sides(self) -> tuple[MatrixLike, MatrixLike]:
        """G rebuilt from the reduced model and the dropped part, and G itself."""
        reduced, dropped = self.system, self._working.dropped
        if reduced is None:
            return 1, 1
        points, offset = sample_points(self.source, dropped.exact), self.source.D - reduced.D
        rebuilt = (value_at(reduced, s) + value_at(dropped, s) + offset for s in points)
        return Matrix.vstack(*rebuilt), values_at(self.source, points)

    def initial_state(self, x0: MatrixLike, u0: MatrixLike = None) -> Matrix:
        """The smallest state of the reduced model whose first output is nearest to the plant's.

        `x0` is the initial state of the plant, and `u0` the first input, which is 0 unless given.
        """
        if self.system is None:
            raise InputError("there is no reduced model, so it has no initial state")
        inputs = self.source.shape[1]
        x, u = _column(x0, self.source.order, "x0"), _column(u0, inputs, "u0")
        output = self.source.C @ x + (self.source.D - self.system.D) @ u
        return matching_state(self.system.C, output)

    @property
    def verdict(self) -> Phrase:
        if self.system is None:
            return Phrase(
                "The pole at {point} cannot be dropped: under a constant input it makes the "
                "output grow for ever, and no constant can stand in for that.",
                point=int(self.source.discrete),
            )
        if not self.dropped:
            return Phrase("Every mode is kept, so the model is unchanged.")
        summary = Phrase(
            "The model goes from {before} to {after}. Kept: {kept}. Dropped: {dropped}.",
            before=counted(self.source.order, "state"),
            after=self.system.order,
            kept=self.kept,
            dropped=self.dropped,
        )
        if not self.dropped.is_stable:
            template = "Beware: the dropped modes at {bad} do not die out."
        elif self.kept.is_stable:
            template = "The steady state is unchanged."
        else:
            template = "Under a constant input, the error of the model dies out."
        outcome = Phrase(template, bad=self.dropped.unstable)
        return Phrase.join([summary, outcome, *rounding_note(self.exact)])

    @property
    def shown(self) -> Mapping[str, object]:
        return {} if self.system is None else matrices(self.system)

    def _steps(self) -> Iterator[Step]:
        yield plant_step(self.source)
        if self._by_threshold and self.source.order:
            yield _threshold_step(self.source)
        yield step(
            "Separate the modes",
            "The projector $P$ on the kept modes ({kept}) along the others ({dropped}) commutes "
            "with $A$. So the plant is two systems in parallel: $G = G_1 + G_2 + D$.",
            {"P": self._working.split.projector},
            kept=self.kept,
            dropped=self.dropped,
        )
        parts = {"kept": self._working.kept, "dropped": self._working.dropped}
        for i, (name, part) in enumerate(parts.items(), 1):
            if part.order:
                why = f"On its invariant subspace, the part $G_{i}$ has {{states}}."
                state = {f"A_{i}": part.A, f"B_{i}": part.B, f"C_{i}": part.C}
                yield step(f"The {name} part", why, state, states=counted(part.order, "state"))
        if self.system is not None:
            yield self._constant_step(self.system)

    def _constant_step(self, reduced: StateSpace) -> Step:
        def decay(mode: complex) -> float:
            return -abs(mode) if self.source.discrete else -mode.real

        if not self.dropped:
            opening = "Nothing is dropped, so $G_2 = 0$. Its gain $G_2({p})$"
        elif not self.dropped.is_stable:
            opening = (
                "The modes at {bad} do not die out, so no constant stands in for $G_2$ over time, "
                "and the two models agree only at ${s} = {p}$. Its gain $G_2({p})$"
            )
        elif self.kept and min(map(decay, self.dropped)) <= min(map(decay, self.kept)):
            opening = (
                "$G_2$ settles, though no sooner than the kept part, so the models differ until it "
                "does. Its steady-state gain $G_2({p})$"
            )
        else:
            opening = (
                "Seen from the slow modes, $G_2$ settles at once. So its steady-state gain "
                "$G_2({p})$"
            )
        ending = ", which keeps the steady state of the whole." if self.dropped.is_stable else "."
        rest = int(self.source.discrete)
        return step(
            "Replace the dropped part by a constant",
            f"{opening} joins the feedthrough{ending}",
            {f"G_2({rest})": self._working.gain, "D": reduced.D},
            p=rest,
            s=self.source.variable,
            bad=self.dropped.unstable,
        )

    def _checks(self) -> Iterator[Check]:
        source, reduced, dropped = self.source, self.system, self._working.dropped
        point, gain = int(source.discrete), steady_gain(source)
        yield check(
            has_eigenvalues(source.A, Roots.union([self.kept, self.dropped], source.variable))
            and self.kept == self._working.split.chosen
            and self.solvable == (reduced is not None),
            "The kept modes are those chosen, and the dropped ones are all the others",
        )
        if reduced is None:
            agree = self.exact == dropped.exact and not self.residual and self.dc_gain is None
            yield check(gain is None and agree, "$G$ has a pole at {p}", p=point)
            yield check(point not in list(self.kept), "The kept modes do not include it")
            return
        claim = "The eigenvalues of the reduced model are the kept modes"
        yield check(has_eigenvalues(reduced.A, self.kept), claim)
        yield self._identity_check(Phrase("The kept and dropped parts add up to $G$"))
        # With a pole there, only the difference of the two models has a value.
        found, wanted = (
            (steady_gain(dropped), reduced.D - source.D)
            if gain is None
            else (steady_gain(reduced), gain)
        )
        claim = "The error is 0 at ${s} = {p}$"
        same = found is not None and check_equal(found, wanted, "") and self.dc_gain == gain
        yield check(same, claim, s=source.variable, p=point)
        if (N := self.N) is not None and (D := self.D) is not None:
            points = sample_points(source, reduced.exact)
            sides = ((self.side.times(value_at(reduced, s), at(D, s)), at(N, s)) for s in points)
            holds = all(check_equal(*pair, "") for pair in sides)
            yield check(holds, "Its fraction has the same transfer matrix")


def _column(source: MatrixLike, length: int, name: str) -> Matrix:
    vector = Matrix.zeros(length, 1) if source is None else constant_matrix(source, name)
    if vector.shape not in ((length, 1), (1, length)):
        raise InputError(f"it is {vector.size}, but must hold {length} numbers", name=name)
    return vector if vector.shape == (length, 1) else vector.T


def _threshold_step(system: StateSpace) -> Step:
    level = threshold(system)
    if not system.discrete:
        why = "The mean of the eigenvalues is the trace of $A$ over {n}. Modes to the left of it"
    elif level:
        why = "The geometric mean of the moduli is $|det A|^(1/{n})$. Modes of smaller modulus"
    else:
        why = "The geometric mean of the moduli is 0, since $A$ is singular. The modes at 0"
    fading = system.eigenvalues.without(dominant_modes(system)).is_stable
    ending = " fade soonest" if fading else " count for least in the long run"
    why += f"{ending}, so they are dropped."
    return step("Choose a threshold", why, {"γ": Matrix(level)[0, 0]}, n=system.order)


def reduce_model(X: SystemLike, keep: Choice = None, side: str = "right") -> ReducedModel:
    """Keep some modes, and replace the part that holds the others by its steady-state gain.

    `keep` is a `Region` or a list of modes. By default the modes to the left of their mean are
    dropped; in discrete time, those whose modulus is below the geometric mean.

    >>> reduce_model("1/(s+1) + 5/(s+10)").system.transfer_matrix()
    Matrix("(s + 3)/(2(s + 1))")
    """
    side, plant = read_side(side), as_system(X)
    with located("keep"):
        chosen = dominant_modes(plant) if keep is None else keep
        found = residualise(plant, split_spectrum(plant.A, chosen, plant.variable))
    return ReducedModel(
        source=plant,
        system=found.system,
        kept=found.split.chosen,
        dropped=found.split.rest,
        side=side,
        _working=found,
        _by_threshold=keep is None,
    )
