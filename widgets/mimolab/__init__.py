"""Multivariable linear control in exact arithmetic, with every step shown.

>>> import mimolab as ml
>>> ml.zeros("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
Roots(1)

The widgets are in `ml.labs`, and drawings of plants in `ml.sketches`. Each loads on first use.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from . import examples
from .classroom.exercises import exercise
from .classroom.handouts import handout
from .core.algebra.errors import InputError
from .core.algebra.matrix import Matrix
from .core.algebra.rational import RationalFunction
from .core.algebra.region import Region
from .core.algebra.roots import Roots
from .core.algebra.subspace import Subspace
from .core.systems.state_space import StateSpace
from .interchange.elementary import RoundedConstantWarning
from .interchange.noise import RoundingNoiseWarning
from .interchange.scripts.choice import SeveralPlantsWarning
from .views.notebook import latex, plot, show_numbers
from .worked.compensators.diophantine import solve_diophantine
from .worked.compensators.model_matching import match_model, proper_inverse
from .worked.compensators.observers import observer_compensator
from .worked.compensators.stabilization import place_poles_by_compensator, stabilizing_compensator
from .worked.decoupling.bicausal import as_state_feedback
from .worked.decoupling.by_compensator import (
    decouple_by_combined_compensator,
    decouple_by_precompensator,
)
from .worked.decoupling.by_feedback import decouple_by_feedback
from .worked.decoupling.independence import (
    proper_independence,
    rational_independence,
    stable_independence,
)
from .worked.decoupling.inputs import decouple_inputs
from .worked.decoupling.interactor import interactor
from .worked.decoupling.static import decouple_statically
from .worked.derivation import Check, Derivation, Result, Step
from .worked.disturbances.decoupling import decouple_disturbance
from .worked.disturbances.friend_poles import place_with_friends
from .worked.feedback.assignment import assign_divisors, assign_latent_structure
from .worked.feedback.constant_feedback import close_output_loop, place_poles_by_output
from .worked.feedback.rosenbrock import assign_invariant_polynomials
from .worked.feedback.state_feedback import assign_denominator, place_poles
from .worked.forms.bases import image_basis, is_minimal_basis, kernel_basis
from .worked.forms.coprimeness import coprimeness, unimodular_completion
from .worked.forms.divisors import gcld, gcrd
from .worked.forms.minors import determinantal_divisors
from .worked.forms.quotients import left_divide, right_divide
from .worked.forms.reduction import (
    column_degrees,
    column_reduce,
    hermite_form,
    is_column_reduced,
    is_hermite_form,
    is_popov_form,
    is_row_reduced,
    is_rref,
    is_unimodular,
    leading_coefficients,
    popov_form,
    row_degrees,
    row_reduce,
    rref,
)
from .worked.forms.smith import is_smith_form, smith_form, smith_mcmillan_form
from .worked.fractions.doubly_coprime import doubly_coprime
from .worked.fractions.equivalence import equivalence
from .worked.fractions.fraction_realization import realize_fraction
from .worked.fractions.fractions import characteristic_matrix, left_mfd, right_mfd
from .worked.fractions.least_order import least_order
from .worked.fragility import fragility
from .worked.frequency.directions import pole_zero_directions
from .worked.frequency.nyquist import nyquist
from .worked.frequency.relative_gains import relative_gains
from .worked.frequency.singular_values import singular_values
from .worked.geometry.decomposition import kalman_decomposition, morse_decomposition
from .worked.geometry.directions import zero_direction
from .worked.geometry.friends import feedback_friend, injection_friend
from .worked.geometry.invertibility import invertibility
from .worked.geometry.ninefold import ninefold
from .worked.geometry.recursions import (
    n_star,
    r_star,
    reachable_subspace,
    s_star,
    unobservable_subspace,
    v_star,
)
from .worked.geometry.structure import corange_indices, infinite_zero_orders, kernel_indices
from .worked.latent.blocks import block_diagonalize, block_triangularize
from .worked.latent.chains import latent_structure
from .worked.latent.divisors import (
    complete_divisors,
    irreducible_divisors,
    left_divisor,
    right_divisor,
)
from .worked.latent.factors import spectral_factors
from .worked.latent.inverse import canonical_lambda_matrix, realize_inverse
from .worked.latent.sign import matrix_sign
from .worked.latent.solvent_sets import complete_solvents
from .worked.latent.solvents import solvent
from .worked.loci.locus import root_locus
from .worked.loci.parameter import parameter_locus
from .worked.loops.closing import feedback
from .worked.loops.responses import impulse_response, initial_response, step_response
from .worked.loops.sensitivities import sensitivities
from .worked.modal.cascade import cascade_form
from .worked.modal.modal_control import move_modes
from .worked.modal.model_reduction import reduce_model
from .worked.modal.network import netlist
from .worked.modal.parallel import parallel_form
from .worked.modal.semi_cascade import semi_cascade_form
from .worked.numerators.cancellation import cancel_zeros
from .worked.numerators.classes import (
    numerator_matrix,
    numerator_of_subspace,
    subspace_of_numerator,
)
from .worked.numerators.factors import factor_numerator
from .worked.numerators.intertwining import decoupling_subspaces
from .worked.plants import load, load_all, read_plant
from .worked.polynomial_system import PolynomialSystem
from .worked.regulators.integral import integral_action
from .worked.regulators.observer import state_observer
from .worked.regulators.optimal import lqr
from .worked.systems.canonical import brunovsky_form, controller_form, observer_form
from .worked.systems.indices import kronecker_indices, observability_indices
from .worked.systems.poles_zeros import (
    characteristic_polynomial,
    is_cyclic,
    mcmillan_degree,
    minimal_polynomial,
    poles,
    zeros,
)
from .worked.systems.realization import (
    controllable_part,
    minimal_realization,
    observable_part,
    realize,
)

if TYPE_CHECKING:
    from . import labs, sketches

__version__ = "0.1.0"

__all__ = [
    "Check",
    "Derivation",
    "InputError",
    "Matrix",
    "PolynomialSystem",
    "RationalFunction",
    "Region",
    "Result",
    "Roots",
    "RoundedConstantWarning",
    "RoundingNoiseWarning",
    "SeveralPlantsWarning",
    "StateSpace",
    "Step",
    "Subspace",
    "as_state_feedback",
    "assign_denominator",
    "assign_divisors",
    "assign_invariant_polynomials",
    "assign_latent_structure",
    "block_diagonalize",
    "block_triangularize",
    "brunovsky_form",
    "cancel_zeros",
    "canonical_lambda_matrix",
    "cascade_form",
    "characteristic_matrix",
    "characteristic_polynomial",
    "close_output_loop",
    "column_degrees",
    "column_reduce",
    "complete_divisors",
    "complete_solvents",
    "controllable_part",
    "controller_form",
    "coprimeness",
    "corange_indices",
    "decouple_by_combined_compensator",
    "decouple_by_feedback",
    "decouple_by_precompensator",
    "decouple_disturbance",
    "decouple_inputs",
    "decouple_statically",
    "decoupling_subspaces",
    "determinantal_divisors",
    "doubly_coprime",
    "equivalence",
    "examples",
    "exercise",
    "factor_numerator",
    "feedback",
    "feedback_friend",
    "fragility",
    "gcld",
    "gcrd",
    "handout",
    "hermite_form",
    "image_basis",
    "impulse_response",
    "infinite_zero_orders",
    "initial_response",
    "injection_friend",
    "integral_action",
    "interactor",
    "invertibility",
    "irreducible_divisors",
    "is_column_reduced",
    "is_cyclic",
    "is_hermite_form",
    "is_minimal_basis",
    "is_popov_form",
    "is_row_reduced",
    "is_rref",
    "is_smith_form",
    "is_unimodular",
    "kalman_decomposition",
    "kernel_basis",
    "kernel_indices",
    "kronecker_indices",
    "labs",
    "latent_structure",
    "latex",
    "leading_coefficients",
    "least_order",
    "left_divide",
    "left_divisor",
    "left_mfd",
    "load",
    "load_all",
    "lqr",
    "match_model",
    "matrix_sign",
    "mcmillan_degree",
    "minimal_polynomial",
    "minimal_realization",
    "morse_decomposition",
    "move_modes",
    "n_star",
    "netlist",
    "ninefold",
    "numerator_matrix",
    "numerator_of_subspace",
    "nyquist",
    "observability_indices",
    "observable_part",
    "observer_compensator",
    "observer_form",
    "parallel_form",
    "parameter_locus",
    "place_poles",
    "place_poles_by_compensator",
    "place_poles_by_output",
    "place_with_friends",
    "plot",
    "pole_zero_directions",
    "poles",
    "popov_form",
    "proper_independence",
    "proper_inverse",
    "r_star",
    "rational_independence",
    "reachable_subspace",
    "read_plant",
    "realize",
    "realize_fraction",
    "realize_inverse",
    "reduce_model",
    "relative_gains",
    "right_divide",
    "right_divisor",
    "right_mfd",
    "root_locus",
    "row_degrees",
    "row_reduce",
    "rref",
    "s_star",
    "semi_cascade_form",
    "sensitivities",
    "show_numbers",
    "singular_values",
    "sketches",
    "smith_form",
    "smith_mcmillan_form",
    "solve_diophantine",
    "solvent",
    "spectral_factors",
    "stabilizing_compensator",
    "stable_independence",
    "state_observer",
    "step_response",
    "subspace_of_numerator",
    "unimodular_completion",
    "unobservable_subspace",
    "v_star",
    "zero_direction",
    "zeros",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("labs", "sketches"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
