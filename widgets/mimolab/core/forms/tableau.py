"""The worksheet of a reduction: it makes the moves, keeps the transforms and logs what it did.

Algorithms only ever work on rows. `flip` transposes the worksheet, after which the same code
makes column moves. The moves that several reductions share are at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from ..algebra.checkpoints import checkpoint
from ..algebra.matrix import Matrix
from ..algebra.polynomial import ONE, ZERO, Poly, height
from ..algebra.rational import RationalFunction

Line: TypeAlias = Literal["row", "column"]
LINES: tuple[Line, ...] = ("row", "column")
Cell: TypeAlias = tuple[int, int]

# Entries are FLINT polynomials, or RationalFunctions when the work is over the field.
Rows: TypeAlias = list[Sequence[Any]]

# Up to this size, scaling a pivot early would only bring in fractions. Beyond it, monic pivots
# slow the growth of the coefficients in Euclid's algorithm.
_SMALL_BITS = 12


def other_line(side: Line) -> Line:
    """Columns for rows, and rows for columns."""
    return "column" if side == "row" else "row"


def _unit(n: int, one: Any, zero: Any) -> Rows:
    return [[one if i == j else zero for j in range(n)] for i in range(n)]


class Snapshot(Mapping[str, Matrix]):
    """The state after a move: "matrix", "left" and "right", with left @ start @ right == matrix.

    It shares its rows with the worksheet, and builds a Matrix only when asked for one.
    """

    __slots__ = ("far", "letter", "near", "over_field", "rows", "side")

    def __init__(self, work: Tableau | Snapshot, side: Line) -> None:
        self.rows: Rows = work.rows[:]
        self.near: Rows = work.near[:]
        self.far: Rows = work.far[:]
        self.letter: str | None = work.letter
        self.over_field: bool = work.over_field
        self.side = side

    def __getitem__(self, name: str) -> Matrix:
        left, right = (self.near, self.far) if self.side == "row" else (self.far, self.near)
        rows = {"matrix": self.rows, "left": left, "right": right}[name]
        columns = len(self.far if name == "matrix" else rows)
        if self.over_field:
            matrix = Matrix.of_entries(rows, columns)
        else:
            matrix = Matrix.of_polynomials(rows, columns, self.letter)
        return matrix.T if name == "right" or (name, self.side) == ("matrix", "column") else matrix

    def __iter__(self) -> Iterator[str]:
        return iter(("matrix", "left", "right"))

    def __len__(self) -> int:
        return 3

    @property
    def T(self) -> Snapshot:
        """The same state of the transposed matrix."""
        return Snapshot(self, other_line(self.side))


class Logged(NamedTuple):
    """A move on the line `target`, the `rule` that called for it, and the `cells` that it rests on.

    The `operand` is the other line of a swap, the factor of a scaling, or the multipliers of an
    addition by line. Cells are counted as the worksheet lay: the line first, then the place in it.
    """

    kind: Literal["swap", "scale", "add"]
    target: int
    operand: Any
    rule: str
    cells: tuple[Cell, ...]
    after: Snapshot


class Reduced(NamedTuple):
    """The `moves` that take a `matrix` to the form named `goal`: left @ matrix @ right == form."""

    goal: str
    matrix: Matrix
    start: Snapshot
    moves: tuple[Logged, ...]

    @property
    def side(self) -> Line:
        """The kind of line that the reduction works on, or works on first."""
        return self.start.side

    @property
    def end(self) -> Snapshot:
        """The state after the last move."""
        return self.moves[-1].after if self.moves else self.start

    @property
    def form(self) -> Matrix:
        """The matrix that the moves end in."""
        return self.end["matrix"]

    @property
    def left(self) -> Matrix:
        """The product of the row moves."""
        return self.end["left"]

    @property
    def right(self) -> Matrix:
        """The product of the column moves."""
        return self.end["right"]

    @property
    def rank(self) -> int:
        """The number of lines that did not become zero."""
        return sum(map(any, self.end.rows))

    @property
    def T(self) -> Reduced:
        """The same reduction of the transposed matrix."""
        moves = tuple(Logged(*move[:-1], move.after.T) for move in self.moves)
        return Reduced(self.goal, self.matrix.T, self.start.T, moves)


class Swollen(Exception):
    """A pivot has outgrown the `limit` of its worksheet."""


class Tableau:
    """A matrix under reduction. `near` is the transform on the working side, `far` the other."""

    def __init__(self, matrix: Matrix, side: Line = "row", *, over_field: bool = False) -> None:
        self.matrix, self.letter, self.over_field = matrix, matrix.letter, over_field
        self.side: Line = "row"
        self.log: list[Logged] = []
        self.limit: int | None = None
        self.rows: Rows = [*(matrix.tolist() if over_field else matrix.nums)]
        one, zero = (RationalFunction(p) if over_field else p for p in (ONE, ZERO))
        self.near, self.far = (_unit(n, one, zero) for n in matrix.shape)
        self.face(side)

    def restore(self, state: Snapshot) -> None:
        """Go on from an earlier state."""
        self.rows, self.near, self.far = state.rows[:], state.near[:], state.far[:]
        self.side = state.side

    def reach(self, goal: str, algorithm: Callable[[Tableau], None]) -> Reduced:
        """Run an algorithm, and give the record of it."""
        start = Snapshot(self, self.side)
        algorithm(self)
        return Reduced(goal, self.matrix, start, tuple(self.log))

    def reach_within(
        self, bits: int, goal: str, algorithm: Callable[[Tableau], None]
    ) -> Reduced | None:
        """The same, but give up once the coefficients of a pivot take more than `bits`."""
        self.limit = bits
        try:
            return self.reach(goal, algorithm)
        except Swollen:
            return None

    @property
    def height(self) -> int:
        """The number of working rows."""
        return len(self.near)

    @property
    def width(self) -> int:
        """Their length."""
        return len(self.far)

    def flip(self) -> None:
        """Work on the other side from now on."""
        self.rows = [*zip(*self.rows, strict=True)] if self.rows else [()] * self.width
        self.near, self.far, self.side = self.far, self.near, other_line(self.side)

    def face(self, side: Line) -> None:
        """Work on the given side from now on."""
        if side != self.side:
            self.flip()

    def swap(self, i: int, k: int, rule: str, *cells: Cell) -> None:
        """Exchange two rows."""
        for rows in (self.rows, self.near):
            rows[i], rows[k] = rows[k], rows[i]
        self.log.append(Logged("swap", i, k, rule, cells, Snapshot(self, self.side)))

    def scale(self, i: int, factor: Any, rule: str, *cells: Cell) -> None:
        """Multiply a row."""
        for rows in (self.rows, self.near):
            rows[i] = [a * factor if a else a for a in rows[i]]
        self.log.append(Logged("scale", i, factor, rule, cells, Snapshot(self, self.side)))
        checkpoint()

    def add(self, i: int, terms: Mapping[int, Any], rule: str, *cells: Cell) -> None:
        """Add to a row the given multiple of each source row."""
        for k, factor in terms.items():
            for rows in (self.rows, self.near):
                rows[i] = [
                    a + factor * b if b else a for a, b in zip(rows[i], rows[k], strict=True)
                ]
        self.log.append(Logged("add", i, terms, rule, cells, Snapshot(self, self.side)))
        checkpoint()


def _awkwardness(p: Poly) -> tuple[int, bool, int]:
    """Among small entries, one that starts with ±1 is best: dividing by it brings no fractions."""
    bits = height(p)
    return max(bits, _SMALL_BITS), abs(p.leading_coefficient()) != 1, bits


def smallest(work: Tableau, cells: Iterable[Cell]) -> Cell | None:
    """The nonzero entry of least degree, then of simplest coefficients; the first, on a tie."""
    rows = work.rows
    degrees = {(i, j): degree for i, j in cells if (degree := rows[i][j].degree()) >= 0}
    least = min(degrees.values(), default=None)
    tied = [cell for cell, degree in degrees.items() if degree == least]
    if len(tied) == 1:
        return tied[0]
    return min(tied, key=lambda cell: _awkwardness(rows[cell[0]][cell[1]]), default=None)


def make_monic(work: Tableau, i: int, j: int, rule: str = "monic") -> None:
    """Scale a row so that its entry in column j is monic, unless it is."""
    lead = work.rows[i][j].leading_coefficient()
    if lead != 1:
        work.scale(i, Poly([1 / lead]), rule, (i, j))


def prepare_pivot(work: Tableau, i: int, j: int) -> None:
    """Make a pivot monic ahead of time if its coefficients have grown large."""
    bits = height(work.rows[i][j])
    if work.limit is not None and bits > work.limit:
        raise Swollen
    if bits > _SMALL_BITS:
        make_monic(work, i, j, "monic early")


def divide_into(work: Tableau, i: int, j: int, targets: Iterable[int]) -> None:
    """Replace the entries of column j in the target rows by their remainders on the pivot."""
    pivot = work.rows[i][j]
    for k in targets:
        entry = work.rows[k][j]
        if k != i and entry.degree() >= pivot.degree():
            work.add(k, {i: -(entry // pivot)}, "divide", (i, j), (k, j))
