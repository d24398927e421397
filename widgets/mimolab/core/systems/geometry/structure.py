"""The orders of the zeros at infinity, and the kernel and co-range indices (Theorems 4 to 6).

Each list is read from how fast a chain of subspaces grows: the growth at each round is the
height of a column of a Young diagram, and the list gives the lengths of its rows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...algebra.derivation import Check, Derivation, Result, Step, check
from ...algebra.errors import counted
from ...algebra.matrix import Matrix
from ...algebra.phrase import Phrase, in_words
from ...algebra.subspace import Subspace
from ..indices import conjugate_partition
from ..realization import SystemLike, as_system, matrices
from ..state_space import StateSpace
from .recursion_story import S_STAR, V_STAR
from .recursions import found, star
from .spaces import Geometry


def _growth(chain: Sequence[Subspace]) -> tuple[int, ...]:
    return tuple(step for a, b in pairwise(chain) if (step := abs(b.dim - a.dim)))


def _counting(geometry: Geometry, name: str, chain: Sequence[Subspace]) -> list[Step]:
    """The recursions, and then a step for each column of the diagram."""
    steps = [found(star(geometry, V_STAR)), found(star(geometry, S_STAR))]
    for k, height in enumerate(_growth(chain), 1):
        symbol = name.format(k=k)
        why = Phrase(
            "Its dimension is {after}, against {before} a round earlier. So column {k} of the "
            "diagram has {boxes}.",
            after=chain[k].dim,
            before=chain[k - 1].dim,
            k=k,
            boxes=counted(height, "box", "boxes"),
        )
        steps.append(Step(Phrase(f"Measure ${symbol}$"), why, {symbol: chain[k]}))
    return steps


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InfiniteZeros(Result):
    """The `orders` of the zeros at infinity of a `system`, largest first."""

    system: StateSpace
    orders: tuple[int, ...]

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            {
                0: "There are no zeros at infinity: $D$ has the rank of the transfer matrix.",
                1: "There is one zero at infinity, of order {orders}.",
            }.get(len(self.orders), "There are {count} zeros at infinity, of orders {orders}."),
            count=len(self.orders),
            orders=in_words(self.orders),
        )

    def _checks(self) -> Iterator[Check]:
        system, (p, m) = self.system, self.system.shape
        toeplitz, column, reach, ranks = Matrix.zeros(0, 0), system.D, system.B, [0]
        for k in range(max(self.orders, default=0) + 1):
            toeplitz = Matrix.hstack(column, Matrix.vstack(Matrix.zeros(p, k * m), toeplitz))
            column, reach = Matrix.vstack(column, system.C @ reach), system.A @ reach
            ranks.append(toeplitz.rank())
        direct = system.D.rank()
        yield check(
            all(
                after - before == direct + sum(order <= k for order in self.orders)
                for k, (before, after) in enumerate(pairwise(ranks))
            ),
            "The Toeplitz matrices of $D, CB, CAB, …$ gain rank as these orders require",
        )
        yield check(
            direct + len(self.orders) == system.transfer_matrix().rank(),
            "Their number and the rank of $D$ add up to the rank of the transfer matrix",
        )


def orders_at_infinity(geometry: Geometry) -> InfiniteZeros:
    """Theorem 4, on a geometry that may be partly known already."""
    chain = [geometry.V + S for S in geometry.s_chain]
    orders = conjugate_partition(_growth(chain))
    why = Phrase(
        "A zero at infinity of order $k$ is a chain of $k$ integrators between an input and an "
        "output. Each round of the recursion for $S^*$ goes one integrator further along every "
        "chain, so count what each round adds to $V^*$."
    )
    start = Step(Phrase("The model"), why, matrices(geometry.system))
    why = Phrase(
        "Each row is one chain of integrators, and their lengths are {orders}."
        if orders
        else "No round adds anything to $V^*$, so the diagram is empty.",
        orders=in_words(orders),
    )
    steps = (*_counting(geometry, "V^* + S_{k}", chain), Step(Phrase("Read the rows"), why))
    return InfiniteZeros(steps=Derivation(start, steps), system=geometry.system, orders=orders)


def infinite_zero_orders(X: SystemLike) -> InfiniteZeros:
    """The k > 0 for which the transfer matrix falls off as 1/sᵏ in some direction.

    For one input and one output this is the relative degree.

    >>> infinite_zero_orders("1/s, 1/s; 1/s, 1/s + 1/s^3").orders
    (3, 1)
    """
    return orders_at_infinity(Geometry(as_system(X)))
