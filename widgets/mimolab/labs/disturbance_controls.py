"""The controls of the Disturbances lab, whose choices depend on the plant."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import is_sequence
from ..core.algebra.roots import Roots
from ..core.systems.geometry import Geometry
from ..core.systems.state_space import StateSpace
from ..interchange.printer import is_tidy
from .parts.boxes import row, set_visible, small_print
from .parts.controls import Control, Counter, Lapsing, Ticks
from .parts.gestures import ClickTarget
from .parts.grid import Grid
from .parts.guard import Guard
from .parts.root_picker import name_of, root_targets


class ZeroPicker(Lapsing, Ticks):
    """A switch for each real zero and each pair. The value lists those that are on, as text."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "")
        self._zeros = self._cancelled = Roots()

    def fit(self, zeros: Roots, cancelled: Roots) -> None:
        """Offer these zeros."""
        self._zeros, self._cancelled, modes = zeros, cancelled, zeros.modes
        self.label.value = "Zeros to cancel" if modes else "The plant has no zeros to cancel."
        self.offer(
            [(f"{m}{' (unstable)' * (not m.is_stable)}", set(m) <= set(cancelled)) for m in modes]
        )

    def targets(self, axes: Axes) -> list[ClickTarget]:
        """The same switches, on the zeros in a plane."""
        return root_targets(axes, "Zero", self._zeros, self._cancelled, self._clicked)

    def _clicked(self, mode: Roots) -> None:
        box = self.boxes[self._zeros.modes.index(mode)]
        box.value = not box.value
        self.ticked()

    def ticked(self) -> None:
        pairs = zip(self._zeros.modes, self.boxes, strict=True)
        self._value = [name_of(mode, 12) for mode, box in pairs if box.value]
        self.changed()


class FreeDenominator(Lapsing):
    """The matrix Δ. The value is what was typed, or None for a stable one of the right degrees."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard)
        self.grid, self._note = Grid(guard, "Δ"), small_print()
        self.grid.on_change = self._edited
        self.children = [row(self.grid, guard.button("Reset Δ", self.reset), self._note)]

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


class DisturbanceMatrix(Control):
    """The matrix E, whose rows follow the number of states. None asks for a direction in V*.

    Its `grid` is not among its children, so that it can stand beside the plant's.
    """

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard, "ml-row")
        self.grid, self.counter = Grid(guard, "E"), Counter(guard, "disturbances", most=4)
        self.grid.on_change, self.counter.on_change = self.changed, self._resize
        self._note = small_print()
        self.children = [self.counter, self._note]
        self.value = None

    @property
    def value(self) -> Any:
        """What has been typed."""
        if self._unset:
            return None
        if self._is_shortened:
            return [[str(entry) for entry in line] for line in self.grid.given.tolist()]
        return self.grid.value

    @value.setter
    def value(self, source: Any) -> None:
        self._unset = source is None
        self._states: int | None = None
        self._proposed: Matrix | None = None
        if is_sequence(source) and not any(map(is_sequence, source)):
            source = [[entry] for entry in source]
        if source is not None:
            self.grid.value = source

    def read(self, system: StateSpace, realised: bool) -> Matrix:
        """E for this plant."""
        n = system.order
        if self._unset:
            self._propose(Matrix.hstack(Geometry(system).V.basis, Matrix.identity(n))[:, :1])
        elif self._states not in (None, n):
            self.grid.resize(n, self.counter.value)
        self._states, self.counter.value = n, self.grid.shape[1]
        set_visible(self.counter, not self.grid.as_text)
        self._note.value = (
            "<i>Ed</i> joins the state equation."
            + " The rows of <i>E</i> are the states of the model in step 0." * realised
            + " <i>E</i> is shown rounded, and stays exactly in <i>V</i>* until you edit it."
            * self._is_shortened
        )
        return self.grid.read()

    @property
    def _is_shortened(self) -> bool:
        return self._proposed is not None and self.grid.given is self._proposed

    def _propose(self, E: Matrix) -> None:
        """Use a direction exactly. If its numbers are long, show only their first digits."""
        if is_tidy(str(E)):
            self.value = E
            return
        self.value = [f"{x:.4g}" for x in E.to_numpy()[:, 0]]
        self.grid.given = self._proposed = E

    def mark(self, error: InputError | None) -> None:
        """Frame the cell that an error speaks of."""
        self.grid.mark(error)

    def _resize(self) -> None:
        self.grid.resize(self.grid.shape[0], self.counter.value)
        self.changed()
