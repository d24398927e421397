"""The Nine-fold decomposition lab."""

from __future__ import annotations

from functools import partial

from ..core.algebra.errors import in_words
from ..core.systems.geometry import ZEROS, Geometry
from ..examples import geometry, physical, plants
from ..numerics.arrays import Source
from ..views import markup
from ..views.lattice import KINDS, SIDEWAYS, LatticeDiagram
from ..views.ninefold import BlockPattern, ZeroMap
from ..views.notation import unicode
from ..views.young import YoungDiagrams
from ..worked.geometry import ninefold as core
from ..worked.geometry.invertibility import invertibility_in
from ..worked.geometry.lattice import EDGES, PARTS
from ..worked.phrase import Phrase
from ..worked.systems.realization import as_system
from .parts.boxes import Widget, card, columns, maths, row, stack
from .parts.controls import choice, switch
from .parts.gestures import ClickTarget
from .parts.lab import Lab

# For each kind: its button, its name, and what it is.
_WORDS = {
    "transmission": ("Transmission", "Transmission zeros", "the zeros of the transfer matrix"),
    "invariant": ("Invariant", "Invariant zeros", "the modes on $V^*/R^*$, which no friend moves"),
    "system": ("System", "System zeros", "the transmission zeros and every hidden mode"),
    "input_decoupling": (
        "Input decoupling",
        "Input decoupling zeros",
        "the modes on $X/X_r$, which no input reaches",
    ),
    "output_decoupling": (
        "Output decoupling",
        "Output decoupling zeros",
        "the modes on $X_u$, which no output shows",
    ),
    "input_output_decoupling": (
        "Both",
        "Input-output decoupling zeros",
        "the modes that are hidden on both sides",
    ),
    "infinite": (
        "At infinity",
        "Orders at infinity",
        "the lengths of the chains of integrators that fill $S^*/R^*$",
    ),
    "kernel": ("Kernel", "Kernel indices", "the least degrees of inputs that give no output"),
    "corange": (
        "Co-range",
        "Co-range indices",
        "the least degrees of the relations that all outputs obey",
    ),
}


def _name(part: int) -> str:
    return unicode(f"X_{part + 1}")


