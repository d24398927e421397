"""What the checks compare the geometry with: definitions that use no recursion and no friend.

The first outputs depend on the first inputs through a Toeplitz matrix of D, CB, CAB, …, whose ranks
give the subspaces, the orders at infinity and the kernel indices.

Each kind of zero is the gcd of the largest minors of some matrix (Rosenbrock 1970, 1974).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Poly
from ...core.algebra.rational import RationalFunction
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import is_friend, without_inputs
from ...core.systems.realization import part_that_is
from ...core.systems.state_space import StateSpace
from ..forms.minors import gcd_of_minors
from ..fractions.fractions import right_mfd
from ..polynomial_system import PolynomialSystem


class _Run(NamedTuple):
    """The first outputs are `free`·x₀ + `forced`·u. From rest, the last state is `reach`·u."""

    free: Matrix
    forced: Matrix
    reach: Matrix


def _run(system: StateSpace, steps: int) -> _Run:
    (p, m), reach, seen = system.shape, system.B[:, :0], system.C
    free, forced = [system.C[:0]], [Matrix.zeros(0, steps * m)]
    for k in range(steps):
        free.append(seen)
        later = Matrix.zeros(p, (steps - 1 - k) * m)
        forced.append(Matrix.hstack(system.C @ reach, system.D, later))
        reach, seen = Matrix.hstack(system.A @ reach, system.B), seen @ system.A
    return _Run(Matrix.vstack(*free), Matrix.vstack(*forced), reach)


def _silent_for(run: _Run, outputs: int, inputs: int) -> Subspace:
    """The initial states from which the first inputs can make the first outputs zero."""
    both = Matrix.hstack(run.forced[:outputs, :inputs], run.free[:outputs])
    rows, pivots = both.echelon()
    return Subspace.kernel(rows[sum(pivot < inputs for pivot in pivots) :, inputs:])


def silent_states(system: StateSpace, steps: int) -> list[Subspace]:
    """For each k up to `steps`, the states from which the first k outputs can be zero."""
    run, (p, m) = _run(system, steps), system.shape
    return [_silent_for(run, k * p, k * m) for k in range(steps + 1)]


def is_v_star(system: StateSpace, V: Subspace, F: Matrix) -> bool:
    """Whether F holds the output at zero from V, and from other states no input does for long."""
    if not is_friend(system, V, F):
        return False
    (p, m), outside = system.shape, V.ambient - V.dim
    steps = -(-outside // max(p, 1))  # Each step rules out at most p directions, and at least one.
    while _silent_for(_run(system, steps), steps * p, steps * m) != V:
        if steps == outside:
            return False
        steps = min(steps + steps // 2 + 1, outside)
    return True


def is_unobservable_subspace(system: StateSpace, V: Subspace) -> bool:
    """Whether V is the common kernel of C, CA, CA², …."""
    return is_v_star(without_inputs(system), V, Matrix.zeros(0, system.order))


def are_infinite_orders(system: StateSpace, orders: Sequence[int], rank: int) -> bool:
    """Whether the Toeplitz matrices gain rank as these orders require, up to the normal `rank`."""
    steps, (p, m), direct = max(orders, default=0) + 1, system.shape, system.D.rank()
    forced = _run(system, steps).forced
    return direct + len(orders) == rank and all(
        forced[: k * p, : k * m].rank() == k * direct + sum(max(k - order, 0) for order in orders)
        for k in range(1, steps + 1)
    )


def are_kernel_indices(system: StateSpace, indices: Sequence[int], rank: int) -> bool:
    """Whether G(s)u(s) = 0 has as many solutions of each degree as these indices give it.

    A solution of degree below k is k inputs that give no output, and leave the state unobservable.
    The count is convex in k, so it is enough to test where its slope should change.
    """
    if len(indices) != system.shape[1] - rank:
        return False
    later = _run(without_inputs(system), system.order if indices else 0).free.echelon()[0]
    for k in {index + extra for index in indices for extra in (0, 1)}:
        run = _run(system, k)
        solutions = k * system.shape[1] - Matrix.vstack(run.forced, later @ run.reach).rank()
        if solutions != sum(max(k - index, 0) for index in indices):
            return False
    return True


def _system_matrix(system: StateSpace) -> Matrix:
    return PolynomialSystem.from_state_space(system).system_matrix()


def _unobservable(system: StateSpace) -> Poly:
    return gcd_of_minors(_system_matrix(system)[:, : system.order], system.order)


def polynomial_zeros(system: StateSpace) -> dict[str, RationalFunction]:
    """The monic polynomial of each kind of zero."""
    P, G, n = _system_matrix(system), system.transfer_matrix(), system.order
    rank, unobservable = G.rank(), _unobservable(system)
    still_unobservable = _unobservable(part_that_is("controllable", system))
    found = {
        "transmission": gcd_of_minors(right_mfd(G).N, rank),
        "invariant": gcd_of_minors(P, n + rank),
        "system": gcd_of_minors(P, n + rank, corner=n),
        "input_decoupling": gcd_of_minors(P[:n], n),
        "output_decoupling": unobservable,
        "input_output_decoupling": unobservable // still_unobservable,
    }
    return {kind: RationalFunction(p, letter=system.variable) for kind, p in found.items()}
