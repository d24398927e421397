"""Diagonal decoupling by static state feedback."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..algebra.derivation import Check, Derivation, Result, Step, check
from ..algebra.errors import InputError, counted, located
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase
from ..algebra.polynomial import product
from ..algebra.reading import is_sequence
from ..algebra.roots import Roots
from ..forms.reduced import leading_coefficients
from ..systems.realization import SystemLike, minimal_realization
from ..systems.state_space import StateSpace
from . import decoupling_story as story
from .channels import Structure
from .pole_choice import default_poles


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FeedbackDecoupling(Result):
    """Whether u = Fx + Gv can make the transfer matrix of `system` diagonal, and how.

    `closed_loop` is the transfer matrix from v to y, and `poles` are the chosen ones, a channel.
    `internally_stable` says whether those and the `fixed_poles` are all stable. When the problem
    is not `solvable`, these are None, and `witness` is a row w with w @ decoupling_matrix == 0.
    """

    solvable: bool | None
    system: StateSpace
    decoupling_matrix: Matrix
    witness: Matrix | None = None
    F: Matrix | None = None
    G: Matrix | None = None
    closed_loop: Matrix | None = None
    poles: tuple[Roots, ...] | None = None
    fixed_poles: Roots | None = None
    internally_stable: bool | None = None
    structure: Structure = field(repr=False)

    @property
    def reason(self) -> str:
        """The verdict and its grounds, in plain text."""
        return str(self.verdict)

    @property
    def row_zeros(self) -> tuple[Roots, ...]:
        """The zeros that belong to each output alone. They stay in the closed loop."""
        return tuple(channel.zeros for channel in self.structure.channels)

    @property
    def pole_counts(self) -> tuple[int, ...]:
        """How many poles each channel takes."""
        return tuple(channel.pole_count for channel in self.structure.channels)

    def with_poles(self, poles: Sequence[Any] | None) -> FeedbackDecoupling:
        """The same design with other poles, without repeating the analysis."""
        return _design(self.structure, self.steps.start, poles)

    @property
    def verdict(self) -> Phrase:
        if self.poles is None:
            return story.refusal(self.structure)
        return story.stability(self.structure, self.poles)

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {"B^*": self.decoupling_matrix, "w": self.witness}
        return {"F": self.F, "G": self.G, f"T({self.system.variable})": self.closed_loop}

    def _checks(self) -> Iterator[Check]:
        if self.poles is None or self.fixed_poles is None:
            leading = leading_coefficients(self.system.transfer_matrix())
            yield check(
                self.witness is not None
                and not self.witness.is_zero
                and (self.witness @ leading).is_zero,
                "$w$ is not zero, and $w·B^* = 0$ for the leading coefficients of the plant",
            )
            return
        loop = self.system.with_feedback(self.F, self.G)
        T, n = loop.transfer_matrix(), self.system.shape[0]
        yield check(
            self.closed_loop == T, "$T$ is the transfer matrix of $(A + BF, BG, C + DF, DG)$"
        )
        yield check(
            all(bool(T[i, j]) == (i == j) for i in range(n) for j in range(n)),
            "It is diagonal, and no diagonal entry is zero",
        )
        modes = Roots(loop.A.charpoly(), loop.variable)
        yield check(
            modes.poly == product(roots.poly for roots in (*self.poles, self.fixed_poles)),
            "The eigenvalues of $A + BF$ are the chosen poles and the fixed poles",
        )
        yield check(
            modes.is_stable == self.internally_stable,
            "They are all stable" if self.internally_stable else "They are not all stable",
        )


def _read_poles(structure: Structure, poles: Sequence[Any] | None) -> tuple[Roots, ...]:
    channels, system = structure.channels, structure.system
    if poles is None:
        poles = [None] * len(channels)
    if not is_sequence(poles) or len(poles) != len(channels):
        example = [list(range(-1, -1 - channel.pole_count, -1)) for channel in channels]
        raise InputError(f"give one list for each channel, as in {example}", name="poles")
    chosen = []
    for i, (channel, given) in enumerate(zip(channels, poles, strict=True), 1):
        if given is None:
            given = default_poles(system, channel.pole_count, channel.zeros)
        with located(f"Poles of channel {i}"):
            listed = given if is_sequence(given) or isinstance(given, Roots) else [given]
            chosen.append(Roots(listed, system.variable))
            if len(chosen[-1]) != channel.pole_count:
                kept = len(channel.zeros)
                raise InputError(
                    f"it takes {counted(channel.pole_count, 'pole')} (its relative degree, "
                    f"{channel.pole_count - kept}, and one for each of its own zeros, {kept}), "
                    f"not {len(chosen[-1])}"
                )
    return tuple(chosen)


def _design(structure: Structure, start: Step, poles: Sequence[Any] | None) -> FeedbackDecoupling:
    system, steps = structure.system, story.deciding_steps(structure)
    if not structure.solvable:
        return FeedbackDecoupling(
            steps=Derivation(start, tuple(steps)),
            solvable=False,
            system=system,
            decoupling_matrix=structure.leading,
            witness=structure.dependences[0],
            structure=structure,
        )
    chosen = _read_poles(structure, poles)
    denominator = Matrix.diagonal(*(roots.polynomial for roots in chosen))
    F, G = structure.feedback(denominator)
    closed_loop = Matrix.diagonal(*(c.U for c in structure.channels)) @ denominator.inv()
    steps += story.design_steps(structure, chosen, denominator, F, G, closed_loop)
    return FeedbackDecoupling(
        steps=Derivation(start, tuple(steps)),
        solvable=True,
        system=system,
        decoupling_matrix=structure.leading,
        F=F,
        G=G,
        closed_loop=closed_loop,
        poles=chosen,
        fixed_poles=structure.fixed_poles,
        internally_stable=all(roots.is_stable for roots in (*chosen, structure.fixed_poles)),
        structure=structure,
    )


def decouple_by_feedback(
    X: SystemLike, blocks: Sequence[int] | None = None, poles: Sequence[Any] | None = None
) -> FeedbackDecoupling:
    """Find u = Fx + Gv under which each new input of a square plant moves one output alone.

    `blocks` gives the sizes of the groups of outputs, and each must be 1. `poles` has a list for
    each channel; None, for a channel or for all, picks stable ones. A zero that belongs to one
    output stays in its channel. All other zeros are cancelled, and become fixed poles.

    >>> design = decouple_by_feedback("2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)", poles=[[-2], [-3]])
    >>> design.closed_loop
    Matrix("1/(s + 2), 0; 0, 1/(s + 3)")
    >>> design.fixed_poles, design.internally_stable
    (Roots(1), False)
    """
    realization = None if isinstance(X, StateSpace) else minimal_realization(X)
    system = realization.system if realization else X
    outputs, inputs = system.shape
    if outputs != inputs:
        raise InputError(
            f"diagonal decoupling pairs each output with an input, but the plant has "
            f"{counted(outputs, 'output')} and {counted(inputs, 'input')}"
        )
    if blocks is not None and (not is_sequence(blocks) or list(blocks) != [1] * outputs):
        cause = f"each of the {outputs} outputs is a channel of its own, so give {[1] * outputs}"
        raise InputError(cause, name="blocks")
    transfer = system.transfer_matrix()
    for i in range(outputs):
        if transfer[i].is_zero:
            raise InputError("no input moves this output, so it cannot be a channel", row=i)
    return _design(Structure(system, transfer), story.start(transfer, realization), poles)
