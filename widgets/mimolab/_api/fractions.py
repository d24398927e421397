"""Public names for divisors, bases, descriptions and realisations."""

from ..core.forms.bases import image_basis, is_minimal_basis, kernel_basis
from ..core.forms.completion import unimodular_completion
from ..core.forms.coprimeness import coprimeness
from ..core.forms.divisors import gcld, gcrd
from ..core.forms.quotients import left_divide, right_divide
from ..core.systems.canonical import brunovsky_form, controller_form, observer_form
from ..core.systems.description import PolynomialSystem
from ..core.systems.doubly_coprime import doubly_coprime
from ..core.systems.equivalence import equivalence
from ..core.systems.fraction_realization import realize_fraction
from ..core.systems.fractions import characteristic_matrix, left_mfd, right_mfd
from ..core.systems.least_order import least_order
from ..core.systems.poles_zeros import characteristic_polynomial, minimal_polynomial
from ..core.systems.realization import realize

__all__ = [
    "PolynomialSystem",
    "brunovsky_form",
    "characteristic_matrix",
    "characteristic_polynomial",
    "controller_form",
    "coprimeness",
    "doubly_coprime",
    "equivalence",
    "gcld",
    "gcrd",
    "image_basis",
    "is_minimal_basis",
    "kernel_basis",
    "least_order",
    "left_divide",
    "left_mfd",
    "minimal_polynomial",
    "observer_form",
    "realize",
    "realize_fraction",
    "right_divide",
    "right_mfd",
    "unimodular_completion",
]
