"""How a rational, a proper and a polynomial basis are found for a block of rows."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction
from ...core.forms.tableau import Reduced
from ...core.systems.row_spaces import ProperBasis, ZeroSplit, zero_polynomial
from ..derivation import Derivation, Step, step
from ..forms.steps import derivation_of
from ..phrase import Phrase, combination


def details(moves: Reduced | None) -> Derivation | None:
    """The steps of a reduction, if it took any."""
    return derivation_of(moves) if moves and moves.moves else None


def rational_steps(i: int, block: Matrix, kept: list[int]) -> Iterator[Step]:
    """The rows of block i that do not depend on those above them."""
    rows = block[kept]
    names = [Phrase("r_{k}", k=k + 1) for k in kept]
    relations = [
        Phrase("$r_{j} = {rest}$", j=j + 1, rest=combination(zip(weights, names, strict=True)))
        for j, weights in enumerate(rows.solve_left(block).tolist())
        if j not in kept
    ]
    yield step(
        "A basis for block {i}",
        "Among its rows, {relations}. That leaves {noun} {kept} as a basis."
        if relations
        else "Its rows are independent, so they are a basis as they stand."
        if len(kept) > 1
        else "Its one row is a basis.",
        {f"W_{i}": rows},
        i=i,
        relations=Phrase.join(relations, " and "),
        noun="row" if len(kept) == 1 else "rows",
        kept=in_words(k + 1 for k in kept),
    )


def proper_steps(i: int, basis: ProperBasis, factor: RationalFunction) -> Iterator[Step]:
    """Rows with finite, independent limits. `factor` is s - α, for a stable point α."""
    rows, transform, reduced, orders, reduction = basis
    if reduction.moves:
        why = (
            "The leading coefficients of its rows are dependent. Row reduction of the numerators "
            "cancels leading terms until they are not"
        )
        drops = reduction.rank < reduction.matrix.shape[0]
        why += ", and the rows that become zero are dropped." if drops else "."
        yield step("Row reduce block {i}", why, {"reduced rows": reduced}, details(reduction), i=i)
    yield step(
        "A proper basis for block {i}",
        "{rows} like $1/{s}^k$ with $k$ = {orders}. Multiplying by ${linear:factor}^k$ leaves "
        "$M_{i} = X_{i}·P_{i}$, which has {limits} at infinity.",
        {f"M_{i}": rows, f"X_{i}": transform},
        rows="The row behaves" if len(orders) == 1 else "The rows behave",
        limits="a finite nonzero limit" if len(orders) == 1 else "finite, independent limits",
        s=factor.variable,
        orders=in_words(orders),
        linear=factor,
        i=i,
    )


def polynomial_steps(i: int, block: Matrix, split: ZeroSplit, lowering: Reduced) -> Iterator[Step]:
    """Polynomial rows of least degree that are independent at every point."""
    U, V, moves = split
    zeros = zero_polynomial(U)
    why = "" if block.is_polynomial else "A denominator does not change the space, so drop it. "
    why += (
        "The rows lose rank where ${zeros} = 0$. Writing them as $U_{i}·V_{i}$ moves that "
        "into $U_{i}$, and the rows of $V_{i}$ are independent at every point."
        if zeros.degree()
        else "The rows lose rank nowhere, so $V_{i}$ in $U_{i}·V_{i}$ is independent at every "
        "point."
    )
    move, state = "A basis without zeros for block {i}", {f"V_{i}": V, f"U_{i}": U}
    yield step(move, why, state, details(moves), zeros=zeros, s=block.variable, i=i)
    if lowering.moves:
        why = "Row reduction is unimodular, so it brings in no zeros."
        state = {f"V_{i}": lowering.form}
        yield step("Lower the degrees of $V_{i}$", why, state, details(lowering), i=i)
