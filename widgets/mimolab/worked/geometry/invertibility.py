"""Which inverses a transfer matrix has, read from the subspaces of any model (Proposition 4)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...core.systems.geometry import Geometry, InverseKinds, left_inverse
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..sides import LEFT, RIGHT, Side
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system
from .recursion_story import opening
from .recursions import found_stars

# On each side: the lines that must be independent, and the conditions for an inverse, for a proper
# one and for a polynomial one.
_CONDITIONS = {
    LEFT: ("columns of $[B; D]$", "$R^* = 0$", "$S^* = 0$", "$V^* ∩ X_r ⊂ X_u$"),
    RIGHT: ("rows of $[C, D]$", "$N^* = X$", "$V^* = X$", "$X_r ⊂ S^* + X_u$"),
}
_SORTS = {
    (False, False): "neither proper nor polynomial",
    (True, False): "proper but not polynomial",
    (False, True): "polynomial but not proper",
    (True, True): "proper, or else polynomial",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Invertibility(Result):
    """Whether the transfer matrix has a `left` or a `right` inverse, and of which sorts."""

    system: StateSpace
    left: bool
    right: bool
    proper: bool
    polynomial: bool
    _geometry: Geometry
    _sides: tuple[InverseKinds, InverseKinds]

    @property
    def verdict(self) -> Phrase:
        if not (self.left or self.right):
            return Phrase("The transfer matrix has no inverse on either side.")
        sort = _SORTS[self.proper, self.polynomial]
        if self.left and self.right:
            sort = "constant" if self.proper and self.polynomial else sort
            return Phrase("The transfer matrix has an inverse, which is {sort}.", sort=sort)
        return Phrase(
            "The transfer matrix has a {side} inverse but no {other} one. It can be chosen {sort}.",
            side="left" if self.left else "right",
            other="right" if self.left else "left",
            sort=sort,
        )

    def _steps(self) -> Iterator[Step]:
        yield opening(
            self.system,
            "An inverse needs full rank. A proper one must also have no zero at infinity to undo, "
            "and a polynomial one no finite zero. The subspaces decide all three.",
        )
        yield from found_stars(self._geometry)
        yield _inverse_step(LEFT, self._sides[0], self._geometry)
        yield _inverse_step(RIGHT, self._sides[1], self._geometry.dual)

    def _checks(self) -> Iterator[Check]:
        (p, m), rank = self.system.shape, self.system.transfer_matrix().rank()
        yield check(
            (self.left, self.right) == (rank == m, rank == p)
            and (rank in (m, p) or not (self.proper or self.polynomial)),
            f"The {p}×{m} transfer matrix has rank {rank}",
        )
        if self.left or self.right:
            yield check(
                self.proper == (self.system.D.rank() == rank),
                "It keeps its rank at infinity" if self.proper else "It loses rank at infinity",
            )
            yield check(
                self.polynomial != bool(zeros(self.system, "transmission")),
                "It has no transmission zeros" if self.polynomial else "It has transmission zeros",
            )


def _denied(condition: str) -> str:
    return condition.replace("=", "≠").replace(" ⊂ ", "$ does not lie in $")


def _inverse_step(side: Side, inverse: InverseKinds, geometry: Geometry) -> Step:
    lines, exists, proper, polynomial = _CONDITIONS[side]
    if inverse.exists:
        why = f"There is a {side} inverse, because {exists} and the {lines} are independent."
        for sort, can, condition in (
            ("proper", inverse.proper, proper),
            ("polynomial", inverse.polynomial, polynomial),
        ):
            verb, reason = ("can", condition) if can else ("cannot", _denied(condition))
            why += f" It {verb} be {sort}, because {reason}."
    else:
        fault = _denied(exists) if geometry.R.dim else f"the {lines} are dependent"
        why = f"There is no {side} inverse, because {fault}."
    return step(f"Look for a {side} inverse", why)


def invertibility_in(geometry: Geometry) -> Invertibility:
    """`invertibility`, for a geometry that may be partly known already."""
    left, right = left_inverse(geometry), left_inverse(geometry.dual)
    return Invertibility(
        system=geometry.system,
        left=left.exists,
        right=right.exists,
        proper=left.proper or right.proper,
        polynomial=left.polynomial or right.polynomial,
        _geometry=geometry,
        _sides=(left, right),
    )


def invertibility(X: SystemLike) -> Invertibility:
    """Whether the transfer matrix has a left or right inverse, and a proper or polynomial one.

    With a left inverse the output determines the input. With a right one, every output is possible.

    >>> result = invertibility("1/s; 1/s^2")
    >>> result.left, result.right, result.proper, result.polynomial
    (True, False, False, True)
    """
    return invertibility_in(Geometry(as_system(X)))
