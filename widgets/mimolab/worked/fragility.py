"""Whether a plant's structure hangs on the last digits of its numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import cast

import numpy as np

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.notation import with_names
from ..core.systems.poles_zeros import zeros_of
from ..core.systems.state_space import StateSpace
from ..core.systems.structure import select
from ..interchange.requirements import proper_matrix
from ..numerics.arrays import Source
from ..numerics.fragility import Finding, PlantStructure, differences, structure_of
from ..numerics.nearby import Nearby, nearby_plant, response_gap
from ..numerics.precision import data_of
from .caution import Examined, account, examined, precision_of, roughly, told
from .derivation import Check, Result, Step, check, step
from .phrase import Phrase
from .plants import read_plant
from .systems.realization import SystemLike, as_system, matrices

_MOST_TOLERANCE = 0.1
_OF_MODES = ("cancellation", "uncontrollable", "unobservable")
_TESTS = {
    "cancellation": "Count the poles in each cluster",
    "uncontrollable": "Test each cluster of modes against the inputs",
    "unobservable": "Test each cluster of modes against the outputs",
    "shared zero": "Compare the roots of the numerators",
    "zero at infinity": "Differentiate the outputs until the inputs appear",
    "relative degrees": "Find each output's first Markov parameter",
    "decoupling matrix": "Find the singular values of the decoupling matrix",
    "controllability indices": "Climb the controllability staircase",
    "observability indices": "Climb the observability staircase",
}


def _as_state(plant: Source) -> dict[str, object]:
    return {**matrices(plant)} if isinstance(plant, StateSpace) else {"G": plant}


def _proven_structure(plant: Source) -> PlantStructure:
    """The structure, with the indices found over the rationals."""
    system = as_system(plant)
    reached, seen = (select(X.A, X.B).indices for X in (system, system.dual()))
    return PlantStructure(reached, seen, structure_of(system).infinity)


def _are_modes(lost: list[Finding], model: StateSpace, tolerance: float) -> bool:
    """Whether each names some of the modes that it loses, as near to poles as the errors allow."""
    from scipy.linalg import matrix_balance

    poles, scatter = model.eigenvalues.values, tolerance**0.25
    # A chain of integrators has only noise for poles, so A itself gives the scale.
    size = abs(matrix_balance(model.A.to_numpy())[0]).max()
    room = max(max(scatter, 0.01) * (abs(poles).max() or 1), min(scatter, 0.001) * size)
    return all(
        0 < len(modes) <= sum(filter(None, given)) - sum(filter(None, nearby))
        and all(abs(poles - z).min() <= room for z in modes)
        for _, given, nearby, _, modes in lost
    )


def search_nearby(plant: Source, tolerance: float | None = None) -> Nearby:
    """The nearby plant with the names that still apply, and how the search for it went."""
    data, survey = examined(plant, tolerance)
    if survey is None or not survey.findings:
        return Nearby(plant)
    with np.errstate(all="ignore"):
        found = nearby_plant(data, survey)
    names = plant.names._replace(states=()) if found.new_coordinates else plant.names
    return found._replace(plant=with_names(found.plant, names))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Fragility(Result):
    """The `findings`: what would be simpler in a plant within a relative `tolerance` of `plant`.

    The tolerance is 0 for exact data.
    """

    plant: Source
    tolerance: float
    findings: tuple[Finding, ...]
    _asked: float | None
    _found: Examined

    @property
    def fragile(self) -> bool:
        """Whether anything was found."""
        return bool(self.findings)

    @cached_property
    def _nearby(self) -> Nearby:
        return search_nearby(self.plant, self._asked)

    @property
    def nearby(self) -> Source:
        """A plant of the same kind that has the simpler structure exactly; or else the plant."""
        return self._nearby.plant

    @property
    def caution(self) -> None:
        """None, as the verdict says it all."""

    @property
    def verdict(self) -> Phrase:
        if self.findings:
            why = account(self.findings, self._found.data)
            return Phrase("The structure hangs on rounding. {why}", why=why)
        if not self.tolerance:
            return Phrase("The numbers are taken as exact, so nothing hangs on rounding.")
        precision = precision_of(self._found.data)
        return Phrase("No simpler structure was found within {precision}.", precision=precision)

    @property
    def shown(self) -> Mapping[str, object]:
        nearby = _as_state(self.nearby) if self.findings else {}
        return {f"nearby {name}": value for name, value in nearby.items()}

    def _steps(self) -> Iterator[Step]:
        data, survey = self._found
        why = "Whole numbers, fractions and short decimals are exact data."
        if survey:
            why = (
                "Its numbers are uncertain by {precision}. Each rank is found exactly, and again "
                "by singular values. One of those counts as zero if moving the numbers that much "
                "moves it by its own size."
            )
        yield step("The plant as given", why, _as_state(self.plant), precision=precision_of(data))
        for finding in self.findings:
            why, distance = "{finding} The distance is about ${d}$.", roughly(finding.distance)
            yield step(_TESTS[finding.kind], why, finding=told(finding), d=distance)
        if survey and self.findings:
            basis = "Its states are new combinations of the old. " * self._nearby.new_coordinates
            yield step(
                "Make the small values zero",
                "This plant has the simpler structure exactly. {basis}Its response differs by "
                "about ${gap}$ of its size."
                if self._nearby.succeeded
                else "No try had both the structure and a close response. This came closest.",
                _as_state(self.nearby),
                basis=basis,
                gap=roughly(response_gap(data, survey, self.nearby).size),
            )

    def _checks(self) -> Iterator[Check]:
        data, survey = data_of(self.plant, self._asked), self._found.survey
        yield check(
            (self.tolerance, self._found.data.digits) == (data.tolerance, data.digits)
            and all(0 < finding.distance <= self.tolerance for finding in self.findings),
            "Every distance is within the precision of the data",
        )
        yield check(
            self.fragile == bool(self.findings) == (self.nearby != self.plant),
            "The nearby plant differs from the plant just if something was found",
        )
        if not (self.findings and survey):
            return
        given, nearby = _proven_structure(self.plant), _proven_structure(self.nearby)
        exact = list(differences(given, nearby, not isinstance(self.plant, StateSpace)))
        if self.findings[0].kind == "shared zero":
            before, after = zeros_of(self.plant), zeros_of(self.nearby)
            exact.insert(0, Finding("shared zero", (len(before),), (len(after),)))
            misses = [abs(after.values - z).min(initial=np.inf) for z in self.findings[0].modes]
            room = self.tolerance**0.5 * abs(after.values).max(initial=1)
            yield check(max(misses, default=np.inf) <= room, "The nearby plant has the zeros named")
        yield check(
            [found[:3] for found in exact] == [found[:3] for found in self.findings],
            "In exact arithmetic, the two plants differ in just the ways that were found",
        )
        if lost := [finding for finding in self.findings if finding.kind in _OF_MODES]:
            holds = _are_modes(lost, as_system(self.plant), self.tolerance)
            yield check(holds, "The modes that are named are the plant's")
        yield check(
            response_gap(data, survey, self.nearby).is_small,
            "Around the poles, the two responses agree to 1% or to the precision of the data",
        )


def fragility(X: SystemLike, tolerance: float | None = None) -> Fragility:
    """What would change within the precision of a plant's numbers, and a plant in which it has.

    The precision is judged from the digits, and whole numbers and fractions are exact. A
    `tolerance` is a relative error for every number instead.

    >>> fragility("0.3333/(s-2), 0.1429/(s-2); 0.7/(s-2), 0.3/(s-2)").nearby
    Matrix("1/(3(s - 2)), 1/(7(s - 2)); 0.7/(s - 2), 0.3/(s - 2)")
    """
    given: object = tolerance
    if given is not None and not (
        isinstance(given, Real) and 0 <= cast(float, given) <= _MOST_TOLERANCE
    ):
        cause = f"{quoted(given)} is not a relative error from 0 to {_MOST_TOLERANCE}"
        raise InputError(cause, name="tolerance")
    asked = None if tolerance is None else float(tolerance)
    plant = read_plant(X, noise="keep")
    if not isinstance(plant, StateSpace):
        proper_matrix(plant)
    found = examined(plant, asked)
    return Fragility(
        plant=plant,
        tolerance=found.data.tolerance,
        findings=found.findings,
        _asked=asked,
        _found=found,
    )
