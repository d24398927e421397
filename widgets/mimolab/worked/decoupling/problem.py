"""What every way of decoupling blocks of outputs has in common."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ...core.algebra.errors import in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.region import Region, read_region
from ...core.algebra.roots import Roots
from ...core.systems.realization import Trimmed, make_minimal
from ...core.systems.state_space import StateSpace
from ...interchange.requirements import proper_matrix
from ..derivation import Check, Step, check, step
from ..designs import StateLaw
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system, read_system, realization_steps
from .blocks import Blocks, is_block_diagonal, read_blocks


class Problem(NamedTuple):
    """A plant with its partition. There is a `realization` if it came as a transfer matrix."""

    system: StateSpace
    transfer: Matrix
    blocks: tuple[int, ...]
    region: Region
    realization: Trimmed | None

    @staticmethod
    def read(X: SystemLike, blocks: Blocks, region: Region | None) -> Problem:
        """Read the arguments of a decoupling call."""
        given = read_system(X)
        realization = make_minimal(proper_matrix(given)) if isinstance(given, Matrix) else None
        system = realization.system if realization else as_system(given)
        transfer = system.transfer_matrix()
        sizes = read_blocks(blocks, transfer)
        return Problem(system, transfer, sizes, read_region(region, system.variable), realization)

    @property
    def is_diagonal(self) -> bool:
        """Whether each output is a block of its own."""
        return all(size == 1 for size in self.blocks)

    def start(self, law: str, uses_state: bool = True) -> Step:
        """The position before the first step. The plant is P, since G is the input gain."""
        realization = self.realization if uses_state else None
        state = {f"P({self.system.variable})": self.transfer}
        details = realization_steps(realization) if realization else None
        return step(
            "The plant",
            f"We want ${law}$ such that "
            + (
                "each $v_i$ moves $y_i$ alone."
                if self.is_diagonal
                else "each block of outputs has new inputs of its own, which move no other block, "
                "and no rank is lost. The blocks have sizes {sizes}."
            )
            + (" The state $x$ is that of a minimal model." if realization else ""),
            state,
            details,
            sizes=in_words(self.blocks),
            s=self.system.variable,
        )

    @property
    def rows(self) -> str:
        """The word for the parts of the plant that are to be decoupled."""
        return "rows" if self.is_diagonal else "blocks"

    @property
    def has_usual_region(self) -> bool:
        """Whether stable means what it usually does."""
        return self.region == Region.stable(self.system.discrete)

    def unstable(self, roots: Roots) -> Roots:
        """The roots that lie outside the stability region."""
        return roots.unstable if self.has_usual_region else roots.outside(self.region)

    @property
    def meaning(self) -> Phrase:
        """A remark on what "stable" means, when that is not the usual."""
        template = "" if self.has_usual_region else " Stable means {region} here."
        return Phrase(template, region=str(self.region))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BlockDecoupling(StateLaw):
    """A control law under which each of the `blocks` of outputs has new inputs of its own.

    `closed_loop` is the transfer matrix from v to y, and `input_blocks` are the numbers of inputs.
    `poles` are the chosen ones, a set for each block. Unless it is `solvable`, these are None.
    """

    _problem: Problem
    fixed_poles: Roots | None = None  # type: ignore[assignment]
    poles: tuple[Roots, ...] | None = None  # type: ignore[assignment]
    witness: Matrix | None = None
    input_blocks: tuple[int, ...] | None = None
    _requested: tuple[Roots, ...] | None = None

    @property
    def blocks(self) -> tuple[int, ...]:
        """The number of outputs in each block."""
        return self._problem.blocks

    @property
    def externally_stable(self) -> bool | None:
        """Whether the transfer matrix from v to y is stable, whatever the hidden states do."""
        T = self.closed_loop
        return None if T is None else not self._unstable(Roots(T.den, self.system.variable))

    def _hidden_poles(self) -> list[Roots]:
        """The poles of the loop that were not chosen for a block."""
        return [] if self.fixed_poles is None else [self.fixed_poles]

    def _every_pole(self) -> Roots | None:
        if self.poles is None:
            return None
        return Roots.union([*self.poles, *self._hidden_poles()], self.system.variable)

    def _unstable(self, roots: Roots) -> Roots:
        return self._problem.unstable(roots)

    def _stability(self) -> list[Phrase]:
        return []

    def _is_as_asked(self) -> bool:
        """Whether the plant and the blocks are those of the request."""
        return (self.system, self.blocks) == (self._problem.system, self._problem.blocks)

    def _decoupling_checks(self, T: Matrix) -> Iterator[Check]:
        widths, problem = self.input_blocks or (), self._problem
        yield check(
            self._is_as_asked()
            and sum(widths) == T.shape[1] == T.rank() == problem.transfer.rank()
            and is_block_diagonal(T, self.blocks, widths),
            "$T$ is {shape}, and has the rank of the plant, {rank}",
            shape="diagonal" if problem.is_diagonal else "block diagonal",
            rank=T.shape[1],
        )
        yield check(
            self.externally_stable == (not Roots(T.denominator).outside(problem.region)),
            "$T$ is stable" if self.externally_stable else "$T$ is not stable",
        )
