"""The settings that put another lab's design, or a design's result, into the Robustness lab."""

from __future__ import annotations

from typing import Any

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import as_given
from ..core.systems.state_space import StateSpace
from ..worked.derivation import Result
from ..worked.designs import written_down
from ..worked.loops.laws import Law, law_of
from ..worked.loops.sensitivities import Sensitivities
from ..worked.systems.realization import as_system
from .parts.lab import Lab
from .parts.page import Page
from .root_locus import RootLocus

_DIGITS = 10


def _typable(law: Law) -> Law:
    """Irrational gains as decimals, since saved work is text. Exact ones stay as they are."""
    K, K_r = law.K, law.K_r
    if not isinstance(K, Matrix) or K_r is None or (K.exact and K_r.exact):
        return law
    return Law(law.loop, written_down(K, _DIGITS), written_down(K_r, _DIGITS))


def _law(design: Any) -> tuple[StateSpace, Law]:
    result = design.result if isinstance(design, Page) else design
    if isinstance(design, RootLocus):
        if design.error:
            raise InputError("the Root locus lab shows a mistake; mend that first")
        return as_system(design.given), Law("error", design.H.read() * design.gain.gain)
    if isinstance(result, Sensitivities):
        return result.plant, Law("error", result.compensator.transfer_matrix())
    return law_of(result)


def settings_for(design: Result | Page) -> dict[str, Any]:
    """A lab's plant comes as it was typed, with its parameters, unless the law needs its states."""
    plant, law = _law(design)
    law = _typable(law)
    needs_states = law.uses_states
    source: object = plant if needs_states else as_given(plant)
    if isinstance(design, Lab) and not design.error:
        source = source if needs_states and design.given != plant else design.editor.value
    return {
        "source": source,
        "loop": law.loop,
        "K": law.K,
        "K_r": "0" if law.K_r is None else law.K_r,
    } | ({"view": "inputs"} if needs_states else {})
