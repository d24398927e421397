"""The caution that goes with an answer that hangs on rounding, in a learner's words."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core.algebra.errors import BeyondFloats, counted
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import as_given
from ..core.systems.state_space import StateSpace
from ..numerics.arrays import Source
from ..numerics.fragility import Counts, Finding, Survey, survey
from ..numerics.precision import Data, data_of
from .phrase import Phrase, listed

HANGS = "This answer hangs on rounding."

_MOST_MODES = 4
_MOST_STATES = 100  # Beyond this, a caution that nobody asked for would take seconds.
_WORDING = {
    "cancellation": "The plant has {given} poles, but {lost} nearly cancel{s} or repeat{s} another"
    "{where}.",
    "uncontrollable": "The inputs only just reach {modes}{where}.",
    "unobservable": "The outputs only just show {modes}{where}.",
    "shared zero": "Several entries very nearly share a zero{where}: the number of transmission "
    "zeros would be {nearby}, not {given}.",
    "zero at infinity": "A zero is probably at infinity, and not just far away: the orders there "
    "would be {nearby}, not {given}.",
    "relative degrees": "An output barely feels the inputs at first: the relative degrees would be "
    "{nearby}, not {given}.",
    "decoupling matrix": "The decoupling matrix has rank {given}, but very nearly rank {nearby}.",
    "controllability indices": "The controllability indices are {given}, but very nearly {nearby}.",
    "observability indices": "The observability indices are {given}, but very nearly {nearby}.",
}


class Examined(NamedTuple):
    """A plant's `data`, and its `survey` unless they are exact."""

    data: Data
    survey: Survey | None

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What would change within the precision of the data."""
        return self.survey.findings if self.survey else ()


@lru_cache(maxsize=16)
def _examined(kind: str, variable: str, plant: Source, tolerance: float | None) -> Examined:
    try:
        with np.errstate(all="ignore"):
            data = data_of(plant, tolerance)
            return Examined(data, survey(data) if data.tolerance else None)
    except (OverflowError, ValueError) as error:  # NumPy and SciPy refuse what is not finite.
        raise BeyondFloats() from error


def examined(plant: Source, tolerance: float | None = None) -> Examined:
    """Survey a plant. A lab asks again at every move of a slider, so the last few are kept."""
    if not plant.exact:  # Its ranks allow for rounding already.
        return Examined(data_of(plant), None)
    return _examined(type(plant).__name__, plant.variable, plant, tolerance)


def _counts(counts: Counts) -> str:
    return listed("∞" if count is None else count for count in counts)


def _mode(mode: complex) -> Phrase:
    if abs(mode.imag) <= 1e-6 * abs(mode):
        return Phrase("${x}$", x=mode.real)
    return Phrase("${x} ± {y}j$", x=mode.real, y=mode.imag)


def told(finding: Finding) -> Phrase:
    """One finding as a sentence."""
    lost = sum(filter(None, finding.given)) - sum(filter(None, finding.nearby))
    template, where = _WORDING[finding.kind], Phrase("")
    if 0 < len(finding.modes) <= _MOST_MODES:
        where = Phrase(", at {modes}", modes=Phrase.join(map(_mode, finding.modes), " and "))
    if finding.kind == "cancellation" and finding.given == (1,):
        template = "The plant's only pole nearly cancels{where}."
    if finding.kind == "zero at infinity" and len(finding.nearby) < len(finding.given):
        template = "The transfer matrix very nearly has rank {rank}, and other zeros."
    return Phrase(
        template,
        given=_counts(finding.given),
        nearby=_counts(finding.nearby),
        rank=len(finding.nearby),
        lost=f"{lost} of them",
        s="s" * (lost == 1),
        modes=counted(lost, "mode"),
        where=where,
    )


def precision_of(data: Data) -> Phrase:
    """How well the numbers are taken to be known."""
    if data.in_floats:
        return Phrase("the rounding errors of floating point")
    if data.digits:
        return Phrase("the rounding of {digits}-digit numbers", digits=data.digits)
    return Phrase("the tolerance, ${tolerance}$", tolerance=data.tolerance)


def roughly(distance: float) -> float:
    """A distance to the one digit that an estimate deserves."""
    return float(f"{distance:.0e}")


def account(findings: Sequence[Finding], data: Data) -> Phrase:
    """The findings, and how far away the simpler plant is."""
    distance = max(finding.distance for finding in findings)
    far = Phrase(
        "A relative change of about ${distance}$ in the numbers would make it so, which is within "
        "{precision}.",
        distance=roughly(distance),
        precision=precision_of(data),
    )
    return Phrase.join([*map(told, findings), far])


def plant_behind(value: object) -> Source | None:
    """The plant as it was given, if a value is a model or a proper transfer matrix with poles."""
    if not isinstance(value, Matrix | StateSpace):
        return None
    plant: Source = as_given(value)
    if isinstance(plant, StateSpace):
        return plant if plant.order <= _MOST_STATES else None
    return plant if plant.is_proper and not plant.is_polynomial else None


def caution_for(value: object) -> Phrase | None:
    """What a learner should know before trusting an answer about a plant, if anything."""
    if (plant := plant_behind(value)) is None:
        return None
    try:
        found = examined(plant)
    except BeyondFloats:
        return None
    return account(found.findings, found.data) if found.findings else None
