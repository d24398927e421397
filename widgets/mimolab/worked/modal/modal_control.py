"""Modal control, after Section 6.2.2 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import SpectralSplit, split_spectrum
from ...core.design.modal import Isolated
from ...core.design.placement import Fit, Plant
from ...core.design.pole_choice import default_poles
from ...interchange.poles import PolesLike, read_poles
from ...interchange.root_choices import Choice
from ..derivation import Check, Step, check, step
from ..designs import StateLaw
from ..feedback.assignment import fit, fit_check, fit_reason, fit_step, target_step
from ..feedback.latent_targets import read_target
from ..identities import (
    Identity,
    characteristic,
    has_eigenvalues,
    has_latent_roots,
    has_roots,
    provided,
)
from ..phrase import Phrase, listed
from ..residual import check_equal, residual
from ..sides import LEFT
from ..systems.realization import SystemLike, as_system, modes_out_of_reach
from .subsystems import plant_step, rounding_note


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModalFeedback(StateLaw, Identity):
    """The feedback u = Fx + Gv that takes the modes `moved` to `placed`, and leaves those `kept`.

    The plant's denominator is `old_divisor`·`R`, and that of the closed loop is `divisor`·`R`.
    """

    plant: Plant
    split: SpectralSplit
    placed: Roots | None = None
    divisor: Matrix | None = None
    witness: Matrix | None = None
    _isolated: Isolated
    _fit: Fit | None = None
    _requested: Roots | None = None

    @property
    def moved(self) -> Roots:
        """The chosen modes."""
        return self.split.chosen

    @property
    def kept(self) -> Roots:
        """The other modes."""
        return self.split.rest

    @property
    def indices(self) -> tuple[int, ...]:
        """The Kronecker indices of the chosen modes."""
        return self._isolated.part.indices

    @property
    def target_indices(self) -> tuple[int, ...] | None:
        """Those of the target, when latent vectors were given."""
        return None if self._fit is None else self._fit.indices

    @property
    def old_divisor(self) -> Matrix:
        """The left divisor of the plant's denominator that holds the chosen modes."""
        return self._isolated.part.D

    @cached_property
    def R(self) -> Matrix:
        """The right factor of the denominator, which holds the other modes."""
        return self.old_divisor.solve(self.plant.D)

    @property
    def denominator(self) -> Matrix | None:
        """The denominator of the closed loop, over the plant's own numerator."""
        return None if self.divisor is None else self.divisor @ self.R

    def _values(self) -> Iterable[Matrix]:
        return [self.split.projector]

    def _sides(self) -> tuple[MatrixLike, MatrixLike]:
        """The characteristic polynomial of the loop, and the one that `poles` promises."""
        if self.F is None or self.poles is None:
            return 1, 1
        closed = self.system.A + self.system.B @ self.F
        return characteristic(closed, self.system.variable), self.poles.polynomial

    def _refusal(self) -> Phrase:
        if self._fit is not None:
            return fit_reason(self._fit)
        text = "No feedback moves all these modes, because no input reaches {stuck}."
        return Phrase(text, stuck=self._isolated.stuck)

    def _achievement(self) -> Phrase:
        if not self.moved:
            return Phrase("No mode was chosen, so $F = 0$.")
        return Phrase(
            ("The mode at {moved} moves" if len(self.moved) == 1 else "The modes at {moved} move")
            + " to {placed}. Left in place: {kept}.",
            moved=self.moved,
            placed=self.placed,
            kept=self.kept,
        )

    @property
    def verdict(self) -> Phrase:
        return Phrase.join([super().verdict, *rounding_note(self.exact or not self.solvable)])

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {"F": self.F, "G": self.G, "D_F2": self.divisor, "R": self.R}
        return {} if self.witness is None else {"w": self.witness}

    def _steps(self) -> Iterator[Step]:
        yield plant_step(self.system)
        if not self.moved:
            return
        part, W = self._isolated.part.system, self.split.coordinates
        yield step(
            "Isolate the chosen modes",
            "The rows of $W$ span the left invariant subspace of the modes at {moved}. So "
            "$W·A = A_2·W$, and $ξ = Wx$ obeys an equation of its own, with $A_2$ and $B_2 = W·B$.",
            {"W": W, "A_2": part.A, "B_2": part.B},
            moved=self.moved,
        )
        if self.witness is not None:
            yield step("Test whether the inputs reach them", self._refusal(), self.shown)
            return
        why = (
            "The states of the plant are $S·D^-1·u$. The small system has a denominator $D_2$ of "
            "its own, with the column degrees {indices}. It divides $D$ on the left, $D = D_2·R$, "
            "and feedback from $ξ$ changes only $D_2$."
        )
        factors = {"D_2": self.old_divisor, "R": self.R, "D": self.plant.D}
        yield step("Factor the denominator", why, factors, indices=listed(self.indices))
        yield from self._divisor_steps()

    def _divisor_steps(self) -> Iterator[Step]:
        if self._fit is None:
            why = (
                "Any matrix with the same highest coefficients and column degrees can take the "
                "place of $D_2$. This one has the latent roots {poles}."
            )
            yield step("Choose the new divisor", why, {"D_F2": self.divisor}, poles=self.placed)
        else:
            yield from (target_step(self._fit.target, LEFT), fit_step(self._fit))
        if self.divisor is not None:
            why = (
                "$F_2$ and $G$ give the small system its new denominator. Since $F = F_2·W$, and "
                "$W$ is 0 on the eigenvectors of the other modes, those stay eigenvectors of "
                "$A + BF$."
            )
            state = {"F_2": self._isolated.gains(self.divisor)[0], "G": self.G, "F": self.F}
            yield step("Feed back those modes alone", why, state)

    def _checks(self) -> Iterator[Check]:
        yield self._split_check()
        D2, A, B = self.old_divisor, self.system.A, self.system.B
        yield provided(
            check_equal(D2 @ self.R, self.plant.D, "$D = D_2·R$, with a polynomial $R$"),
            self.R.is_polynomial,
            self.indices == tuple(D2[:, j].degree for j in range(D2.shape[1])),
        )
        if self._fit is not None:
            fits = self.target_indices == self._fit.indices
            yield provided(fit_check(self._fit, self.denominator), fits)
        if (w := self.witness) is not None:
            yield check(
                (w @ B).is_zero
                and Matrix.vstack(w, w @ A).rank() == w.shape[0] > 0
                and w @ self.split.projector == w,
                "$w·B = 0$, and $w·A$ stays in the span of $w$",
            )
        if self.solvable or self.F is not None:
            yield from self._design_checks()

    def _split_check(self) -> Check:
        A, P, variable = self.system.A, self.split.projector, self.system.variable
        rows, pivots = P.T.echelon()
        return check(
            (self.split.A, self.split.chosen, self.split.rest) == (A, self.moved, self.kept)
            and P @ P == P
            and P @ A == A @ P
            and has_eigenvalues(A[pivots] @ rows.T, self.moved)
            and has_eigenvalues(A, Roots.union([self.moved, self.kept], variable))
            and self.system == self.plant.system
            and has_roots(self.fixed_poles.polynomial, modes_out_of_reach(self.system))
            and self.exact == P.exact
            and self.residual == residual(*self._sides()),
            "The chosen and the kept modes are all those of $A$",
        )

    def _design_checks(self) -> Iterator[Check]:
        F, G, divisor, placed = self.F, self.G, self.divisor, self.placed
        if F is None or G is None or divisor is None or placed is None:
            yield check(False, "There is a feedback")
            return
        yield from self._loop_checks()
        yield check(
            placed == self._requested
            and self.poles == Roots.union([placed, self.kept], placed.variable)
            and has_latent_roots(divisor, placed),
            "Those are the kept modes and the poles that were asked for",
        )
        claim = "$F$ is 0 on the invariant subspace of the kept modes"
        yield check_equal(F @ self.split.projector, F, claim)
        claim = "The new denominator $G^-1·(D − F·S)$ is $D_F2·R$"
        same = check_equal(G @ divisor @ self.R, self.plant.D - F @ self.plant.S, claim)
        yield provided(same, self.denominator == divisor @ self.R)


