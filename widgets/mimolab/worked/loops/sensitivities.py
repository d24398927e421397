"""The sensitivities of a loop, its internal stability, and the limits that its plant imposes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import with_names
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import hidden_polynomial
from ...core.systems.realization import minimal_model
from ...core.systems.state_space import StateSpace, closed_loop, is_well_posed
from ...numerics.peaks import Limit, Peak, least_peaks, limits_of, peak_of
from ..derivation import Check, Result, Step
from ..phrase import Phrase
from ..systems.realization import SystemLike
from .closing import ill_posed, model_in, read_loop
from .sensitivity_checks import sensitivity_checks
from .sensitivity_story import FOUR_MAPS, sensitivity_steps, stability_verdict


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Sensitivities(Result):
    """The loop u = K(r - y) + d of a `plant` G and a `compensator` K, both as models.

    `S` = (I + GK)⁻¹ and `T` = I - S act at the outputs, and `S_I` = (I + KG)⁻¹ and `T_I` at the
    inputs. With `KS` and `SG`, these give the four maps from r and d to r - y and u. The loop is
    `internally_stable` when all its `poles` are stable: those of the maps, and the `hidden_poles`
    that the two models bring with them.
    """

    plant: StateSpace
    compensator: StateSpace
    poles: Roots

    @cached_property
    def _loop(self) -> StateSpace:
        return closed_loop(self.plant, self.compensator)

    def _map(self, to_inputs: bool, from_inputs: bool) -> Matrix:
        loop, halves = self._loop, (slice(self.plant.shape[0]), slice(self.plant.shape[0], None))
        i, j = halves[to_inputs], halves[from_inputs]
        return loop.like(loop.A, loop.B[:, j], loop.C[i], loop.D[i, j]).transfer_matrix()

    @cached_property
    def T(self) -> Matrix:
        """The complementary sensitivity, from r to y."""
        return with_names(self._map(False, False), self.plant.names._replace(inputs=()))

    @cached_property
    def S(self) -> Matrix:
        """The sensitivity, from r to the error r - y."""
        return Matrix.identity(self.plant.shape[0]) - self.T

    @cached_property
    def KS(self) -> Matrix:
        """From r to u."""
        return self._map(True, False)

    @cached_property
    def SG(self) -> Matrix:
        """From d to y."""
        return with_names(self._map(False, True), self.plant.names)

    @cached_property
    def T_I(self) -> Matrix:
        """KG(I + KG)⁻¹, which an error in the actuators meets."""
        return -self._map(True, True)

    @cached_property
    def S_I(self) -> Matrix:
        """From d to u."""
        return Matrix.identity(self.plant.shape[1]) - self.T_I

    @property
    def internally_stable(self) -> bool:
        """Whether every mode of the loop is stable."""
        return self.poles.is_stable

    @cached_property
    def hidden_poles(self) -> Roots:
        """The modes of the two models that none of the maps shows."""
        hidden = hidden_polynomial(self.plant) * hidden_polynomial(self.compensator)
        return Roots(hidden, self.plant.variable)

    @cached_property
    def unstable_maps(self) -> tuple[str, ...]:
        """The names of those among S, KS, SG and S_I that are unstable."""
        return tuple(name for name in FOUR_MAPS if not self.is_stable(name))

    def is_stable(self, name: str) -> bool:
        """Whether one of the six maps is stable."""
        poles = () if self.internally_stable else getattr(self, name).denominator
        return Roots(poles, self.plant.variable).is_stable

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The H∞ norm of each of the six maps that is stable, with its `value` and `frequency`."""
        stable = self.poles.without(self.poles.unstable)
        names = filter(self.is_stable, ("S", "T", "KS", "SG", "S_I", "T_I"))
        return {name: peak_of(getattr(self, name), stable) for name in names}

    @cached_property
    def _least(self) -> StateSpace:
        return minimal_model(self.plant)

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """The plant's unstable zeros and poles, each with its `kind`, `point` and `direction`."""
        return limits_of(self._least)

    @cached_property
    def least_peaks(self) -> dict[str, float]:
        """The peaks of S and T that no stabilising compensator can get below."""
        return dict(zip("ST", least_peaks(self._least), strict=True))

    @property
    def verdict(self) -> Phrase:
        parts = [stability_verdict(self)]
        if self.internally_stable:
            values = {name: self.peaks[name].value for name in "ST"}
            parts.append(Phrase("The peak of $S$ is {S}, and that of $T$ is {T}.", **values))
            inner = {name: self.peaks[f"{name}_I"].value for name in "ST"}
            if any(abs(inner[name] - values[name]) > values[name] / 100 for name in "ST"):
                parts.append(Phrase("At the plant's inputs, they are {S} and {T}.", **inner))
        if (least := self.least_peaks["S"]) > 1:
            causes = [f"unstable {kind}s" for kind in dict.fromkeys(x.kind for x in self.limits)]
            why = "With this plant's {causes}, no compensator gets either peak below {least}."
            causes += ["delay"] * (
                self.plant.discrete and self.plant.D.rank() < self.plant.shape[0]
            )
            parts.append(Phrase(why, causes=in_words(causes), least=least))
        return Phrase.join(parts)

    @property
    def shown(self) -> dict[str, object]:
        return {"S": self.S, "T": self.T}

    def _steps(self) -> Iterator[Step]:
        return sensitivity_steps(self)

    def _checks(self) -> Iterator[Check]:
        return sensitivity_checks(self)


def sensitivities(G: SystemLike, K: SystemLike = None) -> Sensitivities:
    """S, T and the other maps of the loop u = K(r - y), and whether it is internally stable.

    K is the identity unless given, and a scalar K acts in every loop. A model keeps its hidden
    modes, and they count.

    >>> loop = sensitivities("1/(s-1)", "(s-1)/(s+1)")
    >>> loop.T, loop.internally_stable, loop.unstable_maps
    (Matrix("1/(s + 2)"), False, ('SG',))
    """
    given, back, variable = read_loop(G, K)
    plant, compensator = model_in(variable, given, "G"), model_in(variable, back, "K")
    if not is_well_posed(plant, compensator.D):
        raise ill_posed(variable)
    poles = closed_loop(plant, compensator).eigenvalues
    return Sensitivities(plant=plant, compensator=compensator, poles=poles)
