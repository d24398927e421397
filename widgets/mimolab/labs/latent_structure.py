"""The Latent structure lab."""

from __future__ import annotations

from functools import partial

from ..core.algebra.matrix import MatrixLike
from ..core.algebra.roots import Roots
from ..core.forms.tableau import Line
from ..examples import lambda_matrices as catalogue
from ..numerics.arrays import Source
from ..views import markup
from ..views.latent import ChainDiagrams, RootMap
from ..worked.latent import chains
from ..worked.latent.inverse import CanonicalLambdaMatrix, canonical_lambda_matrix
from ..worked.latent.solvent_sets import CompleteSolvents, complete_solvents
from ..worked.latent.solvents import Solvent, solvent
from ..worked.phrase import Phrase
from .parts.boxes import Widget, card, columns, maths, set_visible, styled
from .parts.controls import choice, sides
from .parts.denominators import Denominator
from .parts.lab import Lab
from .parts.root_picker import RootPicker, root_targets

Outcome = chains.LatentStructure | CanonicalLambdaMatrix | Solvent | CompleteSolvents


def _listed(chain: chains.JordanChain, side: str) -> str:
    heading = Phrase("{side} chain at {root}", side=side.title(), root=chain.root)
    return f"<h3>{markup.sentence(heading)}</h3>{markup.values(chain.links(side))}"


class LatentStructure(Lab[Outcome, Source]):
    """See where a λ-matrix loses rank and in which directions, and build solvents from those.

    Settings: `find` ("chains", "canonical", "solvent" or "complete"), `side`, and the `roots` of
    a solvent. Given a plant, the lab works on its denominator.
    """

    title = "Latent structure"
    question = "Where does a λ-matrix lose rank, in which directions, and has it a matrix root?"
    symbol = "P"
    takes_models = True
    examples = (
        catalogue.CHAINS_THREE_AND_ONE,
        catalogue.FIVE_SOLVENTS.but(find="solvent", roots=["-1", "-2"]),
        catalogue.QUARTIC_WITH_FOUR_ROOTS.but(find="canonical"),
        catalogue.TWO_MASSES,
        catalogue.RESONANT_CHAIN,
        catalogue.NO_SQUARE_ROOT.but(find="solvent"),
        catalogue.DAMPED_MASSES.but(find="complete"),
    )

    def __init__(self, P: MatrixLike = None, **settings: object) -> None:
        super().__init__(P, **settings)

    def build(self) -> list[Widget]:
        tasks = {
            "Jordan chains": "chains",
            "Canonical form": "canonical",
            "One solvent": "solvent",
            "Complete set": "complete",
        }
        self.find = self.option("find", choice("Find", tasks))
        self.side = self.option("side", sides())
        self.roots = self.control("roots", RootPicker(self.guard, "Eigenvalues of the solvent"))
        self._denominator = Denominator()
        self.inputs.children += (self._denominator.note,)
        self.diagram, self.map = self.plot(ChainDiagrams(4.6, 2.7)), self.plot(RootMap(4.6, 2.7))
        self._chains = styled(maths(), "ml-headed")
        figures = card(self.roots, columns(self.map, self.diagram), self._chains)
        return [figures, self.report.verdict, self.stepper]

    def compute(self, given: Source) -> Outcome:
        inverse, side = self._denominator.inverse_of(given), self.side.value
        structure = chains.latent_structure(inverse)
        result: Outcome = structure
        if self.find.value == "canonical":
            result = canonical_lambda_matrix(inverse.matrix, self._line())
        elif self.find.value == "solvent":
            chosen = self.roots.fit(structure.roots, inverse.matrix.shape[0])
            result = solvent(inverse, chosen, side)
        elif self.find.value == "complete":
            result = complete_solvents(inverse, side=side)
        self.structure = structure
        return result

    def _line(self) -> Line:
        """The canonical form that leaves its unimodular factor on the chosen side."""
        return "column" if self.side.value == "right" else "row"

    def draw(self) -> None:
        picking, side = self.find.value == "solvent", self.side.value
        set_visible(self.roots, picking)
        self.diagram.show(self.structure, "q" if side == "right" else "p")
        self.map.drawing.show(self.structure.roots, "chosen" if picking else None)
        roots = self.structure.roots
        chosen = self.result.roots if isinstance(self.result, Solvent) else Roots()
        self.map.drawing.choose(chosen)
        click = partial(self.roots.toggle, roots, chosen)
        axes = self.map.drawing.axes
        self.map.targets = root_targets(axes, "Root", roots, chosen, click) if picking else ()
        self.map.refresh()
        self._chains.value = markup.side_by_side(_listed(c, side) for c in self.structure.chains)

    def code(self) -> str:
        side = f'side="{self.side.value}"'
        call = {
            "chains": "latent_structure(P)",
            "canonical": f'canonical_lambda_matrix(P, side="{self._line()}")',
            "solvent": f"solvent(P, {self.roots.code}, {side})",
            "complete": f"complete_solvents(P, {side})",
        }
        return f"{self._denominator.code}result = ml.{call[self.find.value]}"
