"""All the feedbacks that cancel chosen zeros (Theorems 5.6 and 5.18, Remark 5.19)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from ...core.algebra.errors import InputError, counted, quoted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.numerators import ProperForm
from ...core.design.placement import with_determinant
from ...core.design.pole_choice import default_poles
from ...core.design.small_gains import is_measured
from ...core.forms.reduced import column_degrees, leading_coefficients
from ...core.systems.geometry import is_friend
from ..derivation import Check, Step, check, step
from ..designs import StateLaw
from ..disturbances.decoupling import disturbed, read_disturbance
from ..identities import has_eigenvalues
from ..phrase import Phrase, listed
from ..systems.realization import SystemLike
from .classes import read_polynomials
from .factors import NumeratorFactors, ZerosLike, factor_numerator


def require_square(proper: ProperForm) -> None:
    """Refuse a numerator with dependent columns, which fixes too little of the denominator."""
    rank, inputs = proper.form.shape
    if rank < inputs:
        raise InputError(
            f"the numerator has rank {rank} but the plant has {counted(inputs, 'input')}, so some "
            "input never shows in the output; decouple_disturbance serves such plants"
        )


def read_denominator(source: MatrixLike, proper: ProperForm) -> Matrix:
    """Read a free denominator: column-reduced, with the orders of Γ as its column degrees."""
    name, orders = "denominator", proper.orders
    free = read_polynomials(source, proper.plant, name)
    if free.shape[0] != len(orders):
        raise InputError(f"it is {free.size}, but it must be square", name=name)
    for j, order in enumerate(orders):
        top = max(range(len(orders)), key=lambda i: (free[i, j].degree, i == j))
        if free[top, j].degree != order:
            fault = "too high" if free[top, j].degree > order else "too low"
            cause = f"{quoted(free[top, j])} is {fault} in degree: this column needs degree {order}"
            raise InputError(cause, name=name, row=top, column=j)
    if not leading_coefficients(free, "column").det():
        cause = f"the highest coefficients of its columns, of degrees {orders}, are dependent"
        raise InputError(cause, name=name)
    return free


def feedback_steps(proper: ProperForm, free: Matrix, F: Matrix, G: Matrix) -> Iterator[Step]:
    """Equation (5.44): the choice of Δ, and the gains that it leads to."""
    target = free @ proper.form
    yield step(
        "Choose the free denominator",
        "To cancel $Γ$, the new denominator must be $Δ·Γ$. Feedback can reach it when $Δ$ is "
        "column-reduced with degrees {degrees}, each one more than a deficiency. The rest of $Δ$ "
        "is free, and the roots of $det Δ$ become poles: {poles}.",
        {"Δ": free, "Δ·Γ": target},
        degrees=listed(proper.orders),
        poles=Roots(free.det(), proper.plant.variable),
    )
    yield step(
        "Solve for the feedback",
        "Feedback turns $D$ into $G^-1 (D − F·S)$. Matching the highest coefficients of each "
        "column gives $G$. Then $F·S = D − G·Δ·Γ$, and the lower coefficients give $F$.",
        {"F·S": proper.plant.D - G @ target, "F": F, "G": G},
    )


def _disturbance_step(stripe: Matrix, E: Matrix) -> Step:
    """Wonham's condition, read off from the stripe."""
    product = stripe @ E
    cells = tuple(divmod(k, E.shape[1]) for k, x in enumerate(product.numbers) if x)
    outcome = (
        "$C^e·E$ is not zero, so part of the disturbance enters outside it. Cancelling these "
        "zeros is not enough to hide it."
        if cells
        else "$C^e·E = 0$, so the disturbance enters inside it, and every feedback that cancels "
        "these zeros hides it."
    )
    why = Phrase("$V_good$ is the kernel of the stripe matrix $C^e$ of $Γ_good$. " + outcome)
    state = {"C^e·E": product, "C^e": stripe, "E": E}
    return Step(Phrase("Test the disturbance"), why, state, cells)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Cancellation(StateLaw):
    """The feedback u = Fx + Gv that makes `denominator @ factors.good` the new denominator.

    The `fixed_poles` are the cancelled zeros. With a disturbance matrix `E`, `hides_disturbance`
    says whether the output is free of it.
    """

    factors: NumeratorFactors
    denominator: Matrix
    F: Matrix
    G: Matrix
    poles: Roots
    E: Matrix | None

    @property
    def subspace(self) -> Subspace:
        """The states that the feedback hides from the output."""
        return self.factors.subspace

    @property
    def degrees(self) -> tuple[int, ...]:
        """The column degrees that the free denominator must have."""
        return self.factors.proper.orders

    @property
    def exact(self) -> bool:
        """False when the choice parts the roots of an irreducible polynomial."""
        return self.F.exact

    @cached_property
    def closed_loop(self) -> Matrix:
        """The transfer matrix from v to y."""
        return self.factors.bad @ self.denominator.inv()

    @cached_property
    def hides_disturbance(self) -> bool | None:
        """Whether the disturbance has no effect on the output; None when there is none."""
        if self.E is None:
            return None
        loop = self.system.with_feedback(self.F)
        moved = accumulate(range(loop.order - 1), lambda X, _: loop.A @ X, initial=self.E)
        return all((loop.C @ X).is_zero for X in moved)

    def with_denominator(self, denominator: MatrixLike) -> Cancellation:
        """The same design with another free denominator, without repeating the analysis."""
        return _design(self.factors, denominator, self.E)

    @property
    def verdict(self) -> Phrase:
        cancelled, free = self.fixed_poles, self.poles.without(self.fixed_poles)
        zeros = "zeros" if len(cancelled) > 1 else "zero"
        first = "The feedback cancels the {zeros} {at}." if cancelled else "No zero is cancelled."
        parts = [Phrase(first, zeros=zeros, at=cancelled)]
        if self.E is not None:
            shows = "never shows" if self.hides_disturbance else "still shows"
            parts.append(Phrase("The disturbance {shows} in the output.", shows=shows))
        if bad := cancelled.unstable:
            template = "The loop is unstable inside: cancelling {bad} leaves a hidden pole there."
            parts.append(Phrase(template, bad=bad))
        if bad := free.unstable:
            parts.append(Phrase("The free denominator has unstable poles: {bad}.", bad=bad))
        if cancelled.is_stable and free.is_stable:
            parts.append(Phrase("The loop is stable. Free poles: {free}.", free=free))
        return Phrase.join([*parts, *self._gain_report()])

    @property
    def shown(self) -> Mapping[str, object]:
        factors = {"N_bad": self.factors.bad, "Γ_good": self.factors.good, "Δ": self.denominator}
        return {**factors, "F": self.F, "G": self.G, f"T({self.system.variable})": self.closed_loop}

    def _steps(self) -> Iterator[Step]:
        proper = self.factors.proper
        yield from (self.factors.steps.start, *self.factors.steps)
        if self.E is not None:
            yield _disturbance_step(proper.stripe, self.E)
        yield from feedback_steps(proper, self.denominator, self.F, self.G)

    def _checks(self) -> Iterator[Check]:
        loop, V, free = self.system.with_feedback(self.F, self.G), self.subspace, self.denominator
        yield from self.factors.checks
        yield check(
            self.factors.subspace == V
            and is_friend(self.system, V, self.F)
            and has_eigenvalues(V.induced(loop.A), self.fixed_poles)
            and self.exact == self.F.exact,
            "$A + BF$ keeps $V_good$ invariant, with the cancelled zeros as its poles there, and "
            "$C + DF$ is zero on it",
        )
        yield check(
            column_degrees(free) == self.degrees and self.closed_loop @ free == self.factors.bad,
            "$Δ$ has the right degrees, and the closed loop is $N_bad·Δ^-1$",
        )
        yield from self._loop_checks()
        if self.E is not None:
            yield check(
                self.hides_disturbance == disturbed(loop, self.E).transfer_matrix().is_zero,
                "$(C + DF)({s}I − A − BF)^-1 E {sign} 0$",
                s=loop.variable,
                sign=Phrase("=" if self.hides_disturbance else "≠"),
            )


