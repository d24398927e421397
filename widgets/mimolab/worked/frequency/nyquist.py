"""The generalised Nyquist criterion (MacFarlane and Postlethwaite, 1977), for the loop u = -y.

The loci together turn about -1 as det(I + L) turns about 0. That is a rational function, so the
principle of the argument gives the count exactly. The checks count again, on the loci as drawn.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Poly, as_array, is_discrete
from ...core.algebra.rational import RationalFunction
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import hidden_polynomial
from ...core.systems.state_space import StateSpace, close_loop, is_well_posed
from ...numerics.arrays import Complexes
from ...numerics.frequency import exact_value, rates_of
from ...numerics.nyquist import characteristic_loci, contour, turns_about_minus_one
from ..derivation import Check, Result, Step, check, step
from ..identities import has_roots
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.realization import SystemLike, as_system
from .frequencies import at_frequency, on_boundary, read_source

_CLEAR = 1e-9  # Floats follow the loci past a closed-loop pole this far off the contour.


def _beyond(roots: Roots) -> Roots:
    """Those that the contour encloses."""
    return roots.inside(Region.beyond(1) if is_discrete(roots.variable) else Region.right_of(0))


def _on_contour(roots: Roots) -> Roots:
    return roots.on_boundary(Region.stable(is_discrete(roots.variable)))


def _roots(p: Poly, system: StateSpace) -> Roots:
    return Roots(RationalFunction(p, letter=system.variable, exact=system.exact))


def turns_in_words(count: int) -> str:
    """Say "2 anticlockwise turns"."""
    way = "anticlockwise" if count > 0 else "clockwise"
    return counted(abs(count), f"{way} turn") if count else "no net turn"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Nyquist(Result):
    """The characteristic `loci` of a `system` L, and whether the loop u = -y is `stable`.

    `loci` has a row for each point of the `contour`, and a column for each eigenvalue of L.
    `encirclements` counts their net anticlockwise turns about -1; it is None if one passes through
    -1. A stable loop needs a turn for each of the `unstable_poles`, which are those strictly beyond
    the contour, hidden ones included. The contour goes round the `boundary_poles`. An ill-posed
    loop is not `solvable`.
    """

    system: StateSpace
    contour: Complexes
    loci: Complexes
    encirclements: int | None
    unstable_poles: Roots
    boundary_poles: Roots
    stable: bool
    solvable: bool
    _L: Matrix
    _rates: Complexes  # The contour in the s-plane.
    _difference: RationalFunction
    _through: Roots  # Where a locus meets -1.
    _marginal: Roots  # The closed loop's poles on the contour.

    @property
    def _edge(self) -> str:
        return "unit circle" if self.system.discrete else "imaginary axis"

    @property
    def _hidden(self) -> Roots:
        if not (self.unstable_poles or self.boundary_poles):
            return Roots()
        return _roots(hidden_polynomial(self.system), self.system).unstable

    def _count(self) -> Phrase:
        if not self.solvable:
            why = "The loop is ill-posed: $I + D$ is singular, so $u = −y$ does not determine $u$."
            return Phrase(why)
        if self.encirclements is None:
            rates = rates_of(self._through.values, self.system.discrete)
            return Phrase(
                "A locus passes through $−1$ {at}, so there is no count, and the closed loop has "
                "a pole on the {edge}.",
                at=at_frequency(rates.imag.min()),
                edge=self._edge,
            )
        return Phrase("The loci make {turns} about $−1$.", turns=turns_in_words(self.encirclements))

    @property
    def verdict(self) -> Phrase:
        if not self.solvable:
            return self._count()
        parts = [Phrase(f"The loop is {'' if self.stable else 'not '}stable."), self._count()]
        if self.encirclements is not None:
            count = len(self.unstable_poles)
            poles, left = counted(count, "pole") if count else "no pole", count - self.encirclements
            side = "outside the unit circle" if self.system.discrete else "in the right half plane"
            why = "The open loop has {poles} {side}, so the closed loop has {left}."
            parts.append(Phrase(why, poles=poles, side=side, left=left or "none"))
            if self._marginal:
                why = "But it keeps a pole on the {edge}, at {poles}, which the count misses."
                parts.append(Phrase(why, poles=self._marginal, edge=self._edge))
        if hidden := self._hidden:
            why = "Hidden from $L$, where no feedback can move it: {hidden}."
            parts.append(Phrase(why, hidden=hidden))
        return Phrase.join(parts)

    @property
    def shown(self) -> Mapping[str, object]:
        return {"det(I + L)": self._difference}

    def _steps(self) -> Iterator[Step]:
        s, edge = self.system.variable, self._edge
        why = "Its stability is to be read from the frequency response of the open loop."
        yield step("The loop $u = −y$", why, {f"L({s})": self._L})
        yield step(
            "Count the open loop's poles",
            "$P = {count}$ of them lie on the unstable side of the {edge}. Every mode counts, "
            "whether $L$ shows it or not.",
            {"poles": self.system.eigenvalues},
            count=len(self.unstable_poles),
            edge=edge,
        )
        if self.boundary_poles:
            yield step(
                "Go round the poles on the {edge}",
                "The contour cannot run through a pole. It passes each on the unstable side, so "
                "these do not count in $P$. Each small detour may throw a locus round a huge "
                "clockwise arc.",
                {"poles": self.boundary_poles},
                edge=edge,
            )
        why = (
            f"They are the eigenvalues $λ_i$ of $L({on_boundary(s)})$. The product of the "
            "$1 + λ_i$ is $det(I + L)$, which is the closed loop's characteristic polynomial over "
            "the open loop's, but for a constant."
        )
        yield step("Draw the characteristic loci", why, self.shown)
        yield step("Count the turns about $−1$", self._count())
        if self.encirclements is not None:
            why = (
                "By the principle of the argument, the closed loop has $Z = P − N$ poles beyond "
                "the contour, where $N$ counts anticlockwise turns. {verdict}"
            )
            P, N = len(self.unstable_poles), self.encirclements
            yield step("Compare", why, {"P": P, "N": N, "Z": P - N}, verdict=self.verdict)

    def _are_eigenvalues(self) -> bool:
        L, rates = self.system.transfer_matrix(), self._rates
        points = np.exp(rates) if self.system.discrete else rates
        if self.loci.shape != (len(rates), L.shape[0]) or not np.allclose(self.contour, points):
            return False
        for k in np.linspace(0, len(rates) - 1, 7).astype(int)[1:-1]:
            if (entries := exact_value(L, complex(rates[k]))) is None:
                return False
            size = abs(value := as_array(entries, L.shape)).max() * len(value) or 1.0
            for power in range(1, len(value) + 1):  # Sums of powers are traces.
                trace = np.linalg.matrix_power(value / size, power).trace()
                if not abs(((self.loci[k] / size) ** power).sum() - trace) < 1e-7:
                    return False
        return True

    def _checks(self) -> Iterator[Check]:
        system, unit = self.system, Matrix.identity(self.system.shape[0])
        claim = "At five points, the loci hold the eigenvalues of the exact $L$"
        yield check(self._are_eigenvalues(), claim)
        modes = _roots(system.A.charpoly(), system)
        yield check(
            Roots.union([self.unstable_poles, self.boundary_poles], system.variable)
            == modes.unstable
            and not _on_contour(self.unstable_poles)
            and not _beyond(self.boundary_poles),
            "The poles beyond the contour and on it are the eigenvalues of $A$ that are not stable",
        )
        if not is_well_posed(system, unit):
            passed = not self.solvable and not self.stable and self.encirclements is None
            yield check(passed and self._difference.degree < 0, "$det(I + D) = 0$")
            return
        closed = _roots(close_loop(system, unit, 1).A.charpoly(), system)
        count, moved = self.encirclements, closed.without(modes)
        ratio = closed.polynomial * (unit + system.D).det() / modes.polynomial
        yield check(
            self.solvable
            and self.stable == closed.is_stable
            and check_equal(self._difference, ratio, "")
            and has_roots(_on_contour(closed).polynomial, self._marginal)
            and has_roots(_on_contour(moved).polynomial, self._through)
            and count == (None if self._through else len(_beyond(modes)) - len(_beyond(closed))),
            "The verdict and the count agree with the exact eigenvalues of the closed loop",
        )
        rates = rates_of(moved.values, system.discrete)
        if count is not None and (abs(rates.real) > _CLEAR * rates.imag).all():
            yield check(
                abs(turns_about_minus_one(self.loci)[-1] - count) < 0.1,
                "The angles along the drawn loci add up to {turns}",
                turns=turns_in_words(count),
            )


def nyquist(X: SystemLike) -> Nyquist:
    """The characteristic loci of a square loop L, and the generalised Nyquist test of u = -y.

    For a plant G under a compensator K, give the product G @ K. A transfer matrix has forgotten
    any mode that cancels in it, but a model keeps them all.

    >>> found = nyquist("2/(s-1), 0; 1/(s+2), 1/s")
    >>> found.encirclements, found.unstable_poles, found.stable
    (1, Roots(1), True)
    """
    system = as_system(X)
    outputs, inputs = read_source(system).shape
    if outputs != inputs:
        raise InputError(
            f"the loop u = −y needs as many inputs as outputs, and this has "
            f"{counted(inputs, 'input')} and {counted(outputs, 'output')}. Give the whole loop, "
            f"G @ K, where K is {inputs}×{outputs}"
        )
    L, unit = system.transfer_matrix(), Matrix.identity(inputs)
    difference = (unit + L).det()
    solvable = difference.degree == 0
    modes, poles = _roots(system.A.charpoly(), system), _roots(difference.den, system)
    zeros = _roots(difference.num, system) if difference else Roots(variable=system.variable)
    through = _on_contour(zeros)
    count = len(_beyond(poles)) - len(_beyond(zeros)) if solvable and not through else None
    unmoved = (modes.polynomial / poles.polynomial).num
    marginal = Roots.union([through, _on_contour(_roots(unmoved, system))], system.variable)
    rates = contour(modes, zeros.values)
    return Nyquist(
        system=system,
        contour=np.exp(rates) if system.discrete else rates,
        loci=characteristic_loci(L, rates),
        encirclements=count,
        unstable_poles=(unstable := _beyond(modes)),
        boundary_poles=_on_contour(modes),
        stable=count == len(unstable) and not marginal,
        solvable=solvable,
        _L=L,
        _rates=rates,
        _difference=difference,
        _through=through,
        _marginal=marginal,
    )
