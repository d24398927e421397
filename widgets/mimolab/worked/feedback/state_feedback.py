"""Pole placement and denominator assignment by state feedback, and by output injection.

After Antsaklis (1980), and Section 5.2 of Tsay, Shieh and Barnett (1988).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.rational import variable
from ...core.algebra.roots import Roots
from ...core.design.placement import Placement, Plant
from ...core.design.pole_choice import nearby_poles
from ...core.forms.reduced import column_degrees, leading_coefficients
from ...core.systems.state_space import StateSpace
from ...interchange.poles import PolesLike, read_poles
from ...interchange.requirements import polynomial_matrix, written_in
from ..derivation import Check, Step
from ..designs import StateLaw, includes
from ..identities import provided
from ..phrase import Phrase, listed
from ..sides import Side, read_side
from ..systems.indices import kronecker_indices, observability_indices
from ..systems.realization import SystemLike, as_system

# For a larger plant the selection is too long to read, and costs as much as the design.
_TOLD_STATES = 12


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FractionFeedback(StateLaw):
    """The feedback u = Fx + Gv, under which the transfer matrix is `numerator`·`denominator`⁻¹.

    On the left side F is an output injection: A becomes A + FC, the outputs are multiplied by G,
    and the transfer matrix is `denominator`⁻¹·`numerator`. `plant` is the system, with the
    fraction that the design works on.
    """

    plant: Plant
    denominator: Matrix | None = None
    witness: Matrix | None = None
    _side: Side

    @classmethod
    def _of(cls, plant: Plant, side: Side, **fields: Any) -> Self:
        system, fixed = side.facing(plant.system), plant.fixed_poles
        return cls(plant=plant, _side=side, system=system, fixed_poles=fixed, **fields)

    @classmethod
    def _reaching(cls, plant: Plant, side: Side, target: Matrix, **fields: Any) -> Self:
        """The feedback that gives a denominator within reach."""
        F, G = plant.gains(target)
        poles = Roots(target.det() * plant.fixed_poles.polynomial, plant.variable)
        turned = side.show({"F": F, "G": G, "denominator": target})
        return cls._of(plant, side, poles=poles, **turned, **fields)

    @property
    def indices(self) -> tuple[int, ...]:
        """The Kronecker (or observability) indices, which feedback cannot change."""
        return self.plant.indices

    @property
    def numerator(self) -> Matrix:
        """The numerator of the plant, which is also that of the closed loop."""
        return self._side.turn(self.plant.N)

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        if self.denominator is None or not self.solvable:
            return None
        turn = self._side.turn
        return turn(turn(self.denominator).solve_left(self.plant.N))

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        if self.G is None:
            return None
        facing, turn = self._side.facing, self._side.turn
        return facing(facing(self.system).with_feedback(turn(gains[0]), turn(self.G)))

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"F": self.F, "G": self.G, "D_F": self.denominator}
        return {} if self.witness is None else {"w": self.witness}

    def _why_fixed(self) -> Phrase:
        return self._side.say("no {input} {reaches} them")

    def _steps(self) -> Iterator[Step]:
        plant, side = self.plant, self._side
        state = {"A": plant.system.A, side.word("B"): plant.system.B}
        yield side.step("The plant", "It has {n}.", state, n=counted(self.system.order, "state"))
        find = observability_indices if side.is_left else kronecker_indices
        yield side.step(
            "Write the plant as a fraction",
            "Here $⟨({s}I − A)^-1·{B}⟩ = ⟨S·D^-1⟩$, and the {column} degrees of $D$ are the "
            "{Kronecker} indices {indices}. With {feedback}, $D$ becomes $D − ⟨F·S⟩$: any "
            "coefficient can change except the highest of each {column}.",
            {"D": plant.D, "S": plant.S},
            find(self.system).steps if self.system.order <= _TOLD_STATES else None,
            s=plant.variable,
            indices=listed(plant.indices),
        )
        if fixed := plant.fixed_poles:
            why = (
                "The indices add up to {k}, not {n}. No {input} {reaches} the part of the state "
                "that $w$ picks out, so its modes stay for every $F$: {fixed}."
            )
            move, state = "Set the fixed modes aside", {"w": plant.unreached}
            yield side.step(move, why, state, k=plant.movable, n=self.system.order, fixed=fixed)
        yield from self._approach()
        if self.F is not None and self.G is not None:
            F, G = side.turn(self.F), side.turn(self.G)
            yield side.step(
                "Solve for $F$",
                "The highest coefficients cancel in $D − ⟨G·D_F⟩$ when $G$ carries those of $D_F$ "
                "to those of $D$. What is left must be $⟨F·S⟩$, and comparing coefficients gives "
                "$F$.",
                {"G": G, "⟨F·S⟩": F @ plant.S, "F": F},
            )

    def _approach(self) -> Iterator[Step]:
        """The steps from the plant's fraction to the new denominator, or to the lack of one."""
        raise NotImplementedError

    def _checks(self) -> Iterator[Check]:
        side, system = self._side, self._side.facing(self.system)
        plant = Plant(system)
        yield side.check(
            (self.indices, self.fixed_poles) == (plant.indices, plant.fixed_poles)
            and side.turn(self.numerator) == plant.N,
            "The indices, the numerator and the fixed poles are the plant's",
        )
        if self.F is None or self.G is None or self.denominator is None:
            yield provided(self._grounds(), self.solvable is False)
            return
        yield from self._loop_checks(f"A + {side.word('BF')}")
        F, G, D = map(side.turn, (self.F, self.G, self.denominator))
        S, inputs = plant.S, F @ plant.S + G @ D
        yield side.equal(
            S * variable(system.variable),
            system.A @ S + system.B @ inputs,
            "$⟨({s}I − A − {BF})·S⟩ = ⟨{B}·G·D_F⟩$, so $D_F$ is the closed-loop denominator",
            s=system.variable,
        )
        holds = G.det() and inputs == plant.D
        yield side.check(holds, "$⟨G·D_F⟩ = D − ⟨F·S⟩$, and $G$ is invertible")

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        T, D = self.closed_loop, self.denominator
        if T is None or D is None:
            return False
        return self._side.times(T.numerator, D) == self.numerator * T.denominator

    def _modes(self, loop: StateSpace | None) -> Roots:
        """By the return difference I - F(sI - A)⁻¹B, which is far smaller than the loop."""
        system, F = self._side.facing(self.system), self.F
        if F is None or not (system.exact and F.exact):
            return super()._modes(loop)
        feedback = StateSpace(system.A, system.B, self._side.turn(F), variable=system.variable)
        difference = Matrix.identity(system.shape[1]) - feedback.transfer_matrix()
        return Roots(difference.det() * system.eigenvalues.polynomial, system.variable)

    def _grounds(self) -> Check:
        """The fact that a refusal rests on."""
        raise NotImplementedError


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PolePlacement(FractionFeedback):
    """A state feedback for the `requested` poles.

    When they leave out a fixed mode, the rows of `witness` pick out the states that have it.
    """

    requested: Roots
    _placement: Placement | None = None

    def _refusal(self) -> Phrase:
        several = len(self.fixed_poles) > 1
        return self._side.say(
            "These poles cannot be placed. No {input} {reaches} the {modes} {fixed}, so $A + {BF}$ "
            "has {them} for every $F$. Put {them} in the list, or ask for only {movable}.",
            modes="modes" if several else "mode",
            them="them" if several else "it",
            fixed=self.fixed_poles,
            movable=counted(self.plant.movable, "pole"),
        )

    def _approach(self) -> Iterator[Step]:
        if self._placement is None:
            return
        _, target, shared = self._placement
        if shared is None:
            yield self._side.step(
                "Choose the eigenvectors",
                "With several {input}s, each pole $λ$ may have any vector $v$ with "
                "$⟨D_F(λ)·v⟩ = 0$, and then $⟨S(λ)·v⟩$ is its eigenvector. These are chosen one by "
                "one to need the least gain. A nearly diagonal $D_F$ would need far more.",
                {"D_F": target},
            )
            return
        yield self._side.step(
            "Share the poles among the {column}s",
            "Any $Δ$ with {column} degrees {indices} and determinant ${p}$ will do. This one is as "
            "near to diagonal as the factors allow. Multiplied by the highest coefficients of $D$, "
            "it is the new denominator $D_F$.",
            {"Δ": shared, "D_F": target},
            indices=listed(self.indices),
            p=shared.det(),
        )

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        if self.poles is not None:
            yield self._request_check(self.requested)

    def _grounds(self) -> Check:
        side, system = self._side, self._side.facing(self.system)
        W = Matrix.zeros(0, system.order) if self.witness is None else side.turn(self.witness)
        modes = Roots(W.solve_left(W @ system.A).charpoly(), system.variable)
        return side.check(
            (W @ system.B).is_zero and not includes(self.requested, modes),
            "$⟨w·{B}⟩ = 0$, $⟨w·A⟩$ stays in the span of $w$, and the request lacks a mode of it",
        )


