"""Latent structure and divisor assignment, after Sections 5.3 and 5.4 of Tsay, Shieh and Barnett.

Each design finds the closed-loop denominator that has the wanted structure, and assigns it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...core.algebra.errors import InputError, counted
from ...core.algebra.jordan import orbit
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.design.placement import Fit, Plant, Target, fit_left, fit_right
from ..derivation import Check, Step, check, step
from ..phrase import Phrase, listed
from ..residual import check_equal
from ..sides import LEFT, RIGHT, Side, read_side
from ..systems.realization import SystemLike, as_system
from .latent_targets import read_divisors, read_target
from .state_feedback import FractionFeedback


def fit(plant: Plant, target: Target, side: Side, name: str) -> Fit:
    """Match a target to a plant. `name` is the argument that gave its roots."""
    if (given := target.J.shape[0]) != plant.movable:
        cause = f"{counted(plant.movable, 'pole')} must be placed, not {given}"
        raise InputError(cause, name=name)
    return (fit_left if side.is_left else fit_right)(plant, target)


def _side_of(found: Fit) -> Side:
    return LEFT if found.eigenvectors is None else RIGHT


def fit_reason(found: Fit) -> Phrase:
    """Why a target leads to its denominator, or to none."""
    if found.witness is not None:
        template = (
            "No feedback gives this structure. A right latent vector $v$ at $λ$ makes $S(λ)·v$ an "
            "eigenvector of $A + BF$. With the plant's Kronecker indices {needed}, these are "
            "dependent: they are the columns of $X$, and $X·w = 0$."
        )
    elif found.eigenvectors is not None:
        template = (
            "A right latent vector $v$ at $λ$ makes $S(λ)·v$ an eigenvector of $A + BF$, which the "
            "input $D(λ)·v$ keeps going. These columns of $X$ are independent, so one $F$ supplies "
            "all those inputs. With its highest coefficients scaled to $I$, $D − F·S$ is $D_F$."
        )
    elif found.denominator is None:
        template = "No feedback gives this structure. " + (
            "It has the Kronecker indices {found}, and the plant has {needed}. Feedback can "
            "reorder the indices, but not change them."
            if sum(found.indices) == found.plant.movable
            else "Its vectors at a repeated root are dependent, so its Kronecker indices "
            "{found} add up to less than the plant's, {needed}."
        )
    else:
        template = (
            "Taken as a system, the pair $(J^T, V^T)$ has a characteristic matrix with just these "
            "roots and left vectors. Its Kronecker indices are {found}, "
        ) + (
            "the same as the plant's, so it can be the new denominator."
            if found.indices == found.plant.indices
            else "and reordering its columns makes them the plant's, {needed}."
        )
    return Phrase(template, found=listed(found.indices), needed=listed(found.plant.indices))


def fit_step(found: Fit) -> Step:
    """The step from a target to its denominator."""
    values = {"X": found.eigenvectors, "w": found.witness, "D_F": found.denominator}
    state: dict[str, object] = {name: M for name, M in values.items() if M is not None}
    indices = {"indices of the plant": found.plant.indices, "indices of the target": found.indices}
    if _side_of(found).is_left:
        move = Phrase("Find the matrix with this left structure")
    else:
        move = Phrase("Find the eigenvectors of the closed loop")
    return Step(move, fit_reason(found), state or indices)


def _has_indices(target: Target, indices: Sequence[int]) -> bool:
    """Whether the ranks of [V; VJ; …] grow as these indices say, in some order."""
    m, depths = target.V.shape[0], range(1, max(indices, default=0) + 2)
    powers = orbit(target.J.T, target.V.T, len(depths))
    return len(indices) == m and all(
        powers[:, : k * m].rank() == sum(min(index, k) for index in indices) for k in depths
    )


def fit_check(found: Fit, denominator: Matrix | None, witness: Matrix | None = None) -> Check:
    """That a denominator has the target, or else that none can."""
    target, side = found.target, _side_of(found)
    if denominator is not None:
        value = target.applied(side.turn(denominator))
        claim = "The target is {side} latent structure of the new denominator"
        return check_equal(value, value * 0, claim, side=side)
    if witness is not None:
        return check(
            (target.applied(found.plant.S) @ witness).is_zero and not witness.is_zero,
            "$w$ is not 0, and combines the eigenvectors that would be needed to 0",
        )
    return check(
        side.is_left and not _has_indices(target, found.plant.indices),
        "The ranks of $[V; VJ; …]$ do not grow as those of the plant's $[B, AB, …]$ do",
    )


def target_step(target: Target, side: Side) -> Step:
    """The step that presents latent roots and vectors."""
    why = (
        "The columns of $V$ are the {side} latent vectors, and $J$ has their roots. A complex pair "
        "is held as real and imaginary parts, and a 1 above the diagonal of $J$ links a chain."
    )
    return step("Collect the target", why, {"J": target.J, "V": target.V}, side=side)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StructureAssignment(FractionFeedback):
    """A state feedback whose `denominator` has chosen latent vectors or chosen `divisors`."""

    _fit: Fit
    divisors: tuple[Matrix, ...] = ()

    @property
    def target_indices(self) -> tuple[int, ...]:
        """The Kronecker indices of the target (its observability indices, on the right)."""
        return self._fit.indices

    def _refusal(self) -> Phrase:
        return fit_reason(self._fit)

    def _approach(self) -> Iterator[Step]:
        target, side = self._fit.target, _side_of(self._fit)
        if self.divisors:
            why = (
                "A matrix has $D_i$ as a {side} divisor just when it has the latent roots and "
                "{side} chains of $D_i$. A minimal model of each $D_i^-1$ holds them, and these "
                "make $J$ and $V$."
            )
            state = {f"D_{i}": D for i, D in enumerate(self.divisors, 1)}
            yield step("Collect the target", why, state | {"J": target.J, "V": target.V}, side=side)
        else:
            yield target_step(target, side)
        yield fit_step(self._fit)

    def _grounds(self) -> Check:
        return fit_check(self._fit, None, self.witness)

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        holds = _has_indices(self._fit.target, self.target_indices)
        yield check(holds, "The target has the indices {k}", k=listed(self.target_indices))
        if self.denominator is None:
            return
        yield fit_check(self._fit, self.denominator)
        if self.divisors:
            side = _side_of(self._fit)
            D, parts = side.turn(self.denominator), [*map(side.turn, self.divisors)]
            yield side.check(
                all(part.solve_left(D).is_polynomial for part in parts)
                and sum(part.det().degree for part in parts) == D.det().degree,
                "The $D_i$ are {side} divisors of $D_F$, and have all its roots between them",
            )


def _assigned(found: Fit, divisors: Sequence[Matrix] = ()) -> StructureAssignment:
    fields: dict[str, Any] = {"_fit": found, "divisors": tuple(divisors)}
    if found.denominator is not None:
        return StructureAssignment._reaching(found.plant, RIGHT, found.denominator, **fields)
    fields |= {"solvable": False, "witness": found.witness}
    return StructureAssignment._of(found.plant, RIGHT, **fields)


def assign_latent_structure(
    X: SystemLike, poles: Any, vectors: Any, side: str = "right"
) -> StructureAssignment:
    """Find u = Fx + Gv whose closed-loop denominator has these latent roots and vectors.

    Each pole takes a vector with an entry for each input, or a list of them, which is a Jordan
    chain. A right vector q makes that mode show in the outputs along N(λ)q, and a left vector p
    says which mix pᵀv of the new inputs excites it. The law is state feedback on either `side`.

    >>> assign_latent_structure("1/s, 0; 0, 1/s", [-2, -4], "1, -1; 1, 1").denominator
    Matrix("s + 3, 1; 1, s + 3")
    """
    side, plant = read_side(side), Plant(as_system(X))
    target = read_target(poles, vectors, plant.system.shape[1])
    return _assigned(fit(plant, target, side, "poles"))


def assign_divisors(
    X: SystemLike, divisors: Sequence[MatrixLike], side: str = "right"
) -> StructureAssignment:
    """Find u = Fx + Gv whose closed-loop denominator has this complete set of divisors.

    The degrees of their determinants must add up to the number of poles that can be moved.
    `side` is that of the divisors, as in `complete_divisors`. The law is state feedback on either.

    >>> assign_divisors("1/s, 0; 0, 1/s", ["s+1, 0; 0, 1", "1, 0; 1, s+2"], "left").denominator
    Matrix("s + 1, 0; -1, s + 2")
    """
    side, plant = read_side(side), Plant(as_system(X))
    given = read_divisors(divisors, plant)
    parts = [Target.of_divisor(side.turn(D)) for D in given]
    target = Target.joined(parts, plant.system.shape[1])
    return _assigned(fit(plant, target, side, "divisors"), given)
