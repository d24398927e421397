"""From a matrix fraction to a state-space model, by the structure theorem (Antsaklis, 1980)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.forms.reduced import column_reduce, leading_coefficients
from ...core.forms.tableau import Reduced
from ...core.systems.realization import Property, uncontrollable_modes
from ...core.systems.structure import chain_lengths, coefficients_in, controller_model, power_basis
from ...interchange.requirements import proper_matrix
from ..derivation import Check, Step, check, step
from ..forms.goals import REDUCED
from ..forms.quotients import read_fraction
from ..forms.steps import derivation_of
from ..sides import Side, read_side
from ..systems.realization import Realization, matrices


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _FractionRealization(Realization):
    """`_reduction` is that of the denominator as the algorithm for the right sees it."""

    _N: Matrix
    _D: Matrix
    _side: Side
    _reduction: Reduced

    def _steps(self) -> Iterator[Step]:
        side, system, reduction = self._side, self.system, self._reduction
        why = side.say("$G = ⟨N·D^-1⟩$ is proper, and $det D = {det}$.", det=self._D.det())
        yield step("The fraction as given", why, {"N": self._N, "D": self._D})
        D, indices = reduction.form, chain_lengths(reduction.form)
        if reduction.moves:
            yield side.step(
                "Reduce the {column}s",
                "The same {column} operations on $N$ and $D$ leave $G$ alone, and make $D$ "
                "reduced.",
                {"N": side.turn(self._N) @ reduction.right, "D": D},
                derivation_of(reduction.T if side.is_left else reduction),
            )
        yield side.step(
            "Split the denominator",
            "The {column} degrees are {degrees}, so there are {states}. The highest coefficients "
            "make the invertible $D_h$, and the lower ones $D_l$, so that "
            "$D = ⟨D_h·diag({s}^k)⟩ + ⟨D_l·S⟩$.",
            {
                "D_h": leading_coefficients(D, "column"),
                "D_l": coefficients_in(D, indices),
                "S": power_basis(indices, system.variable),
            },
            degrees=in_words(indices),
            states=counted(system.order, "state"),
            s=system.variable,
        )
        port, end, named = side.word("B"), side.word("C"), matrices(system)
        why = side.say(
            "Each {column} of $D$ becomes a chain of shifts. The last {row} of each chain comes "
            "from $−⟨D_h^-1·D_l⟩$ in $A$, and from $D_h^-1$ in ${B}$."
        )
        yield step("Build the chains", why, {"A": system.A, port: named[port]})
        why = side.say(
            "The feedthrough $E$ is the value of $G$ at infinity. Then $N − ⟨E·D⟩$ has lower "
            "{column} degrees than $D$, so it is $⟨{C}·S⟩$ for a constant ${C}$."
        )
        yield step("Read off the numerator", why, {end: named[end], "E": system.D})

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        same = (self._D.det() / self.system.A.charpoly()).is_constant
        claim = "$det({s}I − A)$ is a constant multiple of $det D$, so nothing has been cancelled"
        yield check(same, claim, s=self.system.variable)


def realize_fraction(N: MatrixLike, D: MatrixLike, side: str = "right") -> Realization:
    """The controller form of a proper ND⁻¹, or on the left the observer form of D⁻¹N.

    It has deg det D states. Nothing is cancelled, so it is minimal only if the fraction is coprime.

    >>> realize_fraction("s+1", "s^2 + 5s + 6").system
    StateSpace("0, 1; -6, -5", "0; 1", "1, 1", "0")
    """
    side = read_side(side)
    top, bottom = read_fraction(N, D, side, "N")
    G = proper_matrix(side.times(top, bottom.inv()), side.mirror("⟨N·D⁻¹⟩"))
    reduction = column_reduce(side.turn(REDUCED[side.line].read(bottom)))
    numerator, limit = side.turn(top) @ reduction.right, side.turn(G.coefficient(0))
    model = controller_model(numerator, reduction.form, limit, bottom.variable)
    properties: tuple[Property, ...] = ("controllable", "observable")
    if uncontrollable_modes(model.dual()):
        properties = ("observable" if side.is_left else "controllable",)
    return _FractionRealization(
        source=G,
        system=side.facing(model),
        _properties=properties,
        _N=top,
        _D=bottom,
        _side=side,
        _reduction=reduction,
    )
