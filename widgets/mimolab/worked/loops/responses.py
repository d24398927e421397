"""Step, impulse and initial responses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.rational import variable
from ...core.algebra.roots import Roots
from ...core.systems.realization import minimal_model, steady_gain
from ...core.systems.state_space import StateSpace
from ...numerics.arrays import Floats
from ...numerics.responses import horizon, sample_times, sure_motion
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system, matrices, read_system
from .response_checks import agrees_with_residues

Kind: TypeAlias = Literal["step", "impulse", "initial"]

_MOST_SAMPLES = 100_000
_MOST_CHOSEN = 4096
_FORMULAS = {
    ("step", False): "y(t) = D + C(∫ exp(Aτ) dτ)B$, with $τ$ from 0 to $t",
    ("step", True): "y(t) = D + C(I + A + … + A^(t−1))B",
    ("impulse", False): "y(t) = C exp(At) B",
    ("impulse", True): "y(0) = D$, and then $y(t) = C A^(t−1) B",
    ("initial", False): "y(t) = C exp(At) x_0",
    ("initial", True): "y(t) = C A^t x_0",
}


def _experiment(system: StateSpace, state: Matrix | None) -> StateSpace:
    """The least model of what is watched, so that rounding cannot wake a hidden mode."""
    if state is not None:
        system = system.like(system.A, state, system.C, Matrix.zeros(system.shape[0], 1))
    return minimal_model(system)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TimeResponse(Result):
    """`values[t, i, j]` is output i at `times[t]`, after a unit step or impulse on input j.

    An initial response starts from the state `x0` with no input, and has the one column j = 0.
    `final` is the exact matrix that the values tend to, or None if some of them never settle.
    """

    system: StateSpace
    kind: Kind
    x0: Matrix | None
    times: Floats
    values: Floats
    final: Matrix | None

    @property
    def verdict(self) -> Phrase:
        if self.final is None:
            lasting = _lasting(_experiment(self.system, self.x0), self.kind)
            found = Phrase(
                "The {kind} response does not settle, because of {poles} ${lasting}$.",
                kind=self.kind,
                poles="the pole" if len(lasting) == 1 else "the poles",
                lasting=lasting,
            )
        elif self.final.is_zero:
            found = Phrase("The {kind} response tends to zero.", kind=self.kind)
        else:
            found = Phrase("The {kind} response settles at $y(∞)$.", kind=self.kind)
        notes: list[Phrase | str] = [found]
        if self.kind == "impulse" and not (self.system.discrete or self.system.D.is_zero):
            passed = "The values leave out the impulse $Dδ(t)$, which passes straight on."
            notes.append(Phrase(passed))
        if not np.isfinite(self.values).all():
            notes.append("The last values are too large for floating point.")
        return Phrase.join(notes)

    @property
    def shown(self) -> dict[str, object]:
        return {} if self.final is None or self.final.is_zero else {"y(∞)": self.final}

    def _steps(self) -> Iterator[Step]:
        least = _experiment(self.system, self.x0)
        start = {} if self.x0 is None else {"x_0": self.x0}
        states, modes = counted(self.system.order, "state"), counted(least.order, "mode")
        yield step("The model", "It has {states}.", matrices(self.system) | start, states=states)
        why = "A mode shows only if it is both excited and seen. That leaves {modes}."
        yield step("Find the modes that show", why, {"poles": least.eigenvalues}, modes=modes)
        yield step(
            "Sample the motion",
            f"The response is ${_FORMULAS[self.kind, self.system.discrete]}$. It is taken at "
            "{times} up to ${end}$, with no error but rounding.",
            times=counted(len(self.times), "time"),
            end=float(self.times[-1]),
        )
        yield step("Take the limit", self.verdict, self.shown)

    def _transform(self) -> Matrix:
        """The Laplace or z transform of the values."""
        system, s = self.system, variable(self.system.variable)
        if self.kind == "initial":
            free = system.like(system.A, Matrix(self.x0), system.C, Matrix(0)).transfer_matrix()
            return free * s if system.discrete else free
        G = system.transfer_matrix()
        if self.kind == "step":
            return G * (s / (s - 1) if system.discrete else 1 / s)
        return G if system.discrete else G - system.D

    def _checks(self) -> Iterator[Check]:
        Y, letter, discrete = self._transform(), self.system.variable, self.system.discrete
        yield check(
            agrees_with_residues(Y, discrete, self.times, self.values),
            "At up to six times, the values are the sums of residues of their transform $Y({s})$",
            s=letter,
        )
        rest = Y * (variable(letter) - int(discrete))
        settles = Roots(rest.denominator, letter).is_stable
        yield check(
            self.final == rest(int(discrete)) if settles else self.final is None,
            "The final value theorem gives the same limit, or denies that there is one",
        )


def _lasting(least: StateSpace, kind: Kind) -> Roots:
    """The poles that keep a response from settling."""
    lasting = least.eigenvalues.unstable
    rest = Matrix.identity(least.order) * int(least.discrete) - least.A
    if kind != "step" and rest.rank() == (rest @ rest).rank():  # No chain, so no ramp.
        return lasting.without(Roots([int(least.discrete)] * (least.order - rest.rank())))
    return lasting


def _final(least: StateSpace, kind: Kind) -> Matrix | None:
    if _lasting(least, kind):
        return None
    if kind == "step":
        return steady_gain(least)
    rest = Matrix.identity(least.order) * int(least.discrete) - least.A
    right, left = rest.kernel(), rest.T.kernel().T
    return least.C @ right @ (left @ right).solve(left @ least.B)


def _chosen_times(least: StateSpace, duration: float | None) -> Floats:
    """Long enough for the slowest mode, and close enough for the fastest oscillation."""
    poles = least.eigenvalues.values
    end = horizon(poles, least.discrete, _MOST_CHOSEN) if duration is None else duration
    times = sample_times(end, least.discrete)
    wanted = min(int(4 * end * np.abs(poles.imag).max(initial=0)), _MOST_CHOSEN)
    return times if least.discrete or wanted <= len(times) else np.linspace(0, end, wanted)


def _read_times(times: object, least: StateSpace) -> Floats:
    if times is None:
        return _chosen_times(least, None)
    if isinstance(times, np.ndarray | range) and np.asarray(times).dtype.kind in "fiu":
        given = np.array(times, dtype=float)
    else:
        given = constant_matrix(times).to_numpy()
    if (min(given.shape, default=1) != 1 and given.ndim != 1) or not given.size:
        raise InputError("give the last time, or a flat list of times")
    is_end = given.size == 1 and not isinstance(times, list | tuple | range | np.ndarray)
    given = given.ravel()
    if not np.isfinite(given).all() or given[0] < 0 or (np.diff(given) <= 0).any():
        raise InputError("the times must rise, and start at 0 or later")
    if least.discrete and (given % 1).any():
        raise InputError("discrete time counts samples, so the times must be whole numbers")
    if is_end and not given[0]:
        raise InputError("the last time must be later than 0")
    if is_end and least.discrete and given[0] > _MOST_SAMPLES:
        raise InputError(f"that is over {_MOST_SAMPLES} samples; list the ones that you want")
    return _chosen_times(least, given[0]) if is_end else given


def _response(system: StateSpace, kind: Kind, times: object, x0: Matrix | None) -> TimeResponse:
    least = _experiment(system, x0)
    with located("times"):
        at = _read_times(times, least)
    modes = {"step": 1, "impulse": 0} if system.discrete else {"step": 0}  # A pulse is 0ᵗ.
    return TimeResponse(
        system=system,
        kind=kind,
        x0=x0,
        times=at,
        values=sure_motion(least, at, modes.get(kind)),
        final=_final(least, kind),
    )


def step_response(X: SystemLike, times: object = None) -> TimeResponse:
    """The outputs after a unit step on each input in turn, from rest.

    `times` is the last time, or a list of times. Unless it is given, the poles decide.

    >>> found = step_response("1/(s+1), 2/(s+4)", [0, 1])
    >>> found.values[1].round(3)
    array([[0.632, 0.491]])
    >>> found.final
    Matrix("1, 1/2")
    """
    return _response(as_system(X), "step", times, None)


def impulse_response(X: SystemLike, times: object = None) -> TimeResponse:
    """The outputs after a unit impulse on each input in turn; in discrete time, a unit pulse.

    >>> impulse_response("z/(z - 1/2)", 3).values.ravel()
    array([1.   , 0.5  , 0.25 , 0.125])
    """
    return _response(as_system(X), "impulse", times, None)


def initial_response(X: SystemLike, x0: MatrixLike, times: object = None) -> TimeResponse:
    """The outputs of a model that starts in the state `x0`, with no input.

    >>> initial_response(StateSpace("0, 1; 0, -2", "0; 1", "1, 0"), [1, 4]).final
    Matrix("3")
    """
    source = read_system(X)
    if isinstance(source, Matrix):
        raise InputError("a transfer matrix has no state to start from; give a StateSpace")
    system, state = as_system(source), constant_matrix(x0, "x0")
    state = state.T if state.shape[1] != 1 else state
    if not system.order and 0 in state.shape:
        state = Matrix.zeros(0, 1)
    if state.shape != (system.order, 1):
        raise InputError(f"give {counted(system.order, 'number')}, one for each state", name="x0")
    return _response(system, "initial", times, state)
