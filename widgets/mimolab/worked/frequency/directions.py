"""The input and output directions of every pole and zero of a transfer matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...core.algebra.errors import counted
from ...core.algebra.rational import RationalFunction
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import ZERO_KINDS
from ...core.systems.realization import minimal_model
from ...core.systems.state_space import StateSpace
from ...numerics.arrays import Complexes
from ...numerics.directions import RootDirections, root_directions
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system, matrices
from .frequencies import read_source


def _roots_of(system: StateSpace) -> tuple[Roots, Roots]:
    """The poles and the zeros of a minimal model."""
    polynomials = system.A.charpoly(), ZERO_KINDS["invariant"](system)
    poles, zeros = (
        Roots(RationalFunction(p, letter=system.variable, exact=system.exact)) for p in polynomials
    )
    return poles, zeros


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PoleZeroDirections(Result):
    """The `poles` and `zeros` of a plant, from left to right, with a minimal model, the `system`.

    Each has a `value`, a `multiplicity`, and orthonormal columns `inputs` and `outputs`. At a zero,
    Gu = 0 and yᴴG = 0. Near a pole, G is large from u and along y. A pair is listed once.
    """

    system: StateSpace
    poles: tuple[RootDirections, ...]
    zeros: tuple[RootDirections, ...]
    _roots: tuple[Roots, Roots]

    @property
    def verdict(self) -> Phrase:
        poles, zeros = self._roots
        found = Phrase(
            "The transfer matrix has {poles} and {zeros}.",
            poles=counted(len(poles), "pole") if poles else "no pole",
            zeros=counted(len(zeros), "zero") if zeros else "no zero",
        )
        kept = (
            "Unstable zeros: {zeros}. Every internally stable loop keeps them, with their output "
            "directions."
        )
        return Phrase.join([found, Phrase(kept, zeros=bad)]) if (bad := zeros.unstable) else found

    @property
    def shown(self) -> Mapping[str, object]:
        return dict(zip(("poles", "zeros"), self._roots, strict=True))

    def _steps(self) -> Iterator[Step]:
        why = "Hidden modes have no direction, so they are left out."
        yield step("A minimal model", why, matrices(self.system))
        pole = (
            "An eigenvector $x$ of $A$ shows in the outputs along $y = Cx$. A left eigenvector "
            "$q$ is driven hardest by the input $u = B^H q$."
        )
        zero = (
            "The system matrix loses rank here. Its null vector holds the input $u$ that is "
            "blocked, and its left null vector the direction $y$ in which no output appears."
        )
        for kind, roots, why in (("zero", self.zeros, zero), ("pole", self.poles, pole)):
            for root in roots:
                state = {"u": root.inputs, "y": root.outputs}
                yield step("The {kind} at {value}", why, state, kind=kind, value=root.value)

    def _checks(self) -> Iterator[Check]:
        system, dual = self.system, self.system.dual()
        roots = _roots_of(minimal_model(system))
        yield check(
            roots == self._roots and all(map(_lists, (self.poles, self.zeros), roots)),
            "Every pole and every zero is listed, with its multiplicity",
        )
        every = [M for root in (*self.poles, *self.zeros) for M in (root.inputs, root.outputs)]
        yield check(
            all(np.allclose(M.conj().T @ M, np.eye(M.shape[1])) for M in every),
            "The directions are orthonormal",
        )
        yield check(
            all(
                _has_state(system, p.value, None, p.outputs)
                and _has_state(dual, p.value, None, p.inputs.conj())
                for p in self.poles
            ),
            "At each pole, a free motion of the model or its dual shows in just that direction",
        )
        yield check(
            all(
                _has_state(system, z.value, z.inputs, None)
                and _has_state(dual, z.value, z.outputs.conj(), None)
                for z in self.zeros
            ),
            "At each zero, the model or its dual answers that direction with no output",
        )


def _lists(found: tuple[RootDirections, ...], roots: Roots) -> bool:
    listed = [root.value for root in found for _ in range(root.multiplicity)]
    return listed == [z for z in roots if z.imag >= 0]


def _has_state(system: StateSpace, s: complex, u: Complexes | None, y: Complexes | None) -> bool:
    """Whether (sI - A)x = Bu and Cx + Du = y have a solution, by least squares. None is zero."""
    A, B, C, D = system.to_numpy()
    if y is not None:
        wanted = np.vstack([np.zeros((len(A), y.shape[1])), y])
    else:
        wanted = np.vstack([B, -D]) @ np.asarray(u)
    M = np.vstack([s * np.eye(len(A)) - A, C])
    M = M / abs(M).max(axis=0)
    x = np.linalg.lstsq(M, wanted, rcond=1e-15)[0]
    size = abs(x).max() + abs(wanted).max() + (0 if u is None else abs(np.vstack([B, D])).max())
    return bool(abs(M @ x - wanted).max() <= 1e-8 * size)


def pole_zero_directions(X: SystemLike) -> PoleZeroDirections:
    """The directions in which each pole and each transmission zero of a proper plant acts.

    >>> (zero,) = pole_zero_directions("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)").zeros
    >>> zero.value, zero.outputs.real.round(3).tolist()
    ((1+0j), [[-0.447], [0.894]])
    """
    given = as_system(read_source(X))
    system = minimal_model(given).named(given.names.inputs, given.names.outputs)
    poles, zeros = _roots_of(system)
    return PoleZeroDirections(
        system=system,
        poles=root_directions(system, poles, zeros=False),
        zeros=root_directions(system, zeros, zeros=True),
        _roots=(poles, zeros),
    )
