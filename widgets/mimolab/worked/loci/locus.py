"""Root loci of the loop u = -kH(s)y, for any number of inputs and outputs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from ...core.algebra.bivariate import GainPolynomial
from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike, blame, constant_matrix
from ...core.algebra.polynomial import Poly, common_variable, number, sampling_period
from ...core.algebra.rational import read_number
from ...core.algebra.roots import Roots
from ...core.systems.locus import (
    Asymptotes,
    Breakaway,
    Crossing,
    Direction,
    Loop,
    Rules,
    gain_ranges,
    stable_ranges,
)
from ...core.systems.state_space import StateSpace
from ...numerics.arrays import Complexes, Floats
from ...numerics.branches import TracedLocus, sketch
from ..derivation import Check, Derivation, Result, Step, check
from ..phrase import Phrase, series
from ..systems.realization import SystemLike, as_system, matrices, read_system
from . import checks
from .story import LaterSteps, Maker, Stage, locus_steps

_DIGITS = 10
_IMPROPER = (
    "is improper, so it would differentiate the output. Give it a fast pole, as in (s + 1)/(s + 20)"
)


def _mirrored(ranges: checks.Ranges) -> tuple[tuple[float, float], ...]:
    return tuple((0 - high, 0 - low) for low, high in reversed(ranges))


def _range_in_words(low: float, high: float) -> Phrase:
    if low == -math.inf:
        return Phrase("for k below {high}" if high else "for every k < 0", high=high)
    if high < math.inf:
        return Phrase("for k between {low} and {high}", low=low, high=high)
    return Phrase("for k above {low}" if low else "for every k > 0", low=low)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Locus(Result):
    """The closed-loop poles of a `system` under u = -kH(s)y, as k runs from 0 to infinity.

    `polynomial` is the exact closed-loop polynomial in s and k. `branches` has a row for each of
    the `gains` and a column for each pole, the `fixed_poles` last. The branches that stay finite
    end at `finite_ends`, and the others follow the `asymptotes`. At the `ill_posed_gains`,
    I + kH(∞)D is singular and the loop has no solution. If the locus is `negative`, k runs to
    minus infinity instead, in all but `stable_gains` and `negative_stable_gains`.
    `exact` is False for a rounded model; `system` then holds the ten digits that were used.
    """

    system: StateSpace
    H: Matrix
    negative: bool
    polynomial: GainPolynomial
    gains: Floats
    branches: Complexes
    fixed_poles: Roots
    finite_ends: Roots
    asymptotes: tuple[Asymptotes, ...]
    ill_posed_gains: tuple[float, ...]
    exact: bool
    _request: Loop
    _loop: Loop
    _sketch: TracedLocus  # This and the rules are those of φ(s, -k), if the locus is negative.
    _rules: Rules

    @property
    def _sign(self) -> int:
        return -1 if self.negative else 1

    @property
    def _opposite_boundary(self) -> Poly:
        return self._sketch.boundary(Poly([0, -1]))

    @cached_property
    def _stable_opposite(self) -> tuple[tuple[float, float], ...]:
        with within_floats():
            return stable_ranges(self._rules.phi.mirrored, self._opposite_boundary)

    @property
    def stable_gains(self) -> tuple[tuple[float, float], ...]:
        """The open intervals of k > 0 in which the loop is stable."""
        return self._stable_opposite if self.negative else self._sketch.stable

    @property
    def negative_stable_gains(self) -> tuple[tuple[float, float], ...]:
        """The same for k < 0, with the lower end first."""
        return _mirrored(self._sketch.stable if self.negative else self._stable_opposite)

    @property
    def breakaways(self) -> tuple[Breakaway, ...]:
        """Each `point` at which branches meet, with its `gain`."""
        return tuple(b._replace(gain=self._sign * b.gain) for b in self._rules.breakaways)

    @property
    def departure_angles(self) -> tuple[Direction, ...]:
        """For each branch, the `point` at which it starts and the `angle` at which it leaves."""
        return self._rules.departures

    @property
    def arrival_angles(self) -> tuple[Direction, ...]:
        """For each finite end, its `point` and the `angle` from there to the branch."""
        return self._rules.arrivals

    @property
    def crossings(self) -> tuple[Crossing, ...]:
        """Each `point` on the edge of stability, with its `gain` and its `frequency`."""
        return tuple(c._replace(gain=self._sign * c.gain) for c in self._rules.crossings)

    def closed_loop_system(self, gain: object) -> StateSpace:
        """The system from v to y under u = -kHy + v. The states of H come after the plant's."""
        with located("gain"):
            k = read_number(gain)
        return self._loop.closed(k)

    def poles_at(self, gain: object) -> Roots:
        """The exact closed-loop poles at one gain."""
        return self.closed_loop_system(gain).eigenvalues

    @property
    def verdict(self) -> Phrase:
        stable = self.negative_stable_gains if self.negative else self.stable_gains
        none = f"No gain k {'<' if self.negative else '>'} 0 makes the loop stable."
        when = series(_range_in_words(*ends) for ends in stable)
        parts = [Phrase("The loop is stable {when}." if stable else none, when=when)]
        if self.fixed_poles:
            parts.append(Phrase("Fixed modes, which no gain moves: {x}.", x=self.fixed_poles))
        if self.ill_posed_gains:
            direct = "$I + kHD$" if self.H.is_constant else "$I + kH(∞)D$"
            told = f"It is ill-posed at {{gains}}, where {direct} is singular."
            parts.append(Phrase(told, gains=series(self.ill_posed_gains)))
        note = f"The model is rounded, and all this holds for its entries to {_DIGITS} digits."
        return Phrase.join(parts if self.exact else [*parts, note])

    @property
    def shown(self) -> Mapping[str, object]:
        return {f"φ({self.system.variable}, k)": self.polynomial} if self.exact else {}

    @cached_property
    def _story(self) -> list[tuple[Stage, Step | Maker]]:
        working = self._loop, self.polynomial, self._sketch, self._rules
        return [*locus_steps(*working, self._sign, self.verdict)]

    @cached_property
    def steps(self) -> Derivation:
        """Each move with its reason. A rule of sketching is worked out when its step is read."""
        start, *rest = (step for _, step in self._story)
        return Derivation(cast(Step, start), cast(Any, LaterSteps(rest)))

    def _checks(self) -> Iterator[Check]:
        yield from self._branch_checks()
        yield from self._rule_checks()

    def _branch_checks(self) -> Iterator[Check]:
        """The lab shows these alone while the rules have not been worked out."""
        s, sign = self.system.variable, self._sign
        loop = Loop(self.system, shortened_model(self._request.compensator))
        system, H = loop.static
        own = "·det({s}I − A_H)" * bool(loop.compensator.order)
        yield check(
            self._is_as_requested(loop) and checks.is_closed_loop(self.polynomial, loop),
            "$φ({s}, k) = det({s}I − A)" + own + "·det(I + kHG({s}))$",
            s=s,
        )
        # From here on, a negative locus is checked as the positive one of -H.
        phi = self.polynomial.mirrored if self.negative else self.polynomial
        gains, ill_posed = sign * self.gains, [sign * k for k in self.ill_posed_gains]
        traced = checks.are_roots(phi, gains, self.branches)
        yield check(traced, "At five gains, the branches pass through the certified roots of $φ$")
        yield check(
            checks.stay_finite(phi, self.fixed_poles, self.finite_ends)
            and checks.go_to_infinity(phi, self.asymptotes),
            "At a huge gain, each pole is fixed, at a finite end or on an asymptote",
        )
        near, far = (self.stable_gains, _mirrored(self.negative_stable_gains))[::sign]
        # No branches are traced for the other sign, so each range between critical gains is tried.
        pieces = gain_ranges(self._opposite_boundary)
        probes = [math.sqrt(a * b) if a and b < math.inf else float(k) for a, b, k in pieces]
        yield check(
            checks.agree_with_branches(near, gains, self.branches, s)
            and checks.agree_with_eigenvalues(near, system, H * sign)
            and checks.agree_with_eigenvalues(far, system, H * -sign, probes),
            "The stable ranges agree with the branches, and with the closed loop's eigenvalues on "
            "each side of every end, for both signs of $k$",
        )
        yield check(
            checks.are_ill_posed(ill_posed, H @ system.D * sign),
            "The loop is ill-posed just where $−1/k$ is an eigenvalue of ${H}D$",
            H=Phrase("H(∞)" if own else "H"),
        )

    def _rule_checks(self) -> Iterator[Check]:
        phi, sign = self.polynomial.mirrored if self.negative else self.polynomial, self._sign
        gains, ill_posed = sign * self.gains, [sign * k for k in self.ill_posed_gains]
        meetings = [b._replace(gain=sign * b.gain) for b in self.breakaways]
        yield check(
            checks.are_breakaways(meetings, phi, gains, self.branches, ill_posed),
            "Each breakaway is a multiple root, and poles join or leave the real axis nowhere else",
        )
        yield check(
            checks.are_directions(self.departure_angles, phi, gains, arriving=False)
            and checks.are_directions(self.arrival_angles, phi, gains, arriving=True),
            "At a tiny gain and a huge one, the poles lie at the angles of departure and arrival",
        )
        crossings = [c._replace(gain=sign * c.gain) for c in self.crossings]
        yield check(
            checks.are_crossings(crossings, phi, gains, self.branches, ill_posed, meetings),
            "Each crossing is a root on the edge of stability, and no branch crosses elsewhere",
        )

    def _is_as_requested(self, loop: Loop) -> bool:
        system, H = self._request
        same = matrices(shortened_model(system)) == matrices(self.system)
        exact = system.exact and H.exact
        return same and loop.compensator.transfer_matrix() == self.H and self.exact == exact


