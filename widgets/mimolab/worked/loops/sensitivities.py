"""The sensitivities of a loop, its internal stability, and the limits that its plant imposes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import with_names
from ...core.algebra.roots import Roots
from ...core.systems.poles_zeros import hidden_polynomial
from ...core.systems.realization import minimal_model
from ...core.systems.state_space import StateSpace, closed_loop, is_well_posed
from ...numerics.frequency import telling_frequencies
from ...numerics.peaks import Peak, UnstableRoot, least_peaks, limits_of, peak_of
from ..derivation import Check, Result, Step, check, step
from ..frequency.frequencies import at_frequency
from ..phrase import Phrase
from ..systems.poles_zeros import poles, zeros
from ..systems.realization import SystemLike, same_modes
from .closing import ill_posed, model_in, read_loop
from .sensitivity_checks import CLOSE, are_least, are_limits, is_peak

_FOUR_MAPS = ("S", "KS", "SG", "S_I")
_SIX_MAPS = ("S", "T", "KS", "SG", "S_I", "T_I")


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
    _loop: StateSpace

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
        return tuple(name for name in _FOUR_MAPS if not self.is_stable(name))

    def is_stable(self, name: str) -> bool:
        """Whether one of the six maps is stable."""
        own = () if self.internally_stable else getattr(self, name).denominator
        return Roots(own, self.plant.variable).is_stable

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The H∞ norm of each of the six maps that is stable, with its `value` and `frequency`."""
        stable = self.poles.without(self.poles.unstable)
        names = filter(self.is_stable, _SIX_MAPS)
        return {name: peak_of(getattr(self, name), stable) for name in names}

    @cached_property
    def _least(self) -> StateSpace:
        return minimal_model(self.plant)

    @cached_property
    def limits(self) -> tuple[UnstableRoot, ...]:
        """The plant's unstable zeros and poles, each with its `kind`, `point` and `direction`."""
        return limits_of(self._least)

    @cached_property
    def least_peaks(self) -> dict[str, float]:
        """The peaks of S and T that no stabilising compensator can get below."""
        return dict(zip("ST", least_peaks(self._least), strict=True))

    def _stability(self) -> Phrase:
        """Whether the loop is internally stable, and where an unstable mode shows or hides."""
        if self.internally_stable:
            return Phrase("The loop is internally stable.")
        maps, hidden = self.unstable_maps, self.hidden_poles.unstable
        why = "The loop is not internally stable. Unstable modes: {bad}."
        parts = [Phrase(why, bad=self.poles.unstable)]
        if len(maps) == len(_FOUR_MAPS):
            parts.append(Phrase("All four maps are unstable."))
        elif maps:
            names = Phrase(in_words(f"${name}$" for name in maps))
            why = "Of the four maps, only {x} {are} unstable: $G$ and $K$ cancel it in the others."
            parts.append(Phrase(why, x=names, are="is" if len(maps) == 1 else "are"))
        if hidden:
            why = "No map shows {hidden}, which a model hides, so no feedback can move it."
            parts.append(Phrase(why, hidden=hidden))
        return Phrase.join(parts)

    @property
    def verdict(self) -> Phrase:
        parts = [self._stability()]
        if self.internally_stable:
            values = {name: self.peaks[name].value for name in "ST"}
            parts.append(Phrase("The peak of $S$ is {S}, and that of $T$ is {T}.", **values))
            inner = {name: self.peaks[f"{name}_I"].value for name in "ST"}
            if any(abs(inner[name] - values[name]) > values[name] / 100 for name in "ST"):
                parts.append(Phrase("At the plant's inputs, they are {S} and {T}.", **inner))
        if (least := self.least_peaks["S"]) > 1:
            causes = [f"unstable {kind}s" for kind in dict.fromkeys(x.kind for x in self.limits)]
            why = "With this plant's {causes}, no compensator gets either peak below {least}."
            if self.plant.discrete and self.plant.D.rank() < self.plant.shape[0]:
                causes.append("delay")
            parts.append(Phrase(why, causes=in_words(causes), least=least))
        return Phrase.join(parts)

    @property
    def shown(self) -> dict[str, object]:
        return {"S": self.S, "T": self.T}

    def _steps(self) -> Iterator[Step]:
        G, K = self.plant.transfer_matrix(), self.compensator.transfer_matrix()
        why = "The loop is $u = Ke + d$ and $y = Gu$, with the error $e = r − y$."
        yield step("The plant and the compensator", why, {"G": G, "K": K})
        why = (
            "With $d = 0$, these give $(I + GK)e = r$. At infinity $I + GK$ is invertible, so the "
            "loop is well-posed, and $e = Sr$ with a proper $S = (I + GK)^-1$."
        )
        yield step("Solve for the error", why, {"S": self.S})
        why = "Since $y = r − e$, we have $y = Tr$ with $S + T = I$. They cannot both be small."
        yield step("Take the complement", why, {"T": self.T})
        why = (
            "In all, $e = Sr − SGd$ and $u = KSr + S_I d$, where $S_I = (I + KG)^-1$. A pole that "
            "cancels between $G$ and $K$ stays in at least one of these four."
        )
        maps = {name: getattr(self, name) for name in _FOUR_MAPS[1:]}
        yield step("Find the other three maps", why, maps)
        hidden = {"hidden": self.hidden_poles} if self.hidden_poles else {}
        yield step(
            "Test internal stability",
            "The loop has {modes}: {n} from the plant, and {k} from the compensator. {verdict}",
            {"poles": self.poles} | hidden,
            modes=counted(len(self.poles), "mode"),
            n=self.plant.order,
            k=self.compensator.order,
            verdict=self._stability(),
        )
        if self.internally_stable:
            yield from self._peak_steps()
        for limit in self.limits:
            yield _limit_step(limit, G.shape[0] > 1)
        if (least := self.least_peaks["S"]) > 1:
            yield step(
                "Put the limits together",
                "A stable matrix is largest on the boundary of the unstable region. To be 1 at the "
                "zeros{delay} and 0 at the poles, $S$ needs a peak of at least {least}, and so "
                "does $T$ (Chen, 2000). The bound grows as a zero nears a pole, in place and in "
                "direction.",
                delay=" (a delay is a zero at infinity)" * self.plant.discrete,
                least=least,
            )

    def _peak_steps(self) -> Iterator[Step]:
        S, T, inner = (self.peaks[name] for name in ("S", "T", "T_I"))
        why = (
            "The largest singular value of $S$ reaches {S} {s_at}: at worst, feedback multiplies a "
            "disturbance at the outputs by that much. That of $T$ reaches {T} {t_at}."
        )
        yield step("Find the peaks", why, S=S.value, s_at=_where(S), T=T.value, t_at=_where(T))
        if inner.value:
            yield step(
                "Bound the error in the actuators",
                "If the plant is really $G(I + Δ)$, the error $Δ$ sits in a loop with "
                "$T_I = I − S_I$, whose peak is {peak}. By the small gain theorem, the loop stays "
                "stable for every stable $Δ$ whose gain is below {margin}. That promises nothing "
                "about its responses.",
                {"T_I": self.T_I},
                peak=inner.value,
                margin=1 / inner.value,
            )

    def _checks(self) -> Iterator[Check]:
        plant, compensator, s = self.plant, self.compensator, self.plant.variable
        G, K = plant.transfer_matrix(), compensator.transfer_matrix()
        outer, inner = map(Matrix.identity, G.shape)
        difference = outer + G @ K
        holds = difference @ self.S == outer == self.S + self.T
        yield check(holds, "$(I + GK)S = I$ and $S + T = I$")
        yield check(
            self.KS == K @ self.S
            and self.SG == self.S @ G
            and self.T_I == self.KS @ G
            and inner == self.S_I + self.T_I,
            "The other maps are $KS$, $SG$, $T_I = KSG$ and $S_I = I − T_I$",
        )
        opened = Roots.union([plant.eigenvalues, compensator.eigenvalues], s)
        exact, own = plant.exact and compensator.exact, poles(G)
        yield check(
            same_modes(self.poles, Roots(difference.det() * opened.polynomial, s), exact=exact)
            and same_modes(opened, own, poles(K), self.hidden_poles, exact=exact),
            "The poles are the roots of $det(I + GK)$ times the modes of both models, hidden or "
            "not",
        )
        stable = {x for x in _SIX_MAPS if Roots(getattr(self, x).denominator, s).is_stable}
        yield check(
            self.unstable_maps == tuple(x for x in _FOUR_MAPS if x not in stable)
            and self.internally_stable == (stable == {*_SIX_MAPS} and self.hidden_poles.is_stable),
            "The loop is internally stable just if the four maps and the hidden modes are stable",
        )
        frequencies = telling_frequencies(plant, compensator)
        yield check(
            self.peaks.keys() == stable
            and all(is_peak(getattr(self, x), self.peaks[x], frequencies) for x in stable),
            "Each peak is reached at its frequency, and no frequency of another sweep exceeds it",
        )
        unstable = {"zero": zeros(G).unstable, "pole": own.unstable}
        listed = are_limits(self.limits, G, unstable)
        claim = "The limits are the unstable zeros and poles of coprime fractions of the plant"
        yield check(listed, claim)
        least, obeying = self.least_peaks, "ST" if self.internally_stable else ""
        yield check(
            listed
            and are_least(least, self.limits, G, unstable, plant.discrete)
            and all(least[x] <= self.peaks[x].value * (1 + CLOSE) for x in obeying),
            "The least peaks agree with Pick's matrices for those points, and a stable loop obeys "
            "them",
        )


