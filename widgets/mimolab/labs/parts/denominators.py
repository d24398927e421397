"""The λ-matrix that a lab works on: the one typed, or the denominator of a plant."""

from __future__ import annotations

from ...core.algebra.matrix import Matrix
from ...core.systems.structure import select
from ...views import markup
from ...worked.latent.inverse import InverseRealization, realize_inverse
from ...worked.phrase import Phrase
from ...worked.systems.realization import SystemLike, as_system
from .boxes import maths, set_visible, styled

_NOTE = Phrase(
    "This is a plant, so the lab works on its denominator: the $D$ of the right fraction "
    "$N·D^-1$, which is called $P$ below. Its latent roots are the poles that the inputs reach."
)


class Denominator:
    """Reads a lab's source, and keeps the realisation of its inverse while the source stays."""

    def __init__(self) -> None:
        self.note = styled(maths(markup.sentence(_NOTE)), "ml-note")
        self.code = ""
        self._read: tuple[object, InverseRealization] | None = None

    def inverse_of(self, given: SystemLike) -> InverseRealization:
        """The realisation that all the functions of a λ-matrix start from."""
        is_plant = not (isinstance(given, Matrix) and given.is_polynomial)
        if self._read is None or self._read[0] != (given.variable, type(given), given):
            P = given
            if is_plant:
                system = as_system(given)
                P = select(system.A, system.B).denominator(system.variable)
            self._read = (given.variable, type(given), given), realize_inverse(P)
        set_visible(self.note, is_plant)
        self.code = "P = ml.characteristic_matrix(P).D\n" * is_plant
        return self._read[1]
