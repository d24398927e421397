"""Active networks for the parallel and cascade forms (Tsay, Shieh and Barnett 1988, Chapter 6)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.algebra.errors import InputError, counted, in_words
from ...core.systems.state_space import StateSpace
from ...interchange.circuits import (
    GAIN,
    OHMS,
    Component,
    Subnetwork,
    deck,
    in_cascade,
    in_sum,
    nodes,
    probe_points,
    response,
)
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, matrices
from .cascade import CascadeForm
from .parallel import ParallelForm, parallel_form
from .semi_cascade import SemiCascadeForm

_TOLERANCE = 1e-6
_NAMES = {"C": "capacitor", "R": "resistor", "E": "amplifier"}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Network(Result):
    """A circuit whose voltages at `outputs` answer those at `inputs` as the `source` does.

    `text` is its SPICE netlist, ready to run.
    """

    source: StateSpace
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    subnetworks: tuple[Subnetwork, ...]
    _models: tuple[StateSpace | None, ...]  # What each subnetwork realises; None for the summers.

    @property
    def components(self) -> tuple[Component, ...]:
        """Every resistor, capacitor and amplifier."""
        return tuple(c for subnetwork in self.subnetworks for c in subnetwork.components)

    @property
    def capacitors(self) -> int:
        """The number of capacitors, which is the McMillan degree."""
        return sum(c.kind == "C" for c in self.components)

    @property
    def text(self) -> str:
        """The netlist, with a frequency sweep that drives the first input."""
        return deck(self.source, self.subnetworks)

    @property
    def verdict(self) -> Phrase:
        return Phrase(
            "The network has {parts}. No network with fewer capacitors has this transfer matrix.",
            parts=_inventory(self.components),
        )

    def _steps(self) -> Iterator[Step]:
        why = (
            "A resistor of {kilohms} kΩ stands for a gain of 1, and each capacitor suits the speed "
            "of its part. Inner signals are scaled by powers of ten to about the size of the "
            "inputs."
        )
        yield step("Choose the scale", why, matrices(self.source), kilohms=round(OHMS / 1e3))
        yield from map(_building_step, self.subnetworks, self._models)

    def _checks(self) -> Iterator[Check]:
        n, (A, B, C, D), components = self.source.order, self.source.to_numpy(), self.components
        yield check(self.capacitors == n, "There are as many capacitors as poles: {n}", n=n)
        yield check(
            all(c.value == GAIN if c.kind == "E" else c.value > 0 for c in components),
            "Every value is positive, and every amplifier has the full gain",
        )
        points = probe_points(self.source)
        wanted = np.array([C @ np.linalg.solve(s * np.eye(n) - A, B) + D for s in points])
        found = np.array([response(components, self.inputs, self.outputs, s) for s in points])
        yield check(
            found.shape == wanted.shape
            and np.abs(found - wanted).max() <= _TOLERANCE * np.abs(wanted).max(),
            "Kirchhoff's laws give $G$ at {points} complex frequencies, to within $10^(-6)$",
            points=len(points),
        )


def _inventory(components: Sequence[Component]) -> str:
    kinds = Counter[str](c.kind for c in components)
    return in_words(counted(kinds[kind], name) for kind, name in _NAMES.items())


def _building_step(subnetwork: Subnetwork, system: StateSpace | None) -> Step:
    return step(
        "Build {title}",
        "A summer for each output adds the contributions of all the parts. That takes {parts}."
        if system is None
        else "Each state is the output of an integrator. Each entry of the model that is not 0 is "
        "a resistor, fed through an inverter if the entry is positive. That takes {parts}.",
        {} if system is None else matrices(system),
        title=subnetwork.title,
        parts=_inventory(subnetwork.components),
    )


def _read_form(source: ParallelForm | CascadeForm | SystemLike) -> ParallelForm | CascadeForm:
    if isinstance(source, SemiCascadeForm):
        cause = "the factors of a semi-cascade form need not be proper, so it has no network"
        raise InputError(cause)
    form = source if isinstance(source, ParallelForm | CascadeForm) else parallel_form(source)
    if isinstance(form, CascadeForm) and not form.solvable:
        raise InputError("this cascade was not found, so it has no network")
    if form.source.discrete:
        raise InputError("resistors and capacitors work in continuous time, and this plant is in z")
    if 0 in form.source.shape:
        raise InputError("a network needs an input and an output")
    return form


def netlist(form: ParallelForm | CascadeForm | SystemLike) -> Network:
    """A network of resistors, capacitors and ideal amplifiers for a parallel or a cascade form.

    A plant is put in its parallel form first. The nodes in1, in2, … are the inputs, and out1,
    out2, … the outputs.

    >>> print(netlist("-2/(s+1)").verdict)  # doctest: +ELLIPSIS
    The network has 1 capacitor, 6 resistors and 3 amplifiers. ...
    """
    form = _read_form(form)
    plant = form.source
    if isinstance(form, ParallelForm):
        stages = [*in_sum(plant, [part.system for part in form.parts])]
    else:
        numbered = {form.sections.index(part) + 1: part.system for part in form.in_signal_order}
        stages = [*in_cascade(plant, numbered)]
    return Network(
        source=plant,
        inputs=nodes("in", plant.shape[1]),
        outputs=nodes("out", plant.shape[0]),
        subnetworks=tuple(subnetwork for subnetwork, _ in stages),
        _models=tuple(model for _, model in stages),
    )
