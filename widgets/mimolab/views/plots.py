"""The figure that belongs to each kind of result."""

from __future__ import annotations

from functools import singledispatch
from typing import Any

from ..core.algebra.derivation import Result
from ..core.algebra.errors import InputError
from ..core.algebra.polynomial import lcm, product
from ..core.algebra.roots import Roots
from ..core.forms.reduction import Reduction
from ..core.forms.smith import SmithReduction
from ..core.forms.smith_mcmillan import SmithMcMillanReduction
from ..core.systems.indices import Indices
from ..core.systems.locus import Locus
from ..core.systems.poles_zeros import poles, zeros
from .degrees import DegreeChart
from .drawing import Drawing
from .locus import LocusPlot
from .plane import PoleZeroMap
from .young import SelectionDiagram


def _shown(drawing: Any, *data: object) -> Drawing:
    drawing.show(*data)
    assert isinstance(drawing, Drawing)
    return drawing


@singledispatch
def drawing_of(value: object) -> Drawing:
    """The drawing of a result; for a plant, its poles and zeros."""
    if isinstance(value, Result):
        raise InputError("this kind of result has no figure of its own; plot one of its systems")
    return _shown(PoleZeroMap(), poles(value), zeros(value))


@drawing_of.register
def _(value: Roots) -> Drawing:
    return _shown(PoleZeroMap(), Roots(variable=value.variable), None, {"roots": value}, "Roots")


@drawing_of.register
def _(value: Reduction) -> Drawing:
    return _shown(DegreeChart(), value.steps, value.goal.sides[0])


def show_smith_roots(drawing: PoleZeroMap, result: Reduction) -> Drawing:
    """The poles and zeros on the diagonal of a form, beside the zeros of the single entries."""
    variable = result.matrix.variable
    diagonal = [result.form[i, i] for i in range(result.rank)]
    above = Roots(product(entry.num for entry in diagonal), variable)
    below = Roots(product(entry.den for entry in diagonal), variable)
    own = lcm(entry.num for row in result.matrix.tolist() for entry in row if entry)
    distinct = Roots(own // own.gcd(own.derivative()), variable)
    title = "Poles and zeros" if below else "Where the rank drops"
    drawing.show(below, above, {"zeros of single entries": distinct}, title)
    return drawing


@drawing_of.register
def _(value: SmithReduction | SmithMcMillanReduction) -> Drawing:
    return show_smith_roots(PoleZeroMap(), value)


@drawing_of.register
def _(value: Indices) -> Drawing:
    return _shown(SelectionDiagram(), value)


@drawing_of.register
def _(value: Locus) -> Drawing:
    return _shown(LocusPlot(), value)
