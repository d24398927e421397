"""The three forms in which a plant can be typed, and the way from one to another."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from ...core.algebra.errors import located
from ...core.algebra.matrix import Matrix
from ...core.systems.state_space import StateSpace
from ...interchange.printer import Printer
from ...interchange.raw_plant import RawPlant, Table
from ...interchange.reading import raw_plant
from ...interchange.writing import written_entries
from ...worked.fractions.fractions import left_mfd
from ...worked.polynomial_system import PolynomialSystem
from ...worked.systems.realization import as_system, as_transfer_matrix, matrices

Plant: TypeAlias = Matrix | StateSpace | PolynomialSystem

FORMS = {"Transfer matrix": "matrix", "State space": "model", "Equations": "equations"}
_LONG_NUMBER = re.compile(r"[0-9](?:\.?[0-9]){8}")
BLANKS = {"matrix": "1/(s+1)", "model": {"A": "-1", "B": "1"}, "equations": "y' + y = u"}


def form_of(plant: Plant) -> str:
    """The form that a plant is in."""
    if isinstance(plant, PolynomialSystem):
        return "equations"
    return "model" if isinstance(plant, StateSpace) else "matrix"


def in_form(plant: Plant, form: str) -> Plant:
    """The same plant in another form. Only a transfer matrix loses the hidden modes."""
    if form == form_of(plant):
        return plant
    if form == "matrix":
        return as_transfer_matrix(plant)
    if form == "model":
        return as_system(plant)
    if isinstance(plant, StateSpace):
        return PolynomialSystem.from_state_space(plant)
    return left_mfd(plant).description


def as_typed(plant: Plant) -> Matrix | RawPlant | str:
    """A plant as a source for the editor."""
    if isinstance(plant, StateSpace):
        return RawPlant(typed_model(plant).tables, "z" if plant.discrete else "s")
    return typed_equations(plant) if isinstance(plant, PolynomialSystem) else plant


def is_short(source: Matrix | RawPlant | str) -> bool:
    """Whether no number in a source is too long to read or to retype."""
    return not _LONG_NUMBER.search(
        source.written() if isinstance(source, RawPlant) else str(source)
    )


def typed_equations(system: PolynomialSystem) -> str:
    """The equations of a system, as they would be typed."""
    return "\n".join(map(str, system.equations)).replace("_", "").replace("−", "-")


def typed_model(system: StateSpace) -> RawPlant:
    """A model as it would be typed: each matrix all in decimals, or all in fractions."""
    tables = {
        name: Table(written_entries(M, Printer()), M.shape[1])
        for name, M in matrices(system).items()
    }
    return RawPlant(tables, system.variable)


def named_raw(typed: Mapping[str, Any]) -> RawPlant:
    """The model with the entries under "A", "B" and perhaps "C", "D" and "discrete", unchanged."""
    tables = {}
    for name in sorted({*typed} - {"discrete"}):
        with located(name):
            tables[name] = raw_plant(typed[name]).table
    return RawPlant(tables, "z" if typed.get("discrete") else "s")
