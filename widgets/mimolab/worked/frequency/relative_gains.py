"""The relative gain array, and which input it would pair with which output."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import as_array, is_discrete
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...numerics.arrays import Complexes, Source
from ...numerics.frequency import exact_value, transfer_of
from ...numerics.interaction import (
    MOST_TRIED,
    SINGULAR,
    ChosenPairing,
    Pairing,
    at_rest,
    choose_pairing,
    complex_inverse,
    entry_by_entry,
    pseudo_inverse,
    wiring,
)
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase, series
from ..systems.realization import SystemLike
from . import relative_checks as checks
from .frequencies import at_frequency, on_a_pole, on_boundary, read_frequency, read_source

_LARGE = 10


def as_floats(array: Matrix | Complexes) -> Complexes:
    """Relative gains of either kind as complex floats."""
    if isinstance(array, Matrix):
        return as_array(((x, x * 0) for x in array.numbers), array.shape)
    return array


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RelativeGains(Result):
    """The relative gain `array` of a `plant` at a `frequency`: exact at rest, and else complex.

    `pairing` lists pairs (output, input), counted from 0, and is None if no pairing passes the
    rules. `niederlinski` is its index, at rest. `H` wires it up as u = -kHy. A plant that has
    lost rank, so that its relative gains are infinite, is not `solvable` and has no array.
    """

    plant: Source
    frequency: float
    array: Matrix | Complexes | None
    pairing: Pairing | None
    niederlinski: RationalFunction | None
    H: Matrix | None
    _G: Matrix
    _value: Matrix | Complexes  # G at the frequency, or G itself where a limit is taken.
    _inverse: Matrix | Complexes | None
    _choice: ChosenPairing

    @property
    def solvable(self) -> bool:
        """Whether the relative gains are finite."""
        return self.array is not None

    @property
    def _is_limit(self) -> bool:
        return isinstance(self._value, Matrix) and not self._value.is_constant

    def _signal(self, kind: str, k: int) -> Phrase:
        given = self.plant.names.outputs if kind == "y" else self.plant.names.inputs
        if given and given[k]:
            return Phrase("{name}", name=given[k])
        return Phrase(f"${kind}_{{k}}$", k=k + 1)

    def _pairs(self, pairing: Pairing) -> Phrase:
        y, u = partial(self._signal, "y"), partial(self._signal, "u")
        return series(Phrase("{y} with {u}", y=y(i), u=u(j)) for i, j in pairing)

    def _why_none(self) -> Phrase:
        if self._G.rank() < min(self._G.shape):
            return Phrase(
                "The plant is singular, with rank {rank} at every frequency. No loop can act while "
                "the others hold their outputs still, so it has no relative gains.",
                rank=self._G.rank(),
            )
        return Phrase(
            "The relative gains grow without bound {at}, where the plant cannot set its outputs "
            "independently. Try another frequency.",
            at=at_frequency(self.frequency),
        )

    def _cautions(self) -> Iterator[Phrase]:
        assert self.array is not None and self.pairing is not None
        gains, other = as_floats(self.array), self._choice.runner_up
        costs = [sum(abs(gains[at] - 1) for at in p) for p in (self.pairing, other or ())]
        if other and math.isclose(*costs, abs_tol=1e-9):
            yield Phrase("To pair {other} comes as near.", other=self._pairs(other))
        if self._choice.refused:
            yield Phrase("Gains nearer to 1 are ruled out by their Niederlinski index.")
        if abs(gains).max() > _LARGE:
            yield Phrase(
                "Relative gains above {large} warn that small errors in the plant will upset any "
                "control that inverts it.",
                large=_LARGE,
            )
        if self._is_limit and at_rest(self._G, self.plant.variable) is not None:
            why = "The plant has a zero at rest, so not every loop can have integral action."
            yield Phrase(why)
        if self.plant.shape[0] > self.plant.shape[1]:
            yield Phrase("With more outputs than inputs, the array depends on the outputs' units.")
        elif self.plant.shape[0] < self.plant.shape[1]:
            yield Phrase("With more inputs than outputs, the array depends on the inputs' units.")

    @property
    def verdict(self) -> Phrase:
        if self.array is None:
            return self._why_none()
        at, refused = at_frequency(self.frequency), len(self._choice.refused)
        if self.pairing is not None:
            sign = "positive relative gains"
            if self.frequency:
                sign = "relative gains with positive real parts"
            why = "Pair {pairs}. Of the {sign} {at}, these are the nearest to 1."
            found = Phrase(why, pairs=self._pairs(self.pairing), sign=sign, at=at)
            parts = [found, *self._cautions()]
        elif refused:
            which = f"The {refused} best pairings" if refused == MOST_TRIED else "All the pairings"
            why = (
                "No pairing is suggested. {which} on positive relative gains fail Niederlinski's "
                "test."
            )
            parts = [Phrase(why, which=which)]
        else:
            why = "No pairing is suggested: each has a relative gain {at} that is not positive."
            parts = [Phrase(why, at=at)]
        poles = Roots(self._G.denominator).unstable
        if not self.frequency and any(z != is_discrete(poles.variable) for z in poles):
            parts.append(Phrase("The rules of sign assume a stable plant, and this one is not."))
        return Phrase.join(parts)

    @property
    def shown(self) -> Mapping[str, object]:
        return {} if self.array is None else {"Λ": self.array}

    def _steps(self) -> Iterator[Step]:
        s, (outputs, inputs) = self.plant.variable, self.plant.shape
        rest = int(is_discrete(s))
        why = (
            "A relative gain is the gain from one input to one output with the other loops open, "
            "over that gain when they hold their outputs still."
        )
        yield step("The plant", why, {f"G({s})": self._G})
        if self._is_limit:
            why = (
                "The plant has a pole or loses rank at ${s} = {rest}$. So keep the variable, and "
                "take the limit at the end."
            )
            yield step("No inverse at rest", why, s=s, rest=rest)
        else:
            name = f"G({on_boundary(s) if self.frequency else rest})"
            at, why = at_frequency(self.frequency), "These are the gains with every loop open."
            yield step("Evaluate it {at}", why, {name: self._value}, at=at)
        if self._inverse is None:
            yield step("It has lost rank", self._why_none())
            return
        inverse = "G^-1" if outputs == inputs else "G^+"
        why = (
            "Column $i$ is the input that moves $y_i$ alone. So entry $(j, i)$ is one over the "
            "gain from $u_j$ to $y_i$ with the other loops closed."
            if outputs == inputs
            else "The plant is not square, so take the pseudo-inverse: the least input that gives "
            "the least error."
        )
        yield step("Invert it", why, {inverse: self._inverse})
        lines = "row and each column" if outputs == inputs else ("row", "column")[outputs > inputs]
        move = "Multiply by the transpose, entry by entry"
        why = f"$λ_(ij) = g_(ij)({inverse})_(ji)$. Each {lines} adds up to 1."
        if self._is_limit:
            assert isinstance(self._inverse, Matrix)
            yield step(move, why, {f"Λ({s})": entry_by_entry(self._G, self._inverse)})
            move, why = "Let ${s} → {rest}$", "What cancels in the products has a limit."
        yield step(move, why if self.solvable else self._why_none(), self.shown, s=s, rest=rest)
        if self.solvable:
            yield from self._pairing_steps()

    def _pairing_steps(self) -> Iterator[Step]:
        for pairing, index in self._choice.refused[:3]:
            reason = Phrase(
                "Its relative gains are positive, but its Niederlinski index, the determinant "
                "over the product of the paired gains, is {index}. With integral action in every "
                "loop, a stable plant needs that to be positive.",
                index=index,
            )
            move = Phrase("Do not pair {pairs}", pairs=self._pairs(pairing))
            yield Step(move, reason, self.shown, pairing)
        yield Step(Phrase("Choose the pairs"), self.verdict, self.shown, self.pairing or ())
        if self.H is not None:
            state: dict[str, object] = {"H": self.H}
            if self.niederlinski is not None:
                state["Niederlinski index"] = self.niederlinski
            why = "In $u = −kHy$, each loop gets the sign that makes its feedback negative."
            yield step("Wire the loops", why, state)

    def _checks(self) -> Iterator[Check]:
        G, s = transfer_of(self.plant), self.plant.variable
        expected = checks.by_minors(G, self.frequency, s)
        if self.array is None or expected is None:
            nothing = (expected, self.array, self.pairing, self.niederlinski, self.H)
            holds = not self.solvable and all(x is None for x in nothing)
            yield check(holds, "The minors of $G$ give no finite relative gains")
            return
        gains = as_floats(self.array)
        if isinstance(self.array, Matrix):
            same = self.array == expected
        else:
            same = np.allclose(gains, as_floats(expected), rtol=0, atol=1e-7 * abs(gains).max())
        gram = "" if G.shape[0] == G.shape[1] else "Gram "
        claim = f"Each relative gain is the share of its entry in the {gram}determinant of $G$"
        yield check(self.solvable and same, claim)

        def index(pairing: Pairing) -> RationalFunction | None:
            return None if self.frequency else checks.index(G, pairing, s)

        def cost(pairing: Pairing) -> float:
            return float(sum(abs(gains[i, j] - 1) for i, j in pairing))

        def passes(pairing: Pairing) -> bool:
            positive = all(gains[at].real > 0 for at in pairing)
            return positive and ((found := index(pairing)) is None or found.num[0] > 0)

        chosen, every = self.pairing, math.perm(max(G.shape), min(G.shape)) <= MOST_TRIED
        rivals = checks.pairings(*G.shape) if every else checks.swapped(chosen or ())
        least = math.inf if chosen is None else cost(chosen) * (1 - 1e-9) - 1e-9
        yield check(
            (chosen is None or (checks.is_pairing(chosen, G.shape) and passes(chosen)))
            and not any(cost(rival) < least and passes(rival) for rival in rivals),
            "No other pairing that passes the rules of sign is nearer to 1"
            if every
            else "No exchange of two pairs passes the rules of sign and is nearer to 1",
        )
        yield check(
            self.H is None and self.niederlinski is None
            if chosen is None
            else self.niederlinski == index(chosen) and checks.is_wired(G, chosen, self.H),
            "The Niederlinski index and the signs in $H$ are those of the pairing",
        )


def _array_at_rest(G: Matrix, s: str) -> tuple[Matrix, Matrix | None, Matrix | None]:
    """What is inverted, its inverse, and Λ. With a pole or a zero at rest, Λ is a limit."""
    value = at_rest(G, s)
    if value is None or value.rank() < min(G.shape) <= G.rank():
        value = G
    inverse = pseudo_inverse(value)
    return value, inverse, None if inverse is None else at_rest(entry_by_entry(value, inverse), s)


def _array_at(G: Matrix, w: float, s: str) -> tuple[Complexes, Complexes | None, Complexes | None]:
    if (entries := exact_value(G, 1j * w)) is None:
        raise on_a_pole(w, s)
    value, inverse = as_array(entries, G.shape), complex_inverse(entries, G.shape)
    if inverse is None or abs(array := value * inverse.T).max() > SINGULAR:
        return value, None, None
    array.imag[abs(array.imag) < 1e-14 * abs(array)] = 0
    return value, inverse, array + 0


def relative_gains(X: SystemLike, frequency: object = 0) -> RelativeGains:
    """The relative gain array Λ = G ∘ (G⁻¹)ᵀ at a frequency, and the pairing that it suggests.

    A plant that is not square has its pseudo-inverse taken. One with integrators has a limit.

    >>> found = relative_gains("1/(s+1), 2/(s+1); 3/(s+1), 4/(s+1)")
    >>> found.array, found.pairing
    (Matrix("-2, 3; 3, -2"), ((0, 1), (1, 0)))
    """
    plant = read_source(X)
    G, s = transfer_of(plant), plant.variable
    w = read_frequency(frequency, s)
    value, inverse, array = _array_at(G, w, s) if w else _array_at_rest(G, s)
    choice = ChosenPairing(None, None, ())
    if array is not None:
        choice = choose_pairing(as_floats(array), value if isinstance(value, Matrix) else None, s)
    return RelativeGains(
        plant=plant,
        frequency=w,
        array=array,
        pairing=choice.pairing,
        niederlinski=choice.niederlinski,
        H=None if choice.pairing is None else wiring(G, choice.pairing),
        _G=G,
        _value=value,
        _inverse=inverse,
        _choice=choice,
    )
