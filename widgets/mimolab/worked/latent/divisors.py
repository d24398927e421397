"""Canonical left and right divisors, and the complete sets that share out the latent roots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from ...core.algebra.errors import InputError, counted, in_words, located
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.forms.divisors import polynomial_part, strictly_proper_part
from ...core.systems.latent import Inverse, RightDivisor, divisor_on, irreducible_subspaces
from ...core.systems.realization import minimal_model
from ...core.systems.structure import chain_lengths
from ...interchange.root_choices import Choice, Groups, refuse_loose_group, share_out
from ..derivation import Check, Result, Step, check, step
from ..identities import Identity, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import LEFT, RIGHT, Side, read_side
from .inverse import (
    facing,
    is_canonical,
    letter,
    named,
    noting_rounding,
    opening,
    read_inverse,
    shared_out,
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Divisor(Identity):
    """A canonical `divisor` of a `matrix`, with its latent `roots` and the `quotient`."""

    matrix: Matrix
    divisor: Matrix
    quotient: Matrix
    roots: Roots
    side: Side
    _inverse: Inverse
    _found: RightDivisor

    @staticmethod
    def _of(inverse: Inverse, side: Side, found: RightDivisor) -> Divisor:
        return Divisor(
            matrix=inverse.matrix,
            divisor=side.turn(found.divisor),
            quotient=side.turn(found.quotient),
            roots=found.roots,
            side=side,
            _inverse=inverse,
            _found=found,
        )

    def _sides(self) -> tuple[Matrix, Matrix]:
        return self.side.times(polynomial_part(self.quotient), self.divisor), self.matrix

    def _values(self) -> Iterable[Matrix]:
        return [self.divisor]

    @property
    def indices(self) -> tuple[int, ...]:
        """The row degrees of a right divisor, or the column degrees of a left one."""
        return chain_lengths(self.side.turn(self.divisor).T)

    @property
    def verdict(self) -> Phrase:
        found = self.side.say(
            f"$P = ⟨Q·{letter(self.side)}⟩$. The {{side}} divisor has {{row}} degrees "
            "{indices}, and {roots}.",
            indices=in_words(self.indices),
            roots=named(self.roots),
        )
        return noting_rounding(self.exact, found)

    @property
    def shown(self) -> Mapping[str, object]:
        return {letter(self.side): self.divisor, "Q": self.quotient}

    def _steps(self) -> Iterator[Step]:
        yield from opening(self._inverse)
        side, name, found = self.side, letter(self.side), self._found
        basis, gate = ("S", "C") if side is RIGHT else ("V", "B")
        yield side.step(
            "Keep the chosen modes",
            f"The {{column}}s of ${basis}$ span the {{side}} Jordan chains of $A$ for {{roots}}, "
            f"so $⟨A·{basis}⟩ = ⟨{basis}·A_{name}⟩$ for a smaller matrix. Put "
            f"${gate}_{name} = ⟨{gate}·{basis}⟩$.",
            {basis: found.space.basis, f"A_{name}": found.A, f"{gate}_{name}": found.C},
            roots=self.roots,
        )
        yield side.step(
            "Find their characteristic λ-matrix",
            f"Go through the {{row}}s of ${gate}_{name}, ⟨{gate}_{name}·A_{name}⟩, …$ until each "
            f"depends on earlier ones. With ${{s}}$ for $A_{name}$, those relations are the "
            f"{{row}}s of ${name}$. It is singular on just the chosen chains, as $P$ is.",
            {name: found.divisor},
            s=self.matrix.variable,
        )
        why = f"Every chain of ${name}$ is one of $P$, so $⟨P·{name}^-1⟩$ has no poles."
        yield side.step("Divide", why, {"Q": found.quotient, name: found.divisor})

    def _checks(self, name: str = "", quotient: str = "Q") -> Iterator[Check]:
        side, D, name = self.side, self.divisor, name or letter(self.side)
        yield self._identity_check(side.say(f"$P = ⟨{quotient}·{name}⟩$"))
        yield provided(root_check(D, self.roots, name), self.roots == self._found.roots)
        holds = is_canonical(side.turn(D), self.indices)
        yield side.check(holds, f"${name}$ is {{row}}-reduced and canonical")


def are_apart(shares: Sequence[Roots]) -> bool:
    """Whether no two sets have a root in common."""
    return all(len(a.without(b)) == len(a) for a, b in combinations(shares, 2))


def root_check(D: Matrix, roots: Roots, name: str) -> Check:
    """That a canonical λ-matrix has just these latent roots."""
    claim = f"$det {name}$ has {{roots}}"
    return check_equal(D.det(), roots.polynomial, claim, roots=named(roots, "root"))


def _subspace(working: Inverse, side: Side, choice: Choice, name: str) -> tuple[Subspace, Roots]:
    """The invariant subspace that a choice means, and its roots."""
    A, spectrum = working.system.A, working.spectrum
    if not isinstance(choice, Subspace):
        with located(name):
            counts = spectrum.counts(choice)
        return spectrum.subspace(counts), spectrum.chosen(counts)
    if choice.ambient != A.shape[0]:
        size = counted(A.shape[0], "state")
        raise InputError(f"the subspace must lie in the {size} of realize_inverse(P).system")
    space = choice if side is RIGHT else choice.perp
    if not space.is_invariant(A):
        raise InputError("the A of realize_inverse(P).system does not map the subspace into itself")
    return space, Roots(space.induced(A).charpoly(), working.system.variable)


def chosen_divisor(inverse: Inverse, side: Side, choice: Choice, name: str = "roots") -> Divisor:
    """The divisor that a choice means. `name` is its argument."""
    working = facing(inverse, side)
    return Divisor._of(inverse, side, divisor_on(working, *_subspace(working, side, choice, name)))


def right_divisor(P: MatrixLike, roots: object) -> Divisor:
    """P = QR, where the row-reduced canonical R has the chosen latent roots.

    Choose by a `Region`, by listing each root as often as it is wanted, or by an invariant
    `Subspace` of the states of `realize_inverse(P).system`.

    >>> result = right_divisor("s^2 - 1, 0; 1, s + 2", [-1])
    >>> result.quotient, result.divisor
    (Matrix("s - 1, 0; -1, s + 2"), Matrix("s + 1, 0; 1, 1"))
    """
    return chosen_divisor(read_inverse(P), RIGHT, roots)


def left_divisor(P: MatrixLike, roots: object) -> Divisor:
    """P = LQ, where the column-reduced canonical L has the chosen latent roots.

    Choose as for `right_divisor`. A `Subspace` is factored out: L gets the roots that it lacks.

    >>> left_divisor("s^2 - 1, 0; 1, s + 2", [-1]).divisor
    Matrix("s + 1, 0; 0, 1")
    """
    return chosen_divisor(read_inverse(P), LEFT, roots)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CompleteDivisors(Result):
    """`divisors` on one side whose least common multiple is the `matrix`. `parts` has details."""

    matrix: Matrix
    parts: tuple[Divisor, ...]
    side: Side
    _inverse: Inverse

    @property
    def divisors(self) -> tuple[Matrix, ...]:
        """The canonical divisors."""
        return tuple(part.divisor for part in self.parts)

    @property
    def exact(self) -> bool:
        """False when any divisor is rounded."""
        return all(part.exact for part in self.parts)

    @property
    def residual(self) -> float:
        """The largest relative error in a product of a divisor and its quotient."""
        return max((part.residual for part in self.parts), default=0.0)

    @property
    def verdict(self) -> Phrase:
        if not self.parts:
            return Phrase("$P$ is unimodular: it has no latent roots to share out.")
        found = self.side.say(
            "The complete set has {count}. The latent roots are shared out as {roots}.",
            count=counted(len(self.parts), f"{self.side} divisor"),
            roots=shared_out(part.roots for part in self.parts),
        )
        return noting_rounding(self.exact, found)

    @property
    def shown(self) -> Mapping[str, object]:
        return {f"{letter(self.side)}_{k}": D for k, D in enumerate(self.divisors, 1)}

    def _steps(self) -> Iterator[Step]:
        yield from opening(self._inverse)
        blocks = Matrix.diagonal(*(self.side.turn(part._found.A) for part in self.parts))
        yield step(
            "Separate the modes",
            "The states split into {count} that $A$ maps into themselves, so in a basis made of "
            "theirs it is block diagonal. Each block gives one divisor.",
            {"M^-1 A M": blocks},
            count=counted(len(self.parts), "independent subspace"),
        )
        for k, part in enumerate(self.parts, 1):
            why = "Its characteristic λ-matrix has {roots}."
            state = {f"{letter(self.side)}_{k}": part.divisor}
            yield step("Take block {k}", why, state, part.steps[1:], k=k, roots=named(part.roots))

    def _checks(self) -> Iterator[Check]:
        P, parts = self.matrix, self.parts
        for k, part in enumerate(parts, 1):
            yield from part._checks(f"{letter(self.side)}_{k}", f"Q_{k}")
        yield check(
            [(P, D) for D in self.divisors] == [(part.matrix, part.divisor) for part in parts]
            and self.exact == all(D.exact for D in self.divisors)
            and self.residual == max((part.residual for part in parts), default=0)
            and self._degree_of_multiple() == sum(len(p.roots) for p in parts) == P.det().degree,
            "Together they have every chain of $P$, and none twice",
        )

    def _degree_of_multiple(self) -> int:
        """That of the least common multiple: the denominator of all the inverses together."""
        if are_apart([part.roots for part in self.parts]):
            return sum(len(part.roots) for part in self.parts)
        inverses = (self.side.turn(D).inv() for D in self.divisors)
        together = Matrix.hstack(self.matrix[:, :0], *inverses)
        return minimal_model(strictly_proper_part(together)).order


def complete_divisors(
    P: MatrixLike, groups: Groups = None, side: str = "right"
) -> CompleteDivisors:
    """One canonical divisor for each group of latent roots, and one for any that are left.

    A group is a `Region` or a list of roots, and takes all the repeats of each. Several go in a
    list. Without groups, each real root and each complex pair gets a divisor.

    >>> complete_divisors("s^2 - 1, 0; 1, s + 2", [1], side="left").divisors
    (Matrix("s - 1, 0; 0, 1"), Matrix("s + 1, 0; -1/3, s + 2"))
    """
    refuse_loose_group(side)
    inverse, side = read_inverse(P), read_side(side)
    shares = share_out(inverse.spectrum.roots, groups)
    parts = tuple(chosen_divisor(inverse, side, roots) for roots in shares)
    return CompleteDivisors(matrix=inverse.matrix, parts=parts, side=side, _inverse=inverse)


def irreducible_divisors(P: MatrixLike, side: str = "right") -> CompleteDivisors:
    """A complete set that cannot be split further: one divisor for each real Jordan block.

    >>> irreducible_divisors("s^2, 0; 0, s").divisors
    (Matrix("s^2, 0; 0, 1"), Matrix("1, 0; 0, s"))
    """
    inverse, side = read_inverse(P), read_side(side)
    working = facing(inverse, side)
    found = (divisor_on(working, *piece) for piece in irreducible_subspaces(working.spectrum))
    parts = tuple(Divisor._of(inverse, side, divisor) for divisor in found)
    return CompleteDivisors(matrix=inverse.matrix, parts=parts, side=side, _inverse=inverse)
