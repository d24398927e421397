"""What state feedback can assign: poles (Antsaklis, 1980), a Jordan form, or latent vectors.

With (sI - A)⁻¹B = S D⁻¹, the feedback u = Fx + Gv turns D into G⁻¹(D - FS). The product FS can be
any matrix whose column degrees are below those of D. So the denominators within reach are the
column-reduced matrices whose column degrees are the Kronecker indices.

Rosenbrock's theorem (1970) names the invariant polynomials within reach, and its proof is the
algorithm. Start from the diagonal matrix of the polynomials, and move degrees one at a time from a
longer column to a shorter one, until they are the Kronecker indices.

Latent structure follows Sections 5.3 and 5.4 of Tsay, Shieh and Barnett (1988). A polynomial matrix
ΣDₖsᵏ has the right chains in V when ΣDₖVJᵏ = 0, and the left ones when its transpose has.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.polynomial import (
    ONE,
    ZERO,
    Number,
    Poly,
    X,
    fraction,
    height,
    irreducible_factors,
    number,
)
from ..algebra.rational import RationalFunction, variable
from ..algebra.roots import Roots
from ..algebra.spectrum import evaluated_on_right
from ..forms.divisors import strictly_proper_part
from ..forms.reduced import column_degrees, leading_coefficients
from ..systems.realization import minimal_model
from ..systems.state_space import StateSpace
from ..systems.structure import coefficients_in, select, state_fraction
from .small_gains import is_much_smaller, is_worth_shrinking, small_gain, stays_near

_LONG = 4000  # Bits.


def _bits(P: Matrix) -> int:
    return max((height(p) for row in P.nums for p in row), default=0)


class Placement(NamedTuple):
    """F gives the `denominator` D - FS. With leading coefficients I it is `shared`.

    That is None when eigenvectors were chosen, and the poles were not shared among the columns.
    """

    F: Matrix
    denominator: Matrix
    shared: Matrix | None


class Plant:
    """A system as the fractions x = S D⁻¹ u and y = N D⁻¹ u, with D column-reduced."""

    def __init__(self, system: StateSpace) -> None:
        self.system, self.variable = system, system.variable
        self.S, self.D = state_fraction(system.A, system.B, system.variable)
        self.indices = tuple(row[j].degree() for j, row in enumerate(self.D.nums))
        self.leading = self.highest(self.D)

    @cached_property
    def N(self) -> Matrix:
        """The numerator, which state feedback leaves alone."""
        return self.system.C @ self.S + self.system.D @ self.D

    @property
    def movable(self) -> int:
        """The number of poles that feedback can move."""
        return sum(self.indices)

    @cached_property
    def unreached(self) -> Matrix:
        """Rows w for which no input has any effect on w·x."""
        if self.movable == self.system.order:
            return Matrix.zeros(0, self.movable)
        return select(self.system.A, self.system.B).basis.T.kernel().T

    @cached_property
    def fixed_poles(self) -> Roots:
        """The modes that no feedback moves."""
        W = self.unreached
        return Roots(W.solve_left(W @ self.system.A).charpoly(), self.variable)

    def highest(self, P: Matrix) -> Matrix:
        """The coefficients of a polynomial matrix at the column degrees of D."""
        numbers = (row[j][k] for row in P.nums for j, k in enumerate(self.indices))
        return Matrix.of_numbers(*P.shape, numbers, P.exact)

    def readout(self, P: Matrix) -> Matrix:
        """The constant F with FS = P, for a P whose column degrees are below the indices."""
        basis, wanted = (coefficients_in(M, self.indices) for M in (self.S, P))
        if P.exact and _bits(P) > max(_LONG, 2 * _bits(self.S)):
            # Elimination would carry the long numbers through every step.
            return wanted @ basis.solve_left(Matrix.identity(self.movable))
        return basis.solve_left(wanted)

    def with_numerator(self, N: Matrix) -> StateSpace:
        """The system with the outputs that have this numerator, for which N D⁻¹ must be proper."""
        direct = self.leading.solve_left(self.highest(N))
        C = self.readout(N - direct @ self.D)
        return self.system.like(self.system.A, self.system.B, C, direct)

    def reaches(self, denominator: Matrix) -> bool:
        """Whether feedback can give this denominator."""
        return column_degrees(denominator) == self.indices and bool(self.highest(denominator).det())

    def gains(self, denominator: Matrix) -> tuple[Matrix, Matrix]:
        """F and G for a column-reduced denominator whose column degrees are the indices."""
        G = self.leading @ self.highest(denominator).inv()
        return self.readout(self.D - G @ denominator), G

    def place(self, determinant: Poly) -> Placement:
        """Take the movable poles to the roots of a monic polynomial, with G = I.

        The nearly diagonal denominator of the books turns every eigenvector, which on measured
        data can take an enormous gain though the poles hardly move. Then eigenvectors are chosen
        to suit the plant instead.
        """
        shared = with_determinant(determinant, self.indices, self.variable)
        denominator = self.leading @ shared
        F = self.readout(self.D - denominator)
        is_free = sum(map(bool, self.indices)) > 1
        if is_free and is_worth_shrinking(F, self.system) and stays_near(self.system, determinant):
            other = small_gain(self.S, self.D, determinant)
            if other is not None and is_much_smaller(other, F):
                return Placement(other, self.D - other @ self.S, None)
        return Placement(F, denominator, shared)

    def denominator_with(self, determinant: Poly) -> Matrix:
        """A denominator with these poles that feedback reaches with G = I."""
        return self.place(determinant).denominator

    def gain_for(self, determinant: Poly) -> Matrix:
        """An F that takes the movable poles to the roots of a monic polynomial."""
        return self.place(determinant).F


class Layer(NamedTuple):
    """One diagonal block of a block triangular loop, whose poles can be placed on their own.

    The states of its `plant` are `coordinates`·x. It is driven through the columns of `inputs`,
    which must leave the triangle as it is.
    """

    plant: Plant
    coordinates: Matrix
    inputs: Matrix

    @staticmethod
    def of(loop: StateSpace, basis: Matrix, coordinates: Matrix, inputs: Matrix) -> Layer:
        """The block on the columns of `basis`, on which `coordinates` is the identity."""
        A, B = coordinates @ loop.A @ basis, coordinates @ loop.B @ inputs
        return Layer(Plant(StateSpace(A, B, variable=loop.variable)), coordinates, inputs)

    @staticmethod
    def within(loop: StateSpace, basis: Matrix, inputs: Matrix) -> Layer:
        """The motion on an invariant subspace, driven by inputs that keep the state in it."""
        return Layer.of(loop, basis, basis.solve_left(Matrix.identity(basis.shape[1])), inputs)

    @staticmethod
    def beyond(loop: StateSpace, W: Matrix) -> Layer:
        """The motion of Wx under all inputs, for independent rows W with an invariant kernel."""
        basis = W.solve(Matrix.identity(W.shape[0]))
        return Layer.of(loop, basis, W, Matrix.identity(loop.shape[1]))

    def gain_for(self, determinant: Poly) -> Matrix:
        """What must be added to the loop's F to give the block these movable poles."""
        return self.inputs @ self.plant.gain_for(determinant) @ self.coordinates


