"""Model matching, the minimal design problem and proper inverses, after Antsaklis (1980)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

from ...core.algebra.errors import InputError, counted, in_words, located, quoted
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import common_variable
from ...core.algebra.rational import RationalFunction, variable
from ...core.algebra.roots import Roots
from ...core.design.matching import Match, fixed_poles, match, obstacle, stabilised
from ...core.forms.divisors import gcld
from ...core.forms.reduced import column_degrees, leading_coefficients
from ...core.systems.poles_zeros import poles_of
from ...interchange.limits import MAX_DEGREE
from ..derivation import Check, Result, Step, check
from ..designs import includes
from ..forms.minors import gcd_of_minors
from ..forms.steps import derivation_of
from ..identities import has_roots
from ..phrase import Phrase, listed
from ..sides import Side, read_side
from ..systems.realization import SystemLike, as_transfer_matrix

_TOLD_DEGREE = 4  # A larger square K₂ is its own divisor: its Hermite form would swell.


def _letter(*matrices: Matrix) -> str:
    return common_variable(*(M.letter for M in matrices)) or "s"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModelMatch(Result):
    """A proper `compensator` T with `plant`·T = `model`, or on the left T·`plant` = `model`.

    Every solution has the `fixed_poles` among its `poles`. When none is proper, `witness` shows a
    direction in which the model is quicker than the plant. `delays` is set for an inverse.
    """

    plant: Matrix
    model: Matrix
    delays: int | None = None
    compensator: Matrix | None = None
    poles: Roots | None = None
    fixed_poles: Roots | None = None
    witness: Matrix | None = None
    _side: Side
    _match: Match
    _stable: bool
    _stabilised: bool = False

    @property
    def solvable(self) -> bool:
        """Whether a compensator was found."""
        return self.compensator is not None

    @property
    def order(self) -> int | None:
        """The number of states of the compensator."""
        return None if self.poles is None else len(self.poles)

    @property
    def indices(self) -> tuple[int, ...]:
        """The minimal indices of the kernel of [T₁, -T₂]."""
        return self._match.basis.indices

    @property
    def least_order(self) -> int | None:
        """The fewest states that any proper solution has, stable or not."""
        found = self._match
        return sum(found.basis.indices[j] for j in found.chosen) if found.is_proper else None

    @property
    def least_delays(self) -> int | None:
        """The least L for which model/s^L, or for an inverse I/s^L, has a proper match, if any."""
        return self._undelayed_obstacle[0]

    @property
    def _variable(self) -> RationalFunction:
        return variable(_letter(self.plant, self.model))

    @property
    def _undelayed(self) -> Matrix:
        return self._side.turn(self.model) * self._variable ** (self.delays or 0)

    @cached_property
    def _undelayed_obstacle(self) -> tuple[int | None, Matrix]:
        return obstacle(self._side.turn(self.plant), self._undelayed)

    @property
    def verdict(self) -> Phrase:
        fixed = self.fixed_poles
        if fixed is None:
            return self._obstacle()
        if self.poles is None:
            text = "No stable compensator matches the model: every solution has the poles {fixed}."
            return Phrase(text, fixed=fixed)
        text = "A proper compensator with {states} matches the model"
        text += ", and none has fewer." if self.order == self.least_order else "."
        text += " Poles that every solution has: {fixed}." if fixed else ""
        if self.poles.is_stable:
            text += " It is stable."
        elif fixed.is_stable:
            text += " It is unstable, because of {bad}, but there are stable solutions too."
        else:
            text += " So no solution is stable."
        states = counted(len(self.poles), "state")
        return Phrase(text, states=states, fixed=fixed, bad=self.poles.unstable)

    def _obstacle(self) -> Phrase:
        if (least := self.least_delays) is None:
            return self._side.say(
                "No compensator will do, proper or not: $⟨w·T_1⟩ = 0$, and $⟨w·T_2⟩$ is not zero."
            )
        return self._side.say(
            "No proper compensator will do. At high frequency $⟨w·T_1⟩$ falls off faster than "
            "$⟨w·T_2⟩$, and a proper $T$ cannot make that up. "
            + (
                "The model divided by ${power}$ can be matched."
                if self.delays is None
                else "An inverse takes {delays}."
            ),
            power=self._variable**least,
            delays=counted(least, "delay"),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"T": self.compensator}
        return {} if self.witness is None else {"w": self.witness}

    def _steps(self) -> Iterator[Step]:
        side, found = self._side, self._match
        basis = found.basis.T if side.is_left else found.basis
        why = "The aim is a proper $T$ with $⟨T_1·T⟩ = T_2$, and with as few states as possible."
        state = {"T_1": side.turn(self.plant), "T_2": side.turn(self.model)}
        yield side.step("The plant and the model", why, state)
        yield side.step(
            "Find a minimal basis",
            "$T = ⟨R·P^-1⟩$ is a solution when $⟨[R; P]⟩$ lies in the {side} kernel of "
            "$⟨[T_1, −T_2]⟩$. This minimal basis $K = ⟨[K_1; K_2]⟩$ has the degrees {indices}.",
            {"K": found.basis.basis},
            derivation_of(basis) if basis.basis.exact else None,
            indices=listed(self.indices),
        )
        yield side.step(
            "Test for a proper solution",
            "$T$ is proper when $P$ holds the highest power of every {column}, independently. So "
            "the highest coefficients that fall in $K_2$ must have rank {q}. They have rank "
            "{rank}.",
            {"highest coefficients": found.leading},
            q=found.leading.shape[0],
            rank=len(found.chosen),
        )
        if found.is_proper:
            yield from self._solving_steps()

    def _solving_steps(self) -> Iterator[Step]:
        side, found = self._side, self._match
        (R, P), bottom = found.least, found.parts[1]
        yield side.step(
            "Take the first independent {column}s",
            "The {column}s are in order of degree, so {column}{plural} {which} will give the "
            "least order, {order}. The two parts are $R$ and $P$, and $T = ⟨R·P^-1⟩$.",
            {"R": R, "P": P, "T": R @ P.inv()},
            plural="s" * (len(found.chosen) > 1),
            which=in_words(j + 1 for j in found.chosen),
            order=self.least_order,
        )
        why = (
            "The denominator of any solution is a combination of the {column}s of $K_2$, so it has "
            "their common {other} divisor $L$. Its roots are zeros of the plant that the model "
            "lacks, and poles of the model that the plant lacks: {fixed}."
        )
        is_short = bottom.shape[0] < bottom.shape[1] or max(self.indices, default=0) <= _TOLD_DEGREE
        state = {"K_2": bottom}
        if bottom.exact:
            state["L"] = gcld(bottom).divisor if is_short else bottom
        yield side.step("Find the fixed poles", why, state, fixed=self.fixed_poles)
        if self._stabilised and self.compensator is not None:
            why = (
                "The other {column}s of $K$ give signals that do not disturb the match. Feedback "
                "through them moves every pole that is not fixed, and may cost states."
            )
            yield side.step("Stabilise", why, {"T": side.turn(self.compensator)})

    def _checks(self) -> Iterator[Check]:
        side = self._side
        T1, T2 = side.turn(self.plant), side.turn(self.model)
        yield self._basis_check(T1, T2)
        yield self._delay_check(T1)
        if self.witness is not None:
            w = side.turn(self.witness)
            gap, least = (w @ T2).degree - (w @ T1).degree, self.least_delays
            holds = gap == (math.inf if least is None else least - (self.delays or 0))
            claim = "$⟨w·T_1⟩$ has a lower degree than $⟨w·T_2⟩$"
            yield side.check(holds and gap > 0 and not self.solvable, claim)
            return
        letter, bottom = self._variable.variable, self._match.parts[1]
        fixed = Roots(self.fixed_poles or (), letter)
        are_fixed = not bottom.exact or fixed.poly == gcd_of_minors(bottom, T2.shape[1])
        if self.compensator is None:
            holds = not fixed.is_stable and includes(poles_of(T1.solve(T2)), fixed)
            claim = "A solution found by elimination has those poles too"
            yield check(holds and are_fixed and not self.solvable, claim)
            return
        T, found = side.turn(self.compensator), Roots(poles_of(self.compensator), letter)
        yield side.check(self.solvable and T1 @ T == T2, "$⟨T_1·T⟩ = T_2$")
        stable = not self._stable or found.is_stable
        yield check(T.is_proper and stable, "$T$ is proper" + " and stable" * self._stable)
        yield check(
            has_roots(found.polynomial, Roots(self.poles or (), letter))
            and len(found) == self.order
            and are_fixed
            and includes(found, fixed),
            "Its McMillan degree is {n}" + ", and it has the fixed poles" * bool(fixed),
            n=self.order,
        )

    def _basis_check(self, T1: Matrix, T2: Matrix) -> Check:
        K, both = self._match.basis.basis, Matrix.hstack(T1, -T2)
        size, leading = both.shape[1] - both.rank(), leading_coefficients(K, "column")
        return self._side.check(
            (both.numerator @ K).is_zero
            and leading.rank() == size
            and (not K.exact or gcd_of_minors(K, size).is_one())
            and column_degrees(K) == self.indices
            and self.least_order == _least_order(leading[T1.shape[1] :], self.indices),
            "$K$ is a minimal basis of the kernel of $⟨[T_1, −T_2]⟩$, with the degrees {indices}",
            indices=listed(self.indices),
        )

    def _delay_check(self, T1: Matrix) -> Check:
        w, model = self._undelayed_obstacle[1], self._undelayed
        is_free = model.is_zero or (w @ model).is_zero
        gap = 0 if is_free else max((w @ model).degree - (w @ T1).degree, 0)
        is_inverse = self.delays is None or model == Matrix.identity(model.shape[0])
        least = self.least_delays
        return check(
            is_inverse and gap == (math.inf if least is None else least),
            "No delay is enough" if least is None else "A match needs {delays}",
            delays=counted(least or 0, "delay"),
        )


def _least_order(leading: Matrix, degrees: tuple[int, ...]) -> int | None:
    """Each degree costs a state for every direction that the columns up to it still lack."""
    levels = range(max(degrees, default=0) + 1)
    within = ([j for j, degree in enumerate(degrees) if degree <= level] for level in levels)
    lacking = [leading.shape[0] - leading[:, columns].rank() for columns in within]
    return None if lacking[-1] else sum(lacking)


def _match(T1: Matrix, T2: Matrix, side: Side, stable: bool) -> ModelMatch:
    found, letter = match(T1, T2), _letter(T1, T2)
    result = ModelMatch(
        plant=side.turn(T1), model=side.turn(T2), _side=side, _match=found, _stable=stable
    )
    if not found.is_proper:
        return replace(result, witness=side.turn(obstacle(T1, T2)[1]))
    (R, P), fixed = found.least, fixed_poles(found, letter)
    result, poles = replace(result, fixed_poles=fixed), Roots(P.det(), letter)
    if poles.is_stable or not stable:
        return replace(result, compensator=side.turn(R @ P.inv()), poles=poles)
    if not fixed.is_stable:
        return result
    T = stabilised(found, letter)
    poles = Roots(poles_of(T), letter)
    return replace(result, compensator=side.turn(T), poles=poles, _stabilised=True)


def match_model(
    T1: SystemLike, T2: SystemLike, side: str = "right", stable: bool = False
) -> ModelMatch:
    """Find a proper T of least order with T1·T = T2, or with `side="left"` T·T1 = T2.

    With `stable`, an unstable T gives way to a stable one, whose order need not be the least.

    >>> result = match_model("(s+1)/s^2, (s+1)(s^2+1)/s^3", 1)
    >>> result.compensator, result.order, result.fixed_poles
    (Matrix("-1/(s + 1); s/(s + 1)"), 1, Roots(-1))
    """
    side = read_side(side)
    with located("T1"):
        plant = side.turn(as_transfer_matrix(T1))
    with located("T2"):
        model = side.turn(as_transfer_matrix(T2))
        if plant.shape[0] != model.shape[0]:
            lines = counted(model.shape[0], side.cross)
            raise InputError(f"it has {lines} but needs {plant.shape[0]}, as many as T1")
        _letter(plant, model)
    return _match(plant, model, side, stable)


def proper_inverse(
    X: SystemLike, side: str = "right", delays: int = 0, stable: bool = False
) -> ModelMatch:
    """Find a proper T of least order with X·T = I/s^delays, or on the left T·X = I/s^delays.

    The zeros of the plant are poles of every inverse. `stable` is as for `match_model`.

    >>> proper_inverse("(z-2)/z^3").least_delays
    2
    >>> proper_inverse("(z-2)/z^3", delays=2).compensator
    Matrix("z/(z - 2)")
    """
    side = read_side(side)
    plant = side.turn(as_transfer_matrix(X))
    if not isinstance(delays, Integral) or not 0 <= delays <= MAX_DEGREE:
        cause = f"{quoted(delays)} is not a whole number from 0 to {MAX_DEGREE}"
        raise InputError(cause, name="delays")
    model = Matrix.identity(plant.shape[0]) / variable(_letter(plant)) ** int(delays)
    return replace(_match(plant, model, side, stable), delays=int(delays))
