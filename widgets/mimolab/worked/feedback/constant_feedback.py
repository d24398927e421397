"""Constant output feedback u = -Hy + v, after Antsaklis (1980)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.design.compensators import MinimalPlant
from ...core.design.output_gain import OutputGain, capacity, default_gain, find_gain, remainders
from ...core.systems.poles_zeros import zeros_of
from ...core.systems.state_space import StateSpace, close_loop, is_well_posed
from ...interchange.poles import PolesLike, read_poles
from ..derivation import Check, Step, check
from ..identities import provided
from ..loci.locus import read_feedback
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import read_side
from ..systems.realization import SystemLike, as_system
from .output_loops import ReturnLoop, forces_zero, gain_steps, side_of


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OutputFeedback(ReturnLoop):
    """The loop u = -Hy + v. Its `denominator` is D + H·N, or on the left side D + N·H.

    After a placement, `placed` are the `requested` poles and `remaining_poles` the others.
    """

    H: Matrix | None = None
    denominator: Matrix | None = None
    requested: Roots | None = None
    placed: Roots | None = None
    remaining_poles: Roots | None = None
    _found: OutputGain | None = None

    @property
    def polynomial(self) -> RationalFunction | None:
        """The monic closed-loop characteristic polynomial."""
        return None if self.poles is None else self.poles.polynomial

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        if self.denominator is None or not self.solvable:
            return None
        turn = self._side.turn
        return turn(turn(self.denominator).solve_left(self.plant.N))

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.H is None else (self.H,)

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        posed = is_well_posed(self.system, gains[0])
        return close_loop(self.system, gains[0], 1) if posed else None

    @property
    def shown(self) -> Mapping[str, object]:
        return {"H": self.H, f"χ({self.system.variable})": self.polynomial} if self.solvable else {}

    def _achievement(self) -> Phrase:
        parts = [super()._achievement()]
        if self.placed and self.remaining_poles:
            template = "$H$ places {placed}. The remaining poles fall where they will: {rest}."
            parts = [Phrase(template, placed=self.placed, rest=self.remaining_poles)]
        elif self._found and self.remaining_poles:
            parts.insert(0, Phrase("No pole is placed, so the plant keeps its own."))
        if self._found and self.system.exact and not self._found.H.exact:
            parts.append(Phrase("No rational $H$ was found, so this one is rounded."))
        return Phrase.join(parts)

    def _refusal(self) -> Phrase:
        wanted, system = self.requested, self.plant.system
        if wanted is None:
            return Phrase(
                "The loop is ill-posed: with the feedthrough, $u = −Hy + v$ does not fix $u$."
            )
        if self.solvable is None:
            template = (
                "No $H$ was found, by linear equations or by Newton's method, but one may exist."
            )
        else:
            template = (
                "No constant $H$ places these poles. With one input or one output the closed-loop "
                "polynomial is linear in $H$, and no well-posed loop solves the equations."
            )
        zeros = wanted.without(wanted.without(zeros_of(system)))
        if len(wanted) > capacity(system):
            template += " Linear equations can place {most} here, and {count} were asked for."
        elif zeros and self.solvable is False:
            template += " No gain takes a pole to a zero of the plant: move {zeros} a little."
        most = counted(capacity(system), "pole")
        return Phrase(template, most=most, count=len(wanted), zeros=zeros)

    def _steps(self) -> Iterator[Step]:
        yield self._start()
        if self._found is not None:
            yield from gain_steps(self._found, self.system.variable)
        if self.H is not None and self.denominator is not None:
            H, denominator = map(self._side.turn, (self.H, self.denominator))
            why = (
                "The loop turns $D$ into $D + ⟨H·N⟩$, whose determinant has the closed-loop poles "
                "as roots."
            )
            state = {"H": H, "D + ⟨H·N⟩": denominator, "determinant": denominator.det()}
            yield self._side.step("Close the loop", why, state)

    def _checks(self) -> Iterator[Check]:
        plant, side = self.plant, self._side
        yield from self._fraction_checks()
        if self.H is None:
            yield from self._refusal_checks()
            return
        denominator = side.turn(plant.D + side.turn(self.H) @ plant.N)
        yield side.equal(denominator, self.denominator, "The denominator is $D + ⟨H·N⟩$")
        if self.poles is None:
            holds = self.solvable is False and not is_well_posed(self.system, self.H)
            holds = holds and self.largest_gain == self._gain_size()
            yield check(holds, "$I + H·P(∞)$ is singular for the plant $P$")
            return
        yield from self._loop_checks(None)
        yield check_equal(self.polynomial, self.poles.polynomial, "$χ$ has them as its roots")
        if self.requested is not None and self.remaining_poles is not None:
            parts = (self.requested, self.remaining_poles, self.fixed_poles)
            every = Roots.union(parts, plant.variable).polynomial
            claim = "They are the poles asked for, the remaining poles and the fixed ones"
            found = check_equal(every, self.poles.polynomial, claim)
            yield provided(found, self.placed == self.requested)

    def _refusal_checks(self) -> Iterator[Check]:
        if self.solvable is None or self.requested is None:
            return
        plant = MinimalPlant(self.system, left=self.system.shape[1] != 1)
        # A well-posed loop is a combination with some of D in it, and of full degree.
        column = Matrix.vstack(plant.D, plant.N)
        weights = Matrix.identity(column.shape[0], 1), column.coefficient(plant.movable)
        yield side_of(plant).check(
            not self.solvable
            and forces_zero(remainders(column, self.requested.poly), Matrix.hstack(*weights)),
            "No $D + ⟨H·N⟩$ of full degree is a multiple of ${p}$",
            p=self.requested.polynomial,
        )


def _closed(
    plant: MinimalPlant, H: Matrix, placed: Roots | None = None, found: OutputGain | None = None
) -> OutputFeedback:
    turn, letter = side_of(plant).turn, plant.variable
    denominator = plant.D + turn(H) @ plant.N
    result = partial(OutputFeedback._of, plant, H=H, denominator=turn(denominator), _found=found)
    if not is_well_posed(plant.given, H):
        return result(solvable=False)
    if placed is None:
        return result(poles=Roots(denominator.det() * plant.hidden.polynomial, letter))
    rest = Roots(denominator.det() / placed.polynomial, letter)
    every = Roots.union([placed, rest, plant.hidden], letter)
    return result(poles=every, requested=placed, placed=placed, remaining_poles=rest)


def close_output_loop(X: SystemLike, H: MatrixLike = None, side: str = "right") -> OutputFeedback:
    """The closed-loop polynomial and poles under u = -Hy + v. H is the identity unless given.

    >>> close_output_loop("(s+1)/(s^2+1)", 3).polynomial
    s^2 + 3s + 4
    """
    plant = MinimalPlant(as_system(X), read_side(side).is_left)
    return _closed(plant, read_feedback(plant.given, H))


def place_poles_by_output(X: SystemLike, poles: PolesLike = None) -> OutputFeedback:
    """Find a constant H for which u = -Hy + v has these poles among its own.

    With m independent inputs and p independent outputs, almost any m + p - 1 poles can be placed.
    H is rounded if no rational one is found. The `remaining_poles` go where they will, and may be
    unstable. None picks stable poles, and fewer if that is needed to keep a stable plant stable.

    >>> design = place_poles_by_output("(s+1)/(s^2+1)", [-2])
    >>> design.H, design.remaining_poles
    (Matrix("5"), Roots(-3))
    """
    plant = MinimalPlant(as_system(X))
    if poles is None:
        chosen, gain = default_gain(plant.system)
        return _closed(plant, gain.H, chosen, gain)
    wanted, n = read_poles(poles, plant.variable), plant.movable
    if len(wanted) > n and not plant.hidden.without(wanted):
        wanted = wanted.without(plant.hidden)  # Those are the loop's in any case.
    if len(wanted) > n:
        cause = f"the loop moves {counted(n, 'pole')}, so give at most that many, not {len(wanted)}"
        raise InputError(cause, name="poles")
    if found := find_gain(plant.system, wanted):
        return _closed(plant, found.H, wanted, found)
    is_linear = min(plant.system.shape) <= 1
    return OutputFeedback._of(plant, solvable=False if is_linear else None, requested=wanted)
