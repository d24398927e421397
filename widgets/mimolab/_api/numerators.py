"""Public names of one area."""

from ..core.design.disturbance import decouple_disturbance
from ..core.design.numerators.cancellation import cancel_zeros
from ..core.design.numerators.classes import (
    numerator_matrix,
    numerator_of_subspace,
    subspace_of_numerator,
)
from ..core.design.numerators.factors import factor_numerator
from ..core.design.numerators.intertwining import decoupling_subspaces

__all__ = [
    "cancel_zeros",
    "decouple_disturbance",
    "decoupling_subspaces",
    "factor_numerator",
    "numerator_matrix",
    "numerator_of_subspace",
    "subspace_of_numerator",
]
