"""Frequency responses, their singular values, and the frequencies at which to look at them.

A frequency ω stands for the point jω, or in discrete time for exp(jω), with ω in radians a sample.
Floats do the work. Where cancellation may have cost them their digits, as beside a pole or a zero,
the value is found again exactly.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import BeyondFloats
from ..core.algebra.matrix import Matrix, blocks
from ..core.algebra.polynomial import (
    Parts,
    Poly,
    X,
    as_array,
    is_discrete,
    number,
    quotients_at,
    square_free_part,
)
from ..core.algebra.region import Region, root_values
from ..core.algebra.roots import Roots
from ..core.systems.poles_zeros import zeros_of
from ..core.systems.state_space import StateSpace
from .arrays import Complexes, Floats, Source, balanced, cleaned, phase_of_largest

_MOST_LOSS = 1e8  # The factor by which rounding errors may grow before floats are distrusted.
_SAME = 1e-14  # A pole this near to a point, for its size, is the point that was meant.
_BATCH = 2**15  # Entries held at a time.
_FEW_STATES = 24
_MANY = 100  # From so many matrices on, a formula for them all beats a decomposition of each.
_A_DECADE = 60
_NEAR_ONE = 0.4


def transfer_of(source: Source) -> Matrix:
    """The transfer matrix, of a model or as it is."""
    return source if isinstance(source, Matrix) else source.transfer_matrix()


def _centred(rates: Complexes, discrete: bool) -> tuple[NDArray[np.int_], Complexes]:
    """Points as a centre and an offset. Fast sampling crowds all that matters round z = 1."""
    if not discrete:
        return np.zeros(len(rates), dtype=int), rates
    near, z = abs(rates) < _NEAR_ONE, np.exp(rates)
    z = z.real * (abs(z.real) > 1e-15) + 1j * z.imag * (abs(z.imag) > 1e-15)  # At π/2 and π.
    return near.astype(int), np.where(near, np.expm1(rates), z)


def exact_point(rate: complex, discrete: bool) -> Parts:
    """The point s, or exp(s) in discrete time, in rational numbers."""
    (centre,), (offset,) = _centred(np.array([rate], dtype=complex), discrete)
    return int(centre) + number(float(offset.real)), number(float(offset.imag))


def exact_value(G: Matrix, rate: complex) -> list[Parts] | None:
    """The entries at that point, row by row; None if floats cannot tell it from a pole."""
    discrete = is_discrete(G.letter)
    point = exact_point(rate, discrete)
    simple = square_free_part(G.den)
    newton = quotients_at([[simple]], simple.derivative(), point)  # The way to a pole close by.
    if newton and sum(x * x for x in newton[0]) <= number(_SAME * abs(rate)) ** 2:
        return None
    return quotients_at(G.nums, G.den, point)


def _lowest_terms(G: Matrix) -> list[Poly]:
    """The numerator and then the denominator of each entry, row by row."""
    entries = ((num, num.gcd(G.den)) for row in G.nums for num in row)
    return [p // common for num, common in entries for p in (num, G.den)]


def _by_powers(G: Matrix, centre: int, offsets: Complexes) -> tuple[Complexes, Floats]:
    """Values, and the factor by which cancellation has magnified the rounding errors."""
    polynomials = _lowest_terms(G)
    table = np.zeros((len(polynomials), 1 + max(p.degree() for p in polynomials)))
    for row, p in zip(table, polynomials, strict=True):
        row[: p.degree() + 1] = [float(c) for c in (p(X + centre) if centre else p).coeffs()]
    powers = np.vander(offsets, table.shape[1], increasing=True).T
    values, sizes = table @ powers, abs(table) @ abs(powers)
    loss = (sizes / abs(values))[table.any(axis=1)].max(axis=0)
    found = values[::2] / values[1::2]
    return found.T.reshape(-1, *G.shape), np.where(np.isfinite(found).all(axis=0), loss, np.inf)


def _by_solving(system: StateSpace, centre: int, offsets: Complexes) -> tuple[Complexes, Floats]:
    """The same for a model. With A made triangular, one substitution serves every point."""
    from scipy.linalg import schur

    n, (p, m), (A, B, C, D) = system.order, system.shape, system.to_numpy()
    if not (B.any() and C.any()):
        return np.tile(D + 0j, (len(offsets), 1, 1)), np.ones(len(offsets))
    A, B, C = balanced((system.A - Matrix.identity(n)).to_numpy() if centre else A, B, C)
    T, Q = schur(A, output="complex")
    probe = np.cos(np.arange(n))  # One more input, which reaches the modes that B misses.
    B, C = np.column_stack([Q.conj().T @ B, probe]), C @ Q
    values, loss = [], []
    for s in np.array_split(offsets, 1 + len(offsets) * B.size // _BATCH):
        checkpoint()
        states, poles = np.empty((n, m + 1, len(s)), dtype=complex), 1 / (s - T.diagonal()[:, None])
        flat = states.reshape(n, -1)
        for i in reversed(range(n)):
            later = (T[i, i + 1 :] @ flat[i + 1 :]).reshape(m + 1, -1)
            states[i] = (later + B[i, :, None]) * poles[i]
        found = (C @ flat).reshape(p, m + 1, -1)[:, :m] + D[:, :, None]
        sizes = abs(states).max(axis=0)
        cancelled = abs(C).max() * sizes[:m].max(axis=0) / abs(found).max(axis=(0, 1))
        values.append(found.transpose(2, 0, 1))
        loss.append(np.maximum((abs(T).max() + abs(s)) * sizes[m], cancelled))
    return np.concatenate(values), np.concatenate(loss)


def response_at(source: Source, rates: ArrayLike) -> Complexes:
    """G(s) for each s, or G(exp(s)) in discrete time, by point, output and input. NaN on a pole."""
    s = np.atleast_1d(np.asarray(rates, dtype=complex))
    if not len(s) or 0 in source.shape:
        return np.zeros((len(s), *source.shape), dtype=complex)
    centres, offsets = _centred(s, is_discrete(source.variable))
    if centres.min() < centres.max():
        values = np.empty((len(s), *source.shape), dtype=complex)
        for here in (centres == 0, centres == 1):
            values[here] = response_at(source, s[here])
        return values
    try:
        with np.errstate(all="ignore"):
            values, loss = (
                _by_powers(source, int(centres[0]), offsets)
                if isinstance(source, Matrix)
                else _by_solving(source, int(centres[0]), offsets)
            )
    except OverflowError:
        raise BeyondFloats from None
    if (doubtful := np.flatnonzero(~(loss < _MOST_LOSS))).size:
        G = transfer_of(source)
        for k in doubtful:
            exact = exact_value(G, complex(s[k]))
            values[k] = np.nan if exact is None else as_array(exact, G.shape)
    return values


def frequency_response(source: Source, frequencies: ArrayLike) -> Complexes:
    """The response by frequency, output and input. It is NaN at a frequency on a pole.

    >>> frequency_response(Matrix("2/(s+1)"), [0, 1])[:, 0, 0]
    array([2.+0.j, 1.-1.j])
    """
    return response_at(source, 1j * np.asarray(frequencies, dtype=float))


def _two_gains(values: Complexes) -> Floats:
    """For 2×2 matrices, from the larger root of GᴴG and the determinant."""
    size = abs(values).max(axis=(1, 2))
    (a, b), (c, d) = values.transpose(1, 2, 0) / np.where(size, size, 1)
    top, bottom = abs(a) ** 2 + abs(b) ** 2, abs(c) ** 2 + abs(d) ** 2
    radius = np.hypot((top - bottom) / 2, abs(a * c.conj() + b * d.conj()))
    largest = np.sqrt((top + bottom) / 2 + radius)
    least = np.minimum(abs(a * d - b * c) / np.maximum(largest, 1), largest)
    return np.column_stack([largest * size, least * size])


def _largest_of_three(M: Complexes) -> Floats:
    """The largest gain of each M[:, :, k], by Viète's cubic; NaN where it is nearly repeated."""
    H = np.einsum("ikn,jkn->ijn", M, M.conj())
    mean = H.trace().real / 3
    a, b, c = H.diagonal().real.T - mean
    x, y, z = (H[i, j].real ** 2 + H[i, j].imag ** 2 for i, j in ((1, 2), (2, 0), (0, 1)))
    spread = np.sqrt((a * a + b * b + c * c) / 6 + (x + y + z) / 3)
    det = a * b * c + 2 * (H[0, 1] * H[1, 2] * H[2, 0]).real - a * x - b * y - c * z
    cosine = np.minimum(det / (2 * spread**3), 1)
    angle = np.arccos(np.where(cosine > -0.999, cosine, np.nan))
    return np.asarray(np.sqrt(mean + 2 * spread * np.cos(angle / 3)))


