"""A plant and a compensator, read so that they make a loop; and the closed loop's matrix."""

from __future__ import annotations

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import with_names
from ...core.algebra.polynomial import common_variable
from ...core.systems.state_space import StateSpace
from ...interchange.requirements import written_in
from ..systems.realization import (
    System,
    SystemLike,
    as_system,
    as_transfer_matrix,
    matrices,
    read_system,
)


def _letter(system: System) -> str | None:
    return system.letter if isinstance(system, Matrix) else system.variable


def _is_static(system: System) -> bool:
    return system.is_constant if isinstance(system, Matrix) else not as_system(system).order


def read_loop(G: SystemLike, K: SystemLike) -> tuple[System, System, str]:
    """Both systems and their letter. A scalar K, or none, is the same in each of several loops."""
    with located("G"):
        plant = read_system(G)
    with located("K"):
        compensator = read_system(1 if K is None else K)
        both = plant, compensator
        # A constant gain has no time base of its own, so the other one's prevails.
        moving = [x for x in both if not _is_static(x)] or [x for x in both if _letter(x)][:1]
        variable = common_variable(*map(_letter, moving)) or "s"
    outputs, inputs = plant.shape
    if compensator.shape == (1, 1) and inputs == outputs != 1:
        if isinstance(compensator, StateSpace):
            parts = matrices(compensator).values()
            compensator = compensator.like(*(Matrix.diagonal(*[M] * inputs) for M in parts))
        else:
            compensator = Matrix.diagonal(*[as_transfer_matrix(compensator)] * inputs)
    if compensator.shape != (inputs, outputs):
        cause = (
            f"the plant has {counted(inputs, 'input')} and {counted(outputs, 'output')}, so the "
            f"compensator must be {inputs}×{outputs}"
        )
        given = "" if K is None else ", but it is {}×{}".format(*compensator.shape)
        raise InputError(cause + given, name="K")
    return plant, compensator, variable


def model_in(variable: str, system: System, name: str) -> StateSpace:
    """A model in the loop's letter, which a constant gain does not have by itself."""
    with located(name):
        model = as_system(system)
    renamed = StateSpace(model.A, model.B, model.C, model.D, variable=variable)
    return with_names(renamed, model.names)


def feedback(G: SystemLike, K: SystemLike = None) -> Matrix:
    """The exact transfer matrix (I + GK)⁻¹G from v to y, under u = v - Ky.

    K is the identity unless given, and a scalar K acts in every loop. Modes that cancel leave no
    trace here: `sensitivities` says whether the loop is stable inside.

    >>> feedback("1/(s(s+2))", 1)
    Matrix("1/(s + 1)^2")
    """
    plant, compensator, variable = read_loop(G, K)
    forward, back = (written_in(variable, as_transfer_matrix(x)) for x in (plant, compensator))
    difference = Matrix.identity(forward.shape[0]) + forward @ back
    if difference.rank() < forward.shape[0]:
        raise InputError(f"the loop is ill-posed: I + GK is singular for every {variable}")
    closed = difference.solve(forward)
    if forward.is_proper and back.is_proper and not closed.is_proper:
        raise ill_posed(variable)
    return with_names(closed, forward.names._replace(inputs=()))


def ill_posed(variable: str) -> InputError:
    """The error for a loop whose direct paths leave its signals undetermined."""
    return InputError(
        f"the loop is ill-posed: I + GK is singular at {variable} = ∞, so the direct paths through "
        "G and K do not determine u. Change the gain of K at high frequency"
    )
