"""Public names of one area."""

from ..core.design.assignment import assign_divisors, assign_latent_structure
from ..core.design.cascade import cascade_form
from ..core.design.input_decoupling import decouple_inputs
from ..core.design.modal_control import move_modes
from ..core.design.model_reduction import reduce_model
from ..core.design.network import netlist
from ..core.design.parallel import parallel_form
from ..core.design.semi_cascade import semi_cascade_form

__all__ = [
    "assign_divisors",
    "assign_latent_structure",
    "cascade_form",
    "decouple_inputs",
    "move_modes",
    "netlist",
    "parallel_form",
    "reduce_model",
    "semi_cascade_form",
]
