"""The linear quadratic regulator, after Kalman (1960), from a stable invariant subspace."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

from ...core.algebra.errors import InputError, counted, one_of
from ...core.algebra.matrix import Matrix, MatrixLike, blocks
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import sign_of
from ...core.design.regulators import Cost, Optimum, optimal_pencil, optimum, without_cross_term
from ...core.systems.realization import uncontrollable_modes
from ...numerics.cheap_control import SymmetricLocus, symmetric_locus
from ..derivation import Check, Step, check, step
from ..designs import StateLaw
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.realization import SystemLike, as_system, modes_out_of_reach, same_modes
from .weights import read_cost

_TOLD_STATES = 10  # A larger sign is too long to read, and costs more than the design.


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Regulator(StateLaw):
    """The stabilising u = `F`x with the least integral, or sum, of xᵀ`Q`x + 2xᵀ`N`u + uᵀ`R`u.

    From the state x that cost is xᵀ`P`x. The cost does not depend on the `unseen` modes.
    """

    Q: Matrix
    R: Matrix
    N: Matrix
    unseen: Roots
    P: Matrix | None = None
    _optimum: Optimum | None = None
    _effort: Matrix  # The share of R that is the price of control itself.

    @property
    def K(self) -> Matrix | None:
        """The gain in u = -Kx, as MATLAB, python-control and most books give it."""
        return None if self.F is None else -self.F

    @property
    def exact(self) -> bool:
        """False when the gain is irrational, and so is rounded."""
        return all(M.exact for M in (self.F, self.P) if M is not None)

    @property
    def shown(self) -> Mapping[str, object]:
        return {"F": self.F, "P": self.P} if self.solvable else {}

    @property
    def _cost(self) -> Cost:
        return Cost(self.Q, self.R, self.N)

    @property
    def _edge(self) -> str:
        return "the unit circle" if self.system.discrete else "the imaginary axis"

    def _on_edge(self, roots: Roots) -> Roots:
        return roots.on_boundary(Region.stable(self.system.discrete))

    def _refusal(self) -> Phrase:
        if stuck := self.fixed_poles.unstable:
            return Phrase(
                "There is no regulator, because the plant is not stabilisable: no input reaches "
                "{stuck}. No weights can mend that; it takes another actuator.",
                stuck=stuck,
            )
        return Phrase(
            "No stabilising feedback is the best. The cost does not see the motion at {modes}, on "
            "{edge}. A gentler push on it is always cheaper, and with no push it never dies away. "
            "Give it some weight in $Q$.",
            modes=self._on_edge(self.unseen),
            edge=self._edge,
        )

    def _achievement(self) -> Phrase:
        found = Phrase(
            "Of all stabilising feedbacks, $u = Fx$ costs least, and from the state $x$ it costs "
            "$x^T Px$. {poles}",
            poles=super()._achievement(),
        )
        if not self.unseen.unstable:
            return found
        note = Phrase(
            "The cost does not see the unstable motion at {modes}. To let it grow would be "
            "cheaper; the cheapest way to stop it is to mirror it in {edge}.",
            modes=self.unseen.unstable,
            edge=self._edge,
        )
        return Phrase.join([found, note])

    def _steps(self) -> Iterator[Step]:
        system, crossed = self.system, not self.N.is_zero
        state = {"A": system.A, "B": system.B, "Q": self.Q, "R": self.R}
        yield step(
            "The plant and the cost",
            "The cost is the {total} over all time of $x^T Qx{cross} + u^T Ru$. A small $R$ makes "
            "control cheap, and a large one makes it dear.",
            state | ({"N": self.N} if crossed else {}),
            total="sum" if system.discrete else "integral",
            cross=Phrase(" + 2x^T Nu" * crossed),
        )
        if self.fixed_poles.unstable:
            yield Step(Phrase("Find the modes that no input reaches"), self._refusal())
            return
        if crossed:
            plain = without_cross_term(system, self._cost)
            why = (
                "Put $u = v − R^-1 N^T x$. The cross term goes, and until the last step these "
                "stand for $A$ and $Q$."
            )
            yield step("Complete the square", why, {"A": plain.A, "Q": plain.C})
        yield self._pencil_step()
        if self._optimum is None:
            yield Step(Phrase("Look at the boundary"), self._refusal())
        else:
            yield from self._solution_steps(self._optimum)

    def _pencil_step(self) -> Step:
        M, E = optimal_pencil(self.system, self._cost)
        if not self.system.discrete:
            why = (
                "Give the state a price $p$. The best input is $u = −R^-1 B^T p$, and then $x$ and "
                "$p$ move together under $H$, whose blocks are $A$, $−BR^-1 B^T$, $−Q$ and $−A^T$."
            )
            return step("Form the Hamiltonian matrix", why, {"H": M})
        why = (
            "Give the state a price $p$. The best input is $u(k) = −R^-1 B^T p(k+1)$. With $w$ for "
            "$x$ stacked on $p$, the motion is $Ew(k+1) = Mw(k)$."
        )
        return step("Form the symplectic pencil", why, {"M": M, "E": E})

    def _solution_steps(self, found: Optimum) -> Iterator[Step]:
        H, n, discrete = found.H, self.system.order, self.system.discrete
        if discrete:
            why = (
                "$H = (M + E)^-1 (M − E)$ has the same eigenvectors, and has an eigenvalue in the "
                "left half plane for each one that the pencil has in the disc. $A$ may be singular."
            )
            yield step("Take the disc to the half plane", why, {"H": H})
        yield step(
            "Take the spectral factor",
            "The eigenvalues of $H$ come in pairs $λ$ and $−λ$, and none is on the imaginary axis. "
            "So $det(sI − H)$ is $±φ(s)φ(−s)$, for a stable $φ$ of degree {n}. {note}",
            {"det(sI − H)": found.roots.polynomial, "φ": found.stable.polynomial},
            n=n,
            note="Its coefficients are rational, so the rest is exact."
            if found.stable.exact
            else "From here the numbers are rounded.",
        )
        why = (
            "The sign $Z$ of $H$ is −1 on the motions that die away and 1 on those that grow. "
            "$φ(H)$ is zero on the first and $φ(−H)$ on the second, so "
            "$Z = (φ(H) + φ(−H))^-1 (φ(H) − φ(−H))$."
        )
        sign = {"Z": sign_of(H, Region.right_of(0))} if n <= _TOLD_STATES else {}
        yield step("Find the sign", why, sign)
        why = (
            "Only a motion that dies away has a finite cost. Those are the kernel of $Z + I$, or "
            "of $φ(H)$, which has {n}. Choose the basis whose top half is $I$. Its lower half is "
            "$P$: the price is $p = Px$."
        )
        graph = {"basis": Matrix.vstack(Matrix.identity(n), found.P), "P": found.P}
        yield step("Take the stable subspace", why, graph, n=counted(n, "dimension"))
        top = "B^T PA" if discrete else "B^T P"
        top = top if self.N.is_zero else f"({top} + N^T)"
        yield step(
            "Read off the gain",
            "$F = −{weight}^-1 {top}$. The poles of the loop are the stable eigenvalues of {of}: "
            "{poles}.",
            {"F": found.F},
            weight=Phrase("(R + B^T PB)" if discrete else "R"),
            top=Phrase(top),
            of=Phrase("the pencil" if discrete else "$H$"),
            poles=found.poles,
        )

    def _checks(self) -> Iterator[Check]:
        system, P, F = self.system, self.P, self.F
        stuck = modes_out_of_reach(system)
        unseen = modes_out_of_reach(without_cross_term(system, self._cost).dual())
        exact = all(M.exact for M in (system.A, system.B, *self._cost))
        yield check(
            same_modes(stuck, self.fixed_poles, exact=exact)
            and same_modes(unseen, self.unseen, exact=exact),
            "No input reaches the fixed poles, and the cost does not see the unseen modes",
        )
        if P is None or F is None:
            yield check(
                self.solvable is False and self.exact and (stuck.unstable or self._on_edge(unseen)),
                "A fixed pole is unstable, or an unseen mode is on {edge}",
                edge=self._edge,
            )
            return
        yield from self._loop_checks()
        yield check(
            self.internally_stable
            and P == P.T
            and self.K == -F
            and Matrix.identity(system.shape[1]) == self.G
            and self.exact == (P.exact and F.exact),
            "The loop is stable, $P$ is symmetric, and $K = −F$",
        )
        B, loop, (Q, R, N) = system.B, system.A + system.B @ F, self._cost
        spent = Q + N @ F + F.T @ N.T + F.T @ R @ F
        claim = "Under this feedback $x^T Px$ falls by just what is spent, so it is the cost"
        if system.discrete:
            yield check_equal(loop.T @ P @ loop + spent, P, claim)
        else:
            yield check_equal(loop.T @ P + spent, -P @ loop, claim)
        slope = B.T @ P @ loop if system.discrete else B.T @ P
        claim = "No other input lowers that cost, so $P$ solves the Riccati equation"
        yield check_equal(R @ F, -slope - N.T, claim)


def locus_of(regulator: Regulator, unit: Matrix | None = None) -> SymmetricLocus | None:
    """The optimal poles with ρR, or ρ·`unit`, for the given R; if every ρ > 0 makes sense."""
    (Q, R, N), effort = regulator._cost, regulator._effort
    if not (regulator.solvable and effort.shape[0] and effort.det()):
        return None
    W = blocks([Q, N], [N.T, R - effort])
    return symmetric_locus(regulator.system, W, effort if unit is None else unit)


def lqr(
    X: SystemLike,
    Q: MatrixLike = 1,
    R: MatrixLike = 1,
    N: MatrixLike = None,
    *,
    weigh: Literal["states", "outputs"] = "states",
) -> Regulator:
    """Find the stabilising u = Fx with the least integral, or sum, of xᵀQx + 2xᵀNu + uᵀRu.

    A weight is a symmetric matrix, its diagonal, or one number for the whole diagonal. With
    `weigh="outputs"` the cost is yᵀQy + uᵀRu, which does not depend on the choice of states.

    >>> from mimolab import StateSpace
    >>> cart = StateSpace("0, 1; 0, 0", "0; 1")
    >>> lqr(cart, "1, 0; 0, 2", 1).F
    Matrix("-1, -2")
    >>> lqr(cart, 1, 1).K
    Matrix("≈ 1, 1.732")
    """
    one_of(weigh, ("states", "outputs"), "weigh")
    system = as_system(X)
    cost, effort = read_cost(system, Q, R, N, weigh)
    fixed = uncontrollable_modes(system)
    unseen = uncontrollable_modes(without_cross_term(system, cost).dual())
    result = partial(
        Regulator, system=system, fixed_poles=fixed, unseen=unseen, _effort=effort, **cost._asdict()
    )
    if fixed.unstable or unseen.on_boundary(Region.stable(system.discrete)):
        return result(solvable=False)
    found = optimum(system, cost)
    if found is None:
        cause = "its last digits give a negative cost to a motion that never dies away"
        raise InputError(cause, name="Q")
    unit = Matrix.identity(system.shape[1])
    return result(F=found.F, G=unit, P=found.P, poles=found.poles, _optimum=found)
