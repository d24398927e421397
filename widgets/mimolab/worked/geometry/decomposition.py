"""Bases that fit two chains of subspaces at once: the decompositions of Kalman and of Morse."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import ClassVar, NamedTuple

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import (
    KALMAN_CELLS,
    MORSE_CELLS,
    Geometry,
    kalman_parts,
    morse_parts,
    spectrum_on,
    states_of,
    with_friends,
)
from ...core.systems.state_space import StateSpace, system_matrix
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system, carries, matrices
from .definitions import is_unobservable_subspace, is_v_star
from .recursion_story import opening
from .recursions import (
    InvariantSubspace,
    found,
    found_stars,
    reachable_subspace,
    unobservable_subspace,
)


class Place(NamedTuple):
    """A place in the grid, and the formulas for the two subspaces between which it lies."""

    row: int
    column: int
    upper: str
    lower: str
    meaning: str


class PartGrid(NamedTuple):
    """The `parts` in the order of the new basis, and the `rows` and `columns` that cut them."""

    parts: tuple[Place, ...]
    rows: Mapping[str, Subspace]
    columns: Mapping[str, Subspace]


def fits(M: Matrix, heights: Sequence[int], widths: Sequence[int], free: list[list[bool]]) -> bool:
    """Whether a matrix, cut into blocks of these sizes, is zero outside the free ones."""
    rows, columns = ([k for k, n in enumerate(ns) for _ in range(n)] for ns in (heights, widths))
    return all(free[i][j] for x, (i, j) in zip(M.numbers, product(rows, columns), strict=True) if x)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Decomposition(Result):
    """The `source` as a `system` in a new `basis`, whose parts have these `dimensions`.

    `closed_loop_system` is the system under the friends `F` and `G`, in the new basis too. The
    friends themselves are in the coordinates of the source.
    """

    source: StateSpace
    basis: Matrix
    dimensions: tuple[int, ...]
    system: StateSpace
    F: Matrix
    G: Matrix
    closed_loop_system: StateSpace
    _parts: ClassVar[tuple[Place, ...]]
    _rows: ClassVar[tuple[str, ...]]
    _columns: ClassVar[tuple[str, ...]]

    @property
    def grid(self) -> PartGrid:
        """The parts, and the subspaces of the two chains by name."""
        return self._sums()

    def _sums(self) -> PartGrid:
        parts = list(enumerate(self._parts))
        rows = {
            name: self.span(*(k for k, part in parts if part.row <= level))
            for level, name in enumerate(self._rows)
        }
        columns = {
            name: self.span(*(k for k, part in parts if part.column <= level))
            for level, name in enumerate(self._columns)
        }
        return PartGrid(self._parts, rows, columns)

    def states(self, *parts: int) -> list[int]:
        """The new coordinates that belong to some parts, all counted from 0."""
        return states_of(self.dimensions, parts)

    def span(self, *parts: int) -> Subspace:
        """The sum of some parts, in the coordinates of the source."""
        return Subspace(self.basis[:, self.states(*parts)])

    def spectrum(self, *parts: int) -> Roots:
        """The eigenvalues of the closed loop on some parts."""
        return spectrum_on(self.closed_loop_system, self.states(*parts))

    @cached_property
    def spectra(self) -> tuple[Roots, ...]:
        """The eigenvalues of each diagonal block of the closed loop."""
        return tuple(map(self.spectrum, range(len(self.dimensions))))

    def coupled(self, i: int, j: int) -> bool:
        """Whether a block of the closed loop [A B; C D] can be nonzero; -1 is input or output."""
        target, origin = self._parts[i], self._parts[j]
        if min(i, j) >= 0:
            return target.row <= origin.row and target.column <= origin.column
        last_row = max(part.row for part in self._parts)
        return i == j or (target.column == 0 if j < 0 else origin.row == last_row)

    @property
    def verdict(self) -> Phrase:
        parts = enumerate(zip(self.dimensions, self._parts, strict=True), 1)
        sizes = Phrase("The parts have dimensions {sizes}.", sizes=in_words(self.dimensions))
        meanings = (Phrase(f"$X_{k}$ {part.meaning}.") for k, (size, part) in parts if size)
        return Phrase.join([sizes, *meanings])

    @property
    def shown(self) -> Mapping[str, object]:
        return {"T": self.basis, **matrices(self.system)}

    def _steps(self) -> Iterator[Step]:
        yield from self._search()
        for k, part in sorted(enumerate(self._parts), key=lambda x: x[1].row + x[1].column):
            if size := self.dimensions[k]:
                how = "Take a basis of" if part.lower == "0" else f"Extend ${part.lower}$ to"
                why = f"{how} ${part.upper}$. This part has dimension {size}, and {part.meaning}."
                yield step(f"Choose $X_{k + 1}$", why, {f"X_{k + 1}": self.span(k)})
        why = "The parts, side by side, are the columns of $T$. Substitute $x = Tx̃$."
        yield step("Change the basis", why, {"T": self.basis, **matrices(self.system)})
        if not (self.F.is_zero and self.G.is_zero):
            why = (
                "With the feedback $F$ and the injection $G$, the matrix $A_0 = A + BF + GC + GDF$ "
                "leaves all these subspaces invariant, so more of its blocks are zero."
            )
            state = {"F": self.F, "G": self.G, "A_0": self.closed_loop_system.A}
            yield step("Apply the friends", why, state)

    def _search(self) -> Iterator[Step]:
        """The start, and the steps that find the two chains."""
        raise NotImplementedError

    def _checks(self) -> Iterator[Check]:
        T, loop = self.basis, self.closed_loop_system
        yield check(
            T.shape == (T.rank(), sum(self.dimensions)) and carries(T, self.system, self.source),
            "$T$ is invertible, and $x = Tx̃$ gives the new model",
        )
        if not (self.F.is_zero and self.G.is_zero and loop == self.system):
            yield check(
                carries(T, loop, with_friends(self.source, self.F, self.G)),
                "It gives the closed loop from $(A + BF + GC + GDF, B + GD, C + DF)$",
            )
        yield self._chain_check()
        spectra = [self.spectrum(k).polynomial for k in range(len(self._parts))]
        yield check(
            self._has_pattern() and spectra == [roots.polynomial for roots in self.spectra],
            "Every block that must be zero is zero, and the diagonal ones have these spectra",
        )

    def _chain_check(self) -> Check:
        """That the subspaces of the two chains, by their definitions, are sums of whole parts."""
        grid, given, dual = self._sums(), self.source, self.source.dual()
        definitions: dict[str, Callable[[Subspace], bool]] = {
            "X_u": lambda V: is_unobservable_subspace(given, V),
            "X_r": lambda S: is_unobservable_subspace(dual, S.perp),
            "V^*": lambda V: is_v_star(given, V, self.F),
            "S^*": lambda S: is_v_star(dual, S.perp, self.G.T),
        }
        spaces = {**grid.rows, **grid.columns}
        holds = grid == self.grid and all(definitions[name](V) for name, V in spaces.items())
        return check(holds, f"{in_words(f'${name}$' for name in spaces)} are sums of whole parts")

    def _has_pattern(self) -> bool:
        loop, place = self.closed_loop_system, [*range(len(self.dimensions)), -1]
        heights, widths = ((*self.dimensions, count) for count in loop.shape)
        pattern = [[self.coupled(i, j) for j in place] for i in place]
        return fits(system_matrix(loop), heights, widths, pattern)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class KalmanDecomposition(Decomposition):
    """The decomposition by the reachable and the unobservable subspace."""

    _chains: tuple[InvariantSubspace, InvariantSubspace]
    _rows, _columns = ("X_u",), ("X_r",)
    _parts = (
        Place(*KALMAN_CELLS[0], "X_r ∩ X_u", "0", "is reachable but unobservable"),
        Place(
            *KALMAN_CELLS[1],
            "X_r",
            "X_r ∩ X_u",
            "is reachable and observable, so it is a minimal model",
        ),
        Place(*KALMAN_CELLS[2], "X_u", "X_r ∩ X_u", "is neither reachable nor observable"),
        Place(*KALMAN_CELLS[3], "X", "X_r + X_u", "is observable but unreachable"),
    )

    def _search(self) -> Iterator[Step]:
        yield opening(
            self.source,
            "Split the states by whether the input reaches them and whether the output shows them.",
        )
        yield from map(found, self._chains)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MorseDecomposition(Decomposition):
    """The decomposition by V* and S*."""

    _geometry: Geometry
    _rows, _columns = ("V^*",), ("S^*",)
    _parts = (
        Place(*MORSE_CELLS[0], "R^*", "0", "can be steered without showing in the output"),
        Place(*MORSE_CELLS[1], "V^*", "R^*", "holds the invariant zeros"),
        Place(*MORSE_CELLS[2], "S^*", "R^*", "holds the zeros at infinity"),
        Place(*MORSE_CELLS[3], "X", "N^*", "can be observed without knowing the input"),
    )

    def _search(self) -> Iterator[Step]:
        plan = "Split the states by whether they can be left silently, and be reached silently."
        yield opening(self.source, plan)
        yield from found_stars(self._geometry)


def kalman_decomposition(X: SystemLike) -> KalmanDecomposition:
    """Four parts: only reachable; reachable and observable; neither; only observable.

    >>> result = kalman_decomposition(StateSpace("-1, 0; 0, -2", "1; 1", "1, 0"))
    >>> result.dimensions, result.spectra[:2]
    ((1, 1, 0, 0), (Roots(-2), Roots(-1)))
    """
    system = as_system(X)
    reached, unseen = reachable_subspace(system), unobservable_subspace(system)
    parts = kalman_parts(system, reached.subspace, unseen.subspace)
    return KalmanDecomposition(source=system, **parts._asdict(), _chains=(reached, unseen))


def morse_decomposition(X: SystemLike) -> MorseDecomposition:
    """Four parts, for R*, V*/R*, S*/R* and X/N*. Friends of V* and S* make them triangular.

    >>> result = morse_decomposition("(s+2)/s^3")
    >>> result.dimensions, result.spectra[1]
    ((0, 1, 2, 0), Roots(-2))
    """
    geometry = Geometry(as_system(X))
    parts = morse_parts(geometry)
    return MorseDecomposition(source=geometry.system, **parts._asdict(), _geometry=geometry)
