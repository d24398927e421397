"""The way from a polynomial matrix description to equations of first order, told in steps."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.algebra.errors import counted, in_words
from ...core.forms.divisors import gcld, gcrd
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import chain_lengths, controller_pair, power_basis, select
from ..derivation import Check, Step, check, step
from ..forms.steps import derivation_of
from ..polynomial_system import PolynomialSystem


def description_step(system: PolynomialSystem) -> Step:
    """The position before the first step of any work on a description."""
    why = "It reads $P ξ = Q u$ and $y = R ξ + W u$. Since $det P = {det}$, its order is {n}."
    det, n = system.P.det(), system.order
    return step("The description as given", why, system.matrices, det=det, n=n)


def first_order_steps(system: PolynomialSystem) -> Iterator[Step]:
    """The description, and how its `first_order` equations come about."""
    (reduction, (model, derivatives)), s = system._conversion, system.variable
    P, indices = reduction.form, chain_lengths(reduction.form)
    yield description_step(system)
    if reduction.moves:
        yield step(
            "Reduce the columns of $P$",
            "The column degrees of $P$ add up to {total}, which is more than the order. A "
            "unimodular change of the partial state brings them down.",
            {"P": P, "R": system.R @ reduction.right},
            derivation_of(reduction),
            total=sum(chain_lengths(system.P)),
        )
    yield step(
        "Choose the state",
        "The column degrees are {degrees}. Take each entry of $ξ$ and its {lower} below that "
        "degree as the {states} $S ξ$. Solving for the highest gives $({s}I − A) S = B_0 P$.",
        {"S": power_basis(indices, s), "A": model.A, "B_0": controller_pair(P)[1]},
        degrees=in_words(indices),
        lower="advances" if system.discrete else "derivatives",
        states=counted(model.order, "state"),
        s=s,
    )
    why = (
        "The input drives these states through $B = B_0 Q$."
        if system.Q.is_constant
        else "Division gives $B_0 Q = ({s}I − A) Y + B$ with a constant remainder $B$. In the "
        "state $x = S ξ − Y u$, only $u$ itself drives the system."
    )
    yield step("Find the input matrix", why, {"B": model.B}, s=s)
    why = (
        "The remainder of $R$ on right division by $P$ has lower column degrees than $P$, so it is "
        "$C S$ for a constant $C$. What is left over is $D$, the polynomial part of $R P^-1 Q + W$."
    )
    yield step("Find the output matrices", why, {"C": model.C, "D": model.D + derivatives})


def conversion_checks(system: PolynomialSystem, model: StateSpace) -> Iterator[Check]:
    """That a model has the modes of a description, and hides the same ones."""
    modes = model.A.charpoly()
    same = (system.P.det() / modes).is_constant
    yield check(same, "$det({s}I − A)$ is a constant multiple of $det P$", s=model.variable)
    for kind, name, pair, common in (
        ("uncontrollable", "left divisor of $P$ and $Q$", model, gcld(system.P, system.Q)),
        ("unobservable", "right divisor of $P$ and $R$", model.dual(), gcrd(system.P, system.R)),
    ):
        reached = select(pair.A, pair.B).restricted()[0].charpoly()
        yield check(
            common.divisor.det().num * reached == modes,
            f"The {kind} modes are the zeros of the greatest common {name}",
        )
