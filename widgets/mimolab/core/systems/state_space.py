"""State-space models, and their connection side by side, one after another or in a loop."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra import rounding
from ..algebra.errors import InputError, counted, one_of
from ..algebra.matrix import Matrix, MatrixLike, blocks, constant_matrix
from ..algebra.notation import Displayable, Labelled, is_sequence, notation, with_names
from ..algebra.polynomial import LETTERS, Number, Poly, dot, is_discrete
from ..algebra.roots import Roots


def require_lines(name: str, found: int, wanted: int, line: str, because: str) -> None:
    """Refuse a matrix with the wrong number of rows or columns."""
    if found != wanted:
        cause = f"it has {counted(found, line)} but needs {wanted}, one for each {because}"
        raise InputError(cause, name=name)


@dataclass(frozen=True, init=False, repr=False)
class StateSpace(Displayable, Labelled):
    """The system x' = Ax + Bu, y = Cx + Du, where x' is the next state in discrete time.

    C is the identity and D is zero unless given. `variable` sets the letter for display.

    >>> StateSpace("0, 1; -2, -3", "0; 1", "1, 0").transfer_matrix()
    Matrix("1/((s + 1)(s + 2))")
    """

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix
    variable: str

    def __init__(
        self,
        A: MatrixLike,
        B: MatrixLike,
        C: MatrixLike = None,
        D: MatrixLike = 0,
        discrete: bool = False,
        *,
        variable: str | None = None,
    ) -> None:
        a, b = constant_matrix(A, "A"), constant_matrix(B, "B")
        n = a.shape[0]
        if a.shape[1] != n:
            raise InputError(f"it must be square, but it is {a.size}", name="A")
        if is_sequence(B) and len(B) == n > 1 and b.shape == (1, n):
            b = b.T  # A flat list is the one column of B.
        c = Matrix.identity(n) if C is None else constant_matrix(C, "C")
        require_lines("B", b.shape[0], n, "row", "row of A")
        require_lines("C", c.shape[1], n, "column", "column of A")
        d = constant_matrix(0 if D is None else D, "D")
        if d.shape == (1, 1) and d.is_zero:
            d = Matrix.zeros(c.shape[0], b.shape[1])
        require_lines("D", d.shape[0], c.shape[0], "row", "row of C")
        require_lines("D", d.shape[1], b.shape[1], "column", "column of B")
        variable = variable or ("z" if discrete else "s")
        one_of(variable, ("z",) if discrete else LETTERS, "variable")
        vars(self).update(A=a, B=b, C=c, D=d, variable=variable)

    @property
    def discrete(self) -> bool:
        """Whether time is discrete."""
        return is_discrete(self.variable)

    @property
    def exact(self) -> bool:
        """False when any of the four matrices is rounded."""
        return self.A.exact and self.B.exact and self.C.exact and self.D.exact

    @property
    def order(self) -> int:
        """The number of states."""
        return self.A.shape[0]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of outputs and of inputs, which is the shape of the transfer matrix."""
        return self.D.shape

    @cached_property
    def eigenvalues(self) -> Roots:
        """The eigenvalues of A: all the modes, hidden or not."""
        return Roots(self.A.charpoly(), self.variable)

    def _signal_counts(self) -> tuple[int, int, int]:
        return self.shape[1], self.shape[0], self.order

    def like(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix) -> StateSpace:
        """Another system in the same variable."""
        return StateSpace(A, B, C, D, variable=self.variable)

    def dual(self) -> StateSpace:
        """The system (Aᵀ, Cᵀ, Bᵀ, Dᵀ), in which controllability and observability trade places."""
        return self.like(self.A.T, self.C.T, self.B.T, self.D.T)

    def in_basis(self, T: Matrix) -> StateSpace:
        """The same system in the coordinates x̃, where x = T x̃."""
        AB, n = T.solve(Matrix.hstack(self.A @ T, self.B)), self.order
        return self.like(AB[:, :n], AB[:, n:], self.C @ T, self.D)

    def with_feedback(self, F: MatrixLike, G: MatrixLike = None) -> StateSpace:
        """The closed loop under u = Fx + Gv. G is the identity unless given."""
        inputs = self.shape[1]
        f = constant_matrix(F, "F")
        g = Matrix.identity(inputs) if G is None else constant_matrix(G, "G")
        require_lines("F", f.shape[0], inputs, "row", "input")
        require_lines("F", f.shape[1], self.order, "column", "state")
        require_lines("G", g.shape[0], inputs, "row", "input")
        loop = self.like(self.A + self.B @ f, self.B @ g, self.C + self.D @ f, self.D @ g)
        return with_names(loop, self.names._replace(inputs=()))

    def transfer_matrix(self) -> Matrix:
        """C(sI - A)⁻¹B + D, in lowest terms."""
        # Over det(sI - A), the numerators are the polynomial part of that determinant times the
        # series of Markov parameters, so only constant matrices are ever multiplied.
        n, (p, m) = self.order, self.shape
        times = dot if self.exact else rounding.dot
        markov, reach = [self.D.numbers], self.B
        for _ in range(n):
            markov.append((self.C @ reach).numbers)
            reach = self.A @ reach
        den = self.A.charpoly()
        series = [Poly(list(entry)[::-1]) for entry in zip(*markov, strict=True)]
        nums = [
            [times([series[i * m + j]], [den]).right_shift(n) for j in range(m)] for i in range(p)
        ]
        G = Matrix.of_polynomials(nums, m, self.variable, Poly(den), self.exact)
        return with_names(G, self.names)

    def to_numpy(self) -> tuple[NDArray[np.float64], ...]:
        """A, B, C and D as arrays of floats."""
        return tuple(M.to_numpy() for M in (self.A, self.B, self.C, self.D))

    def to_control(self) -> Any:
        """The model as a python-control `StateSpace`, with its time base."""
        return notation.export(self, "control")

    def to_scipy(self) -> Any:
        """The model as a `scipy.signal.StateSpace`, with its time base."""
        return notation.export(self, "scipy")

    def to_sympy(self) -> Any:
        """The model as an exact `sympy.physics.control.StateSpace`, in continuous time only."""
        return notation.export(self, "sympy")

    def to_matlab(self, name: str = "sys") -> str:
        """MATLAB or Octave statements that build A, B, C, D and the model."""
        return str(notation.export(self, "matlab", name))

    def __repr__(self) -> str:
        parts = [repr(M) if 0 in M.shape else f'"{M}"' for M in (self.A, self.B, self.C, self.D)]
        options = {"s": [], "z": ["discrete=True"]}.get(
            self.variable, [f'variable="{self.variable}"']
        )
        return f"StateSpace({', '.join(parts + options)})"


