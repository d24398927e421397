"""The catalogue of examples that the labs, the lessons and the tests share.

Each one is an attribute, which gives a `Matrix` or a `StateSpace`:

>>> import mimolab as ml
>>> ml.examples.hidden_zero
Matrix("2/(s + 1), 3/(s + 2); 1/(s + 1), 1/(s + 1)")
>>> ml.examples.catalogue()["hidden_zero"].title
'A zero that no entry has'
"""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .example import Example

__all__ = ["Example", "catalogue"]

if TYPE_CHECKING:  # Editors see every example. At run time, each is read when it is asked for.
    from ..core.algebra.matrix import Matrix
    from ..core.systems.state_space import StateSpace

    aircraft: StateSpace
    balanced_pole: StateSpace
    basis_to_mend: Matrix
    blocks_but_not_diagonal: Matrix
    butterworth_filter: Matrix
    cancelled_pole: Matrix
    cancelled_zero: StateSpace
    cart_and_pendulum: StateSpace
    chains_three_and_one: Matrix
    chosen_denominator: Matrix
    column: StateSpace
    complex_drop: Matrix
    conditionally_stable: Matrix
    constant_matrix: Matrix
    coupled_equations: StateSpace
    crossed_gains: Matrix
    damped_masses: Matrix
    deadbeat: Matrix
    degree_hundred: Matrix
    delayed_inverse: Matrix
    dependent_rows: Matrix
    diagonal_column: Matrix
    diagonal_trap: Matrix
    difference_equations: StateSpace
    disguised_identity: Matrix
    distillation_column: Matrix
    ethanol_column: Matrix
    euclid_column: Matrix
    faint_slow_mode: Matrix
    first_order_inverse: Matrix
    five_poles_three_states: Matrix
    five_solvents: Matrix
    five_states: StateSpace
    forbidden_jordan_form: StateSpace
    four_zeros: StateSpace
    fourfold_root: Matrix
    fraction_as_kernel: Matrix
    fractionator: Matrix
    free_parameter: Matrix
    harmful_input: Matrix
    heated_rod: StateSpace
    hidden_zero: Matrix
    ill_posed_loop: Matrix
    improper_numerator: StateSpace
    intertwined: StateSpace
    inverted_column: Matrix
    irrational_zeros: StateSpace
    kept_zero: Matrix
    lead_on_a_levitator: Matrix
    long_division: Matrix
    methanol: Matrix
    mirrored_roots: Matrix
    mirrored_zero: Matrix
    nine_parts: StateSpace
    no_square_root: Matrix
    observed_integrators: Matrix
    one_sided: Matrix
    one_transfer_function: StateSpace
    pencil_kernel: Matrix
    phantom_zeros: StateSpace
    pi_on_a_column: Matrix
    pole_on_zero: Matrix
    poles_left_over: Matrix
    quadruple_tank: Matrix
    quadruple_tank_nonminimum_phase: Matrix
    quartic_with_four_roots: Matrix
    rank_one_plant: Matrix
    repeated_root: Matrix
    resonant_chain: Matrix
    roots_on_the_axis: Matrix
    row_zeros: Matrix
    safe_and_unsafe_zero: StateSpace
    same_determinant: Matrix
    sampled: Matrix
    sampled_and_unstable: Matrix
    sampled_disturbance: StateSpace
    sampled_lags: Matrix
    sampled_plant: Matrix
    satellite: Matrix
    separate_channels: Matrix
    seven_states: StateSpace
    seven_states_with_poles: StateSpace
    shared_divisor: Matrix
    shared_pole: Matrix
    shared_row: Matrix
    shower: Matrix
    silent_line: StateSpace
    silent_runaway: StateSpace
    silent_spiral: StateSpace
    singular_decoupling_matrix: Matrix
    slow_and_fast_modes: StateSpace
    small_or_stable: Matrix
    spare_input: StateSpace
    spinning_satellite: Matrix
    states_in_disguise: StateSpace
    system_zero_only: StateSpace
    tall_blocks: Matrix
    tall_matrix: Matrix
    tanks: Matrix
    three_clusters: Matrix
    three_integrators: Matrix
    three_matrices: Matrix
    three_poles: Matrix
    three_polynomials: Matrix
    three_rings: Matrix
    turning_branch: Matrix
    twin_pendulums: StateSpace
    two_carts: StateSpace
    two_chains: StateSpace
    two_cycles: Matrix
    two_masses: Matrix
    two_patterns: Matrix
    two_polynomials: Matrix
    two_port_network: StateSpace
    two_unstable_modes: StateSpace
    undecided_decoupling: Matrix
    unreachable_mode: StateSpace
    unsafe_disturbance: StateSpace
    unseen_mode: StateSpace
    unstable_and_coupled: Matrix
    unstable_and_integrating: Matrix
    unstable_compensator: Matrix
    unweighted_position: StateSpace
    valves_of_the_tanks: Matrix
    wasteful_basis: Matrix
    whole_denominator: StateSpace
    wood_berry: Matrix
    zero_between_blocks: Matrix
    zero_near_pole: Matrix
    zeros_within_blocks: Matrix


@cache
def catalogue() -> MappingProxyType[str, Example]:
    """Every example by name. The name is that of its constant, in small letters."""
    modules = (import_module(f".{m.name}", __name__) for m in pkgutil.iter_modules(__path__))
    found = {
        name.lower(): value
        for module in modules
        for name, value in vars(module).items()
        if isinstance(value, Example) and not name.startswith("_")
    }
    return MappingProxyType(dict(sorted(found.items())))


def __getattr__(name: str) -> Any:
    # The import system asks for a submodule by name before it loads it.
    is_module = name in {m.name for m in pkgutil.iter_modules(__path__)}
    if name.startswith("_") or is_module or name not in catalogue():
        raise AttributeError(f"there is no example named {name!r}; see ml.examples.catalogue()")
    return catalogue()[name].value


def __dir__() -> list[str]:
    return [*__all__, *catalogue()]
