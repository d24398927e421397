"""A numerator split into a factor with the good zeros and one with the rest (Remark 5.19)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...core.algebra.errors import InputError, located
from ...core.algebra.matrix import Matrix
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.numerators import (
    Factors,
    ProperForm,
    factor_by_divisor,
    factor_by_zeros,
    vanishing_on,
)
from ...core.design.placement import Plant
from ...core.systems.geometry import Geometry, is_friend
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..identities import has_roots
from ..phrase import Phrase, listed
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike
from .classes import Numerator, numerator_matrix, read_subspace, require_same_pair

ZerosLike: TypeAlias = Any
"""A `Region`, `Roots`, a list of zeros, a `Subspace` of V*, or a `Numerator` that is a factor."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumeratorFactors(Result):
    """`bad @ good` is the `numerator`'s N, and the right factor has just the `good_zeros`."""

    numerator: Numerator
    bad: Matrix
    good_zeros: Roots
    bad_zeros: Roots
    proper: ProperForm
    _asked: ZerosLike

    @property
    def system(self) -> StateSpace:
        """The plant."""
        return self.numerator.system

    @property
    def good(self) -> Matrix:
        """The right factor, a numerator in proper form."""
        return self.proper.form

    @property
    def subspace(self) -> Subspace:
        """The part of V* that belongs to the good factor."""
        return self.proper.subspace

    @property
    def exact(self) -> bool:
        """False when the choice parts the roots of an irreducible polynomial."""
        return self.good.exact

    @property
    def verdict(self) -> Phrase:
        rounded = "" if self.exact else " The factors are irrational, so they are rounded."
        return Phrase(
            "Zeros of the good factor: {good}. Zeros of the bad factor: {bad}. The good factor's "
            "subspace has dimension {dim}." + rounded,
            good=self.good_zeros,
            bad=self.bad_zeros,
            dim=self.subspace.dim,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"N_bad": self.bad, "Γ_good": self.good, "V_good": self.subspace}

    def _steps(self) -> Iterator[Step]:
        yield from (self.numerator.steps.start, *self.numerator.steps)
        rounded = (
            " The choice parts the roots of an irreducible polynomial, so from here on the numbers "
            "are rounded."
        )
        yield step(
            "Choose the zeros",
            "Under a friend, the zeros are poles on $V^*$. Chosen: {good}. Left: {bad}. The modes "
            "of the chosen ones {span} $V_good$, of dimension {dim}." + rounded * (not self.exact),
            {"V_good": self.subspace},
            good=self.good_zeros,
            bad=self.bad_zeros,
            span=Phrase("and $R^*$ span" if self.subspace.dim > len(self.good_zeros) else "span"),
            dim=self.subspace.dim,
        )
        yield step(
            "Factor the numerator",
            "$Γ_good$ is a numerator of $V_good$, with the deficiencies {deficiencies}. A smaller "
            "subspace has a numerator that divides that of a larger one, so $N = N_bad·Γ_good$.",
            {"N_bad": self.bad, "Γ_good": self.good},
            deficiencies=listed(self.proper.deficiencies),
        )

    def _checks(self) -> Iterator[Check]:
        plant, every = Plant(self.system), zeros(self.system)
        outputs, good = plant.with_numerator(self.good), self.good_zeros.polynomial
        both = Matrix.vstack(self.bad @ self.good, self.numerator.N)
        yield check_equal(both, Matrix.vstack(plant.N, plant.N), "$N_bad·Γ_good = N$")
        yield check_equal(zeros(outputs).polynomial, good, "$Γ_good$ has just the good zeros")
        yield check(
            self._is_as_asked(every)
            and has_roots(good * self.bad_zeros.polynomial, every)
            and self.exact == self.good.exact,
            "They are the chosen ones, and the bad zeros are all the others",
        )
        yield check(
            Geometry(outputs).V == self.subspace <= Geometry(self.system).V
            and Subspace.kernel(self.proper.stripe) == self.subspace
            and sum(self.proper.orders) + self.subspace.dim == self.system.order,
            "$V_good$ is the $V^*$ of the good factor and the kernel of its stripes, and lies in "
            "the $V^*$ of the plant",
        )

    def _is_as_asked(self, every: Roots) -> bool:
        if isinstance(self._asked, Numerator):
            return self.good == self._asked.form
        if isinstance(self._asked, Subspace):
            return self.subspace == self._asked
        return has_roots(every.split(self._asked)[0].polynomial, self.good_zeros)


def _factors(numerator: Numerator, asked: ZerosLike) -> Factors:
    """The factors that some zeros, a subspace or another numerator stand for."""
    system, plant, geometry = numerator.system, numerator.proper.plant, Geometry(numerator.system)
    if isinstance(asked, Numerator):
        require_same_pair(asked, system, "zeros")
        good = ProperForm(plant, asked.form)
    elif isinstance(asked, Subspace):
        V = read_subspace(asked, system, "zeros")
        if not (geometry.R <= V and is_friend(system, V, geometry.F)):
            raise InputError(
                "the subspace must hold R*, and a feedback must hide it from the output"
            )
        good = vanishing_on(plant, V, plant.N)
    else:
        return factor_by_zeros(plant, geometry, asked)
    if (factors := factor_by_divisor(geometry, good)) is None:
        raise InputError(f"[{good.form}] is not a right factor of [{numerator.form}] of its rank")
    return factors


def factor_numerator(X: SystemLike, zeros: ZerosLike = None) -> NumeratorFactors:
    """Write the numerator as N_bad·Γ_good, where Γ_good has the chosen zeros and no others.

    `zeros` is a `Region` or a list, and the stable region unless given. To take only part of a
    multiple zero, give a `Subspace` of V*, or the result of `subspace_of_numerator` for a factor.

    >>> result = factor_numerator("(s+2)(s-1)/s^3")
    >>> result.bad, result.good, result.subspace
    (Matrix("s - 1"), Matrix("s + 2"), Subspace("1; -2; 4"))
    >>> factor_numerator("(s^2-2)/s^3").good
    Matrix("≈ s + 1.414")
    """
    numerator = numerator_matrix(X)
    asked = Region.stable(numerator.system.discrete) if zeros is None else zeros
    with located("zeros"):
        bad, good, good_zeros, bad_zeros = _factors(numerator, asked)
    return NumeratorFactors(
        numerator=numerator,
        bad=bad,
        good_zeros=good_zeros,
        bad_zeros=bad_zeros,
        proper=good,
        _asked=asked,
    )
