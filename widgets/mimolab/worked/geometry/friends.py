"""Whether a given subspace has a friend, and one friend if it has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike, blocks
from ...core.algebra.subspace import Subspace
from ...core.systems.geometry import (
    friend_of,
    holding_conditions,
    holding_equations,
    injection_of,
    inputs_within,
    is_friend,
    silent_step,
)
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..phrase import Phrase
from ..systems.realization import SystemLike, as_system, matrices


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Friend(Result):
    """A `friend` of a `subspace`: a feedback F or, with `injection`, an output injection G.

    If there is none, `witness` is a state of the subspace that no input holds there silently, or
    (for an injection) a state outside it that is reached from it silently.
    """

    system: StateSpace
    subspace: Subspace
    injection: bool
    friend: Matrix | None
    witness: Matrix | None
    _tested: Subspace  # The states that can be held, or those that one silent step reaches.

    @property
    def solvable(self) -> bool:
        """Whether the subspace has a friend."""
        return self.friend is not None

    @property
    def verdict(self) -> Phrase:
        if self.injection:
            return Phrase(
                "Adding $Gy$ to the state equation keeps the state in $S$, for every input."
                if self.solvable
                else "$S$ has no friend. The state can go from $S$ to $x$, outside it, while the "
                "output is zero."
            )
        if not self.solvable:
            return Phrase(
                "$V$ has no friend. From its state $x$, every input either shows in the output or "
                "lets the state leave $V$."
            )
        free = inputs_within(self.system, self.subspace).dim
        return Phrase(
            "The feedback $u = Fx$ keeps the state in $V$ and the output at zero. "
            + (
                "On $V$, other friends differ from it along {free} of the input."
                if free and self.subspace.dim
                else "On $V$, all friends agree with it."
            ),
            free=counted(free, "direction"),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {"x": self.witness}
        return {"G" if self.injection else "F": self.friend}

    def _steps(self) -> Iterator[Step]:
        letter, space, tested = "S" if self.injection else "V", self.subspace, self._tested
        given = {letter: space, **matrices(self.system)}
        yield step("The model and the subspace", f"${letter}$ has dimension {space.dim}.", given)
        if self.injection:
            why = (
                "The states $Ax + Bu$ with $x ∈ S$ and $Cx + Du = 0$ have dimension {dim}. An "
                "injection acts only through the output, so it cannot change them."
            )
            yield step("Take one silent step", why, {"reached": tested}, dim=tested.dim)
        else:
            why = (
                "An input with $Ax + Bu ∈ V$ and $Cx + Du = 0$ exists for a part of $V$ that has "
                f"dimension {tested.dim}, of {space.dim}."
            )
            yield step("Find the states that can be held", why, {"held": tested})
        solve = "Solve for the injection" if self.injection else "Solve for the inputs"
        yield step(
            solve if self.solvable else "Name a state that escapes", self.verdict, self.shown
        )

    def _checks(self) -> Iterator[Check]:
        system, space, F, x = self.system, self.subspace, self.friend, self.witness
        if self.solvable and self.injection:
            holds = F is not None and is_friend(system.dual(), space.perp, F.T)
            yield check(holds, "$(A + GC)S ⊂ S$ and $im (B + GD) ⊂ S$")
        elif self.solvable:
            holds = F is not None and is_friend(system, space, F)
            yield check(holds, "$(A + BF)V ⊂ V$ and $(C + DF)V = 0$")
        elif x is None:
            yield check(False, "A state escapes")
        elif self.injection:
            steps = blocks([system.A @ space.basis, system.B], [system.C @ space.basis, system.D])
            silently = Matrix.vstack(x, Matrix.zeros(system.shape[0], 1))
            passed = x not in space and Matrix.hstack(steps, silently).rank() == steps.rank()
            yield check(passed, "$x$ is outside $S$, and one silent step from $S$ reaches it")
        else:
            P, Q = holding_equations(system, space.equations)
            passed = x in space and Matrix.hstack(Q, P @ x).rank() > Q.rank()
            yield check(passed, "$x$ is in $V$, and no $u$ gives $Ax + Bu ∈ V$ and $Cx + Du = 0$")


def _read(system: StateSpace, source: Subspace | MatrixLike, name: str) -> Subspace:
    with located(name):
        space = Subspace(source)
    if space.ambient != system.order:
        entries = counted(space.ambient, "entry", "entries")
        cause = f"its columns have {entries} but need {system.order}, one for each state"
        raise InputError(cause, name=name)
    return space


def feedback_friend(X: SystemLike, V: Subspace | MatrixLike) -> Friend:
    """An F with (A + BF)V ⊂ V and (C + DF)V = 0, if there is one. V may be spanning columns.

    >>> plant = StateSpace("0, 1; 0, 0", "0; 1", "2, 1")
    >>> feedback_friend(plant, "1; -2").friend, feedback_friend(plant, "1; 0").solvable
    (Matrix("4, 0"), False)
    """
    system = as_system(X)
    space = _read(system, V, "V")
    held = space & Subspace.kernel(holding_conditions(system, space.equations))
    return Friend(
        system=system,
        subspace=space,
        injection=False,
        friend=friend_of(system, space) if held == space else None,
        witness=None if held == space else space.beyond(held)[:, 0],
        _tested=held,
    )


def injection_friend(X: SystemLike, S: Subspace | MatrixLike) -> Friend:
    """A G with (A + GC)S ⊂ S and im(B + GD) ⊂ S, if there is one. S may be spanning columns.

    >>> injection_friend(StateSpace("0, 1; 0, 0", "0; 1", "2, 1"), "0; 1").friend
    Matrix("-1; 0")
    """
    system = as_system(X)
    space = _read(system, S, "S")
    reached = Subspace(silent_step(system, space.basis))
    stays = reached <= space
    return Friend(
        system=system,
        subspace=space,
        injection=True,
        friend=injection_of(system, space) if stays else None,
        witness=None if stays else reached.beyond(reached & space)[:, 0],
        _tested=reached,
    )
