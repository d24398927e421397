"""A zero made visible: a state and an input from which the output stays at zero."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import InputError, located
from ...core.algebra.matrix import Matrix
from ...core.algebra.notation import is_sequence
from ...core.algebra.rational import variable
from ...core.algebra.roots import Roots
from ...core.systems.geometry import Geometry, Motion, zero_motion
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..identities import has_eigenvalues, has_roots
from ..phrase import Phrase
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system
from .recursion_story import opening
from .recursions import found, v_star_in


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ZeroDirection(Result):
    """A motion of a `system` at one `zero`, or conjugate pair, that gives no output.

    Let w' = Λw start at the first unit vector, where the `generator` Λ has the zero as its
    eigenvalue. Then the state is `states` @ w and the input is `inputs` @ w. A system without
    invariant zeros is not `solvable`, and these three matrices have no columns.
    """

    system: StateSpace
    zero: Roots
    generator: Matrix
    states: Matrix
    inputs: Matrix
    _asked: object
    _geometry: Geometry

    @property
    def solvable(self) -> bool:
        """Whether the system has an invariant zero."""
        return bool(self.zero)

    @property
    def exact(self) -> bool:
        """False when the zero is irrational and the matrices are rounded."""
        return self.states.exact

    @property
    def initial_state(self) -> Matrix:
        """The state at time 0."""
        return self.states[:, :1]

    @cached_property
    def input(self) -> Matrix:
        """The Laplace transform of the input; in discrete time, its z-transform."""
        s, unit = variable(self.system.variable), Matrix.identity(self.generator.shape[0])
        transform = self.inputs @ (unit * s - self.generator).solve(unit[:, :1])
        return transform * s if self.system.discrete else transform

    @property
    def verdict(self) -> Phrase:
        if not self.solvable:
            return Phrase("There is no invariant zero, so no motion belongs to one.")
        wave = "λ^k" if self.system.discrete else "e^(λt)"
        pair = len(self.zero) > 1
        return Phrase(
            "Start at $x_0$"
            + (
                " and apply no input. The zero is an unobservable mode: the"
                if self.inputs.is_zero
                else " and apply the input $u$. The"
            )
            + f" state {'turns' if pair else 'moves'} like ${wave}$, with $λ$ at {{zero}}, and "
            "the output stays at zero.",
            zero=self.zero,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        transform = f"u({self.system.variable})"
        return {"x_0": self.initial_state, transform: self.input} if self.solvable else {}

    def _steps(self) -> Iterator[Step]:
        yield opening(
            self.system,
            "A motion that gives no output must stay in $V^*$. Look there for one of a single "
            "mode.",
        )
        yield found(v_star_in(self._geometry))
        why = (
            "Every friend gives $A + BF$ the same matrix $Z$ on $V^*/R^*$. Its eigenvalues are the "
            "invariant zeros: {zeros}."
        )
        yield step("Pass to $V^*/R^*$", why, {"Z": self._geometry.Z}, zeros=self._geometry.zeros)
        if self.solvable:
            yield step(
                "Follow one mode",
                "Take {what} of $Z$ for {zero} back to $V^*$, and solve $AX + BU = XΛ$ and "
                "$CX + DU = 0$ for the input.",
                {"Λ": self.generator, "X": self.states, "U": self.inputs},
                what="an eigenvector" if len(self.zero) == 1 else "an invariant plane",
                zero=self.zero,
            )

    def _checks(self) -> Iterator[Check]:
        system, X, U, generator = self.system, self.states, self.inputs, self.generator
        wanted = _chosen(zeros(system), self._asked)
        yield check(
            self.solvable == bool(wanted)
            and has_roots(wanted.polynomial, self.zero)
            and has_eigenvalues(generator, wanted)
            and self.exact == X.exact,
            "The system matrix loses rank at {zero}, and $Λ$ has just this mode"
            if self.solvable
            else "The system matrix has the same rank everywhere",
            zero=self.zero,
        )
        if not self.solvable:
            return
        moved = system.A @ X + system.B @ U
        yield check_equal(moved, X @ generator, "The motion obeys the state equation")
        yield check_equal(system.C @ X, -system.D @ U, "Its output $Cx + Du$ is zero")
        yield check(
            self.initial_state == X[:, :1] and self.initial_state not in Geometry(system).R,
            "It starts at $x_0$, outside $R^*$, where any exponent would do",
        )
        # The transform of w is [1] or [s + a; 1] over the polynomial s² + as + b of the mode.
        s, mode = variable(system.variable), wanted.polynomial
        top = U if len(wanted) == 1 else U[:, 0] * (s - generator[1, 1]) + U[:, 1]
        claim = f"$u({system.variable})$ is the transform of its input"
        yield check_equal(self.input * mode, top * s if system.discrete else top, claim)


def _chosen(available: Roots, zero: object) -> Roots:
    """One real zero or one conjugate pair, without its repeats."""
    if zero is not None:
        with located("zero"):
            listed = is_sequence(zero) or isinstance(zero, str | Roots)
            available = available.split(zero if listed else [zero])[0]
        if len(available.modes) != 1:
            raise InputError("name one real zero or one conjugate pair", name="zero")
    return available.modes[-1].times(1) if available else available


def direction_in(geometry: Geometry, zero: object) -> ZeroDirection:
    """`zero_direction`, for a geometry that may be partly known already."""
    system, chosen = geometry.system, _chosen(geometry.zeros, zero)
    at_rest = Motion(Matrix.zeros(0, 0), system.A[:, :0], system.B[:0].T)
    motion = zero_motion(geometry, chosen) if chosen else at_rest
    return ZeroDirection(
        system=system, zero=chosen, **motion._asdict(), _asked=zero, _geometry=geometry
    )


def zero_direction(X: SystemLike, zero: object = None) -> ZeroDirection:
    """The initial state and the input that belong to an invariant zero, and give no output.

    `zero` may be given to four digits, and brings its conjugate. The rightmost is the default.

    >>> result = zero_direction(StateSpace("0, 1; 0, 0", "0; 1", "2, 1"), -2)
    >>> result.initial_state, result.input
    (Matrix("1; -2"), Matrix("4/(s + 2)"))
    """
    return direction_in(Geometry(as_system(X)), zero)
