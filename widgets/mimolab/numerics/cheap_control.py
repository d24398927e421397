"""The symmetric root locus: where the optimal poles go as the price ρ of control falls.

With x = S D⁻¹u, write ~ for the transpose at -s, or at 1/z. For a cost [x; u]ᵀW[x; u] + ρuᵀRu, the
optimal poles are the stable roots of det(D~RD + [S; D]~W[S; D]/ρ) (Kwakernaak 1976).
They start at the plant's poles, mirrored if unstable. Some end at finite points, which for a square
plant are its zeros, mirrored likewise. The others leave in Butterworth patterns.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from ..core.algebra.bivariate import GainPolynomial
from ..core.algebra.matrix import Matrix, interpolate
from ..core.algebra.polynomial import Poly, X, number
from ..core.algebra.region import Region, root_values
from ..core.algebra.roots import Roots
from ..core.design.placement import Plant
from ..core.systems.locus import Asymptotes
from ..core.systems.state_space import StateSpace
from .arrays import Complexes, Floats, matched
from .branches import patterns_of

_SETTLED = 0.03  # A pole has arrived within this share of its end's size.
_FAR = 8  # It has left the picture at this multiple of the farthest landmark.
_MOST_DECADES = 60
_STEP = 0.06  # The longest move between two prices, as a share of the pole's size.
_FINEST = 2**-14  # Decades.


def _symmetric_polynomial(plant: Plant, W: Matrix, R: Matrix) -> GainPolynomial:
    """That determinant as a polynomial in k = 1/ρ, without the modes that no input reaches."""
    signals, discrete = Matrix.vstack(plant.S, plant.D), plant.system.discrete
    mirrored = signals(("1/" if discrete else "-") + plant.variable).T
    if discrete:
        powers = (Matrix.of_polynomials([[X**k]], 1, plant.variable) for k in plant.indices)
        mirrored = Matrix.diagonal(*powers) @ mirrored
    dear, cheap = mirrored[:, plant.system.order :] @ R @ plant.D, mirrored @ W @ signals
    gains, width = range(R.shape[0] + 1), 2 * plant.movable + 1
    samples = [(dear + cheap * k).det().num for k in gains]
    values = Matrix.of_numbers(len(gains), width, (p[i] for p in samples for i in range(width)))
    solved = interpolate(gains, values.rounded(not (dear.exact and cheap.exact)))
    return GainPolynomial.of([Poly(list(solved[j].numbers)) for j in gains], plant.variable)


def _stable_half(p: Poly, variable: str, discrete: bool) -> Complexes:
    """The stable roots of a polynomial that is its own mirror image, and half of those between."""
    roots, region = Roots(p, variable), Region.stable(discrete)
    edge = sorted(roots.on_boundary(region), key=lambda z: (z.imag, z.real))[::2]
    return np.array([*roots.inside(region), *edge], dtype=complex)


class SymmetricLocus(NamedTuple):
    """`branches` has a row for each of the falling `prices`, and a column for each movable pole.

    They run from `starts` to `ends` or along the `patterns`. All that is worth seeing happens
    between the two `telling` prices.
    """

    prices: Floats
    branches: Complexes
    starts: Complexes
    ends: Complexes
    patterns: tuple[Asymptotes, ...]
    telling: tuple[float, float]

    def in_order(self, poles: Complexes, price: float) -> Complexes:
        """The poles at some price, in the order of their branches."""
        return matched(self.branches[abs(np.log(self.prices / price)).argmin()], poles)


def _edge_of(is_settled: Callable[[int], bool], outwards: int) -> int:
    """The power of ten from which on, in one direction, the poles have settled."""
    inwards = is_settled(0)
    powers = count(0, -outwards if inwards else outwards)
    found = next(k for k in powers if is_settled(k) != inwards or abs(k) == _MOST_DECADES)
    return 0 if abs(found) == _MOST_DECADES else found + outwards * inwards


def symmetric_locus(system: StateSpace, W: Matrix, R: Matrix) -> SymmetricLocus:
    """The locus of a problem that has a solution."""
    plant, discrete = Plant(system), system.discrete
    phi = _symmetric_polynomial(plant, W, R)
    starts, ends = (_stable_half(phi.by_gain[j], system.variable, discrete) for j in (0, -1))

    @cache
    def poles(power: float) -> Complexes:
        roots = root_values(phi.at(number(10.0**-power)))
        roots.sort(key=lambda z: abs(z) if discrete else z.real)
        return np.array(roots[: plant.movable], dtype=complex)

    def size(points: Complexes) -> Floats:
        return np.asarray(np.abs(points - discrete))

    marks = size(np.concatenate([starts, ends]))
    marks = marks[marks > 0] if marks.any() else np.array([size(poles(0)).max(initial=0) or 1])

    def arrived(power: int, goals: Complexes) -> int:
        near = abs(matched(goals, poles(power)) - goals)
        room = np.where(size(goals) > 0, _SETTLED * size(goals), 4 * _SETTLED * marks.min())
        return int((near < room).sum())

    def has_ended(power: int) -> bool:
        gone = 0 if discrete else int((size(poles(power)) > _FAR * marks.max()).sum())
        return arrived(power, ends) == len(ends) >= plant.movable - gone

    high = _edge_of(lambda power: arrived(power, starts) == plant.movable, 1)
    low = _edge_of(has_ended, -1)
    low, high = min(low, high - 2), max(high, low + 2)
    pending = [*np.arange(low - 4, high + 4.1, 0.5)]
    powers, rows = [pending.pop()], [poles(high + 4)]
    while pending:
        row = matched(rows[-1], poles(pending[-1]))
        allowed = _STEP * np.maximum(size(row), marks.min())
        allowed[(row.imag == 0) != (rows[-1].imag == 0)] /= 5  # A corner, where two poles meet.
        is_fine = (abs(row - rows[-1]) <= allowed) | (size(row) > _FAR * marks.max())
        if is_fine.all() or powers[-1] - pending[-1] <= _FINEST:
            powers.append(pending.pop())
            rows.append(row)
        else:
            pending.append((powers[-1] + pending[-1]) / 2)
    return SymmetricLocus(
        10.0 ** np.array(powers),
        np.array(rows),
        matched(rows[0], starts),
        ends,
        () if discrete else patterns_of(phi.factors()),
        (10.0**low, 10.0**high),
    )