def _beside(first: StateSpace, second: StateSpace) -> StateSpace:
    return first.like(
        Matrix.diagonal(first.A, second.A),
        Matrix.vstack(first.B, second.B),
        Matrix.hstack(first.C, second.C),
        first.D + second.D,
    )


def _after(first: StateSpace, second: StateSpace) -> StateSpace:
    return first.like(
        blocks([first.A, Matrix.zeros(first.order, second.order)], [second.B @ first.C, second.A]),
        Matrix.vstack(first.B, second.B @ first.D),
        Matrix.hstack(second.D @ first.C, second.C),
        second.D @ first.D,
    )


def in_parallel(systems: Sequence[StateSpace]) -> StateSpace:
    """All take the same input, and their outputs are added."""
    return reduce(_beside, systems)


def in_series(systems: Sequence[StateSpace]) -> StateSpace:
    """The output of each is the input of the next (Tsay, Shieh and Barnett 1988, Theorem 6.12)."""
    return reduce(_after, systems)


def direct_loop(system: StateSpace, H: Matrix, gain: Number | int) -> Matrix:
    """I + kHD, which must be invertible for the loop to determine u."""
    return Matrix.identity(system.shape[1]) + H @ system.D * gain


def is_well_posed(system: StateSpace, H: Matrix) -> bool:
    """Whether u = -Hy + v determines u."""
    return bool(direct_loop(system, H, 1).det())