def _three_gains(values: Complexes) -> Floats:
    """For 3×3 matrices: σ₁σ₂ is the largest gain of the cofactors, and σ₁σ₂σ₃ is |det|."""
    with np.errstate(all="ignore"):
        size = abs(values).max(axis=(1, 2))
        M = np.ascontiguousarray(values.transpose(1, 2, 0)) * (1 / size)
        cofactors = np.array([np.cross(M[i - 2], M[i - 1], axis=0) for i in range(3)])
        one, two = _largest_of_three(M), _largest_of_three(cofactors)
        gains = np.array([one, two / one, abs((M[0] * cofactors[0]).sum(axis=0)) / two])
        trusted = ((gains[1:] < gains[:2]) & (gains[1:] > gains[:2] / 1e3)).all(axis=0)
        found = np.asarray((gains * size).T)
    found[~trusted] = np.linalg.svd(values[~trusted], compute_uv=False)
    return found


def gains_of(values: Complexes) -> Floats:
    """The singular values of a response, a row a frequency, largest first. NaN stays NaN."""
    if not np.isfinite(values).all():
        finite = np.asarray(np.isfinite(values).all(axis=(1, 2)))
        gains = gains_of(np.nan_to_num(values) * finite[:, None, None])
        return np.where(finite[:, None], gains, np.nan)
    if values.shape[1:] == (2, 2):
        return _two_gains(values)
    if values.shape[1:] == (3, 3) and len(values) > _MANY:
        return _three_gains(values)
    return np.asarray(np.linalg.svd(values, compute_uv=False), dtype=float)


