"""Minimal cascade factorisation, after Section 6.3 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.design.decompositions import Failure, Rest, Search, SplitOff, Wish
from ...core.systems.realization import make_minimal
from ...core.systems.state_space import StateSpace, in_series
from ...interchange.root_choices import Choice, deal
from ..derivation import Check, Step, check
from ..identities import has_roots, provided
from ..phrase import Phrase
from ..sides import read_side
from ..systems.poles_zeros import zeros as zeros_of
from ..systems.realization import SystemLike, as_system, matrices
from . import cascade_story as story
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
    _stages: tuple[SplitOff, ...] = ()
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
            return story.refusal(self._failure, certain=self.solvable is False)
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
        if self._failure is None:
            yield from story.steps(self._whole, self._stages, self.sections, self.side)
        else:
            yield from story.failed_steps(self._whole, self._failure, self.side)

    def _checks(self) -> Iterator[Check]:
        parts, system = self.sections, self.system
        if self._failure is not None:
            witness = None if self.witness is None else self.side.turn(self.witness)
            agree = self.solvable is (False if self._exhaustive else None) and self.exact
            agree = agree and self.source == self._minimal.system
            yield from (provided(c, agree) for c in story.refusal_checks(self._failure, witness))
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
            dets = [part.N.det() for part in parts]
            monic = (det / (det.num.leading_coefficient() or 1) for det in dets)
            holds = all(map(has_roots, monic, (part.zeros for part in parts)))
            holds = holds and all(part.chosen_zeros == part.zeros for part in parts)
            yield check(holds, "Each section has the zeros chosen for it")


def _wishes(whole: Rest, poles: Choice, zeros: Choice) -> list[Wish]:
    (shares, left), groups = deal(whole.poles, poles, "Poles of section"), []
    for i, share in enumerate(shares, 1):
        if not share:
            cause = f"it gets none of the poles, which are {whole.poles}"
            raise InputError(cause, name=f"Section {i}")
        groups.append(share)
    groups += [left] if left else []
    shares = (
        []
        if zeros is None or whole.zeros is None
        else deal(whole.zeros, zeros, "Zeros of section")[0]
    )
    if len(shares) > len(groups):
        cause = f"there are {len(shares)} groups, but only {counted(len(groups), 'section')}"
        raise InputError(cause, name="zeros")
    return [Wish(share, shares[i] if i < len(shares) else None) for i, share in enumerate(groups)]


def _whole(working: StateSpace, poles: Roots) -> Rest:
    outputs, inputs = working.shape
    regular = outputs == inputs == working.transfer_matrix().rank()
    return Rest(working, poles, zeros_of(working) if regular else None)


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
    whole, search = _whole(side.facing(minimal.system), minimal.system.eigenvalues), Search()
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
    last = stages[-1].rest if stages else whole
    pieces = [*((s.cut.first, s.wish) for s in stages), (last.system, Wish(last.poles, last.zeros))]
    sections = tuple(Subsystem.of(system, wish.poles, side, wish.zeros) for system, wish in pieces)
    return CascadeForm(side=side, solvable=True, sections=sections, _stages=stages, **fields)
