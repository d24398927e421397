"""Compensators that place poles, and the family of all that stabilise (Antsaklis, 1980)."""

from __future__ import annotations

from dataclasses import replace

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import MatrixLike
from ...core.algebra.roots import Roots
from ...core.design.compensators import (
    MinimalPlant,
    Solution,
    central_compensator,
    coprime,
    default_compensator,
    eliminant,
    place_with_compensator,
    proper_solutions,
)
from ...interchange.poles import PolesLike, read_poles
from ..feedback.state_feedback import read_square
from ..sides import read_side
from ..systems.realization import SystemLike, as_system
from .diophantine import solve_diophantine
from .loop import Compensator


def _placed(plant: MinimalPlant, wanted: Roots, found: Solution | None) -> Compensator:
    """The result of a placement, or the reason why there is none."""
    if found is not None:
        design = Compensator._of(plant, _central=found).with_parameter(0)
        every = Roots.union([wanted, plant.hidden], plant.variable)  # Exact, though C may not be.
        return replace(design, requested=wanted, poles=every)
    # With one input the equations are the whole problem, and not one way of attacking it.
    certain, cancelled = len(plant.indices) == 1, None
    if blocked := next(proper_solutions(plant, wanted), None):
        E = eliminant(plant, len(wanted) - plant.movable)
        certain = certain and E.rank() == E.shape[0]
        cancelled = coprime(plant, blocked.X, blocked.Y)[2]
    elif certain:
        certain = len(wanted) - plant.movable < plant.least_degree or plant.system.shape[0] == 1
    solvable = False if certain else None
    return Compensator._of(plant, solvable=solvable, requested=wanted, cancelled=cancelled)


def place_poles_by_compensator(
    X: SystemLike, poles: PolesLike = None, side: str | None = None
) -> Compensator:
    """Find a proper compensator C for which u = -C·y + v has these closed-loop poles.

    Give one for each pole of the transfer matrix and one for each state of C. Any poles can be
    placed with ν - 1 states, where ν is the largest observability index, or with `side="left"`
    the largest Kronecker index. With no `side` the smaller is used. None picks stable poles
    near the plant's own.

    >>> place_poles_by_compensator("1/s^2", [-1, -1, -1]).compensator
    Matrix("(3s + 1)/(s + 3)")
    """
    system = as_system(X)
    sides = (False, True) if side is None else (read_side(side).is_left,)
    plants = sorted((MinimalPlant(system, left) for left in sides), key=lambda p: p.least_degree)
    if poles is None:
        return _placed(plants[0], *default_compensator(plants[0]))
    wanted, n = read_poles(poles, system.variable), plants[0].movable
    if len(wanted) < n:
        raise InputError(
            f"give one for each of the plant's {n} and one for each state of the compensator, "
            f"{n + plants[0].least_degree} in all or more, not {len(wanted)}",
            name="poles",
        )
    for plant in plants:
        if found := place_with_compensator(plant, wanted):
            return _placed(plant, wanted, found)
    failures = (_placed(plant, wanted, None) for plant in plants)
    return min(failures, key=lambda design: design.solvable is None)


def stabilizing_compensator(
    X: SystemLike, K: MatrixLike = None, denominator: MatrixLike = None, side: str = "right"
) -> Compensator:
    """The member of the family of all stabilising compensators that belongs to the parameter K.

    K has a row for each input and a column for each output, and is zero unless given. As it runs
    through the polynomial and stable rational matrices, every stabilising compensator appears.
    K = 0 gives a proper one, or if a `denominator` Δ is given, the least solution of XD + YN = Δ.

    >>> stabilizing_compensator("1/(s-1)").compensator
    Matrix("2")
    >>> design = stabilizing_compensator("1/(s-1)", K="-2/s")
    >>> design.internally_stable, design.with_parameter("1/(s+3)").poles
    (False, Roots(-1, -3))
    """
    side = read_side(side)
    plant = MinimalPlant(as_system(X), side.is_left)
    if plant.hidden.unstable:
        return Compensator._of(plant, solvable=False)
    if denominator is None:
        wanted, central = central_compensator(plant)
        if central is None:
            return _placed(plant, wanted, None)
        return Compensator._of(plant, _central=central).with_parameter(K)
    target = read_square(denominator, plant, side, "denominator")
    if not target.det():
        raise InputError("its determinant is zero, so it has no inverse", name="denominator")
    D, N, given = map(side.turn, (plant.D, plant.N, target))
    equation = solve_diophantine(D, N, given, side)
    x, y = map(side.turn, equation.solution(0))
    return Compensator._of(plant, _central=Solution(x, y), _equation=equation).with_parameter(K)