def real_form(entries: list[Parts], shape: tuple[int, int]) -> Matrix:
    """[P, -Q; Q, P], which acts as P + jQ does, and has each of its singular values twice."""
    P, Q = (Matrix.of_numbers(*shape, part) for part in zip(*entries, strict=True))
    return blocks([P, -Q], [Q, P])


def principal_gains(source: Source, frequencies: ArrayLike) -> Floats:
    """The singular values at each frequency. Those beyond the exact rank are exactly zero."""
    w = np.atleast_1d(np.asarray(frequencies, dtype=float))
    gains = gains_of(frequency_response(source, w))
    if gains.size and (faint := gains[:, -1] < gains[:, 0] / _MOST_LOSS).any():
        rank = (G := transfer_of(source)).rank()
        gains[:, rank:] *= 0
        for k in np.flatnonzero(faint & (gains[:, rank - 1] < _SAME * gains[:, 0])):
            if entries := exact_value(G, 1j * w[k]):
                gains[k, real_form(entries, G.shape).rank() // 2 :] = 0
    return gains


class Directions(NamedTuple):
    """G takes column i of `inputs` to `gains[i]` times column i of `outputs`: G = UΣVᴴ."""

    gains: Floats
    inputs: Complexes
    outputs: Complexes


def directions_of(value: Complexes) -> Directions:
    """The singular value decomposition of one matrix, with the free phases fixed."""
    U, gains, Vh = np.linalg.svd(value, full_matrices=False)
    phases = phase_of_largest(V := Vh.conj().T)
    return Directions(gains, cleaned(V / phases), cleaned(U / phases))


def rates_of(roots: ArrayLike, discrete: bool) -> Complexes:
    """Roots as points of the s-plane, in its upper half. The root z = 0 has none."""
    z = np.asarray(roots, dtype=complex)
    s = np.log(z[z != 0]) if discrete else z
    return np.asarray(s.real + 1j * abs(s.imag))


def _landmarks(source: Source) -> Complexes:
    """The poles and zeros, near which the response turns."""
    polynomials: list[Poly] = []
    if isinstance(source, Matrix):
        polynomials += [p for row in source.tolist() for x in row for p in (x.num, x.den)]
        if 1 < source.shape[0] == source.shape[1] <= 4:
            polynomials.append(source.det().num)
    elif source.order <= _FEW_STATES:
        return np.concatenate([source.eigenvalues.values, zeros_of(source).values])
    else:
        modes = np.linalg.eigvals(source.A.to_numpy()) - source.discrete
        return np.asarray(modes * (abs(modes) > 1e-8 * abs(modes).max()) + source.discrete)
    return np.array([z for p in polynomials if p.degree() > 0 for z in root_values(p)], complex)


def pole_frequencies(source: Source) -> Floats:
    """The frequencies at which the response is infinite."""
    discrete = is_discrete(source.variable)
    if isinstance(source, StateSpace) and source.order > _FEW_STATES:
        rates = rates_of(np.linalg.eigvals(source.A.to_numpy()), discrete)
        if (abs(rates.real) > 1e-3 * rates.imag + 1e-6 * abs(rates).max(initial=0)).all():
            return np.zeros(0)
    poles = Roots(transfer_of(source).denominator, source.variable).on_boundary(
        Region.stable(discrete)
    )
    return np.unique(rates_of(poles.values, discrete).imag)


def sweep(rates: Complexes, low: float, high: float, a_decade: int = _A_DECADE) -> Floats:
    """Frequencies in equal ratios, and more about each lightly damped root, whose peak is sharp."""
    if not (low > 0 and high < low * 1e300):
        raise BeyondFloats
    parts = [np.geomspace(low, high, 1 + math.ceil(a_decade * math.log10(high / low)))]
    for s in np.unique(rates[abs(rates.real) < 0.2 * rates.imag]):
        width = max(abs(s.real), 1e-13 * s.imag) if s.real else 1e-3 * s.imag
        reach = math.ceil(a_decade / 12 * math.asinh(0.3 * s.imag / width))
        turns = (np.arange(-reach, reach + 1) + 0.5 * (not s.real)) * 12 / a_decade
        parts.append(s.imag + width * np.sinh(turns))
    found = np.unique(np.concatenate(parts))
    return found[(low <= found) & (found <= high)]


def telling_frequencies(*sources: Source) -> Floats:
    """Rising frequencies from a decade below every pole and zero to one above. None is a pole."""
    discrete = any(is_discrete(source.variable) for source in sources)
    rates = np.concatenate([rates_of(_landmarks(source), discrete) for source in sources])
    sizes = np.log10(abs(rates[rates != 0])) if rates.any() else np.zeros(1)
    if not abs(sizes).max() < 300:
        raise BeyondFloats
    low, high = 10.0 ** np.floor(sizes.min() - 0.99), 10.0 ** np.ceil(sizes.max() + 0.99)
    rates = np.where(abs(rates.real) > 1e-13 * rates.imag, rates, 1j * rates.imag)
    found = sweep(rates, min(low, 0.01), math.pi) if discrete else sweep(rates, low, high)
    undamped = rates.imag[rates.real == 0]
    return np.asarray(found[~np.isclose(found[:, None], undamped, rtol=1e-6, atol=0).any(axis=1)])
