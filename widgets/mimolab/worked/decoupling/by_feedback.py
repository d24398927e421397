"""Block decoupling by static state feedback, after Hautus and Heymann (1983)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.design.decoupling import Channel, Law, Structure, decouple
from ...core.design.spare_inputs import Plan, shortage
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.row_spaces import block_shares, spans, split_rows, zero_polynomial
from ...interchange.channel_poles import Demand, PoleLists, read_demand, read_pole_lists
from ...interchange.poles import by_channel
from ..derivation import Check, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike
from . import story
from .bicausal import equivalent_precompensator, gain_steps
from .blocks import Blocks, blocks_involved
from .independence import proper_independence
from .problem import BlockDecoupling, Problem


class _Analysis:
    """What comes before the choice of poles. Designs that differ only in those share it."""

    def __init__(self, problem: Problem) -> None:
        plant = Structure(problem.system, problem.transfer, problem.blocks)
        self.problem = problem
        self.plan = Plan(plant, problem.region, any_model=problem.realization is not None)

    @cached_property
    def steps(self) -> list[Step]:
        """The start, and the steps up to the choice of poles."""
        return [*story.analysis(self.problem, self.plan)]

    def read_poles(self, poles: PoleLists) -> tuple[tuple[Roots, ...], Roots]:
        """The poles of each channel, and the spare ones."""
        system, region, fixed = self.problem.system, self.problem.region, self.plan.fixed_poles
        demands = [
            Demand(f"Poles of channel {i}", sum(channel.orders), _count(channel), channel.zeros)
            for i, channel in enumerate(self.plan.working.channels, 1)
        ]
        left = system.order - sum(demand.size for demand in demands) - len(fixed)
        poles, spare = by_channel(poles), None
        if left and poles is not None and is_sequence(poles) and len(poles) == len(demands) + 1:
            *poles, spare = poles
        because = "one for each hidden mode that the spare inputs can move"
        return (
            read_pole_lists(poles, demands, system, region),
            read_demand(spare, Demand("Spare poles", left, because, fixed), system, region),
        )


def _count(channel: Channel) -> str:
    kept = len(channel.zeros)
    if channel.U.shape == (1, 1):
        degree = sum(channel.orders) - kept
        return f"its relative degree, {degree}, and one for each of its own zeros, {kept}"
    return f"the sum of the orders of its basis of {counted(len(channel.orders), 'row')}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FeedbackDecoupling(BlockDecoupling):
    """Whether u = Fx + Gv can make the transfer matrix of `system` block diagonal, and how.

    The eigenvalues of A + BF are the `poles`, the `spare_poles` and the `fixed_poles`, and
    `internally_stable` says whether all are stable. `solvable` is None where the theory does not
    decide. Unless it is True, `witness` is a row w with w @ decoupling_matrix == 0.
    """

    _analysis: _Analysis
    _law: Law | None = None
    spare_poles: Roots | None = None

    @staticmethod
    def of(problem: Problem, poles: PoleLists = None) -> FeedbackDecoupling:
        """The design for a problem that has been read."""
        analysis = _Analysis(problem)
        return FeedbackDecoupling(
            system=problem.system,
            solvable=analysis.plan.solvable,
            witness=analysis.plan.working.dependence,
            _problem=problem,
            _analysis=analysis,
        ).with_poles(poles)

    @property
    def _plan(self) -> Plan:
        return self._analysis.plan

    @property
    def decoupling_matrix(self) -> Matrix:
        """The leading coefficients of a proper basis for each block, from the inputs of `K`."""
        return self._plan.working.leading

    @property
    def K(self) -> Matrix | None:
        """The input directions that v uses: the identity, unless giving some up was of use."""
        return self._plan.restriction.K if self.solvable else None

    @property
    def stably_solvable(self) -> bool | None:
        """Whether some choice of poles gives internal stability; None if the theory is silent."""
        return self._plan.stably_solvable

    @property
    def row_zeros(self) -> tuple[Roots, ...]:
        """The zeros that belong to each block alone. They stay in the closed loop."""
        return tuple(channel.zeros for channel in self._plan.working.channels)

    @property
    def pole_counts(self) -> tuple[int, ...]:
        """How many poles each channel takes."""
        return tuple(sum(channel.orders) for channel in self._plan.working.channels)

    @cached_property
    def precompensator(self) -> Matrix | None:
        """The transfer matrix L from v to u. It is bicausal when no input is to spare."""
        if self.F is None or self.G is None:
            return None
        return equivalent_precompensator(self.system, self.F, self.G)

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        return None if self._law is None else self._law.T

    def with_poles(self, poles: PoleLists) -> FeedbackDecoupling:
        """The same design with other poles, without repeating the analysis."""
        plan = self._plan
        if not plan.solvable:
            return self
        chosen, spare = self._analysis.read_poles(poles)
        law = decouple(plan.working, chosen)
        F, G = plan.widen(law.gains, spare)
        return replace(
            self,
            F=F,
            G=G,
            input_blocks=plan.working.ranks,
            poles=chosen,
            spare_poles=spare,
            fixed_poles=plan.fixed_poles,
            _law=law,
            _requested=(*chosen, spare),
        )

    def _hidden_poles(self) -> list[Roots]:
        return [roots for roots in (self.spare_poles, self.fixed_poles) if roots is not None]

    def _refusal(self) -> Phrase:
        return story.refusal(self._problem, self._plan)

    def _achievement(self) -> Phrase:
        """Whether the decoupled loop is stable from outside and inside, and if not, why."""
        problem, fixed = self._problem, self._plan.fixed_poles
        chosen = Roots.union(self._requested or (), self.system.variable)
        bad, own = problem.unstable(fixed), problem.unstable(chosen)
        if bad:
            rest = (
                "but never with internal stability. "
                if self.stably_solvable is False
                else "but this design is not internally stable, and the theory does not decide "
                "whether another use of the spare inputs would be. "
            )
            rest += "Unstable fixed poles: {bad}. " + (
                "They leave no trace in the transfer matrix, so the loop is externally stable, "
                "while the hidden states do not {decay}."
                if self.externally_stable
                else "The loop is not externally stable either, since it was given {own}."
            )
        elif own:
            rest = "but these chosen poles are unstable: {own}. "
            if self.externally_stable:
                rest += "They are hidden, so the loop is externally stable only. "
            rest += "Stable ones would make the loop internally stable."
        elif fixed:
            rest = "and the loop is internally stable. Fixed poles: {fixed}."
        else:
            rest = "and the loop is internally stable, with no fixed poles."
        template = "State feedback decouples this plant, " + rest + "{meaning}"
        decay = "decay" if problem.has_usual_region else "behave as the region asks"
        return Phrase(template, bad=bad, own=own, fixed=fixed, meaning=problem.meaning, decay=decay)

    def in_brief(self) -> Phrase:
        """Why the method works or fails, in a line."""
        plant, rows = self._plan.plant, self._problem.rows
        if self.solvable:
            rounds = self._plan.restriction.rounds()
            once = ", once some inputs are given up" if rounds else ""
            if any(last.integrators for last, _ in rounds):
                once = ", once a spare input delays the others"
            template = "The leading coefficients of the {rows} are independent{once}."
            return Phrase(template, rows=rows, once=once)
        assert plant.dependence is not None
        shares = block_shares(plant.dependence, [channel.leading for channel in plant.channels])
        template = "The leading coefficients of {rows} {which} are dependent."
        if self.solvable is None:
            template += " With spare inputs, it depends on the realisation."
        return Phrase(template, rows=rows, which=in_words(blocks_involved(shares)))

    def stability_in_brief(self) -> Phrase:
        """The grounds of `stably_solvable`, in a line."""
        if (fixed := self.fixed_poles) is None:
            if stuck := self._unstable(self._plan.plant.fraction.fixed_poles):
                return Phrase("No input reaches {stuck}.", stuck=stuck)
            return Phrase("That needs a decoupling feedback first.")
        if bad := self._unstable(fixed):
            hope = " The spare inputs might avoid them." * (self.stably_solvable is None)
            return Phrase("Unstable fixed poles hide behind the outputs: {bad}." + hope, bad=bad)
        template = "The fixed poles are stable: {fixed}." if fixed else "There are no fixed poles."
        return Phrase(template, fixed=fixed)

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {"B^*": self.decoupling_matrix, "w": self.witness}
        return {"F": self.F, "G": self.G, f"T({self.system.variable})": self.closed_loop}

    def _steps(self) -> Iterator[Step]:
        yield from self._analysis.steps
        law, plan = self._law, self._plan
        if law is None or self.F is None or self.G is None or self.spare_poles is None:
            return
        yield from story.choice_steps(self._problem, plan, law)
        yield from gain_steps(plan.working.fraction, law.gains)
        yield from story.widening_steps(plan, self.spare_poles, self.F, self.G)
        why = "$M$ cancels, which leaves $T = U·Δ^-1$. {verdict}"
        state = {f"T({self.system.variable})": law.T}
        yield step("Close the loop", why, state, verdict=self._achievement())

    def _checks(self) -> Iterator[Check]:
        T, G, K, L = self.closed_loop, self.G, self.K, self.precompensator
        if T is None or G is None or K is None or L is None:
            yield from self._refusal_checks()
            return
        yield from self._loop_checks()
        yield from self._decoupling_checks(T)
        yield check(
            (*(self.poles or ()), self.spare_poles) == self._requested and self._channels_fit(T),
            "Each channel has its own zeros and the poles that were chosen for it",
        )
        yield check(
            self._problem.transfer @ L == T
            and self.decoupling_matrix @ K.solve(G) == Matrix.identity(G.shape[1]),
            "The precompensator $L$ gives $P·L = T$, and $G$ inverts $B^*$ on the inputs in use",
        )
        hopeless = self._unstable(self._hidden_poles()[-1])
        yield check(
            self._hope_fits(not hopeless),
            "Some fixed poles are unstable" if hopeless else "No fixed pole is unstable",
        )

    def _channels_fit(self, T: Matrix) -> bool:
        """Whether the largest minors of each block of T come to its zeros over its poles."""
        places = zip(spans(self.blocks), spans(self.input_blocks or ()), strict=True)
        blocks = [T[rows, columns] for rows, columns in places]
        groups = self.poles or ()
        return self.pole_counts == tuple(map(len, groups)) and all(
            zero_polynomial(block.numerator) * poles.poly
            == zeros.poly * block.den ** block.shape[1]
            for block, poles, zeros in zip(blocks, groups, self.row_zeros, strict=True)
        )

    def _hope_fits(self, achieved: bool) -> bool:
        """Whether `stably_solvable` claims no more than is known."""
        if achieved or self.stably_solvable is not False:
            return bool(self.stably_solvable) == achieved
        if self.solvable is False:
            return True
        inputs = Matrix.vstack(self.system.B, self.system.D).rank()
        no_spare = inputs <= self.decoupling_matrix.shape[0]
        return no_spare or bool(self._unstable(uncontrollable_modes(self.system)))

    def _refusal_checks(self) -> Iterator[Check]:
        P, w, leading = self._problem.transfer, self.witness, self.decoupling_matrix
        limits = [basis.coefficient(0) for basis in proper_independence(P, self.blocks).bases]
        ranks = [limit.shape[0] for limit in limits]
        plant = Structure(self.system, P, self.blocks)
        yield check(
            self._is_as_asked()
            and leading == plant.leading
            and all(
                rows.rank() == Matrix.vstack(rows, limit).rank() == limit.shape[0]
                for rows, limit in zip(split_rows(leading, ranks), limits, strict=True)
            )
            and self.row_zeros == tuple(channel.zeros for channel in plant.channels)
            and self.pole_counts == tuple(sum(channel.orders) for channel in plant.channels),
            "The rows of $B^*$ are a basis for the leading coefficients of each block",
        )
        yield check(
            not self.solvable and w is not None and not w.is_zero and (w @ leading).is_zero,
            "$w$ is not zero, and $w·B^* = 0$",
        )
        any_model = self._problem.realization is not None
        useless = P.rank() < sum(ranks) or plant.spare_inputs(any_model) <= 0
        decided = useless or shortage(plant, any_model) is not None
        yield check(
            decided == (self.solvable is False) and self._hope_fits(False),
            "No use of spare inputs can cure that" if decided else "There are inputs to spare",
        )


def decouple_by_feedback(
    X: SystemLike, blocks: Blocks = None, poles: PoleLists = None, *, region: Region | None = None
) -> FeedbackDecoupling:
    """Find u = Fx + Gv that gives each block of outputs its own inputs, and keeps the rank.

    `blocks` has the number of outputs in each block; by default, 1. `poles` has a list for each
    block, and may end with one for the hidden modes that spare inputs move. None, for a list or for
    all, picks poles in the stability `region`. A zero that belongs to one block stays in its
    channel. All other zeros are cancelled, and become fixed poles.

    >>> design = decouple_by_feedback("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)", poles=[[-2], [-3]])
    >>> design.closed_loop
    Matrix("1/(s + 2), 0; 0, 1/(s + 3)")
    >>> design.fixed_poles, design.externally_stable, design.internally_stable
    (Roots(1), True, False)
    >>> plant = "1, 1/z, 1/z^2; 1/z, 1/z^2, 1/z^4; 1/z^2, 1/z, 1/z^4"
    >>> decouple_by_feedback(plant).solvable, decouple_by_feedback(plant, [2, 1]).solvable
    (False, True)
    """
    return FeedbackDecoupling.of(Problem.read(X, blocks, region), poles)
