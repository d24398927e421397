"""The steps that tell a record of `core.forms`. Other topics use `derivation_of` for `details`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix
from ...core.algebra.roots import Roots
from ...core.forms.bases import Basis
from ...core.forms.divisors import Divisor
from ...core.forms.reduced import line_degree
from ...core.forms.tableau import Reduced
from ..derivation import Derivation, Step, step
from ..phrase import Phrase, listed
from ..sides import LEFT, RIGHT, Side
from .goals import goal_named
from .moves import told


def derivation_of(record: Reduced | Divisor | Basis) -> Derivation:
    """The steps of a reduction, of a greatest common divisor or of a minimal basis."""
    return Derivation.of(steps_of(record))


def steps_of(record: Reduced | Divisor | Basis) -> Iterator[Step]:
    """The same one by one, beginning with the starting position."""
    if isinstance(record, Reduced):
        return _reduction_steps(record)
    if isinstance(record, Divisor):
        return _divisor_steps(record)
    return _basis_steps(record)


def numbered(symbol: str, values: Sequence[object]) -> dict[str, object]:
    """The values by the names P_1, P_2 and so on."""
    return {f"{symbol}_{k}": value for k, value in enumerate(values, 1)}


def bezout_sum(count: int) -> str:
    """The left side of the Bézout identity, for a template."""
    return " + ".join(f"⟨X_{k}·P_{k}⟩" for k in range(1, count + 1))


def stacked(count: int) -> str:
    """The matrices in one, for a template."""
    return f"⟨[{'; '.join(f'P_{k}' for k in range(1, count + 1))}]⟩"


def vector_degrees(basis: Matrix, side: Side) -> tuple[int, ...]:
    """The degrees of the columns, or on the left of the rows; -1 for a zero vector."""
    return tuple(map(line_degree, side.turn(basis).T.nums))


def _reduction_steps(record: Reduced) -> Iterator[Step]:
    goal = goal_named(record.goal, record.side)
    done = Phrase("It is in {form} already.", form=goal.title)
    why, marks = goal.obstacle(record.matrix) or (done, ())
    yield Step(Phrase("The matrix as given"), why, record.start, marks)
    yield from told(record.start, record.moves)


def _divisor_steps(record: Divisor) -> Iterator[Step]:
    reduction, count = record.reduction, len(record.matrices)
    side = RIGHT if reduction.side == "row" else LEFT
    why = side.say(
        "A common {side} divisor is a square $G$ with $P_k = ⟨Q_k·G⟩$ for every $k$. It is a "
        "greatest one if every other divides it."
    )
    yield step("The matrices as given", why, numbered("P", record.matrices))
    why = side.say(
        f"The common {{side}} divisors are the {{side}} divisors of ${stacked(count)}$. "
        "Unimodular {row} operations do not change them, so they may be used to clear "
        "as many {row}s as possible."
    )
    yield step("Put them together", why, reduction.start)
    yield from told(reduction.start, reduction.moves)
    why = side.say(
        f"The first {{row}}s make $G$. The operations that led to them give ${bezout_sum(count)} "
        "= G$, so every common {side} divisor divides $G$. Undoing the operations shows that "
        "$G$ divides each $P_k$."
    )
    yield step("Read off $G$", why, {"G": record.divisor} | numbered("X", record.bezout))


def _basis_steps(record: Basis) -> Iterator[Step]:
    side = RIGHT if record.lowering.side == "column" else LEFT
    why = side.say(
        "The {side} kernel holds the {column}s $x$ with $⟨M·x⟩ = 0$."
        if record.space == "kernel"
        else "The {side} image holds the combinations $⟨M·x⟩$ of the {column}s, for rational $x$."
    )
    yield step("The matrix as given", why, {"M": record.matrix})
    if record.reduction is None:
        yield _by_coefficients(record, side)
    elif record.space == "kernel":
        yield from _prime_kernel(record, record.reduction, side)
    else:
        yield from _prime_image(record, record.reduction, side)
    yield from _lowering(record, side)


def _by_coefficients(record: Basis, side: Side) -> Step:
    size, count = side.turn(record.basis).shape
    if not count:
        why = side.say("The {column}s of $M$ are independent, so only $x = 0$ will do.")
        return step("Find the rank", why, {"M": record.matrix})
    if count == size:
        why = side.say("The {row}s of $M$ are independent, so the image holds every vector.")
        return step("Find the rank", why, {"K": record.lowering.matrix})
    in_image = "$x$ is in the image if the {other} kernel of $M$ sends it to zero, which"
    why = side.say(
        "Unimodular operations would swell the numbers here. But "
        + ("$⟨M·x⟩ = 0$" if record.space == "kernel" else in_image)
        + " is a set of linear equations in the coefficients of $x$. Its independent solutions of "
        "lowest degree are a prime basis, with independent leading coefficients."
    )
    return step("Solve for the coefficients", why, {"K": record.lowering.matrix})


def _prime_kernel(record: Basis, reduction: Reduced, side: Side) -> Iterator[Step]:
    if not record.matrix.is_polynomial:
        why = side.say("Multiplying a {row} by its common denominator does not change the kernel.")
        yield step("Clear the denominators", why, {"M": reduction.matrix})
    name, transform = ("V", reduction.right) if side is RIGHT else ("U", reduction.left)
    why = side.say(
        f"Unimodular {{column}} operations, gathered in ${name}$, leave {{live}} and {{dead}}.",
        live=counted(reduction.rank, f"independent {side.line}"),
        dead=counted(len(record.indices), f"zero {side.line}"),
    )
    state = {side.mirror(f"⟨M·{name}⟩"): reduction.form, name: transform}
    yield step(f"Reduce the {side.line}s", why, state, derivation_of(reduction))
    if record.indices:
        why = side.say(
            f"The {{column}}s of ${name}$ that produce zero {{column}}s lie in the kernel. As "
            "part of a unimodular matrix they are independent at every point, so they are a "
            "prime basis."
        )
        yield step("Read off a prime basis", why, {"K": record.lowering.matrix})


def _prime_image(record: Basis, reduction: Reduced, side: Side) -> Iterator[Step]:
    M, common, prime = record.matrix, record.common, record.lowering.matrix
    if not M.is_polynomial:
        scaling = "Multiplying by ${d}$ does not change the image."
        yield step("Clear the denominators", scaling, {"M": M.numerator}, d=M.denominator)
    why = side.say(
        "Unimodular {column} operations leave {live}: a basis of the image.",
        live=counted(reduction.rank, f"independent {side.line}"),
    )
    first = {"K": common.matrices[0] if common else prime}
    yield step(f"Reduce the {side.line}s", why, first, derivation_of(reduction))
    if common:
        why = side.say(
            "The basis loses rank at {zeros}, because its {row}s have the common {side} divisor "
            "$G$. Dividing that out keeps the span, and makes the basis prime.",
            zeros=Roots(common.divisor.det(), M.variable),
        )
        state = {"K": prime, "G": common.divisor}
        yield step("Make it prime", why, state, derivation_of(common))


def _lowering(record: Basis, side: Side) -> Iterator[Step]:
    popov = record.lowering
    form = popov.form
    before, after = vector_degrees(popov.matrix, side), vector_degrees(form, side)
    if popov.moves:
        lowered = sum(after) < sum(before)
        why = side.say(
            "The leading coefficients of the {column}s are dependent, so the degrees {before} are "
            "too high. Unimodular operations keep the basis prime and bring them down to {after}."
            if lowered
            else "The leading coefficients of the {column}s are independent, so this prime basis "
            "is minimal already. Its Popov form is the same whichever way it was found.",
            before=listed(before),
            after=listed(after),
        )
        move = "Lower the degrees" if lowered else "Normalise"
        yield step(move, why, {"K": form}, derivation_of(popov))
    if after != record.indices:
        why = side.say("With the {column}s of lowest degree first, the basis is degree ordered.")
        yield step("Order by degree", why, {"K": record.basis})
