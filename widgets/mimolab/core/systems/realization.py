"""Realisation: from transfer matrices, fractions and equations to models, and back.

By Kalman's theorem, a model has the fewest states just when it is controllable and observable, and
then it is unique but for the basis.

The canonical fraction is that of Tsay, Shieh and Barnett (1988), Chapter 2. The dependences among
the vectors AᵏB, with s written for A, are the columns of a denominator D for which
(sI - A)⁻¹B = SD⁻¹. So the model is ND⁻¹ with N = CS + ED, where E is its feedthrough. The fraction
is coprime just when the controllable part is observable.

The way back is the structure theorem, once the denominator has been made column reduced.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from ..algebra.matrix import Matrix
from ..algebra.notation import converted
from ..algebra.polynomial import Poly
from ..algebra.rational import variable
from ..algebra.roots import Roots
from ..algebra.spectrum import evaluated_on_left
from ..forms.divisors import polynomial_part
from ..forms.reduced import column_reduce
from ..forms.tableau import Reduced
from .state_space import StateSpace
from .structure import (
    Selection,
    chain_lengths,
    coefficients_in,
    column_fraction,
    controller_model,
    controller_pair,
    select,
    state_numerator,
)

Property: TypeAlias = Literal["controllable", "observable"]


def part_that_is(wanted: Property, system: StateSpace) -> StateSpace:
    """The controllable or the observable part. A system that has the property is unchanged."""
    if wanted == "observable":
        return part_that_is("controllable", system.dual()).dual()
    selection = select(system.A, system.B)
    if len(selection.kept) == system.order:
        return system
    return system.like(*selection.restricted(), system.C @ selection.basis, system.D)


def uncontrollable_polynomial(system: StateSpace) -> Poly:
    """The FLINT polynomial of the modes that no input reaches."""
    return system.A.charpoly() // part_that_is("controllable", system).A.charpoly()


def uncontrollable_modes(system: StateSpace) -> Roots:
    """The modes that no input reaches."""
    return Roots(uncontrollable_polynomial(system), system.variable)


class Trimmed(NamedTuple):
    """A `first` model of the `source`, its `controllable` part, and the `system` that is left."""

    source: Matrix | StateSpace
    first: StateSpace
    controllable: StateSpace
    system: StateSpace


def trim(source: Matrix | StateSpace, *wanted: Property) -> Trimmed:
    """Drop states until the model has the wanted properties.

    A proper transfer matrix starts with a companion block for each column's common denominator,
    which is controllable. Only its observable part is ever kept.
    """
    if isinstance(source, Matrix):
        first = controller_model(*column_fraction(source), source.coefficient(0), source.variable)
        return Trimmed(source, first, first, converted(part_that_is("observable", first), source))
    reached = part_that_is("controllable", source) if "controllable" in wanted else source
    seen = part_that_is("observable", reached) if "observable" in wanted else reached
    return Trimmed(source, source, reached, seen)


def make_minimal(source: Matrix | StateSpace) -> Trimmed:
    """A minimal realisation of a model or of a proper transfer matrix, with its working."""
    return trim(source, "controllable", "observable")


def minimal_model(source: Matrix | StateSpace) -> StateSpace:
    """The minimal realisation alone."""
    return make_minimal(source).system


class FirstOrder(NamedTuple):
    """A `model` with every mode of a system, and the `derivatives` of the input in its output.

    The system's transfer matrix is that of the model plus the polynomial matrix `derivatives`,
    which is zero for a proper system.
    """

    model: StateSpace
    derivatives: Matrix


def first_order(source: Matrix | StateSpace | FirstOrder) -> FirstOrder:
    """A model as it is, or a minimal one of a transfer matrix, which may be improper."""
    if isinstance(source, FirstOrder):
        return source
    if isinstance(source, StateSpace):
        return FirstOrder(source, Matrix.zeros(*source.shape))
    derivatives = polynomial_part(source) - source.coefficient(0)
    model = minimal_model(source - derivatives)
    # A polynomial matrix leaves a constant, which has forgotten its letter.
    named = StateSpace(model.A, model.B, model.C, model.D, variable=source.variable)
    return FirstOrder(named, derivatives)


def steady_gain(system: StateSpace) -> Matrix | None:
    """The transfer matrix at s = 0 or z = 1, unless it has a pole there."""
    shifted = Matrix.identity(system.order) * int(system.discrete) - system.A
    if shifted.rank() == system.order:
        return system.C @ shifted.solve(system.B) + system.D
    minimal = minimal_model(system)
    return steady_gain(minimal) if minimal.order < system.order else None


class ModelFraction(NamedTuple):
    """A `system` as ND⁻¹, with (sI - A)S = BD; or on the `left` as D⁻¹N, with S(sI - A) = DC.

    On the left, the `selection` is that of the dual system.
    """

    system: StateSpace
    selection: Selection
    N: Matrix
    D: Matrix
    S: Matrix
    left: bool


def canonical_fraction(
    source: StateSpace | FirstOrder, order: Sequence[int] | None = None, *, left: bool = False
) -> ModelFraction:
    """The fraction of a model as it is, with its inputs (or outputs) taken in the given order."""
    system, derivatives = first_order(source)
    if left:
        _, selection, N, D, S, _ = canonical_fraction(
            FirstOrder(system.dual(), derivatives.T), order
        )
        return ModelFraction(system, selection, N.T, D.T, S.T, left)
    selection = select(system.A, system.B, order)
    D = selection.denominator(system.variable)
    S = state_numerator(system.A, system.B, D)
    return ModelFraction(system, selection, system.C @ S + (system.D + derivatives) @ D, D, S, left)


def coprime_fraction(
    source: Matrix | StateSpace | FirstOrder, *, left: bool = False
) -> ModelFraction:
    """The coprime fraction whose denominator is in Popov form. The system may be improper."""
    system, derivatives = first_order(source)
    minimal = system if isinstance(source, Matrix) else minimal_model(system)
    return canonical_fraction(FirstOrder(minimal, derivatives), left=left)


def bezout(fraction: ModelFraction) -> tuple[Matrix, Matrix]:
    """X and Y with XD + YN = I, for a coprime fraction; mirrored on the left.

    Modulo D, the identity is KS for a constant K, and sᵏN is CAᵏS. So the coefficients of Y
    are those that write K in the rows of C, CA, CA², ….
    """
    model, selection, N, D, S, left = fraction
    if left:
        X, Y = bezout(ModelFraction(model.dual(), selection, N.T, D.T, S.T, left=False))
        return X.T, Y.T
    unit, inverse = Matrix.identity(D.shape[0]), D.inv()
    rest = coefficients_in(unit - polynomial_part(inverse) @ D, selection.indices)
    K = coefficients_in(S, selection.indices).solve_left(rest)
    rows = select(model.A.T, model.C.T)
    weights, s = rows.basis.T.solve_left(K), variable(model.variable)
    outputs = Matrix.identity(N.shape[0])
    Y = weights @ Matrix.vstack(outputs[:0], *(outputs[i] * s**k for i, k in rows.kept))
    return (unit - Y @ N) @ inverse, Y


class Conversion(NamedTuple):
    """Equations of `first` order for a description, after the `reduction` of its denominator."""

    reduction: Reduced
    first: FirstOrder


def convert(P: Matrix, Q: Matrix, R: Matrix, G: Matrix, variable: str) -> Conversion:
    """A model with every mode of Pξ = Qu, y = Rξ + Wu, whose transfer matrix is G.

    Dividing R by P on the right leaves CS, and dividing B₀Q by sI - A on the left leaves B. The
    quotients only add to the polynomial part of G (Antsaklis, 1980).
    """
    reduction = column_reduce(P)
    P, R = reduction.form, R @ reduction.right
    A, B_0 = controller_pair(P)
    C = coefficients_in(R - polynomial_part(P.solve_left(R)) @ P, chain_lengths(P))
    D = G.coefficient(0)
    model = StateSpace(A, evaluated_on_left(A, B_0 @ Q), C, D, variable=variable)
    return Conversion(reduction, FirstOrder(model, polynomial_part(G) - D))
