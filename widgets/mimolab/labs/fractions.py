"""The lab of fractions and realisations."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..examples import descriptions, physical, plants
from ..interchange.decimals import numbers_shown
from ..views.descriptions import overview, show_modes
from ..views.plane import PoleZeroMap
from ..worked.fractions.doubly_coprime import DoublyCoprime, doubly_coprime
from ..worked.fractions.equivalence import Equivalence, equivalence
from ..worked.fractions.fractions import MatrixFraction, characteristic_matrix, left_mfd, right_mfd
from ..worked.fractions.least_order import LeastOrder, least_order
from ..worked.systems.canonical import CanonicalForm, brunovsky_form, controller_form, observer_form
from ..worked.systems.realization import (
    Realization,
    as_transfer_matrix,
    minimal_realization,
    realize,
)
from .parts.boxes import Widget, card, columns, maths, set_visible, styled
from .parts.controls import Order, menu
from .parts.editor import Editor
from .parts.plant_forms import Plant
from .parts.report import script_of
from .parts.stepped_lab import SteppedLab

Outcome = Realization | LeastOrder | MatrixFraction | DoublyCoprime | CanonicalForm | Equivalence


class _View(NamedTuple):
    """A description: its label, the call that derives it, and the channels that it orders."""

    label: str
    call: Callable[..., Outcome]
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
    "equivalence": _View("Equivalence with a second system", equivalence),
}


class Fractions(SteppedLab[Outcome, Plant]):
    """See one system in every description, and step through the way to any of them.

    Settings: `view` ("model", "minimal", "least", "right", "left", "doubly", "characteristic",
    "left characteristic", "controller", "observer", "brunovsky" or "equivalence"), the `order` of
    the channels, the `other` system to compare with, and `show_answer`.
    """

    title = "Fractions and realisations"
    question = "Equations, states or fractions: how does one description lead to another?"
    symbol = "X"
    takes_models = True
    examples = (
        descriptions.COUPLED_EQUATIONS.but(view="model"),
        descriptions.FIVE_POLES_THREE_STATES,
        plants.HIDDEN_ZERO.but("The zero that no entry has is a root of det N."),
        plants.FIVE_STATES.but(view="controller"),
        descriptions.TWIN_PENDULUMS,
        descriptions.UNSEEN_MODE,
        descriptions.STATES_IN_DISGUISE,
        descriptions.ONE_TRANSFER_FUNCTION,
        descriptions.DIFFERENCE_EQUATIONS,
        plants.TWO_CHAINS.but("Feedback can strip away all but the chains.", view="brunovsky"),
        physical.AIRCRAFT,
        physical.WOOD_BERRY,
    )

    def build(self) -> list[Widget]:
        labels = {view.label: name for name, view in _VIEWS.items()}
        self.view = self.option("view", menu("Derive", labels))
        self.view.value = "right"  # Every system has one, proper or not.
        self.order = self.option("order", Order(self.guard))
        self.other = self.control("other", Editor(self.guard, "Y", models=True))
        self.editor.keeps_equations = self.other.keeps_equations = True
        self.inputs.children += (styled(self.other, "ml-second"),)
        self.map, self._overview = self.plot(PoleZeroMap(4.2, 2.8)), styled(maths(), "ml-headed")
        self._drawn: object = None
        steps, others = columns(self.stepper, self.map), card(self._overview)
        return [steps, self.build_answer(others), self.report.verdict, others]

    def compute(self, given: Plant) -> Outcome:
        view = _VIEWS[self.view.value]
        options: dict[str, object] = {"side": view.side} if view.side else {}
        set_visible(self.order, view.ordered)
        set_visible(self.other, view.call is equivalence)
        if view.call is equivalence:
            return self._compare(given)
        if view.ordered:
            self.order.fit(given.shape[view.ordered == "input"], view.ordered)
            options["order"] = self.order.value
        return self.call(view.call, given, **options)

    def _compare(self, given: Plant) -> Equivalence:
        if self.other.value == [["0"]]:
            self.other.value = as_transfer_matrix(given)
        result = equivalence(given, other := self.other.read())
        self._code = f"Y = {script_of(other)}\nresult = ml.equivalence(X, Y)"
        return result

    def draw(self) -> None:
        if self._drawn != (wanted := (repr(self.given), numbers_shown())):
            self._overview.value = overview(self.given)
            self.map.draw(show_modes, self.given)
            self._drawn = wanted
