"""The Cascades and networks lab."""

from __future__ import annotations

import html
from collections.abc import Callable
from urllib.parse import quote

from ..core.algebra.errors import InputError
from ..core.algebra.roots import single_modes
from ..core.systems.state_space import StateSpace
from ..examples import modes, plants
from ..interchange.circuits import deck
from ..interchange.poles import by_channel, split_list
from ..numerics.arrays import Source
from ..views import markup
from ..views.block_diagrams import BlockDiagram, Form
from ..views.split_map import SplitMap
from ..worked.modal.cascade import CascadeForm, cascade_form
from ..worked.modal.network import Network, netlist
from ..worked.modal.parallel import parallel_form
from ..worked.modal.semi_cascade import semi_cascade_form
from ..worked.phrase import Phrase
from ..worked.systems.poles_zeros import poles, zeros
from ..worked.systems.realization import as_system
from .cascade_roots import FirstBlock
from .parts.boxes import Widget, card, columns, maths, prose, row, set_visible, stack, styled
from .parts.controls import choice, field, fraction_sides
from .parts.lab import Lab

_SEARCHED_POLES = 20  # The finest cascade of a larger plant is slow, so one mode is split off.
_FORMS: dict[str, Callable[..., Form]] = {
    "cascade": cascade_form,
    "parallel": parallel_form,
    "semi-cascade": semi_cascade_form,
}
_HOW = (
    "Click roots, or drag the boundary, to fill the first block. In the fields, commas part the "
    "roots of a block, and semicolons the blocks. The rest make a last block."
)


def _groups(text: str) -> list[list[str] | None]:
    """A list for each block. An empty one is left open, and "none" is one without roots."""
    return [split_list(part) if part.strip(" ,") else None for part in by_channel(text)]


class Cascades(Lab[Form, Source]):
    """Split a plant into blocks side by side or in a row, and build it as a circuit.

    Settings: `form`, `side`, and the text of `poles` and `zeros`, which the plane fills in too.
    """

    title = "Cascades and networks"
    question = "Can a plant be built from small blocks, with no state to spare?"
    takes_models = True
    examples = (
        modes.TWO_PORT_NETWORK,
        modes.BUTTERWORTH_FILTER,
        modes.SEPARATE_CHANNELS,
        plants.QUADRUPLE_TANK.but(form="parallel"),
        modes.TWO_UNSTABLE_MODES.but(
            "The first factor holds the unstable modes, which is where modal control acts. From "
            "Tsay, Shieh and Barnett (1988), Example 6.2.",
            form="semi-cascade",
            poles="1, 2",
        ),
        modes.SLOW_AND_FAST_MODES.but(
            "This plant is not square, so count the signals between its sections.", poles="-4, -8"
        ),
    )

    def build(self) -> list[Widget]:
        forms = {name.capitalize(): name for name in _FORMS}
        self.form = self.option("form", choice("Form", forms))
        self.side = self.option("side", fraction_sides())
        self.poles = self.control("poles", field("Poles", "", 28, "automatic"))
        self.zeros = self.control("zeros", field("Zeros", "", 28, "automatic, or type none"))
        self._typed_roots = ("", "")
        self._network: Network | None = None
        self._roots = styled(maths(), "ml-note")
        self.diagram, self.network, self.listing = self.plot(BlockDiagram()), maths(), prose()
        self.map = self.plot(SplitMap(3.5, 3.3))
        self.diagram.least_width = 640
        self._first = FirstBlock(self.map, self.poles, self.zeros, self.recompute)
        beside = stack(row(self.poles, self.zeros), self.diagram, self._roots)
        picture = card(columns(self.map, beside))
        circuit = card(self.network, self.listing, heading="As a circuit")
        return [picture, self.report.verdict, self.stepper, circuit]

    def compute(self, given: Source) -> Form:
        plant, typed = as_system(given), (self.poles.value, self.zeros.value)
        try:
            form = self._form(plant)
        except InputError:
            if given == self.given or typed != self._typed_roots:
                raise
            self.poles.value = self.zeros.value = ""  # They were roots of the plant before.
            form = self._form(plant)
        self._typed_roots = self.poles.value, self.zeros.value
        return form

    def _form(self, plant: StateSpace) -> Form:
        is_cascade, arguments = self.form.value == "cascade", dict[str, object]()
        if groups := [group for group in _groups(self.poles.value) if group]:
            arguments["poles" if is_cascade else "groups"] = groups
        elif is_cascade and len(every := poles(plant.transfer_matrix())) > _SEARCHED_POLES:
            leftmost = map(complex, single_modes(every)[0])
            arguments["poles"] = [[f"{z:.12g}".strip("()") for z in leftmost]]
        if is_cascade and self.zeros.value.strip():
            arguments["zeros"] = _groups(self.zeros.value)
        if self.side.value == "left":
            arguments["side"] = "left"
        return self.call(_FORMS[self.form.value], plant, **arguments)

    def draw(self) -> None:
        form = self.result
        roots = {"poles": poles(form.source), "zeros": zeros(form.source)}
        found = Phrase("The plant’s poles: {poles}. Its zeros: {zeros}. " + _HOW, **roots)
        self._roots.value = markup.sentence(found)
        set_visible(self.zeros, isinstance(form, CascadeForm))
        self._first.show(form, roots["poles"], roots["zeros"])
        set_visible(self.diagram, solved := getattr(form, "solvable", True))
        if solved:
            self.diagram.show(form)
        try:
            self._network = network = netlist(form)
        except InputError as error:
            self._network, self.network.value, self.listing.value = None, markup.text(error), ""
            return
        self.network.value = markup.sentence(network.verdict) + markup.checks(network.checks)
        self.listing.value = (
            f'<p><a download="network.cir" href="data:text/plain,{quote(network.text)}">'
            "<u>Download the netlist</u></a>, and run it with <code>ngspice -b network.cir</code>."
            "</p><details><summary>Show the netlist, with its values cut to six digits</summary>"
            f'<pre tabindex="0">{html.escape(deck(network.source, network.subnetworks, 6))}</pre>'
            "</details>"
        )

    def code(self) -> str:
        return super().code() + "\ntext = ml.netlist(result).text" * bool(self._network)