def _new_poles(isolated: Isolated, poles: PolesLike) -> Roots:
    part, kept = isolated.part.system, isolated.split.rest
    if poles is None:
        poles = default_poles(part, part.order, kept)
    wanted = read_poles(poles, part.variable)
    if len(wanted) != part.order:
        cause = f"the chosen modes take {counted(part.order, 'new pole')}, not {len(wanted)}"
        raise InputError(cause, name="poles")
    return wanted


def _design(isolated: Isolated, poles: PolesLike, vectors: Any) -> dict[str, Any]:
    """The fields of the result that depend on the new poles."""
    part, found = isolated.part, None
    if isolated.stuck:
        return {"solvable": False, "witness": isolated.unreached}
    if vectors is None:
        placed = _new_poles(isolated, poles)
        divisor = part.denominator_with(placed.poly)
    elif poles is None:
        raise InputError("latent vectors need the poles that they belong to", name="vectors")
    else:
        found = fit(part, read_target(poles, vectors, part.system.shape[1]), LEFT, "poles")
        if found.denominator is None:
            return {"solvable": False, "_fit": found}
        divisor, placed = found.denominator, Roots(found.target.J.charpoly(), part.variable)
    _, F, G = isolated.gains(divisor)
    every = Roots.union([placed, isolated.split.rest], part.variable)
    request = {"_fit": found, "_requested": placed}
    return {"F": F, "G": G, "divisor": divisor, "placed": placed, "poles": every, **request}


def move_modes(
    X: SystemLike, modes: Choice = None, poles: PolesLike = None, vectors: Any = None
) -> ModalFeedback:
    """Find u = Fx + Gv that moves some modes to `poles`, and leaves the others alone.

    `modes` is a `Region` or a list; by default, the unstable ones. None for `poles` picks stable
    ones. `vectors` gives the new poles left latent vectors, as in `assign_latent_structure`.

    >>> from mimolab import StateSpace
    >>> design = move_modes(StateSpace("-1, 0; 0, 2", "1; 1"), [2], [-3])
    >>> design.F, design.poles
    (Matrix("0, -5"), Roots(-3, -1))
    """
    system = as_system(X)
    plant, chosen = Plant(system), system.eigenvalues.unstable if modes is None else modes
    with located("modes"):
        isolated = Isolated.of(plant, split_spectrum(system.A, chosen, system.variable))
    return ModalFeedback(
        system=system,
        fixed_poles=plant.fixed_poles,
        plant=plant,
        split=isolated.split,
        _isolated=isolated,
        **_design(isolated, poles, vectors),
    )
