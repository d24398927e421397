"""A sound first compensator for u = K(r - y), found in floats and written in short decimals.

A stable plant gets PI control through the inverse of its gain at rest (Davison 1976). Any other
gets an LQG compensator, whose observer also estimates a constant disturbance at the inputs if the
plant can hold its outputs. Each is tuned for speed, within a bound on the peaks of S.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import number
from ..core.systems.realization import minimal_model
from ..core.systems.state_space import StateSpace, matrix_at_rest
from ..numerics.arrays import Complexes, Floats
from ..numerics.frequency import rates_of
from ..numerics.responses import Model
from ..worked.designs import written_down

_PI_PEAK, _LQG_PEAK = 1.4, 2.0


class Suggestion(NamedTuple):
    """A compensator, and what `kind` it is."""

    K: Matrix | StateSpace
    kind: str


def _response(model: Model, w: Floats) -> Complexes:
    points = np.exp(1j * w) if model.discrete else 1j * w
    shifted = points[:, None, None] * np.eye(len(model.A)) - model.A
    return np.asarray(model.C @ np.linalg.solve(shifted, model.B[None]) + model.D)


def _rounded(M: Floats, digits: int) -> Floats:
    return np.reshape([float(f"{x:.{digits}g}") for x in M.flat], M.shape)


def _exact(M: Floats) -> Matrix:
    return Matrix.of_numbers(M.shape[0], M.shape[1], (number(float(x)) for x in M.flat))


class _Trial:
    """A minimal plant in floats, on which compensators are tried."""

    def __init__(self, plant: StateSpace) -> None:
        self.plant, self.model = plant, Model.of(plant)
        rates = abs(rates_of(plant.eigenvalues.values, plant.discrete))
        rates = rates[rates > 1e-9 * rates.max(initial=0)]
        self.rates = rates if len(rates) else np.ones(1)
        top = math.pi if plant.discrete else 300 * self.rates.max()
        self.w = np.geomspace(self.rates.min() / 317, top, 160)
        self.G = _response(self.model, self.w)

    def peak(self, K: Model) -> float:
        """The peak of S, which is infinite for an unstable loop."""
        checkpoint()
        A, B, C, D, discrete = self.model
        with suppress(np.linalg.LinAlgError):
            u = np.linalg.solve(np.eye(len(K.D)) + K.D @ D, np.hstack([-K.D @ C, K.C]))
            y = np.hstack([C, np.zeros((len(C), len(K.A)))]) + D @ u
            loop = np.vstack([B @ u, -K.B @ y])
            loop[: len(A), : len(A)] += A
            loop[len(A) :, len(A) :] += K.A
            poles = np.linalg.eigvals(loop)
            if (abs(poles) < 1 - 1e-12 if discrete else poles.real < -1e-9 * self.w[0]).all():
                difference = np.eye(len(C)) + self.G @ _response(K, self.w)
                return float(1 / np.linalg.svd(difference, compute_uv=False).min())
        return math.inf


def _pi(trial: _Trial) -> Matrix | None:
    """The most integral action that keeps S low."""
    plant, outputs = trial.plant, trial.plant.shape[0]
    rest = _response(trial.model, np.zeros(1))[0].real
    if np.linalg.matrix_rank(rest) < outputs:
        return None
    inverse, unit, edge = np.linalg.pinv(rest), np.eye(outputs), int(plant.discrete)
    digits = min(3 + int(np.log10(np.linalg.cond(rest))), 7)
    powers = range(math.floor(np.log10(2 * trial.rates.max())), int(np.log10(trial.w[0])) - 2, -1)
    for power, factor, proportional in product(powers, (5, 2, 1), (1, 0.3, 0.1, 0)):
        integral = factor * 10.0**power
        # Rounded zeros on a pole would leave closed-loop poles that only many digits tell apart.
        cancels = np.isclose(proportional * trial.rates, integral, rtol=0.02, atol=0).any()
        if cancels or integral > 2 * trial.rates.max():
            continue
        P, N = (_rounded(inverse * gain, digits) for gain in (proportional, integral))
        if trial.peak(Model(unit * edge, unit, N, P, plant.discrete)) <= _PI_PEAK:
            return _exact(P) + _exact(N) / (Matrix(plant.variable)[0, 0] - edge)
    return None


def _gain(A: Floats, B: Floats, Q: Floats, discrete: bool) -> Floats:
    """The K for which A - BK is optimal, with a unit price on each input."""
    from scipy.linalg import solve_continuous_are, solve_discrete_are

    unit, Q = np.eye(B.shape[1]), (Q + Q.T) / 2
    if not discrete:
        return np.asarray(B.T @ solve_continuous_are(A, B, Q, unit))
    P = solve_discrete_are(A, B, Q, unit)
    return np.linalg.solve(unit + B.T @ P @ B, B.T @ P @ A)


def _lqg(model: Model, speed: float, integral: bool) -> Model:
    """The design for the plant in units that make its gain about 1 at this frequency."""
    from scipy.linalg import block_diag, null_space

    A, B, C, D, discrete = model
    n, (p, m) = len(A), D.shape
    size = abs(_response(model, np.array([speed]))[0]) + 1e-30
    rows = 1 / np.linalg.norm(size, axis=1)
    columns = 1 / np.maximum(np.linalg.norm(rows[:, None] * size, axis=0), 1e-3)
    B, C, D = B * columns, rows[:, None] * C, rows[:, None] * D * columns
    F, V = _gain(A, B, C.T @ C, discrete), np.zeros((m, 0))
    if integral:  # The disturbance lies along the inputs that change the outputs at rest.
        idle = null_space(np.block([[A - discrete * np.eye(n), B], [C, D]]))[n:]
        V = null_space(idle.T) if m > p else np.eye(m)
    k = V.shape[1]
    whole = block_diag(A, discrete * np.eye(k))
    whole[:n, n:] = B @ V
    noise = block_diag(4 * B @ B.T, (speed / 3) ** 2 * np.eye(k))
    L = _gain(whole.T, np.hstack([C, D @ V]).T, noise, discrete).T
    own = block_diag(A - B @ F, discrete * np.eye(k))
    own[:, :n] -= L @ (C - D @ F)
    return Model(own, L * rows, columns[:, None] * np.hstack([F, V]), np.zeros((m, p)), discrete)


def _lqg_designs(trial: _Trial, integral: bool) -> Iterator[tuple[float, Model]]:
    """Designs with their peaks, the fastest first."""
    middle = 1.07 * float(np.exp(np.log(trial.rates).mean()))
    for speed in middle * 2.0 ** np.arange(3, -5, -1):
        with suppress(np.linalg.LinAlgError, ValueError):
            K = _lqg(trial.model, min(speed, 1) if trial.model.discrete else speed, integral)
            yield trial.peak(K), K


def _tuned_lqg(trial: _Trial, integral: bool) -> StateSpace | None:
    designs = [*_lqg_designs(trial, integral)]
    least = min((peak for peak, _ in designs), default=math.inf)
    if least == math.inf:
        return None
    peak, K = next(found for found in designs if found[0] <= max(_LQG_PEAK, 1.2 * least))
    for digits in (4, 6, 8):
        A, B, C, D = parts = [_rounded(M, digits) for M in K[:4]]
        if trial.peak(Model(A, B, C, D, K.discrete)) < 1.05 * peak:
            return trial.plant.like(*map(_exact, parts))
    return None


def suggestion(given: StateSpace) -> Suggestion | None:
    """A compensator that stabilises what a loop can reach and see, if floats can find one."""
    plant = minimal_model(given)
    if not all(plant.shape):
        return None
    with warnings.catch_warnings(), suppress(np.linalg.LinAlgError):
        warnings.simplefilter("ignore")  # A badly conditioned design fails its trial.
        trial = _Trial(plant)
        if plant.eigenvalues.is_stable and (pi := _pi(trial)) is not None:
            return Suggestion(pi, "PI control, through the inverse of the gain at rest")
        n = plant.order
        holds = matrix_at_rest(plant).rank() == n + plant.shape[0]
        for integral in (True, False)[not holds :] if n else ():
            if (K := _tuned_lqg(trial, integral)) is not None:
                kind = "an LQG compensator" + " with integral action" * integral
                single = K.shape == (1, 1) and K.order <= 3 and not K.discrete
                return Suggestion(written_down(K.transfer_matrix(), 4) if single else K, kind)
    return None
