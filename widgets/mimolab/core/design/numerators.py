"""Numerators and their invariant subspaces, after Stoyle and Vardulakis (1981), Section 5.

In a reachable plant x = S D⁻¹ u, the output cx + du has the numerator cS + dD. Every row of
polynomials whose degrees are within the Kronecker indices is the numerator of exactly one output.
Multiplying the row by s differentiates that output, so all its multiples stay at zero when it does.
The outputs with those multiples form the stripe matrix, and V* is its kernel (Theorem 5.5).

Feedback turns D into G⁻¹(D - FS), and leaves a numerator N_bad·Γ alone. It cancels Γ exactly when
the new denominator is Δ·Γ, and then the transfer matrix is N_bad·Δ⁻¹ (Theorems 5.6 and 5.18).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from ..algebra.matrix import Matrix
from ..algebra.polynomial import Poly, X
from ..algebra.rational import RationalFunction, variable
from ..algebra.roots import Roots
from ..algebra.spectrum import applied, split_spectrum
from ..algebra.subspace import Subspace
from ..forms.reduced import leading_coefficients, row_reduce
from ..forms.tableau import Reduced
from ..systems.geometry import Geometry, reachable_from
from ..systems.structure import coefficients_in, power_basis
from .placement import Layer, Plant
from .pole_choice import nearby_poles
from .small_gains import largest_gain, small_gain

_EXCESSIVE = 1e6  # A default gain above this is worth a longer derivation.


def diagonal(entries: Sequence[Poly], letter: str) -> Matrix:
    """A diagonal matrix of FLINT polynomials."""
    return Matrix.diagonal(*(RationalFunction(p, letter=letter) for p in entries))


def shift(plant: Plant) -> Matrix:
    """The diagonal matrix of powers that brings all columns to the largest Kronecker index."""
    top = max(plant.indices, default=0)
    return diagonal([X ** (top - index) for index in plant.indices], plant.variable)


@dataclass(frozen=True, eq=False)
class ProperForm:
    """A numerator `form` of the `plant`, row-reduced once its columns are shifted."""

    plant: Plant
    form: Matrix

    @cached_property
    def deficiencies(self) -> tuple[int, ...]:
        """How often each row can be multiplied by s before its output needs a feedthrough."""
        return tuple(
            min(
                index - 1 - p.degree()
                for p, index in zip(row, self.plant.indices, strict=True)
                if p
            )
            for row in self.form.nums
        )

    @property
    def orders(self) -> tuple[int, ...]:
        """The relative degree of each row's output, which is one more than its deficiency."""
        return tuple(f + 1 for f in self.deficiencies)

    def multiples(self, extra: int = 0) -> Matrix:
        """Each row times 1, s, s², …, up to `extra` powers beyond its deficiency."""
        return power_basis([k + extra for k in self.orders], self.plant.variable) @ self.form

    @cached_property
    def leading(self) -> Matrix:
        """K, the leading coefficients of the shifted rows (Proposition 5.10)."""
        return leading_coefficients(self.form @ shift(self.plant))

    @cached_property
    def stripe(self) -> Matrix:
        """The output matrix that has the multiples as its numerator."""
        return self.plant.readout(self.multiples())

    @cached_property
    def subspace(self) -> Subspace:
        """The kernel of the stripe."""
        return Subspace.kernel(self.stripe)

    def quotient_of(self, N: Matrix) -> Matrix | None:
        """The polynomial K with N = K·form, if there is one, for a numerator N of the plant."""
        counts = [index + 1 for index in self.plant.indices]
        mine, theirs = coefficients_in(self.multiples(1), counts), coefficients_in(N, counts)
        if Matrix.vstack(mine, theirs).rank() > mine.shape[0]:
            return None
        powers = power_basis([k + 1 for k in self.orders], self.plant.variable)
        return mine.solve_left(theirs) @ powers

    def gains(self, free: Matrix) -> tuple[Matrix, Matrix]:
        """Equation (5.44): the F and G that make Δ·Γ the denominator, for a square Γ."""
        return self.plant.gains(free @ self.form)

    def gentler(self, F: Matrix, avoid: Roots) -> Matrix | None:
        """A Δ with a far smaller gain than F, a friend of the subspace, if that is excessive.

        The pivots of Γ may be tiny in measured data, and a diagonal Δ then takes a huge gain. Only
        the values of F on the subspace are forced. So keep those, on the states that best tell its
        vectors apart, and move the poles of the other states a little.
        """
        from scipy.linalg import qr

        system, V = self.plant.system, self.subspace.basis
        if not (F.exact and _EXCESSIVE < largest_gain(F) < 1e300 and largest_gain(V) < 1e300):
            return None
        unit, k = Matrix.identity(system.order), V.shape[1]
        order = qr(V.to_numpy().T, pivoting=True)[2].tolist() if k else [*range(system.order)]
        onto = V @ V[order[:k]].solve(unit[order[:k]])
        loop, inputs = system.with_feedback(F @ onto), Matrix.identity(system.shape[1])
        rest = Layer.of(loop, unit[:, order[k:]], (unit - onto)[order[k:]], inputs)
        poles = nearby_poles(rest.plant.system, system.order - k, avoid)
        if (more := small_gain(rest.plant.S, rest.plant.D, poles.poly)) is None:
            return None
        gain = F @ onto + more @ rest.coordinates
        if not 100 * largest_gain(gain) < largest_gain(F):
            return None
        return (self.plant.D - gain @ self.plant.S) @ self.form.inv()


