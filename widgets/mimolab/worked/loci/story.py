"""A root locus told as the steps of sketching it, with the single-loop rules that it breaks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any, Literal, TypeAlias

from ...core.algebra.bivariate import GainPolynomial
from ...core.algebra.errors import counted
from ...core.algebra.polynomial import (
    Poly,
    irreducible_factors,
    is_discrete,
    monic,
    product,
    square_free_part,
)
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.systems.locus import Asymptotes, Direction, Loop, Rules, Segment, positive_gains
from ...numerics.branches import TracedLocus
from ..derivation import Step, step
from ..phrase import Phrase, series

Stage: TypeAlias = Literal[
    "loop",
    "fixed",
    "starts",
    "ends",
    "axis",
    "asymptotes",
    "breakaways",
    "angles",
    "crossings",
    "all",
]
"""What a step adds to the picture."""

Maker: TypeAlias = Callable[[], Step]

_BREAKS = "A single loop cannot do this: "
_MOST_LISTED = 8
_LONGEST_SHOWN = 8  # The degree of a polynomial that is still worth reading.


class LaterSteps(Sequence[Step]):
    """Steps of which some are made only when they are read, since their rules are costly."""

    def __init__(self, steps: Iterable[Step | Maker]) -> None:
        self._steps = [*steps]

    def __len__(self) -> int:
        return len(self._steps)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[k] for k in range(len(self))[index])
        if not isinstance(found := self._steps[index], Step):
            found = self._steps[index] = found()
        return found


def _some(parts: Sequence[Phrase]) -> Phrase:
    more = [Phrase("and {n} more", n=len(parts) - _MOST_LISTED)] * (len(parts) > _MOST_LISTED)
    return Phrase.join([*parts[:_MOST_LISTED], *more], "; ")


def _stretch(segment: Segment) -> Phrase:
    low, high, visits = segment
    finite = (low > -math.inf, high < math.inf)
    words = {
        (True, True): "from {low} to {high}",
        (False, True): "left of {high}",
        (True, False): "right of {low}",
        (False, False): "the whole axis",
    }[finite]
    times = "" if visits == 1 else " (twice)" if visits == 2 else f" ({visits} times)"
    return Phrase(words + times, low=low, high=high)


def turning_points(found: TracedLocus, segments: Sequence[Segment]) -> list[float]:
    """The ends of segments at which no branch starts or ends, so that one must turn back."""
    marks = [z.real for z in (*found.starts, *found.ends) if not z.imag]
    ends = sorted({end for segment in segments for end in segment[:2] if math.isfinite(end)})
    return [x for x in ends if not any(math.isclose(x, z, rel_tol=1e-12) for z in marks)]


def _axis_step(found: TracedLocus, rules: Rules) -> Step:
    s, segments = rules.phi.variable, rules.segments
    linear = len(rules.phi.by_gain) == 2
    rule = Phrase(
        "A real ${s}$ is on the locus when $φ({s}, k) = 0$ has a root $k$ of the right sign. "
        + (
            "Here $φ$ is linear in $k$, and that root changes sign at each real start and end."
            if linear
            else "Here $φ$ has degree {m} in $k$, so counting the starts and ends to the right "
            "tells only whether the number of such roots is odd or even."
        ),
        s=s,
        m=len(rules.phi.by_gain) - 1,
    )
    listed = _some([*map(_stretch, segments)])
    parts = [rule, Phrase("On the locus: {x}." if segments else "No stretch of it is.", x=listed)]
    if turns := turning_points(found, segments):
        parts.append(Phrase(_BREAKS + "a branch turns back at {at}.", at=series(turns)))
    elif any(segment.visits > 1 for segment in segments):
        parts.append(Phrase(_BREAKS + "it visits a point at most once."))
    return step("The real axis", Phrase.join(parts))


def _pattern(pattern: Asymptotes) -> Phrase:
    centre = pattern.centre
    return Phrase(
        "Order {order}: towards {angles}, though along no straight line."
        if centre is None
        else "Order {order}: at {angles}, from {centre}.",
        order=str(pattern.order),
        angles=series(Phrase("{x}°", x=angle - 360 * (angle > 180)) for angle in pattern.angles),
        centre=centre if centre is None or centre.imag else centre.real,
    )


def _asymptote_step(patterns: Sequence[Asymptotes]) -> Step:
    count = sum(len(pattern.angles) for pattern in patterns)
    why = Phrase(
        "{branches} to infinity, in {patterns}. A pattern of order $r$ moves out like "
        "$|k|^(1/r)$. {listed}",
        branches=counted(count, "branch goes", "branches go"),
        patterns=counted(len(patterns), "Butterworth pattern"),
        listed=Phrase.join(map(_pattern, patterns)),
    )
    if len(patterns) > 1:
        why = Phrase.join([why, _BREAKS + "it has one pattern."])
    elif patterns[0].order.denominator > 1:
        why = Phrase.join([why, _BREAKS + "its order is a whole number."])
    return step("Asymptotes", why)


def _simple(p: Poly, letter: str) -> RationalFunction:
    return RationalFunction(monic(square_free_part(p)), letter=letter)


def _breakaway_step(rules: Rules, sign: int) -> Step:
    s, shown = rules.phi.variable, {}
    places = [
        Phrase("{z}" + " and its mirror image" * bool(z.imag) + " at $k = {k}$", z=z, k=sign * k)
        for z, k in rules.breakaways
        if z.imag >= 0
    ]
    factors = [f for f, _ in rules.factors if f.degree > 1]
    degree = sum((f.degree - 1) * (len(f.by_gain) - 1) for f in factors)
    if factors and degree <= _LONGEST_SHOWN:
        delta = product(f.resultant(f.derivative) // f.by_power[-1] for f in factors)
        b = product(f.swapped.resultant(f.derivative.swapped) for f in factors)
        both = {"Δ(k)": _simple(delta(Poly([0, sign])), "k"), f"b({s})": _simple(b, s)}
        shown = {name: p for name, p in both.items() if p.degree <= _LONGEST_SHOWN}
    why = (
        "Where branches meet, $φ$ has a multiple root, so $φ = ∂φ/∂{s} = 0$. Eliminating ${s}$ "
        "leaves the discriminant $Δ(k)$, and eliminating $k$ leaves $b({s})$. "
        + ("They meet at {places}." if places else "No solution has a gain of the right sign.")
    )
    return step("Breakaway points", why, shown, s=s, places=_some(places))


def _off_the_axis(directions: Sequence[Direction], link: str) -> list[Phrase]:
    """The angles that the real axis does not already tell, for the upper of each pair."""
    told = []
    for point, alike in groupby(directions, key=lambda direction: direction.point):
        angles = [angle for _, angle in alike]
        if point.imag > 0 or (not point.imag and any(angle % 180 for angle in angles)):
            listed = series(Phrase("{x}°", x=angle) for angle in angles)
            told.append(Phrase(f"{{point}} {link} {{angles}}", angles=listed, point=point))
    return told


def _angles(rules: Rules) -> tuple[list[Phrase], list[Phrase]]:
    leaving = _off_the_axis(rules.departures, "at")
    return leaving, _off_the_axis(rules.arrivals, "from the direction")


def _has_angles(found: TracedLocus, rules: Rules) -> bool:
    """A simple real root stays on the axis, so only repeated ones need their angles worked out."""
    if any(z.imag for z in (*found.starts, *found.ends)):
        return True
    repeated = any(len({*roots}) < len(roots) for roots in (found.starts, found.ends))
    return repeated and any(_angles(rules))


def _angle_step(rules: Rules) -> Step:
    leaving, arriving = _angles(rules)
    return step(
        "Angles of departure and arrival",
        "Close to a start or an end, the lowest terms of $φ$ must balance, and that fixes the "
        "direction."
        + " Branches leave {leaving}." * bool(leaving)
        + " Branches reach {arriving}." * bool(arriving),
        leaving=_some(leaving),
        arriving=_some(arriving),
    )


def _boundary_step(boundary: Poly, rules: Rules, sign: int) -> Step:
    discrete = is_discrete(rules.phi.variable)
    edge = "unit circle" if discrete else "imaginary axis"
    places = [
        Phrase("$k = {k}$ with the frequency {w}", k=sign * k, w=w) for _, k, w in rules.crossings
    ]
    met = Phrase(" A pole is on the {edge} at {x}." * bool(places), edge=edge, x=_some(places))
    if not boundary:
        told = "At every gain, a pole lies on the {edge} or two are mirror images in it.{met}"
        return step("Crossings", told, edge=edge, met=met)
    critical = product(f for f, _ in irreducible_factors(boundary) if positive_gains(f))
    if critical.is_one():
        told = "No pole meets the {edge} for any k {side} 0, so one gain speaks for all."
        return step("Crossings", told, edge=edge, side="<" if sign < 0 else ">")
    return step(
        "Crossings",
        "A pole can change sides only through the {edge} or through infinity. Eliminating the "
        "variable leaves $c(k) = 0$ as the condition.{met} Between the roots of $c$, one exact "
        "test speaks for the whole range.",
        {"c(k)": _simple(critical(Poly([0, sign])), "k")},
        edge=edge,
        met=met,
    )


def _end_step(loop: Loop, phi: GainPolynomial, ends: Roots) -> Step:
    why = "For large $|k|$, the highest power of $k$ rules, and its coefficient has {roots}. "
    if not ends:
        why += "So no branch stays finite."
    elif len(phi.by_gain) > loop.plant.shape[1]:
        why += "With $HG$ square and invertible, those are the zeros of $HG$."
    else:
        why += "They depend on $H$, and need not be zeros of the plant."
    roots = counted(len(ends), "root") if ends else "no roots"
    return step("Where they end", why, {"finite ends": ends}, roots=roots)


def locus_steps(
    loop: Loop, phi: GainPolynomial, found: TracedLocus, rules: Rules, sign: int, verdict: Phrase
) -> Iterator[tuple[Stage, Step | Maker]]:
    """The loop, and then the steps of sketching. `found` and `rules` are those of φ(s, sign·k)."""
    (system, H), s = loop, phi.variable
    name, own = (f"H({s})", "·det({s}I − A_H)") if H.order else ("H", "")
    why = "One gain $k$ scales all the feedback paths at once, and $H$ wires them."
    given = {f"G({s})": system.transfer_matrix(), name: H.transfer_matrix()}
    yield "loop", step("The loop $u = −kHy + v$", why, given)
    why = "The poles are the roots of $φ = det({s}I − A)" + own + "·det(I + kHG)$."
    yield "loop", step("The closed-loop polynomial", why, {f"φ({s}, k)": phi}, s=s)
    if found.fixed:
        why = (
            "Every term of $φ$ has the factor {p}. Its roots are modes that this loop cannot "
            "excite or cannot see, so no gain moves them."
        )
        why += " A pole that a zero cancels between $H$ and $G$ is such a mode." * bool(H.order)
        yield "fixed", step("Fixed modes", why, {"fixed": found.fixed}, p=found.fixed.polynomial)
    if found.starts:
        whose = "the poles of the plant and of $H$" if H.order else "the plant's poles"
        why = f"At $k = 0$ the loop is open, so the branches start at {whose}."
        yield "starts", step("Where the branches start", why, {"starts": found.starts})
        yield "ends", _end_step(loop, phi, found.ends)
        yield "axis", partial(_axis_step, found, rules)
    if found.asymptotes:
        yield "asymptotes", _asymptote_step(found.asymptotes)
    if len(found.starts) > 1:
        yield "breakaways", partial(_breakaway_step, rules, sign)
    if _has_angles(found, rules):
        yield "angles", partial(_angle_step, rules)
    yield "crossings", partial(_boundary_step, found.boundary, rules, sign)
    yield "all", step("Stable gains", verdict)
