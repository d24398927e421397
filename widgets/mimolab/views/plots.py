"""The figure that belongs to each kind of result."""

from __future__ import annotations

from typing import Any

from ..core.algebra.errors import InputError
from ..core.algebra.roots import Roots
from ..worked.compensators.model_matching import ModelMatch
from ..worked.decoupling.problem import BlockDecoupling
from ..worked.decoupling.static import StaticDecoupling
from ..worked.derivation import Result
from ..worked.designs import Design
from ..worked.disturbances.friend_poles import FriendPoles
from ..worked.feedback.rosenbrock import InvariantAssignment
from ..worked.forms.bases import MinimalBasis
from ..worked.forms.coprimeness import Coprimeness
from ..worked.forms.divisors import CommonDivisor
from ..worked.forms.reduction import Reduction
from ..worked.forms.smith import SmithMcMillanReduction, SmithReduction
from ..worked.frequency.directions import PoleZeroDirections
from ..worked.frequency.nyquist import Nyquist
from ..worked.frequency.relative_gains import RelativeGains
from ..worked.frequency.singular_values import SingularValues
from ..worked.geometry.directions import ZeroDirection
from ..worked.geometry.ninefold import Ninefold
from ..worked.geometry.recursions import InvariantSubspace
from ..worked.geometry.structure import InfiniteZeros, MinimalIndices
from ..worked.latent.chains import LatentStructure
from ..worked.latent.factors import SpectralFactors
from ..worked.latent.sign import MatrixSign
from ..worked.loci.locus import Locus
from ..worked.loci.parameter import ParameterLocus
from ..worked.loops.responses import TimeResponse
from ..worked.loops.sensitivities import Sensitivities
from ..worked.modal.cascade import CascadeForm
from ..worked.modal.modal_control import ModalFeedback
from ..worked.modal.model_reduction import ReducedModel
from ..worked.modal.parallel import ParallelForm
from ..worked.modal.semi_cascade import SemiCascadeForm
from ..worked.regulators.optimal import Regulator
from ..worked.systems.indices import Indices
from ..worked.systems.poles_zeros import poles, zeros
from .block_diagrams import BlockDiagram
from .decoupled_responses import decoupled_grid
from .degrees import DegreeChart
from .descriptions import show_degrees, show_rank_drops
from .drawing import Drawing
from .feedback import RosenbrockDiagrams, show_design, show_match, show_placement
from .frequency import GainPlot, show_singular_values
from .latent import ChainDiagrams, Convergence, factor_map
from .lattice import LatticeDiagram
from .locus import LocusPlot
from .markers import POLE
from .motions import show_zero_motion
from .movable_poles import ModeMap
from .nyquist import NyquistPlot
from .plane import PoleZeroMap, show_smith_roots
from .reduced import show_overlay
from .regulator import regulator_map
from .relative_gains import RelativeGainTable
from .responses import ResponseGrid, show_response
from .sensitivities import SensitivityPlot
from .subspaces import SubspacePicture
from .young import SelectionDiagram, YoungDiagrams


def drawing_of(value: Any) -> Drawing:
    """The drawing of a result; for a plant, its poles and zeros. Narrower kinds come first."""
    drawing: Any
    match value:
        case Roots():
            sets = [("roots", value, POLE)]
            (drawing := PoleZeroMap()).show_sets(sets, value.variable, "Roots")
        case SmithReduction() | SmithMcMillanReduction():
            show_smith_roots(drawing := PoleZeroMap(), value)
        case Reduction():
            (drawing := DegreeChart()).show(value.steps, value.goal.sides[0])
        case CommonDivisor():
            show_rank_drops(drawing := PoleZeroMap(), value)
        case Coprimeness():
            show_rank_drops(drawing := PoleZeroMap(), value.common)
        case MinimalBasis():
            show_degrees(drawing := YoungDiagrams(), value)
        case Indices():
            (drawing := SelectionDiagram()).show(value)
        case Locus() | ParameterLocus():
            (drawing := LocusPlot()).show(value)
        case Sensitivities():
            (drawing := SensitivityPlot(5.6, 3.4)).show_loop(value)
        case TimeResponse():
            show_response(drawing := ResponseGrid(5.6, 3.4), value)
        case SingularValues():
            show_singular_values(drawing := GainPlot(), value)
        case RelativeGains():
            (drawing := RelativeGainTable()).show(value)
        case Nyquist():
            (drawing := NyquistPlot()).show(value)
        case PoleZeroDirections():
            drawing = drawing_of(value.system)
        case InvariantSubspace():
            (drawing := SubspacePicture()).show(value)
        case Ninefold():
            (drawing := LatticeDiagram()).show(value)
        case InfiniteZeros():
            (drawing := YoungDiagrams()).show({"orders at infinity": value.orders})
        case MinimalIndices():
            (drawing := YoungDiagrams()).show({f"{value.name} indices": value.indices})
        case ZeroDirection(solvable=True):
            show_zero_motion(drawing := ResponseGrid(), value)
        case FriendPoles():
            show_placement(drawing := PoleZeroMap(), value)
        case LatentStructure():
            (drawing := ChainDiagrams()).show(value)
        case MatrixSign():
            (drawing := Convergence()).show(value)
        case SpectralFactors():
            drawing = factor_map(value)
        case ModalFeedback():
            (drawing := ModeMap()).show_feedback(value)
        case ReducedModel():
            show_overlay(drawing := ResponseGrid(), value)
        case ParallelForm() | SemiCascadeForm() | CascadeForm():
            (drawing := BlockDiagram()).show(value)
        case BlockDecoupling() | StaticDecoupling():
            drawing = decoupled_grid(value)  # type: ignore[arg-type]
        case InvariantAssignment():
            (drawing := RosenbrockDiagrams()).compare(value.degrees, value.indices)
        case ModelMatch():
            show_match(drawing := PoleZeroMap(), value)
        case Regulator():
            drawing = regulator_map(value)
        case Design():
            show_design(drawing := PoleZeroMap(), value)
        case Result():
            raise InputError("this result has no figure of its own; plot one of its systems")
        case _:
            (drawing := PoleZeroMap()).show(poles(value), zeros(value))
    assert isinstance(drawing, Drawing)
    return drawing
