"""Kronecker and observability indices, with the selection told step by step."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import Label, Selection, conjugate_partition, select
from ..derivation import Check, Derivation, Result, Step, check, step
from ..identities import has_eigenvalues
from ..phrase import Phrase, combination, listed
from ..sides import LEFT, RIGHT, Side
from .realization import SystemLike, as_system


def symbol(label: Label, side: Side) -> Phrase:
    """The name of an examined vector, for use in a formula."""
    power = {0: "", 1: "A"}.get(label.power, f"A^{label.power}")
    j = label.input + 1
    return Phrase(f"c_{j} {power}".strip() if side.is_left else f"{power} b_{j}".strip())


def _verdict(system: StateSpace, indices: Sequence[int], side: Side) -> Phrase:
    """The indices, and whether they account for every state."""
    total, n = sum(indices), system.order
    return side.say(
        (
            "The {Kronecker} indices are {indices}. They add up to {total}, "
            if len(indices) != 1
            else "The one {Kronecker} index is {total}, "
        )
        + (
            "the number of states, so the system is {controllable}."
            if total == n
            else "but the system has {states}, so it is not {controllable}. Hidden modes: {hidden}."
        ),
        indices=listed(indices),
        total=total,
        states=counted(n, "state"),
        hidden=uncontrollable_modes(side.facing(system)) if total < n else None,
    )


def _examination(selection: Selection, label: Label, side: Side) -> Step:
    name, earlier = symbol(label, side), selection.examined[: selection.examined.index(label)]
    kept = [other for other in earlier if other in selection.kept]
    state = {str(name): selection.vectors_of([label]), "kept before": selection.vectors_of(kept)}
    if label in selection.kept:
        why = {
            0: "It is not zero, so it gives a first direction.",
            1: "It is no multiple of the one kept so far, so the rank rises to 2.",
        }.get(len(kept), "It is independent of the {n} kept so far, so the rank rises to {rank}.")
        count = counted(len(kept), side.word("vector"))
        return side.step("Keep ${name}$", why, state, name=name, n=count, rank=len(kept) + 1)
    weights = [row[0] for row in selection.coordinates_of([label]).tolist()]
    names = [symbol(other, side) for other in selection.kept]
    return side.step(
        "Reject ${name}$",
        "It adds nothing new: ${name} = {relation}$. Multiplying that by $A$ shows that no higher "
        "power will either, so {input} {j} has index {index}.",
        state,
        name=name,
        relation=combination(zip(weights, names, strict=True)),
        j=label.input + 1,
        index=label.power,
    )


def _selection_steps(
    system: StateSpace, selection: Selection, side: Side, title: str = "The model"
) -> Iterator[Step]:
    """A step for each vector examined. On the left, the selection is that of the dual system."""
    why = side.say(
        "Take the {input}s in the order {order}: first the {column}s of ${B}$, then each "
        "multiplied by $A$, by $A^2$, and so on. Keep every {vector} that is independent of those "
        "kept before.",
        order=", ".join(str(j + 1) for j in selection.order),
    )
    given = {"A": system.A, side.word("B"): system.C if side.is_left else system.B}
    yield step(title, why, given)
    yield from (_examination(selection, label, side) for label in selection.examined)


def indices_step(system: StateSpace, selection: Selection, side: Side) -> Step:
    """A whole selection as one step."""
    move, why = side.say("Find the {Kronecker} indices"), _verdict(system, selection.indices, side)
    details = Derivation.of(_selection_steps(system, selection, side))
    return Step(move, why, {"kept": side.turn(selection.basis)}, details=details)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Indices(Result):
    """The `indices` of a `system`, by input (or output), when those are taken in this `order`.

    `basis` holds the kept vectors in the order they were found: as columns for inputs, and as
    rows for outputs.
    """

    system: StateSpace
    order: tuple[int, ...]
    indices: tuple[int, ...]
    basis: Matrix
    side: Side
    _selection: Selection
    _realized: bool

    @property
    def examined(self) -> tuple[Label, ...]:
        """The input and the power of A of each vector that was examined, in turn."""
        return self._selection.examined

    @property
    def rank_increments(self) -> tuple[int, ...]:
        """How much each power of A adds to the rank: the conjugate partition of the indices."""
        return conjugate_partition(self.indices)

    @property
    def hidden_modes(self) -> Roots:
        """The eigenvalues that no input reaches (or no output shows)."""
        return uncontrollable_modes(self.side.facing(self.system))

    @property
    def verdict(self) -> Phrase:
        return _verdict(self.system, self.indices, self.side)

    def _steps(self) -> Iterator[Step]:
        title = "A minimal model" if self._realized else "The model"
        return _selection_steps(self.system, self._selection, self.side, title)

    def _checks(self) -> Iterator[Check]:
        side, indices, pair = self.side, self.indices, self.side.facing(self.system)
        powers = [pair.B]
        for _ in range(max(indices, default=0)):
            powers.append(pair.A @ powers[-1])
        labels = [Label(j, k) for k in range(len(powers)) for j in self.order if k <= indices[j]]
        vectors = Matrix.hstack(pair.B[:, []], *(powers[k][:, j] for j, k in labels))
        kept = [at for at, (j, k) in enumerate(labels) if k < indices[j]]
        pivots, basis = vectors.echelon()[1], side.turn(self.basis)
        yield side.check(
            basis == vectors[:, kept] and set(kept) <= set(pivots),
            "The {n} kept {vector}s are independent",
            n=sum(indices),
        )
        yield side.check(
            pivots == kept
            and tuple(labels) == self.examined
            and sorted(self.order) == list(range(pair.shape[1]))
            and len(indices) == pair.shape[1],
            "Every {input} ends in a {vector} that depends on those before it",
        )
        gains = Counter(labels[at].power for at in pivots)
        yield check(
            tuple(gains.values()) == self.rank_increments,
            "The ranks of {test} grow by the column heights of the diagram: {heights}",
            test=Phrase("$[C; CA; …]$" if side.is_left else "$[B, AB, …]$"),
            heights=in_words(self.rank_increments),
        )
        beyond = Subspace.whole(pair.order).induced(pair.A, Subspace(basis))
        yield side.check(
            has_eigenvalues(beyond, self.hidden_modes),
            "The hidden modes are the eigenvalues of $A$ outside the span of the kept {vector}s",
        )


def read_order(order: Sequence[int] | None, system: StateSpace, side: Side) -> tuple[int, ...]:
    """The order in which the inputs (on the left, the outputs) are to be taken."""
    count, channel = system.shape[not side.is_left], side.word("input")
    try:
        chosen = tuple(map(operator.index, range(count) if order is None else order))
    except TypeError:
        chosen = (-1,)
    if sorted(chosen) != list(range(count)):
        cause = f"list each {channel} once, counting from 0, as in {list(range(count))[::-1]}"
        raise InputError(cause, name="order")
    return chosen


def _indices(X: SystemLike, order: Sequence[int] | None, side: Side) -> Indices:
    system = as_system(X)
    pair, chosen = side.facing(system), read_order(order, system, side)
    selection = select(pair.A, pair.B, chosen)
    return Indices(
        system=system,
        order=chosen,
        indices=selection.indices,
        basis=side.turn(selection.basis),
        side=side,
        _selection=selection,
        _realized=system is not X,
    )


def kronecker_indices(X: SystemLike, order: Sequence[int] | None = None) -> Indices:
    """How many of b, Ab, A²b, … each input adds to a basis of the reachable subspace.

    `order` is the order in which the inputs are tried. It can change which input gets which
    index, but not the set of indices.

    >>> kronecker_indices(StateSpace("0, 1, 0; 0, 0, 0; 0, 0, 0", "0, 0; 1, 0; 0, 1")).indices
    (2, 1)
    """
    return _indices(X, order, RIGHT)


def observability_indices(X: SystemLike, order: Sequence[int] | None = None) -> Indices:
    """How many of c, cA, cA², … each output adds: the Kronecker indices of the dual system.

    >>> observability_indices("1/s^2; 1/s").indices
    (1, 1)
    """
    return _indices(X, order, LEFT)
