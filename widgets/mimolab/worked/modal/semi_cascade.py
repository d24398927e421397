"""Semi-cascade forms, after Section 6.2.1 of Tsay, Shieh and Barnett (1988)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from operator import matmul

from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.design.decompositions import SemiCascade, semi_cascade
from ...core.design.placement import Plant
from ...core.systems.realization import make_minimal
from ...core.systems.state_space import StateSpace
from ...interchange.root_choices import Groups, deal, refuse_loose_group
from ..derivation import Check, Step, check, step
from ..identities import has_roots
from ..phrase import Phrase
from ..sides import Side, read_side
from ..systems.realization import SystemLike, as_system, matrices
from .subsystems import TransferForm, at, rounding_note


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SemiCascadeForm(TransferForm):
    """G = N·Dₖ⁻¹⋯D₁⁻¹ for the `factors` D₁, …, Dₖ; on the left, G = D₁⁻¹⋯Dₖ⁻¹·N.

    `poles` has the latent roots of each factor, and the A of `system` is block triangular.
    """

    N: Matrix
    factors: tuple[Matrix, ...]
    poles: tuple[Roots, ...]
    system: StateSpace
    _plant: Plant
    _working: SemiCascade

    def _values(self) -> Iterable[Matrix]:
        return [self.system.A]

    def _value(self, point: Fraction | None) -> Matrix:
        N, *factors = (self.side.turn(at(M, point)) for M in (self.N, *self.factors))
        return self.side.turn(N @ reduce(matmul, factors, Matrix.identity(N.shape[1])).inv())

    @property
    def verdict(self) -> Phrase:
        if not self.factors:
            return Phrase("$G$ is constant, so there is nothing to split.")
        inverses = "".join(f"·D_{i}^-1" for i in range(len(self.factors), 0, -1))
        sentence = self.side.say(
            f"$G = ⟨N{inverses}⟩$. The factor $D_1$, next to the {{input}}, has the poles "
            "{first}, and all the zeros stay in $N$.",
            first=self.poles[0],
        )
        return Phrase.join([sentence, *rounding_note(self.exact)])

    @property
    def shown(self) -> Mapping[str, object]:
        return {"N": self.N, **{f"D_{i}": factor for i, factor in enumerate(self.factors, 1)}}

    def _steps(self) -> Iterator[Step]:
        yield self._start()
        side, why = self.side, "The plant is $⟨N·D^-1⟩$, and the latent roots of $D$ are its poles."
        fraction = {"N": self._plant.N, "D": self._plant.D}
        yield side.step("Write the plant as a fraction", why, fraction)
        pieces = zip(self.poles, self._working.divisors, self._working.factors, strict=True)
        yield from (_divide_step(i, *piece, side) for i, piece in enumerate(pieces, 1))
        if self.factors:
            why = "In coordinates that follow the groups, no group of states drives {one} one."
            one = "a later" if side.is_left else "an earlier"
            yield step("Read off a triangular model", why, matrices(self.system), one=one)

    def _checks(self) -> Iterator[Check]:
        yield self._identity_check(Phrase("The factors multiply to $G$"))
        if self.factors:
            yield check(all(D.is_polynomial for D in self.factors), "Each $D_i$ is polynomial")
            pairs = zip(self.factors, self.poles, strict=True)
            yield check(
                all(has_roots(D.det(), roots) for D, roots in pairs),
                "Each $det D_i$ has the poles of its group as its roots",
            )
            A, ends = self.side.turn(self.system.A), accumulate(map(len, self.poles))
            yield check(all(A[:k, k:].is_zero for k in ends), "$A$ is block triangular")
        yield self._model_check(self.system, "The model has the transfer matrix $G$")


def _divide_step(i: int, poles: Roots, divisor: Matrix, factor: Matrix, side: Side) -> Step:
    return side.step(
        "Split off factor {i}",
        "The modes at {poles} obey an equation of their own. Its characteristic matrix $D_1$ "
        "divides $D$, and has just those latent roots."
        if i == 1
        else "With the modes at {poles} added, the characteristic matrix is $L_{i}$. It is "
        "$⟨{before}·D_{i}⟩$, so the quotient $D_{i}$ has the new latent roots.",
        {f"D_{i}": factor} | ({f"L_{i}": divisor} if i > 1 else {}),
        i=i,
        poles=poles,
        before=Phrase("D_1" if i == 2 else f"L_{i - 1}"),
    )


def semi_cascade_form(X: SystemLike, groups: Groups = None, side: str = "right") -> SemiCascadeForm:
    """Factor the denominator of G = N·D⁻¹ as D₁⋯Dₖ, with a factor for each group of poles.

    Groups are given as for `parallel_form`, but a multiple pole is taken only as often as it is
    listed. The input meets the first group first. On the left, G = D⁻¹·N with D = Dₖ⋯D₁, and the
    first group is next to the output.

    >>> semi_cascade_form("(s+3)/((s+1)(s+2))", [-1]).factors
    (Matrix("s + 1"), Matrix("s + 2"))
    """
    refuse_loose_group(side)
    side, minimal = read_side(side), make_minimal(as_system(X))
    poles, plant = minimal.system.eigenvalues, Plant(side.facing(minimal.system))
    shares, left = deal(poles, list(poles.modes) if groups is None else groups, "Group")
    dealt = tuple(roots for roots in (*shares, left) if roots)
    found = semi_cascade(plant.system, dealt)
    return SemiCascadeForm(
        source=minimal.system,
        side=side,
        N=side.turn(plant.N if dealt else plant.system.D),
        factors=tuple(map(side.turn, found.factors)),
        poles=dealt,
        system=side.facing(found.system),
        _minimal=minimal,
        _plant=plant,
        _working=found,
    )
