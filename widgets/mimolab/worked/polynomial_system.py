"""Polynomial matrix descriptions: systems of differential equations of any order."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ..core.algebra.errors import InputError, one_of
from ..core.algebra.matrix import Matrix, MatrixLike, blocks
from ..core.algebra.notation import Displayable
from ..core.algebra.polynomial import LETTERS, common_variable, is_discrete
from ..core.systems.realization import Conversion, FirstOrder, convert
from ..core.systems.state_space import StateSpace, require_lines
from ..interchange.decimals import showing
from ..interchange.equations import looks_like_equations, read_equations
from ..interchange.requirements import polynomial_matrix, written_in
from .forms.goals import REDUCED
from .forms.quotients import nonsingular_matrix
from .phrase import Phrase, combination

_MOST_PRIMES = 3
_ADVICE = "multiply the equation by its denominator"


class _Equation(Phrase):
    """Its text is to be read again, so it keeps every digit. Only its typeset form is rounded."""

    __slots__ = ()

    def __str__(self) -> str:
        with showing("exact"):
            return super().__str__()

    __repr__ = __str__


def _signal(name: str, order: int, variable: str) -> Phrase:
    if is_discrete(variable):
        return Phrase(f"{name}[k+{order}]" if order else f"{name}[k]")
    return Phrase(name + "'" * order if order <= _MOST_PRIMES else f"D^{order} {name}")


def _sum(row: Matrix, names: list[str], variable: str) -> Phrase:
    """A row of polynomials applied to the named signals."""
    return combination(
        (row[:, j].coefficient(order)[0, 0], _signal(name, order, variable))
        for j, name in enumerate(names)
        for order in range(row.nums[0][j].degree(), -1, -1)
    )


def _names(letter: str, count: int) -> list[str]:
    return [letter] if count == 1 else [f"{letter}_{k}" for k in range(1, count + 1)]


def _write_equations(P: Matrix, Q: Matrix, R: Matrix, W: Matrix, variable: str) -> list[Phrase]:
    """The rows of Px = Qu and y = Rx + Wu as formulas; just Py = Qu if y is x."""
    (p, m), q = W.shape, P.shape[0]
    inputs, outputs = _names("u", m), _names("y", p)
    direct = W.is_zero and Matrix.identity(q) == R
    inner = outputs if direct else _names("x", q)
    sides = [(_sum(P[i], inner, variable), _sum(Q[i], inputs, variable)) for i in range(q)]
    if not direct:
        both = Matrix.hstack(R, W)
        sides += [
            (_signal(name, 0, variable), _sum(both[i], inner + inputs, variable))
            for i, name in enumerate(outputs)
        ]
    # An input that acts nowhere is named all the same, so that the text keeps the shape.
    idle = [name for j, name in enumerate(inputs) if Q[:, j].is_zero and W[:, j].is_zero]
    for name in idle if sides else ():
        left, right = sides[0]
        sides[0] = left, Phrase("{right} + 0{u}", right=right, u=_signal(name, 0, variable))
    return [_Equation("${left} = {right}$", left=left, right=right) for left, right in sides]


@dataclass(frozen=True, init=False, repr=False)
class PolynomialSystem(Displayable):
    """The system P(s)ξ = Q(s)u, y = R(s)ξ + W(s)u, where s differentiates (and z advances).

    ξ is the partial state. P is square and nonsingular. R is the identity and W is zero unless
    given. Like a `StateSpace`, it keeps its hidden modes.

    >>> system = PolynomialSystem("(s+1)(s-2)", "s-2")
    >>> system.order, system.transfer_matrix()
    (2, Matrix("1/(s + 1)"))
    """

    P: Matrix
    Q: Matrix
    R: Matrix
    W: Matrix
    variable: str

    def __init__(
        self,
        P: MatrixLike,
        Q: MatrixLike,
        R: MatrixLike = None,
        W: MatrixLike = 0,
        *,
        variable: str | None = None,
    ) -> None:
        p, q = nonsingular_matrix(P, "P"), polynomial_matrix(Q, _ADVICE, "Q")
        r = Matrix.identity(p.shape[0]) if R is None else polynomial_matrix(R, _ADVICE, "R")
        w = polynomial_matrix(0 if W is None else W, _ADVICE, "W")
        if w.shape == (1, 1) and w.is_zero:
            w = Matrix.zeros(r.shape[0], q.shape[1])
        require_lines("Q", q.shape[0], p.shape[0], "row", "row of P")
        require_lines("R", r.shape[1], p.shape[0], "column", "column of P")
        require_lines("W", w.shape[0], r.shape[0], "row", "row of R")
        require_lines("W", w.shape[1], q.shape[1], "column", "column of Q")
        letters = (M.letter for M in (p, q, r, w) if not M.is_constant)
        variable = common_variable(variable, *letters) or "s"
        one_of(variable, LETTERS, "variable")
        p, q, r, w = (written_in(variable, M) for M in (p, q, r, w))
        vars(self).update(P=p, Q=q, R=r, W=w, variable=variable)

    @staticmethod
    def from_equations(text: str) -> PolynomialSystem:
        """Read differential or difference equations in the inputs u and the outputs y.

        >>> PolynomialSystem.from_equations("y'' + 3y' + 2y = u' - u").transfer_matrix()
        Matrix("(s - 1)/((s + 1)(s + 2))")
        >>> PolynomialSystem.from_equations("y[k+1] = 0.5y[k] + u[k]").transfer_matrix()
        Matrix("1/(z - 0.5)")
        """
        if not isinstance(text, str):
            raise InputError(f"expected equations as text, not a {type(text).__name__}")
        P, Q, R, variable = read_equations(text)
        return PolynomialSystem(P, Q, R, variable=variable)

    @staticmethod
    def from_state_space(system: StateSpace) -> PolynomialSystem:
        """The description {sI - A, B, C, D}."""
        pencil = Matrix.identity(system.order) * system.variable - system.A
        return PolynomialSystem(pencil, system.B, system.C, system.D, variable=system.variable)

    @property
    def discrete(self) -> bool:
        """Whether time is discrete."""
        return is_discrete(self.variable)

    @property
    def order(self) -> int:
        """The degree of det P: the number of initial conditions that a solution needs."""
        return int(self.P.det().degree)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of outputs and of inputs."""
        return self.W.shape

    @property
    def matrices(self) -> Mapping[str, Matrix]:
        """The four matrices by name."""
        return {"P": self.P, "Q": self.Q, "R": self.R, "W": self.W}

    @property
    def equations(self) -> tuple[Phrase, ...]:
        """The system written out, in the notation that `from_equations` reads.

        >>> PolynomialSystem("s^2 + 2", "s - 1").equations
        (y'' + 2y = u' − u,)
        """
        return tuple(_write_equations(self.P, self.Q, self.R, self.W, self.variable))

    def dual(self) -> PolynomialSystem:
        """The system {Pᵀ, Rᵀ, Qᵀ, Wᵀ}, in which controllability and observability trade places."""
        return PolynomialSystem(self.P.T, self.R.T, self.Q.T, self.W.T, variable=self.variable)

    def system_matrix(self) -> Matrix:
        """Rosenbrock's matrix [P, Q; -R, W]."""
        return blocks([self.P, self.Q], [-self.R, self.W])

    def transfer_matrix(self) -> Matrix:
        """RP⁻¹Q + W, in lowest terms."""
        return written_in(self.variable, self.R @ self.P.solve(self.Q) + self.W)

    @cached_property
    def _conversion(self) -> Conversion:
        P = REDUCED["column"].read(self.P)
        return convert(P, self.Q, self.R, self.transfer_matrix(), self.variable)

    @property
    def first_order(self) -> FirstOrder:
        """Equivalent equations of first order, by the structure theorem."""
        return self._conversion.first

    def state_space(self) -> StateSpace:
        """An equivalent state-space model, hidden modes included. The system must be proper."""
        model, derivatives = self.first_order
        if not derivatives.is_zero:
            raise InputError(
                "these equations make an improper system, whose output holds derivatives (or "
                "future values) of the input. A proper one is needed here, since no other has a "
                "state-space model"
            )
        return model

    @property
    def phrase(self) -> Phrase:
        """The four matrices, for display."""
        return Phrase("$P = {P}$, $Q = {Q}$, $R = {R}$, $W = {W}$", **self.matrices)

    def __getstate__(self) -> dict[str, object]:
        return {**self.matrices, "variable": self.variable}  # What is cached cannot be pickled.

    def __repr__(self) -> str:
        parts = [repr(M) if 0 in M.shape else f'"{M}"' for M in self.matrices.values()]
        if self.variable != "s" and self.system_matrix().is_constant:
            parts.append(f'variable="{self.variable}"')
        return f"PolynomialSystem({', '.join(parts)})"


def read_description(source: object) -> PolynomialSystem | None:
    """The description that an argument is, or that it spells out in equations; otherwise None."""
    if isinstance(source, str) and looks_like_equations(source):
        return PolynomialSystem.from_equations(source)
    return source if isinstance(source, PolynomialSystem) else None
