"""The controller, observer and Brunovsky forms (Tsay, Shieh and Barnett, 1988, Section 2.2)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.systems.realization import uncontrollable_modes
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import Chains, bare_chains, brunovsky, in_chains
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side, read_side
from .indices import indices_step, read_order
from .realization import SystemLike, as_system, carries, matrices, same_modes


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CanonicalForm(Result):
    """A model `source` rewritten as `system` in the state Tx, with a chain for each index."""

    source: StateSpace
    system: StateSpace
    T: Matrix
    indices: tuple[int, ...]
    side: Side
    _chains: Chains

    @property
    def hidden_modes(self) -> Roots:
        """The modes outside the chains: uncontrollable on the right, unobservable on the left."""
        rest = slice(sum(self.indices), None)
        return Roots(self.system.A[rest, rest].charpoly(), self.system.variable)

    def _rest(self) -> Phrase:
        hidden = self.hidden_modes
        return Phrase(
            " The last {states} in no chain, and {kind}. Hidden modes: {hidden}." * bool(hidden),
            kind="un" + self.side.word("controllable"),
            states="state is" if len(hidden) == 1 else f"{len(hidden)} states are",
            hidden=hidden,
        )

    @property
    def verdict(self) -> Phrase:
        return self.side.say(
            "The {form} form has chains of length {indices}. In $A$ and ${B}$, only the "
            "last {row} of each chain holds numbers that depend on the system.{rest}",
            form=self.side.word("controller"),
            indices=in_words(self.indices),
            rest=self._rest(),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {**matrices(self.system), "T": self.T}

    def _steps(self) -> Iterator[Step]:
        side, source, form = self.side, self.source, self._chains
        states, symbol = counted(source.order, "state"), "T^-1" if side.is_left else "T"
        yield step("The model", "It has {states}.", matrices(source), states=states)
        yield indices_step(source, form.selection, side)
        why = (
            "For each {input}, let $q$ be the {row} that gives 1 on the last {vector} kept for it, "
            "and 0 on all the other kept ones. The {row}s $q, ⟨q·A⟩, ⟨q·A^2⟩, …$ make its chain in "
        )
        yield side.step("Build the chains", f"{why}${symbol}$.", {symbol: form.T})
        effect = side.say(
            "Multiplying by $A$ takes each {row} of a chain to the next. So the new $A$ is a "
            "shift, except in the last {row} of each chain, the only one that meets the {input}s."
        )
        ends = [sum(form.indices[: j + 1]) - 1 for j, index in enumerate(form.indices) if index]
        marks = tuple((j, i) if side.is_left else (i, j) for i in ends for j in range(source.order))
        yield Step(Phrase("Change the basis"), effect, matrices(side.facing(form.model)), marks)

    def _check_hidden(self) -> Check:
        hidden = uncontrollable_modes(self.side.facing(self.source))
        same = same_modes(hidden, self.hidden_modes, exact=self.source.exact)
        return self.side.check(
            same and sum(self.indices) + len(hidden) == self.source.order,
            "The states outside the chains hold the un{controllable} modes, and no others",
        )

    def _similarity(self, old: StateSpace, claim: str) -> Iterator[Check]:
        yield check(self.T.rank() == old.order, "$T$ is invertible")
        yield check(carries(self.T, old, self.system), claim)

    def _checks(self) -> Iterator[Check]:
        claim = "The new matrices are $T A T^-1$, $T B$, $C T^-1$ and $D$"
        yield from self._similarity(self.source, claim)
        model = self.side.facing(self.system)
        A, B = bare_chains(self.indices, model)
        free = Matrix.hstack(model.A - A, model.B)
        yield self.side.check(
            len(self.indices) == model.shape[1]
            and B @ B.T @ free == free
            and model.B.rank() == B.rank(),
            "Each chain is a pure shift but for its last {row}, which has an {input} of its own",
        )
        yield self._check_hidden()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BrunovskyForm(CanonicalForm):
    """Bare chains, longest first, reached with the feedback u = Fx + Gv and the state Tx.

    On the left, F injects the output, so that A becomes A + FC, and the new output is Gy.
    """

    F: Matrix
    G: Matrix

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "{means} and a change of basis leave only chains of {links}, of length "
            "{indices}.{rest}",
            means="Feedback" if self.side is RIGHT else "Output injection",
            links="delays" if self.system.discrete else "integrators",
            indices=in_words(self.indices),
            rest=self._rest(),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {**super().shown, "F": self.F, "G": self.G}

    def _steps(self) -> Iterator[Step]:
        yield from super()._steps()
        why = self.side.say(
            "$G$ gives each chain an {input} of its own, and through it $F$ cancels the last {row} "
            "of the chain. The chains are then put in order of length.",
        )
        state = {**matrices(self.system), "F": self.F, "G": self.G}
        yield step("Cancel the couplings", why, state)

    def _checks(self) -> Iterator[Check]:
        side, model = self.side, self.side.facing(self.system)
        closed = side.facing(self.source).with_feedback(side.turn(self.F), side.turn(self.G))
        yield check(self.G.det(), "$G$ is invertible")
        claim = "The new model is the old one with $F$ and $G$ applied, in the state $T x$"
        yield from self._similarity(side.facing(closed), claim)
        yield check(
            bare_chains(self.indices, model) == (model.A, model.B)
            and sorted(self.indices, reverse=True) == list(self.indices),
            "The chains are pure shifts, longest first, and nothing couples them",
        )
        yield self._check_hidden()


def _form(X: SystemLike, side: Side, order: Sequence[int] | None) -> CanonicalForm:
    source = as_system(X)
    form = in_chains(side.facing(source), read_order(order, source, side))
    return CanonicalForm(
        source=source,
        system=side.facing(form.model),
        T=form.inverse.T if side.is_left else form.T,
        indices=form.indices,
        side=side,
        _chains=form,
    )


def controller_form(X: SystemLike, order: Sequence[int] | None = None) -> CanonicalForm:
    """The model in a basis where each input drives the end of a chain of states.

    The lengths are the Kronecker indices for this `order` of the inputs, and may be zero.

    >>> controller_form(StateSpace("-1, 0; 0, -2", "1; 1", "1, -1")).system
    StateSpace("0, 1; -2, -3", "0; 1", "1, 0", "0")
    """
    return _form(X, RIGHT, order)


def observer_form(X: SystemLike, order: Sequence[int] | None = None) -> CanonicalForm:
    """The dual of the controller form: each output reads the end of a chain of states.

    >>> observer_form("(s+1)/((s+2)(s+3))").system
    StateSpace("0, -6; 1, -5", "1; 1", "0, 1", "0")
    """
    return _form(X, LEFT, order)


def brunovsky_form(X: SystemLike, side: str = "right") -> BrunovskyForm:
    """All that state feedback cannot remove: chains of integrators, and the uncontrollable part.

    On the left it is the dual form, under output injection.

    >>> result = brunovsky_form(StateSpace("0, 1; -2, -3", "0; 1"))
    >>> result.system.A, result.F, result.G
    (Matrix("0, 1; 0, 0"), Matrix("2, 3"), Matrix("1"))
    """
    side, source = read_side(side), as_system(X)
    form = in_chains(side.facing(source))
    bare = brunovsky(form)
    return BrunovskyForm(
        source=source,
        system=side.facing(bare.model),
        T=bare.inverse.T if side.is_left else bare.T,
        indices=bare.indices,
        side=side,
        F=side.turn(bare.F),
        G=side.turn(bare.G),
        _chains=form,
    )
