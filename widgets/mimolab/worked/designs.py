"""What every design has in common: its loop, its poles, the size of its gain, and their checks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..core.algebra.errors import counted
from ..core.algebra.matrix import Matrix
from ..core.algebra.polynomial import Poly, irreducible_factors, number, product, real_factor
from ..core.algebra.rational import RationalFunction
from ..core.algebra.region import root_values
from ..core.algebra.roots import Roots
from ..core.design.small_gains import largest_gain
from ..core.systems.state_space import StateSpace
from ..interchange.decimals import FLOAT_DIGITS, shown_digits
from .derivation import Check, Result, check
from .phrase import Phrase
from .readable import plain, with_digits
from .residual import check_equal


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

    # A kind of design says what it feeds back, and how that closes the loop.

    def _gains(self) -> tuple[Matrix, ...]:
        """The matrices in the feedback path; none when there is no design."""
        raise NotImplementedError

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        """The model from v to y under these gains, or None if they give none."""
        raise NotImplementedError

    def _every_pole(self) -> Roots | None:
        """All the poles of the loop. A design that lists its `poles` by groups joins them here."""
        return self.poles

    def _unstable(self, roots: Roots) -> Roots:
        """The roots that are outside the design's stability region."""
        return roots.unstable

    @cached_property
    def closed_loop_system(self) -> StateSpace | None:
        """The model from v to y, whose first states are those of `system`."""
        gains = self._gains()
        return self._closed(*gains) if gains else None

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        loop = self.closed_loop_system
        return None if loop is None else loop.transfer_matrix()

    @property
    def internally_stable(self) -> bool | None:
        """Whether all the poles of the loop are stable, hidden or not."""
        poles = self._every_pole()
        return None if poles is None else not self._unstable(poles)

    @cached_property
    def largest_gain(self) -> float | None:
        """The size of the largest entry in the feedback; for a compensator, at its peak."""
        return self._gain_size()

    def _gain_size(self) -> float | None:
        return max(map(largest_gain, self._gains()), default=None)

    # The verdict.

    @property
    def verdict(self) -> Phrase:
        if not self.solvable:
            return self._refusal()
        return Phrase.join([self._achievement(), *self._stability(), *self._gain_report()])

    def _refusal(self) -> Phrase:
        """Why there is no design."""
        raise NotImplementedError

    def _achievement(self) -> Phrase:
        if not (poles := self._every_pole()):
            return Phrase("The loop has no states, and so no poles.")
        return Phrase("The closed-loop poles are {poles}.", poles=poles)

    def _why_fixed(self) -> Phrase:
        return Phrase("no input reaches them")

    def _stability(self) -> list[Phrase]:
        """The fixed poles and the loop's stability, unless the achievement tells of them."""
        poles, fixed = self._every_pole(), self.fixed_poles
        assert poles is not None
        if not (bad := self._unstable(poles)):
            stability = Phrase("The loop is stable.")
        elif hopeless := self._unstable(fixed):
            stability = Phrase(
                "No feedback can stabilise the loop, because of {bad}.", bad=hopeless
            )
        else:
            stability = Phrase("The loop is unstable, because of {bad}.", bad=bad)
        named = Phrase("Fixed poles, since {why}: {fixed}.", why=self._why_fixed(), fixed=fixed)
        return [named, stability] if fixed else [stability]

    def _gain_report(self) -> list[Phrase]:
        """The size of the gain, and a warning when the loop is stable only with all its digits."""
        size = self.largest_gain
        if size is None:
            return []
        if size == float("inf"):
            report = [Phrase("The gain is unbounded at some frequency, as an integrator's is.")]
        else:
            report = [Phrase("The largest gain is {size}.", size=size)]
        if not self.internally_stable:
            return report
        digits = shown_digits() if any(plain(K).rounded for K in self._gains()) else None
        if not self._survives(None):
            warning = "Even rounded to floats, the gains would not keep the loop stable."
            report.append(Phrase(warning))
        elif digits is not None and not self._survives(digits):
            warning = "Rounded to {digits}, the gains would not keep the loop stable: export them."
            report.append(Phrase(warning, digits=counted(digits, "digit")))
        return report

    @cached_property
    def _survivals(self) -> dict[int | None, bool]:
        return {}

    def _survives(self, digits: int | None) -> bool:
        """Whether a stable loop stays so with its gains cut to these digits, or None for floats."""
        if digits not in self._survivals:
            loop = self._rounded_loop(digits)
            self._survivals[digits] = loop is not None and not self._unstable(loop.eigenvalues)
        return self._survivals[digits]

    def _rounded_loop(self, digits: int | None) -> StateSpace | None:
        return self._closed(*(written_down(K, digits) for K in self._gains()))

    # The checks that designs share. Each kind adds those for its own request and fixed poles.

    def _loop_checks(self, matrix: str | None = "A + BF") -> Iterator[Check]:
        """That the gains give the loop, its poles and its stability. `matrix` names its A."""
        gains, poles = self._gains(), self._every_pole()
        if not gains or poles is None:
            yield check(False, "The gains close a loop")
            return
        loop = self._closed(*gains)
        yield check(
            self.solvable
            and self.closed_loop_system == loop
            and self._has_transfer_matrix(loop)
            and self.largest_gain == self._gain_size(),
            "Closing the loop with these gains gives the model and the transfer matrix reported",
        )
        modes = self._modes(loop)
        subject = f"eigenvalues of ${matrix}$" if matrix else "poles of that loop"
        claim = f"The {subject} are {{poles}}"
        yield check_equal(modes.polynomial, poles.polynomial, claim, poles=poles)
        yield check(
            self.internally_stable == (not self._unstable(modes)),
            "They are all stable" if self.internally_stable else "Not all of them are stable",
        )

    def _has_transfer_matrix(self, loop: StateSpace | None) -> bool:
        """Whether `closed_loop` is that of the loop. A design may know a quicker test."""
        return loop is not None and self.closed_loop == loop.transfer_matrix()

    def _modes(self, loop: StateSpace | None) -> Roots:
        """The modes of the loop, from the gains. A design may know a quicker way."""
        return Roots() if loop is None else loop.eigenvalues

    def _request_check(self, requested: Roots) -> Check:
        """That the loop has the poles which were asked for, and no others but the fixed ones."""
        poles = self._every_pole()
        holds = poles is not None and are_as_asked(poles, requested, self.fixed_poles)
        return check(holds, "The loop has every pole that was asked for")

    def _stuck_check(self, stuck: Roots, requested: Roots, states: int) -> Check:
        """That these modes rule out a stable design, or one with a pole asked for each state."""
        is_missing = len(requested) == states and stuck.without(requested)
        holds = self.solvable is False and (stuck.unstable or is_missing)
        return check(holds, "One of them is unstable, or is missing from the request")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StateLaw(Design):
    """A design whose feedback is u = `F`x + `G`v."""

    F: Matrix | None = None
    G: Matrix | None = None

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.F is None else (self.F,)

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        return self.system.with_feedback(gains[0], self.G)


