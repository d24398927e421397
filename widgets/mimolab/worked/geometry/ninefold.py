"""The nine-fold decomposition: Kalman's and Morse's at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import counted, in_words, one_of
from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import (
    ZEROS,
    Geometry,
    driven_outputs,
    infinite_zeros,
    inputs_within,
    kernel_degrees,
    nine_parts,
    silent_inputs,
)
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Step, check, step
from ..identities import characteristic, has_roots
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system
from .decomposition import Decomposition, fits
from .definitions import are_infinite_orders, are_kernel_indices, polynomial_zeros
from .lattice import NODES, PARTS, parts_of
from .recursion_story import REACHABLE, UNOBSERVABLE, opening, verdict
from .recursions import found_stars

_MINORS_UP_TO = 15

# The blocks of [A B; C D] that can be nonzero without friends: X₁ to X₉, then U₁, U₂ or Y₁, Y₂.
_OPEN_LOOP = (
    "xx..x......",
    ".x..x......",
    "xxxxxx.xx.x",
    ".x.xxx.xx.x",
    "....x......",
    ".x.xxx.xx.x",
    "xxxxxxxxxxx",
    ".x.xxx.xxxx",
    ".x.xxx.xx.x",
    "....xx.....",
    ".x.xxx.xx.x",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Ninefold(Decomposition):
    """A decomposition into X₁, …, X₉, with the zeros and indices that live on the parts."""

    _geometry: Geometry
    _parts, _rows, _columns = PARTS, ("X_u", "V^*"), ("S^*", "X_r")

    def zeros(self, kind: str = "invariant") -> Roots:
        """The zeros of one kind, as the eigenvalues on its parts. The kinds are `ml.zeros`'s."""
        one_of(kind, tuple(ZEROS), "kind")
        return self.spectrum(*ZEROS[kind])

    @cached_property
    def infinite_zero_orders(self) -> tuple[int, ...]:
        """They add up to the dimension of X₉."""
        return infinite_zeros(self._geometry).rows

    @cached_property
    def kernel_indices(self) -> tuple[int, ...]:
        """They add up to the dimension of X₈."""
        return kernel_degrees(self._geometry).rows

    @cached_property
    def corange_indices(self) -> tuple[int, ...]:
        """They add up to the dimension of X₆."""
        return kernel_degrees(self._geometry.dual).rows

    @cached_property
    def lattice(self) -> dict[str, Subspace]:
        """The twenty sums and intersections of V*, S*, Xᵣ and Xᵤ, by their formulas."""
        states = {name: tuple(self.states(*parts_of(node))) for node, name in NODES.items()}
        spans = {columns: Subspace(self.basis[:, columns]) for columns in set(states.values())}
        return {name: spans[columns] for name, columns in states.items()}

    @cached_property
    def _channels(self) -> tuple[Subspace, Subspace]:
        return silent_inputs(self._geometry), driven_outputs(self._geometry)

    @property
    def input_basis(self) -> Matrix:
        """A basis of U₁ = B⁻¹V* ∩ ker D, and then the rest."""
        U1 = self._channels[0]
        return Matrix.hstack(U1.basis, Subspace.whole(U1.ambient).beyond(U1))

    @property
    def output_basis(self) -> Matrix:
        """A basis that ends with one of Y₂ = CS* + im D."""
        Y2 = self._channels[1]
        return Matrix.hstack(Subspace.whole(Y2.ambient).beyond(Y2), Y2.basis)

    @property
    def block_sizes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The heights and the widths of the eleven rows and columns of blocks."""
        (p, m), (u, y) = self.system.shape, (space.dim for space in self._channels)
        return (*self.dimensions, p - y, y), (*self.dimensions, u, m - u)

    def block_matrix(self, system: StateSpace) -> Matrix:
        """[A B; C D] of `system` or `closed_loop_system`, with inputs and outputs adapted too."""
        U, Y = self.input_basis, self.output_basis
        outputs = Y.solve(Matrix.hstack(system.C, system.D @ U))
        return Matrix.vstack(Matrix.hstack(system.A, system.B @ U), outputs)

    def pattern(self, *, friends: bool) -> list[list[bool]]:
        """Which of the eleven by eleven blocks can be nonzero, with or without the friends."""
        place = [*range(9), -1, -1]
        return [
            [
                mark == "x" and (not friends or self.coupled(i, j))
                for j, mark in zip(place, row, strict=True)
            ]
            for i, row in zip(place, _OPEN_LOOP, strict=True)
        ]

    @property
    def verdict(self) -> Phrase:
        transmission, invariant, system = (
            len(self.states(*ZEROS[kind])) for kind in ("transmission", "invariant", "system")
        )
        return Phrase(
            "The nine parts have dimensions {sizes}. "
            + (
                "The model is minimal, so transmission, invariant and system zeros are the same "
                "thing, and there {are}."
                if system == transmission
                else "The model hides {hidden}, and has {transmission}, {invariant} and {system}."
            ),
            sizes=in_words(self.dimensions),
            are={0: "are none", 1: "is one"}.get(system, f"are {system}"),
            hidden=counted(system - transmission, "mode"),
            transmission=counted(transmission, "transmission zero"),
            invariant=counted(invariant, "invariant zero"),
            system=counted(system, "system zero"),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        names = {kind: kind.replace("input_output", "input-output") for kind in ZEROS}
        lists = {
            **{f"{name.replace('_', ' ')} zeros": self.zeros(kind) for kind, name in names.items()},
            "orders at infinity": self.infinite_zero_orders,
            "kernel indices": self.kernel_indices,
            "co-range indices": self.corange_indices,
        }
        return {name: values for name, values in lists.items() if values}

    def _search(self) -> Iterator[Step]:
        yield opening(
            self.source,
            "Two chains of subspaces, $X_u ⊂ V^* ⊂ X$ and $S^* ⊂ X_r ⊂ X$, each cut the state "
            "space in three. Find them, and then a basis that fits both.",
        )
        reached, unseen = self._geometry.reachable, self._geometry.unobservable
        yield step("Find $X_r$", verdict(REACHABLE, reached), {"X_r": reached})
        yield step("Find $X_u$", verdict(UNOBSERVABLE, unseen), {"X_u": unseen})
        yield from found_stars(self._geometry)

    def _has_pattern(self) -> bool:
        heights, widths = self.block_sizes
        return all(
            fits(self.block_matrix(system), heights, widths, self.pattern(friends=friends))
            for system, friends in ((self.system, False), (self.closed_loop_system, True))
        )

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        source, lattice, (p, m) = self.source, self.lattice, self.source.shape
        sums = (
            (lattice[name], self.basis[:, self.states(*parts_of(node))])
            for node, name in NODES.items()
        )
        yield check(
            all(space.dim == T.shape[1] and (space.equations @ T).is_zero for space, T in sums),
            "So are all their sums and intersections",
        )
        yield check(
            (self.F @ lattice["X_u"].basis).is_zero and lattice["X_r"] >= self.G,
            "$F$ is zero on $X_u$, and $im G ⊂ X_r$",
        )
        V, S, (heights, widths) = lattice["V^*"], lattice["S^*"], self.block_sizes
        U, Y = self.input_basis, self.output_basis
        yield check(
            (U.rank(), Y.rank()) == (m, p)
            and heights[:9] == widths[:9] == self.dimensions
            and Subspace(U[:, : widths[9]]) == V.preimage(source.B) & Subspace.kernel(source.D)
            and Subspace(Y[:, heights[9] :]).perp == inputs_within(source.dual(), S.perp),
            "The new inputs begin with $B^-1 V^* ∩ ker D$, and the outputs end with $CS^* + im D$",
        )
        if source.exact and source.order <= _MINORS_UP_TO:
            expected = polynomial_zeros(source)
            claim = "All six kinds of zeros agree with Rosenbrock's polynomial definitions"
        else:
            expected = {kind: zeros(source, kind).polynomial for kind in ZEROS}
            claim = "All six kinds of zeros agree with a deflation of the system matrix"
        yield check(all(has_roots(q, self.zeros(kind)) for kind, q in expected.items()), claim)
        same = (check_equal(expected["transmission"], q, "") for q in self._transmission_formulas())
        yield check(all(same), "Six quotient spaces give the same transmission zeros")
        rank = source.transfer_matrix().rank()
        yield check(
            are_infinite_orders(source, self.infinite_zero_orders, rank)
            and are_kernel_indices(source, self.kernel_indices, rank)
            and are_kernel_indices(source.dual(), self.corange_indices, rank),
            "The Toeplitz matrices of $D, CB, CAB, …$ give the same orders and indices",
        )

    def _transmission_formulas(self) -> list[RationalFunction]:
        """The characteristic polynomials on the six quotients of Corollary 1."""
        V, S, R, N = (self.lattice[f"{letter}^*"] for letter in "VSRN")
        reached, unseen, system = self.lattice["X_r"], self.lattice["X_u"], self.source
        fed, injected = system.A + system.B @ self.F, system.A + self.G @ system.C
        quotients = (
            (fed, V & reached, R + (unseen & reached)),
            (fed, V & (unseen + reached), R + unseen),
            (fed, unseen + (V & reached), R + unseen),
            (injected, N & (reached + unseen), S + unseen),
            (injected, N & reached, S + (unseen & reached)),
            (injected, N & reached, (S + unseen) & reached),
        )
        induced = (upper.induced(A, lower) for A, upper, lower in quotients)
        return [characteristic(A, system.variable) for A in induced]


def ninefold_in(geometry: Geometry) -> Ninefold:
    """`ninefold`, for a geometry that may be partly known already."""
    return Ninefold(source=geometry.system, **nine_parts(geometry)._asdict(), _geometry=geometry)


def ninefold(X: SystemLike) -> Ninefold:
    """Split the state space into nine parts, each with one kind of zero or index.

    >>> result = ninefold(StateSpace("0,1,0; 0,0,1; 0,-6,-5", "0; 0; 1", "2, 3, 1"))
    >>> result.dimensions
    (0, 0, 1, 1, 0, 0, 0, 0, 1)
    >>> result.zeros("transmission"), result.zeros("output_decoupling")
    (Roots(-1), Roots(-2))
    """
    return ninefold_in(Geometry(as_system(X)))
