"""Block partial fractions, after Section 6.1.1 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.spectrum import SpectralSplit, split_spectrum
from ...core.design.decompositions import splits_by_divisors
from ...core.design.modal import modal_part
from ...core.design.placement import Plant
from ...core.systems.realization import make_minimal
from ...core.systems.state_space import StateSpace, in_parallel
from ...interchange.root_choices import Groups, refuse_loose_group, share_out
from ..derivation import Check, Step, check, step
from ..feedback.latent_targets import read_divisors
from ..identities import has_roots
from ..phrase import Phrase
from ..readable import plain
from ..sides import Side, read_side
from ..systems.realization import SystemLike, as_system
from .subsystems import Subsystem, TransferForm, rounding_note


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ParallelForm(TransferForm):
    """G is the sum of the strictly proper `parts` and a constant `feedthrough`."""

    parts: tuple[Subsystem, ...]
    _splits: tuple[SpectralSplit, ...]

    @property
    def feedthrough(self) -> Matrix:
        """The value of G at infinity."""
        return self.source.D

    @property
    def system(self) -> StateSpace:
        """A minimal model whose A is block diagonal, with a block for each part."""
        A, B, C = self.source.A[:0, :0], self.source.B[:0], self.source.C[:, :0]
        direct = self.source.like(A, B, C, self.feedthrough)
        return in_parallel([direct, *(part.system for part in self.parts)])

    def _values(self) -> Iterable[Matrix]:
        return (part.system.A for part in self.parts)

    def _value(self, point: Fraction | None) -> Matrix:
        return sum((part._value(point) for part in self.parts), self.feedthrough)

    @property
    def verdict(self) -> Phrase:
        if not self.parts:
            return Phrase("$G$ is constant, so there is nothing to split.")
        sentence = Phrase(
            "$G$ is a sum of {count} parts, of orders {orders}{direct}."
            if len(self.parts) > 1
            else "All the poles are in one group, so $G$ has one part, of order {orders}{direct}.",
            count=len(self.parts),
            orders=in_words(part.system.order for part in self.parts),
            direct="" if self.feedthrough.is_zero else ", and a constant",
        )
        return Phrase.join([sentence, *rounding_note(self.exact)])

    @property
    def shown(self) -> Mapping[str, object]:
        parts = {f"G_{i}": part for i, part in enumerate(self.parts, 1)}
        return parts if parts and self.feedthrough.is_zero else {**parts, "G(∞)": self.feedthrough}

    def _steps(self) -> Iterator[Step]:
        yield self._start()
        for i, (split, part) in enumerate(zip(self._splits, self.parts, strict=True), 1):
            yield _isolating_step(i, split, self.source, self.side)
            yield part._fraction_step(
                i,
                "Write part {i} as a fraction",
                "Its transfer matrix is $⟨N_{i}·D_{i}^-1⟩$, where $D_{i}$ is its {side} "
                "characteristic matrix. $D_{i}$ divides that of the whole plant, on the {other}.",
            )
        if self.parts:
            yield step(
                "Add the parts",
                "The projectors add up to $I$, so the outputs of the parts, with the direct term, "
                "add up to the output of the plant. Together they have its {states}.",
                {"A": self.system.A, "G(∞)": self.feedthrough},
                states=counted(self.source.order, "state"),
            )

    def _checks(self) -> Iterator[Check]:
        yield self._identity_check(Phrase("The fractions and the constant add up to $G$"))
        yield self._model_check(self.system, "The block diagonal model has the transfer matrix $G$")
        dets = [part.D.det() for part in self.parts]
        yield check(
            sum(det.degree for det in dets) == self.source.order,
            "The degrees of the $det D_i$ add up to the McMillan degree, {n}",
            n=self.source.order,
        )
        if self.parts:
            groups = [part.poles for part in self.parts]
            yield check(
                all(map(has_roots, dets, groups)) and groups == [s.chosen for s in self._splits],
                "Each $det D_i$ has the poles of its group as its roots",
            )


def _isolating_step(i: int, split: SpectralSplit, source: StateSpace, side: Side) -> Step:
    block = side.facing(modal_part(side.facing(source), split))
    return step(
        "Isolate group {i}",
        "The modes at {poles} fill an invariant subspace of dimension {n}, and the other modes "
        "fill a complement. With the projector $P$ on the first along the second, the "
        "component $Px$ of the state obeys an equation of its own.",
        {"P": side.turn(split.projector), f"A_{i}": block.A, f"B_{i}": block.B, f"C_{i}": block.C},
        i=i,
        poles=split.chosen,
        n=block.order,
    )


def _by_divisors(plant: Plant, divisors: Sequence[MatrixLike], side: Side) -> list[SpectralSplit]:
    splits = splits_by_divisors(plant, read_divisors(divisors, plant, side))
    if splits is None:
        D = plain(side.turn(plant.D))
        cause = f"they are not a complete set of {side.other} divisors of {D}"
        raise InputError(cause, name="divisors")
    return splits


def parallel_form(
    X: SystemLike,
    groups: Groups = None,
    side: str = "right",
    *,
    divisors: Sequence[MatrixLike] | None = None,
) -> ParallelForm:
    """Write G as a constant plus ΣNᵢ·Dᵢ⁻¹ (or ΣDᵢ⁻¹·Nᵢ), with a term for each group of poles.

    A group is a `Region` or a list of poles, and the poles left over make a last group. Without
    groups, each real pole and each complex pair gets a term. Equal poles stay together,
    unless a complete set of `divisors` of the characteristic matrix is given in place of groups.

    >>> parallel_form("(s+3)/((s+1)(s+2))").parts
    ([-1]·[s + 2]^-1, [2]·[s + 1]^-1)
    """
    refuse_loose_group(side)
    side, minimal = read_side(side), make_minimal(as_system(X))
    working = side.facing(minimal.system)
    if divisors is None:
        found = share_out(minimal.system.eigenvalues, groups)
        splits = [split_spectrum(working.A, group, working.variable) for group in found]
    elif groups is None:
        splits = _by_divisors(Plant(working), divisors, side)
    else:
        raise InputError("give groups or divisors, but not both")
    parts = tuple(Subsystem.of(modal_part(working, split), split.chosen, side) for split in splits)
    return ParallelForm(
        source=minimal.system, side=side, parts=parts, _minimal=minimal, _splits=tuple(splits)
    )
