"""How any state feedback stands by a regulator's own measures: its cost and its margins.

Break the loop at the inputs, so that L = -F(sI - A)⁻¹B. If no singular value of I + L falls below α
at any frequency, a stable loop stays so when each input's gain is multiplied by any number between
1/(1 + α) and 1/(1 - α), or is turned by up to 2 arcsin(α/2) (Lehtomaki, Sandell and Athans 1981).
That holds in any units. We take those in which the weight R has a diagonal of ones.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Poly, number, product, real_factor
from ...core.algebra.roots import Roots
from ...core.design.regulators import Cost, optimum
from ...core.systems.state_space import StateSpace
from ...numerics.arrays import Floats
from ...numerics.frequency import frequency_response, gains_of, rates_of, sweep
from ..designs import StateLaw
from .optimal import Regulator

_A_DECADE = 24
_EXACT_STATES = 10  # With more, the exact cost of another design takes seconds.
_SAME = 1e-9  # Floats cannot tell a value this near to 1 from 1.


class Standing(NamedTuple):
    """The least singular value of I + L at some frequencies, and the `least` at any.

    `cost` is summed over a unit impulse on each input. An unstable loop has no margin.
    """

    cost: float
    frequencies: Floats
    distances: Floats
    least: float

    @property
    def gain_margins(self) -> tuple[float, float]:
        """The factors between which every input's gain may lie."""
        return 1 / (1 + self.least), 1 / (1 - self.least) if self.least < 1 else math.inf

    @property
    def phase_margin(self) -> float:
        """The degrees by which every input may be turned, either way."""
        return math.degrees(2 * math.asin(min(self.least, 1) / 2))


def band(*designs: StateLaw) -> Floats:
    """Frequencies from well below the loops' poles to well above them and the plant's."""
    system = designs[0].system
    closed = [z for design in designs for z in design.poles or ()]
    rates = rates_of([*closed, *system.eigenvalues], system.discrete)
    sizes = np.log10(abs(rates[rates != 0])) if rates.any() else np.zeros(1)
    low, high = 10 ** np.floor(sizes.min() - 1), 10 ** np.ceil(sizes.max() + 1)
    if system.discrete:
        low, high = min(low, 0.01), math.pi
    return sweep(rates, low, high, _A_DECADE)


def _rough_cost(loop: StateSpace, weight: Matrix) -> float:
    from scipy.linalg import matrix_balance, solve_continuous_lyapunov, solve_discrete_lyapunov

    A, (scales, _) = matrix_balance(loop.A.to_numpy(), permute=False, separate=True)
    B, W = loop.B.to_numpy() / scales[:, None], weight.to_numpy() * scales * scales[:, None]
    P = solve_discrete_lyapunov(A.T, W) if loop.discrete else solve_continuous_lyapunov(A.T, -W)
    return float(np.trace(B.T @ P @ B))


def _cost(regulator: Regulator, F: Matrix) -> float:
    """A stable loop is a plant with no inputs left, so its cost is the optimal one."""
    system, (Q, R, N), P = regulator.system, regulator._cost, regulator.P
    if F is not regulator.F:
        weight, none = Q + N @ F + F.T @ N.T + F.T @ R @ F, N[:, :0]
        if system.order > _EXACT_STATES:
            return _rough_cost(system.with_feedback(F), weight)
        found = optimum(system.with_feedback(F, R[:, :0]), Cost(weight, none[:0], none))
        P = found.P if found else None
    assert P is not None
    return float(np.trace((system.B.T @ P @ system.B).to_numpy()))


def standing(regulator: Regulator, design: StateLaw, frequencies: Floats) -> Standing:
    """Measure a design for the regulator's plant. (I + L)⁻¹ is used, since it has no integrator."""
    system, F = regulator.system, design.F
    assert F is not None
    unit = Matrix.identity(system.shape[1])
    inverse = StateSpace(system.A + system.B @ F, system.B, F, unit, variable=system.variable)
    units = np.sqrt(np.diag(regulator.R.to_numpy()))

    def distances(at: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / gains_of(frequency_response(inverse, at) * units[:, None] / units)[:, 0]

    found = distances(frequencies)
    if not design.internally_stable:
        return Standing(math.inf, frequencies, found, 0.0)
    at, values = np.append(0, frequencies), np.append(distances(np.zeros(1)), found)
    for _ in range(3):  # Close in on the lowest point.
        k = int(values.argmin())
        at = np.linspace(at[max(k - 1, 0)], at[min(k + 1, len(at) - 1)], 13)
        values = distances(at)
    least = float(min(values.min(), found.min()))
    return Standing(_cost(regulator, F), frequencies, found, 1.0 if least > 1 - _SAME else least)


def short_poles(regulator: Regulator) -> Roots:
    """The poles that the regulator moves, as decimals that give their damping to three digits."""
    assert regulator.poles is not None
    discrete, factors = regulator.system.discrete, list[Poly]()
    moved = regulator.poles.without(regulator.fixed_poles)
    for pole in (pole for pole in moved if pole.imag >= 0):
        margin = 1 - abs(pole) if discrete else -pole.real
        places = 2 - math.floor(math.log10(max(margin, 1e-300)))
        x, y = (number(round(Fraction(part), places)) for part in (pole.real, pole.imag))
        factors += [real_factor(x, y)] * (2 if pole.imag and not y else 1)
    return Roots(product(factors), regulator.system.variable)
