"""A response from its transform, with no model: the sum of residues, to a hundred digits."""

from __future__ import annotations

import decimal
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Poly
from ...numerics.arrays import Floats

_CONTEXT = decimal.Context(100, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
_TERMS = 24


def _decimals(p: Poly) -> list[Decimal]:
    return [Decimal(int(c.p)) / int(c.q) for c in p.coeffs()] or [Decimal(0)]


def _times(a: Sequence[Decimal], b: Sequence[Decimal], modulus: Sequence[Decimal]) -> list[Decimal]:
    """The product modulo a monic polynomial. Coefficients run from the constant up."""
    n = len(modulus) - 1
    product = [*np.convolve(np.array(a), np.array(b)), *[Decimal(0)] * (n + 1 - len(a) - len(b))]
    while len(product) > n:
        top = product.pop()
        product[-n:] = [c - top * m for c, m in zip(product[-n:], modulus, strict=False)]
    return product


def _kernel(time: float, discrete: bool, den: list[Decimal]) -> list[Decimal]:
    """z^t or exp(st) modulo the denominator, by repeated squaring."""
    one, n = Decimal(1), len(den) - 1
    base, power = [Decimal(0), one], int(time)
    if not discrete:
        reach = 2 * max(abs(c) ** (one / (n - k)) for k, c in enumerate(den[:-1]))
        power = 2 ** (int(reach * Decimal(time)).bit_length() + 8)
        base = [one]
        for k in range(1, _TERMS + n):
            base.append(base[-1] * Decimal(time) / power / k)
    found = base = _times(base, [one], den)
    for bit in f"{power:b}"[1:]:
        found = _times(found, found, den)
        found = _times(found, base, den) if bit == "1" else found
    return found if power else [one]


def agrees_with_residues(Y: Matrix, discrete: bool, times: Floats, values: Floats) -> bool:
    """Whether values are the sums of the residues of Y(s)exp(st) or Y(z)z^(t-1), at some times.

    For a strictly proper n/d, that sum is the highest coefficient of the remainder modulo d.
    """
    if values.shape != (len(times), *Y.shape) or (discrete and (times % 1).any()):
        return False
    if Y.is_zero:
        return not values.any()
    finite = np.flatnonzero(np.isfinite(values).all(axis=(1, 2)))
    tried = {part[end] for part in np.array_split(finite, 3) if len(part) for end in (0, -1)}
    with decimal.localcontext(_CONTEXT):
        den = _decimals(Y.den.left_shift(int(discrete)))
        nums = [_decimals(p) for row in Y.nums for p in row]
        for t in tried:
            kernel = _kernel(float(times[t]), discrete, den)
            wanted = np.array([float(_times(num, kernel, den)[-1]) for num in nums])
            size = np.abs(values[finite]).max()
            if not np.abs(wanted - values[t].ravel()).max() <= 1e-6 * size + 1e-12:
                return False
    return True
