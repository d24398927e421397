"""Decoupling by state feedback, told step by step; and why it fails when it does."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.algebra.errors import counted, in_words
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.design.decoupling import Channel, Law, Structure
from ...core.design.spare_inputs import Plan, Restriction, Round
from ...core.systems.row_spaces import relation_at, spans
from ..derivation import Derivation, Step, step
from ..phrase import Phrase, combination
from .basis_steps import details
from .blocks import blocks_involved
from .problem import Problem


def _dependence(structure: Structure) -> Phrase:
    """The relation among the rows of the decoupling matrix."""
    assert structure.dependence is not None
    weights = structure.dependence.tolist()[0]
    relation = combination((w, Phrase("B^*_{i}", i=i)) for i, w in enumerate(weights, 1))
    return Phrase("The rows of the decoupling matrix are dependent, ${r} = 0$", r=relation)


def refusal(problem: Problem, plan: Plan) -> Phrase:
    """Why no state feedback decouples the plant, or why the theory does not say."""
    rank, short = sum(plan.plant.ranks), plan.shortage
    if plan.solvable is None:
        template = (
            "The theory does not decide whether state feedback decouples this plant. {dependence}, "
            "and no constant choice $u = Kw$ of inputs cures that. The plant has rank {rank} and "
            "{inputs}, and feedback through a spare input can delay the others. A search for such "
            "delays found none in {model}. A dynamic precompensator does decouple it."
        )
    elif plan.shortage:
        template = (
            "No static state feedback decouples this plant. {dependence}. Feedback through a spare "
            "input can delay the others, but by the interactor that would take {needed}, and there "
            "{has}. The {rows} of the plant are independent, so a dynamic precompensator could."
        )
    elif not plan.plant.rationally_independent:
        template = (
            "No static state feedback decouples this plant. {dependence}. Even the {rows} of the "
            "plant are dependent, so no compensator of any kind can do it without losing rank."
        )
    else:
        template = (
            "No static state feedback decouples this plant. {dependence}, and feedback can only "
            "multiply that matrix by $G$. "
            + "The spare inputs are of no help, since they do nothing in this model. "
            * (problem.system.shape[1] > rank)
            + "The {rows} of the plant are independent, so a dynamic precompensator could."
        )
    return Phrase(
        template,
        dependence=_dependence(plan.plant),
        rows=problem.rows,
        rank=rank,
        model="a minimal model, but the answer depends on the realisation"
        if plan.any_model
        else "this realisation",
        needed=short and counted(short.needed, short.what),
        has=short and ("is only 1" if short.has == 1 else f"are only {short.has}"),
        inputs=counted(problem.system.shape[1], "input"),
    )


def _output_step(structure: Structure, channel: Channel, row: int, k: int) -> Step:
    """The leading coefficients of a block of one output, which are row k of B*."""
    s, degree = structure.system.variable, sum(channel.orders) - len(channel.zeros)
    discrete = structure.system.discrete
    when = f"after {counted(degree, 'sample')}" if discrete else f"in derivative {degree}"
    why = Phrase(
        "As ${s}$ grows, row {i} behaves like $B^*_{k}{decay}$, so its relative degree is "
        "{degree}: the inputs first show in $y_{i}$ {when}, with the weights $B^*_{k}$.",
        i=row + 1,
        k=k + 1,
        s=s,
        decay=Phrase({0: "", 1: "/{s}"}.get(degree, "/{s}^{d}"), s=s, d=degree),
        degree=degree,
        when=when if degree else "at once",
    )
    state = {f"P({s})": structure.transfer, f"B^*_{k + 1}": channel.leading}
    cells = tuple((row, j) for j, weight in enumerate(channel.leading.numbers) if weight)
    return Step(Phrase("Output {i} at high frequency", i=row + 1), why, state, cells)


def _block_step(structure: Structure, channel: Channel, i: int, rows: slice, at: slice) -> Step:
    """The leading coefficients of block i, which are the rows `at` of B*."""
    s, rank = structure.system.variable, len(channel.orders)
    why = Phrase(
        "The outputs of a block may mix, so what counts is the space that rows {rows} span. It has "
        "dimension {rank}. "
        + (
            "The leading coefficients of this basis are independent, so they span those of every "
            "row in the space. They are rows {numbers} of $B^*$."
            if rank > 1
            else "The leading coefficients of this basis are row {numbers} of $B^*$."
        ),
        rows=in_words(range(rows.start + 1, rows.stop + 1)),
        rank=rank,
        numbers=in_words(range(at.start + 1, at.stop + 1)),
    )
    state = {f"P({s})": structure.transfer, "basis": channel.basis, "leading": channel.leading}
    columns = range(structure.system.shape[1])
    cells = tuple((row, j) for row in range(rows.start, rows.stop) for j in columns)
    move = Phrase("Block {i} at high frequency", i=i)
    return Step(move, why, state, cells, details(channel.reduction))


def _deciding_steps(problem: Problem, plan: Plan) -> Iterator[Step]:
    plant = plan.plant
    places = zip(plant.channels, spans(plant.blocks), spans(plant.ranks), strict=True)
    for i, (channel, rows, at) in enumerate(places, 1):
        if rows.stop - rows.start == 1:
            yield _output_step(plant, channel, rows.start, at.start)
        else:
            yield _block_step(plant, channel, i, rows, at)
    if plant.dependence is None:
        square = plant.leading.shape[0] == plant.leading.shape[1]
        why = Phrase(
            "Stack those rows. Since "
            + ("$det B^* = {det}$ is not zero" if square else "they are independent")
            + ", the inputs can steer each {what} independently, and decoupling is possible.",
            det=square and plant.leading.det(),
            what="output" if problem.is_diagonal else "block",
        )
    elif plan.solvable is False:
        why = refusal(problem, plan)
    else:
        why = Phrase("{dependence}. But there are inputs to spare.", dependence=_dependence(plant))
    yield Step(Phrase("Test the decoupling matrix"), why, {"B^*": plant.leading})


def _splitting_step(problem: Problem, plan: Plan) -> Step:
    channels, diagonal = plan.working.channels, problem.is_diagonal
    noun = "output" if diagonal else "block"
    own = [
        Phrase(
            "{noun} {i} has {some} at {zeros}.",
            noun=noun.title(),
            i=i,
            some="zeros" if len(channel.zeros) > 1 else "a zero",
            zeros=channel.zeros,
        )
        for i, channel in enumerate(channels, 1)
        if channel.zeros
    ]
    if not diagonal:
        template = (
            "Write each block of $N$ as $U_i·V_i$, where the rows of $V_i$ are independent at "
            "every point, and $V_i·D^-1$ has independent leading coefficients. Then $N = U·V$, "
            "and $U$ holds the zeros that belong to one block alone. "
        ) + ("They can stay in that channel uncancelled. {own}" if own else "Here there are none.")
    elif own:
        template = (
            "Take the common factor out of each row: $N = U·V$. Its roots are zeros of one output "
            "alone, and can stay in that channel uncancelled. {own}"
        )
    else:
        template = (
            "No row of $N$ has a common factor, so no output has zeros of its own, and $N = U·V$ "
            "with $U = I$."
        )
    start = step("The numerator", "It is split a block at a time.", {"N": plan.working.fraction.N})
    why = "Column operations on its rows of $N$ gather its zeros on the left."
    inner = tuple(
        step("Block {i}", why, {f"U_{i}": channel.U, f"V_{i}": channel.V}, moves, i=i)
        for i, channel in enumerate(channels, 1)
        if (moves := details(channel.splitting)) is not None
    )
    move, told = "Set each {noun}'s own zeros aside", Derivation(start, inner) if inner else None
    state = {"U": Matrix.diagonal(*(channel.U for channel in channels)), "V": plan.working.V}
    return step(move, template, state, told, noun=noun, own=Phrase.join(own))


def _fixed_poles_step(problem: Problem, plan: Plan) -> Step:
    V, shared, modes = plan.working.V, plan.working.shared_zeros, plan.plant.fraction.fixed_poles
    square, diagonal = V.shape[0] == V.shape[1], problem.is_diagonal
    if shared:
        template = "The roots of $det V$" if square else "The points where $V$ loses rank"
        template += (
            " are zeros that no single {noun} owns. A {shape} loop has no room for them, so poles "
            "must cancel them: {shared}."
        )
    else:
        template = "Since $det V$ is constant" if square else "Since $V$ loses rank nowhere"
        template += ", there is no zero left that a pole would have to cancel."
    noun, shape = ("output", "diagonal") if diagonal else ("block", "block diagonal")
    why = [Phrase(template, shared=shared, noun=noun, shape=shape)]
    if bad := problem.unstable(shared):
        template = "The {noun}s are not stably independent: at {point}, ${w}$ times $V$ is zero."
        w, point, _ = relation_at(V, bad)
        why.append(Phrase(template, noun="row" if diagonal else "block", point=point, w=w))
    if modes:
        why.append(Phrase("The uncontrollable modes stay too: {modes}.", modes=modes))
    state = ({"det V": V.det()} if square else {"V": V}) | {"fixed poles": plan.fixed_poles}
    return Step(Phrase("Find the fixed poles"), Phrase.join(why), state)


def _round_step(last: Round, after: Restriction, rank: int) -> Step:
    """One round of spending spare inputs."""
    cause = Phrase(
        "Rows of blocks {i} cancel at "
        + ("{point}, which would be an unstable fixed pole." if last.point else "infinity."),
        i=in_words(blocks_involved(last.shares)),
        point=last.point,
    )
    if last.integrators:
        state = {"F_0": after.F, "K": after.K, "from w to y": after.transfer}
        return step(
            "Delay by a spare input",
            "{cause} But a spare input drives states that no output shows. The feedback "
            "$u = F_0 x + Kw$ makes the row of block {i} follow that input through {stages}, so "
            + ("it has that zero as its own." if last.point else "it answers later than it did.")
            + " The rank is still {rank}.",
            state,
            cause=cause,
            i=blocks_involved(last.shares)[0],
            stages=counted(last.integrators, "such state"),
            rank=rank,
        )
    state = {"rows": last.rows.echelon()[0], "K": after.K, "P·K": after.transfer}
    return step(
        "Give up some inputs",
        "{cause} They still do with the inputs $u = Kw$, unless $K$ annihilates each of them. "
        + (
            "This $K$ does, and $P·K$ still has rank {rank}."
            if after.plant
            else "But then $P·K$ has rank {left} and not {rank}, so no constant $K$ helps."
        ),
        state,
        cause=cause,
        rank=rank,
        left=after.transfer.rank(),
    )


def analysis(problem: Problem, plan: Plan) -> Iterator[Step]:
    """All the steps that come before the choice of poles."""
    rounds, working = plan.restriction.rounds(), plan.working
    yield problem.start("u = Fx + Gv")
    yield from _deciding_steps(problem, plan)
    yield from (_round_step(*pair, sum(working.ranks)) for pair in rounds)
    if plan.solvable:
        narrowed = (
            "From here on the plant is $P·K$, so $B$ and the feedthrough are multiplied by $K$. "
            if plan.restriction.F.is_zero
            else "From here on the plant is that from $w$ to $y$, under $u = F_0 x + Kw$. "
        )
        why = (narrowed if rounds else "") + (
            "With $({s}I − A)^-1 B = S·D^-1$, the plant is $N·D^-1$. Feedback leaves $N$ alone, "
            "and turns $D$ into $G^-1 (D − F·S)$."
        )
        state = {"N": working.fraction.N, "D": working.fraction.D}
        yield step("Write the plant as a fraction", why, state, s=working.system.variable)
        yield _splitting_step(problem, plan)
        yield _fixed_poles_step(problem, plan)
    elif plan.solvable is None:
        state = {"B^*": working.leading}
        yield Step(Phrase("The theory stops here"), refusal(problem, plan), state)


def choice_steps(problem: Problem, plan: Plan, law: Law) -> Iterator[Step]:
    """The choice of poles, and the precompensator that it calls for."""
    counts = Phrase.join(
        Phrase("Channel {i} takes {count}.", i=i, count=counted(sum(channel.orders), "pole"))
        for i, channel in enumerate(plan.working.channels, 1)
    )
    why = (
        "Each channel takes as many poles as its relative degree, and one more for each of its own "
        "zeros. {counts} They make the diagonal of $Δ$."
        if problem.is_diagonal
        else "The rows of $V·D^-1$ fall off with orders {orders}, and those are the column degrees "
        "of a block diagonal $Δ$. {counts} They are the roots of its blocks' determinants."
    )
    orders = in_words(k for channel in plan.working.channels for k in channel.orders)
    yield step("Choose the other poles", why, {"Δ": law.Delta}, counts=counts, orders=orders)
    square = law.M.shape[0] == law.M.shape[1]
    why = (
        "The plant is $U·Δ^-1·M$, where $M = Δ·V·D^-1$ tends to $B^*$. So "
        + ("the bicausal precompensator $M^-1$" if square else "a proper right inverse of $M$")
        + " decouples it. Since $M·D$ is polynomial, a state feedback can do the same."
    )
    yield step("Find the precompensator", why, {"M": law.M})


def widening_steps(plan: Plan, spare: Roots, F: Matrix, G: Matrix) -> list[Step]:
    """What is left to do when there are inputs to spare."""
    added = "" if plan.restriction.F.is_zero else " and add $F_0$,"
    back = Phrase(f"Multiply $F$ and $G$ by $K$,{added} to return to all the inputs.")
    why = [back] if plan.restriction.last else []
    if spare:
        template = (
            "The spare inputs can move {modes} that no response shows. More feedback, which "
            "leaves the transfer matrix as it is, puts {them} at {poles}."
        )
        them = "them" if len(spare) > 1 else "it"
        why.append(Phrase(template, modes=counted(len(spare), "mode"), them=them, poles=spare))
    return [Step(Phrase("Use the spare inputs"), Phrase.join(why), {"F": F, "G": G})] if why else []
