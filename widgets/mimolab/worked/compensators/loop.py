"""Dynamic output feedback u = -C·y + v, after Antsaklis (1980): the result and its working."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.algebra.errors import counted, located
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.design.compensators import (
    Parametrised,
    SingleInput,
    Solution,
    Solved,
    close_with,
    eliminant,
    is_row_reduced,
    left_model,
    target_rows,
)
from ...core.design.output_gain import OutputGain, solution
from ...core.forms.divisors import strictly_proper_part
from ...core.systems.realization import minimal_model
from ...core.systems.state_space import StateSpace, in_loop
from ..derivation import Check, Step, check
from ..designs import written_down
from ..feedback.output_loops import ReturnLoop, forces_zero, gain_steps
from ..identities import provided
from ..phrase import Phrase, listed
from ..sides import Side
from .diophantine import Diophantine, read_parameter


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Compensator(ReturnLoop):
    """The loop u = -C·y + v, where C is the `compensator` X⁻¹Y and X·D + Y·N = `denominator`.

    On the left side C is Y·X⁻¹, and D·X + N·Y = `denominator`. X and Y are coprime. A placement
    has all the `requested` poles. A free parameter may bring poles that would have `cancelled`
    inside the compensator, and those are left out of it, and out of `poles`.
    """

    X: Matrix | None = None
    Y: Matrix | None = None
    denominator: Matrix | None = None
    compensator: Matrix | None = None
    cancelled: Roots | None = None
    requested: Roots | None = None
    _central: Solution | None = None
    _equation: Diophantine | None = None
    _loop: Parametrised | None = None

    def with_parameter(self, K: MatrixLike) -> Compensator:
        """The compensator [X₀ - K·Ñ, Y₀ + K·D̃], where D̃⁻¹Ñ is the plant and K = 0 gives X₀, Y₀.

        A polynomial K keeps the closed-loop poles, and a rational K adds its own to them.
        """
        plant, turn, central = self.plant, self._side.turn, self._central
        if central is None:
            return self
        parameter = read_parameter(K, central.Y.shape, self._side)
        with located("K"):
            loop = close_with(plant, central, parameter)
        result = Compensator._of(
            plant, X=turn(loop.X), _central=central, _equation=self._equation, _loop=loop
        )
        if loop.denominator is None:
            return replace(result, solvable=False)
        return replace(
            result,
            poles=Roots(loop.denominator.det() * plant.hidden.polynomial, plant.variable),
            cancelled=loop.cancelled,
            compensator=turn(loop.X.solve(loop.Y)),
            Y=turn(loop.Y),
            denominator=turn(loop.denominator),
        )

    @property
    def side(self) -> str:
        """Whether the plant was written as a "right" or as a "left" fraction."""
        return self._side

    @property
    def order(self) -> int | None:
        """The number of finite poles of C. When C is proper, it has that many states."""
        return int(self.X.det().degree) if self.solvable and self.X is not None else None

    @cached_property
    def closed_loop(self) -> Matrix | None:
        """The transfer matrix from v to y."""
        if self.denominator is None or self.X is None:
            return None
        plant, side = self.plant, self._side
        return side.turn(plant.N @ side.turn(self.denominator).solve(side.turn(self.X)))

    def _gains(self) -> tuple[Matrix, ...]:
        return () if self.compensator is None else (self.compensator,)

    @cached_property
    def _model(self) -> StateSpace | None:
        """A minimal model of the compensator, if it is proper."""
        C, loop = self.compensator, self._loop
        if C is None or loop is None or not C.is_proper:
            return None
        if not is_row_reduced(loop.X):
            return minimal_model(C)
        return self._side.facing(left_model(loop.X, loop.Y, self.system.variable))

    def _closed(self, *gains: Matrix) -> StateSpace | None:
        (C,) = gains
        own = self._model if C is self.compensator else None
        return self._wired(own or minimal_model(C)) if C.is_proper else None

    def _wired(self, model: StateSpace) -> StateSpace | None:
        m = model.shape[0]  # It reads none of the m inputs.
        B, D = (Matrix.hstack(Matrix.zeros(M.shape[0], m), -M) for M in (model.B, model.D))
        return in_loop(self.system, model.like(model.A, B, model.C, D))

    def _rounded_loop(self, digits: int | None) -> StateSpace | None:
        if digits is not None or (model := self._model) is None:
            return super()._rounded_loop(digits)
        matrices = (written_down(M, None) for M in (model.A, model.B, model.C, model.D))
        return self._wired(model.like(*matrices))

    def _gain_report(self) -> list[Phrase]:
        """An improper compensator cannot be built, rounded or not."""
        return [] if self.closed_loop_system is None else super()._gain_report()

    @property
    def shown(self) -> Mapping[str, object]:
        if not self.solvable:
            return {}
        return {f"C({self.system.variable})": self.compensator, "Δ": self.denominator}

    def _achievement(self) -> Phrase:
        assert self.compensator is not None and self.order is not None and self.poles is not None
        if not self.compensator.is_proper:
            kind = Phrase("The compensator is improper, so no state-space model can build it.")
        elif len(self.poles) < self.system.order + self.order:
            kind = Phrase("The compensator is proper, but with the feedthrough it is ill-posed.")
        elif not self.order:
            kind = Phrase("The compensator is a constant gain.")
        else:
            kind = Phrase("The compensator is proper, with {n}.", n=counted(self.order, "state"))
        lost = Phrase("It leaves out what would cancel inside it: {c}.", c=self.cancelled)
        return Phrase.join([kind, *([lost] if self.cancelled else []), super()._achievement()])

    def _refusal(self) -> Phrase:
        if self.X is not None:
            return self._side.say(
                "This $X$ is singular, so there is no $⟨X^-1·Y⟩$. Try another $K$."
            )
        if self.requested is not None:
            return self._shortage(self.requested)
        return Phrase(
            "No compensator stabilises this plant. A loop moves only the modes that the inputs "
            "reach and the outputs show, and that leaves out {bad}.",
            bad=self.fixed_poles.unstable,
        )

    def _shortage(self, wanted: Roots) -> Phrase:
        n, least = self.plant.movable, self.plant.least_degree
        order = len(wanted) - n
        template = "No proper compensator with {states} " + (
            "was found for these poles. " if self.solvable is None else "places these poles. "
        )
        if self.cancelled:
            template += (
                "In the solution, $X$ and $Y$ have the roots {lost} in common, which would cancel "
                "inside the compensator. Leave those out, or move a pole a little."
            )
        elif order < least:
            template += (
                "The largest {observability} index is {index}, so the eliminant needs {needed} to "
                "be sure of a solution: give {total} poles."
            )
        elif self.system.D.is_zero:
            template += "The plant's inputs or outputs are too few to hold them: give fewer."
        else:
            template += "With the plant's feedthrough the solution is improper: give one pole more."
        counts = {"states": counted(order, "state"), "needed": counted(least, "state")}
        values = {"index": least + 1, "total": n + least, "lost": self.cancelled}
        return self._side.say(template, **values, **counts)

    def _steps(self) -> Iterator[Step]:
        side, central, loop = self._side, self._central, self._loop
        yield self._start()
        if central is None or loop is None:
            return
        if self._equation is not None:
            why = "$D$ and $N$ are coprime, so $⟨X·D⟩ + ⟨Y·N⟩ = Δ$ has a solution for every $Δ$."
            state = {"X": central.X, "Y": central.Y, "Δ": side.turn(self._equation.target)}
            yield side.step("Solve the Diophantine equation", why, state, self._equation.steps)
        yield from _solving(central, side, self.system.variable)
        yield from _applying(loop, side)
        if self.compensator is not None:
            why = "With $C = ⟨X^-1·Y⟩$ in the loop, the denominator is $Δ = ⟨X·D⟩ + ⟨Y·N⟩$."
            closed = {"C": side.turn(self.compensator), "Δ": loop.denominator}
            yield side.step("Close the loop", why, closed)

    def _checks(self) -> Iterator[Check]:
        side, plant, C, loop = self._side, self.plant, self.compensator, self._loop
        yield from self._fraction_checks()
        if C is None or self.X is None or self.Y is None or self.poles is None or loop is None:
            yield from (provided(claim, not self.solvable) for claim in self._grounds())
            return
        X, Y, C = map(side.turn, (self.X, self.Y, C))
        found = side.equal(X @ C.numerator, Y * C.denominator, "$C = ⟨X^-1·Y⟩$")
        yield provided(found, self.order == X.det().degree)
        denominator = side.turn(X @ plant.D + Y @ plant.N)
        yield side.equal(denominator, self.denominator, "$⟨X·D⟩ + ⟨Y·N⟩ = Δ$")
        yield from self._loop_checks(None)
        if self.requested is not None:
            yield self._request_check(self.requested)
        if self.cancelled or loop.cancelled:
            lost = Roots(loop.cleared[0].det() / X.det(), plant.variable)
            yield check(lost == self.cancelled, "What cancelled is missing from $det X$")

    def _own_modes(self) -> Roots:
        assert self.compensator is not None
        model = self._model or minimal_model(strictly_proper_part(self.compensator))
        return Roots(model.eigenvalues, self.system.variable)

    def _grounds(self) -> Iterator[Check]:
        """The facts that a refusal rests on."""
        side, plant, wanted = self._side, self.plant, self.requested
        if self.X is not None:
            yield check(not self.X.det(), "$det X = 0$")
            return
        if wanted is None:
            yield check(self.fixed_poles.unstable, "Not all of the fixed poles are stable")
            return
        order = len(wanted) - plant.movable
        E = eliminant(plant, order)
        if self.cancelled and self.solvable is not None:
            rest, lower = wanted.polynomial / self.cancelled.polynomial, order - len(self.cancelled)
            smaller = solution(eliminant(plant, lower), target_rows(plant, Matrix(rest), lower))
            yield side.check(
                rest.is_polynomial and smaller is not None and E.rank() == E.shape[0],
                "The eliminant allows one solution only, and it is a multiple of a smaller one",
            )
        elif self.solvable is not None:
            rows = Matrix.vstack(E, target_rows(plant, Matrix(wanted.polynomial), order))
            yield side.check(
                forces_zero(rows, Matrix.identity(rows.shape[0])[:, [order, -1]]),
                "No proper $⟨X^-1·Y⟩$ with $deg X = {order}$ gives $⟨X·D⟩ + ⟨Y·N⟩$ these roots",
                order=order,
            )
        elif order < plant.least_degree:
            claim = "The eliminant of degree {order} has dependent {column}s"
            yield side.check(E.rank() < E.shape[1], claim, order=order)


def single_input_step(single: SingleInput, side: Side) -> Step:
    """The reduction to one input."""
    why = "The single {input} in the direction $g$ {reaches} every mode"
    why += "." if single.H.is_zero else ", once the constant loop $H_0$ has separated them."
    state = {"g": single.g} | ({} if single.H.is_zero else {"H_0": single.H})
    state |= {"N_g": single.plant.N, "D_g": single.plant.D}
    return side.step("Reduce to one {input}", why, state)


def _solving(central: Solution, side: Side, letter: str) -> Iterator[Step]:
    """The steps to a first solution."""
    source = central.source
    if isinstance(source, OutputGain):
        yield from gain_steps(source, letter, side)
    if not isinstance(source, Solved):
        return
    if central.single:
        yield single_input_step(central.single, side)
    plant, degrees, top = source.plant, source.degrees, max(source.degrees, default=0)
    yield side.step(
        "Choose the denominator",
        "Give the compensator the {row} degree{plural} {degrees}. With $D$, the diagonal of "
        "$⟨X·D⟩ + ⟨Y·N⟩$ then has the degree{plural} {sizes}. So has $Δ$, with the chosen poles.",
        {"Δ": source.target},
        degrees=listed(degrees),
        sizes=listed(r + k for r, k in zip(degrees, plant.indices, strict=True)),
        plural="s" * (len(degrees) != 1),
    )
    yield side.step(
        "Solve with the eliminant",
        "The {row}s of $E$ are the coefficients of ${s}^k D$ and ${s}^k N$ for $k ≤ {r}$. "
        "$⟨X·D⟩ + ⟨Y·N⟩ = Δ$ asks for a combination of them, which is a set of linear equations."
        + " Its free unknowns are chosen to keep $⟨X^-1·Y⟩$ proper and coprime."
        * source.drawn,
        {"E": eliminant(plant, top), "X": source.x, "Y": source.y},
        s=letter,
        r=top,
    )
    if central.single:
        why = "The other {input}s get no dynamics, so the order stays {order}."
        yield side.step("Return to all {input}s", why, {"X": central.X, "Y": central.Y}, order=top)


def _applying(loop: Parametrised, side: Side) -> Iterator[Step]:
    """The steps from the first solution to the one for a parameter."""
    if loop.left is not None:
        why = (
            "The plant is also $⟨D_2^-1·N_2⟩$, so $⟨N_2·D⟩ = ⟨D_2·N⟩$. Taking $⟨K·N_2⟩$ from $X$ "
            "and adding $⟨K·D_2⟩$ to $Y$ leaves $⟨X·D⟩ + ⟨Y·N⟩$ as it was."
        )
        X, Y = loop.moved
        state = {"X": X, "Y": Y, "K": loop.K, "N_2": loop.left.N.T, "D_2": loop.left.D.T}
        yield side.step("Apply the free parameter", why, state)
    if not loop.K.is_polynomial:
        why = "Multiply both by the {other} denominator of $K$. Its poles join those of the loop."
        X, Y = loop.cleared
        yield side.step("Clear the denominator of $K$", why, {"X": X, "Y": Y})
    if loop.cancelled:
        why = "$X$ and $Y$ have a common {other} divisor, which $⟨X^-1·Y⟩$ does not need."
        yield side.step("Cancel", why, {"X": loop.X, "Y": loop.Y})
