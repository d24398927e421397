"""Complete sets of solvents, and their block Vandermonde matrix (Theorem 3.14)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from typing import Literal

import numpy as np

from ...core.algebra.errors import InputError, counted, in_words, located
from ...core.algebra.jordan import Counts
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.forms.divisors import strictly_proper_part, terms
from ...core.systems.latent import (
    ComplexSolvents,
    Inverse,
    Solvents,
    block_vandermonde,
    characteristic_form,
    less,
)
from ...core.systems.structure import chain_lengths, select
from ...interchange.root_choices import Groups, as_choices, refuse_loose_group
from ..derivation import Check, Result, Step, check, step
from ..identities import has_eigenvalues, has_latent_roots, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import Side, read_side
from .divisors import are_apart
from .inverse import facing, letter, noting_rounding, opening, read_inverse, shared_out
from .solvents import (
    ComplexSolvent,
    Solvent,
    complex_check,
    complex_parts,
    complex_solvent,
    complex_step,
    parted_group,
    solvent_on,
)

_Obstacle = Literal["unimodular", "count", "rank", "given", "groups", "repeats"]
_COMPLEX_SET = (
    "Complex solvents make a complete set, and are given by their real and imaginary parts."
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CompleteSolvents(Result):
    """`solvents` that share out all the latent `roots` of a `matrix`. `parts` has the details.

    `indices` are the row degrees of the row-canonical form of the matrix (columns, on the left).
    When no real set exists, `complex_solvents` has a set that parts complex pairs, if there is one.
    """

    matrix: Matrix
    roots: Roots
    indices: tuple[int, ...]
    parts: tuple[Solvent, ...]
    side: Side
    complex_solvents: tuple[ComplexSolvent, ...] = ()
    _inverse: Inverse
    _obstacle: _Obstacle | None
    _ruled_out: tuple[Solvent, ...] = ()

    @property
    def solvable(self) -> bool:
        """Whether a complete set of different real solvents was found."""
        return self._obstacle is None

    @property
    def solvents(self) -> tuple[Matrix, ...]:
        """The solvents; none when there is no complete set."""
        return tuple(p.solvent for p in self.parts if self.solvable and p.solvent is not None)

    @property
    def vandermonde(self) -> Matrix:
        """The block Vandermonde matrix of the solvents."""
        return self.side.turn(block_vandermonde([*map(self.side.turn, self.solvents)]))

    @property
    def regular(self) -> bool:
        """Whether there is a complete set in which no two solvents share an eigenvalue."""
        return self.solvable and are_apart([part.roots for part in self.parts])

    @property
    def exact(self) -> bool:
        """False when any solvent is rounded."""
        return all(part.exact for part in self.parts) and all(
            found.real.exact for found in self.complex_solvents
        )

    @property
    def verdict(self) -> Phrase:
        if not self.solvable:
            return Phrase.join([self._refusal(), *[_COMPLEX_SET] * bool(self.complex_solvents)])
        if self.vandermonde.det():
            why = "invertible."
        elif self.regular:
            why = "singular, as the canonical {row} degrees of $P$, {indices}, are not all equal."
        else:
            why = "singular, which can happen when solvents share an eigenvalue."
        found = self.side.say(
            "The complete set has {count}, with the eigenvalues {roots}. Its block Vandermonde "
            "matrix $V$ is " + why,
            count=counted(len(self.parts), f"{self.side} solvent"),
            roots=shared_out(part.roots for part in self.parts),
            indices=in_words(self.indices),
        )
        return noting_rounding(self.exact, found)

    def _refusal(self) -> Phrase:
        if self._obstacle == "given":
            return next(part._refusal() for part in self.parts if not part.solvable)
        templates = {
            "unimodular": "$P$ is unimodular: it has no latent roots, and so no solvents.",
            "count": "$P$ has {n}, which cannot be shared out among solvents that take {m} each.",
            "rank": "All the {side} Jordan chains of $P$ together span only {rank} of the {m} "
            "dimensions. So it has no {side} solvent at all.",
            "groups": "There is no complete set of real {side} solvents. However {left} are put in "
            "groups of {m}, some group parts a complex pair or has dependent latent vectors.",
            "repeats": "There is no complete set of real {side} solvents. However {roots} are put "
            "in groups of {m} that have solvents, one solvent would have to be used twice.",
        }
        given = Roots.union((part.roots for part in self.parts), self.matrix.variable)
        return self.side.say(
            templates[str(self._obstacle)],
            n=counted(len(self.roots), "latent root"),
            m=self.matrix.shape[0],
            rank=facing(self._inverse, self.side).system.C.rank(),
            roots=self.roots,
            left=self.roots.without(given),
        )

    def _name(self, k: int) -> str:
        return f"{letter(self.side)}_{k}"

    @property
    def shown(self) -> Mapping[str, object]:
        values = {self._name(k): R for k, R in enumerate(self.solvents, 1)}
        for k, found in enumerate(self.complex_solvents, 1):
            values |= complex_parts(found, self._name(k))
        return {**values, "V": self.vandermonde} if self.solvents else values

    def _steps(self) -> Iterator[Step]:
        yield from opening(self._inverse)
        for part in self.parts:
            move = "Take {roots} together"
            yield step(move, part.verdict, part.shown, part.steps[1:], roots=part.roots)
        for k, found in enumerate(self.complex_solvents, 1):
            yield complex_step(found, self.side, self._name(k))

    def _checks(self) -> Iterator[Check]:
        P, side = self.matrix, self.side
        roundable = [*(p.vectors for p in self.parts), *(R.real for R in self.complex_solvents)]
        yield check(
            has_latent_roots(P, self.roots)
            and self.indices == chain_lengths(characteristic_form(side.turn(P).T))
            and self.exact == all(M.exact for M in roundable)
            and self.solvable == bool(self.solvents) == (self._obstacle is None)
            and self.regular == (self.solvable and are_apart([p.roots for p in self.parts])),
            "The latent roots are {roots}",
            roots=self.roots,
        )
        for k, part in enumerate(self.parts, 1):
            yield from (provided(found, part.matrix == P) for found in part._checks(self._name(k)))
        yield from self._set_checks() if self.solvable else self._refusal_checks()
        for k, found in enumerate(self.complex_solvents, 1):
            yield complex_check(P, side, found, self._name(k))
        if self.complex_solvents:
            values = np.sort([z for found in self.complex_solvents for z in found.eigenvalues])
            holds = np.array_equal(values, self.roots.values)
            yield check(holds, "Together the complex solvents have all the latent roots")

    def _set_checks(self) -> Iterator[Check]:
        solvents, V, m = self.solvents, self.side.turn(self.vandermonde), self.matrix.shape[0]
        together = Matrix.diagonal(*map(self.side.turn, solvents))
        yield check(
            solvents == tuple(part.solvent for part in self.parts)
            and has_eigenvalues(together, self.roots)
            and all(a != b for a, b in combinations(solvents, 2)),
            "They are different, and together they have all the latent roots",
        )
        units = Matrix.hstack(*[Matrix.identity(m)] * len(solvents))
        yield check_equal(V, Matrix.vstack(units, V[:-m] @ together), "$V$ holds their powers")
        if self.regular:
            yield self.side.check(
                bool(V.det()) == (len(set(self.indices)) == 1),
                "$V$ is invertible just when the canonical {row} degrees of $P$ are all equal",
            )

    def _refusal_checks(self) -> Iterator[Check]:
        n, m = len(self.roots), self.matrix.shape[0]
        if self._obstacle in ("unimodular", "count"):
            yield check(not n or n % m, "Their number is not a positive multiple of {m}", m=m)
        elif self._obstacle == "rank":
            residues = terms(strictly_proper_part(self.side.turn(self.matrix).inv()).numerator)
            yield check(Matrix.hstack(*residues).rank() < m, "The chains do not span the space")
        elif self._obstacle == "given":
            yield check(not all(p.solvable for p in self.parts), "A given group has no solvent")
        elif self._obstacle == "repeats":
            yield check(len(self.roots.times(1)) < n, "Some root is repeated")
        if self._ruled_out:
            yield check(
                all(part.witness is not None and part.checks for part in self._ruled_out),
                "Each group that the search ruled out has dependent latent vectors",
            )


def _read_groups(
    real: Solvents, over_complex: ComplexSolvents, groups: Groups
) -> tuple[list[Counts], list[Counts]]:
    """Each group as a real solvent takes it, and as a complex one does."""
    spectrum, whole, parted = real.spectrum, [], []
    for choice in () if groups is None else as_choices(groups):
        if any(counts := spectrum.counts(choice)):
            pairs = zip(counts, spectrum.widths, strict=True)
            both = tuple(k for count, width in pairs for k in (count, count * (width - 1)))
            whole.append(counts)
            parted.append(parted_group(spectrum.roots, choice, real.size) or both)
    if min(reduce(less, parted, over_complex.multiplicities), default=0) < 0:
        raise InputError("together they take a root more often than it occurs")
    return whole, parted


def _plain_obstacle(search: Solvents) -> _Obstacle | None:
    """What rules out a complete set, real or complex, before any search."""
    if not search.spectrum.roots:
        return "unimodular"
    if len(search.spectrum.roots) % search.size:
        return "count"
    return "rank" if search.C.rank() < search.size else None


def complete_solvents(
    P: MatrixLike, groups: Groups = None, side: str = "right"
) -> CompleteSolvents:
    """Different solvents whose eigenvalues together are all the latent roots, with multiplicities.

    Each group fixes the roots of one solvent, and several go in a list. Every way to share out
    the rest is tried: for real `solvents`, and failing those for `complex_solvents`.

    >>> complete_solvents("(s-1)(s-2), 0; 0, (s-3)(s-4)").solvents
    (Matrix("1, 0; 0, 3"), Matrix("2, 0; 0, 4"))
    """
    refuse_loose_group(side)
    inverse, side = read_inverse(P), read_side(side)
    working = facing(inverse, side)
    real, over_complex = Solvents(working), ComplexSolvents(working)
    with located("groups"):
        given, parted = _read_groups(real, over_complex, groups)
    left, obstacle = reduce(less, given, real.multiplicities), _plain_obstacle(real)
    shares: Sequence[tuple[Counts, Subspace | None]] = [(g, real.first(g)) for g in given]
    if obstacle is None and any(space is None for _, space in shares):
        obstacle = "given"
    elif obstacle is None and (found := real.complete_set(given, left)) is not None:
        shares = found
    elif obstacle is None:
        obstacle = "groups" if next(real.sharings(left, False), None) is None else "repeats"
    complex_shares: Sequence[tuple[Counts, Subspace]] = ()
    if obstacle in ("given", "groups", "repeats") and 2 in real.widths:
        rest = reduce(less, parted, over_complex.multiplicities)
        complex_shares = over_complex.complete_set(parted, rest) or ()
    failed = [g for g, space in real.tried.items() if space is None and obstacle == "groups"]
    return CompleteSolvents(
        matrix=inverse.matrix,
        roots=real.spectrum.roots,
        indices=select(real.A.T, real.C.T).indices,
        parts=tuple(solvent_on(inverse, side, *share) for share in shares),
        side=side,
        complex_solvents=tuple(complex_solvent(over_complex, side, *x) for x in complex_shares),
        _inverse=inverse,
        _obstacle=obstacle,
        _ruled_out=tuple(solvent_on(inverse, side, group, None) for group in failed),
    )