class Ninefold(Lab[core.Ninefold, Source]):
    """See every kind of zero on the lattice of subspaces, in the blocks and in the plane.

    A click on an edge or a diagonal block lights a kind that lives there.

    Settings: `kind` (a kind of `ml.zeros`, or "infinite", "kernel" or "corange"), and `friends`,
    which shows the blocks with the feedback and the injection applied.
    """

    title = "Nine-fold decomposition"
    question = "Where in the state space does each kind of zero live?"
    takes_models = True
    examples = (
        geometry.FOUR_ZEROS.but(kind="invariant"),
        geometry.NINE_PARTS.but(kind="system"),
        geometry.CANCELLED_ZERO.but(kind="output_decoupling"),
        geometry.SYSTEM_ZERO_ONLY.but(kind="system"),
        geometry.RANK_ONE_PLANT.but(kind="kernel"),
        plants.QUADRUPLE_TANK_NONMINIMUM_PHASE,
        geometry.PHANTOM_ZEROS.but(kind="infinite"),
        physical.COLUMN,
    )

    def build(self) -> list[Widget]:
        kinds = {words[0]: kind for kind, words in _WORDS.items()}
        self.kind = self.control("kind", choice("Light up", kinds), self._light)
        friends = switch("Apply the friends F and G", True)
        self.friends = self.control("friends", friends, self._draw_blocks)
        self.lattice = self.plot(LatticeDiagram(SIDEWAYS, "\nClick an edge to light it."))
        self.lattice.least_width = 800
        self.blocks, self.plane = self.plot(BlockPattern(4.8, 3.8)), self.plot(ZeroMap(5.2, 3.8))
        self.young = self.plot(YoungDiagrams(5.4, 2.0))
        self._meaning, self._inverses = maths(), maths()
        self._clicked: int | None = None
        figures = columns(stack(self.blocks, self.friends), self.plane)
        return [
            card(row(self.kind), self.lattice, self._meaning, figures),
            self.stepper,
            self.report.verdict,
            columns(card(self.young), card(self._inverses, heading="Inverses")),
        ]

    def compute(self, given: Source) -> core.Ninefold:
        geometry = Geometry(as_system(given))
        result, self._geometry = core.ninefold_in(geometry), geometry
        return result

    def draw(self) -> None:
        result = self.result
        self._lists = {
            "infinite": result.infinite_zero_orders,
            "kernel": result.kernel_indices,
            "corange": result.corange_indices,
        }
        named = {_WORDS[kind][0]: parts for kind, parts in self._lists.items()}
        self.young.show(named, "Orders and indices")
        inverses = invertibility_in(self._geometry)
        self._inverses.value = f"<p><b>{markup.sentence(inverses.verdict)}</b></p>" + "".join(
            f"<p>{markup.sentence(step.why)}</p>" for step in inverses.steps[-2:]
        )
        self._light()

    def _light(self) -> None:
        kind = self.kind.value
        lit, (_, name, meaning) = KINDS[kind], _WORDS[kind]
        found = self.result.zeros(kind) if kind in ZEROS else in_words(self._lists[kind])
        parts = in_words(f"$X_{k + 1}$" for k in lit)
        told = Phrase(f"{{found}}. They are {meaning}, and live on {parts}.", found=found)
        self._meaning.value = f"<p><b>{name}:</b> {markup.sentence(told)}</p>"
        self.plane.show(self.result, lit)
        self.lattice.drawing.show(self.result, lit)  # `draw_step` follows, and paints it.
        self.lattice.targets = self._edge_targets()
        self._draw_blocks()
        self.draw_step(self.stepper.position)

    def _draw_blocks(self) -> None:
        drawing, lit = self.blocks.drawing, KINDS[self.kind.value]
        drawing.show(self.result, lit, self.friends.value)
        self.blocks.targets = [
            ClickTarget(f"Block {_name(k)}", drawing.axes, a, partial(self.pick, k), b, k in lit)
            for k, (a, b) in drawing.diagonal.items()
        ]
        self.blocks.refresh()

    def _edge_targets(self) -> list[ClickTarget]:
        """The keyboard stops at one edge of each part."""
        drawing, lit, targets = self.lattice.drawing, KINDS[self.kind.value], list[ClickTarget]()
        for part in range(9):
            for n, edge in enumerate((edge for edge in EDGES if edge.part == part), 1):
                lower, upper = (complex(*drawing.layout.place(node)) for node in edge[:2])
                clear = (upper - lower) * 0.15  # Of the nodes, where other edges end too.
                name, click = f"Edge {n} of {_name(part)}", partial(self.pick, part)
                place = name, drawing.axes, lower + clear, click, upper - clear
                targets.append(ClickTarget(*place, pressed=part in lit, stroke=True, twin=n > 1))
        return targets

    def pick(self, part: int) -> None:
        """Light the narrowest kind on a part, counted from 0. Picking it again lights the next."""
        kinds = sorted((kind for kind in KINDS if part in KINDS[kind]), key=lambda k: len(KINDS[k]))
        now = self.kind.value
        goes_on = now == kinds[0] or (now in kinds and part == self._clicked)
        self.kind.value = kinds[(kinds.index(now) + 1) % len(kinds) if goes_on else 0]
        self._clicked = part
        self._light()

    def draw_step(self, position: int) -> None:
        """Frame the subspace that the step finds, or completes."""
        name = next(iter(self.result.steps.at(position).state))
        completed = {f"X_{k}": part.upper for k, part in enumerate(PARTS, 1)}
        self.lattice.drawing.point_at(completed.get(name, name))
        self.lattice.refresh()

    def code(self) -> str:
        return "result = ml.ninefold(G)"
