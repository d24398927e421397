"""The words for the recursions that find invariant subspaces."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.subspace import Subspace
from ...core.systems.state_space import StateSpace
from ..derivation import Step, step
from ..phrase import Phrase, combination
from ..systems.realization import matrices

_SPELT_OUT_UP_TO = 9
_LARGEST_MULTIPLIER = 10_000


class Wording(NamedTuple):
    """What is said about one subspace. In `rule`, {k} is the stage and {j} the one before."""

    name: str
    letter: str
    friend: str
    goal: str
    rule: str
    meanings: tuple[str, str, str]
    invariance: str
    extremality: str


V_STAR = Wording(
    name="V^*",
    letter="V",
    friend="F",
    goal="From which states can the input hold the output at zero? Begin with all of them as "
    "$V_0$, and throw out those that fail sooner or later.",
    rule="$V_{k}$ holds the states $x$ for which some input $u$ gives both $Cx + Du = 0$ and "
    "$Ax + Bu ∈ V_{j}$.",
    meanings=(
        "The output can stay at zero only when the state does.",
        "From these states, and no others, the input can keep the output at zero for ever.",
        "From every state, the input can keep the output at zero for ever.",
    ),
    invariance="$(A + BF)V^* ⊂ V^*$ and $(C + DF)V^* = 0$",
    extremality="From $V_k$, and no other state, some input makes the first $k$ outputs zero",
)
S_STAR = Wording(
    name="S^*",
    letter="S",
    friend="G",
    goal="Which states can the input reach from rest before the output shows anything? Begin "
    "with the origin as $S_0$, and add what one more silent step reaches.",
    rule="$S_{k}$ holds the states $Ax + Bu$ for which $x ∈ S_{j}$ and $Cx + Du = 0$.",
    meanings=(
        "The input cannot move the state without showing in the output at once.",
        "The input can reach these states, and no others, before the output shows anything.",
        "The input can reach every state before the output shows anything.",
    ),
    invariance="$(A + GC)S^* ⊂ S^*$ and $im (B + GD) ⊂ S^*$",
    extremality="$S_k$ is all that $k$ inputs can reach from rest with the output at zero",
)
R_STAR = V_STAR._replace(
    name="R^*",
    goal="Between which states can the system travel with its output at zero? They must be "
    "reached silently, so they lie in $S^*$, and be left silently, so they lie in $V^*$.",
    meanings=(
        "Holding the output at zero leaves no freedom to steer the state.",
        "The input can steer between any two of these states with the output at zero.",
        "The input can steer between any two states with the output at zero.",
    ),
    invariance="$(A + BF)R^* ⊂ R^*$ and $(C + DF)R^* = 0$",
    extremality="It is what $A + BF$ sweeps out from $V^* ∩ B ker D$",
)
N_STAR = S_STAR._replace(
    name="N^*",
    goal="What can the output say about the state when the input is unknown? It misses $V^*$, "
    "which the input can hide, and $S^*$, to which the input can jump.",
    meanings=(
        "An observer can follow the whole state, as fast as we like, without knowing the input.",
        "Up to these directions, an observer can follow the state as fast as we like, without "
        "knowing the input.",
        "No observer with freely chosen poles can follow any part of the state unless it knows "
        "the input.",
    ),
    invariance="$(A + GC)N^* ⊂ N^*$ and $im (B + GD) ⊂ N^*$",
    extremality="It is the largest subspace of $S^* + C^-1 im D$ that $A + GC$ leaves invariant",
)
REACHABLE = Wording(
    name="X_r",
    letter="W",
    friend="",
    goal="Which states can the input reach from rest? Begin with the origin as $W_0$, and add "
    "what one more step reaches.",
    rule="$W_{k} = AW_{j} + im B$.",
    meanings=(
        "The input does not move the state at all.",
        "The input can reach these states from rest, and no others.",
        "The input can reach every state: the system is reachable.",
    ),
    invariance="$AX_r ⊂ X_r$ and $im B ⊂ X_r$",
    extremality="The columns of $B, AB, A^2 B, …$ span it",
)
UNOBSERVABLE = Wording(
    name="X_u",
    letter="K",
    friend="",
    goal="Which states give no output when there is no input? Begin with all of them as $K_0$, "
    "and throw out those that show sooner or later.",
    rule="$K_{k}$ holds the states $x$ with $Cx = 0$ and $Ax ∈ K_{j}$.",
    meanings=(
        "Every state shows in the output: the system is observable.",
        "Without an input, these states and no others never show in the output.",
        "No state ever shows in the output.",
    ),
    invariance="$AX_u ⊂ X_u$ and $CX_u = 0$",
    extremality="It is the common kernel of $C, CA, CA^2, …$",
)


def verdict(words: Wording, space: Subspace) -> Phrase:
    """The dimension of a subspace, and what it means."""
    return Phrase(
        f"${words.name}$ has dimension {{dim}} of {{n}}. "
        + words.meanings[bool(space.dim) + (0 < space.dim == space.ambient)],
        dim=space.dim,
        n=space.ambient,
    )


def opening(system: StateSpace, plan: str) -> Step:
    """The start of a derivation."""
    return step("The model", plan, matrices(system))


def start(words: Wording, system: StateSpace) -> Step:
    """The question, with the matrices that bear on it."""
    given = {name: M for name, M in matrices(system).items() if name == "A" or all(M.shape)}
    return step("The model", words.goal, given)


def _in_whole_numbers(row: Matrix) -> Matrix:
    """A row without its denominators, unless they are too long to read."""
    multiplier = math.lcm(*(int(x.q) for x in row.numbers))
    return row * multiplier if multiplier <= _LARGEST_MULTIPLIER else row


def _equations(rows: Matrix) -> Phrase:
    states = [Phrase(f"x_{i + 1}") for i in range(rows.shape[1])]
    sides = (combination(zip(row, states, strict=True)) for row in rows.tolist())
    return Phrase.join((Phrase("${side} = 0$", side=side) for side in sides), " and ")


def _conditions(before: Subspace, after: Subspace, k: int) -> tuple[Phrase | str, Matrix]:
    """The equations that a round of a shrinking recursion adds."""
    new = after.perp.beyond(before.perp).T
    if after.ambient > _SPELT_OUT_UP_TO:
        return counted(new.shape[0], "new condition"), new
    new = Matrix.vstack(*(_in_whole_numbers(new[i]) for i in range(new.shape[0])))
    return Phrase("{equations}" + " as well" * (k > 1), equations=_equations(new)), new


def rounds(words: Wording, chain: Sequence[Subspace], grows: bool) -> Iterator[Step]:
    """Each round of a recursion that changes the subspace, and then the one that does not."""
    for k, (before, after) in enumerate(pairwise(chain), 1):
        name = f"{words.letter}_{k}"
        what: Phrase | str
        if grows:
            move, change = "Grow", "That adds {what}, so the dimension rises"
            what = counted(after.dim - before.dim, "direction")
            state = {name: after, "new directions": after.beyond(before)}
        else:
            move, change = "Shrink", "That takes {what}, so the dimension falls"
            what, new = _conditions(before, after, k)
            state = {name: after, "new conditions": new}
        why = f"{words.rule} {change} from {before.dim} to {after.dim}."
        yield step(f"{move} to ${name}$", why, state, k=k, j=k - 1, what=what)
    k = len(chain)
    last = f"{words.letter}_{k - 1}"
    why = (
        f"{words.rule} That {'adds' if grows else 'removes'} nothing. Each round depends only on "
        f"the one before, so no later round will either, and ${words.name} = {last}$."
    )
    yield step(f"Stop: ${words.letter}_{k} = {last}$", why, {words.name: chain[-1]}, k=k, j=k - 1)
