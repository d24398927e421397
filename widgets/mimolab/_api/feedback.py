"""Public names of one area."""

from ..core.design.state_feedback import assign_denominator, place_poles
from ..core.design.static_decoupling import decouple_statically

__all__ = ["assign_denominator", "decouple_statically", "place_poles"]
