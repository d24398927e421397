"""The Smith form of a polynomial matrix, and the Smith-McMillan form of a rational one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.polynomial import product
from ...core.algebra.rational import RationalFunction, variable
from ...core.algebra.roots import Roots
from ...core.forms.divisors import polynomial_part
from ...core.forms.smith import Minors, smith_diagonal, smith_mcmillan
from ...core.forms.tableau import Reduced
from ...interchange.reading import any_transfer_matrix
from ..derivation import Check, Step, check, step
from ..phrase import Phrase
from .goals import SMITH
from .minors import agrees_with_minors, determinantal_divisors, diagonal_form, minor_steps
from .reduction import Reduction


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DiagonalReduction(Reduction):
    """A reduction to a form that can be found, told and checked without its transforms."""

    _minors: tuple[Minors, ...] | None = None  # The steps go by these, if they are given.

    @property
    def _diagonal(self) -> tuple[RationalFunction, ...]:
        return tuple(self.form[i, i] for i in range(self.rank))

    def _steps(self) -> Iterable[Step]:
        if self._minors is None:
            return super()._steps()
        return minor_steps(self.matrix.numerator, self._minors)

    def _equivalence_checks(self) -> Iterator[Check]:
        """That the form belongs to the matrix: by the transforms, unless they are yet to make."""
        if self._moves or "_working" in vars(self):
            yield from self._transform_checks()
        elif self._minors is None:
            yield check(
                agrees_with_minors(self.matrix, self._diagonal),
                "The first $k$ entries multiply to the greatest common divisor of the $k×k$ minors",
            )
        else:
            yield check(
                smith_diagonal(self.matrix) == self._diagonal,
                "Elimination, with pivots of least order, leads to the same diagonal",
            )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SmithReduction(DiagonalReduction):
    """A reduction to the Smith form."""

    @property
    def invariant_polynomials(self) -> tuple[RationalFunction, ...]:
        """The nonzero diagonal entries. Each is monic and divides the next."""
        return self._diagonal

    @property
    def verdict(self) -> Phrase:
        if not self.rank:
            return Phrase("The rank is 0, so there are no invariant polynomials.")
        listed = Phrase.join((Phrase("{p}", p=p) for p in self.invariant_polynomials), ", ")
        return Phrase(
            "The rank is {rank}, and the invariant polynomials are {listed}."
            if self.rank > 1
            else "The rank is 1, and the invariant polynomial is {listed}.",
            rank=self.rank,
            listed=listed,
        )

    def _checks(self) -> Iterator[Check]:
        yield from self._equivalence_checks()
        entries = self.invariant_polynomials
        yield check(
            SMITH.is_met(self.form)
            and self.form == diagonal_form(entries, self.matrix.shape)
            and sum(map(bool, entries)) == self.rank,
            "$S$ meets the definition of the Smith form",
        )


def smith_form_by_minors(P: MatrixLike) -> SmithReduction:
    """The Smith form, with steps that go by the minors. The transforms are made on request."""
    found = determinantal_divisors(P)
    return SmithReduction(
        matrix=found.matrix, form=found.form, goal=SMITH, _moves=None, _minors=found._minors
    )


def smith_form(P: MatrixLike) -> SmithReduction:
    """The Smith form of a polynomial matrix: diagonal, each monic entry dividing the next.

    >>> result = smith_form("s, 0; 0, s+1")
    >>> result.form
    Matrix("1, 0; 0, s(s + 1)")
    >>> result.left @ result.matrix @ result.right == result.form
    True
    """
    return SmithReduction.reach(P, SMITH)


def is_smith_form(P: MatrixLike) -> bool:
    """Whether a matrix is in Smith form."""
    return SMITH.is_met(P)


_GOAL = replace(SMITH, title="Smith–McMillan form", symbol="M")


def _finite_poles(G: Matrix) -> int:
    return sum(x.den.degree() for x in smith_mcmillan(G).diagonal)


def _all_poles(G: Matrix) -> int:
    """The McMillan degree, by a change of variable that takes every pole to a finite place."""
    a = next(a for a in range(G.den.degree() + 1) if G.den(a))
    return _finite_poles(G(a + 1 / variable(G.variable)))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SmithMcMillanReduction(DiagonalReduction):
    """A reduction to the Smith-McMillan form.

    Where moves would swell the numbers, `left`, `right` and the steps are made only on request.
    """

    @classmethod
    def around(cls, G: Matrix, moves: Reduced) -> SmithMcMillanReduction:
        """The result that a Smith reduction of the numerator of G ends in."""
        return cls(matrix=G, form=moves.form / G.denominator, goal=_GOAL, _moves=moves)

    @property
    def diagonal(self) -> tuple[RationalFunction, ...]:
        """The nonzero diagonal entries, each a ratio of coprime monic polynomials."""
        return self._diagonal

    @cached_property
    def poles(self) -> Roots:
        """The finite poles: the roots of all the denominators."""
        return Roots(product(x.den for x in self.diagonal), self.matrix.variable)

    @cached_property
    def zeros(self) -> Roots:
        """The finite zeros: the roots of all the numerators."""
        return Roots(product(x.num for x in self.diagonal), self.matrix.variable)

    @property
    def mcmillan_degree(self) -> int:
        """The number of poles, with those that an improper matrix has at infinity."""
        G = self.matrix
        if G.is_proper:
            return len(self.poles)
        return len(self.poles) + _finite_poles(polynomial_part(G)("1/s"))

    @property
    def verdict(self) -> Phrase:
        def located(roots: Roots, noun: str) -> Phrase:
            if not roots:
                return Phrase(f"There are no finite {noun}s.")
            verb = "s are at" if len(roots) > 1 else " is at"
            return Phrase(f"The {noun}{verb} {{roots}}.", roots=roots)

        degree, finite = self.mcmillan_degree, len(self.poles)
        size = Phrase(
            "The rank is {rank}, and the McMillan degree is {degree}"
            + (", of which {extra} comes from infinity." if degree > finite else "."),
            rank=self.rank,
            degree=degree,
            extra=degree - finite,
        )
        return Phrase.join([located(self.poles, "pole"), located(self.zeros, "zero"), size])

    def _steps(self) -> Iterator[Step]:
        G, (start, *moves) = self.matrix, super()._steps()
        if G.is_polynomial:
            yield from (start, *moves)
            return
        d, s = G.denominator, G.variable
        if self._minors is None:
            why = "Its entries are fractions, and the moves of a Smith form need polynomials."
            yield step("The matrix as given", why, {**start.state, "matrix": G})
            why = (
                "The least common denominator of the entries is $d({s}) = {d}$. Set it aside, and "
                "reduce the polynomial matrix $N = d·G$."
            )
            yield step("Write $G = N/d$", why, start.state, d=d, s=s)
            state = {"matrix": self.form, "left": self.left, "right": self.right}
            opening = "This is the Smith form of $N$."
        else:
            why = (
                "Write $G = N/d$, over the least common denominator $d$. The minors of $N$ give "
                "its Smith form, without a move. {rest}"
            )
            yield step("The matrix as given", why, {"G": G}, rest=start.why)
            state = {"M": self.form}
            opening = "The invariant polynomials make the Smith form of $N$."
        yield from moves
        why = (
            opening + " Divide it by $d({s}) = {d}$ and cancel. What stays below the line gives "
            "the poles, and what stays above it gives the zeros."
        )
        diagonal = tuple((i, i) for i in range(self.rank))
        yield Step(Phrase("Divide by $d$"), Phrase(why, d=d, s=s), state, diagonal)

    def _checks(self) -> Iterator[Check]:
        G, diagonal = self.matrix, self.diagonal
        yield from self._equivalence_checks()
        monic = sum(x.num.leading_coefficient() == 1 for x in diagonal)
        yield check(
            self.form == diagonal_form(diagonal, G.shape) and monic == self.rank == len(diagonal),
            "$M$ is diagonal, with monic polynomials throughout",
        )
        yield check(
            all(not (b.num % a.num or a.den % b.den) for a, b in pairwise(diagonal)),
            "Each numerator divides the next, and each denominator divides the one before",
        )
        above, below = product(x.num for x in diagonal), product(x.den for x in diagonal)
        degree = below.degree() if G.is_proper else _all_poles(G)
        yield check(
            (self.zeros.poly, self.poles.poly, self.mcmillan_degree) == (above, below, degree),
            "The zeros and poles are those of $M$, and the McMillan degree counts every pole",
        )


def smith_mcmillan_form(G: MatrixLike) -> SmithMcMillanReduction:
    """The Smith-McMillan form: the Smith form of d·G, divided by the common denominator d.

    >>> result = smith_mcmillan_form("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
    >>> result.form
    Matrix("1/((s + 1)(s + 2)), 0; 0, (s - 1)/(s + 1)")
    >>> result.zeros, result.mcmillan_degree
    (Roots(1), 3)
    """
    matrix = any_transfer_matrix(G)
    SMITH.read(matrix.numerator)
    diagonal, moves = smith_mcmillan(matrix)
    form = diagonal_form(diagonal, matrix.shape)
    return SmithMcMillanReduction(matrix=matrix, form=form, goal=_GOAL, _moves=moves)


def smith_mcmillan_form_by_minors(G: Matrix) -> SmithMcMillanReduction:
    """The same, with steps that go by the minors of the numerator."""
    smith = smith_form_by_minors(G.numerator)
    form = smith.form / G.denominator
    return SmithMcMillanReduction(
        matrix=G, form=form, goal=_GOAL, _moves=None, _minors=smith._minors
    )
