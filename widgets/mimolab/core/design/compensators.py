"""Compensators and observers from the eliminant, after Antsaklis (1980).

With the plant N D⁻¹ and the compensator X⁻¹Y, the closed-loop poles are the roots of the
determinant of X·D + Y·N. The eliminant of degree r holds the coefficients of sᵏD and sᵏN for k ≤ r.
Once r reaches ν - 1, where ν is the largest observability index, its columns are independent, and
X·D + Y·N can be any row whose degrees exceed those of D by at most r.

The observer Q·w = K·u + H·y reproduces w = Fx when K·D + H·N = Q·F·S, which is such an equation.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np

from ..algebra.matrix import Matrix
from ..algebra.polynomial import Poly
from ..algebra.rational import variable
from ..algebra.roots import Roots
from ..forms.divisors import gcld
from ..forms.reduced import leading_coefficients, row_degrees
from ..systems.realization import coprime_fraction, minimal_model
from ..systems.state_space import StateSpace, close_loop, direct_loop, is_well_posed
from ..systems.structure import coefficients_in, controller_model, select
from .output_gain import ATTEMPTS, OutputGain, find_gain, small_matrix, solution
from .placement import Plant, with_determinant
from .pole_choice import default_poles, nearby_poles
from .small_gains import is_measured, is_much_smaller, is_worth_shrinking

_COMPARED = 4  # Solutions among which the smallest gain is sought.


class MinimalPlant(Plant):
    """The part of a system that a loop from outputs to inputs can act on, as a coprime N D⁻¹.

    On the `left` it is that of the dual system.
    """

    def __init__(self, given: StateSpace, left: bool = False) -> None:
        minimal = minimal_model(given)
        super().__init__(minimal.dual() if left else minimal)
        self.given, self.left = given, left
        whole = given.order == minimal.order
        modes = () if whole else given.A.charpoly() // minimal.A.charpoly()
        self.hidden = Roots(modes, self.variable)

    @cached_property
    def least_degree(self) -> int:
        """ν - 1, the degree from which the eliminant has independent columns."""
        return max([1, *select(self.system.A.T, self.system.C.T).indices]) - 1


def eliminant(plant: Plant, degree: int) -> Matrix:
    """The coefficients of D, sD, …, and then of N, sN, …, up to that power of s."""
    s = variable(plant.variable)
    shifted = (P * s**k for P in (plant.D, plant.N) for k in range(degree + 1))
    return Matrix.vstack(*(target_rows(plant, P, degree) for P in shifted))


def target_rows(plant: Plant, target: Matrix, degree: int) -> Matrix:
    """The coefficients of a target, set out as the rows of the eliminant of this degree are."""
    return coefficients_in(target, [k + degree + 1 for k in plant.indices])


def solve_rows(
    plant: Plant, target: Matrix, degrees: Sequence[int], draw: Random | None = None
) -> tuple[Matrix, Matrix] | None:
    """X and Y with X·D + Y·N = target and at most these row degrees, if there are any.

    Entry (i, j) of the target must have a degree of at most degrees[i] + indices[j]. Unknowns that
    are free come last and are set to zero, so Y has degree at most ν - 1; or else they are drawn.
    """
    (p, m), rows = plant.system.shape, dict[int, list[Poly]]()
    for degree in set(degrees):
        group, size = [i for i, d in enumerate(degrees) if d == degree], degree + 1
        E = eliminant(plant, degree)
        if (unknowns := solution(E, target_rows(plant, target[group], degree))) is None:
            return None
        if draw:
            free = E.T.kernel().T
            unknowns += small_matrix(len(group), free.shape[0], draw, 3) @ free
        for k, i in enumerate(group):
            x, y = unknowns[k, : m * size].numbers, unknowns[k, m * size :].numbers
            rows[i] = [Poly(x[j::m]) for j in range(m)] + [Poly(y[j::p]) for j in range(p)]
    both = Matrix.of_polynomials([rows[i] for i in sorted(rows)], m + p, plant.variable)
    both = both.rounded(not plant.system.exact)
    return both[:, :m], both[:, m:]


def evenly(total: int, parts: int) -> list[int]:
    """A number in parts that differ by at most 1, the larger ones first."""
    return [(total + parts - 1 - i) // parts for i in range(parts)]


class SingleInput(NamedTuple):
    """With u = -Hy + g·w, the one input w controls the whole `plant`."""

    H: Matrix
    g: Matrix
    plant: Plant

    def widened(self, entry: Matrix) -> Matrix:
        """A square matrix of determinant `entry`, up to a constant, that takes g to entry·e₁."""
        m = self.g.shape[0]
        both = Matrix.hstack(self.g, Matrix.identity(m))
        frame = both[:, both.echelon()[1]]
        return Matrix.diagonal(entry, Matrix.identity(m - 1)) @ frame.inv()

    def state_gain(self, system: StateSpace, f: Matrix) -> Matrix:
        """The F for the whole system that w = f·x amounts to."""
        return direct_loop(system, self.H, 1).solve(self.g @ f - self.H @ system.C)

    def observer(self, system: StateSpace, poles: Roots) -> Matrix:
        """A Q with these poles, of which ν - 1 are enough to observe such an F."""
        return self.widened(Matrix(poles.polynomial)) @ direct_loop(system, self.H, 1)


def _mild_gain(plant: Plant) -> Fraction:
    """A power of ten for a constant loop that moves the poles of measured data only a little."""
    system, edge = plant.system, int(plant.system.discrete)
    if not is_measured(system) or not (rates := [abs(z - edge) for z in system.eigenvalues if z]):
        return Fraction(1)
    point = edge + Fraction(f"{np.quantile(rates, 0.25):.2g}") * Fraction(101, 100)
    response = solution(plant.D(point), plant.N(point))
    size = 1 if response is None else max(map(abs, response.numbers)) or 1
    return Fraction(10) ** -math.ceil(math.log10(size))


def single_inputs(plant: Plant) -> Iterator[SingleInput]:
    """Ways to control a minimal plant from one input, the simplest first."""
    system, draw = plant.system, Random(0)
    p, m = system.shape
    if m == 1:
        yield SingleInput(Matrix.zeros(m, p), Matrix.identity(1), plant)
    for attempt in range(ATTEMPTS * (m > 1)):
        H = Matrix.zeros(m, p)
        if attempt > 1:
            H = small_matrix(m, p, draw, attempt) * _mild_gain(plant)
        g = small_matrix(m, 1, draw, attempt + 1) if attempt else Matrix([[1]] * m)
        if is_well_posed(system, H):
            loop = close_loop(system, H, 1)
            single = Plant(loop.like(loop.A, loop.B @ g, loop.C, loop.D @ g))
            if single.movable == plant.movable:
                yield SingleInput(H, g, single)


class Solved(NamedTuple):
    """x·D + y·N = `target`, with these row `degrees`. The free unknowns are 0 unless `drawn`."""

    plant: Plant
    degrees: Sequence[int]
    target: Matrix
    x: Matrix
    y: Matrix
    drawn: bool


class Solution(NamedTuple):
    """A compensator X⁻¹Y, and its `source`, which may be for a `single` input."""

    X: Matrix
    Y: Matrix
    source: Solved | OutputGain | None = None
    single: SingleInput | None = None


def _solved(plant: Plant, wanted: Roots, degrees: list[int], draw: Random | None) -> Solved | None:
    sizes = [r + k for r, k in zip(degrees, plant.indices, strict=True)]
    target = with_determinant(wanted.poly, sizes, plant.variable)
    found = solve_rows(plant, target, degrees, draw)
    return found and Solved(plant, degrees, target, *found, draw is not None)


def proper_solutions(
    plant: MinimalPlant, wanted: Roots, draw: Random | None = None
) -> Iterator[Solution]:
    """Those that use every input alike, and then those that work through one input."""
    m, order = len(plant.indices), len(wanted) - plant.movable
    found = _solved(plant, wanted, evenly(order, m), draw) if m or not order else None
    if found and found.x.det().degree == order:
        yield Solution(found.x, found.y, found)
    for single in single_inputs(plant) if m > 1 else ():
        if through := _through(single, wanted, order, draw):
            yield through


def _through(
    single: SingleInput, wanted: Roots, order: int, draw: Random | None
) -> Solution | None:
    found = _solved(single.plant, wanted, [order], draw)
    if not found or found.x.degree != order:
        return None
    X = single.widened(found.x)
    return Solution(X, X @ single.H + Matrix.identity(X.shape[0], 1) @ found.y, found, single)


def solved_alike(plant: MinimalPlant, wanted: Roots, before: Solution) -> Solution | None:
    """A solution for other poles by the route that an earlier one took, with none compared."""
    if before.single:
        found = _through(before.single, wanted, len(wanted) - plant.movable, None)
    else:
        found = next(proper_solutions(plant, wanted), None)
    return None if not found or coprime(plant, found.X, found.Y)[2] else found


def coprime(plant: Plant, X: Matrix, Y: Matrix) -> tuple[Matrix, Matrix, Roots]:
    """X and Y without their common left divisor, and its roots."""
    if not (X.exact and Y.exact):
        # The Hermite form behind `gcld` refuses rounded entries, but a realisation takes them.
        least = coprime_fraction(X.solve(Y), left=True)
        if least.D.det().degree < X.det().degree:
            return least.D, least.N, Roots((X.det() / least.D.det()).numerator, plant.variable)
    elif X.det().num.gcd((X @ plant.D + Y @ plant.N).det().num).degree() > 0:
        common = gcld(X, Y)
        if not common.coprime:
            lost = Roots(common.divisor.det(), plant.variable)
            return common.quotients[0], common.quotients[1], lost
    return X, Y, Roots(variable=plant.variable)


def _smallest(plant: Plant, solutions: Iterator[Solution]) -> Solution | None:
    """The first solution, unless the data are measured and one of the next has far less gain."""
    best = next(solutions, None)
    if best and is_worth_shrinking(best.Y, plant.system):
        for other in islice(solutions, _COMPARED - 1):
            if is_much_smaller(other.X.solve(other.Y), best.X.solve(best.Y)):
                best = other
    return best


def place_with_compensator(plant: MinimalPlant, wanted: Roots) -> Solution | None:
    """A proper compensator with a state for each pole beyond the plant's, none of which cancels.

    If the simplest solutions are improper or have a common divisor, others are drawn. With no
    states it is a constant gain, which has methods of its own.
    """
    order = len(wanted) - plant.movable
    for draw in (None, *map(Random, range(3 if order else 0))):
        solutions = proper_solutions(plant, wanted, draw)
        whole = (found for found in solutions if not coprime(plant, found.X, found.Y)[2])
        if best := _smallest(plant, whole):
            return best
    if not order and (gain := find_gain(plant.system, wanted)):
        return Solution(Matrix.identity(len(plant.indices)), gain.H, gain)
    return None


def _suggestions(plant: MinimalPlant, least: int) -> Iterator[Roots]:
    """Stable poles for so many states, and for one more, which feedthrough may need.

    Each list is followed by others, for one that holds poles of the plant would cancel them.
    """
    system = plant.system
    for order in (least, least + 1):
        avoid = plant.hidden
        for _ in range(plant.movable + 2):
            yield nearby_poles(system, plant.movable + order, avoid)
            first = Roots(default_poles(system, 1, avoid), plant.variable)
            avoid = Roots.union([avoid, first], plant.variable)


def default_compensator(plant: MinimalPlant) -> tuple[Roots, Solution | None]:
    """Stable poles, and a compensator with the fewest states that are sure to place them."""
    for wanted in _suggestions(plant, plant.least_degree):
        if found := place_with_compensator(plant, wanted):
            break
    return wanted, found


def central_compensator(plant: MinimalPlant) -> tuple[Roots, Solution | None]:
    """A proper stabilising solution. States for every input give smaller gains than few do."""
    least = len(plant.indices) * plant.least_degree
    for order in (least, least + 1):
        wanted = nearby_poles(plant.system, plant.movable + order, plant.hidden)
        if found := _smallest(plant, proper_solutions(plant, wanted)):
            break
    return wanted, found


class Parametrised(NamedTuple):
    """The compensator X⁻¹Y that a parameter K gives, and the closed-loop `denominator`.

    `moved` is [X₀ - K·Ñ, Y₀ + K·D̃], and `cleared` is that times the left denominator of K. X and Y
    are without the poles that `cancelled`. When X is singular there is no denominator.
    """

    K: Matrix
    left: Plant | None
    moved: tuple[Matrix, Matrix]
    cleared: tuple[Matrix, Matrix]
    X: Matrix
    Y: Matrix
    cancelled: Roots | None
    denominator: Matrix | None


def close_with(plant: MinimalPlant, central: Solution, K: Matrix) -> Parametrised:
    """Move along the solutions of the equation by K·[-Ñ, D̃], where the plant is D̃⁻¹Ñ."""
    X, Y, left = central.X, central.Y, None
    if not K.is_zero:
        left = Plant(plant.system.dual())
        X, Y = X - K @ left.N.T, Y + K @ left.D.T
    moved = cleared = X, Y
    if not K.is_polynomial:
        scale = coprime_fraction(K, left=True).D
        cleared = X, Y = scale @ X, scale @ Y
    if not X.det():
        return Parametrised(K, left, moved, cleared, X, Y, None, None)
    X, Y, cancelled = coprime(plant, X, Y)
    return Parametrised(K, left, moved, cleared, X, Y, cancelled, X @ plant.D + Y @ plant.N)


def default_observer(plant: MinimalPlant, F: Matrix, avoid: Roots) -> Matrix:
    """A Q with which any F can be observed, and with no more poles than the plant has.

    Each row has degree ν - 1, if that is few enough. Otherwise Q is the left denominator of
    F(sI - A - LC)⁻¹, where the injection L makes an observer of the whole state.
    """
    system, m, least = plant.system, len(plant.indices), plant.least_degree
    if m * least <= plant.movable:
        poles = nearby_poles(system, m * least, avoid)
        return with_determinant(poles.poly, [least] * m, plant.variable).T
    dual = Plant(system.dual())
    L = dual.gain_for(nearby_poles(system, plant.movable, avoid).poly).T
    return Plant(StateSpace((system.A + L @ system.C).T, F.T, variable=plant.variable)).D.T


def is_row_reduced(X: Matrix) -> bool:
    """Whether a square matrix is nonsingular, with independent highest coefficients in its rows."""
    return bool(leading_coefficients(X).det())


def left_model(X: Matrix, Y: Matrix, letter: str) -> StateSpace:
    """The observer form of a proper X⁻¹Y, for a row-reduced X. It has deg det X states."""
    pairs = zip(Y.nums, row_degrees(X), strict=True)
    highest = Matrix.of_numbers(*Y.shape, (p[int(k)] for row, k in pairs for p in row), Y.exact)
    return controller_model(Y.T, X.T, leading_coefficients(X).solve(highest).T, letter).dual()
