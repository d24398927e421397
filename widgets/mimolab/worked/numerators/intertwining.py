"""The decoupling subspaces of a numerator (Theorem 5.6, Definitions 5.7 and 5.8)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from ...core.algebra.errors import InputError, quoted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.polynomial import X, gcd, monic
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.disturbances import Confinement
from ...core.design.numerators import ProperForm, diagonal, intertwine
from ...core.design.placement import Plant
from ...core.systems.geometry import reachable_from, v_recursion
from ..derivation import Check, Result, Step, check, step
from ..forms.steps import numbered
from ..phrase import Phrase, listed
from ..systems.realization import SystemLike
from .cancellation import feedback_steps, read_denominator, require_square
from .classes import Numerator, numerator_matrix


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DecouplingSubspaces(Result):
    """The `subspaces` Rᵢ, their `stems` under the feedback F, and the `intertwining` of the Rᵢ.

    Column i of `vectors` is the decoupling vector βᵢ, and column i of G is the germ of Rᵢ.
    """

    numerator: Numerator
    denominator: Matrix
    vectors: Matrix
    subspaces: tuple[Subspace, ...]
    stems: tuple[Subspace, ...]
    intertwining: Subspace
    F: Matrix
    G: Matrix

    @cached_property
    def shared_zeros(self) -> Roots:
        """The zeros on the region of intertwining."""
        loop = self.numerator.system.with_feedback(self.F)
        return Roots(self.intertwining.induced(loop.A).charpoly(), loop.variable)

    @property
    def verdict(self) -> Phrase:
        overlap = "They intertwine in a subspace of dimension {dim}, whose zeros are {shared}."
        return Phrase(
            "The decoupling subspaces have dimensions {whole}, and their stems {stems}. "
            + (overlap if self.shared_zeros else "No two of them overlap."),
            whole=listed(R.dim for R in self.subspaces),
            stems=listed(stem.dim for stem in self.stems),
            dim=len(self.shared_zeros),
            shared=self.shared_zeros,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {**numbered("R", self.subspaces), "V_0": self.intertwining, "F": self.F}

    def _steps(self) -> Iterator[Step]:
        proper, vectors = self.numerator.proper, self.vectors
        yield from (self.numerator.steps.start, *self.numerator.steps)
        yield step(
            "Find the decoupling vectors",
            "Column $β_i$ is that of $Γ^-1$ without its denominator, so only row $i$ of $Γ$ sees "
            "it. The coefficients of $S·β_i$ span $R_i$, all that can be reached while the other "
            "rows stay at zero. The dimensions are {dimensions}.",
            {"β": vectors, "Γ·β": proper.form @ vectors, **numbered("R", self.subspaces)},
            dimensions=listed(R.dim for R in self.subspaces),
        )
        yield from feedback_steps(proper, self.denominator, self.F, self.G)
        yield step(
            "Find the stems",
            "With a diagonal $Δ$, the feedback keeps every $R_i$ invariant. The roots of the entry "
            "$δ_i$ are the poles on one part of $R_i$, its stem. The other poles on $R_i$ are "
            "zeros.",
            {f"stem {i}": stem for i, stem in enumerate(self.stems, 1)},
        )
        yield step(
            "Find the overlap",
            "A state in two of the $R_i$ is seen by no row of $Γ$, so it lies in $V^*$. Such "
            "states span the region of intertwining $V_0$, which has dimension {dim}.",
            {"V_0": self.intertwining},
            dim=self.intertwining.dim,
        )

    def _checks(self) -> Iterator[Check]:
        system, form, free = self.numerator.system, self.numerator.form, self.denominator
        plant, loop = Plant(system), system.with_feedback(self.F, self.G)
        rows = range(form.shape[0])
        yield check(
            self.G @ free @ form == plant.D - self.F @ plant.S,
            "The feedback makes $Δ·Γ$ the denominator",
        )
        for i, R, stem in zip(rows, self.subspaces, self.stems, strict=True):
            others, vector = form[[j for j in rows if j != i]], self.vectors[:, i]
            partial = plant.with_numerator(others)
            yield check(
                (others @ vector).is_zero
                and gcd(row[0] for row in vector.nums).is_one()
                and Confinement(partial, v_recursion(partial)[-1]).R == R
                and reachable_from(loop.A, loop.B[:, i]) == R,
                "The other rows of $Γ$ have the kernel $β_{i}$. $R_{i}$ is their $R^*$, and what "
                "$v_{i}$ reaches",
                i=i + 1,
            )
            yield check(
                stem <= R and stem.induced(loop.A).charpoly() == monic(free[i, i].num),
                "Stem {i} lies in $R_{i}$, and its poles are the roots of $δ_{i}$",
                i=i + 1,
            )
        V, overlaps = self.intertwining, (a & b for a, b in combinations(self.subspaces, 2))
        yield check(
            sum(overlaps, Subspace.zero(system.order)) == V <= self.numerator.subspace
            and V.induced(loop.A).charpoly() == self.shared_zeros.poly,
            "$V_0$ is the sum of the overlaps, lies in $V^*$, and has the shared zeros as poles",
        )


def _read_diagonal(denominator: MatrixLike, proper: ProperForm) -> Matrix:
    if denominator is None:
        return diagonal([X**order for order in proper.orders], proper.plant.variable)
    free = read_denominator(denominator, proper)
    for i, row in enumerate(free.tolist()):
        for j, entry in enumerate(row):
            if entry and i != j:
                cause = f"{quoted(entry)} must be 0: only a diagonal one keeps the subspaces apart"
                raise InputError(cause, name="denominator", row=i, column=j)
    return free


def decoupling_subspaces(X: SystemLike, denominator: MatrixLike = None) -> DecouplingSubspaces:
    """The controllability subspace of each row of the proper numerator, and how they overlap.

    The stems depend on a diagonal free `denominator`, which has all its roots at 0 unless given.

    >>> result = decoupling_subspaces("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
    >>> [R.dim for R in result.subspaces], result.intertwining.dim, result.shared_zeros
    ([2, 2], 1, Roots(1))
    """
    numerator = numerator_matrix(X)
    require_square(numerator.proper)
    free = _read_diagonal(denominator, numerator.proper)
    found = intertwine(numerator.proper, free)
    return DecouplingSubspaces(numerator=numerator, denominator=free, **found._asdict())
