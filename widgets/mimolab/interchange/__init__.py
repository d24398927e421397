"""Notations, in and out: entries, scripts, LaTeX, tables, files, objects and equations."""

from ..core.algebra.notation import notation
from . import exports, poles, reading, scalars, writing

notation.scalar, notation.matrix = scalars.read_scalar, reading.read_matrix
notation.polynomial, notation.points = poles.read_polynomial, poles.read_points
notation.write, notation.export = writing.write, exports.export
