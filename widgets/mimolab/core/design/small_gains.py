"""The size of a gain, and eigenvectors that keep it small.

Several inputs leave the eigenvectors free. A pole λ of D - FS has a latent vector v, and F must
take the eigenvector S(λ)v to the input D(λ)v. Any vectors whose eigenvectors are independent will
do, and they decide F. They are chosen in floats, each in turn to add the least to the gain. Then
they are rounded, and F is solved for exactly. Remainders modulo the factor of λ stand for values at
λ, so that all stays rational.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import inf, pi
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.matrix import Matrix
from ..algebra.polynomial import Number, Poly, X, height, irreducible_factors, is_discrete, number
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..algebra.rounding import largest_ratio
from ..systems.state_space import StateSpace

_Floats: TypeAlias = NDArray[np.float64]
_TIDY_BITS = 24
_SWEEPS = 3
_PLACES = 3


def largest_gain(K: Matrix) -> float:
    """The size of the largest entry. For a transfer matrix it is the peak over frequency.

    >>> largest_gain(Matrix("2, -5")), largest_gain(Matrix("1/(s^2 + 0.1s + 1)")) > 10
    (5.0, True)
    """
    at_infinity = max((_size(x) for x in K.coefficient(0).numbers), default=0.0)
    if K.is_constant:
        return at_infinity
    discrete, poles = is_discrete(K.variable), Roots(K.denominator)
    if poles.on_boundary(Region.stable(discrete)) or not (K.is_proper or discrete):
        return inf
    points = _frequency_points(poles, discrete)
    peak = max(largest_ratio(p, K.den, points) for row in K.nums for p in row)
    return peak if discrete else max(peak, at_infinity)


def _size(x: Number) -> float:
    return float(abs(x)) if abs(x) < 10**300 else inf


def _frequency_points(poles: Roots, discrete: bool) -> list[complex]:
    """Points of the stability boundary: a logarithmic grid, and those nearest to the poles."""
    rates = np.log(poles.values[poles.values != 0]) if discrete else poles.values
    corners = np.append(np.abs(rates), [pi] * discrete)
    grid = np.geomspace(corners.min() / 10, pi if discrete else corners.max() * 10, 120)
    frequencies = np.concatenate([[0], grid, corners, np.abs(rates.imag)])
    return list(np.exp(1j * frequencies) if discrete else 1j * frequencies)


def is_measured(system: StateSpace) -> bool:
    """Whether a model is exact, and not in the whole numbers of a book."""
    return system.exact and any(x.q != 1 for x in system.A.numbers)


def is_worth_shrinking(K: Matrix, system: StateSpace) -> bool:
    """Whether a gain for measured data is too long to be followed by hand in any case."""
    is_long = any(height(p) > _TIDY_BITS for row in K.nums for p in row)
    return is_long and K.exact and is_measured(system)


def stays_near(system: StateSpace, determinant: Poly) -> bool:
    """Whether two thirds of the modes, mirrored if unstable, have one of these poles close by."""
    A = np.array([_size(x) * (1 if x > 0 else -1) for x in system.A.numbers])
    if not np.isfinite(A).all():
        return False
    edge, poles = int(system.discrete), Roots(determinant).values
    modes = np.linalg.eigvals(A.reshape(system.A.shape))
    if system.discrete:
        modes = modes / np.maximum(abs(modes), 1) ** 2
    else:
        modes = -abs(modes.real) + 1j * modes.imag
    rates = abs(modes - edge)
    distances = abs(modes[:, None] - poles).min(axis=1)
    is_integrator = rates < abs(poles - edge).min() / 100
    return bool(3 * ((distances <= 0.6 * rates) | is_integrator).sum() >= 2 * len(poles))


def is_much_smaller(K: Matrix, other: Matrix) -> bool:
    """Whether a gain is enough smaller than another to make up for a longer derivation."""
    return 4 * largest_gain(K) < largest_gain(other)


class _Pole(NamedTuple):
    """The pairs [input; eigenvector] that a factor allows, with a column for each of its roots.

    Each row of `basis` is one of them, written out, and `floats` holds the same as matrices.
    """

    basis: Matrix
    floats: _Floats

    @staticmethod
    def of(signals: Matrix, factor: Poly) -> _Pole:
        (rows, inputs), k = signals.shape, factor.degree()
        columns = [[p % factor for p in column] for column in signals.T.nums]
        rests = (p * X**e % factor for column in columns for e in range(k) for p in column)
        spanning = Matrix.of_numbers(inputs * k, rows * k, (p[e] for p in rests for e in range(k)))
        basis = spanning.echelon()[0]
        floats = np.array([float(x) for x in basis.numbers]).reshape(-1, rows, k)
        if k == 2:  # From the coefficients of 1 and s to real and imaginary parts.
            centre = float(-factor[1] / 2)
            floats = floats @ [[1, 0], [centre, abs(float(factor[0]) - centre**2) ** 0.5]]
        return _Pole(basis, floats)

    def pair(self, weights: _Floats) -> Matrix:
        """The exact pair that has these weights, once they are rounded."""
        short = (number(round(Fraction(x), _PLACES)) for x in weights / abs(weights).max())
        flat = Matrix.of_numbers(1, len(weights), short) @ self.basis
        _, rows, columns = self.floats.shape
        return Matrix.of_numbers(rows, columns, flat.numbers)


def _cheapest(pole: _Pole, others: Sequence[_Floats], inputs: int) -> _Floats:
    """The weights for which the input that is still needed is least, per unit of new direction."""
    known = np.hstack([np.zeros((pole.floats.shape[1], 0)), *others])
    inverse = np.linalg.pinv(known[inputs:])
    rest = pole.floats - known @ inverse @ pole.floats[:, inputs:]
    cut = inputs * rest.shape[2]
    Q, R = np.linalg.qr(rest.reshape(len(rest), -1).T)
    best = np.linalg.svd(Q[cut:], full_matrices=False)[2][0]
    weights: _Floats = np.linalg.lstsq(R, best, rcond=None)[0]
    return weights


def small_gain(S: Matrix, D: Matrix, determinant: Poly) -> Matrix | None:
    """A small F for which D - FS has these poles. None if they need Jordan chains, or are long."""
    factors = [f for f, times in irreducible_factors(determinant) for _ in range(times)]
    if any(f.degree() > 2 for f in factors):
        return None
    inputs, signals = D.shape[0], Matrix.vstack(D, S)
    weights: dict[int, _Floats] = {}
    pairs: dict[int, _Floats] = {}
    try:
        poles = [_Pole.of(signals, factor) for factor in factors]
        with np.errstate(all="raise", under="ignore"):
            for i, pole in [*enumerate(poles)] * _SWEEPS:
                weights[i] = _cheapest(pole, [x for j, x in pairs.items() if j != i], inputs)
                pair = np.tensordot(weights[i], pole.floats, 1)
                pairs[i] = pair / np.linalg.norm(pair[inputs:])
    except (ArithmeticError, np.linalg.LinAlgError):
        return None
    chosen = Matrix.hstack(*(pole.pair(weights[i]) for i, pole in enumerate(poles)))
    if chosen[inputs:].rank() < determinant.degree():
        return None
    return chosen[inputs:].solve_left(chosen[:inputs])
