"""The orders of the zeros at infinity, and the kernel and co-range indices, by Young diagrams."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...core.algebra.errors import counted, in_words
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import Diagram, Geometry, infinite_zeros, kernel_degrees
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side
from ..systems.realization import SystemLike, as_system
from .definitions import are_infinite_orders, are_kernel_indices
from .recursion_story import opening
from .recursions import found_stars


def _columns(diagram: Diagram, name: str, chain: list[Subspace]) -> Iterator[Step]:
    """A step for each column of a diagram, with the subspace that gives it."""
    for k, height in enumerate(diagram.columns, 1):
        symbol, (before, after) = name.format(k=k), diagram.dimensions[k - 1 : k + 1]
        why = (
            f"Its dimension is {after}, against {before} a round earlier. So column {k} of the "
            f"diagram has {counted(height, 'box', 'boxes')}."
        )
        yield step(f"Measure ${symbol}$", why, {symbol: chain[k]})


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InfiniteZeros(Result):
    """The `orders` of the zeros at infinity of a `system`, largest first."""

    system: StateSpace
    orders: tuple[int, ...]
    _geometry: Geometry
    _diagram: Diagram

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

    def _steps(self) -> Iterator[Step]:
        geometry = self._geometry
        yield opening(
            self.system,
            "A zero at infinity of order $k$ is a chain of $k$ integrators between an input and an "
            "output. Each round of the recursion for $S^*$ goes one integrator further along every "
            "chain, so count what each round adds to $V^*$.",
        )
        yield from found_stars(geometry)
        chain = [geometry.V + S for S in geometry.s_chain]
        yield from _columns(self._diagram, "V^* + S_{k}", chain)
        why = "No round adds anything to $V^*$, so the diagram is empty."
        if self.orders:
            why = "Each row is one chain of integrators, and its length is an order: {orders}."
        yield step("Read the rows", why, orders=in_words(self.orders))

    def _checks(self) -> Iterator[Check]:
        yield check(
            are_infinite_orders(self.system, self.orders, self.system.transfer_matrix().rank()),
            "The Toeplitz matrices of $D, CB, CAB, …$ gain rank as these orders require, up to the "
            "rank of the transfer matrix",
        )


def infinite_zero_orders(X: SystemLike) -> InfiniteZeros:
    """The k > 0 for which the transfer matrix falls off as 1/sᵏ in some direction.

    For one input and one output this is the relative degree.

    >>> infinite_zero_orders("1/s, 1/s; 1/s, 1/s + 1/s^3").orders
    (3, 1)
    """
    geometry = Geometry(as_system(X))
    diagram = infinite_zeros(geometry)
    return InfiniteZeros(
        system=geometry.system, orders=diagram.rows, _geometry=geometry, _diagram=diagram
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MinimalIndices(Result):
    """The degrees of a minimal basis for the kernel of the transfer matrix, on one `side`."""

    system: StateSpace
    side: Side
    indices: tuple[int, ...]
    _geometry: Geometry  # That of the dual system, for the left side.
    _diagram: Diagram

    @property
    def name(self) -> str:
        """What the indices of this side are called."""
        return "co-range" if self.side.is_left else "kernel"

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            {
                0: "There are no {name} indices: the transfer matrix has independent {lines}.",
                1: "There is one {name} index, {indices}.",
            }.get(len(self.indices), "The {name} indices are {indices}."),
            name=self.name,
            lines=f"{self.side.line}s",
            indices=in_words(self.indices),
        )

    def _steps(self) -> Iterator[Step]:
        geometry, constant = self._geometry, self._diagram.empty_rows
        yield opening(
            geometry.system,
            "This is the dual model, whose right kernel is the left kernel of the given one. "
            * self.side.is_left
            + "A vector of degree $k$ in the kernel is a sequence of inputs that takes the state "
            "out for $k$ steps and back to rest, unseen. On the way it lies in $V^* ∩ S_1$, "
            "$V^* ∩ S_2$, and so on, so count what each of them adds to the unobservable subspace "
            "$X_u$.",
        )
        yield from found_stars(geometry)
        chain = [geometry.unobservable + (geometry.V & S) for S in geometry.s_chain]
        yield from _columns(self._diagram, "X_u + (V^* ∩ S_{k})", chain)
        why = "Each row is one such excursion, and its length is an index. "
        if constant:
            are = "is one" if constant == 1 else f"are {constant}"
            why += f"An input that never shows in the output has index 0, and there {are}. "
        yield step("Read the rows", why + f"That gives: {in_words(self.indices)}.")

    def _checks(self) -> Iterator[Check]:
        system = self.side.facing(self.system)
        yield self.side.check(
            are_kernel_indices(system, self.indices, system.transfer_matrix().rank()),
            "The {side} kernel has as many polynomial vectors of each degree as these indices give",
        )


def _minimal_indices(system: StateSpace, side: Side) -> MinimalIndices:
    geometry = Geometry(side.facing(system))
    diagram = kernel_degrees(geometry)
    return MinimalIndices(
        system=system, side=side, indices=diagram.rows, _geometry=geometry, _diagram=diagram
    )


def kernel_indices(X: SystemLike) -> MinimalIndices:
    """The least degrees of a polynomial basis for the solutions of G(s)u(s) = 0, largest first.

    >>> kernel_indices("1/s^2, 1, 2").indices
    (2, 0)
    """
    return _minimal_indices(as_system(X), RIGHT)


def corange_indices(X: SystemLike) -> MinimalIndices:
    """The least degrees of a polynomial basis for the solutions of w(s)G(s) = 0, largest first.

    >>> corange_indices("1/s^2; 1/s").indices
    (1,)
    """
    return _minimal_indices(as_system(X), LEFT)
