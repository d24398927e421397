"""Block decoupling by a dynamic compensator: Hautus and Heymann (1983), Theorems 2.1 and 2.4."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix, blocks
from ...core.algebra.polynomial import irreducible_factors
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.design.decoupling import (
    OwnInputs,
    Precompensator,
    own_inputs,
    precompensate,
    stabilising_poles,
)
from ...core.design.placement import Plant
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.row_spaces import spans, split_rows, zero_polynomial
from ...core.systems.state_space import StateSpace
from ...interchange.channel_poles import Demand, PoleLists, read_demand, read_pole_lists
from ...interchange.poles import PolesLike
from ..derivation import Check, Step, check, step
from ..designs import includes, written_down
from ..feedback.state_feedback import PolePlacement, place
from ..forms.bases import kernel_basis
from ..phrase import Phrase
from ..sides import RIGHT
from ..systems.poles_zeros import mcmillan_degree
from ..systems.realization import SystemLike
from .blocks import Blocks, blocks_involved
from .independence import rational_independence
from .problem import BlockDecoupling, Problem

# For a larger plant the moves to a kernel are too long to read, and cost more than the design.
_TOLD_STATES = 8


class _Analysis:
    """What comes before the choice of G's poles. Designs that differ only in those share it."""

    def __init__(self, problem: Problem, combined: bool, feedback_poles: PolesLike) -> None:
        self.problem, self.combined, system = problem, combined, problem.system
        self.independence = rational_independence(problem.transfer, problem.blocks)
        self.placement: PolePlacement | None = None
        self.stuck: Roots | None = None
        self.F = Matrix.zeros(*system.B.T.shape)
        if combined:
            self._stabilise(Plant(system), feedback_poles)
        self.solvable = self.independence.independent and self.stuck is None

    def _stabilise(self, plant: Plant, given: PolesLike) -> None:
        system, region = self.problem.system, self.problem.region
        if given is None:
            poles = stabilising_poles(plant, region)
        else:
            because = "one for each controllable mode"
            demand = Demand("feedback_poles", plant.movable, because, Roots())
            poles = read_demand(given, demand, system, region)
        if not self.independence.independent:
            return
        if self.problem.unstable(plant.fixed_poles):
            self.stuck = plant.fixed_poles
        elif poles is not None:
            self.placement = place(plant, poles, RIGHT)
            assert self.placement.F is not None
            self.F = self.placement.F

    @cached_property
    def modes(self) -> Roots:
        """The eigenvalues of A + BF."""
        placed = self.placement.poles if self.placement else None
        return self.problem.system.eigenvalues if placed is None else placed

    @cached_property
    def channels(self) -> list[OwnInputs]:
        """The inputs that each block has to itself, once the feedback is in place."""
        placed = self.placement.closed_loop if self.placement else None
        rows = split_rows(placed or self.problem.transfer, self.problem.blocks)
        return [own_inputs(rows, i) for i in range(len(rows))] if self.solvable else []

    @cached_property
    def demands(self) -> list[Demand]:
        """The poles to be chosen for each block. Defaults do not cancel its zeros."""
        because = "the degrees of its columns of the compensator, added up"
        zeros = (Roots(zero_polynomial(c.response.numerator)) for c in self.channels)
        return [
            Demand(f"Poles of channel {i}", sum(channel.degrees), because, avoid)
            for i, (channel, avoid) in enumerate(zip(self.channels, zeros, strict=True), 1)
        ]

    @cached_property
    def steps(self) -> list[Step]:
        """The start, and the steps up to the choice of poles."""
        law = "u = Fx + G({s})v" if self.combined else "u = G({s})v"
        steps = [self.problem.start(law, uses_state=self.combined), *self.independence.steps]
        if self.solvable and self.combined:
            steps.append(self._feedback_step())
        return steps + [self._inputs_step(*pair) for pair in enumerate(self.channels, 1)]

    def _feedback_step(self) -> Step:
        if self.placement is None:
            why = "Every mode that feedback could move is stable already."
            return step("Keep the poles", why, {"F": self.F})
        return step(
            "Stabilise",
            "This $F$ moves the poles to {poles}. It multiplies the plant on the right by an "
            "invertible matrix, so the blocks stay independent.",
            {"F": self.F},
            self.placement.steps,
            poles=self.placement.requested,
        )

    def _inputs_step(self, i: int, channel: OwnInputs) -> Step:
        is_told = self.problem.system.order <= _TOLD_STATES
        details = kernel_basis(channel.others).steps if is_told else None
        return step(
            "Inputs for block {i}",
            "The other blocks must not feel its inputs, so these come from their kernel. From a "
            "minimal basis of that, block {i} takes {columns} to keep its rank, of degree "
            "{degrees}.",
            {f"K_{i}": channel.K},
            details,
            i=i,
            columns=counted(len(channel.degrees), "column"),
            degrees=in_words(channel.degrees),
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CompensatorDecoupling(BlockDecoupling):
    """Whether u = Fx + G(s)v, with G proper, can make the transfer matrix block diagonal.

    F is zero for a precompensator. `poles` are those of G, a block of columns. `fixed_poles` are
    the eigenvalues of A + BF, which G does not move. If the blocks are dependent, `witness` has a
    row from the space of each, and these add up to zero.
    """

    _analysis: _Analysis
    _compensator: Precompensator | None = None

    @property
    def combined(self) -> bool:
        """Whether state feedback was allowed beside the precompensator."""
        return self._analysis.combined

    @staticmethod
    def of(
        problem: Problem, combined: bool, poles: PoleLists = None, feedback_poles: PolesLike = None
    ) -> CompensatorDecoupling:
        """The design for a problem that has been read. It feeds back the state if `combined`."""
        analysis = _Analysis(problem, combined, feedback_poles)
        return CompensatorDecoupling(
            system=problem.system,
            solvable=analysis.solvable,
            witness=analysis.independence.witness,
            fixed_poles=analysis.modes if analysis.solvable else analysis.stuck,
            _problem=problem,
            _analysis=analysis,
        ).with_poles(poles)

    @cached_property
    def order(self) -> int | None:
        """The number of states that the compensator needs."""
        return None if self._compensator is None else self._compensator.order

    @property
    def pole_counts(self) -> tuple[int, ...]:
        """How many poles each channel takes."""
        return tuple(sum(channel.degrees) for channel in self._analysis.channels)

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        return None if self._compensator is None else self._compensator.T

    def with_poles(self, poles: PoleLists) -> CompensatorDecoupling:
        """The same design with other poles, without repeating the analysis."""
        analysis = self._analysis
        if not analysis.solvable:
            return self
        chosen = read_pole_lists(poles, analysis.demands, self.system, self._problem.region)
        compensator = precompensate(self.system, analysis.channels, chosen)
        return replace(
            self,
            F=analysis.F,
            G=compensator.G,
            input_blocks=tuple(channel.K.shape[1] for channel in analysis.channels),
            poles=chosen,
            _compensator=compensator,
            _requested=chosen,
        )

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.F is None or self.G is None else (self.F, self.G)

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        assert self._compensator is not None
        plant = self.system.with_feedback(gains[0])
        ahead = self._compensator.model(plant.variable)
        below = [Matrix.zeros(ahead.order, plant.order), ahead.A]
        A = blocks([plant.A, plant.B @ ahead.C], below)
        B, C = Matrix.vstack(plant.B @ ahead.D, ahead.B), Matrix.hstack(plant.C, plant.D @ ahead.C)
        return plant.like(A, B, C, plant.D @ ahead.D)

    def _rounded_loop(self, digits: int | None) -> StateSpace | None:
        """Only F is in a loop."""
        return self.system.with_feedback(written_down(self._analysis.F, digits))

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        return self.closed_loop == self.system.with_feedback(self.F).transfer_matrix() @ self.G

    def _modes(self, loop: StateSpace | None) -> Roots:
        """The state matrix is block triangular."""
        n, A = self.system.order, self.system.A if loop is None else loop.A
        parts = (Roots(X.charpoly(), self.system.variable) for X in (A[:n, :n], A[n:, n:]))
        return Roots.union(parts, self.system.variable)

    def _refusal(self) -> Phrase:
        if (stuck := self._analysis.stuck) is None:
            return Phrase(
                "No compensator decouples this plant without losing rank. {why} An input that "
                "moves it would move both.",
                why=self._analysis.independence.verdict,
            )
        return Phrase(
            "No combined compensator makes this plant stable, since no input reaches {bad}. "
            "A precompensator would decouple it.{meaning}",
            bad=self._unstable(stuck),
            meaning=self._problem.meaning,
        )

    def _achievement(self) -> Phrase:
        bad = self._unstable(self._analysis.modes)
        own = self._unstable(Roots.union(self.poles or (), bad.variable))
        if own:
            rest = "but it is unstable itself, with these chosen poles: {own}."
        elif not bad:
            rest = "and the whole is internally stable."
        else:
            rest = "but the whole is not internally stable, because of {bad}. " + (
                "Those poles were asked for."
                if self._analysis.combined
                else "A precompensator moves no pole of the plant, even where it hides one. "
                "Stabilise by feedback first."
            )
        return Phrase(
            "{who} of order {order} decouples this plant, " + rest + "{meaning}",
            who="State feedback with a precompensator" if self._feeds_back else "A precompensator",
            order=self.order,
            own=own,
            bad=bad,
            meaning=self._problem.meaning,
        )

    def in_brief(self) -> Phrase:
        """Why the method works or fails, in a line."""
        rows = self._problem.rows
        if self.witness is not None:
            which = in_words(blocks_involved(self.witness))
            return Phrase("{rows} {which} are dependent.", rows=rows.title(), which=which)
        bad = self._unstable(self._hidden_poles()[0])
        if not self.solvable:
            template = "No input reaches the unstable modes: {bad}."
        elif not self._analysis.combined:
            template = "The {rows} of the plant are independent."
            template += " But the plant stays unstable: {bad}." if bad else ""
        elif self._feeds_back:
            template = "Feedback stabilises the plant, and a precompensator then decouples it."
        else:
            template = "The plant is stable already, so this is the precompensator."
        return Phrase(template, rows=rows, bad=bad)

    @property
    def _feeds_back(self) -> bool:
        return self.F is not None and not self.F.is_zero

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {} if self.witness is None else {"witness": self.witness}
        s, feedback = self.system.variable, {"F": self.F} if self._feeds_back else {}
        return {**feedback, f"G({s})": self.G, f"T({s})": self.closed_loop}

    def _steps(self) -> Iterator[Step]:
        yield from self._analysis.steps
        if (stuck := self._analysis.stuck) is not None:
            yield Step(Phrase("Try to stabilise"), self._refusal(), {"uncontrollable modes": stuck})
        if (found := self._compensator) is None:
            return
        why = (
            "Those columns make $K$. Dividing by a block diagonal $Δ$ with the same column degrees "
            "mixes no blocks, and makes $G = K·Δ^-1$ proper. Its poles are ours to choose."
        )
        s = self.system.variable
        yield step("Make it causal and stable", why, {f"G({s})": found.G, "Δ": found.Delta})
        yield Step(Phrase("Connect it"), self._achievement(), {f"T({s})": found.T})

    def _checks(self) -> Iterator[Check]:
        T, G, poles = self.closed_loop, self.G, self.poles
        if T is None or G is None or poles is None:
            yield from self._refusal_checks()
            return
        yield from self._loop_checks(None)
        yield from self._decoupling_checks(T)
        groups = zip(spans(self.input_blocks or ()), poles, strict=True)
        yield check(
            G.is_proper
            and (poles, self.pole_counts) == (self._requested, tuple(map(len, poles)))
            and not any(roots.poly % G[:, columns].den for columns, roots in groups)
            and self.order == _mcmillan_degree(G),
            "$G$ is proper, has only the chosen poles, and has order {order}",
            order=self.order,
        )
        if (placement := self._analysis.placement) is not None:
            holds = includes(self._modes(self.closed_loop_system), placement.requested)
            yield check(holds, "The loop has every pole that was asked for")

    def _refusal_checks(self) -> Iterator[Check]:
        P, shares = self._problem.transfer, self.witness
        refused = self._is_as_asked() and self.solvable is False
        if shares is None:
            stuck = uncontrollable_modes(self.system)
            holds = refused and stuck == self.fixed_poles and self._unstable(stuck)
            yield check(holds, "An unstable mode is uncontrollable")
            return
        spaces = split_rows(P, self.blocks)
        yield check(
            all(Matrix.vstack(W, shares[i]).rank() == W.rank() for i, W in enumerate(spaces)),
            "Each row of the witness lies in the space of its block",
        )
        yield check(
            refused and not shares.is_zero and (Matrix([[1] * len(spaces)]) @ shares).is_zero,
            "They add up to zero, though they are not all zero",
        )


def _mcmillan_degree(G: Matrix) -> int:
    """At simple rational poles the ranks of the residues add up to it, which is far quicker."""
    factors = irreducible_factors(G.den)
    if len(factors) < G.den.degree():
        return mcmillan_degree(G)
    residues = ([p(-factor[0]) for row in G.nums for p in row] for factor, _ in factors)
    return sum(Matrix.of_numbers(*G.shape, residue).rank() for residue in residues)


def decouple_by_precompensator(
    X: SystemLike, blocks: Blocks = None, poles: PoleLists = None, *, region: Region | None = None
) -> CompensatorDecoupling:
    """Find a proper, stable G for which P G is block diagonal and has the rank of the plant P.

    There is one exactly when the row spaces of the blocks are independent. `poles` has a list for
    each block's columns of G; None picks poles in the stability `region`.

    >>> design = decouple_by_precompensator("1, 0; 1, 1/z", poles=[[0], []])
    >>> design.G, design.closed_loop
    (Matrix("1/z, 0; -1, 1"), Matrix("1/z, 0; 0, 1/z"))
    """
    return CompensatorDecoupling.of(Problem.read(X, blocks, region), False, poles)


def decouple_by_combined_compensator(
    X: SystemLike,
    blocks: Blocks = None,
    poles: PoleLists = None,
    *,
    feedback_poles: PolesLike = None,
    region: Region | None = None,
) -> CompensatorDecoupling:
    """Find u = Fx + G(s)v, where F stabilises the plant and a stable G then decouples it.

    There is one exactly when the plant is stabilisable and a precompensator can decouple it.
    `feedback_poles` replace the controllable modes. By default, only unstable factors move.

    >>> design = decouple_by_combined_compensator("1/(s-1), 0; 1/(s-1), 1/s^2")
    >>> design.internally_stable, design.closed_loop[1, 0]
    (True, 0)
    """
    return CompensatorDecoupling.of(Problem.read(X, blocks, region), True, poles, feedback_poles)