def proper_form(plant: Plant, N: Matrix) -> tuple[ProperForm, Matrix, Reduced]:
    """Algorithm 5.3: row reduction of the shifted matrix. L·N is the form above any zero rows."""
    reduction = row_reduce(N @ shift(plant))
    reduced = reduction.form.nums
    L = reduction.left[sorted(range(N.shape[0]), key=lambda i: not any(reduced[i]))]
    return ProperForm(plant, L[: reduction.rank] @ N), L, reduction


def canonical(plant: Plant, rows: Matrix) -> ProperForm:
    """Remark 5.20: the echelon member of a class, from rows that span all its numerators.

    Eliminate with the highest shifted powers first. Of the rows with their pivot in one column,
    the last has the least degree, and the others are combinations of multiples.
    """
    terms = [(k - index, j) for j, index in enumerate(plant.indices) for k in range(index + 1)]
    order = sorted(range(len(terms)), key=lambda t: (-terms[t][0], terms[t][1]))
    counts = [index + 1 for index in plant.indices]
    reduced, pivots = coefficients_in(rows, counts)[:, order].echelon()
    last = {terms[order[pivot]][1]: i for i, pivot in enumerate(pivots)}
    chosen = reduced[[last[j] for j in sorted(last)]]
    return ProperForm(plant, chosen @ power_basis(counts, plant.variable)[order])


def vanishing_on(plant: Plant, V: Subspace, N: Matrix) -> ProperForm:
    """Theorem 5.12: the numerator of the motions within V that keep the outputs of N at zero."""
    rows = V.equations @ plant.S
    return canonical(plant, Matrix.vstack(rows, rows * variable(plant.variable), N))


class Factors(NamedTuple):
    """Remark 5.19: N = `bad`·Γ, where the form Γ of `good` has just the `good_zeros`."""

    bad: Matrix
    good: ProperForm
    good_zeros: Roots
    bad_zeros: Roots


def factor_by_zeros(plant: Plant, geometry: Geometry, choice: object) -> Factors:
    """The good factor is the numerator of R* together with the modes of the chosen zeros."""
    split = split_spectrum(geometry.Z, choice, plant.variable)
    V = geometry.R + geometry.V.beyond(geometry.R) @ split.basis
    good = vanishing_on(plant, V, plant.N)
    bad = good.quotient_of(plant.N)
    assert bad is not None  # Theorem 5.15: a smaller subspace has a numerator that divides.
    return Factors(bad, good, split.chosen, split.rest)


def factor_by_divisor(geometry: Geometry, good: ProperForm) -> Factors | None:
    """The factors with a given right factor; None if it is not one of the numerator's rank."""
    system, V, R = geometry.system, geometry.V, geometry.R
    bad = good.quotient_of(good.plant.N)
    if bad is None or bad.rank() < bad.shape[1]:
        return None
    A = system.A + system.B @ geometry.F
    blocks = good.subspace.induced(A, R), V.induced(A, good.subspace)
    return Factors(bad, good, *(Roots(block.charpoly(), system.variable) for block in blocks))


class Intertwining(NamedTuple):
    """The decoupling `vectors` βᵢ, their `subspaces` Rᵢ and `stems`, and where the Rᵢ overlap."""

    vectors: Matrix
    subspaces: tuple[Subspace, ...]
    stems: tuple[Subspace, ...]
    intertwining: Subspace
    F: Matrix
    G: Matrix


def intertwine(proper: ProperForm, free: Matrix) -> Intertwining:
    """Theorem 5.6, Definitions 5.7 and 5.8: the decoupling subspaces, under a diagonal Δ.

    Write column i of Γ⁻¹ as βᵢ/μᵢ in lowest terms, so that Γβᵢ = μᵢeᵢ. The coefficients of Sβᵢ
    span Rᵢ, the states that can be reached while only row i of Γ shows anything. A + BF is cyclic
    on Rᵢ with the polynomial δᵢμᵢ, and the stem is the part that belongs to δᵢ.
    """
    plant, (F, G), inverse = proper.plant, proper.gains(free), proper.form.inv()
    loop, columns = plant.system.with_feedback(F, G), [inverse[:, i] for i in range(G.shape[1])]
    states = [plant.S @ column.numerator for column in columns]
    subspaces = tuple(Subspace(coefficients_in(x, [int(max(x.degree, 0)) + 1])) for x in states)
    stems = tuple(
        reachable_from(loop.A, applied(column.denominator, loop.A, loop.B[:, i]))
        for i, column in enumerate(columns)
    )
    overlaps = (first & second for first, second in combinations(subspaces, 2))
    vectors = Matrix.hstack(*(column.numerator for column in columns))
    return Intertwining(vectors, subspaces, stems, sum(overlaps, Subspace.zero(loop.order)), F, G)