def _require_shape(system: StateSpace, shape: tuple[int, int] | None) -> None:
    """Refuse an H that does not fit, or a missing one where the identity does not."""
    outputs, inputs = system.shape
    plant = f"the plant has {counted(inputs, 'input')} and {counted(outputs, 'output')}"
    if shape is None and inputs != outputs:
        cause = f"{plant}, so give a {inputs}×{outputs} matrix to say how they are connected"
        raise InputError(cause, name="H")
    if shape not in (None, (inputs, outputs)):
        size = "×".join(map(str, shape or ()))
        raise InputError(f"it is {size}, but {plant}, so it must be {inputs}×{outputs}", name="H")


def read_feedback(system: StateSpace, H: MatrixLike) -> Matrix:
    """Read a constant H, which is the identity unless given."""
    matrix = None if H is None else constant_matrix(H, "H")
    _require_shape(system, None if matrix is None else matrix.shape)
    return Matrix.identity(system.shape[1]) if matrix is None else matrix


def read_loop(system: StateSpace, H: SystemLike) -> Loop:
    """Read any proper H. A transfer matrix is realised minimally, and a model keeps its modes."""
    with located("H"):
        given = Matrix.identity(system.shape[1]) if H is None else read_system(H)
        if isinstance(given, Matrix) and not given.is_proper:
            raise blame(given, "H", lambda x: x.degree <= 0, _IMPROPER)
        if isinstance(given, Matrix) and given.is_constant:
            (m, p), none = given.shape, Matrix.zeros
            model = system.like(none(0, 0), none(0, p), none(m, 0), given)
        else:
            model = as_system(given)
        # A constant has no time base of its own.
        variable = common_variable(*(X.variable for X in (system, model) if X.order))
    _require_shape(system, None if H is None else model.shape)
    if variable and (not system.order or sampling_period(variable)) and model.order:
        system = StateSpace(system.A, system.B, system.C, system.D, variable=variable)
    return Loop(system, system.like(*matrices(model).values()))


