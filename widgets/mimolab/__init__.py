"""Multivariable linear control in exact arithmetic, with every step shown.

>>> import mimolab as ml
>>> ml.zeros("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)")
Roots(1)

The widgets are in `ml.labs`, which loads on first use.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from . import examples
from .classroom.exercises import exercise
from .classroom.handouts import handout
from .core.algebra.derivation import Check, Derivation, Result, Step
from .core.algebra.errors import InputError
from .core.algebra.formats.noise import RoundingNoiseWarning
from .core.algebra.matrix import Matrix
from .core.algebra.rational import RationalFunction
from .core.algebra.region import Region
from .core.algebra.roots import Roots
from .core.algebra.subspace import Subspace
from .core.design.compensators.diophantine import solve_diophantine
from .core.design.compensators.model_matching import match_model, proper_inverse
from .core.design.compensators.observers import observer_compensator
from .core.design.compensators.stabilization import (
    place_poles_by_compensator,
    stabilizing_compensator,
)
from .core.design.decompositions.cascade import cascade_form
from .core.design.decompositions.modal_control import move_modes
from .core.design.decompositions.model_reduction import reduce_model
from .core.design.decompositions.network import netlist
from .core.design.decompositions.parallel import parallel_form
from .core.design.decompositions.semi_cascade import semi_cascade_form
from .core.design.decoupling.bicausal import as_state_feedback
from .core.design.decoupling.by_feedback import decouple_by_feedback
from .core.design.decoupling.inputs import decouple_inputs
from .core.design.decoupling.precompensation import (
    decouple_by_combined_compensator,
    decouple_by_precompensator,
)
from .core.design.decoupling.static import decouple_statically
from .core.design.feedback.assignment import assign_divisors, assign_latent_structure
from .core.design.feedback.constant_feedback import close_output_loop, place_poles_by_output
from .core.design.feedback.rosenbrock import assign_invariant_polynomials
from .core.design.feedback.state_feedback import assign_denominator, place_poles
from .core.design.geometric.disturbance import decouple_disturbance
from .core.design.geometric.friend_poles import place_with_friends
from .core.design.numerators.cancellation import cancel_zeros
from .core.design.numerators.classes import (
    numerator_matrix,
    numerator_of_subspace,
    subspace_of_numerator,
)
from .core.design.numerators.factors import factor_numerator
from .core.design.numerators.intertwining import decoupling_subspaces
from .core.forms.bases import image_basis, is_minimal_basis, kernel_basis
from .core.forms.completion import unimodular_completion
from .core.forms.coprimeness import coprimeness
from .core.forms.divisors import gcld, gcrd
from .core.forms.echelon import hermite_form, is_hermite_form, is_rref, rref
from .core.forms.minors import determinantal_divisors
from .core.forms.popov import is_popov_form, popov_form
from .core.forms.quotients import left_divide, right_divide
from .core.forms.reduced import (
    column_degrees,
    column_reduce,
    is_column_reduced,
    is_row_reduced,
    leading_coefficients,
    row_degrees,
    row_reduce,
)
from .core.forms.reduction import is_unimodular
from .core.forms.smith import is_smith_form, smith_form
from .core.forms.smith_mcmillan import smith_mcmillan_form
from .core.systems.canonical import brunovsky_form, controller_form, observer_form
from .core.systems.descriptions.doubly_coprime import doubly_coprime
from .core.systems.descriptions.equivalence import equivalence
from .core.systems.descriptions.fraction_realization import realize_fraction
from .core.systems.descriptions.fractions import characteristic_matrix, left_mfd, right_mfd
from .core.systems.descriptions.least_order import least_order
from .core.systems.descriptions.polynomial_system import PolynomialSystem
from .core.systems.geometry.decomposition import kalman_decomposition, morse_decomposition
from .core.systems.geometry.directions import zero_direction
from .core.systems.geometry.friends import feedback_friend, injection_friend
from .core.systems.geometry.invertibility import invertibility
from .core.systems.geometry.ninefold import ninefold
from .core.systems.geometry.recursions import (
    n_star,
    r_star,
    reachable_subspace,
    s_star,
    unobservable_subspace,
    v_star,
)
from .core.systems.geometry.structure import corange_indices, infinite_zero_orders, kernel_indices
from .core.systems.indices import kronecker_indices, observability_indices
from .core.systems.latent.blocks import block_diagonalize, block_triangularize
from .core.systems.latent.chains import latent_structure
from .core.systems.latent.complete import complete_divisors, irreducible_divisors
from .core.systems.latent.divisors import left_divisor, right_divisor
from .core.systems.latent.factors import spectral_factors
from .core.systems.latent.inverse import canonical_lambda_matrix, realize_inverse
from .core.systems.latent.sign import matrix_sign
from .core.systems.latent.solvent_sets import complete_solvents
from .core.systems.latent.solvents import solvent
from .core.systems.locus import root_locus
from .core.systems.outputs.independence import (
    proper_independence,
    rational_independence,
    stable_independence,
)
from .core.systems.outputs.interactor import interactor
from .core.systems.plants import load, read_plant
from .core.systems.poles_zeros import (
    characteristic_polynomial,
    mcmillan_degree,
    minimal_polynomial,
    poles,
    zeros,
)
from .core.systems.realization import (
    controllable_part,
    minimal_realization,
    observable_part,
    realize,
)
from .core.systems.state_space import StateSpace
from .views.notebook import latex, plot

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
    "RoundingNoiseWarning",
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
    "feedback_friend",
    "gcld",
    "gcrd",
    "handout",
    "hermite_form",
    "image_basis",
    "infinite_zero_orders",
    "injection_friend",
    "interactor",
    "invertibility",
    "irreducible_divisors",
    "is_column_reduced",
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
    "observability_indices",
    "observable_part",
    "observer_compensator",
    "observer_form",
    "parallel_form",
    "place_poles",
    "place_poles_by_compensator",
    "place_poles_by_output",
    "place_with_friends",
    "plot",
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
    "right_divide",
    "right_divisor",
    "right_mfd",
    "root_locus",
    "row_degrees",
    "row_reduce",
    "rref",
    "s_star",
    "semi_cascade_form",
    "smith_form",
    "smith_mcmillan_form",
    "solve_diophantine",
    "solvent",
    "spectral_factors",
    "stabilizing_compensator",
    "stable_independence",
    "subspace_of_numerator",
    "unimodular_completion",
    "unobservable_subspace",
    "v_star",
    "zero_direction",
    "zeros",
]


def __getattr__(name: str) -> ModuleType:
    if name == "labs":
        return import_module(".labs", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
