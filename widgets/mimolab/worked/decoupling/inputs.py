"""Input decoupling, after Proposition 5.3 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...core.algebra.errors import InputError, counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.roots import Roots
from ...core.design.placement import Plant
from ...core.design.pole_choice import default_groups
from ...core.systems.structure import select
from ...interchange.poles import PolesLike, by_channel, read_poles
from ..derivation import Check, Step, check, step
from ..feedback.state_feedback import FractionFeedback
from ..phrase import Phrase, listed
from ..residual import check_equal
from ..sides import RIGHT
from ..systems.realization import SystemLike, as_system


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class InputDecoupling(FractionFeedback):
    """A state feedback under which each new input drives states of its own, with `input_poles`."""

    input_poles: tuple[Roots, ...]

    def _achievement(self) -> Phrase:
        lists = (Phrase("$v_{j}$: {p}", j=j, p=p) for j, p in enumerate(self.input_poles, 1))
        template = "Each new input drives modes of its own. {all}."
        return Phrase(template, all=Phrase.join(lists, "; "))

    def _approach(self) -> Iterator[Step]:
        yield step(
            "Choose a diagonal denominator",
            "A diagonal matrix with the degrees {indices} is always within reach. Column $j$ of "
            "the closed loop is then column $j$ of the numerator over $d_j$ alone.",
            {"D_F": self.denominator},
            indices=listed(self.indices),
        )

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        loop = self.system.with_feedback(self.F, self.G)
        reached = [select(loop.A, loop.B[:, j]) for j in range(loop.shape[1])]
        yield check_equal(
            [one.denominator(loop.variable)[0, 0] for one in reached],
            [poles.polynomial for poles in self.input_poles],
            "Each input reaches just its own modes",
        )
        bases = Matrix.hstack(*(one.basis for one in reached))
        yield check(bases.rank() == bases.shape[1], "The subspaces that they reach are independent")


def _read(plant: Plant, poles: Sequence[PolesLike] | str | None) -> tuple[Roots, ...]:
    if poles is None:
        return tuple(default_groups(plant.system, plant.indices, plant.fixed_poles))
    lists = by_channel(poles)
    if not is_sequence(lists) or len(lists) != len(plant.indices):
        cause = f"give a list for each input, with {listed(plant.indices)} poles in them"
        raise InputError(cause, name="poles")
    chosen = []
    for j, (given, index) in enumerate(zip(lists, plant.indices, strict=True), 1):
        name = f"Poles of input {j}"
        chosen.append(read_poles(given, plant.variable, name))
        if len(chosen[-1]) != index:
            cause = f"it takes {counted(index, 'pole')}, its Kronecker index, not {len(chosen[-1])}"
            raise InputError(cause, name=name)
    return tuple(chosen)


def decouple_inputs(
    X: SystemLike, poles: Sequence[PolesLike] | str | None = None
) -> InputDecoupling:
    """Find u = Fx + Gv that makes the closed-loop denominator diagonal. This is always possible.

    `poles` has a list for each input, as long as its Kronecker index. None picks stable ones. The
    outputs stay coupled, since the numerator is unchanged.

    >>> decouple_inputs("1/s, 1/s^2; 0, 1/s", [[-1], [-2]]).denominator
    Matrix("s + 1, 0; 0, s + 2")
    """
    plant = Plant(as_system(X))
    chosen = _read(plant, poles)
    target = Matrix.diagonal(*(roots.polynomial for roots in chosen))
    return InputDecoupling._reaching(plant, RIGHT, target, input_poles=chosen)
