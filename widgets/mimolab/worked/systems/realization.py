"""From a transfer matrix or a description to a model, and from any model to a minimal one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import converted
from ...core.algebra.polynomial import product
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.forms.divisors import gcld, gcrd
from ...core.systems.realization import (
    FirstOrder,
    Property,
    Trimmed,
    first_order,
    minimal_model,
    trim,
)
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import chain_lengths, controller_pair, power_basis, select
from ...interchange.requirements import proper_matrix
from ..derivation import Check, Derivation, Result, Step, check, step
from ..forms.steps import derivation_of
from ..phrase import Phrase
from ..plants import read_plant
from ..polynomial_system import PolynomialSystem, read_description
from ..residual import check_equal

System: TypeAlias = Matrix | StateSpace | PolynomialSystem
"""A system that has been read."""

SystemLike: TypeAlias = Any
"""A `StateSpace`, a `PolynomialSystem` or equations, which keep their hidden modes; or a transfer
matrix, which is realised minimally."""


def read_system(X: SystemLike) -> System:
    """A system in the form that it was given in."""
    return read_description(X) or read_plant(X)


def as_system(X: SystemLike) -> StateSpace:
    """A model with all the modes of a description, or a minimal model of a transfer matrix."""
    source = read_system(X)
    if isinstance(source, PolynomialSystem):
        return source.state_space()
    return source if isinstance(source, StateSpace) else minimal_model(proper_matrix(source))


def as_first_order(X: SystemLike) -> FirstOrder:
    """The same for a system that may be improper, with the derivatives of the input set apart."""
    source = read_system(X)
    return source.first_order if isinstance(source, PolynomialSystem) else first_order(source)


def as_transfer_matrix(X: SystemLike) -> Matrix:
    """The transfer matrix of any system."""
    source = read_system(X)
    if isinstance(source, StateSpace):
        return converted(source.transfer_matrix(), source)
    return source if isinstance(source, Matrix) else source.transfer_matrix()


def matrices(system: StateSpace) -> dict[str, Matrix]:
    """The four matrices by name."""
    return {"A": system.A, "B": system.B, "C": system.C, "D": system.D}


def modes_out_of_reach(system: StateSpace) -> Roots:
    """For checks: the eigenvalues of A modulo the span of the controllability matrix."""
    reached, larger = Subspace.zero(system.order), Subspace(system.B)
    while larger.dim > reached.dim:
        reached, larger = larger, Subspace(Matrix.hstack(system.B, system.A @ larger.basis))
    beyond = Subspace.whole(system.order).induced(system.A, reached)
    return Roots(beyond.charpoly(), system.variable)


def same_modes(whole: Roots, *parts: Roots, exact: bool) -> bool:
    """For checks: whether the parts make up the whole; to the working precision, if not exact."""
    together = RationalFunction(product(part.polynomial.num for part in parts), exact=exact)
    return bool(check_equal(RationalFunction(whole.polynomial.num, exact=exact), together, ""))


def carries(T: Matrix, old: StateSpace, new: StateSpace) -> bool:
    """For checks: whether the new model is the old one in the state Tx."""
    return (T @ old.A, T @ old.B, old.C, old.D) == (new.A @ T, new.B, new.C @ T, new.D)


def description_step(system: PolynomialSystem) -> Step:
    """The position before the first step of any work on a description."""
    why = "It reads $P ξ = Q u$ and $y = R ξ + W u$. Since $det P = {det}$, its order is {n}."
    det, n = system.P.det(), system.order
    return step("The description as given", why, system.matrices, det=det, n=n)


def first_order_steps(system: PolynomialSystem) -> Iterator[Step]:
    """The description, and how its `first_order` equations come about."""
    (reduction, (model, derivatives)), s = system._conversion, system.variable
    P, indices = reduction.form, chain_lengths(reduction.form)
    yield description_step(system)
    if reduction.moves:
        yield step(
            "Reduce the columns of $P$",
            "The column degrees of $P$ add up to {total}, which is more than the order. A "
            "unimodular change of the partial state brings them down.",
            {"P": P, "R": system.R @ reduction.right},
            derivation_of(reduction),
            total=sum(chain_lengths(system.P)),
        )
    yield step(
        "Choose the state",
        "The column degrees are {degrees}. Take each entry of $ξ$ and its {lower} below that "
        "degree as the {states} $S ξ$. Solving for the highest gives $({s}I − A) S = B_0 P$.",
        {"S": power_basis(indices, s), "A": model.A, "B_0": controller_pair(P)[1]},
        degrees=in_words(indices),
        lower="advances" if system.discrete else "derivatives",
        states=counted(model.order, "state"),
        s=s,
    )
    why = (
        "The input drives these states through $B = B_0 Q$."
        if system.Q.is_constant
        else "Division gives $B_0 Q = ({s}I − A) Y + B$ with a constant remainder $B$. In the "
        "state $x = S ξ − Y u$, only $u$ itself drives the system."
    )
    yield step("Find the input matrix", why, {"B": model.B}, s=s)
    why = (
        "The remainder of $R$ on right division by $P$ has lower column degrees than $P$, so it is "
        "$C S$ for a constant $C$. What is left over is $D$, the polynomial part of $R P^-1 Q + W$."
    )
    yield step("Find the output matrices", why, {"C": model.C, "D": model.D + derivatives})


def _conversion_checks(system: PolynomialSystem, model: StateSpace) -> Iterator[Check]:
    """That a model has the modes of a description, and hides the same ones."""
    modes = model.A.charpoly()
    same = (system.P.det() / modes).is_constant
    yield check(same, "$det({s}I − A)$ is a constant multiple of $det P$", s=model.variable)
    for kind, name, pair, common in (
        ("uncontrollable", "left divisor of $P$ and $Q$", model, gcld(system.P, system.Q)),
        ("unobservable", "right divisor of $P$ and $R$", model.dual(), gcrd(system.P, system.R)),
    ):
        reached = select(pair.A, pair.B).restricted()[0].charpoly()
        yield check(
            common.divisor.det().num * reached == modes,
            f"The {kind} modes are the zeros of the greatest common {name}",
        )


def realization_steps(found: Trimmed) -> Derivation:
    """How a model was found for a transfer matrix, and which of its states were dropped."""
    return Derivation.of(_trimming_steps(found))


def _trimming_steps(found: Trimmed) -> Iterator[Step]:
    source, first, reached, seen = found
    states = counted(first.order, "state")
    if isinstance(source, StateSpace):
        yield step("The model as given", "It has {states}.", matrices(first), states=states)
    else:
        why = "It is proper, so it has a state-space model."
        yield step("The transfer matrix as given", why, {"G": source})
        why = (
            "The value at infinity is $D$. Each column gets a companion block for its common "
            "denominator, which gives a controllable model with {states}."
        )
        yield step("Realise each column", why, matrices(first), states=states)
    if (kept := reached.order) < first.order:
        why = (
            "The vectors $b_j, Ab_j, A^2 b_j, …$ span only {kept} of the {n} dimensions. No "
            "input moves the state out of their span, so they serve as its new basis."
        )
        yield step("Keep the controllable part", why, matrices(reached), kept=kept, n=first.order)
    if (kept := seen.order) < reached.order:
        why = (
            "The rows $c_i, c_i A, c_i A^2, …$ span only {kept} of the {n} dimensions. "
            "The outputs see the state only through them, so they are the new coordinates."
        )
        yield step("Keep the observable part", why, matrices(seen), kept=kept, n=reached.order)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Realization(Result):
    """A `system` with the same transfer matrix as the `source`."""

    source: System
    system: StateSpace
    _properties: tuple[Property, ...]

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "This model has {states}, and is {properties}."
            if self._properties
            else "This model has {states}, and keeps every mode of the system, hidden or not.",
            states=counted(self.system.order, "state"),
            properties=in_words(self._properties),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return matrices(self.system)

    def _checks(self) -> Iterator[Check]:
        yield check(
            self.system.transfer_matrix() == as_transfer_matrix(self.source),
            "$C({s}I − A)^-1 B + D$ is the given transfer matrix",
            s=self.system.variable,
        )
        if isinstance(self.source, PolynomialSystem) and not self._properties:
            yield from _conversion_checks(self.source, self.system)
        for wanted in self._properties:
            pair = self.system if wanted == "controllable" else self.system.dual()
            claim = f"The {wanted[:-2]}ility matrix has full rank, {{n}}"
            yield check(not modes_out_of_reach(pair), claim, n=pair.order)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _TrimmedRealization(Realization):
    _found: Trimmed

    def _steps(self) -> Iterator[Step]:
        start, *trimming = _trimming_steps(self._found)
        if isinstance(self.source, PolynomialSystem):
            yield from first_order_steps(self.source)
        else:
            yield start
        yield from trimming

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        if isinstance(self.source, Matrix) or len(self._properties) == 2:
            return
        given = as_system(self.source)
        if not self._properties:
            yield check(self.system.eigenvalues == given.eigenvalues, "Every mode is kept")
            return
        (wanted,) = self._properties
        lost = modes_out_of_reach(given if wanted == "controllable" else given.dual())
        yield check(
            same_modes(given.eigenvalues, self.system.eigenvalues, lost, exact=given.exact),
            f"Only the un{wanted} modes are left out",
        )


def _keep(X: SystemLike, *properties: Property) -> Realization:
    source = read_system(X)
    found = trim(
        proper_matrix(source) if isinstance(source, Matrix) else as_system(source), *properties
    )
    return _TrimmedRealization(
        source=source, system=found.system, _properties=properties, _found=found
    )


def realize(X: SystemLike) -> Realization:
    """A state-space model with every mode of a description, or a minimal one of a transfer matrix.

    >>> realize("y'' - y = u' - u").system
    StateSpace("0, 1; 1, 0", "1; -1", "1, 0", "0")
    """
    source = read_system(X)
    return minimal_realization(source) if isinstance(source, Matrix) else _keep(source)


def minimal_realization(X: SystemLike) -> Realization:
    """A model with the fewest states, for a proper system in any description.

    >>> minimal_realization("1/(s+2), 1/(s+2); 1/(s+2), 1/(s+2)").system
    StateSpace("-2", "1, 1", "1; 1", "0, 0; 0, 0")
    """
    return _keep(X, "controllable", "observable")


def controllable_part(X: SystemLike) -> Realization:
    """The system on the states that the inputs can reach from rest.

    >>> controllable_part(StateSpace("-1, 0; 0, 5", "1; 0", "1, 1")).system
    StateSpace("-1", "1", "1", "0")
    """
    return _keep(X, "controllable")


def observable_part(X: SystemLike) -> Realization:
    """The system without the states that no output shows."""
    return _keep(X, "observable")
