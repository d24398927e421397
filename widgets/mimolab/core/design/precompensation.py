"""Block decoupling by a dynamic compensator: Hautus and Heymann (1983), Theorems 2.1 and 2.4.

The inputs of a block must lie in the kernel of all the other blocks. Polynomial columns from those
kernels, of least degree, are a right inverse of the blocks' bases up to a block diagonal factor.
Stable denominators of the same degrees make them proper.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..algebra.derivation import Check, Derivation, Step, check
from ..algebra.errors import counted
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase, in_words
from ..algebra.polynomial import product
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..forms.bases import kernel_basis
from ..forms.reduced import column_degrees, leading_coefficients
from ..systems.independence import Independence, rational_independence
from ..systems.partition import Blocks, independent_rows, split_rows, stack
from ..systems.poles_zeros import mcmillan_degree
from ..systems.realization import SystemLike, controllable_part, uncontrollable_modes
from ..systems.row_bases import zero_polynomial
from .channel_poles import Demand, PoleLists, poles_within, read_demand, read_pole_lists
from .decoupled import Decoupling, Problem
from .denominators import with_determinant
from .pole_choice import PolesLike
from .state_feedback import place_poles


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CompensatorDecoupling(Decoupling):
    """Whether u = Fx + G(s)v, with G proper, can make the transfer matrix block diagonal.

    F is zero for a precompensator. `poles` are those of G, a block of columns. `fixed_poles` are
    the eigenvalues of A + BF, which G does not move. If the blocks are dependent, `witness` has a
    row from the space of each, and these add up to zero.
    """

    independence: Independence
    analysis: Derivation
    combined: bool
    numerators: tuple[Matrix, ...] = ()
    inner: Matrix | None = None

    @cached_property
    def order(self) -> int | None:
        """The number of states that the compensator needs."""
        return None if self.G is None else mcmillan_degree(self.G)

    @property
    def pole_counts(self) -> tuple[int, ...]:
        """How many poles each channel takes."""
        return tuple(int(sum(column_degrees(K))) for K in self.numerators)

    @cached_property
    def _demands(self) -> list[Demand]:
        assert self.inner is not None
        because = "the degrees of its columns of the compensator, added up"
        blocks = zip(split_rows(self.inner, self.blocks), self.numerators, strict=True)
        zeros = [Roots(zero_polynomial((P @ K).numerator)) for P, K in blocks]
        return [
            Demand(f"Poles of channel {i}", size, because, avoid)
            for i, (size, avoid) in enumerate(zip(self.pole_counts, zeros, strict=True), 1)
        ]

    def with_poles(self, poles: PoleLists) -> CompensatorDecoupling:
        """The same design with other poles, without repeating the analysis."""
        if self.inner is None or self.fixed_poles is None:
            return self
        s, problem = self.system.variable, self.problem
        chosen = read_pole_lists(poles, self._demands, self.system, problem.region)
        deltas = (
            with_determinant(roots.poly, [*map(int, column_degrees(K))], s)
            for roots, K in zip(chosen, self.numerators, strict=True)
        )
        denominator = Matrix.diagonal(*deltas)
        G = Matrix.hstack(Matrix.zeros(self.system.shape[1], 0), *self.numerators)
        G @= denominator.inv()
        stable = not any(map(problem.unstable, (*chosen, self.fixed_poles)))
        design = replace(
            self, G=G, closed_loop=self.inner @ G, poles=chosen, internally_stable=stable
        )
        why = Phrase(
            "Those columns make $K$. Dividing by a block diagonal $Δ$ with the same column degrees "
            "mixes no blocks, and makes $G = K·Δ^-1$ proper. Its poles are ours to choose."
        )
        steps = (
            *self.analysis,
            Step(Phrase("Make it causal and stable"), why, {f"G({s})": G, "Δ": denominator}),
            Step(Phrase("Connect it"), design.verdict, {f"T({s})": design.closed_loop}),
        )
        return replace(design, steps=Derivation(self.analysis.start, steps))

    @property
    def verdict(self) -> Phrase:
        if not self.independence.independent:
            return Phrase(
                "No compensator decouples this plant without losing rank. {why} An input that "
                "moves it would move both.",
                why=self.independence.verdict,
            )
        assert self.fixed_poles is not None
        bad = self.problem.unstable(self.fixed_poles)
        if self.poles is None:
            return Phrase(
                "No combined compensator makes this plant stable, since no input reaches {bad}. "
                "A precompensator would decouple it.{meaning}",
                bad=bad,
                meaning=self.problem.meaning,
            )
        own = self.problem.unstable(Roots(product(r.poly for r in self.poles), bad.variable))
        if own:
            rest = "but it is unstable itself, with these chosen poles: {own}."
        elif not bad:
            rest = "and the whole is internally stable."
        else:
            rest = "but the whole is not internally stable, because of {bad}. " + (
                "Those poles were asked for."
                if self.combined
                else "A precompensator moves no pole of the plant, even where it hides one. "
                "Stabilise by feedback first."
            )
        return Phrase(
            "{who} of order {order} decouples this plant, " + rest + "{meaning}",
            who="State feedback with a precompensator" if self._feeds_back else "A precompensator",
            order=self.order,
            own=own,
            bad=bad,
            meaning=self.problem.meaning,
        )

    @property
    def _feeds_back(self) -> bool:
        return self.F is not None and not self.F.is_zero

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {} if self.witness is None else {"witness": self.witness}
        s, feedback = self.system.variable, {"F": self.F} if self._feeds_back else {}
        return {**feedback, f"G({s})": self.G, f"T({s})": self.closed_loop}

    def _checks(self) -> Iterator[Check]:
        s, region = self.system.variable, self.problem.region
        if self.G is None or self.poles is None:
            yield from self.independence.checks
            if self.independence.independent:
                stuck = Roots(uncontrollable_modes(self.system), s).outside(region)
                yield check(stuck, "An unstable mode is uncontrollable")
            return
        loop = self.system.with_feedback(self.F)
        T = loop.transfer_matrix() @ self.G
        plant = "the transfer matrix of $(A + BF, B, C + DF, D)$" if self._feeds_back else "$P$"
        yield check(self.closed_loop == T, f"$T$ is {plant} times $G$")
        yield from self._decoupled(T)
        chosen = product(roots.poly for roots in self.poles)
        yield check(
            self.G.is_proper and not chosen % self.G.den,
            "$G$ is proper, and has only the chosen poles",
        )
        yield check(
            (not Roots(loop.A.charpoly() * chosen, s).outside(region)) == self.internally_stable,
            "The modes of plant and compensator are "
            + ("all stable" if self.internally_stable else "not all stable"),
        )


def _own_columns(blocks: list[Matrix], i: int) -> Step:
    """Polynomial inputs of least degree that move block i with full rank, and no other block."""
    kernel = kernel_basis(stack(blocks[:i] + blocks[i + 1 :], blocks[i].shape[1]))
    degrees = column_degrees(kernel.basis)
    basis = kernel.basis[:, sorted(range(len(degrees)), key=degrees.__getitem__)]
    K = basis[:, independent_rows((blocks[i] @ basis).T)]
    responses = leading_coefficients(blocks[i] @ K, "column").T.tolist()
    K @= Matrix.diagonal(*(1 / next(filter(None, column)) for column in responses))
    why = Phrase(
        "The other blocks must not feel its inputs, so these come from their kernel. From a "
        "minimal basis of that, block {i} takes {columns} to keep its rank, of degree {degrees}.",
        i=i + 1,
        columns=counted(K.shape[1], "column"),
        degrees=in_words(column_degrees(K)),
    )
    return Step(Phrase("Inputs for block {i}", i=i + 1), why, {f"K_{i + 1}": K}, (), kernel.steps)


def _stabilised(problem: Problem, given: PolesLike) -> Step:
    """A feedback with the given poles. By default the plant's stable factors stay as they are."""
    system, s = problem.system, problem.system.variable
    modes = Roots(controllable_part(system).system.A.charpoly(), s)
    if given is not None:
        demand = Demand("feedback_poles", len(modes), "one for each controllable mode", modes)
        poles = read_demand(given, demand, system, problem.region)
    elif bad := problem.unstable(modes):
        moved = product(factor.num**times for factor, times in bad.factors)
        new = poles_within(problem.region, system, moved.degree(), modes)
        poles = Roots(modes.poly // moved * new.poly, s)
    else:
        why = Phrase("Every mode that feedback could move is stable already.")
        return Step(Phrase("Keep the poles"), why, {"F": Matrix.zeros(*system.B.T.shape)})
    placement = place_poles(system, poles)
    why = Phrase(
        "This $F$ moves the poles to {poles}. It multiplies the plant on the right by an "
        "invertible matrix, so the blocks stay independent.",
        poles=poles,
    )
    return Step(Phrase("Stabilise"), why, {"F": placement.F}, details=placement.steps)


def _analyse(problem: Problem, feedback: Step | None) -> CompensatorDecoupling:
    system, independence = problem.system, rational_independence(problem.system, problem.blocks)
    law = "u = Fx + G({s})v" if feedback else "u = G({s})v"
    start = problem.start(law, uses_state=feedback is not None)
    analysis = Derivation(start, independence.steps.steps)
    refused = CompensatorDecoupling(
        steps=analysis,
        analysis=analysis,
        problem=problem,
        solvable=False,
        independence=independence,
        witness=independence.witness,
        combined=feedback is not None,
    )
    if not independence.independent:
        return refused
    if feedback and problem.unstable(stuck := Roots(uncontrollable_modes(system), system.variable)):
        refused = replace(refused, fixed_poles=stuck)
        last = Step(Phrase("Try to stabilise"), refused.verdict, {"uncontrollable modes": stuck})
        return replace(refused, steps=Derivation(start, (*analysis, last)))
    F = feedback.state["F"] if feedback else Matrix.zeros(*system.B.T.shape)
    loop = system.with_feedback(F)
    inner = loop.transfer_matrix()
    blocks = split_rows(inner, problem.blocks)
    columns = [_own_columns(blocks, i) for i in range(len(blocks))]
    numerators = tuple(K for step in columns for K in step.state.values())
    return replace(
        refused,
        solvable=True,
        analysis=Derivation(start, (*analysis, *filter(None, [feedback]), *columns)),
        F=F,
        inner=inner,
        numerators=numerators,
        input_blocks=tuple(K.shape[1] for K in numerators),
        fixed_poles=Roots(loop.A.charpoly(), system.variable),
    )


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
    return _analyse(Problem.read(X, blocks, region), None).with_poles(poles)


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
    problem = Problem.read(X, blocks, region)
    return _analyse(problem, _stabilised(problem, feedback_poles)).with_poles(poles)
