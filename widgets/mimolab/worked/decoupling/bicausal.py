"""Which precompensators are static state feedbacks, after Hautus and Heymann (1983), Theorem 4.1.

The feedback u = Fx + Gv acts on the plant as the precompensator L = (I - F S D⁻¹)⁻¹G, where
S D⁻¹ = (sI - A)⁻¹B. So M = L⁻¹ is bicausal and M D is a polynomial matrix; and that is enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.design.decoupling import Gains, gain_by_expansion, inverting_gains
from ...core.design.placement import Plant
from ...core.systems.state_space import StateSpace
from ...interchange.requirements import any_matrix, written_in
from ..derivation import Check, Result, Step, check, step
from ..forms.steps import numbered
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system
from .blocks import require_exact


def gain_steps(plant: Plant, gains: Gains) -> Iterator[Step]:
    """How G is read at infinity, and F is found by each of the two routes of Section VII."""
    (F, G, W), s = gains, plant.variable
    why = (
        "The state does not answer at once, so at infinity only $G$ is left: $M(∞)·G = I$. "
        "The rest, $W = G·(M(∞) − M)$, has to be $F·({s}I − A)^-1 B$."
    )
    yield step("Read $G$ at infinity", why, {"G": G, "W": W}, s=s)
    why = (
        "Multiplied by $D$, that is $F·S = W·D$. Both sides are polynomials, and their "
        "coefficients give linear equations for $F$."
    )
    yield step("Solve for $F$ by the fraction", why, {"F": F, "S": plant.S, "W·D": W @ plant.D})
    again, terms = gain_by_expansion(plant, W)
    why = (
        "Or expand $W = W_1/{s} + W_2/{s}^2 + …$. Then $F·A^(k−1) B = W_k$, and {terms} enough to "
        "give the same $F$, with no fraction."
    )
    state, count = {"F": again} | numbered("W", terms), counted(len(terms), "term is", "terms are")
    yield step("Solve for $F$ again, by the expansion", why, state, s=s, terms=count)


def equivalent_precompensator(system: StateSpace, F: Matrix, G: Matrix) -> Matrix:
    """The transfer matrix from v to u under u = Fx + Gv."""
    return system.like(system.A + system.B @ F, system.B @ G, F, G).transfer_matrix()


def is_bicausal(L: MatrixLike) -> bool:
    """Whether a matrix is proper and has a proper inverse.

    >>> is_bicausal("1, 1/s; 0, 2"), is_bicausal("1, 0; 1, 1/s")
    (True, False)
    """
    matrix = any_matrix(L)
    return matrix.is_proper and matrix.shape == (matrix.coefficient(0).rank(),) * 2


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class EquivalentFeedback(Result):
    """Whether u = Fx + Gv, with G invertible, acts on `system` as the `precompensator` does.

    If the precompensator L is bicausal and yet no feedback, `witness` is a polynomial input u that
    gives a polynomial state, while L⁻¹u is not polynomial.
    """

    system: StateSpace
    precompensator: Matrix
    F: Matrix | None = None
    F_by_expansion: Matrix | None = None
    G: Matrix | None = None
    witness: Matrix | None = None
    _plant: Plant
    _gains: Gains | None = None

    @property
    def _column(self) -> int | None:
        """That of D which is the witness."""
        D = self._plant.D
        return next((j for j in range(D.shape[1]) if D[:, j] == self.witness), None)

    @property
    def solvable(self) -> bool:
        """Whether there is such a feedback."""
        return self.F is not None

    @property
    def verdict(self) -> Phrase:
        if self.solvable:
            return Phrase("In this model, $L$ is a static state feedback.")
        why = self._at_infinity() if self.witness is None else self._polynomial_inputs()
        return Phrase("$L$ is no static state feedback of this model. {why}", why=why)

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"F": self.F, "G": self.G}
        return {} if self.witness is None else {"u": self.witness}

    def _at_infinity(self) -> Phrase:
        if is_bicausal(L := self.precompensator):
            return Phrase(
                "$L(∞)$ is invertible, so $L$ is bicausal: it has the proper inverse $M$."
            )
        fault = "tends to a singular matrix" if L.is_proper else "is improper"
        return Phrase("A feedback tends to the invertible $G$ at infinity, but $L$ {x}.", x=fault)

    def _polynomial_inputs(self) -> Phrase:
        column = self._column
        outcome = "So it is here." if column is None else "But column {j} of $L^-1 D$ is not."
        return Phrase(
            "With $({s}I − A)^-1 B = S·D^-1$, the columns of $D$ are the polynomial inputs that "
            "give a polynomial state. Under a feedback, $v = G^-1 (u − Fx)$ is then polynomial "
            "too. " + outcome,
            s=self.system.variable,
            j=(column or 0) + 1,
        )

    def _steps(self) -> Iterator[Step]:
        L, D, column = self.precompensator, self._plant.D, self._column
        why = "We want $F$ and $G$ such that $u = Fx + Gv$ gives the same input as $u = Lv$."
        yield step("The precompensator", why, {"L": L})
        move = Phrase("Test $L$ at infinity")
        if not is_bicausal(L):
            yield Step(move, self._at_infinity(), {"L": L})
            return
        M = L.inv()
        yield Step(move, self._at_infinity(), {"M": M})
        cells = () if column is None else tuple((i, column) for i in range(D.shape[0]))
        move = Phrase("Test that $M·D$ is polynomial")
        yield Step(move, self._polynomial_inputs(), {"M·D": M @ D, "D": D}, cells)
        if self._gains is not None:
            yield from gain_steps(self._plant, self._gains)

    def _checks(self) -> Iterator[Check]:
        system, L, u = self.system, self.precompensator, self.witness
        if self.solvable:
            F, G = self.F, self.G
            holds = F is not None and G is not None and equivalent_precompensator(system, F, G) == L
            yield check(holds, "$L = (I − F·({s}I − A)^-1 B)^-1 G$", s=system.variable)
            yield check(self.F_by_expansion == self.F, "Both routes give the same $F$")
        elif u is None:
            holds = not L.is_proper or not L.det() or not L.inv().is_proper
            yield check(holds, "$L$ is improper, or has no proper inverse")
        else:
            states = StateSpace(system.A, system.B, variable=system.variable).transfer_matrix()
            yield check(
                u.is_polynomial and (states @ u).is_polynomial and not L.solve(u).is_polynomial,
                "$u$ and $({s}I − A)^-1 B·u$ are polynomial, and $L^-1 u$ is not",
                s=system.variable,
            )


def as_state_feedback(X: SystemLike, L: MatrixLike) -> EquivalentFeedback:
    """Find F and an invertible G such that u = Fx + Gv acts on the plant as u = Lv does.

    The answer depends on the model: more states allow more precompensators.

    >>> result = as_state_feedback("1/s", "s/(s+3)")
    >>> result.F, result.G
    (Matrix("-3"), Matrix("1"))
    >>> as_state_feedback("1/s", "(s+1)/(s+3)").solvable
    False
    """
    system, given = as_system(X), any_matrix(L, "L")
    require_exact(system.A, system.B, given)
    inputs = system.shape[1]
    if given.shape != (inputs, inputs):
        cause = f"it is {given.size}, but the plant's inputs need it to be {inputs}×{inputs}"
        raise InputError(cause, name="L")
    given = written_in(system.variable, given, "L")
    plant = Plant(system)
    result = partial(EquivalentFeedback, system=system, precompensator=given, _plant=plant)
    if not is_bicausal(given):
        return result()
    M = given.inv()
    for j in range(inputs):
        if not (M @ plant.D[:, j]).is_polynomial:
            return result(witness=plant.D[:, j])
    gains = inverting_gains(plant, M)
    again, _ = gain_by_expansion(plant, gains.W)
    return result(F=gains.F, F_by_expansion=again, G=gains.G, _gains=gains)
