"""The gains of a plant at each frequency, from its strongest direction to its weakest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import Poly, X, number, product
from ...numerics.arrays import Floats, Source
from ...numerics.frequency import (
    Directions,
    directions_of,
    exact_value,
    frequency_response,
    pole_frequencies,
    principal_gains,
    real_form,
    telling_frequencies,
    transfer_of,
)
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike
from .frequencies import (
    at_frequency,
    on_a_pole,
    on_boundary,
    read_frequencies,
    read_frequency,
    read_source,
)

_CHECKED = 5
_SLACK = 1e-7  # Of the largest gain.


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SingularValues(Result):
    """The singular `values` of a `plant`: a row for each of the `frequencies`, largest first."""

    plant: Source
    frequencies: Floats
    values: Floats

    @property
    def condition_numbers(self) -> Floats:
        """The largest gain over the smallest, at each frequency; infinite where that is 0."""
        largest, least = self.values[:, 0], self.values[:, -1]
        return np.asarray(np.divide(largest, least, np.full(len(least), np.inf), where=least > 0))

    def directions(self, frequency: object) -> Directions:
        """The `gains` at any one frequency, with unit `inputs` and `outputs` as columns."""
        w = read_frequency(frequency, self.plant.variable)
        (value,) = frequency_response(self.plant, [w])
        if np.isnan(value).any():
            raise on_a_pole(w, self.plant.variable)
        return directions_of(value)._replace(gains=principal_gains(self.plant, [w])[0])

    @property
    def _peak(self) -> int:
        return int(self.values[:, 0].argmax())

    @property
    def _worst(self) -> int:
        return int(self.condition_numbers.argmax())

    @cached_property
    def _resonances(self) -> list[float]:
        """The poles that lie among the frequencies, or that they come right up to."""
        low, high = self.frequencies.min(), self.frequencies.max()
        poles = pole_frequencies(self.plant).tolist() if low < high else []
        return [w for w in poles if low < w < high * 1.001]

    @property
    def verdict(self) -> Phrase:
        w, values = self.frequencies, self.values
        at = at_frequency(w[self._peak])
        if len(w) == 1:
            peak = Phrase("The largest gain {at} is {x}.", at=at, x=values[0, 0])
        else:
            peak = Phrase(
                "Over {count} frequencies from {low} to {high}, the largest gain is {x}{at}.",
                count=len(w),
                low=w.min(),
                high=w.max(),
                x=values[self._peak, 0],
                at=" at each" if _is_level(values[:, 0]) else Phrase(", {at}", at=at),
            )
        if self._resonances:
            endless = "It has no bound {at}, where the plant has a pole."
            peak = Phrase.join([peak, Phrase(endless, at=at_frequency(self._resonances[0]))])
        if values.shape[1] == 1:
            return peak
        if lost := int((values == 0).all(axis=0).sum()):
            some = counted(lost, "direction has", "directions have")
            spread = Phrase("{some} no gain at all.", some=some)
        elif self.condition_numbers.max() < 1 + 1e-12:
            spread = Phrase("The gain is the same in every direction.")
        else:
            spread = Phrase(
                "Direction matters most {at}, where the condition number is {x}."
                if not _is_level(self.condition_numbers)
                else "The condition number is {x}.",
                at=at_frequency(w[self._worst]),
                x=self.condition_numbers[self._worst],
            )
        return Phrase.join([peak, spread])

    @property
    def shown(self) -> Mapping[str, object]:
        few = len(self.frequencies) <= _CHECKED
        rows = zip(self.frequencies, self.values, strict=True) if few else ()
        return {f"σ({w:g})": tuple(row.tolist()) for w, row in rows}

    def _steps(self) -> Iterator[Step]:
        """The decomposition at the frequency of the peak."""
        s, (outputs, inputs) = self.plant.variable, self.plant.shape
        w, point = float(self.frequencies[self._peak]), on_boundary(s)
        (value,), (gains, V, U) = frequency_response(self.plant, [w]), self.directions(w)
        why = (
            f"A sinusoid of amplitudes $u$ is answered by one of amplitudes $G({point})u$. The "
            "gain is $‖Gu‖/‖u‖$, which depends on the direction of $u$."
        )
        yield step("The plant", why, {f"G({s})": transfer_of(self.plant)})
        why = "The modulus of each entry is a gain, and its angle is a shift of phase."
        yield step("Evaluate it {at}", why, {f"G({point})": value}, at=at_frequency(w))
        yield step(
            "Square the gain",
            "$‖Gu‖^2 = u^H G^H Gu$, where $G^H$ is the conjugate transpose. The matrix between "
            "is Hermitian, so its eigenvectors are orthogonal and no eigenvalue is negative.",
            {"G^H G": value.conj().T @ value} if gains[0] < 1e150 else {},
        )
        spare = inputs - outputs
        yield step(
            "Take roots of its eigenvalues",
            "They are the singular values, and the eigenvectors in $V$ are the input directions. "
            "The first is the strongest." + " {more} in the kernel, with no gain." * (spare > 0),
            {"σ": tuple(gains.tolist()), "V": V},
            more=counted(spare, "more input direction lies", "more input directions lie"),
        )
        why = "$Gv_i = σ_i u_i$ gives the output directions, and so $G = UΣV^H$."
        yield step("Follow each direction through", why, {"U": U})

    def _checks(self) -> Iterator[Check]:
        G, w, values = transfer_of(self.plant), self.frequencies, self.values
        rows = {*np.linspace(0, len(w) - 1, _CHECKED).astype(int), self._peak, self._worst}
        yield check(
            values.shape == (len(w), min(G.shape))
            and all(_are_gains(G, float(w[k]), values[k]) for k in rows),
            "At {some}, the $σ_i^2$ are the eigenvalues of the exact $G^H G$",
            some=counted(len(rows), "frequency", "frequencies"),
        )
        ratios, finite = self.condition_numbers, np.isfinite(self.condition_numbers)
        yield check(
            (values >= 0).all()
            and (np.diff(values) <= 0).all()
            and (finite == (values[:, -1] > 0)).all()
            and np.allclose(ratios[finite] * values[finite, -1] / values[finite, 0], 1),
            "Each row falls, and its first over its last is the condition number",
        )
        if self._resonances:
            pole = self._resonances[0]
            passed = exact_value(G, 1j * pole) is None
            yield check(passed, "The response is infinite {at}", at=at_frequency(pole))


def _is_level(values: Floats) -> bool:
    return bool(values.min() >= values.max() * (1 - 1e-12))


def _are_gains(G: Matrix, frequency: float, gains: Floats) -> bool:
    """Whether det(xI + GᴴG) is the product of the x + σ². The real form of G has each σ twice."""
    if (entries := exact_value(G, 1j * frequency)) is None:
        return False
    M = real_form(entries, G.shape)
    exact = (-(M @ M.T if M.shape[0] < M.shape[1] else M.T @ M)).charpoly()

    def moved(by: float) -> Poly:
        return product((X + number(max(float(x) + by, 0.0)) ** 2) ** 2 for x in gains)

    least, most = moved(-_SLACK * float(gains[0])), moved(_SLACK * float(gains[0]))
    return all(least[k] <= exact[k] <= most[k] for k in range(exact.degree()))


def singular_values(X: SystemLike, frequencies: object = None) -> SingularValues:
    """The singular values of the frequency response, at the given frequencies or at telling ones.

    Frequencies are in radians per unit of time, or in discrete time in radians a sample.

    >>> singular_values("3/(s+1), 0; 4/(s+1), 0; 0, 2", [0]).values
    array([[5., 2.]])
    """
    plant = read_source(X)
    if frequencies is None:
        w = telling_frequencies(plant)
    else:
        w = read_frequencies(frequencies, plant.variable)
    values = principal_gains(plant, w)
    if (poles := np.isnan(values[:, 0])).any() and frequencies is not None:
        raise on_a_pole(float(w[poles][0]), plant.variable, "frequencies")
    return SingularValues(plant=plant, frequencies=w[~poles], values=values[~poles])