def _shortened(M: Matrix) -> Matrix:
    """The exact matrix of a rounded one's first digits. All its digits would take minutes."""
    if M.exact:
        return M
    numbers = (number(float(f"{float(x):.{_DIGITS}g}")) for x in M.numbers)
    return Matrix.of_numbers(*M.shape, numbers)


def shortened_model(system: StateSpace) -> StateSpace:
    """An exact model as it is, or the first digits of a rounded one."""
    return system if system.exact else system.like(*map(_shortened, matrices(system).values()))


@contextmanager
def within_floats() -> Iterator[None]:
    """Explain an overflow."""
    try:
        yield
    except OverflowError:
        cause = "a pole or a critical gain is beyond 1e308, too large to draw; rescale the plant"
        raise InputError(cause) from None


def root_locus(X: SystemLike, H: SystemLike = None, *, negative: bool = False) -> Locus:
    """The root locus of u = -kH(s)y for k > 0, or for `negative` k. H is I unless given.

    >>> locus = root_locus("1/(s(s+1)(s+2))")
    >>> locus.polynomial
    s(s + 1)(s + 2) + k
    >>> locus.stable_gains
    ((0.0, 6.0),)
    >>> root_locus("1/(s(s-1))", H="(s+2)/(s+8)").stable_gains
    ((11.2, inf),)
    """
    request = read_loop(as_system(X), H)
    loop, sign = Loop(*map(shortened_model, request)), -1 if negative else 1
    phi = loop.polynomial()
    followed = phi.mirrored if negative else phi
    with within_floats():
        found = sketch(followed)
    gains = 0 + sign * found.gains
    gains.flags.writeable = False
    return Locus(
        system=loop.plant,
        H=loop.compensator.transfer_matrix() if loop.compensator.order else loop.compensator.D,
        negative=bool(negative),
        polynomial=phi,
        gains=gains,
        branches=found.branches,
        fixed_poles=found.fixed,
        finite_ends=found.ends,
        asymptotes=found.asymptotes,
        ill_posed_gains=tuple(sign * k for k in found.ill_posed),
        exact=request.plant.exact and request.compensator.exact,
        _request=request,
        _loop=loop,
        _sketch=found,
        _rules=Rules(followed, found.factors),
    )
