"""Public names for divisors, bases, descriptions and realisations."""

from ..core.forms.bases import image_basis, is_minimal_basis, kernel_basis
from ..core.forms.divisors import gcld, gcrd
from ..core.forms.quotients import left_divide, right_divide
from ..core.systems.canonical import brunovsky_form, controller_form, observer_form
from ..core.systems.description import PolynomialSystem
from ..core.systems.fractions import characteristic_matrix, left_mfd, right_mfd
from ..core.systems.poles_zeros import characteristic_polynomial, minimal_polynomial

__all__ = [
    "PolynomialSystem",
    "brunovsky_form",
    "characteristic_matrix",
    "characteristic_polynomial",
    "controller_form",
    "gcld",
    "gcrd",
    "image_basis",
    "is_minimal_basis",
    "kernel_basis",
    "left_divide",
    "left_mfd",
    "minimal_polynomial",
    "observer_form",
    "right_divide",
    "right_mfd",
]