def _where(peak: Peak) -> Phrase:
    infinite = peak.frequency == math.inf
    return Phrase("at high frequency") if infinite else at_frequency(peak.frequency)


def _limit_step(limit: UnstableRoot, several: bool) -> Step:
    real = not limit.point.imag
    point = limit.point.real if real else limit.point
    direction = (limit.direction.real if real else limit.direction)[:, None]
    why = {
        ("zero", True): "Here $y_z^* G = 0$. No stable loop may cancel this zero, so $y_z^* T = 0$ "
        "and $y_z^* S = y_z^*$ here, whatever $K$ is. In that direction, the loop cannot "
        "follow what is much faster than this zero.",
        ("zero", False): "No stable loop may cancel this zero, so $T = 0$ and $S = 1$ here, "
        "whatever $K$ is. The loop cannot follow what is much faster than this zero.",
        ("pole", True): "This mode shows in the output direction $y_p$. No stable loop may cancel "
        "it, so $Sy_p = 0$ and $Ty_p = y_p$ here, whatever $K$ is. In that direction, the loop "
        "must be faster than the mode.",
        ("pole", False): "No stable loop may cancel this pole, so $S = 0$ and $T = 1$ here, "
        "whatever $K$ is. The loop must be faster than the mode.",
    }[limit.kind, several]
    state = {f"y_{limit.kind[0]}": direction} if several else {}
    return step("The {kind} at {point} sets a limit", why, state, kind=limit.kind, point=point)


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
    loop = closed_loop(plant, compensator)
    return Sensitivities(plant=plant, compensator=compensator, poles=loop.eigenvalues, _loop=loop)
