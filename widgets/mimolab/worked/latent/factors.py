"""Spectral factorisation: a λ-matrix as a product of factors with chosen roots (Theorem 4.9)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import matmul

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.forms.divisors import is_unimodular
from ...core.systems.latent import invert, left_factor
from ...interchange.root_choices import Groups, as_choices
from ..derivation import Check, Step, check, step
from ..forms.reduction import is_popov_form
from ..identities import Identity, has_roots, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import LEFT, RIGHT
from .divisors import Divisor, chosen_divisor, root_check
from .inverse import InverseRealization, named, noting_rounding, opening, read_inverse


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SpectralFactors(Identity):
    """`matrix == left @ unimodular @ right`, where `right` has the chosen `right_roots`.

    `boundary` holds the roots on the edge of a chosen region, which is open and so lacks them.
    """

    matrix: Matrix
    left: Matrix
    unimodular: Matrix
    left_roots: Roots
    boundary: Roots
    taken: tuple[Divisor, ...]
    _left: Divisor
    _choices: tuple[Region | Roots, ...]

    @property
    def factors(self) -> tuple[Matrix, ...]:
        """All the factors from left to right: L, U, and one for each group, the first last."""
        return (self.left, self.unimodular, *(part.divisor for part in reversed(self.taken)))

    @property
    def right(self) -> Matrix:
        """The right factor; after several groups, the product of theirs."""
        return reduce(matmul, self.factors[2:], Matrix.identity(self.matrix.shape[0]))

    @property
    def right_roots(self) -> Roots:
        """The latent roots of `right`."""
        return Roots.union((part.roots for part in self.taken), self.matrix.variable)

    def _sides(self) -> tuple[Matrix, Matrix]:
        return reduce(matmul, self.factors), self.matrix

    def _values(self) -> Iterable[Matrix]:
        return self.factors

    def _named(self) -> list[tuple[str, Divisor]]:
        """The right factors with their symbols, in the order in which they are taken."""
        several = len(self.taken) > 1
        return [(f"R_{k}" if several else "R", part) for k, part in enumerate(self.taken, 1)]

    @property
    def shown(self) -> Mapping[str, object]:
        right = {name: part.divisor for name, part in reversed(self._named())}
        return {"L": self.left, "U": self.unimodular, **right}

    @property
    def verdict(self) -> Phrase:
        shares = [*((name, part.roots) for name, part in self._named()), ("L", self.left_roots)]
        *most, last = (Phrase(f"${name}$ has {{r}}", r=named(roots)) for name, roots in shares)
        text = f"$P = {'·'.join(self.shown)}$, where {{most}}, and {{last}}."
        parts = [Phrase(text, most=Phrase.join(most, "; "), last=last)]
        if self.boundary:
            text = "The region is open, so it does not take what is on its boundary: {roots}."
            parts.append(Phrase(text, roots=self.boundary))
        return noting_rounding(self.exact, *parts)

    def _steps(self) -> Iterator[Step]:
        yield from opening(self.taken[0]._inverse)
        for k, (name, part) in enumerate(self._named()):
            if k:
                why = "The quotient has the remaining roots, and is factored in the same way."
                state = {"Q": part.matrix, **InverseRealization._of(part._inverse).shown}
                yield step("Realise the inverse of the quotient", why, state)
            yield _triangular(part._inverse.system.A, part._found.space, part.roots)
            why = (
                "The upper block, seen through $C$, gives the right factor, with those roots."
                if part.roots
                else "With no roots to hold, the right factor is $I$."
            )
            yield step(f"Read off ${name}$", why, {name: part.divisor}, part.steps[1:])
        why = (
            "The lower block, driven through $B$, gives the left factor, with the other roots."
            if self.left_roots
            else "No roots are left over, so the left factor is $I$."
        )
        yield step("Read off $L$", why, {"L": self.left}, self._left.steps[1:])
        why = "All the latent roots are used up, so what is left has a constant determinant."
        yield step("Divide out the factors", why, {"U": self.unimodular})

    def _checks(self) -> Iterator[Check]:
        yield provided(
            self._identity_check(Phrase(f"$P = {'·'.join(self.shown)}$")),
            check_equal(self.left @ self.unimodular @ self.right, self.matrix, ""),
        )
        yield check(is_unimodular(self.unimodular), "$U$ is unimodular")
        yield root_check(self.left, self.left_roots, "L")
        yield from (root_check(part.divisor, part.roots, name) for name, part in self._named())
        yield check(
            is_popov_form(self.left, "column") and all(map(is_popov_form, self.factors[2:])),
            "The factors other than $U$ are canonical",
        )
        yield check(self._meets_choices(), "The roots are shared out as was asked")

    def _meets_choices(self) -> bool:
        pool, edges = Roots.union([self.left_roots, self.right_roots], self.matrix.variable), []
        for choice, part in zip(self._choices, self.taken, strict=True):
            if isinstance(choice, Region):
                edges.append(pool.on_boundary(choice))
            wanted = pool.inside(choice) if isinstance(choice, Region) else choice
            if not has_roots(part.divisor.det(), wanted):
                return False
            pool = pool.without(part.roots)
        edge = next(filter(None, edges), Roots(variable=pool.variable))
        shares = (self.left.det(), pool), (self.right.det(), self.right_roots)
        return all(has_roots(*pair) for pair in ((self.boundary.polynomial, edge), *shares))


def _triangular(A: Matrix, space: Subspace, roots: Roots) -> Step:
    move = Phrase("Make $A$ block triangular")
    if space.dim in (0, space.ambient):
        text = "The choice takes {share} of the roots, so $A$ stays one block and nothing is split."
        return Step(move, Phrase(text, share="all" if space.dim else "none"), {"A": A})
    M = Matrix.hstack(space.basis, Subspace.whole(space.ambient).beyond(space))
    why = Phrase(
        "$M$ begins with {k} for the chains of {roots}. $A$ maps the span of those chains "
        "into itself, so a block of zeros appears, and the diagonal blocks share out the roots.",
        k=counted(space.dim, "column"),
        roots=roots,
    )
    zeros = tuple((i, j) for i in range(space.dim, space.ambient) for j in range(space.dim))
    return Step(move, why, {"M^-1 A M": M.solve(A @ M), "M": M}, zeros)


def spectral_factors(P: MatrixLike, groups: Groups) -> SpectralFactors:
    """P = LUR with canonical L and R and a unimodular U, where R has the chosen latent roots.

    A group is chosen as for `right_divisor`. With a list of groups, each takes another factor from
    what is left, so that P = L U ⋯ R₂ R₁.

    >>> result = spectral_factors("s^2 - 2", Region.left_of(0))
    >>> result.left, result.right
    (Matrix("≈ s - 1.414"), Matrix("≈ s + 1.414"))
    """
    inverse, choices = read_inverse(P), as_choices(groups)
    matrix, taken, edges, requests = inverse.matrix, list[Divisor](), [], []
    for choice in choices:
        inverse = invert(taken[-1].quotient) if taken else inverse
        taken.append(right := chosen_divisor(inverse, RIGHT, choice, "groups"))
        requests.append(choice if isinstance(choice, Region) else right.roots)
        if isinstance(choice, Region):
            edges.append(inverse.spectrum.roots.on_boundary(choice))
    left, unimodular = left_factor(inverse, right._found)
    return SpectralFactors(
        matrix=matrix,
        left=left.divisor.T,
        unimodular=unimodular,
        left_roots=left.roots,
        boundary=next(filter(None, edges), Roots(variable=matrix.variable)),
        taken=tuple(taken),
        _left=Divisor._of(inverse, LEFT, left),
        _choices=tuple(requests),
    )
