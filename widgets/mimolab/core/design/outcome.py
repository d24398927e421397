"""What the feedback designs have in common."""

from __future__ import annotations

from dataclasses import dataclass

from ..algebra.derivation import Result
from ..algebra.phrase import Phrase
from ..algebra.roots import Roots
from ..forms.hands import RIGHT, Hand
from ..systems.state_space import StateSpace


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Design(Result):
    """A feedback for a `system`. When there is none, `solvable` is False and `reason` says why.

    `solvable` is None when the method found nothing but cannot rule a solution out. `poles` are
    all those of the closed loop, and include the `fixed_poles`, which no such feedback moves.
    """

    system: StateSpace
    fixed_poles: Roots
    solvable: bool | None = True
    poles: Roots | None = None
    refusal: Phrase | None = None
    hand: Hand = RIGHT

    @property
    def reason(self) -> str:
        """The verdict and its grounds, in plain text."""
        return str(self.verdict)

    @property
    def internally_stable(self) -> bool | None:
        """Whether all the `poles` are stable."""
        return None if self.poles is None else self.poles.is_stable

    @property
    def verdict(self) -> Phrase:
        return self.refusal or Phrase.join([self._achievement(), *self._stability()])

    def _achievement(self) -> Phrase:
        return Phrase("The closed-loop poles are {poles}.", poles=self.poles)

    def _why_fixed(self) -> Phrase:
        return Phrase("the loop does not both reach and see them")

    def _stability(self) -> list[Phrase]:
        assert self.poles is not None
        fixed = Phrase(
            "Fixed poles, since {why}: {fixed}.", why=self._why_fixed(), fixed=self.fixed_poles
        )
        if self.poles.is_stable:
            stability = Phrase("The loop is stable.")
        elif self.fixed_poles.is_stable:
            stability = Phrase("The loop is unstable, because of {bad}.", bad=self.poles.unstable)
        else:
            stability = Phrase(
                "No feedback can stabilise the loop, because of {bad}.",
                bad=self.fixed_poles.unstable,
            )
        return [fixed, stability] if self.fixed_poles else [stability]
