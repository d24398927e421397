"""Rational, proper and stable independence of row spaces, after Hautus and Heymann (1983).

Each block of rows spans a space over the rational functions. The spaces are dependent if one row
can be taken from each, not all vanishing, whose sum vanishes: identically, at infinity, or at an
unstable point. With the right basis for each block, that is a question about one stacked matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from ..algebra.derivation import Check, Derivation, Result, Step, check
from ..algebra.errors import InputError, quoted
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase, in_words
from ..algebra.polynomial import X, number
from ..algebra.rational import RationalFunction
from ..algebra.region import Region
from ..algebra.roots import Roots
from ..algebra.variables import is_discrete
from .geometry.structure import infinite_zero_orders
from .partition import Blocks, read_blocks, spans, split_rows, stack
from .plants import read_plant
from .poles_zeros import zeros
from .realization import SystemLike
from .row_bases import (
    Basis,
    polynomial_basis,
    proper_basis,
    rational_basis,
    relation_among,
    relation_at,
    zero_polynomial,
)
from .state_space import StateSpace

Kind: TypeAlias = Literal["rational", "proper", "stable"]
_STACKED = {"rational": "W", "proper": "M", "stable": "V"}


def read_region(region: object, variable: str) -> Region:
    """The given stability region, or the usual one for the variable."""
    if region is None:
        return Region.stable(is_discrete(variable))
    if not isinstance(region, Region):
        cause = f"{quoted(region)} is not a Region such as Region.left_of(-1) or Region.disc(0.9)"
        raise InputError(cause, name="region")
    return region


def parts(weights: Matrix, bases: Sequence[Matrix]) -> Matrix:
    """The share of each block in a combination of the stacked bases, as one row a block."""
    places = spans([basis.shape[0] for basis in bases])
    return Matrix.vstack(*(weights[:, at] @ basis for at, basis in zip(places, bases, strict=True)))


def involved(shares: Matrix) -> list[int]:
    """The blocks that have a share, counted from 1."""
    return [i for i, row in enumerate(shares.nums, 1) if any(row)]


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

    @property
    def independent(self) -> bool:
        """Whether there is no witness to the contrary."""
        return self.direction is None

    @property
    def witness(self) -> Matrix | None:
        """One row from each block's space, with a sum that vanishes."""
        return None if self.direction is None else parts(self.direction, self.bases)

    @property
    def verdict(self) -> Phrase:
        return _verdict(self.kind, self.bases, self.direction, self.point, self.region)

    @property
    def shown(self) -> Mapping[str, object]:
        name = _STACKED[self.kind]
        found = {f"{name}_{i}": basis for i, basis in enumerate(self.bases, 1)}
        return found if self.independent else {**found, "witness": self.witness}

    def _has_full_rank(self, rows: Matrix) -> bool:
        if self.kind == "proper":
            return rows.is_proper and rows.coefficient(0).rank() == rows.shape[0]
        if rows.rank() < rows.shape[0]:
            return False
        return self.region is None or not zeros(rows).outside(self.region)

    def _vanishes(self, rows: Matrix) -> bool:
        if self.point is not None:
            return (rows / self.point.factors[0][0]).is_polynomial
        return rows.degree < 0 if self.kind == "proper" else rows.is_zero

    def _checks(self) -> Iterator[Check]:
        where = {"rational": "", "proper": " at infinity", "stable": " at every unstable point"}
        pairs = list(zip(split_rows(self.matrix, self.blocks), self.bases, strict=True))
        yield check(
            all(P.rank() == Matrix.vstack(P, W).rank() == W.shape[0] for P, W in pairs),
            "Each basis spans the rows of its block",
        )
        yield check(
            all(map(self._has_full_rank, self.bases)),
            f"The rows of each basis are independent{where[self.kind]}",
        )
        if (witness := self.witness) is None:
            yield check(
                self._has_full_rank(stack(self.bases, self.matrix.shape[1])),
                f"The rows of all the bases together are independent{where[self.kind]}",
            )
            return
        total = Matrix([[1] * len(self.blocks)]) @ witness
        yield check(
            self._vanishes(total) and not self._vanishes(witness),
            "The sum of the witness's rows vanishes"
            + (" at the point" if self.point else where[self.kind])
            + ", though they do not all vanish",
        )


def _verdict(
    kind: Kind,
    bases: Sequence[Matrix],
    direction: Matrix | None,
    point: Roots | None,
    region: Region | None,
) -> Phrase:
    if direction is None:
        template = {
            "rational": "The row spaces are independent: the stacked bases have full row rank.",
            "proper": "The row spaces are properly independent: the stacked bases have full row "
            "rank at infinity.",
            "stable": "The row spaces are stably independent: the stacked bases have full row "
            "rank at every point outside {region}.",
        }
        return Phrase(template[kind], region=str(region))
    shares = parts(direction, bases)
    first, *others = blocks = involved(shares)
    template = {
        "rational": "The row spaces are dependent: the row ${shared}$ lies both in the space of "
        "block {first} and in that of {others}.",
        "proper": "The row spaces are not properly independent: blocks {blocks} have rows whose "
        "leading coefficients cancel, since ${w}$ times $M(∞)$ is zero.",
        "stable": "The row spaces are not stably independent: at {point}, which is outside "
        "{region}, rows of blocks {blocks} cancel. There, ${w}$ times $V$ is zero.",
    }
    return Phrase(
        template[kind],
        shared=shares[first - 1],
        first=first,
        others=f"block {others[0]}" if len(others) == 1 else f"blocks {in_words(others)} together",
        blocks=in_words(blocks),
        w=direction,
        point=point,
        region=str(region),
    )


