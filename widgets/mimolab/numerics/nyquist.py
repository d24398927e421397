"""Characteristic loci: the eigenvalues of a loop along the Nyquist contour.

The contour runs up the imaginary axis, or anticlockwise round the unit circle, and passes a pole
that lies on it on the unstable side. In discrete time it is built for s = log z.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from ..core.algebra.checkpoints import checkpoint
from ..core.algebra.errors import BeyondFloats
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import is_discrete
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots
from .arrays import Complexes, Floats, matched
from .frequency import rates_of, response_at, sweep

_DETOUR = 1 / 50  # The radius of a detour, over the distance to the next pole or zero.
_FINEST = 1e-11  # The least radius, over the frequency.
_BEYOND = 1e3  # How far the contour runs past the last pole or zero.


def contour(poles: Roots, others: Complexes) -> Complexes:
    """Points s by rising frequency, close enough to follow a function with these poles.

    The `others` are its zeros, which no detour may enclose.
    """
    discrete = is_discrete(poles.variable)
    passed = 1j * rates_of(poles.on_boundary(Region.stable(discrete)).values, discrete).imag
    rates = rates_of([*poles.values, *others], discrete)
    sizes = abs(rates[rates != 0]) if rates.any() else np.ones(1)
    if not (sizes.min() > 1e-290 and sizes.max() < 1e290):
        raise BeyondFloats
    top = math.pi if discrete else sizes.max() * _BEYOND
    radii = {}
    for pole in np.unique(passed):
        gaps = abs(np.concatenate([rates, rates.conj(), [1j * top, 2j * top - pole]]) - pole)
        nearest = min(gaps[gaps > _FINEST * pole.imag].min(), 1.0 if discrete else math.inf)
        radii[pole.imag] = max(nearest * _DETOUR, _FINEST * pole.imag)
    sharp = np.array([*rates, *(radius + 1j * w for w, radius in radii.items())])
    low = radii.get(0, min(sizes.min(), top) / _BEYOND)
    w = sweep(sharp, low, top, max(48, 2 * len(rates)))
    w = np.union1d(w, np.linspace(0, top, 90 + 8 * len(rates)) if discrete else [0])
    parts = []
    for centre, radius in radii.items():
        w = w[abs(w - centre) > radius]
        start, end = -math.pi / 2 * (centre > 0), math.pi / 2 * (centre < top)
        angles = np.linspace(start, end, 24 * len(passed) + 1)
        parts.append(1j * centre + radius * np.exp(1j * angles))
    upper = np.concatenate([1j * w, *parts])
    upper = upper[np.argsort(upper.imag, kind="stable")]
    return np.concatenate([upper[:0:-1].conj(), upper])


def characteristic_loci(L: Matrix, rates: Complexes) -> Complexes:
    """The eigenvalues of L along a contour, a row a point, with each column one unbroken branch."""
    values = response_at(L, rates[len(rates) // 2 :])
    if not np.isfinite(values).all():
        raise BeyondFloats
    upper = np.linalg.eigvals(values).astype(complex)
    loci = np.concatenate([upper[:0:-1].conj(), upper])
    if loci.shape[1] > 1:
        loci[0] = loci[0, np.argsort(-abs(loci[0]), kind="stable")]
        for before, row in pairwise(loci):  # Relative distances keep small branches apart too.
            checkpoint()
            row[:] = matched(before, row, abs(before)[:, None] + abs(row) + 1e-300)
    return loci


def turns_about_minus_one(loci: Complexes) -> Floats:
    """How far all the loci together have turned anticlockwise about -1, by each point."""
    strides = np.diff(np.angle(1 + loci), axis=0, prepend=np.angle(1 + loci[:1])) / (2 * math.pi)
    return np.cumsum((strides - np.round(strides)).sum(axis=1))
