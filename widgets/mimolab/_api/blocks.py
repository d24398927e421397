"""Public names of one area."""

from ..core.design.bicausal import as_state_feedback, is_bicausal
from ..core.design.precompensation import (
    decouple_by_combined_compensator,
    decouple_by_precompensator,
)
from ..core.systems.independence import (
    proper_independence,
    rational_independence,
    stable_independence,
)
from ..core.systems.interactor import interactor

__all__ = [
    "as_state_feedback",
    "decouple_by_combined_compensator",
    "decouple_by_precompensator",
    "interactor",
    "is_bicausal",
    "proper_independence",
    "rational_independence",
    "stable_independence",
]
