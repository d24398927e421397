"""How well a plant's numbers are known, judged from their digits, and plants within that precision.

Whole numbers, fractions and decimals of one or two digits are exact. A longer decimal is good to
half a unit in its last place, and makes the short decimals beside it as good as itself. Decimals
of 13 to 17 digits are floats, whose errors go with the size of their neighbours.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, chain, compress, pairwise
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import (
    ONE,
    ZERO,
    Number,
    Poly,
    fraction,
    irreducible_factors,
    monic,
    number,
    product,
)
from ..core.algebra.rational import RationalFunction
from ..core.systems.state_space import StateSpace, system_matrix
from .arrays import Array, Source

_COPIES = 16
ROUNDOFF = 1e-15  # What the arithmetic here may add, relative to the numbers that it works on.
FLOAT_ERROR = 3e-14  # What a few conversions in double precision leave behind.
_FLOAT_DIGITS = range(13, 18)
_HIGH_DEGREE = 20
_FAR = 1e-8  # Among floats, a root this much smaller or larger than the poles is 0 or infinite.


class FactoredEntry(NamedTuple):
    """An entry of a transfer matrix: a sum of products over a product, by places of factors."""

    above: tuple[tuple[int, ...], ...]
    below: tuple[int, ...]


class Data(NamedTuple):
    """The `numbers` that a `plant` was probably written with, each good to within its radius.

    A model's are those of [A B; C D]. A transfer matrix's are the coefficients of the `factors`
    of its `entries`. The `tolerance` is the largest relative error; with none, it is 0.
    """

    plant: Source
    numbers: Sequence[Number]
    radii: Array
    tolerance: float
    digits: int | None
    factors: Sequence[Poly] = ()
    entries: Sequence[FactoredEntry] = ()

    @property
    def in_floats(self) -> bool:
        """Whether the numbers come from a computation in double precision."""
        return self.digits in _FLOAT_DIGITS

    def copies(self) -> Array:
        """The numbers as floats, and under them rows in which each is moved by its radius."""
        values = np.array([float(x) for x in self.numbers])
        moves = 0.98 * self.radii * signs(values.shape, seed=1)
        return np.asarray(values * (1 + ROUNDOFF * signs(values.shape)) + moves)

    def by_factor(self, values: Any) -> list[Any]:
        """A list that is laid out like the numbers, cut into one piece for each factor."""
        ends = accumulate((len(p) for p in self.factors), initial=0)
        return [values[start:end] for start, end in pairwise(ends)]

    def with_numbers(self, numbers: Sequence[Number]) -> Source:
        """The plant that is written in the same way, with other numbers."""
        (p, m), letter = self.plant.shape, self.plant.variable
        if isinstance(self.plant, StateSpace):
            n = self.plant.order
            return model_of(Matrix.of_numbers(n + p, n + m, numbers), n, letter)
        factors = [Poly(list(piece)) for piece in self.by_factor(numbers)]
        sides = ((entry.below, *entry.above) for entry in self.entries)
        parts = ([product(factors[k] for k in term) for term in side] for side in sides)
        flat = [RationalFunction(sum(above, ZERO), below, letter) for below, *above in parts]
        return Matrix.of_entries([flat[i * m : (i + 1) * m] for i in range(p)], m)


def signs(shape: tuple[int, ...], seed: int = 0) -> Array:
    """Zeros for the plant itself, and under them ±1 for each copy. They are the same every time."""
    drawn = np.random.default_rng(seed).choice([-1.0, 1.0], size=(1 + _COPIES, *shape))
    drawn[0] = 0
    return drawn


def model_of(S: Matrix, n: int, variable: str) -> StateSpace:
    """The model with n states whose system matrix is S."""
    return StateSpace(S[:n, :n], S[:n, n:], S[n:, :n], S[n:, n:], variable=variable)


def balancing(S: Array, n: int) -> tuple[Array, Array]:
    """Powers of two for the rows and columns of [A B; C D] that even out its sizes.

    They change only the units of the states, the inputs and the outputs.
    """
    from scipy.linalg import matrix_balance

    def reciprocal(sizes: Array) -> Array:
        return np.asarray(2.0 ** -np.round(np.log2(np.where(sizes > 0, sizes, 1))))

    rows, columns = np.ones(S.shape[0]), np.ones(S.shape[1])
    rate = abs(np.linalg.eigvals(S[:n, :n])).max(initial=0) or 1
    for _ in range(4):
        scaled = abs(S) * rows[:, None] * columns
        rows[n:] *= reciprocal(scaled[n:, :n].max(axis=1, initial=0) / rate)
        columns[n:] *= reciprocal(scaled[:n, n:].max(axis=0, initial=0) / rate)
        scaled, square = abs(S) * rows[:, None] * columns, np.zeros((n + 1, n + 1))
        square[:n, :n] = scaled[:n, :n]
        square[:n, n] = scaled[:n, n:].max(axis=1, initial=0)
        square[n, :n] = scaled[n:, :n].max(axis=0, initial=0)
        units = matrix_balance(square, permute=False, separate=True)[1][0]
        rows[:n] *= units[n] / units[:n]
        columns[:n] *= units[:n] / units[n]
    return rows, columns


def _decimal(x: Number) -> tuple[int, int] | None:
    """The significant digits and the decimal places of a number, if its decimal ends."""
    below = int(x.q)
    if pow(10, below.bit_length(), below):
        return None
    twos = (below & -below).bit_length() - 1
    places = max(twos, round(math.log(below >> twos, 5)))
    return len(str(abs(x.p) * 10**places // x.q).strip("0")), places


def _fraction_length(x: Number) -> int:
    return len(str(abs(x.p))) + len(str(x.q))


def _length(x: Number) -> int:
    """How many digits it takes to write a coefficient."""
    if abs(x) == 1:
        return 0
    return decimal[0] if (decimal := _decimal(x)) else _fraction_length(x)


def _whole(p: Poly) -> Poly:
    """The multiple with coprime whole coefficients; those of floats get their point back."""
    whole = Poly(monic(p).numer())
    digits = len(str(whole.leading_coefficient()))
    return whole / 10 ** (digits - 1) if digits >= _FLOAT_DIGITS[0] else whole


def _spellings(entry: RationalFunction) -> Iterator[tuple[list[Poly], list[Poly]]]:
    """The ways to write an entry: expanded or factored; monic, by time constants or whole."""

    def by_time_constants(p: Poly) -> Poly:
        return Poly(p / next(c for c in p.coeffs() if c))

    zeros, poles = (
        [factor for factor, power in irreducible_factors(p) for _ in range(power)]
        for p in (entry.num or ONE, entry.den)
    )
    for style in (monic, by_time_constants, _whole):
        above = [style(p) for p in zeros]
        for below in ([style(p) for p in poles], [style(entry.den)]):
            top = entry.num * product(below).leading_coefficient()
            yield [top // product(above), *above], below
            yield [top], below


def _partial_fractions(top: Poly, below: list[Poly]) -> list[list[Poly]]:
    """A numerator as a sum of terms: that of a partial fraction, and the factors that it lacks."""
    terms = []
    for k, factor in enumerate(below):
        others = [p for p in below[k:] if p != factor]
        residue = top * product(others).xgcd(factor)[1] % factor
        terms.append([residue, *below[:k], *others])
        top = (top - residue * product(others)) // factor
    return [term for term in (*terms, [top, *below]) if term[0]]


def _is_left_over(top: Poly, terms: list[list[Poly]]) -> bool:
    """Whether rounding these partial fractions could have left a numerator its leading term."""
    given = [(c, product(rest).left_shift(j)) for p, *rest in terms for j, c in enumerate(p) if c]
    own, places = np.transpose([_decimal(c) for c, _ in given])
    radii = 0.5 * 10.0 ** -np.minimum(places.max(), places + own.max() - own)
    powers = range(top.degree(), max(p.degree() for _, p in given) + 1)
    effects = np.array([[float(p[k]) for _, p in given] for k in powers]) * radii
    moves = np.linalg.lstsq(effects, [float(top[k]) for k in powers])[0]
    return bool(moves @ moves < len(moves) - 1)


def _cost(above: Sequence[Poly], below: Sequence[Poly]) -> int:
    unusual = any(p.leading_coefficient() != 1 for p in below)
    return unusual + sum(_length(c) for p in (*above, *below) for c in p.coeffs())


def _likeliest_spelling(entry: RationalFunction) -> tuple[list[list[Poly]], list[Poly]]:
    """The shortest, or else partial fractions whose rounding would explain a far zero.

    A numerator in whole or short numbers is taken as it stands, however far its zeros are.
    """
    above, below = min(spellings := list(_spellings(entry)), key=lambda pair: _cost(*pair))
    whole = (entry.num * entry.den.denom()).denom() == 1
    if not whole and any(_length(c) > 2 for p in above for c in p.coeffs()):
        poles = min((own for _, own in spellings), key=lambda own: (-len(own), _cost([], own)))
        top = entry.num * product(poles).leading_coefficient()
        terms = _partial_fractions(top, poles) if len(poles) > 1 and len(poles[-1]) <= 3 else []
        tops = [term[0] for term in terms]
        digits = [d[0] if (d := _decimal(c)) else math.inf for p in tops for c in p.coeffs()]
        rounded = 2 < max(digits, default=0) < _FLOAT_DIGITS[0]
        if rounded and (_cost(tops, poles) < _cost(above, below) or _is_left_over(top, terms)):
            return terms, poles
    return [above], below


def _written(plant: Source) -> Data:
    """The numbers of a plant, as exact data. A factor that recurs is one datum."""
    if isinstance(plant, StateSpace):
        numbers = system_matrix(plant).numbers
        return Data(plant, numbers, np.zeros(len(numbers)), 0.0, None)
    factors: list[Poly] = []
    entries = []
    for entry in (entry for row in plant.tolist() for entry in row):
        above, below = _likeliest_spelling(entry)
        for p in chain(*above, below):
            factors += [p] * (p not in factors)
        *terms, poles = (tuple(map(factors.index, term)) for term in (*above, below))
        entries.append(FactoredEntry(tuple(terms), poles))
    numbers = [c for p in factors for c in p.coeffs()]
    return Data(plant, numbers, np.zeros(len(numbers)), 0.0, None, factors, entries)


def _neighbourhood(data: Data) -> Array:
    """For each number, the size that an error in it is measured against."""
    sizes = np.array([abs(float(x)) for x in data.numbers])
    if not isinstance(data.plant, StateSpace):
        return sizes

    def around(S: Array) -> Array:
        return np.asarray(np.minimum(S.max(axis=1)[:, None], S.max(axis=0)))

    n = data.plant.order
    S = sizes.reshape(n + data.plant.shape[0], -1)
    units = np.outer(*balancing(S, n))
    return np.asarray(np.minimum(around(S), around(S * units) / units).ravel())


def _dust(data: Data, far: float) -> Array:
    """Which coefficients are so small that they only put a root near zero or near infinity.

    So are all those of an entry that is negligible in its row or in its column.
    """
    pieces = data.by_factor(np.array([float(x) for x in data.numbers]))
    below = {k for entry in data.entries for k in entry.below}
    poles = [abs(pole) for k in below for pole in np.roots(pieces[k][::-1])]
    fastest = max(poles, default=0) or 1.0
    usual = median_low([pole for pole in poles if pole > far**0.5 * fastest] or [1.0])

    def size(side: Sequence[int]) -> float:
        terms = (abs(pieces[k]) * usual ** np.arange(len(pieces[k])) for k in side)
        return math.prod(float(term.sum()) for term in terms)

    sizes = [sum(map(size, e.above)) / size(e.below) for e in data.entries]
    gains = np.reshape(sizes, data.plant.shape)
    faint = gains < far**1.55 * np.maximum(gains.max(axis=1)[:, None], gains.max(axis=0))
    nothing = {term[0] for entry in compress(data.entries, faint.flat) for term in entry.above}
    dust = []
    for k, piece in enumerate(pieces):
        terms = abs(piece) * usual ** np.arange(len(piece))
        before = np.maximum.accumulate(terms)
        after = np.maximum.accumulate(terms[::-1])[::-1]
        small = np.full(len(piece), k in nothing)
        for j in range(1, len(piece)):
            small[:j] |= before[j - 1] < far * terms[j]
            small[j:] |= after[j] < far * terms[j - 1] and k not in below
        small[1:-1] |= terms[1:-1] < far * np.sqrt(terms[:-2] * terms[2:])
        dust.append(small)
    return np.concatenate(dust)


def _to_within(data: Data, tolerance: float, inexact: Array, far: float) -> Data:
    """The data with a relative error in those of its numbers that are inexact."""
    radii = tolerance * _neighbourhood(data)
    if data.factors:
        if tolerance == FLOAT_ERROR and max(p.degree() for p in data.factors) > _HIGH_DEGREE:
            radii /= 10  # Here the usual margin would swallow true modes.
        radii = np.where(_dust(data, far), 2 * _neighbourhood(data), radii)
    return data._replace(radii=radii * inexact, tolerance=tolerance)


def _is_plain(plant: Source) -> bool:
    """Whether a glance shows that no number is a decimal of three digits."""
    if isinstance(plant, StateSpace):
        return all(x.q == 1 for M in (plant.A, plant.B, plant.C, plant.D) for x in M.numbers)
    parts = (p for row in plant.tolist() for entry in row for p in (entry.num, entry.den))
    return all(p.denom() < 4 and p.numer().height_bits() < 6 for p in parts)


def data_of(plant: Source, tolerance: float | None = None) -> Data:
    """A plant's numbers and their precision: a relative `tolerance`, or else what the digits say.

    >>> data_of(Matrix("12.8/(16.7s + 1)")).digits, data_of(Matrix("0.5/(s + 1/3)")).digits
    (3, None)
    """
    blank = not plant.exact or 0 in plant.shape or tolerance == 0
    if blank or (tolerance is None and _is_plain(plant)):
        return Data(plant, (), np.zeros(0), 0.0, None)
    data = _written(plant)
    if tolerance is not None:
        given = np.array([bool(x) for x in data.numbers], dtype=bool)
        return _to_within(data, tolerance, given, tolerance) if given.any() else data
    decimals = {k: d for k, x in enumerate(data.numbers) if x.q > 1 and (d := _decimal(x))}
    long = [
        (digits, places)
        for k, (digits, places) in decimals.items()
        if 2 < digits < _fraction_length(data.numbers[k])  # 0.125 is 1/8.
    ]
    digits = median_low([digits for digits, _ in long] or [0])
    if digits in _FLOAT_DIGITS:
        inexact = np.array([k in decimals or abs(x) > 10**15 for k, x in enumerate(data.numbers)])
        return _to_within(data, FLOAT_ERROR, inexact, _FAR)._replace(digits=16)
    if not 0 < digits < _FLOAT_DIGITS[0]:  # Still longer decimals come from exact arithmetic.
        return data
    # Numbers that were rounded to so many places, and not so many digits, end in the same place.
    last = max(places for _, places in decimals.values())
    aligned = last > 2 and 2 * sum(d[1] == last for d in decimals.values()) > len(decimals)
    radii, sizes = np.zeros(len(data.numbers)), np.array([abs(float(x)) for x in data.numbers])
    for k, (own, places) in decimals.items():
        known = last if aligned and own > 1 else places + max(digits - own, 0)
        radii[k] = max(0.5 * 10.0**-known, FLOAT_ERROR * sizes[k])
    if sizes[radii > 0].min() < _FAR * sizes.max():  # A display of what floats left of a zero?
        radii = np.maximum(radii, _to_within(data, FLOAT_ERROR, radii > 0, _FAR).radii)
    return data._replace(radii=radii, tolerance=5 * 10.0**-digits, digits=digits)


def simplest(x: Number, radius: float) -> Number:
    """The shortest decimal within a radius of x, or a fraction too simple to be there by chance.

    >>> [str(simplest(number(x), 5e-5)) for x in (0.1429, 0.69999, 0.1235)]
    ['1/7', '7/10', '247/2000']
    """
    if not radius or not x:
        return x
    value, room = fraction(x), Fraction(radius)
    if abs(value) <= room:
        return Number(0)
    places = math.floor(-math.log10(abs(value)))
    while abs(round(value, places) - value) > room:
        places += 1
    decimal = number(round(value, places))
    simple = value.limit_denominator(max(1, int((2 * radius) ** (-1 / 3))))
    if abs(simple - value) <= room and _length(number(simple)) < _length(decimal):
        return number(simple)
    return decimal
