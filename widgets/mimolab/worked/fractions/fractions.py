"""Matrix fractions: the canonical one of a model, and the coprime ones of a transfer matrix.

The canonical fraction is that of Tsay, Shieh and Barnett (1988), Chapter 2.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import monic
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import poles_of
from ...core.systems.realization import (
    FirstOrder,
    ModelFraction,
    Trimmed,
    canonical_fraction,
    make_minimal,
    part_that_is,
    uncontrollable_modes,
)
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import chain_lengths
from ..derivation import Check, Result, Step, step
from ..phrase import Phrase, listed
from ..polynomial_system import PolynomialSystem
from ..sides import LEFT, RIGHT, Side, read_side
from ..systems.indices import indices_step, read_order
from ..systems.realization import (
    System,
    SystemLike,
    as_first_order,
    as_transfer_matrix,
    matrices,
    modes_out_of_reach,
    read_system,
    realization_steps,
    same_modes,
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MatrixFraction(Result):
    """The transfer matrix of a `source` as ND⁻¹ (on the left, D⁻¹N), with D reduced.

    It was read from the model `system`, for which (sI - A)⁻¹B = SD⁻¹; on the left,
    C(sI - A)⁻¹ = D⁻¹S.
    """

    source: System
    system: StateSpace
    N: Matrix
    D: Matrix
    S: Matrix
    side: Side
    _least: bool
    _form: FirstOrder
    _trimmed: Trimmed | None
    _found: ModelFraction

    @property
    def indices(self) -> tuple[int, ...]:
        """The column degrees of a right denominator, or the row degrees of a left one."""
        return chain_lengths(self.side.turn(self.D))

    @property
    def common_modes(self) -> Roots:
        """The roots of det D that cancel against N. There are none in a coprime fraction."""
        model = self.side.facing(self.system)
        return uncontrollable_modes(part_that_is("controllable", model).dual())

    @property
    def coprime(self) -> bool:
        """Whether N and D have only unimodular common divisors."""
        return not self.common_modes

    @property
    def description(self) -> PolynomialSystem:
        """The fraction as equations: Dξ = u and y = Nξ, or on the left Dy = Nu."""
        unit = Matrix.identity(self.D.shape[0])
        Q, R = (unit, self.N) if self.side is RIGHT else (self.N, unit)
        return PolynomialSystem(self.D, Q, R, variable=self.system.variable)

    @property
    def verdict(self) -> Phrase:
        common, lost = self.common_modes, uncontrollable_modes(self.side.facing(self.system))
        return self.side.say(
            "$G = ⟨N·D^-1⟩$, with $deg det D = {n}$; by {column}s, the degrees of $D$ are "
            "{indices}. "
            + (
                "The fraction is not {side} coprime: it keeps the un{observable} modes, {common}."
                if common
                else "The fraction is {side} coprime, so no denominator has a lower degree."
            )
            + " It leaves out the un{controllable} modes, {lost}." * bool(lost),
            indices=listed(self.indices),
            n=sum(self.indices),
            common=common,
            lost=lost,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"N": self.N, "D": self.D}

    def _steps(self) -> Iterator[Step]:
        side, source, (model, derivatives) = self.side, self.source, self._form
        if isinstance(source, StateSpace):
            why = "A fraction will be read from the dependences among its Krylov vectors."
            yield step("The model as given", why, matrices(source))
        else:
            given = {"G": source} if isinstance(source, Matrix) else source.matrices
            why = side.mirror("The aim is $G = ⟨N·D^-1⟩$ with polynomial $N$ and $D$.")
            yield step("The system as given", why, given)
            but = ", and leaves out only the polynomial {rest}" * (not derivatives.is_zero)
            why = f"This model has the same modes{but}."
            yield step("Realise it", why, matrices(model), rest=derivatives)
        if self._trimmed and self.system.order < model.order:
            why = "A coprime fraction has no room for hidden modes."
            details = realization_steps(self._trimmed)
            yield step("Make it minimal", why, matrices(self.system), details)
        yield indices_step(self.system, self._found.selection, side)
        reason = side.say(
            "Each rejected {vector} is a combination of kept ones. Write ${s}$ for $A$ in the "
            "relation of {input} $j$, and its coefficients make {column} $j$ of $D$.",
            s=model.variable,
        )
        yield step("Write the relations as $D$", reason, {"D": self.D})
        reason = side.say(
            "The relations say that ${s}I − A$ divides $⟨{B}·D⟩$, with a quotient $S$. So "
            "$⟨{C}·S⟩$ is the numerator of the strictly proper part of $G$, and the rest of $G$ is "
            "multiplied by $D$.",
            s=model.variable,
        )
        yield step("Find the numerator", reason, {"S": self.S, "N": self.N})

    def _checks(self) -> Iterator[Check]:
        side, N, D, model = self.side, self.N, self.D, self.side.facing(self.system)
        G, det, s = as_transfer_matrix(self.source), D.det(), model.variable
        P, Q, R, W = self.description.matrices.values()
        yield side.check(
            N.is_polynomial and side.times(G, D) == N and (P, R @ Q) == (D, N) and W.is_zero,
            "$⟨G·D⟩ = N$, a polynomial matrix",
        )
        yield side.check(
            det and det.degree == sum(self.indices) and chain_lengths(side.turn(D)) == self.indices,
            "$D$ is {column} reduced: the degrees of its {column}s add up to $deg det D$",
        )
        S, modes = side.turn(self.S), Roots(monic(det.num), s)
        direct = model.D + side.turn(self._form.derivatives)
        yield side.check(
            S * s - model.A @ S == model.B @ side.turn(D)
            and model.C @ S + direct @ side.turn(D) == side.turn(N)
            and same_modes(model.eigenvalues, modes, modes_out_of_reach(model), exact=model.exact),
            "$⟨({s}I − A)·S⟩ = ⟨{B}·D⟩$, and $det D$ holds the {controllable} modes",
            s=s,
        )
        poles, common = poles_of(G), self.common_modes
        yield side.check(
            same_modes(modes, poles, common, exact=model.exact)
            and self.coprime == (not common)
            and (self.coprime or not self._least),
            "$deg det D = {n}$, the number of poles of $G$, so $N$ and $D$ are {side} coprime"
            if self.coprime
            else "The roots of $det D$ are the poles of $G$ and the modes that cancel",
            n=len(poles),
        )


def _fraction(
    X: SystemLike, side: Side, order: Sequence[int] | None = None, *, least: bool
) -> MatrixFraction:
    source = read_system(X)
    form = as_first_order(source)
    trimmed = make_minimal(form.model) if least and not isinstance(source, Matrix) else None
    system = trimmed.system if trimmed else form.model
    chosen = read_order(order, system, side)
    found = canonical_fraction(FirstOrder(system, form.derivatives), chosen, left=side.is_left)
    return MatrixFraction(
        source=source,
        system=system,
        N=found.N,
        D=found.D,
        S=found.S,
        side=side,
        _least=least,
        _form=form,
        _trimmed=trimmed,
        _found=found,
    )


def characteristic_matrix(
    X: SystemLike, side: str = "right", order: Sequence[int] | None = None
) -> MatrixFraction:
    """The characteristic λ-matrix D of a system, and the canonical fraction G = ND⁻¹ (or D⁻¹N).

    D records how the first dependent Aᵏb of each input depends on the vectors before it, with the
    inputs taken in the given `order`. It does not depend on the basis of the state space, and
    det D holds every controllable mode. On the left, outputs and observable modes take their place.

    >>> characteristic_matrix(StateSpace("0, 1; -2, -3", "0, 0; 1, 2", "1, 0")).D
    Matrix("(s + 1)(s + 2), -2; 0, 1")
    """
    return _fraction(X, read_side(side), order, least=False)


def right_mfd(X: SystemLike) -> MatrixFraction:
    """The right coprime fraction G = ND⁻¹ with D in column Popov form. G may be improper.

    >>> fraction = right_mfd("(s^2+s+1)/s^2, (s+1)/s^3")
    >>> fraction.N, fraction.D
    (Matrix("s^2 + s + 1, -1"), Matrix("s^2, -1; 0, s"))
    """
    return _fraction(X, RIGHT, least=True)


def left_mfd(X: SystemLike) -> MatrixFraction:
    """The left coprime fraction G = D⁻¹N with D in row Popov form. G may be improper.

    >>> left_mfd("(s^2+s+1)/s^2, (s+1)/s^3").D
    Matrix("s^3")
    """
    return _fraction(X, LEFT, least=True)
