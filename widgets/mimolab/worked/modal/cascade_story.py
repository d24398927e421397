"""The steps of a cascade factorisation, and the reasons why one can fail."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.design.decompositions import Failure, Rest, SplitOff, Wish
from ..derivation import Check, Step, check
from ..phrase import Phrase
from ..sides import Side
from ..systems.poles_zeros import zeros
from .subsystems import Subsystem


def _described_zeros(wish: Wish) -> Phrase:
    """Say "-5, -10 and 1 at infinity"."""
    finite, infinite = wish.zeros, len(wish.poles) - len(wish.zeros or ())
    parts = ["{finite}"] * bool(finite) + ["{infinite} at infinity"] * (infinite > 0)
    return Phrase(" and ".join(parts) or "none", finite=finite, infinite=infinite)


def _survey(whole: Rest) -> Step:
    if whole.zeros is None:
        why = Phrase(
            "$G$ is not square and nonsingular, so it has no full set of zeros to share out. It is "
            "split by its poles alone, and the sections may be joined by extra signals."
        )
    else:
        why = Phrase(
            "A square nonsingular plant has as many zeros as poles, if those at infinity count. So "
            "has each section. Zeros of $G$: {zeros}.",
            zeros=_described_zeros(Wish(whole.poles, whole.zeros)),
        )
    state = {"poles": whole.poles}
    finite = {} if whole.zeros is None else {"finite zeros": whole.zeros}
    return Step(Phrase("Count the poles and zeros"), why, state | finite)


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
    side = part.side
    return Step(
        Phrase("Write section {i} as a fraction", i=i),
        side.say(
            ("What is left is the last section, " if last else "It is ")
            + "$G_{i} = ⟨N_{i}·D_{i}^-1⟩$, with the poles {poles}.",
            i=i,
            poles=part.poles,
        ),
        {f"N_{i}": part.N, f"D_{i}": part.D},
    )


def steps(
    whole: Rest, stages: Sequence[SplitOff], sections: Sequence[Subsystem], side: Side
) -> tuple[Step, ...]:
    """How each section was split off."""
    told = [_survey(whole)]
    for i, (stage, part) in enumerate(zip(stages, sections, strict=False), 1):
        told += [*_stage_steps(i, stage, side), _section_step(i, part, last=False)]
    return (*told, _section_step(len(sections), sections[-1], last=bool(stages)))


def failed_steps(whole: Rest, failure: Failure, side: Side) -> tuple[Step, ...]:
    """The sections that could be split off, and the one that could not."""
    told = [_survey(whole)]
    for i, stage in enumerate(failure.stages, 1):
        told += _stage_steps(i, stage, side)
    state = {} if failure.overlap is None else side.show({"w": failure.overlap})
    return (
        *told,
        Step(Phrase("Try section {i}", i=len(failure.stages) + 1), _cause(failure), state),
    )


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


def refusal(failure: Failure, certain: bool) -> Phrase:
    """Why there is no cascade, or why none was found."""
    opening = (
        "No minimal cascade has these poles and zeros."
        if certain
        else "No minimal cascade with these poles and zeros was found, though that is no proof "
        "that there is none."
    )
    return Phrase.join([Phrase(opening), _cause(failure)])


def refusal_checks(failure: Failure, w: Matrix | None) -> Iterator[Check]:
    """The facts that a refusal rests on."""
    rest, wish = failure.rest, failure.wish
    if w is None:
        yield check(
            rest.system.order - len(zeros(rest.system)) == rest.infinite,
            "What is left to factor has {zeros} at infinity",
            zeros=counted(rest.infinite, "zero"),
        )
        return
    early, late = rest.families(wish)
    yield check(not w.is_zero and w in early.hull(), "$w$ is not 0, and belongs to those zeros")
    yield check(w in late.hull(), "$w$ belongs to the later poles")
