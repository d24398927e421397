"""The steps and the verdict for the sensitivities of a loop."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

from ...core.algebra.errors import counted
from ...core.algebra.roots import Roots
from ...numerics.peaks import Limit, Peak
from ..derivation import Step
from ..phrase import Phrase

FOUR_MAPS = ("S", "KS", "SG", "S_I")

Loop: TypeAlias = Any
"""A `Sensitivities`, whose module imports this one."""


def _listed(names: tuple[str, ...]) -> Phrase:
    *first, last = (f"${name}$" for name in names)
    return Phrase(f"{', '.join(first)} and {last}" if first else last)


def stability_verdict(loop: Loop) -> Phrase:
    """Whether the loop is internally stable, and where an unstable mode shows or hides."""
    if loop.internally_stable:
        return Phrase("The loop is internally stable.")
    maps, hidden = loop.unstable_maps, loop.hidden_poles.unstable
    parts = [
        Phrase("The loop is not internally stable. Unstable modes: {bad}.", bad=loop.poles.unstable)
    ]
    if len(maps) == len(FOUR_MAPS):
        parts.append(Phrase("All four maps are unstable."))
    elif maps:
        verb = "is" if len(maps) == 1 else "are"
        why = "Of the four maps, only {maps} {verb} unstable: $G$ and $K$ cancel it in the others."
        parts.append(Phrase(why, maps=_listed(maps), verb=verb))
    if hidden:
        why = "No map shows {hidden}, which a model hides, so no feedback can move it."
        parts.append(Phrase(why, hidden=hidden))
    return Phrase.join(parts)


def _where(peak: Peak) -> Phrase:
    if peak.frequency in (0, math.inf):
        return Phrase("at high frequency" if peak.frequency else "at rest")
    return Phrase("at $ω = {w}$", w=peak.frequency)


def _peak_steps(loop: Loop) -> Iterator[Step]:
    S, T, inner = (loop.peaks[name] for name in ("S", "T", "T_I"))
    why = Phrase(
        "The largest singular value of $S$ reaches {S} {s_at}: at worst, feedback multiplies a "
        "disturbance at the outputs by that much. That of $T$ reaches {T} {t_at}.",
        S=S.value,
        s_at=_where(S),
        T=T.value,
        t_at=_where(T),
    )
    yield Step(Phrase("Find the peaks"), why)
    if inner.value:
        why = Phrase(
            "If the plant is really $G(I + Δ)$, the error $Δ$ sits in a loop with $T_I = I − S_I$, "
            "whose peak is {peak}. By the small gain theorem, the loop stays stable for every "
            "stable $Δ$ whose gain is below {margin}. That promises nothing about its responses.",
            peak=inner.value,
            margin=1 / inner.value,
        )
        yield Step(Phrase("Bound the error in the actuators"), why, {"T_I": loop.T_I})


def _limit_step(limit: Limit, several: bool) -> Step:
    real = not limit.point.imag
    point = limit.point.real if real else limit.point
    direction = (limit.direction.real if real else limit.direction)[:, None]
    why = {
        ("zero", True): "Here $y_z^* G = 0$. No stable loop may cancel this zero, so $y_z^* T = 0$ "
        "and $y_z^* S = y_z^*$ here, whatever $K$ is. In that direction, the loop cannot "
        "follow what is much faster than this zero.",
        ("zero", False): "No stable loop may cancel this zero, so $T = 0$ and $S = 1$ here, "
        "whatever $K$ is. The loop cannot follow what is much faster than this zero.",
        ("pole", True): "This mode shows in the output direction $y_p$. No stable loop may cancel "
        "it, so $Sy_p = 0$ and $Ty_p = y_p$ here, whatever $K$ is. In that direction, the loop "
        "must be faster than the mode.",
        ("pole", False): "No stable loop may cancel this pole, so $S = 0$ and $T = 1$ here, "
        "whatever $K$ is. The loop must be faster than the mode.",
    }[limit.kind, several]
    move = Phrase("The {kind} at {point} sets a limit", kind=limit.kind, point=point)
    return Step(move, Phrase(why), {f"y_{limit.kind[0]}": direction} if several else {})


def sensitivity_steps(loop: Loop) -> Iterator[Step]:
    """From the loop to its four maps, their stability and their peaks, and then to the limits."""
    G, K = loop.plant.transfer_matrix(), loop.compensator.transfer_matrix()
    why = Phrase("The loop is $u = Ke + d$ and $y = Gu$, with the error $e = r − y$.")
    yield Step(Phrase("The plant and the compensator"), why, {"G": G, "K": K})
    why = Phrase(
        "With $d = 0$, these give $(I + GK)e = r$. At infinity $I + GK$ is invertible, so the "
        "loop is well-posed, and $e = Sr$ with a proper $S = (I + GK)^-1$."
    )
    yield Step(Phrase("Solve for the error"), why, {"S": loop.S})
    why = Phrase("Since $y = r − e$, we have $y = Tr$ with $S + T = I$. They cannot both be small.")
    yield Step(Phrase("Take the complement"), why, {"T": loop.T})
    why = Phrase(
        "In all, $e = Sr − SGd$ and $u = KSr + S_I d$, where $S_I = (I + KG)^-1$. A pole that "
        "cancels between $G$ and $K$ stays in at least one of these four."
    )
    maps = {name: getattr(loop, name) for name in FOUR_MAPS[1:]}
    yield Step(Phrase("Find the other three maps"), why, maps)
    why = Phrase(
        "The loop has {modes}: {n} from the plant, and {k} from the compensator. {verdict}",
        modes=counted(len(loop.poles), "mode"),
        n=loop.plant.order,
        k=loop.compensator.order,
        verdict=stability_verdict(loop),
    )
    hidden: dict[str, Roots] = {"hidden": loop.hidden_poles} if loop.hidden_poles else {}
    yield Step(Phrase("Test internal stability"), why, {"poles": loop.poles} | hidden)
    if loop.internally_stable:
        yield from _peak_steps(loop)
    for limit in loop.limits:
        yield _limit_step(limit, G.shape[0] > 1)
    if (least := loop.least_peaks["S"]) > 1:
        why = Phrase(
            "A stable matrix is largest on the boundary of the unstable region. To be 1 at the "
            "zeros{delay} and 0 at the poles, $S$ needs a peak of at least {least}, and so does "
            "$T$ (Chen, 2000). The bound grows as a zero nears a pole, in place and in direction.",
            delay=" (a delay is a zero at infinity)" * loop.plant.discrete,
            least=least,
        )
        yield Step(Phrase("Put the limits together"), why)
