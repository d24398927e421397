"""The locus of the closed-loop poles against one parameter of the plant."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.algebra.bivariate import GainPolynomial, interpolated
from ...core.algebra.errors import InputError, in_words, located, quoted
from ...core.algebra.notation import is_sequence
from ...core.algebra.polynomial import Number, Poly, monic, number
from ...core.algebra.rational import RationalFunction, read_number
from ...core.algebra.region import positive_roots
from ...core.algebra.roots import Roots
from ...core.systems.locus import Loop, boundary_of, moving_factors, stable_ranges
from ...core.systems.state_space import StateSpace
from ...interchange.grammar import normalise
from ...interchange.parameters import find_parameters, names_in, with_parameters
from ...interchange.raw_plant import RawPlant
from ...interchange.reading import raw_plant
from ...numerics.arrays import Complexes, Floats
from ...numerics.branches import TracedLocus, sketch
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase, series
from ..plants import read_plant
from ..systems.realization import SystemLike, as_system
from . import checks
from .locus import read_loop, shortened_model, within_floats

_MOST_DEGREE = 16
_INSIDE = Number(1, 1000)  # How far in the branches begin, if one is at infinity at the start.


class OpenPlant(NamedTuple):
    """A plant with one `parameter` left open, and the feedback `H` round it."""

    raw: RawPlant
    parameter: str
    pade: int | None
    H: SystemLike

    def loop(self, value: Number) -> Loop:
        """The loop at one value."""
        given = {self.parameter: RationalFunction(Poly([value]))}
        read = read_plant(self.raw, parameters=given, pade=self.pade, noise="keep")
        system, H = read_loop(as_system(read), self.H)
        return Loop(system, shortened_model(H))

    def closed(self, value: Number) -> StateSpace:
        """The system from v to y at one value."""
        return self.loop(value).closed(Number(1))


class ParameterRange(NamedTuple):
    """The parameter runs from `low` to `high` as a gain k runs from 0 to infinity."""

    low: Number
    high: Number

    def _exactly(self, gain: Number) -> Number:
        return (self.low + self.high * gain) / (1 + gain)

    def value(self, gain: float) -> float:
        """The parameter at a gain."""
        return float(self._exactly(number(gain)))

    def at_roots(self, p: Poly) -> dict[float, float]:
        """For each positive root of a polynomial in k, the parameter, with no rounding between."""
        found = {}
        for ends in positive_roots(p) if p else ():
            a, b = map(self._exactly, ends)
            found[float((ends[0] + ends[1]) / 2)] = 0.0 if a <= 0 <= b else float((a + b) / 2)
        return found

    def gain(self, value: float) -> float:
        """The gain at a value in the range."""
        rest = float(self.high) - value
        return (value - float(self.low)) / rest if rest else math.inf


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ParameterLocus(Result):
    """The poles under u = -H(s)y, as a `parameter` of the plant runs `between` two values.

    `polynomial` is the exact closed-loop polynomial in s and the parameter. `branches` has a row
    for each of the `values` and a column for each pole, the `fixed_poles` last. `stable_values`
    lists open intervals. At the `ill_posed_values`, a pole passes through infinity.
    """

    parameter: str
    between: tuple[float, float]
    polynomial: GainPolynomial
    values: Floats
    branches: Complexes
    fixed_poles: Roots
    stable_values: tuple[tuple[float, float], ...]
    ill_posed_values: tuple[float, ...]
    _plant: OpenPlant
    _request: ParameterRange
    _scale: ParameterRange  # That of the sketch.
    _sketch: TracedLocus

    def closed_loop_system(self, value: object) -> StateSpace:
        """The system from v to y under u = -Hy + v, at one value."""
        with located(self.parameter):
            exact = read_number(value)
        return self._plant.closed(exact)

    def poles_at(self, value: object) -> Roots:
        """The exact poles at one value. A mode that is hidden at just this value is among them."""
        with located(self.parameter):
            return Roots(self.polynomial(value), self.polynomial.variable)

    @property
    def verdict(self) -> Phrase:
        p, (low, high) = Phrase("${p}$", p=self.parameter), self.between
        ranges = [Phrase("between {a} and {b}", a=a, b=b) for a, b in self.stable_values]
        told = "From {low} to {high}, "
        if self.stable_values == (self.between,):
            told += "the loop is stable for every {p}."
        elif ranges:
            told += "the loop is stable for {p} {ranges}."
        else:
            told += "no {p} makes the loop stable."
        told += " Fixed modes, which {p} does not move: {fixed}." * bool(self.fixed_poles)
        told += " A pole passes through infinity at {through}." * bool(self.ill_posed_values)
        facts = {"fixed": self.fixed_poles, "through": series(self.ill_posed_values)}
        return Phrase(told, p=p, low=low, high=high, ranges=series(ranges), **facts)

    @property
    def shown(self) -> Mapping[str, object]:
        return {f"φ({self.polynomial.variable}, {self.parameter})": self.polynomial}

    def _steps(self) -> Iterator[Step]:
        p, found = self.parameter, self._sketch
        yield step(
            "The closed-loop polynomial",
            "With the loop $u = −Hy$ closed, each coefficient of the characteristic polynomial is "
            "a fraction in ${p}$. Clearing the denominators leaves $φ$, of degree {m} in ${p}$, "
            "which now plays the part of the gain.",
            self.shown,
            p=p,
            m=len(self.polynomial.by_gain) - 1,
        )
        why = "These are the poles that move, at ${p} = {x}$."
        yield step("Where the branches start", why, {"poles": found.starts}, p=p, x=self._scale.low)
        yield step("Where they end", why, {"poles": found.ends}, p=p, x=self._scale.high)
        why = (
            "A pole can change sides only through the edge of stability or through infinity, and "
            "one exact test speaks for each range between such values. {verdict}"
        )
        yield step("Stable values", why, verdict=self.verdict)

    def _checks(self) -> Iterator[Check]:
        phi, (low, high) = self.polynomial, self._request
        asked = self.parameter == self._plant.parameter == phi.letter
        asked = asked and self.between == (float(low), float(high))
        trials = [low + (high - low) * Number(i, 101) for i in (13, 47, 89)]
        yield check(
            asked and all(map(self._is_closed_loop, trials)),
            "At three fresh values, $φ$ is $det({s}I − A)·det({s}I − A_H)·det(I + HG)$",
            s=phi.variable,
        )
        yield check(
            checks.are_roots(phi, self.values, self.branches, float(self._scale.low))
            and checks.are_fixed(self.fixed_poles, phi),
            "At five values, the branches pass through the certified roots of $φ$",
        )
        ends = sorted({*self.between, *(end for pair in self.stable_values for end in pair)})
        shares = (1e-6, 0.4321, 1 - 1e-6)
        tried = [a + (b - a) * share for a, b in pairwise(ends) for share in shares]
        yield check(
            checks.are_in_order(self.stable_values, float(low), float(high))
            and checks.agree_with_branches(
                self.stable_values, self.values, self.branches, phi.variable
            )
            and all(
                self.poles_at(x).is_stable == any(a < x < b for a, b in self.stable_values)
                for x in tried
                if phi.at(number(x)).degree() == phi.degree
            ),
            "The stable ranges agree with the exact poles, within them and beside every end",
        )
        through = [x for x in checks.real_roots(phi.by_power[-1]) if float(low) < x < float(high)]
        yield check(
            len(through) == len(self.ill_posed_values)
            and np.allclose(through, self.ill_posed_values, 1e-9, 1e-12 * float(high - low)),
            "A pole passes through infinity just where $φ$ loses degree",
        )

    def _is_closed_loop(self, value: Number) -> bool:
        (found,) = checks.closed_loop_determinants(self._plant.loop(value), [1])
        return bool(monic(found.num) == monic(self.polynomial.at(value)))


def _read_range(between: Sequence[object]) -> ParameterRange:
    with located("between"):
        if not is_sequence(between) or len(between) != 2:
            raise InputError("give the two ends of the range, as in (0, 1)")
        low, high = map(read_number, between)
        if low >= high:
            raise InputError(f"the range is empty, because {low} is not less than {high}")
    return ParameterRange(low, high)


def _closed_loop_polynomial(plant: OpenPlant) -> GainPolynomial:
    errors: list[InputError] = []
    variables: list[str] = []

    def sample(value: Number) -> Poly | None:
        try:
            closed = plant.closed(value)
        except InputError as error:  # A division by zero or an ill-posed loop, at this one value.
            errors.append(error)
            if len(errors) > 4 and not variables:
                raise errors[0] from None
            return None
        variables.append(closed.variable)
        return closed.A.charpoly()

    with warnings.catch_warnings():  # What there is to say of the entries would be said each time.
        warnings.simplefilter("ignore")
        by_gain = interpolated(sample, _MOST_DEGREE)
    if by_gain is None:
        raise InputError(
            f"the loop must depend on {plant.parameter} through sums, products and quotients, to "
            f"a degree of at most {_MOST_DEGREE}. For a root or a sine of it, use a new letter"
        )
    return GainPolynomial(tuple(by_gain), variables[0], plant.parameter)


def parameter_locus(
    source: object,
    parameter: str,
    between: Sequence[object],
    H: SystemLike = None,
    *,
    parameters: Mapping[str, object] | None = None,
    pade: int | None = None,
) -> ParameterLocus:
    """The poles under u = -H(s)y as one letter of a plant runs over a range. H is I unless given.

    `source` is the plant with its letters, and `parameters` has numbers for the others.

    >>> locus = parameter_locus("4/(s(s+1)(s+a))", "a", (0, 5))
    >>> locus.polynomial
    s^3 + s^2 + 4 + a(s^2 + s)
    >>> locus.verdict
    From 0 to 5, the loop is stable for a between ≈ 1.562 and 5.
    """
    scale, raw = _read_range(between), raw_plant(source)
    name, known = " ".join(names_in(normalise(str(parameter)))), find_parameters(raw)
    if name not in known:
        others = f"; its letters are {in_words(known)}" * bool(known)
        raise InputError(f"the plant has no letter {quoted(parameter)}{others}", name="parameter")
    if not isinstance(parameters, Mapping | None):
        raise InputError('give a number for each letter, as in {"b": 2}', name="parameters")
    given = {k: x for k, x in (parameters or {}).items() if names_in(normalise(str(k))) != [name]}
    plant = OpenPlant(with_parameters(raw, given), name, pade, H)
    phi = _closed_loop_polynomial(plant)
    whole, inner = phi.between(*scale), scale
    while not phi.by_power[-1](inner.low):
        inner = inner._replace(low=inner.low + (inner.high - inner.low) * _INSIDE)
    with within_floats():
        found = sketch(phi.between(*inner))
        stable, boundary = found.stable, found.boundary
        if inner != scale:
            boundary = boundary_of(whole, (factor for factor, _ in moving_factors(whole)))
            stable = stable_ranges(whole, boundary)
        cuts = {0.0: float(scale.low), math.inf: float(scale.high)} | scale.at_roots(boundary)
        values, rows = np.unique([inner.value(k) for k in found.gains], return_index=True)
    # So close to the end, the floats of the values no longer say which poles belong to them.
    kept = found.gains[rows] < 1e6
    return ParameterLocus(
        parameter=name,
        between=(float(scale.low), float(scale.high)),
        polynomial=phi,
        values=values[kept],
        branches=found.branches[rows[kept]],
        fixed_poles=found.fixed,
        stable_values=tuple((cuts[a], cuts[b]) for a, b in stable),
        ill_posed_values=tuple(scale.at_roots(whole.by_power[-1]).values()),
        _plant=plant,
        _request=scale,
        _scale=inner,
        _sketch=found,
    )