def _design(factors: NumeratorFactors, denominator: MatrixLike, E: Matrix | None) -> Cancellation:
    proper, system, cancelled = factors.proper, factors.system, factors.good_zeros
    if denominator is None:
        every = Roots.union([cancelled, factors.bad_zeros], system.variable)
        poles = Roots(default_poles(system, sum(proper.orders), every))
        denominator = with_determinant(poles.poly, proper.orders, system.variable)
        if is_measured(system):
            gentle = proper.gentler(proper.gains(denominator)[0], every)
            denominator = denominator if gentle is None else gentle
    free = read_denominator(denominator, proper)
    F, G = proper.gains(free)
    return Cancellation(
        system=system,
        fixed_poles=cancelled,
        poles=Roots.union([Roots(free.det()), cancelled], system.variable),
        factors=factors,
        denominator=free,
        F=F,
        G=G,
        E=E,
    )


def cancel_zeros(
    X: SystemLike, zeros: ZerosLike = None, denominator: MatrixLike = None, *, E: MatrixLike = None
) -> Cancellation:
    """Find u = Fx + Gv that cancels the chosen zeros, and leaves a free denominator in their place.

    `zeros` is as for `factor_numerator`. The free `denominator` Δ is any column-reduced matrix
    with the column degrees `.degrees`, and a stable one unless given. As it varies, F runs through
    all the feedbacks that hide the subspace of those zeros. `E` is a disturbance to test.

    >>> design = cancel_zeros("(s+2)(s-1)/s^3", [-2], "(s+1)^2")
    >>> design.F, design.closed_loop
    (Matrix("-2, -5, -4"), Matrix("(s - 1)/(s + 1)^2"))
    """
    factors = factor_numerator(X, zeros)
    require_square(factors.proper)
    return _design(factors, denominator, None if E is None else read_disturbance(E, factors.system))