def close_loop(system: StateSpace, H: Matrix, gain: Number | int) -> StateSpace:
    """The system from v to y under u = -kHy + v."""
    direct = direct_loop(system, H, gain)
    if not direct.det():
        raise InputError(f"the loop is ill-posed at k = {gain}: I + kHD is singular")
    G = direct.inv()
    return system.with_feedback(G @ H @ system.C * -gain, G)


def closed_loop(plant: StateSpace, compensator: StateSpace) -> StateSpace:
    """The well-posed loop from (r, d) to (y, Ke), with the states of the plant and then of K.

    Here e = r - y, and the plant's input is Ke + d. The transfer matrix is [T, SG; KS, -KSG].
    """
    p, m = plant.shape
    both = (Matrix.diagonal(getattr(plant, x), getattr(compensator, x)) for x in "ABCD")
    unit = Matrix.identity(p + m)
    loop = close_loop(plant.like(*both), Matrix.vstack(-unit[p:], unit[:p]), 1)
    swap = Matrix.vstack(unit[p:], unit[:p])  # From (r, d) to the inputs of G and of K.
    return plant.like(loop.A, loop.B @ swap, loop.C, loop.D @ swap)


def under_law(plant: StateSpace, law: StateSpace, sensor: StateSpace) -> StateSpace | None:
    """The model from r to (y, u), where a `law` makes u from r and from what a sensor gives.

    The `sensor` is the plant with another C and D. The result is None if the loop is ill-posed.
    """
    r, zeros = law.shape[1] - sensor.shape[0], Matrix.zeros
    B, D, (n, m), k = law.B[:, r:], law.D[:, r:], plant.B.shape, law.order
    if not (instant := Matrix.identity(m) - D @ sensor.D).det():
        return None
    u = instant.solve(Matrix.hstack(D @ sensor.C, law.C, law.D[:, :r]))  # From both states and r.
    rates = blocks([plant.A, zeros(n, k + r)], [B @ sensor.C, law.A, law.B[:, :r]])
    rates += Matrix.vstack(plant.B, B @ sensor.D) @ u
    y = Matrix.hstack(plant.C, zeros(plant.shape[0], k + r)) + plant.D @ u
    seen, states = Matrix.vstack(y, u), n + k
    return plant.like(rates[:, :states], rates[:, states:], seen[:, :states], seen[:, states:])


def in_loop(plant: StateSpace, controller: StateSpace) -> StateSpace | None:
    """The loop u = v + controller·[u; y] from v to y, or None if that does not determine u."""
    (p, m), unit = plant.shape, Matrix.identity(plant.shape[1])
    B = Matrix.hstack(Matrix.zeros(controller.order, m), controller.B)
    law = plant.like(controller.A, B, controller.C, Matrix.hstack(unit, controller.D))
    sensed = Matrix.vstack(Matrix.zeros(m, plant.order), plant.C), Matrix.vstack(unit, plant.D)
    loop = under_law(plant, law, plant.like(plant.A, plant.B, *sensed))
    return loop and plant.like(loop.A, loop.B, loop.C[:p], loop.D[:p])


def system_matrix(system: StateSpace, at: int = 0) -> Matrix:
    """[A - λI, B; C, D] at a point λ."""
    A = system.A - Matrix.identity(system.order) * at if at else system.A
    return blocks([A, system.B], [system.C, system.D])


def matrix_at_rest(system: StateSpace) -> Matrix:
    """The system matrix at the point where steps live: s = 0, or z = 1."""
    return system_matrix(system, int(system.discrete))
