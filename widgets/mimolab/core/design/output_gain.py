"""Pole placement by constant output feedback u = -Hy + v, after Antsaklis (1980).

The closed-loop polynomial is not linear in H, but for H = g·h it is linear in the row h. That
places as many poles as there are outputs, or by duality inputs. A second stage keeps up to m - 1
poles by choosing a g that cannot reach them, and places p more. Where the poles do not split so
over the rationals, or the plant is special, Newton's method takes on the whole problem.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.checkpoints import checkpoint
from ..algebra.matrix import Matrix
from ..algebra.polynomial import ONE, Number, Poly, number
from ..algebra.rational import RationalFunction
from ..algebra.roots import Roots
from ..algebra.rounding import BITS, divided
from ..systems.poles_zeros import zeros_of
from ..systems.state_space import StateSpace, close_loop, is_well_posed
from .pole_choice import cautious_poles, default_poles, factors_by_degree, is_textbook
from .small_gains import largest_gain

ATTEMPTS = 12
"""How many choices are tried where almost every choice works."""

_Floats: TypeAlias = NDArray[np.float64]
_STARTS, _ITERATIONS, _TOLERANCE = 40, 60, 1e-11


class Stage(NamedTuple):
    """A `gain` of rank one places the roots of `factor`, and leaves those of `kept`.

    It brings the feedback to `H`. On the `left` the work was done on the dual system.
    """

    left: bool
    kept: Poly
    factor: Poly
    gain: Matrix
    H: Matrix


class OutputGain(NamedTuple):
    """`H` is a freely chosen `stir` plus the gains of the `stages`, or Newton's if it has none."""

    H: Matrix
    stir: Matrix
    stages: tuple[Stage, ...] = ()
    left: bool = False


def solution(M: Matrix, wanted: Matrix) -> Matrix | None:
    """Rows x with x·M = wanted, with the free unknowns zero; None when there are none."""
    # Elimination would spread a long denominator on the right over all the equations.
    size, scale = M.shape[0], Poly([*wanted.numbers]).denom() if wanted.is_constant else 1
    reduced, pivots = Matrix.vstack(M, wanted * Number(scale)).T.echelon()
    if pivots and pivots[-1] >= size:
        return None
    return (Matrix.identity(size)[:, pivots] @ reduced[:, size:]).T / Number(scale)


def small_matrix(rows: int, columns: int, draw: Random, size: int) -> Matrix:
    """Whole numbers between -size and size, none of them zero."""
    picks = (int(draw.random() * 2 * size) - size for _ in range(rows * columns))
    return Matrix.of_numbers(rows, columns, (k + (k >= 0) for k in picks))


def remainders(column: Matrix, modulus: Poly) -> Matrix:
    """A row for each polynomial: the coefficients of its remainder."""
    rests = [p % modulus if column.exact else divided(p, modulus)[1] for (p,) in column.nums]
    size = modulus.degree()
    numbers = (p[k] for p in rests for k in range(size))
    return Matrix.of_numbers(len(rests), size, numbers, column.exact)


def capacity(system: StateSpace) -> int:
    """How many poles two stages can place, unless the plant or the poles are special."""
    return min(system.order, max(system.B.rank() + system.C.rank() - 1, 0))


def _rank_one(
    system: StateSpace, kept: Poly, wanted: Poly, draw: Random, size: int
) -> Matrix | None:
    """A well-posed H of rank one that leaves the roots of `kept` and adds those of `wanted`."""
    (p, m), modes = system.shape, system.A.charpoly()
    numerators = system.transfer_matrix() * RationalFunction(modes, ONE, system.variable)
    blind = (remainders(numerators[i].T, kept) for i in range(p))
    directions = Matrix.hstack(Matrix.zeros(m, 0), *blind).T.kernel()
    g = directions @ small_matrix(directions.shape[1], 1, draw, size)
    goal = kept * wanted
    equations = remainders(numerators @ g, goal)
    if (h := solution(equations, -remainders(Matrix(RationalFunction(modes)), goal))) is None:
        return None
    free = equations.T.kernel().T
    rows = [h, *(h + free[i] for i in range(free.shape[0]))]
    return next((g @ row for row in rows if is_well_posed(system, g @ row)), None)