def place(plant: Plant, poles: PolesLike, side: Side) -> PolePlacement:
    """Place poles on a plant that has been analysed already."""
    fixed, n = plant.fixed_poles, plant.system.order
    if poles is None:
        poles = nearby_poles(plant.system, plant.movable, fixed)
    wanted = read_poles(poles, plant.variable)
    if len(wanted) not in (plant.movable, n):
        also = f", or {n} with its fixed modes ({fixed})" if fixed else ""
        cause = f"this plant takes {counted(plant.movable, 'pole')}{also}, not {len(wanted)}"
        raise InputError(cause, name="poles")
    result = partial(PolePlacement._of, plant, side, requested=wanted)
    chosen = wanted.polynomial / (fixed.polynomial if len(wanted) == n else 1)
    if not chosen.is_polynomial:
        return result(solvable=False, witness=side.turn(plant.unreached))
    found = plant.place(chosen.num)
    G = Matrix.identity(len(plant.indices)).rounded(not plant.system.exact)
    turned = side.show({"F": found.F, "G": G, "denominator": found.denominator})
    every = Roots(chosen * fixed.polynomial, plant.variable)
    return result(poles=every, _placement=found, **turned)


def place_poles(X: SystemLike, poles: PolesLike = None, side: str = "right") -> PolePlacement:
    """Find u = Fx + v that gives A + BF these eigenvalues, each as often as it is listed.

    Give one pole for each state, or leave out the modes that no input reaches. None picks stable
    poles near the plant's own. With `side="left"` they are those of A + FC, as an observer needs.

    >>> from mimolab import StateSpace
    >>> place_poles(StateSpace("0, 1; 0, 0", "0; 1"), ["-1 ± 2j"]).F
    Matrix("-5, -2")
    >>> place_poles(StateSpace("0, 0; 0, 3", "1; 0"), [-1]).fixed_poles
    Roots(3)
    """
    side = read_side(side)
    return place(Plant(side.facing(as_system(X))), poles, side)


