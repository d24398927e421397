"""The minimal bases lab."""

from __future__ import annotations

from ..core.algebra.matrix import Matrix, MatrixLike
from ..examples import descriptions, matrices
from ..views import markup
from ..views.descriptions import show_degrees
from ..views.young import YoungDiagrams
from ..worked.forms.bases import MinimalBasis, image_basis, kernel_basis
from .parts.boxes import Widget, card, columns, maths, set_visible
from .parts.controls import choice, sides, switch
from .parts.editor import Editor, halves
from .parts.stepped_lab import SteppedLab


class MinimalBases(SteppedLab[MinimalBasis, Matrix]):
    """Find the simplest polynomial basis of a kernel or an image, or have your own judged.

    Settings: `space` ("kernel" or "image"), `side` ("right" or "left"), `own` and its basis `K`,
    and `show_answer`.
    """

    title = "Minimal bases"
    question = "How low can the degrees of a polynomial basis go?"
    symbol = "M"
    examples = (
        descriptions.THREE_POLYNOMIALS,
        descriptions.BASIS_TO_MEND,
        descriptions.WASTEFUL_BASIS,
        descriptions.FRACTION_AS_KERNEL,
        descriptions.PENCIL_KERNEL,
        matrices.DEPENDENT_ROWS.but(
            "The left kernel holds the relation between the rows.", side="left"
        ),
    )

    def __init__(self, M: MatrixLike = None, **settings: object) -> None:
        super().__init__(M, **settings)

    def build(self) -> list[Widget]:
        spaces = {"Kernel": "kernel", "Image": "image"}
        self.space = self.option("space", choice("Basis of", spaces))
        self.side = self.option("side", sides("Side", "Right (columns)", "Left (rows)"))
        self.own = self.option("own", switch("Judge a basis of my own"))
        self.K, self._marks = self.control("K", Editor(self.guard, "K")), maths()
        self._own_basis = card(halves(self.K, self._marks), heading="Your basis")
        self.inputs.children += (self._own_basis,)
        self.diagrams = self.plot(YoungDiagrams(4.4, 2.2))
        return [columns(self.stepper, self.diagrams), self.build_answer()]

    def compute(self, given: Matrix) -> MinimalBasis:
        set_visible(self._own_basis, self.own.value)
        find = kernel_basis if self.space.value == "kernel" else image_basis
        result = self.call(find, given, side=self.side.value)
        if self.own.value:
            self._marks.value = ""
            if self.K.read().is_zero and result.indices:
                self.K.value = result.basis * 0
            self._marks.value = markup.checks(result.judge(self.K.read()))
        return result

    def draw_answer(self, shown: bool) -> None:
        self.diagrams.draw(show_degrees, self.result, answer=shown)
