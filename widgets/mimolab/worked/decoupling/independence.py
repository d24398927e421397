"""Rational, proper and stable independence of row spaces, after Hautus and Heymann (1983)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.region import Region, read_region
from ...core.algebra.roots import Roots
from ...core.systems.row_spaces import (
    block_shares,
    independent_rows,
    polynomial_basis,
    proper_basis,
    rational_relation,
    relation_among,
    relation_at,
    split_rows,
    stable_factor,
    stack,
    zero_polynomial,
)
from ..derivation import Check, Result, Step, check, step
from ..forms.steps import numbered
from ..geometry.structure import infinite_zero_orders
from ..phrase import Phrase
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_transfer_matrix, read_system
from .basis_steps import polynomial_steps, proper_steps, rational_steps
from .blocks import Blocks, blocks_involved, read_blocks

Kind: TypeAlias = Literal["rational", "proper", "stable"]
_STACKED = {"rational": "W", "proper": "M", "stable": "V"}
_INDEPENDENT = {
    "rational": "The row spaces are independent: the stacked bases have full row rank.",
    "proper": "The row spaces are properly independent: the stacked bases have full row "
    "rank at infinity.",
    "stable": "The row spaces are stably independent: the stacked bases have full row "
    "rank at every point outside {region}.",
}
_DEPENDENT = {
    "rational": "The row spaces are dependent: the row ${shared}$ lies both in the space of "
    "block {first} and in that of {others}.",
    "proper": "The row spaces are not properly independent: blocks {blocks} have rows whose "
    "leading coefficients cancel, since ${w}$ times $M(∞)$ is zero.",
    "stable": "The row spaces are not stably independent: at {point}, which is outside "
    "{region}, rows of blocks {blocks} cancel. There, ${w}$ times $V$ is zero.",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Independence(Result):
    """Whether the row spaces of the `blocks` of a `matrix` are `independent`, in one sense.

    `bases` has a basis for each block. If they are dependent, `direction` is a row of weights for
    the stacked bases, and row i of `witness` is the share of block i in that combination. The
    shares add up to zero identically (rational), at infinity (proper) or at `point` (stable).
    """

    kind: Kind
    matrix: Matrix
    blocks: tuple[int, ...]
    bases: tuple[Matrix, ...]
    direction: Matrix | None
    point: Roots | None = None
    region: Region | None = None
    _working: Sequence[Any]  # For each block, the record of how its basis was found.

    @property
    def independent(self) -> bool:
        """Whether there is no witness to the contrary."""
        return self.direction is None

    @property
    def witness(self) -> Matrix | None:
        """One row from each block's space, with a sum that vanishes."""
        return None if self.direction is None else block_shares(self.direction, self.bases)

    @property
    def verdict(self) -> Phrase:
        if (shares := self.witness) is None:
            return Phrase(_INDEPENDENT[self.kind], region=str(self.region))
        first, *others = blocks = blocks_involved(shares)
        return Phrase(
            _DEPENDENT[self.kind],
            shared=shares[first - 1],
            first=first,
            others=("blocks {} together" if others[1:] else "block {}").format(in_words(others)),
            blocks=in_words(blocks),
            w=self.direction,
            point=self.point,
            region=str(self.region),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        found = numbered(_STACKED[self.kind], self.bases)
        return found if self.independent else {**found, "witness": self.witness}

    def _steps(self) -> Iterator[Step]:
        why = "Its blocks $P_i$ have {sizes} rows."
        yield step("The matrix as given", why, {"P": self.matrix}, sizes=in_words(self.blocks))
        for i, block in enumerate(split_rows(self.matrix, self.blocks)):
            yield from self._basis_steps(i + 1, block, self._working[i])
        stacked = stack(self.bases, self.matrix.shape[1])
        at_infinity = self.kind == "proper"
        state = {"M(∞)": stacked.coefficient(0)} if at_infinity else {_STACKED[self.kind]: stacked}
        if self.witness is not None:
            state["witness"] = self.witness
        yield Step(Phrase("Stack the bases"), self.verdict, state)
        if at_infinity and self.matrix.is_proper and stacked.rank() == stacked.shape[0]:
            yield _zeros_at_infinity(self.matrix, self.blocks)

    def _basis_steps(self, i: int, block: Matrix, working: Any) -> Iterator[Step]:
        if self.kind == "rational":
            return rational_steps(i, block, working)
        if self.kind == "proper":
            return proper_steps(i, *working)
        return polynomial_steps(i, block, *working)

    def _has_full_rank(self, rows: Matrix) -> bool:
        if self.kind == "proper":
            return rows.is_proper and rows.coefficient(0).rank() == rows.shape[0]
        if rows.rank() < rows.shape[0]:
            return False
        return self.region is None or not zeros(rows).outside(self.region)

    def _vanishes(self, rows: Matrix) -> bool:
        if self.point is not None:
            is_unstable = self.region is not None and not self.point.inside(self.region)
            return is_unstable and (rows / self.point.factors[0][0]).is_polynomial
        return rows.degree < 0 if self.kind == "proper" else rows.is_zero

    def _checks(self) -> Iterator[Check]:
        where = {"rational": "", "proper": " at infinity", "stable": " at every unstable point"}
        pairs = list(zip(split_rows(self.matrix, self.blocks), self.bases, strict=True))
        yield check(
            sum(self.blocks) == self.matrix.shape[0]
            and all(P.rank() == Matrix.vstack(P, W).rank() == W.shape[0] for P, W in pairs),
            "Each basis spans the rows of its block",
        )
        yield check(
            all(map(self._has_full_rank, self.bases)),
            f"The rows of each basis are independent{where[self.kind]}",
        )
        if (witness := self.witness) is None:
            yield check(
                self.independent and self._has_full_rank(stack(self.bases, self.matrix.shape[1])),
                f"The rows of all the bases together are independent{where[self.kind]}",
            )
            return
        total = Matrix([[1] * len(self.blocks)]) @ witness
        yield check(
            not self.independent
            and self.direction is not None
            and witness == block_shares(self.direction, self.bases)
            and self._vanishes(total)
            and not self._vanishes(witness),
            "The sum of the witness's rows vanishes"
            + (" at the point" if self.point else where[self.kind])
            + ", though they do not all vanish",
        )


def _zeros_at_infinity(matrix: Matrix, blocks: Sequence[int]) -> Step:
    whole = sum(infinite_zero_orders(matrix).orders)
    own = [sum(infinite_zero_orders(block).orders) for block in split_rows(matrix, blocks)]
    why = "Counted with their orders, the plant has {whole} and its blocks have {own}. " + (
        "So each belongs to one block, which is proper independence in other words."
        if whole == sum(own)
        else "The excess of {excess} belongs to no one block. Feedback keeps all these "
        "numbers, and a decoupled plant has no excess."
    )
    move, state = "Count the zeros at infinity", {"plant": whole, "blocks": tuple(own)}
    return step(move, why, state, whole=whole, own=in_words(own), excess=whole - sum(own))


def _read(plant: SystemLike, blocks: Blocks) -> tuple[Matrix, str, tuple[int, ...]]:
    """The matrix, its variable, and the sizes of its blocks."""
    given = read_system(plant)
    matrix = as_transfer_matrix(given)
    return matrix, given.variable, read_blocks(blocks, matrix)


def rational_independence(X: SystemLike, blocks: Blocks = None) -> Independence:
    """Whether no block's row space shares a nonzero row with the sum of the others.

    This decides whether a precompensator can decouple the blocks.

    >>> rational_independence("1, 0; 0, 1/s; 1/s, 1/s", [2, 1]).witness
    Matrix("1, 1; -1, -1")
    """
    matrix, _, sizes = _read(X, blocks)
    rows = split_rows(matrix, sizes)
    kept = [independent_rows(block) for block in rows]
    bases = tuple(block[some] for block, some in zip(rows, kept, strict=True))
    weights = rational_relation(bases, matrix.shape[1])
    return Independence(
        kind="rational", matrix=matrix, blocks=sizes, bases=bases, direction=weights, _working=kept
    )


def proper_independence(
    X: SystemLike, blocks: Blocks = None, *, region: Region | None = None
) -> Independence:
    """Whether nonzero rows, one from each block's space, always have independent leading terms.

    This decides whether state feedback can decouple a plant with independent columns. Each basis
    has a finite limit of full row rank, and the block is that basis times a stable matrix.

    >>> plant = "1, 1/z, 1/z^2; 1/z, 1/z^2, 1/z^4; 1/z^2, 1/z, 1/z^4"
    >>> proper_independence(plant, [2, 1]).independent, proper_independence(plant).independent
    (True, False)
    """
    matrix, letter, sizes = _read(X, blocks)
    factor = stable_factor(read_region(region, letter), letter)
    found = [proper_basis(block, factor) for block in split_rows(matrix, sizes)]
    bases = tuple(basis.rows for basis in found)
    return Independence(
        kind="proper",
        matrix=matrix,
        blocks=sizes,
        bases=bases,
        direction=relation_among(stack(bases, matrix.shape[1]).coefficient(0)),
        _working=[(basis, factor) for basis in found],
    )


def stable_independence(
    X: SystemLike, blocks: Blocks = None, *, region: Region | None = None
) -> Independence:
    """Whether a sum of rows, one from each block's space, is stable only if each row is.

    For a stable plant that feedback decouples, this decides whether the loop can be internally
    stable. For an unstable plant N Q⁻¹, it is the same test on N that decides.

    >>> result = stable_independence("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
    >>> result.point, result.direction
    (Roots(1), Matrix("1, -6"))
    """
    matrix, letter, sizes = _read(X, blocks)
    region = read_region(region, letter)
    found = [polynomial_basis(block) for block in split_rows(matrix, sizes)]
    bases = tuple(lowering.form for _, lowering in found)
    V = stack(bases, matrix.shape[1])
    point, direction = None, None
    if V.rank() < V.shape[0]:
        # The rows are dependent everywhere, so a point on the boundary will do.
        edge = region.bounds[0].level
        point, direction = Roots([edge], letter), relation_among(V(edge))
    elif unstable := Roots(zero_polynomial(V), letter).outside(region):
        direction, point, _ = relation_at(V, unstable)
    return Independence(
        kind="stable",
        matrix=matrix,
        blocks=sizes,
        bases=bases,
        direction=direction,
        point=point,
        region=region,
        _working=found,
    )
