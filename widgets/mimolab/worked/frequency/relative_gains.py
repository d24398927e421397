"""The relative gain array, and which input it would pair with which output."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import as_array, is_discrete
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...numerics.frequency import Complexes, Source, exact_value, transfer_of
from ...numerics.interaction import (
    MOST_TRIED,
    Choice,
    Pairing,
    at_rest,
    choose_pairing,
    complex_inverse,
    entry_by_entry,
    pseudo_inverse,
    wiring,
)
from ..derivation import Check, Result, Step, check
from ..phrase import Phrase
from ..systems.realization import SystemLike
from . import relative_checks
from .frequencies import at_frequency, on_a_pole, on_boundary, read_frequency, read_source

Array = Matrix | Complexes

_LARGE = 10
_SINGULAR = 1e13  # Relative gains so large come from the rounding of the frequency.


def as_floats(array: Array) -> Complexes:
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
    array: Array | None
    pairing: Pairing | None
    niederlinski: RationalFunction | None
    H: Matrix | None
    _G: Matrix
    _value: Array  # G at the frequency, or G itself where a limit is taken.
    _inverse: Array | None
    _choice: Choice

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
        pairs = {
            f"p{i}": Phrase("{y} with {u}", y=self._signal("y", i), u=self._signal("u", j))
            for i, j in pairing
        }
        return Phrase(in_words(f"{{{name}}}" for name in pairs), **pairs)

    def _why_none(self) -> Phrase:
        at = at_frequency(self.frequency)
        if self._G.rank() < min(self._G.shape):
            return Phrase(
                "The plant is singular, with rank {rank} at every frequency. No loop can act while "
                "the others hold their outputs still, so it has no relative gains.",
                rank=self._G.rank(),
            )
        return Phrase(
            "The relative gains grow without bound {at}, where the plant cannot set its outputs "
            "independently. Try another frequency.",
            at=at,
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
            yield Phrase(
                "The plant has a zero at rest, so not every loop can have integral action."
            )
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
            found = Phrase(
                "Pair {pairs}. Of the {sign} {at}, these are the nearest to 1.",
                pairs=self._pairs(self.pairing),
                sign="relative gains with positive real parts"
                if self.frequency
                else "positive relative gains",
                at=at,
            )
            parts = [found, *self._cautions()]
        elif refused:
            which = f"The {refused} best pairings" if refused == MOST_TRIED else "All the pairings"
            parts = [
                Phrase(
                    "No pairing is suggested. {which} on positive relative gains fail "
                    "Niederlinski's test.",
                    which=which,
                )
            ]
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
        why = Phrase(
            "A relative gain is the gain from one input to one output with the other loops open, "
            "over that gain when they hold their outputs still."
        )
        yield Step(Phrase("The plant"), why, {f"G({s})": self._G})
        if self._is_limit:
            why = Phrase(
                "The plant has a pole or loses rank at ${s} = {rest}$. So keep the variable, and "
                "take the limit at the end.",
                s=s,
                rest=rest,
            )
            yield Step(Phrase("No inverse at rest"), why)
        else:
            name = f"G({on_boundary(s) if self.frequency else rest})"
            move = Phrase("Evaluate it {at}", at=at_frequency(self.frequency))
            yield Step(
                move, Phrase("These are the gains with every loop open."), {name: self._value}
            )
        if self._inverse is None:
            yield Step(Phrase("It has lost rank"), self._why_none())
            return
        inverse = "G^-1" if outputs == inputs else "G^+"
        why = Phrase(
            "Column $i$ is the input that moves $y_i$ alone. So entry $(j, i)$ is one over the "
            "gain from $u_j$ to $y_i$ with the other loops closed."
            if outputs == inputs
            else "The plant is not square, so take the pseudo-inverse: the least input that gives "
            "the least error."
        )
        yield Step(Phrase("Invert it"), why, {inverse: self._inverse})
        lines = "row and each column" if outputs == inputs else ("row", "column")[outputs > inputs]
        why = Phrase(f"$λ_(ij) = g_(ij)({inverse})_(ji)$. Each {lines} adds up to 1.")
        multiply = Phrase("Multiply by the transpose, entry by entry")
        if self._is_limit:
            assert isinstance(self._inverse, Matrix)
            yield Step(multiply, why, {f"Λ({s})": entry_by_entry(self._G, self._inverse)})
            multiply = Phrase("Let ${s} → {rest}$", s=s, rest=rest)
            why = Phrase("What cancels in the products has a limit.")
        if self.array is None:
            yield Step(multiply, self._why_none())
            return
        yield Step(multiply, why, {"Λ": self.array})
        for pairing, index in self._choice.refused[:3]:
            why = Phrase(
                "Its relative gains are positive, but its Niederlinski index, the determinant "
                "over the product of the paired gains, is {index}. With integral action in every "
                "loop, a stable plant needs that to be positive.",
                index=index,
            )
            move = Phrase("Do not pair {pairs}", pairs=self._pairs(pairing))
            yield Step(move, why, {"Λ": self.array}, pairing)
        yield Step(Phrase("Choose the pairs"), self.verdict, {"Λ": self.array}, self.pairing or ())
        if self.H is not None:
            state: dict[str, object] = {"H": self.H}
            if self.niederlinski is not None:
                state["Niederlinski index"] = self.niederlinski
            why = Phrase("In $u = −kHy$, each loop gets the sign that makes its feedback negative.")
            yield Step(Phrase("Wire the loops"), why, state)

    def _checks(self) -> Iterator[Check]:
        G, s = transfer_of(self.plant), self.plant.variable
        expected = relative_checks.by_minors(G, self.frequency, s)
        if self.array is None or expected is None:
            nothing = (expected, self.array, self.pairing, self.niederlinski, self.H)
            yield check(
                not self.solvable and all(x is None for x in nothing),
                "The minors of $G$ give no finite relative gains",
            )
            return
        gains = as_floats(self.array)
        yield check(
            self.solvable
            and (
                self.array == expected
                if isinstance(self.array, Matrix)
                else np.allclose(gains, as_floats(expected), rtol=0, atol=1e-7 * abs(gains).max())
            ),
            "Each relative gain is the share of its entry in the determinant of $G$"
            if G.shape[0] == G.shape[1]
            else "Each relative gain is the share of its entry in the Gram determinant of $G$",
        )

        def index(pairing: Pairing) -> RationalFunction | None:
            return None if self.frequency else relative_checks.index(G, pairing, s)

        def cost(pairing: Pairing) -> float:
            return float(sum(abs(gains[i, j] - 1) for i, j in pairing))

        def passes(pairing: Pairing) -> bool:
            positive = all(gains[at].real > 0 for at in pairing)
            return positive and ((found := index(pairing)) is None or found.num[0] > 0)

        chosen, every = self.pairing, math.perm(max(G.shape), min(G.shape)) <= MOST_TRIED
        rivals = _pairings(*G.shape) if every else relative_checks.swapped(chosen or ())
        least = math.inf if chosen is None else cost(chosen) * (1 - 1e-9) - 1e-9
        yield check(
            (chosen is None or (relative_checks.is_pairing(chosen, G.shape) and passes(chosen)))
            and not any(cost(rival) < least and passes(rival) for rival in rivals),
            "No other pairing that passes the rules of sign is nearer to 1"
            if every
            else "No exchange of two pairs passes the rules of sign and is nearer to 1",
        )
        yield check(
            self.H is None and self.niederlinski is None
            if chosen is None
            else self.niederlinski == index(chosen) and relative_checks.is_wired(G, chosen, self.H),
            "The Niederlinski index and the signs in $H$ are those of the pairing",
        )


def _pairings(outputs: int, inputs: int) -> Iterator[Pairing]:
    for chosen in permutations(range(max(outputs, inputs)), min(outputs, inputs)):
        pairs = enumerate(chosen)
        yield tuple(pairs if outputs <= inputs else sorted((i, j) for j, i in pairs))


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
    if inverse is None or abs(array := value * inverse.T).max() > _SINGULAR:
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
    choice = Choice(None, None, ())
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
