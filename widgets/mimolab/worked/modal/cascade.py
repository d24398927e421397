"""Minimal cascade factorisation, after Section 6.3 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.design.decompositions import Failure, Rest, Search, SplitOff, Wish
from ...core.systems.realization import make_minimal
from ...core.systems.state_space import StateSpace, in_series
from ...interchange.root_choices import Choice, deal
from ..derivation import Check, Step, check, step
from ..identities import has_latent_roots, has_roots, provided
from ..phrase import Phrase
from ..sides import Side, read_side
from ..systems.poles_zeros import zeros as zeros_of
from ..systems.realization import SystemLike, as_system, matrices
from .subsystems import Subsystem, TransferForm, rounding_note


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CascadeForm(TransferForm):
    """G = Gₖ⋯G₁ for the proper `sections` G₁, …, Gₖ; on the left, G = G₁⋯Gₖ.

    Their orders add up to the McMillan degree. `solvable` is False when no such sections have the
    chosen poles and zeros, and None when none were found but the search could not rule them out.
    """

    solvable: bool | None
    sections: tuple[Subsystem, ...] = ()
    _whole: Rest
    _stages: Sequence[SplitOff] = ()
    _failure: Failure | None = None
    _exhaustive: bool = True

    @property
    def witness(self) -> Matrix | None:
        """A state that would have to belong to two sections at once; a row on the left."""
        if self._failure is None or self._failure.overlap is None:
            return None
        return self.side.turn(self._failure.overlap)

    @property
    def in_signal_order(self) -> tuple[Subsystem, ...]:
        """The sections from the input to the output."""
        return self.sections[::-1] if self.side.is_left else self.sections

    @property
    def system(self) -> StateSpace | None:
        """The sections joined into one minimal model, whose A is lower block triangular."""
        systems = [part.system for part in self.in_signal_order]
        return in_series(systems) if self.solvable and systems else None

    def _values(self) -> Iterable[Matrix]:
        return (M for part in self.sections for M in matrices(part.system).values())

    def _value(self, point: Fraction | None) -> Matrix:
        if self._failure is not None:
            raise InputError("there are no sections to multiply")
        product = Matrix.identity(self.source.shape[1])
        for part in self.in_signal_order:
            product = part._value(point) @ product
        return product

    @property
    def verdict(self) -> Phrase:
        if self._failure is not None:
            opening = (
                "No minimal cascade has these poles and zeros."
                if self.solvable is False
                else "No minimal cascade with these poles and zeros was found, though that is no "
                "proof that there is none."
            )
            return Phrase.join([opening, _cause(self._failure)])
        if len(self.sections) == 1:
            return Phrase("$G$ stays whole: it is one section, of order {n}.", n=self.source.order)
        product = "·".join(f"G_{i}" for i in range(len(self.sections), 0, -1))
        sentence = self.side.say(
            f"$G = ⟨{product}⟩$, with sections of orders {{orders}}. They add up to the McMillan "
            "degree, so no state is wasted.",
            orders=in_words(part.system.order for part in self.sections),
        )
        return Phrase.join([sentence, *rounding_note(self.exact)])

    @property
    def shown(self) -> Mapping[str, object]:
        if self.witness is not None:
            return {"w": self.witness}
        return {f"G_{i}": part for i, part in enumerate(self.sections, 1)}

    def _steps(self) -> Iterator[Step]:
        yield self._start()
        yield _counting_step(self._whole)
        stages = self._stages if self._failure is None else self._failure.stages
        for i, stage in enumerate(stages, 1):
            yield from _stage_steps(i, stage, self.side)
            if self._failure is None:
                yield _section_step(i, self.sections[i - 1], last=False)
        i = len(stages) + 1
        if self._failure is None:
            yield _section_step(i, self.sections[-1], last=i > 1)
        else:
            yield step("Try section {i}", _cause(self._failure), self.shown, i=i)

    def _refusal_checks(self, failure: Failure) -> Iterator[Check]:
        rest = failure.rest
        if self.witness is None:
            yield check(
                rest.system.order - len(zeros_of(rest.system)) == rest.infinite,
                "What is left to factor has {zeros} at infinity",
                zeros=counted(rest.infinite, "zero"),
            )
            return
        w, (early, late) = self.side.turn(self.witness), rest.families(failure.wish)
        yield check(not w.is_zero and w in early.hull(), "$w$ is not 0, and belongs to those zeros")
        yield check(w in late.hull(), "$w$ belongs to the later poles")

    def _checks(self) -> Iterator[Check]:
        parts, system = self.sections, self.system
        if self._failure is not None:
            agree = self.solvable is (False if self._exhaustive else None) and self.exact
            agree = agree and self.source == self._minimal.system
            yield from (provided(found, agree) for found in self._refusal_checks(self._failure))
            return
        if system is None:
            yield check(False, "The sections make a model")
            return
        yield self._identity_check(Phrase("The fractions of the sections multiply to $G$"))
        yield self._model_check(system, "Their models in series have the transfer matrix $G$")
        yield check(
            sum(part.system.order for part in parts) == self.source.order
            and self.in_signal_order == parts[:: -1 if self.side.is_left else 1],
            "Their orders add up to the McMillan degree, {n}",
            n=self.source.order,
        )
        holds = all(has_roots(part.D.det(), part.poles) for part in parts)
        yield check(holds, "Each section has the poles chosen for it")
        if self._whole.zeros is not None:
            holds = all(has_latent_roots(p.N, p.zeros) and p.chosen_zeros == p.zeros for p in parts)
            yield check(holds, "Each section has the zeros chosen for it")


def _described_zeros(wish: Wish) -> Phrase:
    """Say "-5, -10 and 1 at infinity"."""
    finite, infinite = wish.zeros, len(wish.poles) - len(wish.zeros or ())
    parts = ["{finite}"] * bool(finite) + ["{infinite} at infinity"] * (infinite > 0)
    return Phrase(" and ".join(parts) or "none", finite=finite, infinite=infinite)


def _counting_step(whole: Rest) -> Step:
    move, poles = "Count the poles and zeros", {"poles": whole.poles}
    if whole.zeros is None:
        why = (
            "$G$ is not square and nonsingular, so it has no full set of zeros to share out. It is "
            "split by its poles alone, and the sections may be joined by extra signals."
        )
        return step(move, why, poles)
    why = (
        "A square nonsingular plant has as many zeros as poles, if those at infinity count. So "
        "has each section. Zeros of $G$: {zeros}."
    )
    zeros = _described_zeros(Wish(whole.poles, whole.zeros))
    return step(move, why, poles | {"finite zeros": whole.zeros}, zeros=zeros)


def _stage_steps(i: int, stage: SplitOff, side: Side) -> Iterator[Step]:
    rest, cut = stage.rest, stage.cut
    yield side.step(
        "Set aside the poles of the later sections",
        "Signals pass only one way between them and section {i}. So they occupy an invariant "
        "subspace of $A$, spanned by the {column}s of $V$, with the poles {poles}.",
        {"V": cut.late.basis},
        i=i,
        poles=rest.poles,
    )
    yield side.step(
        "Find the states of section {i}",
        "Any complement $W$ of $V$ will do. It carries the poles {poles}."
        if stage.wish.zeros is None
        else "The {column}s of $W$ span the motions that belong to its zeros: {zeros}. They are "
        "independent of those of $V$, so the two make a basis, and section {i} gets the poles "
        "{poles}.",
        {"W": cut.early.basis},
        i=i,
        zeros=_described_zeros(stage.wish),
        poles=stage.wish.poles,
    )
    yield side.step(
        "Cut the link",
        "In this basis, $M$ is all that passes between the {input} and section {i} on one side, "
        "and the other sections and the {output} on the other. It has rank {rank}, so it factors "
        "through {signals}.",
        {"M": cut.coupling},
        i=i,
        rank=cut.first.shape[0],
        signals=counted(cut.first.shape[0], "signal"),
    )


def _section_step(i: int, part: Subsystem, last: bool) -> Step:
    opening = "What is left is the last section," if last else "It is"
    why = opening + " $G_{i} = ⟨N_{i}·D_{i}^-1⟩$, with the poles {poles}."
    return part._fraction_step(i, "Write section {i} as a fraction", why)


def _cause(failure: Failure) -> Phrase:
    rest, wish = failure.rest, failure.wish
    order, finite = len(wish.poles), len(wish.zeros or ())
    if failure.overlap is not None:
        template = (
            "The state $w$ belongs to the zeros of section {i} ({zeros}), and also to the poles "
            "that come after it ({later}). It cannot be in both places."
        )
    elif wish.zeros is None:
        template = (
            "Section {i} has {poles}, so it needs as many zeros, and those that are free cannot "
            "make up that number without parting a complex pair."
        )
    elif finite > order:
        template = "Section {i} has {poles} but {finite}, so it would be improper."
    else:
        template = (
            "Section {i} has {poles} and {finite}, so it needs {needed} at infinity, and there "
            "{are} {infinite} left."
        )
    return Phrase(
        template,
        i=len(failure.stages) + 1,
        zeros=_described_zeros(wish),
        later=rest.poles.without(wish.poles),
        poles=counted(order, "pole"),
        finite=counted(finite, "finite zero"),
        needed=counted(order - finite, "zero"),
        are="is" if rest.infinite == 1 else "are",
        infinite=rest.infinite or "none",
    )


def _wishes(whole: Rest, poles: Choice, zeros: Choice) -> list[Wish]:
    dealt, left = deal(whole.poles, poles, "Poles of section")
    for i, group in enumerate(dealt, 1):
        if not group:
            cause = f"it gets none of the poles, which are {whole.poles}"
            raise InputError(cause, name=f"Section {i}")
    groups = [group for group in (*dealt, left) if group]
    if zeros is None or whole.zeros is None:
        return [Wish(group, None) for group in groups]
    shares, _ = deal(whole.zeros, zeros, "Zeros of section")
    if len(shares) > len(groups):
        cause = f"there are {len(shares)} groups, but only {counted(len(groups), 'section')}"
        raise InputError(cause, name="zeros")
    return [Wish(group, shares[i] if i < len(shares) else None) for i, group in enumerate(groups)]


def _sections(whole: Rest, stages: Sequence[SplitOff], side: Side) -> Iterator[Subsystem]:
    for stage in stages:
        yield Subsystem.of(stage.cut.first, stage.wish.poles, side, stage.wish.zeros)
    last = stages[-1].rest if stages else whole
    yield Subsystem.of(last.system, last.poles, side, last.zeros)


def cascade_form(
    X: SystemLike,
    poles: Choice | Sequence[Choice] | None = None,
    zeros: Choice | Sequence[Choice] | None = None,
    side: str = "right",
) -> CascadeForm:
    """Factor G = Gₖ⋯G₁ into proper sections with chosen poles and zeros, and no state to spare.

    `poles` and `zeros` choose for the first section, or list a choice for each section. The poles
    left over make a last section. A section with fewer zeros than poles has the others at
    infinity. What is left open is searched for. A plant that is not square and nonsingular is
    split by its poles alone, and may need more signals between its sections than it has inputs.

    >>> cascade_form("(s+3)/((s+1)(s+2))", poles=[-2], zeros=[-3]).sections
    ([s + 3]·[s + 2]^-1, [1]·[s + 1]^-1)
    """
    side, minimal = read_side(side), make_minimal(as_system(X))
    working, search = side.facing(minimal.system), Search()
    regular = working.shape[0] == working.shape[1] == working.transfer_matrix().rank()
    whole = Rest(working, minimal.system.eigenvalues, zeros_of(working) if regular else None)
    if zeros is not None and (poles is None or whole.zeros is None):
        cause = "choose the poles of the sections too"
        other = "they can be shared out only for a square plant whose determinant is not zero"
        raise InputError(other if whole.zeros is None else cause, name="zeros")
    fields: dict[str, Any] = {"source": minimal.system, "_minimal": minimal, "_whole": whole}
    if poles is None:
        stages = search.finest(whole)
    elif (found := search.following(whole, _wishes(whole, poles, zeros))) is not None:
        stages = found
    else:
        fields |= {"_failure": search.failure, "_exhaustive": search.exhaustive}
        return CascadeForm(side=side, solvable=False if search.exhaustive else None, **fields)
    sections = tuple(_sections(whole, stages, side))
    return CascadeForm(side=side, solvable=True, sections=sections, _stages=stages, **fields)