def read_square(source: MatrixLike, plant: Plant, side: Side, name: str) -> Matrix:
    """Read a polynomial matrix with the size and the variable of the plant's denominator."""
    matrix = polynomial_matrix(source, "a denominator is a polynomial matrix", name)
    if matrix.shape != plant.D.shape:
        channels = counted(plant.D.shape[0], side.word("input"))
        cause = f"it is {matrix.size}, but the plant has {channels}, so it must be {plant.D.size}"
        raise InputError(cause, name=name)
    return side.turn(written_in(plant.variable, matrix, name))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DenominatorAssignment(FractionFeedback):
    """A state feedback for a given `denominator`, which is kept even if it is out of reach."""

    denominator: Matrix

    def _refusal(self) -> Phrase:
        side, degrees = self._side, column_degrees(self._side.turn(self.denominator))
        if wrong := [j + 1 for j, index in enumerate(self.indices) if degrees[j] != index]:
            return side.say(
                "No {feedback} gives this denominator. Its {column} degrees must be the "
                "{Kronecker} indices {indices}, which feedback cannot change, and they differ in "
                "{column}{s} {wrong}.",
                indices=listed(self.indices),
                s="s" * (len(wrong) > 1),
                wrong=in_words(wrong),
            )
        return side.say(
            "No {feedback} gives this denominator. It is not {column}-reduced: the highest "
            "coefficients of its {column}s are dependent, so it has fewer than the {movable} that "
            "the closed loop must have.",
            movable=counted(self.plant.movable, "pole"),
        )

    def _approach(self) -> Iterator[Step]:
        side, target = self._side, self._side.turn(self.denominator)
        within = side.say(
            "$D_F$ has the same {column} degrees, and the highest coefficients of its {column}s "
            "are independent, so it is within reach."
        )
        state = {"D_F": target, "highest coefficients": leading_coefficients(target, "column")}
        why = within if self.solvable else self._refusal()
        yield Step(Phrase("Test the target"), why, side.show(state))

    def _grounds(self) -> Check:
        D = self._side.turn(self.denominator)
        return self._side.check(
            column_degrees(D) != self.indices or D.det().degree != sum(self.indices),
            "$D_F$ is not {column}-reduced with the indices as its {column} degrees",
        )


def assign_denominator(X: SystemLike, D: MatrixLike, side: str = "right") -> DenominatorAssignment:
    """Find u = Fx + Gv that gives the plant's canonical fraction the denominator `D`.

    D must be column-reduced, with the Kronecker indices as its column degrees. It need not be
    canonical. With `side="left"`, read rows, observability indices and A + FC.

    >>> design = assign_denominator("1/s, 0; 0, 1/s", "s+1, 3; 0, 2s+4")
    >>> design.F, design.G
    (Matrix("-1, -3; 0, -2"), Matrix("1, 0; 0, 1/2"))
    """
    side = read_side(side)
    plant = Plant(side.facing(as_system(X)))
    target = read_square(D, plant, side, "D")
    if plant.reaches(target):
        return DenominatorAssignment._reaching(plant, side, target)
    return DenominatorAssignment._of(plant, side, solvable=False, denominator=side.turn(target))
