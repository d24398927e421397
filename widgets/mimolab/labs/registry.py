"""Every lab, in the order of the syllabus. A lab's module loads when the lab is first asked for."""

from __future__ import annotations

import re
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..worked.derivation import Result
    from .parts.page import Page


class LabEntry(NamedTuple):
    """A lab's class `name`, its `label` in the gallery, and its `lesson`."""

    name: str
    label: str
    lesson: str

    def load(self) -> type[Page[Result]]:
        """Import the lab: `RootLocus` from root_locus.py, and so on."""
        module = re.sub("(?<=[a-z])(?=[A-Z])", "_", self.name).lower()
        lab: type[Page[Result]] = getattr(import_module(f".{module}", __package__), self.name)
        return lab


PARTS = {
    "Polynomial matrices": (
        LabEntry("RowReduction", "Row reduction", "01-row-reduction"),
        LabEntry("SmithForm", "Smith form", "03-smith-form"),
        LabEntry("CommonDivisors", "Common divisors", "04-common-divisors"),
        LabEntry("MinimalBases", "Minimal bases", "05-minimal-bases"),
    ),
    "Systems": (
        LabEntry("KroneckerIndices", "Kronecker indices", "07-kronecker-indices"),
        LabEntry("Fractions", "Fractions and realisations", "08-fractions-and-realisations"),
    ),
    "Feedback": (
        LabEntry("RootLocus", "Root locus", "10-root-loci"),
        LabEntry("StateFeedback", "State feedback", "11-state-feedback"),
        LabEntry("Compensators", "Compensators", "12-compensators-and-observers"),
        LabEntry("ModelMatching", "Model matching", "13-model-matching"),
        LabEntry("Decoupling", "Decoupling", "14-decoupling"),
    ),
    "Geometry": (
        LabEntry("InvariantSubspaces", "Invariant subspaces", "16-invariant-subspaces"),
        LabEntry("Ninefold", "Nine-fold decomposition", "17-nine-fold-decomposition"),
        LabEntry("Disturbances", "Disturbance decoupling", "18-disturbance-decoupling"),
    ),
    "λ-matrices": (
        LabEntry("LatentStructure", "Latent structure", "19-latent-structure"),
        LabEntry("SpectralFactors", "Spectral factors", "20-divisors-and-spectral-factors"),
        LabEntry("ModalControl", "Modal control", "21-modal-control"),
        LabEntry("ModelReduction", "Model reduction", "22-parallel-forms-and-model-reduction"),
        LabEntry("Cascades", "Cascades and networks", "23-cascades-and-networks"),
    ),
    "Frequency and robustness": (
        LabEntry("FrequencyResponse", "Frequency response", "24-singular-values-and-directions"),
        LabEntry("Robustness", "Robustness", "27-sensitivity-and-robustness"),
        LabEntry("OptimalRegulator", "Optimal regulator", "28-optimal-regulator"),
    ),
    "On your own": (LabEntry("Practice", "Practice", "00-tour"),),
}
LABS = {entry.name: entry for entries in PARTS.values() for entry in entries}
