"""The canonical form of a nonsingular λ-matrix, and the minimal realisation of its inverse.

These are Lemma 3.2 and Theorems 3.1 to 3.3. Everything else here is read off that realisation.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.errors import counted, in_words, one_of
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.forms.divisors import is_unimodular, polynomial_part
from ...core.forms.reduced import popov
from ...core.forms.tableau import LINES, Line, Reduced
from ...core.systems.latent import Inverse, characteristic_form, invert
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import chain_lengths
from ..derivation import Check, Result, Step, check, step
from ..forms.quotients import nonsingular_matrix
from ..forms.reduction import Reduction, is_popov_form
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import LEFT, RIGHT, Side
from ..systems.realization import matrices

_ROUNDED = "No rational numbers can express this split, so the values are rounded."


def noting_rounding(exact: bool, *sentences: Phrase) -> Phrase:
    """A verdict, which ends with a note unless its values are exact."""
    return Phrase.join(sentences if exact else [*sentences, _ROUNDED])


def letter(side: Side) -> str:
    """R for what stands on the right, and L for what stands on the left."""
    return side[0].upper()


def named(roots: Roots, noun: str = "latent root") -> Phrase:
    """Say "the latent root -1", "the latent roots -1, 2" or "no latent roots"."""
    if not roots:
        return Phrase("no {noun}s", noun=noun)
    return Phrase("the {noun} {roots}", noun=noun + "s" * (len(roots) > 1), roots=roots)


def shared_out(shares: Iterable[Roots]) -> Phrase:
    """Several sets of roots, with bars between them."""
    return Phrase.join((Phrase("{roots}", roots=roots) for roots in shares), " | ")


def is_canonical(D: Matrix, indices: tuple[int, ...]) -> bool:
    """Whether a matrix is a row-reduced canonical λ-matrix with these row degrees."""
    return is_popov_form(D) and tuple(D[i].degree for i in range(D.shape[0])) == indices


def as_given(P: Matrix) -> Step:
    """The start of a derivation about a λ-matrix."""
    why = "Its determinant is ${det}$, so it is nonsingular."
    return step("The λ-matrix as given", why, {"P": P}, det=P.det())


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CanonicalLambdaMatrix(Result):
    """The canonical `form` of a `matrix`, and the `unimodular` factor that is left over."""

    matrix: Matrix
    form: Matrix
    unimodular: Matrix
    side: Side
    _moves: Reduced | None

    @property
    def indices(self) -> tuple[int, ...]:
        """The degrees of the columns (or rows) of the form. Their sum is the degree of det P."""
        return chain_lengths(self.side.turn(self.form))

    @property
    def verdict(self) -> Phrase:
        return self.side.say(
            "$P = ⟨D·U⟩$, where the canonical $D$ has {column} degrees {indices} and all the "
            "latent roots, and the unimodular $U$ has none.",
            indices=in_words(self.indices),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"D": self.form, "U": self.unimodular}

    def _steps(self) -> Iterator[Step]:
        yield as_given(self.matrix)
        side, details = self.side, None if self._moves is None else Reduction.of(self._moves).steps
        why = side.say(
            "Unimodular {column} operations make each diagonal entry monic, of the highest degree "
            "in its {column}, and of higher degree than the rest of its {row}. One matrix alone is "
            "like that."
        )
        yield Step(side.say("Reduce the {column}s"), why, {"D": self.form}, details=details)
        why = side.say("$U = ⟨D^-1·P⟩$ undoes those operations, and its determinant is constant.")
        state = {"U": self.unimodular, "D": self.form}
        yield step("Collect the unimodular factor", why, state)

    def _checks(self) -> Iterator[Check]:
        side = self.side
        yield side.equal(side.times(self.form, self.unimodular), self.matrix, "$P = ⟨D·U⟩$")
        yield check(is_unimodular(self.unimodular), "$U$ is unimodular")
        yield side.check(
            is_canonical(side.turn(self.form).T, self.indices),
            "$D$ is {column}-reduced and canonical",
        )


def canonical_lambda_matrix(P: MatrixLike, side: Line = "column") -> CanonicalLambdaMatrix:
    """P = DU with U unimodular and D the column-reduced canonical λ-matrix; P = UD for "row".

    D is the Popov form of P, and the characteristic λ-matrix of any minimal realisation of P⁻¹.

    >>> result = canonical_lambda_matrix("s, s^2; 0, s+1")
    >>> result.form, result.unimodular
    (Matrix("s, 0; 0, s + 1"), Matrix("1, s; 0, 1"))
    """
    one_of(side, LINES, "side")
    matrix, on = nonsingular_matrix(P, "P"), RIGHT if side == "column" else LEFT
    moves = popov(matrix, side) if matrix.exact else None
    form = on.turn(characteristic_form(on.turn(matrix))) if moves is None else moves.form
    unimodular = polynomial_part(on.times(form.inv(), matrix))
    return CanonicalLambdaMatrix(
        matrix=matrix, form=form, unimodular=unimodular, side=on, _moves=moves
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InverseRealization(Result):
    """A minimal `system` whose transfer matrix, with the `improper_part` added, is P⁻¹."""

    matrix: Matrix
    system: StateSpace
    improper_part: Matrix
    _inverse: Inverse

    @staticmethod
    def _of(inverse: Inverse) -> InverseRealization:
        P, system, excess = inverse.matrix, inverse.system, inverse.improper_part
        return InverseRealization(matrix=P, system=system, improper_part=excess, _inverse=inverse)

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "$P^-1$ has a minimal realisation with {states}, one for each latent root."
            + ("" if self.improper_part.is_zero else " It is improper, and $E$ is the excess."),
            states=counted(self.system.order, "state"),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        excess = self.improper_part
        return matrices(self.system) | ({} if excess.is_zero else {"E": excess})

    def _steps(self) -> Iterator[Step]:
        yield as_given(self.matrix)
        why = "$P$ is rounded, so its inverse is realised as any transfer matrix is."
        if (moves := self._inverse.reduction) is not None:
            state, details = {"D_r": moves.form, "V": moves.right}, Reduction.of(moves).steps
            yield step(
                "Bring it to canonical form",
                "Unimodular column operations $V$ give the canonical $D_r = P·V$, whose column "
                "degrees are {degrees}. It has the same latent roots as $P$.",
                state,
                details,
                degrees=in_words(chain_lengths(moves.form)),
            )
            why = (
                "Each column of $D_r$ gets a chain of states as long as its degree, and the lower "
                "coefficients fill the last row of each chain. $C$ reads the first states through "
                "$V$."
            )
        yield step("Write down the model", why, matrices(self.system))

    def _checks(self) -> Iterator[Check]:
        P, system = self.matrix, self.system
        yield realization_check(P, system, self.improper_part)
        yield check(system.order == P.det().degree, "The order is $deg det P$, so it is minimal")

    def step(self) -> Step:
        """This result as one step of a larger derivation."""
        return step(
            "Realise the inverse",
            "$P^-1$ has a minimal realisation with {states}. The eigenvalues of its $A$ are the "
            "latent roots of $P$, so questions about $P$ become questions about a constant matrix.",
            self.shown,
            self.steps,
            states=counted(self.system.order, "state"),
        )


def realization_check(P: Matrix, system: StateSpace, improper_part: Matrix) -> Check:
    """That a system and a polynomial matrix add up to P⁻¹."""
    return check_equal(
        P @ (system.transfer_matrix() + improper_part),
        Matrix.identity(P.shape[0]),
        "$P^-1 = C({s}I − A)^-1 B + D" + ("$" if improper_part.is_zero else " + E$"),
        s=system.variable,
    )


def read_inverse(P: MatrixLike | InverseRealization) -> Inverse:
    """Realise the inverse of a λ-matrix, unless that has been done already."""
    return P._inverse if isinstance(P, InverseRealization) else invert(nonsingular_matrix(P, "P"))


def facing(inverse: Inverse, side: Side) -> Inverse:
    """The realisation whose right structure is the wanted one."""
    return inverse.transposed if side.is_left else inverse


def opening(inverse: Inverse) -> tuple[Step, Step]:
    """The start and the first step of whatever is read off a realisation of P⁻¹."""
    return as_given(inverse.matrix), InverseRealization._of(inverse).step()


def realize_inverse(P: MatrixLike) -> InverseRealization:
    """A minimal realisation of P⁻¹, in the controller form of the canonical λ-matrix of P.

    >>> realize_inverse("s^2 + 3s + 2").system
    StateSpace("0, 1; -2, -3", "0; 1", "1, 0", "0")
    """
    return InverseRealization._of(read_inverse(P))