def _splits(system: StateSpace, wanted: Poly) -> list[tuple[bool, Poly]]:
    """Sides, and the factors for a first stage, that leave the second the fewest poles too many."""
    divisors = factors_by_degree(wanted)
    m, p = system.B.rank(), system.C.rank()
    options = [
        (max(wanted.degree() - d - outputs, 0), d, left)
        for left, inputs, outputs in ((False, m, p), (True, p, m))
        for d in divisors
        if d < max(inputs, 1)
    ]
    return [(left, divisors[d]) for _, d, left in sorted(options)[:4]]


def _in_stages(
    system: StateSpace, wanted: Poly, left: bool, first: Poly, attempt: int
) -> OutputGain | None:
    """Place the roots of `first` from the other side, and then the rest from this one."""
    draw, (p, m) = Random(attempt), system.shape
    stir = small_matrix(p, m, draw, attempt).T if left else small_matrix(m, p, draw, attempt)
    H = stir = stir * int(attempt > 1)
    if not is_well_posed(system, H):
        return None
    plans = [(not left, ONE, first)] * (first.degree() > 0) + [(left, first, wanted // first)]
    stages = []
    for dual, kept, factor in plans:
        loop = close_loop(system, H, 1)
        gain = _rank_one(loop.dual() if dual else loop, kept, factor, draw, attempt + 1)
        if gain is None:
            return None
        gain = gain.T if dual else gain
        H += gain
        stages.append(Stage(dual, kept, factor, gain, H))
    return OutputGain(H, stir, tuple(stages), left)


def linear_gain(system: StateSpace, wanted: Poly, attempts: int = ATTEMPTS) -> OutputGain | None:
    """A gain from linear equations. With one input or one output, None means that none exists."""
    splits = _splits(system, wanted)
    found = (_in_stages(system, wanted, *split, k) for k in range(attempts) for split in splits)
    return next(filter(None, found), None)


class _Newton:
    """The equations in floats: the wanted polynomial is to divide det(sI - A + BKC).

    The unknowns are the entries of K = (I + HD)⁻¹H. Time is scaled to bring the poles near 1.
    """

    def __init__(self, system: StateSpace, wanted: Roots) -> None:
        sizes = [abs(z) for z in (*wanted, *system.eigenvalues) if z]
        scale = float(np.exp(np.mean(np.log(sizes or [1]))))
        A, B, self.C = (
            np.array([float(x) for x in M.numbers]).reshape(M.shape)
            for M in (system.A, system.B, system.C)
        )
        self.A, self.B = A / scale, B / scale
        modulus, rests = np.poly(wanted.values / scale).real, [np.eye(len(wanted))[-1]]
        for _ in range(system.order):
            rests.insert(0, np.append(rests[0][1:], 0) - rests[0][0] * modulus[1:])
        self.reduce = np.array(rests).T

    def _linearised(self, K: _Floats) -> tuple[_Floats, _Floats]:
        """The remainder, and its derivatives, which are the entries of C·adj(sI - A + BKC)·B."""
        loop = self.A - self.B @ K.reshape(self.B.shape[1], -1) @ self.C
        coefficients, term, slopes = np.poly(loop).real, self.B, []
        for c in coefficients[1:]:
            slopes.append((self.C @ term).T.ravel())
            term = loop @ term + c * self.B
        return self.reduce @ coefficients, self.reduce[:, 1:] @ slopes

    def solve(self, start: _Floats, free: list[int]) -> _Floats | None:
        """A solution that differs from the start in the free entries alone."""
        K = start.copy()
        checkpoint()
        for _ in range(_ITERATIONS if free else 1):
            rest, slopes = self._linearised(K)
            if abs(rest).max() < _TOLERANCE * abs(self.reduce).max():
                return K
            step = np.linalg.lstsq(slopes[:, free], rest, rcond=1e-12)[0]
            K[free] -= step / max(1, math.hypot(*step) / math.hypot(*K, self.unit))
        return None

    @property
    def unit(self) -> float:
        """The size of a gain that moves the poles by about their own size."""
        return float(1 / (abs(self.B).max() * abs(self.C).max()))

    def simplest(self, K: _Floats) -> tuple[list[Fraction], list[int]]:
        """Make each entry a simple fraction if the others can make up for it. Some cannot."""
        values, free = dict[int, Fraction](), [*range(len(K))]
        for i in range(len(K)):
            x, others = Fraction(K[i]), [j for j in free if j != i]
            for simple in (Fraction(round(x)), x.limit_denominator(60), Fraction(f"{K[i]:.2g}")):
                start = np.array([*K[:i], float(simple), *K[i + 1 :]])
                if (moved := self.solve(start, others)) is not None:
                    K, free, values[i] = moved, others, simple
                    break
        return [values.get(i, Fraction(x)) for i, x in enumerate(K)], free


def _polished(
    system: StateSpace, wanted: Poly, values: Sequence[Fraction], free: list[int]
) -> Matrix | None:
    """Newton's method again, to all the bits of a rounded value. K is exact if it turns out so."""
    A, B, C = (Matrix.of_numbers(*M.shape, M.numbers) for M in (system.A, system.B, system.C))
    shape, unit = system.shape[::-1], Matrix.identity(len(values))

    def rest(k: Matrix) -> Matrix:
        modes = (A - B @ Matrix.of_numbers(*shape, k.numbers) @ C).charpoly()
        return remainders(Matrix(RationalFunction(modes)), wanted).T

    k = Matrix.of_numbers(len(values), 1, map(number, values))
    simple = Matrix.of_numbers(len(values), 1, (number(x.limit_denominator(10**4)) for x in values))
    if rest(simple).is_zero:
        return Matrix.of_numbers(*shape, simple.numbers, system.exact)
    for _ in range(7 if free else 0):
        error = rest(k)  # It is affine in each entry, so differences are derivatives.
        slopes = Matrix.hstack(*(rest(k + unit[:, i]) - error for i in free))
        k -= unit[:, free] @ (slopes.T @ slopes).solve(slopes.T @ error)
        k = Matrix.of_numbers(*k.shape, ((x * 2**BITS).floor() for x in k.numbers)) / 2**BITS
    size = max(abs(c) for c in wanted.coeffs())
    is_solved = all(abs(x) * 2 ** (BITS * 3 // 4) < size for x in rest(k).numbers)
    return Matrix.of_numbers(*shape, k.numbers, exact=False) if is_solved else None


def _by_newton(system: StateSpace, wanted: Roots) -> Iterator[Matrix]:
    """Well-posed gains from a number of starts. They are rounded unless they prove rational."""
    (p, m), draw = system.shape, np.random.default_rng(0)
    equations = _Newton(system, wanted)
    for _ in range(_STARTS):
        start = draw.normal(size=m * p) * equations.unit * 10 ** draw.uniform(-0.5, 1.5)
        try:
            with np.errstate(all="ignore"):
                near = equations.solve(start, [*range(m * p)])
                simplest = None if near is None else equations.simplest(near)
        except np.linalg.LinAlgError:
            continue
        K = simplest and _polished(system, wanted.poly, *simplest)
        if K is not None and is_well_posed(system, -K):
            yield (Matrix.identity(m) - K @ system.D).solve(K)


def find_gain(system: StateSpace, wanted: Roots) -> OutputGain | None:
    """A gain that gives a minimal system these poles among its own, exact if one is found so."""
    found = linear_gain(system, wanted.poly)
    if found or min(system.shape) <= 1:
        return found
    gains = [*islice(_by_newton(system, wanted), 3)]
    H = min(gains, key=lambda H: (not H.exact, largest_gain(H)), default=None)
    return None if H is None else OutputGain(H, H * 0)


def _suggestions(system: StateSpace, count: int) -> Iterator[Roots]:
    """Stable poles to try: the usual ones, those beside the plant's own, and slower ones."""
    zeros, letter = zeros_of(system), system.variable
    slides = ATTEMPTS if is_textbook(system) else 0
    usual = default_poles(system, count + slides, zeros)
    yield from (Roots(usual[first : first + count], letter) for first in range(slides))
    yield from filter(None, cautious_poles(system, count, zeros))
    edge = int(system.discrete)
    for share in (1, 2, 5, 10):
        yield Roots([edge + (pole - edge) / share for pole in usual[:count]], letter)


def default_gain(system: StateSpace) -> tuple[Roots, OutputGain]:
    """Stable poles and their gain, with a stable loop if one is found.

    A stable plant is never made unstable: as a last resort no pole is placed, and H is zero.
    """
    fallback, attempts = None, ATTEMPTS if is_textbook(system) else 3
    for wanted in chain(_suggestions(system, capacity(system)), [Roots(variable=system.variable)]):
        if found := linear_gain(system, wanted.poly, attempts):
            if close_loop(system, found.H, 1).eigenvalues.is_stable:
                return wanted, found
            fallback = fallback or (wanted, found)
    assert fallback is not None  # H = 0 places no poles.
    return fallback