def _read(plant: SystemLike, blocks: Blocks) -> tuple[Matrix, str, list[tuple[Matrix, int]]]:
    """The matrix, its variable, and each block with its number."""
    given = read_plant(plant)
    matrix = given.transfer_matrix() if isinstance(given, StateSpace) else given
    rows = split_rows(matrix, read_blocks(blocks, matrix))
    return matrix, given.variable, [(block, i) for i, block in enumerate(rows, 1)]


def _conclude(
    kind: Kind,
    matrix: Matrix,
    blocks: Sequence[tuple[Matrix, int]],
    found: Sequence[Basis],
    direction: Matrix | None,
    point: Roots | None = None,
    region: Region | None = None,
    *afterwards: Step,
) -> Independence:
    sizes, bases = tuple(P.shape[0] for P, _ in blocks), tuple(basis.rows for basis in found)
    why = Phrase("Its blocks $P_i$ have {sizes} rows.", sizes=in_words(sizes))
    stacked = stack(bases, matrix.shape[1])
    state = {"M(∞)": stacked.coefficient(0)} if kind == "proper" else {_STACKED[kind]: stacked}
    if direction is not None:
        state["witness"] = parts(direction, bases)
    test = Step(Phrase("Stack the bases"), _verdict(kind, bases, direction, point, region), state)
    steps = (*(step for basis in found for step in basis.steps), test, *afterwards)
    return Independence(
        steps=Derivation(Step(Phrase("The matrix as given"), why, {"P": matrix}), steps),
        kind=kind,
        matrix=matrix,
        blocks=sizes,
        bases=bases,
        direction=direction,
        point=point,
        region=region,
    )


def rational_independence(X: SystemLike, blocks: Blocks = None) -> Independence:
    """Whether no block's row space shares a nonzero row with the sum of the others.

    This decides whether a precompensator can decouple the blocks.

    >>> rational_independence("1, 0; 0, 1/s; 1/s, 1/s", [2, 1]).witness
    Matrix("-1, -1; 1, 1")
    """
    matrix, _, rows = _read(X, blocks)
    found = [rational_basis(*block) for block in rows]
    direction = relation_among(stack([basis.rows for basis in found], matrix.shape[1]))
    return _conclude("rational", matrix, rows, found, direction)


def _zeros_at_infinity(matrix: Matrix, rows: Sequence[tuple[Matrix, int]]) -> Step:
    whole = sum(infinite_zero_orders(matrix).orders)
    own = [sum(infinite_zero_orders(block).orders) for block, _ in rows]
    why = Phrase(
        "Counted with their orders, the plant has {whole} and its blocks have {own}. "
        + (
            "So each belongs to one block, which is proper independence in other words."
            if whole == sum(own)
            else "The excess of {excess} belongs to no one block. Feedback keeps all these "
            "numbers, and a decoupled plant has no excess."
        ),
        whole=whole,
        own=in_words(own),
        excess=whole - sum(own),
    )
    return Step(Phrase("Count the zeros at infinity"), why, {"plant": whole, "blocks": tuple(own)})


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
    matrix, variable, rows = _read(X, blocks)
    delay = _stable_factor(read_region(region, variable), variable)
    found = [proper_basis(*block, delay) for block in rows]
    stacked = stack([basis.rows for basis in found], matrix.shape[1])
    direction = relation_among(stacked.coefficient(0))
    countable = matrix.is_proper and stacked.rank() == stacked.shape[0]
    count = [_zeros_at_infinity(matrix, rows)] if countable else []
    return _conclude("proper", matrix, rows, found, direction, None, None, *count)


def _stable_factor(region: Region, variable: str) -> RationalFunction:
    """s - α for a simple real point α of the region."""
    levels = [bound.level for bound in region.bounds]
    points = (Fraction(0), Fraction(-1), (levels[0] + levels[-1]) / 2, levels[0] - 1, levels[0] + 1)
    inside = next(point for point in points if Roots([point]).inside(region))
    return RationalFunction(X - number(inside), letter=variable)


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
    matrix, variable, rows = _read(X, blocks)
    region = read_region(region, variable)
    found = [polynomial_basis(*block) for block in rows]
    V = stack([basis.rows for basis in found], matrix.shape[1])
    point, direction = None, None
    if V.rank() < V.shape[0]:
        # The rows are dependent everywhere, so a point on the boundary will do.
        edge = region.bounds[0].level
        point, direction = Roots([edge], variable), relation_among(V(edge))
    elif unstable := Roots(zero_polynomial(V), variable).outside(region):
        factor = unstable.factors[0][0]
        point, direction = Roots(factor, variable).outside(region), relation_at(V, factor.num)
    return _conclude("stable", matrix, rows, found, direction, point, region)
