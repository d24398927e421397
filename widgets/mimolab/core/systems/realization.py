"""From a transfer matrix to a state-space model, and from any model to a minimal one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ..algebra.derivation import Check, Derivation, Result, Step, check
from ..algebra.errors import counted
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase, in_words
from ..algebra.polynomial import Poly
from ..algebra.requirements import proper_matrix
from .selection import select
from .state_space import StateSpace

SystemLike: TypeAlias = Any
"""A `StateSpace`, used as given, or a transfer matrix, which is realised minimally."""

_Property: TypeAlias = Literal["controllable", "observable"]


def _controllable(system: StateSpace) -> StateSpace:
    selection = select(system.A, system.B)
    if len(selection.kept) == system.order:
        return system
    return system.like(*selection.restricted(), system.C @ selection.basis, system.D)


def part_that_is(wanted: _Property, system: StateSpace) -> StateSpace:
    """The controllable or the observable part. A system that has the property is unchanged."""
    if wanted == "controllable":
        return _controllable(system)
    return _controllable(system.dual()).dual()


def _by_columns(G: Matrix) -> StateSpace:
    """A controllable model with one companion block for each column's common denominator."""
    D = G.coefficient(0)
    As, Bs, Cs = [], [], [Matrix.zeros(G.shape[0], 0)]
    for j in range(G.shape[1]):
        column = G[:, j] - D[:, j]
        n = column.den.degree()
        unit = Matrix.identity(n)
        last = Matrix.of_numbers(min(n, 1), n, (-c for c in column.den.coeffs()[:n]))
        As.append(Matrix.vstack(unit[1:], last))
        Bs.append(unit[:, -1] if n else Matrix.zeros(0, 1))
        Cs.append(
            Matrix.of_numbers(G.shape[0], n, (p[k] for (p,) in column.nums for k in range(n)))
        )
    A, B = Matrix.diagonal(*As), Matrix.diagonal(*Bs)
    return StateSpace(
        A.rounded(not G.exact), B, Matrix.hstack(*Cs).rounded(not G.exact), D, variable=G.variable
    )


def matrices(system: StateSpace) -> dict[str, Matrix]:
    """The four matrices by name."""
    return {"A": system.A, "B": system.B, "C": system.C, "D": system.D}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Realization(Result):
    """A `system` with the same transfer matrix as the `source`, and the promised `properties`."""

    source: Matrix | StateSpace
    system: StateSpace
    properties: tuple[_Property, ...]

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "This model has {states}, and is {properties}.",
            states=counted(self.system.order, "state"),
            properties=in_words(self.properties),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return matrices(self.system)

    def _checks(self) -> Iterator[Check]:
        given = self.source if isinstance(self.source, Matrix) else self.source.transfer_matrix()
        yield check(
            self.system.transfer_matrix() == given,
            "$C({s}I − A)^-1 B + D$ is the given transfer matrix",
            s=self.system.variable,
        )
        for wanted in self.properties:
            pair = self.system if wanted == "controllable" else self.system.dual()
            yield check(
                select(pair.A, pair.B).basis.rank() == pair.order,
                f"The {wanted[:-2]}ility matrix has full rank, {{n}}",
                n=pair.order,
            )


def _keep(X: SystemLike, *properties: _Property) -> Realization:
    steps, todo = [], properties
    source: Matrix | StateSpace
    if isinstance(X, StateSpace):
        source = system = X
        why = Phrase("It has {states}.", states=counted(X.order, "state"))
        start = Step(Phrase("The model as given"), why, matrices(X))
    else:
        source = proper_matrix(X)
        why = Phrase("It is proper, so it has a state-space model.")
        start = Step(Phrase("The transfer matrix as given"), why, {"G": source})
        system, todo = _by_columns(source), ("observable",)
        why = Phrase(
            "The value at infinity is $D$. Each column gets a companion block for its common "
            "denominator, which gives a controllable model with {states}.",
            states=counted(system.order, "state"),
        )
        steps.append(Step(Phrase("Realise each column"), why, matrices(system)))
    for wanted in todo:
        smaller = part_that_is(wanted, system)
        if smaller.order < system.order:
            why = Phrase(
                "The vectors $b_j, Ab_j, A^2 b_j, …$ span only {kept} of the {n} dimensions. No "
                "input moves the state out of their span, so they serve as its new basis."
                if wanted == "controllable"
                else "The rows $c_i, c_i A, c_i A^2, …$ span only {kept} of the {n} dimensions. "
                "The outputs see the state only through them, so they are the new coordinates.",
                kept=smaller.order,
                n=system.order,
            )
            steps.append(Step(Phrase(f"Keep the {wanted} part"), why, matrices(smaller)))
        system = smaller
    derivation = Derivation(start, tuple(steps))
    return Realization(steps=derivation, source=source, system=system, properties=properties)


def minimal_realization(X: SystemLike) -> Realization:
    """A model with the fewest states, for a proper transfer matrix or for a `StateSpace`.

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


def as_system(X: SystemLike) -> StateSpace:
    """A `StateSpace` as given, or a minimal model of a transfer matrix."""
    return X if isinstance(X, StateSpace) else minimal_realization(X).system


def uncontrollable_modes(system: StateSpace) -> Poly:
    """The FLINT polynomial of the modes that no input reaches."""
    return system.A.charpoly() // _controllable(system).A.charpoly()
