"""A decoupling design told step by step. The plant is P here, since G is the input gain."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.derivation import Step
from ..algebra.errors import counted
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase, combination
from ..algebra.polynomial import product
from ..algebra.roots import Roots
from ..algebra.variables import is_discrete
from ..systems.realization import Realization
from .channels import Structure


def start(transfer: Matrix, realization: Realization | None) -> Step:
    """The position before the first step, with the realisation folded in."""
    why = Phrase(
        "We want $u = Fx + Gv$ such that each $v_i$ moves $y_i$ alone."
        + (" The state $x$ is that of a minimal model." if realization else "")
    )
    state = {f"P({transfer.variable})": transfer}
    return Step(Phrase("The plant"), why, state, details=realization.steps if realization else None)


def refusal(structure: Structure) -> Phrase:
    """Why no state feedback decouples the plant."""
    weights = structure.dependences.tolist()[0]
    relation = combination((w, Phrase("B^*_{i}", i=i)) for i, w in enumerate(weights, 1))
    singular = structure.transfer.rank() < len(weights)
    return Phrase(
        "No static state feedback decouples this plant. The rows of the decoupling matrix are "
        "dependent, ${relation} = 0$, and feedback can only multiply that matrix by $G$. "
        + (
            "Even the rows of the plant are dependent, so no compensator of any kind can do it."
            if singular
            else "The plant is invertible, so a dynamic precompensator could."
        ),
        relation=relation,
    )


def stability(structure: Structure, chosen: Sequence[Roots]) -> Phrase:
    """Whether the decoupled loop is stable inside, and if not, why."""
    fixed = structure.fixed_poles
    own = Roots(product(roots.poly for roots in chosen), fixed.variable)
    if not fixed.is_stable:
        verdict = Phrase(
            "but never with internal stability. Unstable fixed poles: {bad}. They leave no trace "
            "in the transfer matrix, while the hidden states do not decay.",
            bad=fixed.unstable,
        )
    elif not own.is_stable:
        verdict = Phrase(
            "but these chosen poles are unstable: {bad}. Stable ones would make the loop "
            "internally stable.",
            bad=own.unstable,
        )
    elif fixed:
        verdict = Phrase("and the loop is internally stable. Fixed poles: {fixed}.", fixed=fixed)
    else:
        verdict = Phrase("and the loop is internally stable, with no fixed poles.")
    return Phrase("State feedback decouples this plant, {verdict}", verdict=verdict)


def deciding_steps(structure: Structure) -> list[Step]:
    """The steps that decide whether decoupling is possible."""
    s, transfer = structure.system.variable, structure.transfer
    steps = []
    for i, channel in enumerate(structure.channels):
        degree = channel.pole_count - len(channel.zeros)
        when = f"after {counted(degree, 'sample')}" if is_discrete(s) else f"in derivative {degree}"
        why = Phrase(
            "As ${s}$ grows, row {i} behaves like $B^*_{i}{decay}$, so its relative degree is "
            "{degree}: the inputs first show in $y_{i}$ {when}, with the weights $B^*_{i}$.",
            i=i + 1,
            s=s,
            decay=Phrase({0: "", 1: "/{s}"}.get(degree, "/{s}^{d}"), s=s, d=degree),
            degree=degree,
            when=when if degree else "at once",
        )
        state = {f"P({s})": transfer, f"B^*_{i + 1}": channel.leading}
        cells = tuple((i, j) for j, weight in enumerate(channel.leading.numbers) if weight)
        steps.append(Step(Phrase("Output {i} at high frequency", i=i + 1), why, state, cells))
    if structure.solvable:
        why = Phrase(
            "Stack those rows. Since $det B^* = {det}$ is not zero, the inputs can steer each "
            "output independently, and decoupling is possible.",
            det=structure.leading.det(),
        )
    else:
        why = refusal(structure)
    return [*steps, Step(Phrase("Test the decoupling matrix"), why, {"B^*": structure.leading})]


def _fixed_poles_step(structure: Structure) -> Step:
    why = Phrase(
        "The roots of $det V$ are zeros that no single output owns. A diagonal loop has no room "
        "for them, so poles must cancel them: {shared}."
        if structure.shared_zeros
        else "Since $det V$ is constant, there is no zero left that a pole would have to cancel.",
        shared=structure.shared_zeros,
    )
    if structure.uncontrollable:
        also = Phrase("The uncontrollable modes stay too: {modes}.", modes=structure.uncontrollable)
        why = Phrase.join([why, also])
    state = {"det V": structure.V.det(), "fixed poles": structure.fixed_poles}
    return Step(Phrase("Find the fixed poles"), why, state)


def design_steps(
    structure: Structure,
    chosen: Sequence[Roots],
    denominator: Matrix,
    F: Matrix,
    G: Matrix,
    closed_loop: Matrix,
) -> list[Step]:
    """The steps that build F and G."""
    s, channels = structure.system.variable, structure.channels
    fraction = Phrase(
        "With $({s}I − A)^-1 B = S·Q^-1$, the plant is $N·Q^-1$. Feedback leaves $N$ alone, and "
        "turns $Q$ into $G^-1 (Q − F·S)$.",
        s=s,
    )
    own = [
        Phrase("Output {i} has {zeros}.", i=i, zeros=channel.zeros)
        for i, channel in enumerate(channels, 1)
        if channel.zeros
    ]
    split = Phrase(
        "Take the common factor out of each row: $N = U·V$. Its roots are zeros of one output "
        "alone, and can stay in that channel uncancelled. {own}"
        if own
        else "No row of $N$ has a common factor, so no output has zeros of its own, and $N = U·V$ "
        "with $U = I$.",
        own=Phrase.join(own),
    )
    counts = Phrase.join(
        Phrase("Channel {i} takes {count}.", i=i, count=counted(channel.pole_count, "pole"))
        for i, channel in enumerate(channels, 1)
    )
    choice = Phrase(
        "Each channel takes as many poles as its relative degree, and one more for each of its own "
        "zeros. {counts} They make the diagonal of $Δ$.",
        counts=counts,
    )
    solve = Phrase(
        "The new denominator should be $Δ·V$. Its highest terms require $G = (B^*)^-1$, and the "
        "other terms of $F·S = Q − G·Δ·V$ are linear equations for $F$."
    )
    result = Phrase.join(
        [Phrase("$V$ cancels, which leaves $T = U·Δ^-1$."), stability(structure, chosen)]
    )
    U = Matrix.diagonal(*(channel.U for channel in channels))
    return [
        Step(
            Phrase("Write the plant as a fraction"), fraction, {"N": structure.N, "Q": structure.Q}
        ),
        Step(Phrase("Set each output's own zeros aside"), split, {"U": U, "V": structure.V}),
        _fixed_poles_step(structure),
        Step(Phrase("Choose the other poles"), choice, {"Δ": denominator}),
        Step(Phrase("Solve for $G$ and $F$"), solve, {"G": G, "F": F}),
        Step(Phrase("Close the loop"), result, {f"T({s})": closed_loop}),
    ]