def with_determinant(determinant: Poly, degrees: Sequence[int], variable: str) -> Matrix:
    """A matrix with this monic determinant, these column degrees and identity leading coefficients.

    Factors go on the diagonal wherever they fit, and equal ones to different columns, which keeps
    gains small and Jordan chains short. The rest is spread over the columns that have room left.

    >>> with_determinant((X + 1) * (X**2 + 1), [1, 2], "s")
    Matrix("s + 1, 0; 0, s^2 + 1")
    >>> with_determinant(X**2 + 2 * X + 5, [1, 1], "s")
    Matrix("s + 2, 5; -1, s")
    """
    m, room, rest = len(degrees), list(degrees), ONE
    diagonal = [ONE] * m
    for factor, times in sorted(irreducible_factors(determinant), key=lambda f: -f[0].degree()):
        held = [0] * m
        for _ in range(times):
            if fitting := [j for j in range(m) if room[j] >= factor.degree()]:
                j = min(fitting, key=lambda j: (held[j], -room[j]))
                diagonal[j], held[j] = diagonal[j] * factor, held[j] + 1
                room[j] -= factor.degree()
            else:
                rest *= factor
    table = [[p * d for p, d in zip(row, diagonal, strict=True)] for row in _chain(rest, room)]
    return Matrix.of_polynomials(table, m, variable)


def _chain(determinant: Poly, degrees: Sequence[int]) -> list[list[Poly]]:
    """A companion matrix with powers of s on its diagonal. Its top row holds the coefficients."""
    table = [[X**k if i == j else ZERO for j in range(len(degrees))] for i, k in enumerate(degrees)]
    linked = [j for j, k in enumerate(degrees) if k]
    for j in reversed(linked):
        determinant, piece = divmod(determinant, X ** degrees[j])
        table[linked[0]][j] = table[linked[0]][j] + piece
    for j, i in pairwise(linked):
        table[i][j] = -ONE
    return table


def shortfall(degrees: Sequence[int], indices: Sequence[int]) -> int | None:
    """The least k for which the k largest degrees add up to less than the k largest indices."""
    gaps = (d - k for d, k in zip_longest(degrees, sorted(indices, reverse=True), fillvalue=0))
    return next((k for k, lead in enumerate(accumulate(gaps), 1) if lead < 0), None)


class DegreeMove(NamedTuple):
    """Column `giver` passed a degree to column `taker`, which left the matrix `after`."""

    giver: int
    taker: int
    after: Matrix


