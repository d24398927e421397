"""Every lab, in the order of the syllabus. A lab's module loads when the lab is first asked for."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .parts.page import Page


class Entry(NamedTuple):
    """A lab's class `name`, its `module`, and its `label` in the gallery."""

    name: str
    module: str
    label: str

    def load(self) -> type[Page]:
        """Import the lab."""
        lab: type[Page] = getattr(import_module(f".{self.module}", __package__), self.name)
        return lab


PARTS = {
    "Polynomial matrices": (
        Entry("RowReduction", "row_reduction", "Row reduction"),
        Entry("SmithForm", "smith_form", "Smith form"),
        Entry("CommonDivisors", "common_divisors", "Common divisors"),
        Entry("MinimalBases", "minimal_bases", "Minimal bases"),
    ),
    "Systems": (
        Entry("KroneckerIndices", "kronecker_indices", "Kronecker indices"),
        Entry("Fractions", "fractions", "Fractions and realisations"),
    ),
    "Feedback": (
        Entry("RootLocus", "root_locus", "Root locus"),
        Entry("StateFeedback", "state_feedback", "State feedback"),
        Entry("Compensators", "compensators", "Compensators"),
        Entry("ModelMatching", "model_matching", "Model matching"),
        Entry("Decoupling", "decoupling", "Decoupling"),
    ),
    "Geometry": (
        Entry("InvariantSubspaces", "invariant_subspaces", "Invariant subspaces"),
        Entry("Ninefold", "ninefold", "Nine-fold decomposition"),
        Entry("Disturbances", "disturbances", "Disturbance decoupling"),
    ),
    "λ-matrices": (
        Entry("LatentStructure", "latent_structure", "Latent structure"),
        Entry("SpectralFactors", "spectral_factors", "Spectral factors"),
        Entry("ModalControl", "modal_control", "Modal control"),
        Entry("ModelReduction", "model_reduction", "Model reduction"),
        Entry("Cascades", "cascades", "Cascades and networks"),
    ),
    "On your own": (Entry("Practice", "practice", "Practice"),),
}
LABS = {entry.name: entry for entries in PARTS.values() for entry in entries}
