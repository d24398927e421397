"""Public names of one area."""

from ..core.design.constant_feedback import close_output_loop, place_poles_by_output
from ..core.design.diophantine import solve_diophantine
from ..core.design.model_matching import match_model, proper_inverse
from ..core.design.observers import observer_compensator
from ..core.design.rosenbrock import assign_invariant_polynomials
from ..core.design.stabilization import place_poles_by_compensator, stabilizing_compensator
from ..core.design.state_feedback import assign_denominator, place_poles
from ..core.design.static_decoupling import decouple_statically

__all__ = [
    "assign_denominator",
    "assign_invariant_polynomials",
    "close_output_loop",
    "decouple_statically",
    "match_model",
    "observer_compensator",
    "place_poles",
    "place_poles_by_compensator",
    "place_poles_by_output",
    "proper_inverse",
    "solve_diophantine",
    "stabilizing_compensator",
]
