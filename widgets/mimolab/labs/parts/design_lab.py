"""What the labs that design a feedback share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from ...core.algebra.errors import InputError
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...numerics.responses import Model
from ...views.markers import FIXED, NEW_POLE, POLE, ZERO
from ...views.movable_poles import MovablePoles
from ...views.plane import Marked
from ...views.responses import model_of
from ...worked.designs import Design
from ...worked.systems.poles_zeros import poles, zeros
from ...worked.systems.realization import SystemLike
from .boxes import Widget, set_visible
from .grid import Grid
from .pole_handles import Fixed, Movable
from .pole_lab import AnyDesign, PoleLab
from .pole_lists import as_text
from .report import arguments_of

Made = TypeVar("Made", bound=Design)
_BLANK = ("", [["0"]])
_LONGEST_ARGUMENTS = 48


class DesignLab(PoleLab[AnyDesign]):
    """A lab whose `requests` are lists of poles and matrices that must fit the plant.

    A subclass fills in `design`, which asks for each request and then calls `design_by`. A
    blank request is filled with a suggestion. When the plant changes, so is one that stops fitting,
    and one that was only a suggestion for the plant before.
    """

    def add_requests(self, **requests: Widget) -> None:
        """Put the controls after the options, and make the figures."""
        self.requests = {name: self.option(name, widget) for name, widget in requests.items()}
        self._accepted: dict[str, Any] = {}
        self._suggested: dict[str, Any] = {}
        self.add_figures(MovablePoles)

    def design(self, given: SystemLike) -> AnyDesign:
        """The result for the plant and the requests."""
        raise NotImplementedError

    def why_fixed(self) -> str:
        """What a fixed pole says when it is pulled."""
        raise NotImplementedError

    def choose(self, request: str, text: str) -> None:
        """Fill in a request as if the learner had typed it."""
        self._suggested.pop(request, None)
        self.requests[request].value = text

    def movable(self, request: str, roots: Roots, name: str = "Closed-loop pole") -> Movable:
        """Poles that are dragged into the text of a request."""
        return Movable(name, roots, lambda listed: self.choose(request, as_text(listed)))

    def ask(self, name: str, suggest: Callable[[], str | Matrix]) -> str | Matrix:
        """Show a request, and read it."""
        widget = self.requests[name]
        self._asked.append(name)
        set_visible(widget, True)
        if widget.value in _BLANK or name in self._outdated:
            widget.value = suggest()
            self._suggested[name] = widget.value
            self._fresh.append(name)
        return widget.read() if isinstance(widget, Grid) else str(widget.value)

    def design_by(
        self,
        function: Callable[..., Made],
        given: SystemLike,
        usual: Callable[[], Made] | None = None,
        **arguments: object,
    ) -> Made:
        """Run a design, and remember it for `code`. Fresh suggestions came from the `usual` one."""
        try:
            is_usual = self._fresh == self._asked
            result = usual() if usual and is_usual else function(given, **arguments)
        except InputError as error:
            if error.name in ("D", "denominator"):  # On the page, D is the plant's feedthrough.
                error.name = self.requests["denominator"].name
            raise
        listed = [self.symbol, *arguments_of(**arguments)]
        inside = ", ".join(listed)
        if len(inside) > _LONGEST_ARGUMENTS:
            inside = "".join(f"\n    {item}," for item in listed) + "\n"
        self._code = f"result = ml.{function.__name__}({inside})"
        return result

    def _assign(self, settings: Mapping[str, object]) -> None:
        """A request that saved work, an example or a call names is a choice, whatever its value."""
        for name in settings:
            self._suggested.pop(name, None)
        super()._assign(settings)

    def _edited(self) -> None:
        for name, suggestion in self._suggested.items():
            if self.requests[name].value == suggestion:
                self.requests[name].value = _BLANK[isinstance(self.requests[name], Grid)]
        super()._edited()

    def compute(self, given: SystemLike) -> AnyDesign:
        before = {name: widget.value for name, widget in self.requests.items()}
        try:
            result = self._design_afresh(given, [])
        except InputError:
            # A request that was accepted and has not been touched is not the learner's mistake.
            asked = {name: before[name] for name in self._asked}
            if not asked or any(self._accepted.get(name) != asked[name] for name in asked):
                raise
            result = self._design_afresh(given, self._asked)
        self._accepted = {name: widget.value for name, widget in self.requests.items()}
        return result

    def _design_afresh(self, given: SystemLike, outdated: list[str]) -> AnyDesign:
        self._asked, self._fresh, self._outdated = list[str](), list[str](), outdated
        try:
            return self.design(given)
        finally:
            for name, widget in self.requests.items():
                set_visible(widget, name in self._asked)

    def draw_poles(
        self,
        movable: Sequence[Movable],
        following: Sequence[Fixed] = (),
        apart: Marked | None = None,
        asked: Roots | None = None,
    ) -> None:
        """Draw the plane with its handles. Poles that are set `apart` get their own marker.

        Without a design it shows those that were `asked` for, which as a rule are the movable ones.
        """
        design, system = self.result, self.result.system
        if not self.handles.held:
            self._own_roots = poles(system), zeros(system, "transmission")
        asked = asked or Roots.union((each.roots for each in movable), system.variable)
        closed = Roots(design.poles or asked, system.variable)
        sets = [
            (
                "closed loop" if design.solvable else "asked for",
                closed.without(apart[1]) if apart else closed,
                NEW_POLE,
            ),
            *([apart] if apart else []),
            ("open loop", self._own_roots[0], POLE),
            ("zeros", self._own_roots[1], ZERO),
            ("fixed", design.fixed_poles, FIXED),
        ]
        title = "Closed-loop poles" if design.solvable else "The plant"
        self.plane.drawing.show_sets(sets, system.variable, title)
        fixed = Fixed("Fixed pole", design.fixed_poles, self.why_fixed())
        self.handles.show(movable, [*following, fixed])

    def loop_model(self) -> tuple[Model, float] | None:
        """A model from v to y, if the loop is proper, and the time that its responses take."""
        design = self.result
        # The transfer matrix costs more than the design, but leaves out what is hidden and grows.
        is_quick = self.handles.held and self.duration and design.internally_stable
        if is_quick and (system := design.closed_loop_system) is not None:
            return Model.of(system), self.duration
        loop: Matrix | None = design.closed_loop
        return (
            None if loop is None or not loop.is_proper else model_of(loop, design.system.variable)
        )
