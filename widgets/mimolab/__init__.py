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
from .classroom.handouts import handout
from .core.algebra.derivation import Check, Derivation, Result, Step
from .core.algebra.errors import InputError
from .core.algebra.matrix import Matrix
from .core.algebra.rational import RationalFunction
from .core.algebra.region import Region
from .core.algebra.roots import Roots
from .core.design.decoupling import decouple_by_feedback
from .core.forms.echelon import hermite_form, is_hermite_form, is_rref, rref
from .core.forms.minors import determinantal_divisors
from .core.forms.popov import is_popov_form, popov_form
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
from .core.systems.indices import kronecker_indices, observability_indices
from .core.systems.locus import root_locus
from .core.systems.poles_zeros import mcmillan_degree, poles, zeros
from .core.systems.realization import controllable_part, minimal_realization, observable_part
from .core.systems.state_space import StateSpace
from .views.notebook import latex, plot

__version__ = "0.1.0"

__all__ = [
    "Check",
    "Derivation",
    "InputError",
    "Matrix",
    "RationalFunction",
    "Region",
    "Result",
    "Roots",
    "StateSpace",
    "Step",
    "column_degrees",
    "column_reduce",
    "controllable_part",
    "decouple_by_feedback",
    "determinantal_divisors",
    "examples",
    "handout",
    "hermite_form",
    "is_column_reduced",
    "is_hermite_form",
    "is_popov_form",
    "is_row_reduced",
    "is_rref",
    "is_smith_form",
    "is_unimodular",
    "kronecker_indices",
    "labs",
    "latex",
    "leading_coefficients",
    "mcmillan_degree",
    "minimal_realization",
    "observability_indices",
    "observable_part",
    "plot",
    "poles",
    "popov_form",
    "root_locus",
    "row_degrees",
    "row_reduce",
    "rref",
    "smith_form",
    "smith_mcmillan_form",
    "zeros",
]


def __getattr__(name: str) -> ModuleType:
    if name == "labs":
        return import_module(".labs", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


for _area in "fractions feedback geometry numerators blocks latent modal exchange practice".split():  # noqa: SIM905
    _module = import_module(f"._api.{_area}", __name__)
    globals().update({_name: getattr(_module, _name) for _name in _module.__all__})
    __all__ += _module.__all__
