"""The lab of fractions and realisations."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..core.algebra.derivation import Result
from ..core.systems.canonical import brunovsky_form, controller_form, observer_form
from ..core.systems.descriptions.doubly_coprime import doubly_coprime
from ..core.systems.descriptions.fractions import characteristic_matrix, left_mfd, right_mfd
from ..core.systems.descriptions.least_order import least_order
from ..core.systems.realization import SystemLike, minimal_realization, realize
from ..examples import descriptions, plants
from ..views.descriptions import overview, show_modes
from ..views.plane import PoleZeroMap
from .parts.boxes import Widget, card, columns, maths, row, set_visible
from .parts.controls import Order, menu
from .parts.equation_editor import EquationEditor
from .parts.lab import Lab


class _View(NamedTuple):
    """A description: its label, the call that derives it, and the channels that it orders."""

    label: str
    call: Callable[..., Result]
    ordered: str = ""
    side: str = ""


_VIEWS = {
    "model": _View("State-space model, with every mode", realize),
    "minimal": _View("Minimal realisation", minimal_realization),
    "least": _View("Equations of least order", least_order),
    "right": _View("Right coprime fraction", right_mfd),
    "left": _View("Left coprime fraction", left_mfd),
    "doubly": _View("Doubly coprime identity", doubly_coprime),
    "characteristic": _View("Right characteristic λ-matrix", characteristic_matrix, "input"),
    "left characteristic": _View(
        "Left characteristic λ-matrix", characteristic_matrix, "output", "left"
    ),
    "controller": _View("Controller form", controller_form, "input"),
    "observer": _View("Observer form", observer_form, "output"),
    "brunovsky": _View("Brunovsky form", brunovsky_form),
}


class Fractions(Lab):
    """See one system in every description, and step through the way to any of them.

    Settings: `view` ("model", "minimal", "least", "right", "left", "doubly", "characteristic",
    "left characteristic", "controller", "observer" or "brunovsky") and the `order` of the channels.
    """

    title = "Fractions and realisations"
    question = "Equations, states or fractions: how does one description lead to another?"
    symbol = "X"
    takes_models = True
    editor_class = EquationEditor
    examples = (
        descriptions.COUPLED_EQUATIONS.but(view="model"),
        descriptions.FIVE_POLES_THREE_STATES,
        plants.HIDDEN_ZERO.but("The zero that no entry has is a root of det N."),
        plants.FIVE_STATES.but(view="controller"),
        descriptions.TWIN_PENDULUMS,
        descriptions.UNSEEN_MODE,
        descriptions.DIFFERENCE_EQUATIONS,
        plants.TWO_CHAINS.but("Feedback can strip away all but the chains.", view="brunovsky"),
    )

    def __init__(self, X: SystemLike = None, **settings: object) -> None:
        super().__init__(X, **settings)

    def build(self) -> list[Widget]:
        labels = {view.label: name for name, view in _VIEWS.items()}
        self.view = self.control("view", menu("Derive", labels))
        self.view.value = "right"  # Every system has one, proper or not.
        self.order = self.control("order", Order(self.guard))
        self.map, self._overview = self.plot(PoleZeroMap(4.2, 3.0)), maths()
        self._drawn: object = None
        return [card(self._overview), row(self.view, self.order), columns(self.stepper, self.map)]

    def compute(self, given: SystemLike) -> Result:
        view = _VIEWS[self.view.value]
        options: dict[str, object] = {"side": view.side} if view.side else {}
        set_visible(self.order, view.ordered)
        if view.ordered:
            self.order.fit(given.shape[view.ordered == "input"], view.ordered)
            options["order"] = self.order.value
        result = view.call(given, **options)
        written = "".join(f", {name}={value!r}" for name, value in options.items())
        self._call = f"{view.call.__name__}(X{written})".replace("'", '"')
        return result

    def draw(self) -> None:
        if self._drawn != (system := repr(self.given)):
            self._overview.value = overview(self.given)
            show_modes(self.map.drawing, self.given)
            self.map.refresh()
            self._drawn = system

    def code(self) -> str:
        return f"result = ml.{self._call}"
