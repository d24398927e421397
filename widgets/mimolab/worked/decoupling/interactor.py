"""The interactor of Wolovich and Falb (1976): what must be differentiated before inputs show."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra import polynomial
from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import variable
from ...core.systems.row_spaces import Raising, find_interactor, independent_rows
from ...interchange.requirements import proper_matrix
from ..derivation import Check, Result, Step, check, step
from ..geometry.structure import infinite_zero_orders
from ..phrase import Phrase, combination
from ..systems.realization import SystemLike, as_transfer_matrix, read_system
from .blocks import require_exact


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Interactor(Result):
    """The lower triangular `interactor` ξ, for which ξ P tends to a `limit` of full row rank.

    P is made of the `rows` of the `plant` that do not depend on those above them. The diagonal of
    ξ holds powers of the variable, and `degrees` are their exponents.
    """

    plant: Matrix
    rows: tuple[int, ...]
    interactor: Matrix
    limit: Matrix
    _letter: str
    _raisings: list[Raising]

    @property
    def degrees(self) -> tuple[int, ...]:
        """The exponents on the diagonal. They add up to the number of zeros at infinity."""
        return tuple(int(self.interactor[i, i].degree) for i in range(len(self.rows)))

    @property
    def verdict(self) -> Phrase:
        xi, size = self.interactor, len(self.rows)
        diagonal = xi == Matrix.diagonal(*(xi[i, i] for i in range(size)))
        return Phrase(
            ("" if size == self.plant.shape[0] else "Only the independent rows count: {rows}. ")
            + "The interactor has degree {total}, the number of zeros at infinity. "
            + (
                "It is diagonal, so the rows are properly independent."
                if diagonal
                else "It is not diagonal, so the rows are not properly independent."
            ),
            rows=in_words(i + 1 for i in self.rows),
            total=sum(self.degrees),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"ξ": self.interactor, "K": self.limit}

    def _steps(self) -> Iterator[Step]:
        yield step(
            "The plant's independent rows",
            "Row by row, multiply by powers of ${s}$ until the limit at infinity is a new "
            "direction.",
            {"P": self.plant[self.rows, :]},
            s=self._letter,
        )
        again = False
        for raising in self._raisings:
            yield _raising_step(raising, self._letter, again)
            again = raising.weights is not None

    def _checks(self) -> Iterator[Check]:
        xi, P, size = self.interactor, self.plant[self.rows, :], len(self.rows)
        yield check(
            (xi @ P - self.limit).degree < 0 and self.limit.rank() == self.plant.rank() == size,
            "$ξ·P$ tends to $K$, whose rank is that of the plant",
        )
        yield check(
            xi.is_polynomial
            and len(self.degrees) == size
            and all(
                xi[j, j].num == polynomial.X**degree
                and xi[:j, j].is_zero
                and not any(p % polynomial.X ** (degree + 1) for (p,) in xi[j + 1 :, j].nums)
                for j, degree in enumerate(self.degrees)
            ),
            "$ξ$ is lower triangular, with only higher powers below each power on its diagonal",
        )
        yield check(
            sum(self.degrees) == sum(infinite_zero_orders(P).orders),
            "The degree of $det ξ$ is the sum of the orders of the zeros at infinity",
        )


def _raising_step(raising: Raising, letter: str, again: bool) -> Step:
    order, xi, limits, weights = raising
    i, s = xi.shape[0] - 1, variable(letter)
    names = (Phrase("K_{j}", j=j + 1) for j in range(i))
    outcome = (
        ", which is a new direction."
        if weights is None
        else ". That is ${old}$, which is nothing new."
    )
    why = Phrase(
        ("What is left" if again else "Row {i} of the plant")
        + (" falls off like ${fall}$. Times ${power}$, it" if order else "")
        + " tends to ${limit}$"
        + outcome,
        i=i + 1,
        fall=s**-order,
        power=s**order,
        limit=limits[i],
        old=weights and combination(zip(weights.tolist()[0], names, strict=True)),
    )
    move = "Subtract that, and raise row {i} again" if again else "Raise row {i}"
    cells = tuple((i, j) for j in range(i + 1))
    return Step(Phrase(move, i=i + 1), why, {"ξ": xi, "K": limits}, cells)


def interactor(X: SystemLike) -> Interactor:
    """The polynomial matrix ξ = H diag(s^f) for which ξ P has a finite limit of full row rank.

    H is unit lower triangular and is the identity at 0, which makes ξ unique. Regular state
    feedback does not change ξ. It is block diagonal when the blocks are properly independent.

    >>> result = interactor("1, 0; 1, 1/z")
    >>> result.interactor, result.limit
    (Matrix("1, 0; -z, z"), Matrix("1, 0; 0, 1"))
    """
    given = read_system(X)
    plant = proper_matrix(as_transfer_matrix(given))
    require_exact(plant)
    rows = independent_rows(plant)
    xi, raisings = find_interactor(plant[rows], given.variable)
    return Interactor(
        plant=plant,
        rows=tuple(rows),
        interactor=xi,
        limit=(xi @ plant[rows]).coefficient(0),
        _letter=given.variable,
        _raisings=raisings,
    )
