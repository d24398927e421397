"""The controls of the Disturbances lab, whose choices depend on the plant."""

from __future__ import annotations

from typing import Any

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.printing import Printer
from ..core.algebra.reading import is_sequence
from ..core.algebra.roots import Roots
from ..core.systems.geometry.spaces import Geometry
from ..core.systems.state_space import StateSpace
from .parts.boxes import Widget, prose, row, set_visible, stack, styled
from .parts.controls import Control, Counter, switch
from .parts.grid import Grid
from .parts.guard import Guard


class _Dependent(Control):
    """A choice that was made for a certain situation, and lapses to None when that changes."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.value = None

    @property
    def value(self) -> Any:
        """The choice; None leaves it to the lab."""
        return self._value

    @value.setter
    def value(self, chosen: Any) -> None:
        self._value, self._situation = chosen, None

    def chosen_for(self, situation: object) -> Any:
        """The choice, unless it was made for another situation."""
        if self._situation is not None and self._situation != situation:
            self._value = None
        self._situation = situation  # type: ignore[assignment]
        return self._value


class ZeroPicker(_Dependent):
    """A switch for each real zero and each pair. The value lists those that are on, as text."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.switches: list[Widget] = []
        self._names: list[str] = []
        self._label = prose()
        styled(self, "ml-row")

    def fit(self, zeros: Roots, cancelled: Roots) -> None:
        """Offer these zeros."""
        modes = zeros.modes
        while len(self.switches) < len(modes):
            self.switches.append(self.guard.watch(switch(""), self._switched))
        self._names = [mode.listed(Printer())[0][0].strip("≈ ") for mode in modes]
        for box, mode in zip(self.switches, modes, strict=False):
            box.description = str(mode).replace("-", "−") + " (unstable)" * (not mode.is_stable)
            box.value = set(mode) <= set(cancelled)
        self._label.value = "Zeros to cancel:" if modes else "The plant has no zeros to cancel."
        self.children = [self._label, *self.switches[: len(modes)]]

    def _switched(self) -> None:
        pairs = zip(self._names, self.switches, strict=False)
        self._value = [name for name, box in pairs if box.value]
        self.changed()


class FreeDenominator(_Dependent):
    """The matrix Δ. The value is what was typed, or None for a stable one of the right degrees."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.grid, self._note = Grid(guard, "Δ"), styled(prose(), "ml-note")
        self.grid.on_change = self._edited
        self.children = [stack(row(self.grid, guard.button("Reset Δ", self.reset)), self._note)]

    def read(self, degrees: tuple[int, ...]) -> Matrix | None:
        """What was typed for these column degrees."""
        if (typed := self.chosen_for(degrees)) is None:
            return None
        self.grid.value = typed
        return self.grid.read()

    def fit(self, denominator: Matrix, degrees: tuple[int, ...]) -> None:
        """Show the denominator in use."""
        if self._value is None:
            self.grid.value = denominator
        listed = ", ".join(map(str, degrees))
        self._note.value = (
            f"The free denominator. Its columns must keep the degrees {listed}."
            if len(degrees) > 1
            else f"The free denominator. It must keep the degree {listed}."
        )

    def reset(self) -> None:
        """Go back to the lab's own choice."""
        self._value = None
        self.changed()

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        if error is not None and error.name == "denominator":
            error.name = self.grid.name
        self.grid.mark(error)

    def _edited(self) -> None:
        self._value = self.grid.value
        self.changed()


class Entry(Control):
    """The matrix E, whose rows follow the number of states. None asks for a direction in V*."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.grid, self.counter = Grid(guard, "E"), Counter(guard, "disturbances", most=4)
        self.grid.on_change, self.counter.on_change = self.changed, self._resize
        self._note = styled(prose(), "ml-note")
        self.children = [self.grid, stack(self.counter, self._note)]
        styled(self, "ml-row").layout.margin = "0 2em 0 0"
        self.value = None

    @property
    def value(self) -> Any:
        """What has been typed."""
        return None if self._unset else self.grid.value

    @value.setter
    def value(self, source: Any) -> None:
        self._unset = source is None
        self._states: int | None = None
        if is_sequence(source) and not any(map(is_sequence, source)):
            source = [[entry] for entry in source]
        if source is not None:
            self.grid.value = source

    def read(self, system: StateSpace, realised: bool) -> Matrix:
        """E for this plant."""
        n = system.order
        if self._unset:
            self.value = Matrix.hstack(Geometry(system).V.basis, Matrix.identity(n))[:, :1]
        elif self._states not in (None, n):
            self.grid.resize(n, self.counter.value)
        self._states, self.counter.value = n, self.grid.shape[1]
        set_visible(self.counter, not self.grid.as_text)
        self._note.value = "<i>Ed</i> joins the state equation." + (
            "<br>Its rows are the states of the<br>minimal model in step 0." * realised
        )
        return self.grid.read()

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        self.grid.mark(error)

    def _resize(self) -> None:
        self.grid.resize(self.grid.shape[0], self.counter.value)
        self.changed()