class Reshaping(NamedTuple):
    """The `moves` from the `diagonal` matrix of some invariant polynomials, made with `factor`."""

    diagonal: Matrix
    factor: RationalFunction
    moves: tuple[DegreeMove, ...]

    @property
    def matrix(self) -> Matrix:
        """The last matrix, whose leading coefficients are the identity."""
        return self.moves[-1].after if self.moves else self.diagonal


def _centre(polynomials: Sequence[RationalFunction]) -> Number:
    """A simple number near the mean of the roots. Working about it keeps the gains small."""
    if not polynomials:
        return Number(0)
    p = polynomials[0].num
    return number(fraction(-p[p.degree() - 1] / p.degree()).limit_denominator(int(p.denom())))


def _move_degree(D: Matrix, giver: int, taker: int, factor: RationalFunction) -> Matrix:
    """Lower one column's degree and raise another's. Leading coefficients stay the identity."""
    unit = Matrix.identity(D.shape[0])
    high, low = D[giver, giver].num.degree(), D[taker, taker].num.degree()
    D = D + unit[:, giver] @ D[taker] * factor
    D = D - D[:, taker] @ unit[giver] * (factor ** (high - low - 1) * D[giver, giver].num[high])
    return leading_coefficients(D, "column").inv() @ D


def reshape(polynomials: Sequence[RationalFunction], plant: Plant) -> Reshaping:
    """Give the indices as column degrees to a matrix with these invariant polynomials.

    They come largest first, and must pass Rosenbrock's test.
    """
    indices, factor = plant.indices, variable(plant.variable) - _centre(polynomials)
    order = sorted(range(len(indices)), key=lambda j: -indices[j])
    entries = dict(zip(order, polynomials, strict=False))
    D = diagonal = Matrix.diagonal(*(entries.get(j, 1) for j in range(len(order))))
    degrees, moves = [D[j, j].num.degree() for j in range(len(order))], []
    while tuple(degrees) != indices:
        giver = next(j for j in order if degrees[j] > indices[j])
        taker = next(j for j in order if degrees[j] < indices[j])
        D = _move_degree(D, giver, taker, factor)
        degrees[giver], degrees[taker] = degrees[giver] - 1, degrees[taker] + 1
        moves.append(DegreeMove(giver, taker, D))
    return Reshaping(diagonal, factor, tuple(moves))


class Target(NamedTuple):
    """Latent vectors as the columns of `V`, and the matrix `J` that holds their roots."""

    V: Matrix
    J: Matrix

    @staticmethod
    def joined(parts: list[Target], inputs: int) -> Target:
        """All the roots and vectors of the parts."""
        V = Matrix.hstack(Matrix.zeros(inputs, 0), *(part.V for part in parts))
        return Target(V, Matrix.diagonal(*(part.J for part in parts)))

    @staticmethod
    def of_divisor(D: Matrix) -> Target:
        """All the right latent structure of a nonsingular polynomial matrix."""
        model = minimal_model(strictly_proper_part(D.inv()))
        return Target(model.C, model.A)

    def applied(self, P: Matrix) -> Matrix:
        """ΣPₖVJᵏ. For a simple root λ with the vector v, this is P(λ)v."""
        return evaluated_on_right(P, self.V, self.J)


class Fit(NamedTuple):
    """The `denominator` that gives a `plant` the `target`, if there is one.

    `indices` are the Kronecker indices of (Jᵀ, Vᵀ). Right vectors imply the `eigenvectors` of the
    loop, and a `witness` is a dependence among them. For left vectors both are None.
    """

    plant: Plant
    target: Target
    indices: tuple[int, ...]
    denominator: Matrix | None = None
    eigenvectors: Matrix | None = None
    witness: Matrix | None = None


def fit_left(plant: Plant, target: Target) -> Fit:
    """The characteristic matrix of (Jᵀ, Vᵀ) has this left structure. Its indices must fit."""
    selection = select(target.J.T, target.V.T)
    indices = selection.indices
    if sorted(indices) != sorted(plant.indices):
        return Fit(plant, target, indices)
    columns = range(len(indices))
    wanted, held = (sorted(columns, key=found.__getitem__) for found in (plant.indices, indices))
    D = selection.denominator(plant.variable)[:, [held[wanted.index(j)] for j in columns]]
    return Fit(plant, target, indices, D)


def fit_right(plant: Plant, target: Target) -> Fit:
    """F must take each eigenvector S(λ)v to the input D(λ)v, so they must be independent."""
    X, indices = target.applied(plant.S), select(target.J.T, target.V.T).indices
    if X.rank() < X.shape[1]:
        return Fit(plant, target, indices, None, X, X.kernel()[:, 0])
    F = X.solve_left(target.applied(plant.D))
    return Fit(plant, target, indices, plant.leading.solve(plant.D - F @ plant.S), X)