def includes(poles: Roots, some: Roots) -> bool:
    """Whether the poles have all of `some` among them; to the working precision, if rounded."""
    return (poles.polynomial / some.polynomial).is_polynomial


def are_as_asked(poles: Roots, requested: Roots, fixed: Roots) -> bool:
    """Whether the poles are just those of a request, which may list the fixed ones or leave all."""
    if len(requested) < len(poles):
        requested = Roots.union([requested, fixed], poles.variable)
    return len(requested) == len(poles) and includes(poles, requested)


def _cut_factors(p: Poly, digits: int) -> Poly:
    """A polynomial whose gain and real monic factors have so many digits."""
    factors = [Poly([p.leading_coefficient()])]
    for factor, times in irreducible_factors(p) if p.degree() > 0 else ():
        roots = (z for z in root_values(factor) if z.imag >= 0)
        factors += [real_factor(number(z.real), number(z.imag)) for z in roots] * times
    return product(with_digits(factor, digits) for factor in factors)


def written_down(K: Matrix, digits: int | None) -> Matrix:
    """A gain as it is copied from the screen, factor by factor; or for None, as floats hold it.

    >>> written_down(Matrix("1234/7, 1/(s + 2/3)"), 2) == Matrix("180, 1/(s + 0.67)")
    True
    """

    def cut(p: Poly) -> Poly:
        return with_digits(p, FLOAT_DIGITS - 1) if digits is None else _cut_factors(p, digits)

    rows = [[RationalFunction(cut(x.num), cut(x.den), K.letter) for x in row] for row in K.tolist()]
    return Matrix.of_entries(rows, K.shape[1])
